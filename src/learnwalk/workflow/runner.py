"""Do tasks on this machine's cores, and turn whatever goes wrong into a message that names it.

A `Runner` goes through the due tasks depth by depth, and hands them to workers in short batches.
Just before each task the worker tests its conditions again, since another run may have been
quicker. A failed task stops only what rests on it. A cluster job does its pack in the same way.
"""

import errno
import logging
import os
import sys
import traceback
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from enum import Enum
from functools import partial
from pathlib import Path
from typing import NamedTuple

from flow import IgnoreConditions
from signac.job import Job as SignacJob
from tqdm import tqdm

from learnwalk.campaign.campaign import CampaignGoneError, campaign_of
from learnwalk.campaign.jobs import STATE_POINT_FILE
from learnwalk.campaign.tasks import OutdatedError
from learnwalk.errors import LearnwalkError, count_of, warn_user
from learnwalk.workers import Died, Workers
from learnwalk.workflow.operations import FlowTask, ProjectBase, by_depth, by_job, split_by_cost
from learnwalk.workflow.outdated import Outdated

# Long enough to hide the hand-over, short enough for all workers to end a depth together.
BATCH_SECONDS = 0.1
# About what a worker takes to import Numba and load the kernels.
START_SECONDS = 1.0
FAILURES_SHOWN = 50


class Outcome(Enum):
    """An attempt at a task ends in one of these ways."""

    PERFORMED = "performed"
    NOT_DUE = "not due"
    """It was done already, its job is gone, or a condition of the user's own is false."""
    BLOCKED = "blocked"
    """It must wait for another task that is not done."""
    FAILED = "failed"
    FATAL = "fatal"
    """It failed in a way that ends the whole run, as on a full disk."""


class Attempt(NamedTuple):
    """An attempt says how one try at a task ended, with the message for a failure."""

    outcome: Outcome
    message: str = ""


class RunLog:
    """A run's log counts its outcomes, and prints each failure at once, in case the run is killed.

    Attributes
    ----------
    counts : dict
        The number of tasks with each outcome.
    performed : set of str
        The names of the operations that ran.
    """

    def __init__(self) -> None:
        self.counts = dict.fromkeys(Outcome, 0)
        self.performed: set[str] = set()

    def add(self, attempt: Attempt) -> None:
        """Count an attempt, print its message if it failed, and raise if it was fatal."""
        self.counts[attempt.outcome] += 1
        if attempt.outcome is Outcome.FATAL:
            raise LearnwalkError(attempt.message)
        if attempt.message and self.counts[Outcome.FAILED] <= FAILURES_SHOWN:
            tqdm.write(f"error: {attempt.message}", file=sys.stderr)

    def add_unusable(self, reasons: Mapping[str, str]) -> None:
        """Log a failure for each job that cannot be run, given the reasons by job id."""
        for job_id, reason in reasons.items():
            self.add(Attempt(Outcome.FAILED, f"job {job_id} cannot be run: {reason}"))

    def raise_if_incomplete(self, *, waiting_fails: bool = False) -> None:
        """Raise a summary if any task failed, or, with `waiting_fails`, if any had to wait."""
        failed, blocked = self.counts[Outcome.FAILED], self.counts[Outcome.BLOCKED]
        parts = []
        if failed:
            named = "as named above" if failed <= FAILURES_SHOWN else "the first named above"
            parts.append(f"{count_of(failed, 'task')} failed, {named}.")
        if blocked and (failed or waiting_fails):
            parts.append(
                f"{count_of(blocked, 'task')} must wait for work that is not finished, which "
                "`learnwalk status` names."
            )
        if parts:
            raise LearnwalkError(f"{' '.join(parts)} The rest is done and kept.")


