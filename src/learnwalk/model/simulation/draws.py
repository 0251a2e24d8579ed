"""Draw the random choices of a walk (Appendix B of the paper), in constant time for each step.

Move k goes from `path[k]` to `path[k + 1]`, and makes memory k. It takes three random choices:

1. Its destination follows the book (Eq. 1) or, with the chance γ, the reader's memories (Eq. 5).
2. Its origin is remembered as the concept of Δt moves earlier (Eqs. 4 and B4).
3. Its memory gets a lifetime, by the law in forgetting_law.py.

With γ = 0 the path does not depend on the other two. With γ > 0 it does, so they are drawn first.

The kernels stand in this one file because Numba notices only changes to a kernel's own file.
"""

import hashlib
import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic
from numpy import uint32, uint64
from numpy.typing import NDArray

from learnwalk.model.forgetting_law import LEEWAY, fill_lifetimes
from learnwalk.model.numerics import inlined, kernel, per_network
from learnwalk.model.parameters import Reader
from learnwalk.network.temporal import Network

# Stands for the lifetimes or lags of a reader who does not forget or does not shuffle.
NO_EFFECT: NDArray[np.uint32] = np.empty(0, dtype=np.uint32)
# Numba would make a float of an unsigned number plus a plain 1.
ZERO, ONE = uint64(0), uint64(1)


# Random streams. The k-th number of a stream is a hash of its key and k (SplitMix64; Steele, Lea
# and Flood, 2014), so no stream has a state that another effect or replica could disturb.

# A seed has one stream for each kind of choice: where the book leads, whether to follow memory,
# which memory to follow, the lag, and the lifetime. Stored campaigns depend on these numbers.
STEP_STREAM, CHOICE_STREAM, RECALL_STREAM, LAG_STREAM, FORGETTING_STREAM = range(5)
_KEY = np.dtype("<u8")
# No uniform number is as small as exp(−37), so every exponential one is under 37.
LARGEST_DRAW = 37.0


def stream_keys(seeds: Sequence[int]) -> NDArray[np.uint64]:
    """Return an unrelated key for each seed (row) and each of its random streams (column)."""
    hashes = b"".join([hashlib.sha512(b"%d" % seed).digest() for seed in seeds])
    return np.ndarray((len(seeds), 8), _KEY, hashes)


@inlined
def _random_bits(key: uint64, index: uint64) -> uint64:
    """Return number `index` of the stream with this key, as 64 random bits."""
    bits = key + index * uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> uint64(30))) * uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> uint64(27))) * uint64(0x94D049BB133111EB)
    return bits ^ (bits >> uint64(31))


@inlined
def _uniform(bits: uint64) -> float:
    """Turn 64 random bits into a uniform number in (0, 1]."""
    return (np.int64(bits >> uint64(11)) + 1) * 2.0**-53


@inlined
def _below(bits: uint64, bound: uint64) -> uint64:
    """Turn 64 random bits into a whole number under `bound`, uniform to within 2**-36."""
    return ((bits >> uint64(28)) * bound) >> uint64(36)


# Following the book

# Past this total, whole weights are searched like any others and not given a slot for each unit.
MAX_SLOTS = 2**24
# Slots that are compared at once, and ticks within which rounding could change the outcome.
WINDOW, DOUBT = 16, 4
OPENED_AT_ONCE = 6
SLOTS_PER_CACHE_LINE = 32


class Exits(NamedTuple):
    """Exits are the table from which a step by the book draws its destination.

    Each concept has a row of *slots*, in the order in which the book adds them, so the slots that
    are open at any sentence come first. If all weights are whole, a weight w is w slots, and a step
    draws one open slot evenly.

    Other weights, and fading ones, are one slot each. A step then searches the row for a uniform
    share of its weight so far. That weight is kept as a logarithm (a *level*), which fading cannot
    overflow, in units called *ticks*. The arrays from `level` on serve this search, and are empty
    if it is not needed.
    """

    row_start: NDArray[np.uint32]
    """The first slot of each concept's row."""
    slot_head: NDArray[np.uint16]
    """The concept that each slot leads to."""
    opened_row: NDArray[np.uint16]
    opened_slots: NDArray[np.uint32]
    """With `opened_row`: each row that a sentence adds to, and how many slots it then has open."""
    openings: NDArray[np.uint32]
    """Stretch k begins with entries `openings[k]` to `openings[k + 1]` of the two above."""
    level: NDArray[np.float64]
    """The logarithm of a row's weight up to each slot, from 0, in ticks."""
    scale: NDArray[np.float64]
    """The ticks of each row to one unit of that logarithm."""
    tick: NDArray[np.uint32]
    """`level` rounded down, with the rows end to end. It is small enough to stay in the cache."""
    guide: NDArray[np.uint32]
    """The first slot to reach each bin of 2**`bin_bits` ticks. A row has a bin for each slot."""
    bin_bits: int


