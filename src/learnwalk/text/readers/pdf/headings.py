"""Tell the headings of a page by their size, weight and place."""

import re
from itertools import groupby
from typing import NamedTuple

from learnwalk.text.readers.lines import join_lines
from learnwalk.text.readers.pdf.line import Line

_HEADING_SIZE = 1.12
"""In multiples of the size of the text."""
_WORD = re.compile(r"[^\W\d_]{3}")
_SHORT = re.compile(r"(\d{1,3}\.? )?([IVXL]+|\d{1,3}|[A-Z][A-Za-z]?[\d+#]{,2})\.?")
_LABEL = re.compile(
    r"(?i:(chapter|section|appendix|part|lecture|kapitel|chapitre|cap[ií]tulo) \w+)"
    r"|([IVXL]+|\d+|[A-H])\.?"
)
_NUMBERED = re.compile(r"(\d+|[A-Z](?=\.))(\.\d+)*\.? +[A-Z]")
_SUBSECTION = re.compile(r"\w+\.\d")


class Run(NamedTuple):
    """Lines of text, or the lines of one heading."""

    lines: list[Line]
    level: int | None = None
    title: str = ""


def is_large(line: Line, body_size: float) -> bool:
    return line.size >= _HEADING_SIZE * body_size


def runs_of(page: list[Line], body_size: float) -> list[Run]:
    levels = [_level(page, index, body_size) for index in range(len(page))]
    runs = []
    for level, pairs in groupby(zip(levels, page, strict=True), lambda pair: pair[0]):
        lines = [line for _, line in pairs]
        runs.append(Run(lines, level, join_lines([line.text for line in lines]) if level else ""))
    # "Chapter 2", or a bare number, heads a chapter only where no title follows.
    return [
        run
        for run, after in zip(runs, [*runs[1:], Run([])], strict=False)
        if not (_LABEL.fullmatch(run.title) and after.level and not _SUBSECTION.match(after.title))
    ]


def _level(page: list[Line], index: int, body_size: float) -> int | None:
    """Below that of every bookmark, and the larger the higher."""
    line = page[index]
    above = page[index - 1] if index else None
    below = page[index + 1] if index + 1 < len(page) else None
    if is_large(line, body_size):
        is_heading = bool(_WORD.search(line.text)) or _is_short_heading(line, below)
        return 1000 - round(min(line.size, 400) * 2) if is_heading else None
    if line.bold and _is_bold_heading(line, above, below):
        return 1001 + line.text.split()[0].strip(".").count(".")
    return None


def _is_short_heading(line: Line, below: Line | None) -> bool:
    """Such as "II" or "C++", but not an initial, a page number, or a letter in a figure."""
    if below is None or any(word.kind for word in line.words) or not _SHORT.fullmatch(line.text):
        return False
    aligned = -3 * below.size < line.left - below.left < 1
    centred = abs(line.left + line.right - below.left - below.right) < 6 * below.size
    return (
        line.baseline - below.baseline > below.size
        and not below.text[0].islower()
        and (len(below.words) > 3 or below.size > 0.6 * line.size)
        and bool(_WORD.search(below.text))
        and (aligned or centred)
    )


def _is_bold_heading(line: Line, above: Line | None, below: Line | None) -> bool:
    """A short bold line with space above it, in the size of the text."""
    if below is None or below.bold or below.text[0].islower() or line.size < below.size - 0.5:
        return False
    spaced = above is None or not 0 <= above.baseline - line.baseline < 1.5 * line.size
    return (
        spaced
        and line.text[-1] not in ".,:;-"
        and bool(_WORD.search(line.text))
        and (bool(_NUMBERED.match(line.text)) or (line.text[0].isupper() and len(line.words) < 7))
        and not re.match(r"\w+ \d", line.text)
        and line.right < below.right
    )
