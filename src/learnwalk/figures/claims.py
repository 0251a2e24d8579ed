"""Judge the paper's claims, each of which is one number that must lie in a range.

The number is measured on one of a figure's tables. So the claims themselves stand in `paper/`,
each in the file of its figure. A claim about the paper's theory is measured a second time with
the refined theory in its place. If only that number is in range, the claim is *mended*.

A claim may have a *premise*, such as a long walk. Jobs that do not meet it give no verdict.
"""

import math
from collections.abc import Callable, Collection, Iterable, Mapping
from functools import partial
from typing import NamedTuple

import pandas as pd

from learnwalk.figures.curves import MEAN, REFINED, THEORY, where

# How the paper's words are read. None of these depends on what any book gave.
CLOSE = 0.05
"""For "follows", "predicts" and "collapses": the largest gap in a share between 0 and 1."""
ABOUT = 0.1
"""For "about" and "equals": the largest relative error."""
STRONG = 0.7
"""For a "strong" correlation: the smallest coefficient."""
MARKED = 2.0
"""For "notably" and "significantly": the smallest factor."""
SHUFFLING = 1.0
"""For "shuffling": the largest β. It misplaces the origin of over a third of the steps."""
REINFORCEMENT = 0.9
"""For "reinforcement": the γ that the jobs must reach, which is the largest in the presets."""

HOLDS, FAILS, UNMEASURED, INAPPLICABLE = "holds", "fails", "not measured", "does not apply"

Measure = Callable[[pd.DataFrame], float]
"""A measure takes a table with one row or more. It gives NaN if rows that it needs are absent."""


class Range(NamedTuple):
    """A range holds the values for which a claim is true."""

    low: float = -math.inf
    high: float = math.inf
    strict: bool = False
    """Whether the ends themselves lie outside."""

    def admits(self, value: float) -> bool:
        """Return whether a value lies in the range."""
        return self.low < value < self.high if self.strict else self.low <= value <= self.high

    def __str__(self) -> str:
        if self.high == math.inf:
            return f"{'>' if self.strict else '≥'} {self.low:g}"
        if self.low == -math.inf:
            return f"{'<' if self.strict else '≤'} {self.high:g}"
        return f"{self.low:g} to {self.high:g}"


class Premise(NamedTuple):
    """A premise is what a claim's table must hold before the claim can be judged."""

    words: str
    """They complete the sentence "It is measured only with …"."""
    is_met: Callable[[pd.DataFrame], bool]


def some_row(words: str, condition: str) -> Premise:
    """Return the premise that some row of the table meets a condition for `DataFrame.eval`."""
    return Premise(words, lambda table: bool(table.eval(condition).any()))


class Claim(NamedTuple):
    """A claim is a statement of the paper, put as a number that must lie in a range."""

    name: str
    statement: str
    quantity: str
    """What the number is, in words."""
    rule: Range
    table: str
    """The name of the table on which the number is measured."""
    measure: Measure
    refined: Measure | None = None
    """The measure with the refined theory in place of the paper's, if it predicts the quantity."""
    premise: Premise | None = None


def claims_table(
    claims: Iterable[Claim], tables: Mapping[str, pd.DataFrame], partial_tables: Collection[str]
) -> pd.DataFrame:
    """Judge claims on one book's tables, and return a row for each claim.

    Parameters
    ----------
    claims : iterable of Claim
        The claims, in the order of the rows.
    tables : mapping of str to DataFrame
        The tables of the book's figures. A claim is "not measured" if its table is absent, or does
        not meet its premise.
    partial_tables : collection of str
        The names of the tables that lack some of their jobs.

    Returns
    -------
    DataFrame
        The columns are `claim`, `statement`, `quantity`, `rule`, `value`, `verdict`, `partial`,
        `refined_value`, `refined_verdict` and `mended`. The last is "yes" or "no" for a claim
        that fails, and otherwise empty.
    """
    rows = []
    for claim in claims:
        value, verdict = judge(claim, tables)
        refined_value, refined_verdict = judge_refined(claim, tables)
        mended = "yes" if refined_verdict == HOLDS else "no"
        rows.append(
            {
                "claim": claim.name,
                "statement": claim.statement,
                "quantity": claim.quantity,
                "rule": str(claim.rule),
                "value": value,
                "verdict": verdict,
                "partial": claim.table in partial_tables,
                "refined_value": refined_value,
                "refined_verdict": refined_verdict,
                "mended": mended if verdict == FAILS else "",
            }
        )
    return pd.DataFrame(rows)


