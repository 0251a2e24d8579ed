"""Warn the user at the line of their own code, however deep in learnwalk the cause lies."""

import sys
import warnings
from types import FrameType

from learnwalk.errors import LearnwalkWarning

# Decorators and cached properties put frames of the last two between learnwalk's own.
_NOT_THE_USERS = ("learnwalk", "contextlib", "functools")


def warn_user(message: str) -> None:
    """Issue a `LearnwalkWarning` that points at the line which called into learnwalk."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in _NOT_THE_USERS:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, LearnwalkWarning, stacklevel=level)
