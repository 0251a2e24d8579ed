"""Keep Python's garbage collector from going over the same lasting objects again and again."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def seldom_collect_garbage() -> Iterator[None]:
    """Make garbage collection rare, for work that makes many small objects: jobs, or figures."""
    thresholds = gc.get_threshold()
    gc.set_threshold(200_000)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)
