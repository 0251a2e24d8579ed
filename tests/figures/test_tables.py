"""The numbers beside the figures, against the model used directly."""

import math
from unittest.mock import patch

import numpy as np
import pandas as pd
import pytest
from scipy.stats import spearmanr

import learnwalk as lw
from learnwalk.campaign.presets import read_preset
from learnwalk.campaign.studies import MOST_VALUES_DRAWN
from learnwalk.campaign.tasks import Task
from learnwalk.figures.paper.fig04_exposure import correlation_text, spearman
from learnwalk.files.spreadsheet import unguard


@pytest.fixture
def table(drawn):
    def read(name, query="index >= 0"):
        names = dict.fromkeys(("source", "target"), str)
        path = drawn.path / "figures" / "awkward" / f"{name}.csv"
        rows = pd.read_csv(path, dtype=names, keep_default_na=False, na_values=[""]).query(query)
        assert len(rows)
        return rows

    return read


def walks(net, seeds=5, **reader):
    return [lw.simulate(net, seed=seed, **reader) for seed in range(seeds)]


def places(net, rows):
    return tuple(
        [net.concepts.index(unguard(name)) for name in rows[end]] for end in ("source", "target")
    )


@pytest.mark.parametrize("preset", ["paper", "quick"])
def test_presets_define_every_series_and_none_is_thinned(preset):
    series = read_preset(preset).series
    assert series.keys() == MOST_VALUES_DRAWN.keys()
    for name, grid in series.items():
        for axis in ("D", "alpha", "beta", "gamma"):
            assert len(getattr(grid, axis)) <= MOST_VALUES_DRAWN[name].get(axis, 1)


def test_curves_use_the_seeds_of_their_own_series(table, awkward_net):
    # The asymmetry series gives this reader 20 seeds, and the recall series 5.
    rows = table("recall-along-book", "D == 1").groupby("method")["edge_recall"]
    simulated = np.mean([walk.metrics()["edge_recall"] for walk in walks(awkward_net)], axis=0)
    assert rows.get_group("mean").to_numpy() == pytest.approx(simulated)
    for theory in ("exposure", "mean_field", "refined"):
        expected = lw.predict(awkward_net, theory=theory)["edge_recall"]
        assert rows.get_group(theory).to_numpy() == pytest.approx(expected.to_numpy(), abs=1e-8)


def test_recall_against_effort(table, awkward_net):
    row = table("recall-against-effort", "method == 'exposure'").iloc[7]
    expected = lw.predict(awkward_net, D=row["D"]).iloc[-1]
    assert row["node_recall"] == pytest.approx(expected["node_recall"])
    assert row["node_recall_bound"] == pytest.approx(1 - math.exp(-expected["memories"] / 8))


def test_forgetful_readers_are_compared_with_a_perfect_memory(table, awkward_net):
    row = table("forgetting-collapse", "alpha == 0.01 and D == 10").iloc[0]
    assert row["D_alpha"] == pytest.approx((1 - math.exp(-6)) / 0.6)
    expected = lw.predict(awkward_net, D=row["D_alpha"])["edge_recall"].iloc[-1]
    assert row["edge_recall_theory"] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("name", "reader", "column", "metric"),
    [
        ("forgetting-collapse", {"D": 10, "alpha": 0.01}, "edge_recall_refined", "edge_recall"),
        (
            "reinforcement-collapse",
            {"D": 10, "beta": 0.2, "gamma": 0.9},
            "self_overlap_refined",
            "self_overlap",
        ),
        ("recall-against-effort", {"D": 4}, "node_recall", "node_recall"),
        ("precision-against-beta", {"D": 1, "beta": 0.03}, "final_precision", "precision"),
    ],
)
def test_final_values_of_the_refined_theory(table, awkward_net, name, reader, column, metric):
    method = "mean" if column.endswith("refined") else "refined"
    query = " and ".join(
        f"{key} == {value!r}" for key, value in (reader | {"method": method}).items()
    )
    expected = lw.predict(awkward_net, **reader, taus=60, theory="refined")[metric].item()
    assert table(name, query)[column].item() == pytest.approx(expected, abs=1e-8)


