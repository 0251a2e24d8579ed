"""Read a table that was saved as text: CSV, TSV and their kin.

The start of the text is split at each possible delimiter in turn, and the delimiter that gives
the best table is used for the whole. The same trial tells a table from prose. Splitting is left
to Python's `csv`, watched for stray quotation marks, with which it would swallow rows in silence.
"""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from learnwalk.errors import LearnwalkError
from learnwalk.files.decoding import decode_quietly, decode_text
from learnwalk.limits import MAX_EDGES
from learnwalk.tables.cells import MISSING, is_number
from learnwalk.tables.table import (
    HEADER_ROWS,
    Row,
    Spellings,
    Table,
    find_columns,
    find_table,
    names_its_rows,
)

MAX_LINES = 2 * MAX_EDGES + HEADER_ROWS
"""There is room for both directions of every edge."""
HEAD_SIZE = 2**16
"""The length of a file's start, from which its format and its delimiter are told."""
_DELIMITERS = "\t;|, "
_CHUNK_CHARACTERS = 2**20
_ENDS_IN_TWO_NUMBERS = re.compile(r"[^\d\s].*(?:[,;\t| ]\d[\d.]{0,20}){2}")
# A program that quotes the first word of its table quotes every name.
_NEEDLESS_QUOTES = re.compile(r'(?:(?:#.*)?\r?\n)*+"[\w.]*"[,;\t ]')
_ENDS_A_SENTENCE = re.compile(r"[.!?:。][\"'”’)]*\s*$")


def read_delimited(data: bytes, path: Path, spellings: Spellings, encoding: str | None) -> Table:
    """Return the table in the bytes of a text file. The arguments are those of `read_table`."""
    # DOS programs end a file with Ctrl-Z.
    text = decode_text(data, path, encoding).rstrip("\x1a")
    if (lines := max(text.count("\n"), text.count("\r"))) > MAX_LINES:
        raise LearnwalkError(
            f"{path} has more than {MAX_LINES:,} lines, the limit. Leave out the weakest edges."
        )
    delimiter = _likeliest_table(text[:HEAD_SIZE], spellings).delimiter
    table = find_table(_split_rows(text, delimiter, path), spellings, path, delimiter)
    if lines >= MAX_EDGES:
        table.skim = partial(_skim, text, table)
    return table


def looks_like_table(
    start: bytes, spellings: Spellings, encoding: str | None, beyond_doubt: bool
) -> bool:
    """Return whether the first bytes of a file are those of a table, and not of prose.

    It is a table if its header names columns in `spellings`, if it is a matrix with names, or if
    nearly all lines end in two numbers. Unless `beyond_doubt` is set, so is a text whose rows are
    of equal width and have short cells.
    """
    head = decode_quietly(start, encoding)
    table = _likeliest_table(head, spellings)
    named, width = len(find_columns(table.labels, spellings)), len(table.labels)
    if table.has_header and names_its_rows(table.labels, table.sample):
        return True
    if named == width > 1 or named > 2 or (named > 1 and table.is_even and table.delimiter != " "):
        return True
    lines = [line.strip()[:500] for line in head.splitlines()[:HEADER_ROWS] if line.strip()]
    if sum(bool(_ENDS_IN_TWO_NUMBERS.fullmatch(line)) for line in lines) > 0.9 * len(lines):
        return True
    sentences = sum(bool(_ENDS_A_SENTENCE.search(cells[-1])) for cells in table.sample)
    if (
        beyond_doubt
        or not table.is_even
        or len(table.sample) < 2
        or 2 * sentences >= len(table.sample)
    ):
        return False
    columns = [table.column(at) for at in range(width)]
    if sum(len(" ".join(cells).split()) <= 4 * len(cells) for cells in columns) < 2:
        return False
    names_recur = width <= 3 and len({*columns[0], *columns[1]}) < 2 * len(table.sample)
    return table.delimiter != " " or names_recur or any(map(table.is_numeric, range(width)))


def _likeliest_table(head: str, spellings: Spellings) -> Table:
    """Try each delimiter on the start of a text, and return the table that looks best.

    A matrix with names is best, then a header with the most sought columns, and then rows of equal
    width.
    """

    def merit(table: Table) -> tuple[int, ...]:
        named = len(find_columns(table.labels, spellings))
        if table.has_header and names_its_rows(table.labels, table.sample):
            return 2, table.delimiter != " "
        # The words of any cell below the true header may pass for labels between spaces.
        is_by_chance = table.delimiter == " " and bool(table.skipped) and not table.is_even
        if named > 1 and not is_by_chance and all(len(cells) > 1 for cells in table.sample[:1]):
            return 1, table.delimiter != " ", named
        width = len(table.labels)
        all_numbers = all(map(table.is_numeric, range(width)))
        return 0, table.is_even, width > 1, width * all_numbers, named

    tables = (find_table(_first_rows(head, mark), spellings, "", mark) for mark in _DELIMITERS)
    return max(tables, key=merit)


