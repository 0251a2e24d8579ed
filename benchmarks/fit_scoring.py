"""Fit the weights of the evidence for concepts, and write them to text/discovery/weights.json.

    python benchmarks/public_books.py BOOKS
    python benchmarks/fit_scoring.py BOOKS

The first command fetches the books. That file lists the address and the commit of each.
"""

import argparse
import json
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from marked_books import marked_book, marked_folders
from public_books import add_books_argument
from scipy.optimize import minimize
from scipy.special import expit

from learnwalk.text.discovery.evidence import (
    WEIGHTS_FILE,
    Evidence,
    Weights,
    evidence_for,
    evidence_in_any_language,
)
from learnwalk.text.discovery.phrases import Uses, candidate_phrases, least_uses

RIDGE = 30


class Examples(NamedTuple):
    """The examples from a book are its candidate phrases, with their evidence and the truth."""

    uses: Uses
    evidence: Evidence
    is_term: np.ndarray
    is_idea: np.ndarray
    """1 for a term or a model-labelled idea, 0 for model-labelled junk, and NaN if unknown."""


@cache
def examples_from(folder: Path) -> Examples:
    """Return the examples from one book, without its glossaries."""
    book = marked_book(folder, glossaries=False)
    least = least_uses(book.prose)
    starts = candidate_phrases(book.words)
    uses = Uses({phrase: at for phrase, at in starts.items() if len(at) >= least})
    is_term = np.array([phrase in book.terms for phrase in uses.phrases])
    is_idea = np.where(is_term, 1, [book.is_idea.get(phrase, np.nan) for phrase in uses.phrases])
    return Examples(uses, evidence_for(uses, book.words), is_term, is_idea)


def fit_weights(folders: Sequence[Path]) -> Weights:
    """Fit the weights to the books in these folders.

    They are two parts of a logistic fit of terms against all else, and one part of a fit of ideas
    against junk. Those for other languages come from the same English books, with fewer measures.
    """
    uses, evidence, is_term, is_idea = zip(*map(examples_from, folders), strict=True)
    book = np.repeat(np.arange(len(folders)), [len(own) for own in is_term])
    term, idea = np.concatenate(is_term), np.concatenate(is_idea)
    labelled = ~np.isnan(idea)
    words = marked_book(folders[0], glossaries=False).words
    measures = {
        "English": list(evidence[0]),
        "other": list(evidence_in_any_language(uses[0], words)),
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
    """Return the slopes of a logistic ridge regression of `y` on the columns of `x`.

    Each book has its own intercept, since some authors mark far more than others.
    """
    design = np.column_stack([x, np.eye(book.max() + 1)[book]])
    ridge = np.where(np.arange(design.shape[1]) < x.shape[1], RIDGE, 0.1)

    def loss(w: np.ndarray) -> tuple[float, np.ndarray]:
        z = design @ w
        value = np.logaddexp(0, z).sum() - z @ y + ridge @ w**2 / 2
        return value, design.T @ (expit(z) - y) + ridge * w

    found = minimize(loss, np.zeros(len(ridge)), jac=True, method="L-BFGS-B", tol=1e-12)
    return found.x[: x.shape[1]]


def main() -> None:
    """Fit the weights to the books that the command line names, and write them."""
    parser = argparse.ArgumentParser(description="Fit the weights of the evidence for concepts.")
    add_books_argument(parser)
    parser.add_argument(
        "--out", type=Path, default=WEIGHTS_FILE, metavar="FILE", help="by default, the package's"
    )
    arguments = parser.parse_args()
    weights = fit_weights(marked_folders(arguments.books))
    arguments.out.write_text(json.dumps(weights, indent=1) + "\n", encoding="utf-8")
    print(f"Wrote {arguments.out}")


if __name__ == "__main__":
    main()
