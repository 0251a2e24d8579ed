"""The signac project under a campaign, and the jobs in it."""

import logging
import os
import zlib
from pathlib import Path
from typing import NamedTuple

import signac
from signac.errors import ConfigError, IncompatibleSchemaVersion, JobsCorruptedError

from learnwalk.campaign.books import Books
from learnwalk.campaign.config_link import link_config, recode_config, stand_in_for
from learnwalk.campaign.documents import STATE_POINT
from learnwalk.campaign.jobs import Job, parse_job
from learnwalk.campaign.root import CONFIG
from learnwalk.errors import LearnwalkError

# signac logs a damaged state point and then raises, and one message is enough.
for _name in ("signac.project", "signac.job"):
    logging.getLogger(_name).addFilter(lambda log: "state point file" not in str(log.msg).lower())


class Listing(NamedTuple):
    jobs: list[Job]
    """In sorted order."""
    unusable: dict[str, str]
    """Why each other job of the workspace cannot be run, by its id."""


def open_project(root: Path) -> signac.Project:
    try:
        recode_config(root)
        link_config(root)
        (root / "workspace").mkdir(exist_ok=True)
        folder = root
    except OSError:
        folder = stand_in_for(root)
    try:
        return signac.Project(folder)
    except (ConfigError, IncompatibleSchemaVersion, ValueError) as error:
        raise LearnwalkError(f"{root / CONFIG} cannot be read: {error}") from None


def drop_damaged_cache(project: signac.Project) -> None:
    """signac's cache of state points only saves time, but signac fails on a damaged one."""
    try:
        project.open_job({})
    except (EOFError, OSError, ValueError, zlib.error):
        Path(project.fn(project.FN_CACHE)).unlink(missing_ok=True)


def list_jobs(project: signac.Project, books: Books) -> Listing:
    drop_damaged_cache(project)
    listing = Listing([], {})
    book_faults: dict[str, str | None] = {}
    workspace = project.workspace
    for found in project:
        try:
            # signac's cache still knows a removed job, whose folder may have come back.
            os.stat(f"{workspace}/{found.id}/{STATE_POINT}")  # noqa: PTH116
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
                book_faults[book] = _book_fault(books, book)
            if fault := book_faults[book]:
                listing.unusable[job.id] = fault
            else:
                listing.jobs.append(job)
    listing.jobs.sort()
    return listing


def _book_fault(books: Books, book: str) -> str | None:
    try:
        books.load(book)
    except LearnwalkError as error:
        return str(error)
    return None
