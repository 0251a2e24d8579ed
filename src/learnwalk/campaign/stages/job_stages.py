"""Store what each job keeps in its own folder: its walk, its final memory and its metrics."""

import json
import math
import os
from collections.abc import Hashable, Iterable
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from signac.job import Job as SignacJob

from learnwalk.campaign.campaign import Campaign
from learnwalk.campaign.costs import DISK_BLOCK, Cost
from learnwalk.campaign.jobs import (
    DOCUMENT_FILE,
    Job,
    holds_metrics,
    read_job_document,
    record_metrics,
)
from learnwalk.campaign.parameters import RESERVED_NAMES
from learnwalk.campaign.stages.columns import in_todays_order, stored_names, todays_names
from learnwalk.campaign.stamps import EARLIER, Stamp, narrowed, read_stamp
from learnwalk.campaign.tasks import ResultState, Stage, Task, Verdict
from learnwalk.errors import LearnwalkError
from learnwalk.files.atomic import write_atomically
from learnwalk.model.parameters import PARAMETERS

if TYPE_CHECKING:
    from learnwalk.model.simulation.walk import Walk

MemoryCells = tuple[NDArray, NDArray, NDArray]
"""The origin, destination and count of each entry of M that is not zero."""

# Either is enough for the jobs of one of the runner's batches.
_WALKS_KEPT, _MOVES_KEPT = 100, 4_000_000


class JobStage(Stage):
    """A job stage has one task for each job, and keeps its result in that job's folder.

    Status meets its tasks once for every job, so several methods here are only quicker forms of
    those of `Stage`.
    """

    file: str
    """The name of the result in the job's folder."""
    of_one_job = True
    uses_checkpoints = False

    def path(self, task: Task) -> str:
        return task.campaign.job_file(task.jobs[0], self.file)

    def breadth(self, task: Task) -> int:
        return 0

    def watched(self, task: Task) -> tuple[str, ...]:
        return (self.path(task),)

    def key_of(self, task: Task) -> Hashable:
        return task.jobs[0].id

    def fingerprint(self, task: Task) -> str:
        """Return the stage's name, the job's id and the book's digest, which need no hashing."""
        campaign, _, (job,) = task
        ending = f" {campaign.configuration.checkpoints}" if self.uses_checkpoints else ""
        return f"{self.name} {job.id} {campaign.books.load(job.setting.book).digest}{ending}"

    def subject(self, task: Task) -> str:
        return str(task.jobs[0])

    def tasks(self, campaign: Campaign, jobs: Iterable[Job]) -> list[Task]:
        return [Task(campaign, self, (job,)) for job in jobs]

    def task_of(self, campaign: Campaign, job: Job) -> Task:
        return Task(campaign, self, (job,))

    def covering(self, campaign: Campaign, jobs: tuple[Job, ...]) -> list[Task]:
        return self.tasks(campaign, jobs)

    def verdict_on(self, campaign: Campaign, jobs: tuple[Job, ...]) -> Verdict:
        if len(jobs) == 1 and (content := campaign.finished[self.name].get(jobs[0].id)):
            return Verdict(ResultState.DONE, content)
        return super().verdict_on(campaign, jobs)

    def _verdicts(self, campaign: Campaign, jobs: tuple[Job, ...]) -> Iterable[Verdict]:
        finished = campaign.finished[self.name]
        for job in jobs:
            if content := finished.get(job.id):
                yield Verdict(ResultState.DONE, content)
            else:
                yield self._as_source(Task(campaign, self, (job,)))

    def _as_source(self, task: Task) -> Verdict:
        """Judge a job's result for the sake of another that was made from it."""
        return task.verdict()

    def is_done_for(self, campaign: Campaign, jobs: tuple[Job, ...]) -> bool:
        finished = campaign.finished[self.name]
        for job in jobs:
            if job.id not in finished and not Task(campaign, self, (job,)).is_done():
                return False
        return True


