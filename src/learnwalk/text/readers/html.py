"""Read HTML by its elements, and by the classes that publishing tools give them."""

import re
from functools import partial
from pathlib import Path

from lxml import etree

from learnwalk.errors import LearnwalkError
from learnwalk.limits import MAX_NESTING
from learnwalk.text.document import GAP, Document, Dropped, Part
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
from learnwalk.text.titles import is_glossary

_BY_TAG: dict[str, Meaning] = {
    **each("script style template nav footer noscript button select rt", Role.IGNORED),
    **each("figcaption caption th", Role.IGNORED),
    **each("math mjx-container", Drop(Dropped.FORMULA, inline=True)),
    **each("code tt kbd samp var", Drop(Dropped.CODE, inline=True)),
    **each("pre", Drop(Dropped.CODE)),
    **each("figure video canvas iframe object", Drop(Dropped.FIGURE)),
    **each("img svg", Drop(Dropped.FIGURE, inline=True)),
    **each(
        "p div li ul ol dl dd td tr blockquote section article aside main header body details "
        "summary hr center address hgroup",
        Part.PROSE,
    ),
    **{f"h{level}": Level(level) for level in range(1, 7)},
    "dfn": Role.TERM,
    "fn": Role.FOOTNOTE,
    "idx": Role.INDEX,
    "br": " ",
}
_BY_CLASS: dict[str, Meaning] = {
    **each(
        "navheader navfooter navigation navbar nav-panel sphinxsidebar headerlink breadcrumbs "
        "footer pagebreak noteref footnote-ref footnote-back admonition-title",
        Role.IGNORED,
    ),
    **each(
        "toc toctree-wrapper contents list-of-tables list-of-figures bibliography references "
        "preface foreword frontmatter colophon copyright-page legalnotice acknowledgments "
        "dedication title-block-header pg-boilerplate titlepage halftitlepage imprint loi lot "
        "credits contributors",
        Part.MATTER,
    ),
    **each("math katex mathjax", Drop(Dropped.FORMULA, inline=True)),
    **each("displaymath equation katex-display", Drop(Dropped.FORMULA)),
    **each("figure", Drop(Dropped.FIGURE)),
    **each("exercise exercises problem practice exercise-like", Part.EXERCISE),
    **each("solution solutions answer answers hint solution-like", Part.SOLUTION),
    **each("example", Part.EXAMPLE),
    **each("term firstterm glossterm terminology dfn keyterm", Role.TERM),
    **each("citation", GAP),
}
# What an EPUB says of a whole page. Its "frontmatter" may be an introduction.
_MATTER_PAGES = frozenset(
    [
        "cover",
        "titlepage",
        "halftitlepage",
        "copyright-page",
        "imprint",
        "toc",
        "colophon",
        "dedication",
        "index",
        "acknowledgments",
        "bibliography",
        "preface",
        "foreword",
    ]
)
_LONGEST_TERM = 6
_LABELS = ("class", "role", "epub:type", "data-type")
_SELF_CLOSED = re.compile(r"<(script|title|style|iframe|textarea)\b[^<>]{,500}/>", re.IGNORECASE)


def read_html(path: Path, sources: Sources, document: Document) -> None:
    write_html(sources.text(path), path, document)


def write_html(text: str, path: Path, document: Document) -> dict[str, int]:
    """Returns, for each anchor, the place in `document.blocks` of what it points to."""
    parser = etree.HTMLParser(encoding="utf-8", remove_comments=True, remove_pis=True)
    # XHTML may write <script/>, which in HTML would swallow the rest of the page.
    root = etree.fromstring(_SELF_CLOSED.sub("", text).encode(errors="replace"), parser)
    if any(error.level_name == "FATAL" for error in parser.error_log):
        raise LearnwalkError(
            f"{path} nests its elements more than {MAX_NESTING} deep, or has a run of text over "
            "10 MB, the limits. Look for tags that are never closed."
        )
    if root is None:
        return {}
    document.title = document.title or " ".join(root.findtext("head/title", "").split())
    mains = root.xpath("//main | //*[@role='main']")
    anchors: dict[str, int] = {}

    def reached(element: Element) -> None:
        if name := element.get("id") or element.get("name"):
            anchors.setdefault(name, len(document.blocks))

    main = mains[0] if len(mains) == 1 else root
    write_tree(main, partial(_meaning, document=document), document, reached)
    document.flush_label()
    return anchors


def _meaning(element: Element, document: Document) -> Meaning:
    name = local_name(element)
    by_tag = _BY_TAG.get(name, Role.INLINE)
    if name == "head" or element.get("hidden") is not None:
        return Role.IGNORED
    if _MATTER_PAGES.intersection(element.get("epub:type", "").split()) and by_tag is Part.PROSE:
        return Part.MATTER
    if name == "dt":
        return Role.ENTRY if _in_glossary(element, document) else Role.LABEL
    if isinstance(by_tag, Level | Drop) or name in ("html", "body"):
        return by_tag
    labels = _labels(element)
    for label in labels:
        by_class = _BY_CLASS.get(label)
        # A class names a part of the book only on a block, and a term only on a phrase.
        needed = (
            Part.PROSE
            if isinstance(by_class, Part)
            else Role.INLINE
            if by_class is Role.TERM
            else by_tag
        )
        if by_class and by_tag is needed:
            return by_class
    if name in ("p", "li") and ("title" in labels or _is_navigation(element)):
        return Role.IGNORED
    if name == "sup":
        return GAP
    if name == "table":
        # Tables also lay out pages and notes, and then they hold paragraphs under no header row.
        lays_out = element.find(".//p") is not None and element.find("thead") is None
        return Part.PROSE if lays_out else Drop(Dropped.TABLE)
    if name in ("em", "strong", "b", "i") and _marks_definition(element):
        return Role.TERM
    if name in ("strong", "b") and len("".join(element.itertext()).split()) <= _LONGEST_TERM:
        opens = element.getprevious() is None and not (element.getparent().text or "").strip()
        if opens and is_glossary(document.last_heading):
            return Role.TERM
        # A paragraph that is bold all through is a heading.
        if not opens or element.getnext() is not None or (element.tail or "").strip():
            return Role.HIGHLIGHT
    return by_tag


def _in_glossary(term: Element, document: Document) -> bool:
    holders = term.iterancestors()
    return is_glossary(document.last_heading) or any("glossary" in _labels(h) for h in holders)


def _is_navigation(block: Element) -> bool:
    """Whether it leads to the next page, or is only a link to another place in the book."""
    links = block.findall("a")
    if any(link.get("rel") in ("next", "prev", "up") for link in links):
        return True
    bare = len(block) == len(links) == 1 and not f"{block.text or ''}{links[0].tail or ''}".strip()
    return bare and ":" not in links[0].get("href", ":")


def _labels(element: Element) -> list[str]:
    labels = " ".join(element.get(attribute, "") for attribute in _LABELS).lower().split()
    labels += ["toc"] * (element.get("id", "").lower() == "toc")
    return [label.removeprefix("doc-") for label in labels]


def _marks_definition(emphasis: Element) -> bool:
    """Whether this is a stressed phrase in a passage that is classed or labelled a definition."""
    paragraph = emphasis.getparent()
    if (emphasis.text or "").startswith("Definition"):
        return False
    opening = paragraph.text or paragraph[0].text or ""
    holders = (paragraph, paragraph.getparent())
    return opening.lstrip().startswith("Definition") or any(
        holder is not None and "definition" in _labels(holder) for holder in holders
    )
