"""What becomes of one visit: the later steps that name it as their origin, and are remembered.

Sums over steps are taken on a ladder: one rung a step at first, then ever wider rungs.
"""

import math
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

RUNG_GROWTH = 0.12
# Rates beyond these act as 0 and ∞ do, and need no case of their own.
MIN_RATE, MAX_RATE = 1e-30, 100.0
# Lags rarer than exp(−NEGLIGIBLE) are left out, if that leaves fewer than SHORT_LAGS.
NEGLIGIBLE, SHORT_LAGS = 20, 250


class Traces(NamedTuple):
    """The memories that visits may leave: one row a visit, one column a rung of lags."""

    lag: NDArray[np.float64]
    steps: NDArray[np.float64]
    """How many steps the rung stands for."""
    chance: NDArray[np.float64]
    """That one of these steps names the visit, and that the memory is still held."""

    @property
    def any_left(self) -> NDArray[np.float64]:
        """c, the chance that each visit leaves a memory."""
        return -np.expm1(-(self.steps * hazard_of(self.chance)).sum(axis=1))


def hazard_of(chance: NDArray) -> NDArray[np.float64]:
    """−ln(1 − chance), kept finite for a certainty."""
    return -np.log1p(-np.minimum(chance, 1 - 2.0**-53))


def ladder(top: float) -> NDArray[np.float64]:
    """Whole numbers from 0 to `top` or just past it."""
    rungs = _rungs()
    return rungs[: np.searchsorted(rungs, top) + 1]


def age_ladder(moves: float, alpha: float, beta: float) -> NDArray[np.float64]:
    """The ages over which a visit's traces change: with no forgetting, only while lags last."""
    return ladder(moves if alpha else min(moves, NEGLIGIBLE / shuffling_rate(beta)))


@cache
def _rungs() -> NDArray[np.float64]:
    """Odd gaps put a step in each rung's middle."""
    rungs = [0]
    while rungs[-1] < 2**53:
        rungs.append(rungs[-1] + 1 + 2 * int(RUNG_GROWTH * rungs[-1] / 2))
    return np.array(rungs, dtype=np.float64)


def shuffling_rate(beta: float) -> float:
    return min(max(beta, MIN_RATE), MAX_RATE)


def forgetting_rate(alpha: float) -> float:
    """A memory outlasts k steps with the chance exp(−rate·k)."""
    return -math.log1p(-alpha) if alpha < 1 else MAX_RATE


def lag_chance(beta: float, lag: NDArray, history: NDArray | float) -> NDArray[np.float64]:
    """The geometric chance of a lag, renormalised over the `history` visits so far."""
    rate = shuffling_rate(beta)
    return math.expm1(-rate) * np.exp(-rate * lag) / np.expm1(-rate * history)


def traces_of(age: NDArray, moves: float, alpha: float, beta: float) -> Traces:
    """For visits `age` steps before the end of a walk of `moves` steps."""
    later = np.ceil(age).clip(min=1)[:, None]
    if (longest := NEGLIGIBLE / shuffling_rate(beta)) < SHORT_LAGS:
        bounds = np.minimum(ladder(longest), later)
    else:
        # Shuffling favours short lags and forgetting long ones: the ladder is fine at both ends.
        rungs, half = ladder(later.max() / 2 + 1), np.ceil(later / 2)
        bounds = np.hstack([np.minimum(rungs, half), later - np.minimum(rungs[::-1], later - half)])
    lag = ((bounds[:, :-1] + bounds[:, 1:] - 1) / 2).clip(0, later - 1)
    named = lag_chance(beta, lag, np.maximum(moves - later, 0) + 1 + lag)
    held = np.exp(-forgetting_rate(alpha) * (later - 1 - lag))
    return Traces(lag, np.diff(bounds), named * held)


def lagged_share(beta: float, thinning: NDArray) -> NDArray[np.float64]:
    """(1 − φ(u)) / (1 − φ(0)), where φ(u) is the share of lag 0 in the slope c′(u).

    A visit's likeliest memory has the fewest companions, so it weighs most in its row of T̂.
    """
    return np.interp(thinning, *_lagged_shares(beta))


@lru_cache(maxsize=16)
def _lagged_shares(beta: float) -> tuple[NDArray, NDArray]:
    rungs = ladder(40 / min(max(beta, 1e-6), 1))
    chance = lag_chance(beta, (rungs[:-1] + rungs[1:] - 1) / 2, rungs[-1])
    table = np.linspace(0, 1 - 1e-9, 129)
    weight = np.diff(rungs) * chance / (1 - table[:, None] * chance)
    share = weight[:, 1:].sum(axis=1) / weight.sum(axis=1)
    return table, share / share[0]
