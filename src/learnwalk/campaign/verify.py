"""Find outputs that cannot be trusted, and make them due again."""

import json
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from signac.errors import JobsCorruptedError
from signac.job import calc_id
from tqdm import tqdm

from learnwalk.campaign import stamps
from learnwalk.campaign.documents import forget_metrics, read_document
from learnwalk.campaign.jobs import Job
from learnwalk.campaign.outputs import read_metrics
from learnwalk.campaign.store import DOCUMENT, Campaign, State
from learnwalk.campaign.studies import read_study, study_file
from learnwalk.campaign.tasks import STAGES, Task, all_tasks, tasks_of
from learnwalk.campaign.workspace import Listing
from learnwalk.errors import DamagedError, LearnwalkError, NewerFormatError
from learnwalk.files.atomic import TEMPORARY_SUFFIX, write_atomically
from learnwalk.model.metrics import METRICS

STATE_POINT = "signac_statepoint.json"
_OUTPUT_FOLDERS = ("books", "figures", "results", "studies", "submissions")


class Finding(NamedTuple):
    fault: str
    path: Path
    task: Task | None = None
    advice: str = ""
    """What the user must do about a fault that `repair` cannot mend."""


def find_faults(campaign: Campaign) -> list[Finding]:
    """Read every stored byte. Work that has not been done yet is no fault."""
    listing = campaign.listing()
    findings = [*_book_faults(campaign), *_job_faults(campaign, listing), *_leftovers(campaign)]
    tasks = all_tasks(listing.jobs)
    for task in tqdm(tasks, "verify", leave=False, disable=None, delay=1):
        if finding := _output_fault(campaign, task):
            findings.append(finding)
    return findings + list(_missing(campaign, tasks, {str(found.path) for found in findings}))


def repair(campaign: Campaign, findings: list[Finding]) -> None:
    """Remove what is faulty, and what rests on it."""
    jobs = campaign.listing().jobs
    condemned: dict[str, set[Job]] = {stage: set() for stage in STAGES}
    for finding in findings:
        if finding.advice:
            continue
        if finding.task:
            condemned[finding.task.stage].update(finding.task.jobs)
        _mend_file(campaign, finding)
    due = []
    for name, stage in STAGES.items():
        affected = condemned[name].union(*(condemned[need] for need in stage.needs))
        for task in tasks_of(name, jobs):
            if not affected.isdisjoint(task.jobs):
                condemned[name].update(task.jobs)
                due.append(task)
    # Dependents go first, so that an interrupted repair leaves nothing resting on a gap.
    for task in reversed(due):
        _remove_output(campaign, task)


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


def _job_faults(campaign: Campaign, listing: Listing) -> Iterator[Finding]:
    workspace = Path(campaign.project.workspace)
    for job_id in [*listing.unusable, *(job.id for job in listing.jobs)]:
        path = workspace / job_id / STATE_POINT
        if not _names_its_job(path):
            lost = job_id in listing.unusable and any(path.parent.glob("[!.]*.npz"))
            advice = "Run init.py with this job's grid again, or remove the folder." if lost else ""
            yield Finding("damaged", path, advice=advice)
        elif job_id in listing.unusable:
            yield Finding("unusable", path.parent, advice=listing.unusable[job_id])


def _names_its_job(path: Path) -> bool:
    try:
        return calc_id(json.loads(path.read_bytes())) == path.parent.name
    except (OSError, ValueError):
        return False


def _leftovers(campaign: Campaign) -> Iterator[Finding]:
    folders = [Path(campaign.project.workspace), *(campaign.root / f for f in _OUTPUT_FOLDERS)]
    for folder in folders:
        for path in folder.rglob(".*"):
            # The second form is signac's own.
            if path.name.endswith(TEMPORARY_SUFFIX) or path.match("._*-*_signac_*.json"):
                yield Finding("leftover", path)


def _output_fault(campaign: Campaign, task: Task) -> Finding | None:
    path, state = campaign.output(task).path, campaign.state(task)
    if state is State.STALE:
        return Finding("stale", Path(path), task)
    try:
        if state is not State.ABSENT:
            stamps.check_content(path)
        if task.stage == "metrics":
            _check_document(campaign, task, measured=state is not State.ABSENT)
    except NewerFormatError as error:
        return Finding("newer", Path(path), task, advice=str(error))
    except stamps.StoredFileError as error:
        return Finding(error.fault, error.path, task)
    return None


def _check_document(campaign: Campaign, task: Task, *, measured: bool) -> None:
    (job,) = task.jobs
    document, path = read_document(campaign, job), campaign.job_file(job, DOCUMENT)
    if not measured:
        if "learnwalk" in document:
            raise stamps.StoredFileError(campaign.output(task).path, "missing")
    elif [document.get(name) for name in METRICS] != read_metrics(campaign, job)[1][-1].tolist():
        raise stamps.StoredFileError(path, "altered" if document else "missing")


def _missing(campaign: Campaign, tasks: list[Task], seen: set[str]) -> Iterator[Finding]:
    """An absent output was once there if a finished one rests on it."""
    for task in filter(campaign.is_done, tasks):
        for need in task.needs():
            path = campaign.output(need).path
            if campaign.state(need) is State.ABSENT and path not in seen:
                seen.add(path)
                yield Finding("missing", Path(path), need)


def _mend_file(campaign: Campaign, finding: Finding) -> None:
    """Deal with the faulty files that are not a task's output."""
    path = finding.path
    if finding.fault == "leftover" or (path.name == DOCUMENT and finding.fault == "damaged"):
        path.unlink(missing_ok=True)
    elif path.name == STATE_POINT:
        try:
            # signac's cache may still know it.
            point = campaign.project.open_job(id=path.parent.name).cached_statepoint
            write_atomically(path, json.dumps(dict(point)))
        except (JobsCorruptedError, KeyError):
            _remove_empty_job(path.parent)


def _remove_empty_job(folder: Path) -> None:
    for path in [folder / STATE_POINT, *folder.glob("._*")]:
        path.unlink(missing_ok=True)
    folder.rmdir()


def _remove_output(campaign: Campaign, task: Task) -> None:
    if campaign.state(task) is State.NEWER:
        return
    path = campaign.output(task).path
    if task.stage == "metrics":
        forget_metrics(campaign, task.jobs[0])
    with suppress(FileNotFoundError, DamagedError):
        for file in stamps.listed_files(path, stamps.read_stamp(path)):
            file.unlink(missing_ok=True)
    Path(path).unlink(missing_ok=True)
