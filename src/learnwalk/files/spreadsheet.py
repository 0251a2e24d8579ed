"""CSV in which users' text stays text when a spreadsheet opens it."""

from __future__ import annotations

import shutil
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from learnwalk.files.atomic import replacing, write_atomically

if TYPE_CHECKING:
    import pandas as pd

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_BYTE_ORDER_MARK = "\ufeff"


def guard(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{text}" if text.lstrip("'").startswith(_FORMULA_STARTS) else text


def unguard(text: str) -> str:
    """Undo `guard`."""
    return text[1:] if text.startswith("'") and guard(text) != text else text


def guarded(table: pd.DataFrame) -> pd.DataFrame:
    """A copy with every text cell and column name guarded."""
    copy = table.copy()
    for name in table.select_dtypes(exclude=["number", "bool"]):
        cells = table[name].astype(object)
        copy[name] = cells.map(lambda cell: guard(cell) if isinstance(cell, str) else cell)
    return copy.rename(columns=lambda name: guard(str(name)))


def marked(text: str) -> str:
    """Without a byte-order mark, Excel takes UTF-8 for the local code page."""
    return text if text.isascii() else _BYTE_ORDER_MARK + text


def csv_text(table: pd.DataFrame) -> str:
    """The guarded and marked table as CSV, without its index."""
    return marked(guarded(table).to_csv(index=False, lineterminator="\n"))


def write_csv(path: Path, table: pd.DataFrame) -> None:
    """Write `csv_text(table)` atomically."""
    write_atomically(path, csv_text(table))


def stream_csv(path: Path, parts: Iterable[pd.DataFrame]) -> int:
    """Write a table too large to hold, or for `write_csv` to format, and count its rows."""
    rows, is_ascii = 0, True
    path.parent.mkdir(parents=True, exist_ok=True)
    # Only the last part tells whether the file must begin with the mark.
    with tempfile.TemporaryFile(dir=path.parent) as body:
        for number, part in enumerate(map(guarded, parts)):
            header = [] if number else [",".join(part.columns)]
            text = "\n".join([*header, *_lines(part), ""])
            body.write(text.encode())
            rows, is_ascii = rows + len(part), is_ascii and text.isascii()
        body.seek(0)
        with replacing(path) as temporary, temporary.open("wb") as file:
            file.write(b"" if is_ascii else _BYTE_ORDER_MARK.encode())
            shutil.copyfileobj(body, file)
    return rows


def _lines(table: pd.DataFrame) -> Any:
    """Arrow formats several times faster than pandas, but its own writer turns 0.0 into 0."""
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
