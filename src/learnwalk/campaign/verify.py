"""Find the stored files of a campaign that cannot be trusted, and make their results due again.

Status trusts a result's stamp, but `find_faults` reads every byte. `repair` computes nothing: it
removes what is faulty, so that the next run makes it again. What was made from a faulty result
stays, and is outdated only if the new one comes out differently. Repair never removes what the
user wrote, or a file of a later release.
"""

import json
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from signac.errors import JobsCorruptedError
from signac.job import calc_id
from tqdm import tqdm

from learnwalk.campaign import stamps
from learnwalk.campaign.campaign import Campaign
from learnwalk.campaign.jobs import (
    DOCUMENT_FILE,
    STATE_POINT_FILE,
    forget_metrics,
    read_job_document,
    record_metrics,
    users_entries,
)
from learnwalk.campaign.stages import STAGES
from learnwalk.campaign.stages.job_stages import METRICS, WALK, JobStage
from learnwalk.campaign.studies import read_study, study_file
from learnwalk.campaign.tasks import ResultState, Task
from learnwalk.errors import DamagedError, LearnwalkError, NewerFormatError, warn_user
from learnwalk.files.atomic import TEMPORARY_SUFFIX, write_atomically

_OUTPUT_FOLDERS = ("workspace", "books", "figures", "results", "studies", "submissions")


class Fault(NamedTuple):
    """A fault is one file or folder that cannot be trusted."""

    kind: str
    """One word, such as "stale" or "leftover". docs/how-to/merge-and-repair.md lists them."""
    path: Path
    task: Task | None = None
    """The task whose result it belongs to, if any."""
    advice: str = ""
    """What the user must do, if `repair` cannot mend it."""


def find_faults(campaign: Campaign) -> list[Fault]:
    """Read every stored byte of a campaign, and return its faults.

    Work that has not been done yet is no fault, and nor is a result that was deleted.
    """
    faults = [*_book_faults(campaign), *_job_faults(campaign), *_leftovers(campaign)]
    tasks = [task for stage in STAGES for task in stage.tasks(campaign, campaign.listing.jobs)]
    if any(fault.path.name == STATE_POINT_FILE for fault in faults):
        # Until every job is known, a result of many jobs cannot be said to be of the wrong ones.
        tasks = [
            task
            for task in tasks
            if isinstance(task.stage, JobStage) or task.state() is not ResultState.STALE
        ]
    for task in tqdm(tasks, "verify", leave=False, disable=None, delay=1):
        if fault := _result_fault(task):
            faults.append(fault)
    return faults


def repair(campaign: Campaign, faults: list[Fault]) -> None:
    """Delete or restore the file of each fault, unless its `advice` leaves that to the user.

    Faulty results and leftovers are deleted. A job document's metrics, and a state point, are
    written again. A job whose state point is lost is deleted, or moved to removed/ if it holds a
    user's files.
    """
    for fault in faults:
        if not fault.advice:
            if fault.task and fault.path.name != DOCUMENT_FILE:
                _remove_result(fault.task)
            _mend_other_file(campaign, fault)


# Finding faults


def _book_faults(campaign: Campaign) -> Iterator[Fault]:
    """Yield a fault for each of the campaign's books or studies that cannot be read."""
    for name, path in campaign.books.own().items():
        try:
            campaign.books.load(name)
        except LearnwalkError as error:
            yield Fault("unreadable", path, advice=str(error))
        try:
            read_study(campaign.root, name)
        except LearnwalkError as error:
            yield Fault("unreadable", study_file(campaign.root, name), advice=str(error))


def _job_faults(campaign: Campaign) -> Iterator[Fault]:
    """Yield a fault for each job whose state point is missing, damaged or not valid."""
    jobs, unusable = campaign.listing
    for job_id in [*unusable, *(job.id for job in jobs)]:
        path = campaign.root / "workspace" / job_id / STATE_POINT_FILE
        if _is_closed(path):
            yield Fault("unreadable", path, advice=str(stamps.ClosedFileError(path)))
        elif not _matches_its_folder(path):
            yield Fault("damaged" if path.exists() else "missing", path)
        elif job_id in unusable:
            yield Fault("unusable", path.parent, advice=unusable[job_id])


def _is_closed(path: Path) -> bool:
    """Return whether permissions keep this user from reading a file."""
    try:
        path.open("rb").close()
    except OSError as error:
        return isinstance(error, PermissionError)
    return False


