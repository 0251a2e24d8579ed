"""Define the errors and warnings that users read, and the phrases that they share."""

import sys
import warnings
from collections.abc import Sequence
from types import FrameType

# Decorators and cached properties put frames of the last two between learnwalk's own.
_NOT_THE_USERS = ("learnwalk", "contextlib", "functools")


class LearnwalkError(ValueError):
    """The user can mend this problem. The message names the cause and the remedy."""


class DamagedError(LearnwalkError):
    """A stored file is not what was written."""


class NewerFormatError(LearnwalkError):
    """A stored file comes from a later release, so it must be neither read nor replaced."""


class LearnwalkWarning(UserWarning):
    """The work went ahead, but the user should know how."""


def warn_user(message: str) -> None:
    """Issue a `LearnwalkWarning` that points at the line which called into learnwalk."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in _NOT_THE_USERS:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, LearnwalkWarning, stacklevel=level)


def first_few(items: Sequence[object], most: int = 8) -> str:
    """List the first few items for a message, and count the rest: "a, b and 3 more"."""
    listed = ", ".join(str(item) for item in items[:most])
    return listed if len(items) <= most else f"{listed} and {len(items) - most:,} more"


def count_of(number: int, noun: str) -> str:
    """Write a number with its noun: "1 job" or "2,000 jobs"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
