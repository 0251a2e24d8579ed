"""Find where a walker that follows the book goes, and what one visit leaves in its memory.

These are the first two sections of the derivation in docs/concepts/refined-theory.md.

**The walk** has made N moves, and stands on concept i with the chance π_i, which is that concept's
share of the current weight. An edge opens at its first sentence or once a path from the start
reaches it, whichever is later.

**What one visit leaves.** With q = e^−β, the move made d steps after visit k names it as its
origin, and is still remembered at the end, with the chance w. The visit leaves some memory with the
chance c:

    w(k, d) = (1 − q) q^d / (1 − q^(k+d+1)) · (1 − α)^(N−1−k−d),    c_k = 1 − Π_d (1 − w(k, d)).
"""

import math
from bisect import bisect_left
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import breadth_first_order, minimum_spanning_tree

from learnwalk.model.clock import moves_by
from learnwalk.model.forgetting_law import survival_chance
from learnwalk.model.numerics import kernel, per_network
from learnwalk.network.mentions import Mentions
from learnwalk.network.temporal import Network, with_edges

# The walk

# An edge that fades while it waits for a path keeps at least this weight.
TINY = 1e-300
# A concept with less of the weight has faded, and its share is too small to divide by.
FADED = 1e-200
# These are followed exactly, since the walker has yet to forget where it began.
OPENING_MOVES = 16
BLOCKS, MAX_BLOCKS, HALF_LIVES_A_BLOCK = 40, 250, 2


class Reach(NamedTuple):
    """A reach is the book as the walker meets it: an edge opens only once a path leads to it."""

    net: Network
    """The same concepts and edges, with each first sentence put off until the edge opens."""
    place: NDArray[np.int64]
    """Where each of the book's edges stands in `net`."""


@per_network
def reach_of(net: Network) -> Reach:
    """Return the book as the walker meets it, and the index that each edge has in that network.

    There an edge's first sentence is put off until a path from the walker's start leads to it.
    """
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
    walked, place = with_edges(net, net.weight, first)
    if net.half_life is not None:
        walked = replace(walked, mentions=_held_back(net, first))
    return Reach(walked, place)


def _held_back(net: Network, opens: NDArray) -> Mentions:
    """Return each addition of weight as an event, put off until the walker can reach its edge.

    `opens` holds that sentence for each edge. An addition's weight fades while it waits.
    """
    edge, written, weight = net.additions
    sentence = np.maximum(written, opens[edge])
    weight = np.maximum(weight * np.exp2(-net.fading * (sentence - written)), TINY)
    order = np.argsort(sentence, kind="stable")
    pairs = np.column_stack([net.source, net.target])[edge[order]]
    return Mentions(sentence[order], weight[order], np.full(len(edge), 2), pairs.ravel())


@per_network
def block_bounds(net: Network) -> NDArray[np.float64]:
    """Return the sentences that cut the book into blocks, from its first edge to its end.

    The theory takes the walker's returns to a concept as equally common throughout a block. Blocks
    are short at first, where the network changes fast.
    """
    start, length = net.first[0], net.sentences - net.first[0]
    parts = min(max(length * net.fading / HALF_LIVES_A_BLOCK, 1), MAX_BLOCKS)
    # Steps of a square, until they are as long as fading allows.
    squares = np.linspace(0, 1, BLOCKS + 1) ** 2
    short = squares[np.diff(squares, prepend=0) <= 1 / parts]
    even = np.linspace(short[-1], 1, math.ceil((1 - short[-1]) * parts) + 1)
    return np.unique(start + np.ceil(length * np.append(short, even)))


def time_spent(net: Network, bounds: NDArray) -> NDArray[np.float64]:
    """Return the mean time, in sentences, that a walker who follows the book is on each concept.

    This is ∫ π dτ, where π is the concept's share of the current weight. There is a row for each
    interval between the rising sentences `bounds`, and a column for each concept.
    """
    return _integrated_shares(net, _ends_of(net), net.n, bounds)


def edge_flow(net: Network, bounds: NDArray) -> NDArray[np.float64]:
    """Return the mean steps along one direction of each edge, for a walker on the book at D = 1.

    This is ∫ p dτ, where p = A / ΣA is an arc's share of the current weight. There is a row for
    each interval between the rising sentences `bounds`, and a column for each edge.
    """
    edges = np.ascontiguousarray(net.additions.edge[:, None])
    return _integrated_shares(net, edges, len(net.weight), bounds)


