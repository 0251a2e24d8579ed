"""Make Fig. 4, which shows what is learned against exposure, and against strength or weight."""

import math
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from scipy.special import betainc

from learnwalk.figures.canvas import Canvas, open_panel
from learnwalk.figures.claims import STRONG, Claim, Premise, Range
from learnwalk.figures.paper_figure import PaperFigure, TableRecipe, Tables
from learnwalk.figures.series import FinishedSetting
from learnwalk.figures.style import INK, log_x, log_y, parameter_label, power_of_ten

THRESHOLD_EFFORTS = (0.1, 1.0, 10.0)
"""A line at exposure 1/D is drawn for each of these."""
SMALLEST_P = 1e-12
_AXES = {
    "strength": ("node strength $s_i$", r"specific exposure $\mathcal{K}_i$"),
    "weight": ("edge weight $A_{ij}$", r"specific exposure $\mathcal{E}_{ij}$"),
}


# Tables


def node_table(settings: list[FinishedSetting]) -> pd.DataFrame:
    """Return each concept's strength, final exposure 𝒦, and the share of replicas that learn it."""
    (setting,) = settings
    columns = {
        "concept": setting.net.concepts,
        "strength": setting.net.strength,
        "exposure": setting.exposure().node[-1],
        "D": setting.reader.D,
        "probability": setting.replicas().node_probability,
    }
    return pd.DataFrame(columns)


def edge_table(settings: list[FinishedSetting]) -> pd.DataFrame:
    """Return each edge's weight, final exposure ℰ, and the share of replicas that learn it.

    The two directions of an edge would be drawn as one point, so their shares are averaged.
    """
    (setting,) = settings
    names = np.array(setting.net.concepts, dtype=object)
    columns = {
        "source": names[setting.net.source],
        "target": names[setting.net.target],
        "weight": setting.net.weight,
        "exposure": setting.exposure().edge[-1],
        "D": setting.reader.D,
        "probability": setting.replicas().edge_probability.mean(axis=1),
    }
    return pd.DataFrame(columns)


# Panels


def draw(tables: Tables) -> Canvas:
    """Draw exposure against strength for concepts (a), and against weight for edges (b)."""
    canvas = Canvas(3.05)
    panels = canvas.row(2, 0.45, 2.15, gap=1.05, right=6.1)
    both = (tables["exposure-nodes"], tables["exposure-edges"])
    for ax, letter, table, against in zip(panels, "ab", both, _AXES, strict=True):
        if open_panel(ax, letter, table):
            scatter_panel(ax, table, against)
    probability_bar(canvas, both[0], 0.45, 2.15)
    return canvas


def scatter_panel(ax: Axes, table: pd.DataFrame, against: str) -> None:
    """Draw a dot for each concept or edge, with its exposure on y and the column `against` on x.

    `against` is "strength" for a `node_table`, and "weight" for an `edge_table`. A dot's colour is
    the share of replicas that learn it.
    """
    x_label, y_label = _AXES[against]
    log_x(ax, table[against], x_label)
    exposure_axis(ax, table["exposure"], y_label)
    # Drawn in the order given, late edges would hide early ones.
    shown = table[table["exposure"] > 0].sample(frac=1, random_state=0)
    dense = len(shown) > 1000
    points = (shown[against], shown["exposure"], 2 if dense else 7, shown["probability"])
    ax.scatter(*points, linewidths=0, rasterized=dense, vmin=0, vmax=1)
    ax.set_title(correlation_text(spearman(table, against), len(table)), loc="right")


def exposure_axis(ax: Axes, exposures: pd.Series, label: str) -> None:
    """Make the y axis a log scale of exposure, with lines at 1/D for the paper's three efforts.

    Theory expects a reader with effort D to learn what lies above that line.
    """
    log_y(ax, np.append(exposures, np.reciprocal(THRESHOLD_EFFORTS)), label)
    _draw_thresholds(ax)


def _draw_thresholds(ax: Axes) -> None:
    """Draw lines at exposure 1/D for the paper's three efforts, and name them in the margin."""
    for D in THRESHOLD_EFFORTS:
        ax.axhline(1 / D, color=INK, linestyle="--", linewidth=0.5)
        label = parameter_label(D=D)
        ax.text(1.01, 1 / D, label, va="center", size=6, transform=ax.get_yaxis_transform())


def probability_bar(canvas: Canvas, table: pd.DataFrame, top: float, height: float) -> None:
    """Add the colour bar for the share of replicas that learn a concept or an edge."""
    efforts = table["D"].unique()
    effort = f" at {parameter_label(D=efforts[0])}" if len(efforts) == 1 else ""
    label = f"share of replicas that learn it{effort}"
    canvas.colour_bar(ScalarMappable(Normalize(0, 1)), label, 6.68, top, height)


def spearman(table: pd.DataFrame, against: str) -> float:
    """Return the rank correlation of exposure with another column, or NaN if either is constant."""
    ranks = table[[against, "exposure"]].rank()
    return math.nan if ranks.nunique().min() < 2 else float(ranks.corr().iloc[0, 1])


def correlation_text(rho: float, points: int) -> str:
    """Return a rank correlation and its two-sided p-value as text, such as "ρ = 0.62, $p$ = 0.004".

    `points` is the size of the sample. The p-value is found by Student's t.
    """
    if math.isnan(rho) or points < 3:
        return "ρ undefined"
    chance = betainc((points - 2) / 2, 0.5, max(1 - rho**2, 0))
    p = f"< {power_of_ten(SMALLEST_P)}" if chance < SMALLEST_P else f"= {chance:.2g}"
    return f"ρ = {rho:.2f}, $p$ {p}"


# Claims


def _classifier_gain(table: pd.DataFrame, against: str) -> float:
    """Return how much better exposure tells what is learned than the column `against` does.

    One rule calls a concept or edge learned if its exposure is above 1/D. The other picks equally
    many, those highest in `against`. The result is the first rule's share of right calls minus the
    second's.
    """
    by_exposure = table["exposure"] > 1 / table["D"]
    # Items that tie at the rival's threshold share the places that are left.
    below = table[against].rank(method="min") - 1
    tied = table.groupby(against)[against].transform("size")
    by_rival = ((below + tied - (~by_exposure).sum()) / tied).clip(0, 1)
    # Calling an item learned is right with its probability p, and wrong with 1 − p.
    return ((by_exposure - by_rival) * (2 * table["probability"] - 1)).mean()


_DIVIDED = Premise(
    "exposures on both sides of 1/D",
    lambda table: 0 < (table["exposure"] > 1 / table["D"]).mean() < 1,
)

CLAIMS = (
    *(
        claim
        for kind, symbol, against in (("node", "𝒦", "strength"), ("edge", "ℰ", "weight"))
        for claim in (
            Claim(
                f"{kind}-classifier",
                f"{symbol} > 1/D picks out the learned {kind}s better than {against} does.",
                f"Gain in accuracy over a threshold on {against} that picks as many",
                Range(low=0, strict=True),
                f"exposure-{kind}s",
                partial(_classifier_gain, against=against),
                premise=_DIVIDED,
            ),
            Claim(
                f"{kind}-correlation",
                f"{kind.title()} exposure is strongly correlated with {against}.",
                "Spearman's ρ",
                Range(low=STRONG),
                f"exposure-{kind}s",
                partial(spearman, against=against),
            ),
        )
    ),
)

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
    CLAIMS,
)
