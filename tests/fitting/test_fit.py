"""A fit finds what was planted, and its scores are those of their definitions."""

import math

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import brentq
from simulated_readers import responses_of

import learnwalk as lw
from learnwalk.cli import main
from learnwalk.fitting import candidates, evaluation
from learnwalk.fitting.candidates import WalkBudget, best_walk_start, fit_candidates
from learnwalk.fitting.least_squares import ParameterSpace, ParameterValues
from learnwalk.fitting.responses import read_responses
from learnwalk.network.stored import write_stored

RNG = np.random.default_rng(0)
NAMES = ["<b>=c0", *(f"c{k}" for k in range(1, 40))]
NET = lw.Network.from_mentions(
    [NAMES[int((4 + s * 0.3) * u**1.5)] for u in RNG.random(RNG.integers(1, 5))] for s in range(120)
)


@pytest.fixture(autouse=True)
def fewer_draws(monkeypatch):
    monkeypatch.setattr(candidates, "SLOPE_BUDGET", WalkBudget(100, 100, 0))
    monkeypatch.setattr(candidates, "SHARE_BUDGET", WalkBudget(1000, 1000, 0))
    monkeypatch.setattr(evaluation, "PARAMETER_RESAMPLES", 100)
    monkeypatch.setattr(evaluation, "FOLDS", 3)


def lists_with(chances, respondents, rng):
    """Lists in which each respondent gives each concept with its chance."""
    respondent, concept = (rng.random((respondents, NET.n)) < chances).nonzero()
    return pd.DataFrame({"reader": respondent, "concept": np.array(NET.concepts)[concept]})


def by_count(respondents=200, seed=0):
    """Lists that follow the plain count of sentences."""
    return lists_with(
        -np.expm1(-0.1 * NET.sentence_counts), respondents, np.random.default_rng(seed)
    )


@pytest.mark.parametrize(
    ("kind", "planted", "model"),
    [
        ("lists", {"D": 1, "half_life": 3}, "walk"),
        ("lists", {"D": 1}, "paper walk"),
        ("maps", {"D": 2, "half_life": 10, "alpha": 0.01, "beta": 1}, "walk"),
    ],
)
def test_planted_parameters_are_found(kind, planted, model):
    fit = lw.fit(NET, responses_of(NET, kind, 300, **planted))
    assert fit.model == model
    for name, truth in planted.items():
        found = fit.parameters.loc[name]
        # Twice the 95% interval, which is four standard errors.
        assert abs(found.estimate - truth) < found.high - found.low < 1.5 * truth
        assert found.determined
    assert fit.parameters.determined[["alpha", "beta"]].tolist() == [kind == "maps"] * 2
    assert fit.scores.r2["fitted"] > max(fit.scores.r2["count"], 0.9)


def test_intervals_cover_at_about_their_rate():
    """On readers who follow the theory, which is quick. benchmarks/fitting.py tries walks."""
    chances = lw.expose(NET.derive(half_life=3), D=1, taus=[120]).node_probability[0]
    rng, fixed = np.random.default_rng(1), {"alpha": 0.0, "attention": 1e-9, "fragility": 0.0}
    scaled = []
    for _ in range(30):
        read = read_responses(NET, lists_with(chances, 150, rng), None)
        (candidate,) = fit_candidates(read, fixed, 0)
        found = evaluation.parameter_table(candidate, read, set(fixed), rng)
        found = found.loc[["D", "half_life"]]
        scaled += list(np.log(found.estimate / [1, 3]) / np.log(found.high / found.low) * 2 * 1.96)
    # These are standard normal if so, and the spread of 60 is known to within 0.09.
    assert np.sqrt(np.mean(np.square(scaled))) == pytest.approx(1, abs=0.3)


def test_a_parameter_without_effect_is_not_determined():
    fit = lw.fit(NET, by_count(), attention=1, fragility=0)
    assert fit.parameters.determined[["D", "half_life"]].tolist() == [True, False]
    assert fit.parameters.note["attention"] == "given"


