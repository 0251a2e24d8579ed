"""The memories in each concept's row of M, which arrive in clumps and not one by one."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from learnwalk.model.parameters import Reader
from learnwalk.model.theory.refined._reach import reach_of
from learnwalk.model.theory.refined._weights import ratio
from learnwalk.model.theory.refined.course import Cells, Course, cells_until
from learnwalk.model.theory.refined.families import (
    clumps_by_cell,
    family_sizes,
    size_at,
    survival,
    unrelated_share,
)
from learnwalk.model.theory.refined.lags import Traces, forgetting_rate, lagged_share, traces_of
from learnwalk.model.theory.refined.reinforcement import course_of
from learnwalk.model.theory.refined.returns import block_bounds
from learnwalk.model.theory.refined.visits import book_visits, moves_by
from learnwalk.network.temporal import Network

GAUSS_POINTS, GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(12)


class Rows(NamedTuple):
    """The rows of M at one τ, with a column for each concept."""

    clumps: NDArray[np.float64]
    """Λ, the mean number of clumps of memories. The row is empty with the chance exp(−Λ)."""
    memories: NDArray[np.float64]
    """μ, the mean sum of the row."""
    originals: NDArray[np.float64]
    """μ by the block in which it was made, with a memory and all its copies counted as one."""
    survival: NDArray[np.float64]
    """The chance that a memory of the same age as a live one is held too."""
    family_sizes: NDArray[np.float64] | None = None
    """With reinforcement, the clump size at each of `families.SHARES`."""

    @property
    def chance(self) -> NDArray[np.float64]:
        return -np.expm1(-self.clumps)

    @property
    def clump_size(self) -> NDArray[np.float64]:
        return np.where(self.clumps > 0, ratio(self.memories, self.clumps), 1)

    def cell_chance(self, origin: NDArray, share: NDArray) -> NDArray[np.float64]:
        """The chance of a memory in cells that each get `share` of the originals of `origin`."""
        if self.family_sizes is None:
            return -np.expm1(-self._thinned(origin, share, self.clump_size[origin]))
        # A row's first memory is an original for certain, and each of the others only may be.
        chance = self.chance
        later = ratio(self.originals.sum(axis=0) - chance, self.memories - chance).clip(0, 1)
        kept, chance = later[origin] * share, chance[origin]
        clumps = self._thinned(origin, kept, size_at(self.family_sizes, origin, kept))
        none_kept = np.maximum(np.expm1(-clumps) + chance, 0)
        return (chance - none_kept * ratio(1 - share, 1 - kept)).clip(0, chance)

    def lagged_weight(self, beta: float) -> NDArray[np.float64]:
        """What memories with a lag weigh in a learned row of T̂, against their share of M."""
        if beta == math.inf:
            return np.ones(len(self.clumps))
        clumps = -np.log1p(-(GAUSS_POINTS[:, None] + 1) / 2 * self.chance)
        thinning = ratio(clumps, self.memories - clumps * (self.clump_size - 1))
        return GAUSS_WEIGHTS @ lagged_share(beta, thinning * self.survival) / 2

    def _thinned(self, origin: NDArray, share: NDArray, size: NDArray) -> NDArray[np.float64]:
        """Λ(u), the clumps that remain if a share u of the memories is kept."""
        return self.memories[origin] * share / (1 + share * (size - 1))


def rows_at(net: Network, reader: Reader, tau: float) -> Rows:
    """Add up what each visit leaves by τ."""
    walked, rate = reach_of(net).net, forgetting_rate(reader.alpha)
    moves = moves_by(walked, reader.D, tau)
    if not moves:
        return Rows(np.zeros(net.n), np.zeros(net.n), np.zeros((0, net.n)), np.zeros(net.n))
    if reader.gamma:
        course = course_of(walked, reader)
        cells = cells_until(walked, reader, course, moves, tau)
        visits, blocks = cells.visits, course.sentences[: cells.stretch[-1] + 1]
    else:
        visits, blocks = book_visits(walked, reader, tau), block_bounds(walked)
        blocks = blocks[blocks < tau]
    traces = traces_of(visits.age, moves, reader.alpha, reader.beta)
    left = traces.any_left[:, None]
    per_visit = _left_by_block(traces, visits.sentence[:, None] + traces.lag / reader.D, blocks)
    made, mean_left = per_visit @ visits.mean, per_visit.sum(axis=0)
    held = np.exp(-rate * (np.ceil(visits.age) - 1).clip(min=0))
    memories = made.sum(axis=0)
    clumps = clumps_by_cell(visits, left, rate)
    rows = Rows(
        clumps.sum(axis=0), memories, made, ratio((mean_left * held) @ visits.mean, memories)
    )
    if not reader.gamma:
        return rows
    return rows._replace(
        clumps=rows.clumps * unrelated_share(visits, clumps, held[:, None], rate, reader.gamma),
        originals=_originals(course, cells, made, rate),
        family_sizes=family_sizes(visits, left, mean_left[:, None], rate),
    )


def _left_by_block(traces: Traces, made_at: NDArray, blocks: NDArray) -> NDArray[np.float64]:
    """The mean memories that a visit of each cell leaves, with one row for the block of making."""
    cells = len(made_at)
    slots = np.searchsorted(blocks[1:], made_at, "right") * cells + np.arange(cells)[:, None]
    sums = np.bincount(slots.ravel(), (traces.steps * traces.chance).ravel(), len(blocks) * cells)
    return np.asarray(sums, dtype=np.float64).reshape(len(blocks), cells)


def _originals(course: Course, cells: Cells, made: NDArray, rate: float) -> NDArray[np.float64]:
    """An original that is forgotten still counts while any copy of it is held."""
    if rate:
        deaths = rate * cells.visits.moves
        lasting = survival(course.copies[cells.stretch] * cells.of_moves, deaths)
        alone = survival(np.zeros((len(deaths), 1)), deaths)
        starts = np.searchsorted(cells.stretch, np.arange(len(made)))
        made = made + np.add.reduceat(cells.visits.mean * (lasting - alone), starts)
    return made.clip(min=0) * course.original[: len(made)]
