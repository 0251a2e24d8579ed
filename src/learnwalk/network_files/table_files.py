"""One way from any file or object that holds a table to its rows."""

from __future__ import annotations

import io
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from learnwalk.errors import LearnwalkError
from learnwalk.limits import MAX_EDGES
from learnwalk.network_files.bounded import ZIP_MAGIC, parsing, read_bounded
from learnwalk.network_files.delimited import MAX_LINES, read_delimited
from learnwalk.network_files.table import SAMPLE_ROWS, Row, Spellings, Table, as_cell

if TYPE_CHECKING:
    import pandas as pd

PARQUET_MAGIC = b"PAR1"
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm")
_OTHER_SPREADSHEETS = (".xls", ".xlsb", ".ods", ".numbers")
_BATCH = 2**16


def read_table(
    source: Path | pd.DataFrame, spellings: Spellings, encoding: str | None = None
) -> Table:
    """The table in a DataFrame, a workbook, a Parquet file, or text that may be gzipped."""
    if not isinstance(source, Path):
        return _from_frame(source, "The DataFrame")
    refuse_other_spreadsheet(source)
    data, suffix = read_bounded(source), source.suffix.lower()
    if data.startswith(ZIP_MAGIC) or suffix in WORKBOOK_SUFFIXES:
        # openpyxl is slow to import.
        from learnwalk.network_files.workbook import read_workbook

        return read_workbook(data, source, spellings)
    if (data.startswith(PARQUET_MAGIC) and data.endswith(PARQUET_MAGIC)) or suffix == ".parquet":
        return _from_frame(_read_parquet(data, source), source)
    return read_delimited(data, source, spellings, encoding)


def is_frame(source: object) -> bool:
    """Without importing pandas, which whoever has a DataFrame has done."""
    return "pandas" in sys.modules and isinstance(source, sys.modules["pandas"].DataFrame)


def refuse_other_spreadsheet(path: Path) -> None:
    if (suffix := path.suffix.lower()) in _OTHER_SPREADSHEETS:
        raise LearnwalkError(f"learnwalk does not read {suffix}. Save {path} as .xlsx or .csv.")


def _read_parquet(data: bytes, path: Path) -> pd.DataFrame:
    from pyarrow import parquet

    with parsing(path, "a Parquet file"):
        file = parquet.ParquetFile(io.BytesIO(data))
        _check_rows(file.metadata.num_rows, path)
        return file.read().to_pandas()


def _check_rows(rows: int, origin: object) -> None:
    if rows > MAX_LINES:
        raise LearnwalkError(
            f"{origin} has more than {MAX_LINES:,} rows, the limit. Leave out the weakest edges."
        )


def _from_frame(frame: pd.DataFrame, origin: object) -> Table:
    _check_rows(len(frame), origin)
    # `groupby` leaves the concepts in the index.
    if any(name is not None and name not in frame.columns for name in frame.index.names):
        frame = frame.reset_index(allow_duplicates=True)
    width = len(frame.columns)
    has_header = list(frame.columns) != list(range(width))
    labels = [str(label) for label in (frame.columns if has_header else range(1, width + 1))]
    sample = [cells for _, cells in _rows(frame.iloc[:SAMPLE_ROWS])]
    table = Table(origin, labels, _rows(frame), sample, has_header, unit="row")
    if len(frame) > MAX_EDGES:
        table.skim = lambda positions: frame.iloc[:, positions]
    return table


def _rows(frame: pd.DataFrame) -> Iterator[Row]:
    for start in range(0, len(frame), _BATCH):
        columns = (_cells(column) for _, column in frame.iloc[start : start + _BATCH].items())
        yield from map(Row._make, enumerate(zip(*columns, strict=True), start + 1))


def _cells(column: pd.Series) -> list[Any]:
    cells = zip(column.tolist(), column.isna().tolist(), strict=True)
    return ["" if missing else as_cell(cell) for cell, missing in cells]
