"""What a stage must say of itself, and the task: one stage's work on one group of jobs."""

from __future__ import annotations

import hashlib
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
from learnwalk.campaign.costs import Cost
from learnwalk.campaign.jobs import Job
from learnwalk.errors import DamagedError, LearnwalkError, NewerFormatError
from learnwalk.files.atomic import sweep, write_atomically
from learnwalk.files.versions import header
from learnwalk.model.clock import checkpoints
from learnwalk.model.parameters import Reader
from learnwalk.network.temporal import Network


class State(Enum):
    DONE = "done"
    ABSENT = "absent"
    PARTIAL = "partial"
    """Sound as far as it goes, but there is more to add."""
    STALE = "stale"
    DAMAGED = "damaged"
    NEWER = "newer"


class OutdatedError(LearnwalkError):
    """The campaign changed while a task ran, and the result has no place in it now."""


class Stage:
    """One kind of stored result. Each file in stages/ fills in one."""

    name: str
    needs: tuple[Stage, ...] = ()
    """What the result rests on. `verify --repair` removes it along with any of these."""
    of_one_book = True
    readable_in_part = True
    uses_all_cores = False
    """Whether one task shares its own work out among processes."""

    def key(self, job: Job) -> Hashable:
        """Jobs with one key make one task."""
        return None

    def path(self, task: Task) -> str:
        raise NotImplementedError

    def cost(self, task: Task) -> Cost:
        """An estimate, with rates rounded from benchmarks/costs.py."""
        raise NotImplementedError

    def store(self, task: Task, *results: Any) -> None:
        raise NotImplementedError

    def load(self, task: Task) -> Any:
        raise NotImplementedError

    def facts(self, task: Task) -> list[object]:
        """What the result depends on, beside the books and the checkpoints."""
        return [job.id for job in task.jobs]

    def fingerprint(self, task: Task) -> str:
        """Of all that the result depends on. It holds no path, time or host."""
        known = task.campaign.fingerprints
        if task._key not in known:
            facts = [self.name, task.campaign.settings.checkpoints, task.digests, *self.facts(task)]
            known[task._key] = hashlib.sha256(" ".join(map(str, facts)).encode()).hexdigest()
        return known[task._key]

    def is_whole(self, task: Task, stamp: stamps.Stamp) -> bool:
        """Whether a current result holds all that is wanted of it."""
        return not stamp.get("partial")

    def only_for_figures(self, campaign: Campaign) -> bool:
        return False

    def subject(self, task: Task) -> str:
        return f"book={task.book}" if self.of_one_book else "the campaign"

    def tasks(self, campaign: Campaign, jobs: Iterable[Job]) -> list[Task]:
        """Group sorted jobs."""
        groups = defaultdict(list)
        for job in jobs:
            groups[self.key(job)].append(job)
        return [Task(campaign, self, tuple(group)) for group in groups.values()]

    def wanted(self, campaign: Campaign, jobs: Iterable[Job]) -> list[Task]:
        """The tasks that a run should do."""
        return self.tasks(campaign, jobs)

    def task_of(self, campaign: Campaign, job: Job) -> Task | None:
        """The task that covers a job, with all the others of its group."""
        if self.name not in campaign.tasks_by_key:
            tasks = self.tasks(campaign, campaign.listing.jobs)
            campaign.tasks_by_key[self.name] = {self.key(task.jobs[0]): task for task in tasks}
        return campaign.tasks_by_key[self.name].get(self.key(job))

    def is_done_for(self, campaign: Campaign, jobs: tuple[Job, ...]) -> bool:
        tasks = (self.task_of(campaign, part.jobs[0]) for part in self.wanted(campaign, jobs))
        return all(task and task.is_done() for task in tasks)

    def task(self, job: SignacJob, *_others_of_its_group: SignacJob) -> Task:
        """The task of an operation's jobs."""
        campaign = campaign_of(job)
        if (task := self.task_of(campaign, campaign.job(job))) is None:
            raise LearnwalkError(campaign.listing.unusable.get(job.id, f"Job {job} was removed."))
        return task

    def __repr__(self) -> str:
        return f"<Stage: {self.name}>"


class JobStage(Stage):
    """A result that each job keeps in its own folder."""

    file: str

    def key(self, job: Job) -> Hashable:
        return job.id

    def path(self, task: Task) -> str:
        return task.campaign.job_file(task.jobs[0], self.file)

    def fingerprint(self, task: Task) -> str:
        return f"{self.name} {task.jobs[0].id} {task.net.digest}"

    def subject(self, task: Task) -> str:
        return str(task.jobs[0])

    def tasks(self, campaign: Campaign, jobs: Iterable[Job]) -> list[Task]:
        return [Task(campaign, self, (job,)) for job in jobs]

    def task_of(self, campaign: Campaign, job: Job) -> Task:
        return Task(campaign, self, (job,))

    def is_done_for(self, campaign: Campaign, jobs: tuple[Job, ...]) -> bool:
        """The same, without making a task of what is known to be finished."""
        for job in jobs:
            known = (self.name, job.id, 1) in campaign.finished
            if not known and Task(campaign, self, (job,)).state() is not State.DONE:
                return False
        return True


