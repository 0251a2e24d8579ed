"""Make one call, and turn whatever goes wrong into a report that names it."""

import errno
import logging
import os
import sys
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from enum import Enum
from pathlib import Path
from typing import NamedTuple

from flow import IgnoreConditions
from tqdm import tqdm

from learnwalk.campaign.campaign import CampaignGoneError, campaign_of
from learnwalk.campaign.documents import STATE_POINT
from learnwalk.campaign.tasks import OutdatedError
from learnwalk.errors import LearnwalkError, count_of
from learnwalk.workflow.operations import Call

FAILURES_SHOWN = 50


class Result(Enum):
    PERFORMED = "performed"
    NOT_DUE = "not due"
    BLOCKED = "blocked"
    FAILED = "failed"
    FATAL = "fatal"


class Outcome(NamedTuple):
    result: Result
    message: str = ""


def attempt(call: Call, execute: Callable[[], None], ignored: IgnoreConditions) -> Outcome:
    """Execute the call if it is still due: another runner may have been quicker."""
    job = call.jobs[0]
    try:
        if IgnoreConditions.POST not in ignored and call.is_complete():
            return Outcome(Result.NOT_DUE)
        if IgnoreConditions.PRE not in ignored and (unmet := call.unmet()):
            waits = unmet not in call.operation.unexplained
            return Outcome(Result.BLOCKED if waits else Result.NOT_DUE)
        # Opening the document of a removed job would bring it back.
        if not os.access(f"{job.path}/{STATE_POINT}", os.F_OK):
            campaign_of(job).has_changed()
            return Outcome(Result.NOT_DUE)
        execute()
    except (Exception, SystemExit) as error:
        return _failure(call, _cause_of(error))
    return Outcome(Result.PERFORMED)


def _failure(call: Call, error: BaseException) -> Outcome:
    campaign = campaign_of(call.jobs[0])
    try:
        changed = campaign.has_changed()
    except CampaignGoneError as gone:
        return Outcome(Result.FATAL, str(gone))
    if isinstance(error, OutdatedError) or (changed and call.operation.stage):
        # The run goes round again, on the campaign as it now is.
        return Outcome(Result.NOT_DUE)
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT):
        remedy = "Free some space, then run again to carry on."
        return Outcome(Result.FATAL, f"{call} failed: {_said(error)} {remedy}")
    return Outcome(Result.FAILED, f"{call} failed: {described(error, campaign.root)}")


def described(error: BaseException, root: Path) -> str:
    """With the last line of the user's own that it passed, or with --debug all of them."""
    if logging.getLogger().isEnabledFor(logging.DEBUG):
        return f"{_said(error)}\n{''.join(traceback.format_exception(error)).rstrip()}"
    return _said(error) + _users_line(error, root)


@contextmanager
def blaming_users_code(root: Path) -> Iterator[None]:
    """An error in a condition, label or directive is one message too. Our own are left whole."""
    try:
        yield
    except Exception as error:
        if isinstance(error, LearnwalkError) or not _users_line(cause := _cause_of(error), root):
            raise
        raise LearnwalkError(f"project.py failed: {described(cause, root)}") from None


def _users_line(error: BaseException, root: Path) -> str:
    frames = reversed(traceback.extract_tb(error.__traceback__))
    own = (frame for frame in frames if _is_users(Path(frame.filename).absolute(), root))
    return next((f" ({Path(frame.filename).name}:{frame.lineno})" for frame in own), "")


def _is_users(file: Path, root: Path) -> bool:
    # The checkout is a campaign too, and holds learnwalk and its virtual environment.
    installed = "site-packages" in file.parts or file.is_relative_to(Path(__file__).parents[1])
    return file.resolve().is_relative_to(root) and file.exists() and not installed


def _said(error: BaseException) -> str:
    if isinstance(error, LearnwalkError):
        return str(error)
    if isinstance(error, OSError):
        return f"{error.filename or 'a file'}: {error.strerror or error}."
    return f"{type(error).__name__}: {error}"


def _cause_of(error: BaseException) -> BaseException:
    """signac-flow wraps the errors of bodies and hooks in its own."""
    while type(error).__module__.startswith("flow.") and error.__cause__:
        error = error.__cause__
    return error


class Outcomes:
    """The outcomes of a run. Failures are told as they happen, so a killed run's log has them."""

    def __init__(self) -> None:
        self.counts = dict.fromkeys(Result, 0)
        self.performed: set[str] = set()
        """The names of the operations that ran."""

    def add(self, outcome: Outcome) -> None:
        self.counts[outcome.result] += 1
        if outcome.result is Result.FATAL:
            raise LearnwalkError(outcome.message)
        if outcome.message and self.counts[Result.FAILED] <= FAILURES_SHOWN:
            tqdm.write(f"error: {outcome.message}", file=sys.stderr)

    def add_unusable(self, reasons: Mapping[str, str]) -> None:
        for job_id, reason in reasons.items():
            self.add(Outcome(Result.FAILED, f"job {job_id} cannot be run: {reason}"))

    def raise_if_incomplete(self, *, waiting_fails: bool = False) -> None:
        failed, blocked = self.counts[Result.FAILED], self.counts[Result.BLOCKED]
        parts = []
        if failed:
            named = "as named above" if failed <= FAILURES_SHOWN else "the first named above"
            parts.append(f"{count_of(failed, 'task')} failed, {named}.")
        if blocked and (failed or waiting_fails):
            parts.append(f"{count_of(blocked, 'task')} must wait for work that is not finished.")
        if parts:
            raise LearnwalkError(f"{' '.join(parts)} The rest is done and kept.")
