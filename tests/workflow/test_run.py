"""Running a campaign stores what the model gives, and does only what is due."""

import json
import math
import runpy
import shutil
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import signac
from campaigns import COMPUTING, GRID, Folder

import learnwalk as lw
from learnwalk.campaign import stamps
from learnwalk.files.versions import FORMAT_VERSION
from learnwalk.model.metrics import METRICS
from learnwalk.workflow.creation import SCAFFOLD
from learnwalk.workflow.operations import split_by_cost

PROJECT = SCAFFOLD["project.py"]
NET = lw.synthetic_network(30, 400)
KEYS = ["book", "D", "alpha", "beta", "gamma", "seed"]


def test_stored_results_are_those_of_the_model(finished):
    table = lw.results(finished.path)
    assert list(table) == [*KEYS, "tau", *METRICS]
    assert len(table) == 24 * 100
    for (_, *parameters), rows in table.groupby(KEYS):
        expected = lw.simulate(NET, *parameters).metrics()
        assert rows.set_index("tau")[list(METRICS)].equals(expected)


def test_aggregates_are_those_of_the_replicas_and_the_theory(finished):
    chosen = {"D": 2, "alpha": 0.01, "beta": 0.5}
    walks = lw.simulate_replicas(NET, **chosen, seeds=3)
    by_tau = pd.concat(walk.metrics() for walk in walks).groupby("tau")
    expected = {
        "mean": by_tau.mean(),
        "sd": by_tau.std(),
        "se": by_tau.sem(),
        "theory": lw.predict(NET, **chosen),
    }
    table = lw.results(finished.path, table="replicas", **chosen)
    for suffix, values in expected.items():
        stored = table[[f"{name}_{suffix}" for name in METRICS]].to_numpy()
        assert stored == pytest.approx(values.to_numpy(), abs=1e-12)

    replicas, theory = lw.compare_replicas(walks), lw.expose(NET, **chosen)
    nodes, edges, overlap, summary = (
        lw.results(finished.path, table=name, **chosen)
        for name in ("nodes", "edges", "overlap", "summary")
    )
    assert tuple(nodes.concept) == NET.concepts
    assert nodes.probability.tolist() == pytest.approx(replicas.node_probability)
    assert nodes.probability_theory.tolist() == pytest.approx(theory.node_probability[-1])
    place = {name: index for index, name in enumerate(NET.concepts)}
    M = np.array([walk.memory().toarray() for walk in walks])
    i, j = edges.source.map(place), edges.target.map(place)
    assert edges.probability.tolist() == pytest.approx((M[:, i, j] > 0).mean(axis=0))
    asymmetry = (M[:, i, j] - M[:, j, i]).mean(axis=0)
    assert edges.asymmetry_mean.tolist() == pytest.approx(asymmetry, abs=1e-6)
    assert overlap.overlap.tolist() == pytest.approx(replicas.overlap.ravel())
    assert summary.cross_overlap_mean.item() == pytest.approx(replicas.cross_overlap)


@pytest.mark.parametrize("table", ["theory", "mean_field", "refined"])
def test_each_reader_of_one_exposure_has_its_own_theory(empty, table):
    for grid in ("--D 1 --gamma 0.5", "--D 1 3 --gamma 0 0.5 1"):
        empty.init(f"--book synthetic --beta 1 --seeds 1 {grid}")
        empty.run()
    settings = lw.results(empty.path, table=table).groupby(KEYS[1:5])
    assert len(settings) == 6
    for reader, rows in settings:
        expected = lw.predict(NET, *reader, theory=table.replace("theory", "exposure"))
        np.testing.assert_allclose(rows[list(METRICS)], expected, atol=1e-12)


def test_exposure_is_computed_once_for_each_key(empty):
    empty.init("--book synthetic --D 3 --alpha 0 0.1 --gamma 0 0.5 --seeds 2")
    empty.init("--book synthetic --D 1 --alpha 0 0.3 --seeds 2")
    empty.run()
    names = {path.name for path in empty.path.glob("results/exposure/synthetic/*")}
    assert names == {"decay0_betainf.npz", "decay0.3_betainf.npz"}


