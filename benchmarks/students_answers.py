"""Measure whether exposure predicts students' success on a book's questions, beside its rivals.

python benchmarks/students_answers.py FOLDER

The tables of docs/evidence/people.md were made from these sources, and are not distributed:

- Students' success: Brad Miller and Runestone Interactive,
  github.com/RunestoneInteractive/QuestionBank at 0f7124d8. It states no licence.
- The books (GFDL 1.3): github.com/RunestoneInteractive/thinkcspy at 6e06788a,
  github.com/RunestoneInteractive/fopp at 6c49e7b7, github.com/bhoffman0/CSAwesome at b2138021 and
  github.com/CSLearning4U/StudentCSP at 5ccb5796.

FOLDER holds these CSV files. A cell that lists concepts has "|" between them.

- BOOK-sentences.csv has a row for each sentence, in order, with its `concepts`.
- items.csv has a row for each question, with these columns:
    book, chapter        where it stands
    sentence             the last sentence before it, counted from 1
    concepts             those of its stem and right answer
    students, first_try  how many tried it, and the share who were right at once
    options, keys        how many options it has, and how many of them are right
    words, option_words  the lengths of its stem and its options
    code_lines           its lines of code
    same                 a number that questions share if they are worded alike
"""

import sys
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits
from timing import print_header, print_row

import learnwalk as lw

RESAMPLES = 2_000
# The half-life that the author's report takes. It was not fitted to these data.
HALF_LIFE = 300
FORM = ["words", "option_words", "options", "keys", "code_lines"]
PAPER, FADING = "exposure, the paper's reading", "exposure, fading"
EXPOSURE, COUNTS, QUESTION = "exposure, both", "counts and position", "the question's form"


def read_questions(folder: Path) -> tuple[pd.DataFrame, dict[str, list[list[str]]]]:
    """Return the questions, and the concepts of each sentence of each book."""

    def table(name: str) -> pd.DataFrame:
        rows = pd.read_csv(folder / name, keep_default_na=False, skip_blank_lines=False)
        return rows.assign(concepts=[cell.split("|") if cell else [] for cell in rows.concepts])

    questions = table("items.csv")
    chapters = questions.groupby("book").chapter.nunique()
    if chapters.min() < 2:
        sys.exit(f"No chapter of {chapters.idxmin()} can be held out: only one has questions.")
    books = chapters.index
    return questions, {book: table(f"{book}-sentences.csv").concepts.tolist() for book in books}


def exposures(net: lw.Network, questions: pd.DataFrame) -> pd.DataFrame:
    """Return the exposure of each question's concepts and edges, where the question stands."""
    # Only the sentences before τ count, so τ is the one after the question.
    taus = np.minimum(questions.sentence + 1, net.sentences)
    prediction = lw.expose(net, D=1, taus=taus)
    pairs = [frozenset(row[:2]) for row in net.edge_rows()]
    node_at = {concept: at for at, concept in enumerate(net.concepts)}
    edge_at = {pair: at for at, pair in enumerate(pairs)}
    rows = []
    for row, concepts in zip(prediction.taus.searchsorted(taus), questions.concepts, strict=True):
        # What is not in the network has no exposure.
        nodes = [prediction.node_exposure[row, node_at[c]] if c in node_at else 0 for c in concepts]
        edges = [
            prediction.edge_exposure[row, edge_at[pair]] if pair in edge_at else 0
            for pair in map(frozenset, combinations(concepts, 2))
        ]
        rows.append(
            {
                "concepts": np.log1p(nodes).mean(),
                "weakest": np.log1p(nodes).min(),
                "edges": np.log1p(edges or [0]).mean(),
                "chance": -np.expm1(-np.array(nodes, dtype=float)).mean(),
            }
        )
    return pd.DataFrame(rows, index=questions.index)


def counts(sentences: list[list[str]], questions: pd.DataFrame) -> pd.DataFrame:
    """Count the sentences so far that hold each question's concepts, and give its position."""
    holding: dict[str, set[int]] = {}
    for number, concepts in enumerate(sentences, 1):
        for concept in concepts:
            holding.setdefault(concept, set()).add(number)
    rows = []
    for last, concepts in zip(questions.sentence, questions.concepts, strict=True):
        read = [{at for at in holding.get(concept, ()) if at <= last} for concept in concepts]
        nodes = np.log1p([len(each) for each in read])
        edges = np.log1p([len(one & other) for one, other in combinations(read, 2)] or [0])
        rows.append([nodes.mean(), nodes.min(), edges.mean(), last / len(sentences)])
    columns = ["concepts", "weakest", "edges", "position"]
    return pd.DataFrame(rows, index=questions.index, columns=columns)


