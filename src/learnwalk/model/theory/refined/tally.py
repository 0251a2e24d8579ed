"""Exposure theory for memories that come in clumps. docs/refined-theory.md derives it."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from learnwalk.model.metrics import Tally, edges_by, metric_table
from learnwalk.model.parameters import Reader
from learnwalk.model.theory.exposure import Exposure, specific_exposure
from learnwalk.model.theory.refined.lags import forgetting_rate
from learnwalk.model.theory.refined.rows import Rows, check_refined_fits, ratio, rows_at
from learnwalk.model.theory.refined.visits import block_bounds, moves_by, reach_of
from learnwalk.network.temporal import Network


class Memory(NamedTuple):
    """What the theory expects of M at one τ."""

    rows: Rows
    arc_share: NDArray[np.float64]
    """U, the share of its row's memories that each of `net.arcs` gets."""
    arc_chance: NDArray[np.float64]


def refined_memories(net: Network, reader: Reader, taus: NDArray) -> Iterator[Memory]:
    """One for each of the rising `taus`."""
    check_refined_fits(net, reader)
    walked, place = reach_of(net)
    blocks = block_bounds(walked)
    blocks = blocks[blocks < taus[-1]]
    exposure = specific_exposure(walked, np.union1d(blocks, taus), reader.decay, reader.beta)
    in_blocks = np.empty((len(blocks), net.m))
    for block in range(len(blocks) - 1):
        in_blocks[block] = _arc_shares(exposure, reader.decay, blocks[block], blocks[block + 1])
    tail = walked.arcs.tail
    for tau in taus.tolist():
        rows = rows_at(net, reader, tau)
        on_arcs = np.zeros(net.m)
        for block, made in enumerate(rows.made[:-1]):
            on_arcs += made[tail] * in_blocks[block]
        if begun := len(rows.made):
            last = _arc_shares(exposure, reader.decay, blocks[begun - 1], tau)
            on_arcs += rows.made[-1][tail] * last
        share = ratio(on_arcs, rows.memories[tail]).reshape(-1, 2)[place].ravel()
        yield Memory(rows, share, rows.cell_chance(net.arcs.tail, share))


def refined_metrics(net: Network, reader: Reader, taus: NDArray) -> NDArray[np.float64]:
    """One row for each τ. With γ > 0 no precision is predicted, so those columns are NaN."""
    memories = refined_memories(net, reader, taus)
    sums = [_tally(net, reader, *each) for each in zip(taus.tolist(), memories, strict=True)]
    return metric_table(net, taus, Tally(*np.array(sums).T))


def _arc_shares(exposure: Exposure, decay: float, begin: float, end: float) -> NDArray[np.float64]:
    """Where the memories that are made between two sentences lead, by the paper's exposure."""
    before, after = np.searchsorted(exposure.taus, [begin, end])
    fading = math.exp(-decay * (end - begin))
    edge = exposure.edge[after] - fading * exposure.edge[before]
    node = exposure.node[after] - fading * exposure.node[before]
    return ratio(edge.repeat(2), node[exposure.net.arcs.tail]).clip(0, 1)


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