@per_network
def exits_of(net: Network) -> Exits:
    """Return the table from which a step that follows the book draws its next concept."""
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
        level = np.zeros(len(weight))
        _fill_levels(level, bounds, sentence, weight, net.fading)
        search = _search_tables(bounds, level)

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
    """Return `level`, `scale`, `tick`, `guide` and `bin_bits`, the search tables of `Exits`.

    With them a step finds its arc quickly where weights fade or are not whole. `bounds` says where
    each concept's row begins. `level` comes from `_fill_levels`, and is scaled in place so that
    each row spreads over its own bins.
    """
    bins, slots = len(level), np.diff(bounds)
    bin_bits = 32 - (bins + 1).bit_length()
    floors = bounds.astype(np.int64) << bin_bits
    scale = (np.diff(floors) - 2 * DOUBT) / np.maximum(level[bounds[1:] - 1], 1)
    level *= scale.repeat(slots)
    tick = floors[:-1].repeat(slots) + DOUBT + level.astype(np.int64)
    guide = np.searchsorted(tick, np.arange(bins) << bin_bits)
    padded = np.append(tick, np.full(WINDOW, 2**32 - 1))
    return level, scale, padded.astype(np.uint32), guide.astype(np.uint32), bin_bits


@kernel
def _fill_levels(
    level: NDArray, bounds: NDArray, sentence: NDArray, weight: NDArray, fading: float
) -> None:
    """Fill `level`, which is 0 at first, with the logarithm of each concept's weight so far.

    Each is taken relative to the concept's first weight.
    `weight` holds the additions to each concept's arcs, concept by concept, and `bounds` says where
    each concept begins. Older weights halve `fading` times in a sentence.
    """
    # Summed as ratios of neighbours, since 2^(sentence × fading) itself would overflow. No draw
    # reaches across a gap of `LARGEST_DRAW`, so a longer one is cut to that.
    for row in range(len(bounds) - 1):
        total = weight[bounds[row]]
        for slot in range(bounds[row] + 1, bounds[row + 1]):
            total *= 2.0 ** (-fading * (sentence[slot] - sentence[slot - 1]))
            level[slot] = level[slot - 1] + min(math.log1p(weight[slot] / total), LARGEST_DRAW)
            total += weight[slot]


@kernel
def walk_book(
    exits: Exits, open_slots: NDArray, stretch_ends: NDArray, keys: NDArray, paths: NDArray
) -> None:
    """Fill each row of `paths` with the concepts of a walk that only follows the book (γ = 0).

    `open_slots` is working space, with an entry for each concept. Each row of `keys` holds one
    seed's `stream_keys`. A step must wait for the processor to fetch the result of the step before,
    so several walkers advance in turn.
    """
    paths[0, 0] = _warm_up(exits, paths.size)
    for lane in range(len(keys)):
        paths[lane, 0] = 0
    begin = opened = ZERO
    for stretch in range(uint64(len(stretch_ends))):
        opened = _open_arcs(exits, open_slots, opened, stretch)
        end = uint64(stretch_ends[stretch])
        if len(keys) == 1:
            node = paths[0, begin]
            for move in range(begin, end):
                node = _book_step(exits, open_slots, node, _random_bits(keys[0, STEP_STREAM], move))
                paths[0, move + ONE] = node
        else:
            for move in range(begin, end):
                for lane in range(len(keys)):
                    bits = _random_bits(keys[lane, STEP_STREAM], move)
                    paths[lane, move + ONE] = _book_step(exits, open_slots, paths[lane, move], bits)
        begin = end


@inlined
def _warm_up(exits: Exits, steps: int) -> int:
    """Read the tables in order, if so many steps would fetch most of them, and far more slowly.

    The caller must store the result somewhere, or the compiler would drop the reading.
    """
    total = slot = 0
    while slot < len(exits.slot_head) < SLOTS_PER_CACHE_LINE * steps:
        total += exits.slot_head[uint64(slot)]
        if exits.level.size:
            total += exits.tick[uint64(slot)] + exits.guide[uint64(slot)]
        slot += SLOTS_PER_CACHE_LINE // 2
    return total


