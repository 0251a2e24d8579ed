"""Read the rows of a table as the edges of a network. Graphs and matrices come this way too.

`draft_from_table` takes four steps. It chooses the columns, reads each distinct cell as a name or
a number, checks every row, and merges the rows of one pair of concepts. The result is a `Draft`,
which lacks at most the length of the book to become a `Network`.
"""

from __future__ import annotations

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from learnwalk.errors import LearnwalkError, count_of
from learnwalk.limits import MAX_CONCEPTS, MAX_EDGES
from learnwalk.network.edges import edge_fault
from learnwalk.network.temporal import Network
from learnwalk.network_files.columns import EdgeOptions, choose_columns
from learnwalk.tables.cells import (
    DATES,
    MISSING,
    as_name,
    check_names_undamaged,
    clean_name,
    find_decimal_mark,
    parse_number,
    quoted,
    rank_times,
)
from learnwalk.tables.roles import describe_columns
from learnwalk.tables.table import Table, plain_label

_Edge = tuple[str, str, float, int]
"""Two concepts, a weight and a first sentence."""


@dataclass(frozen=True)
class Draft:
    """A draft holds what a source says of a network, and what to tell the user about it.

    Its first six fields are the arguments of `Network.from_edges`.
    """

    edges: Sequence[_Edge]
    sentences: int | None = None
    """None if the source does not say how long the book is."""
    concepts: Sequence[str] = ()
    chapters: Sequence[tuple[str, int]] = ()
    defined: Sequence[str] = ()
    about: Mapping[str, str] = field(default_factory=dict)
    are_events: bool = False
    """Whether each of `edges` is one event, so that a pair of concepts may come many times."""
    account: Sequence[str] = ()
    """What was read as what, and what was skipped, a line each."""
    cautions: Sequence[str] = ()
    """What was guessed, or could be a mistake."""

    def build(self, sentences: int | None = None) -> Network:
        """Make the network. A length in `sentences` outranks the one that the source states."""
        return (Network.from_events if self.are_events else Network.from_edges)(
            self.edges,
            self.sentences if sentences is None else sentences,
            concepts=self.concepts,
            chapters=self.chapters,
            defined=self.defined,
            about=self.about,
        )


def draft_from_table(table: Table, options: EdgeOptions, *, names_are_final: bool = False) -> Draft:
    """Read each row of a table as an edge, or as an event.

    Parameters
    ----------
    table : Table
        Its rows are used up.
    options : EdgeOptions
        What the user said of the rows and columns.
    names_are_final : bool, optional
        True if the names come from a list of nodes, and so are neither cleaned nor checked.

    Returns
    -------
    Draft
        It states a length only if times were ranked: the number of distinct times.

    Raises
    ------
    LearnwalkError
        If the columns are unclear, a row is not a valid edge, two rows disagree, or the table
        has no edges or is past a limit.
    """
    if not table.sample and table.header_line is None:
        raise LearnwalkError(f"{table.origin} has no edges. It needs two connected concepts.")
    chosen = choose_columns(table, options)
    _refuse_too_many_edges(table, chosen)
    time_role = next((role for role in chosen if role not in ("source", "target", "weight")), None)

    # Each distinct cell, kept here with its first line, is interpreted only once.
    sources: dict[Any, Any] = {}
    targets: dict[Any, Any] = {}
    weights: dict[Any, Any] = {}
    times: dict[Any, Any] = {}
    rows = []
    for row in _edge_cells(table, chosen, has_time=bool(time_role)):
        line, source, target, weight, time, _ = row
        if source not in sources or target not in targets:
            sources.setdefault(source, line)
            targets.setdefault(target, line)
            if max(len(sources), len(targets)) > 2 * MAX_CONCEPTS:
                raise _too_many_error(table, MAX_CONCEPTS, "concepts")
        weights.setdefault(weight, line)
        times.setdefault(time, line)
        rows.append(row)
    row_count = len(rows) + sum(map(len, table.skipped.values()))

    if names_are_final:
        names = {name: name for name in sources | targets}
    else:
        names = _read_names(sources, targets, table)
        if "NA" in names:
            _caution_about_na((row[1:3] for row in rows), table)
    if len(set(names.values())) > MAX_CONCEPTS:
        raise _too_many_error(table, MAX_CONCEPTS, "concepts")
    is_ranked = time_role == "time"
    weight_of, time_of = _read_numbers(weights, times, table, is_ranked)

    unchecked = (
        _EdgeRow(line, names[a], names[b], weight_of[weight], time_of[time], is_directed)
        for line, a, b, weight, time, is_directed in rows
    )
    valid = _valid_rows(unchecked, table, options)
    are_events = options.events and options.symmetrise in (None, "sum") and not options.static
    if are_events:
        edges = [row[1:5] for row in valid]
    elif options.symmetrise or options.events:
        edges = _add_up_rows(valid, table, options)
    else:
        edges = _drop_repeated_rows(valid, table, options)
    if not edges:
        skipped = "".join(f" {table.skipping(reason)}" for reason in table.skipped)
        raise LearnwalkError(f"{table.origin} has no edges.{skipped}")
    return Draft(
        edges,
        sentences=max(time_of.values()) if is_ranked else None,
        concepts=list(names.values()),
        are_events=are_events,
        account=[
            describe_columns(
                table,
                {role: [at] for role, at in chosen.items()},
                "every weight is 1" * ("weight" not in chosen),
            ),
            *_describe_rows(table, row_count, edges, are_events),
        ],
        cautions=table.cautions,
    )


