"""Read PreTeXt, DocBook and other XML, following xi:include."""

import re
from contextlib import suppress
from functools import partial
from html.entities import html5
from pathlib import Path
from urllib.parse import unquote

from lxml import etree

from learnwalk.errors import LearnwalkError
from learnwalk.text.document import GAP, PART_LEVEL, Document, Dropped, Part
from learnwalk.text.readers.html import write_html
from learnwalk.text.readers.tree import (
    Drop,
    Element,
    Level,
    Meaning,
    Role,
    each,
    local_name,
    write_tree,
)
from learnwalk.text.sources import Sources

_MEANINGS: dict[str, Meaning] = {
    **each("m math inlineequation", Drop(Dropped.FORMULA, inline=True)),
    **each("me men md mdn math_block equation informalequation formula", Drop(Dropped.FORMULA)),
    **each("c code literal command filename kbd option", Drop(Dropped.CODE, inline=True)),
    **each("cd pre sage program console listing programlisting screen", Drop(Dropped.CODE)),
    **each("figure image video interactive mediaobject media informalfigure", Drop(Dropped.FIGURE)),
    **each("table tabular informaltable", Drop(Dropped.TABLE)),
    **each(
        "frontmatter preface colophon dedication acknowledgement acknowledgements references "
        "bibliography index toc front teiheader legalnotice",
        Part.MATTER,
    ),
    **each(
        "docinfo metadata subtitle shorttitle titleabbrev caption notation attribution author "
        "evaluation setup query script style label colspec raw shortdescription",
        Role.IGNORED,
    ),
    **each("exercise exercises exercisegroup reading-questions worksheet qandaset", Part.EXERCISE),
    **each("solution solutions answer hint feedback", Part.SOLUTION),
    **each("example", Part.EXAMPLE),
    **each("p para simpara li item listitem", Part.PROSE),
    **each("term firstterm glossterm dfn", Role.TERM),
    **each("idx indexterm", Role.INDEX),
    **each("fn footnote", Role.FOOTNOTE),
    **each("em emphasis q", Role.INLINE),
    **each("alert", Role.HIGHLIGHT),
    **each("xref fillin citation", GAP),
    "nbsp": " ",
    "newline": " ",
    "ndash": "–",
    "mdash": "—",
    "ellipsis": "…",
    "ie": "i.e.",
    "eg": "e.g.",
}
_LEVELS = {"chapter": 1, "appendix": 1, "preface": 1, "section": 2, "sect1": 2, "subsection": 3}
_LEVELS |= {"sect2": 3, "subsubsection": 4, "sect3": 4, "div": 2}
_LEVELS |= {"part": PART_LEVEL}
_LABELS = {
    **dict.fromkeys(
        (("gi", "title"), ("glossentry", "glossterm"), ("defined-term", "title")), Role.ENTRY
    ),
    ("varlistentry", "term"): Role.LABEL,
}
_CNXML = "{http://cnx.rice.edu/cnxml}"
_CNXML_MATTER = {"preface", "references", "suggested-reading", "further-reading"}
_PREDEFINED = ("amp", "lt", "gt", "quot", "apos")


def read_xml(path: Path, sources: Sources, document: Document) -> None:
    text = sources.text(path)
    root = parse_xml(text, path)
    if local_name(root) == "html":
        write_html(text, path, document)
    else:
        write_tree(root, partial(_meaning, sources=sources, document=document), document)
        document.flush_label()


def parse_xml(text: str, path: Path) -> Element:
    """Parse without fetching anything. libxml2 bounds the depth and the growth of entities."""
    parser = etree.XMLParser(
        encoding="utf-8", resolve_entities="internal", remove_comments=True, remove_pis=True
    )
    text = re.sub(r"&(\w+);", _as_characters, text.lstrip())
    try:
        return etree.fromstring(text.encode(errors="replace"), parser)
    except etree.XMLSyntaxError as error:
        raise LearnwalkError(f"{path} {_fault(error)}") from None


def _as_characters(entity: re.Match[str]) -> str:
    """Entities such as &mdash; are defined in a DTD, which is not fetched."""
    characters = None if entity[1] in _PREDEFINED else html5.get(f"{entity[1]};")
    return "".join(f"&#{ord(one)};" for one in characters) if characters else entity[0]


