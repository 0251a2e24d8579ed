"""Claims on limited effort and on forgetting."""

from functools import partial

import numpy as np
import pandas as pd

from learnwalk.figures.claims.claim import (
    ABOUT,
    CLOSE,
    STRONG,
    Claim,
    Rule,
    by_each_theory,
    gaps,
    largest_gap,
)
from learnwalk.figures.metric_tables import EDGE_RECALL, MEAN, NODE_RECALL
from learnwalk.figures.paper.exposure import spearman
from learnwalk.figures.paper_figure import where

# After five lifetimes the memory is within 1% of full.
LIFETIMES_TO_FILL = 5


def _theory_gap(curves: pd.DataFrame, metric: str, theory: str) -> float:
    return gaps(curves, metric, MEAN, theory).max()


def _skimmed_recall(curves: pd.DataFrame) -> float:
    return where(curves, method=MEAN, D=0.1, tau=curves["tau"].max())[NODE_RECALL].mean()


def _excess(table: pd.DataFrame, metric: str, bound: str) -> float:
    mean = where(table, method=MEAN)
    # The bound is on the expectation: under a bound of 1 − 1e-12, every replica may learn all.
    return (mean[metric] - mean[bound]).round(6).max() + 0.0


def _excess_at_most_effort(table: pd.DataFrame) -> float:
    return _excess(where(table, D=table["D"].max()), EDGE_RECALL, "edge_recall_approximation")


def _classifier_gain(table: pd.DataFrame, static: str) -> float:
    """The rival calls as many items learned as exposure does: the strongest or the heaviest."""
    by_exposure = table["exposure"] > 1 / table["D"]
    # Items that tie at the rival's threshold share the places that are left.
    below, tied = (
        table[static].rank(method="min") - 1,
        table.groupby(static)[static].transform("size"),
    )
    by_static = ((below + tied - (~by_exposure).sum()) / tied).clip(0, 1)
    # Calling an item learned is right with its probability p, and wrong with 1 − p.
    return ((by_exposure - by_static) * (2 * table["probability"] - 1)).mean()


def _plateau_error(table: pd.DataFrame) -> float:
    mean = where(table, method=MEAN)
    full = mean[mean["alpha"] * mean["D"] * mean["sentences"] >= LIFETIMES_TO_FILL]
    return np.abs(full["alpha"] * full["D_alpha"] * full["sentences"] - 1).max()


def _collapse_gap(table: pd.DataFrame, metric: str, theory: str) -> float:
    return largest_gap(table[table["alpha"] > 0], metric, theory)


EFFORT = (
    *(
        Claim(
            f"{kind}-recall-theory",
            f"Exposure theory follows simulated {kind} recall.",
            "Largest gap to the replicas' mean, over D and τ",
            Rule(high=CLOSE),
            "recall-along-book",
            *by_each_theory(_theory_gap, metric=f"{kind}_recall"),
        )
        for kind in ("node", "edge")
    ),
    Claim(
        "skimming",
        "A reader at D = 0.1 learns barely half of the concepts.",
        "Final node recall",
        Rule(0.4, 0.6),
        "recall-along-book",
        _skimmed_recall,
    ),
    *(
        Claim(
            f"{kind}-jensen-bound",
            f"{kind.title()} recall stays under its Jensen bound.",
            "Largest excess of final recall over the bound, over D",
            Rule(high=0),
            "recall-against-effort",
            partial(_excess, metric=f"{kind}_recall", bound=f"{kind}_recall_bound"),
        )
        for kind in ("node", "edge")
    ),
    Claim(
        "edge-approximate-bound",
        "After a long walk, edge recall is under 1 − exp(−t/m).",
        "Excess of final recall, at the largest D",
        Rule(high=0),
        "recall-against-effort",
        _excess_at_most_effort,
    ),
    *(
        claim
        for kind, symbol, static in (("node", "𝒦", "strength"), ("edge", "ℰ", "weight"))
        for claim in (
            Claim(
                f"{kind}-classifier",
                f"{symbol} > 1/D picks out the learned {kind}s better than {static} does.",
                f"Gain in accuracy over a threshold on {static} that picks as many",
                Rule(low=0, strict=True),
                f"exposure-{kind}s",
                partial(_classifier_gain, static=static),
            ),
            Claim(
                f"{kind}-correlation",
                f"{kind.title()} exposure is strongly correlated with {static}.",
                "Spearman's ρ",
                Rule(low=STRONG),
                f"exposure-{kind}s",
                partial(spearman, static=static),
            ),
        )
    ),
)

FORGETTING = (
    Claim(
        "memory-plateau",
        "The memory levels off at 1/α.",
        f"Largest relative error, over walks of {LIFETIMES_TO_FILL}/α steps or more",
        Rule(high=ABOUT),
        "forgetting-dilation",
        _plateau_error,
    ),
    *(
        Claim(
            f"{kind}-forgetting-collapse",
            f"Final {kind} recall collapses on D_α.",
            "Largest gap to theory at D_α, over D and α > 0",
            Rule(high=CLOSE),
            "forgetting-collapse",
            *by_each_theory(_collapse_gap, metric=f"{kind}_recall"),
        )
        for kind in ("node", "edge")
    ),
)
