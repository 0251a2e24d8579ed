"""The refined theory against seeded walks on the bundled books."""

import math
from functools import cache

import numpy as np
import pytest

import learnwalk as lw
from learnwalk.model.metrics import METRICS
from learnwalk.model.parameters import checked_reader
from learnwalk.model.simulation.walk import measure
from learnwalk.model.theory.refined import refined_memories

WALKS = 400
RECALLS = ["node_recall", "edge_recall", "self_overlap"]
# What the theory knows of a book is kept with its network.
bundled = cache(lw.load_network)


def errors(net, reader, theory, count):
    """Theory less the mean of walks, and the standard error of that mean."""
    taus = np.array([net.sentences // 2, net.sentences])
    runs = np.array([measure(walk, taus) for walk in lw.simulate_replicas(net, *reader, count)])
    gap = lw.predict(net, *reader, taus, theory) - runs.mean(axis=0)
    return gap, runs.std(axis=0, ddof=1) / math.sqrt(count)


@pytest.mark.parametrize(("D", "count"), [(0.1, 200), (1, 100), (10, 16)])
@pytest.mark.parametrize("beta", [0.2, 1, math.inf])
@pytest.mark.parametrize("book", ["austin", "beezer", "hefferon"])
def test_recall_and_precision_are_within_a_hundredth(book, D, count, beta):
    gap, _ = errors(bundled(book), (D, 0, beta, 0), "refined", count)
    assert gap[["node_recall", "precision"]].abs().max(axis=None) < 0.01


def test_the_papers_theory_keeps_its_bias():
    gap, _ = errors(bundled("hefferon"), (0.1, 0, 0.2, 0), "exposure", WALKS)
    assert (gap["node_recall"] > 0.04).all()


@pytest.mark.parametrize(
    ("D", "alpha", "beta"),
    [(0.1, 0, 0), (1, 0, 0), (1, 0, 0.003), (3, 0.002, math.inf), (1, 0.001, 0.3), (1, 0.001, 0)],
)
def test_every_metric_holds_with_forgetting_and_with_full_shuffling(D, alpha, beta):
    gap, error = errors(bundled("hefferon"), (D, alpha, beta, 0), "refined", WALKS)
    # The theory is an approximation, so it is allowed a little beyond the walks' own error.
    excess = gap.abs() - 4 * error
    assert excess[list(METRICS)].max(axis=None) < 0.002


@pytest.mark.parametrize(
    ("book", "reader", "count", "allowed"),
    [
        ("austin", (0.1, 0, math.inf, 0.6), 200, 0.003),
        ("beezer", (1, 0, math.inf, 0.9), 200, 0.007),
        ("hefferon", (10, 0, math.inf, 0.9), 30, 0.007),
        ("hefferon", (1, 0.001, math.inf, 0.6), 100, 0.003),
        ("austin", (1, 0, 0.2, 0.6), 100, 0.005),
        ("austin", (1, 0.001, 0.2, 0.9), 100, 0.005),
    ],
)
def test_recall_and_overlap_hold_with_reinforcement(book, reader, count, allowed):
    gap, error = errors(bundled(book), reader, "refined", count)
    assert (gap.abs() - 3 * error)[RECALLS].max(axis=None) < allowed


@pytest.mark.parametrize(
    ("half_life", "reader"),
    [(math.inf, (1, 0, 0.2, 0)), (300, (1, 0.001, math.inf, 0.6)), (30, (1, 0, math.inf, 0))],
)
def test_recall_and_overlap_hold_as_weights_grow_and_fade(half_life, reader):
    gap, _ = errors(bundled("austin").derive(half_life=half_life), reader, "refined", 100)
    assert gap[RECALLS].abs().max(axis=None) < 0.012


@pytest.mark.parametrize(("D", "beta"), [(0.1, 0.2), (0.1, math.inf), (1, 1)])
def test_chances_are_calibrated(D, beta):
    net = bundled("hefferon")
    seen = lw.compare_replicas(lw.simulate_replicas(net, D, beta=beta, seeds=2000))
    (memory,) = refined_memories(net, checked_reader(D, beta=beta), np.array([net.sentences]))
    for chance, observed in (
        (memory.rows.chance, seen.node_probability),
        (memory.arc_chance, seen.edge_probability.ravel()),
    ):
        tenth = np.minimum(10 * chance, 9).astype(int)
        gaps = np.bincount(tenth, observed - chance) / np.bincount(tenth).clip(min=1)
        assert np.abs(gaps).max() < 0.03
    # Without the exact opening, the neighbours of the first concept are off by far more.
    assert np.abs(seen.node_probability - memory.rows.chance).max() < 0.07
