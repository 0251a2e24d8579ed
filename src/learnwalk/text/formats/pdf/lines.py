"""Gather the characters of a PDF's page into words and lines, in the order in which they are read.

The name of a word's font tells whether it is bold, code or part of a formula. Places and sizes
are in points, from the bottom left of the page.
"""

import ctypes
import math
import re
from collections import Counter
from collections.abc import Callable, Iterator
from itertools import pairwise
from statistics import median
from typing import NamedTuple

import pypdfium2
import pypdfium2.raw as pdfium

from learnwalk.text.document import Dropped

_CODE_FONT = re.compile(
    rb"Mono|Courier|[cC]onsol|Code|Typewriter|Menlo|CM\w{,2}TT|SFTT|NimbusMon|txtt"
)
_MATH_FONT = re.compile(
    rb"CM(MI|B?SY|EX)|MS[AB]M|Math|Symbol|EU[FRS]M|rsfs|[tp]xb?(mi|sy|ex)|(MT|[TP]XB?)MI|stmary"
)
_BOLD_FONT = re.compile(rb"Bold|BX|Medi|Demi|Black|Heavy|CMB10|Libertine\w?[TO]B")
_FUNCTION_OF_LETTER = re.compile(r"(log|ln|sin|cos|tan|exp|det|max|min)[a-zA-Z]\W*")
_MATH_LETTER = re.compile("[\U0001d400-\U0001d7ff]")
# PDFium joins a word that is hyphenated across two lines, and leaves one of these at the joint.
_HYPHEN_MARKS = "\x02\ufffe"
_LINE = re.compile(rf"[^\r\n{_HYPHEN_MARKS}]+[{_HYPHEN_MARKS}]?")
_WORD = re.compile(r"\S+")
_LINE_NUMBER = re.compile(r"[0-9]{1,6}")
_FEWEST_LINE_NUMBERS = 3
_WORD_WITH_NUMBER = re.compile(r"(?=\d|.*\d$)(\d{1,3})?([^\W\d]+[.,;:)]?)\d{,3}")
_ACCENTS = {
    "´": "\u0301",
    "`": "\u0300",
    "¨": "\u0308",
    "ˆ": "\u0302",
    "˜": "\u0303",
    "ˇ": "\u030c",
}
_LOOSE_ACCENT = re.compile(rf"([{''.join(_ACCENTS)}])([aeiıounAEOU])")
NOTE_SIZE = 0.93
"""Type below this multiple of the size of the text is that of a footnote or a margin note."""


class Word(NamedTuple):
    """A word is a run of characters on a page, with its place in points and its type of font."""

    text: str
    left: float
    right: float
    kind: Dropped | None
    """Formula or code, if its font says so. None for prose."""
    bold: bool
    start: int
    """The index of its first character among those of the page."""


class Line(NamedTuple):
    """A line holds the words that stand side by side on a page."""

    words: list[Word]
    baseline: float
    """Its height above the foot of the page, in points."""
    size: float
    """The size of its font, in points."""

    @property
    def text(self) -> str:
        """Return the words, with a space between each two."""
        return " ".join(word.text for word in self.words)

    @property
    def left(self) -> float:
        """Return where the first word begins, in points from the left edge of the page."""
        return self.words[0].left

    @property
    def right(self) -> float:
        """Return where the last word ends, in points from the left edge of the page."""
        return self.words[-1].right

    @property
    def bold(self) -> bool:
        """Return whether the first word, and every word of prose, is bold."""
        return all(word.bold for word in self.words if word.kind is None) and self.words[0].bold


def page_lines(page: pypdfium2.PdfTextPage) -> list[Line]:
    """Return the lines of a page, in the order in which they are read."""
    lines: list[Line] = []
    characters = _PageCharacters(page)
    for line in characters.lines():
        if lines and _continues(lines[-1], line):
            longer = max(lines[-1], line, key=lambda piece: piece.right - piece.left)
            lines[-1].words.extend(line.words)
            lines[-1] = longer._replace(words=lines[-1].words)
        else:
            lines.append(line)
    return _in_reading_order(_without_line_numbers(lines), characters.line_of)


def _without_line_numbers(lines: list[Line]) -> list[Line]:
    """Return a page's lines without the numbers that count them in the left or right margin."""
    for end in (0, -1):
        numbers = [word for line in lines if _LINE_NUMBER.fullmatch((word := line.words[end]).text)]
        if len(numbers) < _FEWEST_LINE_NUMBERS:
            continue
        text = [word for line in lines for word in line.words if not word.text.isdecimal()]
        left = min((word.left for word in text), default=-math.inf)
        right = max((word.right for word in text), default=math.inf)
        outside = [word for word in numbers if word.right < left or word.left > right]
        steps = Counter(int(b.text) - int(a.text) for a, b in pairwise(outside))
        # Every line has its number, or every fifth.
        step = max((1, 5), key=steps.__getitem__)
        if steps[step] >= max(_FEWEST_LINE_NUMBERS - 1, len(lines) / (4 * step)):
            starts = {word.start for word in outside}
            kept = ([word for word in line.words if word.start not in starts] for line in lines)
            lines = [x._replace(words=words) for x, words in zip(lines, kept, strict=True) if words]
    return lines


