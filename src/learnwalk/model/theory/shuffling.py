"""The integral of the shuffled memory probability p = π (1 − q) T (I − qT)⁻¹, with q = e^−β.

Off the diagonal, p = (1 − q) / (qW) · S G S, where S holds the strengths, W is their sum and
G = (S − qA)⁻¹. A block of sentences touches few concepts. The other concepts are eliminated once
for the block, and only the small inverse g of the Schur complement is followed sentence by
sentence. Each block starts afresh from A, so rounding errors do not build up along the book.
"""

import math
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import blas, lapack
from threadpoolctl import ThreadpoolController

from learnwalk.model.numerics import inlined, kernel
from learnwalk.model.theory._stretches import RunningWeights, Stretches
from learnwalk.network.temporal import Network

# Below this range S − qA is singular to rounding, and above it powers of q underflow.
MIN_BETA, MAX_BETA = 1e-8, 100.0
MIN_BLOCK = 48
# Under fading, a block lets new weights grow where old ones would shrink. These bounds keep the
# products of three of them within a float's range. The least share is far below rounding.
MAX_HALVINGS, MIN_SHARE = 200, 1e-70


class _Links(NamedTuple):
    source: NDArray[np.int64]
    target: NDArray[np.int64]
    weight: NDArray[np.float64]

    def strength(self, concepts: int) -> NDArray[np.float64]:
        ends = np.concatenate([self.source, self.target])
        return np.bincount(ends, np.tile(self.weight, 2), concepts).astype(np.float64)


class _Block(NamedTuple):
    """A few stretches, with weights in units of ΣA in the first."""

    old: _Links
    """The edges that are current in the first."""
    new: _Links
    """The additions after that."""
    added: NDArray[np.int64]
    """How many of `new` have been made in each."""
    total: NDArray[np.float64]
    duration: NDArray[np.float64]


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()


class ShuffledIntegral:
    """A running ℰ. Only the part above the diagonal is kept."""

    def __init__(self, net: Network, beta: float) -> None:
        self._net = net
        self._beta = beta and min(max(beta, MIN_BETA), MAX_BETA)
        self._weights = RunningWeights(net)
        self._upper = np.zeros((net.n, net.n))

    def advance(self, stretches: Stretches, kept: float) -> None:
        """Keep a share of what is there, and add the stretches."""
        if kept < 1:
            self._upper *= kept
        add = self._add_partly_shuffled if self._beta else self._add_fully_shuffled
        # One thread gives the same digits however many cores a process has.
        with _thread_pools().limit(limits=1):
            for block in self._blocks(stretches):
                add(block)

    def on_edges(self) -> NDArray[np.float64]:
        return np.maximum(self._upper[self._net.source, self._net.target], 0)

    def matrix(self, node_exposure: NDArray) -> NDArray[np.float64]:
        """The whole of ℰ. Its rows sum to 𝒦, which gives the diagonal."""
        whole = np.triu(self._upper, 1).clip(min=0)
        whole += whole.T
        np.fill_diagonal(whole, np.maximum(node_exposure - whole.sum(axis=1), 0))
        return whole

    def _blocks(self, stretches: Stretches) -> Iterator[_Block]:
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
            yield _Block(
                _Links(net.source[: len(shares)], net.target[: len(shares)], shares),
                _Links(net.source[edge[new]], net.target[edge[new]], grown),
                added - added[0],
                totals[added - 1] * np.exp2(net.fading * (sentence[added - 1] - now)) / unit,
                stretches.duration[begin : begin + len(added)],
            )
            begin += len(added)

    def _add_fully_shuffled(self, block: _Block) -> None:
        """β = 0, where p = π πᵀ."""
        gains = np.zeros((len(block.added), self._net.n))
        gains[0] = block.old.strength(self._net.n)
        stretch = np.arange(1, len(gains)).repeat(np.diff(block.added))
        for end in (block.new.source, block.new.target):
            np.add.at(gains, (stretch, end), block.new.weight)
        pi = gains.cumsum(axis=0) / block.total[:, None]
        self._upper += (pi.T * block.duration) @ pi

    def _add_partly_shuffled(self, block: _Block) -> None:
        net, q = self._net, math.exp(-self._beta)
        scale = block.duration * math.expm1(self._beta) / block.total
        strength = block.old.strength(net.n)
        is_touched = block.new.strength(net.n) > 0
        touched, quiet = np.flatnonzero(is_touched), np.flatnonzero((strength > 0) & ~is_touched)
        place = np.zeros(net.n, dtype=np.int64)
        place[touched], place[quiet] = np.arange(len(touched)), np.arange(len(quiet))
        inverse, schur = np.diag(strength[quiet]), np.diag(strength[touched])
        coupling = np.zeros((len(quiet), len(touched)))
        _enter_edges(*block.old, q, is_touched, place, inverse, coupling, schur)

        reach = coupling
        if quiet.size:
            inverse = _invert_upper(inverse)
        if quiet.size and touched.size:
            reach = blas.dsymm(1.0, inverse.T, coupling, lower=True)
            schur -= coupling.T @ reach
        g, g_s, s_g_s = _follow(schur, strength[touched], *block.new, place, block.added, scale, q)

        # With X = reach: G = inverse + X g Xᵀ among quiet concepts, and X g from them to the rest.
        inverse *= scale.sum()
        inverse += (reach @ g) @ reach.T
        _scatter(self._upper, quiet, touched, strength, inverse, reach @ g_s, s_g_s)


