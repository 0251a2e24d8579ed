"""Tally a trajectory at every checkpoint in one pass, with no n × n array."""

from typing import NamedTuple

import numpy as np
from numpy import uint32, uint64
from numpy.typing import NDArray

from learnwalk.model.metrics import Tally, edges_by
from learnwalk.model.numerics import inlined, kernel, per_network
from learnwalk.network.temporal import Network

# T is summed in fixed point, so forgetting takes away exactly what learning added.
UNIT = 2.0**46
CURRENT, PRESENT, FUTURE, SPURIOUS = range(4)
WEIGHT, FUTURE_WEIGHT, ARCS = range(3)


class ArcIndex(NamedTuple):
    """A hash table from (tail, head) to arc. A spurious pair gives m, an arc of no weight."""

    buckets: NDArray[np.uint32]
    shift: np.uint64
    pair: NDArray[np.uint32]
    weight: NDArray[np.int64]


@per_network
def arc_index(net: Network) -> ArcIndex:
    bits = (8 * net.m).bit_length()
    index = ArcIndex(
        buckets=np.full(2**bits, net.m, dtype=uint32),
        shift=uint64(64 - bits),
        pair=np.append(net.arcs.tail << 16 | net.arcs.head, 0).astype(uint32),
        weight=np.append(np.rint(net.arcs.transition * UNIT), 0).astype(np.int64),
    )
    _fill_buckets(index)
    return index


def count_on_arcs(net: Network, origin: NDArray, destination: NDArray, count: NDArray) -> NDArray:
    """M on each of the book's arcs, from the distinct cells of a memory."""
    counts = np.zeros(net.m + 1, dtype=np.int64)
    counts[_find_arcs(arc_index(net), origin, destination)] = count
    return counts[:-1]


def tally_memories(
    net: Network,
    taus: NDArray,
    moves: NDArray,
    origins: NDArray,
    destinations: NDArray,
    lifetimes: NDArray,
) -> Tally:
    """The tally at rising `taus`, by which `moves` moves have been made."""
    current, not_future = edges_by(net, taus)
    index = arc_index(net)
    arcs = _find_arcs(index, origins, destinations)
    return Tally(
        *_tally(index, net.n, moves, 2 * current, 2 * not_future, origins, arcs, lifetimes)
    )


@inlined
def _bucket(index: ArcIndex, pair: uint32) -> uint64:
    """The bucket that holds `pair`, or the empty one where it belongs."""
    spurious, last = len(index.pair) - 1, uint64(len(index.buckets) - 1)
    place = uint64(pair) * uint64(0x9E3779B97F4A7C15) >> index.shift
    # `&` leaves one branch, and one that is easy to predict.
    while (index.buckets[place] != spurious) & (index.pair[index.buckets[place]] != pair):
        place = (place + uint64(1)) & last
    return place


@kernel
def _fill_buckets(index: ArcIndex) -> None:
    for arc in range(len(index.pair) - 1):
        index.buckets[_bucket(index, index.pair[arc])] = arc


@kernel
def _find_arcs(index: ArcIndex, tails: NDArray, heads: NDArray) -> NDArray[np.uint32]:
    arcs = np.empty(len(tails), uint32)
    for k in range(len(tails)):
        arcs[k] = index.buckets[_bucket(index, uint32(tails[k] << 16 | heads[k]))]
    return arcs


@inlined
def _count(state: tuple, memory: uint64, change: int, current: int, not_future: int) -> None:
    """Add (1) or forget (−1) one memory."""
    index, origins, arcs, count, rows, learned = state
    arc = arcs[memory]
    real = arc != len(index.pair) - 1
    kind = (arc >= current) + (arc >= not_future) + (not real)
    rows[origins[memory], uint64(kind)] += change
    count[arc] += change
    flipped = change * (count[arc] == (change > 0))
    learned[WEIGHT] += flipped * index.weight[arc]
    learned[FUTURE_WEIGHT] += flipped * index.weight[arc] * (arc >= not_future)
    learned[ARCS] += flipped * real


@kernel
def _tally(
    index: ArcIndex,
    nodes: int,
    moves: NDArray,
    current_arcs: NDArray,
    not_future_arcs: NDArray,
    origins: NDArray,
    arcs: NDArray,
    lifetimes: NDArray,
) -> NDArray[np.float64]:
    """The fields of `Tally` as rows. An arc is future, then present (F = τ), then current."""
    count = np.zeros(len(index.pair), np.int32)
    rows = np.zeros((nodes, 4), np.int32)
    learned = np.zeros(3, np.int64)
    state = (index, origins, arcs, count, rows, learned)
    # Linked lists of the memories that are gone by each checkpoint.
    first_gone = np.full(len(moves) + 1, -1, np.int32)
    next_gone = np.empty(len(lifetimes), np.int32)
    sums = np.zeros((8, len(moves)))
    made = current = not_future = 0

    for checkpoint in range(len(moves)):
        for arc in range(uint64(not_future), uint64(not_future_arcs[checkpoint])):
            if count[arc]:
                rows[index.pair[arc] >> 16, FUTURE] -= count[arc]
                rows[index.pair[arc] >> 16, PRESENT] += count[arc]
                learned[FUTURE_WEIGHT] -= index.weight[arc]
        for arc in range(uint64(current), uint64(current_arcs[checkpoint])):
            if count[arc]:
                rows[index.pair[arc] >> 16, PRESENT] -= count[arc]
                rows[index.pair[arc] >> 16, CURRENT] += count[arc]
        current, not_future = current_arcs[checkpoint], not_future_arcs[checkpoint]

        gone = first_gone[checkpoint]
        while gone >= 0:
            _count(state, uint64(gone), -1, current, not_future)
            gone = next_gone[gone]
        for memory in range(uint64(made), uint64(moves[checkpoint])):
            if lifetimes.size:
                gone_after = np.int64(memory) + 1 + lifetimes[memory]
                if gone_after <= moves[checkpoint]:
                    continue
                gone_by = _first_reaching(moves, gone_after)
                next_gone[memory], first_gone[gone_by] = first_gone[gone_by], memory
            _count(state, memory, 1, current, not_future)
        made = moves[checkpoint]

        _sum_rows(rows, sums, checkpoint)
        sums[4, checkpoint] = learned[WEIGHT] / UNIT
        sums[5, checkpoint] = learned[FUTURE_WEIGHT] / UNIT
        sums[6, checkpoint] = learned[ARCS]
    return sums


@inlined
def _first_reaching(rising: NDArray, value: int) -> uint64:
    """np.searchsorted, with no branch to mispredict."""
    low, span = uint64(0), uint64(len(rising))
    while span > 1:
        half = span >> uint64(1)
        low += half * uint64(rising[low + half - uint64(1)] < value)
        span -= half
    return low + uint64(rising[low] < value)


@inlined
def _sum_rows(rows: NDArray, sums: NDArray, checkpoint: int) -> None:
    nodes = memories = 0
    real_share = current_share = future_share = 0.0
    for node in range(len(rows)):
        real = rows[node, CURRENT] + rows[node, PRESENT] + rows[node, FUTURE]
        held = real + rows[node, SPURIOUS]
        nodes += held > 0
        memories += held
        real_share += real / max(held, 1)
        current_share += rows[node, CURRENT] / max(held, 1)
        future_share += rows[node, FUTURE] / max(held, 1)
    sums[0, checkpoint], sums[7, checkpoint] = nodes, memories
    sums[1, checkpoint] = real_share
    sums[2, checkpoint] = current_share
    sums[3, checkpoint] = future_share
