"""Parameters, metrics and walks of one's own, and the model's parameters beyond the paper's."""

import math

import numpy as np
import pandas as pd
import pytest
import signac
from campaigns import Folder, unpack_stored

import learnwalk as lw
from learnwalk.campaign import query

NET = lw.synthetic_network(30, 400)
SETTING = ["book", "D", "alpha", "beta", "gamma"]
MEASURING = "task.store(science.measure(trajectory, task.taus))"
FIRM = (
    "task.store(science.measure(trajectory, task.taus), firm=["
    "(trajectory.memory(tau) >= task.parameters['threshold']).sum() for tau in task.taus])"
)


def declare(folder, lines):
    folder.edit("# threshold = 1", lines, "signac.rc")


@pytest.fixture
def firm(empty):
    declare(empty, "threshold = 1")
    empty.edit("= 100", "= 4", "signac.rc")
    empty.edit(MEASURING, FIRM)
    assert empty.init("--book synthetic --threshold 1 2.0 3 --seeds 3").status == 0
    assert (said := empty.run()).status == 0, said.err
    return empty


def test_a_new_parameter_keeps_the_ids_and_results_of_the_jobs_at_its_default(finished):
    before = finished.write_times()
    declare(finished, "rate = 0.5\nstrict = false\nrule = plain")
    said = finished.init("--book synthetic --rate .5 1 --strict no TRUE --rule plain odd --seeds 1")
    assert said.out == "Added 7 jobs, found 1 already there.\n"
    points = [job.sp() for job in signac.Project(finished.path).find_jobs({"rule": "odd"})]
    assert {(p.get("rate"), p.get("strict")) for p in points} == {
        (None, None),
        (1, None),
        (None, True),
        (1, True),
    }
    finished.run()
    assert finished.rewritten_since(before) & set(before) == {
        "results/summary.csv",
        "results/manifest.json",
    }
    rows = lw.results(finished.path, table="summary", strict=True, rule="plain")
    assert rows[["rate", "replicas"]].to_numpy().tolist() == [[0.5, 1], [1, 1]]


def test_an_own_metric_reaches_every_table_and_is_never_pooled(firm):
    walks = lw.simulate_replicas(NET, seeds=3)
    expected = np.array([[(w.memory() >= k).sum() for w in walks] for k in (1, 2, 3)])
    final = lw.results(firm.path).query("tau == 400")
    assert final.firm.tolist() == expected.ravel().tolist()
    summary = pd.read_csv(firm.path / "results/summary.csv")
    assert summary.threshold.tolist() == [1, 2, 3]
    assert summary.firm_mean.tolist() == pytest.approx(expected.mean(axis=1))
    assert summary.firm_sd.tolist() == pytest.approx(expected.std(axis=1, ddof=1))
    assert summary.firm_theory.isna().all()
    assert sorted(job.doc.firm for job in signac.Project(firm.path)) == sorted(expected.ravel())
    assert firm.learnwalk("export --out t.csv --threshold 1 3 --seed 0").status == 0
    exported = pd.read_csv(firm.path / "t.csv").query("tau == 400")
    assert exported.firm.tolist() == expected[[0, 2], 0].tolist()
    for table in query.TABLES:
        rows = lw.results(firm.path, table=table, threshold={"$lt": 3})
        assert (list(rows)[:6], set(rows.threshold)) == ([*SETTING, "threshold"], {1, 2})


def test_a_metric_that_is_no_longer_stored_leaves_the_document(firm):
    firm.edit(FIRM, MEASURING)
    with pytest.warns(lw.LearnwalkWarning, match="cannot judge"):
        assert lw.results(firm.path, {"doc.firm.$gt": 0}).empty
    firm.run()
    assert not any("firm" in job.doc for job in signac.Project(firm.path))


def test_a_metric_of_only_some_settings_is_exported_whole(firm, monkeypatch):
    firm.edit("firm=[", "**{'late': 7} if task.parameters['threshold'] == 3 else {}, firm=[")
    firm.run()
    monkeypatch.setattr(query, "CHUNK_ROWS", 4)
    assert firm.learnwalk("export --out t.parquet").status == 0
    late = pd.read_parquet(firm.path / "t.parquet").groupby("threshold").late.mean()
    assert late.fillna(0).tolist() == [0, 0, 7]
    pd.testing.assert_frame_equal(lw.results(firm.path), pd.read_parquet(firm.path / "t.parquet"))


def test_a_changed_default_outdates_what_read_it(firm):
    firm.edit("threshold = 1", "threshold = 4", "signac.rc")
    said = firm.run().out
    assert "since a default that metrics reads was changed" in said
    assert "walk" not in said
    rows = lw.results(firm.path, threshold=4, seed=0)
    assert rows.firm.iloc[-1] == (lw.simulate(NET, seed=0).memory() >= 4).sum()


