"""Decide which columns of a table hold an edge's two concepts, its weight and its time.

The user's `--columns` comes first, then the labels of the header, and then the cells. A table
without a header is judged in the orders that SNAP, KONECT and SocioPatterns use. A choice that
could be wrong adds a caution to the table.
"""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import combinations
from typing import Any

from learnwalk.errors import LearnwalkError
from learnwalk.tables.cells import DATES, is_filled, is_number, quoted
from learnwalk.tables.roles import (
    Columns,
    check_one_role_each,
    column_names,
    other_columns,
    position_of,
    spellings_given,
)
from learnwalk.tables.table import Spellings, Table, find_columns, plain_label

COLUMNS = ("source", "target", "weight", "first_sentence")
"""The header of learnwalk's own edge lists."""
ROLES = (*COLUMNS, "sentence", "time")
"""All that `--columns` can name. The last two are for events."""
# Plain labels. Where a table has two names for one column, the earlier is taken.
_END_LABELS = [
    *(("source", "target"), ("from", "to"), ("concept1", "concept2"), ("node1", "node2")),
    *(("src", "dst"), ("src", "tgt"), ("source", "destination"), ("fromnodeid", "tonodeid")),
    *(("sender", "receiver"), ("sender", "recipient"), ("nodea", "nodeb"), ("id1", "id2")),
    *(("word1", "word2"), ("term1", "term2"), ("item1", "item2"), ("u", "v"), ("i", "j")),
]
_SPELLINGS = {
    "source": tuple(source for source, _ in _END_LABELS),
    "target": tuple(target for _, target in _END_LABELS),
    "weight": ("weight", "weights", "count", "cooccurrences", "value"),
    "first_sentence": ("firstsentence", "firstsentences", "first", "filtration"),
    "sentence": ("sentence",),
    "time": ("time", "timestamp", "datetime", "date", "unixts", "ts", "t"),
}


@dataclass(frozen=True)
class EdgeOptions:
    """Edge options are the arguments of `load_network` that say what a table's rows mean."""

    events: bool = False
    static: bool = False
    symmetrise: str | None = None
    columns: Columns = field(default_factory=dict)

    @property
    def skips_loops_and_zeros(self) -> bool:
        """Return whether loops and weights of 0 are skipped, and not refused.

        They are common in other networks, but are a mistake in a book's own edge list.
        """
        return bool(self.events or self.static or self.symmetrise)

    @property
    def names_ends(self) -> bool:
        """Return whether the user named a source and a target column, so each row is an edge."""
        return {"source", "target"} <= self.columns.keys()

    @property
    def spellings(self) -> Spellings:
        """Return the labels to look for in a header: the user's, or else the usual ones."""
        usual = _SPELLINGS if self.events else {role: _SPELLINGS[role] for role in COLUMNS}
        return {**usual, **spellings_given(self.columns)}


def choose_columns(table: Table, options: EdgeOptions) -> dict[str, int]:
    """Return the position of each column that is to be read, by its role.

    Parameters
    ----------
    table : Table
        Any doubt of the choice is added to its cautions.
    options : EdgeOptions
        What the user said of the rows and columns.

    Returns
    -------
    dict of str to int
        In this order: "source" and "target"; "weight", if there is one; unless the network is
        static, one of "first_sentence", "sentence" and "time"; and "time of day", if a column of
        its own holds that.

    Raises
    ------
    LearnwalkError
        If a column that is needed is missing or repeated, or cannot be told from the others.
    """
    chosen = {
        role: position_of(table, label)
        for role, label in options.columns.items()
        if label is not None
    }
    check_one_role_each(list(chosen.values()))
    times = ["sentence", "first_sentence", "time"] if options.events else ["first_sentence"]
    times = [] if options.static else [role for role in times if role in chosen] or times
    sought = [role for role in ("weight", *times) if role not in options.columns]
    if table.has_header:
        chosen = _choose_by_label(table, chosen, sought)
    elif "source" not in chosen or "target" not in chosen:
        if chosen.keys() - {"time", "sentence"} or not (options.events or options.static):
            raise _no_header_error(table)
        chosen = _choose_by_cells(
            table, chosen, timed=not options.static, weighted="weight" in sought
        )
    time = next((role for role in times if role in chosen), None)
    if time is None and not options.static:
        raise _no_time_error(table, options)
    chosen = {role: chosen[role] for role in ("source", "target", "weight", time) if role in chosen}
    if time == "time":
        chosen |= _day_and_clock_columns(table, chosen)
    if "weight" in sought and ("weight" in chosen or not options.events):
        _caution_about_weights(table, chosen)
    return chosen


