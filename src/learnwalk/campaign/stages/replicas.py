"""What the seeds of one setting have in common, beside theory."""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from learnwalk.campaign.costs import DISK_BLOCK, Cost
from learnwalk.campaign.jobs import Job
from learnwalk.campaign.stages.exposure import EXPOSURE, Theory
from learnwalk.campaign.stages.metrics import METRICS
from learnwalk.campaign.stages.reconstruct import RECONSTRUCT, expected_cells
from learnwalk.campaign.stamps import narrowed
from learnwalk.campaign.tasks import Stage, Task

if TYPE_CHECKING:
    from learnwalk.model.simulation.replicas import Moments, Replicas


@dataclass(frozen=True, eq=False)
class Collected:
    """Tables have a row a checkpoint and a column a metric."""

    seeds: NDArray[np.int64]
    taus: NDArray[np.int64]
    mean: NDArray[np.float64]
    sd: NDArray[np.float64]
    theory: NDArray[np.float64]
    theory_cross_overlap: float
    at_end: "Replicas"

    @property
    def standard_error(self) -> NDArray[np.float64]:
        return self.sd / np.sqrt(len(self.seeds))


class ReplicasStage(Stage):
    name = "replicas"
    needs = (EXPOSURE, RECONSTRUCT, METRICS)

    def key(self, job: Job) -> Hashable:
        return job.setting

    def path(self, task: Task) -> str:
        return f"{task.campaign.root}/results/replicas/{task.jobs[0].setting.file}"

    def subject(self, task: Task) -> str:
        return str(task.jobs[0].setting)

    def store(self, task: Task, curves: "Moments", at_end: "Replicas", theory: Theory) -> None:
        task.write(
            seeds=np.array(sorted({job.seed for job in task.jobs})),
            taus=task.taus,
            mean_sd_theory=np.array([curves.mean, curves.sd, theory.metrics]),
            overlap=at_end.overlap,
            cross_overlap=np.array([at_end.cross_overlap, theory.curves["cross_overlap"][-1]]),
            node_count=narrowed(np.rint(at_end.node_probability * at_end.count)),
            edge_count=narrowed(np.rint(at_end.edge_probability * at_end.count)),
            asymmetry=np.array([at_end.asymmetry_mean, at_end.asymmetry_sd], dtype=np.float32),
        )

    def load(self, task: Task) -> Collected:
        from learnwalk.model.simulation.replicas import Replicas

        arrays = task.read()
        seeds, taus = arrays["seeds"], arrays["taus"]
        mean, sd, theory = arrays["mean_sd_theory"]
        simulated_overlap, predicted_overlap = arrays["cross_overlap"].tolist()
        asymmetry_mean, asymmetry_sd = arrays["asymmetry"].astype(np.float64)
        at_end = Replicas(
            count=len(seeds),
            overlap=arrays["overlap"],
            cross_overlap=simulated_overlap,
            node_probability=arrays["node_count"] / len(seeds),
            edge_probability=arrays["edge_count"] / len(seeds),
            asymmetry_mean=asymmetry_mean,
            asymmetry_sd=asymmetry_sd,
        )
        return Collected(seeds, taus, mean, sd, theory, predicted_overlap, at_end)

    def cost(self, task: Task) -> Cost:
        net, jobs, checkpoints = task.net, len(task.jobs), task.campaign.settings.checkpoints
        seconds = 3e-3 + jobs * (5e-4 + 1e-8 * (net.m + expected_cells(task)))
        disk = 5 * net.m + 216 * checkpoints + 8 * min(jobs, 100) ** 2 + DISK_BLOCK
        return Cost(seconds, disk, 200 * net.m + 24 * net.n**2 * (task.reader.beta < math.inf))


REPLICAS = ReplicasStage()
