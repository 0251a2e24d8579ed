"""The operations of a project, as the runner, status and submit see them.

All that is read from signac-flow's private attributes to run an operation is read here.
"""

import shlex
import sys
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from flow import FlowProject, IgnoreConditions
from flow.aggregates import _DefaultAggregateStore, get_aggregate_id
from flow.project import FlowCmdOperation, FlowGroup, _JobOperation
from signac.job import Job as SignacJob

from learnwalk.campaign.costs import Cost
from learnwalk.campaign.tasks import Stage, Task
from learnwalk.workflow.ordering import Condition, marks_of, needs_of, unexplained

# Only a guess, for packing an operation that is no stage and has no walltime.
UNKNOWN_SECONDS = 1.0


@dataclass(frozen=True, eq=False)
class Operation:
    name: str
    group: FlowGroup
    """The group that it was chosen by, whose jobs and directives it takes. By default its own."""
    pre: list[Condition]
    post: list[Condition]
    unexplained: list[Condition]
    """The preconditions that no other operation is known to meet."""
    directives: dict[str, Any]
    stage: Stage | None
    """The stage that its postcondition names. None for an operation of the user's own."""
    needs: set[str]
    per_job: bool
    phase: int = 0
    """It needs only earlier phases, and earlier operations on its own job."""

    def runs_with(self, other: "Operation") -> bool:
        """Whether one process may do both in turn for each job, while the walk is in memory."""
        return all(one.per_job and one.stage and not one.directives for one in (self, other))


class Call(NamedTuple):
    """One operation on one job or aggregate."""

    operation: Operation
    jobs: tuple[SignacJob, ...]

    @property
    def key(self) -> tuple[str, str]:
        return self.operation.name, get_aggregate_id(self.jobs)

    @property
    def task(self) -> Task | None:
        return self.operation.stage.task(self.jobs[0]) if self.operation.stage else None

    def is_complete(self) -> bool:
        for condition in self.operation.post:
            if not condition(*self.jobs):
                return False
        return bool(self.operation.post)

    def unmet(self) -> Condition | None:
        return next((each for each in self.operation.pre if not each(*self.jobs)), None)

    def directives(self) -> dict[str, Any]:
        """With signac-flow's defaults, and with functions of the jobs evaluated."""
        directives = self.jobs[0].project._environment._get_default_directives()
        directives.update(self.operation.directives)
        directives.evaluate(self.jobs)
        return dict(directives)

    def cost(self) -> Cost:
        cost = task.cost() if (task := self.task) else Cost(UNKNOWN_SECONDS)
        if "walltime" in self.operation.directives and (given := self.directives()["walltime"]):
            return cost._replace(seconds=given.total_seconds())
        return cost

    def execute(self, timeout: float | None) -> None:
        """As signac-flow does it: with the hooks, and in a shell where the directives say so."""
        project, (operation, jobs) = self.jobs[0].project, self
        name, group = operation.name, operation.group
        shell = isinstance(group.operations[name], FlowCmdOperation) or group.run_options
        if shell or operation.directives or timeout is not None:
            defaults, always = project._get_default_directives(), IgnoreConditions.ALL
            every = group._create_run_job_operations(project._entrypoint, defaults, jobs, always)
            execute(next(each for each in every if each.name == name), timeout)
        else:
            # Evaluating default directives would take as long as a short walk.
            execute(_JobOperation(name, name, jobs, "", {}, set()), timeout)

    def __str__(self) -> str:
        if task := self.task:
            return str(task)
        return f"{self.operation.name} of {'job ' * (len(self.jobs) == 1)}{self.key[1]}"


def execute(operation: _JobOperation, timeout: float | None) -> None:
    if f"{sys.executable} " in operation.cmd:
        # signac-flow leaves the path of Python unquoted.
        operation._cmd = operation.cmd.replace(
            f"{sys.executable} ", f"{shlex.quote(sys.executable)} ", 1
        )
    operation._jobs[0].project._execute_operation(operation, timeout)


def read_operations(project: FlowProject) -> dict[str, Operation]:
    """Each after those that it needs."""
    defined = project.operations.items()
    pre = {name: [each._callback for each in op._preconditions] for name, op in defined}
    post = {name: [each._callback for each in op._postconditions] for name, op in defined}
    needs = needs_of(pre, post)
    found: dict[str, Operation] = {}
    for name in sorted(needs, key=lambda name: len(needs[name])):
        marks = (mark for condition in post[name] for mark in marks_of(condition))
        group = project.groups[name]
        operation = Operation(
            name=name,
            group=group,
            pre=pre[name],
            post=post[name],
            unexplained=unexplained(pre[name], post),
            directives=group.operation_directives.get(name, {}),
            stage=next((mark for mark in marks if isinstance(mark, Stage)), None),
            needs=needs[name],
            per_job=_is_per_job(project, group),
        )
        phases = (found[n].phase + (not operation.runs_with(found[n])) for n in needs[name])
        found[name] = replace(operation, phase=max(phases, default=0))
    return found


def chosen_operations(
    project: FlowProject, known: dict[str, Operation], names: Iterable[str]
) -> list[Operation]:
    """The operations that `-o` means by these names, patterns and groups."""
    chosen = {}
    for group in project._gather_executable_flow_groups(names):
        for name in group.operations:
            directives = group.operation_directives.get(name, known[name].directives)
            per_job = _is_per_job(project, group)
            chosen[name] = replace(known[name], group=group, directives=directives, per_job=per_job)
    return [chosen[name] for name in known if name in chosen]


def aggregates_of(project: FlowProject, group: FlowGroup) -> Iterable[tuple[SignacJob, ...]]:
    return filter(None, project._group_to_aggregate_store[group].values())


def regroup(project: FlowProject) -> None:
    """signac-flow aggregates the jobs once, when the project is made."""
    for store in project._group_to_aggregate_store.inverse:
        if not isinstance(store, _DefaultAggregateStore):
            store._register_aggregates()


def _is_per_job(project: FlowProject, group: FlowGroup) -> bool:
    return isinstance(project._group_to_aggregate_store[group], _DefaultAggregateStore)
