"""Split text into rows, and catch the quotation marks that would swallow or garble some."""

import csv
import io
from collections.abc import Iterable, Iterator
from typing import Any

from learnwalk.errors import LearnwalkError
from learnwalk.network_files.numerals import is_number
from learnwalk.network_files.table import Row

_CHUNK = 2**20


def split_rows(text: str, delimiter: str, origin: object) -> Iterator[Row]:
    """A delimiter of " " stands for any run of spaces and tabs."""
    record: list[str] = []

    def lines() -> Iterator[str]:
        for line in _lines(text):
            if delimiter == " ":
                line = line.replace("\t", " ").strip() + "\n"
            if not record and '"' in line and line.startswith(("# ", "% ")):
                line = line if _is_sound([line], delimiter) else line.replace('"', "")
            # R and many databases write \" where CSV has "".
            if '\\"' in line and not _is_sound([*record, line], delimiter):
                line = line.replace('\\"', '""')
            record.append(line)
            yield line

    number = 1
    try:
        for cells in _reader(lines(), delimiter):
            if len(record) > 1 and _swallows_rows(record, cells, delimiter):
                raise csv.Error
            yield Row(number, cells)
            number += len(record)
            record.clear()
    except csv.Error:
        raise LearnwalkError(
            f"{origin}, line {number}: a quotation mark is not closed, or a cell is longer than "
            f"{csv.field_size_limit():,} characters. Close or remove the mark."
        ) from None


def _lines(text: str) -> Iterator[str]:
    """In pieces, since a StringIO takes four bytes for each character."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + _CHUNK) + 1 or len(text)
        yield from io.StringIO(text[start:end], newline="")
        start = end


def _reader(lines: Iterable[str], delimiter: str, strict: bool = False) -> Any:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def _is_sound(lines: list[str], delimiter: str) -> bool:
    """Whether every quoted cell is closed, and ends there but for spaces."""
    bare = lines if delimiter == " " else [line.replace(" ", "") for line in lines]
    try:
        list(_reader(bare, delimiter, strict=True))
    except csv.Error:
        return False
    return True


def _swallows_rows(lines: list[str], cells: list[str], delimiter: str) -> bool:
    """A cell may hold line ends. But two stray marks make one cell of the rows between them."""
    numbers = sum(map(is_number, cells))

    def is_row(line: str) -> bool:
        parts = line.split(delimiter)
        if sum(map(is_number, parts)) < numbers or len(parts) < max(2, len(cells) - 1):
            return False
        # In prose a space follows the comma, as it does in few tables.
        is_prose = f"{delimiter} " in line and f"{delimiter} " not in lines[0].partition('"')[0]
        return numbers > 1 or (len(parts) <= len(cells) and not is_prose)

    return not _is_sound(lines, delimiter) or sum(map(is_row, lines)) > 1
