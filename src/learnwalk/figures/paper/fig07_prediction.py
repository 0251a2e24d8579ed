"""Make Fig. 7, which shows how shuffling predicts edges that come later in the book.

The file of Fig. 6 makes the tables that the two share, and explains the kinds of pairs.
"""

import math
from functools import partial

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from learnwalk.campaign.studies import evenly_spaced
from learnwalk.figures.canvas import NO_DATA, Canvas, open_panel, pair_columns
from learnwalk.figures.claims import (
    ABOUT,
    MARKED,
    SHUFFLED,
    Claim,
    Premise,
    Range,
    measures_by_theory,
    ratio_or_nan,
    shuffled_from,
    some_row,
)
from learnwalk.figures.curves import (
    LABELS,
    MEAN,
    MEAN_FIELD,
    REFINED,
    THEORY,
    distinct_values,
    draw_curves,
    method_keys,
    theory_keys,
    where,
)
from learnwalk.figures.paper.fig04_exposure import exposure_axis
from learnwalk.figures.paper.fig06_precision import (
    FINAL_PRECISION,
    PEAK_PREDICTION,
    PREDICTION_PRECISION_TAUGHT,
    PREDICTION_RECALL,
    SWEPT,
    draw_mean_field_sweep,
    draw_sweep,
    midway_sentence,
    pair_kinds,
    shuffling_curves_table,
    sweep_table,
    worst_reversal,
)
from learnwalk.figures.paper_figure import PaperFigure, TableRecipe, Tables
from learnwalk.figures.series import FinishedSetting
from learnwalk.figures.style import (
    GREY,
    KIND_COLOURS,
    REFINED_LINE,
    beta_axis,
    colour_keys,
    darker,
    effect_palette,
    effort_palette,
    legend_key,
    parameter_label,
    power_of_ten,
    square_root_y,
)

POSITIONS = {"real": "real", "closure": "triangle\nclosure", "other": "other"}
"""The label for each way in which a pair of concepts can lie in the network so far."""
# Pairs grow as the square of the concepts, and these already give 125,000 points.
SCATTERED_CONCEPTS = 500
# Fading weights leave exposures hundreds of decades apart.
LEAST_EXPOSURE = 1e-9
# At these β, the sweep has come close enough to 0 and to ∞ for its ends to be read.
FULL_SHUFFLING, NO_SHUFFLING = 0.01, 10
NOTHING_TO_PREDICT = "nothing to predict"


# Tables


def closure_table(settings: list[FinishedSetting]) -> pd.DataFrame:
    """Return a table of the exposure at mid-book of pairs of the concepts introduced by then.

    A pair's `position` is "real" for an edge, "closure" if its ends only share a neighbour, and
    otherwise "other". Pairs with no exposure are left out, and at most `SCATTERED_CONCEPTS`
    concepts are used.
    """
    setting = settings[0]
    net, tau = setting.net, midway_sentence(setting)
    chosen = evenly_spaced(int(np.searchsorted(net.introduced, tau)), SCATTERED_CONCEPTS)
    exposure = setting.exposure().matrix(tau)[np.ix_(chosen, chosen)]
    rows, columns = np.triu(exposure > 0, 1).nonzero()
    kinds = pair_kinds(net, chosen, tau)[rows, columns]
    closes = net.triangle_closures(tau)[chosen][:, chosen].toarray()[rows, columns]
    pairs = pair_columns(net, chosen, rows, columns)
    return pd.DataFrame(
        {
            "beta": setting.reader.beta,
            "tau": tau,
            "source": pairs["source"],
            "target": pairs["target"],
            "kind": kinds,
            "exposure": exposure[rows, columns],
            "position": np.where(kinds == "real", "real", np.where(closes, "closure", "other")),
        }
    )


# Panels


