"""A result is current only while its inputs, its code and what it read are unchanged."""

import json
import os
import shutil
from pathlib import Path

import pandas as pd
import pytest
import signac
from campaigns import Folder, unpack_stored

import learnwalk as lw
from learnwalk.campaign.tasks import Task
from learnwalk.model import metrics

GRID = "--book synthetic --D 1 --seeds 2"
WALKING = "D, alpha, beta, gamma, task.seed"
EDITED = "D, alpha, beta, 0.9, task.seed"
HARMLESS = "D, alpha, beta, gamma, task.seed + 0"
REDO_VISITS = "run -o visits --ignore-conditions post"
VISITS = """
    import learnwalk as lw

    @Project.pre.after(walk)
    @Project.post.true("visited")
    @Project.operation
    def visits(job):
        job.document["visited"] = len(set(lw.load_walk(job).path))
"""


@pytest.fixture
def small(empty):
    empty.without_drawing().init(GRID)
    assert empty.run().status == 0
    return empty


def outdated(folder):
    """The number of outdated tasks of each operation that has any."""
    rows = [line.split() for line in folder.learnwalk("status").out.splitlines()]
    return {row[1]: int(row[5]) for row in rows if row[2:3] and row[2].isdigit() and row[5] != "0"}


def files_named(names):
    return {name.rpartition("/")[2] for name in names}


def delete_walks(folder):
    for path in folder.path.glob("workspace/*/walk.npz"):
        path.unlink()


def test_an_edit_and_new_seeds_never_average_two_models(small, tmp_path):
    small.edit(WALKING, EDITED)
    small.init("--book synthetic --seeds 4")
    assert ["synthetic", "walk", "0", "0", "2"] in small.status_rows()
    assert outdated(small) == {"walk": 2, "reconstruct": 2, "metrics": 2}
    assert "Outdated, since walk was edited" in small.learnwalk("status").out
    assert small.run().out.startswith("Redoing walk (2), reconstruct (2), metrics (2), since walk")
    direct = Folder(tmp_path / "direct", "--book synthetic --seeds 4")
    direct.edit(WALKING, EDITED)
    direct.run()
    assert small.contents() == direct.contents()


@pytest.mark.parametrize("table", ["simulation", "summary", "nodes"])
def test_a_query_leaves_out_outdated_results_and_says_why(small, table):
    small.edit(WALKING, EDITED)
    with pytest.warns(lw.LearnwalkWarning, match="2 jobs .* outdated, since walk was edited"):
        assert lw.results(small.path, table=table).empty
    with pytest.raises(lw.LearnwalkError, match="outdated: walk was edited"):
        lw.load_walk(next(iter(signac.Project(small.path))))


def test_a_walk_that_is_redone_differently_outdates_what_was_made_from_it(small, monkeypatch):
    small.extend("import os")
    small.edit(WALKING, f"{WALKING} + len(os.environ.get('SHIFT', ''))")
    small.run()
    monkeypatch.setenv("SHIFT", "seven")
    assert small.project("run -o walk --ignore-conditions post").status == 0
    assert outdated(small) == {"reconstruct": 2, "metrics": 2, "replicas": 1, "collect": 1}
    said = small.learnwalk("verify")
    assert (said.status, "walk came out differently" in said.out) == (1, True)
    small.run()
    for job in signac.Project(small.path):
        assert job.doc.node_recall == lw.load_walk(job).metrics().node_recall.iloc[-1]

    # The same holds for a walk that was deleted, within the run that makes it again.
    delete_walks(small)
    monkeypatch.delenv("SHIFT")
    assert small.run().status == 0
    assert not outdated(small)
    unshifted = lw.simulate(lw.synthetic_network(30, 400), seed=0).metrics()
    assert lw.results(small.path, seed=0).node_recall.tolist() == unshifted.node_recall.tolist()


