"""Tabulate and draw metrics in the same way in every figure.

The column `method` of a table says where each row comes from: one replica, the mean of all
replicas, exposure theory, mean field or the refined theory. Each method has one kind of line, and
one key for the legend. In the code of the figures, "theory" alone means exposure theory.
"""

import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from numpy.typing import NDArray

from learnwalk.figures.series import FinishedSetting
from learnwalk.figures.style import GREY, INK, REFINED_LINE, darker, legend_key
from learnwalk.model.metrics import METRICS
from learnwalk.model.theory.poisson import Prediction

# The values of the column `method`.
REPLICA, MEAN = "replica", "mean"
THEORY, MEAN_FIELD, REFINED = "exposure", "mean_field", "refined"

REPLICAS_SHOWN = 10
NODE_RECALL, EDGE_RECALL = RECALLS = ("node_recall", "edge_recall")
LABELS = {
    "tau": "sentence τ",
    "node_recall": r"node recall $R_\mathrm{n}$",
    "edge_recall": r"edge recall $R_\mathrm{e}$",
    "precision": "precision $P$",
    "prediction_precision": r"prediction precision $P^\mathrm{pr}$",
    "prediction_precision_taught": r"prediction precision $P^\mathrm{pr}_\tau$",
    "prediction_recall": r"prediction recall $R^\mathrm{pr}$",
}
"""The label of the axis that shows each column."""


# Making tables


def curves_table(settings: list[FinishedSetting], metrics: tuple[str, ...]) -> pd.DataFrame:
    """Return a table of metrics along the book, for the first replicas, the mean and each theory.

    Parameters
    ----------
    settings : list of FinishedSetting
        The readers to include.
    metrics : tuple of str
        The names of the metrics.

    Returns
    -------
    DataFrame
        A row for each reader, curve and checkpoint. The columns are the reader's parameters,
        `method`, `seed` (for replicas only), `tau` and the metrics.
    """
    blocks = []
    for setting in settings:
        taus = setting.task.taus
        shown = zip(setting.jobs[:REPLICAS_SHOWN], setting.metrics, strict=False)
        curves: list[tuple[str, int | None, NDArray, NDArray]]
        curves = [(REPLICA, job.seed, taus, table) for job, table in shown]
        curves += [(method, None, at, table) for method, at, table in summary_curves(setting)]
        methods, seeds, checkpoints, tables = zip(*curves, strict=True)
        stacked, lengths = by_metric(np.concatenate(tables)), list(map(len, tables))
        columns = {
            "method": np.repeat(methods, lengths),
            "seed": pd.array(seeds, "Int64").repeat(lengths),
            "tau": np.concatenate(checkpoints),
        }
        chosen = {name: stacked[name] for name in metrics}
        blocks.append(pd.DataFrame(setting.reader._asdict() | columns | chosen))
    return pd.concat(blocks, ignore_index=True)


def summary_curves(setting: FinishedSetting) -> Iterator[tuple[str, NDArray, NDArray]]:
    """Yield (method, checkpoints, metrics) for the replicas' mean, and then for each theory.

    The method is a name such as "mean" or "exposure", and the metrics have a row for each
    checkpoint. Mean field is left out for a reader who forgets, and the refined theory if the
    setting has no `refined_taus`.
    """
    theory, taus = setting.theory(), setting.task.taus
    yield MEAN, taus, setting.metrics.mean(axis=0)
    yield THEORY, taus, theory.metrics
    if setting.reader.alpha == 0:
        yield MEAN_FIELD, taus, theory.mean_field
    if setting.refined_taus is not None:
        yield REFINED, setting.refined_taus, setting.refined(setting.refined_taus)


def theory_at_end(setting: FinishedSetting, D: float) -> Prediction:
    """Return what exposure theory predicts at the book's end, with another effort and γ = 0.

    The reader is the setting's, with the given `D` in place of its own.
    """
    return Prediction(setting.exposure(), setting.reader._replace(D=D, gamma=0.0))


def refined_at_end(setting: FinishedSetting, metrics: tuple[str, ...]) -> dict[str, float]:
    """Return the refined theory's values of the named metrics at the end of the book.

    The keys get a suffix, as in {"node_recall_refined": 0.8}. All values are NaN if the figures do
    not draw the refined theory for this setting.
    """
    if setting.refined_taus is None:
        return {f"{name}_{REFINED}": math.nan for name in metrics}
    final = by_metric(setting.refined(setting.refined_taus)[-1])
    return {f"{name}_{REFINED}": float(final[name]) for name in metrics}