def _first_rows(head: str, delimiter: str) -> list[Row]:
    """Return the first rows of a text's start, stopping without an error at a broken one."""
    rows: list[Row] = []
    with suppress(LearnwalkError):
        rows.extend(islice(_split_rows(head, delimiter, ""), 2 * HEADER_ROWS))
    # The head may end within a row.
    return rows[:-1] if len(head) >= HEAD_SIZE and len(rows) > 2 else rows


def _skim(text: str, table: Table, positions: list[int]) -> Any:
    """Read some columns into a DataFrame, fast and without checks. Return None if that fails."""
    import pandas as pd

    above = [table.header_line or 0, *(line for lines in table.skipped.values() for line in lines)]
    with suppress(ValueError):
        return pd.read_csv(
            io.BytesIO(text.encode()),
            sep=r"\s+" if table.delimiter == " " else table.delimiter,
            names=range(len(table.labels)),
            skiprows=max(above),
            usecols=positions,
            index_col=False,
            dtype="category",
            na_filter=False,
            comment="#",
            on_bad_lines="skip",
        )
    return None


# Splitting text into rows


def _split_rows(text: str, delimiter: str, origin: object) -> Iterator[Row]:
    """Yield the rows of a text, and refuse a quotation mark that would swallow or garble some.

    A delimiter of " " stands for any run of spaces and tabs.
    """
    # The lines of the row that is being read: a quoted cell may span several.
    record: list[str] = []

    def mended_lines() -> Iterator[str]:
        for line in _lines(text):
            if delimiter == " ":
                line = line.replace("\t", " ").strip() + "\n"
            # A lone quotation mark in a comment opens no cell.
            if not record and '"' in line and line.startswith(("# ", "% ")):
                line = line if _quotes_are_closed([line], delimiter) else line.replace('"', "")
            # R and many databases write \" where CSV has "".
            if '\\"' in line and not _quotes_are_closed([*record, line], delimiter):
                line = line.replace('\\"', '""')
            record.append(line)
            yield line

    number, quotes_names = 1, bool(_NEEDLESS_QUOTES.match(text))
    try:
        for cells in _csv_rows(mended_lines(), delimiter):
            if len(record) > 1 and _swallows_rows(record, cells, delimiter):
                raise csv.Error
            if quotes_names and "NA" in cells:
                cells = _with_missing(cells, "".join(record), delimiter)
            yield Row(number, cells)
            number += len(record)
            record.clear()
    except csv.Error:
        raise LearnwalkError(
            f"{origin}, line {number}: a quotation mark is not closed, or a cell is longer than "
            f"{csv.field_size_limit():,} characters. Close or remove the mark."
        ) from None


def _with_missing(cells: list[str], record: str, delimiter: str) -> list[str]:
    """Return a row's cells with `MISSING` for each NA that has no quotes in the row's text."""
    written = re.findall(rf'(?:"[^"]*")+|[^"{delimiter}\r\n]+', record)
    are_bare = (text != '"NA"' for text in map(str.strip, written) if text in ("NA", '"NA"'))
    return [MISSING if cell == "NA" and next(are_bare, False) else cell for cell in cells]


def _lines(text: str) -> Iterator[str]:
    """Yield the lines of a text, with their line ends.

    It is taken in pieces, since a StringIO needs four bytes for each character.
    """
    start = 0
    while start < len(text):
        end = text.find("\n", start + _CHUNK_CHARACTERS) + 1 or len(text)
        yield from io.StringIO(text[start:end], newline="")
        start = end


def _csv_rows(lines: Iterable[str], delimiter: str, strict: bool = False) -> Iterator[list[str]]:
    """Split lines into cells with Python's `csv`, ignoring spaces after a delimiter."""
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


def _quotes_are_closed(lines: list[str], delimiter: str) -> bool:
    """Return whether every quoted cell is closed, with only spaces after its closing mark."""
    bare = lines if delimiter == " " else [line.replace(" ", "") for line in lines]
    try:
        list(_csv_rows(bare, delimiter, strict=True))
    except csv.Error:
        return False
    return True


def _swallows_rows(lines: list[str], cells: list[str], delimiter: str) -> bool:
    """Return whether a row of several lines is really several rows, joined by stray quotes.

    A cell may rightly hold line ends. But two stray marks make one cell of the rows between them.
    """
    numbers = sum(map(is_number, cells))

    def is_row(line: str) -> bool:
        parts = line.split(delimiter)
        if sum(map(is_number, parts)) < numbers or len(parts) < max(2, len(cells) - 1):
            return False
        # In prose a space follows the comma, as it does in few tables.
        is_prose = f"{delimiter} " in line and f"{delimiter} " not in lines[0].partition('"')[0]
        return numbers > 1 or (len(parts) <= len(cells) and not is_prose)

    return not _quotes_are_closed(lines, delimiter) or sum(map(is_row, lines)) > 1
