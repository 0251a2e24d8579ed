"""Keep the files of submissions/, which say what each of a campaign's cluster jobs is to do.

A *submission* is one call of sbatch: a single pack, or an array of packs of one kind. It has a name
of its own, which is its name in SLURM's queue too. NAME.sent records its id and its log. Each pack
has a *pack file*, NAME.json or NAME.INDEX.json, which lists its tasks. SLURM's queue says which
names are alive, so nothing has to be marked as finished.
"""

import hashlib
import json
import os
import re
import socket
import time
from collections import defaultdict
from collections.abc import Container, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

from learnwalk.campaign.campaign import campaign_of
from learnwalk.errors import DamagedError, LearnwalkError, NewerFormatError
from learnwalk.files.atomic import write_atomically
from learnwalk.files.versions import header, refuse_newer
from learnwalk.workflow.operations import FlowTask, ProjectBase

# A site may hide other users' jobs from the queue, so only old files are surely of ended ones.
KEPT_SECONDS = 7 * 24 * 3600
# A submit that has sent nothing for this long is taken to have been killed.
ABANDONED_SECONDS = 1800
TURN_FILE = ".submitting"

_TASKS_BEGIN = ', "tasks": [\n'

ListedTask = tuple[str, list[str]]
"""An operation or group by name, with the ids that its jobs had when it was submitted."""


class PackFile(NamedTuple):
    """A pack file says this of its pack, before it lists the tasks."""

    root: str = ""
    """Where the cluster job's script will look for the campaign."""
    ignored: str = "NONE"
    """The name of the `IgnoreConditions` that it runs with."""
    code: dict[str, str] = {}  # noqa: RUF012 (never changed)
    """The version of each operation when it was submitted."""

    @property
    def redoes(self) -> bool:
        """Return whether the pack does its tasks even if they are complete."""
        return self.ignored in ("POST", "ALL")


class Receipt(NamedTuple):
    """A receipt records what sbatch answered, for when SLURM has forgotten the cluster job."""

    id: str
    cluster: str
    log: str
    """The pattern of the path of its output, as sbatch took it."""
    user: int
    time: str
    """The time limit that was asked for, as sbatch took it."""


class Submissions:
    """This object lists the submissions whose files a campaign has.

    Attributes
    ----------
    folder : Path
        The campaign's submissions/.
    prefix : str
        How the names of its submissions begin. It is a hash of the campaign's path, so that a copy
        does not take the original's cluster jobs for its own.
    packs : dict
        For each name, the pack file of each index of its array. A single pack's index is None.
    receipts : dict
        The receipt of each name that has one that can be read.
    """

    def __init__(self, root: Path) -> None:
        self.folder = root / "submissions"
        self.prefix = f"lw-{hashlib.sha256(os.fsencode(root)).hexdigest()[:6]}-"
        self.packs: dict[str, dict[int | None, Path]] = defaultdict(dict)
        self.receipts: dict[str, Receipt] = {}
        for path in sorted(self.folder.glob("lw-*")):
            if found := re.fullmatch(r"([\w-]+)(?:\.(\d+))?\.json", path.name):
                self.packs[found[1]][int(found[2]) if found[2] else None] = path
            elif path.suffix == ".sent":
                with suppress(OSError, ValueError, KeyError, TypeError):
                    stored = json.loads(path.read_bytes())
                    self.receipts[path.stem] = Receipt(*(stored[key] for key in Receipt._fields))

    def names(self) -> list[str] | None:
        """Return the submissions' names, to ask the queue for.

        It is None if submissions/ is gone though logs/ is there, so that the names are unknown.
        """
        if not self.folder.exists() and self.folder.with_name("logs").exists():
            return None
        # With no name at all, squeue would list every cluster job.
        return sorted({*self.packs, *self.receipts}) or [self.prefix]

    def clusters(self) -> set[str]:
        """Return the other clusters that submissions went to."""
        # Format 2 noted each as an empty file.
        noted = {path.stem for path in self.folder.glob("*.cluster")}
        return noted | {receipt.cluster for receipt in self.receipts.values()}

    def new_name(self, title: str) -> str:
        """Return a name for a new submission, from its campaign, a title and a random ending."""
        return f"{self.prefix}{re.sub(r'[^A-Za-z0-9_]', '_', title)[:40]}-{os.urandom(4).hex()}"

    def write_packs(self, name: str, about: PackFile, packs: list[list[FlowTask]]) -> None:
        """Write the pack files of a submission, with a line for each task."""
        start = json.dumps(header("pack") | about._asdict())[:-1] + _TASKS_BEGIN
        for index, pack in enumerate(packs):
            lines = (json.dumps([task.operation.group.name, listed_ids(task)]) for task in pack)
            path = self.folder / (f"{name}.{index}.json" if len(packs) > 1 else f"{name}.json")
            write_atomically(path, start + ",\n".join(lines) + "\n]}\n")

    def write_receipt(self, name: str, receipt: Receipt) -> None:
        """Record what sbatch answered for a submission."""
        content = json.dumps(header("receipt") | receipt._asdict())
        write_atomically(self.folder / f"{name}.sent", content)

    def discard(self, name: str) -> None:
        """Delete the files of a submission."""
        for path in self.folder.glob(f"{name}.*"):
            path.unlink(missing_ok=True)

    def discard_ended(self, alive: Container[str]) -> None:
        """Delete the files of the submissions that are surely over.

        `alive` holds the names that are still queued. Of the others, this user's are deleted, and
        any that are over a week old.
        """
        for name, paths in self.packs.items():
            receipt = self.receipts.get(name)
            with suppress(OSError):
                is_old = time.time() - min(paths.values()).stat().st_mtime > KEPT_SECONDS
                if name not in alive and (is_old or (receipt and receipt.user == os.getuid())):
                    self.discard(name)


