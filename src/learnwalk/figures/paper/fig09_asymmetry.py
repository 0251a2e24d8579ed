"""Make Fig. 9, which shows that reinforcement gives edges a direction.

An edge's asymmetry is M_ij − M_ji, where i is the earlier concept. In the paper's null model the
two counts are independent and Poisson, so asymmetry has the mean 0 and the variance 2Dℰ_ij.
"""

import math
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from learnwalk.figures.canvas import Canvas, open_panel, panel_letter
from learnwalk.figures.claims import (
    ABOUT,
    MARKED,
    REINFORCED,
    REINFORCEMENT,
    SHUFFLED,
    SHUFFLING,
    Claim,
    Range,
    ratio_or_nan,
    some_row,
)
from learnwalk.figures.curves import distinct_values, where
from learnwalk.figures.paper_figure import PaperFigure, TableRecipe, Tables
from learnwalk.figures.series import FinishedSetting
from learnwalk.figures.style import (
    INK,
    VERMILION,
    label_decades,
    legend_key,
    log_x,
    parameter_label,
    signed_log_y,
)

BINS_PER_DECADE = 5
BAND_COLOUR = "#f4cfb3"
ROW_HEIGHT = 1.95


# Tables


def asymmetry_table(settings: list[FinishedSetting]) -> pd.DataFrame:
    """Return a table of the asymmetry of edges, with a row for each reader and bin of exposure.

    An edge's asymmetry is M_ij − M_ji. Its `mean` and `variance` over replicas are averaged over
    the bin's edges. `variance_theory` is 2Dℰ, the variance that chance alone would give.
    """
    blocks = []
    for setting in settings:
        exposure, replicas = setting.exposure().edge[-1], setting.replicas()
        moments = {"mean": replicas.asymmetry_mean, "variance": replicas.asymmetry_sd**2}
        edges = pd.DataFrame({"exposure": exposure} | moments)[exposure > 0]
        bins = edges.groupby(np.floor(BINS_PER_DECADE * np.log10(edges["exposure"].to_numpy())))
        binned = bins.mean().assign(edges=bins.size())
        binned["variance_theory"] = 2 * setting.reader.D * binned["exposure"]
        blocks.append(pd.DataFrame(setting.reader._asdict() | dict(binned.items())))
    return pd.concat(blocks, ignore_index=True)


# Panels


def draw(tables: Tables) -> Canvas:
    """Draw the asymmetry M_ij − M_ji against exposure, in a grid: β by row, γ by column."""
    table = tables["asymmetry"]
    betas, gammas = distinct_values("beta", table)[::-1], distinct_values("gamma", table)
    canvas = Canvas(0.45 + ROW_HEIGHT * max(len(betas), 1))
    if table.empty:
        open_panel(canvas.row(1, 0.65, 1.35)[0], "a", table)
        return canvas
    band = Patch(color=BAND_COLOUR, label="± standard deviation")
    null = legend_key(
        rf"$\pm\sqrt{{2D\mathcal{{E}}_{{ij}}}}$ at {parameter_label(D=table['D'].iloc[0])}",
        INK,
        "--",
    )
    canvas.legend(0.2, [legend_key("mean of replicas", VERMILION), band, null])
    widest = np.sqrt(table[["variance", "variance_theory"]].max(axis=1)) + table["mean"].abs()
    for row, beta in enumerate(betas):
        panels = canvas.row(len(gammas), 0.65 + row * ROW_HEIGHT, 1.35, gap=0.18)
        for column, (ax, gamma) in enumerate(zip(panels, gammas, strict=True)):
            rows, letter = where(table, beta=beta, gamma=gamma), row * len(gammas) + column
            if open_panel(ax, panel_letter(letter), rows, parameter_label(beta=beta, gamma=gamma)):
                log_x(ax, table["exposure"], r"specific exposure $\mathcal{E}_{ij}$")
                _asymmetry_panel(ax, rows)
                label_decades(ax.xaxis, most=4)
                signed_log_y(ax, 1.3 * widest.max())
                ax.set_ylabel("" if column else "asymmetry $M_{ij} - M_{ji}$")
                ax.tick_params(labelleft=not column)
    return canvas


