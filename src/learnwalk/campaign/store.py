"""Where each task's output lives, and whether it is done."""

import hashlib
import os
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from enum import Enum
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from numpy.typing import NDArray

from learnwalk.campaign import stamps
from learnwalk.campaign.books import Books
from learnwalk.campaign.jobs import Job, short
from learnwalk.campaign.root import find_root
from learnwalk.campaign.settings import General, read_section
from learnwalk.campaign.studies import study_file
from learnwalk.campaign.tasks import DRAWING_STAGES, JOB_STAGES, Task, exposure_key
from learnwalk.campaign.workspace import Listing, list_jobs, open_project
from learnwalk.errors import DamagedError, NewerFormatError
from learnwalk.files.atomic import sweep, write_atomically
from learnwalk.files.versions import header

Content = TypeVar("Content")

DOCUMENT = "signac_job_document.json"
_JOB_FILES = {"walk": "walk.npz", "reconstruct": "memory.npz", "metrics": "metrics.npz"}


class State(Enum):
    DONE = "done"
    ABSENT = "absent"
    PARTIAL = "partial"
    """Figures drawn before all that they need was done, or metrics without their document."""
    STALE = "stale"
    DAMAGED = "damaged"
    NEWER = "newer"


class Output(NamedTuple):
    path: str
    inputs: str
    """A fingerprint of all that the content depends on. It holds no path, time or host."""


class Campaign:
    """A view of a campaign. It remembers books and finished tasks, so make one for each command."""

    def __init__(self, folder: Path | str = ".") -> None:
        self.root = find_root(folder)
        self.project = open_project(self.root)
        self.books = Books(self.root)
        self.checkpoints = read_section(self.project.config, "learnwalk", General).checkpoints
        self._workspace = self.project.workspace
        self._finished: set[Output] = set()
        self._latest: dict[str, tuple[Output, Any]] = {}

    def listing(self, query: Mapping[str, Any] | None = None) -> Listing:
        return list_jobs(self.project, self.books, query)

    def job_file(self, job: Job, name: str) -> str:
        return f"{self._workspace}/{job.id}/{name}"

    def output(self, task: Task) -> Output:
        stage, job = task.stage, task.jobs[0]
        book, reader = job.setting
        if stage in JOB_STAGES:
            inputs = f"{stage} {job.id} {self.books.load(book).digest}"
            if stage == "metrics":
                inputs += f" {self.checkpoints}"
            return Output(self.job_file(job, _JOB_FILES[stage]), inputs)

        facts: list[object] = [stage, self.checkpoints, self._digests(task)]
        if stage == "exposure":
            _, decay, beta = exposure_key(job)
            path = f"results/exposure/{book}/decay{short(decay)}_beta{short(beta)}.npz"
            facts += [decay, beta]
        else:
            name = "_".join(f"{key}{short(value)}" for key, value in reader._asdict().items())
            path = {
                "replicas": f"results/replicas/{book}/{name}.npz",
                "collect": "results/manifest.json",
                "figures": f"figures/{book}/manifest.json",
                "page": "figures/manifest.json",
            }[stage]
            facts += [member.id for member in task.jobs]
        if stage in DRAWING_STAGES:
            facts += [self._study_series(book) for book in self._digests(task)]
        inputs = hashlib.sha256(" ".join(map(str, facts)).encode()).hexdigest()
        return Output(f"{self.root}/{path}", inputs)

    def state(self, task: Task) -> State:
        """Judged by the stamp alone. `learnwalk verify` reads every byte."""
        output = self.output(task)
        if output in self._finished:
            return State.DONE
        try:
            stamp = stamps.read_stamp(output.path)
            files = stamps.listed_files(output.path, stamp)
        except FileNotFoundError:
            return State.ABSENT
        except DamagedError:
            return State.DAMAGED
        except NewerFormatError:
            return State.NEWER
        if stamp["inputs"] != output.inputs:
            return State.STALE
        if not all(file.is_file() for file in files):
            return State.DAMAGED
        if stamp.get("partial"):
            return State.PARTIAL
        if task.stage == "metrics" and not os.access(
            self.job_file(task.jobs[0], DOCUMENT), os.F_OK
        ):
            return State.PARTIAL
        self._finished.add(output)
        return State.DONE

    def is_done(self, task: Task) -> bool:
        return self.state(task) is State.DONE

    def is_ready(self, task: Task) -> bool:
        return all(map(self.is_done, task.needs()))

    def is_readable(self, task: Task) -> bool:
        """Whether to try `read`: damage must be reported, not passed off as unfinished work."""
        return self.state(task) not in (State.ABSENT, State.STALE)

    def read(self, task: Task) -> dict[str, NDArray]:
        output = self.output(task)
        try:
            stamp, arrays = stamps.read_archive(output.path)
        except FileNotFoundError:
            raise stamps.StoredFileError(output.path, "missing") from None
        if stamp["inputs"] != output.inputs:
            raise stamps.StoredFileError(output.path, "stale")
        return arrays

    def recall(self, task: Task, make: Callable[[], Content]) -> Content:
        """Keep the latest content of each stage, since the next task most often needs it too."""
        output = self.output(task)
        if task.stage not in self._latest or self._latest[task.stage][0] != output:
            self._latest.pop(task.stage, None)
            self._latest[task.stage] = (output, make())
        return self._latest[task.stage][1]

    def write(self, task: Task, **arrays: Any) -> None:
        output = self.output(task)
        path = Path(output.path)
        write_atomically(path, stamps.archive_bytes(self._stamp(task, output), arrays))
        # Shared folders are too large to list for each file. Their manifests sweep them once.
        if task.stage in JOB_STAGES:
            sweep(path.parent)

    def write_manifest(self, task: Task, files: Iterable[Path], *, partial: bool = False) -> None:
        """Finish a task that wrote `files` at or below the folder of its output."""
        output = self.output(task)
        stamp = self._stamp(task, output) | ({"partial": True} if partial else {})
        path = Path(output.path)
        write_atomically(path, stamps.manifest_bytes(stamp, path.parent, files))
        sweep(path.parent, below=True)

    def refuse_newer(self, task: Task) -> None:
        """Raise if doing the task would replace a later release's output."""
        with suppress(FileNotFoundError, DamagedError):
            stamps.read_stamp(self.output(task).path)

    def _stamp(self, task: Task, output: Output) -> stamps.Stamp:
        digests = self._digests(task)
        books = {"book_digest": digests[task.book]} if task.book else {"book_digests": digests}
        return {**header(task.stage), **books, "inputs": output.inputs}

    def _digests(self, task: Task) -> dict[str, str]:
        books = [task.book] if task.book else sorted({job.setting.book for job in task.jobs})
        return {book: self.books.load(book).digest for book in books}

    def _study_series(self, book: str) -> bytes:
        try:
            return study_file(self.root, book).read_bytes().partition(b'"series"')[2]
        except FileNotFoundError:
            return b""
