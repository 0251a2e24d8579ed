"""Find out what work a campaign's packs in SLURM's queue will do, and what holds them up.

`read_queue` asks the queue for the names in submissions/, and joins its answer with the pack files.
"""

import os
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from flow.scheduling.base import ClusterJob as FlowClusterJob
from flow.scheduling.base import JobStatus

from learnwalk.campaign.configuration import SlurmSection, read_section
from learnwalk.campaign.stamps import ClosedFileError
from learnwalk.errors import DamagedError, first_few
from learnwalk.workflow import flow_adapter
from learnwalk.workflow.operations import FlowTask, ProjectBase
from learnwalk.workflow.slurm.programs import ClusterJob, glance_at_queue, squeue
from learnwalk.workflow.slurm.resources import option_value, parse_option_line
from learnwalk.workflow.slurm.submissions import Submissions, TaskFinder, read_pack, read_tasks

_SMALLER = "Lower cores or memory_gb in signac.rc or the directives, or choose another partition."
# SLURM's reasons that waiting does not mend, with what does.
_REMEDIES = {
    r"PartitionTimeLimit|\w*MaxWallDuration\w*": "It asks for more than the time limit. Set "
    "time_minutes in signac.rc, lower the walltime directive, or choose another partition.",
    r"DependencyNeverSatisfied": "The job that it waits for has failed: see its log.",
    r"PartitionConfig|BadConstraints|MaxMemPerLimit": _SMALLER,
    r"(Assoc|QOS)(Max\w*Per(Job|Node)\w*|Min\w*)": _SMALLER,
    r"Invalid(Account|QOS)|(Account|QOS)NotAllowed": "Check account and options in signac.rc.",
    r"launch failed requeued held": "A node could not start it.",
}
_ELSEWHERE = "cancel it with scancel, and submit again with another"
# SLURM's reasons that someone else must mend, and that may take days.
_DELAYS = {
    r"Partition(Down|Inactive)": f"Its partition is closed. Wait, or {_ELSEWHERE} --partition.",
    r"PartitionNodeLimit|ReqNodeNotAvail.*|Nodes required.*": "The nodes that it needs are down, "
    f"reserved or too few. Wait, or {_ELSEWHERE} --partition.",
    r"JobHeldUser": "It is held. `scontrol release` with its id lets it start.",
    r"JobHeldAdmin|JobHoldMaxRequeue": "It is held. Ask the cluster's administrators why.",
    r"(Assoc|QOS)Grp(?!\w*Run)\w*(Minutes|Wall)\w*": "Its allocation is spent. Ask for more, or "
    f"{_ELSEWHERE} --account.",
}


class QueuedPack(NamedTuple):
    """A queued pack is a cluster job of this campaign, with its work on today's jobs."""

    cluster_job: ClusterJob
    tasks: list[FlowTask]
    """All tasks that have a job in common with what its pack file lists."""
    covered: list[FlowTask]
    """Those of them that it will do as they are today, and that so need no other pack."""
    redoes: bool = False
    """Whether it does them even if they are complete."""
    trouble: str = ""
    """Why it will never do its work, with the remedy."""
    remark: str = ""
    """What else the user should know of it."""

    @property
    def may_do_anything(self) -> bool:
        """Return whether the pack may still run with unknown tasks, so that new packs must wait."""
        return not self.tasks and (self.cluster_job.has_started or not self.trouble)


class ClusterQueue(NamedTuple):
    """This record holds a campaign's packs that wait or run, and those that have left the queue."""

    submissions: Submissions
    packs: list[QueuedPack]
    ended: list[ClusterJob]
    """Their state is empty if SLURM has forgotten them."""

    def remarks(self) -> list[str]:
        """Return a sentence for each reason why some packs are held up, or will never work."""
        ids = defaultdict(list)
        for pack in self.packs:
            replaced = f"{pack.trouble} `python project.py submit` replaces it."
            ids[replaced if pack.trouble else pack.remark].append(pack.cluster_job.id)
        return [f"Cluster job {first_few(jobs)} {said}" for said, jobs in ids.items() if said]

    def for_flow(self) -> Iterator[FlowClusterJob]:
        """Yield the queue as signac-flow expects it, with an entry for each task of each pack."""
        for pack in self.packs:
            status = JobStatus.active if pack.cluster_job.has_started else JobStatus.queued
            for task in pack.covered:
                name = flow_adapter.submission_id(task.operation.group, task.jobs)
                yield FlowClusterJob(name, status)