def predictors(
    questions: pd.DataFrame, books: dict[str, list[list[str]]]
) -> dict[str, pd.DataFrame]:
    """Return each set of predictors, with a row for each question. All must name a concept."""
    paper, fading, counted = [], [], []
    for book, own in questions.groupby("book"):
        net = lw.Network.from_mentions(books[book])
        paper.append(exposures(net, own))
        fading.append(exposures(net.derive(half_life=HALF_LIFE), own))
        counted.append(counts(books[book], own))
    found = {PAPER: paper, FADING: fading, COUNTS: counted}
    sets = {name: pd.concat(parts).loc[questions.index] for name, parts in found.items()}
    return sets | {QUESTION: np.log1p(questions[FORM])}


def chapter_errors(questions: pd.DataFrame, *sets: pd.DataFrame) -> np.ndarray:
    """Return each chapter's sum of squared errors, when least squares is fitted to the others.

    Each book has a level of its own, which is fitted too: centring on the whole book would leak.
    """
    levels = pd.get_dummies(questions.book, dtype=float)
    success, x = questions.first_try.to_numpy(), np.hstack([levels, *sets])
    chapter = questions.groupby(["book", "chapter"]).ngroup().to_numpy()
    errors = []
    for held in chapter == np.unique(chapter)[:, None]:
        slopes = np.linalg.lstsq(x[~held], success[~held])[0]
        errors.append(((success[held] - x[held] @ slopes) ** 2).sum())
    return np.array(errors)


def resampled(part: np.ndarray, whole: np.ndarray) -> tuple[float, float, float]:
    """Return Σ part / Σ whole over the chapters, and its 95% interval from resampling them."""
    drawn = np.random.default_rng(0).integers(len(part), size=(RESAMPLES, len(part)))
    low, high = np.quantile(part[drawn].sum(axis=1) / whole[drawn].sum(axis=1), [0.025, 0.975])
    return part.sum() / whole.sum(), low, high


def explained(
    questions: pd.DataFrame, sets: list[pd.DataFrame], beyond: tuple[pd.DataFrame, ...] = ()
) -> tuple[float, float, float]:
    """Return the held-out R² that `sets` add to those of `beyond`, and its 95% interval."""
    gain = chapter_errors(questions, *beyond) - chapter_errors(questions, *beyond, *sets)
    return resampled(gain, chapter_errors(questions))


def success_among(questions: pd.DataFrame, chosen: pd.Series) -> tuple[float, float, float]:
    """Return the mean success on the chosen questions, and its 95% interval."""
    chapters = questions[chosen].groupby(["book", "chapter"]).first_try
    return resampled(chapters.sum().to_numpy(), chapters.size().to_numpy())


def agreement(questions: pd.DataFrame) -> tuple[int, float]:
    """Return how many questions stand in two books, and the correlation of their two rates."""
    rates = questions.groupby(["same", "book"]).first_try.mean().groupby("same").agg(list)
    shared = np.array([each[:2] for each in rates if len(each) > 1])
    return len(shared), np.corrcoef(shared.T)[0, 1] if len(shared) > 2 else np.nan


def main(folder: Path) -> None:
    """Print what each set of predictors explains, and the success where chances are extreme."""
    every, books = read_questions(folder)
    questions = every[every.concepts.map(len) > 0]
    print(
        f"{len(every):,} questions in {len(books)} books, with {every.students.sum():,} first "
        f"tries. {len(questions):,} name a concept, in "
        f"{questions.groupby(['book', 'chapter']).ngroups} chapters."
    )
    print("{} questions stand in two books, and agree at r = {:.2f}.".format(*agreement(every)))
    found = predictors(questions, books)
    rivals = {name: [found[name]] for name in (PAPER, FADING)}
    rivals[EXPOSURE] = [found[PAPER], found[FADING]]
    rivals[COUNTS] = [found[COUNTS]]
    shown = "{:.2f} [{:.2f}, {:.2f}]".format
    print_header(["predictors", "R²", "added to the question's form"])
    for name, sets in rivals.items():
        added = explained(questions, sets, beyond=(found[QUESTION],))
        print_row(name, shown(*explained(questions, sets)), shown(*added))
    print_row(QUESTION, shown(*explained(questions, [found[QUESTION]])), "")
    # `weakest` is ln(1 + 𝒦), and the chance is 1 − exp(−𝒦).
    chances = {"mean": found[PAPER].chance, "least": -np.expm1(-np.expm1(found[PAPER].weakest))}
    print_header(["chance of the question's concepts, at D = 1", "questions", "success"])
    for kind, chance in chances.items():
        for name, chosen in {"over 0.9": chance > 0.9, "under 0.1": chance < 0.1}.items():
            success = shown(*success_among(questions, chosen)) if chosen.any() else ""
            print_row(f"the {kind} is {name}", chosen.sum(), success)


if __name__ == "__main__":
    if len(sys.argv) != 2 or not Path(sys.argv[1], "items.csv").is_file():
        sys.exit(f"Give a folder that holds items.csv.\n\n{__doc__}")
    with threadpool_limits(1):
        main(Path(sys.argv[1]))
