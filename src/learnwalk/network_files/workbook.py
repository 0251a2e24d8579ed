"""Edge lists in Excel workbooks."""

import datetime
import io
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from openpyxl import load_workbook

from learnwalk.errors import LearnwalkError, some
from learnwalk.network_files.bounded import open_archive, parsing, refuse_entities
from learnwalk.network_files.columns import COLUMNS, find_columns
from learnwalk.network_files.draft import Draft
from learnwalk.network_files.edge_list import HEADER_ADVICE, Row, find_header, read_rows

# Excel's own limit. openpyxl would count its way up to any row number that a file declares.
MAX_ROWS = 1_048_576
MAX_COLUMNS = 64
_DATES = (datetime.date, datetime.time, datetime.timedelta)


def read_workbook(data: bytes, path: Path) -> Draft:
    """The edges of the one sheet that has the header."""
    with parsing(path, "an .xlsx workbook"), warnings.catch_warnings():
        # They are about styles and extensions, which do not touch values.
        warnings.filterwarnings("ignore", module="openpyxl")
        archive = open_archive(data, path)
        for member in archive.infolist():
            with archive.open(member) as part:
                refuse_entities(part.read(member.file_size), path)
        book = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        sheet, header = _edge_sheet(book.worksheets, path)
        origin = f"{path}, sheet {sheet.title!r}"
        return read_rows(header, _edge_rows(sheet, header, origin), origin, unit="row")


def _edge_sheet(sheets: list[Any], path: Path) -> tuple[Any, Row]:
    headers = ((sheet, find_header(map(_as_text, _values(sheet)))) for sheet in sheets)
    found = [(sheet, header) for sheet, header in headers if header]
    whole = [(sheet, row) for sheet, row in found if len(find_columns(row.cells)) == len(COLUMNS)]
    if not found:
        raise LearnwalkError(f"No sheet of {path} has a header. {HEADER_ADVICE}")
    if len(whole) > 1:
        raise LearnwalkError(
            f"{path} has an edge list on several sheets: "
            f"{some([repr(sheet.title) for sheet, _ in whole])}. Save the one you mean by itself."
        )
    return (whole or found)[0]


def _values(sheet: Any) -> Iterator[tuple[int, tuple[object, ...]]]:
    # Some programs declare a smaller range than they fill.
    sheet.reset_dimensions()
    for number, values in enumerate(sheet.iter_rows(max_col=MAX_COLUMNS, values_only=True), 1):
        if number > MAX_ROWS:
            raise ValueError(f"it has more than {MAX_ROWS:,} rows")
        yield number, values


def _as_text(row: tuple[int, tuple[object, ...]]) -> Row:
    return Row(row[0], ["" if value is None else str(value) for value in row[1]])


def _edge_rows(sheet: Any, header: Row, origin: str) -> Iterator[Row]:
    """The four columns as text. Notes beside the table cannot shift a cell, so they are dropped."""
    columns = {found[0]: name for name, found in find_columns(header.cells).items()}
    for number, values in _values(sheet):
        if number <= header.line or values.count(None) == len(values):
            continue
        cells = [""] * (max(columns) + 1)
        for index, column in columns.items():
            value = values[index]
            if isinstance(value, _DATES):
                raise LearnwalkError(
                    f"{origin}, row {number}: the {column} is the date or time {value}. "
                    "Format the cell as text or as a number, and type it again."
                )
            if isinstance(value, float) and column in ("weight", "first_sentence"):
                # No reader could take this form for grouped thousands.
                value = f"{value:.17e}"
            cells[index] = "" if value is None else str(value)
        yield Row(number, cells)
