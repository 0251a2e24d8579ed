"""Exposure theory against closed forms, the literal version and simulation."""

import math

import literal
import numpy as np
import pytest
import small_networks as small
from hypothesis import given

import learnwalk as lw
from learnwalk.model import theory
from learnwalk.model.theory.exposure import memory_probability, specific_exposure

PRECISIONS = [
    "precision",
    "precision_current",
    "prediction_precision",
    "prediction_precision_taught",
]


@given(small.networks(), small.efforts, small.forgetting, small.shuffling)
def test_theory_equals_the_literal_version(net, D, alpha, beta):
    taus = [0, 1.5, *range(2, net.sentences, 4), net.sentences]
    ours, (A, F) = lw.predict(net, D, alpha, beta, taus=taus), literal.dense(net)
    for tau, E in zip(taus, literal.exposures(net, alpha * D, beta, taus), strict=True):
        assert ours.loc[tau].to_dict() == pytest.approx(literal.theory(A, F, tau, E, D), abs=1e-8)


@pytest.mark.parametrize("beta", [0, 1e-4, 1e-2, 0.2, 5, 50])
@pytest.mark.parametrize("taus", [[900], [100, 450, 900]])
def test_the_whole_matrix_is_right_at_any_beta(beta, taus):
    net = lw.synthetic_network(70, 900, seed=1)
    ours = specific_exposure(net, np.array(taus), 0.002, beta, keep_matrices=taus)
    for tau, E in zip(taus, literal.exposures(net, 0.002, beta, taus), strict=True):
        assert np.abs(ours.matrix(tau) - E).max() < 1e-9


@given(small.logs(), small.forgetting, small.shuffling)
def test_exposure_of_any_log_equals_the_literal_sum(net, decay, beta):
    taus = [0, 1.5, *range(2, net.sentences, 7), net.sentences]
    ours = specific_exposure(net, np.array(taus), decay, beta, keep_matrices=taus)
    for tau, E in zip(taus, literal.exposures(net, decay, beta, taus), strict=True):
        assert np.abs(ours.matrix(tau) - E).max() < 1e-8


