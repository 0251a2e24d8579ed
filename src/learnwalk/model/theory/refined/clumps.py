"""Count the clumps in which memories arrive, and from them predict concepts, edges and precision.

These are three sections of docs/concepts/refined-theory.md. They are complete for γ = 0, and
reinforcement builds on them.

**Concepts.** A visit to concept i brings r_i returns beyond chance. The mean number of clumps in
its row of M, and the chance that it is learned, are

    Λ_i = Σ_k π_i c_k / (1 + c_k r_i),    P_i = 1 − exp(−Λ_i).

**Connections.** Row i holds μ_i memories, in clumps of mean size s_i = μ_i / Λ_i. Cell ij gets the
share U_ij of them, and so is learned with the chance 1 − exp(−Λ_i(U_ij)), where

    Λ_i(u) = μ_i u / (1 + (s_i − 1) u).

**Precision.** Memories with no lag, which are always on a current edge, have the share φ(u) of the
slope Λ_i′(u). That gives the weight in a row of T̂ of the others, which may be false.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import lapack

from learnwalk.model.clock import moves_by, steps_by
from learnwalk.model.forgetting_law import exposure_kept, memories_held, survival_chance
from learnwalk.model.metrics import edges_by
from learnwalk.model.numerics import one_thread, per_network, ratio
from learnwalk.model.parameters import Reader
from learnwalk.model.theory.exposure import specific_exposure
from learnwalk.model.theory.refined.visits import (
    OPENING_MOVES,
    age_ladder,
    block_bounds,
    edge_flow,
    hazard_of,
    ladder,
    lag_chance,
    memories_of_visits,
    opening_visits,
    time_spent,
    transitions_after,
)
from learnwalk.network.temporal import Network


@dataclass(frozen=True, eq=False)
class Rows:
    """Rows hold what the theory expects of each concept's row of M, at one τ.

    Attributes
    ----------
    clumps : ndarray of shape (n,)
        Λ, the mean number of clumps of memories.
    memories : ndarray of shape (n,)
        μ, the mean sum of the row.
    originals : ndarray of shape (blocks, n)
        μ by the block in which it was made, with a memory and all its copies counted as one.
    survival : ndarray of shape (n,)
        The chance that a memory of the same age as a live one is held too.
    """

    clumps: NDArray[np.float64]
    memories: NDArray[np.float64]
    originals: NDArray[np.float64]
    survival: NDArray[np.float64]

    @staticmethod
    def empty(n: int) -> "Rows":
        """Return the rows of a walker that has not yet moved."""
        return Rows(np.zeros(n), np.zeros(n), np.zeros((0, n)), np.zeros(n))

    @property
    def chance(self) -> NDArray[np.float64]:
        """Return the chance that each concept is learned: that its row of M holds some memory."""
        return -np.expm1(-self.clumps)

    @property
    def clump_size(self) -> NDArray[np.float64]:
        """Return the mean number of memories in each concept's clumps, or 1 if it has none."""
        return np.where(self.clumps > 0, ratio(self.memories, self.clumps), 1)

    def cell_chance(self, origin: NDArray, share: NDArray) -> NDArray[np.float64]:
        """Return the chance that each of some cells of M holds at least one memory.

        `origin` is each cell's row, and `share` the share U of that row's memories that it gets.
        """
        return -np.expm1(-self.thinned_clumps(origin, share, self.clump_size[origin]))

    def thinned_clumps(self, origin: NDArray, u: NDArray, s: NDArray) -> NDArray[np.float64]:
        """Return the mean number of clumps left in each row `origin` of M, if it is thinned.

        Thinning keeps each memory with the chance `u`. `s` is the mean size of a clump before it.
        """
        return self.memories[origin] * u / (1 + u * (s - 1))


