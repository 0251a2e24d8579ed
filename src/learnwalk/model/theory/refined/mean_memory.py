"""Follow the mean memory M̄ of a reinforced reader along the book, with the walk that it steers.

This is step 1 of "Reinforcement" in docs/concepts/refined-theory.md, "The mean memory steers the
walk". A step from concept i follows the book with the chance b_i = 1 − γ (1 − e_i), where e_i is
the chance that a visit finds row i empty. So π is now the law of a walk on

    S = b T + (1 − b) M̄ / Σ_j M̄_ij,

while M̄ gains π (1 − q) S (I − qS)⁻¹ at each step, and loses the share α. These are solved
together, one *period* of the walk after another. A period is a block of the book, or part of one.

`mean_walk_of` solves all periods. `Period` holds the equations of one, and `MeanMemory` holds M̄.
`reinforced_rows` and `reinforced_shares` then apply steps 2 to 4, from families.py, at a given τ.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import lapack
from scipy.sparse import coo_array
from scipy.special import exprel

from learnwalk.model.clock import moves_by, steps_by
from learnwalk.model.forgetting_law import forgetting_rate
from learnwalk.model.numerics import one_thread, per_network, ratio
from learnwalk.model.parameters import Reader
from learnwalk.model.theory.refined.clumps import BlockShares, Visits, memories_left, returns_at
from learnwalk.model.theory.refined.families import (
    ReinforcedRows,
    family_clumps,
    family_sizes,
    group_factor,
    survival_with_copies,
)
from learnwalk.model.theory.refined.visits import (
    FADED,
    OPENING_MOVES,
    age_ladder,
    block_bounds,
    edge_flow,
    lag_chance,
    memories_of_visits,
    shuffling_rate,
    time_spent,
    transitions_of_move,
)
from learnwalk.network.temporal import Network

# A period makes the walk at most this many times as long as it was.
PERIOD_GROWTH = 1.3
# Of the search for a period's π.
TOLERANCE, MAX_ROUNDS, ROUNDS_MIXED = 3e-4, 100, 5
# Small enough that what follows from it is in proportion to it.
NUDGE = 1e-5
# Stands for an empty row under a logarithm.
NOTHING = 1e-100
# Beyond these the law of a lagged destination is at its limit, and its formula loses digits.
MIN_BETA, MAX_BETA = 1e-8, 7.0


# The whole walk


class MeanWalk(NamedTuple):
    """A mean walk records what a reinforced walker does on average, period by period.

    The arrays from `book_time` on have a row for each period, and a column for each concept or arc.
    """

    bounds: NDArray[np.float64]
    """The moves at which periods begin, and at last where they all end."""
    sentences: NDArray[np.float64]
    """The same bounds as values of τ."""
    book_time: NDArray[np.float64]
    """∫ π dτ of a walker that follows the book, which times the visits within a period."""
    visits: NDArray[np.float64]
    """The mean number of visits: π, summed over the period's moves."""
    by_book: NDArray[np.float64]
    """Those of them that a step by the book led to: f, summed likewise."""
    recalls: NDArray[np.float64]
    """How often each memory that leads to the concept is followed: g, summed likewise."""
    copies: NDArray[np.float64]
    """How often each memory in the concept's row is copied."""
    original: NDArray[np.float64]
    """The share of a row's new memories that are no copies."""
    unlagged: NDArray[np.float64]
    """The share of those originals that are steps by the book, remembered as they were made."""
    shares: NDArray[np.float32]
    """The share of its row's originals that each arc gets."""

    @staticmethod
    def blank(net: Network, D: float) -> MeanWalk:
        """Return a mean walk that is cut into periods, with its results still 0."""
        bounds = _period_bounds(net, D)
        sentences = np.minimum((steps_by(net.first[0], D) + bounds) / D, net.sentences)
        book_time = time_spent(net, sentences)
        by_concept = (np.zeros(book_time.shape) for _ in range(6))
        shares = np.zeros((len(book_time), net.m), dtype=np.float32)
        return MeanWalk._make([bounds, sentences, book_time, *by_concept, shares])


