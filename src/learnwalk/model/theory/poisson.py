"""Turn exposure into the paper's predictions, with each M_ij Poisson of mean Dℰ_ij (Eq. D4).

A concept or an edge is then learned with the chance 1 − exp(−D × its exposure) (Eq. D5), and the
metrics follow by putting such chances in the place of what a simulation counts.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from learnwalk.errors import count_of
from learnwalk.model.clock import checked_taus
from learnwalk.model.forgetting_law import forgetful_dilation
from learnwalk.model.metrics import METRICS, Tally, edges_by, metric_table
from learnwalk.model.numerics import kernel
from learnwalk.model.parameters import Reader, checked_reader, reader_in_words
from learnwalk.model.theory.exposure import Exposure, specific_exposure
from learnwalk.network.temporal import Network, check_network
from learnwalk.notebook import summary_html


@dataclass(frozen=True, eq=False, repr=False)
class Prediction:
    """A prediction holds what exposure theory says of each concept and edge, for one reader.

    `expose` returns one. Its arrays have a row for each of `taus`, and a column for each concept or
    each undirected edge, in the network's order.

    Attributes
    ----------
    taus : ndarray of shape (checkpoints,)
    node_exposure, node_probability : ndarray of shape (checkpoints, n)
        𝒦, and the chance that each concept is learned.
    edge_exposure, edge_probability, asymmetry_sd : ndarray of shape (checkpoints, m / 2)
        ℰ, the chance that one direction of each edge is learned, and the spread of M_ij − M_ji.
    cross_overlap : ndarray of shape (checkpoints,)
        The overlap of two readers.
    node_recall_bound, edge_recall_bound, edge_recall_approximation : ndarray
        Jensen's bounds on recall, and the paper's shorter form of the second. Shape (checkpoints,).
    D_alpha, D_gamma : float
        The effort that is left after forgetting, and after reinforcement.
    """

    _exposure: Exposure
    _reader: Reader

    @property
    def taus(self) -> NDArray:
        """Return the sentences that the rows stand for, distinct and in rising order."""
        return self._exposure.taus

    @property
    def node_exposure(self) -> NDArray[np.float64]:
        """Return the specific exposure 𝒦 of each concept (Eq. D6)."""
        return self._exposure.node

    @property
    def edge_exposure(self) -> NDArray[np.float64]:
        """Return the specific exposure ℰ of each edge, the same in both directions (Eq. D3)."""
        return self._exposure.edge

    @property
    def D_alpha(self) -> float:
        """Return the effort that would leave as many memories with no forgetting (Eq. 3)."""
        reader, sentences = self._reader, self._exposure.net.sentences
        return forgetful_dilation(reader.D, reader.alpha, sentences, self._exposure.tail)

    @property
    def D_gamma(self) -> float:
        """Return D (1 − γ), the effort that goes into following the book (Appendix D 8)."""
        return self._reader.D * (1 - self._reader.gamma) if self._reader.gamma < 1 else 0.0

    @cached_property
    def node_probability(self) -> NDArray[np.float64]:
        """Return the chance 1 − exp(−D_γ 𝒦) that each concept is learned."""
        return self._chance(self.node_exposure)

    @cached_property
    def edge_probability(self) -> NDArray[np.float64]:
        """Return the chance 1 − exp(−D_γ ℰ) that one direction of each edge is learned (Eq. D5)."""
        return self._chance(self.edge_exposure)

    @property
    def cross_overlap(self) -> NDArray[np.float64]:
        """Return Q_ab, the share of edges that two readers are both expected to learn (Eq. D31)."""
        chance = self.edge_probability
        return np.einsum("te,te->t", chance, chance) / chance.shape[1]

    @property
    def node_recall_bound(self) -> NDArray[np.float64]:
        """Return Jensen's bound: the node recall if all concepts were equally exposed (Eq. D11)."""
        return self._chance(self.node_exposure.mean(axis=1))

    @property
    def edge_recall_bound(self) -> NDArray[np.float64]:
        """Return Jensen's upper bound on edge recall at each checkpoint (Eq. D15).

        It is the recall if every edge had the mean exposure, weighted as edge recall weights edges.
        """
        net = self._exposure.net
        return self._chance(
            np.einsum("te,e->t", self.edge_exposure, _transitions_both_ways(net)) / net.n
        )

    @property
    def edge_recall_approximation(self) -> NDArray[np.float64]:
        """Return the paper's estimate of edge recall, 1 − exp(−t/m), at each checkpoint (Eq. D16).

        It spreads t memories evenly over the m arcs. At small D the true edge recall is higher.
        """
        return self._chance(self.node_exposure.sum(axis=1) / self._exposure.net.m)

    @property
    def asymmetry_sd(self) -> NDArray[np.float64]:
        """Return √(2Dℰ), the spread of M_ij − M_ji that chance gives at γ = 0 (Eq. D37)."""
        return np.sqrt(2 * self._reader.D * self.edge_exposure)

    def _chance(self, exposure: NDArray) -> NDArray[np.float64]:
        """Return 1 − exp(−D_γ × exposure), the chance of at least one memory."""
        if self.D_gamma == math.inf:
            return (exposure > 0).astype(np.float64)
        chance = exposure * -self.D_gamma
        return np.negative(np.expm1(chance, out=chance), out=chance)

    def __repr__(self) -> str:
        return (
            f"<Prediction: {reader_in_words(self._reader, self._exposure.tail)}, "
            f"{count_of(len(self.taus), 'checkpoint')}, "
            f"node recall {self.node_probability[-1].mean():.3f} at sentence {self.taus[-1]}>"
        )

    def _repr_html_(self) -> str:
        net, tau, chance = self._exposure.net, self.taus[-1], self.node_probability[-1]
        last = dict(zip(METRICS, predicted_metrics(self)[-1], strict=True))
        taught = [i for i in np.argsort(chance, kind="stable") if net.introduced[i] < tau]
        weakest = [f"{net.concepts[i]} ({chance[i]:.1%})" for i in taught[:6]]
        facts = {
            "book": net.about.get("title") or net.size_in_words,
            "reader": reader_in_words(self._reader, self._exposure.tail),
            "checkpoints": f"{len(self.taus):,}; the figures below are for sentence {tau:,}",
            "node recall": f"{last['node_recall']:.3f}",
            "edge recall": f"{last['edge_recall']:.3f}",
            "least likely to be learned": ", ".join(weakest),
        }
        return summary_html("Prediction by exposure theory", facts)


