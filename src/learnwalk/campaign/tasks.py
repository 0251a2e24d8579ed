"""Define stages and their tasks, and decide when a task's result is done.

A `Stage` is what learnwalk knows of one built-in operation: how it groups jobs, what it stores and
where, and what it costs. It does not do the work, which is the body in project.py. A `Task` is a
stage's work on one group of jobs, and gives that body its inputs and a place for its result.

Nothing records progress but the results themselves. Each has a stamp with the *fingerprint* of the
inputs that it was made from, and `Task.state` compares that with the fingerprint of today's. So a
crash can leave no wrong state.
"""

from __future__ import annotations

import math
import os
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from contextlib import suppress
from enum import Enum
from pathlib import Path
from typing import Any, NamedTuple

from numpy.typing import NDArray
from signac.job import Job as SignacJob

from learnwalk.campaign import stamps
from learnwalk.campaign.campaign import Campaign, campaign_of
from learnwalk.campaign.jobs import Job
from learnwalk.errors import DamagedError, LearnwalkError, NewerFormatError
from learnwalk.files.atomic import sweep, write_atomically
from learnwalk.files.versions import header
from learnwalk.model.clock import checkpoints
from learnwalk.model.parameters import Reader
from learnwalk.network.temporal import Network

# The least space that a file takes on disk, in bytes.
DISK_BLOCK = 4096


class ResultState(Enum):
    """A task's result is in one of these states, as far as its stamp shows."""

    DONE = "done"
    ABSENT = "absent"
    PARTIAL = "partial"
    """It is sound as far as it goes, but there is more to add."""
    STALE = "stale"
    """It was made from other inputs than today's."""
    DAMAGED = "damaged"
    NEWER = "newer"
    """A later release wrote it, so it must be neither read nor replaced."""


class OutdatedError(LearnwalkError):
    """The campaign changed while a task ran, and the task's result has no place in it now."""


