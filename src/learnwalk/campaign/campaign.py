"""A campaign as it is at one moment."""

import os
from collections.abc import Hashable, Mapping
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from signac.job import Job as SignacJob

from learnwalk.campaign.books import Books
from learnwalk.campaign.jobs import Job, parse_job
from learnwalk.campaign.root import CONFIG, find_root
from learnwalk.campaign.settings import General, read_section
from learnwalk.campaign.workspace import Listing, list_jobs, open_project
from learnwalk.errors import LearnwalkError

# Results depend on nothing else. A folder's time changes when a file in it is added or replaced.
_INPUTS = (CONFIG, "workspace", "books", "studies")


class Campaign:
    """It remembers jobs, books and finished tasks. `has_changed` says when to make another."""

    def __init__(self, folder: Path | str = ".") -> None:
        self.root = find_root(folder)
        self.project = open_project(self.root)
        self._input_times = self._times()
        self.books = Books(self.root)
        self.settings = read_section(self.project, "learnwalk", General)
        self.processes = 1
        """How many a task may start, if its stage `uses_all_cores`."""
        self.finished: set[Hashable] = set()
        self.fingerprints: dict[Hashable, str] = {}
        self.tasks_by_key: dict[str, dict[Hashable, Any]] = {}
        self.latest: dict[str, tuple[Hashable, Any]] = {}
        """What each stage last stored or loaded, since the next task most often needs it too."""
        self._workspace = f"{self.root}/workspace"
        self._parsed: dict[str, Job] = {}
        self._successor: Campaign | None = None

    @cached_property
    def listing(self) -> Listing:
        listing = list_jobs(self.project, self.books)
        self._parsed = {job.id: job for job in listing.jobs}
        return listing

    def matching(self, query: Mapping[str, Any]) -> set[str]:
        """The ids of the jobs that a signac filter finds."""
        if "doc" in repr(query):
            # signac reads the documents only if it sees them named, and does not look under $not.
            always = [{"doc.learnwalk": {"$exists": answer}} for answer in (True, False)]
            query = {"$and": [query, {"$or": always}]}
        return {job.id for job in self.project.find_jobs(query)}

    def job(self, job: SignacJob) -> Job:
        if (found := self._parsed.get(job.id)) is None:
            found = self._parsed[job.id] = parse_job(job.id, job.cached_statepoint)
        return found

    def job_file(self, job: Job, name: str) -> str:
        return f"{self._workspace}/{job.id}/{name}"

    def has_changed(self) -> bool:
        """Whether jobs, books or settings may have changed since this was made."""
        times = self._times()
        if CONFIG not in times:
            raise CampaignGoneError(f"{self.root} was moved or removed. Run again where it is now.")
        return times != self._input_times

    def now(self) -> "Campaign":
        if not self.has_changed():
            return self
        self._successor = self._successor.now() if self._successor else Campaign(self.root)
        return self._successor

    def _times(self) -> dict[str, int]:
        times = {}
        for name in _INPUTS:
            with suppress(FileNotFoundError):
                times[name] = os.stat(f"{self.root}/{name}").st_mtime_ns  # noqa: PTH116
        return times


class CampaignGoneError(LearnwalkError):
    """Nothing more can be done, and writing would bring the old folder back."""


_opened: dict[str, Campaign] = {}


def campaign_at(folder: str) -> Campaign:
    """Kept while it is current, so that a loop over jobs reads each book once."""
    with suppress(KeyError, CampaignGoneError):
        if not _opened[folder].has_changed():
            return _opened[folder]
    _opened.clear()
    return _opened.setdefault(folder, Campaign(folder))


def campaign_of(job: SignacJob) -> Campaign:
    """A job of project.py shares its project's view. Any other signac job gets today's."""
    return getattr(job.project, "campaign", None) or campaign_at(job.project.path)