def draw(tables: Tables) -> Canvas:
    """Draw Fig. 7, which shows how shuffling predicts edges that come later in the book.

    The panels show prediction precision and recall along the book (a to c), their peaks against β
    (d), the exposure of pairs of concepts (e), and final precision against peak prediction (f).
    """
    curves, sweep = tables["prediction-along-book"], tables["prediction-against-beta"]
    loops, empty_note = tables["prediction-loops"], NO_DATA
    if predicts_nothing(curves, loops, sweep):
        curves, sweep, loops, empty_note = curves[:0], sweep[:0], loops[:0], NOTHING_TO_PREDICT
    colours = effort_palette(distinct_values("D", curves, sweep))
    title = "".join(parameter_label(beta=beta) for beta in distinct_values("beta", curves))
    canvas = Canvas(7.5)
    canvas.legend(0.22, colour_keys("D", colours) + method_keys(curves, sweep, means=True))
    metrics = ("prediction_precision", PREDICTION_RECALL)
    for ax, letter, metric in zip(canvas.row(2, 0.62, 1.55), "ab", metrics, strict=True):
        if open_panel(ax, letter, curves, title, empty_note):
            draw_curves(ax, curves, metric, colours)
            if metric == PREDICTION_RECALL:
                square_root_y(ax)
    _loop_panels(canvas, loops, top=2.65, empty_note=empty_note)
    if open_panel(ax := canvas.axes(0.6, 5.25, 1.75, 1.85), "d", sweep, empty_note=empty_note):
        _peak_panel(ax, sweep, colours)
        precision = legend_key(r"$P^\mathrm{pr}_\tau$", GREY, "--", marker="o")
        recall = legend_key(
            r"$R^\mathrm{pr}$", GREY, linewidth=0.5, marker="s", markerfacecolor="none"
        )
        canvas.legend(4.88, [precision, recall], x=1.5)
    if open_panel(ax := canvas.axes(2.95, 5.25, 1.6, 1.85), "e", tables["prediction-closures"]):
        _closure_panel(ax, tables["prediction-closures"])
        keys = [legend_key(kind, colour, "", marker="o") for kind, colour in KIND_COLOURS.items()]
        canvas.legend(4.9, keys, x=3.8)
    if open_panel(ax := canvas.axes(5.5, 5.25, 1.55, 1.85), "f", sweep, empty_note=empty_note):
        tradeoff_panel(ax, sweep, colours)
    return canvas


def predicts_nothing(*tables: pd.DataFrame) -> bool:
    """Return whether the tables give prediction precision, and it is 0 throughout.

    That is so for a static network, in which no edge is still to come.
    """
    names = (PREDICTION_PRECISION_TAUGHT, PEAK_PREDICTION)
    columns = [table[name] for table in tables for name in names if name in table]
    return bool(columns) and not any(column.any() for column in columns)


def _loop_panels(canvas: Canvas, loops: pd.DataFrame, top: float, empty_note: str) -> None:
    """Draw prediction precision against prediction recall along the book, in a panel for each D.

    `loops` is a `curves_table`, and each β in it gets a colour. If it has no rows, one grey panel
    shows `empty_note`.
    """
    efforts, colours = distinct_values("D", loops), effect_palette(distinct_values("beta", loops))
    panels = canvas.row(max(len(efforts), 1), top + 0.38, 1.35, gap=0.45)
    if not open_panel(panels[0], "c", loops, empty_note=empty_note):
        return
    keys = [legend_key("mean of replicas", linewidth=0.6), *theory_keys(loops)]
    canvas.legend(top, colour_keys("beta", colours) + keys)
    columns = [PREDICTION_RECALL, PREDICTION_PRECISION_TAUGHT]
    for ax, D in zip(panels, efforts, strict=True):
        for beta, rows in where(loops, D=D).groupby("beta"):
            # Before the first sentence there is no memory, so every loop starts at the origin.
            mean, theory, refined = (
                np.vstack([[0, 0], where(rows, method=method)[columns]]).T
                for method in (MEAN, THEORY, REFINED)
            )
            ax.plot(*mean, color=colours[beta], linewidth=0.6)
            ax.plot(*theory, "--", color=darker(colours[beta]), linewidth=0.9)
            if refined.shape[1] > 1:
                ax.plot(*refined, color=darker(colours[beta]), **REFINED_LINE)
        ax.set(title=parameter_label(D=D), xlabel=LABELS[PREDICTION_RECALL])
        ax.locator_params(nbins=4, steps=[1, 2, 5, 10])
    panels[0].set_ylabel(LABELS[PREDICTION_PRECISION_TAUGHT])


