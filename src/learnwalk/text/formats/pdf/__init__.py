"""Parse a PDF, which holds only characters and their places, into headings and paragraphs.

1. `lines.py` gathers the characters of each page into words and lines, in reading order.
2. This module finds the size of the body text, and removes the running heads and watermarks.
3. `headings.py` finds the headings, from the PDF's bookmarks and from the size and weight of type.
4. `_PageWriter`, below, joins the other lines into paragraphs, and drops tables and captions.
"""

import re
from collections import Counter, defaultdict
from contextlib import closing
from itertools import groupby, pairwise
from pathlib import Path

import pypdfium2
from tqdm import tqdm

from learnwalk.errors import LearnwalkError
from learnwalk.limits import MAX_PAGES
from learnwalk.text.book_files import BookFiles, refuse_huge_package
from learnwalk.text.document import DISPLAY, GAP, MOST_TERM_WORDS, Document, Dropped
from learnwalk.text.formats.pdf.headings import (
    Bookmark,
    LineGroup,
    bookmarks_by_page,
    bookmarks_of,
    match_bookmarks,
    split_at_headings,
)
from learnwalk.text.formats.pdf.lines import NOTE_SIZE, Line, Word, page_lines
from learnwalk.text.formats.plain_text import BULLET, join_lines

_MEANINGLESS_TITLE = re.compile(
    r"(?i)untitled.*|microsoft word - .*|.*\.(html?|docx?|dvi|tex|pdf|indd)"
)
_NUMBERS = re.compile(r"\d+|\b[ivxlc]+\b")
_CAPTION = re.compile(r"(Table|Figure|Fig\.) [\dA-Z][\d.]*[.:]( |$)")
_DOTTED_LEADER = re.compile(r"(\. ?){5}")
# The parts of a formula that are set in the font of the text.
_UPRIGHT_MATHS = re.compile(r"(sin|cos|tan|log|ln|exp|lim|max|min|det|dim|[\W\dΑ-Ω])[\W\d]*")
_COLUMN_GAP = 1.15
"""The narrowest gap between the cells of a table, as a multiple of the font size."""


def parse_pdf(path: Path, files: BookFiles, document: Document) -> None:
    """Parse a PDF into a document.

    Parameters
    ----------
    path, files, document
        As for `parse_file`.

    Raises
    ------
    LearnwalkError
        If the file is damaged, needs a password, has no text, or passes a limit.
    """
    refuse_huge_package(path)
    try:
        with path.open("rb") as file, closing(pypdfium2.PdfDocument(file)) as pdf:
            pages = _lines_of_pages(pdf, path, files)
            bookmarks = bookmarks_of(pdf)
            title = pdf.get_metadata_value("Title").strip()
    except (pypdfium2.PdfiumError, UnicodeError) as error:
        if "password" in str(error).lower():
            raise LearnwalkError(f"{path} needs a password. Save a copy without one.") from None
        raise LearnwalkError(f"{path} is not a sound PDF. Download or export it again.") from None

    document.title = "" if _MEANINGLESS_TITLE.fullmatch(title) else title
    sizes: Counter[float] = Counter()
    for line in (line for page in pages for line in page):
        sizes[line.size] += len(line.words)
    body_size = max(sizes, key=sizes.__getitem__, default=0)
    bodies = _without_running_heads(_without_watermarks(pages, body_size), body_size)
    _check_for_scans(bodies, path, document)
    document.dropped[Dropped.RUNNING_HEAD] += sum(map(len, pages)) - sum(map(len, bodies))
    writer = _PageWriter(bodies, body_size, document)
    marked = bookmarks_by_page(bookmarks, bodies, body_size)
    for number, lines in enumerate(bodies):
        writer.write_page(number + 1, lines, marked[number])
    writer.end_paragraph()
    document.page = None


def _lines_of_pages(pdf: pypdfium2.PdfDocument, path: Path, files: BookFiles) -> list[list[Line]]:
    """Return the lines of every page, counting their text towards the book's limit."""
    if len(pdf) > MAX_PAGES:
        raise LearnwalkError(
            f"{path} has {len(pdf):,} pages, and the limit is {MAX_PAGES:,}. Add a part of it."
        )
    pages = []
    for number in tqdm(range(len(pdf)), path.name, unit="page", leave=False, disable=None, delay=1):
        with closing(pdf[number]) as page:
            characters = page.get_textpage()
            files.spend(characters.count_chars(), path)
            pages.append(page_lines(characters))
    return pages