@dataclass
class Runner:
    """A runner does tasks in workers that each serve many, and logs how each one ended.

    Parameters
    ----------
    processes : int
        The most workers to start. Little work gets fewer, and with one no process is started.
    timeout : float, optional
        The seconds after which one task is stopped.
    passes : float
        How often a task that stays due may be done.
    ignored : flow.IgnoreConditions
        The conditions that are not tested.
    progress : bool
        Whether to show a progress bar on a terminal.
    """

    processes: int = 1
    timeout: float | None = None
    passes: float = 1
    ignored: IgnoreConditions = IgnoreConditions.NONE
    progress: bool = False
    log: RunLog = field(default_factory=RunLog)
    _times_done: Counter[FlowTask] = field(default_factory=Counter)
    _failed: set[FlowTask] = field(default_factory=set)

    def run(self, project: ProjectBase, select: Callable[[], list[FlowTask]]) -> None:
        """Do the due tasks among those that `select` returns.

        If jobs, books or the configuration change meanwhile, it selects and runs again, until the
        campaign has stayed as it was for a whole run. Failures go into `log`, and are not raised.
        """
        project.refresh()
        self._do_due(project, tasks := select(), announces=project.campaign.only is None)
        while project.refresh():
            self._do_due(project, tasks := select())
        campaign = project.campaign
        if edit := campaign.code.edited_meanwhile(project.workflow):
            warn_user(f"{edit} while this ran, so its results are outdated. Run again.")
        elif campaign.only is None:
            own = [task for task in tasks if not task.operation.stage and _seems_complete(task)]
            for line in Outdated(own).advice_on_own():
                print(line)

    def run_in_order(self, tasks: list[FlowTask], executions: Sequence[Callable[[], None]]) -> None:
        """Do tasks in the order that signac-flow chose, calling `executions[k]` for `tasks[k]`."""

        def work(index: int) -> Attempt:
            return _attempt(tasks[index], executions[index], self.ignored)

        indices = {task: index for index, task in enumerate(tasks)}
        batches = by_job(tasks) if self.processes > 1 else [tasks]
        with Workers(work, self.processes) as workers:
            for index, attempt in workers.run([indices[task] for task in each] for each in batches):
                self._record(tasks[index], attempt)

    def _do_due(
        self, project: ProjectBase, tasks: list[FlowTask], *, announces: bool = False
    ) -> None:
        """Do the due tasks, and repeat while the last round did any task and some are still due.

        With `announces`, it first prints which outdated results will be redone, and why.
        """
        counts = self.log.counts
        counts[Outcome.BLOCKED] = 0
        if not (due := self._due(tasks)):
            return
        campaign = project.campaign
        campaign.processes = self.processes
        if announces and IgnoreConditions.POST not in self.ignored:
            for line in Outdated(due).announcement():
                print(line, flush=True)
        indices = {task: index for index, task in enumerate(tasks)}

        def work(index: int) -> Attempt:
            return _attempt(tasks[index], partial(tasks[index].execute, self.timeout), self.ignored)

        while due:
            counts[Outcome.BLOCKED], before = 0, counts[Outcome.PERFORMED]
            seconds = {task: task.cost().seconds for task in due}
            worthwhile = min(self.processes, 1 + int(sum(seconds.values()) / START_SECONDS))
            draws = any(task.uses_all_cores for task in due)
            with (
                Workers(work, worthwhile, _prepare_drawing if draws else None) as workers,
                _ProgressBar.over(sum(seconds.values()), self.progress) as bar,
            ):
                for batches in _concurrent_batches(due, seconds):
                    numbered = ([indices[t] for t in project.by_operation(b)] for b in batches)
                    for index, attempt in workers.run(numbered):
                        self._record(tasks[index], attempt)
                        bar.advance(tasks[index], seconds)
            # A deleted result that was made again may have come out differently.
            campaign.finished.clear()
            due = self._due(tasks) if counts[Outcome.PERFORMED] > before else []
        # Stages know when they are done, so those of a changed campaign may be run again.
        self._times_done = Counter(
            {task: times for task, times in self._times_done.items() if not task.operation.stage}
        )

    def _due(self, tasks: list[FlowTask]) -> list[FlowTask]:
        """Return the tasks that are not complete, have not failed, and that `passes` still allows.

        Complete tasks count too if postconditions are ignored.
        """
        failed = self._failed
        if self._times_done or failed:
            tasks = [task for task in tasks if task not in failed and self._has_pass_left(task)]
        anyway = IgnoreConditions.POST in self.ignored
        return [task for task in tasks if anyway or not _seems_complete(task)]

    def _has_pass_left(self, task: FlowTask) -> bool:
        """Return whether a task has been done fewer times than `passes` allows.

        A built-in task that is outdated again after its last pass is allowed one more.
        """
        if (times := self._times_done[task]) < self.passes:
            return True
        is_outdated = task.operation.stage and not _seems_complete(task) and task.verdict().cause
        return times == self.passes and bool(is_outdated)

    def _record(self, task: FlowTask, attempt: Attempt | Died) -> None:
        """Log how a task ended. The death of its worker is a failure."""
        if isinstance(attempt, Died):
            attempt = Attempt(Outcome.FAILED, f"{task} failed: {attempt}")
        if attempt.outcome is Outcome.PERFORMED:
            self._times_done[task] += 1
            self.log.performed.add(task.operation.name)
        elif attempt.outcome is Outcome.FAILED:
            self._failed.add(task)
        self.log.add(attempt)


