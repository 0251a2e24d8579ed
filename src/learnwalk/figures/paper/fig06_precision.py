"""Make Fig. 6, which shows the precision that shuffling costs.

Fig. 7 shows what shuffling gains, and shares two tables with this one: the metrics along the book,
and the *sweep*, which gives final precision and the peaks of prediction against β. Both figures
sort pairs of concepts into three kinds. At a given sentence a pair is *real* if the book has
joined it already, *predicted* if it will do so later, and *spurious* if it never does.
"""

import math
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from numpy.typing import ArrayLike, NDArray

from learnwalk.figures.canvas import (
    Canvas,
    draw_arrows,
    draw_ring,
    name_concepts,
    open_panel,
    pair_columns,
    ring_size,
)
from learnwalk.figures.claims import (
    CLOSE,
    SHUFFLED,
    Claim,
    Premise,
    Range,
    gaps_to_theory,
    largest_curve_gap,
    measures_by_theory,
    shuffled_from,
)
from learnwalk.figures.curves import (
    MEAN,
    MEAN_FIELD,
    NODE_RECALL,
    REFINED,
    THEORY,
    by_metric,
    curves_table,
    distinct_values,
    draw_curves,
    draw_refined,
    method_keys,
    summary_curves,
    where,
)
from learnwalk.figures.paper_figure import PaperFigure, TableRecipe, Tables
from learnwalk.figures.series import FinishedSetting
from learnwalk.figures.style import (
    EFFECT_COLOURS,
    GREY,
    INK,
    KIND_COLOURS,
    MARKERS,
    beta_axis,
    colour_keys,
    darker,
    effort_palette,
    legend_key,
    parameter_label,
)
from learnwalk.network.temporal import Network

# Metrics. Prediction precision "taught" is averaged over all the concepts taught so far.
PRECISION = "precision"
PREDICTION_PRECISION_TAUGHT, PREDICTION_RECALL = "prediction_precision_taught", "prediction_recall"
METRICS_SHOWN = (
    "node_recall",
    PRECISION,
    "prediction_precision",
    PREDICTION_PRECISION_TAUGHT,
    PREDICTION_RECALL,
)
# Columns of the sweep.
FINAL_PRECISION, PEAK_PREDICTION = "final_precision", "peak_prediction_precision"

LAGS_SHOWN = 11
FRAGMENT_CONCEPTS = 12


# Tables


def lag_table(settings: list[FinishedSetting]) -> pd.DataFrame:
    """Return a table of how far back shuffling moves the remembered origin of a step, for each β.

    A row gives the `probability` that the origin is taken from `lag` steps too early.
    """
    rows = [
        (beta, lag, -math.expm1(-beta) * math.exp(-beta) ** lag)
        for beta in sorted({setting.reader.beta for setting in settings})
        for lag in range(LAGS_SHOWN)
    ]
    return pd.DataFrame(rows, columns=["beta", "lag", "probability"])


def fragment_table(settings: list[FinishedSetting]) -> pd.DataFrame:
    """Return a table that counts one walk's memories of pairs among a few concepts, at mid-book.

    The reader is the one whose D is nearest to 1. The concepts are the ends of the most remembered
    pairs of each `kind`: real, predicted or spurious, as `pair_kinds` tells them.
    """
    setting = min(settings, key=lambda setting: abs(np.log(setting.reader.D)))
    net, tau = setting.net, midway_sentence(setting)
    memory = setting.first_walk().memory(tau)
    cells = memory.tocoo()
    first_sentences = net.first_sentences[cells.row, cells.col] if cells.nnz else []
    kinds = _kinds_at(first_sentences, tau)
    ranked = pd.DataFrame({"i": cells.row, "j": cells.col, "count": cells.data, "kind": kinds})
    ranked = ranked[ranked["i"] != ranked["j"]].sort_values("count", ascending=False, kind="stable")
    # Real edges come last: the concepts of the other kinds have plenty between them.
    turn = ranked.groupby("kind").cumcount() + FRAGMENT_CONCEPTS * (ranked["kind"] == "real")
    ends = ranked.iloc[np.argsort(turn.to_numpy(), kind="stable")][["i", "j"]].to_numpy().ravel()
    chosen = np.sort(pd.unique(ends)[:FRAGMENT_CONCEPTS])
    counts = memory[chosen][:, chosen].toarray()
    np.fill_diagonal(counts, 0)
    rows, columns = counts.nonzero()
    return pd.DataFrame(
        {"D": setting.reader.D, "beta": setting.reader.beta}
        | {"seed": setting.jobs[0].seed, "tau": tau}
        | pair_columns(net, chosen, rows, columns)
        | {"kind": pair_kinds(net, chosen, tau)[rows, columns], "memories": counts[rows, columns]}
    )


def shuffling_curves_table(settings: list[FinishedSetting]) -> pd.DataFrame:
    """Return a `curves_table` of node recall, precision, and prediction precision and recall."""
    return curves_table(settings, METRICS_SHOWN)