# The report asks of its three readers in turn.
@per_network(keep=3)
def mean_walk_of(net: Network, reader: Reader) -> MeanWalk:
    """Return a reinforced reader's mean visits to each concept, in each period of the whole walk.

    The walk and the mean memory that steers it are solved together, one period after another.
    """
    walk, memory = MeanWalk.blank(net, reader.D), MeanMemory(net, reader.beta)
    law = np.zeros((2, net.n))
    law[:, 0] = 1
    history, in_row, in_column = np.zeros((3, net.n))
    state = MeanState(law, history, in_row, in_column, np.zeros((2, net.n)))
    with one_thread():
        for number in range(len(walk.visits)):
            period = _begin_period(net, reader, walk, number, state)
            memory.begin_period(_mean_transitions(net, reader.D, walk, number))
            law = _solve_period(period, memory)
            rates = period.rates(law)
            state = period.after(law, rates, memory.step(law[0], rates))
            walk.visits[number], walk.by_book[number] = period.moves * law
            walk.recalls[number], walk.copies[number] = rates.recalls, rates.copies
            walk.original[number], walk.unlagged[number] = rates.original, rates.unlagged
            walk.shares[number] = memory.end_period(rates)
    return walk


def _begin_period(
    net: Network, reader: Reader, walk: MeanWalk, number: int, state: MeanState
) -> Period:
    """Return the equations of period `number` of the walk, which begins in `state`.

    They need the chance that each row of M is empty at the period's end, for which all earlier
    visits are followed up to there. First guesses are written into the period's rows of
    `walk.recalls` and `walk.by_book`.
    """
    begin, end = walk.bounds[number : number + 2]
    rate = forgetting_rate(reader.alpha)
    if number:
        # A first guess: memories are followed as before, less often as there are more of them.
        last, this = np.diff(_time_over_memories(walk.bounds[number - 1 : number + 2], rate))
        walk.recalls[number] = walk.recalls[number - 1] * this / last
    walk.by_book[number] = state.place[1] if end - begin == 1 else NUDGE
    intervals = _intervals_until(net, reader, walk, end, walk.sentences[number + 1])
    c = memories_of_visits(intervals.visits.age, end, reader.alpha, reader.beta).c[:, None]
    clumps, nudged = (family_clumps(intervals.visits, c, rate, each) for each in (0.0, NUDGE))
    emptiness = np.array([clumps, (nudged - clumps).clip(min=0) / NUDGE])
    own = len(clumps) if end - begin == 1 else np.searchsorted(intervals.period, number)
    carried, per_arrival = emptiness[:, :own].sum(axis=1), emptiness[:, own:].sum(axis=1) / NUDGE
    return Period(reader, state, begin, end, intervals.visits.returns[-1], carried, per_arrival)


def _time_over_memories(moves: NDArray, rate: float) -> NDArray[np.float64]:
    """Return ∫ dt / (the memories held after t moves) at each of `moves`, up to constants.

    Its differences are in proportion to how often one memory is followed between those moves.
    `rate` is the `forgetting_rate`.
    """
    deaths = max(rate, 1e-30) * (moves + 0.5)
    return np.asarray(deaths + np.log(-np.expm1(-deaths)))


def _solve_period(period: Period, memory: MeanMemory) -> NDArray[np.float64]:
    """Return where the walker is likely to be during a period, as `law` in `Period.rates`.

    The first move starts where the walker stands. The rest follow from it, by book or by memory.
    """
    place, first = period.before.place, 1 / period.moves
    if first == 1:
        return place
    return _fixed_point(
        lambda law: first * place + (1 - first) * memory.step(law[0], period.rates(law)), place
    )


def _fixed_point(improve: Callable[[NDArray], NDArray], law: NDArray) -> NDArray[np.float64]:
    """Return the array of chances that `improve` leaves unchanged, searching from `law`.

    This is Anderson's method, which mixes the last few results so that their changes cancel best.
    After `MAX_ROUNDS` it returns the last result, settled or not.
    """
    results, changes = [], []
    for _ in range(MAX_ROUNDS):
        result = improve(law)
        results.append(result)
        changes.append((result - law).ravel())
        if np.abs(changes[-1]).sum() < TOLERANCE:
            break
        recent = np.array(changes[-ROUNDS_MIXED:])
        products = recent @ recent.T
        ridge = 1e-10 * products.trace() * np.eye(len(recent))
        weights = np.linalg.solve(products + ridge, np.ones(len(recent)))
        law = np.tensordot(weights / weights.sum(), results[-ROUNDS_MIXED:], 1).clip(min=0)
        law /= law[0].sum()
    return result


