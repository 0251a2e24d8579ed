"""One book's series, and how much of each the campaign has finished."""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from learnwalk.campaign.campaign import Campaign
from learnwalk.campaign.grids import Grid
from learnwalk.campaign.jobs import Job
from learnwalk.campaign.shown import refined_taus, shown_grids
from learnwalk.campaign.stages.exposure import EXPOSURE, Theory
from learnwalk.campaign.stages.metrics import METRICS
from learnwalk.campaign.stages.reconstruct import RECONSTRUCT
from learnwalk.campaign.stages.refined import REFINED, why_left_out
from learnwalk.campaign.stages.replicas import REPLICAS
from learnwalk.campaign.stages.walk import WALK
from learnwalk.campaign.tasks import Task
from learnwalk.model.parameters import Reader
from learnwalk.model.simulation.replicas import Replicas, compare_memories
from learnwalk.model.simulation.walk import Walk
from learnwalk.model.theory.exposure import Exposure
from learnwalk.network.temporal import Network

_READ_OF_EACH_JOB = (WALK, RECONSTRUCT, METRICS)


@dataclass(frozen=True, eq=False)
class Run:
    """The finished replicas of one reader.

    It has the series' own seeds and no others, so adding jobs never changes a finished figure.
    """

    task: Task
    """Of the stage `replicas`."""
    refined_taus: NDArray | None
    """Where the series shows this reader's refined theory, if it does."""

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

    def refined(self, taus: NDArray) -> NDArray[np.float64]:
        table = REFINED.load_at(self.task._replace(stage=REFINED), taus)
        # The last digits may depend on which other checkpoints were computed with these.
        return table.round(8)

    def exposure(self) -> Exposure:
        """At the end of the book."""
        return self.theory().at_end

    def replicas(self) -> Replicas:
        """The stored comparison serves if it is of these very seeds."""
        if self.task.is_done():
            return self.task.load().at_end
        found = compare_memories(self.net, self.task.load_each(RECONSTRUCT))
        # As it is stored, so that more seeds elsewhere change no digit.
        moments = np.array([found.asymmetry_mean, found.asymmetry_sd], np.float32)
        mean, sd = moments.astype(np.float64)
        return replace(found, asymmetry_mean=mean, asymmetry_sd=sd)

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
    grids = shown_grids(task.campaign.root, task.book)
    refined = {
        (name, reader): taus
        for (name, reader), taus in refined_taus(grids, task.taus).items()
        if not why_left_out(task.net, reader.gamma)
    }
    jobs: dict[Reader, dict[int, Job]] = defaultdict(dict)
    for job in task.jobs:
        jobs[job.setting.reader][job.seed] = job
    study = {name: Series(grid, [], {}, {}) for name, grid in grids.items()}
    for name, series in study.items():
        for reader in series.grid.readers():
            seeds = range(series.grid.seeds)
            present = [jobs[reader][seed] for seed in seeds if seed in jobs[reader]]
            finished = _finished(task.campaign, present)
            if absent := [seed for seed in seeds if seed not in jobs[reader]]:
                series.absent[reader] = absent
            if unfinished := {job.seed for job in present} - {job.seed for job in finished}:
                series.unfinished[reader] = sorted(unfinished)
            if finished:
                replicas = Task(task.campaign, REPLICAS, finished)
                series.runs.append(Run(replicas, refined.get((name, reader))))
        # The campaign keeps one exposure in memory, so runs that share one go together.
        series.runs.sort(key=lambda run: (run.reader.beta, run.reader.decay))
    return study


def _finished(campaign: Campaign, jobs: list[Job]) -> tuple[Job, ...]:
    """Of one reader's jobs."""
    if not jobs or not Task(campaign, EXPOSURE, (jobs[0],)).is_readable():
        return ()
    return tuple(
        job
        for job in jobs
        if all(Task(campaign, stage, (job,)).is_readable() for stage in _READ_OF_EACH_JOB)
    )