def sweep_table(settings: list[FinishedSetting]) -> pd.DataFrame:
    """Return the sweep: a table of how shuffling affects a reader, by D, β and method.

    A row has precision at the end of the book, and the highest prediction precision and prediction
    recall along it. A simulated peak is that of the mean curve. Columns that end in `_se` hold
    standard errors.
    """
    rows = []
    for setting in settings:
        replicas = by_metric(setting.metrics)
        for method, _, table in summary_curves(setting):
            curves = by_metric(table)
            row = {"method": method, "D": setting.reader.D, "beta": setting.reader.beta}
            for column, metric in (
                (FINAL_PRECISION, PRECISION),
                (PEAK_PREDICTION, PREDICTION_PRECISION_TAUGHT),
                ("peak_prediction_recall", PREDICTION_RECALL),
            ):
                at = -1 if column == FINAL_PRECISION else curves[metric].argmax()
                error = _standard_error(replicas[metric][:, at]) if method == MEAN else np.nan
                row |= {column: curves[metric][at], f"{column}_se": error}
            rows.append(row)
    return pd.DataFrame(rows)


def midway_sentence(setting: FinishedSetting) -> int:
    """Return the sentence, midway through the book, at which every pair's exposure is stored.

    It is the earlier of the two checkpoints that have all of ℰ, or else the last sentence.
    """
    return int(min(setting.exposure().matrices, default=setting.net.sentences))


def pair_kinds(net: Network, chosen: NDArray, tau: int) -> NDArray[np.str_]:
    """Return a square matrix with the kind of each pair of the concepts whose indices are `chosen`.

    A pair is "real" if the book joins it before sentence `tau`, "predicted" if it does so only from
    then on, and "spurious" if it never does.
    """
    return _kinds_at(net.first_sentences[chosen][:, chosen].toarray(), tau)


def _kinds_at(first_sentences: ArrayLike, tau: int) -> NDArray[np.str_]:
    """Return "real", "predicted" or "spurious" for each pair, from its edge's first sentence.

    They stand for a first sentence before `tau`, one at or after `tau`, and 0, which means no edge.
    """
    first = np.asarray(first_sentences)
    return np.where(first == 0, "spurious", np.where(first < tau, "real", "predicted"))


def _standard_error(samples: NDArray) -> float:
    """Return the standard error of the samples' mean, or NaN for a single sample."""
    return float(samples.std(ddof=1)) / math.sqrt(len(samples)) if len(samples) > 1 else math.nan


# Panels


def draw(tables: Tables) -> Canvas:
    """Draw Fig. 6, which shows the precision that shuffling costs.

    The panels show how many steps back shuffling moves a step's origin (a), one walk's memories
    (b), and precision along the book (c) and against β (d).
    """
    curves, sweep = tables["precision-along-book"], tables["precision-against-beta"]
    colours = effort_palette(distinct_values("D", curves, sweep))
    betas = distinct_values("beta", curves)
    canvas = Canvas(5.55)
    if open_panel(ax := canvas.axes(0.6, 0.5, 2.3, 1.75), "a", tables["precision-lags"]):
        _lag_panel(ax, tables["precision-lags"])
    if open_panel(ax := canvas.axes(3.3, 0.5, 3.75, 1.93), "b", tables["precision-fragment"]):
        _fragment_panel(ax, tables["precision-fragment"])
        keys = [legend_key(kind, colour) for kind, colour in KIND_COLOURS.items()]
        canvas.legend(2.53, keys, x=5.18)
    canvas.legend(2.92, colour_keys("D", colours) + method_keys(curves, sweep, means=True))
    left, right = canvas.row(2, 3.35, 1.8)
    if open_panel(left, "c", curves, "".join(parameter_label(beta=beta) for beta in betas)):
        draw_curves(left, curves, PRECISION, colours)
        left.set_ylim(0, 1.03)
    if open_panel(right, "d", sweep):
        _sweep_panel(right, sweep, colours, betas)
    return canvas


def _lag_panel(ax: Axes, table: pd.DataFrame) -> None:
    """Draw the chance that a step's origin is remembered Δt steps too early, for each β."""
    looks = zip(table.groupby("beta"), EFFECT_COLOURS, MARKERS, strict=False)
    for (beta, rows), colour, marker in looks:
        label = parameter_label(beta=beta)
        ax.plot(rows["lag"], rows["probability"], c=colour, marker=marker, label=label, lw=0.7)
    ax.set(xlabel="lag Δ$t$", ylabel="probability $p$(Δ$t$)")
    # The distribution falls, so this corner is empty once there is headroom.
    ax.set_ylim(0, max(1.4 * table["probability"].max(), 0.01))
    ax.legend(loc="upper right")


def _fragment_panel(ax: Axes, pairs: pd.DataFrame) -> None:
    """Draw one walk's memories as arrows on a ring of named concepts, coloured by their kind."""
    positions = draw_ring(ax, ring_size(pairs), reach=2.1, dot=4)
    for kind, colour in KIND_COLOURS.items():
        width = 0.006 if kind == "real" else 0.01
        draw_arrows(ax, positions, where(pairs, kind=kind), colour, width)
    name_concepts(ax, positions, pairs)
    first = pairs.iloc[0]
    ax.set_title(f"{parameter_label(D=first['D'], beta=first['beta'])}, τ = {first['tau']}", pad=8)