class Task(NamedTuple):
    """A task is one stage's work on one job, or on one group of jobs.

    A body in project.py gets its task from `stages.NAME.task(*jobs)`. It reads its inputs from
    `net`, `reader`, `seed` and `taus`, loads earlier results with `load_for` or `load_each`, and
    ends with `store`.

    Attributes
    ----------
    campaign : Campaign
        The campaign that the jobs belong to.
    stage : Stage
        The stage whose result the task stores.
    jobs : tuple of Job
        The jobs, in sorted order.
    """

    campaign: Campaign
    stage: Stage
    jobs: tuple[Job, ...]

    @property
    def book(self) -> str:
        """Return the name of the first job's book."""
        return self.jobs[0].setting.book

    @property
    def net(self) -> Network:
        """Return the network of the first job's book."""
        return self.campaign.books.load(self.book)

    @property
    def reader(self) -> Reader:
        """Return the first job's reader, which unpacks into D, alpha, beta and gamma."""
        return self.jobs[0].setting.reader

    @property
    def seed(self) -> int:
        """Return the first job's seed."""
        return self.jobs[0].seed

    @property
    def taus(self) -> NDArray:
        """Return the book's checkpoints in rising order, as many as signac.rc asks for."""
        return checkpoints(self.net, self.campaign.configuration.checkpoints)

    @property
    def path(self) -> str:
        """Return the path of the archive or manifest that holds the task's result."""
        return self.stage.path(self)

    @property
    def digests(self) -> dict[str, str]:
        """Return the digest of each book that the task's jobs use, by the book's name."""
        books = [self.book] if self.stage.of_one_book else {j.setting.book for j in self.jobs}
        return {book: self.campaign.books.load(book).digest for book in sorted(books)}

    def store(self, *results: Any) -> None:
        """Store the task's result, with a stamp of today's inputs.

        Parameters
        ----------
        *results
            What the stage's own `store` takes. `stages` lists it for each stage.

        Raises
        ------
        OutdatedError
            If the jobs were removed meanwhile, or another run stored a result from newer inputs.
        NewerFormatError
            If a later release wrote the file that this would replace.
        """
        self.stage.store(self, *results)

    def load(self) -> Any:
        """Load the task's stored result.

        Returns
        -------
        object
            What the stage's own `load` returns. `stages` lists it for each stage.

        Raises
        ------
        StoredFileError
            If the result is missing, stale or damaged.
        """
        return self.stage.load(self)

    def load_for(self, stage: Stage) -> Any:
        """Load the one result that another stage has stored for this task's jobs.

        Parameters
        ----------
        stage : Stage
            A stage that has all these jobs in one task, as `exposure` has those of a setting.

        Returns
        -------
        object
            What `load` returns for that stage.

        Raises
        ------
        StoredFileError
            If the result is missing, stale or damaged.
        """
        return self._replace(stage=stage).load()

    def load_each(self, stage: JobStage) -> Iterator[Any]:
        """Load, one at a time, the result that another stage has stored for each of the jobs.

        Parameters
        ----------
        stage : JobStage
            A stage with a result for each job: `walk`, `reconstruct` or `metrics`.

        Returns
        -------
        iterator
            What `load` returns for each job, in order. Jobs that were made by hand can spell one
            state point twice, as 1 and 1.0, and these count once.

        Raises
        ------
        StoredFileError
            On reaching a result that is missing, stale or damaged.
        """
        distinct = {(job.setting, job.seed): job for job in self.jobs}.values()
        return (task.load() for task in stage.tasks(self.campaign, distinct))

    def cost(self) -> Cost:
        """Return an estimate of the time, disk and memory that the task takes."""
        return self.stage.cost(self)

    def needs(self) -> list[Task]:
        """Return the tasks whose results this task's result rests on."""
        return [task for need in self.stage.needs for task in need.tasks(self.campaign, self.jobs)]

    def state(self) -> ResultState:
        """Judge the task's result by its stamp alone. `learnwalk verify` reads every byte."""
        campaign, stage, _ = self
        if (key := self.key) in campaign.finished:
            return ResultState.DONE
        path = stage.path(self)
        try:
            stamp = stamps.read_stamp(path)
            files = stamps.listed_files(path, stamp)
        except FileNotFoundError:
            return ResultState.ABSENT
        except DamagedError:
            return ResultState.DAMAGED
        except NewerFormatError:
            return ResultState.NEWER
        if stamp["inputs"] != stage.fingerprint(self):
            return ResultState.STALE
        if files and not all(file.is_file() for file in files):
            return ResultState.DAMAGED
        if not stage.is_whole(self, stamp):
            return ResultState.PARTIAL
        campaign.finished.add(key)
        return ResultState.DONE

    def is_done(self) -> bool:
        """Return whether the task's result is stored, whole, and made from today's inputs."""
        return self.state() is ResultState.DONE

    def is_readable(self) -> bool:
        """Return whether there is a result that `load` should be tried on.

        A damaged result counts, so that it is reported and not passed off as unfinished work.
        """
        if (state := self.state()) is ResultState.PARTIAL:
            return self.stage.readable_in_part
        return state not in (ResultState.ABSENT, ResultState.STALE)

    def read(self) -> dict[str, NDArray]:
        """Return the arrays of the task's archive. Raise if it is missing, stale or damaged."""
        try:
            stamp, arrays = stamps.read_archive(self.path)
        except FileNotFoundError:
            raise stamps.StoredFileError(self.path, "missing") from None
        if stamp["inputs"] != self.stage.fingerprint(self):
            raise stamps.StoredFileError(self.path, "stale")
        return arrays

    def write(self, **arrays: Any) -> None:
        """Write the arrays as the task's archive, with a stamp of today's inputs."""
        self.check_writable()
        path = Path(self.path)
        write_atomically(path, stamps.archive_bytes(self._stamp(), arrays))
        # Shared folders are too large to list for each file. Their manifests sweep them once.
        if isinstance(self.stage, JobStage):
            sweep(path.parent)

    def write_manifest(self, files: Iterable[Path], **more: Any) -> None:
        """Finish a task that wrote `files` by listing them in its manifest.

        They must lie at or below the manifest's folder. `more` adds fields to the stamp.
        """
        self.check_writable()
        path = Path(self.path)
        write_atomically(path, stamps.manifest_bytes(self._stamp() | more, path.parent, files))
        sweep(path.parent, below=True)

    def check_writable(self) -> None:
        """Raise if writing would bring back a removed job, or replace a result that is newer."""
        replaces = os.access(self.path, os.F_OK)
        if replaces:
            # This raises for a file of a later format.
            with suppress(FileNotFoundError, DamagedError):
                stamps.read_stamp(self.path)
        if not self.campaign.has_changed():
            return
        if not any(os.access(self.campaign.job_file(job, ""), os.F_OK) for job in self.jobs):
            raise OutdatedError(f"The jobs of {self} were removed.")
        today = replaces and self.stage.task_of(self.campaign.now(), self.jobs[0])
        if today and today.is_done():
            raise OutdatedError(f"{self.path} was made meanwhile, from newer inputs.")

    @property
    def key(self) -> Hashable:
        """Return a key that tells one campaign's tasks apart without going through their jobs."""
        return self.stage.name, self.jobs[0].id, len(self.jobs)

    def _stamp(self) -> stamps.Stamp:
        """Return the stamp that a result made from today's inputs carries."""
        digests, stage = self.digests, self.stage
        books = (
            {"book_digest": digests[self.book]} if stage.of_one_book else {"book_digests": digests}
        )
        return {**header(stage.name), **books, "inputs": stage.fingerprint(self)}

    def __str__(self) -> str:
        return f"{self.stage.name} of {self.stage.subject(self)}"


