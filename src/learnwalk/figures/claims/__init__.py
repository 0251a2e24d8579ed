"""The paper's quantitative claims, judged from the tables of a book's figures."""

import math
from collections.abc import Callable

import pandas as pd

from learnwalk.figures.claims import effort, reinforcement, shuffling
from learnwalk.figures.claims.claim import Claim
from learnwalk.figures.paper import SOURCES
from learnwalk.figures.paper_figure import Tables

TOPICS = {
    "Effort": effort.EFFORT,
    "Forgetting": effort.FORGETTING,
    "Shuffling": shuffling.CLAIMS,
    "Reinforcement": reinforcement.CLAIMS,
}
CLAIMS = tuple(claim for claims in TOPICS.values() for claim in claims)
HOLDS, FAILS, UNMEASURED = "holds", "fails", "not measured"
INAPPLICABLE = "does not apply"


def judge(claim: Claim, tables: Tables) -> tuple[float, str]:
    return _verdict(claim, claim.measure, tables)


def judge_refined(claim: Claim, tables: Tables) -> tuple[float, str]:
    """With the refined theory in place of the paper's."""
    return _verdict(claim, claim.refined, tables) if claim.refined else (math.nan, INAPPLICABLE)


def claims_table(tables: Tables, lacking: set[str]) -> pd.DataFrame:
    """A verdict is partial if its series is among those `lacking` jobs."""
    rows = []
    for claim in CLAIMS:
        words = (claim.name, claim.statement, claim.quantity, str(claim.rule))
        found, refined = judge(claim, tables), judge_refined(claim, tables)
        mended = "" if found[1] != FAILS else "yes" if refined[1] == HOLDS else "no"
        rows.append((*words, *found, SOURCES[claim.table].series in lacking, *refined, mended))
    columns = ["claim", "statement", "quantity", "rule", "value", "verdict", "partial"]
    return pd.DataFrame(rows, columns=[*columns, "refined_value", "refined_verdict", "mended"])


def _verdict(
    claim: Claim, measure: Callable[[pd.DataFrame], float], tables: Tables
) -> tuple[float, str]:
    table = tables.get(claim.table)
    value = math.nan if table is None or table.empty else float(measure(table))
    return value, UNMEASURED if math.isnan(value) else HOLDS if claim.rule.admits(value) else FAILS