def test_a_result_that_comes_out_the_same_outdates_nothing_further(small):
    before = small.write_times()
    small.edit(WALKING, HARMLESS)
    small.run()
    assert files_named(small.rewritten_since(before)) == {"walk.npz", "walk.stamp.json"}
    delete_walks(small)
    assert len(lw.results(small.path, table="summary")) == 1


@pytest.mark.parametrize("how", ["keep", "undo"])
@pytest.mark.parametrize("walks", ["stored", "deleted"])
def test_keeping_or_undoing_an_edit_redoes_nothing(small, how, walks):
    if walks == "deleted":
        delete_walks(small)
    before = small.write_times()
    small.edit(WALKING, HARMLESS)
    assert outdated(small)["metrics"] == 2
    assert small.learnwalk("verify --repair").status == 1
    if how == "keep":
        assert small.learnwalk("keep walk").out.startswith("Kept")
    else:
        small.edit(HARMLESS, WALKING)
    assert not outdated(small)
    assert len(lw.results(small.path)) == 200
    assert small.write_times() == before
    small.edit("beta, gamma, task.seed", "beta, 0.9, task.seed")
    assert outdated(small)["metrics"] == 2


def test_keep_names_the_operations_that_there_are(small):
    assert "They are: walk" in small.learnwalk("keep wlak").err
    assert small.learnwalk("keep walk").out.startswith("Nothing to keep")


def test_a_result_rests_on_whatever_its_body_reads(small):
    small.edit(
        "    task.store(science.measure(",
        "    task.load_for(stages.exposure)\n    task.store(science.measure(",
    )
    assert small.run().status == 0
    small.edit("task.taus, decay, beta", "task.taus, decay + 0.1, beta")
    assert outdated(small)["metrics"] == 2


def test_deleted_walks_leave_every_other_result_valid(small):
    delete_walks(small)
    before = small.write_times()
    assert small.learnwalk("verify --repair").status == 0
    assert len(lw.results(small.path)) == 200
    small.run()
    assert files_named(small.rewritten_since(before)) == {"walk.npz"}


@pytest.mark.parametrize("version", [None, 1, 2])
def test_stored_tables_open_after_learnwalk_gains_a_metric(small, tmp_path, monkeypatch, version):
    if version:
        unpack_stored(version, (small := Folder(tmp_path / "old")).path)
    # Format 1 stores no predictions, but computes them.
    tables = ("simulation", "replicas", "summary", "theory")[: 3 if version == 1 else 4]
    before = [lw.results(small.path, table=table) for table in tables]
    monkeypatch.setattr(metrics, "METRICS", ("first", *metrics.METRICS))
    for table, expected in zip(tables, before, strict=True):
        found = lw.results(small.path, table=table)
        pd.testing.assert_frame_equal(found[list(expected)], expected)
        assert found.filter(like="first").isna().all().tolist() in ([True], [True] * 4)


def test_a_query_has_the_projects_body_compute_the_refined_theory(small):
    small.edit("D, alpha, beta, gamma, taus", "D / 2, alpha, beta, gamma, taus")
    rows = lw.results(small.path, table="refined")
    halved = lw.predict(lw.synthetic_network(30, 400), D=0.5, theory="refined")
    assert rows.node_recall.tolist() == halved.node_recall.tolist()


def test_the_command_figures_draws_with_the_projects_bodies(empty):
    empty.init(GRID)
    for name in ("book", "page"):
        empty.edit(f"    science.draw_{name}(", f"    print('my {name}')\n    science.draw_{name}(")
    said = empty.learnwalk("figures")
    assert (said.status, said.out.count("my book"), said.out.count("my page")) == (0, 1, 1)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda f: f.add("synthetic", lw.synthetic_network(30, 400, 1)), "synthetic was replaced"),
        (lambda f: f.edit("len(set(", "1 + len(set("), "visits was edited"),
        (lambda f: f.edit(WALKING, EDITED), "walk came out differently"),
    ],
)
@pytest.mark.parametrize("version", [None, 2])
def test_an_own_operation_is_named_as_outdated_and_not_redone(small, change, cause, version):
    if version:
        shutil.rmtree(small.path / "workspace")
        unpack_stored(version, small.path)
        small.without_drawing()
        for job in signac.Project(small.path):
            job.doc.visited = 1000
    small.extend(VISITS)
    small.run()
    assert not outdated(small)
    before = [job.doc.visited for job in signac.Project(small.path)]
    change(small)
    # Work of format 2 has no stamp to name its book.
    cause = "walk came out differently" if version and "replaced" in cause else cause
    for said in (small.run().out, small.learnwalk("status").out):
        assert f"{cause}. It is not redone unasked:\n  python project.py {REDO_VISITS}" in said
    assert [job.doc.visited for job in signac.Project(small.path)] == before
    assert small.project(REDO_VISITS).status == 0
    assert not outdated(small)