def test_an_undeclared_name_gets_the_nearest_declared_one(firm):
    nearest = "nearest known name is 'threshold'"
    assert nearest in firm.init("--book synthetic --treshold 2").err
    assert nearest in firm.learnwalk("export --out t.csv --treshold 2").err
    job = next(iter(signac.Project(firm.path)))
    job.project.open_job({**job.sp(), "treshold": 2}).init()
    assert f"the extra key 'treshold'. The {nearest}" in firm.run().err


@pytest.mark.parametrize(
    ("line", "arguments", "cause"),
    [
        ("seed = 1", "", "a name that learnwalk uses"),
        ("my rate = 1", "", "letters, digits"),
        ("rate = 1, 2", "", "one default"),
        ("rate =", "", "one default"),
        ("rate = nan", "", "one default"),
        ("rate = 1", "--rate fast", "rate must be a number"),
        ("strict = true", "--strict 2", "true or false"),
        ("rule = plain", "--rule ../x", "rule must be a word"),
        ("", "--tail 0", "tail must be"),
    ],
)
def test_a_bad_parameter_is_explained(empty, line, arguments, cause):
    declare(empty, line)
    said = empty.init(f"--book synthetic {arguments}")
    assert (said.status, said.err.count("\n"), cause in said.err) == (1, 1, True)


@pytest.mark.parametrize(
    ("columns", "cause"),
    [("tau=1", "cannot be named"), ("x=[1, 2]", "one for each"), ("x='a'", "one for each")],
)
def test_a_bad_metric_is_explained(empty, columns, cause):
    empty.edit(MEASURING, f"{MEASURING[:-1]}, {columns})")
    empty.init("--book synthetic --seeds 1")
    assert cause in empty.run().err


def test_a_preset_takes_further_parameters(empty):
    declare(empty, "threshold = 1")
    (empty.path / "my.toml").write_text("[a]\nthreshold = [1, 2]\nseeds = 1")
    assert empty.init("--preset my.toml --book synthetic --tail 1 inf").out.startswith("Added 4")


def test_the_figures_use_the_defaults_and_say_so(firm):
    firm.init("--book synthetic --threshold 2 --seeds 5")
    assert firm.learnwalk("run --jobs 1").status == 0
    assert "at the defaults: threshold = 1." in (firm.path / "figures/index.html").read_text()
    missing = pd.read_csv(firm.path / "figures/synthetic/missing.csv")
    assert missing.query("series == 'recall' and D == 1").seeds.item().startswith("3 to")


def test_a_campaign_with_tails_stores_what_the_model_gives(empty):
    empty.init("--book synthetic --alpha 0.02 --beta 1 --tail 0.5 inf --seeds 1")
    assert empty.run().status == 0
    for tail in (0.5, math.inf):
        reader = {"alpha": 0.02, "beta": 1, "tail": tail}
        for table, model in (
            ("simulation", lw.simulate(NET, **reader, seed=0).metrics()),
            ("theory", lw.predict(NET, **reader)),
        ):
            rows = lw.results(empty.path, table=table, tail=tail)
            np.testing.assert_allclose(rows[list(model)], model, atol=1e-12)
    refined = lw.results(empty.path, table="refined")
    assert (refined.memories.isna() == (refined["tail"] == 0.5)).all()
    assert {lw.load_walk(job).tail for job in signac.Project(empty.path)} == {0.5, math.inf}


def test_an_older_project_is_told_which_line_must_pass_the_tail_on(tmp_path):
    unpack_stored(2, (old := Folder(tmp_path / "old")).path)
    before = old.write_times()
    old.init("--book synthetic --alpha 0.02 --tail 1 --seeds 1")
    said = old.run()
    assert said.err.count('add `tail=task.parameters["tail"]`') == 2
    assert said.err.count("(project.py:") == 2
    assert not any(name.endswith(".npz") for name in old.rewritten_since(before))


def test_any_walk_from_a_path_is_stored_as_it_was_made(empty):
    made = "lw.Walk.from_path(NET, np.arange(moves + 1) % 30, 2, 0.1, 0.3, tail=2, jumps=True)"
    moves = len(lw.Walk.schedule(NET, 2))
    empty.extend(f"import learnwalk as lw, numpy as np\nmoves = {moves}")
    empty.edit("task.store(science.simulate(", f"task.store({made.replace('NET', 'task.net')}) # (")
    empty.init("--book synthetic --seeds 1")
    assert empty.run().status == 0
    stored, expected = lw.load_walk(next(iter(signac.Project(empty.path)))), eval(made)
    assert (stored.D, stored.alpha, stored.beta, stored.tail) == (2, 0.1, 0.3, 2)
    assert stored.metrics().equals(expected.metrics())
