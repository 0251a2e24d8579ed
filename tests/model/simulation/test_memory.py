"""Reconstruction and metrics are exact."""

import math
from collections import defaultdict

import literal
import numpy as np
import pytest
import small_networks as small
from hypothesis import given
from hypothesis import strategies as st

import learnwalk as lw
from learnwalk.model.clock import checkpoints, steps_by
from learnwalk.model.simulation import draws
from learnwalk.model.simulation.simulate import stretch_ends

any_reader = st.tuples(small.efforts, small.forgetting, small.shuffling, small.reinforcement)


def as_walk(net, reader, walked):
    """The literal walker's x, x′ and f, in the form that the product stores."""
    moves = len(walked.origins)
    lifetimes, alive = np.full(moves, moves, dtype=np.uint32), defaultdict(list)
    for move, lost in enumerate(walked.forgotten):
        for cell in lost:
            made = alive[cell].pop()
            lifetimes[made] = move - made
        alive[walked.origins[move], walked.x[move + 1]].append(move)
    path, origins = (np.array(nodes, dtype=np.uint16) for nodes in (walked.x, walked.origins))
    return lw.Walk(net, *reader, 0, path, origins, lifetimes)


@given(small.networks(), any_reader.filter(lambda reader: reader[2] != 1e-4))
def test_reconstruction_equals_the_memory_that_the_literal_walker_held(net, reader):
    taus = np.arange(0, net.sentences + 0.5, 0.5)
    walked = literal.walk(net, *reader, np.random.default_rng(0), taus)
    walk = as_walk(net, reader, walked)
    for tau, held in zip(taus, walked.memories, strict=True):
        assert np.array_equal(walk.memory(tau).toarray(), held)


@pytest.mark.parametrize("alpha", [0, 0.001, 0.2])
def test_reconstruction_equals_the_memory_that_the_kernel_held(alpha):
    net = lw.synthetic_network(30, 400)
    walk = lw.simulate(net, 30, alpha, 0.5, 0.6, seed=2)
    moves, (keys,) = len(walk.origins), draws.stream_keys([2])
    path = np.empty_like(walk.path)
    lags = draws.draw_lags(keys[draws.LAG_STREAM], 0.5, moves)
    tables = (draws.exits_of(net), np.zeros(net.n, np.uint32), stretch_ends(net, 30.0)[0])
    pool, start, size, _ = memories = draws.MemoryPool.empty(net.n, moves)
    ahead = np.empty(draws.MOVES_AHEAD, np.uint64)
    draws.walk_reinforced(*tables, keys, 0.6, lags, walk.lifetimes, path, memories, ahead)
    held = np.zeros((net.n, net.n), dtype=int)
    for origin in range(net.n):
        for entry in pool[start[origin] :][: size[origin]].tolist():
            held[origin, entry & 0xFFFF] += entry >> 16 >= moves
    assert np.array_equal(path, walk.path)
    assert np.array_equal(walk.memory().toarray(), held)


@given(small.networks(), any_reader, st.integers(1, 7))
def test_metrics_equal_their_definitions(net, reader, stride):
    walk, (A, F) = lw.simulate(net, *reader), literal.dense(net)
    for tau, row in walk.metrics(np.arange(0, net.sentences + 0.5, 0.5)[::stride]).iterrows():
        expected = literal.metrics(A, F, tau, walk.memory(tau).toarray())
        assert row.to_dict() == pytest.approx(expected, abs=1e-12)


def test_metrics_keep_the_order_of_taus_and_do_not_depend_on_the_others():
    walk = lw.simulate(small.toy(), 9, 0.05, 0.2)
    shuffled = walk.metrics([20, 7, 20, 0])
    assert shuffled.index.name == "tau"
    assert shuffled.equals(walk.metrics(range(21)).loc[[20, 7, 20, 0]])


def test_d_is_the_decimal_that_was_typed():
    assert steps_by(100, 0.29) == 29
    # The first edge is current from τ just over 1, so that all 29 steps are moves.
    assert lw.simulate(small.pair(100), D=0.29).memory().sum() == 29
    assert lw.simulate(small.pair(100), D=np.float32(0.29)).D == 0.29
    assert lw.simulate(small.pair(3000), D=1 / 3).memory().sum() == 999


def test_the_walker_waits_for_the_first_edge():
    walk = lw.simulate(small.toy(), D=3)
    assert walk.waited == 6
    assert walk.metrics([2, 2.4, 20]).memories.tolist() == [0, 1, 54]


def test_checkpoints_are_distinct_and_end_with_the_book():
    assert checkpoints(small.pair(7015))[[0, 59, 99]].tolist() == [71, 4209, 7015]
    assert checkpoints(small.toy()).tolist() == list(range(1, 21))


def test_replica_statistics_equal_their_definitions():
    net = small.toy()
    walks = lw.simulate_replicas(net, 2, 0.05, 0.5, 0.3, seeds=7)
    M = np.array([walk.memory(17).toarray() for walk in walks])
    learned = (M > 0) & (net.weights.toarray() > 0)
    Q = np.einsum("aij,bij->ab", learned, learned, dtype=float) / net.m
    forth, back = M[:, net.source, net.target], M[:, net.target, net.source]

    replicas = lw.compare_replicas(walks, tau=17)
    assert replicas.overlap == pytest.approx(Q)
    assert replicas.cross_overlap == pytest.approx(Q[~np.eye(7, dtype=bool)].mean())
    assert replicas.node_probability == pytest.approx(M.any(axis=2).mean(axis=0))
    assert pytest.approx(np.mean([forth > 0, back > 0], axis=1)) == replicas.edge_probability.T
    assert replicas.asymmetry_mean == pytest.approx((forth - back).mean(axis=0))
    assert replicas.asymmetry_sd == pytest.approx((forth - back).std(axis=0, ddof=1))
    assert math.isnan(lw.compare_replicas(walks[:1]).cross_overlap)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"D": -1}, "D must be"),
        ({"D": math.nan}, "D must be"),
        ({"D": math.inf}, "D must be"),
        ({"D": 0.01}, "too small for one step"),
        ({"D": 1e9}, r"2e\+10 steps and about 320 GB"),
        ({"D": 1e308}, "The limit is"),
        ({"alpha": 1.5}, "alpha must be"),
        ({"beta": -1}, "beta must be"),
        ({"beta": None}, "beta must be"),
        ({"gamma": 1.01}, "gamma must be"),
        ({"seed": -1}, "seed must be"),
        ({"seed": 0.5}, "seed must be"),
    ],
)
def test_bad_parameters_are_named(arguments, cause):
    with pytest.raises(lw.LearnwalkError, match=cause):
        lw.simulate(small.toy(), **arguments)


@pytest.mark.parametrize("taus", [[21], [-1], [math.nan], [], "end", [[1, 2]]])
def test_bad_taus_are_named(taus):
    with pytest.raises(lw.LearnwalkError, match="tau"):
        lw.simulate(small.toy()).metrics(taus)
