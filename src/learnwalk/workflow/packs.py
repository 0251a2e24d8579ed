"""Pack files: the tasks of one cluster job, kept in submissions/ under that job's name.

SLURM's queue says which packs are alive, so nothing has to be locked or marked as finished.
"""

import hashlib
import json
import os
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from learnwalk.campaign.jobs import Job, Setting
from learnwalk.campaign.tasks import STAGES, Task
from learnwalk.errors import DamagedError, NewerFormatError
from learnwalk.files.atomic import write_atomically
from learnwalk.files.versions import header, refuse_newer
from learnwalk.model.parameters import Reader
from learnwalk.workflow.slurm import ClusterJob


class LivePack(NamedTuple):
    cluster_job: ClusterJob
    tasks: list[Task]

    @property
    def phase(self) -> int:
        return min(STAGES[stage].phase for stage in {task.stage for task in self.tasks})


def new_name(root: Path, title: str) -> str:
    return f"{_prefix(root)}{title}-{os.urandom(4).hex()}"


def pack_file(root: Path, name: str) -> Path:
    return root / "submissions" / f"{name}.json"


def write_pack(path: Path, tasks: list[Task]) -> None:
    jobs = {
        job.id: [job.setting.book, job.setting.reader, job.seed] for t in tasks for job in t.jobs
    }
    listed = [[task.stage, [job.id for job in task.jobs]] for task in tasks]
    write_atomically(path, json.dumps({**header("pack"), "jobs": jobs, "tasks": listed}))


def read_pack(path: Path) -> list[Task]:
    try:
        stored = json.loads(path.read_bytes())
        refuse_newer(stored, path)
        jobs = {
            job_id: Job(Setting(book, Reader(*reader)), seed, job_id)
            for job_id, (book, reader, seed) in stored["jobs"].items()
        }
        return [Task(stage, tuple(map(jobs.__getitem__, ids))) for stage, ids in stored["tasks"]]
    except NewerFormatError:
        raise
    except (ValueError, KeyError, TypeError, FileNotFoundError):
        raise DamagedError(
            f"{path} is missing or damaged. Cancel the cluster job of that name, and submit again."
        ) from None


def live_packs(root: Path, queue: Iterable[ClusterJob]) -> list[LivePack]:
    ours = [job for job in queue if job.name.startswith(_prefix(root))]
    return [LivePack(job, read_pack(pack_file(root, job.name))) for job in ours]


def _prefix(root: Path) -> str:
    """From the path, so that a copy of a campaign does not take the original's jobs for its own."""
    return f"lw-{hashlib.sha256(os.fsencode(root)).hexdigest()[:6]}-"
