"""Provide the class that project.py is written with, and let learnwalk's commands use that file.

project.py is the workflow, however it is run. `python project.py ...` goes through signac-flow's
command line to the `run`, `submit` and `print_status` of `CampaignProject`.

`learnwalk run` and `learnwalk status` execute the same file as a script, since users install hooks
under `if __name__ == "__main__"`. Where it would parse its own command line, in `main`, it hands
its project to the waiting command instead: see `with_project`.
"""

import math
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from types import ModuleType
from typing import Any

from flow import IgnoreConditions
from flow.aggregates import get_aggregate_id
from flow.scheduling.base import ClusterJob as FlowClusterJob

from learnwalk.campaign.configuration import SlurmSection, read_section
from learnwalk.campaign.filters import jobs_by_further_parameters, parse_filter
from learnwalk.errors import LearnwalkError, warn_user
from learnwalk.garbage import seldom_collect_garbage
from learnwalk.messages import run_command
from learnwalk.workers import available_cores
from learnwalk.workflow import flow_adapter
from learnwalk.workflow.creation import SCAFFOLD
from learnwalk.workflow.flow_adapter import Aggregate, FlowCommand
from learnwalk.workflow.operations import LAUNCH, FlowTask, Launch, Operation, ProjectBase
from learnwalk.workflow.runner import Runner, describe_error, reporting_users_errors
from learnwalk.workflow.slurm.cluster_queue import read_queue
from learnwalk.workflow.slurm.packing import Choice
from learnwalk.workflow.slurm.submit import Slurm, submit

# The learnwalk command, if any, that is waiting for project.py to call `main`.
_waiting_commands: list[Callable[["CampaignProject"], None]] = []


