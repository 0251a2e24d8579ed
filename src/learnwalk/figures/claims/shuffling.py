"""Claims on shuffling: precision, prediction and their trade-off."""

import math
from functools import partial

import numpy as np
import pandas as pd

from learnwalk.figures.claims.claim import (
    ABOUT,
    CLOSE,
    MARKED,
    Claim,
    Rule,
    by_each_theory,
    gaps,
    ratio,
)
from learnwalk.figures.metric_tables import MEAN, MEAN_FIELD, NODE_RECALL, REFINED
from learnwalk.figures.paper.shuffling_tables import FINAL, PEAK, PRECISION, PREDICTED, RECALLED
from learnwalk.figures.paper_figure import where

# At this β and below, the sweep has come close enough to β → 0 for its ends to be read.
FULL_SHUFFLING = 0.01


def _node_recall_gap(curves: pd.DataFrame, theory: str) -> float:
    return gaps(curves, NODE_RECALL, MEAN, theory).max()


def _precision_gap(curves: pd.DataFrame, theory: str, least_effort: float) -> float:
    gap = gaps(curves[curves["D"] >= least_effort], PRECISION, MEAN, theory)
    return gap.groupby("D").mean().max()


def _area_error(curves: pd.DataFrame, metric: str, theory: str) -> float:
    """Areas, since single checkpoints are noisy where few edges are left to predict."""
    studied = curves[curves["D"] >= 1]
    mean, area = (where(studied, method=s).groupby("D")[metric].sum() for s in (MEAN, theory))
    return (mean / area - 1).abs().max()


def _peak_place(curves: pd.DataFrame, metric: str) -> float:
    mean = where(curves, method=MEAN, D=curves["D"].max()).set_index("tau")[metric]
    return mean.idxmax() / mean.index.max() if mean.any() else math.nan


def _worst_reversal(sweep: pd.DataFrame, column: str, direction: int) -> float:
    """The largest step against `direction` from one β to the next, less two standard errors."""
    mean = where(sweep, method=MEAN).sort_values("beta")
    if not mean[column].any():
        return math.nan
    by_effort = mean.fillna({f"{column}_se": 0}).groupby("D")
    errors = by_effort[f"{column}_se"]
    noise = np.hypot(errors.shift(0), errors.shift(1))
    return (-direction * by_effort[column].diff() - 2 * noise).max()


def _closure_advantage(pairs: pd.DataFrame) -> float:
    closure, other = (where(pairs, position=p)["exposure"].median() for p in ("closure", "other"))
    return ratio(closure, other)


def _mean_field(sweep: pd.DataFrame) -> pd.DataFrame:
    """The trade-off curve, or no rows if it stops short of full shuffling."""
    curve = where(sweep, method=MEAN_FIELD).drop_duplicates("beta")
    return curve if curve["beta"].min() <= FULL_SHUFFLING else curve[:0]


def _exchange_rate(sweep: pd.DataFrame) -> float:
    curve = _mean_field(sweep)
    return ratio(curve[FINAL].max() - curve[FINAL].min(), curve[PEAK].max() - curve[PEAK].min())


CLAIMS = (
    Claim(
        "shuffled-node-recall",
        "Shuffling leaves node recall as exposure theory predicts it.",
        "Largest gap to the replicas' mean, over D and τ",
        Rule(high=CLOSE),
        "precision-along-book",
        *by_each_theory(_node_recall_gap),
    ),
    Claim(
        "precision-theory",
        "From D = 1 up, exposure theory follows simulated precision.",
        "Mean gap along the book, at the worst D",
        Rule(high=CLOSE),
        "precision-along-book",
        *by_each_theory(_precision_gap, least_effort=1),
    ),
    Claim(
        "precision-mean-field",
        "By D = 10, precision follows mean field.",
        "Mean gap along the book",
        Rule(high=CLOSE),
        "precision-along-book",
        partial(_precision_gap, theory=MEAN_FIELD, least_effort=10),
        partial(_precision_gap, theory=REFINED, least_effort=10),
    ),
    Claim(
        "precision-monotone",
        "Precision rises monotonically with β.",
        "Largest fall from one β to the next, less two standard errors",
        Rule(high=0),
        "precision-against-beta",
        partial(_worst_reversal, column=FINAL, direction=1),
    ),
    Claim(
        "prediction-monotone",
        "Peak prediction precision falls monotonically with β.",
        "Largest rise from one β to the next, less two standard errors",
        Rule(high=0),
        "prediction-against-beta",
        partial(_worst_reversal, column=PEAK, direction=-1),
    ),
    *(
        claim
        for kind, metric, when, rule in (
            ("precision", PREDICTED, "early", Rule(high=0.5, strict=True)),
            ("recall", RECALLED, "late", Rule(low=0.5, strict=True)),
        )
        for claim in (
            Claim(
                f"prediction-{kind}-theory",
                f"From D = 1 up, exposure theory follows prediction {kind}.",
                "Relative error of the area under the curve, at the worst D",
                Rule(high=ABOUT),
                "prediction-along-book",
                *by_each_theory(_area_error, metric=metric),
            ),
            Claim(
                f"prediction-{kind}-peak",
                f"Prediction {kind} peaks {when}.",
                "Share of the book read at the peak, at the largest D",
                rule,
                "prediction-along-book",
                partial(_peak_place, metric=metric),
            ),
        )
    ),
    Claim(
        "triangle-closure",
        "Pairs that close a triangle are notably more exposed than other non-edges.",
        "Ratio of their median exposures, midway",
        Rule(low=MARKED),
        "prediction-closures",
        _closure_advantage,
    ),
    Claim(
        "lowest-precision",
        "The lowest precision lies between 0.3 and 0.5.",
        "Lowest final precision over β, in mean field",
        Rule(0.3, 0.5),
        "prediction-against-beta",
        lambda sweep: _mean_field(sweep)[FINAL].min(),
    ),
    Claim(
        "highest-prediction",
        "The highest prediction precision lies between 0.17 and 0.31.",
        "Highest peak over β, in mean field",
        Rule(0.17, 0.31),
        "prediction-against-beta",
        # It is 0 only where no edge is still to come.
        lambda sweep: _mean_field(sweep)[PEAK].max() or math.nan,
    ),
    Claim(
        "exchange-rate",
        "Precision is traded for prediction at about 3 to 1.",
        "Range of precision over range of peak prediction, in mean field",
        Rule(2.5, 3.5),
        "prediction-against-beta",
        _exchange_rate,
    ),
)
