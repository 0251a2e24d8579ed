"""A statement of the paper, as a number that must lie in a range."""

import math
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import pandas as pd

from learnwalk.figures.metric_tables import REFINED, THEORY
from learnwalk.figures.paper_figure import where

# How the paper's words are read. None of these depends on what any book gave.
CLOSE = 0.05
""""Follows", "predicts", "collapses": the largest gap in a share between 0 and 1."""
ABOUT = 0.1
""""About", "equals": the largest relative error."""
STRONG = 0.7
"""A "strong" correlation."""
MARKED = 2.0
""""Notably", "significantly": a factor."""


class Rule(NamedTuple):
    low: float = -math.inf
    high: float = math.inf
    strict: bool = False
    """Whether the ends themselves fail."""

    def admits(self, value: float) -> bool:
        return self.low < value < self.high if self.strict else self.low <= value <= self.high

    def __str__(self) -> str:
        if self.high == math.inf:
            return f"{'>' if self.strict else '≥'} {self.low:g}"
        if self.low == -math.inf:
            return f"{'<' if self.strict else '≤'} {self.high:g}"
        return f"{self.low:g} to {self.high:g}"


class Claim(NamedTuple):
    name: str
    statement: str
    quantity: str
    rule: Rule
    table: str
    measure: Callable[[pd.DataFrame], float]
    """From a table with one row or more. NaN if the rows that it needs are not among them."""
    refined: Callable[[pd.DataFrame], float] | None = None
    """The same with the refined theory in place of the paper's, if it predicts the quantity."""


def by_each_theory(measure: Callable[..., float], **options: object) -> tuple[Callable, Callable]:
    """A claim's `measure` and `refined`, from a function that takes the `theory` to compare."""
    return partial(measure, theory=THEORY, **options), partial(measure, theory=REFINED, **options)


def gaps(curves: pd.DataFrame, metric: str, method: str, other: str) -> pd.Series:
    """|method − other| in rows of `along_book`, indexed by D and τ."""
    one, two = (where(curves, method=s).set_index(["D", "tau"])[metric] for s in (method, other))
    return (one - two).abs()


def largest_gap(table: pd.DataFrame, metric: str, theory: str) -> float:
    """Between a column and that of its theory."""
    predicted = table[f"{metric}_{'theory' if theory == THEORY else theory}"]
    return (table[metric] - predicted).abs().max()


def ratio(part: float, whole: float) -> float:
    return part / whole if whole else math.nan