def _sweep_panel(
    ax: Axes, sweep: pd.DataFrame, colours: dict[float, str], marked: list[float]
) -> None:
    """Draw final precision against β, with an upright line at each β in `marked`."""
    places = beta_axis(ax, distinct_values("beta", sweep) + marked)
    sweep = sweep.assign(place=sweep["beta"].map(places))
    draw_sweep(ax, sweep, "place", FINAL_PRECISION, colours)
    draw_mean_field_sweep(ax, sweep, "place", FINAL_PRECISION)
    for beta in marked:
        ax.axvline(places[beta], color=GREY, linewidth=0.6, zorder=0)
    ax.set(ylabel="final precision $P$", ylim=(0, 1.03))


def draw_sweep(
    ax: Axes, sweep: pd.DataFrame, x: str, y: str, colours: dict[float, str], size: float = 3.5
) -> None:
    """Draw column `y` of a `sweep_table` against `x`, as β varies, in a colour for each D.

    The replicas' means are dots of `size` points. Exposure theory and the refined theory are lines.
    """
    for D, rows in sweep.groupby("D"):
        theory, mean = where(rows, method=THEORY), where(rows, method=MEAN)
        ax.plot(theory[x], theory[y], "--", color=darker(colours[D]))
        draw_refined(ax, rows, x, y, darker(colours[D]))
        ax.plot(mean[x], mean[y], "o", markersize=size, color=colours[D])


def draw_mean_field_sweep(ax: Axes, sweep: pd.DataFrame, x: str, y: str) -> None:
    """Draw column `y` of a `sweep_table` against `x` for mean field, as one line for all D."""
    limit = where(sweep, method=MEAN_FIELD).drop_duplicates("beta").sort_values("beta")
    ax.plot(limit[x], limit[y], color=INK, linewidth=0.9, zorder=1)


# Claims


def _precision_gap(curves: pd.DataFrame, theory: str, least_effort: float) -> float:
    """Return how far simulated precision lies from a theory, at the effort where they differ most.

    The absolute gap is averaged over the checkpoints. Only efforts D ≥ `least_effort` count.
    """
    gap = gaps_to_theory(curves[curves["D"] >= least_effort], PRECISION, theory)
    return gap.groupby("D").mean().max()


def worst_reversal(sweep: pd.DataFrame, column: str, direction: int) -> float:
    """Return the largest move that a simulated column makes the wrong way from one β to the next.

    `direction` is 1 for a column of the `sweep_table` that should rise with β, and −1 for one that
    should fall. Two standard errors are taken off each move, so a result of 0 or less means that
    none is beyond noise. A single replica has no such error, and is left out. A column of zeros
    gives NaN.
    """
    mean = where(sweep, method=MEAN).dropna(subset=f"{column}_se").sort_values("beta")
    if not mean[column].any():
        return math.nan
    by_effort = mean.groupby("D")
    errors = by_effort[f"{column}_se"]
    noise = np.hypot(errors.shift(0), errors.shift(1))
    return (-direction * by_effort[column].diff() - 2 * noise).max()


SWEPT = Premise(
    "three values of β at one D, each with two replicas",
    lambda sweep: sweep.groupby("D")[f"{FINAL_PRECISION}_se"].count().max() >= 3,
)

CLAIMS = (
    Claim(
        "shuffled-node-recall",
        "Shuffling leaves node recall as exposure theory predicts it.",
        "Largest gap to the replicas' mean, over D and τ",
        Range(high=CLOSE),
        "precision-along-book",
        *measures_by_theory(largest_curve_gap, metric=NODE_RECALL),
        premise=SHUFFLED,
    ),
    Claim(
        "precision-theory",
        "From D = 1 up, exposure theory follows simulated precision.",
        "Mean gap along the book, at the worst D",
        Range(high=CLOSE),
        "precision-along-book",
        *measures_by_theory(_precision_gap, least_effort=1),
        premise=shuffled_from(1),
    ),
    Claim(
        "precision-mean-field",
        "By D = 10, precision follows mean field.",
        "Mean gap along the book",
        Range(high=CLOSE),
        "precision-along-book",
        partial(_precision_gap, theory=MEAN_FIELD, least_effort=10),
        partial(_precision_gap, theory=REFINED, least_effort=10),
        premise=shuffled_from(10),
    ),
    Claim(
        "precision-monotone",
        "Precision rises monotonically with β.",
        "Largest fall from one β to the next, less two standard errors",
        Range(high=0),
        "precision-against-beta",
        partial(worst_reversal, column=FINAL_PRECISION, direction=1),
        premise=SWEPT,
    ),
)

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
        "precision-fragment": TableRecipe("shuffling", fragment_table),
        "precision-along-book": TableRecipe("shuffling", shuffling_curves_table),
        "precision-against-beta": TableRecipe("tradeoff", sweep_table),
    },
    draw,
    CLAIMS,
)
