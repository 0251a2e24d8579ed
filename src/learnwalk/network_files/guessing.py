"""Tell the columns of a table that has no header, as SNAP, KONECT and SocioPatterns order them."""

import math
import re
from typing import Any

from learnwalk.errors import LearnwalkError
from learnwalk.tables.cells import DATES, is_number
from learnwalk.tables.table import Table

_DATE = re.compile(r"\s*\d{1,4}([-/.])\d\d?\1\d|\s*\d\d?:\d\d")
_DAY = re.compile(r"\s*\d{1,4}([-/.])\d\d?\1\d{1,4}( 00:00:00)?\s*")
_CLOCK = re.compile(r"\s*\d\d?:\d\d[\d:.]*( ?[AaPp][Mm])?\s*")
_UNIX_TIME = re.compile(r"\s*\d{9,}(\.\d*)?\s*")
_SHARED = 0.2


def guess_columns(
    table: Table, given: dict[str, int], timed: bool, weighted: bool
) -> dict[str, int]:
    width = len(table.labels)
    if _is_matrix(table):
        raise LearnwalkError(
            f"{table.origin} looks like a matrix. Save it as .npy or .mat. If its rows are edges, "
            "give --columns source=1 target=2."
        )
    time = next(iter(given.values()), None)
    if time is None and width > 2:
        time = _time_column(table, is_needed=timed)
    if (timed and time is None) or width < 2:
        raise _unclear(table, timed)
    source, target, *others = (at for at in range(width) if at != time)
    found = {"source": source, "target": target}
    if time is None and others and not (width == 3 and table.is_numeric(2)) and weighted:
        raise _unclear(table, timed)
    if weighted and len(others) == 1 and table.is_numeric(others[0]):
        found["weight"] = others[0]
    if time is not None and timed:
        found[next(iter(given), "time")] = time
    if width > 2:
        spelt = " ".join(f"{role}={at + 1}" for role, at in found.items())
        table.cautions.append(
            f"{table.origin} has no header, and was read as with --columns {spelt}. If that is "
            "wrong, give that option yourself."
        )
    return found


def date_and_clock(table: Table, chosen: dict[str, int]) -> dict[str, int]:
    """Where the time is only half of one, the columns of the day and of the time of day."""
    free = [chosen["time"], *(at for at in range(len(table.labels)) if at not in chosen.values())]
    halves = {
        role: at
        for role, form in (("time", _DAY), ("time of day", _CLOCK))
        for at in reversed(free)
        if (cells := table.column(at)) and all(form.fullmatch(str(cell)) for cell in cells)
    }
    return halves if len(halves) == 2 and chosen["time"] in halves.values() else {}


def overlap(table: Table, one: int, other: int) -> float:
    """The share of two columns' values that are in both."""
    a, b = set(table.column(one)), set(table.column(other))
    return len(a & b) / max(1, len(a | b))


def _time_column(table: Table, is_needed: bool) -> int | None:
    """The first, third or fourth. Each test narrows the choice, unless it would leave none."""

    def is_clock(at: int) -> bool:
        if all(map(_is_date, table.column(at))):
            return True
        return all(_UNIX_TIME.fullmatch(str(cell)) for cell in table.column(at))

    def leaves_ends(at: int) -> bool:
        first_two, next_two = overlap(table, 0, 1), overlap(table, 1, 2)
        shared, other = (first_two, next_two) if at else (next_two, first_two)
        return shared >= max(_SHARED, 2 * other)

    def leaves_like_sizes(at: int) -> bool:
        sizes = [math.log1p(max(map(abs, _numbers(table, k)), default=0)) for k in range(3)]
        gap = abs(sizes[2] - sizes[1]) - abs(sizes[1] - sizes[0])
        return (gap if at else -gap) > math.log(2)

    def rises(at: int) -> bool:
        return bool(values := _numbers(table, at)) and values == sorted(values)

    def varies(at: int) -> bool:
        return len(set(table.column(at))) > 1

    places = [at for at in (0, 2, 3) if at < len(table.labels) and table.column(at)]
    choice = [at for at in places if table.is_numeric(at) or is_clock(at)]
    if not is_needed:
        clocks = [at for at in choice if is_clock(at) and not is_clock(1)]
        leads = 0 in choice and rises(0) and leaves_ends(0) and not overlap(table, 0, 1)
        return clocks[0] if clocks else 0 if leads else None
    if 3 in choice and 2 in choice and 0 in choice and len(table.labels) > 4:
        choice.remove(3)
    for test in (is_clock, varies, leaves_ends, leaves_like_sizes, rises):
        choice = list(filter(test, choice)) or choice
    return choice[0] if len(choice) == 1 else None


def _numbers(table: Table, at: int) -> list[float]:
    try:
        return [float(cell) for cell in table.column(at)]
    except (ValueError, TypeError):
        return []


def _is_date(cell: Any) -> bool:
    return isinstance(cell, DATES) or (not is_number(cell) and bool(_DATE.match(cell)))


def _is_matrix(table: Table) -> bool:
    size = len(table.labels)
    if size < 3 or len(table.sample) != size or not all(map(table.is_numeric, range(size))):
        return False
    diagonal = ("".join(map(str, cells[at : at + 1])) for at, cells in enumerate(table.sample))
    return not any(cell.strip("0.,e+ ") for cell in diagonal)


def _unclear(table: Table, timed: bool) -> LearnwalkError:
    return LearnwalkError(
        f"{table.origin} has no header, and its cells do not show which column is which. Give "
        f"their numbers, as in --columns source=1 target=2 {'time' if timed else 'weight'}=3"
        f"{', or add --static if it has no times' * timed}."
    )
