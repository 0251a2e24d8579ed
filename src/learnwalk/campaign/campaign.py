"""Open a campaign, and list its jobs as they are at one moment.

A `Campaign` object is a snapshot. It reads the configuration, project.py, the jobs and each book
once, and remembers which results it has found current. Other processes may change the folder
meanwhile, so long-running code asks `has_changed`, and then makes a new object.

No answer rests on the time of a folder, which a network file system may report a minute late.
"""

import logging
import os
import zlib
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import signac
from signac.errors import JobsCorruptedError
from signac.job import Job as SignacJob
from signac.project import JOB_ID_REGEX

from learnwalk.campaign.bookshelf import Books
from learnwalk.campaign.code import KEPT_FILE, SCRIPT, Code, Script
from learnwalk.campaign.configuration import (
    CONFIG,
    LearnwalkSection,
    find_root,
    open_project,
    read_section,
    section_of,
)
from learnwalk.campaign.jobs import STATE_POINT_FILE, Job, parse_job
from learnwalk.campaign.parameters import Parameters
from learnwalk.campaign.stamp_cache import StampCache
from learnwalk.campaign.stamps import ClosedFileError
from learnwalk.errors import LearnwalkError

_Value = TypeVar("_Value")

_BOOK_FOLDERS = ("books", "studies")
# For more jobs than these, signac's one cache is quicker to read than a file for each.
_MANY_JOBS = 40_000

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
    script : Script, optional
        The project.py that this process is running, if it is running one.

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
    parameters : Parameters
        The parameters that jobs may have beyond the paper's.
    code : Code
        The code of the operations in project.py.
    only : frozenset of str, or None
        The ids of the jobs that `narrow` has confined this object to.
    processes : int
        How many processes one task may start, if its stage `uses_all_cores`.
    finished : dict
        For each stage's name, the checksum of the content of each task that was found done.
    stages_read : set
        The names of the stages whose results the running body has loaded.
    stamp_cache : StampCache or None
        What earlier commands found current. Those that judge a whole campaign set it.

    Raises
    ------
    LearnwalkError
        If the folder is in no campaign, or signac.rc cannot be read.
    """

    def __init__(self, folder: Path | str = ".", script: Script | None = None) -> None:
        self.root = find_root(folder)
        self.project = open_project(self.root)
        self._file_marks = {name: self._mark(name) for name in self._input_files()}
        self.books = Books(self.root)
        self.configuration = read_section(self.project, "learnwalk", LearnwalkSection)
        self.parameters = Parameters(section_of(self.project, "parameters"))
        self.code = Code(self.root, self.parameters.own, script)
        self.only: frozenset[str] | None = None
        self.processes = 1
        self.finished: dict[str, dict[Hashable, str]] = defaultdict(dict)
        self.stages_read: set[str] = set()
        self.stamp_cache: StampCache | None = None
        self._cache: dict[Hashable, tuple[object, Any]] = {}
        self._workspace = f"{self.root}/workspace"
        self._parsed: dict[str, Job] = {}
        # For `campaign_of`, so that a body which is given this project's jobs shares the snapshot.
        self.project.campaign = self

    def narrow(self, ids: Iterable[str] | None) -> None:
        """Make this object list only the jobs with these ids, or all jobs again if `ids` is None.

        It also forgets all that it has cached, and which results it has found done.
        """
        self.only = None if ids is None else frozenset(ids)
        for name in ("signac_jobs", "unvisited", "listing"):
            vars(self).pop(name, None)
        self.finished.clear()
        self._cache.clear()
        self._parsed.clear()

    @cached_property
    def signac_jobs(self) -> dict[str, SignacJob]:
        """Return signac's object for every job, usable or not, by its id."""
        _read_state_point_cache(
            self.project, is_wanted=self.only is None or len(self.only) > _MANY_JOBS
        )
        if self.only is None:
            return {job.id: job for job in self.project.find_jobs()}
        found = {}
        for job_id in sorted(self.only):
            with suppress(KeyError):
                found[job_id] = self.project.open_job(id=job_id)
        return found

    @cached_property
    def unvisited(self) -> JobListing:
        """Return the same as `listing`, but without checking that each job is still on disk.

        This is quicker, but may include a removed job that signac's cache still knows.
        """
        listing = JobListing([], {})
        book_faults: dict[str, str | None] = {}
        for job_id, found in self.signac_jobs.items():
            try:
                job = self.job(found)
            except (JobsCorruptedError, KeyError, TypeError, OSError):
                listing.unusable[job_id] = self._why_no_state_point(job_id)
            except LearnwalkError as error:
                listing.unusable[job_id] = f"{error} To remove the job: `signac rm {job_id}`."
            else:
                book = job.setting.book
                if book not in book_faults:
                    book_faults[book] = _why_unreadable(self.books, book)
                if fault := book_faults[book]:
                    listing.unusable[job_id] = fault
                else:
                    listing.jobs.append(job)
        listing.jobs.sort()
        return listing

    @cached_property
    def listing(self) -> JobListing:
        """Return all jobs of the workspace, with the reason for each that cannot be run."""
        jobs, unusable = self.unvisited
        # signac's cache still knows a removed job, whose folder may have come back.
        lost = {job.id: self._why_no_state_point(job.id) for job in jobs if not self.holds(job)}
        return JobListing([job for job in jobs if job.id not in lost], unusable | lost)

    def holds(self, job: Job) -> bool:
        """Return whether a job is in the workspace at this moment."""
        return os.access(f"{self._workspace}/{job.id}/{STATE_POINT_FILE}", os.F_OK)

    def job(self, job: SignacJob) -> Job:
        """Return the checked form of a signac job, or raise if its state point is not valid."""
        if (found := self._parsed.get(job.id)) is None:
            found = parse_job(job.id, job.cached_statepoint, self.parameters)
            self._parsed[job.id] = found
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
        """Return whether the jobs, books or configuration have changed since this was made.

        Raises
        ------
        CampaignGoneError
            If the folder is no longer there.
        """
        return self.files_have_changed() or (self.only is None and self.jobs_have_changed())

    def files_have_changed(self, books: Iterable[str] | None = None) -> bool:
        """Return whether a file that results depend on has changed since this object was made.

        Those are signac.rc, project.py, kept.json, and all books and studies. If `books` is given,
        only signac.rc and the files of those books are checked.
        """
        self.check_present()
        if books is None:
            names = {*self._file_marks, *self._input_files()}
        else:
            names = {CONFIG, *(f"{top}/{book}.json" for book in books for top in _BOOK_FOLDERS)}
        return any(self._mark(name) != self._file_marks.get(name) for name in names)

    def jobs_have_changed(self) -> bool:
        """Return whether jobs were added or removed since this object listed them.

        It is False if this object has not listed them yet.
        """
        if "signac_jobs" not in vars(self):
            return False
        names = os.listdir(self._workspace)  # noqa: PTH208
        return self.signac_jobs.keys() != set(filter(JOB_ID_REGEX.match, names))

    def check_present(self) -> None:
        """Raise CampaignGoneError if the campaign's folder is no longer there."""
        if not os.access(f"{self.root}/{CONFIG}", os.F_OK):
            raise CampaignGoneError(f"{self.root} was moved or removed. Run again where it is now.")

    def _input_files(self) -> list[str]:
        """Return the paths, within the campaign, of the files that results depend on."""
        found = (path for top in _BOOK_FOLDERS for path in self.root.glob(f"{top}/*.json"))
        return [CONFIG, SCRIPT, KEPT_FILE, *(f"{path.parent.name}/{path.name}" for path in found)]

    def _mark(self, name: str) -> tuple[int, ...] | None:
        """Return the inode, size and time of a campaign's file, or None if it cannot be opened."""
        try:
            # Opening a file makes a network file system ask its server.
            with (self.root / name).open("rb", buffering=0) as file:
                status = os.fstat(file.fileno())
        except OSError:
            return None
        return status.st_ino, status.st_size, status.st_mtime_ns

    def _why_no_state_point(self, job_id: str) -> str:
        """Return what to tell the user of a job whose state point could not be read."""
        path = Path(self._workspace, job_id, STATE_POINT_FILE)
        try:
            path.read_bytes()
        except PermissionError:
            return str(ClosedFileError(path))
        except OSError:
            pass
        return "Its state point is missing or damaged. Run `learnwalk verify --repair`."


