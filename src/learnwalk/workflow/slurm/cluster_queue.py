"""Talk to SLURM's queue, and find out what work the campaign's packs in it will do.

Each cluster job has a name of its own, and its *pack file*, submissions/NAME.json, lists its tasks.
SLURM's queue says which names are alive, so nothing has to be locked or marked as finished.
`read_queue` joins the two, and also finds the packs that will never do their work.

Only this module calls SLURM's programs: squeue, sbatch and scancel.
"""

import hashlib
import json
import os
import re
import shutil
import subprocess
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from flow.scheduling.base import ClusterJob as FlowClusterJob
from flow.scheduling.base import JobStatus

from learnwalk.campaign.configuration import SlurmSection, read_section
from learnwalk.errors import DamagedError, LearnwalkError, NewerFormatError, first_few
from learnwalk.files.atomic import write_atomically
from learnwalk.files.versions import header, refuse_newer
from learnwalk.workflow import flow_adapter
from learnwalk.workflow.operations import FlowTask, ProjectBase
from learnwalk.workflow.slurm.resources import option_value, parse_option_line

# With its controller down, squeue retries for a long time. Status must not wait for that.
GLANCE_SECONDS = 5
PATIENT_SECONDS = 120
# A site may hide other users' jobs from the queue, so only old pack files are surely of ended ones.
KEPT_SECONDS = 7 * 24 * 3600

_ENDED_STATES = {"BF", "CA", "CD", "CG", "DL", "F", "NF", "OOM", "TO"}
# These variables would hide jobs from squeue and scancel, or send them to another cluster.
_FILTER_VARIABLES = ("SQUEUE_", "SCANCEL_", "SLURM_CLUSTERS")
# These would make one pack many cluster jobs, or hold up the packs after it.
_UNFIT_SBATCH_VARIABLES = ("SBATCH_ARRAY_INX", "SBATCH_WAIT")

_SMALLER = "Lower cores or memory_gb in signac.rc or the directives, or choose another partition."
# SLURM's reasons that waiting does not mend, with what does.
_REMEDIES = {
    r"PartitionTimeLimit|\w*MaxWallDuration\w*": "It asks for more than the time limit. Set "
    "time_minutes in signac.rc, lower the walltime directive, or choose another partition.",
    r"DependencyNeverSatisfied": "The job that it waits for has failed: see its log.",
    r"PartitionNodeLimit|PartitionConfig|BadConstraints|MaxMemPerLimit": _SMALLER,
    r"(Assoc|QOS)(Max\w*Per(Job|Node)\w*|Min\w*)": _SMALLER,
    r"Invalid(Account|QOS)|(Account|QOS)NotAllowed": "Check account and options in signac.rc.",
    r"launch failed requeued held": "A node could not start it.",
}


class ClusterJob(NamedTuple):
    """A cluster job is one entry of SLURM's queue."""

    id: str
    name: str
    cluster: str = ""
    """The name of its cluster, which is empty for that of this login node."""
    running: bool = False
    reason: str = ""
    """Why it waits, in SLURM's word."""
    is_mine: bool = True

    @property
    def flow_status(self) -> JobStatus:
        """Return signac-flow's word for whether the cluster job runs or waits."""
        return JobStatus.active if self.running else JobStatus.queued


class QueuedPack(NamedTuple):
    """A queued pack is a cluster job of this campaign, with its work on today's jobs."""

    cluster_job: ClusterJob
    tasks: list[FlowTask]
    """All tasks that have a job in common with what its pack file lists."""
    covered: list[FlowTask]
    """Those of them that it will do for today's jobs, and that so need no other pack."""
    trouble: str = ""
    """Why it will never do its work, with the remedy."""


