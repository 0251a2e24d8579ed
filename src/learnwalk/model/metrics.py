"""The metrics, defined once. A simulation counts the sums in a `Tally`; a theory expects them."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from learnwalk.model.numerics import per_network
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
    """Sums over a memory, each with one value a checkpoint."""

    learned_nodes: NDArray[np.float64]  # n̂
    real_share: NDArray[np.float64]  # Σ T̂ [A > 0]
    current_share: NDArray[np.float64]  # Σ T̂ [current]
    future_share: NDArray[np.float64]  # Σ T̂ [future]
    learned_weight: NDArray[np.float64]  # Σ T [M > 0]
    learned_future_weight: NDArray[np.float64]  # Σ T [future] [M > 0]
    learned_arcs: NDArray[np.float64]  # Σ [A > 0] [M > 0]
    memories: NDArray[np.float64]  # Σ M


def edges_by(net: Network, taus: NDArray) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """At each τ, where the current edges (F < τ) end and the future ones (F > τ) begin."""
    return np.searchsorted(net.first, taus, "left"), np.searchsorted(net.first, taus, "right")


def metric_table(net: Network, taus: NDArray, tally: Tally) -> NDArray[np.float64]:
    """One row for each τ, one column for each of `METRICS`."""
    taught_nodes = np.searchsorted(net.introduced, taus, "left")
    future_weight = _weight_from(net)[2 * edges_by(net, taus)[1]]
    columns = {
        "node_recall": _fraction(tally.learned_nodes, net.n),
        "edge_recall": _fraction(tally.learned_weight, net.n),
        "precision": _fraction(tally.real_share, taught_nodes),
        "precision_current": _fraction(tally.current_share, taught_nodes),
        "prediction_precision": _fraction(tally.future_share, tally.learned_nodes),
        "prediction_precision_taught": _fraction(tally.future_share, taught_nodes),
        "prediction_recall": _fraction(tally.learned_future_weight, future_weight),
        "self_overlap": _fraction(tally.learned_arcs, net.m),
        "memories": tally.memories,
    }
    return np.column_stack([columns[name] for name in METRICS])


def metric_frame(taus: NDArray, table_at: Callable[[NDArray], NDArray]) -> pd.DataFrame:
    """Metrics at `taus` in any order, from a function that needs them rising and distinct."""
    import pandas as pd

    rising, place = np.unique(taus, return_inverse=True)
    return pd.DataFrame(table_at(rising)[place], pd.Index(taus, name="tau"), list(METRICS))


@per_network
def _weight_from(net: Network) -> NDArray[np.float64]:
    """Σ T over each arc and all later ones."""
    return np.append(net.arcs.transition[::-1].cumsum()[::-1], 0)


def _fraction(part: NDArray, whole: NDArray | int) -> NDArray[np.float64]:
    """0/0 is 0, and rounding never takes a fraction past 1."""
    return np.minimum(part / (whole + (whole == 0)), 1)