def _edge_cells(table: Table, chosen: Mapping[str, int], has_time: bool) -> Iterator[Any]:
    """Yield each row's line, its source, target, weight and time, and whether it is directed.

    A weight or time that has no column is 1. Rows with a missing name are noted as skipped.
    """
    # Gephi's tables give the direction in a column named Type.
    kind = [at for at in range(len(table.labels)) if "Undirected" in table.column(at)]
    kind = [at for at in kind if plain_label(table.labels[at]) == "type"]
    has_weight, has_clock, last = "weight" in chosen, "time of day" in chosen, len(chosen) - 1
    for at, (line, cells) in enumerate(table.records([*chosen.values(), *kind])):
        if cells[0] is MISSING or cells[1] is MISSING:
            table.skipped[_NO_CONCEPT].append(line)
            continue
        weight, time = cells[2] if has_weight else 1, cells[last] if has_time else 1
        if has_clock:
            time = f"{str(cells[last - 1]).removesuffix(' 00:00:00')} {time}"
        is_directed = at not in table.undirected and not (kind and cells[-1] == "Undirected")
        yield line, cells[0], cells[1], weight, time, is_directed


def _refuse_too_many_edges(table: Table, chosen: Mapping[str, int]) -> None:
    """Refuse a table with more edges than the limit, by a quick count of its pairs of names.

    The count takes seconds, where reading the rows would take a minute.
    """
    if table.skim is None or (ends := table.skim([chosen["source"], chosen["target"]])) is None:
        return
    number: dict[str, int] = {"": 0}
    columns = []
    for _, column in ends.items():
        codes, cells = column.factorize()
        numbers = [number.setdefault(clean_name(str(cell)), len(number)) for cell in cells]
        # A missing cell has the code -1, and so gets the last number, 0.
        columns.append(np.array([*numbers, 0])[codes])
    low, high = np.minimum(*columns), np.maximum(*columns)
    pairs = np.sort((low * len(number) + high)[(low > 0) & (low < high)])
    if np.count_nonzero(np.diff(pairs)) >= MAX_EDGES:
        raise _too_many_error(table, MAX_EDGES, "edges")


def _too_many_error(table: Table, limit: int, what: str) -> LearnwalkError:
    """Return the error for a table that has more concepts or edges than the limit."""
    return LearnwalkError(
        f"{table.origin} has more than {limit:,} {what}, the limit. Leave out the weakest."
    )


