"""Simulation, each theory and mean field, drawn the same way in every figure."""

from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D

from learnwalk.figures.metric_tables import MEAN, MEAN_FIELD, REFINED, REPLICA, THEORY
from learnwalk.figures.paper_figure import where
from learnwalk.figures.style import GREY, INK, REFINED_LINE, darker, key

LABELS = {
    "tau": "sentence τ",
    "node_recall": r"node recall $R_\mathrm{n}$",
    "edge_recall": r"edge recall $R_\mathrm{e}$",
    "precision": "precision $P$",
    "prediction_precision": r"prediction precision $P^\mathrm{pr}$",
    "prediction_precision_taught": r"prediction precision $P^\mathrm{pr}_\tau$",
    "prediction_recall": r"prediction recall $R^\mathrm{pr}$",
}


def theory_keys(*tables: pd.DataFrame, colour: Any = None) -> list[Line2D]:
    """The refined theory has a key only if one of the tables has its rows."""
    colour = colour or darker(GREY)
    refined = any(len(where(table, method=REFINED)) for table in tables)
    keys = [key("exposure theory", colour, "--"), key("refined theory", colour, **REFINED_LINE)]
    return keys[: 1 + refined]


def method_keys(*tables: pd.DataFrame, means: bool = False) -> list[Line2D]:
    return [
        key("replicas", linewidth=0.5),
        *([key("their mean", line="", marker="o")] if means else []),
        *theory_keys(*tables),
        key("mean field", INK),
    ]


def draw_refined(ax: Axes, table: pd.DataFrame, x: str, y: str, colour: Any) -> None:
    if len(rows := where(table, method=REFINED)):
        ax.plot(rows[x], rows[y], color=colour, **REFINED_LINE)


def draw_reader(ax: Axes, curves: pd.DataFrame, x: str, y: str, colour: str) -> None:
    """One reader's replicas and theories, from rows of `along_book`."""
    replicas = where(curves, method=REPLICA)
    paths = replicas[[x, y]].to_numpy(float).reshape(replicas["seed"].nunique(), -1, 2)
    ax.add_collection(LineCollection(list(paths), colors=colour, linewidths=0.45, alpha=0.7))
    theory = where(curves, method=THEORY)
    ax.plot(theory[x], theory[y], color=darker(colour), dashes=(3, 3), linewidth=0.9, zorder=3)
    draw_refined(ax, curves, x, y, darker(colour))


def along_the_book(ax: Axes, curves: pd.DataFrame, metric: str, colours: dict[float, str]) -> None:
    for D, rows in curves.groupby("D"):
        draw_reader(ax, rows, "tau", metric, colours[D])
    limit = where(rows, method=MEAN_FIELD)
    ax.plot(limit["tau"], limit[metric], color=INK, linewidth=0.9)
    ax.set(xlabel=LABELS["tau"], ylabel=LABELS[metric], xlim=(0, rows["tau"].max()))
    ax.set_ylim(bottom=0)
    ax.locator_params(nbins=5)


def across_beta(
    ax: Axes, sweep: pd.DataFrame, x: str, y: str, colours: dict[float, str], size: float = 3.5
) -> None:
    """Rows of `beta_sweep`: for each D, the theories as lines and simulated means as markers."""
    for D, rows in sweep.groupby("D"):
        theory, mean = where(rows, method=THEORY), where(rows, method=MEAN)
        ax.plot(theory[x], theory[y], "--", color=darker(colours[D]))
        draw_refined(ax, rows, x, y, darker(colours[D]))
        ax.plot(mean[x], mean[y], "o", markersize=size, color=colours[D])


def mean_field_across_beta(ax: Axes, sweep: pd.DataFrame, x: str, y: str) -> None:
    limit = where(sweep, method=MEAN_FIELD).drop_duplicates("beta").sort_values("beta")
    ax.plot(limit[x], limit[y], color=INK, linewidth=0.9, zorder=1)