def _invert_upper(matrix: NDArray) -> NDArray:
    """Invert in place, reading and writing the upper triangle: to LAPACK, the lower."""
    factor, failed = lapack.dpotrf(matrix.T, lower=True, overwrite_a=True, clean=False)
    if failed:
        raise np.linalg.LinAlgError("S − qA is not positive definite")
    return lapack.dpotri(factor, lower=True, overwrite_c=True)[0].T


@kernel
def _enter_edges(
    source: NDArray,
    target: NDArray,
    weight: NDArray,
    q: float,
    is_touched: NDArray,
    place: NDArray,
    among_quiet: NDArray,
    coupling: NDArray,
    among_touched: NDArray,
) -> None:
    """Put the edges into the blocks of S − qA. `coupling` takes the other sign."""
    for edge in range(len(weight)):
        a, b, link = source[edge], target[edge], q * weight[edge]
        if is_touched[a] and is_touched[b]:
            among_touched[place[a], place[b]] = among_touched[place[b], place[a]] = -link
        elif is_touched[a]:
            coupling[place[b], place[a]] = link
        elif is_touched[b]:
            coupling[place[a], place[b]] = link
        else:
            among_quiet[place[a], place[b]] = -link


@inlined
def _sweep(matrix: NDArray, pivot: int, sign: float, column: NDArray) -> None:
    """Sweep a symmetric matrix on one pivot (sign 1), or undo that (sign −1).

    Sweeping every pivot gives minus the inverse. Undoing a few lays bare their Schur complement,
    to which new edges are simply added.
    """
    size, reciprocal = len(column), 1 / matrix[pivot, pivot]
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
def _follow(
    matrix: NDArray,
    strength: NDArray,
    source: NDArray,
    target: NDArray,
    weight: NDArray,
    place: NDArray,
    added: NDArray,
    scale: NDArray,
    q: float,
) -> NDArray:
    """The sums of g, g S and S g S over the stretches, each stretch weighted by `scale`."""
    size = len(strength)
    sums, column = np.zeros((3, size, size)), np.empty(size)
    swept = np.zeros(size, np.bool_)
    for stretch in range(len(added)):
        for edge in range(added[max(stretch - 1, 0)], added[stretch]):
            a, b = place[source[edge]], place[target[edge]]
            for node in (a, b):
                if swept[node]:
                    _sweep(matrix, node, -1.0, column)
                    swept[node] = False
                matrix[node, node] += weight[edge]
                strength[node] += weight[edge]
            matrix[a, b] -= q * weight[edge]
            matrix[b, a] -= q * weight[edge]
        for node in range(size):
            if strength[node] > 0 and not swept[node]:
                _sweep(matrix, node, 1.0, column)
                swept[node] = True
        for i in range(size):
            for j in range(size):
                g = -scale[stretch] * matrix[i, j]
                sums[0, i, j] += g
                sums[1, i, j] += g * strength[j]
                sums[2, i, j] += strength[i] * g * strength[j]
    return sums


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
    """Add the blocks of S G S. Those of quiet concepts still lack their factor S."""
    for i, a in enumerate(quiet):
        for j in range(i + 1, len(quiet)):
            upper[a, quiet[j]] += strength[a] * among_quiet[i, j] * strength[quiet[j]]
        for j, b in enumerate(touched):
            upper[min(a, b), max(a, b)] += strength[a] * between[i, j]
    for i, a in enumerate(touched):
        for j in range(i + 1, len(touched)):
            upper[a, touched[j]] += among_touched[i, j]