def _describe_rows(table: Table, row_count: int, edges: list[Any], are_events: bool) -> list[str]:
    """Return the lines of the account that say how many rows were used, and which were not."""
    skipped = sum(map(len, table.skipped.values()))
    pairs = len({(a, b) if a < b else (b, a) for a, b, _, _ in edges} if are_events else edges)
    weight = sum(float(weight) for _, _, weight, _ in edges)
    return [
        f"Used {row_count - skipped:,} of {count_of(row_count, 'row')}, for "
        f"{count_of(pairs, 'edge')} of total weight {weight:,.10g}.",
        *map(table.skipping, table.skipped),
    ]


# Names

_WHOLE_AS_FLOAT = re.compile(r"(-?\d+)[.,]0+")
_DECIMAL = re.compile(r"-?\d{1,30}([.,]\d*)?(e[+-]?\d{1,3})?")


def _read_names(
    sources: Mapping[Any, Any], targets: Mapping[Any, Any], table: Table
) -> dict[Any, str]:
    """Map each distinct cell of the source and target columns to the name of its concept.

    `sources` and `targets` map each cell to its first line. Names that a spreadsheet has damaged
    are refused.
    """
    lines = dict(sorted([*sources.items(), *targets.items()], key=lambda item: -item[1]))
    for role, cells in (("source", sources), ("target", targets)):
        if date := next((cell for cell in cells if isinstance(cell, DATES)), None):
            raise LearnwalkError(
                f"{table.place(cells[date])}: the {role} is the date or time {date}. "
                "Format the cell as text, and type it again."
            )
    names = {cell: as_name(cell) for cell in lines}
    for one, other in ((sources, targets), (targets, sources)):
        # pandas writes a column of whole numbers as floats once it has had a gap.
        floats = [_WHOLE_AS_FLOAT.fullmatch(names[cell]) for cell in one]
        if all(floats) and all(names[cell].removeprefix("-").isdecimal() for cell in other):
            whole = {cell: match[1] for cell, match in zip(one, floats, strict=True) if match}
            if shared := [cell for cell in one if whole[cell] in other]:
                names |= whole
                table.cautions.append(
                    f"{table.origin}: one column of names is written as floats, so "
                    f"{quoted(shared[0])} was read as {quoted(whole[shared[0]])}, and so on."
                )
    in_order = {names[cell]: lines[cell] for cell in sorted(lines, key=lines.__getitem__)}
    table.cautions += check_names_undamaged(in_order, table.place)
    return names


def _caution_about_na(ends: Iterable[Sequence[Any]], table: Table) -> None:
    """Add a caution if the name NA is joined to several concepts, since it may mean "missing".

    `ends` holds the source and target of each row.
    """
    if len(partners := {name for pair in ends if "NA" in pair for name in pair} - {"NA"}) > 1:
        table.cautions.append(
            f"{table.origin}: NA was read as a concept, with {len(partners):,} edges. If it stands "
            "for a missing value, remove its rows."
        )


def distinct_names(given: Iterable[object], origin: object) -> list[str]:
    """Clean the names of a graph's nodes or a matrix's rows, and refuse two that are the same."""
    numbers: dict[str, int] = {}
    for number, value in enumerate(given, start=1):
        name = clean_name(str(value))
        if numbers.setdefault(name, number) != number:
            raise LearnwalkError(
                f"{origin}: concepts number {numbers[name]} and {number} are both named "
                f"{quoted(name)}. Give each its own name."
            )
    return list(numbers)


def look_alikes(names: Iterable[str]) -> list[str]:
    """Return a phrase such as "'Q' and 'q'" for each group of names that may be meant as one.

    They differ only in case, letter width, closing punctuation or the form of a number. They are
    never merged, since Q and q may well be two concepts, and so may 1.1 and 1.10.
    """
    groups = defaultdict(list)
    for name in names:
        plain = unicodedata.normalize("NFKC", name).casefold().rstrip(".,;:")
        key = Decimal(plain.replace(",", ".")) if _DECIMAL.fullmatch(plain) else plain
        groups[key].append(quoted(name))
    return [" and ".join(group) for group in groups.values() if len(group) > 1]


