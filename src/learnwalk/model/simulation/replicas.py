"""Compare replicas: what several walks on one book have in common (Sec. VI of the paper)."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from learnwalk.errors import LearnwalkError
from learnwalk.model.simulation.walk import Walk, count_on_arcs, memory_cells
from learnwalk.network.temporal import Network

# Q grows as the square of the replicas. Its mean off the diagonal does not, and uses them all.
MAX_OVERLAP_REPLICAS = 100


@dataclass(frozen=True, eq=False)
class Replicas:
    """Replicas hold statistics of the memories of several walks, as `compare_replicas` gives them.

    Edges are in the network's order. With one walk, `cross_overlap` and `asymmetry_sd` are NaN.

    Attributes
    ----------
    count : int
        The number of walks.
    overlap : ndarray of shape (k, k)
        The overlap Q_ab (Eq. 6) between the first k walks, with k at most 100.
    cross_overlap : float
        The mean of Q_ab over all pairs of different walks.
    node_probability : ndarray of shape (n,)
        The share of walks that learned each concept.
    edge_probability : ndarray of shape (m / 2, 2)
        The share that learned each edge: source → target in column 0, and the way back in column 1.
    asymmetry_mean, asymmetry_sd : ndarray of shape (m / 2,)
        The mean and standard deviation over walks of M[source, target] − M[target, source].
    """

    count: int
    overlap: NDArray[np.float64]
    cross_overlap: float
    node_probability: NDArray[np.float64]
    edge_probability: NDArray[np.float64]
    asymmetry_mean: NDArray[np.float64]
    asymmetry_sd: NDArray[np.float64]


def compare_replicas(walks: Iterable[Walk], tau: float | None = None) -> Replicas:
    """Compare the memories that several walks on one book hold at one sentence.

    Parameters
    ----------
    walks : iterable of Walk
        One or more, such as those that `simulate_replicas` returns.
    tau : float, optional
        The sentence at which to compare them. The default is the end of the book.

    Returns
    -------
    Replicas

    Raises
    ------
    LearnwalkError
        If there is no walk, the walks are on different networks, or `tau` is outside the book.
    """
    listed = list(walks)
    if len({walk.net.digest for walk in listed}) != 1:
        raise LearnwalkError("Give one or more walks, all on the same network.")
    return compare_memories(listed[0].net, (memory_cells(walk, tau) for walk in listed))


def compare_memories(
    net: Network, memories: Iterable[tuple[NDArray, NDArray, NDArray]]
) -> Replicas:
    """Compare memories of one book, taking one at a time so that any number of them fits.

    Parameters
    ----------
    net : Network
    memories : iterable of (origin, destination, count)
        One or more, each as `memory_cells` returns it.

    Returns
    -------
    Replicas
    """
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


class Moments:
    """Moments keep the running mean and spread of arrays of one shape, by Welford's method.

    Attributes
    ----------
    count : int
        The number of arrays added.
    mean : ndarray
        Their mean, element by element.
    """

    def __init__(self, shape: int | tuple[int, ...]) -> None:
        self.count = 0
        self.mean = np.zeros(shape)
        self._squares = np.zeros(shape)

    def add(self, values: NDArray) -> None:
        """Take one more array into the mean and the spread."""
        self.count += 1
        deviation = values - self.mean
        self.mean += deviation / self.count
        self._squares += deviation * (values - self.mean)

    @property
    def sd(self) -> NDArray[np.float64]:
        """Return the sample standard deviation of each element, which is NaN for one array."""
        return np.sqrt(self._squares / (self.count - 1 or math.nan))


def moments_of(tables: Iterable[NDArray]) -> Moments:
    """Compute the mean and spread of arrays, taking one at a time.

    Parameters
    ----------
    tables : iterable of ndarray
        One or more, all of one shape.

    Returns
    -------
    Moments
        Its `mean` and `sd` have that shape.
    """
    rest = iter(tables)
    first = next(rest)
    moments = Moments(first.shape)
    for table in chain([first], rest):
        moments.add(table)
    return moments