# Reading a pack file


def read_pack(path: Path) -> PackFile:
    """Read what a pack file says of its pack, or raise DamagedError if it is missing or damaged."""
    with _reading(path), path.open(encoding="utf-8") as file:
        stored = _first_line(file.readline(), path)
        return PackFile(**{key: stored[key] for key in PackFile._fields if key in stored})


def read_tasks(path: Path) -> Iterator[ListedTask]:
    """Yield a pack's tasks as they are read, so that a large pack starts as soon as a small one."""
    with _reading(path), path.open(encoding="utf-8") as file:
        # Formats 1 and 2 have all tasks on the first line.
        for name, ids in _first_line(file.readline(), path)["tasks"]:
            yield name, list(ids)
        for line in file:
            if line.startswith("["):
                name, ids = json.loads(line.rstrip(",\n"))
                yield name, list(ids)


def _first_line(line: str, path: Path) -> dict[str, Any]:
    """Parse the first line of a pack file, and raise if it is of a later format."""
    stored = json.loads(line + "]}" * line.endswith(_TASKS_BEGIN))
    refuse_newer(stored, path)
    return stored


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    """Turn any sign that a pack file is missing or damaged into one message."""
    try:
        yield
    except NewerFormatError:
        raise
    except (ValueError, KeyError, TypeError, FileNotFoundError):
        raise DamagedError(
            f"{path} is missing or damaged, so this cluster job cannot know its work. "
            "`python project.py submit` sends what is still due."
        ) from None


def listed_ids(task: FlowTask) -> list[str]:
    """Return the job ids that a pack file lists for a task.

    For `exposure` and `refined` that is one job of each setting, and otherwise all the task's jobs.
    """
    if not (task.operation.stage and task.operation.stage.of_settings):
        return [job.id for job in task.jobs]
    jobs = map(campaign_of(task.jobs[0]).job, reversed(task.jobs))
    return sorted({job.setting: job.id for job in jobs}.values())


class TaskFinder:
    """A finder says which of today's tasks a pack file's list stands for.

    Since the list was written, jobs may have been added to a task's group, or removed.
    """

    def __init__(self, project: ProjectBase) -> None:
        self.project = project
        self._indexes: dict[str, dict[str, list[FlowTask]]] = {}

    def find(self, listed: Iterable[ListedTask]) -> list[tuple[FlowTask, bool]]:
        """Return today's tasks that a pack file's list stands for, each once, as (task, is_same).

        `is_same` says whether the task's jobs are still exactly those that were listed.
        """
        found: dict[int, tuple[FlowTask, bool]] = {}
        for name, ids in listed:
            touching = self._touching(name, ids)
            same = [task for task in touching if {*listed_ids(task)} == {*ids}]
            for task in same or touching:
                # By identity, since hashing a task goes through all its jobs.
                if same or id(task) not in found:
                    found[id(task)] = task, bool(same)
        return list(found.values())

    def _touching(self, name: str, ids: list[str]) -> list[FlowTask]:
        """Return the tasks of the named operation or group that have any of these jobs."""
        by_job, operation = self._tasks_by_job(name), self.project.workflow.get(name)
        is_theory = operation and operation.stage and operation.stage.of_settings
        if is_theory and by_job.keys().isdisjoint(ids):
            # The job that stood for a setting is gone, but its replicas may not be.
            ids = list(by_job)
        return list({id(task): task for each in ids for task in by_job.get(each, ())}.values())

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


# Taking turns


@contextmanager
def sole_submitter(root: Path) -> Iterator[Path]:
    """Within this block, refuse any other submit of the campaign, which would send the same work.

    The lock is a file that only one process can create, since many clusters have no file locks. Its
    path is yielded, and must be touched now and then, or it will count as abandoned.
    """
    path, me = root / TURN_FILE, f"{os.getpid()} on {socket.gethostname()}"
    if _is_abandoned(path):
        path.unlink(missing_ok=True)
    try:
        with path.open("x", encoding="utf-8") as file:
            file.write(me)
    except FileExistsError:
        raise LearnwalkError(
            "Another submit of this campaign is under way, so nothing was sent. Submit again when "
            f"it has ended. If it was killed, delete {path}."
        ) from None
    try:
        yield path
    finally:
        path.unlink(missing_ok=True)


def _is_abandoned(path: Path) -> bool:
    """Return whether a submit's lock file is half an hour old, or its local process is gone."""
    with suppress(OSError, ValueError):
        if time.time() - path.stat().st_mtime > ABANDONED_SECONDS:
            return True
        process, _, host = path.read_text(encoding="utf-8").partition(" on ")
        if host == socket.gethostname():
            try:
                # Signal 0 only asks whether there is such a process.
                os.kill(int(process), 0)
            except ProcessLookupError:
                return True
    return False