class Stage:
    """A stage says how one built-in operation groups jobs, what it stores, and what it costs.

    A subclass gives `name`, `path`, `store`, `load` and `cost`, and `key` unless one task covers
    the whole campaign. project.py calls only `task`.

    Attributes
    ----------
    name : str
        The name of the operation.
    needs : tuple of Stage
        The stages whose results this one rests on. `verify --repair` removes its result along
        with any of theirs. It does not set the order of a run, which comes from the conditions in
        project.py. A test holds those of a new campaign to it.
    of_one_book : bool
        Whether all jobs of a task share their book.
    readable_in_part : bool
        Whether a partial result may be loaded.
    uses_all_cores : bool
        Whether one task shares its own work out among processes.
    """

    name: str
    needs: tuple[Stage, ...] = ()
    of_one_book = True
    readable_in_part = True
    uses_all_cores = False

    def task(self, job: SignacJob, *_others_of_its_group: SignacJob) -> Task:
        """Return this stage's task for the jobs that an operation was given.

        Parameters
        ----------
        job : signac.job.Job
            Any job of the task.
        *_others_of_its_group : signac.job.Job
            These are accepted so that a body can pass on all its jobs. The first decides.

        Returns
        -------
        Task
            The task that covers `job`, with all other jobs of its group.

        Raises
        ------
        LearnwalkError
            If the job's state point is not valid, or the job is not in the campaign's listing.
        """
        campaign = campaign_of(job)
        if (task := self.task_of(campaign, campaign.job(job))) is None:
            raise LearnwalkError(campaign.listing.unusable.get(job.id, f"Job {job} was removed."))
        return task

    # What each stage says of itself

    def key(self, job: Job) -> Hashable:
        """Return a value that is equal for jobs that belong to the same task."""
        return None

    def path(self, task: Task) -> str:
        """Return the path of the archive or manifest that holds a task's result."""
        raise NotImplementedError

    def store(self, task: Task, *results: Any) -> None:
        """Write what a task's body has computed."""
        raise NotImplementedError

    def load(self, task: Task) -> Any:
        """Read a task's result back."""
        raise NotImplementedError

    def cost(self, task: Task) -> Cost:
        """Estimate what a task takes, with rates that are rounded from benchmarks/costs.py."""
        raise NotImplementedError

    def inputs(self, task: Task) -> list[object]:
        """Return what a task's result depends on, beside its books and the checkpoints."""
        return [job.id for job in task.jobs]

    def is_whole(self, task: Task, stamp: stamps.Stamp) -> bool:
        """Return whether a result that was made from today's inputs holds all that is wanted."""
        return not stamp.get("partial")

    def only_for_figures(self, campaign: Campaign) -> bool:
        """Return whether only the figures need this stage, so that `--no-figures` skips it."""
        return False

    def subject(self, task: Task) -> str:
        """Return the words that say, in a message, which jobs a task works on."""
        return f"book={task.book}" if self.of_one_book else "the campaign"

    def wanted(self, campaign: Campaign, jobs: Iterable[Job]) -> list[Task]:
        """Return those of the jobs' tasks that a run should leave done: by default, all."""
        return self.tasks(campaign, jobs)

    # What follows from that

    def fingerprint(self, task: Task) -> str:
        """Return a hash of all that a task's result depends on, with no path, time or host."""

        def hashed() -> str:
            count = task.campaign.configuration.checkpoints
            inputs = [self.name, count, task.digests, *self.inputs(task)]
            return stamps.checksum(" ".join(map(str, inputs)).encode())

        return task.campaign.cached(("fingerprint", task.key), hashed)

    def tasks(self, campaign: Campaign, jobs: Iterable[Job]) -> list[Task]:
        """Group jobs, which must be in sorted order, into this stage's tasks."""
        groups = defaultdict(list)
        for job in jobs:
            groups[self.key(job)].append(job)
        return [Task(campaign, self, tuple(group)) for group in groups.values()]

    def task_of(self, campaign: Campaign, job: Job) -> Task | None:
        """Return the task that covers a job and the rest of its group, or None if none does."""

        def by_key() -> dict[Hashable, Task]:
            tasks = self.tasks(campaign, campaign.listing.jobs)
            return {self.key(task.jobs[0]): task for task in tasks}

        return campaign.cached(("tasks", self.name), by_key).get(self.key(job))

    def is_done_for(self, campaign: Campaign, jobs: tuple[Job, ...]) -> bool:
        """Return whether every wanted task of this stage that covers one of the jobs is done."""
        tasks = (self.task_of(campaign, part.jobs[0]) for part in self.wanted(campaign, jobs))
        return all(task and task.is_done() for task in tasks)

    def __repr__(self) -> str:
        return f"<Stage: {self.name}>"


