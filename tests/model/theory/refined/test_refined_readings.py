"""The refined theory on growing and fading weights."""

import math
import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from small_networks import efforts, forgetting, logs, reinforcement, shuffling, written

import learnwalk as lw
from learnwalk.model.parameters import checked_reader
from learnwalk.model.theory.refined import reach_of, refined_memories
from learnwalk.model.theory.refined.visits import edge_flow, time_spent, transitions_after

HALF_LIVES = [None, math.inf, 4, 0.3]


@pytest.mark.parametrize("half_life", HALF_LIVES)
def test_flows_are_the_sums_of_the_shares_of_the_weight(half_life):
    net, halves = written(half_life), [0, 5, 6, 23, 40]
    weights = [net.weights_at(half / 2 + 0.25).toarray() for half in range(40)]
    shares = np.array([each / (each.sum() or 1) for each in weights])
    expected = np.add.reduceat(shares / 2, halves[:-1])
    bounds = np.array(halves) / 2
    assert edge_flow(net, bounds) == pytest.approx(expected[:, net.source, net.target])
    assert time_spent(net, bounds) == pytest.approx(expected.sum(axis=2))


@pytest.mark.parametrize("half_life", HALF_LIVES)
def test_transitions_are_the_rows_of_the_weights(half_life):
    net = written(half_life)
    weights = net.weights_at(13).toarray()
    expected = (weights / weights.sum(axis=1, keepdims=True))[net.arcs.tail, net.arcs.head]
    made = np.searchsorted(net.additions.sentence, 13)
    assert transitions_after(net, made) == pytest.approx(expected)


def test_a_row_keeps_its_transitions_when_its_weights_are_past_a_floats_range():
    events = [("a", "b", 1, 1), ("a", "c", 3, 1), ("c", "d", 1, 5000)]
    net = lw.Network.from_events(events).derive(half_life=0.01)
    arcs = (net.concepts[i] + net.concepts[j] for i, j in zip(*net.arcs[:2], strict=True))
    found = dict(zip(arcs, transitions_after(net, 3), strict=True))
    assert found == {"ab": 0.25, "ac": 0.75, "ba": 1, "ca": 0, "cd": 1, "dc": 1}


def test_an_island_fades_while_it_waits_for_a_path():
    events = [("a", "b", 1, 1), ("x", "y", 8, 10), ("x", "y", 4, 20), ("b", "x", 1, 30)]
    net = lw.Network.from_events(events, 40).derive(half_life=10)
    walked = reach_of(net).net
    assert walked.weights_at(30).nnz == 2
    assert walked.weights_at(31).toarray() == pytest.approx(net.weights_at(31).toarray())


@pytest.mark.parametrize(
    ("half_life", "gamma", "warns"), [(29, 0, 1), (30, 0, 0), (math.inf, 0, 0), (50, 0.9, 1)]
)
def test_a_half_life_too_short_for_the_theory_gets_a_warning(half_life, gamma, warns):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        lw.predict(written(half_life), gamma=gamma, taus=[20], theory="refined")
    assert ["Simulate instead" in str(each.message) for each in caught] == [True] * warns


@settings(max_examples=12)
@given(logs(), efforts, forgetting, shuffling, reinforcement)
def test_any_log_gives_chances(net, D, alpha, beta, gamma):
    taus = np.array([net.sentences / 2, net.sentences])
    with np.errstate(divide="raise", invalid="raise", over="raise"):
        memories = list(refined_memories(net, checked_reader(D, alpha, beta, gamma), taus))
    for tau, (rows, share, chance) in zip(taus, memories, strict=True):
        assert ((chance >= 0) & (chance <= rows.chance[net.arcs.tail] + 1e-9)).all()
        assert np.bincount(net.arcs.tail, share).max() < 1.001
        assert not rows.chance[net.introduced >= tau].any()
