"""Integrate the specific exposure of a book's edges and concepts (Appendix D of the paper).

With p_ij(τ) the chance that a step at τ is remembered as i → j (Eqs. D2 and D21),

    ℰ(τ) = ∫ p(τ′) exp(−αD (τ − τ′)) dτ′    (Eqs. D3, D18 and D23),
    𝒦_i = Σ_j ℰ_ij    (Eq. D6).

They depend on the book, αD, β and the tail alone. p changes only at sentences that add weight. Each
*stretch* between two of those is integrated exactly, so there is no step size.

A finite tail is a mixture of exponential laws. Each has its own row in the sums that are carried
along the book, and ℰ is the total of those rows. The paper's law is a mixture of one.
"""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy import uint64
from numpy.typing import NDArray

from learnwalk.model.forgetting_law import (
    Mixture,
    decay_mixture,
    exposure_kept,
    remembered_duration,
)
from learnwalk.model.metrics import edges_by
from learnwalk.model.numerics import inlined, kernel, one_thread, ratio
from learnwalk.model.parameters import checked_parameter
from learnwalk.model.theory import check_exposure_fits
from learnwalk.network.temporal import Network


@dataclass(frozen=True, eq=False)
class Exposure:
    """An exposure holds the memories that each concept and edge can expect for a unit of effort.

    Attributes
    ----------
    net : Network
    taus : ndarray of shape (checkpoints,)
        In rising order.
    node : ndarray of shape (checkpoints, n)
        𝒦 of each concept, which β does not change.
    edge : ndarray of shape (checkpoints, m / 2)
        ℰ of each of the book's edges, which is the same in both directions.
    matrices : dict of float to ndarray of shape (n, n)
        All of ℰ, spurious edges too, at the few τ that were asked for. Empty for β = ∞.
    tail : float
        The tail of the forgetting that it was integrated with.
    """

    net: Network
    taus: NDArray
    node: NDArray[np.float64]
    edge: NDArray[np.float64]
    matrices: dict[float, NDArray[np.floating]]
    tail: float = math.inf

    @cached_property
    def row_shares(self) -> NDArray[np.float64]:
        """Return the share of each concept's exposure that is on real, current and future edges.

        Real edges are all of the book's, current ones began before the checkpoint, and future ones
        begin after it. The shape is (3, checkpoints, n). These are the ratios in Eqs. D27 and D28.
        """
        net = self.net
        sums = np.zeros((3, len(self.taus), net.n))
        _sum_rows(sums, self.edge, net.source, net.target, *edges_by(net, self.taus))
        return ratio(sums, self.node)

    def matrix(self, tau: float) -> NDArray[np.floating]:
        """Return the exposure ℰ of every pair of concepts at sentence τ, as a dense (n, n) array.

        `tau` must be one of `taus`. With shuffling it must also be a key of `matrices`.
        """
        if self.matrices:
            return self.matrices[tau]
        dense = np.zeros((self.net.n, self.net.n))
        dense[self.net.source, self.net.target] = self.edge[self.taus.tolist().index(tau)]
        return dense + dense.T


