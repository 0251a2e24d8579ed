"""Parse PreTeXt, DocBook, OpenStax's CNXML and other XML, following `xi:include`.

One table gives the meanings of the elements of all these vocabularies. An unknown element is a
block of prose, unless it stands among words.
"""

import re
from contextlib import suppress
from functools import partial
from html.entities import html5
from pathlib import Path
from urllib.parse import unquote

from lxml import etree

from learnwalk.errors import LearnwalkError
from learnwalk.text.book_files import BookFiles
from learnwalk.text.document import GAP, PART_LEVEL, Document, Dropped, PassageKind
from learnwalk.text.formats.elements import (
    Drop,
    Element,
    HeadingLevel,
    Meaning,
    Role,
    each_of,
    local_name,
    write_tree,
)
from learnwalk.text.formats.html import write_html

_MEANINGS: dict[str, Meaning] = {
    **each_of("m math inlineequation", Drop(Dropped.FORMULA, inline=True)),
    **each_of("me men md mdn math_block equation informalequation formula", Drop(Dropped.FORMULA)),
    **each_of("c code literal command filename kbd option", Drop(Dropped.CODE, inline=True)),
    **each_of("cd pre sage program console listing programlisting screen", Drop(Dropped.CODE)),
    **each_of(
        "figure image video interactive mediaobject media informalfigure", Drop(Dropped.FIGURE)
    ),
    **each_of("table tabular informaltable", Drop(Dropped.TABLE)),
    **each_of(
        "frontmatter preface colophon dedication acknowledgement acknowledgements references "
        "bibliography index toc front teiheader legalnotice",
        PassageKind.MATTER,
    ),
    **each_of(
        "docinfo metadata subtitle shorttitle titleabbrev caption notation attribution author "
        "evaluation setup query script style label colspec raw shortdescription",
        Role.IGNORED,
    ),
    **each_of(
        "exercise exercises exercisegroup reading-questions worksheet qandaset",
        PassageKind.EXERCISE,
    ),
    **each_of("solution solutions answer hint feedback", PassageKind.SOLUTION),
    **each_of("example", PassageKind.EXAMPLE),
    **each_of("p para simpara li item listitem", PassageKind.PROSE),
    **each_of("term firstterm glossterm dfn", Role.TERM),
    **each_of("idx indexterm", Role.INDEX),
    **each_of("fn footnote", Role.FOOTNOTE),
    **each_of("em emphasis", Role.INDEXED),
    "q": Role.INLINE,
    **each_of("alert", Role.HIGHLIGHT),
    **each_of("xref fillin citation", GAP),
    "nbsp": " ",
    "newline": " ",
    "ndash": "–",
    "mdash": "—",
    "ellipsis": "…",
    "ie": "i.e.",
    "eg": "e.g.",
}
_HEADING_LEVELS = {
    "chapter": 1,
    "appendix": 1,
    "preface": 1,
    "section": 2,
    "sect1": 2,
    "subsection": 3,
}
_HEADING_LEVELS |= {"sect2": 3, "subsubsection": 4, "sect3": 4, "div": 2}
_HEADING_LEVELS |= {"part": PART_LEVEL}
_LABELS = {
    **dict.fromkeys(
        (("gi", "title"), ("glossentry", "glossterm"), ("defined-term", "title")),
        Role.GLOSSARY_TERM,
    ),
    ("varlistentry", "term"): Role.LABEL,
}
"""The elements that open an item of a list, by the names of their parent and their own."""
_CNXML = "{http://cnx.rice.edu/cnxml}"
_CNXML_MATTER = {"preface", "references", "suggested-reading", "further-reading"}
_PREDEFINED_ENTITIES = ("amp", "lt", "gt", "quot", "apos")


def parse_xml(path: Path, files: BookFiles, document: Document) -> None:
    """Parse a file of XML, with all that it includes, into a document.

    Parameters
    ----------
    path, files, document
        As for `parse_file`.

    Raises
    ------
    LearnwalkError
        If a file is not well-formed, passes a limit, or includes one outside the book's folder.
    """
    text = files.text(path)
    root = xml_tree(text, path)
    if local_name(root) == "html":
        write_html(text, path, document)
    else:
        write_tree(root, partial(_meaning, files=files, document=document), document)
        document.flush_label()


def xml_tree(text: str, path: Path) -> Element:
    """Parse the text of the XML file at `path`, and return its root element.

    Nothing is fetched, and libxml2 bounds both the depth and the growth of entities. A
    LearnwalkError says what is wrong with text that cannot be parsed.
    """
    parser = etree.XMLParser(
        encoding="utf-8", resolve_entities="internal", remove_comments=True, remove_pis=True
    )
    text = re.sub(r"&(\w+);", _entity_as_characters, text.lstrip())
    try:
        return etree.fromstring(text.encode(errors="replace"), parser)
    except etree.XMLSyntaxError as error:
        raise LearnwalkError(f"{path} {_describe_fault(error)}") from None