def judge(claim: Claim, tables: Mapping[str, pd.DataFrame]) -> tuple[float, str]:
    """Return a claim's number on these tables, and the verdict: holds, fails or not measured."""
    table = tables.get(claim.table)
    if table is None or table.empty or (claim.premise and not claim.premise.is_met(table)):
        return math.nan, UNMEASURED
    value = float(claim.measure(table))
    if math.isnan(value):
        return value, UNMEASURED
    return value, HOLDS if claim.rule.admits(value) else FAILS


def judge_refined(claim: Claim, tables: Mapping[str, pd.DataFrame]) -> tuple[float, str]:
    """Return a claim's number and verdict with the refined theory in place of the paper's.

    For a claim that has no `refined` measure, they are NaN and "does not apply".
    """
    if claim.refined is None:
        return math.nan, INAPPLICABLE
    return judge(claim._replace(measure=claim.refined), tables)


# Premises, and parts of measures, that the claims of several figures share.

SHUFFLED = some_row(f"β ≤ {SHUFFLING:g}", f"beta <= {SHUFFLING}")
REINFORCED = some_row(f"γ ≥ {REINFORCEMENT} at β = ∞", f"gamma >= {REINFORCEMENT} and beta == inf")


def shuffled_from(effort: float) -> Premise:
    """Return the premise that some reader who shuffles has this effort or more."""
    return some_row(f"{SHUFFLED.words} at D ≥ {effort:g}", f"beta <= {SHUFFLING} and D >= {effort}")


def measures_by_theory(measure: Callable[..., float], **options: object) -> tuple[Measure, Measure]:
    """Return two versions of `measure`: one for exposure theory, and one for the refined theory.

    Each has the arguments `theory` and `options` filled in, and so takes only a table. They serve
    as the fields `measure` and `refined` of a `Claim`.
    """
    return partial(measure, theory=THEORY, **options), partial(measure, theory=REFINED, **options)


def gaps_to_theory(curves: pd.DataFrame, metric: str, theory: str) -> pd.Series:
    """Return a metric's absolute gap between the replicas' mean and a theory, indexed by D and τ.

    `curves` is a `curves_table`, and `theory` is a value of its column `method`.
    """
    mean, predicted = (
        where(curves, method=method).set_index(["D", "tau"])[metric] for method in (MEAN, theory)
    )
    return (mean - predicted).abs()


def largest_curve_gap(curves: pd.DataFrame, metric: str, theory: str) -> float:
    """Return the largest gap between the replicas' mean and a theory in a `curves_table`."""
    return gaps_to_theory(curves, metric, theory).max()


def largest_final_gap(table: pd.DataFrame, metric: str, theory: str) -> float:
    """Return the largest absolute gap between a simulated metric and its prediction, over all rows.

    For "node_recall", the prediction is the column "node_recall_theory" if `theory` is `THEORY`,
    and "node_recall_refined" if it is `REFINED`.
    """
    predicted = table[f"{metric}_{'theory' if theory == THEORY else theory}"]
    return (table[metric] - predicted).abs().max()


def ratio_or_nan(numerator: float, denominator: float) -> float:
    """Divide two numbers, or return NaN, which means "not measured", if the second is 0."""
    return numerator / denominator if denominator else math.nan
