"""Hold a simulated walk, and count the memories that it leaves at any point of the book.

A walk stores its path, its remembered origins and the lifetime of each memory. The memory M at any
τ follows from those with no random draw (Eqs. B2 and B3 of the paper), and so do the metrics.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy import uint32, uint64
from numpy.typing import ArrayLike, NDArray

from learnwalk.errors import LearnwalkError, count_of, first_few, warn_user
from learnwalk.model.clock import checked_steps, checked_taus, moves_by, steps_by, steps_by_each
from learnwalk.model.metrics import Tally, edges_by, metric_frame, metric_table
from learnwalk.model.numerics import inlined, kernel, per_network
from learnwalk.model.parameters import (
    Reader,
    checked_parameter,
    checked_reader,
    checked_seed,
    reader_in_words,
)
from learnwalk.model.simulation.draws import NO_EFFECT as NO_EFFECT
from learnwalk.model.simulation.draws import draw_effects, remembered_origins, stream_keys
from learnwalk.network.temporal import Network, check_network
from learnwalk.notebook import summary_html

if TYPE_CHECKING:
    import pandas as pd
    from scipy.sparse import csr_array


@dataclass(frozen=True, eq=False)
class Walk:
    """A walk is one simulated reader's way through a book, with the memories that it leaves.

    `simulate`, `load_walk` and `from_path` return one. After `waited` idle steps, move k arrives at
    `path[k + 1]`, and is remembered as coming from `origins[k]`.

    Attributes
    ----------
    net : Network
    D, alpha, beta, gamma : float
        The reader, as in `simulate`.
    seed : int
    path : ndarray of uint16, shape (moves + 1,)
        The concepts visited, as indices into `net.concepts`: the paper's x.
    origins : ndarray of uint16, shape (moves,)
        The remembered origin of each move: the paper's x′.
    lifetimes : ndarray of uint32, shape (moves,)
        Move `k + lifetimes[k]` forgets the memory of move k. With α = 0 the array is empty.
    tail : float
        The power by which old memories fade, as in `simulate`.
    """

    net: Network
    D: float
    alpha: float
    beta: float
    gamma: float
    seed: int
    path: NDArray[np.uint16] = field(repr=False)
    origins: NDArray[np.uint16] = field(repr=False)
    lifetimes: NDArray[np.uint32] = field(repr=False)
    tail: float = math.inf

    @staticmethod
    def from_path(
        net: Network,
        path: ArrayLike,
        D: float = 1.0,
        alpha: float = 0.0,
        beta: float = math.inf,
        gamma: float = 0.0,
        seed: int = 0,
        *,
        tail: float = math.inf,
        jumps: bool = False,
    ) -> Walk:
        """Make a walk from the path of any step rule, by applying shuffling and forgetting to it.

        They are drawn as in `simulate`, so the path of a simulated walk gives that walk again.

        Parameters
        ----------
        net : Network
        path : array_like of int, shape (moves + 1,)
            The start, and then the concept reached by each move of `Walk.schedule(net, D)`, as
            indices into `net.concepts`. It is copied.
        D, alpha, beta, seed, tail
            As in `simulate`.
        gamma : float, default 0
            The reinforcement that the step rule used. It is recorded, and changes nothing.
        jumps : bool, default False
            Whether the step rule means to leave the current edges, so that no warning is needed.

        Returns
        -------
        Walk

        Raises
        ------
        LearnwalkError
            If a parameter is out of range, or the path is not so many indices of concepts.

        Warns
        -----
        LearnwalkWarning
            If a move follows no current edge, or stays in place, and `jumps` is false. Such a
            move is remembered like any other, as a future or a spurious edge.
        """
        check_network(net)
        reader, tail = checked_reader(D, alpha, beta, gamma), checked_parameter("tail", tail)
        seed, visited = checked_seed(seed), _checked_path(net, path, reader.D)
        if not jumps:
            _warn_of_jumps(net, visited, reader.D)
        lags, lifetimes = draw_effects(stream_keys([seed])[0], reader, tail, len(visited) - 1)
        return Walk(net, *reader, seed, visited, remembered_origins(visited, lags), lifetimes, tail)

    @staticmethod
    def schedule(net: Network, D: float = 1.0) -> NDArray[np.int64]:
        """Return the sentence that is being read at each move of a walk, for a step rule to use.

        Parameters
        ----------
        net : Network
        D : float, default 1
            Effort, as in `simulate`.

        Returns
        -------
        ndarray of int, shape (moves,)
            ⌈τ⌉ of each move. A move in sentence s can follow the edges of `net.weights_at(s)`.

        Raises
        ------
        LearnwalkError
            If D is out of range, or gives no step or more steps than the limit.
        """
        check_network(net)
        D = checked_parameter("D", D)
        checked_steps(net, D)
        sentences = np.arange(net.first[0], net.sentences + 1, dtype=np.int64)
        return sentences[1:].repeat(np.diff(steps_by_each(sentences, D)))

    @property
    def waited(self) -> int:
        """Return the number of steps that pass before the book's first edge is current."""
        return steps_by(self.net.first[0], self.D)

    def memory(self, tau: float | None = None) -> csr_array:
        """Return the memory M that the reader holds at one sentence, after ⌊Dτ⌋ steps.

        Parameters
        ----------
        tau : float, optional
            From 0 to the length of the book. The default is its end.

        Returns
        -------
        scipy.sparse.csr_array of int, shape (n, n)
            M_ij counts the remembered steps from concept i to concept j.

        Raises
        ------
        LearnwalkError
            If `tau` is not one sentence of the book.
        """
        from scipy.sparse import csr_array

        origin, destination, count = memory_cells(self, tau)
        return csr_array((count, (origin, destination)), shape=(self.net.n, self.net.n))

    def metrics(self, taus: ArrayLike | None = None) -> pd.DataFrame:
        """Return every metric of the reader's memory at each of several sentences.

        Parameters
        ----------
        taus : array_like, optional
            Sentences in any order. The default is 100 evenly spaced checkpoints.

        Returns
        -------
        pandas.DataFrame
            A row for each τ, and a column for each metric.

        Raises
        ------
        LearnwalkError
            If a τ is outside the book.
        """
        return metric_frame(checked_taus(self.net, taus), lambda rising: measure(self, rising))

    def _repr_html_(self) -> str:
        net, end = self.net, self.metrics([self.net.sentences]).iloc[0]
        reader = Reader(self.D, self.alpha, self.beta, self.gamma)
        origin, _, count = memory_cells(self)
        held = np.bincount(origin, count, net.n)
        best = [net.concepts[i] for i in np.argsort(-held, kind="stable") if held[i]]
        facts = {
            "book": net.about.get("title") or net.size_in_words,
            "reader": f"{reader_in_words(reader, self.tail)}, seed={self.seed}",
            "memories": f"{end.memories:,.0f} held at the end, of {len(self.origins):,} made",
            "node recall": f"{end.node_recall:.3f}, or {len(best):,} of {net.n:,} concepts",
            "edge recall": f"{end.edge_recall:.3f}",
            "precision": f"{end.precision:.3f}",
            "best remembered": first_few(best, 6),
        }
        return summary_html("Walk", facts)