class Task(NamedTuple):
    campaign: Campaign
    stage: Stage
    jobs: tuple[Job, ...]
    """In sorted order."""

    @property
    def book(self) -> str:
        return self.jobs[0].setting.book

    @property
    def net(self) -> Network:
        return self.campaign.books.load(self.book)

    @property
    def reader(self) -> Reader:
        """D, alpha, beta and gamma of the first job."""
        return self.jobs[0].setting.reader

    @property
    def seed(self) -> int:
        return self.jobs[0].seed

    @property
    def taus(self) -> NDArray:
        return checkpoints(self.net, self.campaign.settings.checkpoints)

    @property
    def path(self) -> str:
        return self.stage.path(self)

    @property
    def digests(self) -> dict[str, str]:
        books = [self.book] if self.stage.of_one_book else {j.setting.book for j in self.jobs}
        return {book: self.campaign.books.load(book).digest for book in sorted(books)}

    def store(self, *results: Any) -> None:
        self.stage.store(self, *results)

    def load(self) -> Any:
        return self.stage.load(self)

    def load_for(self, stage: Stage) -> Any:
        """Another stage's result for these jobs."""
        return self._replace(stage=stage).load()

    def load_each(self, stage: JobStage) -> Iterator[Any]:
        """Each job's result. Jobs made by hand can spell one state point twice, as 1 and 1.0."""
        distinct = {(job.setting, job.seed): job for job in self.jobs}.values()
        return (task.load() for task in stage.tasks(self.campaign, distinct))

    def cost(self) -> Cost:
        return self.stage.cost(self)

    def of(self, stage: Stage) -> list[Task]:
        """Another stage's tasks on these jobs."""
        return stage.tasks(self.campaign, self.jobs)

    def needs(self) -> list[Task]:
        return [task for stage in self.stage.needs for task in self.of(stage)]

    def state(self) -> State:
        """Judged by the stamp alone. `learnwalk verify` reads every byte."""
        campaign, stage, _ = self
        if (key := self._key) in campaign.finished:
            return State.DONE
        path = stage.path(self)
        try:
            stamp = stamps.read_stamp(path)
            files = stamps.listed_files(path, stamp)
        except FileNotFoundError:
            return State.ABSENT
        except DamagedError:
            return State.DAMAGED
        except NewerFormatError:
            return State.NEWER
        if stamp["inputs"] != stage.fingerprint(self):
            return State.STALE
        if files and not all(file.is_file() for file in files):
            return State.DAMAGED
        if not stage.is_whole(self, stamp):
            return State.PARTIAL
        campaign.finished.add(key)
        return State.DONE

    def is_done(self) -> bool:
        return self.state() is State.DONE

    def is_readable(self) -> bool:
        """Whether to try `load`: damage must be reported, not passed off as unfinished work."""
        if (state := self.state()) is State.PARTIAL:
            return self.stage.readable_in_part
        return state not in (State.ABSENT, State.STALE)

    def read(self) -> dict[str, NDArray]:
        try:
            stamp, arrays = stamps.read_archive(self.path)
        except FileNotFoundError:
            raise stamps.StoredFileError(self.path, "missing") from None
        if stamp["inputs"] != self.stage.fingerprint(self):
            raise stamps.StoredFileError(self.path, "stale")
        return arrays

    def write(self, **arrays: Any) -> None:
        self.check_writable()
        path = Path(self.path)
        write_atomically(path, stamps.archive_bytes(self._stamp(), arrays))
        # Shared folders are too large to list for each file. Their manifests sweep them once.
        if isinstance(self.stage, JobStage):
            sweep(path.parent)

    def write_manifest(self, files: Iterable[Path], **more: Any) -> None:
        """Finish a task that wrote `files` at or below the folder of its output."""
        self.check_writable()
        path = Path(self.path)
        write_atomically(path, stamps.manifest_bytes(self._stamp() | more, path.parent, files))
        sweep(path.parent, below=True)

    def check_writable(self) -> None:
        """Raise if writing would revive a removed job, or replace a result that is newer."""
        replaces = os.access(self.path, os.F_OK)
        if replaces:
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
    def _key(self) -> Hashable:
        """Tells the tasks of one view apart, without going through thousands of jobs."""
        return self.stage.name, self.jobs[0].id, len(self.jobs)

    def _stamp(self) -> stamps.Stamp:
        digests, stage = self.digests, self.stage
        books = (
            {"book_digest": digests[self.book]} if stage.of_one_book else {"book_digests": digests}
        )
        return {**header(stage.name), **books, "inputs": stage.fingerprint(self)}

    def __str__(self) -> str:
        return f"{self.stage.name} of {self.stage.subject(self)}"
