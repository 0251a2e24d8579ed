"""The paper's quantitative claims, judged from the tables of a book's figures."""

import math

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


def judge(claim: Claim, tables: Tables) -> tuple[float, str]:
    table = tables.get(claim.table)
    value = math.nan if table is None or table.empty else float(claim.measure(table))
    return value, UNMEASURED if math.isnan(value) else HOLDS if claim.rule.admits(value) else FAILS


def claims_table(tables: Tables, lacking: set[str]) -> pd.DataFrame:
    """A verdict is partial if its series is among those `lacking` jobs."""
    rows = []
    for claim in CLAIMS:
        words = (claim.name, claim.statement, claim.quantity, str(claim.rule))
        rows.append((*words, *judge(claim, tables), SOURCES[claim.table].series in lacking))
    columns = ["claim", "statement", "quantity", "rule", "value", "verdict", "partial"]
    return pd.DataFrame(rows, columns=columns)
