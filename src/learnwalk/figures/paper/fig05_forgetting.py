"""Make Fig. 5, which shows that forgetting acts like a lower effort, the effective dilation D_α."""

from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from learnwalk.figures.canvas import Canvas, open_panel
from learnwalk.figures.claims import (
    ABOUT,
    CLOSE,
    MARKED,
    Claim,
    Range,
    largest_final_gap,
    measures_by_theory,
    some_row,
)
from learnwalk.figures.curves import (
    EDGE_RECALL,
    LABELS,
    MEAN,
    NODE_RECALL,
    RECALLS,
    REPLICA,
    THEORY,
    by_metric,
    curves_table,
    distinct_values,
    draw_reader,
    effort_grid,
    final_recalls,
    method_keys,
    refined_at_end,
    theory_at_end,
    where,
)
from learnwalk.figures.paper_figure import PaperFigure, TableRecipe, Tables
from learnwalk.figures.series import FinishedSetting
from learnwalk.figures.style import (
    GREY,
    INK,
    colour_keys,
    effect_palette,
    legend_key,
    log_x,
    log_y,
    parameter_label,
)
from learnwalk.model.forgetting_law import forgetful_dilation
from learnwalk.model.theory.poisson import predicted_metrics

ROW_HEIGHT, ROW_GAP = 1.05, 0.15
# A memory lasts 1/α steps on average. After five such lifetimes their count is within 1% of 1/α.
LIFETIMES_TO_FILL = 5


# Tables


def dilation_table(settings: list[FinishedSetting]) -> pd.DataFrame:
    """Return a table of the effective effort D_α for each α and D, simulated and by its formula.

    D_α is the effort that would leave as many memories with no forgetting. As simulated, it is the
    mean number of memories held at the end, divided by the book's sentences.
    """
    sentences = settings[0].net.sentences
    rows = []
    for setting in settings:
        memories = by_metric(setting.metrics[:, -1])["memories"].mean()
        rows.append((MEAN, setting.reader.D, setting.reader.alpha, memories / sentences))
    rows += [
        (THEORY, D, alpha, forgetful_dilation(D, alpha, sentences))
        for alpha in sorted({setting.reader.alpha for setting in settings})
        for D in effort_grid(setting.reader.D for setting in settings)
    ]
    table = pd.DataFrame(rows, columns=["method", "D", "alpha", "D_alpha"])
    return table.assign(sentences=sentences)


def collapse_table(settings: list[FinishedSetting]) -> pd.DataFrame:
    """Return a table that compares each reader's final recall with theory at the effort D_α.

    D_α is the effort that would leave as many memories with no forgetting. The `_theory` columns
    are exposure theory at that effort and α = 0, or NaN if no setting has α = 0. The `_refined`
    columns are for the reader itself. Further rows give exposure theory on a grid of efforts.
    """
    rows: list[dict] = []
    for setting in settings:
        D, alpha = setting.reader.D, setting.reader.alpha
        D_alpha = forgetful_dilation(D, alpha, setting.net.sentences)
        rows.append(
            {"method": MEAN, "D": D, "alpha": alpha, "D_alpha": D_alpha}
            | final_recalls(setting.metrics.mean(axis=0))
            | refined_at_end(setting, RECALLS)
        )
    plain = next((setting for setting in settings if setting.reader.alpha == 0), None)
    if plain:
        efforts = effort_grid(row["D_alpha"] for row in rows)
        rows += [{"method": THEORY, "D": D, "alpha": 0.0, "D_alpha": D} for D in efforts]
        for row in rows:
            row |= final_recalls(predicted_metrics(theory_at_end(plain, row["D_alpha"])), "_theory")
    theory = [f"{name}_{kind}" for kind in ("theory", "refined") for name in RECALLS]
    return pd.DataFrame(rows, columns=["method", "D", "alpha", "D_alpha", *RECALLS, *theory])


# Panels


def draw(tables: Tables) -> Canvas:
    """Draw node against edge recall (a), D_α against D (b), and final recall against D_α (c).

    D_α is the effort that would leave as many memories with no forgetting.
    """
    curves = tables["forgetting-trajectories"]
    colours = effect_palette(distinct_values("alpha", curves))
    below = 1.0 + len(distinct_values("D", curves)) * (ROW_HEIGHT + ROW_GAP)
    canvas = Canvas(below + 2.55)
    final = legend_key("mean final position", INK, "", marker="+", markersize=7)
    canvas.legend(0.22, [*method_keys(curves)[:-1], final])
    _trajectory_grid(canvas, curves, colours)
    canvas.legend(below, colour_keys("alpha", colours))
    left, right = canvas.row(2, below + 0.45, 1.7)
    open_panel(left, "b", curves)
    _dilation_panel(left, tables["forgetting-dilation"], colours)
    held = legend_key(r"memories held / $\tau_\mathrm{max}$", line="", marker="o")
    canvas.legend(below + 0.24, [legend_key("formula"), held], x=2.1)
    open_panel(right, "c", curves)
    _collapse_panel(right, tables["forgetting-collapse"], colours)
    keys = [
        legend_key("nodes", GREY, "--", marker="+", ms=6),
        legend_key("edges", GREY, marker="x", ms=5),
    ]
    if tables["forgetting-collapse"][f"{NODE_RECALL}_refined"].notna().any():
        keys.append(
            legend_key("refined theory", GREY, "", marker="o", ms=6.5, markerfacecolor="none")
        )
    canvas.legend(below + 0.24, keys, x=5.7)
    return canvas


