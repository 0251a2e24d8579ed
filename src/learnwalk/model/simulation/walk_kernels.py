"""The walk of Appendix B of the paper, in constant time a step.

Steps are counted as moves here: move k goes from path[k] to path[k + 1] and makes memory k.
The k-th number of a random stream is a hash of its key and k (SplitMix64; Steele, Lea and Flood,
2014), so no stream has a state that another effect or replica could disturb.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic
from numpy import uint32, uint64
from numpy.typing import NDArray

from learnwalk.model.numerics import inlined, kernel

MAX_SLOTS = 2**24
# Slots that are compared at once, and ticks within which rounding could change the outcome.
WINDOW, DOUBT = 16, 4
OPENED_AT_ONCE = 6
SLOTS_PER_CACHE_LINE = 32
FIRST_ROOM = 8


class Exits(NamedTuple):
    """Each concept's ways out, in the order that the book adds them, so the open ones come first.

    A whole weight w is w slots, and a step draws one open slot. Other weights, and fading ones,
    are one slot each, and need the arrays from `level` on, which are otherwise empty.
    """

    row_start: NDArray[np.uint32]
    slot_head: NDArray[np.uint16]
    opened_row: NDArray[np.uint16]
    opened_slots: NDArray[np.uint32]
    openings: NDArray[np.uint32]
    """Stretch k begins with entries `openings[k]` to `openings[k + 1]` of the two above."""
    level: NDArray[np.float64]
    """The logarithm of a row's weight up to each slot, from 0, in ticks."""
    scale: NDArray[np.float64]
    """The ticks of each row to one unit of that logarithm."""
    tick: NDArray[np.uint32]
    """`level` rounded down, with the rows end to end. It is small enough to stay in the cache."""
    guide: NDArray[np.uint32]
    """The first slot to reach each cell of 2**`cell_bits` ticks. A row has one for each slot."""
    cell_bits: int


@inlined
def _random_bits(key: uint64, index: int) -> uint64:
    bits = key + uint64(index) * uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> uint64(30))) * uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> uint64(27))) * uint64(0x94D049BB133111EB)
    return bits ^ (bits >> uint64(31))


@inlined
def _uniform(bits: uint64) -> float:
    """In (0, 1]."""
    return (np.int64(bits >> uint64(11)) + 1) * 2.0**-53


@inlined
def _below(bits: uint64, bound: uint32) -> uint64:
    """A whole number under `bound`, each as likely as any other to within 2**-36."""
    return ((bits >> uint64(28)) * uint64(bound)) >> uint64(36)


@intrinsic
def _count_under(_typing: Any, ticks: Any, start: Any, bound: Any) -> Any:
    """(ticks[start : start + WINDOW] < bound).sum() as one vector, which LLVM would not find."""

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        vector = ir.VectorType(ir.IntType(32), WINDOW)
        array = context.make_array(ticks)(context, builder, arguments[0])
        first = builder.gep(array.data, [arguments[1]])
        window = builder.load(builder.bitcast(first, vector.as_pointer()), align=4)
        bounds = vector(None)
        for lane in range(WINDOW):
            bounds = builder.insert_element(bounds, arguments[2], ir.IntType(32)(lane))
        under = builder.bitcast(builder.icmp_unsigned("<", window, bounds), ir.IntType(WINDOW))
        return builder.zext(builder.ctpop(under), ir.IntType(64))

    return types.uint64(ticks, types.uint64, types.uint32), generate


@inlined
def _open_arcs(exits: Exits, open_slots: NDArray, stretch: int) -> None:
    """In batches that repeat their last entry: no processor can foresee a short loop's end."""
    begin = uint64(exits.openings[uint64(stretch)])
    last = uint64(exits.openings[uint64(stretch + 1)]) - uint64(1)
    while begin <= last:
        for ahead in range(OPENED_AT_ONCE):
            opening = min(begin + uint64(ahead), last)
            open_slots[exits.opened_row[opening]] = exits.opened_slots[opening]
        begin += uint64(OPENED_AT_ONCE)


