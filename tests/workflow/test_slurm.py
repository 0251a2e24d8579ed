"""Campaigns on a real SLURM."""

import os

import pytest
from campaigns import GRID, Folder
from local_slurm import running_cluster, wait_until, why_unavailable

import learnwalk as lw

LONG_GRID = "--book synthetic --D 1000 2000 --alpha 0 0.01 --beta inf 0.5 --gamma 0 0.5 --seeds 8"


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
    empty.configure(partition="main", pack_minutes=0.03)
    yield empty
    cluster.call("scancel", "--user=root")
    cluster.drain()


def submit(campaign, options=""):
    said = campaign.python(f"project.py submit {options}")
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
    assert submit(campaign).out == "Nothing to submit: all is done.\n"

    local = Folder(tmp_path / "local", LONG_GRID)
    local.run()
    assert lw.results(campaign.path).equals(lw.results(local.path))
    assert campaign.contents() == local.contents()


def test_queued_work_is_shown_and_never_submitted_twice(cluster, campaign):
    campaign.init(GRID)
    submit(campaign, "--hold -o walk -b 0")
    (bundle,) = cluster.jobs()
    rows = [line.split()[:5] for line in campaign.learnwalk("status").out.splitlines()]
    assert ["synthetic", "walk", "0", "24", "0"] in rows
    cluster.call("scancel", bundle)

    submit(campaign, "--hold")
    queued = cluster.jobs()
    assert "Nothing to submit" in submit(campaign).out
    submit(campaign, "-o walk exposure")
    assert cluster.jobs() == queued
    assert "[Q]: 24" in campaign.python("project.py status").out
    rows = [line.split()[:5] for line in campaign.learnwalk("status").out.splitlines()]
    assert ["synthetic", "replicas", "0", "8", "0"] in rows

    # With new seeds, the first pack stays and the aggregates are queued behind both.
    campaign.init("--book synthetic --seeds 4")
    submit(campaign, "--hold")
    first, second, replicas, *_ = now = cluster.jobs()
    assert (first, len(now)) == (queued[0], len(queued) + 1)
    waits_on = cluster.call("squeue", "-h", "-j", replicas, "--format=%E")
    assert f"afterany:{first}(" in waits_on
    assert f"afterany:{second}(" in waits_on


def test_a_packed_submission_waits_for_plain_ones(cluster, campaign):
    campaign.init("--book synthetic --seeds 2")
    submit(campaign, "--hold -o walk")
    plain = cluster.jobs()
    submit(campaign)
    waits_on = cluster.call("squeue", "-h", "-j", cluster.jobs()[2], "--format=%E")
    assert all(f"afterany:{job}(" in waits_on for job in plain)


def test_a_failed_operation_fails_its_cluster_job_and_is_logged(cluster, campaign):
    campaign.init(GRID)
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
