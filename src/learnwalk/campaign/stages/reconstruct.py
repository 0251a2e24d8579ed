"""A job's memory matrix M at the end of the book, as its rows, columns and counts."""

import math

import numpy as np
from numpy.typing import NDArray

from learnwalk.campaign.costs import DISK_BLOCK, Cost
from learnwalk.campaign.stages.walk import WALK
from learnwalk.campaign.stamps import narrowed
from learnwalk.campaign.tasks import JobStage, Task

Cells = tuple[NDArray, NDArray, NDArray]


class ReconstructStage(JobStage):
    name = "reconstruct"
    file = "memory.npz"
    needs = (WALK,)

    def store(self, task: Task, cells: Cells) -> None:
        task.write(cells=narrowed(np.array(cells)))

    def load(self, task: Task) -> Cells:
        origin, destination, count = task.read()["cells"]
        return origin.astype(np.uint16), destination.astype(np.uint16), count.astype(np.int64)

    def cost(self, task: Task) -> Cost:
        steps = task.reader.D * task.net.sentences
        return Cost(6e-4 + steps * 6e-9, 5 * expected_cells(task) + DISK_BLOCK / 2, steps * 30)


def expected_cells(task: Task) -> float:
    net, (D, alpha, beta, _) = task.net, task.reader
    held = min(D * net.sentences, 1 / alpha if alpha else math.inf)
    return 0.6 * min(held, net.n**2 / 4 if beta < math.inf else net.m)


RECONSTRUCT = ReconstructStage()