class ClusterQueue(NamedTuple):
    """The cluster's queue is divided into this campaign's packs and all other cluster jobs."""

    packs: list[QueuedPack]
    others: list[ClusterJob]

    def troubles(self) -> list[str]:
        """Return a sentence for each reason why some packs will never do their work."""
        ids = defaultdict(list)
        for pack in self.packs:
            ids[pack.trouble].append(pack.cluster_job.id)
        return [
            f"Cluster job {first_few(jobs)} {trouble}" for trouble, jobs in ids.items() if trouble
        ]

    def for_flow(self, project: ProjectBase) -> Iterator[FlowClusterJob]:
        """Yield the queue as signac-flow expects it, with an entry for each task of each pack."""
        others = (FlowClusterJob(job.name, job.flow_status) for job in self.others)
        yield from flow_adapter.unbundled(project, others)
        for pack in self.packs:
            for task in pack.covered:
                name = flow_adapter.submission_id(task.operation.group, task.jobs)
                yield FlowClusterJob(name, pack.cluster_job.flow_status)


def read_queue(
    project: ProjectBase,
    ask: Callable[[Iterable[str]], list[ClusterJob]],
    also: Iterable[str] = (),
) -> ClusterQueue:
    """Find the campaign's packs in the queue of every cluster that it may be using.

    Parameters
    ----------
    project : ProjectBase
        The campaign's project.
    ask : callable
        `squeue`, or `glance_at_queue` if the answer is only to be shown.
    also : iterable of str
        Clusters to ask, beside those that signac.rc, the variables and earlier submissions name.

    Returns
    -------
    ClusterQueue
        Everything that waits or runs.
    """
    root, finder, queue = project.root, TaskFinder(project), ClusterQueue([], [])
    options = parse_option_line(read_section(project, "slurm", SlurmSection).options)
    variables = (os.environ.get(name, "") for name in ("SBATCH_CLUSTERS", "SLURM_CLUSTERS"))
    named = ",".join([*also, option_value(options, "clusters"), *variables]).split(",")
    recorded = {path.stem for path in (root / "submissions").glob("*.cluster")}
    for job in ask(sorted({*named, *recorded} - {"", "all"})):
        pack = _as_pack(root, finder, job) if re.fullmatch(r"lw-[\w-]+", job.name) else None
        if pack:
            queue.packs.append(pack)
        else:
            queue.others.append(job)
    return queue


def _as_pack(root: Path, finder: "TaskFinder", job: ClusterJob) -> QueuedPack | None:
    """Return a cluster job's work or its trouble, or None if it belongs to another campaign."""
    is_ours = job.name.startswith(_name_prefix(root))
    try:
        stored = read_pack(pack_path(root, job.name))
    except DamagedError:
        lost = "has lost its list of work, which was in submissions/."
        return QueuedPack(job, [], [], lost) if is_ours else None
    if not is_ours:
        if stored.root and not _may_exist(pack_path(Path(stored.root), job.name)):
            return QueuedPack(job, [], [], f"will look for this campaign in {stored.root}.")
        if not (stored.root and _is_same_folder(Path(stored.root), root)):
            # This campaign is a copy, and the cluster job is the original's.
            return None
    for reason, remedy in _REMEDIES.items():
        if not job.running and re.fullmatch(reason, job.reason):
            return QueuedPack(job, [], [], f"can never start: SLURM says {job.reason}. {remedy}")
    found = finder.find(stored.listed)
    adapts = stored.follows_changes and not job.running
    return QueuedPack(job, [t for t, _ in found], [t for t, same in found if same or adapts])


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


# Pack files

ListedTasks = list[tuple[str, list[str]]]
"""Operations or groups by name, each with the ids that its jobs had when it was submitted."""


class PackFile(NamedTuple):
    """A pack file lists the tasks of one cluster job."""

    listed: ListedTasks
    root: str = ""
    """Where the cluster job's script will look for the campaign."""
    follows_changes: bool = True
    """False for signac-flow's own scripts, which name an aggregate by exactly its jobs."""