def _matches_its_folder(path: Path) -> bool:
    """Return whether a state point's file can be read, and hashes to the id of its folder."""
    try:
        return calc_id(json.loads(path.read_bytes())) == path.parent.name
    except (OSError, ValueError):
        return False


def _leftovers(campaign: Campaign) -> Iterator[Fault]:
    """Yield a fault for each temporary file that a killed process has left."""
    for name in _OUTPUT_FOLDERS:
        for path in (campaign.root / name).rglob(".*"):
            # The second form is signac's own.
            if path.name.endswith(TEMPORARY_SUFFIX) or path.match("._*-*_signac_*.json"):
                yield Fault("leftover", path)


def _result_fault(task: Task) -> Fault | None:
    """Return the fault of a task's result if it is not current, not intact or not readable."""
    path, (state, _, cause) = task.path, task.verdict()
    if state is ResultState.STALE:
        return Fault("stale", Path(path), task)
    try:
        if state is not ResultState.ABSENT:
            stamps.check_content(path)
        if state is ResultState.OUTDATED:
            # It is right again if the edit is undone or kept, so no repair may remove it.
            return Fault("outdated", Path(path), task, f"{cause}. `learnwalk run` redoes it.")
        if task.stage is METRICS:
            _check_job_document(task, is_stored=state is not ResultState.ABSENT)
    except NewerFormatError as error:
        return Fault("newer", Path(path), task, advice=str(error))
    except stamps.ClosedFileError as error:
        return Fault("unreadable", Path(path), task, advice=str(error))
    except stamps.StoredFileError as error:
        return Fault(error.fault, error.path, task)
    return None


def _check_job_document(task: Task, *, is_stored: bool) -> None:
    """Raise StoredFileError if a job's document disagrees with its archive of metrics.

    `is_stored` says whether that archive exists. If not, the document must hold no metrics.
    """
    document = read_job_document(path := METRICS.document(task))
    if not is_stored:
        if "learnwalk" in document:
            raise stamps.StoredFileError(task.path, "missing")
    elif not METRICS.document_agrees(task):
        raise stamps.StoredFileError(path, "altered" if document else "missing")


# Repairing them


def _remove_result(task: Task) -> None:
    """Delete a task's archive, or its manifest with the listed files, unless it is newer."""
    if task.state() is ResultState.NEWER:
        return
    if task.stage is METRICS:
        forget_metrics(METRICS.document(task))
    with suppress(FileNotFoundError, DamagedError):
        for file in stamps.listed_files(task.path, stamps.read_stamp(task.path)):
            file.unlink(missing_ok=True)
    Path(task.path).unlink(missing_ok=True)


def _mend_other_file(campaign: Campaign, fault: Fault) -> None:
    """Delete a leftover file, or restore a job's state point or the metrics in its document."""
    path = fault.path
    if fault.kind == "leftover" or (path.name == DOCUMENT_FILE and fault.kind == "damaged"):
        path.unlink(missing_ok=True)
    if path.name == DOCUMENT_FILE and fault.task and fault.task.is_readable():
        record_metrics(str(path), fault.task.net.digest, METRICS.final(fault.task))
    elif path.name == STATE_POINT_FILE:
        job_id = path.parent.name
        try:
            # signac's cache may still know it.
            point = campaign.project.open_job(id=job_id).cached_statepoint
        except (JobsCorruptedError, KeyError):
            _clear_job_folder(path.parent, campaign.root / "removed")
        else:
            write_atomically(path, json.dumps(dict(point)))
            warn_user(
                f"Restored job {job_id}. If you had removed it, do so again: signac rm {job_id}"
            )


def _clear_job_folder(folder: Path, aside: Path) -> None:
    """Delete the folder of a job with no state point, or move it aside if it has a user's files.

    Our own results can be made again.
    """
    ours = {stage.file for stage in STAGES if isinstance(stage, JobStage)}
    ours |= {STATE_POINT_FILE, WALK.spare_stamp}
    with suppress(DamagedError):
        ours |= set() if users_entries(folder / DOCUMENT_FILE) else {DOCUMENT_FILE}
    if all(path.name in ours or path.name.startswith("._") for path in folder.iterdir()):
        shutil.rmtree(folder)
        return
    aside.mkdir(exist_ok=True)
    kept = Path(tempfile.mkdtemp(prefix=f"{folder.name}-", dir=aside))
    shutil.move(folder, kept)
    warn_user(f"{folder} had no state point, but files of yours. It is now in {kept}.")
