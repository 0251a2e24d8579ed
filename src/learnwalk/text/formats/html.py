"""Parse HTML by its elements, and by the classes that publishing tools give them.

Markdown, reStructuredText, AsciiDoc, Org and the formats of Office are first converted to HTML.
Their parsers then call `converted_tree`, adjust the tree, and end in `write_converted`. So what
counts as prose, a term or an exercise is decided here for all of them.
"""

import re
from functools import partial
from pathlib import Path

from lxml import etree

from learnwalk.errors import LearnwalkError
from learnwalk.limits import MAX_NESTING
from learnwalk.text.book_files import BookFiles
from learnwalk.text.document import GAP, MOST_TERM_WORDS, Document, Dropped, PassageKind
from learnwalk.text.formats.directives import box_class, set_of, term_in_title
from learnwalk.text.formats.elements import (
    Drop,
    Element,
    HeadingLevel,
    Meaning,
    Role,
    each_of,
    local_name,
    replace_element,
    text_of,
    write_tree,
)
from learnwalk.text.titles import is_glossary_title

_BY_TAG: dict[str, Meaning] = {
    **each_of("script style template nav footer noscript button select rt", Role.IGNORED),
    **each_of("figcaption caption th", Role.IGNORED),
    **each_of("math mjx-container", Drop(Dropped.FORMULA, inline=True)),
    **each_of("code tt kbd samp var", Drop(Dropped.CODE, inline=True)),
    **each_of("pre", Drop(Dropped.CODE)),
    **each_of("figure video canvas iframe object", Drop(Dropped.FIGURE)),
    **each_of("img svg", Drop(Dropped.FIGURE, inline=True)),
    **each_of(
        "p div li ul ol dl dd td tr blockquote section article aside main header body details "
        "summary hr center address hgroup",
        PassageKind.PROSE,
    ),
    **{f"h{level}": HeadingLevel(level) for level in range(1, 7)},
    "dfn": Role.TERM,
    "defines": Role.TITLE_TERM,
    "fn": Role.FOOTNOTE,
    "idx": Role.INDEX,
    "br": " ",
}
_BY_CLASS: dict[str, Meaning] = {
    **each_of(
        "navheader navfooter navigation navbar nav-panel sphinxsidebar headerlink breadcrumbs "
        "footer noteref footnote-ref footnote-back admonition-title pagebreak pagenum pageno "
        "pagenumber page-number linenum",
        Role.IGNORED,
    ),
    **each_of(
        "toc toctree-wrapper contents list-of-tables list-of-figures bibliography references "
        "preface foreword frontmatter colophon copyright-page legalnotice acknowledgments "
        "dedication title-block-header pg-boilerplate titlepage halftitlepage imprint loi lot "
        "credits contributors",
        PassageKind.MATTER,
    ),
    **each_of("math katex mathjax", Drop(Dropped.FORMULA, inline=True)),
    **each_of("displaymath equation katex-display", Drop(Dropped.FORMULA)),
    **each_of("figure", Drop(Dropped.FIGURE)),
    **each_of("exercise exercises problem practice exercise-like", PassageKind.EXERCISE),
    **each_of("solution solutions answer answers hint solution-like", PassageKind.SOLUTION),
    **each_of("example", PassageKind.EXAMPLE),
    **each_of("term firstterm glossterm terminology dfn keyterm", Role.TERM),
    **each_of("citation", GAP),
}
# What an EPUB says of a whole page. Its "frontmatter" may be an introduction.
_MATTER_PAGES = set_of(
    "cover titlepage halftitlepage copyright-page imprint toc colophon dedication index "
    "acknowledgments bibliography preface foreword"
)
_CLASS_ATTRIBUTES = ("class", "role", "epub:type", "data-type")
_SELF_CLOSED = re.compile(r"<(script|title|style|iframe|textarea)\b[^<>]{,500}/>", re.IGNORECASE)


def parse_html(path: Path, files: BookFiles, document: Document) -> None:
    """Parse a file of HTML into a document.

    Parameters
    ----------
    path, files, document
        As for `parse_file`.

    Raises
    ------
    LearnwalkError
        If the file is too long, or nests its elements too deep.
    """
    write_html(files.text(path), path, document)