def _asymmetry_panel(ax: Axes, rows: pd.DataFrame) -> None:
    """Draw one reader's mean of M_ij − M_ji against edge exposure, ± its standard deviation.

    Dashed lines show the standard deviation that chance alone would give.
    """
    sd, envelope = np.sqrt(rows["variance"]), np.sqrt(rows["variance_theory"])
    ax.fill_between(rows["exposure"], rows["mean"] - sd, rows["mean"] + sd, color=BAND_COLOUR, lw=0)
    ax.plot(rows["exposure"], rows["mean"], color=VERMILION)
    ax.plot(rows["exposure"], np.outer(envelope, [-1, 1]), "--", color=INK, linewidth=0.9)


# Claims


def _variance_ratios(table: pd.DataFrame, *, shuffled: bool) -> pd.Series:
    """Return for each γ the simulated variance of M_ij − M_ji, divided by the 2Dℰ of chance alone.

    Both are summed over the edges. If `shuffled`, it is the largest ratio over β ≤ `SHUFFLING`.
    Otherwise it is the ratio at β = ∞.
    """
    rows = table[table["beta"] <= SHUFFLING if shuffled else table["beta"] == math.inf]
    totals = rows[["variance", "variance_theory"]].mul(rows["edges"], axis=0)
    # One replica has no variance, and must not count as a variance of zero.
    sums = totals.groupby([rows["gamma"], rows["beta"]]).sum(min_count=1)
    return (sums["variance"] / sums["variance_theory"]).groupby("gamma").max()


def _ratio_at_largest_gamma(table: pd.DataFrame, *, shuffled: bool) -> float:
    """Return the variance of M_ij − M_ji divided by that of chance alone, at the table's largest γ.

    `shuffled` chooses the β, as in `_variance_ratios`.
    """
    return _variance_ratios(table, shuffled=shuffled).get(table["gamma"].max(), math.nan)


def _reduction_by_shuffling(table: pd.DataFrame) -> float:
    """Return the factor by which shuffling lowers the variance of M_ij − M_ji, at the largest γ.

    Each variance is first divided by the one that chance alone would give.
    """
    plain, shuffled = (_ratio_at_largest_gamma(table, shuffled=flag) for flag in (False, True))
    return ratio_or_nan(plain, shuffled)


_REINFORCED_AND_SHUFFLED = some_row(
    f"γ ≥ {REINFORCEMENT} at {SHUFFLED.words}", f"gamma >= {REINFORCEMENT} and beta <= {SHUFFLING}"
)

CLAIMS = (
    Claim(
        "asymmetry-null",
        "Without reinforcement or shuffling, asymmetry has variance 2Dℰ.",
        "Variance over 2Dℰ, each summed over the edges",
        Range(1 - ABOUT, 1 + ABOUT),
        "asymmetry",
        lambda table: _variance_ratios(table, shuffled=False).get(0.0, math.nan),
    ),
    Claim(
        "symmetry-breaking",
        "Reinforcement takes asymmetry significantly beyond that variance.",
        "The same ratio at the largest γ",
        Range(low=MARKED),
        "asymmetry",
        partial(_ratio_at_largest_gamma, shuffled=False),
        premise=REINFORCED,
    ),
    Claim(
        "asymmetry-reduced",
        "Shuffling reduces that asymmetry significantly.",
        "The ratio without shuffling over the ratio with it, at the largest γ",
        Range(low=MARKED),
        "asymmetry",
        _reduction_by_shuffling,
        premise=_REINFORCED_AND_SHUFFLED,
    ),
    Claim(
        "symmetry-restored",
        "With shuffling, asymmetry fits the null model's envelope at every γ.",
        "Largest ratio of variance to 2Dℰ, over γ",
        Range(high=1 + ABOUT),
        "asymmetry",
        lambda table: _variance_ratios(table, shuffled=True).max(),
        premise=_REINFORCED_AND_SHUFFLED,
    ),
)

FIGURE = PaperFigure(
    "asymmetry",
    "Fig. 9",
    "Reinforcement gives edges a direction",
    "How many more memories an edge has one way than the other, at the end of the book, with "
    f"edges pooled in {BINS_PER_DECADE} bins for each decade of exposure. The dashed lines are the "
    "standard deviation if the two directions were independent Poisson counts. The vertical "
    "axis is linear near 0 and logarithmic beyond ±1.",
    {"asymmetry": TableRecipe("asymmetry", asymmetry_table)},
    draw,
    CLAIMS,
)
