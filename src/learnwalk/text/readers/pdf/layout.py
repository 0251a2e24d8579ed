"""Turn lines into headings and paragraphs, by their size, spacing and alignment."""

import re
from collections import Counter
from itertools import groupby, pairwise

from learnwalk.text.document import DISPLAY, GAP, Document, Dropped
from learnwalk.text.readers.lines import BULLET, join_lines
from learnwalk.text.readers.pdf.bookmarks import Bookmark, places
from learnwalk.text.readers.pdf.headings import Run, runs_of
from learnwalk.text.readers.pdf.line import Line, Word

_CAPTION = re.compile(r"(Table|Figure|Fig\.) [\dA-Z][\d.]*[.:]( |$)")
_LEADER = re.compile(r"(\. ?){5}")
# The parts of a formula that are set in the font of the text.
_UPRIGHT_MATHS = re.compile(r"(sin|cos|tan|log|ln|exp|lim|max|min|det|dim|[\W\dΑ-Ω])[\W\d]*")
_LONGEST_TERM = 6
# These are in multiples of the font size.
_COLUMN_GAP = 1.15
_NOTE_SIZE = 0.93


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
        starts = Counter(round(line.left) for line in lines if len(line.words) > 5)
        self.margins = {
            left for left, count in starts.items() if count > max(20, starts.total() / 25)
        }
        """Where the columns of the text begin, as no column of a table does so often."""
        self.words_in_tables = 0
        self.paragraph: list[str] = []
        self.bold_phrases: list[str] = []
        self.page = self.first_page = 1
        self.notes: list[tuple[int, Line]] = []
        """Footnotes and margin notes that wait, with their pages, for a paragraph to end."""
        self.previous: Line | None = None
        self.caption: Line | None = None
        self.columns: list[float] = []

    def write_page(self, number: int, lines: list[Line], bookmarks: list[Bookmark]) -> None:
        self.page = number
        runs = runs_of(lines, self.body_size) or [Run([])]
        marked = places(bookmarks, [run.title for run in runs])
        for index, run in enumerate(runs):
            for bookmark in marked.get(index, []):
                self.write_heading(bookmark.level, bookmark.title)
            if run.level is None:
                for line in run.lines:
                    self.write_line(line)
            elif index not in marked:
                self.write_heading(run.level, run.title)

    def write_heading(self, level: int, title: str) -> None:
        self.end_paragraph()
        if not _LEADER.search(title):
            self.document.add_heading(level, title)

    def write_line(self, line: Line) -> None:
        if self.interrupts(line):
            self.notes.append((self.page, line))
            return
        if (
            self.caption
            and line.size == self.caption.size
            and abs(line.left - self.caption.left) < 1
        ):
            return
        self.caption = None
        if self.is_table_row(line):
            self.words_in_tables += sum(word.kind is None for word in line.words)
            return
        if _CAPTION.match(line.text):
            self.document.dropped[Dropped.FIGURE] += 1
            self.columns = []
            self.caption = line if line.size < self.body_size else None
            return
        text = self.prose_of(line)
        if not re.search(r"[^\W\d_]{3}", text) and GAP in text:
            self.append(DISPLAY + "." * text.endswith("."))
            return
        bullet = BULLET.match(line.text)
        if bullet or self.starts_paragraph(line, text):
            self.end_paragraph()
        self.append(text.partition(" ")[2] if bullet else text)
        self.previous = line
        if not line.bold:
            runs = (list(run) for bold, run in groupby(line.words, _is_bold_prose) if bold)
            phrases = (run for run in runs if len(run) <= _LONGEST_TERM and run[-1].text[-1] != "-")
            self.bold_phrases += (" ".join(word.text for word in run) for run in phrases)

    def append(self, text: str) -> None:
        if not self.paragraph:
            self.first_page = self.page
        self.paragraph.append(text)

    def interrupts(self, line: Line) -> bool:
        """Whether it is small print that stands in the middle of a sentence of the text."""
        above, small = self.previous, _NOTE_SIZE * self.body_size
        return (
            bool(self.paragraph)
            and above is not None
            and line.size < small <= above.size
            and self.paragraph[-1][-1:] not in (".", "?", "!", ":", DISPLAY)
        )

    def is_table_row(self, line: Line) -> bool:
        """Whether it has columns, or goes on with a cell of the row above."""
        gaps = [(b.left - a.right, b) for a, b in pairwise(line.words)]
        usual = min((gap for gap, _ in gaps if gap > 0), default=0) if len(gaps) > 3 else 0
        wide = max(_COLUMN_GAP * line.size, 3.5 * usual)
        # The first gap may follow a bullet or a label.
        starts = [word.left for gap, word in gaps if gap > wide]
        labelled = len(starts) == 1 and (
            BULLET.match(line.text) or line.words[0].bold or line.text[-1] == "□"
        )
        is_code = all(word.kind not in self.prose_kinds for word in line.words)
        if starts and not labelled and not is_code:
            self.document.dropped[Dropped.TABLE] += not self.columns
            self.columns = [
                *self.columns[-20:],
                *(x for x in starts if round(x) not in self.margins),
            ]
            return True
        if any(abs(line.left - column) < 1 for column in self.columns):
            return True
        if not is_code:
            self.columns = []
        return False

    def prose_of(self, line: Line) -> str:
        pieces = []
        has_formula = any(word.kind is Dropped.FORMULA for word in line.words)
        has_formula |= len(line.words) == 1 and line.text.isalpha()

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
        document = self.document
        document.page = self.first_page
        document.write(join_lines(self.paragraph))
        for phrase in self.bold_phrases:
            position = document.position()
            document.write(phrase.strip(".,;:"))
            document.mark_highlighted(position)
            document.cut(position)
        document.end_paragraph()
        self.paragraph, self.bold_phrases = [], []
        if self.notes:
            self.write_notes()

    def write_notes(self) -> None:
        notes, self.notes = self.notes, []
        page, previous, columns = self.page, self.previous, self.columns
        self.previous, self.columns = None, []
        for number, line in notes:
            self.page = number
            self.write_line(line)
        self.end_paragraph()
        self.page, self.previous, self.columns = page, previous, columns


def _is_bold_prose(word: Word) -> bool:
    return word.bold and word.kind is None
