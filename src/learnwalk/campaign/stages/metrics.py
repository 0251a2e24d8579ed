"""A job's metrics, a row for each checkpoint. The last row goes into the job document too."""

import numpy as np
from numpy.typing import NDArray

from learnwalk.campaign import documents
from learnwalk.campaign.costs import DISK_BLOCK, Cost
from learnwalk.campaign.stages.walk import WALK
from learnwalk.campaign.stamps import Stamp
from learnwalk.campaign.tasks import JobStage, Task


class MetricsStage(JobStage):
    name = "metrics"
    file = "metrics.npz"
    needs = (WALK,)

    def fingerprint(self, task: Task) -> str:
        return f"{super().fingerprint(task)} {task.campaign.settings.checkpoints}"

    def is_whole(self, task: Task, stamp: Stamp) -> bool:
        return documents.holds_metrics(document_of(task), task.net.digest)

    def store(self, task: Task, table: NDArray[np.float64]) -> None:
        task.check_writable()
        documents.record_metrics(document_of(task), task.net.digest, table[-1].tolist())
        task.write(table=np.column_stack([task.taus, table]))

    def load(self, task: Task) -> NDArray[np.float64]:
        return task.read()["table"][:, 1:]

    def cost(self, task: Task) -> Cost:
        net, reader, checkpoints = task.net, task.reader, task.campaign.settings.checkpoints
        steps = reader.D * net.sentences
        seconds = 1e-3 + steps * (12e-9 + 25e-9 * (reader.alpha > 0)) + 3e-9 * checkpoints * net.n
        # With the job's folder, state point and document.
        return Cost(seconds, 80 * checkpoints + 2.5 * DISK_BLOCK, steps * 30)


def document_of(task: Task) -> str:
    return task.campaign.job_file(task.jobs[0], documents.DOCUMENT)


def document_agrees(task: Task) -> bool:
    """Whether the document's numbers are the stored ones. Status only sees that they are there."""
    return documents.final_metrics(document_of(task)) == task.load()[-1].tolist()


METRICS = MetricsStage()