class _ProgressBar(tqdm):
    """This bar measures a run in estimated seconds, and names the latest operation."""

    # The monitor's thread would be lost to each fork, perhaps while it holds a lock.
    monitor_interval = 0

    @classmethod
    def over(cls, seconds: float, is_wanted: bool) -> "_ProgressBar":
        """Return a bar for this much work, which shows only if wanted and on a terminal."""
        layout = "{desc:<11} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"
        hidden = None if is_wanted else True
        return cls(total=seconds, disable=hidden, leave=False, bar_format=layout)

    def advance(self, task: FlowTask, seconds: Mapping[FlowTask, float]) -> None:
        """Move the bar on by a task's estimated seconds."""
        if not self.disable:
            self.set_description_str(task.operation.name, refresh=False)
            self.update(min(seconds[task], self.total - self.n))


def _concurrent_batches(
    due: list[FlowTask], seconds: Mapping[FlowTask, float]
) -> Iterator[list[list[FlowTask]]]:
    """Yield, in order, each set of batches that may run at the same time.

    A task that starts processes of its own runs alone. The user's operations on groups of jobs run
    one after another, since their groups would tie all other tasks into one batch.
    """
    for depth, tasks in by_depth(due).items():
        waves = defaultdict(list)
        for task in tasks:
            if not task.uses_all_cores:
                one = task.operation
                waves["" if one.stage or one.per_job else one.name].append(task)
        for wave in waves.values():
            batches = split_by_cost(wave, seconds, BATCH_SECONDS)
            # Later depths find the kernels compiled, and keep their longest batches first.
            yield batches if depth else _each_operation_early(batches)
        yield from ([[task]] for task in tasks if task.uses_all_cores)


def _each_operation_early(batches: list[list[FlowTask]]) -> list[list[FlowTask]]:
    """Move each operation's first batch to the front, so that workers compile different kernels."""
    first = {batch[0].operation.name: batch for batch in reversed(batches)}
    return sorted(batches, key=lambda batch: batch is not first[batch[0].operation.name])


def _prepare_drawing() -> None:
    """Load Matplotlib and its fonts early, or all cores but one would wait for that later."""
    # The task that draws meets the same error, and reports it.
    with suppress(Exception):
        import learnwalk.figures.draw  # noqa: F401
        from learnwalk.figures.picture_files import load_fonts

        load_fonts()


def _seems_complete(task: FlowTask) -> bool:
    """Return whether a task is complete, or False if one of its postconditions raises an error."""
    try:
        return task.is_complete()
    except Exception:
        # Its attempt meets the same error, and reports it.
        return False


# One attempt


def _attempt(task: FlowTask, execute: Callable[[], None], ignored: IgnoreConditions) -> Attempt:
    """Execute a task if it is still due and its preconditions hold, and return how that ended."""
    job = task.jobs[0]
    try:
        if IgnoreConditions.POST not in ignored and task.is_complete():
            return Attempt(Outcome.NOT_DUE)
        if IgnoreConditions.PRE not in ignored and (unmet := task.unmet()):
            waits = unmet not in task.operation.unexplained
            return Attempt(Outcome.BLOCKED if waits else Outcome.NOT_DUE)
        # Opening the document of a removed job would bring it back.
        if not _is_present(job):
            campaign_of(job).check_present()
            return Attempt(Outcome.NOT_DUE)
        campaign_of(job).stages_read.clear()
        execute()
        task.stamp_own_work()
    except (Exception, SystemExit) as error:
        return _failure(task, _cause_of(error), ignored)
    return Attempt(Outcome.PERFORMED)


