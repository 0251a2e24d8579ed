"""Predict what a reader learns by the refined theory, in which memories come in clumps.

The paper takes each count M_ij as an independent Poisson number. But a visit is remembered no times
or several, a walker soon returns to where it has been, and a memory that is followed makes another
like it. docs/concepts/refined-theory.md derives the theory that counts these clumps, and the files
of this package follow its sections:

===============  ===================================================  =====================
file             sections of the page                                 symbols
===============  ===================================================  =====================
visits.py        The walk; What one visit leaves                      N, π, T, w, c
clumps.py        Concepts; Connections; Precision                     r, Λ, P, μ, s, U, φ
mean_memory.py   Reinforcement: The mean memory steers the walk       M̄, b, e, S
families.py      Reinforcement: Families; Copies teach nothing;       f, g, y, v, κ
                 Groups
===============  ===================================================  =====================

The rest of learnwalk uses only this file. It imports the others when they are first needed, since
`status` asks where the theory holds and must not wait for Numba and SciPy.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from learnwalk.errors import LearnwalkError, warn_user
from learnwalk.limits import MAX_REFINED_CONCEPTS, MAX_REFINED_STEPS
from learnwalk.model.clock import moves_by
from learnwalk.model.metrics import Tally, metric_table
from learnwalk.model.parameters import Reader
from learnwalk.network.temporal import Network

if TYPE_CHECKING:
    from learnwalk.model.theory.refined.clumps import ExpectedMemory, Rows
    from learnwalk.model.theory.refined.visits import Reach

# With a shorter half-life the weight moves on faster than the walker follows it.
MIN_HALF_LIFE = 30
# A walker that mostly follows its memories falls behind sooner.
STRONG_GAMMA, MIN_HALF_LIFE_IF_STRONG = 0.5, 100
# Several τ share one pass over the blocks, as far as each array stays within this size.
VALUES_AT_ONCE = 1_000_000


def rows_at(net: Network, reader: Reader, tau: float) -> Rows:
    """Predict each concept's row of M at sentence τ, and so its chance of being learned.

    This costs far less than `refined_memories`, which also predicts each edge.

    Parameters
    ----------
    net : Network
    reader : Reader
    tau : float
        From 0 to the length of the book.

    Returns
    -------
    Rows
        `chance` is P_i and `clumps` is Λ_i, both of shape (n,).
    """
    from learnwalk.model.theory.refined import clumps, mean_memory

    walked = reach_of(net).net
    if not moves_by(walked, reader.D, tau):
        return clumps.Rows.empty(net.n)
    if reader.gamma:
        return mean_memory.reinforced_rows(walked, reader, tau)
    return clumps.book_rows(walked, reader, tau)


def refined_memories(net: Network, reader: Reader, taus: NDArray) -> Iterator[ExpectedMemory]:
    """Yield the chances of learning each concept and each edge, at each of the rising `taus`.

    Parameters
    ----------
    net : Network
    reader : Reader
    taus : ndarray of shape (checkpoints,)

    Yields
    ------
    ExpectedMemory
        `rows.chance` has shape (n,), and `arc_chance` has shape (m,) in the order of `net.arcs`.

    Raises
    ------
    LearnwalkError
        If the book has too many concepts, or the walk too many steps.
    """
    from learnwalk.model.theory.refined import clumps, mean_memory

    _check_size(net, reader)
    walked, place = reach_of(net)
    if reader.gamma:
        shares = mean_memory.reinforced_shares(walked, reader)
    else:
        shares = clumps.book_shares(walked, reader.decay, reader.beta, tuple(taus.tolist()))
    walked_arc = np.arange(net.m).reshape(-1, 2)[place].ravel()
    at_once = max(1, VALUES_AT_ONCE // max(net.m, len(shares.blocks) * net.n))
    for begin in range(0, len(taus), at_once):
        batch = taus[begin : begin + at_once].tolist()
        at_each = [rows_at(net, reader, tau) for tau in batch]
        averages = shares.averages(walked, [rows.originals for rows in at_each], batch)
        for rows, average in zip(at_each, averages, strict=True):
            U = average[walked_arc]
            yield clumps.ExpectedMemory(rows, U, rows.cell_chance(net.arcs.tail, U))


def refined_metrics(net: Network, reader: Reader, taus: NDArray) -> NDArray[np.float64]:
    """Predict the metrics, with a row for each of the rising `taus` and a column for each metric.

    With γ > 0 no precision is predicted, so those columns are NaN.
    """
    from learnwalk.model.theory.refined.clumps import expected_sums

    memories = zip(taus.tolist(), refined_memories(net, reader, taus), strict=True)
    sums = [expected_sums(net, reader, tau, memory) for tau, memory in memories]
    return metric_table(net, taus, Tally(*np.array(sums).T))


def reach_of(net: Network) -> Reach:
    """Return the book as the walker meets it, and the index that each edge has in that network.

    There an edge's first sentence is put off until a path from the walker's start leads to it.
    """
    from learnwalk.model.theory.refined import visits

    return visits.reach_of(net)


def refined_holds(net: Network, gamma: float = 0.0) -> bool:
    """Return whether the book's weights fade slowly enough, or not at all, to trust this theory.

    The limit is set where its errors in recall and overlap reach about 0.02.
    """
    return net.half_life is None or net.half_life >= _least_half_life(gamma)


def warn_if_rough(net: Network, gamma: float) -> None:
    """Warn the caller of `predict` if the book's half-life is too short for the theory."""
    if not refined_holds(net, gamma):
        warn_user(
            f"The refined theory is rough at a half-life under {_least_half_life(gamma)} "
            f"sentences, and this book's is {net.half_life:g}: walkers fall behind the text "
            "and stay there. Simulate instead."
        )


def _least_half_life(gamma: float) -> int:
    """Return the shortest half-life, in sentences, at which the theory holds for this γ."""
    return MIN_HALF_LIFE_IF_STRONG if gamma > STRONG_GAMMA else MIN_HALF_LIFE


def _check_size(net: Network, reader: Reader) -> None:
    """Refuse a book with more concepts, or a walk with more steps, than the theory can take."""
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
