"""Claims on reinforcement: overlap and asymmetry."""

import math
from functools import partial

import pandas as pd

from learnwalk.figures.claims.claim import ABOUT, CLOSE, MARKED, Claim, Rule, largest_gap
from learnwalk.figures.metric_tables import REFINED, THEORY
from learnwalk.figures.paper_figure import where


def _collapse_gap(table: pd.DataFrame, metric: str, theory: str) -> float:
    rows = where(table[table["gamma"] > 0], beta=math.inf)
    # The refined theory is taken at a few γ, and proves nothing without the largest.
    if math.isnan(largest_gap(where(rows, gamma=rows["gamma"].max()), metric, theory)):
        return math.nan
    return largest_gap(rows, metric, theory)


def _mitigation(table: pd.DataFrame) -> float:
    rows = table[(table["gamma"] > 0) & (table["beta"] < math.inf) & (table["D"] == 1)]
    return (rows["self_overlap"] - rows["self_overlap_theory"]).min()


def _variance_ratios(table: pd.DataFrame, *, shuffled: bool) -> pd.Series:
    """For each γ: the variance of asymmetry summed over all edges, over that of the null model."""
    rows = table[(table["beta"] < math.inf) == shuffled]
    totals = rows[["variance", "variance_theory"]].mul(rows["edges"], axis=0)
    # One replica has no variance, and must not count as a variance of zero.
    sums = totals.groupby([rows["gamma"], rows["beta"]]).sum(min_count=1)
    return (sums["variance"] / sums["variance_theory"]).groupby("gamma").max()


def _at_most_reinforcement(table: pd.DataFrame, *, shuffled: bool) -> float:
    gamma = table["gamma"].max()
    return _variance_ratios(table, shuffled=shuffled).get(gamma, math.nan) if gamma else math.nan


def _reduction(table: pd.DataFrame) -> float:
    plain, shuffled = (_at_most_reinforcement(table, shuffled=flag) for flag in (False, True))
    return plain / shuffled if shuffled else math.nan


def _worst_with_shuffling(table: pd.DataFrame) -> float:
    ratios = _variance_ratios(table, shuffled=True)
    return ratios.max() if ratios.index.max() > 0 else math.nan


CLAIMS = (
    *(
        Claim(
            f"{kind}-overlap-collapse",
            f"Without shuffling, {kind}-overlap collapses on D_γ.",
            "Largest gap to theory at D_γ, over D and γ > 0",
            Rule(high=CLOSE),
            "reinforcement-collapse",
            partial(_collapse_gap, metric=f"{kind}_overlap", theory=THEORY),
            refined,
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
        Rule(low=0, strict=True),
        "reinforcement-collapse",
        _mitigation,
    ),
    Claim(
        "asymmetry-null",
        "Without reinforcement or shuffling, asymmetry has variance 2Dℰ.",
        "Variance over 2Dℰ, each summed over the edges",
        Rule(1 - ABOUT, 1 + ABOUT),
        "asymmetry",
        lambda table: _variance_ratios(table, shuffled=False).get(0.0, math.nan),
    ),
    Claim(
        "symmetry-breaking",
        "Reinforcement takes asymmetry significantly beyond that variance.",
        "The same ratio at the largest γ",
        Rule(low=MARKED),
        "asymmetry",
        partial(_at_most_reinforcement, shuffled=False),
    ),
    Claim(
        "asymmetry-reduced",
        "Shuffling reduces that asymmetry significantly.",
        "The ratio without shuffling over the ratio with it, at the largest γ",
        Rule(low=MARKED),
        "asymmetry",
        _reduction,
    ),
    Claim(
        "symmetry-restored",
        "With shuffling, asymmetry fits the null model's envelope at every γ.",
        "Largest ratio of variance to 2Dℰ, over γ",
        Rule(high=1 + ABOUT),
        "asymmetry",
        _worst_with_shuffling,
    ),
)
