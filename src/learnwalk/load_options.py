"""List the options of `load_network` in one table, and check what a user gives for them.

The flags of `learnwalk add`, the checks of types and the refusal of an option that does not apply
all come from `OPTIONS`. To add an option, give it a row here and a place in the signature of
`load_network`, which hands it on by name to whatever reads the source.

`learnwalk --help` imports this module, so its imports must stay light.
"""

import os
from collections.abc import Callable, Iterable, Mapping
from enum import Flag, auto
from numbers import Integral, Real
from pathlib import Path
from typing import Any, NamedTuple

from learnwalk.errors import LearnwalkError


class Content(Flag):
    """The content of a source decides which options it takes. A format may have several."""

    EDGES = auto()
    """The rows of a table, or the edges of a graph."""
    MATRICES = auto()
    STORED = auto()
    """A network as learnwalk stores it."""
    BOOK = auto()
    TEXT = auto()
    """Text that has to be decoded."""


class ValueKind(NamedTuple):
    """A value kind says what an option accepts, in Python and on the command line."""

    types: tuple[type, ...]
    in_words: str
    """Those types, for a message."""
    for_argparse: Mapping[str, Any]
    normalise: Callable[[Any], Any] = lambda value: value
    """Returns the value as it is handed on, or None if it says nothing."""


class LoadOption(NamedTuple):
    """A load option is one keyword of `load_network`, and one flag of `learnwalk add`."""

    flag: str
    kind: ValueKind
    applies_to: Content
    help: str
    metavar: str | None = None


def as_path(given: str | os.PathLike[str]) -> Path:
    """Return a user's path with any ~ expanded."""
    # `Path.expanduser` raises on a name such as Excel's ~$edges.xlsx.
    return Path(os.path.expanduser(given))  # noqa: PTH111


def _path_or_names(given: Any) -> Path | list[str | tuple[str, ...]]:
    """Return `concepts=` as a path, or as a list of names, each alone or with its synonyms."""
    from learnwalk.tables.cells import quoted
    from learnwalk.tables.table_files import is_frame

    if isinstance(given, str | os.PathLike):
        return as_path(given)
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


def _checked_columns(columns: Mapping[Any, Any]) -> Mapping[str, str | int | None] | None:
    """Return `columns=` if it gives known roles a label or a number, or None if it is empty."""
    from learnwalk.network_files.columns import ROLES
    from learnwalk.tables.roles import check_columns

    check_columns(columns, ROLES, optional=["weight"])
    return columns or None


def _checked_symmetrise(way: str) -> str:
    """Return `symmetrise=` if it is one of the three ways to combine two directions."""
    if way not in _SYMMETRISE.for_argparse["choices"]:
        raise LearnwalkError(f"symmetrise= is sum, mean or max, not {way!r}.")
    return way


_COUNT = ValueKind((Real,), "a whole number", {"type": int})
_TEXT = ValueKind((str,), "text", {})
_PATH = ValueKind((str, os.PathLike), "a path", {"type": Path}, as_path)
_NAMES = ValueKind(
    (os.PathLike, Iterable), "a path or a list of names", {"type": Path}, _path_or_names
)
_COLUMNS = ValueKind(
    (Mapping,),
    'a dict, such as {"source": "from", "target": "to"}',
    {"nargs": "+", "action": "extend"},
    _checked_columns,
)
_SYMMETRISE = ValueKind((str,), "text", {"choices": ("sum", "mean", "max")}, _checked_symmetrise)
_MATCH = ValueKind((str,), "text", {"choices": ("word", "substring")})
_SWITCH_ON = ValueKind((Integral,), "True or False", {"action": "store_true"})
_SWITCH_OFF = ValueKind((Integral,), "True or False", {"action": "store_false"})
# False is the default in the signature, so it counts as not given.
_ONLY_IF_TRUE = _SWITCH_ON._replace(normalise=lambda value: value or None)
_NETWORK = Content.EDGES | Content.MATRICES