def test_the_rivals_are_their_definitions():
    fit = lw.fit(NET.derive(half_life=2), by_count(), attention=1, half_life=math.inf)
    observed = fit.predictions.observed.to_numpy()
    rivals = {"count": NET.sentence_counts, "paper": lw.expose(NET, taus=[120]).node_exposure[0]}
    for name, x in rivals.items():
        c = brentq(lambda c, x=x: np.mean(1 - np.exp(-c * x)) - observed.mean(), 0, 100)
        r2 = 1 - np.mean((1 - np.exp(-c * x) - observed) ** 2) / observed.var()
        assert fit.scores.r2_in_sample[name] == pytest.approx(r2)


def test_a_concept_has_no_say_in_its_own_prediction():
    responses, name = by_count(), NET.concepts[5]
    before, after = (
        lw.fit(NET, table, attention=0.5, alpha=0, fragility=0)
        .predictions.set_index("concept")
        .fitted
        for table in (responses, responses[responses.concept != name])
    )
    assert after[name] == pytest.approx(before[name], abs=1e-9)
    assert (after - before).abs().max() > 0.01


def test_what_cannot_be_fitted_is_refused():
    with pytest.raises(lw.LearnwalkError, match="Add it again"):
        lw.fit(lw.Network.from_edges(NET.edge_rows()), by_count())
    with pytest.raises(lw.LearnwalkError, match="no difference to explain"):
        lw.fit(NET, lists_with(1, 3, RNG))
    with pytest.raises(lw.LearnwalkError, match="attention must be"):
        lw.fit(NET, by_count(), attention=2)


def test_the_commands_derive_a_book_and_fit_it(tmp_path, monkeypatch, capsys):
    assert main(["new", str(tmp_path)]) == 0
    monkeypatch.chdir(tmp_path)
    write_stored(NET, tmp_path / "books" / "plain.json")
    assert main(["derive", "null", "--from", "plain", "--half-life", "3", "--shuffle", "0"]) == 0
    assert lw.load_network("books/null.json").digest == NET.derive(half_life=3, shuffle=0).digest

    by_count().to_csv("class.csv", index=False)
    command = ["fit", "plain", "class.csv", "--attention", "1", "--half-life", "inf"]
    assert main(command) == 0
    assert "the plain count of sentences" in capsys.readouterr().out
    assert pd.read_csv("fits/plain/scores.csv").model.tolist() == ["count", "paper", "fitted"]
    page = (tmp_path / "fits/plain/index.html").read_text(encoding="utf-8")
    assert page.count("<circle") == 3 * NET.n
    assert "&lt;b&gt;=c0" in page
    assert "<b>=c0" not in page

    (tmp_path / "scores.csv").write_text("the class's marks")
    assert main([*command, "--out", "."]) != 0
    assert (tmp_path / "scores.csv").read_text() == "the class's marks"


@pytest.mark.filterwarnings("ignore:Left out")
def test_real_recall_gives_the_known_scores(data):
    folder = data("people") / "pieman"
    net = lw.load_network(folder / "text.txt", concepts=folder / "concepts.txt")
    found = lw.fit(net, folder / "responses.csv", half_life=1, fragility=0.01).scores
    assert found.r2_in_sample[:2].tolist() == pytest.approx([0.38, -0.29], abs=0.01)
    assert found.r2["fitted"] > 0.33


def test_a_misleading_estimate_by_theory_is_left_behind():
    read = read_responses(NET, responses_of(NET, "lists", 200, D=3, half_life=0.5), None)
    space = ParameterSpace(NET.sentences, ["D", "half_life"], {})
    misled = space.point_of(ParameterValues(D=1, half_life=100))
    start = space.values_at(best_walk_start(read.items, space, read.shares, misled, 0))
    assert start.half_life < 1 < start.D