# Numbers


def _read_numbers(
    weights: Mapping[Any, Any], times: Mapping[Any, Any], table: Table, is_ranked: bool
) -> tuple[dict[Any, Any], dict[Any, Any]]:
    """Return two dicts: the number for each cell of weights, and the sentence for each of times.

    `weights` and `times` map each cell to its first line. If `is_ranked`, a time's sentence is its
    rank among the times. Otherwise a cell that is no number, like such a weight, is mapped to words
    for a message.
    """

    def only_text(cells: Mapping[Any, Any]) -> dict[str, Any]:
        return {cell: line for cell, line in cells.items() if isinstance(cell, str)}

    numbers, sentences = ({**times, **weights}, {}) if is_ranked else (weights, times)
    mark, cautions = find_decimal_mark(
        only_text(numbers), only_text(sentences), table.delimiter, table.origin
    )
    table.cautions += cautions
    weight_of = {cell: _number_or_words(cell, mark) for cell in weights}
    if is_ranked:
        return weight_of, rank_times(times, mark, table.place)
    return weight_of, {cell: _number_or_words(cell, mark) for cell in times}


def _number_or_words(cell: Any, mark: str) -> Any:
    """Return a cell's number, or words such as "an empty cell" if it holds none.

    `mark` is the decimal mark. `edge_fault` later puts the words in its message.
    """
    if not isinstance(cell, str):
        return f"the date or time {cell}" if isinstance(cell, DATES) else cell
    if (number := parse_number(cell, mark)) is None:
        return quoted(cell.strip()) if cell.strip() else "an empty cell"
    return number


# Checking rows

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_LOOPS, _ZEROS = "a concept joined to itself", "a weight of 0"
_NO_CONCEPT = "a bare NA, which R writes for a missing name"


class _EdgeRow(NamedTuple):
    """An edge row is one row of the table, with its cells read as names and numbers."""

    line: Any
    source: str
    target: str
    weight: Any
    first: Any
    is_directed: bool


def _valid_rows(rows: Iterable[_EdgeRow], table: Table, options: EdgeOptions) -> Iterator[_EdgeRow]:
    """Yield the rows that are valid edges, and skip loops and zeros if the options allow.

    Any other faulty row raises only at the end, so that the message can count them all.
    """
    first_fault, faults, may_skip = "", 0, options.skips_loops_and_zeros
    # Values that have passed. Looking them up is several times faster than checking them.
    names: set[str] = set()
    weights: set[float] = set()
    firsts: set[int] = set()
    for row in rows:
        line, source, target, weight, first, _ = row
        if (
            source != target
            and source in names
            and target in names
            and weight in weights
            and first in firsts
        ):
            yield row
            continue
        fault = edge_fault(source, target, weight, first)
        if not fault and _UNPRINTABLE.search(source + target):
            fault = "a name holds a control character"
        if not fault:
            names.update((source, target))
            weights.add(weight)
            firsts.add(first)
            yield row
        elif may_skip and source and target and (source == target or weight == 0):
            table.skipped[_LOOPS if source == target else _ZEROS].append(line)
        else:
            faults += 1
            first_fault = first_fault or (
                f"{table.place(line)}: {_in_words(row)} is not valid: {fault}. {_remedy(fault)}"
            )
    if faults:
        more = f" After it, {count_of(faults - 1, 'more edge')} must be mended too." * (faults > 1)
        raise LearnwalkError(first_fault + more)
    for reason in (_LOOPS, _ZEROS, _NO_CONCEPT):
        if reason in table.skipped:
            table.cautions.append(f"{table.origin}: {table.skipping(reason)}")


def _in_words(row: _EdgeRow) -> str:
    """Name a row's edge for a message."""
    return f"the edge {quoted(row.source)} – {quoted(row.target)}"


def _remedy(fault: str) -> str:
    """Return a sentence that says what to do about a fault that `edge_fault` found."""
    if "itself" in fault or fault.endswith("above 0, not 0"):
        return "Remove it, or give --symmetrise max, which skips such rows."
    if "its weight" in fault:
        return "Mend or remove it, or ignore the weights with --columns weight=none."
    if "first sentence" in fault:
        return "Mend it, or have the times ranked with --events --columns time=NAME."
    return "Mend or remove it."


