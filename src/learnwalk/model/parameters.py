"""Describe a reader by D, α, β and γ, and check the values that users give for them."""

import math
from typing import Any, NamedTuple

from learnwalk.errors import LearnwalkError

MAX_SEED = 2**63 - 1


class Reader(NamedTuple):
    """A reader is a simulated person, described by four numbers. Make one with `checked_reader`.

    Attributes
    ----------
    D : float
        Effort: the steps taken for each sentence. The paper calls it dilation.
    alpha : float
        Forgetting: the chance that a memory is lost at each step.
    beta : float
        Shuffling: an origin is remembered Δt steps early with a chance ∝ exp(−βΔt) (Eq. 4).
    gamma : float
        Reinforcement: the chance that a step follows memory and not the book (Eq. 5).
    """

    D: float
    alpha: float
    beta: float
    gamma: float

    @property
    def decay(self) -> float:
        """Return αD, the rate at which exposure is forgotten in each sentence (Eq. D18).

        It is rounded, so that 0.001 × 3 and 0.003 × 1 are one rate.
        """
        return float(f"{self.alpha * self.D:.15g}") if self.alpha else 0.0


def checked_reader(D: Any, alpha: Any = 0.0, beta: Any = math.inf, gamma: Any = 0.0) -> Reader:
    """Return the reader with these parameters, or raise a `LearnwalkError` that names a bad one."""
    return Reader(*map(checked_parameter, Reader._fields, (D, alpha, beta, gamma)))


def checked_parameter(name: str, value: Any) -> float:
    """Return the parameter `name` of a reader as a float, whether it came as 1, 1.0 or "1e0".

    Raises a `LearnwalkError` if the value is outside the range of that parameter.
    """
    number = _as_float(value)
    if name == "D":
        valid, wanted = 0 < number < math.inf, "a finite number above 0"
    elif name == "beta":
        valid, wanted = number >= 0, "a number from 0 (full shuffling) to inf (none)"
    else:
        valid, wanted = 0 <= number <= 1, "a number from 0 to 1"
    if not valid:
        raise LearnwalkError(f"{name} must be {wanted}, not {value}.")
    # Adding zero turns -0.0, which would name another job, into 0.0.
    return number + 0.0


def checked_seed(value: Any) -> int:
    """Return a seed as an int, or raise a `LearnwalkError` if it is no whole number in range."""
    try:
        if not isinstance(value, bool) and value == int(value) and 0 <= value <= MAX_SEED:
            return int(value)
    except (TypeError, ValueError, OverflowError):
        pass
    raise LearnwalkError(f"A seed must be a whole number from 0 to 2**63 - 1, not {value!r}.")


def _as_float(value: Any) -> float:
    """Return a number or its text as a float, and anything else as NaN."""
    try:
        if type(value) in (float, int):
            return float(value)
        # Through the text, so that a float32 0.1 is the 0.1 that was typed.
        return float(str(value).replace("∞", "inf"))
    except (ValueError, OverflowError):
        return math.nan
