"""What the styles of a word processor mean, and what to make of a document that uses none."""

import re
from pathlib import Path

from learnwalk.text.document import Document
from learnwalk.text.readers.converted import replace, text_of
from learnwalk.text.readers.directives import box_class
from learnwalk.text.readers.plain import is_caption, is_chapter
from learnwalk.text.readers.tree import Element

_CODE = re.compile(r"\b(code|verbatim|preformatted|listing|source text|teletype)\b")
_UNREAD = re.compile(r"\b(caption|toc|contents|index|bibliography|subtitle|author|date|header)\b")
_TERM = re.compile(r"(key|glossary|defined)? ?(term|word)s?( char)?|definition")
_MONOSPACE = re.compile(r"courier|consol|menlo|monaco|\bmono\b|\bcode\b", re.IGNORECASE)
_HEADINGS = tuple(f"h{level}" for level in range(1, 7))
_MOST_TITLE_WORDS = 12
_FEWEST_BOX_WORDS = 25


def is_monospace(font: str) -> bool:
    return bool(_MONOSPACE.search(font))


def apply_style(element: Element, style: str) -> None:
    name = " ".join(re.findall(r"[A-Z]?[a-z]+|[A-Z]+", style)).lower()
    if element.tag == "span":
        element.tag = "code" if _CODE.search(name) else "dfn" if _TERM.fullmatch(name) else "span"
        element.tag = "strong" if name.startswith("strong") else element.tag
    elif element.tag not in ("div", "p"):
        return
    elif _CODE.search(name):
        replace(element, "pre")
    elif _UNREAD.search(name):
        replace(element, "p")
    elif name == "title":
        element.tag = "h1"
        element.set("class", "title")
    elif name in ("chapter", "chapter title", "chapter heading"):
        element.tag = "h1"
    elif kind := next(filter(None, map(box_class, name.split())), ""):
        element.set("class", kind)


def take_title(root: Element, document: Document) -> None:
    titles = root.xpath("//h1[@class='title']")
    if len(titles) == 1:
        document.title = text_of(titles[0])
        document.add_heading(0, document.title)
    for unread in root.xpath("//header | //title | //style") + titles * (len(titles) == 1):
        replace(unread, "span")


def tidy_pages(root: Element, path: Path, document: Document) -> None:
    for table in list(root.iter("table")):
        # Authors also draw a box around a passage with a table.
        cells = [len(text_of(cell).split()) for cell in table.iter("td", "th")]
        if sum(cells) < _FEWEST_BOX_WORDS * len(cells) and len(cells) > 1:
            replace(table, "table")
            continue
        for part in table.iter("table", "thead", "tbody", "tr", "td", "th"):
            part.tag = "div"
    is_unstyled = next(root.iter(*_HEADINGS), None) is None
    for paragraph in list(root.iter("p")):
        text = text_of(paragraph)
        if is_caption(text):
            replace(paragraph, "p")
        elif is_unstyled and is_chapter(text):
            paragraph.tag = "h1"
        elif is_unstyled and _is_bold_line(paragraph, text):
            paragraph.tag = "h2"
    if is_unstyled and next(root.iter(*_HEADINGS), None) is not None:
        document.notes.append(
            f"{path.name} uses no heading styles, so its headings were told by their looks."
        )


def _is_bold_line(paragraph: Element, text: str) -> bool:
    bold = "".join(map(text_of, paragraph.iter("strong"))).replace(" ", "")
    is_title = 0 < len(text.split()) <= _MOST_TITLE_WORDS and text[-1] not in ".,;"
    return is_title and bold == text.replace(" ", "") and not paragraph.xpath("ancestor::li")
