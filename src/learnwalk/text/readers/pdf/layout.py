"""Turn lines into headings and paragraphs, by their size, spacing and alignment."""

import re
from collections import Counter
from itertools import groupby, pairwise
from typing import NamedTuple

from learnwalk.text.document import DISPLAY, GAP, Document, Dropped
from learnwalk.text.readers.lines import BULLET, join_lines
from learnwalk.text.readers.pdf.page import Line, Word

_CAPTION = re.compile(r"(Table|Figure|Fig\.) [\dA-Z][\d.]*[.:]( |$)")
_CHAPTER_LABEL = re.compile(r"(?i)(chapter|appendix|part|lecture) \w+")
_LEADER = re.compile(r"(\. ?){5}")
# The parts of a formula that are set in the font of the text.
_UPRIGHT_MATHS = re.compile(r"(sin|cos|tan|log|ln|exp|lim|max|min|det|dim|[\W\dΑ-Ω])[\W\d]*")
# These are in multiples of the font size.
_HEADING_SIZE = 1.12
_COLUMN_GAP = 1.15


class Bookmark(NamedTuple):
    level: int
    title: str


class Layout:
    """Takes the pages in order, since a paragraph can run on from one to the next."""

    def __init__(self, pages: list[list[Line]], body_size: float, document: Document) -> None:
        self.document = document
        self.body_size = body_size
        lines = [line for page in pages for line in page]
        # In a typewritten book, a fixed-width font does not mean code.
        kinds = Counter(word.kind for line in lines for word in line.words)
        self.prose_kinds = {None, max(kinds, key=kinds.__getitem__, default=None)}
        drops = Counter(
            round(above.baseline - below.baseline)
            for above, below in pairwise(lines)
            if above.size == below.size == body_size and above.baseline > below.baseline + 1
        )
        usual = max(drops, key=drops.__getitem__, default=0)
        self.paragraph_gap = max(1.2 * min(usual, 2.4 * body_size), 1.3 * body_size)
        self.paragraph: list[str] = []
        self.previous: Line | None = None
        self.columns: list[float] = []

    def write_page(self, lines: list[Line], bookmarks: list[Bookmark]) -> None:
        runs = [(size, list(run)) for size, run in groupby(lines, self.heading_size)]
        places = _places(bookmarks, [run if size else [] for size, run in runs])
        for index, (size, run) in enumerate(runs):
            for bookmark in places.get(index, []):
                self.write_heading(*bookmark)
            title = join_lines([line.text for line in run]) if size else ""
            if not size:
                for line in run:
                    self.write_line(line)
            elif index not in places and not _CHAPTER_LABEL.fullmatch(title):
                # Below every bookmark, and the larger the higher.
                self.write_heading(1000 - round(min(size, 400) * 2), title)

    def heading_size(self, line: Line) -> float:
        large = line.size >= _HEADING_SIZE * self.body_size
        return line.size if large and re.search(r"[^\W\d_]{3}", line.text) else 0

    def write_heading(self, level: int, title: str) -> None:
        self.end_paragraph()
        if not _LEADER.search(title):
            self.document.add_heading(level, title)

    def write_line(self, line: Line) -> None:
        if self.is_table_row(line):
            return
        if _CAPTION.match(line.text):
            self.document.dropped[Dropped.FIGURE] += 1
            self.columns = [line.left] if line.size < self.body_size else []
            return
        text = self.prose_of(line)
        if not re.search(r"[^\W\d_]{3}", text) and GAP in text:
            self.paragraph.append(DISPLAY + "." * text.endswith("."))
            return
        bullet = BULLET.match(line.text)
        if bullet or self.starts_paragraph(line, text):
            self.end_paragraph()
        self.paragraph.append(text.partition(" ")[2] if bullet else text)
        self.previous = line

    def is_table_row(self, line: Line) -> bool:
        """Whether it has columns, or goes on with a cell of the row above."""
        gaps = [(b.left - a.right, b) for a, b in pairwise(line.words)]
        usual = min((gap for gap, _ in gaps if gap > 0), default=0) if len(gaps) > 3 else 0
        wide = max(_COLUMN_GAP * line.size, 3.5 * usual)
        # The first gap may follow a bullet or a label.
        starts = [word.left for gap, word in gaps if gap > wide]
        labelled = len(starts) == 1 and (
            BULLET.match(line.text) or line.bold or line.text[-1] == "□"
        )
        is_code = all(word.kind not in self.prose_kinds for word in line.words)
        if starts and not labelled and not is_code:
            self.document.dropped[Dropped.TABLE] += not self.columns
            self.columns = [*self.columns[-20:], *starts]
            return True
        if any(abs(line.left - column) < 1 for column in self.columns):
            return True
        if not is_code:
            self.columns = []
        return False

    def prose_of(self, line: Line) -> str:
        pieces = []
        has_formula = any(word.kind is Dropped.FORMULA for word in line.words)

        def kind_of(word: Word) -> Dropped | None:
            upright = has_formula and _UPRIGHT_MATHS.fullmatch(word.text)
            return Dropped.FORMULA if upright else word.kind

        for kind, run in groupby(line.words, kind_of):
            text = " ".join(word.text for word in run)
            if kind is None or kind in self.prose_kinds:
                pieces.append(text)
            else:
                self.document.dropped[kind] += 1
                pieces.append(GAP + (text[-1] if text[-1] in ".,;:?" else ""))
        return " ".join(pieces)

    def starts_paragraph(self, line: Line, text: str) -> bool:
        above = self.previous
        if above is None or text[0].islower():
            return False
        spaced = above.baseline - line.baseline > self.paragraph_gap
        indented = line.left > above.left + line.size / 2 and above.text[-1] in ".?!:"
        ended_short = above.right < line.right - 10 * line.size and line.baseline < above.baseline
        return spaced or indented or ended_short or abs(above.size - line.size) > 0.5

    def end_paragraph(self) -> None:
        self.document.add_paragraph(join_lines(self.paragraph))
        self.paragraph = []


def _places(bookmarks: list[Bookmark], runs: list[list[Line]]) -> dict[int, list[Bookmark]]:
    """The heading that each bookmark names, or else the top of the page."""
    titles = [_letters("".join(line.text for line in run)) for run in runs]
    places: dict[int, list[Bookmark]] = {}
    place = 0
    for bookmark in bookmarks:
        wanted = _letters(bookmark.title)
        named = (
            index
            for index, title in enumerate(titles)
            if index >= place and title and (wanted in title or title in wanted)
        )
        place = next(named, place)
        places.setdefault(place, []).append(bookmark)
    return places


def _letters(text: str) -> str:
    return "".join(filter(str.isalpha, text.casefold()))