class WalkStage(JobStage):
    """The stage `walk` stores a job's walk.

    The latest walks stay in memory, since the next tasks most often need them.
    """

    name = "walk"
    file = "walk.npz"
    spare_stamp = "walk.stamp.json"
    """This file keeps the stamp of a walk that came out the same after an edit.

    What was made from the walk names the code before that edit. Once the walk is deleted, only
    this shows that it is still current.
    """

    def store(self, task: Task, walk: "Walk") -> None:
        """Store a walk's path, with its origins if it shuffles and its lifetimes if it forgets.

        A body may walk with other parameters than its job's, which are then stored too.
        """
        check_passed_on(task, walk, "the call of `science.simulate` or `Walk.from_path`")
        arrays: dict[str, Any] = {"path": narrowed(walk.path)}
        if walk.beta < math.inf or not np.array_equal(walk.origins, walk.path[:-1]):
            arrays["origins"] = narrowed(walk.origins)
        if walk.alpha > 0 or walk.lifetimes.size:
            arrays["lifetimes"] = narrowed(walk.lifetimes)
        of_job = self._parameters(task)
        arrays |= {k: getattr(walk, k) for k, value in of_job.items() if getattr(walk, k) != value}
        self._keep(task, task.write(arrays), walk)

    def load(self, task: Task) -> "Walk":
        """Return the job's walk, as its body made it."""
        content = task.verdict().content
        walk = _latest_walks(task).get((task.jobs[0].id, content))
        if walk is None:
            self._keep(task, content, walk := self._read(task))
        return walk

    def before_writing(self, task: Task, stamp: Stamp, replaced: Stamp | None) -> None:
        is_same = replaced and replaced.get("content", EARLIER) == stamp["content"]
        if replaced is None:
            # The walk was deleted, and only what was made from it knows its code.
            with suppress(FileNotFoundError, LearnwalkError):
                replaced = read_stamp(METRICS.path(task))
                is_same = replaced.get("read", {}).get(self.name) == stamp["content"]
        if replaced and is_same and replaced.get("code", {}).get("walk") != stamp["code"]["walk"]:
            spare = task.campaign.job_file(task.jobs[0], self.spare_stamp)
            write_atomically(spare, json.dumps(stamp | {"files": {}}))

    def _as_source(self, task: Task) -> Verdict:
        """Judge a job's walk, or its spare stamp if the walk was deleted and that is current."""
        if (verdict := task.verdict()).state is ResultState.ABSENT:
            spare = task.campaign.job_file(task.jobs[0], self.spare_stamp)
            with suppress(LearnwalkError):
                if os.access(spare, os.F_OK) and (kept := task.judge(read_stamp(spare))).content:
                    return kept
        return verdict

    def cost(self, task: Task) -> Cost:
        D, alpha, beta, gamma = task.reader
        steps = D * task.net.sentences
        forgets, shuffles, reinforces = alpha > 0, beta < math.inf, gamma > 0
        per_step = 9e-9 + 7e-9 * forgets + 7e-9 * shuffles + 14e-9 * reinforces
        per_step *= 5 if task.net.fading else 1
        stored = steps * (2 + 2 * forgets + 2 * shuffles)
        return Cost(8e-4 + steps * per_step, stored + DISK_BLOCK, steps * (30 + 32 * reinforces))

    def _keep(self, task: Task, content: str, walk: "Walk") -> None:
        """Keep a walk in memory under its job and checksum, and drop the oldest to make room."""
        latest = _latest_walks(task)
        room = min(_WALKS_KEPT, _MOVES_KEPT // len(walk.path))
        while latest and len(latest) >= room:
            del latest[next(iter(latest))]
        latest[task.jobs[0].id, content] = walk

    def _read(self, task: Task) -> "Walk":
        """Rebuild the job's walk from its archive."""
        from learnwalk.model.simulation.walk import NO_EFFECT, Walk

        arrays = task.read()
        path = arrays["path"].astype(np.uint16, copy=False)
        origins = arrays.get("origins", path[:-1]).astype(np.uint16, copy=False)
        lifetimes = arrays.get("lifetimes", NO_EFFECT).astype(np.uint32, copy=False)
        given = {
            k: arrays[k].item() if k in arrays else v for k, v in self._parameters(task).items()
        }
        return Walk(task.net, **given, path=path, origins=origins, lifetimes=lifetimes)

    def _parameters(self, task: Task) -> dict[str, Any]:
        """Return the job's seed, and its value of each of the model's parameters."""
        parameters = task.parameters
        return {name: parameters[name] for name in PARAMETERS} | {"seed": task.seed}


WALK = WalkStage()


def _latest_walks(task: Task) -> dict[tuple[str, str], "Walk"]:
    """Return the walks that are kept in memory, by job id and checksum, the oldest first."""
    return task.campaign.cached("latest walks", dict)


def check_passed_on(task: Task, made: object, call: str) -> None:
    """Raise if the job sets a parameter such as `tail`, but its body used the default instead.

    `made` is the walk or exposure that the body computed, and `call` tells the user which call to
    mend. The project.py of an earlier release knows nothing of these parameters.
    """
    for name, value in task.setting.differing:
        if name in PARAMETERS and getattr(made, name, value) == PARAMETERS[name].default:
            raise LearnwalkError(
                f"project.py does not pass {name} on, so nothing was stored. In the body of "
                f'`{task.stage.name}`, add `{name}=task.parameters["{name}"]` to {call}. '
                f"`learnwalk keep {task.stage.name}` then keeps the results that you have."
            )


def load_walk(job: SignacJob) -> "Walk":
    """Load the stored walk of one of a campaign's jobs.

    Parameters
    ----------
    job : signac.job.Job
        A job that an operation of project.py was given, or one that was found with
        `signac.get_project().find_jobs(...)`.

    Returns
    -------
    Walk
        The walk, as `simulate` returned it. Its `net` is the job's book.

    Raises
    ------
    LearnwalkError
        If `job` is not a valid job of a campaign, or its walk is missing, outdated or damaged.

    Examples
    --------
    >>> job = next(iter(signac.get_project().find_jobs({"book": "austin", "seed": 0})))
    >>> memory = lw.load_walk(job).memory(tau=4000)
    """
    if not isinstance(job, SignacJob):
        raise LearnwalkError(
            f"Expected a signac job, not {type(job).__name__}. Find one with "
            "`signac.get_project().find_jobs(...)`."
        )
    task = WALK.task(job)
    if not task.is_readable():
        state, _, cause = task.verdict()
        why = (
            "missing"
            if state is ResultState.ABSENT
            else f"{state.value}: {cause or 'it is of another job'}"
        )
        raise LearnwalkError(f"The {task} is {why}. `learnwalk run` computes it.")
    return task.load()


class ReconstructStage(JobStage):
    """The stage `reconstruct` stores a job's memory matrix M at the end of the book."""

    name = "reconstruct"
    file = "memory.npz"
    needs = (WALK,)

    def store(self, task: Task, cells: MemoryCells) -> None:
        """Store the origins, destinations and counts of M, as `memory_cells` returns them."""
        task.write({"cells": narrowed(np.array(cells))})

    def load(self, task: Task) -> MemoryCells:
        """Return the origin, destination and count of each entry of M that is not zero."""
        origin, destination, count = task.read()["cells"]
        return origin.astype(np.uint16), destination.astype(np.uint16), count.astype(np.int64)

    def cost(self, task: Task) -> Cost:
        steps = task.reader.D * task.net.sentences
        return Cost(6e-4 + steps * 6e-9, 5 * expected_cells(task) + DISK_BLOCK / 2, steps * 30)


RECONSTRUCT = ReconstructStage()


def expected_cells(task: Task) -> float:
    """Estimate how many entries of M are not zero when the task's reader ends the book."""
    net, (D, alpha, beta, _) = task.net, task.reader
    held = min(D * net.sentences, 1 / alpha if alpha else math.inf)
    return 0.6 * min(held, net.n**2 / 4 if beta < math.inf else net.m)


class MetricsStage(JobStage):
    """The stage `metrics` stores a job's metrics, and puts the final ones into its document."""

    name = "metrics"
    file = "metrics.npz"
    needs = (WALK,)
    uses_checkpoints = True

    def store(self, task: Task, table: NDArray[np.float64], /, **own: ArrayLike) -> None:
        """Store a job's metrics, and put those of the last checkpoint into its document.

        `table` has the shape (checkpoints, metrics), as `measure` returns it. Each keyword is a
        metric of the user's own, with one number, or one for each checkpoint.
        """
        taus, names = task.taus, todays_names([])
        if np.shape(table) != (len(taus), len(names)):
            raise LearnwalkError(
                f"The table of metrics must have the shape {len(taus), len(names)}, not "
                f"{np.shape(table)}. Give further ones by name: `task.store(table, mine=values)`."
            )
        further = [_checked_column(task, name, values) for name, values in own.items()]
        table, names = np.column_stack([taus, table, *further]), [*names, *own]
        final = dict(zip(names, table[-1, 1:].tolist(), strict=True))
        task.check_writable()
        checksum = record_metrics(self.document(task), task.net.digest, final)
        task.write({"table": table, "columns": ["tau", *names]}, final=checksum)

    def load(self, task: Task) -> NDArray[np.float64]:
        """Return the job's metrics and then the user's own, with shape (checkpoints, metrics)."""
        names, table = self.named_table(task)
        # The tables of a setting's seeds are averaged column by column.
        if task.campaign.cached("latest metrics", lambda: names, of=task.setting) != names:
            raise LearnwalkError(
                f"The seeds of {task.setting} have different metrics of your own. Store the same "
                "names for all: `python project.py run -o metrics --ignore-conditions post`."
            )
        return table

    def named_table(self, task: Task) -> tuple[list[str], NDArray[np.float64]]:
        """Return the names of the job's metrics, and their table."""
        stored = stored_names(arrays := task.read())
        return todays_names(stored), in_todays_order(arrays["table"][:, 1:], stored)

    def final(self, task: Task) -> dict[str, float]:
        """Return the metrics that are stored for the end of the book, by name."""
        arrays = task.read()
        return dict(zip(stored_names(arrays), arrays["table"][-1, 1:].tolist(), strict=True))

    def watched(self, task: Task) -> tuple[str, ...]:
        return self.path(task), self.document(task)

    def is_whole(self, task: Task, stamp: Stamp) -> bool:
        """Return whether the job document still has the final metrics."""
        return holds_metrics(self.document(task), task.net.digest, stamp.get("final"))

    def cost(self, task: Task) -> Cost:
        net, reader, checkpoints = task.net, task.reader, task.campaign.configuration.checkpoints
        steps = reader.D * net.sentences
        seconds = 1e-3 + steps * (12e-9 + 25e-9 * (reader.alpha > 0)) + 3e-9 * checkpoints * net.n
        # The disk includes the job's folder, state point and document.
        return Cost(seconds, 80 * checkpoints + 2.5 * DISK_BLOCK, steps * 30)

    def document(self, task: Task) -> str:
        """Return the path of the job's document."""
        return task.campaign.job_file(task.jobs[0], DOCUMENT_FILE)

    def document_agrees(self, task: Task) -> bool:
        """Return whether the numbers in the job document equal the stored final metrics.

        Status only sees that they are there.
        """
        document, final = read_job_document(self.document(task)), self.final(task)
        # As text, in which NaN equals itself.
        return json.dumps([document.get(name) for name in final]) == json.dumps([*final.values()])


METRICS = MetricsStage()


def _checked_column(task: Task, name: str, values: ArrayLike) -> NDArray[np.float64]:
    """Return a metric of the user's own as one number for each checkpoint, or raise."""
    if not name.isidentifier() or name in RESERVED_NAMES or name in task.parameters:
        raise LearnwalkError(f"A metric of your own cannot be named {name!r}. Choose another name.")
    count = len(task.taus)
    with suppress(TypeError, ValueError):
        if (column := np.asarray(values)).dtype.kind in "biuf" and column.shape in ((), (count,)):
            return np.broadcast_to(column.astype(np.float64), count)
    raise LearnwalkError(
        f"The metric {name} must be one number, or one for each of the {count} of `task.taus`."
    )
