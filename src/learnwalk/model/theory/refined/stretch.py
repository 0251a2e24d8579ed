"""One stretch of a reinforced walk: how visits and mean memory determine each other."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import exprel

from learnwalk.model.parameters import Reader
from learnwalk.model.theory.refined._weights import ratio
from learnwalk.model.theory.refined.lags import forgetting_rate, lag_chance, shuffling_rate

# Stands for an empty row under a logarithm.
NOTHING = 1e-100


class State(NamedTuple):
    """The means between two stretches, with a column for each concept."""

    place: NDArray[np.float64]
    """Two rows: the chance that the walker is there, and that a step by the book led it there."""
    history: NDArray[np.float64]
    """The law of a lagged origin."""
    in_row: NDArray[np.float64]
    """The memories that lead from the concept."""
    in_column: NDArray[np.float64]
    """The memories that lead to it."""
    emptiness: NDArray[np.float64]
    """Two rows: Λ, and the memories that lead to the concept if its own row is empty."""


class Habits(NamedTuple):
    """What the walker does at each concept during a stretch."""

    by_book: NDArray[np.float64]
    """b, the chance that a step from it follows the book."""
    by_old_memory: NDArray[np.float64]
    """The chance that it follows a memory from before the stretch, or a copy of one."""
    # These four are as in `Course`.
    recalls: NDArray[np.float64]
    copies: NDArray[np.float64]
    original: NDArray[np.float64]
    unlagged: NDArray[np.float64]
    old_share: NDArray[np.float64]
    """The share of old memories and their copies in the row, when the stretch ends."""
    # And these as in the `State` that follows.
    in_row: NDArray[np.float64]
    emptiness: NDArray[np.float64]


class Stretch:
    """The moves from `begin` to `end`.

    Emptiness at the end is `carried` + `per_arrival` × the stretch's arrivals by the book.
    """

    def __init__(
        self,
        reader: Reader,
        before: State,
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
        self._fading, self._held = math.exp(-deaths), float(exprel(-deaths))
        self._mean_held = (1 - self._held) / deaths if deaths > 1e-6 else 0.5
        self._no_lag = float(lag_chance(reader.beta, np.zeros(()), (begin + end + 1) / 2))
        self._from_history, self._history_left = _earlier_origins(reader.beta, begin, self.moves)

    def habits(self, law: NDArray) -> Habits:
        """If the moves are spread as in `law`, whose rows are those of `State.place`."""
        before, held = self.before, self._held
        visits, arrivals = self.moves * law
        recalled = (visits - arrivals).clip(min=0)
        recalls = ratio(recalled, before.in_column * held + visits * self._mean_held)
        emptiness = self._carried + self._per_arrival * arrivals
        empty = ratio(self._empty_visits(emptiness, arrivals, recalls), visits).clip(max=1)
        by_book = 1 - self._gamma * (1 - empty)

        origins = self._from_history * before.history + (1 - self._from_history) * law[0]
        made = self.moves * origins
        in_row = self._fading * before.in_row + held * made
        original = 1 - self._no_lag * (1 - by_book)
        unlagged = np.where(original > 0, ratio(self._no_lag * by_book, original), 1)
        copies = ratio((1 - original) * made, before.in_row * held + made * self._mean_held)

        # Only originals dilute what a row held before, so its share falls as a power of the size.
        growth = np.log((in_row + NOTHING) / (before.in_row + NOTHING))
        dilution = original * (growth + self._deaths).clip(min=0)
        had_any = before.in_row > 0
        old = (1 - by_book) * had_any * exprel(growth - dilution) / exprel(growth)
        # A lagged memory from this same stretch is taken to lead where a step does.
        by_old_memory = ratio(old, old + by_book + (1 - by_book - old) * unlagged)
        old_share = had_any * np.exp(-dilution)
        return Habits(
            by_book,
            by_old_memory,
            recalls,
            copies,
            original,
            unlagged,
            old_share,
            in_row,
            emptiness,
        )

    def after(self, law: NDArray, habits: Habits, place: NDArray) -> State:
        history = self._history_left * self.before.history + (1 - self._history_left) * law[0]
        in_column = self._fading * self.before.in_column + self._held * self.moves * law[0]
        return State(place, history, habits.in_row, in_column, habits.emptiness)

    def _empty_visits(self, emptiness: NDArray, arrivals: NDArray, recalls: NDArray) -> NDArray:
        """The visits that find the row empty: its chance to be so, times the visits while it is."""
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
    """The share of origins that lie before a stretch: on average, and at its last move."""
    rate, made = shuffling_rate(beta), 1 + (moves - 1) * np.linspace(0, 1, 33) ** 3
    share = np.exp(-rate * made) * math.expm1(-rate * begin) / np.expm1(-rate * (begin + made))
    total = np.trapezoid(share, made) + (share[0] + share[-1]) / 2
    return min(total / moves, 1.0), share[-1]
