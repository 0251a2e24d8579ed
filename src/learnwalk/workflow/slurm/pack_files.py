"""The calls of one cluster job, kept in submissions/ under that job's name.

SLURM's queue says which packs are alive, so nothing has to be locked or marked as finished.
"""

import hashlib
import json
import os
import re
import time
from collections import defaultdict
from collections.abc import Container, Iterable
from pathlib import Path
from typing import Any, NamedTuple

from learnwalk.errors import DamagedError, NewerFormatError
from learnwalk.files.atomic import write_atomically
from learnwalk.files.versions import header, refuse_newer
from learnwalk.workflow.operations import Call

# A site may hide other users' jobs from the queue, so only old files are surely of ended ones.
KEPT_SECONDS = 7 * 24 * 3600


class PackFile(NamedTuple):
    listed: list[tuple[str, list[str]]]
    """Operations or groups by name, each with the ids that its jobs had at submission."""
    root: str = ""
    """Where its script will look for the campaign."""
    follows_changes: bool = True
    """False for signac-flow's own scripts, which name an aggregate by exactly its jobs."""


def new_name(root: Path, title: str) -> str:
    return f"{name_prefix(root)}{re.sub(r'[^A-Za-z0-9_]', '_', title)[:40]}-{os.urandom(4).hex()}"


def name_prefix(root: Path) -> str:
    """From the path, so that a copy of a campaign does not take the original's jobs for its own."""
    return f"lw-{hashlib.sha256(os.fsencode(root)).hexdigest()[:6]}-"


def pack_path(root: Path, name: str) -> Path:
    return root / "submissions" / f"{name}.json"


def write_pack(path: Path, pack: PackFile) -> None:
    fields = {"root": pack.root, "follows_changes": pack.follows_changes, "tasks": pack.listed}
    write_atomically(path, json.dumps(header("pack") | fields))


def read_pack(path: Path) -> PackFile:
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
    for path in (root / "submissions").glob("lw-*.json"):
        if path.stem not in alive and time.time() - path.stat().st_mtime > KEPT_SECONDS:
            path.unlink(missing_ok=True)


def clusters_used(root: Path) -> set[str]:
    """Those that sbatch chose for this campaign, each recorded as an empty file."""
    return {path.stem for path in (root / "submissions").glob("*.cluster")}


def record_cluster(root: Path, cluster: str) -> None:
    write_atomically(root / "submissions" / f"{cluster}.cluster", b"")


class Resolver:
    """Finds what listed work means today: jobs may have been added to a group, or removed."""

    def __init__(self, project: Any) -> None:
        self._project = project
        self._by_job: dict[str, dict[str, list[Call]]] = {}

    def calls(self, listed: Iterable[tuple[str, list[str]]]) -> list[tuple[Call, bool]]:
        """Each call once, and whether its jobs are exactly those that were listed."""
        found: dict[int, tuple[Call, bool]] = {}
        for name, ids in listed:
            by_job = self._index(name)
            # By identity, since hashing a call goes through all its jobs.
            touching = {id(call): call for job_id in ids for call in by_job.get(job_id, ())}
            same = {key: c for key, c in touching.items() if {job.id for job in c.jobs} == {*ids}}
            found |= {key: (call, bool(same)) for key, call in (same or touching).items()}
        return list(found.values())

    def _index(self, name: str) -> dict[str, list[Call]]:
        if name not in self._by_job:
            self._by_job[name] = defaultdict(list)
            chosen = self._project.named([re.escape(name)]) if name in self._project.groups else []
            for call in self._project.calls(chosen):
                for job in call.jobs:
                    self._by_job[name][job.id].append(call)
        return self._by_job[name]
