"""Give typed access to the private parts of signac-flow that learnwalk needs.

signac-flow has no public way to read an operation's conditions, to execute one task with its
hooks, or to render one script. It is no longer maintained, and pyproject.toml bounds its version.
No other module may use its private names, and a test holds that. So this is the only file to
check against another release.

signac-flow calls the jobs of one task an *aggregate*.
"""

import shlex
import sys
from argparse import Namespace
from collections.abc import Callable, Hashable, Iterable, Mapping
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any, TypeAlias

from flow import FlowProject, IgnoreConditions
from flow.aggregates import _DefaultAggregateStore
from flow.project import (
    FlowCmdOperation,
    FlowGroup,
    _AggregateStoresCursor,
    _JobOperation,
    _SubmissionJobOperation,
)
from flow.scheduling.base import JobStatus
from jinja2 import BaseLoader
from signac.job import Job as SignacJob

Aggregate: TypeAlias = tuple[SignacJob, ...]
Condition: TypeAlias = Callable[..., bool]
FlowCommand: TypeAlias = _JobOperation
"""This is signac-flow's record of one thing to execute, with a `name`, `cmd` and `directives`."""


class AdaptedProject(FlowProject):
    """This FlowProject overrides the private methods that learnwalk has to change."""

    def run_commands(self, commands: list[FlowCommand]) -> None:
        """Execute the commands that signac-flow's own `run` has chosen."""
        raise NotImplementedError

    def jobs_matching(self, words: list[str]) -> list[Aggregate] | None:
        """Return the jobs that a filter on the command line chooses, or None to let signac say."""
        raise NotImplementedError

    def _select_jobs_from_args(self, args: Namespace) -> Any:
        """Return the jobs that a command line chooses, asking `jobs_matching` first for a filter.

        signac-flow chooses as usual if ids are given too, or if `jobs_matching` returns None.
        """
        has_filter = getattr(args, "filter", None) and not args.job_id
        found = self.jobs_matching(args.filter) if has_filter else None
        return super()._select_jobs_from_args(args) if found is None else found

    def _run_operations(
        self, chosen: Iterable[FlowCommand], pretend: bool = False, **options: Any
    ) -> None:
        """Pass the chosen commands to `run_commands`, unless they are only to be printed."""
        if pretend:
            super()._run_operations(chosen, pretend=True)
        else:
            self.run_commands(list(chosen))

    def _update_cached_scheduler_status(self) -> AbstractContextManager[dict[str, JobStatus]]:
        """Store nothing of the queue, so that status leaves a full or read-only disk alone.

        The queue is always asked afresh.
        """
        return nullcontext({})


def set_entry_point(project: FlowProject, script: Path) -> None:
    """Let shell commands start `script` with this Python, unless the user chose otherwise."""
    # signac-flow puts these into shell commands as they are.
    project._entrypoint.setdefault("executable", shlex.quote(sys.executable))
    project._entrypoint.setdefault("path", shlex.quote(str(script)))


# Operations and their conditions


def preconditions(project: FlowProject) -> dict[str, list[Condition]]:
    """Return the preconditions of each operation, by its name."""
    defined = project.operations.items()
    return {name: [each._callback for each in op._preconditions] for name, op in defined}


def postconditions(project: FlowProject) -> dict[str, list[Condition]]:
    """Return the postconditions of each operation, by its name."""
    defined = project.operations.items()
    return {name: [each._callback for each in op._postconditions] for name, op in defined}


def parts_of(condition: Condition) -> list[Condition]:
    """Return the conditions that `pre.after` or `copy_from` has joined into this one, if any."""
    return list(getattr(condition, "_composed_of", None) or ())


def identity_of(condition: Condition) -> Hashable:
    """Return the file or key that an `isfile`, `true` or `false` tests, or else the condition."""
    tag = getattr(condition, "_flow_tag", None)
    return tag if isinstance(tag, str) else condition


def groups_named(project: FlowProject, names: Iterable[str]) -> list[FlowGroup]:
    """Return the groups of operations that `-o` means by these names and patterns."""
    return project._gather_executable_flow_groups(names)