def _is_present(job: SignacJob) -> bool:
    """Return whether a job, valid or not, is still in the workspace."""
    return os.access(f"{job.path}/{STATE_POINT_FILE}", os.F_OK)


def _failure(task: FlowTask, error: BaseException, ignored: IgnoreConditions) -> Attempt:
    """Return the `Attempt` for a task that raised an error.

    It is FATAL if the disk is full or the campaign is gone, NOT_DUE or BLOCKED if the error came of
    a change to the campaign, and otherwise FAILED.
    """
    campaign = campaign_of(task.jobs[0])
    try:
        changed = campaign.files_have_changed() or not all(map(_is_present, task.jobs))
    except CampaignGoneError as gone:
        return Attempt(Outcome.FATAL, str(gone))
    # In both these cases the run goes round again, on the campaign as it now is.
    if changed and task.operation.stage:
        return Attempt(Outcome.NOT_DUE)
    if isinstance(error, OutdatedError) and IgnoreConditions.PRE not in ignored:
        return Attempt(Outcome.BLOCKED)
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
        remedy = "Free some space, then run again to carry on."
        return Attempt(Outcome.FATAL, f"{task} failed: {_error_text(error)} {remedy}")
    return Attempt(Outcome.FAILED, f"{task} failed: {describe_error(error, campaign.root)}")


# Errors in the user's code


def describe_error(error: BaseException, root: Path) -> str:
    """Return an error's message with the user's line that raised it, or with --debug all lines.

    `root` is the campaign's folder, within which files count as the user's.
    """
    if logging.getLogger().isEnabledFor(logging.DEBUG):
        return f"{_error_text(error)}\n{''.join(traceback.format_exception(error)).rstrip()}"
    return _error_text(error) + _users_line(error, root)


@contextmanager
def reporting_users_errors(root: Path) -> Iterator[None]:
    """Turn an error in a user's condition, label or directive into one message.

    An error that passed through no file of the user's is a bug of ours, and keeps its traceback.
    """
    try:
        yield
    except Exception as error:
        if isinstance(error, LearnwalkError) or not _users_line(cause := _cause_of(error), root):
            raise
        raise LearnwalkError(f"project.py failed: {describe_error(cause, root)}") from None


def _users_line(error: BaseException, root: Path) -> str:
    """Return " (file:line)" for the last of the user's lines in a traceback, or "" if none."""
    frames = reversed(traceback.extract_tb(error.__traceback__))
    own = (frame for frame in frames if _is_users_file(Path(frame.filename).absolute(), root))
    return next((f" ({Path(frame.filename).name}:{frame.lineno})" for frame in own), "")


def _is_users_file(file: Path, root: Path) -> bool:
    """Return whether a source file lies in the campaign, and is no part of an installed package."""
    # The checkout is a campaign too, and holds learnwalk and its virtual environment.
    installed = "site-packages" in file.parts or file.is_relative_to(Path(__file__).parents[1])
    return file.resolve().is_relative_to(root) and file.exists() and not installed


def _error_text(error: BaseException) -> str:
    """Return an error's message, after its file for an OSError, or its type for a foreign error.

    The message of a LearnwalkError is returned as it is.
    """
    if isinstance(error, LearnwalkError):
        return str(error)
    if isinstance(error, OSError):
        return f"{error.filename or 'a file'}: {error.strerror or error}."
    return f"{type(error).__name__}: {error}"


def _cause_of(error: BaseException) -> BaseException:
    """Return the error that a body or hook raised, from inside the ones signac-flow wraps it in."""
    while type(error).__module__.startswith("flow.") and error.__cause__:
        error = error.__cause__
    return error