_opened: dict[str, Campaign] = {}


def campaign_at(folder: str) -> Campaign:
    """Return the campaign in a folder, reusing the last one opened if it has not changed.

    So a loop over jobs reads each book once.
    """
    with suppress(KeyError, CampaignGoneError):
        if not _opened[folder].has_changed():
            _opened[folder].finished.clear()
            return _opened[folder]
    _opened.clear()
    return _opened.setdefault(folder, Campaign(folder))


def campaign_of(job: SignacJob) -> Campaign:
    """Return the campaign that a signac job belongs to.

    A job of project.py shares its project's snapshot. Any other job gets the campaign as it is now.
    """
    return getattr(job.project, "campaign", None) or campaign_at(job.project.path)


def _read_state_point_cache(project: signac.Project, *, is_wanted: bool) -> None:
    """Have signac read its cache of all state points if `is_wanted`, and else never read it.

    A damaged cache is deleted, and one that this user may not read is skipped. signac itself would
    fail on both.
    """
    project._sp_cache_read = not is_wanted
    try:
        project.open_job({})
    except PermissionError:
        pass
    except (EOFError, OSError, ValueError, zlib.error):
        Path(project.fn(project.FN_CACHE)).unlink(missing_ok=True)
    project._sp_cache_read = True


def _why_unreadable(books: Books, book: str) -> str | None:
    """Return the message that loading a book gives, or None if it loads."""
    try:
        books.load(book)
    except LearnwalkError as error:
        return str(error)
    return None
