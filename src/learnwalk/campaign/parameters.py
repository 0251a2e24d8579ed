"""Hold the parameters that a campaign's jobs may have beyond the paper's four.

They are the model's further ones, such as `tail`, and the user's own, which signac.rc declares
under [parameters]. Each has a default, at which it is left out of the state point. So a new
parameter changes no job's id.
"""

import difflib
import math
import re
from collections.abc import Iterable, Mapping
from typing import Any

from learnwalk.errors import LearnwalkError
from learnwalk.model.metrics import METRICS
from learnwalk.model.parameters import PARAMETERS, Reader

Value = bool | int | float | str
Differing = tuple[tuple[str, Value], ...]
"""The name and value of each parameter that is not at its default, in the order of the names."""

RESERVED_NAMES = frozenset(
    {*PARAMETERS, *METRICS, "book", "seed", "seeds", "tau", "replicas", "learnwalk"}
)
"""No parameter or metric of the user's own may take one of these names."""

# A parameter is also a flag, a keyword of `results`, and a column of every table.
_FLAGS = {"preset", "pretend", "help", "campaign", "filter", "table", "out", "by", "x", "y"}
_COLUMNS = re.compile(
    r"doc|sp|concept|strength|source|target|weight|first_sentence|exposure|probability|seed_[ab]"
    r"|(cross_)?overlap|D_(alpha|gamma)|\w+_(mean|sd|se|theory|bound|approximation)"
)
_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_]{0,39}")
_WORD = re.compile(r"[A-Za-z][A-Za-z0-9_.-]{0,39}")
_TRUTH = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


class Parameters:
    """This object knows the default and the kind of each of a campaign's further parameters.

    Parameters
    ----------
    declared : mapping, optional
        The [parameters] section of signac.rc, with each default as text.

    Attributes
    ----------
    own : dict
        The default of each declared parameter.
    defaults : dict
        The defaults of the model's further parameters, and then those of `own`.

    Raises
    ------
    LearnwalkError
        If a name is taken or not plain, or a default is no number, truth value or word.
    """

    def __init__(self, declared: Mapping[str, Any] | None = None) -> None:
        self.own = {name: _default(name, text) for name, text in (declared or {}).items()}
        further = {name: p.default for name, p in PARAMETERS.items() if name not in Reader._fields}
        self.defaults: dict[str, Value] = {**further, **self.own}

    def checked(self, name: str, value: Any) -> Value:
        """Return a parameter's value in the one form that a state point has for it, or raise."""
        if name in PARAMETERS:
            return PARAMETERS[name].checked(value)
        default, text = self.own[name], str(value).strip()
        checked: Value | None
        if isinstance(default, bool):
            checked, wanted = _TRUTH.get(text.lower()), "true or false"
        elif isinstance(default, str):
            checked = text if _WORD.fullmatch(text) else None
            wanted = "a word of up to 40 of A-Z, a-z, 0-9, '-', '_' and '.', with a letter first"
        else:
            checked, wanted = _number(text), "a number"
        if checked is None:
            raise LearnwalkError(f"{name} must be {wanted}, like its default, not {text!r}.")
        return checked

    def differing(self, values: Mapping[str, Any]) -> Differing:
        """Check the values, and return sorted (name, value) pairs for those not at the default."""
        checked = ((name, self.checked(name, values[name])) for name in sorted(values))
        return tuple((name, value) for name, value in checked if value != self.defaults[name])

    def in_use(self, settings: Iterable[Differing]) -> dict[str, Value]:
        """Return the default of each parameter that signac.rc declares or that any setting changes.

        Each item of `settings` is one setting's `differing`.
        """
        changed = {name for differing in settings for name, _ in differing}
        return {k: value for k, value in self.defaults.items() if k in self.own or k in changed}

    def advice_on(self, name: str) -> str:
        """Return advice for an unknown parameter: the nearest name, and how to declare one."""
        known = {each.lower(): each for each in ("book", *PARAMETERS, *self.own, "seed")}
        nearest = difflib.get_close_matches(name.lower(), known, 1)
        nearest = nearest or difflib.get_close_matches(name.lower(), map(str.lower, self.own), 1, 0)
        guess = f"The nearest known name is {known[nearest[0]]!r}. " if nearest else ""
        return f"{guess}A parameter of your own is declared under [parameters] in signac.rc."


def value_text(value: Value) -> str:
    """Write a parameter's value with all the digits that identify it, and no trailing ".0"."""
    if isinstance(value, bool):
        return str(value).lower()
    return value if isinstance(value, str) else repr(value).removesuffix(".0")


def _default(name: str, given: object) -> Value:
    """Check a line of [parameters], and return its value as a number, truth value or word."""
    where = f"In signac.rc, [parameters] {name}"
    if not _NAME.fullmatch(name):
        raise LearnwalkError(f"{where} must be named by up to 40 letters, digits and '_'.")
    if name in RESERVED_NAMES or name in _FLAGS or _COLUMNS.fullmatch(name):
        raise LearnwalkError(f"{where} takes a name that learnwalk uses. Choose another.")
    if isinstance(given, str):
        if given.lower() in ("true", "false"):
            return _TRUTH[given.lower()]
        if (number := _number(given)) is not None:
            return number
        if _WORD.fullmatch(given) and given.lower() != "nan":
            return given
    raise LearnwalkError(
        f"{where} must have one default: a number, true, false or a word, not {given!r}."
    )


def _number(text: str) -> int | float | None:
    """Parse a number, or return None. A whole one is an int, so that 2 and 2.0 are one job."""
    try:
        number = int(text) if text.isdigit() else float(text.replace("∞", "inf"))
    except ValueError:
        return None
    if isinstance(number, int):
        return number if number < 2**63 else None
    if math.isnan(number):
        return None
    return int(number) if number.is_integer() and abs(number) < 2**53 else number
