"""Convert sentences τ to steps t = ⌊Dτ⌋, and choose the checkpoints of a book.

D and τ are read as the decimals that were typed. A walker waits until the book's first edge is
current, and the steps after that wait are its *moves*.
"""

from fractions import Fraction
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from learnwalk.errors import LearnwalkError
from learnwalk.limits import MAX_STEPS
from learnwalk.network.temporal import Network

CHECKPOINTS = 100
# Path, origin, lifetime and the work arrays of the metrics.
BYTES_PER_STEP = 16


def steps_by(tau: float, D: float) -> int:
    """Return ⌊Dτ⌋, the steps taken by sentence τ, exactly: 0.29 × 100 is 29 steps."""
    (a, b), (c, d) = _as_ratio(float(D)), _as_ratio(float(tau))
    return a * c // (b * d)


def steps_by_each(taus: NDArray, D: float) -> NDArray[np.int64]:
    """Return the steps ⌊Dτ⌋ taken by each of the rising `taus`."""
    numerator, denominator = _as_ratio(D)
    if taus.dtype == np.int64 and max(numerator * max(int(taus[-1]), 1), denominator) < 2**63:
        return taus * numerator // denominator
    return np.array([steps_by(tau, D) for tau in taus.tolist()], dtype=np.int64)


def moves_by(net: Network, D: float, tau: float) -> int:
    """Return N, the moves made by τ: the steps, less those spent waiting for the first edge."""
    return max(steps_by(tau, D) - steps_by(net.first[0], D), 0)


def checked_steps(net: Network, D: float) -> int:
    """Return the number of steps in a walk through the whole book at the effort D.

    Raises a `LearnwalkError` if that is 0 or above `MAX_STEPS`.
    """
    steps = steps_by(net.sentences, D)
    if steps < 1:
        raise LearnwalkError(
            f"D = {D:g} is too small for one step in {net.sentences:,} sentences. "
            f"Use a D above {1 / net.sentences:.3g}."
        )
    if steps > MAX_STEPS:
        needed = D * net.sentences
        raise LearnwalkError(
            f"D = {D:g} over {net.sentences:,} sentences would need {needed:.3g} steps and about "
            f"{needed * BYTES_PER_STEP / 1e9:.3g} GB of memory. The limit is {MAX_STEPS:,} steps: "
            f"use a D up to {MAX_STEPS // net.sentences:,}, or exposure theory, which takes any D."
        )
    return steps


def checkpoints(net: Network, count: int = CHECKPOINTS) -> NDArray[np.int64]:
    """Return `count` evenly spaced sentence numbers, the last of which is the book's last.

    A book with fewer sentences gives all of them.
    """
    count = min(count, net.sentences)
    return -(-np.arange(1, count + 1, dtype=np.int64) * net.sentences // count)


def checked_taus(net: Network, taus: ArrayLike | None) -> NDArray:
    """Return the sentence positions that a user gave as an array, or the default checkpoints.

    None gives the default. Others stay in the order given, and are integers if all are whole. One
    outside the book raises a `LearnwalkError`.
    """
    if taus is None:
        return checkpoints(net)
    try:
        values = np.atleast_1d(np.asarray(taus, dtype=np.float64))
    except (TypeError, ValueError):
        values = np.empty(0)
    if values.ndim != 1 or not values.size:
        raise LearnwalkError(f"taus must be a list of one or more sentence numbers, not {taus!r}.")
    outside = values[~((values >= 0) & (values <= net.sentences))]
    if outside.size:
        raise LearnwalkError(
            f"tau must be from 0 to {net.sentences:,}, the book's length, not {outside[0]:g}."
        )
    return values if (values % 1).any() else values.astype(np.int64)


@lru_cache(maxsize=1024)
def _as_ratio(number: float) -> tuple[int, int]:
    """Return the numerator and denominator of the decimal that a float prints as."""
    return Fraction(repr(number)).as_integer_ratio()
