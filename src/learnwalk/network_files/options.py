"""Check the types of what a program passes to `load_network`."""

import os
from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import numpy as np

from learnwalk.errors import LearnwalkError
from learnwalk.network_files.columns import ROLES
from learnwalk.network_files.merging import SYMMETRISE
from learnwalk.tables.cells import quoted
from learnwalk.tables.table_files import is_frame

_SWITCH = ((Integral, np.bool_), "True or False")
_TEXT = (str, "text")
_TYPES: dict[str, tuple[Any, str]] = {
    "sentences": (Real, "a whole number"),
    "max_concepts": (Real, "a whole number"),
    "filtration": ((str, os.PathLike), "a path"),
    "concepts": ((os.PathLike, Iterable), "a path or a list of names"),
    "columns": (Mapping, 'a dict, such as {"source": "from", "target": "to"}'),
    **dict.fromkeys(("match", "encoding", "language", "symmetrise"), _TEXT),
    **dict.fromkeys(("events", "static", "exercises", "solutions", "markup"), _SWITCH),
}


def checked_options(given: Mapping[str, Any]) -> dict[str, Any]:
    """Those that are set, with paths as `Path` and names as a list."""
    options = {option: value for option, value in given.items() if value is not None}
    for option, value in list(options.items()):
        types, wanted = _TYPES[option]
        if not isinstance(value, types):
            raise LearnwalkError(f"{option}= takes {wanted}, not a {type(value).__name__}.")
        if option in ("filtration", "concepts"):
            options[option] = (
                as_path(value) if isinstance(value, str | os.PathLike) else _names(value)
            )
        if option in ("events", "static", "columns") and not value:
            del options[option]
    if options.get("symmetrise", "sum") not in SYMMETRISE:
        raise LearnwalkError(f"symmetrise= is sum, mean or max, not {options['symmetrise']!r}.")
    for role, label in options.get("columns", {}).items():
        if role not in ROLES or not (isinstance(label, str | Integral) or label is None):
            raise LearnwalkError(
                f"{role}={quoted(label)} does not name a column. Give one of {', '.join(ROLES)}, "
                "with a column's label or its number from 1."
            )
        if label is None and role != "weight":
            raise LearnwalkError(f"Only the weight can be none. Give {role} a column.")
    return options


def as_path(given: str | os.PathLike[str]) -> Path:
    # `Path.expanduser` raises on a name such as Excel's ~$edges.xlsx.
    return Path(os.path.expanduser(given))  # noqa: PTH111


def _names(given: Iterable[Any]) -> list[str | tuple[str, ...]]:
    """Each is a name, or a name and its synonyms."""
    if is_frame(given) or isinstance(given, bytes | Mapping) or getattr(given, "ndim", 1) == 0:
        raise LearnwalkError(
            f"concepts= takes a path or a list of names, not a {type(given).__name__}."
        )
    names: list[str | tuple[str, ...]] = []
    for item in sorted(given, key=str) if isinstance(given, set | frozenset) else given:
        phrases = item if isinstance(item, list | tuple) else [item]
        if not phrases or not all(isinstance(phrase, str | Integral) for phrase in phrases):
            raise LearnwalkError(f"concepts= must hold names, and holds {quoted(item)}.")
        names.append(tuple(map(str, phrases)) if phrases is item else str(item))
    return names
