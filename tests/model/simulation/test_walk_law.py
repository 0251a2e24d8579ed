"""The kernels sample the law of the paper's walk."""

import math
from functools import cache

import literal
import numpy as np
import pytest
from scipy import stats
from small_networks import pair, toy, written

import learnwalk as lw
from learnwalk.model.simulation.draws import (
    FORGETTING_STREAM,
    LAG_STREAM,
    _draw_uniforms,
    draw_lags,
    stream_keys,
)
from learnwalk.model.simulation.walk import memory_cells

INF = math.inf
D, TAUS = 1.5, (10, 20)
# About 150 comparisons a case: a true kernel passes all cases 99 times in 100.
Z_LIMIT = 4.5
TOY, FADING, ALL = toy(), written(2), (0.1, 0.5, 0.6)


def features(memories):
    """Means alone would miss reinforcement, which mostly widens the spread."""
    M = np.array(memories, dtype=float).reshape(len(memories), -1)
    return np.hstack([M, M > 0, M**2])


@cache
def literal_sample(net, effects, size=1200, tail=INF):
    rng = np.random.default_rng(1)
    return features([literal.walk(net, D, *effects, rng, TAUS, tail).memories for _ in range(size)])


def kernel_sample(net, effects, size=4000, tail=INF):
    memories = np.zeros((size, len(TAUS), net.n, net.n))
    walks = lw.simulate_replicas(net, D, *effects, size, tail=tail)
    for sample, walk in zip(memories, walks, strict=True):
        for memory, tau in zip(sample, TAUS, strict=True):
            origin, destination, count = memory_cells(walk, tau)
            memory[origin, destination] = count
    return features(memories)


def largest_z(one, other):
    error = np.vstack([one, other]).std(axis=0) * math.sqrt(1 / len(one) + 1 / len(other))
    return (np.abs(one.mean(axis=0) - other.mean(axis=0)) / np.maximum(error, 1e-12)).max()


@pytest.mark.parametrize(
    ("effects", "net"),
    [
        pytest.param((0, INF, 0), TOY, id="plain"),
        pytest.param((0.15, INF, 0), TOY, id="forgetting"),
        pytest.param((0, 0.3, 0), TOY, id="shuffling"),
        pytest.param((0, 0, 0), TOY, id="full shuffling"),
        pytest.param((0, INF, 0.7), TOY, id="reinforcement"),
        pytest.param((0.4, INF, 1), TOY, id="reinforcement of what is soon forgotten"),
        pytest.param(ALL, TOY, id="all"),
        pytest.param(ALL, written(INF), id="all with growing weights"),
        pytest.param(ALL, FADING, id="all with fading weights"),
        pytest.param((0, INF, 0), written(0.004), id="fading at once"),
    ],
)
def test_kernels_and_the_literal_walk_sample_one_law(effects, net):
    assert largest_z(literal_sample(net, effects), kernel_sample(net, effects)) < Z_LIMIT


@pytest.mark.parametrize(("effects", "scale"), [((0, INF, 0), 0.37), (ALL, 1e9)])
def test_fractional_and_huge_weights_keep_the_law(effects, scale):
    assert largest_z(literal_sample(TOY, effects), kernel_sample(toy(scale), effects)) < Z_LIMIT


@pytest.mark.parametrize("effects", [(0.3, INF, 0), (0.3, 0.5, 0.6)])
@pytest.mark.parametrize("tail", [0.5, 1, 3])
def test_walks_with_a_tail_sample_the_literal_law_and_not_the_exponential_one(tail, effects):
    sample = literal_sample(TOY, effects, tail=tail)
    assert largest_z(sample, kernel_sample(TOY, effects, tail=tail)) < Z_LIMIT
    assert largest_z(sample, kernel_sample(TOY, effects, 1000)) > Z_LIMIT


def test_the_comparison_notices_a_change_in_any_effect():
    for other in [(0.12, 0.5, 0.6), (0.1, 0.9, 0.6), (0.1, 0.5, 0.45)]:
        assert largest_z(literal_sample(TOY, ALL), kernel_sample(TOY, other)) > Z_LIMIT, other
    assert largest_z(literal_sample(FADING, ALL), kernel_sample(written(6), ALL)) > Z_LIMIT


