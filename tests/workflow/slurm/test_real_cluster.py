"""Campaigns on a real SLURM."""

import os

import pytest
import signac
from campaigns import GRID, Folder
from edited_project import check_edits_took_effect, edit_project
from local_slurm import NODES, running_cluster, wait_until, why_unavailable
from manual import follow

import learnwalk as lw
from learnwalk.workflow.slurm import cluster_queue

LONG_GRID = "--book synthetic --D 1000 2000 --alpha 0 0.01 --beta inf 0.5 --gamma 0 0.5 --seeds 8"
TWO_OPERATIONS = """
    import time

    @Project.pre.after(walk)
    @Project.post.true("first")
    @Project.operation
    def first(job):
        if Path("hang").exists():
            print("hangs", flush=True)
            time.sleep(600)
        job.doc.first = len(stages.walk.task(job).load().path)

    @Project.pre.after(walk)
    @Project.post.true("second")
    @Project.operation
    def second(job):
        job.doc.second = 1 + job.sp.seed
"""


@pytest.fixture(scope="module")
def cluster():
    if reason := why_unavailable():
        (pytest.fail if os.environ.get("LEARNWALK_REQUIRE_SLURM") else pytest.skip)(reason)
    with running_cluster() as started:
        yield started


@pytest.fixture
def campaign(cluster, empty, monkeypatch):
    empty.environment |= cluster.variables
    for name, value in cluster.variables.items():
        monkeypatch.setenv(name, value)
    empty.configure(partition="main", pack_minutes=0.04)
    yield empty
    cluster.call("scancel", "--user=root")
    cluster.drain()


def submit(campaign, options=""):
    said = campaign.project(f"submit {options}")
    assert said.status == 0, said.err
    return said


def test_a_cancelled_campaign_is_finished_by_submitting_again(cluster, campaign, tmp_path):
    campaign.init(LONG_GRID)
    submit(campaign)
    wait_until(lambda: any(campaign.path.glob("workspace/*/metrics.npz")), "the first job")
    cluster.call("scancel", *cluster.jobs()[::-1])
    cluster.drain()
    kept = {name: time for name, time in campaign.write_times().items() if name.endswith(".npz")}
    assert 0 < sum(name.endswith("metrics.npz") for name in kept) < 128

    failed_before = cluster.jobs("FAILED")
    submit(campaign)
    cluster.drain()
    assert cluster.jobs("FAILED") == failed_before
    assert not campaign.rewritten_since(kept) & set(kept)
    assert (campaign.path / "figures" / "index.html").is_file()
    assert set(cluster.call("squeue", "-h", "--states=all", "--format=%N").split()) == {*NODES}
    assert submit(campaign).out == "Nothing to submit: all is done.\n"

    local = Folder(tmp_path / "local", LONG_GRID)
    local.run()
    assert lw.results(campaign.path).equals(lw.results(local.path))
    assert campaign.contents() == local.contents()


def test_queued_work_is_shown_and_never_submitted_twice(cluster, campaign):
    campaign.init(GRID)
    submit(campaign, "--hold -o walk -b 0")
    (bundle,) = cluster.jobs()
    rows = campaign.status_rows()
    assert ["synthetic", "walk", "0", "24", "0"] in rows
    cluster.call("scancel", bundle)

    submit(campaign, "--hold")
    queued = cluster.jobs()
    assert "Nothing to submit" in submit(campaign).out
    submit(campaign, "-o walk exposure")
    assert cluster.jobs() == queued
    assert "[Q]: 24" in campaign.project("status").out
    rows = campaign.status_rows()
    assert ["synthetic", "replicas", "0", "8", "0"] in rows

    # With new seeds, the first pack stays and the aggregates are queued behind both.
    campaign.init("--book synthetic --seeds 4")
    submit(campaign, "--hold")
    first, second, replicas, *_ = now = cluster.jobs()
    assert (first, len(now)) == (queued[0], len(queued) + 1)
    waits_on = cluster.call("squeue", "-h", "-j", replicas, "--format=%E")
    assert f"afterany:{first}(" in waits_on
    assert f"afterany:{second}(" in waits_on


def test_a_whole_submission_waits_for_a_chosen_one(cluster, campaign):
    campaign.init("--book synthetic --seeds 2")
    submit(campaign, "--hold -o walk")
    (chosen,) = cluster.jobs()
    submit(campaign)
    assert f"afterany:{chosen}(" in cluster.call(
        "squeue", "-h", "-j", cluster.jobs()[1], "--format=%E"
    )


