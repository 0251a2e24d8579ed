"""The stages of a campaign: which jobs each works on together, and what each rests on."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from typing import NamedTuple

from learnwalk.campaign.jobs import Job, short


class ExposureKey(NamedTuple):
    book: str
    decay: float
    beta: float


def exposure_key(job: Job) -> ExposureKey:
    book, reader = job.setting
    return ExposureKey(book, reader.decay, reader.beta)


class Stage(NamedTuple):
    key: Callable[[Job], Hashable]
    """Jobs with one key make one task."""
    needs: tuple[str, ...]
    phase: int
    """A task needs only tasks of earlier phases, and earlier stages of its own job."""


STAGES = {
    "exposure": Stage(exposure_key, needs=(), phase=0),
    "walk": Stage(lambda job: job.id, needs=(), phase=0),
    "reconstruct": Stage(lambda job: job.id, needs=("walk",), phase=0),
    "metrics": Stage(lambda job: job.id, needs=("walk",), phase=0),
    "replicas": Stage(lambda job: job.setting, ("exposure", "reconstruct", "metrics"), phase=1),
    "collect": Stage(lambda job: None, needs=("replicas",), phase=2),
    "figures": Stage(lambda job: job.setting.book, needs=("walk", "replicas"), phase=2),
    "page": Stage(lambda job: None, needs=("figures",), phase=3),
}
JOB_STAGES = ("walk", "reconstruct", "metrics")
DRAWING_STAGES = ("figures", "page")


class Task(NamedTuple):
    """One stage's work on one group of jobs, which are in sorted order."""

    stage: str
    jobs: tuple[Job, ...]

    @property
    def book(self) -> str | None:
        """None for a task on the whole campaign."""
        return None if self.stage in ("collect", "page") else self.jobs[0].setting.book

    def needs(self) -> Iterable["Task"]:
        for stage in STAGES[self.stage].needs:
            yield from tasks_of(stage, self.jobs)

    def __str__(self) -> str:
        job = self.jobs[0]
        if self.stage in JOB_STAGES:
            subject = str(job)
        elif self.stage == "exposure":
            book, decay, beta = exposure_key(job)
            subject = f"book={book} alpha*D={short(decay)} beta={short(beta)}"
        elif self.stage == "replicas":
            subject = str(job.setting)
        else:
            subject = f"book={self.book}" if self.book else "the campaign"
        return f"{self.stage} of {subject}"


def tasks_of(stage: str, jobs: Iterable[Job]) -> list[Task]:
    """Group sorted jobs into the tasks of one stage."""
    if stage in JOB_STAGES:
        return [Task(stage, (job,)) for job in jobs]
    groups = defaultdict(list)
    for job in jobs:
        groups[STAGES[stage].key(job)].append(job)
    return [Task(stage, tuple(group)) for group in groups.values()]


def all_tasks(jobs: list[Job], stages: Iterable[str] = STAGES) -> list[Task]:
    """Every task, each after those that it needs."""
    return [task for stage in stages for task in tasks_of(stage, jobs)]
