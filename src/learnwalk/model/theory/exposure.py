"""Specific exposure (Appendix D of the paper): ℰ(τ) = ∫ p(τ′) exp(−αD (τ − τ′)) dτ′.

It depends on the book, αD and β alone. p is constant on each stretch, so there is no step size.
"""

import math
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from learnwalk.model.theory._stretches import (
    RunningWeights,
    Stretches,
    faded_sums,
    stretches_between,
)
from learnwalk.model.theory.sizes import check_exposure_fits
from learnwalk.network.temporal import Network


@dataclass(frozen=True, eq=False)
class Exposure:
    """Exposure at rising `taus`, one row each."""

    net: Network
    taus: NDArray
    node: NDArray[np.float64]
    """𝒦 of each concept, which β does not change."""
    edge: NDArray[np.float64]
    """ℰ of each of the book's edges, the same in both directions."""
    matrices: dict[float, NDArray[np.floating]]
    """All of ℰ, spurious edges too, at the few τ that were asked for. Empty for β = ∞."""

    @cached_property
    def row_shares(self) -> NDArray[np.float64]:
        """The share of each row of ℰ on real, current and future edges. Shape (3, taus, n)."""
        from learnwalk.model.theory.expectation import row_exposures

        return row_exposures(self.net, self.taus, self.edge) / np.where(self.node, self.node, 1)

    def matrix(self, tau: float) -> NDArray[np.floating]:
        """ℰ as a dense matrix, at one of `taus`; with shuffling, at one of those kept."""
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
) -> Exposure:
    """Integrate to each of the rising `taus`, with `decay` = αD."""
    check_exposure_fits(net, len(taus), beta)
    shuffled = None
    if beta < math.inf:
        from learnwalk.model.theory.shuffling import ShuffledIntegral

        shuffled = ShuffledIntegral(net, beta)
    node, edge = np.empty((len(taus), net.n)), np.empty((len(taus), len(net.weight)))
    matrices: dict[float, NDArray[np.floating]] = {}
    weights = RunningWeights(net)
    plain = np.zeros(len(net.weight))
    previous = 0
    for row, tau in enumerate(taus.tolist()):
        stretches = stretches_between(net, previous, tau, decay)
        kept = math.exp(-decay * (tau - previous))
        plain *= kept
        _add_plain(plain, weights, stretches)
        node[row] = net.row_sums(plain)
        if shuffled is None:
            edge[row] = plain
        else:
            shuffled.advance(stretches, kept)
            edge[row] = shuffled.on_edges()
            if tau in keep_matrices:
                matrices[tau] = shuffled.matrix(node[row])
        previous = tau
    return Exposure(net, taus, node, edge, matrices)


def memory_probability(net: Network, tau: float, beta: float = math.inf) -> NDArray[np.float64]:
    """p(τ) as a dense matrix: the chance that a step at τ is remembered as i → j."""
    from learnwalk.model.theory.shuffling import ShuffledIntegral

    added = np.searchsorted(net.additions.sentence, [tau])
    plain = np.zeros((net.n, net.n))
    if not added[0]:
        return plain
    shares = RunningWeights(net).shares_after(added[0])
    plain[net.source[: len(shares)], net.target[: len(shares)]] = shares
    plain += plain.T
    if beta == math.inf:
        return plain
    check_exposure_fits(net, 1, beta)
    integral = ShuffledIntegral(net, beta)
    integral.advance(Stretches(added, np.ones(1)), kept=1.0)
    return integral.matrix(plain.sum(axis=1))


def _add_plain(exposure: NDArray, weights: RunningWeights, stretches: Stretches) -> None:
    """Without shuffling p = A / ΣA, so an addition gains ∫ its weight / ΣA from its stretch on."""
    if not stretches.added.size:
        return
    net, latest = weights.net, stretches.added - 1
    edge, sentence, weight = net.additions
    rates = stretches.duration / weights.total[latest]
    from_each = faded_sums(rates[::-1].copy(), -sentence[latest[::-1]], net.fading)[::-1]
    shares = weights.shares_after(stretches.added[0])
    exposure[: len(shares)] += shares * (from_each[0] * weights.total[latest[0]])
    new = slice(stretches.added[0], stretches.added[-1])
    np.add.at(exposure, edge[new], weight[new] * from_each[1:].repeat(np.diff(stretches.added)))
