"""The checks that every row passes, and what several rows for one pair of concepts mean."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from learnwalk.errors import LearnwalkError, count_of
from learnwalk.network.build import edge_fault
from learnwalk.network_files.columns import EdgeOptions
from learnwalk.network_files.draft import Edge
from learnwalk.tables.cells import quoted
from learnwalk.tables.table import Table

SYMMETRISE: dict[str, Callable[[float, float], float]] = {
    "sum": lambda a, b: a + b,
    "mean": lambda a, b: (a + b) / 2,
    "max": max,
}
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_LOOPS, _ZEROS = "a concept joined to itself", "a weight of 0"
_REPEATS, _REVERSES = "repeats of an earlier row", "an earlier row the other way round"


class PlacedEdge(NamedTuple):
    line: Any
    source: str
    target: str
    weight: Any
    first: Any
    is_directed: bool


def valid_edges(
    found: Iterable[PlacedEdge], table: Table, options: EdgeOptions
) -> Iterator[PlacedEdge]:
    """Raise at the end if any is not valid, so that the message can count them."""
    first_fault, faults, may_skip = "", 0, not options.is_plain
    # Values that have passed. Looking them up is several times faster than checking them.
    names: set[str] = set()
    weights: set[float] = set()
    firsts: set[int] = set()
    for edge in found:
        line, source, target, weight, first, _ = edge
        if (
            source != target
            and source in names
            and target in names
            and weight in weights
            and first in firsts
        ):
            yield edge
            continue
        fault = edge_fault(source, target, weight, first)
        if not fault and _UNPRINTABLE.search(source + target):
            fault = "a name holds a control character"
        if not fault:
            names.update((source, target))
            weights.add(weight)
            firsts.add(first)
            yield edge
        elif may_skip and source and target and (source == target or weight == 0):
            table.skipped[_LOOPS if source == target else _ZEROS].append(line)
        else:
            faults += 1
            first_fault = first_fault or (
                f"{table.place(line)}: {_spoken(edge)} is not valid: {fault}. {_remedy(fault)}"
            )
    if faults:
        more = f" After it, {count_of(faults - 1, 'more edge')} must be mended too." * (faults > 1)
        raise LearnwalkError(first_fault + more)
    for reason in (_LOOPS, _ZEROS):
        if reason in table.skipped:
            table.cautions.append(f"{table.origin}: {table.skipping(reason)}")


def merged_edges(found: Iterable[PlacedEdge], table: Table, options: EdgeOptions) -> list[Edge]:
    """One edge for each pair of concepts."""
    if options.symmetrise or options.events:
        return _added_up(found, table, options)
    by_pair: dict[tuple[str, str], PlacedEdge] = {}
    both_ways: set[tuple[str, str]] = set()
    # A fault in a row is named before a clash between two.
    for edge in list(found):
        earlier = by_pair.setdefault(pair := _pair(edge), edge)
        if earlier is edge:
            continue
        if (earlier.weight, earlier.first) != (edge.weight, edge.first):
            raise _clash(earlier, edge, table, options)
        is_reverse = earlier.source != edge.source and pair not in both_ways
        table.skipped[_REVERSES if is_reverse else _REPEATS].append(edge.line)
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
    return [(*pair, edge.weight, edge.first) for pair, edge in by_pair.items()]


def _added_up(found: Iterable[PlacedEdge], table: Table, options: EdgeOptions) -> list[Edge]:
    """Rows of one direction add up, as in an adjacency matrix. An absent direction weighs 0."""
    # Forward, backward, and without direction.
    weights: dict[tuple[str, str], list[float]] = defaultdict(lambda: [0.0, 0.0, 0.0])
    firsts: dict[tuple[str, str], int] = {}
    parallel = []
    for edge in found:
        pair = _pair(edge)
        way = int(edge.source > edge.target) if edge.is_directed else 2
        if weights[pair][way]:
            parallel.append(edge.line)
        weights[pair][way] += float(edge.weight)
        firsts[pair] = min(edge.first, firsts.get(pair, edge.first))
    if parallel and not options.events:
        table.cautions.append(
            f"{table.place(parallel[0])}: {count_of(len(parallel), 'row')} with the concepts and "
            "direction of an earlier one added to its weight."
        )
    combine = SYMMETRISE[options.symmetrise or "sum"]
    return [(*pair, combine(a, b) + both, firsts[pair]) for pair, (a, b, both) in weights.items()]


def _pair(edge: PlacedEdge) -> tuple[str, str]:
    return (edge.source, edge.target) if edge.source < edge.target else (edge.target, edge.source)


def _spoken(edge: PlacedEdge) -> str:
    return f"the edge {quoted(edge.source)} – {quoted(edge.target)}"


def _remedy(fault: str) -> str:
    if "itself" in fault or fault.endswith("above 0, not 0"):
        return "Remove it, or give --symmetrise max, which skips such rows."
    if "its weight" in fault:
        return "Mend or remove it, or ignore the weights with --columns weight=none."
    if "first sentence" in fault:
        return "Mend it, or have the times ranked with --events --columns time=NAME."
    return "Mend or remove it."


def _clash(
    one: PlacedEdge, other: PlacedEdge, table: Table, options: EdgeOptions
) -> LearnwalkError:
    values = [
        f"weight {edge.weight}" + f" and first sentence {edge.first}" * (not options.static)
        for edge in (one, other)
    ]
    return LearnwalkError(
        f"{table.place(one.line, other.line)}: {_spoken(other)} has {values[0]}, and then "
        f"{values[1]}. Edges have no direction: combine the two with --symmetrise sum, mean or "
        "max, or count rows with --events."
    )
