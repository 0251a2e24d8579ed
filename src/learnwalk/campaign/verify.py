"""Find outputs that cannot be trusted, and make them due again."""

import json
import shutil
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from signac.errors import JobsCorruptedError
from signac.job import calc_id
from tqdm import tqdm

from learnwalk.campaign import documents, stamps
from learnwalk.campaign.campaign import Campaign
from learnwalk.campaign.documents import DOCUMENT, STATE_POINT
from learnwalk.campaign.jobs import Job
from learnwalk.campaign.stages import all_stages
from learnwalk.campaign.stages.metrics import METRICS, document_agrees, document_of
from learnwalk.campaign.studies import read_study, study_file
from learnwalk.campaign.tasks import JobStage, Stage, State, Task
from learnwalk.errors import DamagedError, LearnwalkError, LearnwalkWarning, NewerFormatError
from learnwalk.files.atomic import TEMPORARY_SUFFIX, write_atomically

_OUTPUT_FOLDERS = ("workspace", "books", "figures", "results", "studies", "submissions")


class Finding(NamedTuple):
    fault: str
    path: Path
    task: Task | None = None
    advice: str = ""
    """What the user must do about a fault that `repair` cannot mend."""


def find_faults(campaign: Campaign) -> list[Finding]:
    """Read every stored byte. Work that has not been done yet is no fault."""
    findings = [*_book_faults(campaign), *_job_faults(campaign), *_leftovers(campaign)]
    tasks = [
        task for stage in all_stages() for task in stage.tasks(campaign, campaign.listing.jobs)
    ]
    if any(found.path.name == STATE_POINT for found in findings):
        # Until every job is known, no aggregate can be said to be of other jobs.
        tasks = [t for t in tasks if isinstance(t.stage, JobStage) or t.state() is not State.STALE]
    for task in tqdm(tasks, "verify", leave=False, disable=None, delay=1):
        if finding := _output_fault(task):
            findings.append(finding)
    return findings + list(_missing(tasks, {str(found.path) for found in findings}))


def repair(campaign: Campaign, findings: list[Finding]) -> None:
    """Remove what is faulty, and what rests on it."""
    condemned: dict[Stage, set[Job]] = {stage: set() for stage in all_stages()}
    for finding in findings:
        if finding.advice:
            continue
        if finding.task:
            condemned[finding.task.stage].update(finding.task.jobs)
        _mend_file(campaign, finding)
    due = []
    for stage, own in condemned.items():
        affected = own.union(*(condemned[need] for need in stage.needs))
        for task in stage.tasks(campaign, campaign.listing.jobs):
            if not affected.isdisjoint(task.jobs):
                own.update(task.jobs)
                due.append(task)
    # Dependents go first, so that an interrupted repair leaves nothing resting on a gap.
    for task in reversed(due):
        _remove_output(task)


def _book_faults(campaign: Campaign) -> Iterator[Finding]:
    for name, path in campaign.books.own().items():
        try:
            campaign.books.load(name)
        except LearnwalkError as error:
            yield Finding("unreadable", path, advice=str(error))
        try:
            read_study(campaign.root, name)
        except LearnwalkError as error:
            yield Finding("unreadable", study_file(campaign.root, name), advice=str(error))


def _job_faults(campaign: Campaign) -> Iterator[Finding]:
    jobs, unusable = campaign.listing
    for job_id in [*unusable, *(job.id for job in jobs)]:
        path = campaign.root / "workspace" / job_id / STATE_POINT
        if not _names_its_job(path):
            yield Finding("damaged" if path.exists() else "missing", path)
        elif job_id in unusable:
            yield Finding("unusable", path.parent, advice=unusable[job_id])


def _names_its_job(path: Path) -> bool:
    try:
        return calc_id(json.loads(path.read_bytes())) == path.parent.name
    except (OSError, ValueError):
        return False


def _leftovers(campaign: Campaign) -> Iterator[Finding]:
    for name in _OUTPUT_FOLDERS:
        for path in (campaign.root / name).rglob(".*"):
            # The second form is signac's own.
            if path.name.endswith(TEMPORARY_SUFFIX) or path.match("._*-*_signac_*.json"):
                yield Finding("leftover", path)


def _output_fault(task: Task) -> Finding | None:
    path, state = task.path, task.state()
    if state is State.STALE:
        return Finding("stale", Path(path), task)
    try:
        if state is not State.ABSENT:
            stamps.check_content(path)
        if task.stage is METRICS:
            _check_document(task, measured=state is not State.ABSENT)
    except NewerFormatError as error:
        return Finding("newer", Path(path), task, advice=str(error))
    except stamps.StoredFileError as error:
        return Finding(error.fault, error.path, task)
    return None


def _check_document(task: Task, *, measured: bool) -> None:
    document = documents.read_document(path := document_of(task))
    if not measured:
        if "learnwalk" in document:
            raise stamps.StoredFileError(task.path, "missing")
    elif not document_agrees(task):
        raise stamps.StoredFileError(path, "altered" if document else "missing")


def _missing(tasks: list[Task], seen: set[str]) -> Iterator[Finding]:
    """An absent output was once there if a finished one rests on it."""
    for task in filter(Task.is_done, tasks):
        for need in task.needs():
            if need.state() is State.ABSENT and need.path not in seen:
                seen.add(need.path)
                yield Finding("missing", Path(need.path), need)


def _mend_file(campaign: Campaign, finding: Finding) -> None:
    """Deal with the faulty files that are not a task's output."""
    path = finding.path
    if finding.fault == "leftover" or (path.name == DOCUMENT and finding.fault == "damaged"):
        path.unlink(missing_ok=True)
    elif path.name == STATE_POINT:
        job_id = path.parent.name
        try:
            # signac's cache may still know it.
            point = campaign.project.open_job(id=job_id).cached_statepoint
        except (JobsCorruptedError, KeyError):
            _clear_nameless_job(path.parent, campaign.root / "removed")
        else:
            write_atomically(path, json.dumps(dict(point)))
            _warn(f"Restored job {job_id}. If you had removed it, do so again: signac rm {job_id}")


def _clear_nameless_job(folder: Path, aside: Path) -> None:
    """Our own results can be made again. Anything else is the user's, and is only moved."""
    ours = {stage.file for stage in all_stages() if isinstance(stage, JobStage)} | {STATE_POINT}
    with suppress(DamagedError):
        ours |= set() if documents.users_part(folder / DOCUMENT) else {DOCUMENT}
    if all(path.name in ours or path.name.startswith("._") for path in folder.iterdir()):
        shutil.rmtree(folder)
        return
    aside.mkdir(exist_ok=True)
    kept = Path(tempfile.mkdtemp(prefix=f"{folder.name}-", dir=aside))
    shutil.move(folder, kept)
    _warn(f"{folder} had no state point, but files of yours. It is now in {kept}.")


def _remove_output(task: Task) -> None:
    if task.state() is State.NEWER:
        return
    if task.stage is METRICS:
        documents.forget_metrics(document_of(task))
    with suppress(FileNotFoundError, DamagedError):
        for file in stamps.listed_files(task.path, stamps.read_stamp(task.path)):
            file.unlink(missing_ok=True)
    Path(task.path).unlink(missing_ok=True)


def _warn(message: str) -> None:
    warnings.warn(message, LearnwalkWarning, stacklevel=2)
