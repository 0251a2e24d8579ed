"""Stored results as tidy tables, a few jobs at a time."""

import warnings
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from learnwalk.campaign.campaign import Campaign
from learnwalk.campaign.jobs import Job
from learnwalk.campaign.stages.exposure import EXPOSURE
from learnwalk.campaign.stages.metrics import METRICS
from learnwalk.campaign.stages.refined import REFINED
from learnwalk.campaign.stages.replicas import REPLICAS, Collected
from learnwalk.campaign.tasks import Stage, Task
from learnwalk.errors import LearnwalkError, LearnwalkWarning, count_of
from learnwalk.model import metrics
from learnwalk.model.theory.poisson import Prediction

Columns = dict[str, Any]
"""Arrays of one length, and single values that hold for every row."""

CHUNK_ROWS = 100_000


def _named(table: NDArray) -> Columns:
    return dict(zip(metrics.METRICS, table.T, strict=True))


def _prediction(task: Task) -> Prediction:
    """At the end of the book."""
    return Prediction(task.load_for(EXPOSURE).at_end, task.reader)


def _simulation(task: Task) -> Columns:
    return {"seed": task.seed, "tau": task.taus, **_named(task.load())}


def _theory(task: Task) -> Columns:
    theory = task.load_for(EXPOSURE)
    prediction = Prediction(theory.at_end, task.reader)
    dilations = {"D_alpha": prediction.D_alpha, "D_gamma": prediction.D_gamma}
    return {"tau": task.taus, **_named(theory.metrics), **theory.curves, **dilations}


def _mean_field(task: Task) -> Columns:
    return {"tau": task.taus, **_named(task.load_for(EXPOSURE).mean_field)}


def _refined(task: Task) -> Columns:
    return {"tau": task.taus, **_named(task.load_for(REFINED))}


def _statistics(collected: Collected, rows: slice) -> Columns:
    columns: Columns = {"replicas": len(collected.seeds), "tau": collected.taus[rows]}
    tables = (collected.mean, collected.sd, collected.standard_error, collected.theory)
    for place, name in enumerate(metrics.METRICS):
        for suffix, table in zip(("mean", "sd", "se", "theory"), tables, strict=True):
            columns[f"{name}_{suffix}"] = table[rows, place]
    return columns


def _replicas(task: Task) -> Columns:
    return _statistics(task.load(), slice(None))


def _summary(task: Task) -> Columns:
    collected = task.load()
    return _statistics(collected, slice(-1, None)) | {
        "cross_overlap_mean": collected.at_end.cross_overlap,
        "cross_overlap_theory": collected.theory_cross_overlap,
    }


def _nodes(task: Task) -> Columns:
    net = task.net
    prediction = _prediction(task)
    return {
        "concept": np.array(net.concepts, dtype=object),
        "strength": net.strength,
        "first_sentence": net.introduced,
        "exposure": prediction.node_exposure[-1],
        "probability": task.load().at_end.node_probability,
        "probability_theory": prediction.node_probability[-1],
    }


def _edges(task: Task) -> Columns:
    net = task.net
    prediction = _prediction(task)
    at_end = task.load().at_end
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


def _overlap(task: Task) -> Columns:
    collected = task.load()
    overlap = collected.at_end.overlap
    seeds = collected.seeds[: len(overlap)]
    return {
        "seed_a": seeds.repeat(len(seeds)),
        "seed_b": np.tile(seeds, len(seeds)),
        "overlap": overlap.ravel(),
    }


class Table(NamedTuple):
    columns: Callable[[Task], Columns]
    grouping: Stage
    """The stage whose tasks each give one block of rows."""
    sources: tuple[Stage, ...]
    """The stages that must be done."""


TABLES = {
    "simulation": Table(_simulation, METRICS, (METRICS,)),
    "theory": Table(_theory, REPLICAS, (EXPOSURE,)),
    "refined": Table(_refined, REPLICAS, ()),
    "mean_field": Table(_mean_field, REPLICAS, (EXPOSURE,)),
    "replicas": Table(_replicas, REPLICAS, (REPLICAS,)),
    "summary": Table(_summary, REPLICAS, (REPLICAS,)),
    "nodes": Table(_nodes, REPLICAS, (REPLICAS,)),
    "edges": Table(_edges, REPLICAS, (REPLICAS,)),
    "overlap": Table(_overlap, REPLICAS, (REPLICAS,)),
}


def finished_tasks(campaign: Campaign, name: str, chosen: set[Job]) -> list[Task]:
    """The blocks of a table that hold a chosen job and can be read. Warns of the others."""
    if name not in TABLES:
        raise LearnwalkError(f"table must be one of {', '.join(TABLES)}, not {name!r}.")
    _, grouping, sources = TABLES[name]
    if name == "mean_field":
        chosen = {job for job in chosen if job.setting.reader.alpha == 0}
    blocks = grouping.tasks(campaign, campaign.listing.jobs)
    wanted = [task for task in blocks if not chosen.isdisjoint(task.jobs)]
    finished = [t for t in wanted if all(t._replace(stage=s).is_readable() for s in sources)]
    if waiting := sum(len(task.jobs) for task in wanted) - sum(len(t.jobs) for t in finished):
        warnings.warn(
            f"Left out {count_of(waiting, 'job')} with results that are unfinished or stale. "
            "`learnwalk run` computes them.",
            LearnwalkWarning,
            stacklevel=4,
        )
    return finished


def chunks(name: str, tasks: Iterable[Task]) -> Iterator[pd.DataFrame]:
    blocks: list[Columns] = []
    lengths: list[int] = []
    rows = 0
    for task in tasks:
        book, reader = task.jobs[0].setting
        columns = TABLES[name].columns(task)
        blocks.append({"book": book, **reader._asdict(), **columns})
        lengths.append(next(len(c) for c in columns.values() if isinstance(c, np.ndarray)))
        rows += lengths[-1]
        if rows >= CHUNK_ROWS or len(blocks) >= CHUNK_ROWS // 100:
            yield _stack(blocks, lengths)
            blocks, lengths, rows = [], [], 0
    if blocks:
        yield _stack(blocks, lengths)


def summary_table(task: Task) -> pd.DataFrame:
    """One row for each setting, at the end of its book."""
    return pd.concat(chunks("summary", task.of(REPLICAS)))


def _stack(blocks: list[Columns], lengths: list[int]) -> pd.DataFrame:
    columns = {}
    for name, first in blocks[0].items():
        values = [block[name] for block in blocks]
        if isinstance(first, np.ndarray):
            columns[name] = np.concatenate(values)
        else:
            columns[name] = np.array(values, object if name == "book" else None).repeat(lengths)
    return pd.DataFrame(columns)
