"""CSV in which users' text stays text when a spreadsheet opens it."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from learnwalk.files.atomic import write_atomically

if TYPE_CHECKING:
    import pandas as pd

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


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


def csv_text(table: pd.DataFrame) -> str:
    """The guarded table as CSV, without its index."""
    return guarded(table).to_csv(index=False, lineterminator="\n")


def write_csv(path: Path, table: pd.DataFrame) -> None:
    """Write `csv_text(table)` atomically."""
    write_atomically(path, csv_text(table))
