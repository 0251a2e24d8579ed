"""Cut the integral over the book into stretches on which the network does not change."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from learnwalk.network.temporal import Network


class Stretches(NamedTuple):
    edges: NDArray[np.int64]
    """How many edges are current in each stretch. Never 0."""
    duration: NDArray[np.float64]
    """∫ exp(−αD (τ − τ′)) dτ′ over each stretch, with τ the end of the last."""

    def part(self, begin: int, end: int) -> "Stretches":
        return Stretches(self.edges[begin:end], self.duration[begin:end])


def stretches_between(net: Network, begin: float, end: float, decay: float) -> Stretches:
    begin = max(begin, net.first[0])
    if end <= begin:
        return Stretches(np.empty(0, dtype=np.int64), np.empty(0))
    added = net.first[np.searchsorted(net.first, begin, "right") : np.searchsorted(net.first, end)]
    bounds = np.concatenate([[begin], np.unique(added), [end]]).astype(np.float64)
    duration = np.diff(bounds)
    if decay > 0:
        duration = -np.expm1(-decay * duration) / decay * np.exp(-decay * (end - bounds[1:]))
    return Stretches(np.searchsorted(net.first, bounds[:-1].astype(np.int64), "right"), duration)
