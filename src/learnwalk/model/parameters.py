"""List the model's parameters in one table, and check the values that users give for them.

The flags of init.py, the keys of presets and state points, and the columns of results all come
from `PARAMETERS`. The paper's four make up a `Reader`. Any other is passed by keyword, and its
default gives the paper's model.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from learnwalk.errors import LearnwalkError

MAX_SEED = 2**63 - 1


class Parameter(NamedTuple):
    """A parameter is one number of the model, with its default, its range and a line of help."""

    name: str
    default: float
    allows: Callable[[float], bool]
    range: str
    """What `allows` accepts, in words that can follow "must be"."""
    help: str

    def checked(self, value: Any) -> float:
        """Return a value as a float, whether it came as 1, 1.0 or "1e0". Raise if out of range."""
        number = _as_float(value)
        if not self.allows(number):
            raise LearnwalkError(f"{self.name} must be {self.range}, not {value}.")
        # Adding zero turns -0.0, which would name another job, into 0.0.
        return number + 0.0


PARAMETERS = {
    parameter.name: parameter
    for parameter in [
        Parameter(
            "D",
            1.0,
            lambda D: 0 < D < math.inf,
            "a finite number above 0",
            "effort: steps for each sentence",
        ),
        Parameter(
            "alpha",
            0.0,
            lambda alpha: 0 <= alpha <= 1,
            "a number from 0 to 1",
            "forgetting: the chance that a memory is lost at each step",
        ),
        Parameter(
            "beta",
            math.inf,
            lambda beta: beta >= 0,
            "a number from 0 (full shuffling) to inf (none)",
            "shuffling: how exactly the origin of a step is remembered",
        ),
        Parameter(
            "gamma",
            0.0,
            lambda gamma: 0 <= gamma <= 1,
            "a number from 0 to 1",
            "reinforcement: the chance that a step follows memory",
        ),
        Parameter(
            "tail",
            math.inf,
            lambda tail: tail > 0,
            "a number above 0 (1 is hyperbolic forgetting) or inf (exponential)",
            "the power by which old memories fade: the smaller, the longer they last",
        ),
    ]
}


class Reader(NamedTuple):
    """A reader is a simulated person, described by the paper's four numbers.

    Make one with `checked_reader`. Users' project.py unpacks it, so it can never gain a field.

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
    """Return a value of the parameter `name` as a float, or raise if it is out of range."""
    return PARAMETERS[name].checked(value)


def reader_in_words(reader: Reader, tail: float) -> str:
    """Return a text with D and each parameter not at its default, such as "D=1, alpha=0.001"."""
    values = reader._asdict() | {"tail": tail}
    return ", ".join(
        f"{name}={value:.12g}"
        for name, value in values.items()
        if name == "D" or value != PARAMETERS[name].default
    )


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
