"""Open a campaign, and list its jobs as they are at one moment.

A `Campaign` object is a snapshot. It reads the configuration, the jobs and each book once, and
remembers which results it has found done. Other processes may change the folder meanwhile, so
long-running code asks `has_changed`, and then makes a new object.
"""

import logging
import os
import zlib
from collections.abc import Callable, Hashable, Mapping
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import signac
from signac.errors import JobsCorruptedError
from signac.job import Job as SignacJob

from learnwalk.campaign.bookshelf import Books
from learnwalk.campaign.configuration import (
    CONFIG,
    LearnwalkSection,
    find_root,
    open_project,
    read_section,
)
from learnwalk.campaign.jobs import STATE_POINT_FILE, Job, parse_job
from learnwalk.errors import LearnwalkError

_Value = TypeVar("_Value")

# Results depend on nothing else. A folder's time changes when a file in it is added or replaced.
_INPUTS = (CONFIG, "workspace", "books", "studies")

# signac logs a damaged state point and then raises, and one message is enough.
for _name in ("signac.project", "signac.job"):
    logging.getLogger(_name).addFilter(lambda log: "state point file" not in str(log.msg).lower())


class CampaignGoneError(LearnwalkError):
    """The campaign's folder was moved or removed, and writing would bring the old one back."""


class JobListing(NamedTuple):
    """A listing divides the jobs of a workspace into those that can be run and the rest."""

    jobs: list[Job]
    """The jobs that can be run, in sorted order."""
    unusable: dict[str, str]
    """Why each other job cannot be run, by its id."""


class Campaign:
    """A campaign object holds the configuration, books and jobs of a folder at one moment.

    Parameters
    ----------
    folder : Path or str
        The campaign's folder, or any folder below it.

    Attributes
    ----------
    root : Path
        The folder that holds signac.rc.
    project : signac.Project
        The signac project. Under project.py, it is that file's own project.
    books : Books
        The books, by name.
    configuration : LearnwalkSection
        The [learnwalk] section of signac.rc.
    processes : int
        How many processes one task may start, if its stage `uses_all_cores`.
    finished : set
        The keys of the tasks that were found done, whose stamps need not be read again.

    Raises
    ------
    LearnwalkError
        If the folder is in no campaign, or signac.rc cannot be read.
    """

    def __init__(self, folder: Path | str = ".") -> None:
        self.root = find_root(folder)
        self.project = open_project(self.root)
        self._input_times = self._read_input_times()
        self.books = Books(self.root)
        self.configuration = read_section(self.project, "learnwalk", LearnwalkSection)
        self.processes = 1
        self.finished: set[Hashable] = set()
        self._cache: dict[Hashable, tuple[object, Any]] = {}
        self._workspace = f"{self.root}/workspace"
        self._parsed: dict[str, Job] = {}
        self._successor: Campaign | None = None

    @cached_property
    def listing(self) -> JobListing:
        """Return all jobs of the workspace, with the reason for each that cannot be run."""
        listing = _list_jobs(self.project, self.books)
        self._parsed = {job.id: job for job in listing.jobs}
        return listing

    def matching(self, query: Mapping[str, Any]) -> set[str]:
        """Return the ids of the jobs that a signac filter finds."""
        if "doc" in repr(query):
            # signac reads the documents only if it sees them named, and does not look under $not.
            always = [{"doc.learnwalk": {"$exists": answer}} for answer in (True, False)]
            query = {"$and": [query, {"$or": always}]}
        return {job.id for job in self.project.find_jobs(query)}

    def job(self, job: SignacJob) -> Job:
        """Return the checked form of a signac job, or raise if its state point is not valid."""
        if (found := self._parsed.get(job.id)) is None:
            found = self._parsed[job.id] = parse_job(job.id, job.cached_statepoint)
        return found

    def job_file(self, job: Job, name: str) -> str:
        """Return the path of a file in a job's folder, as text, which is quicker than a Path."""
        return f"{self._workspace}/{job.id}/{name}"

    def cached(self, slot: Hashable, build: Callable[[], _Value], of: object = None) -> _Value:
        """Return the value that is kept in a slot, calling `build` if there is none yet.

        A slot holds one value, for as long as this object lives. `of` says which value is meant,
        such as whose walk: a value that was kept for something else is replaced.
        """
        kept = self._cache.get(slot)
        if kept is None or kept[0] != of:
            kept = self._cache[slot] = (of, build())
        return kept[1]

    def keep(self, slot: Hashable, value: object, of: object = None) -> None:
        """Put a value into a slot, for `cached` to return."""
        self._cache[slot] = (of, value)

    def has_changed(self) -> bool:
        """Return whether the jobs, books or configuration may have changed since this was made.

        Raises
        ------
        CampaignGoneError
            If the folder is no longer there.
        """
        times = self._read_input_times()
        if CONFIG not in times:
            raise CampaignGoneError(f"{self.root} was moved or removed. Run again where it is now.")
        return times != self._input_times

    def now(self) -> "Campaign":
        """Return the campaign as it is now: this object, or a newer one if the folder changed."""
        if not self.has_changed():
            return self
        self._successor = self._successor.now() if self._successor else Campaign(self.root)
        return self._successor

    def _read_input_times(self) -> dict[str, int]:
        """Return when each file or folder that results depend on was last changed."""
        times = {}
        for name in _INPUTS:
            with suppress(FileNotFoundError):
                times[name] = os.stat(f"{self.root}/{name}").st_mtime_ns  # noqa: PTH116
        return times