def specific_exposure(
    net: Network,
    taus: NDArray,
    decay: float = 0.0,
    beta: float = math.inf,
    keep_matrices: Collection[float] = (),
    *,
    tail: float = math.inf,
) -> Exposure:
    """Integrate the exposure of each concept and edge up to each of several sentences.

    Parameters
    ----------
    net : Network
    taus : ndarray of shape (checkpoints,)
        Sentences of the book, in rising order.
    decay : float, default 0
        αD, the rate of forgetting for each sentence.
    beta : float, default inf
        The reader's shuffling.
    keep_matrices : collection of float, optional
        Those of `taus` at which to keep all of ℰ, if there is shuffling.
    tail : float, default inf
        The power by which old memories fade, as in `simulate`.

    Returns
    -------
    Exposure

    Raises
    ------
    LearnwalkError
        If the tail is out of range, or the computation would not fit in memory.
    """
    tail = checked_parameter("tail", tail)
    mixture = decay_mixture(decay, tail, net.sentences)
    laws, whole = len(mixture.decays), beta < math.inf and len(keep_matrices) > 0
    check_exposure_fits(net, len(taus), beta, laws * whole)
    shuffled = None
    if beta < math.inf:
        shuffled = ShuffledIntegral(net, beta, laws, whole)
    node, edge = np.empty((len(taus), net.n)), np.empty((len(taus), len(net.weight)))
    matrices: dict[float, NDArray[np.floating]] = {}
    weights = RunningWeights(net)
    unshuffled = np.zeros((laws, len(net.weight)))
    previous = 0
    for row, tau in enumerate(taus.tolist()):
        stretches = _stretches_between(net, previous, tau, mixture)
        kept = np.array([[exposure_kept(rate, tau - previous)] for rate in mixture.decays])
        unshuffled *= kept
        _add_unshuffled(unshuffled, weights, stretches)
        unshuffled.sum(axis=0, out=edge[row])
        node[row] = net.row_sums(edge[row])
        if shuffled is not None:
            shuffled.advance(stretches, kept)
            edge[row] = shuffled.on_edges()
            if tau in keep_matrices:
                matrices[tau] = shuffled.matrix(node[row])
        previous = tau
    return Exposure(net, taus, node, edge, matrices, tail)


def memory_probability(net: Network, tau: float, beta: float = math.inf) -> NDArray[np.float64]:
    """Return p(τ), the chance that a step at τ is remembered as i → j, as a dense (n, n) array.

    This is Eq. D2, or with shuffling Eq. D21. Before the first edge it is 0.
    """
    added = np.searchsorted(net.additions.sentence, [tau])
    unshuffled = np.zeros((net.n, net.n))
    if not added[0]:
        return unshuffled
    shares = RunningWeights(net).shares_after(added[0])
    unshuffled[net.source[: len(shares)], net.target[: len(shares)]] = shares
    unshuffled += unshuffled.T
    if beta == math.inf:
        return unshuffled
    check_exposure_fits(net, 1, beta)
    integral = ShuffledIntegral(net, beta, laws=1, whole=True)
    integral.advance(Stretches(added, np.ones((1, 1))), kept=np.ones((1, 1)))
    return integral.matrix(unshuffled.sum(axis=1))


@kernel
def _sum_rows(
    sums: NDArray,
    exposure: NDArray,
    source: NDArray,
    target: NDArray,
    current: NDArray,
    first_future: NDArray,
) -> None:
    """Add up each concept's exposure over all its edges, its current ones and its future ones.

    `sums` has the shape (3, checkpoints, n). `current` and `first_future` are from `edges_by`.
    """
    for row in range(len(exposure)):
        for edge in range(len(source)):
            a, b, exposed = uint64(source[edge]), uint64(target[edge]), exposure[row, edge]
            sums[0, row, a] += exposed
            sums[0, row, b] += exposed
            if edge < current[row] or edge >= first_future[row]:
                kind = 1 if edge < current[row] else 2
                sums[kind, row, a] += exposed
                sums[kind, row, b] += exposed


# Stretches, and exposure without shuffling


class Stretches(NamedTuple):
    """Stretches are consecutive parts of a book, in each of which no weight is added."""

    added: NDArray[np.int64]
    """How many of the network's additions have been made in each stretch. Never 0."""
    duration: NDArray[np.float64]
    """Weight × ∫ exp(−decay (τ − τ′)) dτ′ up to the end τ of the last, shape (laws, stretches)."""


def _stretches_between(net: Network, begin: float, end: float, mixture: Mixture) -> Stretches:
    """Cut the sentences from `begin` to `end` into stretches, from the book's first edge on.

    Each stretch has a duration under each exponential law of forgetting in `mixture`.
    """
    sentence = net.additions.sentence
    begin = max(begin, sentence[0])
    if end <= begin:
        return Stretches(np.empty(0, dtype=np.int64), np.empty((len(mixture.decays), 0)))
    added = sentence[np.searchsorted(sentence, begin, "right") : np.searchsorted(sentence, end)]
    bounds = np.concatenate([[begin], np.unique(added), [end]]).astype(np.float64)
    laws = zip(*mixture, strict=True)
    duration = np.array([weight * remembered_duration(decay, bounds) for decay, weight in laws])
    return Stretches(np.searchsorted(sentence, bounds[:-1].astype(np.int64), "right"), duration)


