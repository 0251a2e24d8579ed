"""SLURM's three commands that learnwalk uses."""

import getpass
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from learnwalk.errors import LearnwalkError

# With its controller down, squeue retries for a long time. Status must not wait for that.
GLANCE_SECONDS = 5
PATIENT_SECONDS = 120
_ENDED = {"BF", "CA", "CD", "CG", "DL", "F", "NF", "OOM", "TO"}


class ClusterJob(NamedTuple):
    id: str
    name: str
    running: bool


def queue(timeout: float = PATIENT_SECONDS) -> list[ClusterJob]:
    """The user's cluster jobs that are waiting or running."""
    command = ["squeue", "--noheader", "--all", f"--user={getpass.getuser()}", "--format=%i %t %j"]
    rows = (line.split(maxsplit=2) for line in _call(command, timeout).splitlines())
    return [
        ClusterJob(row[0], row[2], running=row[1] != "PD")
        for row in rows
        if len(row) == 3 and row[1] not in _ENDED
    ]


def glance_at_queue() -> list[ClusterJob]:
    """The queue for display. Where SLURM is installed but does not answer, one line says so."""
    if shutil.which("squeue") is None:
        return []
    try:
        return queue(GLANCE_SECONDS)
    except LearnwalkError:
        print(
            "note: SLURM's controller does not answer, so nothing shows as queued.", file=sys.stderr
        )
        return []


def submit(script: str, flags: Sequence[str], folder: Path) -> str:
    """Submit a script with `folder` as its working directory, and return its job id."""
    (folder / "logs").mkdir(exist_ok=True)
    answer = _call(["sbatch", "--parsable", *flags], PATIENT_SECONDS, script, folder)
    return answer.strip().splitlines()[-1].partition(";")[0]


def cancel_if_waiting(job_ids: Sequence[str]) -> None:
    _call(["scancel", "--state=PENDING", *job_ids], PATIENT_SECONDS)


def _call(command: list[str], timeout: float, text: str = "", folder: Path | None = None) -> str:
    try:
        done = subprocess.run(
            command,
            input=text,
            cwd=folder,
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
        cause = f"no answer in {timeout} s"
    else:
        if done.returncode == 0:
            return done.stdout
        cause = "; ".join(done.stderr.strip().splitlines())
    raise LearnwalkError(
        f"SLURM's {command[0]} failed: {cause}. Check the controller, and [slurm] in signac.rc."
    )
