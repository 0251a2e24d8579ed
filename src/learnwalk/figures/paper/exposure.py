"""Which concepts and edges are learned, against their exposure and their weight."""

import math

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from scipy.special import betainc

from learnwalk.figures.canvas import Canvas, open_panel
from learnwalk.figures.paper_figure import PaperFigure, TableRecipe, Tables
from learnwalk.figures.scales import log_x, log_y, power
from learnwalk.figures.series import Run
from learnwalk.figures.style import INK, setting

THRESHOLD_EFFORTS = (0.1, 1.0, 10.0)
SMALLEST_P = 1e-12
_AXES = {
    "strength": ("node strength $s_i$", r"specific exposure $\mathcal{K}_i$"),
    "weight": ("edge weight $A_{ij}$", r"specific exposure $\mathcal{E}_{ij}$"),
}


def node_table(runs: list[Run]) -> pd.DataFrame:
    (run,) = runs
    columns = {
        "concept": run.net.concepts,
        "strength": run.net.strength,
        "exposure": run.exposure().node[-1],
        "D": run.reader.D,
        "probability": run.replicas().node_probability,
    }
    return pd.DataFrame(columns)


def edge_table(runs: list[Run]) -> pd.DataFrame:
    """The two directions of an edge would share a point, so their chances are averaged."""
    (run,) = runs
    names = np.array(run.net.concepts, dtype=object)
    columns = {
        "source": names[run.net.source],
        "target": names[run.net.target],
        "weight": run.net.weight,
        "exposure": run.exposure().edge[-1],
        "D": run.reader.D,
        "probability": run.replicas().edge_probability.mean(axis=1),
    }
    return pd.DataFrame(columns)


def spearman(table: pd.DataFrame, static: str) -> float:
    """The rank correlation of exposure with strength or weight. NaN if either is constant."""
    ranks = table[[static, "exposure"]].rank()
    return math.nan if ranks.nunique().min() < 2 else float(ranks.corr().iloc[0, 1])


def correlation_text(rho: float, points: int) -> str:
    """ρ with its two-sided p-value, by Student's t."""
    if math.isnan(rho) or points < 3:
        return "ρ undefined"
    chance = betainc((points - 2) / 2, 0.5, max(1 - rho**2, 0))
    p = f"< {power(SMALLEST_P)}" if chance < SMALLEST_P else f"= {chance:.2g}"
    return f"ρ = {rho:.2f}, $p$ {p}"


def draw_thresholds(ax: Axes) -> None:
    """Lines at exposure = 1/D, named in the margin."""
    for D in THRESHOLD_EFFORTS:
        ax.axhline(1 / D, color=INK, linestyle="--", linewidth=0.5)
        ax.text(1.01, 1 / D, setting(D=D), va="center", size=6, transform=ax.get_yaxis_transform())


def exposure_axis(ax: Axes, exposures: pd.Series, label: str) -> None:
    log_y(ax, np.append(exposures, np.reciprocal(THRESHOLD_EFFORTS)), label)
    draw_thresholds(ax)


def scatter_panel(ax: Axes, table: pd.DataFrame, static: str) -> None:
    x_label, y_label = _AXES[static]
    log_x(ax, table[static], x_label)
    exposure_axis(ax, table["exposure"], y_label)
    # Drawn in the order given, late edges would hide early ones.
    shown = table[table["exposure"] > 0].sample(frac=1, random_state=0)
    dense = len(shown) > 1000
    points = (shown[static], shown["exposure"], 2 if dense else 7, shown["probability"])
    ax.scatter(*points, linewidths=0, rasterized=dense, vmin=0, vmax=1)
    ax.set_title(correlation_text(spearman(table, static), len(table)), loc="right")


def probability_bar(canvas: Canvas, table: pd.DataFrame, top: float, height: float) -> None:
    efforts = table["D"].unique()
    effort = f" at {setting(D=efforts[0])}" if len(efforts) == 1 else ""
    label = f"share of replicas that learn it{effort}"
    canvas.colour_bar(ScalarMappable(Normalize(0, 1)), label, 6.68, top, height)


def draw(tables: Tables) -> Canvas:
    canvas = Canvas(3.05)
    panels = canvas.row(2, 0.45, 2.15, gap=1.05, right=6.1)
    both = (tables["exposure-nodes"], tables["exposure-edges"])
    for ax, letter, table, static in zip(panels, "ab", both, _AXES, strict=True):
        if open_panel(ax, letter, table):
            scatter_panel(ax, table, static)
    probability_bar(canvas, both[0], 0.45, 2.15)
    return canvas


FIGURE = PaperFigure(
    "exposure",
    "Fig. 4",
    "Exposure decides what is learned",
    "Each point is (a) a concept or (b) an edge, at the end of the book, coloured by how often "
    "it was learned. Theory expects what lies above a dashed line, at exposure 1/D, to be learned "
    "with that effort. ρ is Spearman's correlation between the two axes.",
    {
        "exposure-nodes": TableRecipe("exposure", node_table),
        "exposure-edges": TableRecipe("exposure", edge_table),
    },
    draw,
)
