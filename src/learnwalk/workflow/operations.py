"""Read the operations of project.py, list their tasks, and share tasks out by cost.

The runner, status and submit all work on `FlowTask`s: one operation with the jobs that it is given.
That covers the user's own operations as well as the built-in ones. Only for a built-in one does the
`Task` of its stage know what is stored and what it costs. The user's own have only stamps.

Tasks are done in order of their operation's *depth*. Those of one depth never wait for each other,
unless they share their job, so they can be split among processes or cluster jobs.
"""

import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from flow.aggregates import get_aggregate_id
from flow.project import FlowGroup
from signac.job import Job as SignacJob

from learnwalk.campaign.campaign import Campaign, campaign_at, campaign_of
from learnwalk.campaign.code import SCRIPT, Script
from learnwalk.campaign.costs import Cost
from learnwalk.campaign.stages.own_stages import OwnStage
from learnwalk.campaign.stamp_cache import StampCache
from learnwalk.campaign.tasks import OutdatedError, ResultState, Stage, Task, Verdict
from learnwalk.workflow import flow_adapter
from learnwalk.workflow.conditions import awaited, stage_among, unexplained, waits_between
from learnwalk.workflow.flow_adapter import AdaptedProject, Aggregate, Condition

# Only a guess, for sharing out an operation that is no stage and has no walltime.
UNKNOWN_SECONDS = 1.0
# Tasks that share some work stay together in a part of up to this length.
SHARING_SECONDS = 2.0
LAUNCH = "__learnwalk_launch__"
"""Under this global name, a project.py that learnwalk executes finds its `Launch`."""

# The project.py in which each subclass of `ProjectBase` was defined.
_scripts: dict[type, Script] = {}


class Launch(NamedTuple):
    """A launch says how one of learnwalk's commands has started project.py."""

    source: bytes
    """The very bytes that were compiled."""
    lists_jobs: bool
    """False if the project is to start with no jobs, and be given a few with `narrow`."""


@dataclass(frozen=True, eq=False)
class Operation:
    """An operation is a function of project.py, with its conditions and its place in the order."""

    name: str
    group: FlowGroup
    """The group that it was chosen by, whose jobs and directives it takes. By default its own."""
    pre: list[Condition]
    post: list[Condition]
    unexplained: list[Condition]
    """The preconditions that no other operation is known to make true."""
    directives: dict[str, Any]
    stage: Stage | None
    """The stage that its postcondition names, or None for an operation of the user's own."""
    stamped_as: Stage
    """Its stage, or for the user's own operation a stage that only keeps stamps."""
    needs: set[str]
    """The names of all operations that it waits for, directly or not."""
    per_job: bool
    """Whether it takes each job singly."""
    depth: int = 0
    """It waits only for operations of a lower depth, and for earlier ones on its own job."""

    @property
    def writes_in_jobs(self) -> bool:
        """Return whether it may write a job's files, which two tasks must not do at once."""
        return self.per_job or not self.stage

    def runs_with(self, other: "Operation") -> bool:
        """Return whether one process may run this operation and `other` in turn on a job.

        Both must be built in, take single jobs and have no directives. They then share a depth, and
        the job's walk can stay in memory between them.
        """
        return all(one.per_job and one.stage and not one.directives for one in (self, other))


class FlowTask(NamedTuple):
    """A flow task is one operation's work on one job or aggregate, as signac-flow runs it."""

    operation: Operation
    jobs: Aggregate

    @property
    def key(self) -> tuple[str, str]:
        """Return the operation's name and the aggregate's id, which together identify the task."""
        return self.operation.name, get_aggregate_id(self.jobs)

    @property
    def stage_task(self) -> Task | None:
        """Return the stage's task for the same jobs, or None if the operation is the user's own."""
        return self.operation.stage.task(self.jobs[0]) if self.operation.stage else None

    @property
    def stamped_task(self) -> Task | None:
        """Return the `Task` that keeps this work's stamp, whether or not the operation is built in.

        It is None for one of the user's own that has no postcondition, or has an unusable job.
        """
        if self.operation.stage:
            return self.stage_task
        campaign = campaign_of(self.jobs[0])
        if not self.operation.post or any(j.id in campaign.listing.unusable for j in self.jobs):
            return None
        return Task(
            campaign, self.operation.stamped_as, tuple(sorted(map(campaign.job, self.jobs)))
        )

    def verdict(self) -> Verdict:
        """Return the verdict on this work's stamp, or ABSENT if it can have no stamp."""
        task = self.stamped_task
        return task.verdict() if task else Verdict(ResultState.ABSENT)

    @property
    def uses_all_cores(self) -> bool:
        """Return whether the task shares its own work out among processes."""
        return bool(self.operation.stage and self.operation.stage.uses_all_cores)

    def is_complete(self) -> bool:
        """Return whether the operation has postconditions, and all hold for these jobs."""
        for condition in self.operation.post:
            if not condition(*self.jobs):
                return False
        return bool(self.operation.post)

    def unmet(self) -> Condition | None:
        """Return the first precondition that does not hold for these jobs, or None."""
        return next((each for each in self.operation.pre if not each(*self.jobs)), None)

    def directives(self) -> dict[str, Any]:
        """Return the operation's directives for these jobs, with signac-flow's defaults."""
        return flow_adapter.evaluated_directives(self.operation.directives, self.jobs)

    def cost(self) -> Cost:
        """Estimate the task's cost from its stage, or its time from a `walltime` directive."""
        cost = task.cost() if (task := self.stage_task) else Cost(UNKNOWN_SECONDS)
        if "walltime" in self.operation.directives and (given := self.directives()["walltime"]):
            return cost._replace(seconds=given.total_seconds())
        return cost

    def execute(self, timeout: float | None) -> None:
        """Run the operation's body with its hooks, in a shell if its directives ask for one."""
        operation, jobs = self
        plain = not operation.directives and timeout is None
        command = flow_adapter.command_for(operation.group, operation.name, jobs, plain=plain)
        flow_adapter.execute(command, timeout)

    def stamp_own_work(self) -> None:
        """Record what made the work that an operation of the user's own has just done."""
        if not self.operation.stage and (task := self.stamped_task):
            # Its body may have removed the job. An older stamp only makes the work look outdated.
            with suppress(OutdatedError):
                task.write_manifest([])

    def __str__(self) -> str:
        if task := self.stage_task:
            return str(task)
        return f"{self.operation.name} of {'job ' * (len(self.jobs) == 1)}{self.key[1]}"


