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
REPLICAS_TRACED = 10
NODE_RECALL, EDGE_RECALL = RECALLS = ("node_recall", "edge_recall")


def along_book(runs: list[Run], metrics: tuple[str, ...]) -> pd.DataFrame:
    """At each checkpoint: the first replicas, the mean of all, exposure theory and mean field."""
    blocks = []
    for run in runs:
        taus = run.task.taus
        traced = zip(run.jobs[:REPLICAS_TRACED], run.metrics, strict=False)
        curves: list[tuple[str, int | None, NDArray]]
        curves = [(REPLICA, job.seed, table) for job, table in traced]
        curves += [(method, None, table) for method, table in summaries(run)]
        methods, seeds, tables = zip(*curves, strict=True)
        stacked = by_metric(np.concatenate(tables))
        columns = {
            "method": np.repeat(methods, len(taus)),
            "seed": pd.array(seeds, "Int64").repeat(len(taus)),
            "tau": np.tile(taus, len(curves)),
        }
        chosen = {name: stacked[name] for name in metrics}
        blocks.append(pd.DataFrame(run.reader._asdict() | columns | chosen))
    return pd.concat(blocks, ignore_index=True)


def summaries(run: Run) -> Iterator[tuple[str, NDArray]]:
    """The mean of the replicas and each theory, with a row a checkpoint and a column a metric."""
    theory = run.theory()
    yield MEAN, run.metrics.mean(axis=0)
    yield THEORY, theory.metrics
    if run.reader.alpha == 0:
        yield MEAN_FIELD, theory.mean_field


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