def measure(walk: Walk, taus: NDArray) -> NDArray[np.float64]:
    """Compute the metrics of a walk in one pass over its moves, with no n × n array.

    Parameters
    ----------
    walk : Walk
    taus : ndarray of shape (checkpoints,)
        Sentences of the book, in rising order.

    Returns
    -------
    ndarray of shape (checkpoints, len(METRICS))
    """
    net, moves = walk.net, _moves_by(walk, taus)
    current, not_future = edges_by(net, taus)
    index = _arc_index(net)
    arcs = _find_arcs(index, walk.origins, walk.path[1:])
    sums = np.empty((len(Tally._fields), len(taus)))
    counts = Counts.empty(net, len(taus), len(walk.lifetimes))
    _tally(
        sums, counts, index, moves, 2 * current, 2 * not_future, walk.origins, arcs, walk.lifetimes
    )
    return metric_table(net, taus, Tally(*sums))


def memory_cells(walk: Walk, tau: float | None = None) -> tuple[NDArray, NDArray, NDArray]:
    """Return the cells of the memory M that are not zero, without building a matrix.

    Parameters
    ----------
    walk : Walk
    tau : float, optional
        The sentence at which to take the memory. The default is the end of the book.

    Returns
    -------
    origin, destination, count : ndarray of shape (cells,)
        The row, column and value of each cell, in order of row and then of column.

    Raises
    ------
    LearnwalkError
        If `tau` is not one sentence of the book.
    """
    taus = checked_taus(walk.net, walk.net.sentences if tau is None else tau)
    if len(taus) > 1:
        raise LearnwalkError("Give one tau: a memory belongs to one point of the book.")
    moves = int(_moves_by(walk, taus)[0])
    pairs = walk.origins[:moves].astype(uint32)
    pairs <<= 16
    pairs |= walk.path[1 : moves + 1].astype(np.uint16, copy=False)
    if walk.lifetimes.size:
        pairs = pairs[walk.lifetimes[:moves] >= np.arange(moves, 0, -1, dtype=uint32)]
    # This is `np.unique` with counts, without its copies.
    pairs.sort()
    bounds = np.ones(len(pairs) + 1, np.bool_)
    np.not_equal(pairs[1:], pairs[:-1], out=bounds[1:-1])
    begins = np.flatnonzero(bounds)
    cells, count = pairs[begins[:-1]], np.diff(begins)
    return (cells >> 16).astype(np.uint16), cells.astype(np.uint16), count.astype(np.int64)


