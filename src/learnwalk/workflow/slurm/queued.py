"""The campaign's packs in SLURM's queue, and those of them that will never do their work."""

import os
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from learnwalk.campaign.settings import Cluster, read_section
from learnwalk.errors import DamagedError, first_few
from learnwalk.workflow.operations import Call
from learnwalk.workflow.slurm.commands import ClusterJob
from learnwalk.workflow.slurm.options import parse_line, value_of
from learnwalk.workflow.slurm.pack_files import (
    Resolver,
    clusters_used,
    name_prefix,
    pack_path,
    read_pack,
)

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


class QueuedPack(NamedTuple):
    job: ClusterJob
    calls: list[Call]
    """All that it touches."""
    covered: list[Call]
    """Those that it will do on today's jobs."""
    trouble: str = ""
    """Why it will never do them, with the remedy."""


class Queue(NamedTuple):
    packs: list[QueuedPack]
    foreign: list[ClusterJob]

    def troubles(self) -> list[str]:
        ids = defaultdict(list)
        for pack in self.packs:
            ids[pack.trouble].append(pack.job.id)
        return [
            f"Cluster job {first_few(jobs)} {trouble}" for trouble, jobs in ids.items() if trouble
        ]


def read_queue(
    project: Any, ask: Callable[[Iterable[str]], list[ClusterJob]], also: Iterable[str] = ()
) -> Queue:
    """`also` names clusters to ask, beside those that the campaign is known to use."""
    root, resolver, queue = project.root, Resolver(project), Queue([], [])
    options = parse_line(read_section(project, "slurm", Cluster).options)
    variables = (os.environ.get(name, "") for name in ("SBATCH_CLUSTERS", "SLURM_CLUSTERS"))
    named = ",".join([*also, value_of(options, "clusters"), *variables]).split(",")
    for job in ask(sorted({*named, *clusters_used(root)} - {"", "all"})):
        pack = _as_pack(root, resolver, job) if re.fullmatch(r"lw-[\w-]+", job.name) else None
        if pack:
            queue.packs.append(pack)
        else:
            queue.foreign.append(job)
    return queue


def covered(packs: Iterable[QueuedPack]) -> Iterator[tuple[Call, ClusterJob]]:
    return ((call, pack.job) for pack in packs for call in pack.covered)


def _as_pack(root: Path, resolver: Resolver, job: ClusterJob) -> QueuedPack | None:
    is_ours = job.name.startswith(name_prefix(root))
    try:
        stored = read_pack(pack_path(root, job.name))
    except DamagedError:
        lost = "has lost its list of work, which was in submissions/."
        return QueuedPack(job, [], [], lost) if is_ours else None
    if not is_ours:
        if stored.root and not _exists(pack_path(Path(stored.root), job.name)):
            return QueuedPack(job, [], [], f"will look for this campaign in {stored.root}.")
        if not (stored.root and _is_same(Path(stored.root), root)):
            # This is a copy, and the job is the original's.
            return None
    for reason, remedy in _REMEDIES.items():
        if not job.running and re.fullmatch(reason, job.reason):
            return QueuedPack(job, [], [], f"can never start: SLURM says {job.reason}. {remedy}")
    calls = resolver.calls(stored.listed)
    adapts = stored.follows_changes and not job.running
    return QueuedPack(job, [c for c, _ in calls], [c for c, same in calls if same or adapts])


def _exists(path: Path) -> bool:
    """Another user's folder may be closed to us, which is no sign that it has gone."""
    try:
        return path.exists()
    except PermissionError:
        return True


def _is_same(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        return False