def transitions_after(net: Network, additions: int) -> NDArray[np.float64]:
    """Return T, the chance that a step by the book takes each arc from the concept that it leaves.

    Only the weight of the first `additions` entries of `net.additions` counts.
    """
    edge, sentence, weight = (column[:additions, None] for column in net.additions)
    tails = _ends_of(net)[:additions]
    # A row fades as a whole, so each is scaled by its own latest sentence.
    latest = np.zeros(net.n, dtype=np.int64)
    np.maximum.at(latest, tails.ravel(), sentence.repeat(2))
    faded = weight * np.exp2(-net.fading * (latest[tails] - sentence))
    shares = faded / np.bincount(tails.ravel(), faded.ravel())[tails]
    return np.bincount((2 * edge + [0, 1]).ravel(), shares.ravel(), net.m).astype(np.float64)


def transitions_of_move(net: Network, D: float, move: int) -> NDArray[np.float64]:
    """Return T, the chance that a step by the book takes each arc, at the time of one move.

    Moves count from 1 here. The chances of the arcs that leave one concept sum to 1, or are all 0.
    """
    made = bisect_left(net.additions.sentence, move, key=lambda added: moves_by(net, D, added))
    return transitions_after(net, made)


@per_network
def opening_visits(net: Network, D: float) -> NDArray[np.float64]:
    """Return the exact chance that a walker who follows the book is on each concept, early on.

    Row k is for after k moves, and has a column for each concept. There are `OPENING_MOVES` rows.
    """
    where = np.zeros((OPENING_MOVES, net.n))
    where[0, 0] = 1
    for move in range(1, OPENING_MOVES):
        steps = transitions_of_move(net, D, move)
        arcs = np.flatnonzero(steps)
        flow = where[move - 1, net.arcs.tail[arcs]] * steps[arcs]
        where[move] = np.bincount(net.arcs.head[arcs], flow, net.n)
    return where


class WeightShares(NamedTuple):
    """Weight shares say how p = A / ΣA changes at each sentence that adds weight.

    Unlike the weights themselves, no reading and no half-life can make shares overflow.
    """

    sentence: NDArray[np.float64]
    kept: NDArray[np.float64]
    """The factor by which that sentence shrinks all earlier shares."""
    start: NDArray[np.int64]
    """Where its additions begin, and at last where all end."""
    added: NDArray[np.float64]
    """The share that each addition gives to either direction of its edge."""


@per_network
def _shares_of(net: Network) -> WeightShares:
    """Return how the edges' shares of the total weight change at each sentence that adds weight."""
    _, written, weight = net.additions
    sentence, start, size = np.unique(written, return_index=True, return_counts=True)
    fading = np.exp2(-net.fading * np.diff(sentence, prepend=sentence[0]))
    kept, totals, total = [], [], 0.0
    for left, new in zip(fading.tolist(), np.add.reduceat(weight, start).tolist(), strict=True):
        old = left * total
        total = old + new
        kept.append(old / total)
        totals.append(total)
    added = weight / np.repeat(totals, size) / 2
    return WeightShares(
        sentence.astype(np.float64), np.array(kept), np.append(start, len(weight)), added
    )


@per_network
def _ends_of(net: Network) -> NDArray[np.int64]:
    """Return the two concepts of each of a network's additions, shape (additions, 2)."""
    return np.column_stack([net.source, net.target])[net.additions.edge]


def _integrated_shares(net: Network, slots: NDArray, size: int, bounds: NDArray) -> NDArray:
    """Integrate over time the share of the total weight that each concept or each edge holds.

    The result has a row for each interval between the rising sentences `bounds`, and `size`
    columns. Each addition of weight counts for all columns in its row of `slots`.
    """
    spent, (share, fresh) = np.zeros((len(bounds), size)), np.zeros((2, size))
    _integrate(*_shares_of(net), slots, bounds.astype(np.float64), spent, share, fresh)
    return spent[1:]


@kernel
def _integrate(
    sentence: NDArray,
    kept: NDArray,
    start: NDArray,
    added: NDArray,
    slots: NDArray,
    bounds: NDArray,
    spent: NDArray,
    share: NDArray,
    fresh: NDArray,
) -> None:
    """Add to each row of `spent` the integral of the shares from the previous of `bounds` on.

    The first four arguments are the fields of `WeightShares`. `share` and `fresh` start as rows of
    zeros, and hold the shares that an interval inherits and those that it adds. Only positive terms
    are summed, so that no digits cancel.
    """
    first, begin = 0, bounds[0]
    for interval in range(len(bounds)):
        last = first
        while last < len(sentence) and sentence[last] < bounds[interval]:
            last += 1
        # Backwards through the interval: what a unit share earns by its end, and what is left.
        earns, left, until = 0.0, 1.0, bounds[interval]
        for at in range(last - 1, first - 1, -1):
            earns += until - sentence[at]
            for addition in range(start[at], start[at + 1]):
                for side in range(slots.shape[1]):
                    spent[interval, slots[addition, side]] += added[addition] * earns
                    fresh[slots[addition, side]] += added[addition] * left
            earns, left, until = earns * kept[at], left * kept[at], sentence[at]
        earns += until - begin
        for slot in range(len(share)):
            spent[interval, slot] += share[slot] * earns
            share[slot], fresh[slot] = share[slot] * left + fresh[slot], 0.0
        first, begin = last, bounds[interval]


