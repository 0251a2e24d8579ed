"""A queued job acts on the campaign as it is when it starts."""

import json
import shutil

import pandas as pd
import pytest
import signac
from fake_slurm import packed

from learnwalk.workflow.slurm import run_pack


@pytest.fixture
def queued(fresh, slurm):
    fresh.without_drawing().project("submit")
    return fresh


def start_all(slurm, folder):
    return [said for job in list(slurm.jobs) for said in slurm.start(job, folder)]


def test_an_old_pack_leaves_newer_results_alone(queued, slurm):
    queued.init("--book synthetic --seeds 5")
    queued.learnwalk("run --jobs 1")
    before = queued.write_times()
    assert {said.status for said in start_all(slurm, queued)} == {0}
    assert not queued.rewritten_since(before)


def test_removed_jobs_stay_removed(queued, slurm):
    project = signac.Project(queued.path)
    for job in project.find_jobs({"$or": [{"seed": 0}, {"D": 2.0}]}):
        job.remove()
    assert {said.status for said in start_all(slurm, queued)} == {0}
    assert len(list(queued.path.glob("workspace/*"))) == 8
    assert pd.read_csv(queued.path / "results/summary.csv").replicas.tolist() == [2] * 4


@pytest.mark.parametrize("mishap", ["moved", "submissions deleted"])
def test_stranded_packs_are_replaced_and_not_doubled(queued, slurm, tmp_path, mishap):
    if mishap == "moved":
        queued.path = shutil.move(queued.path, tmp_path / "elsewhere")
    else:
        shutil.rmtree(queued.path / "submissions")
    for said in (queued.project("status"), queued.learnwalk("status")):
        assert said.status == 0
    assert "7001, 7002, 7003" in said.out
    queued.project("submit")
    assert slurm.ids == ["7004", "7005", "7006"]
    start_all(slurm, queued)
    assert queued.learnwalk("status").out.endswith("All is done.\n")


def test_new_packs_wait_for_a_running_one_whose_list_is_lost(queued, slurm):
    slurm.jobs[0]["state"] = "R"
    shutil.rmtree(queued.path / "submissions")
    queued.project("submit")
    assert [slurm.waits(job) for job in slurm.jobs] == [[], [0], [0, 1], [0, 1, 2]]


def test_a_copy_leaves_the_originals_packs_alone(queued, slurm, tmp_path):
    queued.copy(tmp_path / "copy").project("submit")
    assert len(slurm.jobs) == 6


def test_a_pack_of_format_version_1_still_runs(queued, slurm):
    path = queued.path / "submissions" / f"{slurm.jobs[0]['job-name']}.json"
    tasks = [task for task in json.loads(path.read_text())["tasks"] if task[0] != "refined"]
    path.write_text(json.dumps({"format_version": 1, "kind": "pack", "jobs": {}, "tasks": tasks}))
    slurm.start(slurm.jobs[0], queued)
    assert ["synthetic", "metrics", "24", "0", "0"] in queued.status_rows()


def test_a_run_in_a_campaign_that_is_moved_stops_and_leaves_nothing(fresh, tmp_path):
    old = fresh.path
    fresh.extend(f"""
        import shutil
        Project.operation_hooks.on_success(
            lambda *_: shutil.move({str(old)!r}, {str(tmp_path / "moved")!r})
        )(walk)
    """)
    said = fresh.run()
    assert (said.status, said.err.count("\n")) == (1, 1)
    assert "was moved" in said.err
    assert not old.exists()


def test_new_seeds_doom_no_pack_and_status_says_to_submit_again(queued, slurm):
    queued.init("--book synthetic --seeds 5")
    assert queued.learnwalk("status").out.endswith("`python project.py submit` sends those.\n")
    assert {said.status for said in start_all(slurm, queued)} == {0}
    assert pd.read_csv(queued.path / "results/summary.csv").replicas.tolist() == [3] * 8
    assert ["synthetic", "replicas", "7", "0", "1"] in queued.status_rows()


def test_a_pack_that_starts_after_an_edit_builds_on_nothing_outdated(queued, slurm):
    slurm.start(slurm.jobs[0], queued)
    queued.edit("gamma, task.seed", "0.9, task.seed")
    before = queued.write_times()
    assert {said.status for said in start_all(slurm, queued)} == {1}
    assert queued.write_times() == before
    assert "since walk was edited" in queued.project("submit").out
    assert {said.status for said in start_all(slurm, queued)} == {0}
    assert queued.learnwalk("status").out.endswith("All is done.\n")


def test_a_running_pack_does_not_stand_for_work_that_was_edited_since(queued, slurm):
    slurm.jobs[0]["state"] = "R"
    queued.edit("gamma, task.seed", "0.9, task.seed")
    queued.project("submit")
    assert "walk" in packed(slurm.jobs[1], queued)
    assert slurm.waits(slurm.jobs[1]) == [0]


def test_a_pack_in_slices_does_all_its_work(queued, slurm, originals, monkeypatch):
    monkeypatch.setattr(run_pack, "FIRST_SLICE", 2)
    assert {said.status for said in start_all(slurm, queued)} == {0}
    assert originals[2].contents().items() <= queued.contents().items()
