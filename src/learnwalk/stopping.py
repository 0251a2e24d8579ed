"""Stop at once, and tidily, on Ctrl-C or SIGTERM.

An exception is no way to do it: raised while a Numba kernel returns, it can crash Python, and in
a finaliser it is ignored. Files are replaced atomically, so there is nothing to unwind.
"""

import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from learnwalk.files.atomic import discard_unfinished

INTERRUPTED = b"Interrupted. What was finished is kept.\n"


@contextmanager
def stopping_on_signals() -> Iterator[None]:
    """Within this block, let Ctrl-C and SIGTERM end the process tidily, with no exception.

    A signal that this process was told to ignore stays ignored.
    """
    previous = {}
    if threading.current_thread() is threading.main_thread():
        for number in (signal.SIGINT, signal.SIGTERM):
            if signal.getsignal(number) is not signal.SIG_IGN:
                previous[number] = signal.signal(number, _stop)
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)


def _stop(number: int, _frame: object) -> None:
    """End the workers, remove unfinished files, and then die of the signal that was received."""
    if multiprocessing := sys.modules.get("multiprocessing.process"):
        for child in multiprocessing.active_children():
            child.terminate()
    discard_unfinished()
    if number == signal.SIGINT:
        with suppress(OSError):
            os.write(2, b"\n" * os.isatty(2) + INTERRUPTED)
    # Dying of the signal tells a shell's loop, or make, to stop too.
    signal.signal(number, signal.SIG_DFL)
    signal.raise_signal(number)