# What one visit leaves

# Sums over steps are taken on a ladder: one step for each rung at first, then ever wider rungs.
RUNG_GROWTH = 0.12
# A β beyond these acts as 0 or ∞ does, so those need no case of their own.
MIN_RATE, MAX_RATE = 1e-30, 100.0
# Lags rarer than exp(−NEGLIGIBLE) are left out, if that leaves fewer than SHORT_LAGS.
NEGLIGIBLE, SHORT_LAGS = 20, 250


class VisitMemories(NamedTuple):
    """Visit memories are the terms w(k, d), with a row for each visit and a column for each lag.

    Long lags are grouped into the rungs of a ladder.
    """

    lag: NDArray[np.float64]
    """d, in the middle of the rung."""
    steps: NDArray[np.float64]
    """How many steps the rung stands for."""
    w: NDArray[np.float64]
    """The chance that one such step names the visit as its origin, and is still remembered."""

    @property
    def c(self) -> NDArray[np.float64]:
        """Return the chance c that each visit leaves at least one memory."""
        return -np.expm1(-(self.steps * hazard_of(self.w)).sum(axis=1))


def memories_of_visits(age: NDArray, moves: float, alpha: float, beta: float) -> VisitMemories:
    """Return, for each visit and lag, the chance of a memory that lasts to the end of the walk.

    The visits are made `age` steps before the end of a walk of `moves` moves. A memory has the lag
    d if the move made d steps after the visit is remembered as starting from that visit.
    """
    later = np.ceil(age).clip(min=1)[:, None]
    if (longest := NEGLIGIBLE / shuffling_rate(beta)) < SHORT_LAGS:
        bounds = np.minimum(ladder(longest), later)
    else:
        # Shuffling favours short lags and forgetting long ones: the ladder is fine at both ends.
        rungs, half = ladder(later.max() / 2 + 1), np.ceil(later / 2)
        bounds = np.hstack([np.minimum(rungs, half), later - np.minimum(rungs[::-1], later - half)])
    lag = ((bounds[:, :-1] + bounds[:, 1:] - 1) / 2).clip(0, later - 1)
    named = lag_chance(beta, lag, np.maximum(moves - later, 0) + 1 + lag)
    held = survival_chance(alpha, later - 1 - lag)
    return VisitMemories(lag, np.diff(bounds), named * held)


def lag_chance(beta: float, lag: NDArray, history: NDArray | float) -> NDArray[np.float64]:
    """Return the chance that a move's origin is remembered as the concept of `lag` moves earlier.

    This is Eq. 4, renormalised over the `history` visits that have been made so far.
    """
    rate = shuffling_rate(beta)
    return math.expm1(-rate) * np.exp(-rate * lag) / np.expm1(-rate * history)


def shuffling_rate(beta: float) -> float:
    """Return β, kept within a range in which 0 and ∞ need no formulas of their own."""
    return min(max(beta, MIN_RATE), MAX_RATE)


def hazard_of(chance: NDArray) -> NDArray[np.float64]:
    """Return −ln(1 − chance), kept finite for a chance of 1."""
    return -np.log1p(-np.minimum(chance, 1 - 2.0**-53))


def ladder(top: float) -> NDArray[np.float64]:
    """Return whole numbers with ever wider gaps, from 0 to `top` or just past it.

    A long sum over steps takes one term for each gap of such a ladder.
    """
    rungs = _rungs()
    return rungs[: np.searchsorted(rungs, top) + 1]


def age_ladder(moves: float, alpha: float, beta: float) -> NDArray[np.float64]:
    """Return widening ages, in steps, that span those at which a visit's age affects its memories.

    With forgetting they span all `moves`. With α = 0 they end at the longest lag by which shuffling
    is likely to misplace an origin.
    """
    return ladder(moves if alpha else min(moves, NEGLIGIBLE / shuffling_rate(beta)))


@cache
def _rungs() -> NDArray[np.float64]:
    """Return all the whole numbers that `ladder` chooses from, from 0 to just past 2**53."""
    # Odd gaps put a step in each rung's middle.
    rungs = [0]
    while rungs[-1] < 2**53:
        rungs.append(rungs[-1] + 1 + 2 * int(RUNG_GROWTH * rungs[-1] / 2))
    return np.array(rungs, dtype=np.float64)