def test_a_second_run_does_nothing(finished):
    before = finished.write_times()
    assert finished.run().out.startswith("Nothing to do")
    assert finished.project(f"run {COMPUTING}").status == 0
    assert not finished.rewritten_since(before)


def test_new_seeds_make_only_their_aggregates_due(finished):
    before = finished.write_times()
    finished.init("--book synthetic --D 2 --seeds 4")
    finished.run()
    shared = {name for name in finished.rewritten_since(before) if name.startswith("results")}
    assert shared == {
        "results/replicas/synthetic/D2_alpha0_betainf_gamma0.npz",
        "results/summary.csv",
        "results/manifest.json",
    }
    assert sorted(pd.read_csv(finished.path / "results/summary.csv").replicas) == [3] * 7 + [4]


def test_replacing_a_book_makes_all_its_results_due(finished, tmp_path):
    other = lw.synthetic_network(30, 400, seed=1)
    finished.add("synthetic", other)
    assert "stale" in finished.learnwalk("verify").out
    with pytest.warns(lw.LearnwalkWarning, match="24 jobs"):
        assert lw.results(finished.path).empty
    finished.run()
    direct = Folder(tmp_path / "direct")
    direct.add("synthetic", other)
    direct.init(GRID)
    direct.run()
    assert finished.contents() == direct.contents()


def test_changing_the_checkpoints_keeps_the_walks(finished):
    settings = finished.path / "signac.rc"
    settings.write_text(settings.read_text().replace("checkpoints = 100", "checkpoints = 4"))
    before = finished.write_times()
    finished.run()
    assert lw.results(finished.path).tau.unique().tolist() == [100, 200, 300, 400]
    assert not any(name.endswith("walk.npz") for name in finished.rewritten_since(before))


@pytest.mark.parametrize(
    "command",
    [
        f"project.py run {COMPUTING}",
        f"project.py run {COMPUTING} --parallel 2",
        "-m learnwalk run --jobs 2 --no-figures",
    ],
)
def test_every_way_of_running_writes_the_same_bytes(finished, tmp_path, command):
    other = Folder(tmp_path / "other", GRID)
    # Enough work for a second process to be worth starting.
    for folder in (finished, other):
        folder.init("--book synthetic --D 30000 --seeds 4")
    finished.run()
    assert other.start(command).ending() == (0, "")
    assert other.contents() == finished.contents()


def test_plain_flow_takes_a_campaign_to_its_page(empty):
    empty.init("--book synthetic --seeds 1")
    assert empty.project("run").status == 0
    assert (empty.path / "figures" / "index.html").is_file()
    assert empty.learnwalk("status").out.endswith("All is done.\n")
    status = empty.project("status").out
    assert all(word in status for word in ("walked", "measured", "0 jobs/aggregates with eligible"))


def test_documents_serve_signac_find_and_keep_what_users_wrote(fresh):
    project = signac.Project(fresh.path)
    job = next(iter(project))
    job.document["note"] = "mine"
    fresh.run()
    final = lw.results(fresh.path).query("tau == 400")
    found = project.find_jobs({"doc.node_recall.$gt": 0.8})
    assert 0 < len(found) == (final.node_recall > 0.8).sum() < 24
    assert (
        json.loads(fresh.first(f"workspace/{job.id}/*document.json").read_text())["note"] == "mine"
    )


def test_outputs_are_stamped_and_open_with_numpy_alone(finished):
    for path in finished.path.rglob("*.npz"):
        stamp = stamps.read_stamp(str(path))
        assert (stamp["format_version"], stamp["learnwalk_version"]) == (
            FORMAT_VERSION,
            lw.__version__,
        )
        assert stamp["book_digest"] == NET.digest
        with np.load(path) as archive:
            assert dict(archive)
    assert all(len(list(job.iterdir())) == 5 for job in finished.path.glob("workspace/*"))