class RunningWeights:
    """Running weights follow A(τ) forward along a network's additions, in any reading.

    Fading shrinks all weights alike, so each is kept as it stood at the latest addition. Nothing
    then grows with the length of the book, and the total cannot vanish.
    """

    def __init__(self, net: Network) -> None:
        self.net = net
        self.total = faded_sums(2 * net.additions.weight, net.additions.sentence, net.fading)
        """ΣA just after each addition."""
        self._weight = np.zeros(len(net.weight))
        self._added = 0

    def shares_after(self, added: int) -> NDArray[np.float64]:
        """Return each current edge's share A / ΣA of the weight, after `added` of `net.additions`.

        ΣA counts both directions of an edge. `added` must not fall from one call to the next.
        """
        edge, sentence, weight = self.net.additions
        now, new = sentence[added - 1], slice(self._added, added)
        if self.net.fading and self._added:
            self._weight *= np.exp2(self.net.fading * (sentence[self._added - 1] - now))
        faded = weight[new] * np.exp2(self.net.fading * (sentence[new] - now))
        np.add.at(self._weight, edge[new], faded)
        self._added = added
        return self._weight[: np.searchsorted(self.net.first, now, "right")] / self.total[added - 1]


def faded_sums(values: NDArray, times: NDArray, fading: float) -> NDArray[np.float64]:
    """Return the running sum of `values` at rising `times`, in which older values have faded.

    The sum is halved `fading` times in each unit of time.
    """
    if not fading:
        return values.cumsum()
    sums = values.copy()
    _accumulate_fading(sums, times, fading)
    return sums


@kernel
def _accumulate_fading(sums: NDArray, times: NDArray, fading: float) -> None:
    """Add to each of `sums`, in order, what is left of the one before it."""
    for k in range(1, len(sums)):
        halvings = fading * (times[k] - times[k - 1])
        sums[k] += sums[k - 1] * 2.0**-halvings if halvings else sums[k - 1]


def _add_unshuffled(exposure: NDArray, weights: RunningWeights, stretches: Stretches) -> None:
    """Add to each edge's `exposure`, in place, what it gains in the stretches with no shuffling.

    `exposure` has a row for each exponential law of forgetting. Each addition of weight gains the
    integral of its weight / ΣA (Eq. D2), from its own stretch on.
    """
    if not stretches.added.size:
        return
    net, latest = weights.net, stretches.added - 1
    edge, sentence, weight = net.additions
    shares = weights.shares_after(stretches.added[0])
    new, sizes = slice(stretches.added[0], stretches.added[-1]), np.diff(stretches.added)
    for row, rates in zip(exposure, stretches.duration / weights.total[latest], strict=True):
        from_each = faded_sums(rates[::-1], -sentence[latest[::-1]], net.fading)[::-1]
        row[: len(shares)] += shares * (from_each[0] * weights.total[latest[0]])
        np.add.at(row, edge[new], weight[new] * from_each[1:].repeat(sizes))


# Exposure with shuffling

# Below this range S − qA is singular to rounding, and above it powers of q underflow.
MIN_BETA, MAX_BETA = 1e-8, 100.0
MIN_BLOCK = 48
# Under fading, a block lets new weights grow where old ones would shrink. These bounds keep the
# products of three of them within a float's range. The least share is far below rounding.
MAX_HALVINGS, MIN_SHARE = 200, 1e-70
# The laws' durations are rebuilt from a few patterns, to within this share of the largest pattern.
PATTERN_TOLERANCE = 1e-6


class _WeightedEdges(NamedTuple):
    """Weighted edges are pairs of concepts with a weight each, in which a pair may repeat."""

    source: NDArray[np.int64]
    target: NDArray[np.int64]
    weight: NDArray[np.float64]

    def strength(self, concepts: int) -> NDArray[np.float64]:
        """Return the total weight of these edges at each concept."""
        ends = np.concatenate([self.source, self.target])
        return np.bincount(ends, np.tile(self.weight, 2), concepts).astype(np.float64)


