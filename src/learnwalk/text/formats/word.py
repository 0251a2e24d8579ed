"""Parse a Word document through pandoc, by the styles of its paragraphs."""

import io
import re
import zipfile
from contextlib import closing
from pathlib import Path

from lxml import etree

from learnwalk.text.book_files import BookFiles
from learnwalk.text.document import Document
from learnwalk.text.formats.elements import Element
from learnwalk.text.formats.office import write_styled
from learnwalk.text.formats.pandoc import convert_bytes
from learnwalk.text.formats.zipped import ZippedBook

_TEXT_MEMBER = re.compile(
    r".*\.rels|\[Content_Types\]\.xml|word/(document\d*|styles|numbering|footnotes|endnotes)\.xml"
)
_BODY, _STYLES = "word/document.xml", "word/styles.xml"
_W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
_HEADING_STYLE = re.compile(r"heading ([1-9])", re.IGNORECASE)
_LONGEST_HEADING = 200
"""A paragraph of more characters is prose, whatever level its author left on it."""


def parse_word(path: Path, files: BookFiles, document: Document) -> None:
    """Parse a Word document into a document.

    Parameters
    ----------
    path, files, document
        As for `parse_file`.

    Raises
    ------
    LearnwalkError
        If the file is damaged, has a password, or passes a limit.
    """
    with closing(ZippedBook(path, files, "Word document")) as archive:
        repacked = _repacked(archive)
    root = convert_bytes(repacked, "docx+styles-auto_identifiers", path, "--standalone")
    for contents in root.xpath("//h1[@class='TOC-Heading']"):
        contents.tag = "nav"
    write_styled(root, "data-custom-style", path, document)


def _repacked(archive: ZippedBook) -> bytes:
    """Return a new zip file with the members that hold text, and with empty pictures.

    Pandoc unpacks without any bound, so it gets only what has been measured against the limits.
    """
    packed = io.BytesIO()
    restyled = {}
    if {_BODY, _STYLES} <= set(archive.names):
        body, styles = archive.read_xml(_BODY), archive.read_xml(_STYLES)
        _give_headings_their_styles(body, styles)
        restyled = {_BODY: body, _STYLES: styles}
    with zipfile.ZipFile(packed, "w") as copy:
        for name in dict.fromkeys(archive.names):
            if name in restyled:
                copy.writestr(name, etree.tostring(restyled[name], encoding="utf-8"))
            elif _TEXT_MEMBER.fullmatch(name):
                copy.writestr(name, archive.read(name))
            elif "media/" in name:
                copy.writestr(name, b"")
    return packed.getvalue()


def _give_headings_their_styles(body: Element, styles: Element) -> None:
    """Give a heading's style to each paragraph that is a heading in Word's own outline.

    Pandoc knows headings only by that style. Word also goes by a paragraph's outline level, which
    may come from a style of the author's, and by the character style that is linked to a heading's.
    """
    by_id = {style.get(f"{_W}styleId"): style for style in styles.iter(f"{_W}style")}
    levels = {name: _level_of_style(name, by_id) for name in by_id}
    used = set()
    for paragraph in body.iter(f"{_W}p"):
        own_style = _setting(paragraph, "pPr/pStyle")
        level = _outline_level(paragraph) or levels.get(own_style)
        runs = [run for run in paragraph.iter(f"{_W}r") if run.findtext(f"{_W}t", "").strip()]
        linked = {levels.get(_setting(run, "rPr/rStyle")) for run in runs}
        level = level or (linked.pop() if len(linked) == 1 else None)
        length = sum(len(text.text or "") for text in paragraph.iter(f"{_W}t"))
        if not level or level > 9 or not 0 < length <= _LONGEST_HEADING:
            continue
        if own_style in by_id and _setting(by_id[own_style], "name") in ("Title", "TOC Heading"):
            continue
        for properties in paragraph.findall(f"{_W}pPr"):
            paragraph.remove(properties)
        paragraph.insert(0, properties := etree.Element(f"{_W}pPr"))
        etree.SubElement(properties, f"{_W}pStyle", {f"{_W}val": f"Outline{level}"})
        used.add(level)
    for level in sorted(used):
        attributes = {f"{_W}type": "paragraph", f"{_W}styleId": f"Outline{level}"}
        style = etree.SubElement(styles, f"{_W}style", attributes)
        etree.SubElement(style, f"{_W}name", {f"{_W}val": f"heading {level}"})


def _level_of_style(name: str | None, by_id: dict[str | None, Element]) -> int | None:
    """Return the level that a style has itself, by its base or by its link, from 1, or None."""
    seen = set()
    while name in by_id and name not in seen:
        seen.add(name)
        style = by_id[name]
        if named := _HEADING_STYLE.fullmatch(_setting(style, "name") or ""):
            return int(named[1])
        if level := _outline_level(style):
            return level
        name = _setting(style, "link" if style.get(f"{_W}type") == "character" else "basedOn")
    return None


def _outline_level(element: Element) -> int | None:
    """Return the outline level of a paragraph or a style, from 1, or None. Body text has 10."""
    level = _setting(element, "pPr/outlineLvl") or ""
    return int(level) + 1 if re.fullmatch("[0-9]", level) else None


def _setting(element: Element, path: str) -> str | None:
    """Return the value of the setting at a path such as "pPr/pStyle" in an element, or None."""
    found = element.find(_W + path.replace("/", f"/{_W}"))
    return None if found is None else str(found.get(f"{_W}val"))