class ExpectedMemory(NamedTuple):
    """An expected memory holds what the theory expects of all of M, at one τ."""

    rows: Rows
    arc_share: NDArray[np.float64]
    """U, the share of its row's memories that each of `net.arcs` gets."""
    arc_chance: NDArray[np.float64]
    """The chance that each of `net.arcs` is learned."""


# Concepts

# Keeps a matrix invertible when parts of the network hang together by a rounding error.
RIDGE = 1e-12
# The rounds in which r and the law that the wait H starts from are found from each other.
ROUNDS = 8
# An edge that has faded to this share of the weight is left out, which keeps the matrix small.
LEFT_BEHIND = 1e-12


def book_rows(net: Network, reader: Reader, tau: float) -> Rows:
    """Return the clumps and memories expected in each concept's row of M at τ, for γ = 0.

    The reader must have moved by then. `net` is the book as the walker meets it, from `reach_of`.
    """
    visits, blocks = book_visits(net, reader, tau), block_bounds(net)
    left = memories_left(visits, reader, moves_by(net, reader.D, tau), blocks[blocks < tau])
    clumps = count_clumps(visits, left.c, left.c)
    return Rows(clumps.sum(axis=0), left.by_block.sum(axis=0), left.by_block, left.survival)


class Visits(NamedTuple):
    """Visits describe a walk up to some τ, cut into intervals that are short near both its ends.

    Each array has a row for each interval. The first four have a column for each concept.
    """

    mean: NDArray[np.float64]
    """The mean number of visits: π, summed over the interval's moves."""
    by_book: NDArray[np.float64]
    """Those of them that a step by the book led to: f, summed likewise. With γ = 0 that is all."""
    recalls: NDArray[np.float64] | None
    """How often each memory that leads to the concept is followed: g, summed likewise."""
    returns: NDArray[np.float64]
    """r, the returns that a visit brings beyond chance."""
    sentence: NDArray[np.float64]
    """The middle of the interval."""
    age: NDArray[np.float64]
    """The moves from there to τ."""
    moves: NDArray[np.float64]
    """The length of the interval."""
    opening: int
    """So many intervals at the start are single moves."""


def book_visits(net: Network, reader: Reader, tau: float) -> Visits:
    """Return the mean visits to each concept in each interval of a walk up to sentence τ.

    The walker only follows the book (γ = 0), and must have moved by τ.
    """
    D, alpha, beta, _ = reader
    moves, start, blocks = moves_by(net, D, tau), net.first[0], block_bounds(net)
    opening = min(moves, OPENING_MOVES)
    count, age = opening_visits(net, D)[:opening], moves - np.arange(opening, dtype=np.float64)
    sentence, lengths = np.maximum((steps_by(tau, D) - age) / D, start), np.ones(opening)
    if moves > opening:
        settled = start + opening / D
        bounds = np.union1d(blocks[blocks < tau], tau - age_ladder(moves + 1, alpha, beta) / D)
        bounds = np.append(settled, bounds[bounds > settled])
        middle = (bounds[:-1] + bounds[1:]) / 2
        count = np.vstack([count, D * time_spent(net, bounds)])
        sentence, age = np.append(sentence, middle), np.append(age, D * (tau - middle))
        lengths = np.append(lengths, D * np.diff(bounds))
    returns = returns_at(net, sentence)
    return Visits(count, count, None, returns, sentence, age, lengths, opening)


def count_clumps(visits: Visits, c: NDArray, v: NDArray) -> NDArray[np.float64]:
    """Return the mean number of clumps that begin in each interval (row) at each concept (column).

    `c` is the chance that a visit leaves a memory. `v` is the chance that it or its family does:
    the later visits that come of following its memories. With γ = 0 there are no families, so
    v = c. The result holds the terms f v / (1 + v r) of Λ in docs/concepts/refined-theory.md.
    """
    clumps = visits.by_book * (v / (1 + v * visits.returns))
    # An opening visit happens once or not at all, so it is no Poisson count.
    marked = np.maximum(visits.by_book[: visits.opening] * c[: visits.opening], 1e-17)
    clumps[: visits.opening] *= hazard_of(marked) / marked
    return clumps


