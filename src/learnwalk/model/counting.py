"""Tally a trajectory at every checkpoint in one pass, with no n × n array."""

from typing import NamedTuple

import numpy as np
from numpy import uint32, uint64
from numpy.typing import NDArray

from learnwalk.model.compiled import inlined, kernel, per_network
from learnwalk.model.metrics import Tally, edges_by
from learnwalk.network.temporal import Network

# T is summed in fixed point, so forgetting takes away exactly what learning added.
UNIT = 2.0**46
TOTAL, CURRENT, PRESENT, FUTURE = range(4)


class ArcIndex(NamedTuple):
    """A hash table from (tail, head) to arc. A spurious pair gives m, an arc of no weight."""

    buckets: NDArray[np.uint32]
    shift: np.uint64
    pair: NDArray[np.uint32]
    weight: NDArray[np.int64]


@per_network
def arc_index(net: Network) -> ArcIndex:
    bits = (4 * net.m).bit_length()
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
    spurious = len(index.pair) - 1
    count = np.zeros(spurious + 1, np.int32)
    rows = np.zeros((nodes, 4), np.int32)
    # Linked lists of the memories that are gone by each checkpoint.
    first_gone = np.full(len(moves) + 1, -1, np.int32)
    next_gone = np.empty(len(lifetimes), np.int32)
    sums = np.zeros((8, len(moves)))
    weight = future_weight = learned_arcs = made = current = not_future = 0

    for checkpoint in range(len(moves)):
        for arc in range(not_future, not_future_arcs[checkpoint]):
            rows[index.pair[arc] >> 16, FUTURE] -= count[arc]
            rows[index.pair[arc] >> 16, PRESENT] += count[arc]
            future_weight -= index.weight[arc] * (count[arc] > 0)
        for arc in range(current, current_arcs[checkpoint]):
            rows[index.pair[arc] >> 16, PRESENT] -= count[arc]
            rows[index.pair[arc] >> 16, CURRENT] += count[arc]
        current, not_future = current_arcs[checkpoint], not_future_arcs[checkpoint]

        gone = first_gone[checkpoint]
        while gone >= 0 or made < moves[checkpoint]:
            if gone >= 0:
                memory, change, gone = uint64(gone), -1, next_gone[gone]
            else:
                memory, change, made = uint64(made), 1, made + 1
                if lifetimes.size:
                    gone_after = made + lifetimes[memory]
                    if gone_after <= moves[checkpoint]:
                        continue
                    gone_by = np.searchsorted(moves, gone_after)
                    next_gone[memory], first_gone[gone_by] = first_gone[gone_by], memory
            held = arcs[memory]
            real = held != spurious
            rows[origins[memory], TOTAL] += change
            rows[origins[memory], CURRENT + (held >= current) + (held >= not_future)] += (
                change * real
            )
            flipped = int(count[held] + change > 0) - int(count[held] > 0)
            count[held] += change
            weight += flipped * index.weight[held]
            future_weight += flipped * index.weight[held] * (held >= not_future)
            learned_arcs += flipped * real

        for node in range(nodes):
            row = rows[node]
            if row[TOTAL]:
                sums[0, checkpoint] += 1
                sums[1, checkpoint] += (row[CURRENT] + row[PRESENT] + row[FUTURE]) / row[TOTAL]
                sums[2, checkpoint] += row[CURRENT] / row[TOTAL]
                sums[3, checkpoint] += row[FUTURE] / row[TOTAL]
                sums[7, checkpoint] += row[TOTAL]
        sums[4, checkpoint] = weight / UNIT
        sums[5, checkpoint] = future_weight / UNIT
        sums[6, checkpoint] = learned_arcs
    return sums
