"""The memories in each concept's row of M, which arrive in clumps and not one by one."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from learnwalk.errors import LearnwalkError
from learnwalk.model.clock import steps_by
from learnwalk.model.parameters import Reader
from learnwalk.model.theory.refined.lags import (
    forgetting_rate,
    hazard_of,
    ladder,
    lagged_share,
    traces_of,
)
from learnwalk.model.theory.refined.visits import (
    block_bounds,
    moves_by,
    opening_visits,
    quick_returns,
    reach_of,
    time_spent,
)
from learnwalk.network.temporal import Network

# Dense matrices of this size are inverted once for each block.
MAX_REFINED_CONCEPTS = 8_000
# In a longer walk one step is lost in the rounding of τ.
MAX_REFINED_STEPS = 1e12
# These are followed exactly, since the walker has yet to forget where it began.
OPENING_MOVES = 16
GAUSS_POINTS = 12


class Rows(NamedTuple):
    """The rows of M at one τ, with a column for each concept."""

    clumps: NDArray[np.float64]
    """Λ, the mean number of clumps of memories. The row is empty with the chance exp(−Λ)."""
    made: NDArray[np.float64]
    """The mean number of memories, with one row for each block in which they were made."""
    survival: NDArray[np.float64]
    """The chance that a memory of the same age as a live one is held too."""

    @property
    def chance(self) -> NDArray[np.float64]:
        return -np.expm1(-self.clumps)

    @property
    def memories(self) -> NDArray[np.float64]:
        """μ, the mean sum of the row."""
        return self.made.sum(axis=0)

    @property
    def clump_size(self) -> NDArray[np.float64]:
        return np.where(self.clumps > 0, ratio(self.memories, self.clumps), 1)

    def cell_chance(self, origin: NDArray, share: NDArray) -> NDArray[np.float64]:
        """The chance of a memory in cells that each get `share` of the row `origin`."""
        clumps = self.memories[origin] * share / (1 + share * (self.clump_size[origin] - 1))
        return -np.expm1(-clumps)

    def lagged_weight(self, beta: float) -> NDArray[np.float64]:
        """What memories with a lag weigh in a learned row of T̂, against their share of M."""
        points, weights = np.polynomial.legendre.leggauss(GAUSS_POINTS)
        clumps = -np.log1p(-(points[:, None] + 1) / 2 * self.chance)
        thinning = ratio(clumps, self.memories - clumps * (self.clump_size - 1))
        return weights @ lagged_share(beta, thinning * self.survival) / 2


def ratio(part: NDArray, whole: NDArray | float) -> NDArray[np.float64]:
    """0/0 is 0."""
    return part / np.where(whole > 0, whole, 1)


def check_refined_fits(net: Network, reader: Reader) -> None:
    if net.n > MAX_REFINED_CONCEPTS:
        raise LearnwalkError(
            f"The refined theory takes up to {MAX_REFINED_CONCEPTS:,} concepts, and this network "
            f"has {net.n:,}. Use the theory 'exposure', or a book with fewer concepts."
        )
    if reader.D * net.sentences > MAX_REFINED_STEPS:
        raise LearnwalkError(
            f"The refined theory takes up to {MAX_REFINED_STEPS:.0e} steps. For this book use a D "
            f"up to {MAX_REFINED_STEPS // net.sentences:,.0f}, not {reader.D:g}."
        )


def rows_at(net: Network, reader: Reader, tau: float) -> Rows:
    """Add up what each visit leaves by τ."""
    walked = reach_of(net).net
    moves = moves_by(walked, reader.D, tau)
    if not moves:
        return Rows(np.zeros(net.n), np.zeros((0, net.n)), np.zeros(net.n))
    blocks = block_bounds(walked)
    blocks = blocks[blocks < tau]
    opening = min(moves, OPENING_MOVES)
    visits, sentence, age = _visits(walked, reader.D, tau, blocks, opening)
    visits *= 1 - reader.gamma
    traces = traces_of(age, moves, reader.alpha, reader.beta)

    left = traces.any_left[:, None]
    marked = visits * left
    # An opening visit happens once or not at all, so it is no Poisson count.
    marked[:opening] = hazard_of(marked[:opening])
    returns = quick_returns(walked)[np.searchsorted(blocks, sentence, "right") - 1]
    clumps = (marked / (1 + left * returns)).sum(axis=0)

    made_in = np.searchsorted(blocks, sentence[:, None] + traces.lag / reader.D, "right") - 1
    per_visit = np.zeros((len(blocks), len(age)))
    np.add.at(per_visit, (made_in, np.arange(len(age))[:, None]), traces.steps * traces.chance)
    made = per_visit @ visits
    held = np.exp(-forgetting_rate(reader.alpha) * (np.ceil(age) - 1).clip(min=0))
    return Rows(clumps, made, ratio((per_visit.sum(axis=0) * held) @ visits, made.sum(axis=0)))


def _visits(
    net: Network, D: float, tau: float, blocks: NDArray, opening: int
) -> tuple[NDArray, NDArray, NDArray]:
    """The mean visits to each concept, their sentence, and their age in steps: one row a cell.

    Each opening move is a cell. The cells after them are short near both ends of the walk.
    """
    moves, start = moves_by(net, D, tau), net.first[0]
    visits, age = opening_visits(net, D, opening), moves - np.arange(opening)
    sentence = np.maximum((steps_by(tau, D) - age) / D, start)
    if moves == opening:
        return visits, sentence, age
    settled = start + opening / D
    bounds = np.union1d(blocks, tau - ladder(moves + 1) / D)
    bounds = np.append(settled, bounds[bounds > settled])
    middle = (bounds[:-1] + bounds[1:]) / 2
    later = D * time_spent(net, np.append(start, bounds))[1:]
    return (
        np.vstack([visits, later]),
        np.append(sentence, middle),
        np.append(age, D * (tau - middle)),
    )