class TaskFinder:
    """A finder says which of today's tasks a pack file's list stands for.

    Since the list was written, jobs may have been added to a task's group, or removed.
    """

    def __init__(self, project: ProjectBase) -> None:
        self.project = project
        self._indexes: dict[str, dict[str, list[FlowTask]]] = {}

    def find(self, listed: ListedTasks) -> list[tuple[FlowTask, bool]]:
        """Return each listed task once, with whether its jobs are still exactly those listed."""
        found: dict[int, tuple[FlowTask, bool]] = {}
        for name, ids in listed:
            by_job = self._tasks_by_job(name)
            # By identity, since hashing a task goes through all its jobs.
            touching = {id(task): task for job_id in ids for task in by_job.get(job_id, ())}
            same = {key: t for key, t in touching.items() if {job.id for job in t.jobs} == {*ids}}
            found |= {key: (task, bool(same)) for key, task in (same or touching).items()}
        return list(found.values())

    def _tasks_by_job(self, name: str) -> dict[str, list[FlowTask]]:
        """Return the tasks of the named operation or group, under the id of each of their jobs."""
        if name not in self._indexes:
            project, index = self.project, defaultdict(list)
            chosen = project.operations_named([re.escape(name)]) if name in project.groups else []
            for task in project.tasks(chosen):
                for job in task.jobs:
                    index[job.id].append(task)
            self._indexes[name] = index
        return self._indexes[name]


def new_pack_name(root: Path, title: str) -> str:
    """Return a name for a new cluster job, from its campaign, a title and a random ending."""
    return f"{_name_prefix(root)}{re.sub(r'[^A-Za-z0-9_]', '_', title)[:40]}-{os.urandom(4).hex()}"


def _name_prefix(root: Path) -> str:
    """Return how the names of a campaign's cluster jobs begin.

    It is a hash of the path, so that a copy does not take the original's cluster jobs for its own.
    """
    return f"lw-{hashlib.sha256(os.fsencode(root)).hexdigest()[:6]}-"


def pack_path(root: Path, name: str) -> Path:
    """Return the path of the pack file of the cluster job with this name."""
    return root / "submissions" / f"{name}.json"


def write_pack(path: Path, pack: PackFile) -> None:
    """Write a pack file."""
    fields = {"root": pack.root, "follows_changes": pack.follows_changes, "tasks": pack.listed}
    write_atomically(path, json.dumps(header("pack") | fields))


def read_pack(path: Path) -> PackFile:
    """Read a pack file, or raise DamagedError if it is missing or damaged."""
    try:
        stored = json.loads(path.read_bytes())
        refuse_newer(stored, path)
        listed = [(name, list(ids)) for name, ids in stored["tasks"]]
        return PackFile(listed, stored.get("root", ""), stored.get("follows_changes", True))
    except NewerFormatError:
        raise
    except (ValueError, KeyError, TypeError, FileNotFoundError):
        raise DamagedError(
            f"{path} is missing or damaged, so this cluster job cannot know its work. "
            "`python project.py submit` sends what is still due."
        ) from None


def discard_old_packs(root: Path, alive: Container[str]) -> None:
    """Delete the pack files that are over a week old, unless their names are in `alive`."""
    for path in (root / "submissions").glob("lw-*.json"):
        if path.stem not in alive and time.time() - path.stat().st_mtime > KEPT_SECONDS:
            path.unlink(missing_ok=True)


def record_cluster(root: Path, cluster: str) -> None:
    """Note, as an empty file, that sbatch chose this cluster, so that `read_queue` will ask it."""
    write_atomically(root / "submissions" / f"{cluster}.cluster", b"")


# SLURM's programs


class SlurmError(LearnwalkError):
    """One of SLURM's programs failed or did not answer. `cause` is what it said."""

    def __init__(self, program: str, cause: str) -> None:
        self.cause = cause
        super().__init__(
            f"SLURM's {program} failed: {cause}. Check the controller, and [slurm] in signac.rc."
        )


