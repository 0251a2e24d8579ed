"""Hold what the parsers of Word, PowerPoint and OpenDocument share.

Each of them first converts its file to HTML. `write_styled` then writes a text by the names of its
styles, or by its looks if it uses none, and `write_slides` writes a deck.
"""

import re
from collections.abc import Iterable
from pathlib import Path

from learnwalk.text.document import Document, Dropped
from learnwalk.text.formats.directives import box_class, looks_like_code
from learnwalk.text.formats.elements import Element, replace_element, text_of
from learnwalk.text.formats.html import converted_tree, write_converted
from learnwalk.text.formats.plain_text import is_caption, is_chapter

_CODE_STYLE = re.compile(r"\b(code|verbatim|preformatted|listing|source text|teletype)\b")
_IGNORED_STYLE = re.compile(
    r"\b(caption|toc|contents|index|bibliography|subtitle|author|date|header)\b"
)
_TERM_STYLE = re.compile(r"(key|glossary|defined)? ?(term|word)s?( char)?|definition")
_MONOSPACE = re.compile(r"courier|consol|menlo|monaco|\bmono\b|\bcode\b", re.IGNORECASE)
_HEADING_TAGS = tuple(f"h{level}" for level in range(1, 7))
_MOST_TITLE_WORDS = 12
_FEWEST_BOX_WORDS = 25
"""The mean number of words in a cell from which a table counts as a box around prose."""
_MOST_LABEL_WORDS = 3


def write_styled(root: Element, attribute: str, path: Path, document: Document) -> None:
    """Write the HTML that a word processor's file was converted to into a document.

    The names of styles tell which elements are code, terms or boxes. `attribute` is the HTML
    attribute that holds those names. If no style marks a heading, headings are guessed from their
    wording and from bold type.
    """
    for styled in root.xpath(f"//*[@{attribute}]"):
        _apply_style(styled, styled.get(attribute))
    _take_title(root, document)
    _interpret_looks(root, path, document)
    write_converted(root, path, document)


def _apply_style(element: Element, style: str) -> None:
    """Change an element's tag or class to suit the name of its style, such as "Source Code".

    A paragraph whose style is not for prose, such as a caption, is emptied.
    """
    name = " ".join(re.findall(r"[A-Z]?[a-z]+|[A-Z]+", style)).lower()
    if element.tag == "span":
        if name.startswith("strong"):
            element.tag = "strong"
        elif _CODE_STYLE.search(name):
            element.tag = "code"
        elif _TERM_STYLE.fullmatch(name):
            element.tag = "dfn"
    elif element.tag not in ("div", "p"):
        return
    elif _CODE_STYLE.search(name):
        replace_element(element, "pre")
    elif _IGNORED_STYLE.search(name):
        replace_element(element, "p")
    elif name == "title":
        element.tag = "h1"
        element.set("class", "title")
    elif name in ("chapter", "chapter title", "chapter heading"):
        element.tag = "h1"
    elif kind := next(filter(None, map(box_class, name.split())), ""):
        element.set("class", kind)


def _take_title(root: Element, document: Document) -> None:
    """If just one paragraph is styled as a title, make it the document's title and top heading.

    That paragraph is removed from the tree, as are the `header`, `title` and `style` elements.
    """
    titles = root.xpath("//h1[@class='title']")
    if len(titles) == 1:
        document.title = text_of(titles[0])
        document.add_heading(0, document.title)
    for unread in root.xpath("//header | //title | //style") + titles * (len(titles) == 1):
        replace_element(unread, "span")


def _interpret_looks(root: Element, path: Path, document: Document) -> None:
    """Empty the tables and captions in a tree, and guess its headings if it has none.

    A table with one cell or with long cells is kept as prose. A line such as "Chapter 2", or a
    short bold one, becomes a heading.
    """
    for table in list(root.iter("table")):
        # Authors also draw a box around a passage with a table.
        cells = [len(text_of(cell).split()) for cell in table.iter("td", "th")]
        if sum(cells) < _FEWEST_BOX_WORDS * len(cells) and len(cells) > 1:
            document.weigh_dropped(Dropped.TABLE, " ".join(table.itertext()))
            replace_element(table, "table")
            continue
        for part in table.iter("table", "thead", "tbody", "tr", "td", "th"):
            part.tag = "div"
    is_unstyled = next(root.iter(*_HEADING_TAGS), None) is None
    for paragraph in list(root.iter("p")):
        text = text_of(paragraph)
        if is_caption(text):
            replace_element(paragraph, "p")
        elif is_unstyled and is_chapter(text):
            paragraph.tag = "h1"
        elif is_unstyled and _is_bold_line(paragraph, text):
            paragraph.tag = "h2"
    if is_unstyled and next(root.iter(*_HEADING_TAGS), None) is not None:
        document.notes.append(
            f"{path.name} uses no heading styles, so its headings were told by their looks."
        )


def _is_bold_line(paragraph: Element, text: str) -> bool:
    """Return whether a paragraph is short, all bold and in no list, as a heading is."""
    bold = "".join(map(text_of, paragraph.iter("strong"))).replace(" ", "")
    is_title = 0 < len(text.split()) <= _MOST_TITLE_WORDS and text[-1] not in ".,;"
    return is_title and bold == text.replace(" ", "") and not paragraph.xpath("ancestor::li")


def write_slides(slides: Iterable[tuple[str, str]], path: Path, document: Document) -> None:
    """Write a deck into a document as one chapter, with a section for each titled slide.

    Each slide is a pair of its title and its HTML. The first slide's title heads the chapter. A
    line that repeats one of the slide before is left out.
    """
    before: set[str] = set()
    for document.page, (title, html) in enumerate(slides, 1):
        if document.page == 1:
            document.add_heading(1, title or path.stem)
        elif title:
            document.add_heading(2, title)
        root = converted_tree(html, path)
        for code in root.xpath("//*[@data-style='code']"):
            replace_element(code, "code")
        lines = {line: text_of(line) for line in root.iter("p")}
        for line, text in lines.items():
            # A slide that is built up in steps is saved as several, each with one more line.
            if text in before and text:
                replace_element(line, "p")
            elif looks_like_code(text) or (not text and line.find(".//code") is not None):
                replace_element(line, "pre")
        before = set(lines.values())
        write_converted(root, path, document)
        document.end_paragraph()
    document.page = None


def without_diagram_label(html: str) -> str:
    """Return the HTML of a shape, or "" if it has so few words that it belongs to a diagram."""
    words = len(re.sub("<[^<>]*>", " ", html).split())
    return "" if 0 < words <= _MOST_LABEL_WORDS else html


def is_monospace(font: str) -> bool:
    """Return whether a font's name is that of a fixed-width font, which marks code."""
    return bool(_MONOSPACE.search(font))
