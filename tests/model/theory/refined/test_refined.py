"""The refined theory against closed forms and exact chains on small graphs."""

import math
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import learnwalk as lw
from learnwalk.limits import MAX_REFINED_CONCEPTS
from learnwalk.model.parameters import checked_reader
from learnwalk.model.theory.refined import reach_of, refined_memories, rows_at
from learnwalk.model.theory.refined.clumps import quick_returns
from learnwalk.model.theory.refined.visits import memories_of_visits, opening_visits, time_spent


def complete_graph(size, sentences):
    edges = [(f"c{i:03}", f"c{j:03}", 1, 1) for i, j in combinations(range(size), 2)]
    return lw.Network.from_edges(edges, sentences)


def transitions(net, tau):
    weights = net.weights_at(tau).toarray()
    return weights / np.maximum(weights.sum(axis=1, keepdims=True), 1e-300)


@pytest.mark.parametrize("beta", [0.05, 0.2, 1, 5, math.inf])
def test_a_visit_long_ago_leaves_a_memory_with_the_infinite_product(beta):
    q = math.exp(-beta)
    expected = 1 - math.prod(1 - (1 - q) * q**lag for lag in range(2000))
    assert memories_of_visits(np.array([5000]), 10**6, 0, beta).c == pytest.approx(
        expected, abs=1e-3
    )


def test_with_full_shuffling_the_product_telescopes():
    # Π (1 − 1/t) over the histories t = k + 1 … N is k / N.
    ages = np.array([1, 10, 400, 990, 1000])
    assert memories_of_visits(ages, 1000, 0, 0).c == pytest.approx(ages / 1000, abs=1e-3)


@pytest.mark.parametrize(("alpha", "beta"), [(0.01, 0), (0.002, 0.01), (0.3, 1), (1, 0.2)])
def test_the_ladder_sums_forgetting_and_shuffling_as_the_steps_do(alpha, beta):
    moves, ages = 3000, [1, 2, 7, 150, 2900]
    expected = []
    for age in ages:
        lags = np.arange(age)
        normaliser = np.exp(-beta * np.arange(moves)).cumsum()[moves - age + lags]
        kept = np.exp(-beta * lags) / normaliser * (1 - alpha) ** (age - 1 - lags)
        expected.append(1 - np.prod(1 - kept))
    found = memories_of_visits(np.array(ages), moves, alpha, beta).c
    assert found == pytest.approx(expected, rel=0.01, abs=1e-6)


def test_quick_returns_are_the_sum_of_the_powers_of_t_where_concepts_are_alike():
    ring = [(f"c{i}", f"c{(i + 1) % 9}", 1, 1) for i in range(9)]
    net = lw.Network.from_edges(ring, 50)
    step = transitions(net, 50)
    excess = sum(np.linalg.matrix_power(step, k).diagonal() - 1 / 9 for k in range(1, 500))
    assert quick_returns(net)[-1] == pytest.approx(excess - 1 / 18)


def test_quick_returns_come_from_the_wait_for_a_first_hit():
    edges = [("a", "b", 9, 1), ("b", "c", 1, 1), ("c", "d", 2, 1), ("b", "d", 1, 1)]
    net = lw.Network.from_edges(edges, 50)
    step, pi = transitions(net, 50), net.strength / net.strength.sum()
    returns = quick_returns(net)[-1]
    starts = pi / (1 + returns.clip(min=0))
    for concept in range(net.n):
        rest = np.arange(net.n) != concept
        waits = np.linalg.solve(np.eye(net.n - 1) - step[rest][:, rest], np.ones(net.n - 1))
        wait = starts[rest] @ waits / starts.sum()
        assert returns[concept] == pytest.approx(pi[concept] * (wait + 0.5) - 1, abs=1e-3)


def test_a_trap_that_is_never_found_hides_no_other_concept():
    core = [(f"c{i:02}", f"c{j:02}", 1, 1) for i, j in combinations(range(30), 2)]
    net = lw.Network.from_edges([*core, ("c05", "x", 1e-9, 1), ("x", "y", 2, 1)], 61)
    recall = lw.predict(net, taus=[61], theory="refined")["node_recall"].item()
    assert net.n * recall == pytest.approx(30 - 29 * (28 / 29) ** 59, abs=0.15)


def test_time_spent_adds_up_to_the_papers_exposure():
    net = lw.synthetic_network(40, 500, seed=1)
    bounds = np.array([net.first[0], 17.5, 18, 203.25, 460])
    exposure = lw.expose(net, taus=bounds).node_exposure
    assert time_spent(net, bounds) == pytest.approx(np.diff(exposure, axis=0))


def test_the_opening_uses_the_edges_of_each_steps_own_sentence():
    # At D = 0.1 the third step is at τ = 30 exactly, when the edge of sentence 30 is not current.
    net = lw.Network.from_edges([("a", "b", 2, 1), ("a", "c", 1, 30), ("b", "c", 1, 35)], 100)
    expected = [np.eye(3)[0]]
    for tau in (10, 20, 30, 40, 50):
        expected.append(expected[-1] @ transitions(net, tau))
    assert opening_visits(net, 0.1)[:6] == pytest.approx(np.array(expected))