class CampaignProject(ProjectBase):
    """This FlowProject runs tasks in long-lived workers, submits packs, and outlives a failure.

    project.py subclasses it, and declares operations, conditions, labels, hooks and groups on the
    subclass just as for a `flow.FlowProject`.

    Parameters
    ----------
    path : Path or str, optional
        The campaign's folder, or any folder below it. By default, the working folder.
    **options
        `environment` and `entrypoint`, as for `flow.FlowProject`. The default environment is
        SLURM on every machine, so that `submit --pretend` works on a laptop.

    Attributes
    ----------
    root : Path
        The campaign's folder.
    campaign : Campaign
        The campaign's configuration, books and jobs, as they were when last read.

    Raises
    ------
    LearnwalkError
        If the folder is in no campaign, or signac.rc cannot be read.
    """

    _not_pickled = (*ProjectBase._not_pickled, "_runner")

    def __init__(self, path: Path | str | None = None, **options: Any) -> None:
        super().__init__(path, **{"environment": Slurm} | options)

    @classmethod
    def command_line(cls, folder: Path) -> int:
        """Run signac-flow's command line on a campaign, with each mistake as one message.

        Parameters
        ----------
        folder : Path
            The campaign's folder.

        Returns
        -------
        int
            The exit status.
        """
        with seldom_collect_garbage():
            return run_command(lambda: cls(folder).main())

    def main(self) -> None:
        """Do what the command line asks, or what the learnwalk command that runs this file asks.

        Raises
        ------
        LearnwalkError
            If a task failed, or a condition, label or directive of the user's raised an error.
        """
        if _waiting_commands:
            try:
                with reporting_users_errors(self.root):
                    _waiting_commands.pop()(self)
            except Exception as error:
                raise _CommandFailed from error
            return
        try:
            with reporting_users_errors(self.root):
                super().main()
        except LookupError as error:
            # signac-flow raises exactly this class for an unknown id.
            if type(error) is not LookupError:
                raise
            raise LearnwalkError(
                f"No single job or aggregate has the id {error}. If jobs were added or removed "
                "since this was submitted, submit again."
            ) from None

    def run(
        self,
        jobs: Any = None,
        names: Iterable[str] | None = None,
        pretend: bool = False,
        np: int | None = None,
        timeout: float | None = None,
        num: int | None = None,
        num_passes: int | None = 1,
        progress: bool = False,
        order: Any = None,
        ignore_conditions: IgnoreConditions = IgnoreConditions.NONE,
    ) -> None:
        """Do the due tasks on this machine. The arguments are those of `FlowProject.run`.

        Parameters
        ----------
        jobs : iterable of jobs or aggregates, optional
            Do only the tasks on exactly these. By default, all.
        names : iterable of str, optional
            Do only the operations and groups that match these patterns. By default, all.
        pretend : bool
            Print each command, and do nothing.
        np : int, optional
            The most workers to start: one by default, and one for each core if negative.
        timeout : float, optional
            The seconds after which one task is stopped.
        num : int, optional
            The most tasks to do.
        num_passes : int, optional
            How often a task that stays due may be done. None, or a negative number, is no limit.
        progress : bool
            Whether to show a progress bar.
        order : str or callable, optional
            The order of the tasks, as signac-flow takes it.
        ignore_conditions : flow.IgnoreConditions
            The conditions that are not tested.

        Raises
        ------
        LearnwalkError
            At the end if any task failed or any job is unusable, and at once if the disk is full.
        """
        self._runner = runner = Runner(
            processes=available_cores() if (np or 1) < 0 else np or 1,
            timeout=None if timeout is None or timeout < 0 else timeout,
            passes=math.inf if num_passes is None or num_passes < 0 else num_passes,
            ignored=ignore_conditions,
            progress=progress,
        )
        if not isinstance(jobs, list):
            runner.log.add_unusable(self.campaign.listing.unusable)
        if pretend or num is not None or order is not None or isinstance(names, str):
            # signac-flow chooses the tasks, and passes them to `run_commands`.
            given = (jobs, names, pretend, np, timeout, num, num_passes, progress, order)
            self.refresh()
            super().run(*given, ignore_conditions)
            if self.refresh():
                warn_user("The campaign changed meanwhile. Run again.")
        else:
            runner.run(self, partial(self._tasks_on, jobs, self.operations_named(names)))
        runner.log.raise_if_incomplete()

    def submit(
        self,
        bundle_size: int = 1,
        jobs: Any = None,
        names: Iterable[str] | None = None,
        num: int | None = None,
        parallel: bool = False,
        force: bool = False,
        ignore_conditions: IgnoreConditions = IgnoreConditions.NONE,
        ignore_conditions_on_execution: IgnoreConditions = IgnoreConditions.NONE,
        **options: Any,
    ) -> None:
        """Submit to SLURM the work that is neither done nor queued.

        Whatever is chosen goes as a few arrays of packs that wait for each other.

        Parameters
        ----------
        bundle_size : int
            The jobs in each pack, or 0 for all in one. With 1, their cost decides.
        jobs : iterable of jobs or aggregates, optional
            Submit only the tasks on these, with the theory that they need.
        names : iterable of str, optional
            Submit only the operations and groups that match these patterns.
        num : int, optional
            The most tasks to submit.
        parallel : bool
            Whether each of the `bundle_size` jobs of a pack gets a core of its own.
        force : bool
            Skip signac-flow's checks of a request. learnwalk's own environment always does.
        ignore_conditions, ignore_conditions_on_execution : flow.IgnoreConditions
            The conditions that are tested neither now nor when a pack runs. The two act alike.
        **options
            The other options of the command line, such as `pretend`, `hold`, `partition`, and
            `flags` for sbatch. The template sees them too.

        Raises
        ------
        LearnwalkError
            If SLURM is absent or refuses a script, another submit is under way, or any job is
            unusable. What was submitted before stays queued.
        """
        self.refresh()
        chosen = flow_adapter.chosen_aggregates(self, jobs)
        ignored = ignore_conditions | ignore_conditions_on_execution
        choice = Choice(None, num, None if bundle_size == 1 else bundle_size, ignored)
        is_plain = chosen is None and names is None
        if self._is_on_slurm() or (is_plain and choice == Choice()):
            tasks = None if is_plain else self._tasks_within(chosen, self.operations_named(names))
            submit(self, tasks, choice, options | {"parallel": parallel})
        else:
            # The user's own environment, for another scheduler, knows nothing of packs.
            given = (bundle_size, chosen, names, num, parallel, force, ignore_conditions)
            cluster = read_section(self, "slurm", SlurmSection)
            super().submit(*given, ignore_conditions_on_execution, cluster=cluster, **options)

    def print_status(self, *arguments: Any, **options: Any) -> None:
        """Print signac-flow's status of the campaign as it is now, and write no file.

        Parameters
        ----------
        *arguments, **options
            As for `FlowProject.print_status`.
        """
        if sys.version_info >= (3, 15):
            # signac-flow's other formats rest on a use of re.Scanner that this Python refuses.
            options["output_format"] = "markdown"
        self.refresh()
        with self.opening_jobs_once():
            super().print_status(*arguments, **options)

    def jobs_matching(self, words: list[str]) -> list[Aggregate] | None:
        """Return the jobs that match the words after `-f`, each as an aggregate of one.

        It is None unless they name `tail` or a declared parameter. signac then does the search.
        """
        found = jobs_by_further_parameters(self.campaign, parse_filter(words))
        return found if found is None else [(self.campaign.signac_jobs[job.id],) for job in found]

    def scheduler_jobs(self, scheduler: Any) -> Iterator[FlowClusterJob]:
        """Tell signac-flow what is in the queue, with an entry for each task of a queued pack."""
        yield from read_queue(self, glance=True).for_flow()
        if not self._is_on_slurm():
            yield from super().scheduler_jobs(scheduler)

    def run_commands(self, commands: list[FlowCommand]) -> None:
        """Have the runner do the tasks that signac-flow chose for `--num` or `--order`."""
        runner = self._runner
        tasks = [FlowTask(self.workflow[one.name], flow_adapter.jobs_of(one)) for one in commands]
        executions = [partial(flow_adapter.execute, one, runner.timeout) for one in commands]
        runner.run_in_order(tasks, executions)

    def _is_on_slurm(self) -> bool:
        """Return whether the project's environment is learnwalk's, or a subclass of it."""
        return issubclass(flow_adapter.environment_of(self), Slurm)

    def _tasks_within(
        self, chosen: Iterable[Aggregate] | None, operations: list[Operation]
    ) -> list[FlowTask]:
        """Return the operations' tasks that `submit` should consider for the chosen jobs.

        A task counts if all its jobs are chosen, or for `exposure` and `refined` if any one is. If
        `chosen` is None, every task counts.
        """
        tasks = self.tasks(operations)
        if chosen is None:
            return tasks
        chosen = list(chosen)
        aggregates = set(map(get_aggregate_id, chosen))
        ids = {jobs[0].id for jobs in chosen if len(jobs) == 1}

        def is_chosen(task: FlowTask) -> bool:
            enough = any if task.operation.stage and task.operation.stage.of_settings else all
            return enough(job.id in ids for job in task.jobs) or task.key[1] in aggregates

        return list(filter(is_chosen, tasks))

    def _tasks_on(self, jobs: Any, operations: list[Operation]) -> list[FlowTask]:
        """Return the operations' tasks on the jobs or aggregates that `run` was given."""
        tasks = self.tasks(operations)
        if (chosen := flow_adapter.chosen_aggregates(self, jobs)) is None:
            return tasks
        ids = set(map(get_aggregate_id, chosen))
        return [task for task in tasks if task.key[1] in ids]