# By labels


def _choose_by_label(table: Table, given: dict[str, int], sought: list[str]) -> dict[str, int]:
    """Return the position of each role's column, from the user's `given` and from the header.

    The header is searched for source, target and the roles in `sought`. If it names neither source
    nor target, they are guessed with a caution: the only two columns that are left, that hold
    names, or that share some names.
    """
    labels = ["" if at in given.values() else label for at, label in enumerate(table.labels)]
    ends = {role: _SPELLINGS[role] for role in ("source", "target") if role not in given}
    plain = set(map(plain_label, labels))
    if len(ends) == 2 and (pairs := [pair for pair in _END_LABELS if plain.issuperset(pair)]):
        # A whole pair comes first, since a column "source" may say where the row comes from.
        ends = {"source": pairs[0][:1], "target": pairs[0][1:]}
    found = find_columns(labels, ends | {role: _SPELLINGS[role] for role in sought})
    if repeated := [role for role, positions in found.items() if len(positions) > 1]:
        raise LearnwalkError(
            f"{table.place(table.header_line)}: the header has {repeated[0]} twice. Keep one, or "
            f"give its number with --columns {repeated[0]}=N."
        )
    chosen = given | {role: positions[0] for role, positions in found.items()}
    if "source" in chosen and "target" in chosen:
        if ends:
            _caution_about_ends(table, chosen)
        return chosen
    others = other_columns(table, chosen.values())
    if len(others) > 2:
        others = [at for at in others if not table.is_numeric(at)]
    if not chosen:
        _refuse_rectangle(table)
    if len(others) > 2:
        alike = [two for two in combinations(others[:20], 2) if _could_be_ends(table, *two)]
        others = list(alike[0]) if len(alike) == 1 else others
    if len(others) != 2 or "source" in chosen or "target" in chosen:
        raise LearnwalkError(
            f"{table.origin}: the header does not say which of "
            f"{column_names(table, other_columns(table))} hold the two concepts. "
            "Name them with --columns source=NAME target=NAME."
        )
    table.cautions.append(
        f"{table.origin}: the first row was taken for a header, and "
        f"{' and '.join(column_names(table, [at]) for at in others)} for the two concepts. "
        "If that is wrong, add the header source,target, or give --columns."
    )
    return chosen | {"source": others[0], "target": others[1]}


def _caution_about_ends(table: Table, chosen: Mapping[str, int]) -> None:
    """Add a caution if source and target share no names, and another column might be one of them.

    Sharing no names is not enough by itself, since the network may be bipartite. An unused column
    of text must also have more distinct names than the source, or share names with another column.
    """
    ends = [chosen["source"], chosen["target"]]
    if _overlap(table, *ends):
        return
    others = [at for at in other_columns(table, chosen.values()) if not table.is_numeric(at)][:20]
    sources = len(set(table.column(ends[0])))
    rivals = [
        at
        for at in others
        if len(set(table.column(at))) > sources
        or any(_overlap(table, at, other) for other in ends + others if other != at)
    ]
    if rivals:
        table.cautions.append(
            f"{table.origin}: {' and '.join(column_names(table, [at]) for at in ends)} were read "
            f"as the concepts, but share no names. If {column_names(table, rivals)} "
            "should be, give --columns source=NAME target=NAME."
        )


def _caution_about_weights(table: Table, chosen: Mapping[str, int]) -> None:
    """Add a caution if the weight's label is vague, or if an unread column may hold weights."""
    known = {"id", "key", "unnamed0", *(name for names in _SPELLINGS.values() for name in names)}
    others = [
        at
        for at in other_columns(table, chosen.values())
        if plain_label(table.labels[at]) not in known
    ]
    if "weight" in chosen and plain_label(table.labels[chosen["weight"]]) == "value":
        table.cautions.append(
            f"{table.origin}: {column_names(table, [chosen['weight']])} was taken for the weight. "
            "If it is not one, give --columns weight=none."
        )
    if "weight" not in chosen and (numeric := list(filter(table.is_numeric, others))):
        table.cautions.append(
            f"{table.origin} has no column named weight, so every weight is 1. To use "
            f"{column_names(table, numeric)}, give --columns weight=NAME."
        )


