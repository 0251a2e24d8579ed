"""Read a table from whatever holds it: text, an Excel workbook, Parquet or a DataFrame.

pandas, pyarrow and openpyxl are slow to import, so each is imported only for its own format.
"""

from __future__ import annotations

import io
import re
import sys
import warnings
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING, Any

from learnwalk.errors import LearnwalkError, first_few
from learnwalk.files.archives import ZIP_MAGIC, ZipArchive
from learnwalk.files.bounded import read_bounded, refuse_entities, reporting_damage
from learnwalk.files.other_formats import refuse_other_format
from learnwalk.limits import MAX_EDGES
from learnwalk.tables.cells import as_cell, is_filled
from learnwalk.tables.delimited import MAX_LINES, read_delimited
from learnwalk.tables.table import (
    HEADER_ROWS,
    SAMPLE_ROWS,
    Row,
    Spellings,
    Table,
    find_columns,
    find_table,
)

if TYPE_CHECKING:
    import pandas as pd

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm")
_PARQUET_MAGIC = b"PAR1"


def read_table(
    source: Path | pd.DataFrame,
    spellings: Spellings,
    encoding: str | None = None,
    *,
    as_told: bool = False,
) -> Table:
    """Return the table that a file or a DataFrame holds, with its header found.

    Parameters
    ----------
    source : Path or pandas.DataFrame
        A file is a workbook, Parquet or text, and may be gzipped.
    spellings : Spellings
        The labels of the columns that are sought. They decide which row is the header, which
        character is the delimiter, and which sheet of a workbook is read.
    encoding : str, optional
        The encoding of a text file, if the user named one.
    as_told : bool, optional
        True if the user named the columns of a file, which is then a table whatever it looks like.

    Returns
    -------
    Table
        Its rows are read as they are asked for, so `Table.records` may raise too.

    Raises
    ------
    LearnwalkError
        If the file is missing, damaged, past a limit, or of a format that is not read.
    """
    if not isinstance(source, Path):
        return _read_frame(source, "The DataFrame")
    data, suffix = read_bounded(source), source.suffix.lower()
    refuse_other_format(source, data, is_table=True, as_told=as_told)
    if data.startswith(ZIP_MAGIC) or suffix in WORKBOOK_SUFFIXES:
        return _read_workbook(data, source, spellings)
    if (data.startswith(_PARQUET_MAGIC) and data.endswith(_PARQUET_MAGIC)) or suffix == ".parquet":
        return _read_frame(_parse_parquet(data, source), source)
    return read_delimited(data, source, spellings, encoding)


def is_frame(source: object) -> bool:
    """Return whether `source` is a DataFrame, without importing pandas to find out."""
    return "pandas" in sys.modules and isinstance(source, sys.modules["pandas"].DataFrame)


# Excel workbooks

# Excel's own limit. openpyxl would count its way up to any row number that a file declares.
_SHEET_ROWS = 1_048_576
# This many columns are always read, and more if the first rows fill them.
_SHEET_COLUMNS = 64
# A workbook stores a control character so, and openpyxl leaves it in the text.
_ESCAPED_CONTROL = re.compile("_x(00[01][0-9A-Fa-f])_")
# If a larger share of the rows go on past the last label, those cells are hardly notes.
_MOST_ROWS_WITH_NOTES = 0.1
_A_WORKBOOK = "an .xlsx workbook"


