"""Where the walker goes: what it can reach, how often it visits, and how soon it comes back.

None of it depends on what the walker remembers.
"""

from bisect import bisect_left
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import lapack
from scipy.sparse import coo_array
from scipy.sparse.csgraph import breadth_first_order, minimum_spanning_tree
from threadpoolctl import threadpool_limits

from learnwalk.model.clock import steps_by
from learnwalk.model.compiled import per_network
from learnwalk.network.temporal import Network

BLOCKS = 40
# Keeps a matrix invertible when parts of the network hang together by a rounding error.
RIDGE = 1e-12


class Reach(NamedTuple):
    """The book as the walker meets it: an edge opens only once a path leads to it."""

    net: Network
    """The same concepts and edges, with those later first sentences, in their order."""
    place: NDArray[np.int64]
    """Where each of the book's edges stands in `net`."""


@per_network
def reach_of(net: Network) -> Reach:
    # The path that opens soonest runs along the minimum spanning tree of first sentences.
    # SciPy before 1.17 finds it only with 32-bit indices.
    ends = (net.source.astype(np.int32), net.target.astype(np.int32))
    tree = minimum_spanning_tree(coo_array((net.first, ends), (net.n, net.n)))
    outwards, parent = breadth_first_order(tree, 0, directed=False)
    opens = (tree + tree.T)[outwards[1:], parent[outwards[1:]]]
    reached = np.zeros(net.n, dtype=np.int64)
    for node, sentence in zip(outwards[1:].tolist(), np.ravel(opens).tolist(), strict=True):
        reached[node] = max(reached[parent[node]], sentence)
    first = np.maximum(net.first, np.minimum(reached[net.source], reached[net.target]))
    return Reach(*with_edges(net, net.weight, first))


def with_edges(net: Network, weight: NDArray, first: NDArray) -> tuple[Network, NDArray[np.int64]]:
    """`net` with other weights and first sentences, and the new place of each edge.

    Concepts keep their numbers, so `introduced` no longer rises.
    """
    order = np.argsort(first, kind="stable")
    ends = {"source": net.source[order], "target": net.target[order]}
    changed = replace(net, **ends, weight=weight[order], first=first[order])  # type: ignore[arg-type]
    return changed, np.argsort(order)


def block_bounds(net: Network) -> NDArray[np.float64]:
    """Sentences that cut the walk into blocks: short at first, where the network changes fast."""
    start = net.first[0]
    return np.unique(start + np.ceil((net.sentences - start) * np.linspace(0, 1, BLOCKS + 1) ** 2))


def time_spent(net: Network, bounds: NDArray) -> NDArray[np.float64]:
    """∫ π dτ between rising `bounds`, one row a cell. The first bound is the first edge's."""
    arcs, cells = net.arcs, len(bounds) - 1
    opened = np.searchsorted(arcs.first, bounds[-1])
    tail, weight, first = arcs.tail[:opened], arcs.weight[:opened], arcs.first[:opened]
    # ∫ dτ / ΣA up to the last bound, summed from there so that small terms are not lost.
    knots = np.union1d(first, bounds)
    total = weight.cumsum()[np.searchsorted(first, knots[:-1], "right") - 1]
    ahead = np.append((np.diff(knots) / total)[::-1].cumsum()[::-1], 0)
    at_bounds = ahead[np.searchsorted(knots, bounds)]

    cell = np.searchsorted(bounds, first, "right") - 1
    rest_of_cell = ahead[np.searchsorted(knots, first)] - at_bounds[cell + 1]
    slot, shape = cell * net.n + tail, (cells, net.n)
    spent = np.bincount(slot, weight * rest_of_cell, cells * net.n).reshape(shape)
    strength = np.bincount(slot, weight, cells * net.n).reshape(shape).cumsum(axis=0)
    spent[1:] -= strength[:-1] * np.diff(at_bounds)[1:, None]
    return np.asarray(spent, dtype=np.float64)


def moves_by(net: Network, D: float, tau: float) -> int:
    """The steps up to τ, less those spent waiting for the first edge."""
    return max(steps_by(tau, D) - steps_by(net.first[0], D), 0)


def opening_visits(net: Network, D: float, count: int) -> NDArray[np.float64]:
    """The chance that the walker stands on each concept after 0, 1, … moves, one row each."""
    arcs, where = net.arcs, np.zeros((count, net.n))
    where[0, 0] = 1
    for move in range(1, count):
        current = bisect_left(arcs.first, move, key=lambda first: moves_by(net, D, first))
        tail, weight = arcs.tail[:current], arcs.weight[:current]
        flow = where[move - 1, tail] * weight / np.bincount(tail, weight)[tail]
        where[move] = np.bincount(arcs.head[:current], flow, net.n)
    return where


@per_network
def quick_returns(net: Network) -> NDArray[np.float64]:
    """r, the returns that follow a visit beyond those of chance, with one row a block."""
    with threadpool_limits(limits=1):
        at_bounds = np.array([_returns_after(net, bound) for bound in block_bounds(net)])
    begin, end = at_bounds[:-1], at_bounds[1:]
    return np.nan_to_num(np.where(np.isnan(begin), end, (begin + end) / 2))


def _returns_after(net: Network, sentence: float) -> NDArray[np.float64]:
    """Z − 1 + π/2, with Z the diagonal of Σ_k (Tᵏ − π). NaN for concepts still to come."""
    edges = np.searchsorted(net.first, sentence, "right")
    present, ends = np.unique([net.source[:edges], net.target[:edges]], return_inverse=True)
    a, b = ends.reshape(2, -1)
    weight = net.weight[:edges]
    strength = np.bincount(ends.ravel(), np.tile(weight, 2))
    pi = strength / strength.sum()
    # I − T + 1π made symmetric, below the diagonal only. Its inverse has the diagonal Z + π.
    matrix = np.outer(np.sqrt(pi), np.sqrt(pi)).T
    matrix[b, a] -= weight / np.sqrt(strength[a]) / np.sqrt(strength[b])
    matrix[np.diag_indices(len(pi))] += 1 + RIDGE
    factor = lapack.dpotrf(matrix, lower=True, overwrite_a=True)[0]
    inverse_factor = lapack.dtrtri(factor, lower=True, overwrite_c=True)[0]
    returns = np.full(net.n, np.nan)
    returns[present] = np.einsum("ki,ki->i", inverse_factor, inverse_factor) - 1 - pi / 2
    return returns
