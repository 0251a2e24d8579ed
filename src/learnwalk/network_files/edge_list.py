"""Read the rows of a table as edges. Every source of a network comes this way."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from learnwalk.errors import LearnwalkError, count_of
from learnwalk.files.spreadsheet import unguard
from learnwalk.limits import MAX_CONCEPTS, MAX_EDGES
from learnwalk.network_files.columns import EdgeOptions, choose_columns, describe_columns
from learnwalk.network_files.draft import Draft
from learnwalk.network_files.merging import PlacedEdge, merged_edges, valid_edges
from learnwalk.tables.cells import (
    DATES,
    check_names_undamaged,
    clean_name,
    find_decimal_mark,
    parse_number,
    quoted,
    rank_times,
)
from learnwalk.tables.table import Table, plain_label

_WHOLE_AS_FLOAT = re.compile(r"(-?\d+)[.,]0+")


def draft_from_table(table: Table, options: EdgeOptions, *, named: bool = False) -> Draft:
    """`named` says that the names come from a list of nodes, and are final."""
    if not table.sample and table.header_line is None:
        raise LearnwalkError(f"{table.origin} has no edges. It needs two connected concepts.")
    chosen = choose_columns(table, options)
    _check_size(table, chosen)
    time_role = next((role for role in chosen if role not in ("source", "target", "weight")), None)
    # Each distinct cell, with its first line, is read only once.
    sources: dict[Any, Any] = {}
    targets: dict[Any, Any] = {}
    weights: dict[Any, Any] = {}
    times: dict[Any, Any] = {}
    found = []
    for row in _rows(table, chosen, time_role):
        line, source, target, weight, time, _ = row
        if source not in sources or target not in targets:
            sources.setdefault(source, line)
            targets.setdefault(target, line)
            if max(len(sources), len(targets)) > 2 * MAX_CONCEPTS:
                raise _too_many(table, MAX_CONCEPTS, "concepts")
        weights.setdefault(weight, line)
        times.setdefault(time, line)
        found.append(row)

    names = {name: name for name in sources | targets} if named else _names(sources, targets, table)
    if len(set(names.values())) > MAX_CONCEPTS:
        raise _too_many(table, MAX_CONCEPTS, "concepts")
    total = len(found) + sum(map(len, table.skipped.values()))
    is_ranked = time_role == "time"
    numerals = (times | weights, {}) if is_ranked else (weights, times)
    mark, doubts = find_decimal_mark(
        _text(numerals[0]), _text(numerals[1]), table.delimiter, table.origin
    )
    table.cautions += doubts
    weight_of = {cell: _value(cell, mark) for cell in weights}
    time_of = (
        rank_times(times, mark, table.place) if is_ranked else {t: _value(t, mark) for t in times}
    )
    placed = (
        PlacedEdge(line, names[a], names[b], weight_of[weight], time_of[time], is_directed)
        for line, a, b, weight, time, is_directed in found
    )
    used = valid_edges(placed, table, options)
    are_events = options.events and options.symmetrise in (None, "sum") and not options.static
    edges = [edge[1:5] for edge in used] if are_events else merged_edges(used, table, options)
    if not edges:
        skipped = "".join(f" {table.skipping(reason)}" for reason in table.skipped)
        raise LearnwalkError(f"{table.origin} has no edges.{skipped}")
    return Draft(
        edges,
        sentences=max(time_of.values()) if is_ranked else None,
        concepts=list(names.values()),
        are_events=are_events,
        account=[describe_columns(table, chosen), *_account(table, total, edges, are_events)],
        cautions=table.cautions,
    )


def _rows(table: Table, chosen: Mapping[str, int], time_role: str | None) -> Iterator[Any]:
    """Each row's line, source, target, weight and time, and whether it has a direction."""
    # Gephi's tables say so in a column.
    kind = [at for at in range(len(table.labels)) if "Undirected" in table.column(at)]
    kind = [at for at in kind if plain_label(table.labels[at]) == "type"]
    has_weight, has_clock, last = "weight" in chosen, "time of day" in chosen, len(chosen) - 1
    for at, (line, cells) in enumerate(table.records([*chosen.values(), *kind])):
        weight, time = cells[2] if has_weight else 1, cells[last] if time_role else 1
        if has_clock:
            time = f"{str(cells[last - 1]).removesuffix(' 00:00:00')} {time}"
        is_directed = at not in table.undirected and not (kind and cells[-1] == "Undirected")
        yield line, cells[0], cells[1], weight, time, is_directed


def _check_size(table: Table, chosen: Mapping[str, int]) -> None:
    """Refuse too many edges in seconds, where reading the rows would take a minute."""
    if table.skim is None or (ends := table.skim([chosen["source"], chosen["target"]])) is None:
        return
    number: dict[str, int] = {"": 0}
    columns = []
    for _, column in ends.items():
        codes, cells = column.factorize()
        numbers = [number.setdefault(clean_name(str(cell)), len(number)) for cell in cells]
        columns.append(np.array([*numbers, 0])[codes])
    low, high = np.minimum(*columns), np.maximum(*columns)
    pairs = np.sort((low * len(number) + high)[(low > 0) & (low < high)])
    if np.count_nonzero(np.diff(pairs)) >= MAX_EDGES:
        raise _too_many(table, MAX_EDGES, "edges")


def _too_many(table: Table, limit: int, what: str) -> LearnwalkError:
    return LearnwalkError(
        f"{table.origin} has more than {limit:,} {what}, the limit. Leave out the weakest."
    )


def _names(sources: Mapping[Any, Any], targets: Mapping[Any, Any], table: Table) -> dict[Any, str]:
    lines = dict(sorted([*sources.items(), *targets.items()], key=lambda item: -item[1]))
    for role, cells in (("source", sources), ("target", targets)):
        if date := next((cell for cell in cells if isinstance(cell, DATES)), None):
            raise LearnwalkError(
                f"{table.place(cells[date])}: the {role} is the date or time {date}. "
                "Format the cell as text, and type it again."
            )
    names = {cell: _name(cell) for cell in lines}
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


def _name(cell: Any) -> str:
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e16:
        cell = int(cell)
    return unguard(clean_name(str(cell)))


def _text(cells: Mapping[Any, Any]) -> dict[str, Any]:
    return {cell: line for cell, line in cells.items() if isinstance(cell, str)}


def _value(cell: Any, mark: str) -> Any:
    """The number, or the words for a cell that holds none, which `edge_fault` then reports."""
    if not isinstance(cell, str):
        return f"the date or time {cell}" if isinstance(cell, DATES) else cell
    if (number := parse_number(cell, mark)) is None:
        return quoted(cell.strip()) if cell.strip() else "an empty cell"
    return number


def _account(table: Table, total: int, edges: list[Any], are_events: bool) -> list[str]:
    skipped = sum(map(len, table.skipped.values()))
    pairs = len({(a, b) if a < b else (b, a) for a, b, _, _ in edges} if are_events else edges)
    weight = sum(float(weight) for _, _, weight, _ in edges)
    return [
        f"Used {total - skipped:,} of {count_of(total, 'row')}, for {count_of(pairs, 'edge')} of "
        f"total weight {weight:,.10g}.",
        *map(table.skipping, table.skipped),
    ]
