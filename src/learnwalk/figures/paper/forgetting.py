"""Forgetting, and the effective dilation D_α that stands in for it."""

from functools import partial

import pandas as pd
from matplotlib.axes import Axes

from learnwalk.figures.canvas import Canvas, open_panel
from learnwalk.figures.metric_lines import LABELS, draw_reader, method_keys
from learnwalk.figures.metric_tables import (
    EDGE_RECALL,
    MEAN,
    NODE_RECALL,
    RECALLS,
    REPLICA,
    THEORY,
    along_book,
    by_metric,
    curve_through,
    final_recalls,
    refined_at_end,
    theory_at_end,
)
from learnwalk.figures.paper_figure import PaperFigure, TableRecipe, Tables, values_of, where
from learnwalk.figures.scales import log_x, log_y
from learnwalk.figures.series import Run
from learnwalk.figures.style import (
    GREY,
    INK,
    colour_keys,
    effect_palette,
    key,
    setting,
)
from learnwalk.model.theory.poisson import forgetful_dilation, predicted_metrics

ROW_HEIGHT, ROW_GAP = 1.05, 0.15


def dilation_table(runs: list[Run]) -> pd.DataFrame:
    """D_α by its formula, and as simulated: the memories held for each sentence of the book."""
    sentences = runs[0].net.sentences
    rows = [
        (MEAN, *run.reader[:2], by_metric(run.metrics[:, -1])["memories"].mean() / sentences)
        for run in runs
    ]
    rows += [
        (THEORY, D, alpha, forgetful_dilation(D, alpha, sentences))
        for alpha in sorted({run.reader.alpha for run in runs})
        for D in curve_through(run.reader.D for run in runs)
    ]
    return pd.DataFrame(rows, columns=["method", "D", "alpha", "D_alpha"]).assign(
        sentences=sentences
    )


def collapse_table(runs: list[Run]) -> pd.DataFrame:
    """Final recall beside that of a reader with effort D_α who forgets nothing."""
    rows: list[dict] = [
        {"method": MEAN, "D": run.reader.D, "alpha": run.reader.alpha}
        | {"D_alpha": forgetful_dilation(run.reader.D, run.reader.alpha, run.net.sentences)}
        | final_recalls(run.metrics.mean(axis=0))
        | refined_at_end(run, RECALLS)
        for run in runs
    ]
    plain = next((run for run in runs if run.reader.alpha == 0), None)
    if plain:
        efforts = curve_through(row["D_alpha"] for row in rows)
        rows += [{"method": THEORY, "D": D, "alpha": 0.0, "D_alpha": D} for D in efforts]
        for row in rows:
            row |= final_recalls(predicted_metrics(theory_at_end(plain, row["D_alpha"])), "_theory")
    theory = [f"{name}_{kind}" for kind in ("theory", "refined") for name in RECALLS]
    return pd.DataFrame(rows, columns=["method", "D", "alpha", "D_alpha", *RECALLS, *theory])


def _trajectory_panel(ax: Axes, rows: pd.DataFrame, colour: str, reach: float) -> None:
    draw_reader(ax, rows, EDGE_RECALL, NODE_RECALL, colour)
    last = where(rows, method=MEAN).iloc[-1]
    ax.plot(last[EDGE_RECALL], last[NODE_RECALL], "+", c=INK, ms=7, mew=1, zorder=4)
    ax.set(xlim=(0, min(1.2 * reach, 1.04) or 1), ylim=(0, 1.08), yticks=[0, 0.5, 1])
    ax.locator_params("x", nbins=3)
    ax.xaxis.set_major_formatter("{x:g}")


def _trajectories(canvas: Canvas, curves: pd.DataFrame, colours: dict[float, str]) -> None:
    efforts = values_of("D", curves)
    reaches = where(curves, method=REPLICA).groupby("alpha")[EDGE_RECALL].max()
    for row, D in enumerate(efforts):
        top, lowest = 0.65 + row * (ROW_HEIGHT + ROW_GAP), row == len(efforts) - 1
        panels = canvas.row(len(colours), top, ROW_HEIGHT, gap=0.25, right=6.85)
        for column, (ax, alpha) in enumerate(zip(panels, colours, strict=True)):
            rows, title = where(curves, D=D, alpha=alpha), "" if row else setting(alpha=alpha)
            if open_panel(ax, "" if row or column else "a", rows, title):
                _trajectory_panel(ax, rows, colours[alpha], reaches[alpha])
                ax.set_xlabel(LABELS[EDGE_RECALL] if lowest else "")
                ax.set_ylabel("" if column else LABELS[NODE_RECALL])
                ax.tick_params(labelleft=not column, labelbottom=lowest)
        ax.text(1.05, 0.5, setting(D=D), rotation=-90, va="center", transform=ax.transAxes)


