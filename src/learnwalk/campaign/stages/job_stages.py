"""Store what each job keeps in its own folder: its walk, its final memory and its metrics."""

import math
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray
from signac.job import Job as SignacJob

from learnwalk.campaign.jobs import DOCUMENT_FILE, holds_metrics, record_metrics, recorded_metrics
from learnwalk.campaign.stamps import Stamp, narrowed
from learnwalk.campaign.tasks import DISK_BLOCK, Cost, JobStage, Task
from learnwalk.errors import LearnwalkError

if TYPE_CHECKING:
    from learnwalk.model.simulation.walk import Walk

MemoryCells = tuple[NDArray, NDArray, NDArray]
"""The origin, destination and count of each entry of M that is not zero."""


class WalkStage(JobStage):
    """The stage `walk` stores a job's walk.

    The latest walk stays in memory, since the next task most often needs it.
    """

    name = "walk"
    file = "walk.npz"

    def store(self, task: Task, walk: "Walk") -> None:
        """Store a walk's path, with its origins if it shuffles and its lifetimes if it forgets."""
        arrays = {"path": narrowed(walk.path)}
        if walk.beta < math.inf:
            arrays["origins"] = narrowed(walk.origins)
        if walk.alpha > 0:
            arrays["lifetimes"] = narrowed(walk.lifetimes)
        task.write(**arrays)
        task.campaign.keep("latest walk", walk, of=task.jobs)

    def load(self, task: Task) -> "Walk":
        """Return the job's walk, as `simulate` returned it."""
        return task.campaign.cached("latest walk", lambda: self._read(task), of=task.jobs)

    def cost(self, task: Task) -> Cost:
        D, alpha, beta, gamma = task.reader
        steps = D * task.net.sentences
        forgets, shuffles, reinforces = alpha > 0, beta < math.inf, gamma > 0
        per_step = 9e-9 + 7e-9 * forgets + 7e-9 * shuffles + 14e-9 * reinforces
        per_step *= 5 if task.net.fading else 1
        stored = steps * (2 + 2 * forgets + 2 * shuffles)
        return Cost(8e-4 + steps * per_step, stored + DISK_BLOCK, steps * (30 + 32 * reinforces))

    def _read(self, task: Task) -> "Walk":
        """Rebuild the job's walk from its archive."""
        from learnwalk.model.simulation.walk import NO_EFFECT, Walk

        arrays = task.read()
        path = arrays["path"].astype(np.uint16, copy=False)
        origins = arrays.get("origins", path[:-1]).astype(np.uint16, copy=False)
        lifetimes = arrays.get("lifetimes", NO_EFFECT).astype(np.uint32, copy=False)
        return Walk(task.net, *task.reader, task.seed, path, origins, lifetimes)


WALK = WalkStage()


def load_walk(job: SignacJob) -> "Walk":
    """Load the stored walk of one of a campaign's jobs.

    Parameters
    ----------
    job : signac.job.Job
        A job that an operation of project.py was given, or one that was found with
        `signac.get_project().find_jobs(...)`.

    Returns
    -------
    Walk
        The walk, as `simulate` returned it. Its `net` is the job's book.

    Raises
    ------
    LearnwalkError
        If `job` is not a valid job of a campaign, or its walk is missing, stale or damaged.

    Examples
    --------
    >>> job = next(iter(signac.get_project().find_jobs({"book": "austin", "seed": 0})))
    >>> memory = lw.load_walk(job).memory(tau=4000)
    """
    if not isinstance(job, SignacJob):
        raise LearnwalkError(
            f"Expected a signac job, not {type(job).__name__}. Find one with "
            "`signac.get_project().find_jobs(...)`."
        )
    task = WALK.task(job)
    if not task.is_readable():
        raise LearnwalkError(f"The {task} is missing or stale. `learnwalk run` computes it.")
    return task.load()


class ReconstructStage(JobStage):
    """The stage `reconstruct` stores a job's memory matrix M at the end of the book."""

    name = "reconstruct"
    file = "memory.npz"
    needs = (WALK,)

    def store(self, task: Task, cells: MemoryCells) -> None:
        """Store the origins, destinations and counts of M, as `memory_cells` returns them."""
        task.write(cells=narrowed(np.array(cells)))

    def load(self, task: Task) -> MemoryCells:
        """Return the origin, destination and count of each entry of M that is not zero."""
        origin, destination, count = task.read()["cells"]
        return origin.astype(np.uint16), destination.astype(np.uint16), count.astype(np.int64)

    def cost(self, task: Task) -> Cost:
        steps = task.reader.D * task.net.sentences
        return Cost(6e-4 + steps * 6e-9, 5 * expected_cells(task) + DISK_BLOCK / 2, steps * 30)


RECONSTRUCT = ReconstructStage()


def expected_cells(task: Task) -> float:
    """Estimate how many entries of M are not zero when the task's reader ends the book."""
    net, (D, alpha, beta, _) = task.net, task.reader
    held = min(D * net.sentences, 1 / alpha if alpha else math.inf)
    return 0.6 * min(held, net.n**2 / 4 if beta < math.inf else net.m)


class MetricsStage(JobStage):
    """The stage `metrics` stores a job's metrics, and puts the final ones into its document."""

    name = "metrics"
    file = "metrics.npz"
    needs = (WALK,)

    def store(self, task: Task, table: NDArray[np.float64]) -> None:
        """Store a table of shape (checkpoints, metrics), as `measure` returns it."""
        task.check_writable()
        record_metrics(self.document(task), task.net.digest, table[-1].tolist())
        task.write(table=np.column_stack([task.taus, table]))

    def load(self, task: Task) -> NDArray[np.float64]:
        """Return the job's metrics, with shape (checkpoints, metrics)."""
        return task.read()["table"][:, 1:]

    def fingerprint(self, task: Task) -> str:
        """Return a job's fingerprint with the number of checkpoints, which walks do not have."""
        return f"{super().fingerprint(task)} {task.campaign.configuration.checkpoints}"

    def is_whole(self, task: Task, stamp: Stamp) -> bool:
        """Return whether the job document still has the final metrics."""
        return holds_metrics(self.document(task), task.net.digest)

    def cost(self, task: Task) -> Cost:
        net, reader, checkpoints = task.net, task.reader, task.campaign.configuration.checkpoints
        steps = reader.D * net.sentences
        seconds = 1e-3 + steps * (12e-9 + 25e-9 * (reader.alpha > 0)) + 3e-9 * checkpoints * net.n
        # The disk includes the job's folder, state point and document.
        return Cost(seconds, 80 * checkpoints + 2.5 * DISK_BLOCK, steps * 30)

    def document(self, task: Task) -> str:
        """Return the path of the job's document."""
        return task.campaign.job_file(task.jobs[0], DOCUMENT_FILE)

    def document_agrees(self, task: Task) -> bool:
        """Return whether the numbers in the job document equal the stored final metrics.

        Status only sees that they are there.
        """
        return recorded_metrics(self.document(task)) == task.load()[-1].tolist()


METRICS = MetricsStage()