class ProjectBase(AdaptedProject):
    """This part of `CampaignProject` knows its campaign, and lists its operations and tasks.

    The runner and `slurm/` need no more than this, so they need not import the class that calls
    them.
    """

    _not_pickled: tuple[str, ...] = ("campaign", "workflow")

    def __init_subclass__(cls) -> None:
        """Note the project.py that is being executed, since the file may be edited later."""
        super().__init_subclass__()
        frame = sys._getframe()
        while frame := frame.f_back:  # type: ignore[assignment]
            names, file = frame.f_globals, Path(frame.f_globals.get("__file__") or "")
            if frame.f_code.co_name == "<module>" and file.name == SCRIPT:
                source = names[LAUNCH].source if LAUNCH in names else file.read_bytes()
                _scripts[cls] = Script(source, names)
                return

    def __init__(self, path: Path | str | None = None, **options: Any) -> None:
        self.campaign = Campaign(path or ".", script := _scripts.get(type(self)))
        if script and LAUNCH in script.names and not script.names[LAUNCH].lists_jobs:
            self.campaign.narrow(())
        else:
            self.campaign.stamp_cache = StampCache(self.campaign.root)
        self.root = self.campaign.root
        folder, self.campaign.project = self.campaign.project.path, self
        with self.opening_jobs_once():
            super().__init__(folder, **options)
        flow_adapter.set_entry_point(self, self.root / "project.py")

    @cached_property
    def campaign(self) -> Campaign:
        """Return the campaign, opening it again in a copy of this project that was unpickled.

        signac-flow's status sends such copies to other processes. `__init__` sets it otherwise.
        """
        return campaign_at(str(self.root))

    @cached_property
    def workflow(self) -> dict[str, Operation]:
        """Return the operations of project.py by name, each after those that it waits for."""
        pre, post = flow_adapter.preconditions(self), flow_adapter.postconditions(self)
        needs = waits_between(pre, post)
        found: dict[str, Operation] = {}
        for name in sorted(needs, key=lambda name: len(needs[name])):
            group = self.groups[name]
            stage, per_job = stage_among(post[name]), flow_adapter.is_per_job(self, group)
            earlier = (found[each].stamped_as for each in awaited(pre[name], post) if each in found)
            operation = Operation(
                name=name,
                group=group,
                pre=pre[name],
                post=post[name],
                unexplained=unexplained(pre[name], post),
                directives=group.operation_directives.get(name, {}),
                stage=stage,
                stamped_as=stage or OwnStage(name, earlier, per_job=per_job),
                needs=needs[name],
                per_job=per_job,
            )
            depths = (found[n].depth + (not operation.runs_with(found[n])) for n in needs[name])
            found[name] = replace(operation, depth=max(depths, default=0))
        return found

    def operations_named(self, names: Iterable[str] | None = None) -> list[Operation]:
        """Return the operations that `-o` means by these names, patterns and groups, or all."""
        known = self.workflow
        if names is None:
            return list(known.values())
        chosen = {}
        for group in flow_adapter.groups_named(self, names):
            per_job = flow_adapter.is_per_job(self, group)
            for name in group.operations:
                given = group.operation_directives.get(name, known[name].directives)
                chosen[name] = replace(known[name], group=group, directives=given, per_job=per_job)
        return [chosen[name] for name in known if name in chosen]

    def tasks(self, operations: Iterable[Operation] | None = None) -> list[FlowTask]:
        """Return every task, done or not, of these operations or of all.

        Stages pass over the jobs that they cannot run, which are reported once for all of them.
        """
        unusable = self.campaign.listing.unusable
        chosen = list(self.workflow.values() if operations is None else operations)
        needs_each = any(one.per_job for one in chosen)
        singly = [(job,) for job in self.campaign.signac_jobs.values()] if needs_each else []
        return [
            FlowTask(one, jobs)
            for one in chosen
            for jobs in (singly if one.per_job else flow_adapter.aggregates_of(self, one.group))
            if not (unusable and one.stage and jobs[0].id in unusable)
        ]

    def by_operation(self, tasks: list[FlowTask]) -> list[FlowTask]:
        """Sort tasks so that one operation is done for all their jobs before the next begins.

        That is quicker than taking turns, since its code and tables stay in the processor's caches.
        """
        places = {name: place for place, name in enumerate(self.workflow)}
        return sorted(tasks, key=lambda task: places[task.operation.name])

    def refresh(self) -> bool:
        """Take in any change to the jobs, books or configuration, and return whether there was one.

        Results that were found done are judged afresh in either case.
        """
        self.campaign.finished.clear()
        if changed := self.campaign.has_changed():
            before, self.campaign = self.campaign, Campaign(self.root, _scripts.get(type(self)))
            self.campaign.project, self.campaign.stamp_cache = self, before.stamp_cache
            self.narrow(before.only)
        return changed

    def narrow(self, ids: Iterable[str] | None) -> None:
        """Make the campaign and aggregators see only the jobs with these ids, or all if None."""
        self.campaign.narrow(ids)
        with self.opening_jobs_once():
            flow_adapter.aggregate_again(self)

    @contextmanager
    def opening_jobs_once(self) -> Iterator[None]:
        """Within this block, let each loop over the project reuse the jobs that are already open.

        signac-flow would go through the workspace again for each aggregator and operation.
        """
        self._reuses_jobs = True
        try:
            yield
        finally:
            self._reuses_jobs = False

    def __iter__(self) -> Iterator[SignacJob]:
        return iter(self.campaign.signac_jobs.values()) if self._reuses_jobs else super().__iter__()

    def __len__(self) -> int:
        return len(self.campaign.signac_jobs) if self._reuses_jobs else super().__len__()

    def __getstate__(self) -> dict[str, Any]:
        state = super().__getstate__()
        return {key: value for key, value in state.items() if key not in self._not_pickled}