def _peak_panel(ax: Axes, sweep: pd.DataFrame, colours: dict[float, str]) -> None:
    """Draw the highest prediction precision and recall along the book against β, for each D."""
    sweep = sweep.assign(place=sweep["beta"].map(beta_axis(ax, distinct_values("beta", sweep))))
    draw_sweep(ax, sweep, "place", PEAK_PREDICTION, colours, size=2.8)
    for D, rows in sweep.set_index("place").groupby("D"):
        theory, mean = (where(rows, method=m)["peak_prediction_recall"] for m in (THEORY, MEAN))
        ax.plot(theory, color=darker(colours[D]), linewidth=0.5)
        ax.plot(mean, "s", color=colours[D], markersize=2.8, markerfacecolor="none")
    draw_mean_field_sweep(ax, sweep, "place", PEAK_PREDICTION)
    ax.set_ylabel("peak along the book")


def _closure_panel(ax: Axes, pairs: pd.DataFrame) -> None:
    """Draw the exposure of each pair of a `closure_table` as a dot.

    The dots stand in three groups: edges, pairs that share a neighbour, and others. Their colour
    says whether the pair is an edge already, will be one later, or never is.
    """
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
    ax.set_title(f"{parameter_label(beta=pairs['beta'].iloc[0])}, τ = {pairs['tau'].iloc[0]}")


def tradeoff_panel(ax: Axes, sweep: pd.DataFrame, colours: dict[float, str]) -> None:
    """Draw how shuffling trades precision for prediction, from one book's `sweep_table`.

    Each effort D has a curve along which β varies. Its y is precision at the end of the book, and
    its x is the highest that prediction precision gets along the book.
    """
    draw_sweep(ax, sweep, PEAK_PREDICTION, FINAL_PRECISION, colours, size=2.8)
    draw_mean_field_sweep(ax, sweep, PEAK_PREDICTION, FINAL_PRECISION)
    ax.set(xlabel=r"peak $P^\mathrm{pr}_\tau$", ylabel="final precision $P$", ylim=(0, 1.03))
    ax.locator_params("x", nbins=4)


# Claims


def _area_error(curves: pd.DataFrame, metric: str, theory: str) -> float:
    """Return the relative gap between the areas under a metric's simulated and predicted curves.

    It is the largest such gap over the efforts D ≥ 1, as a share of the area that `theory` gives.
    Areas are compared since single checkpoints are noisy where few edges are left to predict.
    """
    studied = curves[curves["D"] >= 1]
    mean, area = (where(studied, method=s).groupby("D")[metric].sum() for s in (MEAN, theory))
    return (mean / area - 1).abs().max()


def _share_read_at_peak(curves: pd.DataFrame, metric: str) -> float:
    """Return the share of the book that is read when a metric's mean peaks, at the largest D."""
    mean = where(curves, method=MEAN, D=curves["D"].max()).set_index("tau")[metric]
    return mean.idxmax() / mean.index.max() if mean.any() else math.nan


def _closure_advantage(pairs: pd.DataFrame) -> float:
    """Return how many times more exposed non-edges are if their ends share a neighbour than if not.

    It is the ratio of the two groups' median exposures in a `closure_table`.
    """
    closure, other = (where(pairs, position=p)["exposure"].median() for p in ("closure", "other"))
    return ratio_or_nan(closure, other)


def _mean_field_curve(sweep: pd.DataFrame) -> pd.DataFrame:
    """Return the mean-field rows of a `sweep_table`, one for each β."""
    return where(sweep, method=MEAN_FIELD).drop_duplicates("beta")


def _exchange_rate(sweep: pd.DataFrame) -> float:
    """Return how much final precision shuffling costs for each unit of prediction that it gains.

    It is the range of final precision over β, divided by that of peak prediction precision, both in
    mean field.
    """
    curve = _mean_field_curve(sweep)
    return ratio_or_nan(
        curve[FINAL_PRECISION].max() - curve[FINAL_PRECISION].min(),
        curve[PEAK_PREDICTION].max() - curve[PEAK_PREDICTION].min(),
    )