class _CommandFailed(BaseException):
    """This carries a learnwalk command's own error out past the handlers of project.py."""


def with_project(
    root: Path, command: Callable[[CampaignProject], None], *, lists_jobs: bool = True
) -> None:
    """Execute a campaign's project.py as a script, and call `command` with the project it starts.

    Parameters
    ----------
    root : Path
        The campaign's folder. If it has no project.py, that of a new campaign is used.
    command : callable
        What to do with the project, in place of parsing the command line.
    lists_jobs : bool
        If false, the project starts with no jobs, and `command` gives it some with `narrow`.

    Raises
    ------
    LearnwalkError
        If project.py fails, or never starts a `CampaignProject`. The errors of `command` itself
        are passed on.
    """
    script = root / "project.py"
    source = (script if script.exists() else SCAFFOLD["project.py"]).read_bytes()
    _waiting_commands[:] = [command]
    try:
        with _as_main(script) as module:
            setattr(module, LAUNCH, Launch(source, lists_jobs))
            exec(compile(source, script, "exec"), vars(module))
    except _CommandFailed as failed:
        raise failed.__cause__ or failed from None
    except SystemExit as stop:
        if stop.code:
            raise
    except Exception as error:
        raise LearnwalkError(f"project.py failed: {describe_error(error, root)}") from None
    finally:
        still_waiting, _waiting_commands[:] = bool(_waiting_commands), []
    if still_waiting:
        raise LearnwalkError(
            f"{script} never starts a CampaignProject. End it as `learnwalk new` does, with "
            "`Project.command_line(...)` or `Project().main()`."
        )


@contextmanager
def _as_main(script: Path) -> Iterator[ModuleType]:
    """Yield a new `__main__` module, with the arguments and search path of `python script`."""
    module = ModuleType("__main__")
    module.__file__ = str(script)
    before = sys.modules["__main__"], sys.argv, sys.path
    sys.modules["__main__"] = module
    sys.argv, sys.path = [str(script)], [str(script.parent), *sys.path]
    try:
        yield module
    finally:
        sys.modules["__main__"], sys.argv, sys.path = before
