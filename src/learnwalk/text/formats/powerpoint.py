"""Parse a PowerPoint deck as one chapter: the text of each slide, and then the speaker's notes.

Pandoc leaves out the notes, and every box of text that holds a formula, so the XML is parsed here.
"""

import posixpath
from collections.abc import Iterator
from contextlib import closing
from html import escape
from pathlib import Path

from learnwalk.text.book_files import BookFiles
from learnwalk.text.document import Document
from learnwalk.text.formats.directives import FIGURE, INLINE_FORMULA, TABLE
from learnwalk.text.formats.elements import Element, local_name
from learnwalk.text.formats.office import is_monospace, without_diagram_label, write_slides
from learnwalk.text.formats.zipped import ZippedBook

_TITLE_PLACEHOLDERS = ("title", "ctrTitle")
_IGNORED_PLACEHOLDERS = ("ftr", "hdr", "dt", "sldNum", "sldImg", "subTitle")
_REPLACED = {"tbl": TABLE, "pic": FIGURE, "m": INLINE_FORMULA, "br": " ", "fallback": "", "fld": ""}


def parse_powerpoint(path: Path, files: BookFiles, document: Document) -> None:
    """Parse a PowerPoint file into a document.

    Parameters
    ----------
    path, files, document
        As for `parse_file`.

    Raises
    ------
    LearnwalkError
        If the file is damaged, has a password, or passes a limit.
    """
    with closing(ZippedBook(path, files, "PowerPoint file")) as archive:
        write_slides(_slides(archive), path, document)


def _slides(archive: ZippedBook) -> Iterator[tuple[str, str]]:
    """Yield (title, HTML) for each slide, with the speaker's notes at the end of the HTML.

    Both are "" for a hidden slide.
    """
    deck = "ppt/presentation.xml"
    names = _related_members(archive, deck, "/slide")
    for entry in archive.read_xml(deck).iterfind("{*}sldIdLst/{*}sldId"):
        name = next((names[value] for value in entry.values() if value in names), "a slide")
        slide = archive.read_xml(name)
        if slide.get("show") in ("0", "false"):
            yield "", ""
            continue
        titles = (
            shape
            for shape in slide.iterfind(".//{*}sp")
            if _placeholder_type(shape) in _TITLE_PLACEHOLDERS
        )
        title = " ".join(_line_text(line) for box in titles for line in box.iterfind(".//{*}p"))
        notes = map(archive.read_xml, _related_members(archive, name, "/notesSlide").values())
        yield title.strip(), "".join(map(_html, (slide, *notes)))


def _related_members(archive: ZippedBook, name: str, kind: str) -> dict[str, str]:
    """Return the names of the files in the zip that the file `name` links to, by each link's id.

    Only links whose type ends in `kind`, such as "/slide", are taken.
    """
    folder, base = posixpath.split(name)
    if (table := f"{folder}/_rels/{base}.rels") not in archive.names:
        return {}
    links = (link for link in archive.read_xml(table) if link.get("Type", "").endswith(kind))
    targets = {link.get("Id", ""): posixpath.join(folder, link.get("Target", "")) for link in links}
    return {key: posixpath.normpath(target).lstrip("/") for key, target in targets.items()}


def _placeholder_type(shape: Element) -> str:
    """Return which placeholder of the layout a shape fills, such as "title", or "" if none."""
    marker = shape.find("{*}nvSpPr/{*}nvPr/{*}ph")
    return "" if marker is None else marker.get("type", "body")


def _line_text(line: Element) -> str:
    """Return the plain text of one paragraph of a shape."""
    return "".join(piece.text or " " for piece in line.iter("{*}t", "{*}br"))


def _html(element: Element) -> str:
    """Return the HTML for an element of a slide, without titles, footers and labels of diagrams."""
    name = local_name(element)
    if name in _REPLACED:
        return _REPLACED[name]
    if name == "sp" and _placeholder_type(element) in (
        *_TITLE_PLACEHOLDERS,
        *_IGNORED_PLACEHOLDERS,
    ):
        return ""
    if name == "r":
        text = escape(element.findtext("{*}t", ""))
        if any(is_monospace(font.get("typeface", "")) for font in element.iter("{*}latin")):
            return "<code></code>"
        return f"<b>{text}</b>" if element.find("{*}rPr[@b='1']") is not None else text
    content = "".join(map(_html, element))
    if name == "sp" and not _placeholder_type(element):
        return without_diagram_label(content)
    return f"<p>{content.replace('</b><b>', '')}</p>" if name == "p" else content