def returns_at(net: Network, sentence: NDArray) -> NDArray[np.float64]:
    """Return how many more returns to a concept follow a visit to it than chance would give.

    This is the theory's r, with a row for each of the given sentences and a column for each
    concept.
    """
    return quick_returns(net)[np.searchsorted(block_bounds(net)[1:-1], sentence, "right")]


@per_network
def quick_returns(net: Network) -> NDArray[np.float64]:
    """Return how many more returns to a concept follow a visit to it than chance would give.

    This is the theory's r, with a row for each block of the book and a column for each concept.
    """
    with one_thread():
        return np.array(
            [_returns_in_block(net, flow) for flow in edge_flow(net, block_bounds(net))]
        )


def _returns_in_block(net: Network, flow: NDArray) -> NDArray[np.float64]:
    """Return each concept's returns beyond chance for a visit, if the edges weigh `flow`.

    That is r = π (H + ½) − 1, where π is the concept's share of the weight, and H the mean number
    of steps until it is first hit. A concept with no weight gets 0.
    """
    edges = np.flatnonzero(flow > (LEFT_BEHIND * flow.sum() if net.fading else 0))
    present, ends = np.unique([net.source[edges], net.target[edges]], return_inverse=True)
    a, b = ends.reshape(2, -1)
    weight = flow[edges]
    strength = np.bincount(ends.ravel(), np.tile(weight, 2))
    pi = strength / strength.sum()
    # I − T + 1π made symmetric, below the diagonal only. From equilibrium, πH + π is the
    # diagonal of its inverse.
    root = np.sqrt(pi)
    matrix = np.outer(root, root).T
    matrix[b, a] -= weight / np.sqrt(strength[a]) / np.sqrt(strength[b])
    matrix[np.diag_indices(len(pi))] += 1 + RIDGE
    factor = lapack.dpotrf(matrix, lower=True, overwrite_a=True)[0]
    inverse_factor = lapack.dtrtri(factor, lower=True, overwrite_c=True)[0]
    diagonal = np.einsum("ki,ki->i", inverse_factor, inverse_factor)
    r = diagonal - 1 - pi / 2
    # In equilibrium the walker may start in a trap that it has had no time to find, and then all
    # other concepts seem far away. So it starts where runs of returns do, found by iteration.
    for _ in range(ROUNDS):
        starts = pi / (1 + r.clip(min=0))
        nearness = root * ((inverse_factor @ (starts / starts.sum() / root)) @ inverse_factor)
        r = (diagonal - nearness - 1 + pi / 2).clip(min=-0.5)
    returns = np.zeros(net.n)
    returns[present] = r
    return returns


# Connections

# A smaller difference of two exposures is mostly their rounding.
ROUNDING = 1e-9


class MemoriesLeft(NamedTuple):
    """Memories left are what the visits of a walk leave at its end, before clumps are counted."""

    c: NDArray[np.float64]
    """The chance that a visit leaves a memory, shape (intervals, 1)."""
    per_visit: NDArray[np.float64]
    """Σ_d w, the mean number that it leaves, shape (intervals, 1)."""
    held: NDArray[np.float64]
    """The chance that a memory as old as the visit is still held, shape (intervals, 1)."""
    by_block: NDArray[np.float64]
    """μ by the block in which it was made, shape (blocks, n)."""
    survival: NDArray[np.float64]
    """`held`, averaged over the memories of each row, shape (n,)."""


