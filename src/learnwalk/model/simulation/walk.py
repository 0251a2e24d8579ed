"""A trajectory, and the memory that it stands for at any point of the book."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from learnwalk.errors import LearnwalkError
from learnwalk.model.clock import checked_taus, steps_by, steps_by_each
from learnwalk.model.metrics import metric_frame, metric_table
from learnwalk.model.numerics import kernel
from learnwalk.model.simulation.counting import tally_memories
from learnwalk.network.temporal import Network

if TYPE_CHECKING:
    import pandas as pd
    from scipy.sparse import csr_array

NO_EFFECT: NDArray[np.uint32] = np.empty(0, dtype=np.uint32)


@dataclass(frozen=True, eq=False)
class Walk:
    """One reader's way through a book, as `simulate` returns it.

    After `waited` idle steps, move k arrives at concept `path[k + 1]` (the paper's x) and is
    remembered as coming from `origins[k]` (x′). Move `k + lifetimes[k]` forgets it. With α = 0,
    `lifetimes` is empty. Nothing here draws a random number.
    """

    net: Network
    D: float
    alpha: float
    beta: float
    gamma: float
    seed: int
    path: NDArray[np.uint16] = field(repr=False)
    origins: NDArray[np.uint16] = field(repr=False)
    lifetimes: NDArray[np.uint32] = field(repr=False)

    @property
    def waited(self) -> int:
        """The steps that pass before the first edge is current."""
        return steps_by(self.net.first[0], self.D)

    def memory(self, tau: float | None = None) -> csr_array:
        """M after ⌊Dτ⌋ steps, at the end of the book by default."""
        from scipy.sparse import csr_array

        origin, destination, count = memory_cells(self, tau)
        return csr_array((count, (origin, destination)), shape=(self.net.n, self.net.n))

    def metrics(self, taus: ArrayLike | None = None) -> pd.DataFrame:
        """Every metric at each τ, at 100 checkpoints by default."""
        return metric_frame(checked_taus(self.net, taus), lambda rising: measure(self, rising))


def measure(walk: Walk, taus: NDArray) -> NDArray[np.float64]:
    """The metrics at rising `taus`, one row each."""
    moves = _moves_by(walk, taus)
    tally = tally_memories(walk.net, taus, moves, walk.origins, walk.path[1:], walk.lifetimes)
    return metric_table(walk.net, taus, tally)


def memory_cells(walk: Walk, tau: float | None = None) -> tuple[NDArray, NDArray, NDArray]:
    """The rows, columns and counts of the cells of M that are not zero."""
    taus = checked_taus(walk.net, walk.net.sentences if tau is None else tau)
    if len(taus) > 1:
        raise LearnwalkError("Give one tau: a memory belongs to one point of the book.")
    moves = int(_moves_by(walk, taus)[0])
    cells = _live_cells(walk.net.n, walk.origins[:moves], walk.path[1:], walk.lifetimes)
    origin, destination = cells[:2].astype(np.uint16)
    # NumPy sorts 16-bit numbers stably by radix, in linear time.
    by_row = np.argsort(origin, kind="stable")
    return origin[by_row], destination[by_row], cells[2, by_row].astype(np.int64)


@kernel
def _live_cells(
    nodes: int, origins: NDArray, destinations: NDArray, lifetimes: NDArray
) -> NDArray[np.uint32]:
    """Origin, destination and count as three rows, by a counting sort on the destination."""
    moves = len(origins)
    arriving = np.zeros(nodes + 1, np.uint32)
    for move in range(moves):
        if lifetimes.size == 0 or move + lifetimes[move] >= moves:
            arriving[destinations[move] + 1] += 1
    end = arriving.cumsum()
    arrivals = np.empty(end[-1], np.uint16)
    for move in range(moves):
        if lifetimes.size == 0 or move + lifetimes[move] >= moves:
            arrivals[end[destinations[move]]] = origins[move]
            end[destinations[move]] += 1

    # Room for the most there can be. Untouched pages cost nothing.
    cells = np.empty((3, min(len(arrivals), nodes * nodes) + 1), np.uint32)
    count = np.zeros(nodes, np.uint32)
    found = begin = 0
    for destination in range(nodes):
        first = found
        for origin in arrivals[begin : end[destination]]:
            cells[0, found] = origin
            found += count[origin] == 0
            count[origin] += 1
        for cell in range(first, found):
            cells[1, cell], cells[2, cell] = destination, count[cells[0, cell]]
            count[cells[0, cell]] = 0
        begin = end[destination]
    return cells[:, :found]


def _moves_by(walk: Walk, taus: NDArray) -> NDArray[np.int64]:
    return np.maximum(steps_by_each(taus, walk.D) - walk.waited, 0)