@pytest.mark.parametrize("half_life", [INF, 300, 5, 0.2, 1e-5])
def test_steps_follow_the_weights_of_a_long_book(half_life):
    """Nothing is added in its last sentence, so the steps there follow one matrix."""
    rng = np.random.default_rng(0)
    mentions = [*(rng.choice(list("abcdef"), rng.integers(4)) for _ in range(1999)), []]
    net = lw.Network.from_mentions(mentions).derive(half_life=half_life)
    path = lw.simulate(net, D=1000).path[-1001:]
    T = literal.rows_normalised(np.array([literal.row_after(net, i, 1999) for i in range(6)]))
    M = np.zeros((6, 6))
    np.add.at(M, (path[:-1], path[1:]), 1)
    tails = stats.binom(M.sum(axis=1, keepdims=True), T)
    assert min(tails.cdf(M).min(), tails.sf(M - 1).min()) > 1e-4


def test_steps_follow_the_transition_matrix():
    edges = [("a", "b", 3, 1), ("b", "c", 1, 1), ("a", "c", 5, 1), ("c", "d", 2, 1)]
    net = lw.Network.from_edges(edges, 1000)
    M = lw.simulate(net, D=200).memory().toarray()
    expected = M.sum(axis=1, keepdims=True) * literal.rows_normalised(net.weights.toarray())
    real = expected > 0
    assert not M[~real].any()
    assert stats.chisquare(M[real], expected[real], ddof=net.n - 1).pvalue > 1e-3


@pytest.mark.parametrize("beta", [0.0, 1e-300, 1e-7, 0.3, 2.0])
def test_the_lag_is_geometric_over_the_history_so_far(beta):
    keys = stream_keys(range(5000))[:, 0]
    fourth = [draw_lags(key, beta, 4)[3] for key in keys]
    chance = np.exp(-beta * np.arange(4))
    assert stats.chisquare(np.bincount(fourth), len(keys) * chance / chance.sum()).pvalue > 1e-3


@pytest.mark.parametrize("tail", [INF, 1])
def test_a_walk_does_not_depend_on_the_last_digits_of_numpys_logarithm(monkeypatch, tail):
    (keys,), log = stream_keys([5]), np.log
    streams = keys[[LAG_STREAM, FORGETTING_STREAM]]
    draws = [-math.log(_draw_uniforms(key, 300, 1)[0]) for key in streams]
    # Move 300 then has a lag and a lifetime that are within rounding of a whole number.
    rate = (draws[1] if tail == INF else math.expm1(draws[1])) / 20
    reader = {"alpha": -math.expm1(-rate), "beta": draws[0] / 3, "seed": 5, "tail": tail}
    walks = []
    for error in (1 - 1e-13, 1 + 1e-13):
        monkeypatch.setattr(np, "log", lambda x, out, e=error: np.multiply(log(x), e, out))
        walks.append(lw.simulate(pair(400), **reader))
    assert walks[0].lifetimes[300] in (20, 21)
    assert np.array_equal(walks[0].lifetimes, walks[1].lifetimes)
    assert np.array_equal(walks[0].origins, walks[1].origins)


def test_memories_follow_the_geometric_series():
    alpha, moves = 0.05, 40
    walks = lw.simulate_replicas(pair(moves + 1), alpha=alpha, seeds=2000)
    held = [memory_cells(walk)[2].sum() for walk in walks]
    assert abs(np.mean(held) - (1 - (1 - alpha) ** moves) / alpha) < 4 * stats.sem(held)


def test_a_memory_survives_the_step_that_made_it():
    assert lw.simulate(toy(), alpha=1).metrics(range(3, 21)).memories.eq(1).all()


def test_full_reinforcement_never_leaves_the_first_edge():
    M = lw.simulate(toy(), D=10, gamma=1).memory().toarray()
    assert M[0, 1] == M[1, 0] == M.sum() / 2 == 90


def test_a_seed_gives_one_path_at_every_alpha_and_beta():
    plain = lw.simulate(toy(), D=20, seed=3)
    assert np.array_equal(plain.path, lw.simulate(toy(), 20, 0.1, 0.2, seed=3).path)
    assert not np.array_equal(plain.path, lw.simulate(toy(), D=20, seed=4).path)


@pytest.mark.parametrize(("net", "gamma"), [(TOY, 0), (TOY, 0.5), (FADING, 0)])
def test_batching_changes_nothing(net, gamma):
    seeds = [5, 0, 2**63 - 1, *range(10, 20)]
    for together in lw.simulate_replicas(net, 5, 0.1, 0.2, gamma, seeds):
        alone = lw.simulate(net, 5, 0.1, 0.2, gamma, together.seed)
        for name in ("path", "origins", "lifetimes"):
            assert np.array_equal(getattr(alone, name), getattr(together, name))
