"""Read a deck as one chapter: each slide's text, and then what the speaker says to it.

Pandoc leaves out the notes, and every box of text that holds a formula, so the XML is read here.
"""

import posixpath
import re
from collections.abc import Iterable, Iterator
from contextlib import closing
from html import escape
from pathlib import Path

from learnwalk.text.document import Document
from learnwalk.text.readers.archive import Archive
from learnwalk.text.readers.converted import parse_converted, replace, text_of, write_converted
from learnwalk.text.readers.directives import FIGURE, INLINE_FORMULA, TABLE, looks_like_code
from learnwalk.text.readers.styles import is_monospace
from learnwalk.text.readers.tree import Element, local_name
from learnwalk.text.sources import Sources

_MOST_LABEL_WORDS = 3
_TITLES = ("title", "ctrTitle")
_FURNITURE = ("ftr", "hdr", "dt", "sldNum", "sldImg", "subTitle")
_REPLACED = {"tbl": TABLE, "pic": FIGURE, "m": INLINE_FORMULA, "br": " ", "fallback": "", "fld": ""}


def write_slides(slides: Iterable[tuple[str, str]], path: Path, document: Document) -> None:
    """Each is a title and HTML. The first title is the deck's."""
    before: set[str] = set()
    for document.page, (title, html) in enumerate(slides, 1):
        if document.page == 1:
            document.add_heading(1, title or path.stem)
        elif title:
            document.add_heading(2, title)
        root = parse_converted(html, path)
        for code in root.xpath("//*[@data-style='code']"):
            replace(code, "code")
        lines = {line: text_of(line) for line in root.iter("p")}
        for line, text in lines.items():
            # A slide that is built up in steps is saved as several, each with one more line.
            if text in before and text:
                replace(line, "p")
            elif looks_like_code(text) or (not text and line.find(".//code") is not None):
                replace(line, "pre")
        before = set(lines.values())
        write_converted(root, path, document)
        document.end_paragraph()
    document.page = None


def unless_a_label(html: str) -> str:
    """A few words in a shape of their own belong to a diagram."""
    words = len(re.sub("<[^<>]*>", " ", html).split())
    return "" if 0 < words <= _MOST_LABEL_WORDS else html


def read_powerpoint(path: Path, sources: Sources, document: Document) -> None:
    with closing(Archive(path, sources, "PowerPoint file")) as archive:
        write_slides(_slides(archive), path, document)


def _slides(archive: Archive) -> Iterator[tuple[str, str]]:
    deck = "ppt/presentation.xml"
    names = _related(archive, deck, "/slide")
    for entry in archive.xml(deck).iterfind("{*}sldIdLst/{*}sldId"):
        name = next((names[value] for value in entry.values() if value in names), "a slide")
        slide = archive.xml(name)
        if slide.get("show") in ("0", "false"):
            yield "", ""
            continue
        titles = (shape for shape in slide.iterfind(".//{*}sp") if _placeholder(shape) in _TITLES)
        title = " ".join(_words(line) for box in titles for line in box.iterfind(".//{*}p"))
        notes = map(archive.xml, _related(archive, name, "/notesSlide").values())
        yield title.strip(), "".join(map(_html, (slide, *notes)))


def _related(archive: Archive, name: str, kind: str) -> dict[str, str]:
    """The members of one kind that a member refers to, by the id of the reference."""
    folder, base = posixpath.split(name)
    if (table := f"{folder}/_rels/{base}.rels") not in archive.names:
        return {}
    links = (link for link in archive.xml(table) if link.get("Type", "").endswith(kind))
    targets = {link.get("Id", ""): posixpath.join(folder, link.get("Target", "")) for link in links}
    return {key: posixpath.normpath(target).lstrip("/") for key, target in targets.items()}


def _placeholder(shape: Element) -> str:
    marker = shape.find("{*}nvSpPr/{*}nvPr/{*}ph")
    return "" if marker is None else marker.get("type", "body")


def _words(line: Element) -> str:
    return "".join(piece.text or " " for piece in line.iter("{*}t", "{*}br"))


def _html(element: Element) -> str:
    name = local_name(element)
    if name in _REPLACED:
        return _REPLACED[name]
    if name == "sp" and _placeholder(element) in (*_TITLES, *_FURNITURE):
        return ""
    if name == "r":
        text = escape(element.findtext("{*}t", ""))
        if any(is_monospace(font.get("typeface", "")) for font in element.iter("{*}latin")):
            return "<code></code>"
        return f"<b>{text}</b>" if element.find("{*}rPr[@b='1']") is not None else text
    content = "".join(map(_html, element))
    if name == "sp" and not _placeholder(element):
        return unless_a_label(content)
    return f"<p>{content.replace('</b><b>', '')}</p>" if name == "p" else content
