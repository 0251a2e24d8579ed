"""Tables as text: CSV, TSV and their kin."""

import io
import re
import warnings
from contextlib import suppress
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from learnwalk.errors import LearnwalkError, LearnwalkWarning
from learnwalk.files.decoding import decode_text
from learnwalk.limits import MAX_EDGES
from learnwalk.network_files.headers import find_table
from learnwalk.network_files.quoting import split_rows
from learnwalk.network_files.table import HEADER_ROWS, Row, Spellings, Table, find_columns

# Room for both directions of every edge.
MAX_LINES = 2 * MAX_EDGES + HEADER_ROWS
HEAD_SIZE = 2**16
_DELIMITERS = "\t;|, "
_ENDS_IN_TWO_NUMBERS = re.compile(r"[^\d\s].*(?:[,;\t| ]\d[\d.]{0,20}){2}")
_ENDS_A_SENTENCE = re.compile(r"[.!?:。][\"'”’)]*\s*$")


def read_delimited(data: bytes, path: Path, spellings: Spellings, encoding: str | None) -> Table:
    # DOS programs end a file with Ctrl-Z.
    text = decode_text(data, path, encoding).rstrip("\x1a")
    if (lines := max(text.count("\n"), text.count("\r"))) > MAX_LINES:
        raise LearnwalkError(
            f"{path} has more than {MAX_LINES:,} lines, the limit. Leave out the weakest edges."
        )
    delimiter = _likeliest(text[:HEAD_SIZE], spellings).delimiter
    table = find_table(split_rows(text, delimiter, path), spellings, path, delimiter)
    if lines >= MAX_EDGES:
        table.skim = partial(_skim, text, table)
    return table


def looks_like_table(
    start: bytes, spellings: Spellings, encoding: str | None, beyond_doubt: bool
) -> bool:
    """Tell a table from prose by its first bytes. A table that lacks a header is still a table."""
    with warnings.catch_warnings():
        # The reader that follows gives any warning, and any error, about the encoding.
        warnings.simplefilter("ignore", LearnwalkWarning)
        try:
            head = decode_text(start, Path(), encoding)
        except LearnwalkError:
            head = start.decode("ascii", errors="ignore").replace("\0", "")
    table = _likeliest(head, spellings)
    named, width = len(find_columns(table.labels, spellings)), len(table.labels)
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


def _likeliest(head: str, spellings: Spellings) -> Table:
    """Under the delimiter that names the most columns, or else gives even rows."""

    def merit(table: Table) -> tuple[int, ...]:
        named = len(find_columns(table.labels, spellings))
        if named > 1 and all(len(cells) > 1 for cells in table.sample[:1]):
            return 1, table.delimiter != " ", named
        width = len(table.labels)
        all_numbers = all(map(table.is_numeric, range(width)))
        return 0, table.is_even, width > 1, width * all_numbers, named

    tables = (find_table(_head_rows(head, mark), spellings, "", mark) for mark in _DELIMITERS)
    return max(tables, key=merit)


def _head_rows(head: str, delimiter: str) -> list[Row]:
    rows: list[Row] = []
    with suppress(LearnwalkError):
        rows.extend(islice(split_rows(head, delimiter, ""), 2 * HEADER_ROWS))
    # The head may end within a row.
    return rows[:-1] if len(head) >= HEAD_SIZE and len(rows) > 2 else rows


def _skim(text: str, table: Table, positions: list[int]) -> Any:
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
