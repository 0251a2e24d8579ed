"""A memory that is followed makes another like it, so memories come in families.

A family is a birth-and-death process. Its generating function obeys a Riccati equation, which is
solved backwards from τ, one cell at a time.
"""

import math

import numpy as np
from numpy.typing import NDArray

from learnwalk.model.numerics import inlined, kernel
from learnwalk.model.theory.refined._weights import ratio
from learnwalk.model.theory.refined.lags import hazard_of
from learnwalk.model.theory.refined.visits import Visits

# Families are far from geometric, so their clump size is found at each of these shares of a row.
SHARES = 8.0 ** -np.arange(6)
# So small a share of the memories that no two are of one family.
SPARSE = 1e-30


def clumps_by_cell(
    visits: Visits, left: NDArray, forgetting: float, counted: float = 0.0
) -> NDArray[np.float64]:
    """The mean number of families, founded in each cell, that leave a memory in each row.

    `left` is the chance that one visit does. A family also counts, with the chance `counted`, for
    each of its memories that leads to the concept at τ.
    """
    success = left
    if visits.recalls is not None:
        deaths, direct = forgetting * visits.moves, left + np.zeros(visits.recalls.shape)
        success = _success(visits.recalls, deaths, direct, visits.returns, counted)
    clumps = visits.by_book * (success / (1 + success * visits.returns))
    # An opening visit happens once or not at all, so it is no Poisson count.
    marked = np.maximum(visits.by_book[: visits.opening] * left[: visits.opening], 1e-17)
    clumps[: visits.opening] *= hazard_of(marked) / marked
    return clumps


def family_sizes(visits: Visits, left: NDArray, mean_left: NDArray, forgetting: float) -> NDArray:
    """The s(u) for which Λ(u) = μu / (1 + (s − 1) u), at each of `SHARES`."""
    companions = ratio(mean_left - left, left)
    memories, *thinned = (
        clumps_by_cell(visits, mean_left * u / (1 + companions * u), forgetting).sum(axis=0) / u
        for u in (SPARSE, *SHARES)
    )
    # Returns can be so regular that a clump is smaller than one memory, but never by much.
    return (1 + (ratio(memories, np.array(thinned)) - 1) / SHARES[:, None]).clip(min=0.1)


def size_at(sizes: NDArray, origin: NDArray, share: NDArray) -> NDArray[np.float64]:
    """`family_sizes` between `SHARES`, as a power of the share."""
    at = np.log(share.clip(SHARES[-1], 1)) / math.log(SHARES[1])
    low = np.minimum(at.astype(np.int64), len(SHARES) - 2)
    logs, slot = np.log(sizes).ravel(), low * sizes.shape[1] + origin
    return np.exp(logs[slot] + (at - low) * (logs[slot + sizes.shape[1]] - logs[slot]))


def unrelated_share(
    visits: Visits, clumps: NDArray, held: NDArray, forgetting: float, gamma: float
) -> NDArray[np.float64]:
    """The share of a concept's `clumps` that do not stem from one way into its group.

    Where returns are common, the concept is one of a group that holds the walker, and entries to
    the group come in families too. Those of the concept itself stand in for them.
    """
    returns = visits.returns.clip(min=0)
    from_group = ratio((clumps * returns**2 / (1 + returns)).sum(axis=0), clumps.sum(axis=0))
    hits = ((1 - gamma) * from_group).clip(SPARSE, 1)

    def distinct(walk: Visits) -> NDArray[np.float64]:
        some, every = (
            clumps_by_cell(walk, held * u, forgetting).sum(axis=0) / u for u in (hits, SPARSE)
        )
        return ratio(some, every)

    return ratio(distinct(visits), distinct(visits._replace(recalls=None))).clip(max=1)


def survival(copies: NDArray, deaths: NDArray) -> NDArray[np.float64]:
    """The chance that a memory made in each cell, or some copy of it, is held at the end."""
    none = np.zeros(copies.shape)
    return _success(copies, deaths, none, none, 1.0)


@kernel
def _success(
    births: NDArray, deaths: NDArray, direct: NDArray, returns: NDArray, at_end: float
) -> NDArray:
    """The chance that a member born in each cell counts: directly, or through a descendant."""
    success, later = np.empty(births.shape), np.full(births.shape[1], at_end)
    for cell in range(len(births) - 1, -1, -1):
        _step_back(
            later, births[cell], deaths[cell] / 2, direct[cell], returns[cell], success[cell]
        )
    return success


@inlined
def _step_back(
    y: NDArray, births: NDArray, deaths: float, direct: NDArray, returns: NDArray, middle: NDArray
) -> None:
    """Two half steps of y′ = births (1 − y) v / (1 + v returns) − deaths y.

    Here v = direct + (1 − direct) y, which `middle` gets. With the divisor held fixed, a step is a
    ratio of linear functions, as the exact solution is, and so is stable at any size.
    """
    for i in range(len(y)):
        sure = direct[i]
        born = births[i] / 2 / (1 + (sure + (1 - sure) * y[i]) * returns[i])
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
