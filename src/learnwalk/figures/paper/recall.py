"""Recall along the book, and at its end against effort."""

import math
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from learnwalk.figures.canvas import Canvas, open_panel
from learnwalk.figures.metric_lines import (
    LABELS,
    along_the_book,
    draw_refined,
    method_keys,
    theory_keys,
)
from learnwalk.figures.metric_tables import (
    MEAN,
    NODE_RECALL,
    RECALLS,
    REFINED,
    THEORY,
    along_book,
    final_recalls,
    theory_at_end,
)
from learnwalk.figures.paper_figure import PaperFigure, TableRecipe, Tables, values_of, where
from learnwalk.figures.series import Run
from learnwalk.figures.style import (
    BLUE,
    GREY,
    INK,
    VERMILION,
    colour_keys,
    effort_palette,
    key,
)
from learnwalk.model.theory.poisson import predicted_metrics

BOUND_COLOUR = "#cfe5f5"


def against_effort(runs: list[Run]) -> pd.DataFrame:
    """Final recall and its bounds: simulated at each run's D, and in theory on a fine grid."""
    efforts = max(run.reader.D for run in runs) * np.linspace(0, 1, 81) ** 2
    points = [(MEAN, run.reader.D, run.metrics.mean(axis=0)) for run in runs]
    points += [(THEORY, D, None) for D in efforts]
    points += [
        (REFINED, run.reader.D, run.refined(run.refined_taus))
        for run in runs
        if run.refined_taus is not None
    ]
    rows = []
    for method, D, table in points:
        theory = theory_at_end(runs[0], D)
        rows.append(
            {
                "method": method,
                "D": D,
                **final_recalls(predicted_metrics(theory) if table is None else table),
                "node_recall_bound": theory.node_recall_bound[0],
                "edge_recall_bound": theory.edge_recall_bound[0],
                "edge_recall_approximation": theory.edge_recall_approximation[0],
                "all_but_one_node": 1 - 1 / runs[0].net.n,
            }
        )
    return pd.DataFrame(rows)


def effort_panel(ax: Axes, table: pd.DataFrame, metric: str) -> None:
    """The axis is −log₁₀(1 − R), on which an exponential approach to 1 is straight."""
    theory, mean = where(table, method=THEORY), where(table, method=MEAN)
    all_but_one = _nines(table["all_but_one_node"]).iloc[0]
    reached = _nines(theory[metric]).max()
    top = math.floor(all_but_one) + 1 if metric == NODE_RECALL else min(int(reached) + 2, 4)
    ax.fill_between(theory["D"], _nines(theory[f"{metric}_bound"]), 20, color=BOUND_COLOUR, lw=0)
    if metric == NODE_RECALL:
        ax.axhline(all_but_one, color=GREY, linestyle="-.", linewidth=0.7)
    else:
        ax.plot(theory["D"], _nines(theory["edge_recall_approximation"]), color=BLUE, lw=0.7)
    ax.plot(theory["D"], _nines(theory[metric]), "--", color=INK)
    draw_refined(ax, table.assign(nines=_nines(table[metric])), "D", "nines", INK)
    height = _nines(mean[metric])
    for marker, rows in (("o", height <= top), ("^", height > top)):
        if rows.any():
            ax.plot(
                mean["D"][rows], height[rows].clip(upper=top), marker, c=VERMILION, clip_on=False
            )
    ax.set_yticks(range(top + 1), [f"{1 - 10**-nines:g}" for nines in range(top + 1)])
    ax.set(xlabel="dilation $D$", xlim=(0, table["D"].max()), ylim=(0, top))
    ax.set_ylabel(f"final {LABELS[metric]}")


def effort_keys(table: pd.DataFrame) -> list[Artist]:
    return [
        key("replicas' mean", VERMILION, "", marker="o"),
        *theory_keys(table, colour=INK),
        Patch(color=BOUND_COLOUR, label="past Jensen's bound"),
        key("all but one node", GREY, "-.", linewidth=0.7),
        key("1 − exp(−$t/m$)", BLUE, linewidth=0.7),
    ]


def _nines(recall: pd.Series) -> pd.Series:
    return -np.log10((1 - recall).clip(lower=1e-15))


def draw(tables: Tables) -> Canvas:
    curves, final = tables["recall-along-book"], tables["recall-against-effort"]
    colours = effort_palette(values_of("D", curves))
    canvas = Canvas(5.3)
    canvas.legend(0.22, colour_keys("D", colours) + method_keys(curves))
    for ax, letter, metric in zip(canvas.row(2, 0.6, 1.8), "ab", RECALLS, strict=True):
        if open_panel(ax, letter, curves):
            along_the_book(ax, curves, metric, colours)
            ax.set_ylim(0, 1.02)
    canvas.legend(2.85, effort_keys(final))
    for ax, letter, metric in zip(canvas.row(2, 3.23, 1.68), "cd", RECALLS, strict=True):
        if open_panel(ax, letter, final):
            effort_panel(ax, final, metric)
    return canvas


FIGURE = PaperFigure(
    "recall",
    "Fig. 3",
    "Limited effort leaves part of the network unlearned",
    "(a, b) The share of concepts, and of transition weight, that a reader has learned by each "
    "sentence. Mean field is all that the book has taught so far. (c, d) The same at the end of "
    "the book, against effort, on a scale that makes an exponential approach to 1 straight. "
    "Exposure theory cannot enter the shaded region. A triangle marks a mean above the axis.",
    {
        "recall-along-book": TableRecipe("recall", partial(along_book, metrics=RECALLS)),
        "recall-against-effort": TableRecipe("dilation", against_effort),
    },
    draw,
)
