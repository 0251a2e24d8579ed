"""The parameters of a reader, checked and made floats in one place."""

import math
from typing import Any, NamedTuple

from learnwalk.errors import LearnwalkError

MAX_SEED = 2**63 - 1


class Reader(NamedTuple):
    """Effort D, forgetting α, shuffling β and reinforcement γ. Make one with `checked_reader`."""

    D: float
    alpha: float
    beta: float
    gamma: float

    @property
    def decay(self) -> float:
        """αD, rounded so that 0.001 × 3 and 0.003 × 1 are one rate."""
        return float(f"{self.alpha * self.D:.15g}") if self.alpha else 0.0


def checked_reader(D: Any, alpha: Any = 0.0, beta: Any = math.inf, gamma: Any = 0.0) -> Reader:
    return Reader(*map(checked_parameter, Reader._fields, (D, alpha, beta, gamma)))


def checked_parameter(name: str, value: Any) -> float:
    """One of D, alpha, beta and gamma as a float, whether it came as 1, 1.0 or "1e0"."""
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
    try:
        if not isinstance(value, bool) and value == int(value) and 0 <= value <= MAX_SEED:
            return int(value)
    except (TypeError, ValueError, OverflowError):
        pass
    raise LearnwalkError(f"A seed must be a whole number from 0 to 2**63 - 1, not {value!r}.")


def _as_float(value: Any) -> float:
    try:
        if type(value) in (float, int):
            return float(value)
        # Through the text, so that a float32 0.1 is the 0.1 that was typed.
        return float(str(value).replace("∞", "inf"))
    except (ValueError, OverflowError):
        return math.nan