def test_a_query_adds_the_checkpoints_that_no_figure_shows(table, drawn, awkward_net):
    shown = table("prediction-loops", "method == 'refined' and D == 1 and beta == 1")
    (stored,) = (drawn.path / "results" / "refined" / "awkward").glob("D1_alpha0_beta1_gamma0.*")
    with np.load(stored) as archive:
        assert archive["table"][:, 0].tolist() == shown["tau"].tolist()
    assert len(shown) < 60
    # Other tests read this campaign, so the query must store nothing.
    with patch.object(Task, "write", side_effect=OSError):
        rows = lw.results(drawn.path, table="refined", book="awkward", D=1, beta=1)
    expected = lw.predict(awkward_net, beta=1, theory="refined")
    assert rows.set_index("tau")[list(expected)].equals(expected)
    assert shown["precision"].tolist() == pytest.approx(
        expected["precision"][shown["tau"]].tolist(), abs=1e-8
    )


def test_peaks_are_those_of_the_mean_curve(table, awkward_net):
    row = table("prediction-against-beta", "method == 'mean' and D == 1 and beta == 0.2").iloc[0]
    curves = [w.metrics()["prediction_precision_taught"] for w in walks(awkward_net, beta=0.2)]
    assert row["peak_prediction_precision"] == pytest.approx(np.mean(curves, axis=0).max())


def test_edges_are_real_predicted_or_spurious(table, awkward_net):
    for rows in (table("precision-fragment"), table("prediction-closures")):
        first = awkward_net.first_sentences.toarray()[places(awkward_net, rows)]
        expected = ["spurious" if not f else "real" if f < 36 else "predicted" for f in first]
        assert rows["kind"].tolist() == expected
        assert set(expected) == {"real", "predicted", "spurious"}
    current = awkward_net.weights_at(36).toarray()
    two_apart = (current @ current)[places(awkward_net, rows)] > 0
    assert (rows["position"] == "closure").tolist() == list(two_apart & (rows["kind"] != "real"))


def test_learned_networks_and_their_overlap(table, awkward_net):
    chosen = "gamma == 0.9 and beta == 0.2"
    first, second = (w.memory().toarray() for w in walks(awkward_net, 2, beta=0.2, gamma=0.9))
    rows = table("reinforcement-networks", chosen)
    i, j = places(awkward_net, rows)
    assert rows["transition"].to_numpy() == pytest.approx(first[i, j] / first.sum(axis=1)[i])
    shared = np.count_nonzero(first * second * awkward_net.weights.toarray()) / awkward_net.m
    overlap = table("reinforcement-overlaps", f"{chosen} and seed_a == 0 and seed_b == 1")
    assert overlap["overlap"].item() == pytest.approx(shared)
    point = table("reinforcement-collapse", f"{chosen} and D == 10").iloc[0]
    expected = lw.predict(awkward_net, D=1, beta=0.2)["self_overlap"].iloc[-1]
    assert point["self_overlap_theory"] == pytest.approx(expected)


def test_bins_of_asymmetry_add_up_to_all_edges(table, awkward_net):
    rows = table("asymmetry", "gamma == 0.5 and beta > 1")
    memories = np.array([walk.memory().toarray() for walk in walks(awkward_net, 20, gamma=0.5)])
    variance = (memories - memories.transpose(0, 2, 1)).var(axis=0, ddof=1).sum() / 2
    assert rows["variance"] @ rows["edges"] == pytest.approx(variance)
    steps = lw.predict(awkward_net)["memories"].iloc[-1]
    assert rows["variance_theory"] @ rows["edges"] == pytest.approx(steps)


@pytest.mark.parametrize("name", ["growth-plain", "growth-shuffled"])
def test_memory_probabilities_sum_to_one(table, awkward_net, name):
    totals = table(name).groupby("quantity")["value"].sum()
    assert totals[["p_early", "p_middle", "p_late"]].tolist() == pytest.approx([1, 1, 1])
    assert totals["exposure"] == pytest.approx(60 - awkward_net.first[0])


def test_correlation_is_spearmans(table):
    rows = table("exposure-edges")
    rho, p = spearmanr(rows["weight"], rows["exposure"])
    assert spearman(rows, "weight") == pytest.approx(rho)
    assert correlation_text(rho, len(rows)) == f"ρ = {rho:.2f}, $p$ = {p:.2g}"
