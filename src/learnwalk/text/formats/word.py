"""Parse a Word document through pandoc, by the styles of its paragraphs."""

import io
import re
import zipfile
from collections import Counter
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
_NOT_HEADINGS = ("Title", "Subtitle", "TOC Heading")
_HEADING_SIZE = 1.25
"""The smallest type that makes a heading, as a multiple of the size of the text."""
_FEWEST_HEADINGS = 3
"""With fewer headings than this in Word's outline, the author has marked them by their size."""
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
    """Return the bytes of a copy of a Word file that holds only its text, with pictures emptied.

    Its headings are given styles that pandoc knows. Pandoc unpacks without any bound, so it gets
    only what has been measured against the limits.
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
    """Give each paragraph that is a heading a style such as "heading 2", which pandoc requires.

    Headings are found by Word's outline levels or, if those give too few, by their large type. Both
    the `body` and the `styles` of the file are changed.
    """
    by_id = {style.get(f"{_W}styleId"): style for style in styles.iter(f"{_W}style")}
    titles = {name for name, style in by_id.items() if _setting(style, "name") in _NOT_HEADINGS}
    short = [
        paragraph
        for paragraph in body.iter(f"{_W}p")
        if 0 < sum(_lengths_of_runs(paragraph).values()) <= _LONGEST_HEADING
        and _setting(paragraph, "pPr/pStyle") not in titles
    ]
    levels = _levels_in_outline(short, by_id)
    if len(levels) < _FEWEST_HEADINGS:
        levels = _levels_by_size(short, body, styles) | levels
    for paragraph, level in levels.items():
        for properties in paragraph.findall(f"{_W}pPr"):
            paragraph.remove(properties)
        paragraph.insert(0, properties := etree.Element(f"{_W}pPr"))
        etree.SubElement(properties, f"{_W}pStyle", {f"{_W}val": f"Outline{level}"})
    for level in sorted(set(levels.values())):
        attributes = {f"{_W}type": "paragraph", f"{_W}styleId": f"Outline{level}"}
        style = etree.SubElement(styles, f"{_W}style", attributes)
        etree.SubElement(style, f"{_W}name", {f"{_W}val": f"heading {level}"})


def _levels_in_outline(
    paragraphs: list[Element], by_id: dict[str | None, Element]
) -> dict[Element, int]:
    """Return the paragraphs that are headings in Word's own outline, each with its level from 1.

    The level comes from the paragraph, from its style, or from the character style of all its text.
    `by_id` holds the file's styles by their ids.
    """
    of_style = {name: _level_of_style(name, by_id) for name in by_id}
    levels = {}
    for paragraph in paragraphs:
        linked = {of_style.get(_setting(run, "rPr/rStyle")) for run in _lengths_of_runs(paragraph)}
        level = _outline_level(paragraph) or of_style.get(_setting(paragraph, "pPr/pStyle"))
        level = level or (linked.pop() if len(linked) == 1 else None)
        if level and level <= 9:
            levels[paragraph] = level
    return levels


def _levels_by_size(
    paragraphs: list[Element], body: Element, styles: Element
) -> dict[Element, int]:
    """Return the paragraphs whose type is much larger than the text's, each with a heading level.

    The largest size gets level 1. A size that only one paragraph has is ignored.
    """
    default = _size_of(styles.find(f"{_W}docDefaults/{_W}rPrDefault"), 22)
    amounts: Counter[int] = Counter()
    for run, length in _lengths_of_runs(body).items():
        amounts[_size_of(run, default)] += length
    least = _HEADING_SIZE * max(amounts, key=amounts.__getitem__, default=default)
    sizes = {p: min(_size_of(run, default) for run in _lengths_of_runs(p)) for p in paragraphs}
    uses = Counter(size for size in sizes.values() if size >= least)
    # A size that is used once is that of the title page.
    ranks = sorted((size for size in uses if uses[size] > 1), reverse=True)[:6]
    return {p: ranks.index(size) + 1 for p, size in sizes.items() if size in ranks}


def _lengths_of_runs(element: Element) -> dict[Element, int]:
    """Return the number of characters in each run within an element, leaving out blank runs.

    A run is Word's element for a piece of text in one format.
    """
    texts = {run: run.findtext(f"{_W}t", "").strip() for run in element.iter(f"{_W}r")}
    return {run: len(text) for run, text in texts.items() if text}


def _size_of(run: "Element | None", default: int) -> int:
    """Return the size of type that is set on a run, in half points, or else `default`."""
    size = "" if run is None else _setting(run, "rPr/sz") or ""
    return int(size) if re.fullmatch("[0-9]{1,4}", size) else default


def _level_of_style(name: str | None, by_id: dict[str | None, Element]) -> int | None:
    """Return the heading level, from 1, of the style whose id is `name`, or None if it has none.

    A style with no level of its own takes that of the style that it is based on or linked to.
    `by_id` holds the file's styles by their ids.
    """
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