def _period_bounds(net: Network, D: float) -> NDArray[np.float64]:
    """Return the numbers of moves at which the walk is cut into periods, from 0 to its end.

    Each of the first `OPENING_MOVES` moves is a period, and then each block of the book is. A block
    is cut further if it is long beside the walk before it.
    """
    blocks = [moves_by(net, D, bound) for bound in block_bounds(net).tolist()]
    bounds = list(range(min(OPENING_MOVES, blocks[-1]) + 1))
    for end in blocks:
        if end > bounds[-1]:
            parts = int(np.ceil(np.log(end / bounds[-1]) / np.log(PERIOD_GROWTH)))
            bounds += np.geomspace(bounds[-1], end, parts + 1)[1:].round().tolist()
    return np.unique(np.array(bounds, dtype=np.float64))


def _mean_transitions(
    net: Network, D: float, walk: MeanWalk, period: int, tau: float = math.inf
) -> NDArray[np.float64]:
    """Return the chance T that a step by the book takes each arc, averaged over one period.

    If sentence `tau` is inside the period, only the part before it counts.
    """
    begin, end = walk.sentences[period : period + 2]
    last_move = walk.bounds[period + 1]
    if last_move - walk.bounds[period] == 1:
        return transitions_of_move(net, D, last_move)
    flow = edge_flow(net, np.array([begin, min(end, tau)]))[0]
    total = net.row_sums(flow)[net.arcs.tail]
    mean = ratio(flow.repeat(2), total)
    if net.fading:
        # Memories still lead to a concept that has faded, and its row is as it was.
        last_move = min(last_move, moves_by(net, D, min(end, tau)) + 1)
        return np.where(total > FADED, mean, transitions_of_move(net, D, last_move))
    return mean


# One period


class MeanState(NamedTuple):
    """A mean state holds what one period hands to the next, with a column for each concept."""

    place: NDArray[np.float64]
    """Two rows: the chance π that the walker is there, and f that the book led it there."""
    history: NDArray[np.float64]
    """The law of a lagged origin."""
    in_row: NDArray[np.float64]
    """The memories that lead from the concept."""
    in_column: NDArray[np.float64]
    """The memories that lead to it."""
    emptiness: NDArray[np.float64]
    """Two rows: Λ, and the memories that lead to the concept if its own row is empty."""


class Rates(NamedTuple):
    """Rates say what the walker does at each concept during one period, and what that leaves."""

    b: NDArray[np.float64]
    """The chance that a step from it follows the book."""
    by_old_memory: NDArray[np.float64]
    """The chance that it follows a memory from before the period, or a copy of one."""
    # These four are as in `MeanWalk`.
    recalls: NDArray[np.float64]
    copies: NDArray[np.float64]
    original: NDArray[np.float64]
    unlagged: NDArray[np.float64]
    old_share: NDArray[np.float64]
    """The share of old memories and their copies in the row, when the period ends."""
    # And these as in the `MeanState` that follows.
    in_row: NDArray[np.float64]
    emptiness: NDArray[np.float64]