def _read_workbook(data: bytes, path: Path, spellings: Spellings) -> Table:
    """Return the table on the sheet whose header names the most of the columns sought."""
    from openpyxl import load_workbook

    # openpyxl warns of styles and extensions, which do not touch values.
    with reporting_damage(path, _A_WORKBOOK), warnings.catch_warnings(action="ignore"):
        archive = ZipArchive(data)
        archive.check_total_size(path)
        for name in dict.fromkeys(archive.names):
            refuse_entities(archive.read(name), path)
        workbook = load_workbook(io.BytesIO(data), read_only=True, data_only=True, keep_links=False)
        tables = {
            sheet.title: find_table(
                _sheet_rows(sheet, path), spellings, f"{path}, sheet {sheet.title!r}"
            )
            for sheet in workbook.worksheets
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
        titles = first_few([repr(title) for title in (best, *rivals)])
        raise LearnwalkError(
            f"{path} has a table on several sheets: {titles}. Save the one you mean by itself."
        )
    table = tables[best]
    # Notes beside the table cannot shift a cell, so they are dropped. Many may be data.
    width = len(table.labels)
    table.rows = (Row(line, cells[:width]) for line, cells in table.rows)
    overhanging = sum(any(map(is_filled, cells[width:])) for cells in table.sample)
    if overhanging > max(1, _MOST_ROWS_WITH_NOTES * len(table.sample)):
        table.cautions.append(
            f"{table.origin}: the cells to the right of column {width} were not read, since they "
            "have no label. If they hold data, give their columns labels."
        )
    if others := [repr(title) for title in named if title != best and named[title] > 1]:
        table.cautions.append(f"Read {table.origin}, and not the table on {first_few(others)}.")
    return table


def _sheet_rows(sheet: Any, path: Path) -> Iterator[Row]:
    """Yield the rows of an openpyxl sheet that are not empty."""
    with reporting_damage(path, _A_WORKBOOK):
        # Some programs declare a smaller range than they fill.
        sheet.reset_dimensions()
        top = _next_rows_quietly(sheet.iter_rows(max_row=HEADER_ROWS, values_only=True))
        filled = (at for values in top for at, value in enumerate(values, 1) if value is not None)
        width = max(_SHEET_COLUMNS, max(filled, default=0))
        most = _SHEET_ROWS * _SHEET_COLUMNS // width
        numbered = enumerate(sheet.iter_rows(max_col=width, values_only=True), 1)
        while batch := _next_rows_quietly(numbered):
            for number, values in batch:
                if number > most:
                    raise ValueError(f"it has more than {most:,} rows")
                if values.count(None) < len(values):
                    yield Row(
                        number, ["" if value is None else _unescaped(value) for value in values]
                    )


def _unescaped(value: Any) -> Any:
    """Return a cell of a sheet with its control characters restored, such as _x000D_."""
    if not isinstance(value, str) or "_x" not in value:
        return value
    return _ESCAPED_CONTROL.sub(lambda code: chr(int(code[1], 16)), value)


def _next_rows_quietly(rows: Iterator[Any]) -> list[Any]:
    """Return the next batch of rows, hiding openpyxl's warnings.

    Rows come in batches because a filter of warnings must not stay while a generator waits.
    """
    with warnings.catch_warnings(action="ignore"):
        return list(islice(rows, 1000))


# Parquet and DataFrames

_BATCH_ROWS = 2**16


def _parse_parquet(data: bytes, path: Path) -> pd.DataFrame:
    """Return a Parquet file as a DataFrame, and refuse one that declares too many rows."""
    from pyarrow import parquet

    with reporting_damage(path, "a Parquet file"):
        file = parquet.ParquetFile(io.BytesIO(data))
        _check_row_count(file.metadata.num_rows, path)
        return file.read().to_pandas()


def _read_frame(frame: pd.DataFrame, origin: object) -> Table:
    """Return a DataFrame as a table, which has no header if the columns are labelled 0, 1, ...

    An index that has a name, or that repeats the labels as a matrix's does, becomes the first
    column or columns.
    """
    _check_row_count(len(frame), origin)
    # `groupby` leaves the concepts in the index, and so does a matrix with names.
    is_named = any(name is not None and name not in frame.columns for name in frame.index.names)
    is_square = len(frame) == len(frame.columns) and list(frame.columns) != list(range(len(frame)))
    if is_named or (is_square and set(map(str, frame.index)) == set(map(str, frame.columns))):
        frame = frame.reset_index(allow_duplicates=True)
    width = len(frame.columns)
    has_header = list(frame.columns) != list(range(width))
    labels = [str(label) for label in (frame.columns if has_header else range(1, width + 1))]
    sample = [cells for _, cells in _frame_rows(frame.iloc[:SAMPLE_ROWS])]
    table = Table(origin, labels, _frame_rows(frame), sample, has_header, unit="row")
    if len(frame) > MAX_EDGES:
        table.skim = lambda positions: frame.iloc[:, positions]
    return table


def _check_row_count(rows: int, origin: object) -> None:
    """Refuse a table that has more rows than the limit."""
    if rows > MAX_LINES:
        raise LearnwalkError(
            f"{origin} has more than {MAX_LINES:,} rows, the limit. Leave out the weakest edges."
        )


def _frame_rows(frame: pd.DataFrame) -> Iterator[Row]:
    """Yield the rows of a DataFrame, numbered from 1, converting a batch at a time."""
    for start in range(0, len(frame), _BATCH_ROWS):
        batch = frame.iloc[start : start + _BATCH_ROWS]
        columns = (_column_cells(column) for _, column in batch.items())
        yield from map(Row._make, enumerate(zip(*columns, strict=True), start + 1))


def _column_cells(column: pd.Series) -> list[Any]:
    """Return the values of a column as cells, with "" for each that is missing."""
    cells = zip(column.tolist(), column.isna().tolist(), strict=True)
    return ["" if missing else as_cell(cell) for cell, missing in cells]
