"""State the forgetting law, in each of the forms that simulation and the theories need.

In the paper's α effect (Sec. IV), each memory is lost with the chance α at each step. A finite
`tail` k starts at the same rate and then slows down. So a memory outlasts `age` further steps with
the chance

    S(age) = (1 + rate × age / k)^−k,    where rate = −ln(1 − α),

which at k = ∞ is the paper's exp(−rate × age) = (1 − α)^age.

=================  ==============================================================================
simulation         `fill_lifetimes`
exposure theory    `decay_mixture`, `exposure_kept`, `remembered_duration`, `forgetful_dilation`
refined theory     `forgetting_rate`, `survival_chance` and `memories_held`, for k = ∞ only
=================  ==============================================================================

The theories carry sums forward without their ages, which needs a rate that is the same at every
age. Exposure is linear in S, so it can follow any law that is a mixture of such rates.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from learnwalk.model.numerics import kernel

# Stands for the infinite rate of α = 1. No memory outlasts one step at either.
CERTAIN_LOSS_RATE = 100.0
# Below this range S is 1, and above it exponential, to nine digits. The formulas would lose more.
MIN_TAIL, MAX_TAIL = 1e-12, 1e9
# The spacing of a mixture's rates in their logarithm, which gives S to about 1e-5 of itself.
RATE_SPACING = 0.6
# A mixture leaves out the rates that add less than this share to S.
NEGLIGIBLE = 1e-6
# The last digits of a random draw change an age by far less than this share of it.
LEEWAY = 1e-11


def forgetting_rate(alpha: float) -> float:
    """Return −ln(1 − α), so that a memory outlasts k steps with the chance exp(−rate × k)."""
    return -math.log1p(-alpha) if alpha < 1 else CERTAIN_LOSS_RATE


def survival_chance(alpha: float, age: NDArray) -> NDArray[np.float64]:
    """Return S, the chance that a memory is still held `age` steps after the one that made it."""
    return np.exp(-forgetting_rate(alpha) * age)


def memories_held(alpha: float, moves: int) -> float:
    """Return the mean number of memories that a reader holds after so many moves."""
    return -math.expm1(-forgetting_rate(alpha) * moves) / alpha if alpha else moves


def fill_lifetimes(
    lifetimes: NDArray, draws: NDArray, alpha: float, tail: float, longest: int
) -> bool:
    """Turn random draws into the number of moves after which each memory is forgotten.

    A memory lasts until −ln S(age) reaches its draw. That gives the same law as the paper's
    binomial draw on every cell of M at every step (Appendix B 2), at the cost of one draw a memory.

    Parameters
    ----------
    lifetimes : ndarray of uint32, shape (memories,)
        Receives the result, which is at least 1: a memory outlasts the move that made it.
    draws : ndarray of float, shape (memories,)
        Exponential random numbers of mean 1. They are overwritten.
    alpha : float
        Above 0.
    tail : float
    longest : int
        The moves of the whole walk, at which lifetimes are capped.

    Returns
    -------
    bool
        Whether the lifetimes are sure: no change to the last digits of a draw could change them.
    """
    # At α = 1 the true rate is infinite, and no tail can make up for that.
    if tail < MAX_TAIL and alpha < 1:
        _lengthen(draws, max(tail, MIN_TAIL))
    return _round_up(lifetimes, draws, forgetting_rate(alpha), longest)


@kernel
def _lengthen(draws: NDArray, tail: float) -> None:
    """Lengthen exponential random draws, in place, so that they give lifetimes with a long tail.

    With k = `tail` and x = draw / k, a draw becomes k (e^x − 1). The library's exponential would
    add half to the cost of a step. These two short loops run on several numbers at once: a series
    at x / 2⁸, and then eight doublings of x. They give ten digits up to x = 50, which is past any
    walk's length.
    """
    for memory in range(len(draws)):
        small, series = draws[memory] * (2.0**-8 / tail), 1.0
        for power in range(9, 1, -1):
            series = 1 + series * (small * (1 / power))
        draws[memory] = small * series
    for memory in range(len(draws)):
        grown = draws[memory]
        for _ in range(8):
            grown *= grown + 2
        draws[memory] = tail * grown


@kernel
def _round_up(lifetimes: NDArray, draws: NDArray, rate: float, longest: int) -> bool:
    """Fill `lifetimes` with the first whole number above each draw / `rate`, at most `longest`.

    Return whether each would be the same anywhere within `LEEWAY`.
    """
    sure = True
    for memory in range(len(draws)):
        age = draws[memory] / rate + 1
        age = age if age < longest + 0.5 else longest + 0.5
        lifetimes[memory] = np.int32(age)
        sure &= np.int32(age * (1 - LEEWAY)) == np.int32(age * (1 + LEEWAY))
    return sure


class Mixture(NamedTuple):
    """A mixture writes S as Σ weight × exp(−decay × age), with the age in sentences."""

    decays: list[float]
    weights: list[float]


def decay_mixture(decay: float, tail: float, sentences: int) -> Mixture:
    """Return the rates and weights of exponential laws that add up to forgetting with this tail.

    The sum matches S, the chance that a memory is still held, at ages up to `sentences`. `decay` is
    αD, the rate for each sentence at age 0. S is the mean of exp(−λ × age) over λ from a gamma law
    of shape k = `tail` and mean `decay`. That mean is taken by the trapezoid rule in
    u = ln(λ / decay), where the density is ∝ exp(k (1 + u − e^u)).
    """
    if tail >= MAX_TAIL or not decay:
        return Mixture([decay], [1.0])
    k, depth = max(tail, MIN_TAIL), -math.log(NEGLIGIBLE)
    spacing = RATE_SPACING / math.sqrt(max(k, 1))
    # The oldest memories rest on the same density moved down by this much, unless S underflows.
    shift = min(float(np.logaddexp(0, math.log(decay) + math.log(sentences / k))), 700 / k)
    # Further out the density is negligible, or, below `still`, the rates are as good as 0.
    reach = math.sqrt(2 * depth / k)
    low, high = -shift - reach - depth / k, math.log1p(reach + depth / k)
    still = min(-depth - math.log(decay) - math.log(sentences), -depth)
    u = spacing * np.arange(math.floor(max(low, still) / spacing), math.ceil(high / spacing) + 1)
    weights = np.exp(k * (u - np.expm1(u)))
    if low < still:
        # Down there e^u is nothing, so the weights that were left out form a geometric series.
        weights[0] /= -math.expm1(-k * spacing)
    return Mixture((decay * np.exp(u)).tolist(), (weights / weights.sum()).tolist())


def exposure_kept(decay: float, sentences: float) -> float:
    """Return the share of exposure that outlasts so many sentences, with `decay` = αD (Eq. D19)."""
    return math.exp(-decay * sentences)


def remembered_duration(decay: float, bounds: NDArray) -> NDArray[np.float64]:
    """Return the length of each interval between rising `bounds`, discounted for forgetting.

    Each moment τ′ counts by the share of its memories that is left at the last bound τ. This is ∫
    exp(−αD (τ − τ′)) dτ′ of Eq. D18, with `decay` = αD.
    """
    duration = np.diff(bounds)
    if decay > 0:
        return -np.expm1(-decay * duration) / decay * np.exp(-decay * (bounds[-1] - bounds[1:]))
    return duration


def forgetful_dilation(D: float, alpha: float, sentences: int, tail: float = math.inf) -> float:
    """Return D_α, the effort that would leave as many memories with no forgetting (Eq. 3).

    It is D times the share of a walk's memories that is still held at the end of a book of so many
    `sentences`, with α for the rate of forgetting.
    """
    if not alpha:
        return D
    if tail >= MAX_TAIL:
        return -math.expm1(-alpha * sentences * D) / (alpha * sentences)
    k = max(tail, MIN_TAIL)
    span = math.log1p(alpha * sentences * D / k)
    return k * (span if k == 1 else math.expm1((1 - k) * span) / (1 - k)) / (alpha * sentences)
