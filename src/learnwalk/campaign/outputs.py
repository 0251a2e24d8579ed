"""Read what the operations stored, as the model's own types."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from learnwalk.campaign.jobs import Job
from learnwalk.campaign.store import Campaign
from learnwalk.campaign.tasks import Task
from learnwalk.model.simulation.replicas import Replicas
from learnwalk.model.simulation.walk import NO_EFFECT, Walk
from learnwalk.model.theory.exposure import Exposure


@dataclass(frozen=True, eq=False)
class Collected:
    """The replicas of one setting beside theory. Tables have a row a τ and a column a metric."""

    seeds: NDArray[np.int64]
    taus: NDArray[np.int64]
    mean: NDArray[np.float64]
    sd: NDArray[np.float64]
    theory: NDArray[np.float64]
    theory_cross_overlap: float
    at_end: Replicas

    @property
    def standard_error(self) -> NDArray[np.float64]:
        return self.sd / np.sqrt(len(self.seeds))


def read_walk(campaign: Campaign, job: Job) -> Walk:
    def read() -> Walk:
        arrays = campaign.read(task)
        path = arrays["path"].astype(np.uint16, copy=False)
        origins = arrays.get("origins", path[:-1]).astype(np.uint16, copy=False)
        lifetimes = arrays.get("lifetimes", NO_EFFECT).astype(np.uint32, copy=False)
        book, reader = job.setting
        return Walk(campaign.books.load(book), *reader, job.seed, path, origins, lifetimes)

    task = Task("walk", (job,))
    return campaign.recall(task, read)


def read_memory(campaign: Campaign, job: Job) -> tuple[NDArray, NDArray, NDArray]:
    """The rows, columns and counts of M at the end of the book."""
    origin, destination, count = campaign.read(Task("reconstruct", (job,)))["cells"]
    return origin.astype(np.uint16), destination.astype(np.uint16), count.astype(np.int64)


def read_metrics(campaign: Campaign, job: Job) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
    """The checkpoints, and a table with one column for each of `METRICS`."""
    table = campaign.read(Task("metrics", (job,)))["table"]
    return table[:, 0].astype(np.int64), table[:, 1:]


def read_exposure(campaign: Campaign, job: Job) -> Exposure:
    """The exposure that `job` shares with all others of its book, αD and β."""

    def read() -> Exposure:
        arrays = campaign.read(task)
        matrices = dict(zip(arrays["matrix_taus"].tolist(), arrays["matrices"], strict=True))
        net = campaign.books.load(job.setting.book)
        return Exposure(net, arrays["taus"], arrays["node"], arrays["edge"], matrices)

    task = Task("exposure", (job,))
    return campaign.recall(task, read)


def read_replicas(campaign: Campaign, task: Task) -> Collected:
    arrays = campaign.read(task)
    count = len(arrays["seeds"])
    mean, sd, theory = arrays["mean_sd_theory"]
    simulated_overlap, predicted_overlap = arrays["cross_overlap"].tolist()
    asymmetry_mean, asymmetry_sd = arrays["asymmetry"].astype(np.float64)
    at_end = Replicas(
        count=count,
        overlap=arrays["overlap"],
        cross_overlap=simulated_overlap,
        node_probability=arrays["node_count"] / count,
        edge_probability=arrays["edge_count"] / count,
        asymmetry_mean=asymmetry_mean,
        asymmetry_sd=asymmetry_sd,
    )
    return Collected(arrays["seeds"], arrays["taus"], mean, sd, theory, predicted_overlap, at_end)