def final_recalls(table: NDArray, suffix: str = "") -> dict[str, float]:
    """Return node and edge recall at the last checkpoint of a (checkpoints, metrics) array.

    The keys are "node_recall" and "edge_recall", each followed by `suffix`.
    """
    return {f"{name}{suffix}": float(by_metric(table[-1])[name]) for name in RECALLS}


def by_metric(table: NDArray) -> dict[str, NDArray]:
    """Return each metric's values by its name, from an array with `METRICS` on its last axis."""
    return dict(zip(METRICS, np.moveaxis(table, -1, 0), strict=True))


def effort_grid(values: Iterable[float], points: int = 50) -> NDArray[np.float64]:
    """Return log-spaced efforts, from half the least positive value to twice the largest."""
    positive = [value for value in values if value > 0] or [1.0]
    return np.geomspace(min(positive) / 2, max(positive) * 2, points)


# Reading tables


def where(table: pd.DataFrame, **wanted: object) -> pd.DataFrame:
    """Return the rows whose columns have the given values. An empty table needs no such columns."""
    if table.empty:
        return table
    return table[np.all([table[name].array == value for name, value in wanted.items()], axis=0)]


def distinct_values(column: str, *tables: pd.DataFrame) -> list[float]:
    """Return the distinct values that a column has in any of the tables, in rising order."""
    return sorted({value for table in tables if len(table) for value in table[column].unique()})


# Drawing tables


def draw_curves(ax: Axes, curves: pd.DataFrame, metric: str, colours: dict[float, str]) -> None:
    """Draw one metric of a `curves_table` against τ, with the replicas and theories of each D.

    `colours` has the colour for each D. Mean field is drawn once, in black.
    """
    for D, rows in curves.groupby("D"):
        draw_reader(ax, rows, "tau", metric, colours[D])
    limit = where(rows, method=MEAN_FIELD)
    ax.plot(limit["tau"], limit[metric], color=INK, linewidth=0.9)
    ax.set(xlabel=LABELS["tau"], ylabel=LABELS[metric], xlim=(0, rows["tau"].max()))
    ax.set_ylim(bottom=0)
    ax.locator_params(nbins=5)


def draw_reader(ax: Axes, curves: pd.DataFrame, x: str, y: str, colour: str) -> None:
    """Draw column `y` against `x` for one reader's replicas and theories in a `curves_table`."""
    replicas = where(curves, method=REPLICA)
    paths = replicas[[x, y]].to_numpy(float).reshape(replicas["seed"].nunique(), -1, 2)
    ax.add_collection(LineCollection(list(paths), colors=colour, linewidths=0.45, alpha=0.7))
    theory = where(curves, method=THEORY)
    ax.plot(theory[x], theory[y], color=darker(colour), dashes=(3, 3), linewidth=0.9, zorder=3)
    draw_refined(ax, curves, x, y, darker(colour))


def draw_refined(ax: Axes, table: pd.DataFrame, x: str, y: str, colour: Any) -> None:
    """Draw column `y` against `x` for the table's rows of the refined theory, if it has any."""
    if len(rows := where(table, method=REFINED)):
        ax.plot(rows[x], rows[y], color=colour, **REFINED_LINE)


def method_keys(*tables: pd.DataFrame, means: bool = False) -> list[Line2D]:
    """Return the legend's keys for replicas, their mean if `means`, and then the theories.

    The refined theory has a key only if one of the tables has rows of it. Mean field comes last.
    """
    return [
        legend_key("replicas", linewidth=0.5),
        *([legend_key("their mean", line="", marker="o")] if means else []),
        *theory_keys(*tables),
        legend_key("mean field", INK),
    ]


def theory_keys(*tables: pd.DataFrame, colour: Any = None) -> list[Line2D]:
    """Return the legend's keys for exposure theory and, if a table has it, the refined theory."""
    colour = colour or darker(GREY)
    refined = any(len(where(table, method=REFINED)) for table in tables)
    keys = [
        legend_key("exposure theory", colour, "--"),
        legend_key("refined theory", colour, **REFINED_LINE),
    ]
    return keys[: 1 + refined]
