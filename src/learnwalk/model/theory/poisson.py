"""The paper's exposure theory: M_ij is Poisson with mean D ℰ_ij."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from learnwalk.model.clock import checked_taus
from learnwalk.model.metrics import metric_table
from learnwalk.model.parameters import Reader, checked_reader
from learnwalk.model.theory.expectation import both_ways, expected_tally
from learnwalk.model.theory.exposure import Exposure, specific_exposure
from learnwalk.network.temporal import Network, check_network


@dataclass(frozen=True, eq=False, repr=False)
class Prediction:
    """What exposure theory says of one reader, as `expose` returns it.

    Arrays have one row for each of `taus`, and one column for each concept or undirected edge
    in the network's order.
    """

    _exposure: Exposure
    _reader: Reader

    @property
    def taus(self) -> NDArray:
        return self._exposure.taus

    @property
    def node_exposure(self) -> NDArray[np.float64]:
        """The specific exposure 𝒦."""
        return self._exposure.node

    @property
    def edge_exposure(self) -> NDArray[np.float64]:
        """The specific exposure ℰ, the same in both directions."""
        return self._exposure.edge

    @property
    def D_alpha(self) -> float:
        """The effort that leaves as many memories with no forgetting."""
        return forgetful_dilation(self._reader.D, self._reader.alpha, self._exposure.net.sentences)

    @property
    def D_gamma(self) -> float:
        """D (1 − γ): the effort that goes into following the book."""
        return self._reader.D * (1 - self._reader.gamma) if self._reader.gamma < 1 else 0.0

    @cached_property
    def node_probability(self) -> NDArray[np.float64]:
        """The chance that each concept is learned."""
        return self._chance(self.node_exposure)

    @cached_property
    def edge_probability(self) -> NDArray[np.float64]:
        """The chance that a given direction of each edge is learned."""
        return self._chance(self.edge_exposure)

    @property
    def cross_overlap(self) -> NDArray[np.float64]:
        """Q_ab. The self-overlap Q_aa is one of the metrics."""
        chance = self.edge_probability
        return np.einsum("te,te->t", chance, chance) / chance.shape[1]

    @property
    def node_recall_bound(self) -> NDArray[np.float64]:
        """Jensen's bound: the recall if all concepts were equally exposed."""
        return self._chance(self.node_exposure.mean(axis=1))

    @property
    def edge_recall_bound(self) -> NDArray[np.float64]:
        """Jensen's bound, 1 − exp(−D Σ T ℰ / n)."""
        net = self._exposure.net
        return self._chance(np.einsum("te,e->t", self.edge_exposure, both_ways(net)) / net.n)

    @property
    def edge_recall_approximation(self) -> NDArray[np.float64]:
        """The paper's 1 − exp(−t/m), which recall exceeds at small D."""
        return self._chance(self.node_exposure.sum(axis=1) / self._exposure.net.m)

    @property
    def asymmetry_sd(self) -> NDArray[np.float64]:
        """The Skellam envelope √(2Dℰ) of M_ij − M_ji: the null model, with no reinforcement."""
        return np.sqrt(2 * self._reader.D * self.edge_exposure)

    def _chance(self, exposure: NDArray) -> NDArray[np.float64]:
        if self.D_gamma == math.inf:
            return (exposure > 0).astype(np.float64)
        chance = exposure * -self.D_gamma
        return np.negative(np.expm1(chance, out=chance), out=chance)


def expose(
    net: Network,
    D: float = 1.0,
    alpha: float = 0.0,
    beta: float = math.inf,
    gamma: float = 0.0,
    taus: ArrayLike | None = None,
) -> Prediction:
    """Exposure theory for each concept and edge, at the distinct `taus` in rising order."""
    check_network(net)
    reader = checked_reader(D, alpha, beta, gamma)
    rising = np.unique(checked_taus(net, taus))
    return Prediction(specific_exposure(net, rising, reader.decay, reader.beta), reader)


def forgetful_dilation(D: float, alpha: float, sentences: int) -> float:
    """D_α = (1 − exp(−α τmax D)) / (α τmax)."""
    return -math.expm1(-alpha * sentences * D) / (alpha * sentences) if alpha else D


def predicted_metrics(prediction: Prediction) -> NDArray[np.float64]:
    """One row for each τ. With γ > 0 the paper predicts no precision, so those columns are NaN."""
    exposure, reader = prediction._exposure, prediction._reader
    shares = exposure.row_shares * (math.nan if reader.gamma else 1)
    exposed = exposure.node.sum(axis=1)
    tally = expected_tally(
        exposure.net,
        exposure.taus,
        prediction.node_probability,
        prediction.edge_probability,
        shares,
        memories=np.where(exposed > 0, reader.D, 0) * exposed,
    )
    return metric_table(exposure.net, exposure.taus, tally)


def mean_field_reader(reader: Reader) -> Reader:
    """Mean field is the limit D → ∞ with no forgetting."""
    return reader._replace(D=math.inf, alpha=0.0)
