"""Gather the characters of one page into words and lines."""

import ctypes
import math
import re
from collections.abc import Iterator
from itertools import pairwise

import pypdfium2
import pypdfium2.raw as pdfium

from learnwalk.text.document import Dropped
from learnwalk.text.readers.pdf.columns import in_reading_order
from learnwalk.text.readers.pdf.line import Line, Word

_CODE_FONT = re.compile(
    rb"Mono|Courier|[cC]onsol|Code|Typewriter|Menlo|CM\w{,2}TT|SFTT|NimbusMon|txtt"
)
_MATH_FONT = re.compile(
    rb"CM(MI|B?SY|EX)|MS[AB]M|Math|Symbol|EU[FRS]M|rsfs|[tp]xb?(mi|sy|ex)|(MT|[TP]XB?)MI|stmary"
)
_BOLD_FONT = re.compile(rb"Bold|BX|Medi|Demi|Black|Heavy|CMB10|Libertine\w?[TO]B")
_FUNCTION_OF = re.compile(r"(log|ln|sin|cos|tan|exp|det|max|min)[a-zA-Z]\W*")
_MATH_LETTER = re.compile("[\U0001d400-\U0001d7ff]")
# PDFium joins a word that is hyphenated across two lines, and leaves one of these at the joint.
_JOINT = "\x02\ufffe"
_LINE = re.compile(rf"[^\r\n{_JOINT}]+[{_JOINT}]?")
_WORD = re.compile(r"\S+")
_MARKED = re.compile(r"(?=\d|.*\d$)(\d{1,3})?([^\W\d]+[.,;:)]?)\d{,3}")
_ACCENTS = {
    "´": "\u0301",
    "`": "\u0300",
    "¨": "\u0308",
    "ˆ": "\u0302",
    "˜": "\u0303",
    "ˇ": "\u030c",
}
_LOOSE_ACCENT = re.compile(rf"([{''.join(_ACCENTS)}])([aeiıounAEOU])")


def page_lines(page: pypdfium2.PdfTextPage) -> list[Line]:
    lines: list[Line] = []
    characters = _Characters(page)
    for line in characters.lines():
        if lines and _continues(lines[-1], line):
            longer = max(lines[-1], line, key=lambda piece: piece.right - piece.left)
            lines[-1].words.extend(line.words)
            lines[-1] = longer._replace(words=lines[-1].words)
        else:
            lines.append(line)
    return in_reading_order(lines, characters.line_of)


def _continues(line: Line, piece: Line) -> bool:
    """PDFium also breaks a line at a superscript or a fraction."""
    size = max(line.size, piece.size)
    return abs(line.baseline - piece.baseline) < 0.7 * size and abs(piece.left - line.right) < size


def _with_accents(text: str) -> str:
    """TeX's old fonts print an accent as a character of its own, before the letter."""
    return _LOOSE_ACCENT.sub(lambda pair: pair[2].replace("ı", "i") + _ACCENTS[pair[1]], text)


class _Characters:
    def __init__(self, page: pypdfium2.PdfTextPage) -> None:
        self.page = page
        self.raw = self.page.raw
        self._font = ctypes.create_string_buffer(128)
        self._box = pdfium.FS_RECTF()
        self._kinds: dict[bytes, Dropped | None] = {}

    def lines(self) -> Iterator[Line]:
        text = self.text()
        for line in _LINE.finditer(text):
            found = _WORD.finditer(text, *line.span())
            if words := [self.word(word[0], *word.span()) for word in found]:
                yield from self.apart_from_notes(words)

    def apart_from_notes(self, words: list[Word]) -> Iterator[Line]:
        """A note in the margin may be written as part of the line beside it."""
        line = self.line_of(words)
        for place, (before, word) in enumerate(pairwise(words), 1):
            if not -4 * line.size < word.left - before.right < line.size:
                one, other = self.line_of(words[:place]), self.line_of(words[place:])
                small, large = sorted((one, other), key=lambda piece: piece.size)
                if small.size < 0.93 * large.size and not all(w.kind for w in small.words):
                    return iter((one, other))
                break
        return iter((line,))

    def line_of(self, words: list[Word]) -> Line:
        # The longest word is the least likely to be a subscript or a bullet.
        sample = max(words, key=lambda word: len(word.text))
        return Line(words, self.baseline(sample.start), self.size(sample.start))

    def text(self) -> str:
        """One character for each of PDFium's, so that indices agree.

        A letter beyond U+FFFF counts as two, and stays in two halves until its word is made.
        """
        count = self.page.count_chars()
        text = self.page.get_text_range() if count > 0 else ""
        if len(text) == count:
            return text
        codes = (pdfium.FPDFText_GetUnicode(self.raw, index) for index in range(count))
        return "".join(chr(code) if 0 < code < 0x110000 else "\ufffd" for code in codes)

    def word(self, text: str, start: int, end: int) -> Word:
        pdfium.FPDFText_GetLooseCharBox(self.raw, start, self._box)
        left = self._box.left
        pdfium.FPDFText_GetLooseCharBox(self.raw, end - 1, self._box)
        letter = next((index for index, one in enumerate(text) if one.isalpha()), 0)
        font = self.font(start + letter)
        if font not in self._kinds:
            code = Dropped.CODE if _CODE_FONT.search(font) else None
            self._kinds[font] = Dropped.FORMULA if _MATH_FONT.search(font) else code
        # A footnote's mark is a number in smaller type, before or after a word.
        marked = _MARKED.fullmatch(text)
        if marked and self.size(start if marked[1] else end - 1) < self.size(start + letter):
            text = marked[2]
        text = text[:-1] + "-" if text[-1] in _JOINT else text
        kind = self._kinds[font]
        function = _FUNCTION_OF.fullmatch(text)
        if function and _MATH_FONT.search(self.font(start + function.end(1))):
            kind = Dropped.FORMULA
        if not text.isascii():
            text = text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
            kind = Dropped.FORMULA if _MATH_LETTER.search(text) else kind
        bold = bool(_BOLD_FONT.search(font))
        return Word(_with_accents(text), left, self._box.right, kind, bold, start)

    def font(self, index: int) -> bytes:
        self._font.value = b""
        pdfium.FPDFText_GetFontInfo(self.raw, index, self._font, len(self._font), None)
        return self._font.value

    def baseline(self, index: int) -> float:
        x, y = ctypes.c_double(), ctypes.c_double()
        pdfium.FPDFText_GetCharOrigin(self.raw, index, x, y)
        return round(y.value, 1)

    def size(self, index: int) -> float:
        """Some programs set every font at size 1, and scale it."""
        matrix = pdfium.FS_MATRIX()
        pdfium.FPDFText_GetMatrix(self.raw, index, matrix)
        return round(
            pdfium.FPDFText_GetFontSize(self.raw, index) * math.hypot(matrix.c, matrix.d), 1
        )
