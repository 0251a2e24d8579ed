"""Do the tasks of one pack, as its cluster job does with `learnwalk run --pack FILE`.

A pack reads only the jobs that it lists, a slice at a time. So it starts as quickly in a campaign
of a million jobs as in a small one, and jobs that were added since do not hold it up. It looks at
the whole campaign only where its own jobs do not tell enough.
"""

import re
import socket
from collections.abc import Iterable, Iterator
from pathlib import Path

from flow import IgnoreConditions

from learnwalk.errors import count_of
from learnwalk.workflow.operations import FlowTask, Operation, ProjectBase
from learnwalk.workflow.runner import Outcome, Runner
from learnwalk.workflow.slurm.submissions import ListedTask, TaskFinder, read_pack, read_tasks

# Status looks for these two in the log.
BEGINS = "The pack begins on"
FINISHED = "The pack is finished."
# The ids in the first slice, and in the largest. Workers are started anew for each slice.
FIRST_SLICE, LARGEST_SLICE = 1000, 30_000


def announce_pack() -> None:
    """Print the line by which status can tell, from the log, that learnwalk started."""
    print(f"{BEGINS} {socket.gethostname()}.", flush=True)


def run_pack(project: ProjectBase, path: Path, processes: int) -> None:
    """Do those of a pack file's tasks that are due, and raise at the end if any is left undone."""
    runner = Runner(processes, ignored=IgnoreConditions[read_pack(path).ignored])
    counts, blocked = runner.log.counts, 0
    for listed in _slices(read_tasks(path)):
        _run_slice(project, runner, listed)
        blocked += counts[Outcome.BLOCKED]
    counts[Outcome.BLOCKED] = blocked
    runner.log.raise_if_incomplete(waiting_fails=True)
    print(f"{FINISHED} It did {count_of(counts[Outcome.PERFORMED], 'task')}.")


def _run_slice(project: ProjectBase, runner: Runner, listed: list[ListedTask]) -> None:
    """Do some of a pack's tasks, opening only the jobs that they list if that is enough.

    It opens all jobs if an operation may depend on others, or if a group of jobs has changed.
    """

    def tasks() -> list[FlowTask]:
        return [task for task, _ in TaskFinder(project).find(listed)]

    names = {name for name, _ in listed} & project.groups.keys()
    operations = [one for name in names for one in project.operations_named([re.escape(name)])]
    of_groups = not all(one.per_job for one in operations)
    if not any(_sees_other_jobs(one, project) for one in operations):
        project.narrow(ids := {job_id for _, ids in listed for job_id in ids})
        if not of_groups or len(project.campaign.listing.jobs) == len(ids):
            runner.run(project, tasks)
            # A group that has gained jobs may have a newer result than the listed ones would give.
            if not (of_groups and runner.log.counts[Outcome.BLOCKED]):
                return
    if project.campaign.only is not None:
        project.narrow(None)
    runner.run(project, tasks)


def _sees_other_jobs(operation: Operation, project: ProjectBase) -> bool:
    """Return whether an operation's tasks or conditions may depend on jobs that a pack omits."""
    if operation.stage and not operation.per_job:
        return False
    awaited = (project.workflow[name] for name in operation.needs)
    return not all(one.per_job for one in (operation, *awaited))


def _slices(listed: Iterable[ListedTask]) -> Iterator[list[ListedTask]]:
    """Yield the listed tasks in order, in slices that double up to about `LARGEST_SLICE` ids."""
    tasks: list[ListedTask] = []
    size, limit = 0, FIRST_SLICE
    for task in listed:
        if size >= limit and task[1] != tasks[-1][1]:
            yield tasks
            tasks, size, limit = [], 0, min(2 * limit, LARGEST_SLICE)
        tasks.append(task)
        size += len(task[1])
    if tasks:
        yield tasks
