"""Fit the weights of the evidence for concepts, and write them into the package.

Run from the checkout, with ../shared:
    python benchmarks/fit_scoring.py
"""

import json
from collections.abc import Iterable
from functools import cache

import numpy as np
from marked_books import BOOKS, marked_book
from scipy.optimize import minimize
from scipy.special import expit

from learnwalk.text.discovery.choice import least_uses
from learnwalk.text.discovery.evidence import Evidence, general_evidence
from learnwalk.text.discovery.phrases import Uses, candidate_phrases
from learnwalk.text.discovery.scoring import WEIGHTS_FILE, Weights, evidence_for

RIDGE = 30


@cache
def examples(name: str) -> tuple[Uses, Evidence, np.ndarray, np.ndarray]:
    """A book's candidates, their evidence, whether each is a term, and 1, 0 or NaN for an idea."""
    book = marked_book(name, glossaries=False)
    least = least_uses(book.prose)
    uses = Uses({key: at for key, at in candidate_phrases(book.tokens).items() if len(at) >= least})
    is_term = np.array([key in book.terms for key in uses.keys])
    is_idea = np.where(is_term, 1, [book.is_idea.get(key, np.nan) for key in uses.keys])
    return uses, evidence_for(uses, book.tokens), is_term, is_idea


def fit(books: Iterable[str]) -> Weights:
    """Two parts of a logistic fit of terms against all else, and one of ideas against junk."""
    books = list(books)
    uses, evidence, is_term, is_idea = zip(*map(examples, books), strict=True)
    book = np.repeat(np.arange(len(books)), [len(own) for own in is_term])
    term, idea = np.concatenate(is_term), np.concatenate(is_idea)
    labelled = ~np.isnan(idea)
    measures = {
        "English": list(evidence[0]),
        "other": list(general_evidence(uses[0], marked_book(books[0], glossaries=False).tokens)),
    }
    weights = {}
    for language, names in measures.items():
        x = np.vstack([np.column_stack([own[name] for name in names]) for own in evidence])
        scale = x.std(axis=0)
        x /= scale
        both = 2 * logistic(x, term, book) + logistic(x[labelled], idea[labelled], book[labelled])
        weights[language] = dict(zip(names, (both / 3 / scale).round(3).tolist(), strict=True))
    return weights


def logistic(x: np.ndarray, y: np.ndarray, book: np.ndarray) -> np.ndarray:
    """Each book has its own intercept, since some authors mark far more than others."""
    design = np.column_stack([x, np.eye(book.max() + 1)[book]])
    ridge = np.where(np.arange(design.shape[1]) < x.shape[1], RIDGE, 0.1)

    def loss(w: np.ndarray) -> tuple[float, np.ndarray]:
        z = design @ w
        value = np.logaddexp(0, z).sum() - z @ y + ridge @ w**2 / 2
        return value, design.T @ (expit(z) - y) + ridge * w

    found = minimize(loss, np.zeros(len(ridge)), jac=True, method="L-BFGS-B", tol=1e-12)
    return found.x[: x.shape[1]]


if __name__ == "__main__":
    WEIGHTS_FILE.write_text(json.dumps(fit(BOOKS), indent=1) + "\n", encoding="utf-8")
    print(f"Wrote {WEIGHTS_FILE}")
