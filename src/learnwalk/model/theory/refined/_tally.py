"""Exposure theory for memories that come in clumps. docs/refined-theory.md derives it."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from learnwalk.model.metrics import Tally, edges_by, metric_table
from learnwalk.model.parameters import Reader
from learnwalk.model.theory.refined._reach import reach_of
from learnwalk.model.theory.refined.clumps import Rows, rows_at
from learnwalk.model.theory.refined.lags import forgetting_rate
from learnwalk.model.theory.refined.leads import leads_of
from learnwalk.model.theory.refined.visits import moves_by
from learnwalk.network.temporal import Network

# Several τ share one pass over the blocks, as far as each array stays within this size.
VALUES_AT_ONCE = 1_000_000


class Memory(NamedTuple):
    """What the theory expects of M at one τ."""

    rows: Rows
    arc_share: NDArray[np.float64]
    """U, the share of its row's memories that each of `net.arcs` gets."""
    arc_chance: NDArray[np.float64]


def refined_memories(net: Network, reader: Reader, taus: NDArray) -> Iterator[Memory]:
    """One for each of the rising `taus`."""
    walked, place = reach_of(net)
    leads, arcs = leads_of(walked, reader, taus), np.arange(net.m).reshape(-1, 2)[place].ravel()
    at_once = max(1, VALUES_AT_ONCE // max(net.m, len(leads.blocks) * net.n))
    for begin in range(0, len(taus), at_once):
        batch = taus[begin : begin + at_once].tolist()
        at_each = [rows_at(net, reader, tau) for tau in batch]
        shares = leads.shares(walked, [rows.originals for rows in at_each], batch)
        for rows, as_walked in zip(at_each, shares, strict=True):
            share = as_walked[arcs]
            yield Memory(rows, share, rows.cell_chance(net.arcs.tail, share))


def refined_metrics(net: Network, reader: Reader, taus: NDArray) -> NDArray[np.float64]:
    """One row for each τ. With γ > 0 no precision is predicted, so those columns are NaN."""
    memories = refined_memories(net, reader, taus)
    sums = [_tally(net, reader, *each) for each in zip(taus.tolist(), memories, strict=True)]
    return metric_table(net, taus, Tally(*np.array(sums).T))


def _tally(net: Network, reader: Reader, tau: float, memory: Memory) -> tuple[float, ...]:
    """The fields of a `Tally`."""
    rows, share, chance = memory
    current_end, future_begin = (2 * int(edge[0]) for edge in edges_by(net, np.array([tau])))
    real, current, future = (
        np.bincount(net.arcs.tail[arcs], share[arcs], net.n)
        for arcs in (slice(None), slice(current_end), slice(future_begin, None))
    )
    # Only a memory with a lag can leave the current edges.
    lagged = rows.lagged_weight(reader.beta)
    in_rows = [1 - lagged * (1 - real), 1 - lagged * (1 - current), lagged * future]
    shares = np.array(in_rows) @ rows.chance * (math.nan if reader.gamma else 1)
    weighted = net.arcs.transition * chance
    return (
        rows.chance.sum(),
        *shares,
        weighted.sum(),
        weighted[future_begin:].sum(),
        chance.sum(),
        _live_memories(net, reader, tau),
    )


def _live_memories(net: Network, reader: Reader, tau: float) -> float:
    moves = moves_by(net, reader.D, tau)
    rate = forgetting_rate(reader.alpha)
    return -math.expm1(-rate * moves) / reader.alpha if reader.alpha else moves