_opened: dict[str, Campaign] = {}


def campaign_at(folder: str) -> Campaign:
    """Return the campaign in a folder, reusing the last one opened if it has not changed.

    So a loop over jobs reads each book once.
    """
    with suppress(KeyError, CampaignGoneError):
        if not _opened[folder].has_changed():
            return _opened[folder]
    _opened.clear()
    return _opened.setdefault(folder, Campaign(folder))


def campaign_of(job: SignacJob) -> Campaign:
    """Return the campaign that a signac job belongs to.

    A job of project.py shares its project's snapshot. Any other job gets the campaign as it is now.
    """
    return getattr(job.project, "campaign", None) or campaign_at(job.project.path)


def drop_damaged_cache(project: signac.Project) -> None:
    """Delete signac's cache of state points if it is damaged, since signac would fail on it."""
    try:
        project.open_job({})
    except (EOFError, OSError, ValueError, zlib.error):
        Path(project.fn(project.FN_CACHE)).unlink(missing_ok=True)


def _list_jobs(project: signac.Project, books: Books) -> JobListing:
    """Check the state point and the book of every job in the workspace."""
    drop_damaged_cache(project)
    listing = JobListing([], {})
    book_faults: dict[str, str | None] = {}
    workspace = project.workspace
    for found in project:
        try:
            # signac's cache still knows a removed job, whose folder may have come back.
            os.stat(f"{workspace}/{found.id}/{STATE_POINT_FILE}")  # noqa: PTH116
            job = parse_job(found.id, found.cached_statepoint)
        except (JobsCorruptedError, KeyError, TypeError, OSError):
            listing.unusable[found.id] = (
                "Its state point is missing or damaged. Run `learnwalk verify --repair`."
            )
        except LearnwalkError as error:
            listing.unusable[found.id] = f"{error} Remove it with `signac rm {found.id}`."
        else:
            book = job.setting.book
            if book not in book_faults:
                book_faults[book] = _why_unreadable(books, book)
            if fault := book_faults[book]:
                listing.unusable[job.id] = fault
            else:
                listing.jobs.append(job)
    listing.jobs.sort()
    return listing


def _why_unreadable(books: Books, book: str) -> str | None:
    """Return the message that loading a book gives, or None if it loads."""
    try:
        books.load(book)
    except LearnwalkError as error:
        return str(error)
    return None
