"""Read stored tables of metrics by the names of their columns.

So a table that was stored before learnwalk gained a metric still opens, with NaN for that one.
"""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from learnwalk.campaign.jobs import EARLIER_METRICS
from learnwalk.model import metrics


def stored_names(arrays: Mapping[str, NDArray]) -> list[str]:
    """Return the names of the metrics in an archive's tables, in their stored order."""
    if "columns" not in arrays:
        return list(EARLIER_METRICS)
    return [name for name in arrays["columns"].tolist() if name != "tau"]


def todays_names(stored: list[str]) -> list[str]:
    """Return learnwalk's metrics, followed by whatever other names were stored."""
    if tuple(stored) == metrics.METRICS:
        return stored
    return list(dict.fromkeys([*metrics.METRICS, *stored]))


def in_todays_order(table: NDArray, stored: list[str]) -> NDArray[np.float64]:
    """Rearrange a table's last axis from the metrics `stored` to those of `todays_names`.

    A metric that was not stored is NaN.
    """
    if (names := todays_names(stored)) == stored:
        return table
    arranged = np.full((*table.shape[:-1], len(names)), np.nan)
    arranged[..., [names.index(name) for name in stored]] = table
    return arranged
