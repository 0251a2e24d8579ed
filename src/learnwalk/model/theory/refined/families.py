"""Count the clumps of a reinforced reader, for whom a memory that is followed makes another.

These are steps 2 to 4 of "Reinforcement" in docs/concepts/refined-theory.md. mean_memory.py is step
1, and supplies the rates f and g.

**Families.** Steps by the book lead to concept i at the rate f. Each leaves a memory that leads
to i, which is followed at the rate g and then leaves another: a birth-and-death process. The chance
y that such a memory brings a lasting one to row i grows with its age as

    y′ = g (1 − y) v / (1 + v r) − α y,    v = c + (1 − c) y,    Λ_i = Σ_k f_i v / (1 + v r).

This Riccati equation is solved backwards from τ, one interval at a time.

**Copies teach nothing.** A recalled step with no lag repeats a memory, so only the *originals* can
fill a new cell. They are a row's first memory, and a share κ of the rest.

**Groups.** A self-contained example is found as a whole or not at all, which shrinks Λ_i.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from learnwalk.model.numerics import inlined, kernel, ratio
from learnwalk.model.theory.refined.clumps import MemoriesLeft, Rows, Visits, count_clumps

# Families

# Families are far from geometric, so their clump size is found at each of these shares u of a row.
SHARES = 8.0 ** -np.arange(6)
# So small a share of the memories that no two are of one family.
SPARSE = 1e-30


def family_clumps(
    visits: Visits, c: NDArray, forgetting: float, y_at_end: float = 0.0
) -> NDArray[np.float64]:
    """Return the mean number of families, begun in each interval, that leave a concept a memory.

    A family is a visit that the book led to, with the later visits that come of following its
    memories. Summed over intervals, these are the clumps Λ in the concept's row of M.

    Parameters
    ----------
    visits : Visits
        If its `recalls` are None, no memory is followed and each family is one visit.
    c : ndarray of shape (intervals, 1) or (intervals, n)
        The chance that one visit leaves a memory.
    forgetting : float
        The `forgetting_rate`.
    y_at_end : float, default 0
        The chance that a memory which still leads to the concept at τ makes its family count too.

    Returns
    -------
    ndarray of shape (intervals, n)
    """
    if visits.recalls is None:
        return count_clumps(visits, c, c)
    v = _solve_families(visits.recalls, forgetting * visits.moves, c, visits.returns, y_at_end)
    return count_clumps(visits, c, v)


def family_sizes(visits: Visits, left: MemoriesLeft, forgetting: float) -> NDArray[np.float64]:
    """Return the mean size of each concept's clumps, as it appears when few memories are kept.

    There is a row for each share u of `SHARES`, and a column for each concept. With that size,
    `Rows.thinned_clumps` gives the right number of clumps at u. `forgetting` is the
    `forgetting_rate`.
    """
    companions = ratio(left.per_visit - left.c, left.c)
    memories, *thinned = (
        family_clumps(visits, left.per_visit * u / (1 + companions * u), forgetting).sum(axis=0) / u
        for u in (SPARSE, *SHARES)
    )
    # Returns can be so regular that a clump is smaller than one memory, but never by much.
    return (1 + (ratio(memories, np.array(thinned)) - 1) / SHARES[:, None]).clip(min=0.1)


def _solve_families(
    g: NDArray, deaths: NDArray, c: NDArray, r: NDArray, y_at_end: float
) -> NDArray:
    """Return the chance that a visit, or one that its memories lead to, leaves a lasting memory.

    This is v of the module's equation, shape (intervals, n). `g` and `deaths` are the mean times
    that a memory is followed and forgotten in each interval. `c` is the chance for the visit alone,
    `r` its returns beyond chance, and `y_at_end` as in `family_clumps`.
    """
    v, y = np.empty(g.shape), np.full(g.shape[1], y_at_end)
    _step_through(y, g, deaths, c + np.zeros(g.shape), r, v)
    return v


@kernel
def _step_through(
    y: NDArray, g: NDArray, deaths: NDArray, c: NDArray, r: NDArray, v: NDArray
) -> None:
    """Fill `v` for `_solve_families`, from the last interval to the first."""
    for interval in range(len(g) - 1, -1, -1):
        _step_back(y, g[interval], deaths[interval] / 2, c[interval], r[interval], v[interval])


@inlined
def _step_back(y: NDArray, g: NDArray, deaths: float, c: NDArray, r: NDArray, v: NDArray) -> None:
    """Solve the equation of `_solve_families` backwards through one interval, in two half steps.

    `y`, the chance that a memory which leads to a concept brings it a lasting one, is changed in
    place from the interval's end to its start. `v` receives the result for its middle. `deaths` is
    for half of the interval. With the divisor 1 + v r held fixed, a step is a ratio of linear
    functions, as the exact solution is, and so is stable at any size.
    """
    for i in range(len(y)):
        c_i = c[i]
        born = g[i] / 2 / (1 + (c_i + (1 - c_i) * y[i]) * r[i])
        slope = born * (1 - 2 * c_i) - deaths
        size = abs(slope)
        mean = 1 + size * (0.5 + size * (1 / 6 + size * (1 / 24)))
        up, down = 1 + mean * (size + slope) / 2, 1 + mean * (size - slope) / 2
        gain, loss = mean * born * c_i, mean * born * (1 - c_i)
        half = (up * y[i] + gain) / (down + loss * y[i])
        half = half if half < 1 else 1.0
        whole = (up * half + gain) / (down + loss * half)
        y[i] = whole if whole < 1 else 1.0
        v[i] = c_i + (1 - c_i) * half


# Copies teach nothing


@dataclass(frozen=True, eq=False)
class ReinforcedRows(Rows):
    """Reinforced rows are rows of M in which some memories are copies, and fill no new cell."""

    family_sizes: NDArray[np.float64]
    """The clump size s(u) at each of `SHARES` (row), for each concept (column)."""

    def cell_chance(self, origin: NDArray, share: NDArray) -> NDArray[np.float64]:
        """Return the chance that each of some cells of M holds a memory, when copies fill no cell.

        `origin` is each cell's row, and `share` the share U of that row's originals that it gets.
        The formula is that of "Copies teach nothing" in docs/concepts/refined-theory.md.
        """
        # A row's first memory is an original for certain, and each of the others only may be.
        P = self.chance
        kappa = ratio(self.originals.sum(axis=0) - P, self.memories - P).clip(0, 1)
        u, P = kappa[origin] * share, P[origin]
        clumps = self.thinned_clumps(origin, u, self._size_at(origin, u))
        none_kept = np.maximum(np.expm1(-clumps) + P, 0)
        return (P - none_kept * ratio(1 - share, 1 - u)).clip(0, P)

    def _size_at(self, origin: NDArray, u: NDArray) -> NDArray[np.float64]:
        """Return the clump size of each row `origin`, when a share `u` of its memories is kept.

        It is interpolated in `family_sizes`, as a power of u between two of `SHARES`.
        """
        at, n = np.log(u.clip(SHARES[-1], 1)) / math.log(SHARES[1]), len(self.clumps)
        low = np.minimum(at.astype(np.int64), len(SHARES) - 2)
        logs, slot = np.log(self.family_sizes).ravel(), low * n + origin
        return np.exp(logs[slot] + (at - low) * (logs[slot + n] - logs[slot]))


def survival_with_copies(copies: NDArray, deaths: NDArray) -> NDArray[np.float64]:
    """Return the chance that a memory made in each interval, or a copy of it, is held at the end.

    `copies`, shape (intervals, n), and `deaths`, shape (intervals,), are the mean numbers of times
    that one memory is copied and forgotten in each interval.
    """
    none = np.zeros(copies.shape)
    return _solve_families(copies, deaths, none, none, 1.0)


# Groups


def group_factor(
    visits: Visits, clumps: NDArray, held: NDArray, forgetting: float, gamma: float
) -> NDArray[np.float64]:
    """Return the factor, at most 1, by which each concept's clumps shrink for being in a group.

    A group is a set of concepts that holds the walker, and so is found as a whole or not at all.
    With r returns beyond chance for a visit, a share r / (1 + r) of arrivals comes from the group,
    and each entry to it brings (1 − γ) r of them. Entries come in families too, for which those of
    the concept itself stand in.

    `clumps` is from `family_clumps`, `held` is `MemoriesLeft.held`, and `forgetting` is the
    `forgetting_rate`.
    """
    returns = visits.returns.clip(min=0)
    from_group = ratio((clumps * returns**2 / (1 + returns)).sum(axis=0), clumps.sum(axis=0))
    hits = ((1 - gamma) * from_group).clip(SPARSE, 1)

    def distinct(walk: Visits) -> NDArray[np.float64]:
        """Return each concept's clumps for each memory kept, if only a share `hits` is kept."""
        thinned, unthinned = (
            family_clumps(walk, held * u, forgetting).sum(axis=0) / u for u in (hits, SPARSE)
        )
        return ratio(thinned, unthinned)

    return ratio(distinct(visits), distinct(visits._replace(recalls=None))).clip(max=1)