def test_a_campaign_outlives_a_time_limit_a_scancel_and_a_requeue(cluster, campaign, tmp_path):
    campaign.without_drawing().init("--book synthetic --D 1 2 --seeds 2")
    campaign.extend(TWO_OPERATIONS)
    local = campaign.copy(tmp_path / "local")
    (hang := campaign.path / "hang").touch()

    def status():
        return campaign.learnwalk("status").out

    def hangs(job, times=1):
        log = campaign.path / "logs" / f"slurm-{job}.log"
        wait_until(lambda: log.exists() and log.read_text().count("hangs") == times, job)

    submit(campaign, "-b 2")
    queue = cluster.call("squeue", "-hr", "--format=%i %j").splitlines()
    one, other = sorted(line.split()[0] for line in queue if "-first-" in line)
    assert ["synthetic", "second", "0", "4", "0"] in campaign.status_rows()
    hangs(one), hangs(other)
    rows = campaign.status_rows()
    assert ["synthetic", "metrics", "4", "0", "0"] in rows
    assert ["synthetic", "first", "0", "4", "0"] in rows

    cluster.call("scontrol", "requeue", one)
    assert "Nothing to submit" in submit(campaign).out
    wait_until(lambda: "PD" in cluster.call("squeue", "-h", "-j", one, "--format=%t"), "its return")
    cluster.call("scontrol", "update", f"JobId={one}", "StartTime=now")
    hangs(one, times=2)
    assert ["synthetic", "first", "0", "4", "0"] in campaign.status_rows()

    cluster.call("scancel", other)
    cluster.call("scontrol", "update", f"JobId={one}", "EndTime=now+2")
    cluster.drain()
    for forgotten in (False, True):
        with pytest.MonkeyPatch.context() as patch:
            if forgotten:
                patch.setattr(cluster_queue, "glance_at_queue", lambda *_: [])
            assert f"Cluster job {one} hit its time limit.\n  Log: logs/slurm-{one}.log" in status()
            assert f"Cluster job {other} was cancelled.\n  Log: logs/slurm-{other}.log" in status()
    rows = campaign.status_rows()
    assert ["synthetic", "first", "0", "0", "4"] in rows
    assert ["synthetic", "second", "4", "0", "0"] in rows

    hang.unlink()
    submit(campaign)
    cluster.drain()
    assert status().endswith("All is done.\n")
    assert local.learnwalk("run --jobs 1").status == 0
    for table in ("simulation", "summary"):
        assert lw.results(campaign.path, table=table).equals(lw.results(local.path, table=table))
    for job in signac.Project(local.path):
        assert signac.Project(campaign.path).open_job(id=job.id).doc() == job.doc()


def test_a_failed_setup_is_reported(cluster, campaign):
    campaign.init("--book synthetic --seeds 1")
    campaign.configure(setup="false")
    submit(campaign, "-o walk")
    cluster.drain()
    assert "failed before learnwalk started" in campaign.learnwalk("status").out


def test_a_page_of_the_manual_runs_through_one_submit(cluster, campaign):
    instead = {
        # The campaign is there already, and knows the cluster.
        "learnwalk new contagion": lambda: None,
        "cd contagion": lambda: None,
        "learnwalk run --no-figures": lambda: (submit(campaign), cluster.drain()),
    }
    follow("docs/tutorials/complex-contagion.md", campaign.path, instead)
    assert (campaign.path / "contagion.png").read_bytes().startswith(b"\x89PNG")
    assert set(lw.results(campaign.path).threshold) == {1, 2, 4}
    assert campaign.learnwalk("status").out.endswith("All is done.\n")


def test_a_failed_operation_fails_its_cluster_job_and_is_logged(cluster, campaign):
    campaign.init(GRID)
    campaign.without_drawing()
    broken = campaign.first("workspace/*")
    (broken / "walk.npz").mkdir()
    submit(campaign)
    first = cluster.jobs()[0]
    cluster.drain()
    assert first in cluster.jobs("FAILED")
    log = (campaign.path / "logs" / f"slurm-{first}.log").read_text()
    assert f"walk of job {broken.name}" in log
    assert "Is a directory" in log
    assert len(list(campaign.path.glob("results/replicas/*/*"))) == 7


def test_one_submit_honours_an_edited_project(cluster, campaign):
    campaign.without_drawing().init("--book synthetic --D 1 2 --seeds 2")
    edit_project(campaign)
    submit(campaign)
    cluster.drain()
    check_edits_took_effect(campaign)


def test_what_the_fake_assumes_is_so(cluster, campaign, monkeypatch):
    variables = {
        "SBATCH_PARTITION": "main",
        "SBATCH_JOB_NAME": "inherited",
        "SBATCH_ACCOUNT": "inherited",
    }
    variables |= {"SBATCH_MEM_PER_NODE": "9", "SQUEUE_PARTITION": "main", "USER": "nobody"}
    campaign.init(GRID)
    campaign.configure(options="--mem-per-cpu=1G")
    with monkeypatch.context() as patch:
        for name, value in variables.items():
            patch.setenv(name, value)
        assert "to start at" in submit(campaign, "-- --test-only").err
        assert not cluster.jobs()
        submit(campaign, "--partition short --account typed")
        wait_until(lambda: "PartitionTimeLimit" in campaign.learnwalk("status").out, "its reason")
    assert set(cluster.call("squeue", "-h", "--format=%P,%a,%m").split()) == {"short,typed,1G"}
    stuck = cluster.jobs()
    submit(campaign, "--hold")
    assert len(cluster.jobs()) == len(stuck)
    assert not set(cluster.jobs()) & set(stuck)
