"""The table that a step of the walk draws from, built once for each network from its additions."""

import math

import numpy as np
from numpy.typing import NDArray

from learnwalk.model.numerics import kernel, per_network
from learnwalk.model.simulation.walk_kernels import DOUBT, MAX_SLOTS, WINDOW, Exits
from learnwalk.network.temporal import Network

# No random number is as small as exp(−37), so no draw reaches across a longer gap in levels.
LONGEST_GAP = 37.0


@per_network
def exits_of(net: Network) -> Exits:
    edge, sentence, weight = net.additions
    arcs = np.column_stack([2 * edge, 2 * edge + 1]).ravel()
    by_row = np.argsort(net.arcs.tail[arcs], kind="stable")
    tail, head = net.arcs.tail[arcs[by_row]], net.arcs.head[arcs[by_row]]
    sentence, weight = sentence[by_row // 2], weight[by_row // 2]

    equal_slots = not (net.fading or (weight % 1).any() or weight.sum() > MAX_SLOTS)
    slots = weight.astype(np.int64) if equal_slots else np.ones(len(weight), dtype=np.int64)
    bounds = np.append(0, np.bincount(tail, slots).cumsum()).astype(np.uint32)
    no_ticks = np.empty(0, dtype=np.uint32)
    search = (np.empty(0), np.empty(0), no_ticks, no_ticks, 0)
    if not equal_slots:
        search = _search_tables(bounds, _levels(bounds, sentence, weight, net.fading))

    # Of the arcs that one sentence adds to a row, the last tells how many slots are then open.
    last = np.flatnonzero(np.diff(tail, append=-1) | np.diff(sentence, append=-1))
    last = last[np.argsort(sentence[last], kind="stable")]
    openings = np.append(0, np.unique(sentence[last], return_counts=True)[1].cumsum())
    return Exits(
        bounds[:-1],
        head.astype(np.uint16).repeat(slots),
        tail[last].astype(np.uint16),
        (slots.cumsum()[last] - bounds[tail[last]]).astype(np.uint32),
        openings.astype(np.uint32),
        *search,
    )


def _search_tables(
    bounds: NDArray, level: NDArray
) -> tuple[NDArray, NDArray, NDArray, NDArray, int]:
    """Stretch each row's levels over its cells. Returns the fields of `Exits` from `level` on."""
    cells, slots = len(level), np.diff(bounds)
    cell_bits = 32 - (cells + 1).bit_length()
    floors = bounds.astype(np.int64) << cell_bits
    scale = (np.diff(floors) - 2 * DOUBT) / np.maximum(level[bounds[1:] - 1], 1)
    level *= scale.repeat(slots)
    tick = floors[:-1].repeat(slots) + DOUBT + level.astype(np.int64)
    guide = np.searchsorted(tick, np.arange(cells) << cell_bits)
    padded = np.append(tick, np.full(WINDOW, 2**32 - 1))
    return level, scale, padded.astype(np.uint32), guide.astype(np.uint32), cell_bits


@kernel
def _levels(bounds: NDArray, sentence: NDArray, weight: NDArray, fading: float) -> NDArray:
    """Summed as ratios of neighbours, since 2^(sentence × fading) itself would overflow."""
    level = np.zeros(len(weight))
    for row in range(len(bounds) - 1):
        total = weight[bounds[row]]
        for slot in range(bounds[row] + 1, bounds[row + 1]):
            total *= 2.0 ** (-fading * (sentence[slot] - sentence[slot - 1]))
            level[slot] = level[slot - 1] + min(math.log1p(weight[slot] / total), LONGEST_GAP)
            total += weight[slot]
    return level
