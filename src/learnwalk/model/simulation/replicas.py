"""What several readers of one book have in common."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from learnwalk.errors import LearnwalkError
from learnwalk.model.simulation.counting import count_on_arcs
from learnwalk.model.simulation.walk import Walk, memory_cells
from learnwalk.network.temporal import Network

# Q grows as the square of the replicas. Its mean off the diagonal does not, and uses them all.
MAX_OVERLAP_REPLICAS = 100


@dataclass(frozen=True, eq=False)
class Replicas:
    """Statistics over replicas. Edges are in the network's order. One replica has NaN spreads."""

    count: int
    overlap: NDArray[np.float64]
    """Q between the first 100 replicas."""
    cross_overlap: float
    """The mean Q_ab over all pairs a ≠ b."""
    node_probability: NDArray[np.float64]
    """The share of replicas that learned each concept."""
    edge_probability: NDArray[np.float64]
    """The same for each edge: source → target in column 0, and the way back in column 1."""
    asymmetry_mean: NDArray[np.float64]
    """Of M[source, target] − M[target, source]."""
    asymmetry_sd: NDArray[np.float64]


class Moments:
    """A running mean and spread of arrays (Welford's method)."""

    def __init__(self, shape: int | tuple[int, ...]) -> None:
        self.count = 0
        self.mean = np.zeros(shape)
        self._squares = np.zeros(shape)

    def add(self, values: NDArray) -> None:
        self.count += 1
        deviation = values - self.mean
        self.mean += deviation / self.count
        self._squares += deviation * (values - self.mean)

    @property
    def sd(self) -> NDArray[np.float64]:
        return np.sqrt(self._squares / (self.count - 1 or math.nan))


def moments_of(tables: Iterable[NDArray]) -> Moments:
    """Stream through one or more arrays of one shape."""
    rest = iter(tables)
    first = next(rest)
    moments = Moments(first.shape)
    for table in chain([first], rest):
        moments.add(table)
    return moments


def compare_replicas(walks: Iterable[Walk], tau: float | None = None) -> Replicas:
    """Compare the memories of walks on one book, at its end by default."""
    listed = list(walks)
    if len({walk.net.digest for walk in listed}) != 1:
        raise LearnwalkError("Give one or more walks, all on the same network.")
    return compare_memories(listed[0].net, (memory_cells(walk, tau) for walk in listed))


def compare_memories(
    net: Network, memories: Iterable[tuple[NDArray, NDArray, NDArray]]
) -> Replicas:
    """Stream through memories, each given as by `memory_cells`."""
    nodes, arcs = np.zeros(net.n, dtype=np.int64), np.zeros(net.m, dtype=np.int64)
    asymmetry = Moments(len(net.weight))
    learned_bits: list[NDArray[np.uint8]] = []
    for origin, destination, count in memories:
        on_arcs = count_on_arcs(net, origin, destination, count)
        learned = on_arcs > 0
        nodes += np.bincount(origin, minlength=net.n) > 0
        arcs += learned
        asymmetry.add(on_arcs[::2] - on_arcs[1::2])
        if len(learned_bits) < MAX_OVERLAP_REPLICAS:
            learned_bits.append(np.packbits(learned))
    replicas, bits = asymmetry.count, np.array(learned_bits)
    pairs = replicas * (replicas - 1) or math.nan
    return Replicas(
        count=replicas,
        overlap=np.array([np.bitwise_count(bits & own).sum(axis=1) for own in bits]) / net.m,
        cross_overlap=float((arcs * (arcs - 1)).sum() / pairs / net.m),
        node_probability=nodes / replicas,
        edge_probability=arcs.reshape(-1, 2) / replicas,
        asymmetry_mean=asymmetry.mean,
        asymmetry_sd=asymmetry.sd,
    )
