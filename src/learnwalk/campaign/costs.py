"""Add up estimates of the time, disk and memory that tasks take, and put them into words."""

import math
from collections.abc import Iterable
from typing import NamedTuple

# The least space that a file takes on disk, in bytes.
DISK_BLOCK = 4096


class Cost(NamedTuple):
    """A cost estimates the CPU seconds, bytes of disk and bytes of memory that work takes."""

    seconds: float = 0.0
    disk: float = 0.0
    memory: float = 0.0
    """The peak, over that of an idle process."""

    @property
    def time_text(self) -> str:
        """Return the time for a message, in seconds, minutes or hours."""
        seconds = self.seconds
        if seconds < 100:
            return f"{math.ceil(seconds)} s"
        return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:,.1f} h"

    @property
    def disk_text(self) -> str:
        """Return the disk space for a message, in MB or GB."""
        size = self.disk
        return f"{math.ceil(size / 1e6)} MB" if size < 1e9 else f"{size / 1e9:,.1f} GB"


def total_cost(costs: Iterable[Cost]) -> Cost:
    """Return the cost of doing tasks in turn: their summed time and disk, and largest memory."""
    seconds = disk = memory = 0.0
    for cost in costs:
        seconds, disk, memory = seconds + cost.seconds, disk + cost.disk, max(memory, cost.memory)
    return Cost(seconds, disk, memory)