@inlined
def _open_arcs(exits: Exits, open_slots: NDArray, opened: uint64, stretch: uint64) -> uint64:
    """Let steps use all weight that the book has added by a stretch, by updating `open_slots`.

    That array counts, for each concept, the entries of its row of `exits` that a step may draw. So
    far it has had `opened` of the openings in `exits`, and their new number is returned.
    """
    last = uint64(exits.openings[stretch + ONE]) - ONE
    # In batches that repeat their last entry, since no processor can foresee a short loop's end.
    while True:
        for _ in range(OPENED_AT_ONCE):
            opening = opened if opened < last else last
            open_slots[exits.opened_row[opening]] = exits.opened_slots[opening]
            opened += ONE
        if opened > last:
            return last + ONE


@inlined
def _book_step(exits: Exits, open_slots: NDArray, node: np.uint16, bits: uint64) -> np.uint16:
    """Return the next concept after `node`, drawn in proportion to the current weights (Eq. 1).

    `bits` is the random number. Only the first `open_slots[node]` of its exits can be drawn.
    """
    start = uint64(exits.row_start[node])
    if exits.level.size == 0:
        return exits.slot_head[start + _below(bits, uint64(open_slots[node]))]
    # The first slot whose weight so far reaches a uniform share of the row's.
    last = start + uint64(open_slots[node]) - ONE
    drop = exits.scale[node] * -math.log(_uniform(bits))
    floor = np.int64(start) << exits.bin_bits
    reached = np.int64(exits.tick[last]) - np.int64(drop) - DOUBT // 2
    low = uint32(reached if reached > floor else floor)
    slot = uint64(exits.guide[uint64(low >> exits.bin_bits)])
    slot += _count_under(exits.tick, slot, low)  # type: ignore[call-arg]
    if exits.tick[slot] < low + uint32(DOUBT):
        while exits.tick[slot] < low or (
            exits.tick[slot] < low + uint32(DOUBT) and exits.level[slot] < exits.level[last] - drop
        ):
            slot += ONE
    return exits.slot_head[slot]


@intrinsic
def _count_under(_typing: Any, ticks: Any, start: Any, bound: Any) -> Any:
    """Count how many of the `WINDOW` values of `ticks` from index `start` on are under `bound`.

    This is written as one vector instruction, which LLVM would not find by itself.
    """

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        """Emit the LLVM instructions that count the values under the bound, all at once."""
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


# Shuffling and forgetting

# Lags and lifetimes are drawn in batches that stay in the processor's cache.
DRAWS_AT_ONCE = 8192


def draw_effects(keys: NDArray, reader: Reader, tail: float, moves: int) -> tuple[NDArray, NDArray]:
    """Return random lags for shuffling and lifetimes for forgetting, one of each for every move.

    A lag is how many moves too early the origin is remembered, and a lifetime how many moves the
    memory lasts. An array is empty if the reader lacks that effect. `keys` are one seed's
    `stream_keys`.
    """
    lags = lifetimes = NO_EFFECT
    if reader.beta < math.inf:
        lags = draw_lags(keys[LAG_STREAM], reader.beta, moves)
    if reader.alpha > 0:
        lifetimes = draw_lifetimes(keys[FORGETTING_STREAM], reader.alpha, tail, moves)
    return lags, lifetimes


def remembered_origins(path: NDArray, lags: NDArray) -> NDArray[np.uint16]:
    """Return the concept that each move is remembered as starting from (Eq. B4).

    It is where the path was `lags` moves before the true origin. Empty `lags` mean no shuffling.
    """
    if not lags.size:
        return path[:-1]
    origins = np.empty(len(lags), np.uint16)
    _fill_origins(origins, path, lags)
    return origins


@kernel
def _fill_origins(origins: NDArray, path: NDArray, lags: NDArray) -> None:
    """Fill in, for each move k, the concept that the path was at `lags[k]` moves before it."""
    for move in range(len(lags)):
        origins[move] = path[uint64(move - lags[move])]


