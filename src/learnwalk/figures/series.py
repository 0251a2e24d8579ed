"""Read what a campaign has finished of one book's series, and list the jobs that it lacks.

A series is the grid of jobs that a figure shows. Only the grid's own seeds count, so adding other
jobs to the campaign never changes a finished figure.
"""

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from learnwalk.campaign.campaign import Campaign
from learnwalk.campaign.jobs import Job
from learnwalk.campaign.parameters import value_text
from learnwalk.campaign.presets import Grid
from learnwalk.campaign.stages.columns import todays_names
from learnwalk.campaign.stages.job_stages import METRICS, RECONSTRUCT, WALK
from learnwalk.campaign.stages.summary_stages import REPLICAS
from learnwalk.campaign.stages.theory_stages import EXPOSURE, REFINED, StoredTheory, why_left_out
from learnwalk.campaign.studies import drawn_series, refined_taus
from learnwalk.campaign.tasks import Task
from learnwalk.errors import count_of
from learnwalk.model.parameters import Reader
from learnwalk.model.simulation.replicas import Replicas, compare_memories
from learnwalk.model.simulation.walk import Walk
from learnwalk.model.theory.exposure import Exposure
from learnwalk.network.temporal import Network

_STAGES_OF_EACH_JOB = (WALK, RECONSTRUCT, METRICS)
_MISSING_COLUMNS = ("series", *Reader._fields, "seeds", "jobs", "state", "command")


@dataclass(frozen=True, eq=False)
class FinishedSetting:
    """A finished setting gives the stored results of one reader's finished jobs in a series."""

    task: Task
    """A task of the stage `replicas`, which holds just those jobs."""
    refined_taus: NDArray | None
    """The checkpoints at which the series shows this reader's refined theory, or None."""

    @property
    def jobs(self) -> tuple[Job, ...]:
        """Return the finished jobs, in the order of their seeds."""
        return self.task.jobs

    @property
    def reader(self) -> Reader:
        """Return the D, α, β and γ that the jobs share."""
        return self.task.reader

    @property
    def net(self) -> Network:
        """Return the book's network."""
        return self.task.net

    @cached_property
    def metrics(self) -> NDArray[np.float64]:
        """Return the simulated metrics, with the shape (replicas, checkpoints, metrics)."""
        return np.array(list(self.task.load_each(METRICS)))[:, :, : len(todays_names([]))]

    def theory(self) -> StoredTheory:
        """Return the stored predictions of exposure theory and mean field."""
        return self.task.load_for(EXPOSURE)

    def refined(self, taus: NDArray) -> NDArray[np.float64]:
        """Return the refined theory's metrics at these checkpoints, with a row for each."""
        table = REFINED.load_at(self.task._replace(stage=REFINED), taus)
        # The last digits may depend on which other checkpoints were computed with these.
        return table.round(8)

    def exposure(self) -> Exposure:
        """Return the exposure of concepts and edges at the end of the book."""
        return self.theory().at_end

    def replicas(self) -> Replicas:
        """Return the comparison of the replicas' final memories: what they learned and share.

        The stored comparison serves if it is of these very seeds. Otherwise it is computed.
        """
        if self.task.is_done():
            return self.task.load().at_end
        found = compare_memories(self.net, self.task.load_each(RECONSTRUCT))
        # Rounded as it is when stored, so that more seeds elsewhere change no digit.
        moments = np.array([found.asymmetry_mean, found.asymmetry_sd], np.float32)
        mean, sd = moments.astype(np.float64)
        return replace(found, asymmetry_mean=mean, asymmetry_sd=sd)

    def first_walk(self) -> Walk:
        """Return the walk that has the lowest seed."""
        return next(self.task.load_each(WALK))


class Series(NamedTuple):
    """A series holds a figure's grid of jobs, divided into finished, unfinished and absent ones."""

    grid: Grid
    settings: list[FinishedSetting]
    """One for each reader of the grid who has a finished job."""
    absent: dict[Reader, list[int]]
    """The seeds that are not in the workspace."""
    unfinished: dict[Reader, list[int]]
    """The seeds that are in the workspace, but lack a result that figures need."""


