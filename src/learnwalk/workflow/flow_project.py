"""The thin layer over signac-flow that project.py is written with."""

import gc
import shlex
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext, suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from flow import FlowProject, aggregator
from flow.errors import UserOperationError
from flow.scheduling.base import ClusterJob, JobStatus
from signac.job import Job as SignacJob

from learnwalk.campaign.jobs import Job
from learnwalk.campaign.settings import Cluster, read_section
from learnwalk.campaign.store import Campaign
from learnwalk.campaign.tasks import STAGES, Task, all_tasks, tasks_of
from learnwalk.campaign.workspace import Listing
from learnwalk.errors import LearnwalkError
from learnwalk.messages import run_politely
from learnwalk.workflow import slurm
from learnwalk.workflow.attempts import Outcomes, failure
from learnwalk.workflow.attempts import perform as perform_task
from learnwalk.workflow.flow_slurm import Slurm
from learnwalk.workflow.packs import live_packs, new_name, pack_file, write_pack

Condition = Callable[..., bool]


class CampaignProject(FlowProject):
    """A FlowProject in which one failure stops nothing else, and `submit` packs its work."""

    def __init__(self, path: Path | str | None = None, **options: Any) -> None:
        self.campaign = Campaign(path or ".")
        options.setdefault("environment", Slurm)
        super().__init__(self.campaign.root, **options)
        # signac-flow puts these into shell commands as they are.
        self._entrypoint.setdefault("executable", shlex.quote(sys.executable))
        self._entrypoint.setdefault("path", shlex.quote(str(self.campaign.root / "project.py")))
        self._outcomes = Outcomes()
        self._submitting = False
        self._known_done: set[tuple[tuple[str, ...], tuple[str, ...]]] = set()

    @classmethod
    def command_line(cls, folder: Path) -> int:
        """signac-flow's commands, with users' mistakes as messages."""
        # Each job makes dozens of lasting objects, which the collector would go over and over.
        gc.set_threshold(100_000)
        return run_politely(lambda: cls(folder).main())

    @cached_property
    def listing(self) -> Listing:
        return self.campaign.listing()

    @cached_property
    def cluster(self) -> Cluster:
        return read_section(self.config, "slurm", Cluster)

    def task(self, stage: str, jobs: Iterable[SignacJob]) -> Task | None:
        """None for a job that cannot be run."""
        known = [self._usable[job.id] for job in jobs if job.id in self._usable]
        return Task(stage, tuple(known)) if known else None

    def has_done(self, stages: tuple[str, ...], jobs: tuple[SignacJob, ...]) -> bool:
        # Status asks this twice of each job and stage: for its operation, and for its label.
        ids = tuple([job.id for job in jobs])
        if (stages, ids) not in self._known_done:
            known = [self._usable[job_id] for job_id in ids if job_id in self._usable]
            if not known or not all(map(self.campaign.is_done, all_tasks(known, stages))):
                return False
            self._known_done.add((stages, ids))
        return True

    def signac_jobs(self, task: Task) -> tuple[SignacJob, ...]:
        return tuple(self._handles[job.id] for job in task.jobs)

    def run(self, *args: Any, **options: Any) -> None:
        self._outcomes, self.campaign, self._known_done = Outcomes(), Campaign(self.path), set()
        if not isinstance(options.get("jobs"), list):
            self._outcomes.add_unusable(self.listing.unusable)
        super().run(*args, **options)
        self._outcomes.raise_if_incomplete()

    def submit(self, *args: Any, **options: Any) -> None:
        """One cluster job for each operation or bundle, as signac-flow does it."""
        self._submitting = not options.get("pretend")
        super().submit(*args, root=self.campaign.root, **options)

    def _main_submit(self, args: Any) -> None:
        from learnwalk.workflow.flow_submit import submit_campaign, wants_plain_flow

        if wants_plain_flow(args):
            super()._main_submit(args)
        else:
            submit_campaign(self, args)

    def _run_operations(self, operations: Iterable[Any], **options: Any) -> None:
        """For --parallel, signac-flow copies the whole project to each task: slower than serial."""
        processes, others, tasks = options.pop("np") or 1, [], []
        in_parallel = processes != 1 and not (options["pretend"] or options["timeout"])
        for operation in operations:
            task = self._task_of(operation) if in_parallel else None
            if task and not self.campaign.is_done(task):
                tasks.append(task)
            else:
                others.append(operation)
        if tasks:
            from learnwalk.workflow.runner import available_cores, run_tasks

            processes = processes if processes > 0 else available_cores()
            run_tasks(self.campaign, tasks, processes, self._outcomes)
        super()._run_operations(others, **options)

    def _task_of(self, operation: Any) -> Task | None:
        return self.task(operation.name, operation._jobs) if operation.name in STAGES else None

    def _select_jobs_from_args(self, args: Any) -> Any:
        try:
            return super()._select_jobs_from_args(args)
        except LookupError as error:
            raise LearnwalkError(f"No single job or aggregate has that id: {error}") from None

    def _execute_operation(
        self, operation: Any, timeout: Any = None, pretend: bool = False
    ) -> None:
        if (timeout or pretend) and operation.cmd.startswith(f"{sys.executable} "):
            operation._cmd = shlex.quote(sys.executable) + operation.cmd[len(sys.executable) :]
        try:
            super()._execute_operation(operation, timeout, pretend)
        except UserOperationError as error:
            subject = str(self._task_of(operation) or operation)
            self._outcomes.add(failure(subject, error.__cause__ or error))

    def _submit_operations(self, operations: list[Any], **options: Any) -> Any:
        """Record signac-flow's own submissions as packs, so neither way repeats the other."""
        tasks = [task for operation in operations if (task := self._task_of(operation))]
        if len(tasks) == len(operations):
            options["_id"] = name = new_name(self.campaign.root, tasks[0].stage)
            if self._submitting:
                write_pack(pack_file(self.campaign.root, name), tasks)
        return super()._submit_operations(operations, **options)

    def _query_scheduler_status(self, *_args: Any, **_options: Any) -> dict[str, JobStatus]:
        """Count each task of a queued pack as queued."""
        queue = slurm.queue() if self._submitting else slurm.glance_at_queue()
        status = {}
        for job in queue:
            # A bundle of another project's operations has no file here.
            with suppress(FileNotFoundError):
                for operation in self._expand_bundled_jobs([ClusterJob(job.name)]):
                    status[operation.name()] = _status(job)
        for alive in live_packs(self.campaign.root, queue):
            for task in alive.tasks:
                if all(job.id in self._handles for job in task.jobs):
                    name = self.groups[task.stage]._generate_id(self.signac_jobs(task))
                    status[name] = _status(alive.cluster_job)
        return status

    def _update_cached_scheduler_status(self) -> AbstractContextManager[dict[str, JobStatus]]:
        """The queue is always asked afresh, so status can leave a full or read-only disk alone."""
        return nullcontext({})

    def _get_standard_template_context(self) -> dict[str, Any]:
        return super()._get_standard_template_context() | {"cluster": self.cluster}

    @cached_property
    def _usable(self) -> dict[str, Job]:
        return {job.id: job for job in self.listing.jobs}

    @cached_property
    def _handles(self) -> dict[str, SignacJob]:
        return {job.id: job for job in self}


def _status(job: slurm.ClusterJob) -> JobStatus:
    return JobStatus.active if job.running else JobStatus.queued


def grouped_for(stage: str) -> aggregator:
    """Aggregate the jobs that one task of `stage` works on."""

    def groups(jobs: list[SignacJob]) -> Iterator[tuple[SignacJob, ...]]:
        if jobs:
            project = jobs[0].project
            yield from map(project.signac_jobs, tasks_of(stage, project.listing.jobs))

    return aggregator(groups)


def done(*stages: str) -> Condition:
    """The condition that these stages are finished and current for all the jobs."""

    def condition(*jobs: SignacJob) -> bool:
        return jobs[0].project.has_done(stages, jobs)

    condition.__name__ = f"{'_'.join(stages)}_done"
    return condition


def usable(*jobs: SignacJob) -> bool:
    """The condition that the state points are valid and their books can be read."""
    return not any(job.id in jobs[0].project.listing.unusable for job in jobs)


def perform(stage: str, *jobs: SignacJob) -> None:
    project = jobs[0].project
    if (task := project.task(stage, jobs)) is None:
        raise LearnwalkError(project.listing.unusable[jobs[0].id])
    perform_task(project.campaign, task)
