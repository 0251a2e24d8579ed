"""Estimates of what tasks need. The rates are rounded from benchmarks/costs.py."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from learnwalk.campaign.store import Campaign
from learnwalk.campaign.tasks import Task
from learnwalk.model.parameters import Reader
from learnwalk.network.temporal import Network

DISK_BLOCK = 4096
# Python with NumPy, Numba's compiler and Matplotlib.
PROCESS_BYTES = 600e6


class Cost(NamedTuple):
    seconds: float = 0.0
    disk: float = 0.0
    memory: float = 0.0
    """The peak in bytes, over that of an idle process."""

    def times(self, count: int) -> "Cost":
        return Cost(self.seconds * count, self.disk * count, self.memory)


def total(costs: Iterable[Cost]) -> Cost:
    seconds = disk = memory = 0.0
    for cost in costs:
        seconds, disk, memory = seconds + cost.seconds, disk + cost.disk, max(memory, cost.memory)
    return Cost(seconds, disk, memory)


def task_cost(campaign: Campaign, task: Task) -> Cost:
    book, reader = task.jobs[0].setting
    net = campaign.books.load(book)
    return stage_cost(task.stage, net, reader, len(task.jobs), campaign.checkpoints)


def stage_cost(stage: str, net: Network, reader: Reader, jobs: int, checkpoints: int) -> Cost:
    """The cost of one task on `jobs` jobs."""
    steps = reader.D * net.sentences
    forgets, shuffles, reinforces = reader.alpha > 0, reader.beta < math.inf, reader.gamma > 0
    held = min(steps, 1 / reader.alpha) if forgets else steps
    cells = min(held, net.n**2 / 4 if shuffles else net.m) * 0.6
    exposure_bytes = 8 * checkpoints * (net.n + net.m / 2)
    match stage:
        case "walk":
            per_step = 9e-9 + 7e-9 * forgets + 7e-9 * shuffles + 14e-9 * reinforces
            stored = steps * (2 + 2 * forgets + 2 * shuffles)
            return Cost(
                8e-4 + steps * per_step, stored + DISK_BLOCK, steps * (30 + 32 * reinforces)
            )
        case "reconstruct":
            return Cost(6e-4 + steps * 6e-9, 5 * cells + DISK_BLOCK / 2, steps * 30)
        case "metrics":
            seconds = 1e-3 + steps * (12e-9 + 25e-9 * forgets) + 3e-9 * checkpoints * net.n
            return Cost(seconds, 80 * checkpoints + 2.5 * DISK_BLOCK, steps * 30)
        case "exposure":
            seconds = 0.01 + 4e-9 * exposure_bytes
            if shuffles:
                seconds += 1e-6 * net.n**2 + 1.5e-9 * net.n**3
            disk = exposure_bytes + 8 * net.n**2 * shuffles
            return Cost(seconds, disk, 4 * exposure_bytes + 72 * net.n**2 * shuffles)
        case "replicas":
            seconds = 2e-3 + 1e-9 * exposure_bytes + jobs * (5e-4 + 1e-8 * (net.m + cells))
            disk = 5 * net.m + 216 * checkpoints + 8 * min(jobs, 100) ** 2 + DISK_BLOCK
            return Cost(seconds, disk, 5 * exposure_bytes + 24 * net.n**2 * shuffles)
        case "collect":
            return Cost(0.5 + 1e-4 * jobs, 100 * jobs, 1000 * jobs)
        case "figures":
            return Cost(14 + 1e-5 * net.n**2, 15e6, 4e8 + 200 * net.n**2 + 1000 * jobs)
    return Cost(8, 10e6, 4e8 + 1000 * jobs)


def duration_text(seconds: float) -> str:
    if seconds < 100:
        return f"{math.ceil(seconds)} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:,.1f} h"


def size_text(size: float) -> str:
    return f"{math.ceil(size / 1e6)} MB" if size < 1e9 else f"{size / 1e9:,.1f} GB"