_STUDIED = shuffled_from(1)
# With fewer checkpoints, none lies in the first half of the book.
_PEAK_SEEN = Premise(
    f"{_STUDIED.words}, and three checkpoints",
    lambda curves: _STUDIED.is_met(curves) and curves["tau"].nunique() >= 3,
)
_FULLY_SHUFFLED = some_row(f"β ≤ {FULL_SHUFFLING}", f"beta <= {FULL_SHUFFLING}")
_BOTH_ENDS = Premise(
    f"both {_FULLY_SHUFFLED.words} and β ≥ {NO_SHUFFLING}",
    lambda sweep: _FULLY_SHUFFLED.is_met(sweep) and sweep["beta"].max() >= NO_SHUFFLING,
)

CLAIMS = (
    Claim(
        "prediction-monotone",
        "Peak prediction precision falls monotonically with β.",
        "Largest rise from one β to the next, less two standard errors",
        Range(high=0),
        "prediction-against-beta",
        partial(worst_reversal, column=PEAK_PREDICTION, direction=-1),
        premise=SWEPT,
    ),
    *(
        claim
        for kind, metric, when, rule in (
            ("precision", PREDICTION_PRECISION_TAUGHT, "early", Range(high=0.5, strict=True)),
            ("recall", PREDICTION_RECALL, "late", Range(low=0.5, strict=True)),
        )
        for claim in (
            Claim(
                f"prediction-{kind}-theory",
                f"From D = 1 up, exposure theory follows prediction {kind}.",
                "Relative error of the area under the curve, at the worst D",
                Range(high=ABOUT),
                "prediction-along-book",
                *measures_by_theory(_area_error, metric=metric),
                premise=_STUDIED,
            ),
            Claim(
                f"prediction-{kind}-peak",
                f"Prediction {kind} peaks {when}.",
                "Share of the book read at the peak, at the largest D",
                rule,
                "prediction-along-book",
                partial(_share_read_at_peak, metric=metric),
                premise=_PEAK_SEEN,
            ),
        )
    ),
    Claim(
        "triangle-closure",
        "Pairs that close a triangle are notably more exposed than other non-edges.",
        "Ratio of their median exposures, midway",
        Range(low=MARKED),
        "prediction-closures",
        _closure_advantage,
        premise=SHUFFLED,
    ),
    Claim(
        "lowest-precision",
        "The lowest precision lies between 0.3 and 0.5.",
        "Lowest final precision over β, in mean field",
        Range(0.3, 0.5),
        "prediction-against-beta",
        lambda sweep: _mean_field_curve(sweep)[FINAL_PRECISION].min(),
        premise=_FULLY_SHUFFLED,
    ),
    Claim(
        "highest-prediction",
        "The highest prediction precision lies between 0.17 and 0.31.",
        "Highest peak over β, in mean field",
        Range(0.17, 0.31),
        "prediction-against-beta",
        # It is 0 only where no edge is still to come.
        lambda sweep: _mean_field_curve(sweep)[PEAK_PREDICTION].max() or math.nan,
        premise=_FULLY_SHUFFLED,
    ),
    Claim(
        "exchange-rate",
        "Precision is traded for prediction at about 3 to 1.",
        "Range of precision over range of peak prediction, in mean field",
        Range(2.5, 3.5),
        "prediction-against-beta",
        _exchange_rate,
        premise=_BOTH_ENDS,
    ),
)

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
    f"apart or neither, and drawn no lower than {power_of_ten(LEAST_EXPOSURE)}. "
    "(f) Precision against peak prediction, from β = ∞ at the top left to the smallest β.",
    {
        "prediction-along-book": TableRecipe("shuffling", shuffling_curves_table),
        "prediction-loops": TableRecipe("prediction", shuffling_curves_table),
        "prediction-against-beta": TableRecipe("tradeoff", sweep_table),
        "prediction-closures": TableRecipe("shuffling", closure_table),
    },
    draw,
    CLAIMS,
)