def count_on_arcs(net: Network, origin: NDArray, destination: NDArray, count: NDArray) -> NDArray:
    """Return M on each of `net.arcs`, given the cells of a memory as `memory_cells` lists them."""
    counts = np.zeros(net.m + 1, dtype=np.int64)
    counts[_find_arcs(_arc_index(net), origin, destination)] = count
    return counts[:-1]


def _moves_by(walk: Walk, taus: NDArray) -> NDArray[np.int64]:
    """Return how many moves the walker has made by each of the rising `taus`."""
    return np.maximum(steps_by_each(taus, walk.D) - walk.waited, 0)


# Checking a user's path


def _checked_path(net: Network, path: ArrayLike, D: float) -> NDArray[np.uint16]:
    """Return a user's path of concept indices as a new uint16 array, or raise a `LearnwalkError`.

    It must hold the start, and one concept for each move of a walk at the effort D.
    """
    steps, moves = checked_steps(net, D), moves_by(net, D, net.sentences)
    wanted = "A path must be a flat list of whole numbers, which are indices into `net.concepts`"
    try:
        given = np.asarray(path)
    except ValueError:
        raise LearnwalkError(f"{wanted}, but this one holds lists.") from None
    if given.ndim != 1:
        found = f"has the shape {given.shape}" if given.ndim else f"is a {type(path).__name__}"
        raise LearnwalkError(f"{wanted}, but this one {found}.")
    if given.dtype.kind not in "iuf":
        found = "text" if given.dtype.kind in "SU" else f"values of the type {given.dtype}"
        raise LearnwalkError(f"{wanted}, but this one holds {found}.")
    if len(given) != moves + 1:
        wait = f" It leaves out the wait of {count_of(steps - moves, 'step')} for the first edge."
        raise LearnwalkError(
            f"At D = {D:g} a path through this book has {count_of(moves + 1, 'concept')}, not "
            f"{len(given):,}: its start, and one for each move of `Walk.schedule(net, D)`."
            f"{wait if steps > moves else ''}"
        )
    valid = (given >= 0) & (given < net.n) & (given == np.floor(given))
    if not valid.all():
        place = valid.argmin()
        raise LearnwalkError(
            f"{wanted}, from 0 to {net.n - 1:,}, but path[{place}] is {given[place]}."
        )
    return given.astype(np.uint16)


def _warn_of_jumps(net: Network, path: NDArray, D: float) -> None:
    """Warn if a move of a user's path follows no edge that the book has introduced by then.

    That is most often a slip in the code that made the path.
    """
    schedule = Walk.schedule(net, D)
    first = np.append(net.arcs.first, net.sentences)
    jumped = first[_find_arcs(_arc_index(net), path[:-1], path[1:])] >= schedule
    if jumped.any():
        move = jumped.argmax()
        warn_user(
            f"The path leaves the book's current edges in {jumped.sum():,} of its "
            f"{count_of(len(jumped), 'move')}, first from {net.concepts[path[move]]!r} to "
            f"{net.concepts[path[move + 1]]!r} in move {move}, at sentence {schedule[move]:,}. "
            "Such moves are remembered as future or spurious edges. If that is meant, give "
            "jumps=True."
        )


# Finding the arc of a memory

# T is summed in fixed point, so forgetting takes away exactly what learning added.
UNIT = 2.0**46
# The top bits of a pair times this number are its first bucket (Fibonacci hashing).
SCRAMBLE = uint64(0x9E3779B97F4A7C15)


