"""Reinforcement: learned networks, their overlap, and the effective dilation D_γ."""

from itertools import count

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize, to_rgba_array

from learnwalk.figures.canvas import Canvas, open_panel, panel_letter, show_matrix
from learnwalk.figures.concept_ring import draw_arrows, draw_ring, pair_columns
from learnwalk.figures.metric_tables import (
    MEAN,
    THEORY,
    by_metric,
    curve_through,
    refined_at_end,
    theory_at_end,
)
from learnwalk.figures.paper_figure import PaperFigure, TableRecipe, Tables, values_of, where
from learnwalk.figures.scales import log_x
from learnwalk.figures.series import Run
from learnwalk.figures.style import (
    GREY,
    INK,
    REFINED_LINE,
    colour_keys,
    darker,
    effort_palette,
    key,
    setting,
)

CONCEPTS_SHOWN = 40
LIKELY, LIKELY_COLOUR = 0.4, "#8e2a9e"
ROW_HEIGHT = 2.75
REFINED_OVERLAP = "self_overlap_refined"


def network_table(runs: list[Run]) -> pd.DataFrame:
    """T̂ of each reader's first replica, among the strongest concepts."""
    net = runs[0].net
    chosen = np.sort(np.argsort(-net.strength, kind="stable")[:CONCEPTS_SHOWN])
    blocks = []
    for run in runs:
        memory = run.first_walk().memory()[chosen]
        counts, totals = memory[:, chosen].toarray(), memory.sum(axis=1)
        rows, columns = counts.nonzero()
        facts = {"seed": run.jobs[0].seed, "places": len(chosen)}
        pairs = pair_columns(net, chosen, rows, columns)
        learned = {"transition": counts[rows, columns] / totals[rows]}
        blocks.append(pd.DataFrame(run.reader._asdict() | facts | pairs | learned))
    return pd.concat(blocks, ignore_index=True)


def overlap_table(runs: list[Run]) -> pd.DataFrame:
    rows = [
        (*run.reader, run.jobs[a].seed, run.jobs[b].seed, overlap)
        for run in runs
        for (a, b), overlap in np.ndenumerate(run.replicas().overlap)
    ]
    return pd.DataFrame(rows, columns=[*runs[0].reader._fields, "seed_a", "seed_b", "overlap"])


def collapse_table(runs: list[Run]) -> pd.DataFrame:
    """Overlaps beside those of a reader with effort D_γ and no reinforcement."""

    def row(run: Run, method: str, D: float, gamma: float) -> dict:
        theory = theory_at_end(run, D * (1 - gamma))
        return {
            "method": method,
            "D": D,
            "beta": run.reader.beta,
            "gamma": gamma,
            "D_gamma": theory.D_gamma,
            "self_overlap_theory": theory.edge_probability.mean(),
            "cross_overlap_theory": theory.cross_overlap[0],
        }

    rows = [
        row(run, MEAN, run.reader.D, run.reader.gamma)
        | {"self_overlap": by_metric(run.metrics[:, -1])["self_overlap"].mean()}
        | {"cross_overlap": run.replicas().cross_overlap}
        | refined_at_end(run, ("self_overlap",))
        for run in runs
    ]
    efforts = curve_through(point["D_gamma"] for point in rows)
    for run in {run.reader.beta: run for run in runs}.values():
        rows += [row(run, THEORY, D, 0.0) for D in efforts]
    return pd.DataFrame(rows)


def _network_panel(ax: Axes, pairs: pd.DataFrame) -> None:
    positions = draw_ring(ax, pairs["places"].iloc[0])
    likely = pairs["transition"] > LIKELY
    faint = pairs[~likely]
    draw_arrows(ax, positions, faint, to_rgba_array(INK, faint["transition"] / LIKELY), 0.005)
    draw_arrows(ax, positions, pairs[likely], LIKELY_COLOUR, 0.01)


def _overlap_panel(ax: Axes, rows: pd.DataFrame, scale: ScalarMappable) -> None:
    matrix = rows.pivot(index="seed_a", columns="seed_b", values="overlap")
    show_matrix(ax, matrix.to_numpy(), scale, "replica $a$", "replica $b$")


def _collapse_panel(ax: Axes, table: pd.DataFrame, colours: dict[float, str]) -> None:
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


def draw(tables: Tables) -> Canvas:
    networks, overlaps, collapse = (tables[name] for name in FIGURE.sources)
    betas, gammas = values_of("beta", overlaps, collapse)[::-1], values_of("gamma", overlaps)
    colours = effort_palette(values_of("D", where(collapse, method=MEAN)))
    scale = ScalarMappable(
        Normalize(0, max(values_of("overlap", overlaps), default=0) or 1), "Blues"
    )
    canvas, letters = Canvas(0.45 + ROW_HEIGHT * len(betas)), map(panel_letter, count())
    arrow_keys = [key(rf"$\hat{{T}}_{{ij}}$ > {LIKELY}", LIKELY_COLOUR), key("less likely", GREY)]
    overlap_keys = [
        key("self, $Q_{aa}$", INK, marker="^"),
        key("cross, $Q_{ab}$", INK, "--", marker="v"),
    ]
    if len(collapse) and collapse[REFINED_OVERLAP].notna().any():
        overlap_keys.append(key("refined $Q_{aa}$", darker(GREY), **REFINED_LINE))
    effort_keys = [key(f"rings at {setting(D=D)}:", line="") for D in values_of("D", overlaps)]
    canvas.legend(0.22, effort_keys + arrow_keys + overlap_keys + colour_keys("D", colours))
    for row, beta in enumerate(betas):
        top, width = 0.7 + row * ROW_HEIGHT, 4.45 / max(len(gammas), 3)
        for column, gamma in enumerate(gammas):
            left = 0.1 + column * width
            pairs = where(networks, beta=beta, gamma=gamma)
            ax = canvas.axes(left, top, width - 0.1, width - 0.1)
            if open_panel(ax, next(letters), pairs, setting(beta=beta, gamma=gamma)):
                _network_panel(ax, pairs)
            if len(rows := where(overlaps, beta=beta, gamma=gamma)):
                ax = canvas.axes(left + width / 2 - 0.42, top + 1.48, 0.75, 0.75)
                _overlap_panel(ax, rows, scale)
        if gammas:
            bar = canvas.colour_bar(scale, "$Q_{ab}$", len(gammas) * width - 0.13, top + 1.48, 0.75)
            bar.ax.locator_params(nbins=3)
        ax, rows = canvas.axes(5.35, top, 1.7, 2.05), where(collapse, beta=beta)
        if open_panel(ax, next(letters), rows, setting(beta=beta)):
            _collapse_panel(ax, rows, colours)
    return canvas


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
)