def memories_left(visits: Visits, reader: Reader, moves: int, blocks: NDArray) -> MemoriesLeft:
    """Return the memories that visits leave, for one visit and in all, when a walk ends.

    The walk has `moves` moves. The totals are split by the block of the book in which the memories
    were made, and `blocks` holds the sentence at which each block begins.
    """
    terms = memories_of_visits(visits.age, moves, reader.alpha, reader.beta)
    made_at, intervals = visits.sentence[:, None] + terms.lag / reader.D, len(visits.age)
    block = np.searchsorted(blocks[1:], made_at, "right")
    slots = block * intervals + np.arange(intervals)[:, None]
    sums = np.bincount(slots.ravel(), (terms.steps * terms.w).ravel(), len(blocks) * intervals)
    per_block = np.asarray(sums, dtype=np.float64).reshape(len(blocks), intervals)
    by_block, per_visit = per_block @ visits.mean, per_block.sum(axis=0)
    held = survival_chance(reader.alpha, (np.ceil(visits.age) - 1).clip(min=0))
    survival = ratio((per_visit * held) @ visits.mean, by_block.sum(axis=0))
    return MemoriesLeft(terms.c[:, None], per_visit[:, None], held[:, None], by_block, survival)


class BlockShares(NamedTuple):
    """Block shares give each arc's share of the memories that its row gains, block by block.

    For γ = 0 a share is the paper's p_ij / π_i.
    """

    blocks: NDArray[np.float32]
    """The shares in each whole block, shape (blocks, m)."""
    until: Callable[[int, float], NDArray]
    """Given a block and τ, returns the shares in the part of that block before τ."""

    def averages(self, net: Network, gains: list[NDArray], taus: list[float]) -> Iterator[NDArray]:
        """Yield, at each τ, the share U of its row's memories that each arc gets.

        It is the mean of the arc's shares in the blocks, weighted by the memories that its row of M
        gained in each. `gains` holds those for each τ, as `Rows.originals`, with a row for each
        block that has begun.
        """
        whole, tail = max(*map(len, gains), 1) - 1, net.arcs.tail
        weights, last = np.zeros((len(taus), whole, net.n)), np.zeros((len(taus), net.n))
        for row, gained in enumerate(gains):
            if begun := len(gained):
                parts = ratio(gained, gained.sum(axis=0))
                weights[row, : begun - 1], last[row] = parts[:-1], parts[-1]
        # With the arcs of each row of M side by side, that row takes one product of matrices.
        order, place, spans = _arcs_by_row(net)
        blocks, earlier = self.blocks[:whole].take(order, axis=1), np.empty((len(taus), net.m))
        with one_thread():
            for span, weight in zip(spans, np.moveaxis(weights, 2, 0).copy(), strict=True):
                np.matmul(weight, blocks[:, span].astype(np.float64), out=earlier[:, span])
        for gained, tau, weight, by_row in zip(gains, taus, last, earlier, strict=True):
            share = by_row[place]
            yield share + weight[tail] * self.until(len(gained) - 1, tau) if len(gained) else share


@per_network
def book_shares(net: Network, decay: float, beta: float, taus: tuple[float, ...]) -> BlockShares:
    """Return each arc's share of the memories that its row of M gains in each block, for γ = 0.

    They come from the paper's exposure, with `decay` = αD, and can be cut off at each of the rising
    `taus`. With shuffling this is most of the theory's work. It is cached, since D enters only
    through αD.
    """
    bounds = block_bounds(net)
    bounds = bounds[bounds < taus[-1]]
    at = np.union1d(bounds, taus)
    exposure, tail, head = specific_exposure(net, at, decay, beta), net.arcs.tail, net.arcs.head

    def between(begin: float, end: float) -> NDArray[np.float32]:
        """Return each arc's share of the exposure that its row gains between two sentences."""
        before, after = np.searchsorted(at, [begin, end])
        kept = exposure_kept(decay, end - begin)
        edge = exposure.edge[after] - kept * exposure.edge[before]
        node = exposure.node[after] - kept * exposure.node[before]
        shares = ratio(edge.repeat(2), node[tail])
        if net.fading:
            # A faded concept can still be an origin, through a long lag or the opening moves.
            steps = transitions_after(net, int(np.searchsorted(net.additions.sentence, end)))
            q = math.exp(-beta)
            stale = (1 - q) * steps + q * ratio(node, node.sum())[head]
            shares = np.where((node > ROUNDING * exposure.node[after])[tail], shares, stale)
        return shares.clip(0, 1).astype(np.float32)

    blocks = np.array(list(map(between, bounds[:-1], bounds[1:])), np.float32).reshape(-1, net.m)
    starts = np.searchsorted(bounds, taus) - 1
    parts = {tau: between(bounds[b], tau) for b, tau in zip(starts, taus, strict=True) if b >= 0}
    return BlockShares(blocks, lambda _, tau: parts[tau])


