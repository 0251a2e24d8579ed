"""Check a list of named edges, and number its concepts and edges in order of appearance.

The same edges then give the same arrays, and so the same digest and the same walks, in whatever
order and direction they were listed.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from numbers import Real
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from learnwalk.errors import LearnwalkError
from learnwalk.limits import MAX_CONCEPTS, MAX_EDGES, MAX_SENTENCES

# In this range, products of weights with powers of exp(−β) neither overflow nor vanish.
MIN_WEIGHT, MAX_WEIGHT = 1e-30, 1e30


class NumberedEdges(NamedTuple):
    """Numbered edges are the largest component of a list, in the order that a `Network` keeps."""

    concepts: tuple[str, ...]
    source: NDArray[np.int64]
    target: NDArray[np.int64]
    weight: NDArray[np.float64]
    first: NDArray[np.int64]
    unreachable: frozenset[str]
    """The concepts of the other components."""
    last_sentence: int
    """The latest first sentence of an edge in any component."""


def number_edges(edges: Iterable[tuple[str, str, float, int]]) -> NumberedEdges:
    """Check rows of (source, target, weight, first sentence), and number their largest component.

    Raises
    ------
    LearnwalkError
        If a row is no edge, if a pair is given twice with different values, or if there are no
        edges, too many edges or too many concepts.
    """
    by_pair = _checked_edges(edges)
    names = sorted({name for pair in by_pair for name in pair})
    if len(names) > MAX_CONCEPTS:
        raise LearnwalkError(
            f"The network has {len(names):,} concepts, and the limit is {MAX_CONCEPTS:,}. "
            "Leave out the rarest."
        )
    number = {name: index for index, name in enumerate(names)}
    # Sorted by name, so that neither ties nor rounding depend on the order of the rows.
    pairs = sorted(by_pair)
    ends = np.array([(number[a], number[b]) for a, b in pairs], dtype=np.int64)
    weight = np.array([by_pair[pair][0] for pair in pairs], dtype=np.float64)
    first = np.array([by_pair[pair][1] for pair in pairs], dtype=np.int64)
    last_sentence = int(first.max())

    reachable = _in_largest_component(ends, len(names))
    ends, weight, first = ends[reachable], weight[reachable], first[reachable]
    order = _order_of_appearance(ends, weight, first)
    rank = np.zeros(len(names), dtype=np.int64)
    rank[order] = np.arange(len(order))
    source, target = rank[ends].min(axis=1), rank[ends].max(axis=1)
    rows = np.lexsort((target, source, first))

    concepts = tuple(names[index] for index in order)
    return NumberedEdges(
        concepts,
        source[rows],
        target[rows],
        weight[rows],
        first[rows],
        unreachable=frozenset(names).difference(concepts),
        last_sentence=last_sentence,
    )


def edge_fault(source: object, target: object, weight: object, first: object) -> str | None:
    """Return why these four values are not an edge, or None if they are one."""
    if not all(isinstance(name, str) and name.strip() for name in (source, target)):
        return "both concepts need a name"
    if source == target:
        return "it joins a concept to itself"
    if not isinstance(weight, Real) or not 0 < cast(float, weight) < math.inf:
        return f"its weight must be a number above 0, not {weight}"
    if not MIN_WEIGHT <= cast(float, weight) <= MAX_WEIGHT:
        return f"its weight must be from {MIN_WEIGHT:g} to {MAX_WEIGHT:g}, not {weight}"
    if not _is_sentence(first):
        return f"its first sentence must be a whole number from 1 to {MAX_SENTENCES:,}, not {first}"
    return None


def rows_of_four(edges: Any) -> Iterator[Sequence[Any]]:
    """Yield each row of `edges` as four values, and refuse what is not a list of such rows."""
    if hasattr(edges, "columns"):
        raise LearnwalkError("Give a DataFrame to load_network.")
    for row in edges if isinstance(edges, Iterable) and not isinstance(edges, str) else [edges]:
        if type(row) is not tuple and isinstance(row, Iterable) and not isinstance(row, str):
            row = tuple(row)
        if not isinstance(row, tuple) or len(row) != 4:
            raise LearnwalkError(
                f"Each edge is (source, target, weight, first sentence), not {row!r:.80}. "
                "load_network takes files, DataFrames and graphs."
            )
        yield row


def checked_length(sentences: int | None, last_sentence: int) -> int:
    """Return the length of a book: `sentences` if that is given and valid, else `last_sentence`."""
    if sentences is None:
        return last_sentence
    if not _is_sentence(sentences):
        raise LearnwalkError(
            f"The number of sentences must be a whole number from 1 to {MAX_SENTENCES:,}, "
            f"not {sentences!r}."
        )
    if sentences < last_sentence:
        raise LearnwalkError(
            f"The book is said to have {int(sentences):,} sentences, but an edge first appears "
            f"in sentence {last_sentence:,}. Give at least that many sentences."
        )
    return int(sentences)


def _is_sentence(value: object) -> bool:
    """Return whether a value is a whole number from 1 to the limit on sentences."""
    return isinstance(value, Real) and 1 <= cast(float, value) <= MAX_SENTENCES and value % 1 == 0


def _checked_edges(
    edges: Iterable[tuple[str, str, float, int]],
) -> dict[tuple[str, str], tuple[float, int]]:
    """Check each row, and return the weight and first sentence of each sorted pair of names."""
    by_pair: dict[tuple[str, str], tuple[float, int]] = {}
    for source, target, weight, first in rows_of_four(edges):
        if fault := edge_fault(source, target, weight, first):
            raise LearnwalkError(f"The edge {source!r} – {target!r} is not valid: {fault}.")
        values = (float(weight), int(first))
        pair = (str(min(source, target)), str(max(source, target)))
        if by_pair.setdefault(pair, values) != values:
            raise LearnwalkError(
                f"The edge {source!r} – {target!r} is given twice with different values. Keep one."
            )
        if len(by_pair) > MAX_EDGES:
            raise LearnwalkError(
                f"The network has more than {MAX_EDGES:,} edges, the limit. Leave out the weakest."
            )
    if not by_pair:
        raise LearnwalkError("The network has no edges. It needs two connected concepts at least.")
    return by_pair


def _in_largest_component(ends: NDArray[np.int64], size: int) -> NDArray[np.bool_]:
    """Return which edges, each a row of `ends`, lie in the component with the most concepts."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    graph = coo_array((np.ones(len(ends)), (ends[:, 0], ends[:, 1])), shape=(size, size))
    _, component = connected_components(graph, directed=False)
    return component[ends[:, 0]] == np.bincount(component).argmax()


def _order_of_appearance(
    ends: NDArray[np.int64], weight: NDArray[np.float64], first: NDArray[np.int64]
) -> NDArray[np.int64]:
    """Return the concepts in order of their first edge; among equals by strength, then by name."""
    strength = np.bincount(ends.ravel(), weight.repeat(2))
    earliest = np.full(len(strength), MAX_SENTENCES)
    np.minimum.at(earliest, ends.ravel(), first.repeat(2))
    present = np.flatnonzero(strength)
    return present[np.lexsort((-strength[present], earliest[present]))]