def draw_lags(key: uint64, beta: float, moves: int) -> NDArray[np.uint32]:
    """Draw, for each move, how many moves too early its origin is remembered.

    A lag Δt has a chance ∝ exp(−βΔt) (Eq. 4), among those that reach no further back than the
    start.
    """
    if beta * moves >= 1e-9:
        return _draw_rounded(key, moves, partial(_fill_lags, beta))
    lags = np.empty(moves, uint32)
    for first in range(0, moves, DRAWS_AT_ONCE):
        batch = lags[first : first + DRAWS_AT_ONCE]
        move = np.arange(first, first + len(batch), dtype=np.float64)
        batch[:] = np.minimum((1 - _draw_uniforms(key, first, len(batch))) * (move + 1), move)
    return lags


@kernel
def _fill_lags(beta: float, lags: NDArray, draws: NDArray, first: int) -> bool:
    """Turn exponential `draws` into the `lags` of the moves from number `first` on.

    Return whether they are sure: no change to the last digits of a draw could change them.
    """
    sure = True
    for k in range(len(draws)):
        lag = draws[k] / beta
        lags[k] = np.int64(lag)
        sure &= np.int64(lag * (1 - LEEWAY)) == np.int64(lag * (1 + LEEWAY))
    # Only an early lag can pass the start. Modulo k it is geometric, renormalised over k values.
    for k in range(len(draws)):
        if first + k > LARGEST_DRAW / beta:
            break
        lags[k] = uint64(draws[k] / beta) % uint64(first + k + 1)
    return sure


def draw_lifetimes(key: uint64, alpha: float, tail: float, moves: int) -> NDArray[np.uint32]:
    """Draw the number of moves after which each memory of a walk is forgotten, with α > 0."""
    return _draw_rounded(
        key, moves, lambda batch, draws, _: fill_lifetimes(batch, draws, alpha, tail, moves)
    )


def _draw_rounded(
    key: uint64, moves: int, fill: Callable[[NDArray, NDArray, int], bool]
) -> NDArray[np.uint32]:
    """Draw a whole number for each move, by rounding a function of an exponential random number.

    `fill(batch, draws, first)` turns the draws of the moves from `first` on into a batch of the
    result, and returns whether that is sure.

    A seed's walk is defined by the C library's logarithm. NumPy's takes many numbers at once and is
    ten times as fast, but its last digit may differ. So a batch that is not sure is drawn again.
    """
    numbers = np.empty(moves, uint32)
    for first in range(0, moves, DRAWS_AT_ONCE):
        batch = numbers[first : first + DRAWS_AT_ONCE]
        for logarithm in (np.log, _exact_log):
            draws = _draw_uniforms(key, first, len(batch))
            logarithm(draws, draws)
            if fill(batch, np.negative(draws, draws), first):
                break
    return numbers


@kernel
def _exact_log(numbers: NDArray, out: NDArray) -> None:
    """Fill `out` with the C library's logarithm of each number."""
    for k in range(len(numbers)):
        out[k] = math.log(numbers[k])


def _draw_uniforms(key: uint64, first: int, count: int) -> NDArray[np.float64]:
    """Return `count` numbers of a stream from number `first` on, as uniform numbers in (0, 1]."""
    uniforms = np.empty(count)
    _fill_uniforms(uniforms, key, first)
    return uniforms


@kernel
def _fill_uniforms(uniforms: NDArray, key: uint64, first: int) -> None:
    """Fill an array with the uniform numbers of a stream, from number `first` on."""
    for k in range(len(uniforms)):
        uniforms[k] = _uniform(_random_bits(key, uint64(first + k)))


# Reinforcement

# The memories that each origin has room for at first.
FIRST_ROOM = 8
# The moves whose random numbers are drawn together, ahead of the walker.
MOVES_AHEAD = uint64(256)
# No step by the book uses the lowest of its random bits, so that one can mark a step by memory.
BY_MEMORY = ONE
DESTINATION_BITS, DESTINATION_MASK = uint64(16), uint64(0xFFFF)


class MemoryPool(NamedTuple):
    """A memory pool holds a reinforced walker's memories, in a growing block for each origin.

    An entry is (the last move that may use it) << 16 | destination. Forgotten entries linger
    until a draw meets them or their block fills. An origin's block begins at `start`, holds `size`
    entries, and has `room` for so many.
    """

    pool: NDArray[np.uint64]
    start: NDArray[np.uint32]
    size: NDArray[np.uint32]
    room: NDArray[np.uint32]

    @staticmethod
    def empty(nodes: int, moves: int) -> "MemoryPool":
        """Return a pool with no memories, and with room for those of a whole walk."""
        # Blocks double when over half full, which bounds their sum. Untouched pages cost nothing.
        pool = np.empty(8 * moves + FIRST_ROOM * nodes, uint64)
        start = np.arange(0, FIRST_ROOM * nodes, FIRST_ROOM, dtype=uint32)
        return MemoryPool(pool, start, np.zeros(nodes, uint32), np.full(nodes, FIRST_ROOM, uint32))


