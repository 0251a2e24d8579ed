"""Measure the errors of the theories against walks, at the middle and the end of each book.

Run: python benchmarks/refined_accuracy.py plain|reinforcement|fading|cost [BOOK ...]
A BOOK is a name or a network's file. The default is the bundled books.
"""

import math
import sys
import time
import warnings
from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd

import learnwalk as lw
from learnwalk.model.metrics import METRICS
from learnwalk.model.parameters import checked_reader
from learnwalk.model.simulation.simulate import walks
from learnwalk.model.simulation.walk import measure
from learnwalk.model.theory.refined import rows_at
from learnwalk.network.stored import bundled_books

WALKS = 400
EFFORTS, THEORIES = (0.1, 1, 10), ("exposure", "refined")
RECALLS = ["node_recall", "edge_recall", "self_overlap"]
# Each reader is (D, alpha, beta, gamma).
GRID = list(product(EFFORTS, [0], (0.2, 1, math.inf), [0]))
BEYOND = [(1, 0, 0, 0), (1, 0, 0.01, 0), (10, 0.001, math.inf, 0), (1, 0.001, 0.2, 0)]
REINFORCED = list(product(EFFORTS, (0, 0.001), (0.2, math.inf), (0.3, 0.6, 0.9)))
HALF_LIVES = (math.inf, 1000, 300, 100, 30, 10, 1)
# A single concept's chance needs more walks than a mean over concepts does.
FADING_WALKS = {(0.1, 0): 2000, (1, 0): 2000, (10, 0): 200, (1, 0.6): 400, (1, 0.9): 400}


def errors(net, values, count=WALKS, theories=THEORIES):
    """Return the largest error of each metric and, if α = 0, those of concepts' final chances."""
    reader, taus = checked_reader(*values), np.array([net.sentences // 2, net.sentences])
    mean, learned = np.zeros((len(taus), len(METRICS))), np.zeros(net.n)
    for walk in walks(net, reader, range(count)):
        mean += measure(walk, taus) / count
        learned += (np.bincount(walk.origins, minlength=net.n) > 0) / count
    found = dict(zip(("D", "alpha", "beta", "gamma"), values, strict=True))
    for theory in theories:
        gaps = (lw.predict(net, *reader, taus, theory) - mean).abs().max()
        found |= {f"{metric} {theory}": gaps[metric] for metric in (*RECALLS, "precision")}
    if not reader.alpha:
        gaps = rows_at(net, reader, net.sentences).chance - learned
        found |= {"concept rms": np.sqrt(np.mean(gaps**2)), "concept worst": abs(gaps).max()}
    return found


def show_largest(rows, *groupings):
    """Print the largest errors among the rows, in one table for each way of grouping them."""
    table = pd.DataFrame(rows).dropna(axis=1, how="all")
    measured = [name for name in table if " " in name]
    for by in groupings:
        print(table.groupby(by, sort=False)[measured].max().round(4).to_string(), end="\n\n")


def plain(books):
    """Print the errors for readers without reinforcement."""
    rows = [errors(net, reader) for reader in GRID + BEYOND for net in books.values()]
    show_largest(rows, ["D", "alpha", "beta"])


def reinforcement(books):
    """Print the errors for readers with reinforcement."""
    rows = [{"book": name} | errors(books[name], each) for name, each in product(books, REINFORCED)]
    show_largest(rows, ["alpha", "beta", "gamma"], ["book", "beta"])


def fading(books):
    """Print the refined theory's errors at each half-life."""
    warnings.simplefilter("ignore", lw.LearnwalkWarning)
    rows = []
    for half_life, book in product(HALF_LIVES, books.values()):
        net = book.derive(half_life=half_life)
        for (D, gamma), count in FADING_WALKS.items():
            found = errors(net, (D, 0, math.inf, gamma), count, ["refined"])
            rows.append({"half_life": half_life} | found)
    show_largest(rows, ["gamma", "half_life"], ["gamma", "D", "half_life"])


def cost(books):
    """Print the median CPU seconds of predictions and of walks, on networks with nothing cached."""

    def seconds(task, *arguments):
        times = []
        for net in [*books.values()] * 2:
            started = time.process_time()
            task(replace(net), *arguments)
            times.append(time.process_time() - started)
        # The first round loads the kernels.
        return np.median(times[len(books) :])

    def predict(net, reader, count):
        lw.predict(net, *reader, np.linspace(0, net.sentences, count + 1)[1:].round(), "refined")

    def simulate(net, reader):
        for walk in walks(net, reader, range(WALKS)):
            measure(walk, np.array([net.sentences]))

    for D, beta, gamma in product((1, 10), (math.inf, 0.2), (0, 0.6)):
        reader = checked_reader(D, 0, beta, gamma)
        one, hundred = (seconds(predict, reader, count) for count in (1, 100))
        print(
            f"D = {D}, beta = {beta}, gamma = {gamma}: one tau {one:.2f} s, 100 taus "
            f"{hundred:.2f} s, {WALKS} walks at one tau {seconds(simulate, reader):.2f} s"
        )


if __name__ == "__main__":
    parts = {part.__name__: part for part in (plain, reinforcement, fading, cost)}
    if not sys.argv[1:] or sys.argv[1] not in parts:
        sys.exit(__doc__)
    parts[sys.argv[1]]({name: lw.load_network(name) for name in sys.argv[2:] or bundled_books()})
    print(f"{time.process_time():.0f} s of CPU")