@pytest.mark.parametrize(
    "command", ["-m learnwalk run --no-figures", f"project.py run {COMPUTING}"]
)
def test_failing_jobs_are_named_and_stop_no_others(fresh, command):
    project = signac.Project(fresh.path)
    point = {"book": "synthetic", "D": 1.0, "alpha": 0.0, "beta": math.inf, "gamma": 0.0, "seed": 0}
    changes = [{"D": 1e-9}, {"D": -1.0}, {"book": "nobody"}, {"extra": 1}]
    bad = [project.open_job(point | change).init() for change in changes]
    status, errors = fresh.start(command).ending()
    assert status == 1
    assert "Traceback" not in errors
    assert all(job.id in errors for job in bad)
    assert "the extra key 'extra'" in errors
    assert len(list(fresh.path.glob("workspace/*/metrics.npz"))) == 24
    assert len(list(fresh.path.glob("results/replicas/*/*"))) == 8


def test_a_moved_campaign_carries_on(finished, tmp_path):
    finished.path = shutil.move(finished.path, tmp_path / "moved to here")
    assert finished.run().out.startswith("Nothing to do")
    assert finished.learnwalk("verify").status == 0


def test_campaigns_merged_by_signac_sync_carry_on(finished, tmp_path):
    more = "--book synthetic --D 2 5 --seeds 5"
    other, whole = Folder(tmp_path / "other", more), Folder(tmp_path / "whole", GRID)
    whole.init(more)
    for folder in (other, whole):
        folder.run()
    assert finished.python("-m signac sync ../other --force").status == 0
    before = finished.write_times()
    assert finished.run().status == 0
    assert not any(name.startswith("workspace") for name in finished.rewritten_since(before))
    assert finished.contents() == whole.contents()


def test_status_counts_each_book_and_stage(finished):
    finished.init("--book synthetic --D 2 --seeds 5")
    rows = [line.split()[:5] for line in finished.learnwalk("status").out.splitlines()]
    assert ["synthetic", "walk", "24", "0", "2"] in rows
    assert ["synthetic", "replicas", "7", "0", "1"] in rows
    assert rows[-1][:2] == ["Still", "needed,"]


@pytest.mark.parametrize(
    ("code", "banned"),
    [
        ("from learnwalk.cli import build_parser; build_parser()", "numpy"),
        (
            f"import runpy, learnwalk.workflow.status; runpy.run_path({str(PROJECT)!r})",
            "numba pandas scipy",
        ),
        ("import learnwalk as lw; lw.simulate, lw.predict, lw.load_network", "signac flow"),
    ],
)
def test_light_commands_import_nothing_heavy(code, banned):
    script = f"{code}; import sys; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not set(banned.split()) & set(loaded)


def test_status_writes_nothing(finished):
    before = set(finished.path.rglob("*"))
    assert finished.project("status").status == 0
    assert set(finished.path.rglob("*")) == before


def test_efforts_that_share_the_refined_theorys_sums_stay_in_one_batch(empty):
    empty.init("--book synthetic --D 1 2 3 --beta 0.2 0.5 --gamma 0 0.5 --seeds 1")
    empty.edit("# refined = figures", "refined = all", "signac.rc")
    project = runpy.run_path(str(empty.path / "project.py"))["Project"](empty.path)
    tasks = project.tasks(project.operations_named(["refined"]))
    batches = split_by_cost(tasks, dict.fromkeys(tasks, 0.2), 0.1)
    readers = [[task.stage_task.reader for task in batch] for batch in batches]
    assert list(map(len, readers)) == [3, 3, 1, 1, 1, 1, 1, 1]
    assert [{each[2:] for each in batch} for batch in readers[:2]] == [{(0.2, 0)}, {(0.5, 0)}]
