"""Run commands so that whatever goes wrong gives one message, and no traceback."""

import argparse
import io
import os
import sys
import warnings
from collections.abc import Callable
from typing import Any, NoReturn, TypeAlias

from learnwalk.errors import LearnwalkError, LearnwalkWarning
from learnwalk.stopping import stopping_on_signals

Commands: TypeAlias = "argparse._SubParsersAction[Any]"


class Parser(argparse.ArgumentParser):
    """This argument parser takes no abbreviated flags, and reports a mistake in one line."""

    def __init__(self, **options: Any) -> None:
        # An abbreviation would stop working as soon as a later flag shared its prefix.
        super().__init__(allow_abbrev=False, **options)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"error: {message}. See `{self.prog} --help`.\n")


def run_command(action: Callable[[], int | None]) -> int:
    """Run a command, print its errors and warnings as plain lines, and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A concept's name may not exist in the terminal's encoding.
        sys.stdout.reconfigure(errors="backslashreplace")
    with stopping_on_signals(), warnings.catch_warnings():
        warnings.simplefilter("always", LearnwalkWarning)
        warnings.showwarning = _show_warning
        try:
            status = action() or 0
            sys.stdout.flush()
            return status
        except LearnwalkError as error:
            return _fail(str(error))
        except BrokenPipeError:
            # The pipe was closed, as with `| head`: Python must not flush again at exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return 1
        except OSError as error:
            place = f"{error.filename}: " if error.filename else ""
            return _fail(f"{place}{error.strerror or error}.")
        except MemoryError:
            return _fail("Out of memory. Use fewer processes, a smaller D or fewer concepts.")


def _fail(message: str) -> int:
    print(f"error: {message}", file=sys.stderr)
    return 1


def _show_warning(message: Warning | str, *_where: Any, **_more: Any) -> None:
    print(f"warning: {message}", file=sys.stderr)
