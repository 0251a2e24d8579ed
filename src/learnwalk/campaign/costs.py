"""What work needs, and how a message says so."""

import math
from collections.abc import Iterable
from typing import NamedTuple

DISK_BLOCK = 4096
# Python with NumPy, Numba's compiler and Matplotlib.
PROCESS_BYTES = 600e6


class Cost(NamedTuple):
    seconds: float = 0.0
    disk: float = 0.0
    memory: float = 0.0
    """The peak in bytes, over that of an idle process."""


def total(costs: Iterable[Cost]) -> Cost:
    seconds = disk = memory = 0.0
    for cost in costs:
        seconds, disk, memory = seconds + cost.seconds, disk + cost.disk, max(memory, cost.memory)
    return Cost(seconds, disk, memory)


def duration_text(seconds: float) -> str:
    if seconds < 100:
        return f"{math.ceil(seconds)} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:,.1f} h"


def size_text(size: float) -> str:
    return f"{math.ceil(size / 1e6)} MB" if size < 1e9 else f"{size / 1e9:,.1f} GB"
