"""Make Fig. 3, which shows recall along the book, and at its end against effort."""

import math
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from learnwalk.figures.canvas import Canvas, open_panel
from learnwalk.figures.claims import (
    CLOSE,
    Claim,
    Range,
    largest_curve_gap,
    measures_by_theory,
    some_row,
)
from learnwalk.figures.curves import (
    EDGE_RECALL,
    LABELS,
    MEAN,
    NODE_RECALL,
    RECALLS,
    REFINED,
    THEORY,
    curves_table,
    distinct_values,
    draw_curves,
    draw_refined,
    final_recalls,
    method_keys,
    theory_at_end,
    theory_keys,
    where,
)
from learnwalk.figures.paper_figure import PaperFigure, TableRecipe, Tables
from learnwalk.figures.series import FinishedSetting
from learnwalk.figures.style import (
    BLUE,
    GREY,
    INK,
    VERMILION,
    colour_keys,
    effort_palette,
    legend_key,
)
from learnwalk.model.theory.poisson import predicted_metrics

BOUND_COLOUR = "#cfe5f5"
# The paper's largest effort. On a shorter walk, recall can lie above 1 − exp(−t/m).
LONG_WALK = 10


# Tables


def effort_table(settings: list[FinishedSetting]) -> pd.DataFrame:
    """Return a table of final node and edge recall, with a row for each method and effort D.

    The replicas' mean and the refined theory are taken at each setting's D, and exposure theory on
    a fine grid. Each row also has the limits that the panels mark, such as Jensen's bounds.
    """
    efforts = max(setting.reader.D for setting in settings) * np.linspace(0, 1, 81) ** 2
    points = [(MEAN, setting.reader.D, setting.metrics.mean(axis=0)) for setting in settings]
    points += [(THEORY, D, None) for D in efforts]
    points += [
        (REFINED, setting.reader.D, setting.refined(setting.refined_taus))
        for setting in settings
        if setting.refined_taus is not None
    ]
    rows = []
    for method, D, table in points:
        theory = theory_at_end(settings[0], D)
        rows.append(
            {
                "method": method,
                "D": D,
                **final_recalls(predicted_metrics(theory) if table is None else table),
                "node_recall_bound": theory.node_recall_bound[0],
                "edge_recall_bound": theory.edge_recall_bound[0],
                "edge_recall_approximation": theory.edge_recall_approximation[0],
                "all_but_one_node": 1 - 1 / settings[0].net.n,
            }
        )
    return pd.DataFrame(rows)


# Panels


def draw(tables: Tables) -> Canvas:
    """Draw node and edge recall along the book (a, b), and at its end against effort (c, d)."""
    curves, final = tables["recall-along-book"], tables["recall-against-effort"]
    colours = effort_palette(distinct_values("D", curves))
    canvas = Canvas(5.3)
    canvas.legend(0.22, colour_keys("D", colours) + method_keys(curves))
    for ax, letter, metric in zip(canvas.row(2, 0.6, 1.8), "ab", RECALLS, strict=True):
        if open_panel(ax, letter, curves):
            draw_curves(ax, curves, metric, colours)
            ax.set_ylim(0, 1.02)
    canvas.legend(2.85, effort_keys(final))
    for ax, letter, metric in zip(canvas.row(2, 3.23, 1.68), "cd", RECALLS, strict=True):
        if open_panel(ax, letter, final):
            effort_panel(ax, final, metric)
    return canvas


def effort_panel(ax: Axes, table: pd.DataFrame, metric: str) -> None:
    """Draw final node or edge recall against effort, for the replicas' mean and the theories.

    `table` is an `effort_table`. The region above Jensen's bound, the most recall that exposure
    theory allows, is shaded. The y axis is −log₁₀(1 − recall), on which an exponential approach to
    1 is straight.
    """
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
    """Return the legend's keys for the panels of final recall against effort."""
    return [
        legend_key("replicas' mean", VERMILION, "", marker="o"),
        *theory_keys(table, colour=INK),
        Patch(color=BOUND_COLOUR, label="past Jensen's bound"),
        legend_key("all but one node", GREY, "-.", linewidth=0.7),
        legend_key("1 − exp(−$t/m$)", BLUE, linewidth=0.7),
    ]


def _nines(recall: pd.Series) -> pd.Series:
    """Return −log₁₀(1 − recall), which is 1 for a recall of 0.9, 2 for 0.99, and at most 15."""
    return -np.log10((1 - recall).clip(lower=1e-15))


# Claims


def _skimmed_recall(curves: pd.DataFrame) -> float:
    """Return the replicas' mean node recall at the end of the book, at D = 0.1."""
    return where(curves, method=MEAN, D=0.1, tau=curves["tau"].max())[NODE_RECALL].mean()


def _excess(table: pd.DataFrame, metric: str, bound: str) -> float:
    """Return the most by which simulated final recall exceeds the column `bound`, over all D."""
    mean = where(table, method=MEAN)
    # The bound is on the expectation: under a bound of 1 − 1e-12, every replica may learn all.
    return (mean[metric] - mean[bound]).round(6).max() + 0.0


def _excess_at_largest_effort(table: pd.DataFrame) -> float:
    """Return simulated final edge recall minus the paper's approximate bound, at the largest D.

    That bound is 1 − exp(−t/m), for t steps on a network of m arcs.
    """
    return _excess(where(table, D=table["D"].max()), EDGE_RECALL, "edge_recall_approximation")


CLAIMS = (
    *(
        Claim(
            f"{kind}-recall-theory",
            f"Exposure theory follows simulated {kind} recall.",
            "Largest gap to the replicas' mean, over D and τ",
            Range(high=CLOSE),
            "recall-along-book",
            *measures_by_theory(largest_curve_gap, metric=f"{kind}_recall"),
        )
        for kind in ("node", "edge")
    ),
    Claim(
        "skimming",
        "A reader at D = 0.1 learns barely half of the concepts.",
        "Final node recall",
        Range(0.4, 0.6),
        "recall-along-book",
        _skimmed_recall,
        premise=some_row("D = 0.1", "D == 0.1"),
    ),
    *(
        Claim(
            f"{kind}-jensen-bound",
            f"{kind.title()} recall stays under its Jensen bound.",
            "Largest excess of final recall over the bound, over D",
            Range(high=0),
            "recall-against-effort",
            partial(_excess, metric=f"{kind}_recall", bound=f"{kind}_recall_bound"),
        )
        for kind in ("node", "edge")
    ),
    Claim(
        "edge-approximate-bound",
        "After a long walk, edge recall is under 1 − exp(−t/m).",
        "Excess of final recall, at the largest D",
        Range(high=0),
        "recall-against-effort",
        _excess_at_largest_effort,
        premise=some_row(
            f"D ≥ {LONG_WALK} and t ≥ m",
            f"D >= {LONG_WALK} and edge_recall_approximation >= {1 - math.exp(-1)}",
        ),
    ),
)

FIGURE = PaperFigure(
    "recall",
    "Fig. 3",
    "Limited effort leaves part of the network unlearned",
    "(a, b) The share of concepts, and of transition weight, that a reader has learned by each "
    "sentence. Mean field is all that the book has taught so far. (c, d) The same at the end of "
    "the book, against effort, on a scale that makes an exponential approach to 1 straight. "
    "Exposure theory cannot enter the shaded region. A triangle marks a mean above the axis.",
    {
        "recall-along-book": TableRecipe("recall", partial(curves_table, metrics=RECALLS)),
        "recall-against-effort": TableRecipe("dilation", effort_table),
    },
    draw,
    CLAIMS,
)