# By cells

_DATE_OR_CLOCK = re.compile(r"\s*\d{1,4}([-/.])\d\d?\1\d|\s*\d\d?:\d\d")
_DAY = re.compile(r"\s*\d{1,4}([-/.])\d\d?\1\d{1,4}( 00:00:00)?\s*")
_CLOCK = re.compile(r"\s*\d\d?:\d\d[\d:.]*( ?[AaPp][Mm])?\s*")
_UNIX_TIME = re.compile(r"\s*\d{9,}(\.\d*)?\s*")
# Two columns look like the ends of edges if they have this share of their values in common.
_LEAST_OVERLAP = 0.2


def _choose_by_cells(
    table: Table, given: dict[str, int], timed: bool, weighted: bool
) -> dict[str, int]:
    """Guess the position of each role's column in a table without a header.

    The order is taken to be `source target [weight] [time]` or `time source target`. `given` holds
    at most the user's column of times. `timed` says that such a column is needed, and `weighted`
    that one of weights may be taken.
    """
    width = len(table.labels)
    _refuse_rectangle(table)
    if _looks_like_matrix(table):
        raise LearnwalkError(
            f"{table.origin} looks like a matrix. Name its rows and columns, or save it as .npy. "
            "If its rows are edges, give --columns source=1 target=2."
        )
    time = next(iter(given.values()), None)
    if time is None and width > 2:
        time = _guess_time_column(table, is_needed=timed)
    if (timed and time is None) or width < 2:
        raise _unclear_cells_error(table, timed)
    source, target, *others = (at for at in range(width) if at != time)
    found = {"source": source, "target": target}
    if time is None and others and not (width == 3 and table.is_numeric(2)) and weighted:
        raise _unclear_cells_error(table, timed)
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


def _guess_time_column(table: Table, is_needed: bool) -> int | None:
    """Return the position (0, 2 or 3) of the column that holds times, or None if it is unclear.

    If times are needed, the likeliest column is taken. Otherwise only a column that plainly holds
    times is found, so that it can be left out.
    """

    def holds_dates(at: int) -> bool:
        if all(map(_is_date, table.column(at))):
            return True
        return all(_UNIX_TIME.fullmatch(str(cell)) for cell in table.column(at))

    def leaves_overlapping_ends(at: int) -> bool:
        first_two, next_two = _overlap(table, 0, 1), _overlap(table, 1, 2)
        shared, other = (first_two, next_two) if at else (next_two, first_two)
        return shared >= max(_LEAST_OVERLAP, 2 * other)

    def leaves_ends_of_like_size(at: int) -> bool:
        sizes = [math.log1p(max(map(abs, _floats(table, k)), default=0)) for k in range(3)]
        gap = abs(sizes[2] - sizes[1]) - abs(sizes[1] - sizes[0])
        return (gap if at else -gap) > math.log(2)

    def rises(at: int) -> bool:
        return bool(values := _floats(table, at)) and values == sorted(values)

    def varies(at: int) -> bool:
        return len(set(table.column(at))) > 1

    places = [at for at in (0, 2, 3) if at < len(table.labels) and table.column(at)]
    choice = [at for at in places if table.is_numeric(at) or holds_dates(at)]
    if not is_needed:
        dated = [at for at in choice if holds_dates(at) and not holds_dates(1)]
        comes_first = (
            0 in choice and rises(0) and leaves_overlapping_ends(0) and not _overlap(table, 0, 1)
        )
        return dated[0] if dated else 0 if comes_first else None
    if 3 in choice and 2 in choice and 0 in choice and len(table.labels) > 4:
        choice.remove(3)
    for test in (holds_dates, varies, leaves_overlapping_ends, leaves_ends_of_like_size, rises):
        choice = list(filter(test, choice)) or choice
    return choice[0] if len(choice) == 1 else None


def _day_and_clock_columns(table: Table, chosen: dict[str, int]) -> dict[str, int]:
    """Return the positions of "time" and "time of day" if dates and clock times are kept apart.

    One of the two columns must be `chosen["time"]`. Otherwise the dict is empty.
    """
    free = [chosen["time"], *(at for at in range(len(table.labels)) if at not in chosen.values())]
    halves = {
        role: at
        for role, form in (("time", _DAY), ("time of day", _CLOCK))
        for at in reversed(free)
        if (cells := table.column(at)) and all(form.fullmatch(str(cell)) for cell in cells)
    }
    return halves if len(halves) == 2 and chosen["time"] in halves.values() else {}


