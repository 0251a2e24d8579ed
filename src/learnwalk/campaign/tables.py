"""Stored results as tidy tables, a few jobs at a time."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from learnwalk.campaign import outputs
from learnwalk.campaign.jobs import Job
from learnwalk.campaign.store import Campaign
from learnwalk.campaign.tasks import Task, tasks_of
from learnwalk.errors import LearnwalkError, LearnwalkWarning, counted
from learnwalk.model.metrics import METRICS
from learnwalk.model.theory.poisson import Prediction, mean_field_reader, predicted_metrics

Columns = dict[str, Any]
"""Arrays of one length, and single values that hold for every row."""

CHUNK_ROWS = 100_000


def _named(table: NDArray) -> Columns:
    return dict(zip(METRICS, table.T, strict=True))


def _prediction(campaign: Campaign, job: Job) -> Prediction:
    return Prediction(outputs.read_exposure(campaign, job), job.setting.reader)


def _simulation(campaign: Campaign, task: Task) -> Columns:
    taus, table = outputs.read_metrics(campaign, task.jobs[0])
    return {"seed": task.jobs[0].seed, "tau": taus, **_named(table)}


def _theory(campaign: Campaign, task: Task) -> Columns:
    prediction = _prediction(campaign, task.jobs[0])
    extras = (
        "cross_overlap",
        "node_recall_bound",
        "edge_recall_bound",
        "edge_recall_approximation",
        "D_alpha",
        "D_gamma",
    )
    return {
        "tau": prediction.taus,
        **_named(predicted_metrics(prediction)),
        **{name: getattr(prediction, name) for name in extras},
    }


def _mean_field(campaign: Campaign, task: Task) -> Columns:
    job = task.jobs[0]
    exposure = outputs.read_exposure(campaign, job)
    table = predicted_metrics(Prediction(exposure, mean_field_reader(job.setting.reader)))
    return {"tau": exposure.taus, **_named(table)}


def _statistics(collected: outputs.Collected, rows: slice) -> Columns:
    columns: Columns = {"replicas": len(collected.seeds), "tau": collected.taus[rows]}
    tables = (collected.mean, collected.sd, collected.standard_error, collected.theory)
    for place, name in enumerate(METRICS):
        for suffix, table in zip(("mean", "sd", "se", "theory"), tables, strict=True):
            columns[f"{name}_{suffix}"] = table[rows, place]
    return columns


def _replicas(campaign: Campaign, task: Task) -> Columns:
    return _statistics(outputs.read_replicas(campaign, task), slice(None))


def _summary(campaign: Campaign, task: Task) -> Columns:
    collected = outputs.read_replicas(campaign, task)
    return _statistics(collected, slice(-1, None)) | {
        "cross_overlap_mean": collected.at_end.cross_overlap,
        "cross_overlap_theory": collected.theory_cross_overlap,
    }


def _nodes(campaign: Campaign, task: Task) -> Columns:
    net = campaign.books.load(task.jobs[0].setting.book)
    prediction = _prediction(campaign, task.jobs[0])
    return {
        "concept": np.array(net.concepts, dtype=object),
        "strength": net.strength,
        "first_sentence": net.introduced,
        "exposure": prediction.node_exposure[-1].copy(),
        "probability": outputs.read_replicas(campaign, task).at_end.node_probability,
        "probability_theory": prediction.node_probability[-1].copy(),
    }


def _edges(campaign: Campaign, task: Task) -> Columns:
    net = campaign.books.load(task.jobs[0].setting.book)
    prediction = _prediction(campaign, task.jobs[0])
    at_end = outputs.read_replicas(campaign, task).at_end
    names = np.array(net.concepts, dtype=object)
    return {
        "source": names[net.arcs.tail],
        "target": names[net.arcs.head],
        "weight": net.arcs.weight,
        "first_sentence": net.arcs.first,
        "exposure": prediction.edge_exposure[-1].repeat(2),
        "probability": at_end.edge_probability.ravel(),
        "probability_theory": prediction.edge_probability[-1].repeat(2),
        "asymmetry_mean": np.outer(at_end.asymmetry_mean, [1, -1]).ravel() + 0.0,
        "asymmetry_sd": at_end.asymmetry_sd.repeat(2),
        "asymmetry_sd_theory": prediction.asymmetry_sd[-1].repeat(2),
    }


def _overlap(campaign: Campaign, task: Task) -> Columns:
    collected = outputs.read_replicas(campaign, task)
    overlap = collected.at_end.overlap
    seeds = collected.seeds[: len(overlap)]
    return {
        "seed_a": seeds.repeat(len(seeds)),
        "seed_b": np.tile(seeds, len(seeds)),
        "overlap": overlap.ravel(),
    }


class Table(NamedTuple):
    columns: Callable[[Campaign, Task], Columns]
    grouping: str
    """The stage whose tasks each give one block of rows."""
    source: str
    """The stage that must be done."""


TABLES = {
    "simulation": Table(_simulation, "metrics", "metrics"),
    "theory": Table(_theory, "replicas", "exposure"),
    "mean_field": Table(_mean_field, "replicas", "exposure"),
    "replicas": Table(_replicas, "replicas", "replicas"),
    "summary": Table(_summary, "replicas", "replicas"),
    "nodes": Table(_nodes, "replicas", "replicas"),
    "edges": Table(_edges, "replicas", "replicas"),
    "overlap": Table(_overlap, "replicas", "replicas"),
}


def finished_tasks(campaign: Campaign, name: str, jobs: list[Job], chosen: set[Job]) -> list[Task]:
    """The blocks of a table that hold a chosen job and can be read. Warns of the others."""
    if name not in TABLES:
        raise LearnwalkError(f"table must be one of {', '.join(TABLES)}, not {name!r}.")
    table = TABLES[name]
    if name == "mean_field":
        chosen = {job for job in chosen if job.setting.reader.alpha == 0}
    wanted = [task for task in tasks_of(table.grouping, jobs) if not chosen.isdisjoint(task.jobs)]
    finished = [task for task in wanted if campaign.is_readable(Task(table.source, task.jobs))]
    if waiting := sum(len(task.jobs) for task in wanted) - sum(len(t.jobs) for t in finished):
        warnings.warn(
            f"Left out {counted(waiting, 'job')} with results that are unfinished or stale. "
            "`learnwalk run` computes them.",
            LearnwalkWarning,
            stacklevel=4,
        )
    return finished


def chunks(campaign: Campaign, name: str, tasks: Iterable[Task]) -> Iterator[pd.DataFrame]:
    blocks: list[Columns] = []
    lengths: list[int] = []
    rows = 0
    for task in tasks:
        book, reader = task.jobs[0].setting
        columns = TABLES[name].columns(campaign, task)
        blocks.append({"book": book, **reader._asdict(), **columns})
        lengths.append(next(len(c) for c in columns.values() if isinstance(c, np.ndarray)))
        rows += lengths[-1]
        if rows >= CHUNK_ROWS or len(blocks) >= CHUNK_ROWS // 100:
            yield _stack(blocks, lengths)
            blocks, lengths, rows = [], [], 0
    if blocks:
        yield _stack(blocks, lengths)


def summary_table(campaign: Campaign, jobs: list[Job]) -> pd.DataFrame:
    """One row for each setting, at the end of its book."""
    return pd.concat(chunks(campaign, "summary", tasks_of("replicas", jobs)))


def _stack(blocks: list[Columns], lengths: list[int]) -> pd.DataFrame:
    columns = {}
    for name, first in blocks[0].items():
        values = [block[name] for block in blocks]
        if isinstance(first, np.ndarray):
            columns[name] = np.concatenate(values)
        else:
            columns[name] = np.array(values, object if name == "book" else None).repeat(lengths)
    return pd.DataFrame(columns)
