"""Forgetting with a long tail, in walks and in theory, against sums and integrals of its law."""

import math

import literal
import numpy as np
import pytest
import small_networks as small
from scipy import stats
from scipy.integrate import quad

import learnwalk as lw
from learnwalk.model import theory
from learnwalk.model.forgetting_law import decay_mixture, fill_lifetimes
from learnwalk.model.parameters import checked_reader
from learnwalk.model.simulation.walk import memory_cells
from learnwalk.model.theory.exposure import specific_exposure

TAILS = [0.5, 1, 3]
TOY, BOOK = small.toy(), lw.synthetic_network(40, 400, seed=1)


@pytest.mark.parametrize("tail", TAILS)
@pytest.mark.parametrize(("alpha", "moves"), [(0.3, 40), (0.002, 10_000)])
def test_the_mean_number_of_memories_is_the_sum_of_the_law(tail, alpha, moves):
    walks = lw.simulate_replicas(small.pair(moves + 1), alpha=alpha, seeds=500, tail=tail)
    held = [memory_cells(walk)[2].sum() for walk in walks]
    expected = literal.survival(-math.log(1 - alpha), tail, np.arange(moves)).sum()
    assert abs(np.mean(held) - expected) < 4 * stats.sem(held)


@pytest.mark.parametrize("tail", [1e-9, 0.01, *TAILS, 1e6])
@pytest.mark.parametrize("alpha", [1e-6, 0.9])
def test_lifetimes_invert_the_law_up_to_the_longest_walk(tail, alpha):
    lifetimes = np.unique(np.geomspace(1, 2e8, 200).astype(np.uint32))
    for age in (lifetimes - 0.9, lifetimes - 0.1):
        draws = tail * np.log1p(-math.log1p(-alpha) * age / tail)
        found = np.empty_like(lifetimes)
        fill_lifetimes(found, draws, alpha, tail, 200_000_000)
        assert np.array_equal(found, lifetimes)


def test_a_tail_keeps_the_path_and_origins_and_only_lengthens_lifetimes():
    plain, tailed = (lw.simulate(BOOK, 3, 0.05, 0.2, seed=4, tail=k) for k in (math.inf, 1))
    assert (plain.tail, tailed.tail) == (math.inf, 1)
    assert np.array_equal(plain.path, tailed.path)
    assert np.array_equal(plain.origins, tailed.origins)
    assert (tailed.lifetimes >= plain.lifetimes).all()
    assert tailed.lifetimes.max() == len(tailed.origins) > plain.lifetimes.max()


@pytest.mark.parametrize("tail", [1e-300, 0.01, 1, 1e300])
def test_no_tail_changes_certain_loss_or_no_loss(tail):
    assert lw.simulate(TOY, alpha=1, tail=tail).metrics(range(3, 21)).memories.eq(1).all()
    assert lw.simulate(TOY, tail=tail).metrics().equals(lw.simulate(TOY).metrics())
    for name in ("exposure", "mean_field", "refined"):
        assert lw.predict(TOY, theory=name, tail=tail).equals(lw.predict(TOY, theory=name))


@pytest.mark.parametrize(("tail", "alpha"), [(5e-324, 0), (1e-10, 0), (1e8, 0.1), (1e300, 0.1)])
def test_extreme_tails_forget_nothing_or_forget_exponentially(tail, alpha):
    limit = lw.simulate(BOOK, alpha=alpha).metrics()
    assert lw.simulate(BOOK, alpha=0.1, tail=tail).metrics().equals(limit)
    ours, expected = lw.expose(BOOK, alpha=0.1, tail=tail), lw.expose(BOOK, alpha=alpha)
    assert ours.node_exposure == pytest.approx(expected.node_exposure, rel=1e-4)
    assert ours.D_alpha == pytest.approx(expected.D_alpha, rel=1e-6)


@pytest.mark.parametrize("tail", [1e-4, 0.1, *TAILS, 2, 30, 1e4])
@pytest.mark.parametrize("decay", [1e-12, 1e-3, 1, 1e4])
def test_the_mixture_gives_the_law_at_every_age(tail, decay):
    ages = np.append(0, np.geomspace(1e-6, 10_000, 300))
    decays, weights = decay_mixture(decay, tail, 10_000)
    mixed = np.exp(-np.outer(ages, decays)) @ weights
    assert mixed == pytest.approx(literal.survival(decay, tail, ages), rel=2e-4, abs=1e-250)


@pytest.mark.parametrize("tail", TAILS)
@pytest.mark.parametrize("beta", [0, 0.2, math.inf])
@pytest.mark.parametrize(("net", "decay"), [(BOOK, 0.01), (BOOK, 3), (small.written(2), 0.5)])
def test_exposure_is_within_a_thousandth_of_the_direct_integral(net, decay, beta, tail):
    taus = np.array([0, 3.5, net.sentences // 2, net.sentences])
    whole = specific_exposure(net, taus, decay, beta, taus, tail=tail)
    on_edges = specific_exposure(net, taus, decay, beta, tail=tail)
    assert whole.tail == on_edges.tail == tail
    for row, tau in enumerate(taus):
        E = literal.exposure_with_tail(net, decay, tail, beta, tau)
        np.testing.assert_allclose(whole.matrix(tau), E, rtol=1e-3, atol=1e-14)
        np.testing.assert_allclose(on_edges.node[row], E.sum(axis=1), rtol=1e-3)
        np.testing.assert_allclose(on_edges.edge[row], E[net.source, net.target], 1e-3, 1e-14)


@pytest.mark.parametrize("tail", TAILS)
def test_predictions_follow_the_tail(tail):
    E = literal.exposure_with_tail(TOY, 0.2, tail, 0.5, 20)
    row = lw.predict(TOY, 2, 0.1, 0.5, taus=[20], tail=tail).loc[20]
    assert row.to_dict() == pytest.approx(literal.theory(*literal.dense(TOY), 20, E, 2), rel=1e-3)
    prediction = lw.expose(TOY, 2, 0.1, 0.5, tail=tail)
    assert prediction.node_probability[-1].mean() == pytest.approx(row.node_recall)
    mean_survival = quad(lambda age: literal.survival(0.2, tail, age), 0, 20)[0] / 20
    assert prediction.D_alpha == pytest.approx(2 * mean_survival)


def test_the_refined_theory_refuses_a_tail_and_says_so_beforehand():
    reader = checked_reader(1, 0.1)
    assert not theory.theory_serves("refined", reader, 1)
    assert theory.theory_serves("refined", reader, math.inf)
    with pytest.raises(
        lw.LearnwalkError, match="only for exponential forgetting, not for tail = 1"
    ):
        lw.predict(TOY, *reader, theory="refined", tail=1)


def test_whole_matrices_for_every_rate_are_refused_if_they_would_not_fit(monkeypatch):
    monkeypatch.setattr(theory, "MAX_EXPOSURE_VALUES", 2 * BOOK.n**2)
    assert specific_exposure(BOOK, np.array([400]), 0.1, 0.2, [400]).matrices
    with pytest.raises(lw.LearnwalkError, match="Keep no matrices"):
        specific_exposure(BOOK, np.array([400]), 0.1, 0.2, [400], tail=1)


@pytest.mark.parametrize("call", [lw.simulate, lw.simulate_replicas, lw.predict, lw.expose])
@pytest.mark.parametrize("tail", [0, -1, math.nan, "long", None, True])
def test_a_tail_out_of_range_is_named(call, tail):
    with pytest.raises(lw.LearnwalkError, match="tail must be a number above 0"):
        call(TOY, tail=tail)