def _continues(line: Line, piece: Line) -> bool:
    """Return whether `piece` is the rest of `line`, split off at a superscript or fraction."""
    size = max(line.size, piece.size)
    return abs(line.baseline - piece.baseline) < 0.7 * size and abs(piece.left - line.right) < size


def _with_accents(text: str) -> str:
    """Put accents on their letters: TeX's old fonts print each as a character before its letter."""
    return _LOOSE_ACCENT.sub(lambda pair: pair[2].replace("ı", "i") + _ACCENTS[pair[1]], text)


class _PageCharacters:
    """This class asks PDFium about the characters of a page, and makes words and lines of them."""

    def __init__(self, page: pypdfium2.PdfTextPage) -> None:
        self.page = page
        self.raw = self.page.raw
        self._font = ctypes.create_string_buffer(128)
        self._box = pdfium.FS_RECTF()
        self._kinds: dict[bytes, Dropped | None] = {}

    def lines(self) -> Iterator[Line]:
        """Yield the page's lines as PDFium breaks them, in the order of the file."""
        text = self._text()
        for line in _LINE.finditer(text):
            found = _WORD.finditer(text, *line.span())
            if words := [self._word(word[0], *word.span()) for word in found]:
                yield from self._split_off_margin_note(words)

    def _split_off_margin_note(self, words: list[Word]) -> Iterator[Line]:
        """Return the words as one line, or as two if some are a smaller note in the margin."""
        line = self.line_of(words)
        for place, (before, word) in enumerate(pairwise(words), 1):
            if not -4 * line.size < word.left - before.right < line.size:
                one, other = self.line_of(words[:place]), self.line_of(words[place:])
                small, large = sorted((one, other), key=lambda piece: piece.size)
                if small.size < NOTE_SIZE * large.size and not all(w.kind for w in small.words):
                    return iter((one, other))
                break
        return iter((line,))

    def line_of(self, words: list[Word]) -> Line:
        """Return a line of these words, with the baseline and font size of the longest word."""
        # The longest word is the least likely to be a subscript or a bullet.
        sample = max(words, key=lambda word: len(word.text))
        return Line(words, self._baseline(sample.start), self._size(sample.start))

    def _text(self) -> str:
        """Return the page's text, such that its indices are those of PDFium's characters.

        PDFium counts a letter beyond U+FFFF as two, so it stays in two halves until `_word` joins
        them.
        """
        count = self.page.count_chars()
        text = self.page.get_text_range() if count > 0 else ""
        if len(text) == count:
            return text
        codes = (pdfium.FPDFText_GetUnicode(self.raw, index) for index in range(count))
        return "".join(chr(code) if 0 < code < 0x110000 else "\ufffd" for code in codes)

    def _word(self, text: str, start: int, end: int) -> Word:
        """Return the `Word` for `text`, which is the page's characters from `start` to `end`.

        The mark of a footnote is removed from it.
        """
        pdfium.FPDFText_GetLooseCharBox(self.raw, start, self._box)
        left = self._box.left
        pdfium.FPDFText_GetLooseCharBox(self.raw, end - 1, self._box)
        letter = next((index for index, one in enumerate(text) if one.isalpha()), 0)
        font = self._font_name(start + letter)
        if font not in self._kinds:
            code = Dropped.CODE if _CODE_FONT.search(font) else None
            self._kinds[font] = Dropped.FORMULA if _MATH_FONT.search(font) else code
        # A footnote's mark is a number in smaller type, before or after a word.
        marked = _WORD_WITH_NUMBER.fullmatch(text)
        if marked and self._size(start if marked[1] else end - 1) < self._size(start + letter):
            text = marked[2]
        text = text[:-1] + "-" if text[-1] in _HYPHEN_MARKS else text
        kind = self._kinds[font]
        function = _FUNCTION_OF_LETTER.fullmatch(text)
        if function and _MATH_FONT.search(self._font_name(start + function.end(1))):
            kind = Dropped.FORMULA
        if not text.isascii():
            text = text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
            kind = Dropped.FORMULA if _MATH_LETTER.search(text) else kind
        bold = bool(_BOLD_FONT.search(font))
        return Word(_with_accents(text), left, self._box.right, kind, bold, start)

    def _font_name(self, index: int) -> bytes:
        """Return the name of a character's font."""
        self._font.value = b""
        pdfium.FPDFText_GetFontInfo(self.raw, index, self._font, len(self._font), None)
        return self._font.value

    def _baseline(self, index: int) -> float:
        """Return the height at which a character stands, in points."""
        x, y = ctypes.c_double(), ctypes.c_double()
        pdfium.FPDFText_GetCharOrigin(self.raw, index, x, y)
        return round(y.value, 1)

    def _size(self, index: int) -> float:
        """Return a character's font size as printed, in points.

        This includes any scaling, since some programs set each font at size 1 and scale it.
        """
        matrix = pdfium.FS_MATRIX()
        pdfium.FPDFText_GetMatrix(self.raw, index, matrix)
        return round(
            pdfium.FPDFText_GetFontSize(self.raw, index) * math.hypot(matrix.c, matrix.d), 1
        )


