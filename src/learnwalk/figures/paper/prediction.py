"""Shuffling, and the future edges that it predicts."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from learnwalk.figures.canvas import Canvas, open_panel
from learnwalk.figures.metric_lines import (
    LABELS,
    across_beta,
    along_the_book,
    mean_field_across_beta,
    method_keys,
    theory_keys,
)
from learnwalk.figures.metric_tables import MEAN, REFINED, THEORY
from learnwalk.figures.paper.exposure import exposure_axis
from learnwalk.figures.paper.shuffling_tables import (
    CLOSURES,
    CURVES,
    LOOPS,
    PEAK,
    PREDICTED,
    RECALLED,
    SWEEP,
)
from learnwalk.figures.paper_figure import PaperFigure, Tables, values_of, where
from learnwalk.figures.scales import beta_axis, power, root_y
from learnwalk.figures.style import (
    GREY,
    KIND_COLOURS,
    REFINED_LINE,
    colour_keys,
    darker,
    effect_palette,
    effort_palette,
    key,
    setting,
)

POSITIONS = {"real": "real", "closure": "triangle\nclosure", "other": "other"}
# Fading weights leave exposures hundreds of decades apart.
LEAST_EXPOSURE = 1e-9
NOTHING_TO_PREDICT = "nothing to predict"


def tradeoff_panel(ax: Axes, sweep: pd.DataFrame, colours: dict[float, str]) -> None:
    across_beta(ax, sweep, PEAK, "final_precision", colours, size=2.8)
    mean_field_across_beta(ax, sweep, PEAK, "final_precision")
    ax.set(xlabel=r"peak $P^\mathrm{pr}_\tau$", ylabel="final precision $P$", ylim=(0, 1.03))
    ax.locator_params("x", nbins=4)


def _loops(canvas: Canvas, loops: pd.DataFrame, top: float, lack: str) -> None:
    efforts, colours = values_of("D", loops), effect_palette(values_of("beta", loops))
    panels = canvas.row(max(len(efforts), 1), top + 0.38, 1.35, gap=0.45)
    if not open_panel(panels[0], "c", loops, lack=lack):
        return
    keys = [key("mean of replicas", linewidth=0.6), *theory_keys(loops)]
    canvas.legend(top, colour_keys("beta", colours) + keys)
    for ax, D in zip(panels, efforts, strict=True):
        for beta, rows in where(loops, D=D).groupby("beta"):
            # Before the first sentence there is no memory, so every loop starts at the origin.
            mean, theory, refined = (
                np.vstack([[0, 0], where(rows, method=method)[[RECALLED, PREDICTED]]]).T
                for method in (MEAN, THEORY, REFINED)
            )
            ax.plot(*mean, color=colours[beta], linewidth=0.6)
            ax.plot(*theory, "--", color=darker(colours[beta]), linewidth=0.9)
            if refined.shape[1] > 1:
                ax.plot(*refined, color=darker(colours[beta]), **REFINED_LINE)
        ax.set(title=setting(D=D), xlabel=LABELS[RECALLED])
        ax.locator_params(nbins=4, steps=[1, 2, 5, 10])
    panels[0].set_ylabel(LABELS[PREDICTED])


def _peak_panel(ax: Axes, sweep: pd.DataFrame, colours: dict[float, str]) -> None:
    sweep = sweep.assign(place=sweep["beta"].map(beta_axis(ax, values_of("beta", sweep))))
    across_beta(ax, sweep, "place", PEAK, colours, size=2.8)
    for D, rows in sweep.set_index("place").groupby("D"):
        theory, mean = (where(rows, method=m)["peak_prediction_recall"] for m in (THEORY, MEAN))
        ax.plot(theory, color=darker(colours[D]), linewidth=0.5)
        ax.plot(mean, "s", color=colours[D], markersize=2.8, markerfacecolor="none")
    mean_field_across_beta(ax, sweep, "place", PEAK)
    ax.set_ylabel("peak along the book")


def _closure_panel(ax: Axes, pairs: pd.DataFrame) -> None:
    pairs = pairs.assign(exposure=pairs["exposure"].clip(lower=LEAST_EXPOSURE))
    exposure_axis(ax, pairs["exposure"], r"specific exposure $\mathcal{E}_{ij}$")
    jitter = np.random.default_rng(0).uniform(-0.38, 0.38, len(pairs))
    pairs = pairs.assign(x=pd.Index(POSITIONS).get_indexer(pairs["position"]) + jitter)
    dense = len(pairs) > 1000
    # Predicted edges are the fewest, so they go on top.
    for kind in ("real", "spurious", "predicted"):
        rows = where(pairs, kind=kind)
        (points,) = ax.plot(rows["x"], rows["exposure"], "o", color=KIND_COLOURS[kind], zorder=1)
        points.set(markersize=0.8 if dense else 3, markeredgewidth=0, rasterized=dense)
    ax.set_xticks(range(len(POSITIONS)), POSITIONS.values())
    ax.set_xlim(-0.5, 2.5)
    ax.set_title(f"{setting(beta=pairs['beta'].iloc[0])}, τ = {pairs['tau'].iloc[0]}")


def draw(tables: Tables) -> Canvas:
    curves, sweep = tables["prediction-along-book"], tables["prediction-against-beta"]
    loops, lack = tables["prediction-loops"], "no data"
    # As in a static network.
    shown = [t[name] for t in (curves, loops, sweep) for name in (PREDICTED, PEAK) if name in t]
    if shown and not any(column.any() for column in shown):
        curves, sweep, loops, lack = curves[:0], sweep[:0], loops[:0], NOTHING_TO_PREDICT
    colours = effort_palette(values_of("D", curves, sweep))
    title = "".join(setting(beta=beta) for beta in values_of("beta", curves))
    canvas = Canvas(7.5)
    canvas.legend(0.22, colour_keys("D", colours) + method_keys(curves, sweep, means=True))
    metrics = ("prediction_precision", RECALLED)
    for ax, letter, metric in zip(canvas.row(2, 0.62, 1.55), "ab", metrics, strict=True):
        if open_panel(ax, letter, curves, title, lack):
            along_the_book(ax, curves, metric, colours)
            if metric == RECALLED:
                root_y(ax)
    _loops(canvas, loops, top=2.65, lack=lack)
    if open_panel(ax := canvas.axes(0.6, 5.25, 1.75, 1.85), "d", sweep, lack=lack):
        _peak_panel(ax, sweep, colours)
        precision = key(r"$P^\mathrm{pr}_\tau$", GREY, "--", marker="o")
        recall = key(r"$R^\mathrm{pr}$", GREY, linewidth=0.5, marker="s", markerfacecolor="none")
        canvas.legend(4.88, [precision, recall], x=1.5)
    if open_panel(ax := canvas.axes(2.95, 5.25, 1.6, 1.85), "e", tables["prediction-closures"]):
        _closure_panel(ax, tables["prediction-closures"])
        keys = [key(kind, colour, "", marker="o") for kind, colour in KIND_COLOURS.items()]
        canvas.legend(4.9, keys, x=3.8)
    if open_panel(ax := canvas.axes(5.5, 5.25, 1.55, 1.85), "f", sweep, lack=lack):
        tradeoff_panel(ax, sweep, colours)
    return canvas


FIGURE = PaperFigure(
    "prediction",
    "Fig. 7",
    "Shuffling predicts a few edges",
    "(a) The share of the mental model that lies on edges still to come, averaged over learned "
    "concepts. (b) The share of those edges' weight that is already remembered, on a square-root "
    "scale. (c) One against the other through the book. The subscript τ marks an average over all "
    "concepts taught so far, as in the paper's theory. (d) Their peaks, in the colours of (a), "
    "with the refined theory for precision alone. "
    "(e) The exposure midway of each pair of concepts, grouped by whether it is an edge, two edges "
    f"apart or neither, and drawn no lower than {power(LEAST_EXPOSURE)}. (f) Precision against "
    "peak prediction, from β = ∞ at the top left to the smallest β.",
    {
        "prediction-along-book": CURVES,
        "prediction-loops": LOOPS,
        "prediction-against-beta": SWEEP,
        "prediction-closures": CLOSURES,
    },
    draw,
)