class Period:
    """A period holds the equations by which the visits and M̄ of some moves determine each other.

    Parameters
    ----------
    reader : Reader
    before : MeanState
        The state at which the period begins.
    begin, end : float
        Its bounds, in moves.
    returns : ndarray of shape (n,)
        r during the period.
    carried, per_arrival : ndarray of shape (2, n)
        `MeanState.emptiness` at its end is `carried` + `per_arrival` × its arrivals by the book.
    """

    def __init__(
        self,
        reader: Reader,
        before: MeanState,
        begin: float,
        end: float,
        returns: NDArray,
        carried: NDArray,
        per_arrival: NDArray,
    ) -> None:
        self.before, self.moves, self._gamma = before, end - begin, reader.gamma
        self._returns, self._carried, self._per_arrival = returns, carried, per_arrival
        self._deaths = deaths = forgetting_rate(reader.alpha) * self.moves
        # The share held: of old memories at the end, of old ones on average or of new ones at the
        # end, and of new ones on average.
        self._kept, self._held = math.exp(-deaths), float(exprel(-deaths))
        self._mean_held = (1 - self._held) / deaths if deaths > 1e-6 else 0.5
        self._no_lag = float(lag_chance(reader.beta, np.zeros(()), (begin + end + 1) / 2))
        self._from_history, self._history_left = _earlier_origins(reader.beta, begin, self.moves)

    def rates(self, law: NDArray) -> Rates:
        """Return each concept's `Rates` in this period, given where the walker is likely to be.

        `law` has two rows: the chance π that the walker is on each concept at a move, and the
        chance f that it is there and came by a step that followed the book.
        """
        before, held = self.before, self._held
        visits, arrivals = self.moves * law
        recalled = (visits - arrivals).clip(min=0)
        recalls = ratio(recalled, before.in_column * held + visits * self._mean_held)
        emptiness = self._carried + self._per_arrival * arrivals
        e = ratio(self._empty_visits(emptiness, arrivals, recalls), visits).clip(max=1)
        b = 1 - self._gamma * (1 - e)

        origins = self._from_history * before.history + (1 - self._from_history) * law[0]
        made = self.moves * origins
        in_row = self._kept * before.in_row + held * made
        original = 1 - self._no_lag * (1 - b)
        unlagged = np.where(original > 0, ratio(self._no_lag * b, original), 1)
        copies = ratio((1 - original) * made, before.in_row * held + made * self._mean_held)

        # Only originals dilute what a row held before, so its share falls as a power of the size.
        growth = np.log((in_row + NOTHING) / (before.in_row + NOTHING))
        dilution = original * (growth + self._deaths).clip(min=0)
        had_any = before.in_row > 0
        old = (1 - b) * had_any * exprel(growth - dilution) / exprel(growth)
        # A lagged memory from this same period is taken to lead where a step does.
        by_old_memory = ratio(old, old + b + (1 - b - old) * unlagged)
        old_share = had_any * np.exp(-dilution)
        return Rates(
            b, by_old_memory, recalls, copies, original, unlagged, old_share, in_row, emptiness
        )

    def after(self, law: NDArray, rates: Rates, place: NDArray) -> MeanState:
        """Return the state that this period hands to the next.

        `law` says where the walker is likely to be during the period, as in the method `rates`, and
        `place` says the same of the period's end.
        """
        history = self._history_left * self.before.history + (1 - self._history_left) * law[0]
        in_column = self._kept * self.before.in_column + self._held * self.moves * law[0]
        return MeanState(place, history, rates.in_row, in_column, rates.emptiness)

    def _empty_visits(self, emptiness: NDArray, arrivals: NDArray, recalls: NDArray) -> NDArray:
        """Return the mean number of the period's visits that find each concept's row of M empty.

        It is the chance that the row is empty, times the visits that are made while it is.
        `emptiness` is as in `MeanState`, at the period's end. `arrivals` counts the steps by the
        book to the concept, and `recalls` how often each memory that leads to it is followed.
        """
        (clumps, leading), (last_clumps, last_leading) = self.before.emptiness, emptiness
        chance = np.exp(-clumps)
        if self.moves > 1:
            # Forgetting ends the change from the first state to the last early.
            changing = np.exp(-np.minimum(clumps, last_clumps)) * exprel(-abs(last_clumps - clumps))
            chance = self._held * changing + (1 - self._held) * np.exp(-last_clumps)
            leading = last_leading + self._held * (leading - last_leading) / 2
        entries = arrivals + recalls * leading * (1 + self._returns)
        return np.asarray(chance * entries / (1 + self._no_lag * self._returns))


def _earlier_origins(beta: float, begin: float, moves: float) -> tuple[float, float]:
    """Return the chance that shuffling puts a move's remembered origin before its period began.

    The period has `moves` moves, and starts after move `begin`. The first result is the mean over
    its moves, and the second is for its last move.
    """
    rate, made = shuffling_rate(beta), 1 + (moves - 1) * np.linspace(0, 1, 33) ** 3
    share = np.exp(-rate * made) * math.expm1(-rate * begin) / np.expm1(-rate * (begin + made))
    total = np.trapezoid(share, made) + (share[0] + share[-1]) / 2
    return min(total / moves, 1.0), share[-1]


