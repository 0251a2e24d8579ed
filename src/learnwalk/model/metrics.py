"""Define the metrics (Appendix C of the paper), once for simulation and for every theory.

Each metric is a ratio, taken in `metric_table`, of one of the sums in a `Tally` to a number that
depends on the book or is another of the sums. A simulation counts the sums (simulation/walk.py),
and a theory expects them (theory/poisson.py and theory/refined/clumps.py).
"""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from learnwalk.model.numerics import per_network, ratio
from learnwalk.network.temporal import Network

if TYPE_CHECKING:
    import pandas as pd

METRICS = (
    "node_recall",
    "edge_recall",
    "precision",
    "precision_current",
    "prediction_precision",
    "prediction_precision_taught",
    "prediction_recall",
    "self_overlap",
    "memories",
)


class Tally(NamedTuple):
    """A tally holds the sums over a memory M of which all metrics are ratios.

    Each field has one value for each checkpoint. T̂ is M with its rows scaled to sum to 1 (Eq. 2).
    """

    learned_nodes: NDArray[np.float64]  # n̂, Eq. C2
    real_share: NDArray[np.float64]  # Σ T̂ [A > 0]
    current_share: NDArray[np.float64]  # Σ T̂ [current]
    future_share: NDArray[np.float64]  # Σ T̂ [future]
    learned_weight: NDArray[np.float64]  # Σ T [M > 0]
    learned_future_weight: NDArray[np.float64]  # Σ T [future] [M > 0]
    learned_arcs: NDArray[np.float64]  # Σ [A > 0] [M > 0]
    memories: NDArray[np.float64]  # Σ M


def edges_by(net: Network, taus: NDArray) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Return, at each τ, the number of current edges (F < τ) and the index of the first future one.

    Edges are in order of F, so the current ones come first and the future ones (F > τ) last.
    """
    return np.searchsorted(net.first, taus, "left"), np.searchsorted(net.first, taus, "right")


def metric_table(net: Network, taus: NDArray, tally: Tally) -> NDArray[np.float64]:
    """Compute every metric from a tally.

    Parameters
    ----------
    net : Network
    taus : ndarray of shape (checkpoints,)
    tally : Tally
        The sums at those checkpoints.

    Returns
    -------
    ndarray of shape (checkpoints, len(METRICS))
    """
    taught_nodes = np.searchsorted(net.introduced, taus, "left")  # n(τ), Eq. C1
    future_weight = _weight_from(net)[2 * edges_by(net, taus)[1]]
    columns = {
        "node_recall": _fraction(tally.learned_nodes, net.n),  # Eq. C3
        "edge_recall": _fraction(tally.learned_weight, net.n),  # Eq. C5
        "precision": _fraction(tally.real_share, taught_nodes),  # Eq. C6
        "precision_current": _fraction(tally.current_share, taught_nodes),
        "prediction_precision": _fraction(tally.future_share, tally.learned_nodes),  # Eq. C7
        "prediction_precision_taught": _fraction(tally.future_share, taught_nodes),  # Eq. D28
        "prediction_recall": _fraction(tally.learned_future_weight, future_weight),  # Eq. C8
        "self_overlap": _fraction(tally.learned_arcs, net.m),  # Eq. 6
        "memories": tally.memories,
    }
    return np.column_stack([columns[name] for name in METRICS])


def metric_frame(taus: NDArray, table_at: Callable[[NDArray], NDArray]) -> pd.DataFrame:
    """Return the metrics at `taus`, which may repeat and come in any order, as a DataFrame.

    `table_at` is called once, with the distinct `taus` in rising order, and gives their table.
    """
    import pandas as pd

    rising, place = np.unique(taus, return_inverse=True)
    return pd.DataFrame(table_at(rising)[place], pd.Index(taus, name="tau"), list(METRICS))


@per_network
def _weight_from(net: Network) -> NDArray[np.float64]:
    """Return, for each arc, the sum of `net.arcs.transition` from it on, and then a last 0.

    Arcs are in order of first sentence, so this gives the total for those still in the future.
    """
    return np.append(net.arcs.transition[::-1].cumsum()[::-1], 0)


def _fraction(part: NDArray, whole: NDArray | int) -> NDArray[np.float64]:
    """Divide so that 0/0 is 0, and rounding never takes the result past 1."""
    return np.minimum(ratio(part, whole), 1)