def expose(
    net: Network,
    D: float = 1.0,
    alpha: float = 0.0,
    beta: float = math.inf,
    gamma: float = 0.0,
    taus: ArrayLike | None = None,
    *,
    tail: float = math.inf,
) -> Prediction:
    """Predict the exposure of each concept and edge, and its chance of being learned.

    Parameters
    ----------
    net : Network
    D, alpha, beta, gamma : float
        The reader, as in `simulate`. Any finite D above 0 is allowed.
    taus : array_like, optional
        The sentences at which to predict. The default is 100 evenly spaced checkpoints.
    tail : float, default inf
        The power by which old memories fade, as in `simulate`.

    Returns
    -------
    Prediction
        With a row for each of the distinct `taus`, in rising order.

    Raises
    ------
    LearnwalkError
        If a parameter or a τ is out of range, or the computation would not fit in memory.
    """
    check_network(net)
    reader = checked_reader(D, alpha, beta, gamma)
    rising = np.unique(checked_taus(net, taus))
    return Prediction(specific_exposure(net, rising, reader.decay, reader.beta, tail=tail), reader)


def predicted_metrics(prediction: Prediction) -> NDArray[np.float64]:
    """Return the metrics that a prediction implies, with a row for each of its `taus`.

    These are Eqs. D9 and D10 for recall, D27 to D29 for precision and prediction, and D30 for
    overlap. With γ > 0 the paper predicts no precision, so those columns are NaN.
    """
    exposure, reader = prediction._exposure, prediction._reader
    net, taus, node_chance = exposure.net, exposure.taus, prediction.node_probability
    weight, future_weight, edges = sums = np.zeros((3, len(taus)))
    first_future = edges_by(net, taus)[1]
    _sum_edges(sums, prediction.edge_probability, _transitions_both_ways(net), first_future)
    shares = exposure.row_shares * (math.nan if reader.gamma else 1)
    real, current, future = (shares * node_chance).sum(axis=2)
    exposed = exposure.node.sum(axis=1)
    tally = Tally(
        learned_nodes=node_chance.sum(axis=1),
        real_share=real,
        current_share=current,
        future_share=future,
        learned_weight=weight,
        learned_future_weight=future_weight,
        learned_arcs=2 * edges,
        memories=np.where(exposed > 0, reader.D, 0) * exposed,
    )
    return metric_table(net, taus, tally)


def mean_field_reader(reader: Reader) -> Reader:
    """Return this reader with D = ∞ and α = 0, for whom exposure theory is mean field (Eq. D8)."""
    return reader._replace(D=math.inf, alpha=0.0)


def _transitions_both_ways(net: Network) -> NDArray[np.float64]:
    """Return, for each edge i–j, the chance of a step from i to j plus that of one from j to i.

    These are T_ij + T_ji in the finished book, by which edge recall weights the edge.
    """
    return net.arcs.transition[::2] + net.arcs.transition[1::2]


@kernel
def _sum_edges(sums: NDArray, chance: NDArray, weight: NDArray, first_future: NDArray) -> None:
    """Sum the edges' chances of being learned in three ways, into zeros of shape (3, checkpoints).

    The sums are of `weight` × `chance`, of the same over the edges from index `first_future` on,
    and of `chance` alone.
    """
    for row in range(len(chance)):
        weighted = plain = 0.0
        for edge in range(len(weight) - 1, -1, -1):
            weighted += weight[edge] * chance[row, edge]
            plain += chance[row, edge]
            if edge == first_future[row]:
                sums[1, row] = weighted
        sums[0, row], sums[2, row] = weighted, plain
