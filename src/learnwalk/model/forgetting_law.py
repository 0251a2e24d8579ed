"""State the forgetting law, in each of the forms that simulation and the theories need.

The law is the paper's α effect (Sec. IV): at each step, each memory is lost with the chance α. So
a memory outlasts `age` further steps with the chance

    S(age) = (1 − α)^age = exp(−rate × age),    where rate = −ln(1 − α).

=================  =================================================================
simulation         `fill_lifetimes`
exposure theory    `exposure_kept`, `remembered_duration` and `forgetful_dilation`
refined theory     `forgetting_rate`, `survival_chance` and `memories_held`
=================  =================================================================

A simulation could follow another law by a change to `fill_lifetimes` alone. The theories also rely
on the rate being the same at every age, since they carry sums forward without their ages.
"""

import math

import numpy as np
from numpy.typing import NDArray

from learnwalk.model.numerics import kernel

# Stands for the infinite rate of α = 1. No memory outlasts one step at either.
CERTAIN_LOSS_RATE = 100.0


def forgetting_rate(alpha: float) -> float:
    """Return −ln(1 − α), so that a memory outlasts k steps with the chance exp(−rate × k)."""
    return -math.log1p(-alpha) if alpha < 1 else CERTAIN_LOSS_RATE


def survival_chance(alpha: float, age: NDArray) -> NDArray[np.float64]:
    """Return S, the chance that a memory is still held `age` steps after the one that made it."""
    return np.exp(-forgetting_rate(alpha) * age)


def memories_held(alpha: float, moves: int) -> float:
    """Return the mean number of memories that a reader holds after so many moves."""
    return -math.expm1(-forgetting_rate(alpha) * moves) / alpha if alpha else moves


@kernel
def fill_lifetimes(lifetimes: NDArray, draws: NDArray, rate: float, longest: int) -> None:
    """Turn random draws into the number of moves after which each memory is forgotten.

    A memory lasts until −ln S(age) reaches its draw. That gives the same law as the paper's
    binomial draw on every cell of M at every step (Appendix B 2), at the cost of one draw a memory.

    Parameters
    ----------
    lifetimes : ndarray of uint32, shape (memories,)
        Receives the result, which is at least 1: a memory outlasts the move that made it.
    draws : ndarray of float, shape (memories,)
        Exponential random numbers of mean 1.
    rate : float
        The `forgetting_rate`, above 0.
    longest : int
        The moves of the whole walk, at which lifetimes are capped.
    """
    for memory in range(len(draws)):
        lifetimes[memory] = int(min(draws[memory] / rate + 1, longest))


def exposure_kept(decay: float, sentences: float) -> float:
    """Return the share of exposure that outlasts so many sentences, with `decay` = αD (Eq. D19)."""
    return math.exp(-decay * sentences)


def remembered_duration(decay: float, bounds: NDArray) -> NDArray[np.float64]:
    """Return the time between rising `bounds`, each moment weighted by what is kept of it.

    This is ∫ exp(−αD (τ − τ′)) dτ′ of Eq. D18, with `decay` = αD and τ the last of the bounds.
    """
    duration = np.diff(bounds)
    if decay > 0:
        return -np.expm1(-decay * duration) / decay * np.exp(-decay * (bounds[-1] - bounds[1:]))
    return duration


def forgetful_dilation(D: float, alpha: float, sentences: int) -> float:
    """Return D_α, the effort that would leave as many memories with no forgetting (Eq. 3)."""
    return -math.expm1(-alpha * sentences * D) / (alpha * sentences) if alpha else D
