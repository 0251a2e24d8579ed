"""The table that a step of the walk draws from, built once for each network from its additions."""

import math

import numpy as np
from numpy.typing import NDArray

from learnwalk.model.compiled import kernel, per_network
from learnwalk.model.simulation.walk_kernels import CELLS_PER_SLOT, MAX_SLOTS, Exits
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
    level, scale, guide = np.empty(0), np.empty(0), np.empty(0, dtype=np.uint32)
    if not equal_slots:
        level, scale = _levels(bounds, sentence, weight, net.fading), np.empty(net.n)
        guide = _scale_to_cells(bounds, level, scale)

    # Of the arcs that one sentence adds to a row, the last tells how many slots are then open.
    last = np.flatnonzero(np.diff(tail, append=-1) | np.diff(sentence, append=-1))
    last = last[np.argsort(sentence[last], kind="stable")]
    return Exits(
        row_start=bounds[:-1],
        slot_head=head.astype(np.uint16).repeat(slots),
        opened_row=tail[last].astype(np.uint16),
        opened_slots=(slots.cumsum()[last] - bounds[tail[last]]).astype(np.uint32),
        openings=np.append(0, np.unique(sentence[last], return_counts=True)[1].cumsum()).astype(
            np.uint32
        ),
        level=level,
        scale=scale,
        guide=guide,
    )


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


@kernel
def _scale_to_cells(bounds: NDArray, level: NDArray, scale: NDArray) -> NDArray[np.uint32]:
    """Stretch each row's levels over its cells, fill in `scale`, and return the guide."""
    guide = np.empty(CELLS_PER_SLOT * len(level), np.uint32)
    for row in range(len(scale)):
        slot, end = np.int64(bounds[row]), np.int64(bounds[row + 1])
        offset, cells = CELLS_PER_SLOT * slot, CELLS_PER_SLOT * (end - slot)
        scale[row] = (cells - 1.5) / max(level[end - 1], 1.0)
        level[slot:end] *= scale[row]
        for cell in range(cells):
            while slot < end - 1 and level[slot] < cell:
                slot += 1
            guide[offset + cell] = slot
    return guide