# Columns that the file has row by row

_FEWEST_ROWS = 4
_FEWEST_WORDS = 3
_MOST_COLUMNS = 5
# These are in multiples of the font size.
_NARROWEST_GUTTER = 0.75
_NARROWEST_COLUMN = 8
_LineMaker = Callable[[list[Word]], Line]


def _in_reading_order(
    lines: list[Line], line_of: _LineMaker, most: int = _MOST_COLUMNS
) -> list[Line]:
    """Return a page's lines column by column, if the PDF stores its columns row by row.

    At most `most` columns are separated, and `line_of` makes a line from a list of words. A page
    that is stored column by column, or that holds a table, stays as it is.
    """
    for start in _column_starts(lines) if most > 1 else []:
        rows = [_cut_at_gutter(line, start, line_of) for line in lines]
        if not _are_interleaved_columns([row for row in rows if row]):
            continue
        ordered: list[Line] = []
        left: list[Line] = []
        right: list[Line] = []
        # A line across the gutter, such as a title, ends the columns above it.
        for line, row in zip(lines, rows, strict=True):
            if row is None:
                ordered += [*left, *_in_reading_order(right, line_of, most - 1), line]
                left, right = [], []
            else:
                left += filter(None, row[:1])
                right += filter(None, row[1:])
        return [*ordered, *left, *_in_reading_order(right, line_of, most - 1)]
    return lines


def _column_starts(lines: list[Line]) -> list[int]:
    """Return the distances from the page's left edge at which a further column may begin.

    They are in points, in rising order. At each, several lines begin or go on after a wide space.
    """
    margin = min((line.left for line in lines), default=0)
    starts = Counter(
        round(word.left)
        for line in lines
        for before, word in pairwise([None, *line.words])
        if word
        and word.left > margin + _NARROWEST_COLUMN * line.size
        and (before is None or word.left - before.right > _NARROWEST_GUTTER * line.size)
    )
    return sorted(start for start, count in starts.most_common(8) if count >= _FEWEST_ROWS)


def _cut_at_gutter(
    line: Line, start: int, line_of: _LineMaker
) -> tuple[Line | None, Line | None] | None:
    """Cut a line where a column begins, `start` points from the left, and return (left, right).

    A side with no words is None. Return None instead of a pair if the line runs across the space
    between the columns.
    """
    left = [word for word in line.words if word.left < start - 1]
    right = [word for word in line.words if word.left >= start - 1]
    if not left:
        return None, line
    if left[-1].right > start - _NARROWEST_GUTTER * line.size / 2:
        return None
    if not right:
        return line, None
    wide = right[0].left - left[-1].right > _NARROWEST_GUTTER * line.size
    return (line_of(left), line_of(right)) if wide else None


def _are_interleaved_columns(rows: list[tuple[Line | None, Line | None]]) -> bool:
    """Return whether the PDF's order often switches between two columns, both of running text.

    `rows` holds the left and right part of each line, as from `_cut_at_gutter`.
    """
    sides = [side for row in rows for side, line in enumerate(row) if line]
    changes = sum(one != other for one, other in pairwise(sides))
    return changes >= 2 * _FEWEST_ROWS - 1 and all(
        _is_running_text([line for row in rows if (line := row[side])]) for side in (0, 1)
    )


def _is_running_text(lines: list[Line]) -> bool:
    """Return whether lines fill their width and continue sentences, as a table's cells do not."""
    widths = sorted(line.right - line.left for line in lines)
    words = [sum(w.kind is None and w.text[0].isalpha() for w in line.words) for line in lines]
    running = sum(
        above.text[-1] not in ".?!" and (below.text[0].islower() or above.text[-1] in "-,")
        for above, below in pairwise(lines)
    )
    return (
        median(words) >= _FEWEST_WORDS
        and median(widths) > 0.75 * widths[len(widths) * 9 // 10]
        and 3 * running >= len(lines)
        and any(word.text[-1] in ".?!" for line in lines for word in line.words)
    )
