"""One book's series, and how much of each the campaign has finished."""

import math
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from learnwalk.campaign.campaign import Campaign
from learnwalk.campaign.grids import Grid
from learnwalk.campaign.jobs import Job
from learnwalk.campaign.stages.exposure import EXPOSURE, Theory
from learnwalk.campaign.stages.metrics import METRICS
from learnwalk.campaign.stages.reconstruct import RECONSTRUCT
from learnwalk.campaign.stages.replicas import REPLICAS
from learnwalk.campaign.stages.walk import WALK
from learnwalk.campaign.studies import read_study
from learnwalk.campaign.tasks import Task
from learnwalk.model.parameters import Reader
from learnwalk.model.simulation.replicas import Replicas, compare_memories
from learnwalk.model.simulation.walk import Walk
from learnwalk.model.theory.exposure import Exposure
from learnwalk.network.temporal import Network

PANELS, POINTS = 4, 40
# How many values of each parameter a figure has room for. It leaves the other effects off.
VALUES_SHOWN = {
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
_READ = (EXPOSURE, WALK, RECONSTRUCT, METRICS)
_NO_EFFECTS = {"alpha": (0.0,), "beta": (math.inf,), "gamma": (0.0,)}


@dataclass(frozen=True, eq=False)
class Run:
    """The finished replicas of one reader.

    It has the series' own seeds and no others, so adding jobs never changes a finished figure.
    """

    task: Task
    """Of the stage `replicas`."""

    @property
    def jobs(self) -> tuple[Job, ...]:
        return self.task.jobs

    @property
    def reader(self) -> Reader:
        return self.task.reader

    @property
    def net(self) -> Network:
        return self.task.net

    @cached_property
    def metrics(self) -> NDArray[np.float64]:
        """Shape (replicas, checkpoints, metrics)."""
        return np.array(list(self.task.load_each(METRICS)))

    def theory(self) -> Theory:
        return self.task.load_for(EXPOSURE)

    def exposure(self) -> Exposure:
        """At the end of the book."""
        return self.theory().at_end

    def replicas(self) -> Replicas:
        return compare_memories(self.net, self.task.load_each(RECONSTRUCT))

    def first_walk(self) -> Walk:
        return next(self.task.load_each(WALK))


class Series(NamedTuple):
    grid: Grid
    runs: list[Run]
    absent: dict[Reader, list[int]]
    """The seeds that are not in the workspace."""
    unfinished: dict[Reader, list[int]]


def read_series(task: Task) -> dict[str, Series]:
    """The series of the book that all the task's jobs belong to."""
    campaign = task.campaign
    grids = read_study(campaign.root, task.book)
    jobs: dict[Reader, dict[int, Job]] = defaultdict(dict)
    for job in task.jobs:
        jobs[job.setting.reader][job.seed] = job
    return {
        name: _series(campaign, _fitted(grids[name], VALUES_SHOWN[name]), jobs)
        for name in VALUES_SHOWN
    }


def evenly_spaced(count: int, most: int) -> NDArray[np.int64]:
    """Up to `most` evenly spaced places among `count`, from the first to the last."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.int64)


def _fitted(grid: Grid, room: dict[str, int]) -> Grid:
    axes = dict(_NO_EFFECTS)
    for name, most in room.items():
        values = getattr(grid, name)
        axes[name] = tuple(values[place] for place in evenly_spaced(len(values), most))
    return Grid(**axes, seeds=grid.seeds)


def _series(campaign: Campaign, grid: Grid, jobs: dict[Reader, dict[int, Job]]) -> Series:
    series = Series(grid, [], {}, {})
    for reader in grid.readers():
        finished = []
        for seed in range(grid.seeds):
            if (job := jobs[reader].get(seed)) is None:
                series.absent.setdefault(reader, []).append(seed)
            elif all(Task(campaign, stage, (job,)).is_readable() for stage in _READ):
                finished.append(job)
            else:
                series.unfinished.setdefault(reader, []).append(seed)
        if finished:
            series.runs.append(Run(Task(campaign, REPLICAS, tuple(finished))))
    # The campaign keeps one exposure in memory, so runs that share one go together.
    series.runs.sort(key=lambda run: (run.reader.beta, run.reader.decay))
    return series
