"""Let the user say which column has which role, and tell them which were read and which left.

What a column holds is its *role*, such as an edge's weight or a respondent's text. Edges and
responses are chosen in one order: by the user's `--columns`, by the labels of the header, and by
the cells. This module has the first step and the account. What cells suit a role is left to
`network_files.columns` and `fitting.response_columns`.
"""

import re
from collections.abc import Container, Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any

from learnwalk.errors import LearnwalkError, first_few
from learnwalk.tables.cells import quoted
from learnwalk.tables.table import Spellings, Table, plain_label

Columns = Mapping[str, str | int | None]
"""The user's choice: for some roles a column's label, its number from 1, or None for no column."""


def parse_columns(words: Iterable[str]) -> dict[str, str | None]:
    """Return the dict of roles and labels that the words after `--columns` spell.

    For example, "source=from,weight=none" gives {"source": "from", "weight": None}.
    """
    pairs = [pair for word in words for pair in re.split(r",\s*(?=\w+=)", word)]
    if bare := [pair for pair in pairs if "=" not in pair]:
        raise LearnwalkError(f"--columns takes pairs such as source=from, not {bare[0]!r}.")
    parts = (pair.partition("=") for pair in pairs)
    return {role: None if label.lower() in ("", "none") else label for role, _, label in parts}


def check_columns(
    columns: Mapping[Any, Any], roles: Sequence[str], optional: Sequence[str]
) -> None:
    """Refuse `columns=` if a key is not in `roles`, or a value is not a label or a number.

    A role in `optional` may also have None, for no column.
    """
    for role, label in columns.items():
        if role not in roles or not (isinstance(label, str | Integral) or label is None):
            raise LearnwalkError(
                f"{role}={quoted(label)} does not name a column. Give one of {', '.join(roles)}, "
                "with a column's label or its number from 1."
            )
        if label is None and role not in optional:
            raise LearnwalkError(
                f"Only the {' or the '.join(optional)} can be none. Give {role} a column."
            )


def spellings_given(columns: Columns) -> Spellings:
    """Return the user's labels as `Spellings`, leaving out columns that were given by number."""
    plain = {role: plain_label(label) for role, label in columns.items()}
    return {role: (label,) for role, label in plain.items() if not label.isdecimal()}


def position_of(table: Table, label: str | int) -> int:
    """Return the position of the column that the user named, by label or by number from 1."""
    for same in (str.strip, plain_label):
        found = [at for at, its in enumerate(table.labels) if same(its) == same(str(label))]
        if len(found) == 1:
            return found[0]
    if re.fullmatch(r"\d{1,6}", str(label)) and 0 < int(label) <= len(table.labels):
        return int(label) - 1
    raise LearnwalkError(
        f"{table.origin} has no single column {quoted(label)}. Give --columns one of "
        f"{column_names(table, other_columns(table))}, or its number from 1."
    )


def check_one_role_each(positions: Sequence[int]) -> None:
    """Refuse the positions of the user's columns if one comes twice."""
    if len(set(positions)) < len(positions):
        raise LearnwalkError("--columns gives one column two parts. Give each its own.")


def other_columns(table: Table, chosen: Container[int] = ()) -> list[int]:
    """Return the positions of the columns that have a label, and are not among the chosen."""
    return [at for at, label in enumerate(table.labels) if label.strip() and at not in chosen]


def column_names(table: Table, positions: Iterable[int], most: int = 12) -> str:
    """Name some columns for a message, each by its label or else by its number."""
    labels = {at: table.labels[at].strip() if table.has_header else "" for at in positions}
    return first_few(
        [quoted(its) if its else f"column {at + 1}" for at, its in labels.items()], most
    )


def describe_columns(table: Table, chosen: Mapping[str, Sequence[int]], *notes: str) -> str:
    """Return the line of the account that says which columns had which role, and which had none."""
    read = ", ".join(
        f"{column_names(table, positions, 8)} as {role}"
        for role, positions in chosen.items()
        if any(table.labels[at] for at in positions)
    )
    left = other_columns(table, {at for positions in chosen.values() for at in positions})
    ignored = f"ignored {column_names(table, left, 8)}" if left else ""
    return f"Columns: {'; '.join(filter(None, [read, *notes, ignored]))}."
