"""A memory that is followed makes another like it, so memories come in families.

A family is a birth-and-death process. Its generating function obeys a Riccati equation, which is
solved backwards from τ, one cell at a time.
"""

import numpy as np
from numpy.typing import NDArray

from learnwalk.model.compiled import inlined, kernel
from learnwalk.model.theory.refined.lags import hazard_of
from learnwalk.model.theory.refined.visits import Visits


def clumps_by_cell(
    visits: Visits, left: NDArray, forgetting: float, counted: float = 0.0
) -> NDArray[np.float64]:
    """The mean number of families, founded in each cell, that leave a memory in each row.

    `left` is the chance that one visit does. A family also counts, with the chance `counted`, for
    each of its memories that leads to the concept at τ.
    """
    column = left[:, None]
    clumps = column / (1 + column * visits.returns)
    if visits.recalls is not None:
        run = 1 + visits.returns
        direct = np.minimum(clumps * run, 1)
        clumps = _success(visits.recalls, forgetting * visits.moves, direct, counted) / run
    clumps *= visits.by_book
    # An opening visit happens once or not at all, so it is no Poisson count.
    marked = np.maximum(visits.by_book[: visits.opening] * column[: visits.opening], 1e-17)
    clumps[: visits.opening] *= hazard_of(marked) / marked
    return clumps


def survival(copies: NDArray, deaths: NDArray) -> NDArray[np.float64]:
    """The chance that a memory made in each cell, or some copy of it, is held at the end."""
    return _success(copies, deaths, np.zeros(copies.shape), 1.0)


@kernel
def _success(births: NDArray, deaths: NDArray, direct: NDArray, at_end: float) -> NDArray:
    """The chance that a member born in each cell counts: directly, or through a descendant."""
    success, later = np.empty(births.shape), np.full(births.shape[1], at_end)
    for cell in range(len(births) - 1, -1, -1):
        _step_back(later, births[cell], deaths[cell] / 2, direct[cell], success[cell])
    return success


@inlined
def _step_back(
    y: NDArray, births: NDArray, deaths: float, direct: NDArray, middle: NDArray
) -> None:
    """Two half steps of y′ = births (1 − y) (direct + (1 − direct) y) − deaths y.

    Each is a ratio of linear functions, as the exact solution is, so any size of step is stable.
    """
    for i in range(len(y)):
        born, sure = births[i] / 2, direct[i]
        slope = born * (1 - 2 * sure) - deaths
        size = abs(slope)
        mean = 1 + size * (0.5 + size * (1 / 6 + size * (1 / 24)))
        up, down = 1 + mean * (size + slope) / 2, 1 + mean * (size - slope) / 2
        gain, loss = mean * born * sure, mean * born * (1 - sure)
        half = (up * y[i] + gain) / (down + loss * y[i])
        half = half if half < 1 else 1.0
        whole = (up * half + gain) / (down + loss * half)
        y[i] = whole if whole < 1 else 1.0
        middle[i] = sure + (1 - sure) * half
