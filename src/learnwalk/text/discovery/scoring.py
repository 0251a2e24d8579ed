"""Weigh the evidence for each phrase. benchmarks/fit_scoring.py fits the weights."""

import json
from functools import cache
from pathlib import Path

import numpy as np

from learnwalk.text.discovery.english_evidence import english_evidence
from learnwalk.text.discovery.evidence import Evidence, general_evidence
from learnwalk.text.discovery.phrases import Uses
from learnwalk.text.discovery.tokens import Numbers, Tokens
from learnwalk.text.languages import ENGLISH

WEIGHTS_FILE = Path(__file__).with_name("weights.json")

Weights = dict[str, dict[str, float]]
"""For "English" and for "other" languages, the weight of each measure."""


@cache
def fitted_weights() -> Weights:
    return dict(json.loads(WEIGHTS_FILE.read_text(encoding="utf-8")))


def evidence_for(uses: Uses, tokens: Tokens) -> Evidence:
    """Less the book's own mean, so that no book gains or loses by its style or its length."""
    evidence = general_evidence(uses, tokens)
    if tokens.language == ENGLISH:
        evidence |= english_evidence(uses, tokens)
    return {name: values - values.mean() for name, values in evidence.items()}


def scores_of(uses: Uses, tokens: Tokens, weights: Weights) -> Numbers:
    """The log-odds that each phrase is a concept, above those of the book's average phrase."""
    own = weights["English" if tokens.language == ENGLISH else "other"]
    return np.sum([own[name] * values for name, values in evidence_for(uses, tokens).items()], 0)