@inlined
def _book_step(exits: Exits, open_slots: NDArray, node: np.uint16, bits: uint64) -> np.uint16:
    start = uint64(exits.row_start[node])
    if exits.level.size == 0:
        return exits.slot_head[start + _below(bits, open_slots[node])]
    # The first slot whose weight so far reaches a uniform share of the row's.
    last = start + uint64(open_slots[node]) - uint64(1)
    drop = exits.scale[node] * -math.log(_uniform(bits))
    floor = np.int64(start) << exits.cell_bits
    low = uint32(max(np.int64(exits.tick[last]) - np.int64(drop) - DOUBT // 2, floor))
    slot = uint64(exits.guide[uint64(low >> exits.cell_bits)])
    slot += _count_under(exits.tick, slot, low)  # type: ignore[call-arg]
    if exits.tick[slot] < low + uint32(DOUBT):
        while exits.tick[slot] < low or (
            exits.tick[slot] < low + uint32(DOUBT) and exits.level[slot] < exits.level[last] - drop
        ):
            slot += uint64(1)
    return exits.slot_head[slot]


@kernel
def walk_book(exits: Exits, stretch_ends: NDArray, keys: NDArray, paths: NDArray) -> None:
    """Fill one row of `paths` for each row of `keys`, with γ = 0.

    A step waits on the memory read of the one before, so several walkers advance in turn.
    """
    open_slots = np.zeros(len(exits.row_start), uint32)
    # Read in order, the tables stream into the cache far faster than steps would fetch them.
    if len(exits.slot_head) < SLOTS_PER_CACHE_LINE * paths.size:
        wide = SLOTS_PER_CACHE_LINE // 2
        read = exits.slot_head[::SLOTS_PER_CACHE_LINE].sum() + exits.tick[::wide].sum()
        paths[0, 0] = read + exits.guide[::wide].sum()
    paths[:, 0] = 0
    begin = uint64(0)
    for stretch in range(len(stretch_ends)):
        _open_arcs(exits, open_slots, stretch)
        end = uint64(stretch_ends[stretch])
        if len(keys) == 1:
            node = paths[0, begin]
            for move in range(begin, end):
                node = _book_step(exits, open_slots, node, _random_bits(keys[0, 0], move))
                paths[0, move + uint64(1)] = node
        else:
            for move in range(begin, end):
                for lane in range(len(keys)):
                    bits = _random_bits(keys[lane, 0], move)
                    node = _book_step(exits, open_slots, paths[lane, move], bits)
                    paths[lane, move + uint64(1)] = node
        begin = end


@kernel
def draw_lags(key: uint64, beta: float, moves: int) -> NDArray[np.uint32]:
    """Δt for each move. A geometric number modulo k is geometric renormalised over k values."""
    lags = np.empty(moves, uint32)
    uniform_over_history = beta * moves < 1e-9
    for move in range(moves):
        uniform = _uniform(_random_bits(key, move))
        if uniform_over_history:
            lags[move] = min(int((1 - uniform) * (move + 1)), move)
        else:
            lag = int(-math.log(uniform) / beta)
            lags[move] = lag if lag <= move else lag % (move + 1)
    return lags


@kernel
def draw_lifetimes(key: uint64, alpha: float, moves: int) -> NDArray[np.uint32]:
    """The moves until each memory is forgotten: geometric from 1, and capped past the book's end.

    This has the law of binomial forgetting at every step.
    """
    lifetimes = np.empty(moves, uint32)
    rate = -math.log1p(-alpha)
    for move in range(moves):
        survived = -math.log(_uniform(_random_bits(key, move))) / rate
        lifetimes[move] = int(min(survived + 1, moves))
    return lifetimes


@kernel
def lagged_origins(path: NDArray, lags: NDArray) -> NDArray[np.uint16]:
    origins = np.empty(len(lags), np.uint16)
    for move in range(len(lags)):
        origins[move] = path[uint64(move - lags[move])]
    return origins


class Held(NamedTuple):
    """The memories of a reinforced walker: for each origin, a growing block of one pool.

    An entry is (the last move that may use it) << 16 | destination. Forgotten entries linger
    until a draw meets them or their block fills.
    """

    pool: NDArray[np.uint64]
    start: NDArray[np.uint32]
    size: NDArray[np.uint32]

    @staticmethod
    def empty(nodes: int, moves: int) -> "Held":
        # Blocks double when over half full, which bounds their sum. Untouched pages cost nothing.
        pool = np.empty(8 * moves + FIRST_ROOM * nodes, uint64)
        return Held(pool, FIRST_ROOM * np.arange(nodes, dtype=uint32), np.zeros(nodes, uint32))


@kernel
def walk_reinforced(
    exits: Exits,
    stretch_ends: NDArray,
    keys: NDArray,
    gamma: float,
    lags: NDArray,
    lifetimes: NDArray,
    path: NDArray,
    held: Held,
) -> None:
    """Fill `path` and `held`, with γ > 0. Empty `lags` or `lifetimes` switch that effect off.

    A draw from a row of T̂ is a uniform draw among the row's live memories.
    """
    nodes, moves, one = len(exits.row_start), len(path) - 1, uint64(1)
    step_key, choice_key, recall_key = keys[0], keys[1], keys[2]
    pool, start, size = held
    room = np.full(nodes, FIRST_ROOM, uint32)
    used = uint64(FIRST_ROOM * nodes)
    open_slots = np.zeros(nodes, uint32)
    recalls = 0
    node = path[0] = np.uint16(0)
    begin = uint64(0)
    for stretch in range(len(stretch_ends)):
        _open_arcs(exits, open_slots, stretch)
        end = uint64(stretch_ends[stretch])
        for move in range(begin, end):
            alive = move << uint64(16)
            recalled = False
            if _uniform(_random_bits(choice_key, move)) <= gamma:
                while size[node]:
                    recalls += 1
                    place = start[node] + _below(_random_bits(recall_key, recalls), size[node])
                    if pool[place] >= alive:
                        node, recalled = np.uint16(pool[place]), True
                        break
                    size[node] -= 1
                    pool[place] = pool[uint64(start[node] + size[node])]
            if not recalled:
                node = _book_step(exits, open_slots, node, _random_bits(step_key, move))
            path[move + one] = node

            origin = path[move - uint64(lags[move])] if lags.size else path[move]
            if size[origin] == room[origin]:
                size[origin] = _keep_alive(pool, start[origin], size[origin], alive)
                if 2 * size[origin] > room[origin]:
                    for offset in range(size[origin]):
                        pool[used + offset] = pool[uint64(start[origin] + offset)]
                    start[origin] = used
                    room[origin] *= 2
                    used += uint64(room[origin])
            last_use = move + uint64(lifetimes[move] if lifetimes.size else moves)
            pool[uint64(start[origin] + size[origin])] = last_use << uint64(16) | uint64(node)
            size[origin] += 1
        begin = end


@inlined
def _keep_alive(pool: NDArray, start: uint32, size: uint32, alive: uint64) -> uint64:
    kept = uint64(start)
    for place in range(uint64(start), uint64(start + size)):
        pool[kept] = entry = pool[place]
        kept += uint64(entry >= alive)
    return kept - uint64(start)