def _dilation_panel(ax: Axes, table: pd.DataFrame, colours: dict[float, str]) -> None:
    log_x(ax, table["D"], "dilation $D$")
    log_y(ax, table["D_alpha"], r"effective dilation $D_\alpha$")
    for alpha, rows in table.groupby("alpha"):
        theory, mean = where(rows, method=THEORY), where(rows, method=MEAN)
        ax.plot(theory["D"], theory["D_alpha"], color=colours[alpha])
        ax.plot(mean["D"], mean["D_alpha"], "o", color=colours[alpha])


def _collapse_panel(ax: Axes, table: pd.DataFrame, colours: dict[float, str]) -> None:
    log_x(ax, table["D_alpha"], r"effective dilation $D_\alpha$")
    theory, mean = where(table, method=THEORY), where(table, method=MEAN)
    for metric, line, marker in zip(RECALLS, ("--", "-"), "+x", strict=True):
        ax.plot(theory["D_alpha"], theory[f"{metric}_theory"], line, color=INK, linewidth=0.9)
        shades = mean["alpha"].map(colours).tolist()
        ax.scatter(mean["D_alpha"], mean[metric], 25, shades, marker=marker, lw=1, zorder=3)
        ax.scatter(mean["D_alpha"], mean[f"{metric}_refined"], 42, "none", ec=shades, lw=0.6)
    ax.set(ylabel="final recall", ylim=(0, 1.04))


def draw(tables: Tables) -> Canvas:
    curves = tables["forgetting-trajectories"]
    colours = effect_palette(values_of("alpha", curves))
    below = 1.0 + len(values_of("D", curves)) * (ROW_HEIGHT + ROW_GAP)
    canvas = Canvas(below + 2.55)
    final = key("mean final position", INK, "", marker="+", markersize=7)
    canvas.legend(0.22, [*method_keys(curves)[:-1], final])
    _trajectories(canvas, curves, colours)
    canvas.legend(below, colour_keys("alpha", colours))
    left, right = canvas.row(2, below + 0.45, 1.7)
    open_panel(left, "b", curves)
    _dilation_panel(left, tables["forgetting-dilation"], colours)
    held = key(r"memories held / $\tau_\mathrm{max}$", line="", marker="o")
    canvas.legend(below + 0.24, [key("formula"), held], x=2.1)
    open_panel(right, "c", curves)
    _collapse_panel(right, tables["forgetting-collapse"], colours)
    keys = [key("nodes", GREY, "--", marker="+", ms=6), key("edges", GREY, marker="x", ms=5)]
    if tables["forgetting-collapse"][f"{NODE_RECALL}_refined"].notna().any():
        keys.append(key("refined theory", GREY, "", marker="o", ms=6.5, markerfacecolor="none"))
    canvas.legend(below + 0.24, keys, x=5.7)
    return canvas


FIGURE = PaperFigure(
    "forgetting",
    "Fig. 5",
    "Forgetting acts like less effort",
    "(a) The path of edge and node recall through the book, for each effort (rows) and rate of "
    "forgetting (columns, each on its own scale). (b) The effective dilation levels off where the "
    "memory is full, at 1/α memories. (c) The final positions of (a) against effective dilation. "
    "The lines are exposure theory for a reader who forgets nothing, and the rings are the "
    "refined theory for the reader who does forget.",
    {
        "forgetting-trajectories": TableRecipe("forgetting", partial(along_book, metrics=RECALLS)),
        "forgetting-dilation": TableRecipe("forgetting", dilation_table),
        "forgetting-collapse": TableRecipe("forgetting", collapse_table),
    },
    draw,
)