def _entity_as_characters(entity: re.Match[str]) -> str:
    """Return an HTML entity in numbers, such as "&#8212;" for "&mdash;", and any other unchanged.

    The DTD that defines its name is not fetched.
    """
    characters = None if entity[1] in _PREDEFINED_ENTITIES else html5.get(f"{entity[1]};")
    return "".join(f"&#{ord(one)};" for one in characters) if characters else entity[0]


def _describe_fault(error: etree.XMLSyntaxError) -> str:
    """Return the cause of an XML error and its remedy, in words to follow the file's name.

    An example is "nests its elements more than 256 deep, the limit. Flatten it."
    """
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


def _meaning(element: Element, files: BookFiles, document: Document) -> Meaning:
    """Return what to do with an element of XML.

    If it is to be left out, the files that it includes are noted as left out on purpose.
    """
    version = element.get("component")
    if version and files.components is not None and version not in files.components:
        _pass_over_includes(element, files, "another version of the book")
        return Role.IGNORED
    meaning = _meaning_by_name(element, files, document)
    if len(element) and (meaning is Role.IGNORED or isinstance(meaning, Drop)):
        _pass_over_includes(element, files, "pictures, code or settings")
    return meaning


def _pass_over_includes(element: Element, files: BookFiles, reason: str) -> None:
    """Note that the files included within an element are left out on purpose, and why."""
    for include in element.iter("{*}include"):
        with suppress(LearnwalkError):
            if path := files.locate(unquote(include.get("href", "")), files.current.parent):
                files.pass_over(path, reason)


def _meaning_by_name(element: Element, files: BookFiles, document: Document) -> Meaning:
    """Return what to do with an element, judging by its name, attributes and parent."""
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
        return partial(_follow_include, element, files, document)
    if name in ("title", "head"):
        return _title_meaning(element)
    if name in ("info", "bookinfo"):
        return PassageKind.MATTER if _is_book(element.getparent()) else PassageKind.PROSE
    if name == "em" and next(element.iterancestors("definition"), None) is not None:
        return Role.TERM
    if name in _MEANINGS:
        return _MEANINGS[name]
    if name in ("url", "link", "ulink") and not (element.text or len(element)):
        return GAP
    return Role.INLINE if _stands_in_text(element) else PassageKind.PROSE


def _cnxml_meaning(element: Element, name: str, holder: str) -> Meaning | None:
    """Return what to do with an element of OpenStax's CNXML, or None if the usual rules hold."""
    classes = element.get("class", "").split()
    if name == "term":
        if "no-emphasis" in classes:
            return Role.INDEXED
        return Role.GLOSSARY_TERM if holder == "definition" else Role.TERM
    if name in ("document", "section") and _CNXML_MATTER.intersection(classes):
        return PassageKind.MATTER
    if name == "note" and "reference" in classes:
        return GAP
    if (holder, name) == ("document", "title"):
        return HeadingLevel(1)
    return None


def _is_book(element: Element | None) -> bool:
    """Return whether an element is a whole book, article or module."""
    return element is not None and local_name(element) in ("book", "article", "document")


def _title_meaning(title: Element) -> Meaning:
    """Return what to do with a `title` element, judging by the element that it is the title of.

    It is the book's title, a heading or the label of a list's item, or it is ignored.
    """
    owner = title.getparent()
    if owner is not None and local_name(owner).endswith("info"):
        owner = owner.getparent()
    if _is_book(owner):
        return Role.BOOK_TITLE
    if owner is not None and any(local_name(holder) == "dl" for holder in owner.xpath("..")):
        return Role.LABEL
    if owner is None or (name := local_name(owner)) not in _HEADING_LEVELS:
        return Role.IGNORED
    return HeadingLevel(_HEADING_LEVELS[name] + sum(1 for _ in owner.iterancestors(owner.tag)))


def _stands_in_text(element: Element) -> bool:
    """Return whether an unknown element has words right beside it, and so is no block."""
    parent = element.getparent()
    if parent is None:
        return False
    previous = element.getprevious()
    beside = (parent.text, element.tail, None if previous is None else previous.tail)
    return _MEANINGS.get(local_name(parent)) in (Role.INLINE, Role.TERM, Role.HIGHLIGHT) or any(
        text and not text.isspace() for text in beside
    )


def _follow_include(element: Element, files: BookFiles, document: Document) -> None:
    """Parse the file that an `xi:include` names, or write its fallback if the file is missing."""
    name = unquote(element.get("href", ""))
    if "://" in name:
        raise LearnwalkError(
            f"{files.current} includes {name}, which is outside the book's folder. "
            "Save it in that folder and change the include."
        )
    path = files.locate(name, files.current.parent)
    if path is None:
        if not len(element):
            files.go_on_without(name)
        document.write(" ".join(element.itertext()))  # Its xi:fallback.
        return
    with files.opened(path):
        if element.get("parse") == "text":
            document.write(files.text(path))
        else:
            parse_xml(path, files, document)