class ArcIndex(NamedTuple):
    """An arc index is a hash table that finds the number of the arc from i to j.

    A pair that is no edge of the book gives m, which stands for an arc of no weight.
    """

    buckets: NDArray[np.uint32]
    shift: np.uint64
    pair: NDArray[np.uint32]
    """tail << 16 | head of each arc."""
    weight: NDArray[np.int64]
    """T of each arc, times `UNIT`."""


@per_network
def _arc_index(net: Network) -> ArcIndex:
    """Build the hash table that finds a network's arcs by their two concepts."""
    bits = (8 * net.m).bit_length()
    index = ArcIndex(
        buckets=np.full(2**bits, net.m, dtype=uint32),
        shift=uint64(64 - bits),
        pair=np.append(net.arcs.tail << 16 | net.arcs.head, 0).astype(uint32),
        weight=np.append(np.rint(net.arcs.transition * UNIT), 0).astype(np.int64),
    )
    waiting = np.arange(net.m)
    place = index.pair[:-1] * SCRAMBLE >> index.shift
    # Of the arcs that want one free bucket, one gets it. All others try the next.
    while waiting.size:
        free = index.buckets[place] == net.m
        index.buckets[place[free]] = waiting[free]
        left_out = index.buckets[place] != waiting
        waiting, place = waiting[left_out], (place[left_out] + 1) % 2**bits
    return index


def _find_arcs(index: ArcIndex, tails: NDArray, heads: NDArray) -> NDArray[np.uint32]:
    """Return the number of the arc from each tail to its head, or m where there is none."""
    arcs = np.empty(len(tails), uint32)
    _look_up(arcs, index, tails, heads)
    return arcs


@kernel
def _look_up(arcs: NDArray, index: ArcIndex, tails: NDArray, heads: NDArray) -> None:
    """Fill `arcs` with what the hash table holds for each tail and head."""
    buckets, shift, pairs, _ = index
    spurious, last = len(pairs) - 1, uint64(len(buckets) - 1)
    for k in range(len(tails)):
        pair = uint32(tails[k] << 16 | heads[k])
        place = uint64(pair) * SCRAMBLE >> shift
        # `&` leaves one branch, and one that is easy to predict.
        while (buckets[place] != spurious) & (pairs[buckets[place]] != pair):
            place = (place + uint64(1)) & last
        arcs[k] = buckets[place]


# Counting the tally

# A row counts its memories of four kinds: on an edge with F < τ, F = τ or F > τ, and on no edge.
CURRENT, PRESENT, FUTURE, SPURIOUS = range(4)
# The running sums over learned arcs: of T, of T on future arcs, and of 1.
WEIGHT, FUTURE_WEIGHT, ARCS = range(3)
# How a memory changes the counts. For plain numbers Numba would compile a helper once for each.
MADE, LOST = np.int64(1), np.int64(-1)


class Counts(NamedTuple):
    """Counts describe the memories that a walker holds, as `_tally` follows it along the book."""

    on_arc: NDArray[np.int32]
    """M on each arc, and last the memories that are on none."""
    in_row: NDArray[np.int32]
    """Each concept's memories of the four kinds, from `CURRENT` to `SPURIOUS`."""
    learned: NDArray[np.int64]
    """The sums `WEIGHT`, `FUTURE_WEIGHT` and `ARCS`."""
    first_gone: NDArray[np.int32]
    next_gone: NDArray[np.int32]
    """With `first_gone`: a linked list of the memories that are gone by each checkpoint."""

    @staticmethod
    def empty(net: Network, checkpoints: int, lifetimes: int) -> Counts:
        """Return the counts of no memories, with lists for so many checkpoints and lifetimes."""
        return Counts(
            on_arc=np.zeros(net.m + 1, np.int32),
            in_row=np.zeros((net.n, 4), np.int32),
            learned=np.zeros(3, np.int64),
            first_gone=np.full(checkpoints + 1, -1, np.int32),
            next_gone=np.empty(lifetimes, np.int32),
        )