class JobStage(Stage):
    """A job stage has one task for each job, and keeps its result in that job's folder.

    Status meets its tasks once for every job, so several methods here are only quicker forms of
    those of `Stage`.
    """

    file: str
    """The name of the result in the job's folder."""

    def key(self, job: Job) -> Hashable:
        return job.id

    def path(self, task: Task) -> str:
        return task.campaign.job_file(task.jobs[0], self.file)

    def fingerprint(self, task: Task) -> str:
        """Return the stage's name, the job's id and the book's digest, which need no hashing."""
        return f"{self.name} {task.jobs[0].id} {task.net.digest}"

    def subject(self, task: Task) -> str:
        return str(task.jobs[0])

    def tasks(self, campaign: Campaign, jobs: Iterable[Job]) -> list[Task]:
        return [Task(campaign, self, (job,)) for job in jobs]

    def task_of(self, campaign: Campaign, job: Job) -> Task:
        return Task(campaign, self, (job,))

    def is_done_for(self, campaign: Campaign, jobs: tuple[Job, ...]) -> bool:
        for job in jobs:
            # This is `Task.key`, written out so that a finished job needs no task.
            known = (self.name, job.id, 1) in campaign.finished
            if not known and Task(campaign, self, (job,)).state() is not ResultState.DONE:
                return False
        return True


class SettingStage(Stage):
    """A setting stage has one task for each setting, and keeps its result in results/NAME/."""

    def key(self, job: Job) -> Hashable:
        return job.setting

    def path(self, task: Task) -> str:
        return f"{task.campaign.root}/results/{self.name}/{task.jobs[0].setting.file}"

    def subject(self, task: Task) -> str:
        return str(task.jobs[0].setting)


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
