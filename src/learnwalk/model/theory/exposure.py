"""Specific exposure (Appendix D of the paper): ℰ(τ) = ∫ p(τ′) exp(−αD (τ − τ′)) dτ′.

It depends on the book, αD and β alone. p is constant on each stretch, so there is no step size.
"""

import math
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from learnwalk.model.theory.sizes import check_exposure_fits
from learnwalk.model.theory.stretches import Stretches, stretches_between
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
    total_weight = 2 * net.weight.cumsum()
    plain = np.zeros(len(net.weight))
    previous = 0
    for row, tau in enumerate(taus.tolist()):
        stretches = stretches_between(net, previous, tau, decay)
        fading = math.exp(-decay * (tau - previous))
        plain *= fading
        _add_plain(plain, net.weight, total_weight, stretches)
        node[row] = net.row_sums(plain)
        if shuffled is None:
            edge[row] = plain
        else:
            shuffled.advance(stretches, fading)
            edge[row] = shuffled.on_edges()
            if tau in keep_matrices:
                matrices[tau] = shuffled.matrix(node[row])
        previous = tau
    return Exposure(net, taus, node, edge, matrices)


def memory_probability(net: Network, tau: float, beta: float = math.inf) -> NDArray[np.float64]:
    """p(τ) as a dense matrix: the chance that a step at τ is remembered as i → j."""
    from learnwalk.model.theory.shuffling import ShuffledIntegral

    current = net.weights_at(tau).toarray()
    if not current.any():
        return current
    plain = current / current.sum()
    if beta == math.inf:
        return plain
    check_exposure_fits(net, 1, beta)
    integral = ShuffledIntegral(net, beta)
    integral.advance(Stretches(np.searchsorted(net.first, [tau]), np.ones(1)), fading=1.0)
    return integral.matrix(plain.sum(axis=1))


def _add_plain(
    exposure: NDArray, weight: NDArray, total_weight: NDArray, stretches: Stretches
) -> None:
    """Without shuffling p = A / ΣA, so an edge gains A × ∫ 1 / ΣA from its first stretch on."""
    if stretches.edges.size:
        from_each = (stretches.duration / total_weight[stretches.edges - 1])[::-1].cumsum()[::-1]
        current = stretches.edges[-1]
        exposure[:current] += weight[:current] * from_each.repeat(
            np.diff(stretches.edges, prepend=0)
        )