OPTIONS = {
    "sentences": LoadOption(
        "--sentences", _COUNT, _NETWORK | Content.STORED, "the book's length in sentences", "N"
    ),
    "events": LoadOption(
        "--events",
        _ONLY_IF_TRUE,
        Content.EDGES,
        "the table has a row for each event, at a sentence or a time; count those rows",
    ),
    "static": LoadOption(
        "--static", _ONLY_IF_TRUE, _NETWORK, "treat every edge as there from sentence 1"
    ),
    "symmetrise": LoadOption(
        "--symmetrise", _SYMMETRISE, _NETWORK, "combine the weights of an edge's two directions"
    ),
    "columns": LoadOption(
        "--columns",
        _COLUMNS,
        _NETWORK,
        "the label or number of the source, target, weight, first_sentence, sentence or time, as "
        "in source=from target=2 weight=none",
        "PART=COLUMN",
    ),
    "filtration": LoadOption(
        "--filtration",
        _PATH,
        Content.MATRICES,
        "the matrix of first sentences, where FILE holds only the weights",
        "FILE",
    ),
    "encoding": LoadOption(
        "--encoding",
        _TEXT,
        Content.TEXT | Content.MATRICES | Content.BOOK,
        "the encoding of text files, such as cp1252",
        "NAME",
    ),
    "concepts": LoadOption(
        "--concepts",
        _NAMES,
        Content.MATRICES | Content.BOOK,
        "a file with one name on each line: the concepts of a book, or the rows of a matrix",
        "FILE",
    ),
    "match": LoadOption(
        "--match",
        _MATCH,
        Content.BOOK,
        "find concepts as whole words (the default), or anywhere, as the paper does",
    ),
    "exercises": LoadOption("--no-exercises", _SWITCH_OFF, Content.BOOK, "leave the exercises out"),
    "solutions": LoadOption(
        "--solutions", _SWITCH_ON, Content.BOOK, "read the exercises' solutions too"
    ),
    "markup": LoadOption(
        "--no-markup", _SWITCH_OFF, Content.BOOK, "ignore the author's definition and index marks"
    ),
    "max_concepts": LoadOption(
        "--max-concepts",
        _COUNT,
        Content.BOOK,
        "keep at most N concepts; by default the evidence sets their number",
        "N",
    ),
    "language": LoadOption(
        "--language",
        _TEXT,
        Content.BOOK,
        "the book's language, such as de or German; detected by default",
        "NAME",
    ),
    "chapters": LoadOption(
        "--chapters",
        _TEXT,
        Content.BOOK,
        "which titles open the chapters: level-1, level-2, …, numbered, contents, main or none; "
        "by default the most plausible",
        "WHICH",
    ),
    # Only the command has this one.
    "write_concepts": LoadOption(
        "--write-concepts",
        _PATH,
        Content.BOOK,
        "write the concepts out, to edit and give to --concepts",
        "FILE",
    ),
}
"""Every option, by its name in Python."""


def checked_options(given: Mapping[str, Any]) -> dict[str, Any]:
    """Return the options that are set, with paths as `Path` and names as a list.

    Raises
    ------
    LearnwalkError
        If a value is of the wrong type, or is not one that its option knows.
    """
    import numpy as np

    options = {}
    for name, value in given.items():
        if value is None:
            continue
        kind = OPTIONS[name].kind
        # NumPy's truth values, unlike Python's, are not integers.
        types = (*kind.types, np.bool_) if Integral in kind.types else kind.types
        if not isinstance(value, types):
            raise LearnwalkError(f"{name}= takes {kind.in_words}, not a {type(value).__name__}.")
        if (value := kind.normalise(value)) is not None:
            options[name] = value
    return options


def unfitting_options(names: Iterable[str], content: Content) -> list[str]:
    """Return those of the named options that do not apply to a source with this content."""
    return [name for name in names if not OPTIONS[name].applies_to & content]
