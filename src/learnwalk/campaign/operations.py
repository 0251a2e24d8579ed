"""The computing stages. Each reads its inputs from the store and writes one output."""

import math
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from learnwalk.campaign import outputs
from learnwalk.campaign.documents import record_metrics
from learnwalk.campaign.store import Campaign
from learnwalk.campaign.tasks import Task, exposure_key
from learnwalk.model.clock import checkpoints
from learnwalk.model.metrics import METRICS
from learnwalk.model.simulation.replicas import Moments, compare_memories
from learnwalk.model.simulation.simulate import simulate
from learnwalk.model.simulation.walk import measure, memory_cells
from learnwalk.model.theory.exposure import specific_exposure
from learnwalk.model.theory.poisson import Prediction, predicted_metrics

# The paper looks at spurious edges here, as well as at the end.
MIDWAY = 0.6


def walk(campaign: Campaign, task: Task) -> None:
    (job,) = task.jobs
    book, reader = job.setting
    walked = campaign.recall(task, lambda: simulate(campaign.books.load(book), *reader, job.seed))
    arrays = {"path": _narrow(walked.path)}
    if reader.beta < math.inf:
        arrays["origins"] = _narrow(walked.origins)
    if reader.alpha > 0:
        arrays["lifetimes"] = _narrow(walked.lifetimes)
    campaign.write(task, **arrays)


def reconstruct(campaign: Campaign, task: Task) -> None:
    cells = memory_cells(outputs.read_walk(campaign, task.jobs[0]))
    campaign.write(task, cells=_narrow(np.array(cells)))


def metrics(campaign: Campaign, task: Task) -> None:
    (job,) = task.jobs
    walked = outputs.read_walk(campaign, job)
    taus = checkpoints(walked.net, campaign.checkpoints)
    table = measure(walked, taus)
    # The document comes first, so that a finished output vouches for it.
    record_metrics(campaign, job, dict(zip(METRICS, table[-1].tolist(), strict=True)))
    campaign.write(task, table=np.column_stack([taus, table]))


def exposure(campaign: Campaign, task: Task) -> None:
    book, decay, beta = exposure_key(task.jobs[0])
    net = campaign.books.load(book)
    taus = checkpoints(net, campaign.checkpoints)
    midway = taus[np.abs(taus - MIDWAY * net.sentences).argmin()]
    exposed = specific_exposure(net, taus, decay, beta, keep_matrices=(midway, taus[-1]))
    campaign.write(
        task,
        taus=taus,
        node=exposed.node,
        edge=exposed.edge,
        matrix_taus=np.array(list(exposed.matrices), dtype=np.int64),
        matrices=np.array(list(exposed.matrices.values()), dtype=np.float32),
    )


def replicas(campaign: Campaign, task: Task) -> None:
    # Jobs made by hand can spell one state point twice, as D = 1 and D = 1.0.
    jobs = list({job.seed: job for job in task.jobs}.values())
    exposed = outputs.read_exposure(campaign, jobs[0])
    prediction = Prediction(exposed, jobs[0].setting.reader)
    moments = Moments((len(exposed.taus), len(METRICS)))
    for job in jobs:
        moments.add(outputs.read_metrics(campaign, job)[1])
    at_end = compare_memories(exposed.net, (outputs.read_memory(campaign, job) for job in jobs))
    campaign.write(
        task,
        seeds=np.array([job.seed for job in jobs]),
        taus=exposed.taus,
        mean_sd_theory=np.array([moments.mean, moments.sd, predicted_metrics(prediction)]),
        overlap=at_end.overlap,
        cross_overlap=np.array([at_end.cross_overlap, prediction.cross_overlap[-1]]),
        node_count=_narrow(np.rint(at_end.node_probability * len(jobs))),
        edge_count=_narrow(np.rint(at_end.edge_probability * len(jobs))),
        asymmetry=np.array([at_end.asymmetry_mean, at_end.asymmetry_sd], dtype=np.float32),
    )


def collect(campaign: Campaign, task: Task) -> None:
    from learnwalk.campaign.tables import summary_table
    from learnwalk.files.spreadsheet import write_csv

    folder = Path(campaign.output(task).path).parent
    write_csv(folder / "summary.csv", summary_table(campaign, list(task.jobs)))
    campaign.write_manifest(task, [folder / "summary.csv"])


def _narrow(whole_numbers: NDArray) -> NDArray:
    """In the smallest unsigned type that holds them."""
    return whole_numbers.astype(np.min_scalar_type(int(whole_numbers.max(initial=0))), copy=False)