def read_series(task: Task) -> dict[str, Series]:
    """Sort one book's jobs into the series that the figures show.

    Parameters
    ----------
    task : Task
        A task that holds all the jobs of one book.

    Returns
    -------
    dict of str to Series
        Every series by its name, even if it has no job. Results are loaded only when asked for.
    """
    grids = drawn_series(task.campaign.root, task.book)
    refined = {
        (name, reader): taus
        for (name, reader), taus in refined_taus(grids, task.taus).items()
        if not why_left_out(task.net, reader.gamma)
    }
    jobs: dict[Reader, dict[int, Job]] = defaultdict(dict)
    for job in task.jobs:
        if not job.setting.differing:
            jobs[job.setting.reader][job.seed] = job
    all_series = {name: Series(grid, [], {}, {}) for name, grid in grids.items()}
    for name, series in all_series.items():
        for reader in series.grid.readers():
            seeds = range(series.grid.seeds)
            present = [jobs[reader][seed] for seed in seeds if seed in jobs[reader]]
            finished = _finished_jobs(task.campaign, present)
            if absent := [seed for seed in seeds if seed not in jobs[reader]]:
                series.absent[reader] = absent
            if unfinished := {job.seed for job in present} - {job.seed for job in finished}:
                series.unfinished[reader] = sorted(unfinished)
            if finished:
                replicas = Task(task.campaign, REPLICAS, finished)
                series.settings.append(FinishedSetting(replicas, refined.get((name, reader))))
        # The campaign keeps one exposure in memory, so settings that share one go together.
        series.settings.sort(key=lambda setting: (setting.reader.beta, setting.reader.decay))
    return all_series


def _finished_jobs(campaign: Campaign, jobs: list[Job]) -> tuple[Job, ...]:
    """Return those of one reader's jobs that have every result which figures need."""
    if not jobs or not Task(campaign, EXPOSURE, (jobs[0],)).is_readable():
        return ()
    return tuple(
        job
        for job in jobs
        if all(Task(campaign, stage, (job,)).is_readable() for stage in _STAGES_OF_EACH_JOB)
    )


def missing_table(book: str, all_series: dict[str, Series]) -> pd.DataFrame:
    """Return the jobs that a book's series lack, with the commands that supply them.

    Each reader of a series has a row for its absent jobs and one for its unfinished jobs, if any.
    """
    rows = [
        (name, *reader, _seed_ranges(seeds), len(seeds), state, command)
        for name, series in all_series.items()
        for state, lacking, command in (
            ("absent", series.absent, _init_command(book, series.grid)),
            ("unfinished", series.unfinished, "learnwalk run"),
        )
        for reader, seeds in lacking.items()
    ]
    return pd.DataFrame(rows, columns=_MISSING_COLUMNS)


def remedies(missing: pd.DataFrame) -> list[tuple[str, str]]:
    """Return a (description, command) pair for each kind of job that a `missing_table` lists.

    A pair is such as ("NAME: 3 jobs unfinished", "learnwalk run"), where NAME is that of a series.
    """
    totals = missing.groupby(["state", "series", "command"], sort=False)["jobs"].sum()
    return [
        (f"{series}: {count_of(jobs, 'job')} {state}", command)
        for (state, series, command), jobs in totals.items()
    ]


def _init_command(book: str, grid: Grid) -> str:
    """Return the `init.py` command that adds all the jobs of a grid for one book."""
    axes = (f"--{name} {' '.join(map(value_text, getattr(grid, name)))}" for name in Reader._fields)
    return f"python init.py --book {book} {' '.join(axes)} --seeds {grid.seeds}"


def _seed_ranges(seeds: list[int]) -> str:
    """Write rising seeds as ranges, such as "0 to 4, 7", which no spreadsheet takes for a date."""
    parts = []
    for _, stretch in groupby(enumerate(seeds), key=lambda pair: pair[1] - pair[0]):
        first, *rest = (seed for _, seed in stretch)
        parts.append(f"{first} to {rest[-1]}" if rest else str(first))
    return ", ".join(parts)
