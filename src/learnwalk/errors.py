"""Errors and warnings that users are meant to read."""

from collections.abc import Sequence


class LearnwalkError(ValueError):
    """A problem that the user can mend. The message names the cause and the remedy."""


class DamagedError(LearnwalkError):
    """A stored file is not what was written."""


class NewerFormatError(LearnwalkError):
    """A stored file comes from a later release, so it must be neither read nor replaced."""


class LearnwalkWarning(UserWarning):
    """The work went ahead, but the user should know how."""


def some(items: Sequence[object], most: int = 8) -> str:
    """List the first few items for a message, and count the rest."""
    shown = ", ".join(str(item) for item in items[:most])
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"


def counted(number: int, noun: str) -> str:
    """Write "1 job" or "2,000 jobs"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