@pytest.mark.parametrize("half_life", [math.inf, 30, 1, 0.1, 1e-4])
def test_exposure_of_a_written_book_equals_the_literal_sum(half_life):
    rng, taus = np.random.default_rng(0), [20, 150]
    mentions = [map(str, rng.integers(0, 3 + s // 6, rng.integers(5))) for s in range(150)]
    net = lw.Network.from_mentions(mentions).derive(half_life=half_life)
    for beta in (0, 1e-3, 0.2, math.inf):
        ours = specific_exposure(net, np.array(taus), 0.002, beta, keep_matrices=taus)
        for tau, E in zip(taus, literal.exposures(net, 0.002, beta, taus), strict=True):
            assert np.abs(ours.matrix(tau) - E).max() < 1e-9
    assert lw.predict(net, theory="mean_field", taus=[150]).self_overlap[150] > 0.95


@pytest.mark.parametrize("beta", [1e-300, 1e-9, 1e-3, 0.7, 800])
def test_closed_form_on_one_edge(beta):
    # Odd lags land on the destination itself, so a memory is real with chance 1 / (1 + q).
    row = lw.predict(small.pair(11), D=0.2, beta=beta, taus=[11]).iloc[0]
    real = 1 / (1 + math.exp(-beta))
    assert row.node_recall == pytest.approx(1 - math.exp(-1))
    assert row.edge_recall == pytest.approx(1 - math.exp(-real), abs=1e-7)
    assert row.precision == pytest.approx(row.node_recall * real, abs=1e-7)


def test_closed_form_of_forgetting():
    prediction = lw.expose(small.pair(101), D=2, alpha=0.01, taus=[101])
    assert prediction.edge_exposure[0, 0] == pytest.approx((1 - math.exp(-2)) / 0.02 / 2)
    assert prediction.D_alpha == pytest.approx((1 - math.exp(-2.02)) / 1.01)
    assert lw.expose(small.pair(101), D=2).D_alpha == 2


@pytest.mark.parametrize("beta", [0, 0.2, math.inf])
@pytest.mark.parametrize("net", [small.toy(), small.written(3)])
def test_memory_probability(net, beta):
    expected = literal.memory_probability(net.weights_at(12).toarray(), beta)
    assert memory_probability(net, 12, beta) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("beta", [0.2, 50, math.inf])
def test_mean_field_is_the_limit_of_large_effort(beta):
    field = lw.predict(small.toy(), D=3, alpha=0.5, beta=beta, theory="mean_field")
    limit = lw.predict(small.toy(), D=1e200, beta=beta)
    assert field.drop(columns="memories").to_numpy() == pytest.approx(
        limit.drop(columns="memories").to_numpy()
    )
    assert field.memories.tolist() == [0, 0] + [math.inf] * 18
    # At τ = 7, a–c is two steps away, while c–d, b–e and a–e would cross to the island.
    T = literal.rows_normalised(small.toy().weights.toarray())
    future = T * (literal.dense(small.toy())[1] > 7)
    expected = future[:3, :3].sum() / future.sum() if beta < math.inf else 0
    assert field.prediction_recall[7] == pytest.approx(expected)


def test_reinforcement_slows_recall_and_leaves_precision_unpredicted():
    reinforced = lw.predict(small.toy(), D=2, beta=1, gamma=0.75)
    slower = lw.predict(small.toy(), D=0.5, beta=1)
    recalls = ["node_recall", "edge_recall", "prediction_recall", "self_overlap"]
    assert reinforced[recalls].equals(slower[recalls])
    assert reinforced[PRECISIONS].isna().all(axis=None)
    assert reinforced.memories[20] == pytest.approx(2 * 18)


@given(small.networks(), small.efforts, small.forgetting, small.shuffling)
def test_jensen_bounds_hold(net, D, alpha, beta):
    prediction, metrics = lw.expose(net, D, alpha, beta), lw.predict(net, D, alpha, beta)
    assert (metrics.node_recall <= prediction.node_recall_bound + 1e-12).all()
    assert (metrics.edge_recall <= prediction.edge_recall_bound + 1e-12).all()
    assert (prediction.cross_overlap <= metrics.self_overlap + 1e-12).all()


def test_a_regular_network_meets_the_bounds():
    triangle = lw.Network.from_edges([("a", "b", 2, 1), ("b", "c", 2, 1), ("a", "c", 2, 1)], 7)
    prediction = lw.expose(triangle, taus=[7])
    assert prediction.node_recall_bound == pytest.approx([1 - math.exp(-6 / 3)])
    assert prediction.edge_recall_bound == pytest.approx([1 - math.exp(-6 / 6)])
    assert prediction.edge_recall_approximation == pytest.approx(prediction.edge_recall_bound)
    assert prediction.cross_overlap == pytest.approx([(1 - math.exp(-1)) ** 2])
    assert prediction.asymmetry_sd[0] == pytest.approx([math.sqrt(2)] * 3)


def test_theory_follows_simulation_on_a_network_that_mixes():
    net = lw.synthetic_network(150, 3000)
    replicas = lw.compare_replicas(lw.simulate_replicas(net, D=2, seeds=200))
    prediction = lw.expose(net, D=2, taus=[net.sentences])
    # The theory is approximate: these are its own errors, well above those of sampling.
    assert np.abs(replicas.node_probability - prediction.node_probability[0]).mean() < 0.02
    assert replicas.cross_overlap == pytest.approx(prediction.cross_overlap[0], rel=0.03)


def test_exposure_too_large_for_memory_is_refused(monkeypatch):
    monkeypatch.setattr(theory, "MAX_SHUFFLED_CONCEPTS", 4)
    with pytest.raises(lw.LearnwalkError, match=r"5 concepts would need about .* GB"):
        lw.predict(small.toy(), beta=1)
    monkeypatch.setattr(theory, "MAX_EXPOSURE_VALUES", 100)
    with pytest.raises(lw.LearnwalkError, match="7 edges at 20 checkpoints"):
        lw.predict(small.toy())


def test_an_unknown_theory_is_named():
    with pytest.raises(lw.LearnwalkError, match="mean_field"):
        lw.predict(small.toy(), theory="guess")