@pytest.mark.parametrize("D", [0.1, 0.5, 2])
def test_a_complete_graph_is_covered_as_coupons_are_collected(D):
    size, net = 60, complete_graph(60, 301)
    visits = int(D * 301) - int(D)
    expected = 1 - (size - 1) / size * (1 - 1 / (size - 1)) ** (visits - 1)
    recall = lw.predict(net, D, taus=[301], theory="refined")["node_recall"].item()
    assert recall == pytest.approx(expected, abs=0.003)


def test_a_pair_that_holds_the_walker_is_learned_as_the_exact_chain_says():
    core = [(f"c{i:02}", f"c{j:02}", 4, 1) for i, j in combinations(range(20), 2)]
    net = lw.Network.from_edges([*core, ("c05", "door", 1, 2), ("door", "trap", 12, 2)], 1500)
    door = net.concepts.index("door")
    unvisited, step = np.eye(net.n)[0] @ transitions(net, 2), transitions(net, 3)
    for _ in range(1497):
        unvisited = unvisited @ step
        unvisited[door] = 0
    exact = 1 - unvisited.sum()
    assert rows_at(net, checked_reader(1), 1500).chance[door] == pytest.approx(exact, abs=0.01)
    assert lw.expose(net, taus=[1500]).node_probability[0, door] > exact + 0.3


def test_an_island_is_not_learned_before_a_path_leads_to_it():
    edges = [("a", "b", 1, 1), ("x", "y", 5, 10), ("y", "z", 5, 20), ("b", "z", 1, 400)]
    net = lw.Network.from_edges(edges, 500)
    walked, place = reach_of(net)
    assert walked.first[place].tolist() == [1, 400, 400, 400]
    table = lw.predict(net, D=10, taus=[400, 500], theory="refined")
    assert table["node_recall"].tolist() == pytest.approx([0.4, 1])


def test_with_forgetting_at_every_step_one_memory_is_left():
    net = complete_graph(50, 200)
    last = lw.predict(net, alpha=1, beta=0.5, taus=[200], theory="refined").iloc[0]
    assert last["memories"] == 1
    assert last["node_recall"] == pytest.approx(1 / 50, rel=0.02)


@pytest.mark.parametrize(("limit", "near"), [(0, 1e-7), (math.inf, 25)])
def test_the_limits_of_beta_are_met_smoothly(limit, near):
    net = lw.synthetic_network(40, 500, seed=1)
    at, beside = (lw.predict(net, beta=b, taus=[200, 500], theory="refined") for b in (limit, near))
    assert beside.to_numpy() == pytest.approx(at.to_numpy(), abs=1e-4)


@pytest.mark.parametrize("gamma", [0, 0.5])
def test_a_value_does_not_depend_on_the_other_taus(gamma):
    net = lw.synthetic_network(40, 500, seed=1)
    options = {"D": 2, "alpha": 0.01, "beta": 0.3, "gamma": gamma, "theory": "refined"}
    alone = lw.predict(net, taus=[333], **options)
    among = lw.predict(net, taus=[500, 333, 0, 120.5], **options)
    assert among.loc[333].to_numpy() == pytest.approx(alone.loc[333].to_numpy(), nan_ok=True)
    assert not among.loc[0].any()


def test_sizes_past_the_limits_are_refused():
    with pytest.raises(lw.LearnwalkError, match="use a D up to 10,000,000,000, not 1e"):
        lw.predict(complete_graph(3, 100), D=1e11, theory="refined")
    star = lw.Network.from_edges(("hub", str(leaf), 1, 1) for leaf in range(MAX_REFINED_CONCEPTS))
    with pytest.raises(lw.LearnwalkError, match="up to 8,000 concepts"):
        lw.predict(star, theory="refined")


@settings(max_examples=25)
@given(
    edges=st.dictionaries(
        st.sampled_from(list(combinations("abcdef", 2))),
        st.tuples(st.sampled_from([1e-30, 0.5, 1, 7, 1e30]), st.integers(1, 40)),
        min_size=1,
    ),
    D=st.sampled_from([1e-3, 0.1, 0.29, 3, 1e9]),
    alpha=st.sampled_from([0, 1e-12, 0.05, 1]),
    beta=st.sampled_from([0, 0.2, 300, math.inf]),
    gamma=st.sampled_from([0, 0, 0.5, 1]),
)
def test_any_small_book_gives_chances(edges, D, alpha, beta, gamma):
    net = lw.Network.from_edges([(*pair, *values) for pair, values in edges.items()], 40)
    taus = np.array([0, 1, 12.5, 40])
    with np.errstate(divide="raise", invalid="raise"):
        table = lw.predict(net, D, alpha, beta, gamma, taus=taus, theory="refined")
        memories = list(refined_memories(net, checked_reader(D, alpha, beta, gamma), taus))
    assert (table.dropna(axis=1, how="all") >= -1e-9).all(axis=None)
    for tau, (rows, _, arc_chance) in zip(taus, memories, strict=True):
        assert (arc_chance >= 0).all()
        assert (arc_chance <= rows.chance[net.arcs.tail] + 1e-9).all()
        assert not rows.chance[net.introduced >= tau].any()
