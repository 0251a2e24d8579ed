"""SLURM's three commands that learnwalk uses."""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from learnwalk.errors import LearnwalkError

# With its controller down, squeue retries for a long time. Status must not wait for that.
GLANCE_SECONDS = 5
PATIENT_SECONDS = 120
_ENDED = {"BF", "CA", "CD", "CG", "DL", "F", "NF", "OOM", "TO"}
# These would hide jobs from squeue and scancel, or send them to another cluster.
_FILTERS = ("SQUEUE_", "SCANCEL_", "SLURM_CLUSTERS")
# These would make one pack many jobs, or hold up the packs after it.
_UNFIT_FOR_PACKS = ("SBATCH_ARRAY_INX", "SBATCH_WAIT")


class ClusterJob(NamedTuple):
    id: str
    name: str
    cluster: str = ""
    """Empty for the cluster of this login node."""
    running: bool = False
    reason: str = ""
    """Why it waits, in SLURM's word."""
    is_mine: bool = True


class SlurmError(LearnwalkError):
    def __init__(self, program: str, cause: str) -> None:
        self.cause = cause
        super().__init__(
            f"SLURM's {program} failed: {cause}. Check the controller, and [slurm] in signac.rc."
        )


def queue(clusters: Iterable[str], timeout: float = PATIENT_SECONDS) -> list[ClusterJob]:
    """Everyone's jobs that are waiting or running, here and on `clusters`."""
    found = []
    for cluster in ["", *clusters]:
        command = ["squeue", "--noheader", "--all", *_on(cluster), "--format=%i|%t|%U|%r|%j"]
        for line in _call(command, timeout, _FILTERS).stdout.splitlines():
            if len(row := line.split("|", 4)) == 5 and row[1] not in _ENDED:
                job_id, state, user, reason, name = row
                is_mine = user in ("", str(os.getuid()))
                found.append(ClusterJob(job_id, name, cluster, state != "PD", reason, is_mine))
    # One of the named clusters may be this one.
    return list({(job.id, job.name): job for job in found}.values())


def glance_at_queue(clusters: Iterable[str]) -> list[ClusterJob]:
    """The queue for display. Where SLURM is installed but does not answer, one line says so."""
    if shutil.which("squeue") is None:
        return []
    try:
        return queue(clusters, GLANCE_SECONDS)
    except LearnwalkError:
        print(
            "note: SLURM's controller does not answer, so nothing shows as queued.", file=sys.stderr
        )
        return []


def submit(script: str, name: str, flags: Sequence[str], folder: Path) -> ClusterJob | None:
    """Submit with `folder` as the working directory. None if nothing was queued: --test-only."""
    (folder / "logs").mkdir(exist_ok=True)
    command = ["sbatch", "--parsable", *flags]
    done = _call(command, PATIENT_SECONDS, _UNFIT_FOR_PACKS, script, folder)
    print(done.stderr, end="", file=sys.stderr)
    # A site's wrapper may print more around the answer.
    answers = (line.strip().partition(";") for line in reversed(done.stdout.splitlines()))
    return next((ClusterJob(id_, name, on) for id_, _, on in answers if id_.isdigit()), None)


def cancel_if_waiting(jobs: Sequence[ClusterJob]) -> None:
    for command in cancel_commands(jobs):
        _call([command[0], "--state=PENDING", *command[1:]], PATIENT_SECONDS, _FILTERS)


def cancel_commands(jobs: Sequence[ClusterJob]) -> list[list[str]]:
    """The latest first, so that none starts because the one that it waits for has ended."""
    latest = sorted(jobs, key=lambda job: (len(job.id), job.id), reverse=True)
    return [
        ["scancel", *_on(cluster), *(job.id for job in latest if job.cluster == cluster)]
        for cluster in sorted({job.cluster for job in jobs})
    ]


def _on(cluster: str) -> list[str]:
    return [f"--clusters={cluster}"] if cluster else []


def _call(
    command: list[str],
    timeout: float,
    without: tuple[str, ...],
    text: str = "",
    folder: Path | None = None,
) -> subprocess.CompletedProcess[str]:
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