@kernel
def walk_reinforced(
    exits: Exits,
    open_slots: NDArray,
    stretch_ends: NDArray,
    keys: NDArray,
    gamma: float,
    lags: NDArray,
    lifetimes: NDArray,
    path: NDArray,
    held: MemoryPool,
    ahead: NDArray,
) -> None:
    """Fill `path` with a walk that follows its own memories with the chance γ > 0 (Eq. 5).

    Such a step draws evenly among the live memories in `held` that start from its concept, and
    follows the book if there are none. Empty `lags` or `lifetimes` switch that effect off.
    `open_slots` and `ahead` are working space, for each concept and for `MOVES_AHEAD` moves.

    No processor can foresee which way a step goes, and after each wrong guess it starts afresh. So
    random numbers are drawn before they are needed, and are ready when it does.
    """
    pool, start, size, room = held
    moves, unused = uint64(len(path) - 1), uint64(FIRST_ROOM * len(start))
    recall_key, recalls = keys[RECALL_STREAM], ONE
    recall_bits = _random_bits(recall_key, recalls)
    ahead[0] = _warm_up(exits, len(path))
    path[0] = node = stretch = opened = ZERO
    for move in range(moves):
        # The first line passes one stretch without a branch. With D ≥ 1 the loop then never runs.
        stretch += uint64(move >= uint64(stretch_ends[stretch]))
        while move >= uint64(stretch_ends[stretch]):
            stretch += ONE
        if move % MOVES_AHEAD == 0:
            _draw_ahead(ahead, keys, gamma, move)
        bits, alive = ahead[move % MOVES_AHEAD], move << DESTINATION_BITS

        recalled = False
        if bits & BY_MEMORY:
            first, count = uint64(start[node]), uint64(size[node])
            while count:
                place = first + _below(recall_bits, count)
                recalls += ONE
                recall_bits = _random_bits(recall_key, recalls)
                entry = pool[place]
                if entry >= alive:
                    recalled = True
                    break
                count -= ONE
                pool[place] = pool[first + count]
            size[node] = count
        if recalled:
            node = entry & DESTINATION_MASK
        else:
            opened = _open_arcs(exits, open_slots, opened, stretch)
            node = uint64(_book_step(exits, open_slots, np.uint16(node), bits))
        path[move + ONE] = node

        origin = path[move - uint64(lags[move]) if lags.size else move]
        if size[origin] == room[origin]:
            unused = _make_room(held, origin, alive, unused)
        last_use = move + (uint64(lifetimes[move]) if lifetimes.size else moves)
        pool[uint64(start[origin] + size[origin])] = last_use << DESTINATION_BITS | node
        size[origin] += 1


@inlined
def _draw_ahead(ahead: NDArray, keys: NDArray, gamma: float, first: uint64) -> None:
    """Fill `ahead` with the random bits of a step by the book, for the moves from `first` on.

    The bit `BY_MEMORY` says whether the move is to follow memory instead.
    """
    step_key, choice_key = keys[STEP_STREAM], keys[CHOICE_STREAM]
    for k in range(MOVES_AHEAD):
        by_memory = _uniform(_random_bits(choice_key, first + k)) <= gamma
        ahead[k] = _random_bits(step_key, first + k) & ~BY_MEMORY | uint64(by_memory)


@inlined
def _make_room(held: MemoryPool, origin: np.uint16, alive: uint64, unused: uint64) -> uint64:
    """Drop the forgotten entries, those under `alive`, from an origin's full block.

    A block that is then over half full moves to the place `unused` in the pool, and doubles. The
    first place that is unused afterwards is returned.
    """
    pool, start, size, room = held
    first, kept = uint64(start[origin]), ZERO
    for place in range(first, first + uint64(size[origin])):
        pool[first + kept] = entry = pool[place]
        kept += uint64(entry >= alive)
    size[origin] = kept
    if kept + kept <= room[origin]:
        return unused
    for offset in range(kept):
        pool[unused + offset] = pool[first + offset]
    start[origin] = unused
    room[origin] *= 2
    return unused + uint64(room[origin])
