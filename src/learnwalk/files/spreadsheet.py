"""Write CSV in which users' text stays the same text when a spreadsheet opens it.

A cell that would run as a formula is *guarded* by an apostrophe, and a file beyond ASCII begins
with a byte-order mark.
"""

from __future__ import annotations

import re
import shutil
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from learnwalk.files.atomic import replacing, write_atomically

if TYPE_CHECKING:
    import pandas as pd

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_NEEDS_QUOTES = re.compile('[,"\r\n]')
_BYTE_ORDER_MARK = "\ufeff"


def guard(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{text}" if text.lstrip("'").startswith(_FORMULA_STARTS) else text


def unguard(text: str) -> str:
    """Take off the apostrophe that `guard` put before a text, and leave any other."""
    return text[1:] if text.startswith("'") and guard(text) != text else text


def guarded(table: pd.DataFrame) -> pd.DataFrame:
    """Return a copy of a table in which no cell or column name would run as a formula."""
    copy = table.copy()
    for name in table.select_dtypes(exclude=["number", "bool"]):
        cells = table[name].astype(object)
        copy[name] = cells.map(lambda cell: guard(cell) if isinstance(cell, str) else cell)
    return copy.rename(columns=lambda name: guard(str(name)))


def with_mark_for_excel(text: str) -> str:
    """Put a byte-order mark before text that is not all ASCII.

    Without the mark, Excel takes UTF-8 for the local code page.
    """
    return text if text.isascii() else _BYTE_ORDER_MARK + text


def csv_text(table: pd.DataFrame) -> str:
    """Return a table as CSV that is safe to open in a spreadsheet, without its index."""
    header = [_quoted(guard(str(name))) for name in table.columns]
    rows = zip(*(_csv_cells(column) for _, column in table.items()), strict=True)
    # A row of one empty cell must not look like a blank line.
    blank = '""' if len(header) == 1 else ""
    return with_mark_for_excel("".join(f"{','.join(row) or blank}\n" for row in (header, *rows)))


def _csv_cells(column: pd.Series) -> list[str]:
    """Return a column's values as guarded cells of CSV, in which a missing value is empty."""
    if column.dtype in (np.float32, np.float64):
        # Formatting is slow, and many numbers repeat. Their bits tell 0.0 from -0.0.
        bits = column.to_numpy().view(f"i{column.dtype.itemsize}")
        distinct, codes = np.unique(bits, return_inverse=True)
        cells = list(map(str, distinct.view(column.dtype)))
    else:
        # Among objects, 1 and True would count as one value.
        is_mixed = column.dtype == object
        codes, values = (np.arange(len(column)), column) if is_mixed else column.factorize()
        cells = [
            _quoted(guard(text) if isinstance(value, str) else text)
            for value, text in zip(values, map(str, values.astype(str)), strict=True)
        ]
    return np.where(column.isna(), "", np.array([*cells, ""], dtype=object)[codes]).tolist()


def _quoted(text: str) -> str:
    """Put a cell between quotation marks, if it holds a character that CSV gives a meaning."""
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def write_csv(path: Path, table: pd.DataFrame) -> None:
    """Write a table as CSV that is safe to open in a spreadsheet, whole or not at all."""
    write_atomically(path, csv_text(table))


def stream_csv(path: Path, parts: Iterable[pd.DataFrame]) -> int:
    """Write a table that comes in parts as one CSV file, and return the number of its rows.

    It is for tables that are too large to hold in memory, or for `write_csv` to format in time.
    """
    rows, is_ascii = 0, True
    path.parent.mkdir(parents=True, exist_ok=True)
    # Only the last part tells whether the file must begin with the mark.
    with tempfile.TemporaryFile(dir=path.parent) as body:
        for number, part in enumerate(map(guarded, parts)):
            header = [] if number else [part[:0].to_csv(index=False, lineterminator="\n")[:-1]]
            text = "\n".join([*header, *_csv_lines(part), ""])
            body.write(text.encode())
            rows, is_ascii = rows + len(part), is_ascii and text.isascii()
        body.seek(0)
        with replacing(path) as temporary, temporary.open("wb") as file:
            file.write(b"" if is_ascii else _BYTE_ORDER_MARK.encode())
            shutil.copyfileobj(body, file)
    return rows


def _csv_lines(table: pd.DataFrame) -> list[str]:
    """Return the rows of a table as lines of CSV, without a header.

    Arrow formats several times faster than pandas. Its own writer is not used, since that turns
    0.0 into 0.
    """
    import pyarrow as pa
    import pyarrow.compute as pc

    columns = []
    for column in pa.Table.from_pandas(table, preserve_index=False).columns:
        cells = column.cast(pa.string())
        if pa.types.is_floating(column.type):
            whole = pc.ascii_is_decimal(pc.ascii_ltrim(cells, "-"))
            cells = pc.binary_join_element_wise(cells, pc.if_else(whole, ".0", ""), "")
        elif not pa.types.is_primitive(column.type):
            cells = pc.binary_join_element_wise(
                '"', pc.replace_substring(cells, '"', '""'), '"', ""
            )
        columns.append(cells.fill_null(""))
    return pc.binary_join_element_wise(*columns, ",").to_pylist()
