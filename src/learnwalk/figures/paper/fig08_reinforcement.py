"""Make Fig. 8, which shows that reinforcement acts like a lower effort, D_γ = D(1 − γ).

It compares replicas by their overlap Q_ab, the share of the book's edges that both a and b learned.
Self-overlap is Q_aa, and cross-overlap is Q_ab for two different replicas.
"""

import math
from functools import partial
from itertools import count

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize, to_rgba_array

from learnwalk.figures.canvas import (
    Canvas,
    draw_arrows,
    draw_ring,
    open_panel,
    pair_columns,
    panel_letter,
    show_matrix,
)
from learnwalk.figures.claims import (
    CLOSE,
    REINFORCED,
    REINFORCEMENT,
    SHUFFLED,
    SHUFFLING,
    Claim,
    Range,
    largest_final_gap,
    some_row,
)
from learnwalk.figures.curves import (
    MEAN,
    REFINED,
    THEORY,
    by_metric,
    distinct_values,
    effort_grid,
    refined_at_end,
    theory_at_end,
    where,
)
from learnwalk.figures.paper_figure import PaperFigure, TableRecipe, Tables
from learnwalk.figures.series import FinishedSetting
from learnwalk.figures.style import (
    GREY,
    INK,
    REFINED_LINE,
    colour_keys,
    darker,
    effort_palette,
    legend_key,
    log_x,
    parameter_label,
)

CONCEPTS_SHOWN = 40
LIKELY, LIKELY_COLOUR = 0.4, "#8e2a9e"
"""A learned transition with a higher probability than this is drawn in this colour."""
ROW_HEIGHT = 2.75
REFINED_OVERLAP = "self_overlap_refined"


# Tables


def network_table(settings: list[FinishedSetting]) -> pd.DataFrame:
    """Return a table of what each reader's first walk learned among the book's strongest concepts.

    A row is a remembered pair. Its `transition` is the share of the memories from its source that
    lead to its target. A concept's strength is the total weight of its edges.
    """
    net = settings[0].net
    chosen = np.sort(np.argsort(-net.strength, kind="stable")[:CONCEPTS_SHOWN])
    blocks = []
    for setting in settings:
        memory = setting.first_walk().memory()[chosen]
        counts, totals = memory[:, chosen].toarray(), memory.sum(axis=1)
        rows, columns = counts.nonzero()
        facts = {"seed": setting.jobs[0].seed, "places": len(chosen)}
        pairs = pair_columns(net, chosen, rows, columns)
        learned = {"transition": counts[rows, columns] / totals[rows]}
        blocks.append(pd.DataFrame(setting.reader._asdict() | facts | pairs | learned))
    return pd.concat(blocks, ignore_index=True)


def overlap_table(settings: list[FinishedSetting]) -> pd.DataFrame:
    """Return a table with a row for every two replicas of each reader, and their `overlap`.

    That is the share of the book's edges that both learned. A replica is paired with itself too.
    """
    rows = [
        (*setting.reader, setting.jobs[a].seed, setting.jobs[b].seed, overlap)
        for setting in settings
        for (a, b), overlap in np.ndenumerate(setting.replicas().overlap)
    ]
    return pd.DataFrame(rows, columns=[*settings[0].reader._fields, "seed_a", "seed_b", "overlap"])


def collapse_table(settings: list[FinishedSetting]) -> pd.DataFrame:
    """Return a table that compares each reader's overlaps with theory at the effort D_γ = D(1 − γ).

    Self-overlap is the share of edges that a replica learns, and cross-overlap the share that two
    both learn. The `_theory` columns are exposure theory at D_γ without reinforcement. Further rows
    give that theory on a grid of efforts, for each β.
    """

    def row(setting: FinishedSetting, method: str, D: float, gamma: float) -> dict:
        """Return the start of a row: the method, the parameters, and the overlaps in theory.

        The theory is exposure theory at the effort D(1 − γ), without reinforcement.
        """
        theory = theory_at_end(setting, D * (1 - gamma))
        return {
            "method": method,
            "D": D,
            "beta": setting.reader.beta,
            "gamma": gamma,
            "D_gamma": theory.D_gamma,
            "self_overlap_theory": theory.edge_probability.mean(),
            "cross_overlap_theory": theory.cross_overlap[0],
        }

    rows = [
        row(setting, MEAN, setting.reader.D, setting.reader.gamma)
        | {"self_overlap": by_metric(setting.metrics[:, -1])["self_overlap"].mean()}
        | {"cross_overlap": setting.replicas().cross_overlap}
        | refined_at_end(setting, ("self_overlap",))
        for setting in settings
    ]
    efforts = effort_grid(point["D_gamma"] for point in rows)
    for setting in {setting.reader.beta: setting for setting in settings}.values():
        rows += [row(setting, THEORY, D, 0.0) for D in efforts]
    return pd.DataFrame(rows)


