"""Tables in Excel workbooks."""

import io
import warnings
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import Any

from openpyxl import load_workbook

from learnwalk.errors import LearnwalkError, first_few
from learnwalk.network_files.bounded import open_archive, parsing, refuse_entities
from learnwalk.network_files.headers import find_table
from learnwalk.network_files.table import Row, Spellings, Table, find_columns

# Excel's own limit. openpyxl would count its way up to any row number that a file declares.
MAX_ROWS = 1_048_576
MAX_COLUMNS = 64
_KIND = "an .xlsx workbook"


def read_workbook(data: bytes, path: Path, spellings: Spellings) -> Table:
    """The sheet whose header names the most columns."""
    # openpyxl warns of styles and extensions, which do not touch values.
    with parsing(path, _KIND), warnings.catch_warnings(action="ignore"):
        archive = open_archive(data, path)
        for member in archive.infolist():
            with archive.open(member) as part:
                refuse_entities(part.read(member.file_size), path)
        book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        tables = {
            sheet.title: find_table(_rows(sheet, path), spellings, f"{path}, sheet {sheet.title!r}")
            for sheet in book.worksheets
        }
    named = {
        title: len(find_columns(table.labels, spellings))
        for title, table in tables.items()
        if len(table.labels) > 1
    }
    if not named:
        raise LearnwalkError(f"No sheet of {path} has a table. Save it again.")
    best, *rivals = (title for title in named if named[title] == max(named.values()))
    if rivals:
        raise LearnwalkError(
            f"{path} has a table on several sheets: {first_few([repr(t) for t in (best, *rivals)])}. "
            "Save the one you mean by itself."
        )
    table = tables[best]
    # Notes beside the table cannot shift a cell, so they are dropped.
    table.rows = (Row(line, cells[: len(table.labels)]) for line, cells in table.rows)
    if others := [repr(title) for title in named if title != best and named[title] > 1]:
        table.cautions.append(f"Read {table.origin}, and not the table on {first_few(others)}.")
    return table


def _rows(sheet: Any, path: Path) -> Iterator[Row]:
    with parsing(path, _KIND):
        # Some programs declare a smaller range than they fill.
        sheet.reset_dimensions()
        numbered = enumerate(sheet.iter_rows(max_col=MAX_COLUMNS, values_only=True), 1)
        while batch := _quietly(numbered):
            for number, values in batch:
                if number > MAX_ROWS:
                    raise ValueError(f"it has more than {MAX_ROWS:,} rows")
                if values.count(None) < len(values):
                    yield Row(number, ["" if value is None else value for value in values])


def _quietly(rows: Iterator[Any]) -> list[Any]:
    """The next rows. A filter of warnings must not stay in force while a generator waits."""
    with warnings.catch_warnings(action="ignore"):
        return list(islice(rows, 1000))
