"""The chapters and sections that a PDF lists for itself, and where on their pages they begin."""

import re
from collections import defaultdict
from itertools import islice, takewhile
from typing import NamedTuple

import pypdfium2

from learnwalk.limits import MAX_PAGES
from learnwalk.text.document import PART_LEVEL
from learnwalk.text.readers.pdf.headings import is_large
from learnwalk.text.readers.pdf.line import Line

_LEVELS = 2
_MOST_WORDS_OF_A_PART_PAGE = 40
_PART = re.compile(r"(?i:part|teil|partie|parte) |[IVX]+\.? ")
_SECTION_NUMBER = re.compile(r"\w+\.\d")


class Bookmark(NamedTuple):
    level: int
    title: str
    page: int


def read_bookmarks(pdf: pypdfium2.PdfDocument) -> list[Bookmark]:
    found = []
    for entry in islice(pdf.get_toc(), 10 * MAX_PAGES):
        destination = entry.get_dest() if entry.level <= _LEVELS else None
        page = destination.get_index() if destination else None
        if page is not None and 0 <= page < len(pdf):
            found.append(Bookmark(entry.level + 1, entry.get_title(), page))
    return found


def by_page(
    bookmarks: list[Bookmark], pages: list[list[Line]], body_size: float
) -> defaultdict[int, list[Bookmark]]:
    """With the chapters at level 1, even where parts hold them."""
    titles = [_letters("".join(x.text for x in page if is_large(x, body_size))) for page in pages]
    placed = defaultdict(list)
    in_part, last_page = False, 0
    for index, bookmark in enumerate(bookmarks):
        wanted = _letters(bookmark.title.split(" ", 1)[-1])
        # LaTeX can give an appendix the destination of the chapter with the same number.
        if (
            bookmark.level == 1
            and bookmark.page < last_page
            and wanted not in titles[bookmark.page]
        ):
            later = (page for page in range(last_page, len(pages)) if wanted in titles[page])
            bookmark = bookmark._replace(page=next(later, bookmark.page))
        if bookmark.level == 1:
            inner = takewhile(lambda other: other.level > 1, islice(bookmarks, index + 1, None))
            in_part = _is_part(bookmark, [b for b in inner if b.level == 2], pages, body_size)
        level = bookmark.level - in_part
        if level <= _LEVELS and bookmark.page >= last_page * (level > 1):
            placed[bookmark.page].append(bookmark._replace(level=level or PART_LEVEL))
        last_page = max(last_page, bookmark.page) if level == 1 else last_page
    return placed


def _is_part(
    bookmark: Bookmark, children: list[Bookmark], pages: list[list[Line]], body_size: float
) -> bool:
    """It has a page to itself, and all that it holds opens a page and is not numbered 2.1."""
    words = sum(len(line.words) for line in pages[bookmark.page])
    openings = [[x.text for x in pages[c.page][:3] if is_large(x, body_size)] for c in children]
    return (
        bool(children)
        and (words <= _MOST_WORDS_OF_A_PART_PAGE or bool(_PART.match(bookmark.title)))
        and len({bookmark.page, *(child.page for child in children)}) > len(children)
        and all(opening and not _SECTION_NUMBER.match(opening[0]) for opening in openings)
    )


def places(bookmarks: list[Bookmark], headings: list[str]) -> dict[int, list[Bookmark]]:
    """The heading that each bookmark of a page names, or else the top of the page."""
    titles = [_letters(heading) for heading in headings]
    found: dict[int, list[Bookmark]] = {}
    place = 0
    for bookmark in bookmarks:
        wanted = _letters(bookmark.title)
        named = (
            index
            for index, title in enumerate(titles)
            if index >= place and title and (wanted in title or title in wanted)
        )
        place = next(named, place)
        found.setdefault(place, []).append(bookmark)
    return found


def _letters(text: str) -> str:
    return "".join(filter(str.isalpha, text.casefold()))
