"""Find the headings of a PDF, from the look of its lines and from its bookmarks.

A line is a heading if its type is larger than the body text, or if it is short, bold and set
apart: see `split_at_headings` and `_heading_level`. The larger the type, the higher the level.

Many PDFs also list their chapters and sections as bookmarks. Those are surer, so they rank above
all other headings, and each replaces the heading on its page that has the same title: see
`bookmarks_by_page` and `match_bookmarks`.
"""

import re
import unicodedata
from collections import defaultdict
from itertools import groupby, islice
from typing import NamedTuple

import pypdfium2

from learnwalk.limits import MAX_PAGES
from learnwalk.text.formats.pdf.lines import Line
from learnwalk.text.formats.plain_text import join_lines
from learnwalk.text.titles import is_bare_label, is_numbered, is_section_title, without_numbering

_HEADING_SIZE = 1.12
"""The smallest type that makes a heading, as a multiple of the size of the body text."""
_THREE_LETTERS = re.compile(r"[^\W\d_]{3}")
_SHORT_TITLE = re.compile(r"(\d{1,3}\.? )?([IVXL]+|\d{1,3}|[A-Z][A-Za-z]?[\d+#]{,2})\.?")
_NUMBERED = re.compile(r"(\d+|[A-Z](?=\.))(\.\d+)*\.? +[A-Z]")
_BOLD_LEVEL = 1001
"""The level of a bold heading. Those in large type lie between it and the bookmarks' levels."""


class LineGroup(NamedTuple):
    """A line group is either the lines of one heading, or the lines between two headings."""

    lines: list[Line]
    level: int | None = None
    """The level of the heading, or None for body text."""
    title: str = ""
    label: str = ""
    """What numbers the heading on a line above it, such as "Chapter 2"."""

    def label_for(self, bookmark: "Bookmark") -> str:
        """Return this heading's printed number, such as "Chapter 2", to add to a bookmark's title.

        Return "" if the bookmark does not match this heading, or has a number of its own.
        """
        if not _names(bookmark, self.title) or is_numbered(bookmark.title):
            return ""
        # Only the bookmark shows that the "A" of "A Proofs" numbers an appendix.
        before = self.title.removesuffix(bookmark.title).strip()
        number = self.title.removesuffix(without_numbering(self.title)).strip()
        return self.label or number or (before if is_bare_label(before) else "")


def split_at_headings(page: list[Line], body_size: float) -> list[LineGroup]:
    """Split the lines of a page into headings and the text between them.

    Parameters
    ----------
    page
        The lines, in reading order.
    body_size
        The size of the book's usual type, in points.

    Returns
    -------
    list of LineGroup
        The groups in order, with each label such as "Chapter 2" joined to the title after it.
    """
    levels = [_heading_level(page, index, body_size) for index in range(len(page))]
    groups: list[LineGroup] = []
    for level, pairs in groupby(zip(levels, page, strict=True), lambda pair: pair[0]):
        lines = [line for _, line in pairs]
        title = join_lines([line.text for line in lines]) if level else ""
        # "Capítulo" is known only once its accent is one character with its letter.
        title = unicodedata.normalize("NFC", title)
        # "Chapter 2", or a bare number, heads a chapter only where no title follows.
        is_labelled = level and groups and is_bare_label(groups[-1].title)
        label = groups.pop().title if is_labelled and not is_section_title(title) else ""
        groups.append(LineGroup(lines, level, title, label))
    return groups


def _heading_level(page: list[Line], index: int, body_size: float) -> int | None:
    """Return the level of the line `page[index]` if it looks like a heading, or else None.

    Larger type gives a smaller number, which is a higher level, and a bold line in the size of the
    text ranks lowest. The numbers run from 200 to about 1,000, so that all rank below bookmarks.
    """
    line = page[index]
    above = page[index - 1] if index else None
    below = page[index + 1] if index + 1 < len(page) else None
    if _is_large(line, body_size):
        is_heading = bool(_THREE_LETTERS.search(line.text)) or _is_short_heading(line, below)
        return _BOLD_LEVEL - 1 - round(min(line.size, 400) * 2) if is_heading else None
    if line.bold and _is_bold_heading(line, above, below):
        return _BOLD_LEVEL + line.text.split()[0].strip(".").count(".")
    return None


def _is_large(line: Line, body_size: float) -> bool:
    """Return whether a line's type is enough larger than the body text to make a heading."""
    return line.size >= _HEADING_SIZE * body_size