def test_an_own_operation_rests_on_the_own_one_before_it(small):
    small.extend(VISITS)
    small.extend("""
        @Project.pre.true("visited")
        @Project.post(lambda *jobs: Path("total").exists())
        @Project.operation(aggregator=grouped_for(stages.collect))
        def total(*jobs):
            Path("total").write_text(str(sum(job.doc.visited for job in jobs)))
    """)
    assert small.run().status == 0
    small.edit("len(set(", "1 + len(set(")
    small.project(REDO_VISITS)
    assert outdated(small) == {"total": 1}


def test_a_run_with_older_code_never_replaces_a_newer_result(small, monkeypatch):
    small.edit(WALKING, HARMLESS)
    store, newest = Task.store, {}

    def overtaken(*arguments):
        monkeypatch.setattr(Task, "store", store)
        small.edit(HARMLESS, EDITED)
        small.run()
        newest.update(small.contents())
        store(*arguments)

    monkeypatch.setattr(Task, "store", overtaken)
    assert "walk was edited while this ran" in small.run().err
    assert small.contents() == newest


def test_no_guard_rests_on_the_time_of_a_folder(small, monkeypatch):
    shutil.rmtree(small.path / "results")
    store, newest, workspace = Task.store, {}, small.path / "workspace"

    def overtaken(task, *results):
        if task.stage.name == "replicas":
            monkeypatch.setattr(Task, "store", store)
            times = workspace.stat()
            small.init("--book synthetic --seeds 3")
            small.run()
            os.utime(workspace, ns=(times.st_atime_ns, times.st_mtime_ns))
            newest.update(small.write_times())
        store(task, *results)

    monkeypatch.setattr(Task, "store", overtaken)
    assert small.run().status == 0
    assert small.write_times() == newest


def test_a_job_document_is_on_the_disk_before_it_takes_its_name(fresh, monkeypatch):
    flushed = set()
    monkeypatch.setattr(os, "fsync", lambda file: flushed.add(os.fstat(file).st_ino))
    fresh.run()
    documents = list(fresh.path.glob("workspace/*/signac_job_document.json"))
    assert {path.stat().st_ino for path in documents} == flushed != set()


@pytest.mark.parametrize("version", [1, 2])
def test_older_campaigns_open_with_nothing_redone_and_then_follow_edits(tmp_path, version):
    unpack_stored(version, (old := Folder(tmp_path / "old")).path)
    before = old.write_times()
    assert old.run().out.startswith("Nothing to do")
    assert old.write_times() == before
    assert "walk" in json.loads((old.path / "kept.json").read_text())["alike"]
    old.edit('"""Simulate one reader', 'unused = 1\n    """Simulate one reader')
    assert set(outdated(old)) == {"walk", "reconstruct", "metrics", "replicas", "collect"}
    old.run()
    assert files_named(old.rewritten_since(before)) == {"walk.npz", "walk.stamp.json"}
    assert not outdated(old)


def test_the_manual_says_when_a_result_is_current_in_under_400_words():
    page = Path(__file__).parents[2] / "docs" / "concepts" / "current-results.md"
    assert 100 < len(page.read_text(encoding="utf-8").split()) < 400