class MeanMemory:
    """A mean memory holds the rows of M̄, each scaled to sum to 1, and takes steps by S.

    Memories with no lag lie on the book's arcs. Only the lagged ones need a dense matrix.
    """

    def __init__(self, net: Network, beta: float) -> None:
        self._net, self._beta = net, beta
        self._steps, self._unlagged = np.zeros((2, net.m))
        self._lagged = np.zeros((0, 0))
        # Arcs stand in the order in which they open, so all after these are still 0.
        self._opened = 0

    def begin_period(self, steps: NDArray) -> None:
        """Begin a period in which a step by the book takes each arc with the chance in `steps`."""
        net, self._steps = self._net, steps
        self._opened = max(self._opened, np.flatnonzero(steps).max(initial=0) + 1)
        opened = slice(self._opened)
        # Both are transposed, for products with a law.
        self._by_book, self._by_unlagged = (
            coo_array((each[opened], (net.arcs.head[opened], net.arcs.tail[opened])), (net.n,) * 2)
            for each in (steps, self._unlagged)
        )

    def step(self, law: NDArray, rates: Rates) -> NDArray[np.float64]:
        """Return where one step leads, if `law` is the walker's chance of being on each concept.

        Row 0 is the chance of arriving at each concept, and row 1 that of arriving there by a step
        that follows the book.
        """
        recalled, known = law * rates.by_old_memory, len(self._lagged)
        led = self._by_book @ (law - recalled) + self._by_unlagged @ recalled
        led[:known] += recalled[:known] @ self._lagged
        return np.array([led, self._by_book @ (law * rates.b)])

    def end_period(self, rates: Rates) -> NDArray[np.float64]:
        """Add the period's memories to the mean memory, and return each arc's share of them.

        A share is of the originals in the arc's row of M: the memories that copy no earlier one.
        """
        arcs, old, new = self._net.arcs, rates.old_share, 1 - rates.old_share
        shares = rates.unlagged[arcs.tail] * self._steps
        if self._beta < math.inf:
            lagged = self._after_lags(rates.by_old_memory)
            size, known = len(lagged), len(self._lagged)
            lagged *= 1 - rates.unlagged[:size, None]
            inside = np.flatnonzero(np.maximum(arcs.tail, arcs.head) < size)
            shares[inside] += lagged[arcs.tail[inside], arcs.head[inside]]
            lagged *= new[:size, None]
            lagged[:known, :known] += old[:known, None] * self._lagged
            self._lagged = lagged
        self._unlagged *= old[arcs.tail]
        self._unlagged += (new * rates.unlagged)[arcs.tail] * self._steps
        return shares

    def _after_lags(self, by_old_memory: NDArray) -> NDArray[np.float64]:
        """Return the chance that a memory whose origin was shuffled to i leads to j, as a matrix.

        It is Σ qᵈ Sᵈ⁺¹ over lags d ≥ 1 with rows scaled to sum to 1, where q = e^−β and S holds the
        chances of one step. It covers only the concepts that have been reached so far.
        `by_old_memory` is as in `Rates`.
        """
        arcs, known = self._net.arcs, len(self._lagged)
        size = max(known, arcs.tail[self._steps > 0].max() + 1)
        recalled = by_old_memory[arcs.tail]
        on_arcs = (1 - recalled) * self._steps + recalled * self._unlagged
        taken = np.flatnonzero(on_arcs)
        step = np.zeros((size, size))
        step[arcs.tail[taken], arcs.head[taken]] = on_arcs[taken]
        step[:known, :known] += by_old_memory[:known, None] * self._lagged
        step *= -math.exp(-min(max(self._beta, MIN_BETA), MAX_BETA))
        step[np.diag_indices(size)] += 1
        # (I − qS)⁻¹ less its first two terms. LAPACK sees the transpose.
        factors, pivots, _ = lapack.dgetrf(step.T)
        later = lapack.dgetri(factors, pivots, lwork=64 * size, overwrite_lu=True)[0].T
        later += step
        later[np.diag_indices(size)] -= 2
        np.maximum(later, 0, out=later)
        later *= ratio(np.ones(size), later.sum(axis=1))[:, None]
        return np.asarray(later)


# The memory at one τ