# Merging the rows of one pair of concepts

_SYMMETRISE: dict[str, Callable[[float, float], float]] = {
    "sum": lambda a, b: a + b,
    "mean": lambda a, b: (a + b) / 2,
    "max": max,
}
_REPEATS, _REVERSES = "repeats of an earlier row", "an earlier row the other way round"


def _drop_repeated_rows(
    rows: Iterable[_EdgeRow], table: Table, options: EdgeOptions
) -> list[_Edge]:
    """Return one edge for each pair of concepts, and refuse two rows of a pair that disagree."""
    by_pair: dict[tuple[str, str], _EdgeRow] = {}
    both_ways: set[tuple[str, str]] = set()
    # All rows are checked first, so that a fault in one is named before a clash between two.
    for row in list(rows):
        earlier = by_pair.setdefault(pair := _sorted_pair(row), row)
        if earlier is row:
            continue
        if (earlier.weight, earlier.first) != (row.weight, row.first):
            raise _clash_error(earlier, row, table, options)
        is_reverse = earlier.source != row.source and pair not in both_ways
        table.skipped[_REVERSES if is_reverse else _REPEATS].append(row.line)
        if is_reverse:
            both_ways.add(pair)
    if _REPEATS in table.skipped:
        table.cautions.append(
            f"{table.origin}: {table.skipping(_REPEATS)} If each row is an event, count them with "
            "--events, or events=True in Python."
        )
    if 0 < len(both_ways) < len(by_pair):
        table.cautions.append(
            f"{table.origin} lists {len(both_ways):,} of its {len(by_pair):,} edges in both "
            "directions, and each was counted once. To add the two, give --symmetrise sum."
        )
    return [(*pair, row.weight, row.first) for pair, row in by_pair.items()]


def _add_up_rows(rows: Iterable[_EdgeRow], table: Table, options: EdgeOptions) -> list[_Edge]:
    """Return one edge for each pair of concepts, combining its directions as `symmetrise` says.

    Rows of one direction add up first, as in an adjacency matrix, and an absent direction weighs
    0. The edge begins with its earliest row.
    """
    # Forward, backward, and without direction.
    weights: dict[tuple[str, str], list[float]] = defaultdict(lambda: [0.0, 0.0, 0.0])
    firsts: dict[tuple[str, str], int] = {}
    parallel = []
    for row in rows:
        pair = _sorted_pair(row)
        way = int(row.source > row.target) if row.is_directed else 2
        if weights[pair][way]:
            parallel.append(row.line)
        weights[pair][way] += float(row.weight)
        firsts[pair] = min(row.first, firsts.get(pair, row.first))
    if parallel and not options.events:
        table.cautions.append(
            f"{table.place(parallel[0])}: {count_of(len(parallel), 'row')} with the concepts and "
            "direction of an earlier one added to its weight."
        )
    combine = _SYMMETRISE[options.symmetrise or "sum"]
    return [(*pair, combine(a, b) + both, firsts[pair]) for pair, (a, b, both) in weights.items()]


def _sorted_pair(row: _EdgeRow) -> tuple[str, str]:
    """Return a row's two concepts in sorted order, which is the same for both directions."""
    return (row.source, row.target) if row.source < row.target else (row.target, row.source)


def _clash_error(
    one: _EdgeRow, other: _EdgeRow, table: Table, options: EdgeOptions
) -> LearnwalkError:
    """Return the error for two rows that give one edge different values."""
    values = [
        f"weight {row.weight}" + f" and first sentence {row.first}" * (not options.static)
        for row in (one, other)
    ]
    return LearnwalkError(
        f"{table.place(one.line, other.line)}: {_in_words(other)} has {values[0]}, and then "
        f"{values[1]}. Edges have no direction: combine the two with --symmetrise sum, mean or "
        "max, or count rows with --events."
    )