def _is_short_heading(line: Line, below: Line | None) -> bool:
    """Return whether a large line with hardly any letters, such as "II" or "C++", is a heading.

    An initial, a page number or a letter in a figure is not.
    """
    if (
        below is None
        or any(word.kind for word in line.words)
        or not _SHORT_TITLE.fullmatch(line.text)
    ):
        return False
    aligned = -3 * below.size < line.left - below.left < 1
    centred = abs(line.left + line.right - below.left - below.right) < 6 * below.size
    return (
        line.baseline - below.baseline > below.size
        and not below.text[0].islower()
        and (len(below.words) > 3 or below.size > 0.6 * line.size)
        and bool(_THREE_LETTERS.search(below.text))
        and (aligned or centred)
    )


def _is_bold_heading(line: Line, above: Line | None, below: Line | None) -> bool:
    """Return whether a bold line is short and has space above it, as a heading does."""
    if below is None or below.bold or below.text[0].islower() or line.size < below.size - 0.5:
        return False
    spaced = above is None or not 0 <= above.baseline - line.baseline < 1.5 * line.size
    return (
        spaced
        and line.text[-1] not in ".,:;-"
        and bool(_THREE_LETTERS.search(line.text))
        and (bool(_NUMBERED.match(line.text)) or (line.text[0].isupper() and len(line.words) < 7))
        and not re.match(r"\w+ \d", line.text)
        and line.right < below.right
    )


# Bookmarks

_BOOKMARK_LEVELS = 3
"""How many levels of bookmarks become headings: enough for parts, chapters and sections."""


class Bookmark(NamedTuple):
    """A bookmark is an entry of the table of contents that a PDF holds for its viewer."""

    level: int
    title: str
    page: int
    """The index of the page that it points to, from 0."""


def bookmarks_of(pdf: pypdfium2.PdfDocument) -> list[Bookmark]:
    """Return a PDF's bookmarks of the top three levels that point to one of its pages."""
    found = []
    for entry in islice(pdf.get_toc(), 10 * MAX_PAGES):
        destination = entry.get_dest() if entry.level < _BOOKMARK_LEVELS else None
        page = destination.get_index() if destination else None
        if page is not None and 0 <= page < len(pdf):
            found.append(Bookmark(entry.level + 1, entry.get_title(), page))
    return found


def bookmarks_by_page(
    bookmarks: list[Bookmark], pages: list[list[Line]], body_size: float
) -> defaultdict[int, list[Bookmark]]:
    """Return the bookmarks of each page, by the page's index from 0.

    A bookmark that points to before the latest top-level one is moved to a later page that shows
    its title in large type. If it stays behind, it is left out unless it is itself of the top
    level.
    """
    titles = [_letters("".join(x.text for x in page if _is_large(x, body_size))) for page in pages]
    placed = defaultdict(list)
    last_page = 0
    for bookmark in bookmarks:
        wanted = _letters(bookmark.title.split(" ", 1)[-1])
        # LaTeX can give an appendix the destination of the chapter with the same number.
        if bookmark.page < last_page and wanted not in titles[bookmark.page]:
            later = (page for page in range(last_page, len(pages)) if wanted in titles[page])
            bookmark = bookmark._replace(page=next(later, bookmark.page))
        if bookmark.level == 1 or bookmark.page >= last_page:
            placed[bookmark.page].append(bookmark)
        if bookmark.level == 1:
            last_page = max(last_page, bookmark.page)
    return placed


def match_bookmarks(bookmarks: list[Bookmark], headings: list[str]) -> dict[int, list[Bookmark]]:
    """Return a page's bookmarks, grouped by the index in `headings` of the title that each matches.

    A bookmark that matches none goes with the one before it, or at index 0 if it is the first. But
    one of the deepest level is then left out, since it would only cut a paragraph in two.
    """
    found: dict[int, list[Bookmark]] = {}
    place = 0
    for bookmark in bookmarks:
        named = [n for n in range(place, len(headings)) if _names(bookmark, headings[n])]
        if named or bookmark.level < _BOOKMARK_LEVELS:
            same = (n for n in named if _letters(headings[n]) == _letters(bookmark.title))
            place = next(same, named[0] if named else place)
            found.setdefault(place, []).append(bookmark)
    return found


def _names(bookmark: Bookmark, heading: str) -> bool:
    """Return whether the title of a bookmark and that of a heading match: one contains the other.

    Only their letters are compared, in lower case.
    """
    wanted, title = _letters(bookmark.title), _letters(heading)
    return bool(title) and (wanted in title or title in wanted)


def _letters(text: str) -> str:
    """Return only the letters of a text, in lower case, for comparing titles."""
    return "".join(filter(str.isalpha, text.casefold()))
