"""Call SLURM's programs: sbatch, squeue, sacct, scancel and scontrol. No other module does."""

import os
import re
import shutil
import subprocess
import sys
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from learnwalk.errors import LearnwalkError

# With its controller down, squeue retries for a long time. Status must not wait for that.
GLANCE_SECONDS = 5
PATIENT_SECONDS = 120
# SLURM's own default, for a site that does not say.
DEFAULT_ARRAY_SIZE = 1001

# A cluster job that is completing (CG) has not ended, since it may be on its way back to the queue.
_ENDED_STATES = {"BF", "CA", "CD", "DL", "F", "NF", "OOM", "PR", "RV", "TO"}
_NAMES_AT_ONCE = 500
# These variables would hide jobs from squeue and scancel, or send them to another cluster.
_FILTER_VARIABLES = r"SQUEUE_|SCANCEL_|SACCT_|SLURM_CLUSTERS"
# These would change which cluster jobs an array has, or hold up the packs after it. Or they
# describe the job that this runs in, and srun would take them for the pack's own.
_UNFIT_SBATCH_VARIABLES = (
    r"SBATCH_(ARRAY_INX|WAIT)|SRUN_CPUS_PER_TASK|SLURM_(MEM_|CPU|GPU|TRES_|NTASKS|NPROCS|NNODES"
    r"|NODELIST|TASKS_PER|JOB_|JOBID|STEP|ARRAY_|DISTRIBUTION|EXPORT_ENV)"
)


class ClusterJob(NamedTuple):
    """A cluster job is one entry of SLURM's queue, or a whole job array."""

    id: str
    """Such as 7001, or 7001_3 for one of an array."""
    name: str
    cluster: str = ""
    """The name of its cluster, which is empty for that of this login node."""
    state: str = "PD"
    """SLURM's short word, such as PD while it waits."""
    reason: str = ""
    """Why it waits, in SLURM's word."""
    is_mine: bool = True

    @property
    def has_started(self) -> bool:
        """Return whether it has left the queue's waiting list."""
        return self.state != "PD"

    @property
    def has_ended(self) -> bool:
        """Return whether it is over, and SLURM will not start it again."""
        return self.state in _ENDED_STATES

    @property
    def place(self) -> int | None:
        """Return its index in its array, or None if the entry does not stand for just one."""
        return int(index) if (index := self.id.partition("_")[2]).isdigit() else None

    @property
    def whole(self) -> "ClusterJob":
        """Return the array that it belongs to, or the cluster job itself if it is in none."""
        return ClusterJob(self.id.partition("_")[0], self.name, self.cluster, is_mine=self.is_mine)


class SlurmError(LearnwalkError):
    """One of SLURM's programs failed or did not answer. `cause` is what it said."""

    def __init__(self, program: str, cause: str) -> None:
        self.cause = cause
        super().__init__(
            f"SLURM's {program} failed: {cause}. Check the controller, and [slurm] in signac.rc."
        )

    @property
    def is_lost_answer(self) -> bool:
        """Return whether this is a timeout or the like, so the request may have succeeded."""
        return bool(re.search(r"no answer|timed out|Zero Bytes|Unexpected message", self.cause))


def squeue(
    names: Sequence[str] | None, clusters: Iterable[str], timeout: float = PATIENT_SECONDS
) -> list[ClusterJob]:
    """Return the cluster jobs with these names, on this cluster and on `clusters`.

    If `names` is None, it returns all of this user's. Those that have ended are included for as
    long as SLURM remembers them, which is often five minutes.
    """
    starts = range(0, len(names or ()), _NAMES_AT_ONCE)
    choices = [f"--name={','.join((names or ())[k : k + _NAMES_AT_ONCE])}" for k in starts]
    found = []
    for cluster in ["", *clusters]:
        for choice in choices or [f"--user={os.getuid()}"]:
            command = ["squeue", "--noheader", "--all", "--array", "--states=all", choice]
            command += [*_on(cluster), "--format=%i|%t|%U|%r|%j"]
            for line in _call(command, timeout, _FILTER_VARIABLES).stdout.splitlines():
                if len(row := line.split("|", 4)) == 5:
                    job_id, state, user, reason, name = row
                    is_mine = user in ("", str(os.getuid()))
                    found.append(ClusterJob(job_id, name, cluster, state, reason, is_mine))
    # One of the named clusters may be this one.
    return list({(job.id, job.name): job for job in found}.values())


def glance_at_queue(
    names: Sequence[str] | None, clusters: Iterable[str]
) -> list[ClusterJob] | None:
    """Return what `squeue` does, for display, or None if SLURM is absent or does not answer soon.

    Where SLURM is installed but does not answer, one line says so.
    """
    if shutil.which("squeue") is None:
        return None
    try:
        return squeue(names, clusters, GLANCE_SECONDS)
    except LearnwalkError:
        note("SLURM's controller does not answer, so nothing shows as queued.")
        return None


def recorded_states(jobs: Sequence[ClusterJob]) -> dict[tuple[str, str], str]:
    """Return the state that sacct gives each cluster job, such as "TIMEOUT", by (id, name).

    It is empty if the site keeps no accounts, or sacct does not answer.
    """
    states = {}
    for cluster in {job.cluster for job in jobs}:
        ids = ",".join({job.whole.id: 0 for job in jobs if job.cluster == cluster})
        command = ["sacct", "--noheader", "--parsable2", "--allocations", f"--jobs={ids}"]
        command += [*_on(cluster), "--format=JobID,State,JobName"]
        with suppress(LearnwalkError):
            for line in _call(command, GLANCE_SECONDS, _FILTER_VARIABLES).stdout.splitlines():
                if len(row := line.split("|", 2)) == 3:
                    # As in "CANCELLED by 1000".
                    states[row[0], row[2]] = row[1].partition(" ")[0]
    return states


def largest_array(cluster: str) -> int:
    """Return how many cluster jobs the site allows in one array, which is 1 if it allows none."""
    said = ""
    with suppress(LearnwalkError):
        command = ["scontrol", *_on(cluster), "show", "config"]
        said = _call(command, GLANCE_SECONDS, _FILTER_VARIABLES).stdout
    limits = re.findall(r"(?:MaxArraySize|max_array_tasks) *= *(\d+)", said)
    return max(1, min(map(int, limits), default=DEFAULT_ARRAY_SIZE))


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
    latest = sorted(set(jobs), key=lambda job: (len(job.whole.id), job.id), reverse=True)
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
    without: str,
    text: str = "",
    folder: Path | None = None,
) -> subprocess.CompletedProcess[str]:
    """Run one of SLURM's programs in `folder` with `text` as its input, and raise if it fails.

    Environment variables whose names begin with a match of the regular expression `without` are
    withheld from it. `timeout` is in seconds.
    """
    try:
        done = subprocess.run(
            command,
            input=text,
            cwd=folder,
            env={name: value for name, value in os.environ.items() if not re.match(without, name)},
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