def squeue(clusters: Iterable[str], timeout: float = PATIENT_SECONDS) -> list[ClusterJob]:
    """Return everyone's cluster jobs that wait or run, on this cluster and on `clusters`."""
    found = []
    for cluster in ["", *clusters]:
        command = ["squeue", "--noheader", "--all", *_on(cluster), "--format=%i|%t|%U|%r|%j"]
        for line in _call(command, timeout, _FILTER_VARIABLES).stdout.splitlines():
            if len(row := line.split("|", 4)) == 5 and row[1] not in _ENDED_STATES:
                job_id, state, user, reason, name = row
                is_mine = user in ("", str(os.getuid()))
                found.append(ClusterJob(job_id, name, cluster, state != "PD", reason, is_mine))
    # One of the named clusters may be this one.
    return list({(job.id, job.name): job for job in found}.values())


def glance_at_queue(clusters: Iterable[str]) -> list[ClusterJob]:
    """Return the queue for display, or nothing if SLURM is absent or does not answer soon.

    Where SLURM is installed but does not answer, one line says so.
    """
    if shutil.which("squeue") is None:
        return []
    try:
        return squeue(clusters, GLANCE_SECONDS)
    except LearnwalkError:
        note("SLURM's controller does not answer, so nothing shows as queued.")
        return []


def sbatch(script: str, name: str, flags: Sequence[str], folder: Path) -> ClusterJob | None:
    """Submit a script from `folder`, and return its cluster job, or None if none was queued.

    Nothing is queued with `--test-only`.
    """
    (folder / "logs").mkdir(exist_ok=True)
    command = ["sbatch", "--parsable", *flags]
    done = _call(command, PATIENT_SECONDS, _UNFIT_SBATCH_VARIABLES, script, folder)
    print(done.stderr, end="", file=sys.stderr)
    # A site's wrapper may print more around the answer.
    answers = (line.strip().partition(";") for line in reversed(done.stdout.splitlines()))
    return next((ClusterJob(id_, name, on) for id_, _, on in answers if id_.isdigit()), None)


def cancel_if_waiting(jobs: Sequence[ClusterJob]) -> None:
    """Cancel those of the cluster jobs that have not started yet."""
    for command in scancel_commands(jobs):
        _call([command[0], "--state=PENDING", *command[1:]], PATIENT_SECONDS, _FILTER_VARIABLES)


def scancel_commands(jobs: Sequence[ClusterJob]) -> list[list[str]]:
    """Return the command lines that would cancel the cluster jobs, one for each cluster.

    The latest come first, so that none starts because the one that it waits for has ended.
    """
    latest = sorted(jobs, key=lambda job: (len(job.id), job.id), reverse=True)
    return [
        ["scancel", *_on(cluster), *(job.id for job in latest if job.cluster == cluster)]
        for cluster in sorted({job.cluster for job in jobs})
    ]


def note(message: str) -> None:
    """Print a remark about the queue on standard error."""
    print(f"note: {message}", file=sys.stderr)


def _on(cluster: str) -> list[str]:
    """Return the words that send a command to a named cluster, or none for this one."""
    return [f"--clusters={cluster}"] if cluster else []


def _call(
    command: list[str],
    timeout: float,
    without: tuple[str, ...],
    text: str = "",
    folder: Path | None = None,
) -> subprocess.CompletedProcess[str]:
    """Run one of SLURM's programs with `text` as its input, and raise a message if it fails.

    It does not see the variables whose names begin as one of `without` does.
    """
    try:
        done = subprocess.run(
            command,
            input=text,
            cwd=folder,
            env={name: value for name, value in os.environ.items() if not name.startswith(without)},
            timeout=timeout,
            capture_output=True,
            encoding="utf-8",
            errors="surrogateescape",
        )
    except FileNotFoundError:
        raise LearnwalkError(
            f"There is no {command[0]} here. Submit on a SLURM login node, see the scripts with "
            "--pretend, or use `learnwalk run`."
        ) from None
    except subprocess.TimeoutExpired:
        raise SlurmError(command[0], f"no answer in {timeout} s") from None
    if done.returncode:
        raise SlurmError(command[0], "; ".join(done.stderr.strip().splitlines()))
    return done