@per_network
def _arcs_by_row(net: Network) -> tuple[NDArray, NDArray, list[slice]]:
    """Sort the arcs by the concept that they start from.

    The results are the arcs in that order, each arc's place in it, and each concept's span of it.
    """
    order = np.argsort(net.arcs.tail, kind="stable")
    ends = np.bincount(net.arcs.tail).cumsum().tolist()
    return order, np.argsort(order), list(map(slice, [0, *ends], ends))


# Precision

GAUSS_POINTS, GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(12)


def expected_sums(
    net: Network, reader: Reader, tau: float, memory: ExpectedMemory
) -> tuple[float, ...]:
    """Return the expected value of each field of a `Tally`, for the memory at one τ."""
    rows, share, chance = memory
    current_end, future_begin = (2 * int(edge[0]) for edge in edges_by(net, np.array([tau])))
    real, current, future = (
        np.bincount(net.arcs.tail[arcs], share[arcs], net.n)
        for arcs in (slice(None), slice(current_end), slice(future_begin, None))
    )
    # Only a memory with a lag can leave the current edges.
    lagged = _lagged_weight(rows, reader.beta)
    in_rows = [1 - lagged * (1 - real), 1 - lagged * (1 - current), lagged * future]
    shares = np.array(in_rows) @ rows.chance * (math.nan if reader.gamma else 1)
    weighted = net.arcs.transition * chance
    return (
        rows.chance.sum(),
        *shares,
        weighted.sum(),
        weighted[future_begin:].sum(),
        chance.sum(),
        memories_held(reader.alpha, moves_by(net, reader.D, tau)),
    )


def _lagged_weight(rows: Rows, beta: float) -> NDArray[np.float64]:
    """Return, for each concept, the factor by which lagged memories count less in precision.

    A lagged memory is one whose origin shuffling has moved. The factor, ⟨1 − φ⟩ / q, is their mean
    share of one reader's row of M, over their share of the mean row. It is at most 1, because a
    visit's likeliest memory, the one with no lag, has the fewest companions and so weighs most in
    its row.
    """
    if beta == math.inf:
        return np.ones(len(rows.clumps))
    clumps = -np.log1p(-(GAUSS_POINTS[:, None] + 1) / 2 * rows.chance)
    u = ratio(clumps, rows.memories - clumps * (rows.clump_size - 1))
    return GAUSS_WEIGHTS @ np.interp(u * rows.survival, *_lagged_shares(beta)) / 2


@lru_cache(maxsize=16)
def _lagged_shares(beta: float) -> tuple[NDArray, NDArray]:
    """Return a grid of u from 0 to 1, and the relative weight of lagged memories at each u.

    `_lagged_weight` averages over this table. A weight is (1 − φ(u)) / (1 − φ(0)). Here φ(u) is the
    share with no lag among memories that are the only one of their visit to be kept, if each is
    kept with the chance u.
    """
    rungs = ladder(40 / min(max(beta, 1e-6), 1))
    chance = lag_chance(beta, (rungs[:-1] + rungs[1:] - 1) / 2, rungs[-1])
    table = np.linspace(0, 1 - 1e-9, 129)
    weight = np.diff(rungs) * chance / (1 - table[:, None] * chance)
    share = weight[:, 1:].sum(axis=1) / weight.sum(axis=1)
    return table, share / share[0]