def evaluated_directives(given: Mapping[str, Any], jobs: Aggregate) -> dict[str, Any]:
    """Return directives with signac-flow's defaults added, and functions of the jobs evaluated."""
    directives = jobs[0].project._environment._get_default_directives()
    directives.update(given)
    directives.evaluate(jobs)
    return dict(directives)


# Aggregates


def is_per_job(project: FlowProject, group: FlowGroup) -> bool:
    """Return whether a group's operations take each job singly, with no aggregator."""
    return isinstance(project._group_to_aggregate_store[group], _DefaultAggregateStore)


def aggregates_of(project: FlowProject, group: FlowGroup) -> Iterable[Aggregate]:
    """Return the aggregates that a group's operations work on, leaving out empty ones."""
    return filter(None, project._group_to_aggregate_store[group].values())


def aggregate_again(project: FlowProject) -> None:
    """Run the aggregators on today's jobs. signac-flow runs them only when a project is made."""
    for store in project._group_to_aggregate_store.inverse:
        if not isinstance(store, _DefaultAggregateStore):
            store._register_aggregates()


def chosen_aggregates(project: FlowProject, jobs: Any) -> Iterable[Aggregate] | None:
    """Return the aggregates that the `jobs` of `run` or `submit` stands for, or None for all."""
    if jobs is None or isinstance(jobs, _AggregateStoresCursor):
        return None
    return project._convert_jobs_to_aggregates(jobs)


# Executing


def command_for(group: FlowGroup, name: str, jobs: Aggregate, *, plain: bool) -> FlowCommand:
    """Return the command that runs one operation of a group on some jobs.

    `plain` says that the caller has no directives and no timeout. A Python function then gets a
    bare command, since evaluating the default directives would take as long as a short walk.
    """
    needs_shell = isinstance(group.operations[name], FlowCmdOperation) or group.run_options
    if plain and not needs_shell:
        return _JobOperation(name, name, jobs, "", {}, set())
    project = jobs[0].project
    defaults, always = project._get_default_directives(), IgnoreConditions.ALL
    every = group._create_run_job_operations(project._entrypoint, defaults, jobs, always)
    return next(command for command in every if command.name == name)


def jobs_of(command: FlowCommand) -> Aggregate:
    """Return the jobs that a command works on."""
    return command._jobs


def execute(command: FlowCommand, timeout: float | None) -> None:
    """Execute a command as signac-flow does: with its hooks, and in a shell if it needs one."""
    if f"{sys.executable} " in command.cmd:
        # signac-flow leaves the path of Python unquoted.
        quoted = shlex.quote(sys.executable)
        command._cmd = command.cmd.replace(f"{sys.executable} ", f"{quoted} ", 1)
    command._jobs[0].project._execute_operation(command, timeout)


# Submitting


def environment_of(project: FlowProject) -> type:
    """Return the class that describes a project's cluster to signac-flow."""
    return project._environment


def shell_command(
    identifier: str, name: str, jobs: Aggregate, line: str, directives: dict[str, Any]
) -> FlowCommand:
    """Return a command that a script template writes out as the shell line `line`."""
    return _SubmissionJobOperation(identifier, name, jobs, line, directives, set())


def add_templates(project: FlowProject, loader: BaseLoader) -> None:
    """Look for templates in `loader` after the campaign's own, and before signac-flow's."""
    project._template_environment().loader.loaders.insert(1, loader)


def render_script(
    project: FlowProject, name: str, commands: list[FlowCommand], variables: Mapping[str, Any]
) -> str:
    """Return the script of the cluster job `name`, which runs the commands.

    `variables` must hold `template` and `show_template_help`. The rest go to the template.
    """
    return project._generate_submit_script(name, commands, **variables)


def submission_id(group: FlowGroup, jobs: Aggregate) -> str:
    """Return the name by which signac-flow knows a group's work on some jobs in the queue."""
    return group._generate_id(jobs)