# Panels


def draw(tables: Tables) -> Canvas:
    """Draw Fig. 8, which shows how reinforcement slows exploration, with a row for each β.

    Each γ has a ring of one walk's learned transitions, above a matrix of the share of edges that
    each two replicas both learned. A last panel sets those shares against the effort D(1 − γ).
    """
    networks, overlaps, collapse = (tables[name] for name in FIGURE.recipes)
    betas = distinct_values("beta", overlaps, collapse)[::-1]
    gammas = distinct_values("gamma", overlaps)
    colours = effort_palette(distinct_values("D", where(collapse, method=MEAN)))
    scale = ScalarMappable(
        Normalize(0, max(distinct_values("overlap", overlaps), default=0) or 1), "Blues"
    )
    canvas, letters = Canvas(0.45 + ROW_HEIGHT * len(betas)), map(panel_letter, count())
    arrow_keys = [
        legend_key(rf"$\hat{{T}}_{{ij}}$ > {LIKELY}", LIKELY_COLOUR),
        legend_key("less likely", GREY),
    ]
    overlap_keys = [
        legend_key("self, $Q_{aa}$", INK, marker="^"),
        legend_key("cross, $Q_{ab}$", INK, "--", marker="v"),
    ]
    if len(collapse) and collapse[REFINED_OVERLAP].notna().any():
        overlap_keys.append(legend_key("refined $Q_{aa}$", darker(GREY), **REFINED_LINE))
    effort_keys = [
        legend_key(f"rings at {parameter_label(D=D)}:", line="")
        for D in distinct_values("D", overlaps)
    ]
    canvas.legend(0.22, effort_keys + arrow_keys + overlap_keys + colour_keys("D", colours))
    for row, beta in enumerate(betas):
        top, width = 0.7 + row * ROW_HEIGHT, 4.45 / max(len(gammas), 3)
        for column, gamma in enumerate(gammas):
            left = 0.1 + column * width
            pairs = where(networks, beta=beta, gamma=gamma)
            ax = canvas.axes(left, top, width - 0.1, width - 0.1)
            if open_panel(ax, next(letters), pairs, parameter_label(beta=beta, gamma=gamma)):
                _network_panel(ax, pairs)
            if len(rows := where(overlaps, beta=beta, gamma=gamma)):
                ax = canvas.axes(left + width / 2 - 0.42, top + 1.48, 0.75, 0.75)
                _overlap_panel(ax, rows, scale)
        if gammas:
            bar = canvas.colour_bar(scale, "$Q_{ab}$", len(gammas) * width - 0.13, top + 1.48, 0.75)
            bar.ax.locator_params(nbins=3)
        ax, rows = canvas.axes(5.35, top, 1.7, 2.05), where(collapse, beta=beta)
        if open_panel(ax, next(letters), rows, parameter_label(beta=beta)):
            _collapse_panel(ax, rows, colours)
    return canvas


def _network_panel(ax: Axes, pairs: pd.DataFrame) -> None:
    """Draw one walk's learned transitions as arrows on a ring, darker where more likely."""
    positions = draw_ring(ax, pairs["places"].iloc[0])
    likely = pairs["transition"] > LIKELY
    faint = pairs[~likely]
    draw_arrows(ax, positions, faint, to_rgba_array(INK, faint["transition"] / LIKELY), 0.005)
    draw_arrows(ax, positions, pairs[likely], LIKELY_COLOUR, 0.01)


def _overlap_panel(ax: Axes, rows: pd.DataFrame, scale: ScalarMappable) -> None:
    """Draw a matrix of the share of edges that each two of one reader's replicas both learned."""
    matrix = rows.pivot(index="seed_a", columns="seed_b", values="overlap")
    show_matrix(ax, matrix.to_numpy(), scale, "replica $a$", "replica $b$")


