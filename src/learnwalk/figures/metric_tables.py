"""Tables of metrics that several figures share. `method` says where each row comes from."""

import math
from collections.abc import Iterable, Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from learnwalk.figures.series import Run
from learnwalk.model.metrics import METRICS
from learnwalk.model.theory.poisson import Prediction

REPLICA, MEAN, THEORY, MEAN_FIELD = "replica", "mean", "exposure", "mean_field"
REFINED = "refined"
REPLICAS_TRACED = 10
NODE_RECALL, EDGE_RECALL = RECALLS = ("node_recall", "edge_recall")


def along_book(runs: list[Run], metrics: tuple[str, ...]) -> pd.DataFrame:
    """At each checkpoint: the first replicas, the mean of all, and each theory."""
    blocks = []
    for run in runs:
        taus = run.task.taus
        traced = zip(run.jobs[:REPLICAS_TRACED], run.metrics, strict=False)
        curves: list[tuple[str, int | None, NDArray, NDArray]]
        curves = [(REPLICA, job.seed, taus, table) for job, table in traced]
        curves += [(method, None, at, table) for method, at, table in summaries(run)]
        methods, seeds, moments, tables = zip(*curves, strict=True)
        stacked, lengths = by_metric(np.concatenate(tables)), list(map(len, tables))
        columns = {
            "method": np.repeat(methods, lengths),
            "seed": pd.array(seeds, "Int64").repeat(lengths),
            "tau": np.concatenate(moments),
        }
        chosen = {name: stacked[name] for name in metrics}
        blocks.append(pd.DataFrame(run.reader._asdict() | columns | chosen))
    return pd.concat(blocks, ignore_index=True)


def summaries(run: Run) -> Iterator[tuple[str, NDArray, NDArray]]:
    """The mean of the replicas and each theory: its checkpoints, and a row of metrics for each."""
    theory, taus = run.theory(), run.task.taus
    yield MEAN, taus, run.metrics.mean(axis=0)
    yield THEORY, taus, theory.metrics
    if run.reader.alpha == 0:
        yield MEAN_FIELD, taus, theory.mean_field
    if run.refined_taus is not None:
        yield REFINED, run.refined_taus, run.refined(run.refined_taus)


def refined_at_end(run: Run, metrics: tuple[str, ...]) -> dict[str, float]:
    """The columns METRIC_refined, which are NaN where the series shows no refined theory."""
    if run.refined_taus is None:
        return {f"{name}_{REFINED}": math.nan for name in metrics}
    final = by_metric(run.refined(run.refined_taus)[-1])
    return {f"{name}_{REFINED}": float(final[name]) for name in metrics}


def by_metric(table: NDArray) -> dict[str, NDArray]:
    """An array whose last axis is the metrics, by their names."""
    return dict(zip(METRICS, np.moveaxis(table, -1, 0), strict=True))


def standard_error(samples: NDArray) -> float:
    return float(samples.std(ddof=1)) / math.sqrt(len(samples)) if len(samples) > 1 else math.nan


def theory_at_end(run: Run, D: float) -> Prediction:
    """Theory at the end of the book for the run's exposure, at any effort with no reinforcement."""
    return Prediction(run.exposure(), run.reader._replace(D=D, gamma=0.0))


def final_recalls(table: NDArray, suffix: str = "") -> dict[str, float]:
    return {f"{name}{suffix}": float(by_metric(table[-1])[name]) for name in RECALLS}


def curve_through(values: Iterable[float], points: int = 50) -> NDArray[np.float64]:
    """Efforts on a log scale, from a little below the positive `values` to a little above."""
    positive = [value for value in values if value > 0] or [1.0]
    return np.geomspace(min(positive) / 2, max(positive) * 2, points)