def _check_for_scans(pages: list[list[Line]], path: Path, document: Document) -> None:
    """Raise an error if no page has text, and note in `document` if over a quarter have none."""
    empty = sum(not page for page in pages)
    if empty == len(pages):
        raise LearnwalkError(
            f"{path} has no text: it is probably a scan. "
            "Recognise its text first, for example with OCRmyPDF, or use the book's source."
        )
    if 4 * empty > len(pages):
        document.notes.append(
            f"{empty:,} of the {len(pages):,} pages of {path.name} have no text. "
            "If they are scans, recognise their text first."
        )


def _without_watermarks(pages: list[list[Line]], body_size: float) -> list[list[Line]]:
    """Return the pages without the lines in large type that recur on most of them.

    `body_size` is the size of the book's usual type, in points.
    """
    stamps = Counter(
        text for page in pages for text in {x.text for x in page if x.size > 1.15 * body_size}
    )
    marks = {text for text, count in stamps.items() if count >= max(3, 0.6 * len(pages))}
    return [
        [line for line in page if line.size <= 1.15 * body_size or line.text not in marks]
        for page in pages
    ]


def _without_running_heads(pages: list[list[Line]], body_size: float) -> list[list[Line]]:
    """Return the pages without their running heads, feet and page numbers.

    Those are the top and bottom lines at heights where the same words recur from page to page.
    Judging a height, not a line, also catches the head of a section that fills a single page.
    """
    outermost = [_outermost_lines(page, body_size) for page in pages]
    wordings: defaultdict[float, Counter[str]] = defaultdict(Counter)
    for outer in outermost:
        for line in outer:
            wordings[line.baseline // 2][_NUMBERS.sub("", line.text).strip()] += 1
    heights = {
        height
        for height, seen in wordings.items()
        if 2 * sum(count for count in seen.values() if count > 1) > seen.total()
        and seen.total() >= max(2, len(pages) // 30)
    }
    return [
        [line for line in page if not (line.baseline // 2 in heights and line in outer)]
        for page, outer in zip(pages, outermost, strict=True)
    ]


def _outermost_lines(page: list[Line], body_size: float) -> list[Line]:
    """Return the lines at the very top and bottom of a page, unless their type is large."""
    heights = [line.baseline for line in page]
    top, bottom = max(heights, default=0), min(heights, default=0)
    return [
        line
        for line in page
        if not bottom + 2 < line.baseline < top - 2 and line.size < 1.15 * body_size
    ]


class _PageWriter:
    """A page writer turns lines into paragraphs, by their size, spacing and alignment.

    It takes the pages in order, since a paragraph can run on from one to the next.
    """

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
        """Where the columns of the text begin. No column of a table begins so many lines."""
        self.dropped: defaultdict[Dropped, list[str]] = defaultdict(list)
        """The text of this page that was taken for tables or for code."""
        self.paragraph: list[str] = []
        self.bold_phrases: list[str] = []
        self.page = self.first_page = 1
        self.notes: list[tuple[int, Line]] = []
        """Footnotes and margin notes that wait, with their pages, for a paragraph to end."""
        self.previous: Line | None = None
        """The latest line of prose."""
        self.caption: Line | None = None
        """The first line of the caption that is being skipped."""
        self.columns: list[float] = []
        """Where the columns begin in the table that is being skipped."""

    def write_page(self, number: int, lines: list[Line], bookmarks: list[Bookmark]) -> None:
        """Write a page's headings and lines. A bookmark replaces the heading that it names."""
        self.page = number
        groups = split_at_headings(lines, self.body_size) or [LineGroup([])]
        marked = match_bookmarks(bookmarks, [group.title for group in groups])
        for index, group in enumerate(groups):
            for bookmark in marked.get(index, []):
                self.write_heading(bookmark.level, bookmark.title, group.label_for(bookmark))
            if group.level is None:
                for line in group.lines:
                    self.write_line(line)
            elif index not in marked:
                self.write_heading(group.level, group.title, group.label)
        while self.dropped:
            kind, texts = self.dropped.popitem()
            self.document.weigh_dropped(kind, " ".join(texts))

    def write_heading(self, level: int, title: str, label: str) -> None:
        """End the paragraph and add a heading, unless it has the dots of a table of contents.

        `label` is the heading's printed number, such as "Chapter 2", or "".
        """
        self.end_paragraph()
        if not _DOTTED_LEADER.search(title):
            self.document.add_heading(level, title, label)

    def write_line(self, line: Line) -> None:
        """Add a line of prose to the open paragraph, or begin a new paragraph with it.

        Tables and captions are dropped, and a line of formula or code becomes a gap. A footnote
        that interrupts a sentence is held until the paragraph ends.
        """
        if self.is_interrupting_note(line):
            self.notes.append((self.page, line))
            return
        if (
            self.caption
            and line.size == self.caption.size
            and abs(line.left - self.caption.left) < 1
        ):
            return
        self.caption = None
        if self.take_table_row(line):
            self.dropped[Dropped.TABLE] += (word.text for word in line.words if word.kind is None)
            return
        if _CAPTION.match(line.text):
            self.document.dropped[Dropped.FIGURE] += 1
            self.columns = []
            self.caption = line if line.size < self.body_size else None
            return
        text = self.prose_of(line)
        if not re.search(r"[^\W\d_]{3}", text) and GAP in text:
            if line.words[0].kind is Dropped.CODE:
                self.dropped[Dropped.CODE].append(line.text)
            self.append(DISPLAY + "." * text.endswith("."))
            return
        bullet = BULLET.match(line.text)
        if bullet or self.starts_paragraph(line, text):
            self.end_paragraph()
        self.append(text.partition(" ")[2] if bullet else text)
        self.previous = line
        if not line.bold:
            runs = (list(run) for bold, run in groupby(line.words, _is_bold_prose) if bold)
            phrases = (
                run for run in runs if len(run) <= MOST_TERM_WORDS and run[-1].text[-1] != "-"
            )
            self.bold_phrases += (" ".join(word.text for word in run) for run in phrases)

    def append(self, text: str) -> None:
        """Add text to the open paragraph. If that was empty, record the page on which it begins."""
        if not self.paragraph:
            self.first_page = self.page
        self.paragraph.append(text)

    def is_interrupting_note(self, line: Line) -> bool:
        """Return whether a line is small print in the middle of a sentence of the body text."""
        above, small = self.previous, NOTE_SIZE * self.body_size
        return (
            bool(self.paragraph)
            and above is not None
            and line.size < small <= above.size
            and self.paragraph[-1][-1:] not in (".", "?", "!", ":", DISPLAY)
        )

    def take_table_row(self, line: Line) -> bool:
        """Return whether a line belongs to a table, and record where the table's columns begin.

        It does if it has wide spaces between its words, or begins at a column of the rows above.
        """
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
        """Return the text of a line, with a gap for each run of formula or code.

        Each such run is counted in `document.dropped`.
        """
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
        """Return whether spacing, indentation or size shows that a line begins a new paragraph.

        `text` is the line's prose. A line that begins in lower case never does.
        """
        above = self.previous
        if above is None or text[0].islower():
            return False
        spaced = above.baseline - line.baseline > self.paragraph_gap
        indented = line.left > above.left + line.size / 2 and above.text[-1] in ".?!:"
        ended_short = above.right < line.right - 10 * line.size and line.baseline < above.baseline
        return spaced or indented or ended_short or abs(above.size - line.size) > 0.5

    def end_paragraph(self) -> None:
        """Write the open paragraph into the document, and then the notes that waited for it."""
        document = self.document
        document.page = self.first_page
        document.write(join_lines(self.paragraph))
        for phrase in self.bold_phrases:
            position = document.position()
            document.write(phrase.strip(".,;:"))
            document.mark_highlighted(position)
            document.cut_since(position)
        document.end_paragraph()
        self.paragraph, self.bold_phrases = [], []
        if self.notes:
            self.write_notes()

    def write_notes(self) -> None:
        """Write the waiting footnotes and margin notes as paragraphs of their own."""
        notes, self.notes = self.notes, []
        page, previous, columns = self.page, self.previous, self.columns
        self.previous, self.columns = None, []
        for number, line in notes:
            self.page = number
            self.write_line(line)
        self.end_paragraph()
        self.page, self.previous, self.columns = page, previous, columns


def _is_bold_prose(word: Word) -> bool:
    """Return whether a word is bold, and neither formula nor code."""
    return word.bold and word.kind is None
