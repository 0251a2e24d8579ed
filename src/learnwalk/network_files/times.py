"""Replace the times of events by their ranks."""

import datetime
import re
import warnings
from collections.abc import Mapping
from typing import Any

from learnwalk.errors import LearnwalkError
from learnwalk.network_files.names import quoted
from learnwalk.network_files.numerals import is_number, parse_number
from learnwalk.network_files.table import Table

_DAY_OR_MONTH_FIRST = re.compile(r"(\d\d?)([-/.])(\d\d?)\2\d\d")


def ranks(times: Mapping[Any, Any], mark: str, table: Table) -> dict[Any, int]:
    """The rank from 1 of each number or date in `times`, which gives its line."""
    numbers = {cell: _number(cell, mark) for cell in times if is_number(cell)}
    if len(numbers) == len(times):
        return _ranked(numbers, times, table)
    if 2 * len(numbers) >= len(times):
        return _ranked(dict.fromkeys(times) | numbers, times, table)
    texts = {cell: _text(cell) for cell in times}
    readings = [_ranked(_dates(texts, first), times, table) for first in _day_first(texts)]
    if readings[0] != readings[-1]:
        cell = next(cell for cell in times if readings[0][cell] != readings[-1][cell])
        raise LearnwalkError(
            f"{table.place(times[cell])}: {quoted(cell)} could have the day or the month first, "
            "and the order of events depends on it. Write dates as 2024-12-31."
        )
    return readings[0]


def _number(cell: Any, mark: str) -> Any:
    if not isinstance(cell, str):
        return cell
    # A float cannot tell nanoseconds apart.
    return int(cell) if cell.strip().isdecimal() and len(cell) < 40 else parse_number(cell, mark)


def _text(cell: Any) -> str:
    if isinstance(cell, datetime.timedelta):
        cell = datetime.datetime(2000, 1, 1) + cell
    return "" if is_number(cell) else " ".join(str(cell).split()).removeprefix("'")


def _day_first(texts: Mapping[Any, str]) -> list[bool]:
    """The ways in which every date can be read."""
    found = [match for text in texts.values() if (match := _DAY_OR_MONTH_FIRST.match(text))]
    if any(int(match[1]) > 12 or match[2] == "." for match in found):
        return [True]
    return [False] if not found or any(int(match[3]) > 12 for match in found) else [True, False]


def _dates(texts: Mapping[Any, str], day_first: bool) -> dict[Any, Any]:
    import pandas as pd

    def parse(text: str) -> Any:
        match = _DAY_OR_MONTH_FIRST.match(text)
        # pandas would swap a day and month that do not fit, and take "now" or "May" for a time.
        if (match and int(match[3 if day_first else 1]) > 12) or not re.search(r"\d", text):
            return pd.NaT
        return pd.to_datetime(text, dayfirst=day_first and bool(match), utc=True, errors="coerce")

    with warnings.catch_warnings(action="ignore"):
        iso = pd.to_datetime(list(texts.values()), format="ISO8601", utc=True, errors="coerce")
        dates = [
            date if text[:1].isdecimal() and date is not pd.NaT else parse(text)
            for date, text in zip(iso, texts.values(), strict=True)
        ]
    return {cell: None if date is pd.NaT else date for cell, date in zip(texts, dates, strict=True)}


def _ranked(values: Mapping[Any, Any], lines: Mapping[Any, Any], table: Table) -> dict[Any, int]:
    for cell, value in values.items():
        if value is None or value != value:
            raise LearnwalkError(
                f"{table.place(lines[cell])}: the time {quoted(cell)} is not a number or a date "
                "like the others. Mend it, or name another column with --columns time=NAME."
            )
    rank = {value: rank for rank, value in enumerate(sorted(set(values.values())), 1)}
    return {cell: rank[value] for cell, value in values.items()}
