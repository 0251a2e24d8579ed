"""The memories in each concept's row of M, which arrive in clumps and not one by one."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from learnwalk.errors import LearnwalkError
from learnwalk.model.parameters import Reader
from learnwalk.model.refined_lags import forgetting_rate, ladder, lagged_share, traces_of
from learnwalk.model.refined_visits import block_bounds, quick_returns, reach_of, time_spent
from learnwalk.network.temporal import Network

# Dense matrices of this size are inverted once for each block.
MAX_REFINED_CONCEPTS = 8_000
# In a longer walk one step is lost in the rounding of τ.
MAX_REFINED_STEPS = 1e12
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


def ratio(part: NDArray, whole: NDArray) -> NDArray[np.float64]:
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
    """Add up the visits, in cells that are fine near both ends of the walk."""
    walked = reach_of(net).net
    blocks = block_bounds(walked)
    blocks = blocks[blocks < tau]
    moves = reader.D * (tau - walked.first[0])
    if moves <= 0:
        return Rows(np.zeros(net.n), np.zeros((0, net.n)), np.zeros(net.n))
    bounds = np.union1d(blocks, np.maximum(tau - ladder(moves) / reader.D, blocks[0]))
    visits = reader.D * (1 - reader.gamma) * time_spent(walked, bounds)
    middle = (bounds[:-1] + bounds[1:]) / 2
    age = reader.D * (tau - middle)
    traces = traces_of(age, moves, reader.alpha, reader.beta)

    left = traces.any_left[:, None]
    returns = quick_returns(walked)[np.searchsorted(blocks, middle, "right") - 1]
    clumps = (visits * left / (1 + left * returns)).sum(axis=0)

    made_in = np.searchsorted(blocks, middle[:, None] + traces.lag / reader.D, "right") - 1
    per_visit = np.zeros((len(blocks), len(middle)))
    np.add.at(per_visit, (made_in, np.arange(len(middle))[:, None]), traces.steps * traces.chance)
    made = per_visit @ visits
    held = np.exp(-forgetting_rate(reader.alpha) * (np.ceil(age) - 1).clip(min=0))
    return Rows(clumps, made, ratio((per_visit.sum(axis=0) * held) @ visits, made.sum(axis=0)))
