"""The FlowProject that project.py is written with."""

import gc
import math
import shlex
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from flow import FlowProject, IgnoreConditions
from flow.aggregates import get_aggregate_id
from flow.project import _AggregateStoresCursor
from flow.scheduling.base import ClusterJob, JobStatus
from signac.job import Job as SignacJob

from learnwalk.campaign.campaign import Campaign, campaign_at
from learnwalk.campaign.workspace import drop_damaged_cache
from learnwalk.errors import LearnwalkError, LearnwalkWarning
from learnwalk.messages import run_command
from learnwalk.workers import available_cores
from learnwalk.workflow import loading, operations
from learnwalk.workflow.attempts import blaming_users_code
from learnwalk.workflow.operations import Call, Operation
from learnwalk.workflow.runner import Runner
from learnwalk.workflow.slurm import commands
from learnwalk.workflow.slurm.environment import Slurm
from learnwalk.workflow.slurm.queued import covered, read_queue
from learnwalk.workflow.slurm.submit import Choice, submit

_NOT_PICKLED = ("campaign", "handles", "workflow", "queue", "_runner")


class CampaignProject(FlowProject):
    """A FlowProject that runs in long-lived processes, submits in packs, and outlives a failure."""

    def __init__(self, path: Path | str | None = None, **options: Any) -> None:
        self.campaign = Campaign(path or ".")
        self.root = self.campaign.root
        folder, self.campaign.project = self.campaign.project.path, self
        options.setdefault("environment", Slurm)
        with self._opening_jobs_once():
            super().__init__(folder, **options)
        # signac-flow puts these into shell commands as they are.
        self._entrypoint.setdefault("executable", shlex.quote(sys.executable))
        self._entrypoint.setdefault("path", shlex.quote(str(self.root / "project.py")))

    @classmethod
    def command_line(cls, folder: Path) -> int:
        """signac-flow's commands, with users' mistakes as messages."""
        # Each job makes dozens of lasting objects, which the collector would go over and over.
        gc.set_threshold(100_000)
        return run_command(lambda: cls(folder).main())

    def main(self) -> None:
        if loading.hand_over(self):
            return
        try:
            with blaming_users_code(self.root):
                super().main()
        except LookupError as error:
            if type(error) is not LookupError:
                raise
            raise LearnwalkError(
                f"No single job or aggregate has the id {error}. If jobs were added or removed "
                "since this was submitted, submit again."
            ) from None

    @cached_property
    def campaign(self) -> Campaign:
        """Only in the processes that signac-flow's status pickles this for."""
        return campaign_at(str(self.root))

    @cached_property
    def handles(self) -> dict[str, SignacJob]:
        drop_damaged_cache(self)
        return {job.id: job for job in self.find_jobs()}

    @cached_property
    def workflow(self) -> dict[str, Operation]:
        return operations.read_operations(self)

    def named(self, names: Iterable[str] | None) -> list[Operation]:
        if names is None:
            return list(self.workflow.values())
        return operations.chosen_operations(self, self.workflow, names)

    def calls(self, chosen: Iterable[Operation]) -> list[Call]:
        """Stages pass over the jobs that they cannot run, which are reported once for all."""
        unusable = self.campaign.listing.unusable
        singly = [(job,) for job in self.handles.values()]
        return [
            Call(one, jobs)
            for one in chosen
            for jobs in (singly if one.per_job else operations.aggregates_of(self, one.group))
            if not (unusable and one.stage and jobs[0].id in unusable)
        ]

    def refresh(self) -> bool:
        """Take in any change to the jobs, books or settings, and say whether there was one."""
        self.campaign.finished.clear()
        if changed := self.campaign.has_changed():
            self.campaign = Campaign(self.root)
            self.campaign.project = self
            self.__dict__.pop("handles", None)
            with self._opening_jobs_once():
                operations.regroup(self)
        return changed

    def work_through(self, runner: Runner, select: Callable[[], list[Call]]) -> None:
        """Run what `select` gives, until the campaign has stayed as it was for a whole run."""
        self.refresh()
        runner.run(select())
        while self.refresh():
            runner.run(select())

    def run(
        self,
        jobs: Any = None,
        names: Any = None,
        pretend: bool = False,
        np: int | None = None,
        timeout: float | None = None,
        num: int | None = None,
        num_passes: int | None = 1,
        progress: bool = False,
        order: Any = None,
        ignore_conditions: IgnoreConditions = IgnoreConditions.NONE,
    ) -> None:
        self._runner = runner = Runner(
            processes=available_cores() if (np or 1) < 0 else np or 1,
            timeout=None if timeout is None or timeout < 0 else timeout,
            passes=math.inf if num_passes is None or num_passes < 0 else num_passes,
            ignored=ignore_conditions,
            progress=progress,
        )
        if not isinstance(jobs, list):
            runner.outcomes.add_unusable(self.campaign.listing.unusable)
        if pretend or num is not None or order is not None or isinstance(names, str):
            given = (jobs, names, pretend, np, timeout, num, num_passes, progress, order)
            self.refresh()
            super().run(*given, ignore_conditions)
            if self.refresh():
                warnings.warn("The campaign changed meanwhile. Run again.", LearnwalkWarning, 2)
        else:
            chosen = self.named(names)
            self.work_through(runner, lambda: self._among(jobs, self.calls(chosen)))
        runner.outcomes.raise_if_incomplete()

    def submit(
        self,
        bundle_size: int = 1,
        jobs: Any = None,
        names: Any = None,
        num: int | None = None,
        parallel: bool = False,
        force: bool = False,
        ignore_conditions: IgnoreConditions = IgnoreConditions.NONE,
        ignore_conditions_on_execution: IgnoreConditions = IgnoreConditions.NONE,
        **options: Any,
    ) -> None:
        self.refresh()
        chosen = None if _is_everything(jobs) else self._convert_jobs_to_aggregates(jobs)
        ignoring = (ignore_conditions, ignore_conditions_on_execution)
        choice = Choice(bundle_size, chosen, names, num, parallel, force, *ignoring)
        submit(self, choice, options)

    def print_status(self, *arguments: Any, **options: Any) -> None:
        self.refresh()
        with self._opening_jobs_once():
            super().print_status(*arguments, **options)

    def scheduler_jobs(self, scheduler: Any) -> Iterator[ClusterJob]:
        """Each call of a queued pack counts as queued."""
        queue = self.__dict__.pop("queue", None) or read_queue(self, commands.glance_at_queue)
        others = (ClusterJob(job.name, _status(job)) for job in queue.foreign)
        yield from self._expand_bundled_jobs(others)
        for call, job in covered(queue.packs):
            yield ClusterJob(call.operation.group._generate_id(call.jobs), _status(job))

    def __iter__(self) -> Iterator[SignacJob]:
        return iter(self.handles.values()) if self._reuses_handles else super().__iter__()

    @contextmanager
    def _opening_jobs_once(self) -> Iterator[None]:
        """signac-flow goes through the workspace again for each aggregator and operation."""
        self._reuses_handles = True
        try:
            yield
        finally:
            self._reuses_handles = False

    def __getstate__(self) -> dict[str, Any]:
        return {
            key: kept for key, kept in super().__getstate__().items() if key not in _NOT_PICKLED
        }

    def _among(self, jobs: Any, calls: list[Call]) -> list[Call]:
        if _is_everything(jobs):
            return calls
        ids = set(map(get_aggregate_id, self._convert_jobs_to_aggregates(jobs)))
        return [call for call in calls if call.key[1] in ids]

    def _run_operations(self, chosen: Iterable[Any], pretend: bool = False, **options: Any) -> None:
        """With --num or --order, signac-flow chooses the calls, and the runner makes them."""
        if pretend:
            super()._run_operations(chosen, pretend=True)
            return
        listed, runner = list(chosen), self._runner
        calls = [Call(self.workflow[each.name], each._jobs) for each in listed]
        runner.run_in_order(calls, [partial(operations.execute, o, runner.timeout) for o in listed])

    def _update_cached_scheduler_status(self) -> AbstractContextManager[dict[str, JobStatus]]:
        """The queue is always asked afresh, so status can leave a full or read-only disk alone."""
        return nullcontext({})


def _is_everything(jobs: Any) -> bool:
    return jobs is None or isinstance(jobs, _AggregateStoresCursor)


def _status(job: commands.ClusterJob) -> JobStatus:
    return JobStatus.active if job.running else JobStatus.queued