def write_html(text: str, path: Path, document: Document) -> dict[str, int]:
    """Write the HTML of the file at `path` into a document, and return where its anchors are.

    The result gives, for each anchor's name, the index in `document.blocks` that it points to.
    """
    # XHTML may write <script/>, which in HTML would swallow the rest of the page.
    root = _html_tree(_SELF_CLOSED.sub("", text), path)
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


def _html_tree(text: str, path: Path) -> "Element | None":
    """Parse the HTML of the file at `path`, and return its root element, or None if it is empty."""
    parser = etree.HTMLParser(encoding="utf-8", remove_comments=True, remove_pis=True)
    root = etree.fromstring(text.encode(errors="replace"), parser)
    if any(error.level_name == "FATAL" for error in parser.error_log):
        raise LearnwalkError(
            f"{path} nests its elements more than {MAX_NESTING} deep, or has a run of text over "
            "10 MB, the limits. Look for tags that are never closed."
        )
    return root


def _meaning(element: Element, document: Document) -> Meaning:
    """Return what to do with an element, judging by its tag, its classes and its place."""
    name = local_name(element)
    by_tag = _BY_TAG.get(name, Role.INLINE)
    if name == "head" or element.get("hidden") is not None:
        return Role.IGNORED
    if (
        _MATTER_PAGES.intersection(element.get("epub:type", "").split())
        and by_tag is PassageKind.PROSE
    ):
        return PassageKind.MATTER
    if name == "dt":
        return Role.GLOSSARY_TERM if _in_glossary(element, document) else Role.LABEL
    if isinstance(by_tag, HeadingLevel | Drop) or name in ("html", "body"):
        return by_tag
    classes = _classes_of(element)
    for class_name in classes:
        by_class = _BY_CLASS.get(class_name)
        # A class names a part of the book only on a block, and a term only on a phrase.
        if isinstance(by_class, PassageKind):
            fits = by_tag is PassageKind.PROSE
        else:
            fits = by_class is not Role.TERM or by_tag is Role.INLINE
        if by_class and fits:
            return by_class
    if name in ("p", "li") and ("title" in classes or _is_navigation(element)):
        return Role.IGNORED
    if name == "div" and _is_navigation(element) and element[0].get("href", "")[:1] == "#":
        return Role.IGNORED
    if name == "sup":
        return GAP
    if name == "table":
        # Tables also lay out pages and notes, and then they hold paragraphs under no header row.
        lays_out = element.find(".//p") is not None and element.find("thead") is None
        return PassageKind.PROSE if lays_out else Drop(Dropped.TABLE)
    is_stress = name in ("em", "strong", "b", "i")
    if is_stress and _marks_definition(element):
        return Role.TERM
    if is_stress and len("".join(element.itertext()).split()) <= MOST_TERM_WORDS:
        if name in ("em", "i"):
            return Role.INDEXED
        opens = element.getprevious() is None and not (element.getparent().text or "").strip()
        if opens and is_glossary_title(document.last_heading):
            return Role.TERM
        # A paragraph that is bold all through is a heading.
        if not opens or element.getnext() is not None or (element.tail or "").strip():
            return Role.HIGHLIGHT
    return by_tag


def _in_glossary(term: Element, document: Document) -> bool:
    """Return whether a `dt` element is under a glossary's heading, or within class "glossary"."""
    holders = term.iterancestors()
    return is_glossary_title(document.last_heading) or any(
        "glossary" in _classes_of(h) for h in holders
    )


def _is_navigation(block: Element) -> bool:
    """Return whether an element holds a link to the next, previous or parent page.

    An element that holds nothing but one link within the book also counts.
    """
    links = block.findall("a")
    if any(link.get("rel") in ("next", "prev", "up") for link in links):
        return True
    bare = len(block) == len(links) == 1 and not f"{block.text or ''}{links[0].tail or ''}".strip()
    return bare and ":" not in links[0].get("href", ":")


