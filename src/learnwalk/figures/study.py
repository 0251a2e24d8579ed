"""One book's series, and how much of each the campaign has finished."""

import math
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from learnwalk.campaign import outputs
from learnwalk.campaign.grids import Grid
from learnwalk.campaign.jobs import Job
from learnwalk.campaign.store import Campaign
from learnwalk.campaign.studies import read_study
from learnwalk.campaign.tasks import JOB_STAGES, Task
from learnwalk.model.parameters import Reader
from learnwalk.model.simulation.replicas import Replicas, compare_memories
from learnwalk.model.simulation.walk import Walk
from learnwalk.model.theory.exposure import Exposure
from learnwalk.network.temporal import Network

PANELS, POINTS = 4, 40
# How many values of each parameter a figure has room for. It leaves the other effects off.
ROOM = {
    "recall": {"D": PANELS},
    "dilation": {"D": POINTS},
    "exposure": {"D": 1},
    "forgetting": {"D": PANELS, "alpha": PANELS},
    "shuffling": {"D": PANELS, "beta": 1},
    "prediction": {"D": PANELS, "beta": PANELS},
    "tradeoff": {"D": PANELS, "beta": POINTS},
    "reinforcement": {"D": 1, "beta": PANELS, "gamma": PANELS},
    "overlap": {"D": PANELS, "beta": PANELS, "gamma": POINTS},
    "asymmetry": {"D": 1, "beta": PANELS, "gamma": PANELS},
}
_NO_EFFECTS = {"alpha": (0.0,), "beta": (math.inf,), "gamma": (0.0,)}


@dataclass(frozen=True, eq=False)
class Run:
    """The finished replicas of one reader.

    It has the series' own seeds and no others, so adding jobs never changes a finished figure.
    """

    campaign: Campaign
    jobs: tuple[Job, ...]

    @property
    def reader(self) -> Reader:
        return self.jobs[0].setting.reader

    @property
    def net(self) -> Network:
        return self.campaign.books.load(self.jobs[0].setting.book)

    @cached_property
    def metrics(self) -> NDArray[np.float64]:
        """Shape (replicas, checkpoints, metrics)."""
        return np.array([outputs.read_metrics(self.campaign, job)[1] for job in self.jobs])

    def exposure(self) -> Exposure:
        return outputs.read_exposure(self.campaign, self.jobs[0])

    def replicas(self) -> Replicas:
        memories = (outputs.read_memory(self.campaign, job) for job in self.jobs)
        return compare_memories(self.net, memories)

    def first_walk(self) -> Walk:
        return outputs.read_walk(self.campaign, self.jobs[0])


class Series(NamedTuple):
    grid: Grid
    runs: list[Run]
    absent: dict[Reader, list[int]]
    """The seeds that are not in the workspace."""
    unfinished: dict[Reader, list[int]]


def read_series(campaign: Campaign, task: Task) -> dict[str, Series]:
    """The series of the book that all the task's jobs belong to."""
    grids = read_study(campaign.root, task.jobs[0].setting.book)
    jobs: dict[Reader, dict[int, Job]] = defaultdict(dict)
    for job in task.jobs:
        jobs[job.setting.reader][job.seed] = job
    return {name: _series(campaign, _fitted(grids[name], ROOM[name]), jobs) for name in ROOM}


def spread(count: int, most: int) -> NDArray[np.int64]:
    """Up to `most` evenly spaced places among `count`, from the first to the last."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.int64)


def _fitted(grid: Grid, room: dict[str, int]) -> Grid:
    axes = dict(_NO_EFFECTS)
    for name, most in room.items():
        values = getattr(grid, name)
        axes[name] = tuple(values[place] for place in spread(len(values), most))
    return Grid(**axes, seeds=grid.seeds)


def _series(campaign: Campaign, grid: Grid, jobs: dict[Reader, dict[int, Job]]) -> Series:
    series = Series(grid, [], {}, {})
    for reader in grid.readers():
        finished = []
        for seed in range(grid.seeds):
            if (job := jobs[reader].get(seed)) is None:
                series.absent.setdefault(reader, []).append(seed)
            elif all(campaign.is_readable(Task(s, (job,))) for s in ("exposure", *JOB_STAGES)):
                finished.append(job)
            else:
                series.unfinished.setdefault(reader, []).append(seed)
        if finished:
            series.runs.append(Run(campaign, tuple(finished)))
    # The campaign keeps one exposure in memory, so runs that share one go together.
    series.runs.sort(key=lambda run: (run.reader.beta, run.reader.decay))
    return series
