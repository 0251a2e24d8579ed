"""Do one task, and turn whatever goes wrong into a report that names it."""

import errno
import sys
import traceback
from collections.abc import Mapping
from enum import Enum
from pathlib import Path
from typing import NamedTuple

from learnwalk.campaign.store import Campaign
from learnwalk.campaign.tasks import Task
from learnwalk.errors import LearnwalkError, counted

FAILURES_SHOWN = 50


class Result(Enum):
    PERFORMED = "performed"
    FOUND_DONE = "found done"
    BLOCKED = "blocked"
    FAILED = "failed"
    DISK_FULL = "disk full"


class Outcome(NamedTuple):
    result: Result
    message: str = ""


def perform(campaign: Campaign, task: Task) -> None:
    # Imported here, since status needs neither Numba nor Matplotlib.
    campaign.refuse_newer(task)
    if task.stage == "figures":
        from learnwalk.figures.draw import draw_book

        draw_book(campaign, task)
    elif task.stage == "page":
        from learnwalk.figures.draw import draw_page

        draw_page(campaign, task)
    else:
        from learnwalk.campaign import operations

        getattr(operations, task.stage)(campaign, task)


def attempt(campaign: Campaign, task: Task) -> Outcome:
    """Perform the task if it is still due: another runner may have been quicker."""
    try:
        if campaign.is_done(task):
            return Outcome(Result.FOUND_DONE)
        if not campaign.is_ready(task):
            return Outcome(Result.BLOCKED)
        perform(campaign, task)
    except Exception as error:
        return failure(str(task), error)
    return Outcome(Result.PERFORMED)


def failure(subject: str, error: BaseException) -> Outcome:
    result = Result.FAILED
    if isinstance(error, LearnwalkError):
        cause = str(error)
    elif isinstance(error, OSError):
        cause = f"{error.filename or 'a file'}: {error.strerror or error}."
        if error.errno in (errno.ENOSPC, errno.EDQUOT):
            result = Result.DISK_FULL
    else:
        frame = traceback.extract_tb(error.__traceback__)[-1]
        cause = f"{type(error).__name__}: {error} ({Path(frame.filename).name}:{frame.lineno})"
    return Outcome(result, f"{subject} failed: {cause}")


class Outcomes:
    """The outcomes of a run. Failures are told as they happen, so a killed run's log has them."""

    def __init__(self) -> None:
        self.counts = dict.fromkeys(Result, 0)

    def add(self, outcome: Outcome) -> None:
        from tqdm import tqdm

        self.counts[outcome.result] += 1
        if outcome.result is Result.DISK_FULL:
            raise LearnwalkError(f"{outcome.message} Free some space, then run again to carry on.")
        if outcome.message and self.counts[Result.FAILED] <= FAILURES_SHOWN:
            tqdm.write(f"error: {outcome.message}", file=sys.stderr)

    def add_unusable(self, reasons: Mapping[str, str]) -> None:
        for job_id, reason in reasons.items():
            self.add(Outcome(Result.FAILED, f"job {job_id} cannot be run: {reason}"))

    def raise_if_incomplete(self) -> None:
        failed, blocked = self.counts[Result.FAILED], self.counts[Result.BLOCKED]
        parts = []
        if failed:
            named = "as named above" if failed <= FAILURES_SHOWN else "the first named above"
            parts.append(f"{counted(failed, 'task')} failed, {named}.")
        if blocked:
            parts.append(f"{counted(blocked, 'task')} must wait for work that is not finished.")
        if parts:
            raise LearnwalkError(f"{' '.join(parts)} The rest is done and kept.")