def _classes_of(element: Element) -> list[str]:
    """Return an element's classes, roles and types in lower case, without the prefix "doc-"."""
    classes = (
        " ".join(element.get(attribute, "") for attribute in _CLASS_ATTRIBUTES).lower().split()
    )
    classes += ["toc"] * (element.get("id", "").lower() == "toc")
    return [class_name.removeprefix("doc-") for class_name in classes]


def _marks_definition(emphasis: Element) -> bool:
    """Return whether a bold or italic phrase stands in a definition, and so is its term.

    A definition has the class "definition", or opens with the word "Definition".
    """
    paragraph = emphasis.getparent()
    if (emphasis.text or "").startswith("Definition"):
        return False
    opening = paragraph.text or paragraph[0].text or ""
    holders = (paragraph, paragraph.getparent())
    return opening.lstrip().startswith("Definition") or any(
        holder is not None and "definition" in _classes_of(holder) for holder in holders
    )


# HTML that another format was converted to

_WEB_ADDRESS = re.compile(r"""(?<![="'])https?://[^\s<>"]*[^\s<>".,;:)]""")
_HEADING_TAG = re.compile(r"h[1-6]")


def converted_tree(html: str, path: Path) -> Element:
    """Parse the HTML that the file at `path` was converted to, and return its root element."""
    return _html_tree(f"<body>{html}", path)


def write_converted(root: Element, path: Path, document: Document) -> None:
    """Write the HTML that another format was converted to into a document.

    Footnotes are moved to their marks. The headings of boxes and quotations are left out, as are
    rows of links, and web addresses become gaps. The tree under `root` is changed on the way.
    """
    _put_footnotes_at_their_marks(root)
    for box in root.xpath("//div[@data-box] | //details | //blockquote"):
        _remove_box_title(box)
    for quoted in root.xpath("//blockquote//*[self::h1 or self::h2 or self::h3]"):
        replace_element(quoted, "span")
    for line in root.xpath("//p[count(a) > 1 and not(a[contains(@href, ':')])]"):
        if not re.search(r"\w", "".join(line.xpath("text() | *[not(self::a)]//text()"))):
            replace_element(line, "nav")
    # A bold phrase alone in its span would pass for a bold paragraph, which is a heading.
    for span in root.xpath("//span[not(@class)]"):
        span.tag = "unwrapped"
    etree.strip_tags(root, "unwrapped")
    html = etree.tostring(root, method="html", encoding="unicode")
    write_html(_WEB_ADDRESS.sub(GAP, html), path, document)


def _put_footnotes_at_their_marks(root: Element) -> None:
    """Move each footnote from the end of the file to the place of its mark.

    At the end they would count late, and as part of the file's last section.
    """
    notes = {note.get("id"): note for note in root.xpath("//section[@class='footnotes']/ol/li")}
    for mark in root.xpath("//*[@class='footnote-ref']"):
        target = "".join(mark.xpath("descendant-or-self::a/@href")).removeprefix("#")
        replace_element(mark, "fn")
        if (note := notes.pop(target, None)) is not None and note not in mark.iterancestors():
            for back in note.xpath(".//a[starts-with(@class, 'footnote-back')]"):
                replace_element(back, "span")
            for block in note.iter("li", "p", "div", "ul", "ol", "blockquote", "pre"):
                block.tag = "code" if block.tag == "pre" else "span"
            mark.append(note)


def _remove_box_title(box: Element) -> None:
    """Remove a box's heading, and if it names a kind such as "Solution", make that the class.

    Such a heading holds only to the end of its box, so it must not open a section. The title of a
    definition is kept as its term.
    """
    title = box.get("data-box", "")
    if len(box) and (box[0].tag == "summary" or _HEADING_TAG.fullmatch(box[0].tag)):
        title = text_of(box[0])
        if titled := box_class("", title):
            box.set("class", titled)
        replace_element(box[0], "span")
    if box.get("class") == "definition" and (term := term_in_title(title)):
        box.insert(0, box.makeelement("defines"))
        box[0].text = term
