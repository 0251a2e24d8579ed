"""Shuffling, and the precision that it costs."""

import math

import pandas as pd
from matplotlib.axes import Axes

from learnwalk.figures.canvas import Canvas, open_panel
from learnwalk.figures.concept_ring import draw_arrows, draw_ring, name_concepts, ring_size
from learnwalk.figures.metric_lines import (
    across_beta,
    along_the_book,
    mean_field_across_beta,
    method_keys,
)
from learnwalk.figures.paper.shuffling_tables import CURVES, FRAGMENT, PRECISION, SWEEP
from learnwalk.figures.paper_figure import PaperFigure, TableRecipe, Tables, values_of, where
from learnwalk.figures.scales import beta_axis
from learnwalk.figures.series import Run
from learnwalk.figures.style import (
    EFFECT_COLOURS,
    GREY,
    KIND_COLOURS,
    MARKERS,
    colour_keys,
    effort_palette,
    key,
    setting,
)

LAGS_SHOWN = 11


def lag_table(runs: list[Run]) -> pd.DataFrame:
    rows = [
        (beta, lag, -math.expm1(-beta) * math.exp(-beta) ** lag)
        for beta in sorted({run.reader.beta for run in runs})
        for lag in range(LAGS_SHOWN)
    ]
    return pd.DataFrame(rows, columns=["beta", "lag", "probability"])


def _lag_panel(ax: Axes, table: pd.DataFrame) -> None:
    looks = zip(table.groupby("beta"), EFFECT_COLOURS, MARKERS, strict=False)
    for (beta, rows), colour, marker in looks:
        label = setting(beta=beta)
        ax.plot(rows["lag"], rows["probability"], c=colour, marker=marker, label=label, lw=0.7)
    ax.set(xlabel="lag Δ$t$", ylabel="probability $p$(Δ$t$)")
    # The distribution falls, so this corner is empty once there is headroom.
    ax.set_ylim(0, max(1.4 * table["probability"].max(), 0.01))
    ax.legend(loc="upper right")


def _fragment_panel(ax: Axes, pairs: pd.DataFrame) -> None:
    positions = draw_ring(ax, ring_size(pairs), reach=2.1, dot=4)
    for kind, colour in KIND_COLOURS.items():
        draw_arrows(
            ax, positions, where(pairs, kind=kind), colour, 0.006 if kind == "real" else 0.01
        )
    name_concepts(ax, positions, pairs)
    first = pairs.iloc[0]
    ax.set_title(f"{setting(D=first['D'], beta=first['beta'])}, τ = {first['tau']}", pad=8)


def _sweep_panel(
    ax: Axes, sweep: pd.DataFrame, colours: dict[float, str], marked: list[float]
) -> None:
    places = beta_axis(ax, values_of("beta", sweep) + marked)
    sweep = sweep.assign(place=sweep["beta"].map(places))
    across_beta(ax, sweep, "place", "final_precision", colours)
    mean_field_across_beta(ax, sweep, "place", "final_precision")
    for beta in marked:
        ax.axvline(places[beta], color=GREY, linewidth=0.6, zorder=0)
    ax.set(ylabel="final precision $P$", ylim=(0, 1.03))


def draw(tables: Tables) -> Canvas:
    curves, sweep = tables["precision-along-book"], tables["precision-against-beta"]
    colours, betas = effort_palette(values_of("D", curves, sweep)), values_of("beta", curves)
    canvas = Canvas(5.55)
    if open_panel(ax := canvas.axes(0.6, 0.5, 2.3, 1.75), "a", tables["precision-lags"]):
        _lag_panel(ax, tables["precision-lags"])
    if open_panel(ax := canvas.axes(3.3, 0.5, 3.75, 1.93), "b", tables["precision-fragment"]):
        _fragment_panel(ax, tables["precision-fragment"])
        canvas.legend(2.53, [key(kind, colour) for kind, colour in KIND_COLOURS.items()], x=5.18)
    canvas.legend(2.92, colour_keys("D", colours) + method_keys(curves, sweep, means=True))
    left, right = canvas.row(2, 3.35, 1.8)
    if open_panel(left, "c", curves, "".join(setting(beta=beta) for beta in betas)):
        along_the_book(left, curves, PRECISION, colours)
        left.set_ylim(0, 1.03)
    if open_panel(right, "d", sweep):
        _sweep_panel(right, sweep, colours, betas)
    return canvas


FIGURE = PaperFigure(
    "precision",
    "Fig. 6",
    "Shuffling costs precision",
    "(a) How many steps too early the remembered origin of a step lies. (b) One reader's memories "
    "midway, among the concepts whose predicted and spurious edges it remembers most. A predicted "
    "edge comes later in the book, and a spurious one never. (c) The share of the mental model "
    "that lies on the book's edges, by sentence and (d) at the end. The vertical line is the β "
    "of (c).",
    {
        "precision-lags": TableRecipe("prediction", lag_table),
        "precision-fragment": FRAGMENT,
        "precision-along-book": CURVES,
        "precision-against-beta": SWEEP,
    },
    draw,
)