def _fault(error: etree.XMLSyntaxError) -> str:
    message = error.msg or "it is empty"
    if re.search("amplification|entity.* (loop|depth)", message, re.IGNORECASE):
        return "has entities that expand past the limit. Write their text out, or remove them."
    if "depth" in message:
        return "nests its elements more than 256 deep, the limit. Flatten it."
    if re.match("Entity .* not defined", message):
        return (
            f"uses an entity that is not defined in the file itself ({message}). "
            "Use xi:include, or write entities out with `xmllint --noent`."
        )
    return f"is not well-formed XML: {message}. Mend it there."


def _meaning(element: Element, sources: Sources, document: Document) -> Meaning:
    version = element.get("component")
    if version and sources.components is not None and version not in sources.components:
        _pass_over_includes(element, sources, "another version of the book")
        return Role.IGNORED
    meaning = _own_meaning(element, sources, document)
    if len(element) and (meaning is Role.IGNORED or isinstance(meaning, Drop)):
        _pass_over_includes(element, sources, "pictures, code or settings")
    return meaning


def _pass_over_includes(element: Element, sources: Sources, reason: str) -> None:
    for include in element.iter("{*}include"):
        with suppress(LearnwalkError):
            if path := sources.locate(unquote(include.get("href", "")), sources.current.parent):
                sources.pass_over(path, reason)


def _own_meaning(element: Element, sources: Sources, document: Document) -> Meaning:
    name = local_name(element)
    parent = element.getparent()
    holder = "" if parent is None else local_name(parent)
    if (holder, name) in _LABELS:
        return _LABELS[holder, name]
    if element.tag.startswith(_CNXML) and (meaning := _cnxml_meaning(element, name, holder)):
        return meaning
    if name == "emphasis" and (element.get("role") or element.get("effect")) in ("bold", "strong"):
        return Role.HIGHLIGHT
    if name == "include" and "XInclude" in element.tag:
        return partial(_include, element, sources, document)
    if name in ("title", "head"):
        return _title_meaning(element)
    if name in ("info", "bookinfo"):
        return Part.MATTER if _is_book(element.getparent()) else Part.PROSE
    if name == "em" and next(element.iterancestors("definition"), None) is not None:
        return Role.TERM
    if name in _MEANINGS:
        return _MEANINGS[name]
    if name in ("url", "link", "ulink") and not (element.text or len(element)):
        return GAP
    return Role.INLINE if _stands_in_text(element) else Part.PROSE


def _cnxml_meaning(element: Element, name: str, holder: str) -> Meaning | None:
    """OpenStax says by classes what a module or a section is."""
    classes = element.get("class", "").split()
    if name == "term":
        if "no-emphasis" in classes:
            return Role.INDEXED
        return Role.ENTRY if holder == "definition" else Role.TERM
    if name in ("document", "section") and _CNXML_MATTER.intersection(classes):
        return Part.MATTER
    if name == "note" and "reference" in classes:
        return GAP
    if (holder, name) == ("document", "title"):
        return Level(1)
    return None


def _is_book(element: Element | None) -> bool:
    return element is not None and local_name(element) in ("book", "article", "document")


def _title_meaning(title: Element) -> Meaning:
    owner = title.getparent()
    if owner is not None and local_name(owner).endswith("info"):
        owner = owner.getparent()
    if _is_book(owner):
        return Role.BOOK_TITLE
    if owner is not None and any(local_name(holder) == "dl" for holder in owner.xpath("..")):
        return Role.LABEL
    if owner is None or (name := local_name(owner)) not in _LEVELS:
        return Role.IGNORED
    return Level(_LEVELS[name] + sum(1 for _ in owner.iterancestors(owner.tag)))


def _stands_in_text(element: Element) -> bool:
    """Whether an unknown element has words right beside it, and so is no block."""
    parent = element.getparent()
    if parent is None:
        return False
    previous = element.getprevious()
    beside = (parent.text, element.tail, None if previous is None else previous.tail)
    return _MEANINGS.get(local_name(parent)) in (Role.INLINE, Role.TERM, Role.HIGHLIGHT) or any(
        text and not text.isspace() for text in beside
    )


def _include(element: Element, sources: Sources, document: Document) -> None:
    name = unquote(element.get("href", ""))
    if "://" in name:
        raise LearnwalkError(
            f"{sources.current} includes {name}, which is outside the book's folder. "
            "Save it in that folder and change the include."
        )
    path = sources.locate(name, sources.current.parent)
    if path is None:
        if not len(element):
            sources.go_on_without(name)
        document.write(" ".join(element.itertext()))  # Its xi:fallback.
        return
    with sources.reading(path):
        if element.get("parse") == "text":
            document.write(sources.text(path))
        else:
            read_xml(path, sources, document)