@kernel
def _tally(
    sums: NDArray,
    counts: Counts,
    index: ArcIndex,
    moves: NDArray,
    current_arcs: NDArray,
    not_future_arcs: NDArray,
    origins: NDArray,
    arcs: NDArray,
    lifetimes: NDArray,
) -> None:
    """Fill the rows of `sums` with the fields of a walk's `Tally`, at each checkpoint.

    `moves`, `current_arcs` and `not_future_arcs` count, at each checkpoint, the moves made and the
    arcs with F < τ and F ≤ τ. `arcs` holds the arc of each memory. From one checkpoint to the next,
    forgotten memories are taken from `counts` and new ones are added.
    """
    on_arc, in_row, learned, first_gone, next_gone = counts
    made = current = not_future = np.int64(0)
    for checkpoint in range(len(moves)):
        for arc in range(uint64(not_future), uint64(not_future_arcs[checkpoint])):
            if on_arc[arc]:
                in_row[index.pair[arc] >> 16, FUTURE] -= on_arc[arc]
                in_row[index.pair[arc] >> 16, PRESENT] += on_arc[arc]
                learned[FUTURE_WEIGHT] -= index.weight[arc]
        for arc in range(uint64(current), uint64(current_arcs[checkpoint])):
            if on_arc[arc]:
                in_row[index.pair[arc] >> 16, PRESENT] -= on_arc[arc]
                in_row[index.pair[arc] >> 16, CURRENT] += on_arc[arc]
        current, not_future = current_arcs[checkpoint], not_future_arcs[checkpoint]

        gone = first_gone[checkpoint]
        while gone >= 0:
            _count_memory(counts, index, origins[gone], arcs[gone], LOST, current, not_future)
            gone = next_gone[gone]
        for memory in range(uint64(made), uint64(moves[checkpoint])):
            if lifetimes.size:
                gone_after = np.int64(memory) + 1 + lifetimes[memory]
                if gone_after <= moves[checkpoint]:
                    continue
                gone_by = _first_reaching(moves, gone_after)
                next_gone[memory], first_gone[gone_by] = first_gone[gone_by], memory
            _count_memory(counts, index, origins[memory], arcs[memory], MADE, current, not_future)
        made = moves[checkpoint]

        _sum_rows(in_row, sums, checkpoint)
        sums[4, checkpoint] = learned[WEIGHT] / UNIT
        sums[5, checkpoint] = learned[FUTURE_WEIGHT] / UNIT
        sums[6, checkpoint] = learned[ARCS]


@inlined
def _count_memory(
    counts: Counts,
    index: ArcIndex,
    origin: np.uint16,
    arc: uint32,
    change: np.int64,
    current: int,
    not_future: int,
) -> None:
    """Update the running counts for one memory that is `MADE` or `LOST`, as `change` says."""
    real = arc != len(index.pair) - 1
    kind = (arc >= current) + (arc >= not_future) + (not real)
    counts.in_row[origin, uint64(kind)] += change
    counts.on_arc[arc] += change
    flipped = change * (counts.on_arc[arc] == (change > 0))
    counts.learned[WEIGHT] += flipped * index.weight[arc]
    counts.learned[FUTURE_WEIGHT] += flipped * index.weight[arc] * (arc >= not_future)
    counts.learned[ARCS] += flipped * real


@inlined
def _first_reaching(rising: NDArray, value: int) -> uint64:
    """Return the first index at which `rising` reaches `value`, with no branch to mispredict."""
    low, span = uint64(0), uint64(len(rising))
    while span > 1:
        half = span >> uint64(1)
        low += half * uint64(rising[low + half - uint64(1)] < value)
        span -= half
    return low + uint64(rising[low] < value)


@inlined
def _sum_rows(rows: NDArray, sums: NDArray, checkpoint: int) -> None:
    """Write the tally's learned concepts, three shares and memories into one column of `sums`.

    `rows` counts each concept's memories of the four kinds, from `CURRENT` to `SPURIOUS`.
    """
    nodes = memories = 0
    real_share = current_share = future_share = 0.0
    for node in range(len(rows)):
        real = rows[node, CURRENT] + rows[node, PRESENT] + rows[node, FUTURE]
        held = real + rows[node, SPURIOUS]
        nodes += held > 0
        memories += held
        divisor = held + (held == 0)
        real_share += real / divisor
        current_share += rows[node, CURRENT] / divisor
        future_share += rows[node, FUTURE] / divisor
    sums[0, checkpoint], sums[7, checkpoint] = nodes, memories
    sums[1, checkpoint] = real_share
    sums[2, checkpoint] = current_share
    sums[3, checkpoint] = future_share