class _StretchBlock(NamedTuple):
    """A block is a few stretches that are integrated together, in units of the first one's ΣA."""

    old: _WeightedEdges
    """The edges that are current in its first stretch."""
    new: _WeightedEdges
    """The additions after that."""
    added: NDArray[np.int64]
    """How many of `new` have been made in each stretch."""
    total: NDArray[np.float64]
    """ΣA in each stretch."""
    duration: NDArray[np.float64]
    """Of each stretch (column), under each law (row)."""


class ShuffledIntegral:
    """A shuffled integral carries ℰ forward along the book, for a finite β (Eq. D23).

    With q = e^−β, Eqs. D20 and D21 give p = π (1 − q) T (I − qT)⁻¹. Off the diagonal that is

        p = (1 − q) / (qW) · S G S,    G = (S − qA)⁻¹,

    where the diagonal matrix S holds the strengths, and W is their sum. ℰ is symmetric, so only its
    part above the diagonal is kept.

    A block of sentences adds weight to few concepts, the *touched* ones. The *quiet* rest are
    eliminated once for the block, and only the small inverse g of the Schur complement is followed
    sentence by sentence. Each block starts afresh from A, so rounding errors do not build up.

    The sums have a row for each of the mixture's `laws`. They cover the book's edges or, if `whole`
    is true, every pair of concepts.
    """

    def __init__(self, net: Network, beta: float, laws: int, whole: bool) -> None:
        self._net = net
        self._beta = beta and min(max(beta, MIN_BETA), MAX_BETA)
        self._weights = RunningWeights(net)
        edges = net.source * net.n + net.target
        # Where the sums stand in a flat n × n matrix, and where the edges stand in the sums.
        self._cells: slice | NDArray = slice(None) if whole else edges
        self._edges: slice | NDArray = edges if whole else slice(None)
        self._sums = np.zeros((laws, net.n**2 if whole else len(edges)))

    def advance(self, stretches: Stretches, kept: NDArray) -> None:
        """Carry the exposure ℰ through the next stretches: forget some, and add what they give.

        `kept` is the share that outlasts them under each law of forgetting, shape (laws, 1).
        """
        if kept.min() < 1:
            self._sums *= kept
        gains_of = self._partly_shuffled if self._beta else self._fully_shuffled
        with one_thread():
            for block in self._blocks(stretches):
                mix, patterns = _few_patterns(block.duration)
                gains = [gain.ravel()[self._cells] for gain in gains_of(block, patterns)]
                self._sums += gains[0] if mix is None else mix @ gains

    def on_edges(self) -> NDArray[np.float64]:
        """Return ℰ on each of the book's edges, shape (m / 2,)."""
        return np.maximum(self._sums[:, self._edges].sum(axis=0), 0)

    def matrix(self, node_exposure: NDArray) -> NDArray[np.float64]:
        """Return all of ℰ, shape (n, n), with the diagonal that makes its rows sum to 𝒦."""
        whole = np.triu(self._sums.sum(axis=0).reshape(self._net.n, -1), 1).clip(min=0)
        whole += whole.T
        np.fill_diagonal(whole, np.maximum(node_exposure - whole.sum(axis=1), 0))
        return whole

    def _blocks(self, stretches: Stretches) -> Iterator[_StretchBlock]:
        """Split the stretches into blocks, each short enough for its weights not to overflow."""
        net, totals = self._net, self._weights.total
        edge, sentence, weight = net.additions
        size = max(MIN_BLOCK, net.n // 16)
        begin = 0
        while (added := stretches.added[begin : begin + size]).size:
            now, unit = sentence[added[0] - 1], totals[added[0] - 1]
            added = added[net.fading * (sentence[added - 1] - now) <= MAX_HALVINGS]
            shares = np.maximum(self._weights.shares_after(added[0]), MIN_SHARE)
            new = slice(added[0], added[-1])
            grown = weight[new] * np.exp2(net.fading * (sentence[new] - now)) / unit
            yield _StretchBlock(
                _WeightedEdges(net.source[: len(shares)], net.target[: len(shares)], shares),
                _WeightedEdges(net.source[edge[new]], net.target[edge[new]], grown),
                added - added[0],
                totals[added - 1] * np.exp2(net.fading * (sentence[added - 1] - now)) / unit,
                stretches.duration[:, begin : begin + len(added)],
            )
            begin += len(added)

    def _fully_shuffled(self, block: _StretchBlock, durations: NDArray) -> Iterator[NDArray]:
        """Yield the (n, n) exposure gained in a block of stretches at β = 0 (Eq. D22).

        There is one matrix for each row of `durations`, which holds a length for each stretch.
        """
        gains = np.zeros((len(block.added), self._net.n))
        gains[0] = block.old.strength(self._net.n)
        stretch = np.arange(1, len(gains)).repeat(np.diff(block.added))
        for end in (block.new.source, block.new.target):
            np.add.at(gains, (stretch, end), block.new.weight)
        pi = gains.cumsum(axis=0) / block.total[:, None]
        for duration in durations:
            yield (pi.T * duration) @ pi

    def _partly_shuffled(self, block: _StretchBlock, durations: NDArray) -> Iterator[NDArray]:
        """Yield the (n, n) exposure gained in a block of stretches at β > 0, above the diagonal.

        There is one matrix for each row of `durations`, which holds a length for each stretch. The
        concepts that gain no weight in the block are eliminated once, for all its stretches.
        """
        from scipy.linalg import blas

        net, q = self._net, math.exp(-self._beta)
        scales = durations * math.expm1(self._beta) / block.total
        strength = block.old.strength(net.n)
        is_touched = block.new.strength(net.n) > 0
        touched, quiet = np.flatnonzero(is_touched), np.flatnonzero((strength > 0) & ~is_touched)
        order, cut = np.append(quiet, touched), len(quiet)
        place = np.zeros(net.n, dtype=np.int64)
        place[order] = np.arange(len(order))
        # S − qA, with the quiet concepts first.
        matrix, a, b = np.diag(strength[order]), place[block.old.source], place[block.old.target]
        matrix[a, b] = matrix[b, a] = -q * block.old.weight
        inverse, coupling, schur = (
            matrix[:cut, :cut],
            -matrix[:cut, cut:],
            matrix[cut:, cut:].copy(),
        )

        # X = inverse × coupling, where `inverse` is that of S − qA among the quiet concepts.
        X = coupling
        if quiet.size:
            inverse = _invert_upper(inverse)
        if quiet.size and touched.size:
            X = blas.dsymm(1.0, inverse.T, coupling, lower=True)
            schur -= coupling.T @ X
        sums = np.zeros((len(scales), 3, *schur.shape))
        ends = place[np.column_stack([block.new.source, block.new.target])] - cut
        additions = (ends, block.new.weight, block.added)
        swept, column = np.zeros(len(touched), np.bool_), np.empty(len(touched))
        _sum_inverses(sums, schur, strength[touched], *additions, scales, q, swept, column)

        # G = inverse + X g Xᵀ among quiet concepts, and X g from them to the rest.
        for scale, (g, g_s, s_g_s) in zip(scales, sums, strict=True):
            among_quiet = (X @ g) @ X.T
            among_quiet += inverse * scale.sum()
            upper = np.zeros((net.n, net.n))
            _scatter(upper, quiet, touched, strength, among_quiet, X @ g_s, s_g_s)
            yield upper


def _few_patterns(durations: NDArray) -> tuple[NDArray | None, NDArray]:
    """Factor `durations` as `mix @ patterns`, nearly, with few patterns, and return those two.

    `durations` has a row for each law of forgetting. With one row, `mix` is None. Over one block,
    dozens of laws differ in only a few ways. ℰ is linear in the durations, so only those few need
    the costly integral.
    """
    if len(durations) == 1:
        return None, durations
    mix, sizes, patterns = np.linalg.svd(durations, full_matrices=False)
    needed = max(int((sizes > PATTERN_TOLERANCE * sizes[0]).sum()), 1)
    return mix[:, :needed] * sizes[:needed], patterns[:needed]


def _invert_upper(matrix: NDArray) -> NDArray:
    """Invert a positive definite matrix, which may be overwritten, in its upper triangle only.

    LAPACK sees the transpose, and so the lower triangle.
    """
    from scipy.linalg import lapack

    factor, failed = lapack.dpotrf(matrix.T, lower=True, overwrite_a=True, clean=False)
    if failed:
        raise np.linalg.LinAlgError("S − qA is not positive definite")
    return lapack.dpotri(factor, lower=True, overwrite_c=True)[0].T


@kernel
def _sum_inverses(
    sums: NDArray,
    matrix: NDArray,
    strength: NDArray,
    ends: NDArray,
    weight: NDArray,
    added: NDArray,
    scales: NDArray,
    q: float,
    swept: NDArray,
    column: NDArray,
) -> None:
    """Add up the inverse of a small matrix over a block's stretches, as each adds its edges to it.

    `matrix` starts as the Schur complement of `ShuffledIntegral`, on the concepts that gain weight.
    With g its inverse and S their `strength`, the `sums` are of g, g S and S g S. Each row of
    `scales` weights the stretches, so their shape is (rows, 3, concepts, concepts). `ends` holds
    the two concepts of each added `weight`. `matrix` and `strength` are overwritten. `swept`, all
    false at first, and `column` are working space for each concept.
    """
    size, begin = uint64(len(strength)), added[0]
    for stretch in range(len(added)):
        for edge in range(begin, added[stretch]):
            for side in range(2):
                end = uint64(ends[edge, side])
                if swept[end]:
                    _sweep(matrix, end, -1.0, column)
                    swept[end] = False
                matrix[end, end] += weight[edge]
                strength[end] += weight[edge]
            a, b = uint64(ends[edge, 0]), uint64(ends[edge, 1])
            matrix[a, b] -= q * weight[edge]
            matrix[b, a] -= q * weight[edge]
        begin = added[stretch]
        for node in range(size):
            if strength[node] > 0 and not swept[node]:
                _sweep(matrix, uint64(node), 1.0, column)
                swept[node] = True
        for row in range(len(scales)):
            scale = scales[row, stretch]
            for i in range(size):
                for j in range(size):
                    g = -scale * matrix[i, j]
                    sums[row, 0, i, j] += g
                    sums[row, 1, i, j] += g * strength[j]
                    sums[row, 2, i, j] += strength[i] * g * strength[j]


@inlined
def _sweep(matrix: NDArray, pivot: uint64, sign: float, column: NDArray) -> None:
    """Apply the sweep operator to one pivot of a symmetric matrix (sign 1), or undo it (sign −1).

    It works in place, with `column` as scratch space. Sweeping every pivot gives minus the inverse.
    Undoing a few lays bare their Schur complement, to which new edges are simply added.
    """
    size, reciprocal = uint64(len(column)), 1 / matrix[pivot, pivot]
    for j in range(size):
        column[j] = matrix[pivot, j]
    for i in range(size):
        factor = column[i] * reciprocal
        for j in range(size):
            matrix[i, j] -= factor * column[j]
    for j in range(size):
        matrix[j, pivot] = matrix[pivot, j] = sign * column[j] * reciprocal
    matrix[pivot, pivot] = -reciprocal


@kernel
def _scatter(
    upper: NDArray,
    quiet: NDArray,
    touched: NDArray,
    strength: NDArray,
    among_quiet: NDArray,
    between: NDArray,
    among_touched: NDArray,
) -> None:
    """Add three parts of a block's exposure to the (n, n) matrix `upper`, above its diagonal.

    The parts are among the `quiet` concepts, which gain no weight in the block, among the `touched`
    ones, which do, and between the two. Each entry is first multiplied by the `strength` of its
    quiet concepts.
    """
    for i in range(len(quiet)):
        a = quiet[i]
        for j in range(i + 1, len(quiet)):
            upper[a, quiet[j]] += strength[a] * among_quiet[i, j] * strength[quiet[j]]
        for j in range(len(touched)):
            row, column = (a, touched[j]) if a < touched[j] else (touched[j], a)
            upper[row, column] += strength[a] * between[i, j]
    for i in range(len(touched)):
        for j in range(i + 1, len(touched)):
            upper[touched[i], touched[j]] += among_touched[i, j]