def read_queue(project: ProjectBase, *, glance: bool, also: Iterable[str] = ()) -> ClusterQueue:
    """Find the campaign's packs in the queue of every cluster that it may be using.

    Parameters
    ----------
    project : ProjectBase
        The campaign's project.
    glance : bool
        Whether the answer is only to be shown, so that it may be empty if SLURM does not answer.
    also : iterable of str
        Clusters to ask, beside those that signac.rc, the variables and earlier submissions name.

    Returns
    -------
    ClusterQueue
        Every pack that waits or runs, and every one with a receipt that does not.
    """
    submissions, finder = Submissions(project.root), TaskFinder(project)
    options = parse_option_line(read_section(project, "slurm", SlurmSection).options)
    variables = (os.environ.get(name, "") for name in ("SBATCH_CLUSTERS", "SLURM_CLUSTERS"))
    named = ",".join([*also, option_value(options, "clusters"), *variables]).split(",")
    clusters = sorted({*named, *submissions.clusters()} - {"", "all"})
    jobs = (glance_at_queue if glance else squeue)(submissions.names(), clusters)
    if jobs is None:
        return ClusterQueue(submissions, [], [])
    packs = []
    for job in jobs:
        paths = submissions.packs.get(job.name, {})
        # An entry without an index stands for its whole array.
        own = list(paths.values()) if job.place is None else [paths.get(job.place)]
        for path in [] if job.has_ended else own or [None]:
            if pack := _as_pack(job, path, finder, is_ours=job.name.startswith(submissions.prefix)):
                packs.append(pack)
    return ClusterQueue(submissions, packs, list(_ended(submissions, jobs)))


def _as_pack(
    job: ClusterJob, path: Path | None, finder: TaskFinder, *, is_ours: bool
) -> QueuedPack | None:
    """Return a cluster job as a `QueuedPack`, or None if it belongs to another campaign.

    `path` is its pack file, if one was found. `is_ours` says whether its name shows that it was
    submitted from the folder where this campaign now is.
    """
    lost = QueuedPack(job, [], [], trouble="has lost its list of work, which was in submissions/.")
    if path is None:
        return lost if is_ours else None
    try:
        stored, listed = read_pack(path), list(read_tasks(path))
    except PermissionError:
        return QueuedPack(
            job, [], [], remark=f"does work that is not counted: {ClosedFileError(path)}"
        )
    except DamagedError:
        return lost if is_ours else None
    root, there = finder.project.root, Path(stored.root)
    if not is_ours:
        if stored.root and not _may_exist(there / path.relative_to(root)):
            return QueuedPack(job, [], [], trouble=f"will look for this campaign in {there}.")
        if not (stored.root and _is_same_folder(there, root)):
            # This campaign is a copy, and the cluster job is the original's.
            return None
    if remedy := _advice(job, _REMEDIES):
        return QueuedPack(job, [], [], trouble=f"can never start: {remedy}")
    found, code = finder.find(listed), finder.project.campaign.code
    # One that has started may have read project.py before an edit.
    is_behind = job.has_started and any(code.change_since(*each) for each in stored.code.items())
    covered = [task for task, is_same in found if is_same and not is_behind]
    remark = f"is held up: {delay}" if (delay := _advice(job, _DELAYS)) else ""
    if job.state == "CG":
        remark = "is ending, or going back into the queue. Its work counts as queued until it has."
    return QueuedPack(job, [task for task, _ in found], covered, stored.redoes, remark=remark)


def _advice(job: ClusterJob, by_reason: dict[str, str]) -> str:
    """Return SLURM's reason why a cluster job waits, with advice on it, as text for the user.

    `by_reason` maps patterns of reasons to advice. It is "" if none matches, or the job has
    started.
    """
    for reason, advice in by_reason.items():
        if not job.has_started and re.fullmatch(reason, job.reason):
            return f"SLURM says {job.reason}. {advice}"
    return ""


def _ended(submissions: Submissions, jobs: list[ClusterJob]) -> Iterator[ClusterJob]:
    """Yield each of the campaign's packs that sbatch accepted and that no longer waits or runs."""
    known = {(job.name, job.place): job for job in jobs}
    for name, receipt in submissions.receipts.items():
        for place in submissions.packs.get(name, ()) if name.startswith(submissions.prefix) else ():
            job = known.get((name, place)) or known.get((name, None))
            # A site may hide a colleague's cluster jobs, which may then still be queued.
            if job.has_ended if job else receipt.user == os.getuid():
                job_id = receipt.id if place is None else f"{receipt.id}_{place}"
                yield ClusterJob(job_id, name, receipt.cluster, job.state if job else "")


def _may_exist(path: Path) -> bool:
    """Return whether a path exists or is closed to us, as another user's folder may be."""
    try:
        return path.exists()
    except PermissionError:
        return True


def _is_same_folder(one: Path, other: Path) -> bool:
    """Return whether two paths can be reached and lead to the same folder."""
    try:
        return one.samefile(other)
    except OSError:
        return False