def _trajectory_grid(canvas: Canvas, curves: pd.DataFrame, colours: dict[float, str]) -> None:
    """Draw node against edge recall along the book, in a grid: D by row, α by column."""
    efforts = distinct_values("D", curves)
    reaches = where(curves, method=REPLICA).groupby("alpha")[EDGE_RECALL].max()
    for row, D in enumerate(efforts):
        top, lowest = 0.65 + row * (ROW_HEIGHT + ROW_GAP), row == len(efforts) - 1
        panels = canvas.row(len(colours), top, ROW_HEIGHT, gap=0.25, right=6.85)
        for column, (ax, alpha) in enumerate(zip(panels, colours, strict=True)):
            rows = where(curves, D=D, alpha=alpha)
            title = "" if row else parameter_label(alpha=alpha)
            if open_panel(ax, "" if row or column else "a", rows, title):
                _trajectory_panel(ax, rows, colours[alpha], reaches[alpha])
                ax.set_xlabel(LABELS[EDGE_RECALL] if lowest else "")
                ax.set_ylabel("" if column else LABELS[NODE_RECALL])
                ax.tick_params(labelleft=not column, labelbottom=lowest)
        ax.text(1.05, 0.5, parameter_label(D=D), rotation=-90, va="center", transform=ax.transAxes)


def _trajectory_panel(ax: Axes, rows: pd.DataFrame, colour: str, reach: float) -> None:
    """Draw one reader's node recall against edge recall along the book, and mark the final mean.

    `reach` is the largest edge recall that the x axis must cover.
    """
    draw_reader(ax, rows, EDGE_RECALL, NODE_RECALL, colour)
    last = where(rows, method=MEAN).iloc[-1]
    ax.plot(last[EDGE_RECALL], last[NODE_RECALL], "+", c=INK, ms=7, mew=1, zorder=4)
    ax.set(xlim=(0, min(1.2 * reach, 1.04) or 1), ylim=(0, 1.08), yticks=[0, 0.5, 1])
    ax.locator_params("x", nbins=3)
    ax.xaxis.set_major_formatter("{x:g}")


def _dilation_panel(ax: Axes, table: pd.DataFrame, colours: dict[float, str]) -> None:
    """Draw the effective effort D_α against D for each α, from a `dilation_table`.

    The formula is drawn as a line, and simulation as dots.
    """
    log_x(ax, table["D"], "dilation $D$")
    log_y(ax, table["D_alpha"], r"effective dilation $D_\alpha$")
    for alpha, rows in table.groupby("alpha"):
        theory, mean = where(rows, method=THEORY), where(rows, method=MEAN)
        ax.plot(theory["D"], theory["D_alpha"], color=colours[alpha])
        ax.plot(mean["D"], mean["D_alpha"], "o", color=colours[alpha])


def _collapse_panel(ax: Axes, table: pd.DataFrame, colours: dict[float, str]) -> None:
    """Draw final node and edge recall against the effective effort D_α, from a `collapse_table`.

    Simulation is drawn as crosses, exposure theory as lines and the refined theory as rings.
    """
    log_x(ax, table["D_alpha"], r"effective dilation $D_\alpha$")
    theory, mean = where(table, method=THEORY), where(table, method=MEAN)
    for metric, line, marker in zip(RECALLS, ("--", "-"), "+x", strict=True):
        ax.plot(theory["D_alpha"], theory[f"{metric}_theory"], line, color=INK, linewidth=0.9)
        shades = mean["alpha"].map(colours).tolist()
        ax.scatter(mean["D_alpha"], mean[metric], 25, shades, marker=marker, lw=1, zorder=3)
        ax.scatter(mean["D_alpha"], mean[f"{metric}_refined"], 42, "none", ec=shades, lw=0.6)
    ax.set(ylabel="final recall", ylim=(0, 1.04))


# Claims


def _plateau_error(table: pd.DataFrame) -> float:
    """Return the largest relative gap between the memories held at the end and their limit, 1/α.

    Only readers who walk for `LIFETIMES_TO_FILL` / α steps or more count.
    """
    mean = where(table, method=MEAN)
    full = mean[mean["alpha"] * mean["D"] * mean["sentences"] >= LIFETIMES_TO_FILL]
    return np.abs(full["alpha"] * full["D_alpha"] * full["sentences"] - 1).max()


def _collapse_gap(table: pd.DataFrame, metric: str, theory: str) -> float:
    """Return the largest gap between final recall and a theory, over the readers who forget."""
    return largest_final_gap(table[table["alpha"] > 0], metric, theory)


CLAIMS = (
    Claim(
        "memory-plateau",
        "The memory levels off at 1/α.",
        f"Largest relative error, over walks of {LIFETIMES_TO_FILL}/α steps or more",
        Range(high=ABOUT),
        "forgetting-dilation",
        _plateau_error,
    ),
    *(
        Claim(
            f"{kind}-forgetting-collapse",
            f"Final {kind} recall collapses on D_α.",
            "Largest gap to theory at D_α, over D and α > 0",
            Range(high=CLOSE),
            "forgetting-collapse",
            *measures_by_theory(_collapse_gap, metric=f"{kind}_recall"),
            premise=some_row(f"D_α ≤ D/{MARKED:g}", f"D_alpha <= D / {MARKED}"),
        )
        for kind in ("node", "edge")
    ),
)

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
        "forgetting-trajectories": TableRecipe(
            "forgetting", partial(curves_table, metrics=RECALLS)
        ),
        "forgetting-dilation": TableRecipe("forgetting", dilation_table),
        "forgetting-collapse": TableRecipe("forgetting", collapse_table),
    },
    draw,
    CLAIMS,
)
