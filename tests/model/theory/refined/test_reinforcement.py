"""The theory of reinforcement against closed forms."""

import math
from itertools import combinations

import numpy as np
import pytest

import learnwalk as lw
from learnwalk.model.parameters import checked_reader
from learnwalk.model.theory.refined import rows_at
from learnwalk.model.theory.refined.clumps import Visits
from learnwalk.model.theory.refined.families import family_clumps, survival_with_copies

RECALLS = ["node_recall", "edge_recall", "prediction_recall", "self_overlap"]
BOOK = lw.synthetic_network(40, 500, seed=1)


@pytest.mark.parametrize(("births", "deaths"), [(0, 2), (1.5, 2), (3, 1), (45, 50)])
def test_a_family_survives_as_in_a_birth_and_death_process(births, deaths):
    intervals = 40
    age = (intervals - 0.5 - np.arange(intervals)) / intervals
    expected = (births - deaths) / (births - deaths * np.exp((deaths - births) * age))
    found = survival_with_copies(
        np.full((intervals, 1), births / intervals), np.full(intervals, deaths / intervals)
    )
    assert found.ravel() == pytest.approx(expected, rel=0.03, abs=1e-4)


@pytest.mark.parametrize("marked", [1e-6, 0.02, 0.5, 1])
def test_growing_families_leave_clumps_as_in_yules_process(marked):
    # A family of age x has a geometric size with the mean exp(growth x).
    intervals, growth, founders = 30, 4.0, 7.0
    each, unused = np.full((intervals, 1), 1 / intervals), np.ones(intervals)
    visits = Visits(each, founders * each, growth * each, 0 * each, unused, unused, unused, 0)
    expected = founders / growth * math.log1p(marked * math.expm1(growth))
    found = family_clumps(visits, np.full((intervals, 1), marked), forgetting=0.0)
    assert found.sum() == pytest.approx(expected, rel=0.003)


@pytest.mark.parametrize("gamma", [0.3, 0.9])
def test_a_stars_hub_draws_coupons_at_its_first_visit_and_when_it_follows_the_book(gamma):
    leaves, hub_visits = 80, 300
    edges = [("a hub", f"leaf {leaf}", 1, 1) for leaf in range(leaves)]
    net = lw.Network.from_edges(edges, 2 * hub_visits + 1)
    missed = (1 - 1 / leaves) * (1 - (1 - gamma) / leaves) ** (hub_visits - 1)
    found = rows_at(net, checked_reader(1, gamma=gamma), net.sentences).chance
    assert found[1:] == pytest.approx(1 - missed, abs=0.01)


def test_the_originals_are_the_first_visits_and_a_share_of_the_rest():
    edges = [(f"c{i:02}", f"c{j:02}", 1, 1) for i, j in combinations(range(60), 2)]
    rows = rows_at(lw.Network.from_edges(edges, 401), checked_reader(1, gamma=0.8), 401)
    assert rows.memories.sum() == pytest.approx(400)
    assert rows.originals.sum() == pytest.approx(0.2 * 400 + 0.8 * rows.chance.sum(), rel=0.01)


@pytest.mark.parametrize(("alpha", "beta"), [(0, math.inf), (0.01, 0.3), (0, 0)])
def test_the_theory_without_reinforcement_is_the_limit(alpha, beta):
    plain, faint = (
        lw.predict(BOOK, 1, alpha, beta, gamma, [0, 217.5, 500], "refined") for gamma in (0, 1e-9)
    )
    assert faint[RECALLS].to_numpy() == pytest.approx(plain[RECALLS].to_numpy(), abs=0.004)
    assert faint["memories"].equals(plain["memories"])
    assert faint.loc[500].filter(like="precision").isna().all()


def test_with_no_shuffling_nothing_is_learned_before_it_is_taught():
    table = lw.predict(BOOK, 5, gamma=0.7, taus=[33, 217.5], theory="refined")
    assert not table["prediction_recall"].any()
    assert table["self_overlap"].is_monotonic_increasing