def reinforced_rows(net: Network, reader: Reader, tau: float) -> ReinforcedRows:
    """Return the clumps and memories expected in each concept's row of M at τ, for γ > 0.

    The reader must have moved by then. `net` is the book as the walker meets it, from `reach_of`.
    """
    walk, moves = mean_walk_of(net, reader), moves_by(net, reader.D, tau)
    intervals = _intervals_until(net, reader, walk, moves, tau)
    visits, rate = intervals.visits, forgetting_rate(reader.alpha)
    left = memories_left(visits, reader, moves, walk.sentences[: intervals.period[-1] + 1])
    clumps = family_clumps(visits, left.c, rate)
    return ReinforcedRows(
        clumps=clumps.sum(axis=0) * group_factor(visits, clumps, left.held, rate, reader.gamma),
        memories=left.by_block.sum(axis=0),
        originals=_originals(walk, intervals, left.by_block, rate),
        survival=left.survival,
        family_sizes=family_sizes(visits, left, rate),
    )


def reinforced_shares(net: Network, reader: Reader) -> BlockShares:
    """Return each arc's share of the memories that its row of M gains in each period, for γ > 0.

    Only originals count: the memories that copy no earlier one. Periods are the result's blocks.
    """
    walk, arcs = mean_walk_of(net, reader), net.arcs

    def until(period: int, tau: float) -> NDArray:
        """Return the arcs' shares in the part of a period before τ, which may have fewer edges."""
        whole, part = (_mean_transitions(net, reader.D, walk, period, t) for t in (math.inf, tau))
        unlagged = walk.unlagged[period, arcs.tail]
        lagged = (walk.shares[period] - (unlagged * whole).astype(np.float32)).clip(min=0)
        return unlagged * part + lagged * (net.introduced < tau)[arcs.head]

    return BlockShares(walk.shares, until)


class Intervals(NamedTuple):
    """Intervals are the periods up to some move, cut finer towards that move."""

    period: NDArray[np.int64]
    """The period that each interval lies in."""
    of_moves: NDArray[np.float64]
    """Each interval's share of its period's moves."""
    of_visits: NDArray[np.float64]
    """Its share of the period's visits to each concept."""
    visits: Visits


def _intervals_until(
    net: Network, reader: Reader, walk: MeanWalk, moves: float, tau: float
) -> Intervals:
    """Cut the mean walk up to sentence τ into intervals, and return them with their visits.

    `moves` is the number made by τ. The intervals are the walk's periods, cut finer towards τ.
    """
    recent = (moves - age_ladder(moves, reader.alpha, reader.beta)).clip(min=0)
    bounds = np.union1d(walk.bounds[walk.bounds < moves], recent)
    lengths, middle = np.diff(bounds), (bounds[:-1] + bounds[1:]) / 2
    period = np.searchsorted(walk.bounds, middle) - 1
    sentences = np.minimum(np.interp(bounds, walk.bounds, walk.sentences), tau)
    of_moves = (lengths / np.diff(walk.bounds)[period])[:, None]
    whole = walk.book_time[period]
    of_visits = np.divide(
        time_spent(net, sentences), whole, out=of_moves.repeat(net.n, axis=1), where=whole > FADED
    )
    sentence, opening = (sentences[:-1] + sentences[1:]) / 2, int(min(moves, OPENING_MOVES))
    visits = Visits(
        mean=walk.visits[period] * of_visits,
        by_book=walk.by_book[period] * of_visits,
        recalls=walk.recalls[period] * of_moves,
        returns=returns_at(net, sentence),
        sentence=sentence,
        age=moves - middle + 0.5,
        moves=lengths,
        opening=opening,
    )
    return Intervals(period, of_moves, of_visits, visits)


def _originals(
    walk: MeanWalk, intervals: Intervals, made: NDArray, rate: float
) -> NDArray[np.float64]:
    """Return how many memories copy no earlier one, for each period (row) and concept (column).

    `made` counts all that are still held, in the same shape, and `rate` is the `forgetting_rate`.
    An original that is forgotten still counts while any copy of it is held.
    """
    if rate:
        deaths = rate * intervals.visits.moves
        lasting = survival_with_copies(walk.copies[intervals.period] * intervals.of_moves, deaths)
        alone = survival_with_copies(np.zeros((len(deaths), 1)), deaths)
        starts = np.searchsorted(intervals.period, np.arange(len(made)))
        made = made + np.add.reduceat(intervals.visits.mean * (lasting - alone), starts)
    return made.clip(min=0) * walk.original[: len(made)]