# Sharing tasks out


def by_depth(tasks: Iterable[FlowTask]) -> dict[int, list[FlowTask]]:
    """Group tasks by the depth of their operation, the lowest first."""
    groups = defaultdict(list)
    for task in tasks:
        groups[task.operation.depth].append(task)
    return dict(sorted(groups.items()))


def by_job(tasks: Iterable[FlowTask]) -> list[list[FlowTask]]:
    """Group the tasks that write in the same jobs, and give every other task a group of its own.

    One process must do a whole group, or two might write a job's document at once.
    """
    groups: dict[object, list[FlowTask]] = defaultdict(list)
    group_of: dict[str, object] = {}
    for index, task in enumerate(tasks):
        key: object = index
        if task.operation.writes_in_jobs:
            key, *joined = {group_of[j.id]: 0 for j in task.jobs if j.id in group_of} or [index]
            moved = [each for other in joined for each in groups.pop(other)]
            groups[key] += moved
            group_of.update((job.id, key) for each in (task, *moved) for job in each.jobs)
        groups[key].append(task)
    return list(groups.values())


def split_by_cost(
    tasks: list[FlowTask], seconds_of: Mapping[FlowTask, float], seconds: float
) -> list[list[FlowTask]]:
    """Split the tasks of one depth into parts of about equal cost, for workers or cluster jobs.

    Parameters
    ----------
    tasks : list of FlowTask
        The tasks, in the order of their operations.
    seconds_of : mapping
        The estimated seconds of each task.
    seconds : float
        The most that a part may take. The tasks on one job stay together even if they take more,
        and so do tasks with `shared_work`, up to `SHARING_SECONDS`.

    Returns
    -------
    list of list of FlowTask
        The parts, the costliest first.
    """
    parts: list[list[FlowTask]] = []
    loads: list[float] = []
    shared = None
    for group in sorted(by_job(tasks), key=_exposure_order):
        cost, task = sum(map(seconds_of.__getitem__, group)), group[0].stage_task
        before, shared = shared, task and task.stage.shared_work(task)
        most = max(seconds, SHARING_SECONDS) if shared and shared == before else seconds
        if not parts or loads[-1] + cost > most:
            parts.append([])
            loads.append(0.0)
        parts[-1] += group
        loads[-1] += cost
    return [parts[index] for index in sorted(range(len(parts)), key=lambda index: -loads[index])]


def _exposure_order(group: list[FlowTask]) -> tuple[object, ...]:
    """Return a sort key that puts settings which share an exposure together, to read it once."""
    name, task = group[0].operation.name, group[0].stage_task
    if task is None:
        return (name,)
    reader = task.reader
    return name, task.book, reader.beta, reader.decay, reader.gamma > 0, task.jobs[0]