def _looks_like_matrix(table: Table) -> bool:
    """Return whether the table is a square of numbers with zeros on its diagonal."""
    size = len(table.labels)
    if size < 3 or len(table.sample) != size or not all(map(table.is_numeric, range(size))):
        return False
    diagonal = ("".join(map(str, cells[at : at + 1])) for at, cells in enumerate(table.sample))
    return not any(cell.strip("0.,e+ ") for cell in diagonal)


def _overlap(table: Table, one: int, other: int) -> float:
    """Return the share of two columns' distinct values that are in both."""
    a, b = set(table.column(one)), set(table.column(other))
    return len(a & b) / max(1, len(a | b))


def _could_be_ends(table: Table, one: int, other: int) -> bool:
    """Return whether two columns could be source and target, judging by their values.

    They must have many values in common, but seldom the same value in one row.
    """
    loops = sum(cells[one : one + 1] == cells[other : other + 1] for cells in table.sample)
    return _overlap(table, one, other) >= _LEAST_OVERLAP and 5 * loops < len(table.sample)


def _floats(table: Table, at: int) -> list[float]:
    """Return the sample of a column as floats, or nothing if a cell is not a plain number."""
    try:
        return [float(cell) for cell in table.column(at)]
    except (ValueError, TypeError):
        return []


def _is_date(cell: Any) -> bool:
    """Return whether a cell is a date or a time of day, or is text that begins like one."""
    return isinstance(cell, DATES) or (not is_number(cell) and bool(_DATE_OR_CLOCK.match(cell)))


# Messages


def _no_header_error(table: Table) -> LearnwalkError:
    """Return the error for a table without a header, when no option says what its rows are."""
    first = (table.delimiter or ",").join(map(str, table.sample[0][: len(table.labels)]))
    if_prose = " If it is prose, end its name in .text." * str(table.origin).endswith(".txt")
    return LearnwalkError(
        f"{table.origin} has no header that learnwalk knows: it begins {quoted(first)}. Give "
        "--static for a network without times, --events for one row an event, or the columns, as "
        f"in --columns source=1 target=2 weight=3 first_sentence=4.{if_prose}"
    )


def _refuse_rectangle(table: Table) -> None:
    """Refuse a table that looks like a matrix with different names on its rows and its columns.

    Such a table has four columns or more, and each row is a name followed only by numbers.
    """
    rows = table.sample[not table.has_header :]
    has_names = bool(rows) and not any(is_number(cells[0]) for cells in rows)
    are_numbers = all(
        is_number(cell) for cells in rows[:20] for cell in cells[1:] if is_filled(cell)
    )
    has_labels = table.has_header or not any(map(is_number, table.sample[0]))
    if len(table.labels) > 3 and has_names and are_numbers and has_labels:
        raise LearnwalkError(
            f"{table.origin} looks like a matrix whose rows and columns have different names. Give "
            "both the same concepts. If its rows are edges, give --columns source=NAME target=NAME."
        )


def _unclear_cells_error(table: Table, timed: bool) -> LearnwalkError:
    """Return the error for a table without a header, when its columns cannot be guessed."""
    return LearnwalkError(
        f"{table.origin} has no header, and its cells do not show which column is which. Give "
        f"their numbers, as in --columns source=1 target=2 {'time' if timed else 'weight'}=3"
        f"{', or add --static if it has no times' * timed}."
    )


def _no_time_error(table: Table, options: EdgeOptions) -> LearnwalkError:
    """Return the error for a network that is not static and has no column of times."""
    among = f", only {column_names(table, other_columns(table))}" if other_columns(table) else ""
    subject = f"{table.place(table.header_line)}{': the header' * bool(table.header_line)}"
    if options.events:
        return LearnwalkError(
            f"{subject} has no time or sentence{among}. Name it with "
            "--columns time=NAME, or add --static to count events without their times."
        )
    return LearnwalkError(
        f"{subject} has no first_sentence{among}. Give --static for a network without "
        "times, --events for one row an event, or --columns first_sentence=NAME (in Python, "
        "static=True, events=True or columns=)."
    )