def _collapse_panel(ax: Axes, table: pd.DataFrame, colours: dict[float, str]) -> None:
    """Draw the overlaps of a `collapse_table` against the effort D(1 − γ), simulated and in theory.

    They are the share of edges that one replica learns, and the share that two both learn.
    """
    log_x(ax, table["D_gamma"], r"effective dilation $D_\gamma$")
    theory, mean = where(table, method=THEORY), where(table, method=MEAN)
    mean = mean[mean["D_gamma"] > 0]
    for D, rows in mean.dropna(subset=REFINED_OVERLAP).groupby("D"):
        ax.plot(rows["D_gamma"], rows[REFINED_OVERLAP], color=darker(colours[D]), **REFINED_LINE)
    for name, line, marker in (("self_overlap", "-", "^"), ("cross_overlap", "--", "v")):
        ax.plot(theory["D_gamma"], theory[f"{name}_theory"], line, color=INK, linewidth=0.9)
        for D, rows in mean.groupby("D"):
            ax.plot(rows["D_gamma"], rows[name], marker, color=colours[D])
    ax.set_ylabel("overlap $Q$")
    ax.set_ylim(bottom=0)


# Claims


def _collapse_gap(table: pd.DataFrame, metric: str, theory: str) -> float:
    """Return the largest gap between a simulated overlap and a theory, over γ > 0 at β = ∞.

    `metric` is "self_overlap" or "cross_overlap" in a `collapse_table`. The result is NaN if the
    theory has no value at the largest γ.
    """
    rows = where(table[table["gamma"] > 0], beta=math.inf)
    # The refined theory is taken at a few γ, and proves nothing without the largest.
    if math.isnan(largest_final_gap(where(rows, gamma=rows["gamma"].max()), metric, theory)):
        return math.nan
    return largest_final_gap(rows, metric, theory)


def _least_excess_overlap(table: pd.DataFrame) -> float:
    """Return the smallest excess of the share of edges learned over theory at the effort D(1 − γ).

    It is taken over the readers of a `collapse_table` who have γ > 0 and D = 1, and shuffle.
    """
    rows = table[(table["gamma"] > 0) & (table["beta"] <= SHUFFLING) & (table["D"] == 1)]
    return (rows["self_overlap"] - rows["self_overlap_theory"]).min()


CLAIMS = (
    *(
        Claim(
            f"{kind}-overlap-collapse",
            f"Without shuffling, {kind}-overlap collapses on D_γ.",
            "Largest gap to theory at D_γ, over D and γ > 0",
            Range(high=CLOSE),
            "reinforcement-collapse",
            partial(_collapse_gap, metric=f"{kind}_overlap", theory=THEORY),
            refined,
            premise=REINFORCED,
        )
        for kind, refined in (
            ("self", partial(_collapse_gap, metric="self_overlap", theory=REFINED)),
            ("cross", None),
        )
    ),
    Claim(
        "shuffling-mitigates",
        "With shuffling at D = 1, self-overlap is higher than D_γ predicts.",
        "Smallest excess over theory, over γ > 0",
        Range(low=0, strict=True),
        "reinforcement-collapse",
        _least_excess_overlap,
        premise=some_row(
            f"γ ≥ {REINFORCEMENT} at {SHUFFLED.words} and D = 1",
            f"gamma >= {REINFORCEMENT} and beta <= {SHUFFLING} and D == 1",
        ),
    ),
)

FIGURE = PaperFigure(
    "reinforcement",
    "Fig. 8",
    "Reinforcement slows exploration",
    f"Rings: one reader's transitions among the {CONCEPTS_SHOWN} strongest concepts, darker where "
    "more likely. Under each, the share of the book's edges that two replicas both learned; the "
    "diagonal is each replica's own share. Right: the means of those shares (markers) against "
    "the effective dilation D(1 − γ), and exposure theory without reinforcement (black lines). "
    "The refined theory, dotted, allows for reinforcement. Each row has one β.",
    {
        "reinforcement-networks": TableRecipe("reinforcement", network_table),
        "reinforcement-overlaps": TableRecipe("reinforcement", overlap_table),
        "reinforcement-collapse": TableRecipe("overlap", collapse_table),
    },
    draw,
    CLAIMS,
)
