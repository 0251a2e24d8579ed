"""Whatever befalls a cluster job, status says so, and no work is lost or sent twice."""

import os
import socket
import subprocess
import sys

import pytest

from learnwalk.workflow.slurm import submit
from learnwalk.workflow.slurm.run_pack import BEGINS

BEGUN = f"{BEGINS} one.\n"
KILLED = BEGUN + "slurmstepd: error: *** JOB 7001 ON one CANCELLED AT 2026-01-01T05:27:21 {}***\n"


@pytest.fixture
def queued(fresh, slurm):
    fresh.without_drawing().project("submit")
    return fresh


def report(folder):
    """What status says below its table."""
    return folder.learnwalk("status").out.partition("of disk.\n")[2]


@pytest.mark.parametrize(
    ("log", "words"),
    [
        (KILLED.format("DUE TO TIME LIMIT "), ["hit its time limit", "--time=11.", "time_min"]),
        (KILLED.format(""), ["was cancelled"]),
        (KILLED.format("DUE TO NODE FAILURE "), ["lost its node"]),
        (BEGUN + "slurmstepd: error: Detected 1 oom-kill event(s)", ["of memory", "memory_gb"]),
        (BEGUN + "error: walk of job 12 failed: \x1b[2Jmine\n", ["failed: error: walk of job 12"]),
        (KILLED.format("DUE TO TIME LIMIT ") + BEGUN + "error: later\n", ["failed: error: later"]),
        ("line 12: module: command not found\n", ["before learnwalk started: line 12", "`setup`"]),
        ("", ["before learnwalk started.", "`setup`"]),
    ],
)
def test_the_log_tells_how_a_forgotten_cluster_job_ended(queued, slurm, log, words):
    del slurm.jobs[0]
    (queued.path / "logs/slurm-7001.log").write_text(log)
    said = report(queued)
    assert all(each in said for each in ["7001", "logs/slurm-7001.log", "py submit", *words])
    assert "\x1b" not in said
    queued.project("submit")
    assert report(queued) == ""


@pytest.mark.parametrize("source", ["squeue", "sacct", "neither"])
def test_slurm_tells_how_a_cluster_job_without_a_log_ended(queued, slurm, source):
    (job := slurm.jobs[0])["state"] = "CA"
    if source != "squeue":
        slurm.jobs.remove(job)
    if source == "sacct":
        slurm.accounts["7001", job["job-name"]] = "CANCELLED by 1000"
    assert "was cancelled before it started" in (said := report(queued))
    assert ("left no log" in said) == (source == "neither")


def test_each_pack_of_an_array_is_reported_with_its_own_log(fresh, slurm):
    fresh.project("submit -o walk -b 8")
    (said,) = slurm.start(slurm.jobs[0], fresh)
    (fresh.path / "logs/slurm-7001_0.log").write_text(said.out)
    (fresh.path / "logs/slurm-7001_1.log").write_text(KILLED.format("DUE TO TIME LIMIT "))
    del slurm.jobs[0]
    assert ["synthetic", "walk", "8", "8", "8"] in fresh.status_rows()
    assert report(fresh).startswith(
        "Cluster job 7001_1 hit its time limit.\n  Log: logs/slurm-7001_1."
    )
    # A pack that did its work is not blamed for a later edit.
    fresh.edit("gamma, task.seed", "0.9, task.seed")
    assert "7001_0" not in report(fresh)


@pytest.mark.parametrize(
    ("reason", "advice"),
    [
        ("PartitionDown", "is closed"),
        ("JobHeldAdmin", "administrators"),
        ("JobHeldUser", "scontrol release"),
        ("AssocGrpCPUMinutesLimit", "is spent"),
        ("AssocGrpCPURunMinutesLimit", ""),
        ("Priority", ""),
    ],
)
def test_a_pack_that_is_held_up_is_named_and_stays_queued(queued, slurm, reason, advice):
    slurm.jobs[0]["reason"] = reason
    assert advice in (said := report(queued))
    assert (reason in said) == bool(advice)
    assert "Nothing to submit" in queued.project("submit").out


def test_a_completing_cluster_job_is_not_sent_again(queued, slurm):
    slurm.jobs[0]["state"] = "CG"
    said = queued.project("submit")
    assert ("Nothing to submit" in said.out, "back into the queue" in said.err) == (True, True)


@pytest.mark.parametrize("shows_in_time", [True, False])
def test_a_cluster_job_whose_sbatch_timed_out_keeps_its_work(
    fresh, slurm, monkeypatch, shows_in_time
):
    monkeypatch.setattr(submit, "LOOKING_SECONDS", [0] * shows_in_time)
    slurm.loses_answers = True
    assert fresh.without_drawing().project("submit").status == (not shows_in_time)
    slurm.loses_answers = False
    fresh.project("submit")
    assert [slurm.waits(job) for job in slurm.jobs] == [[], [0], [0, 1]]
    assert all(slurm.start(job, fresh)[0].status == 0 for job in list(slurm.jobs))


def test_a_second_submit_at_the_same_time_sends_nothing(fresh, slurm, monkeypatch):
    sbatch, second = slurm.sbatch, []

    def slow(*arguments):
        second.append(fresh.project("submit"))
        return sbatch(*arguments)

    monkeypatch.setattr(slurm, "sbatch", slow)
    assert fresh.project("submit").status == 0
    assert len(slurm.jobs) == len(second) == 4
    assert all("Another submit" in said.err for said in second)


def test_a_killed_submit_does_not_keep_its_turn(fresh, slurm):
    with subprocess.Popen([sys.executable, "-S", "-c", ""]) as ended:
        pass
    (turn := fresh.path / ".submitting").write_text(f"{ended.pid} on {socket.gethostname()}")
    assert fresh.project("submit").status == 0
    turn.write_text("1 on another-host")
    assert fresh.project("submit").status == 1
    os.utime(turn, (1e9, 1e9))
    assert fresh.project("submit").status == 0


def test_a_pack_inherits_nothing_of_the_job_that_submits_it(fresh, slurm, monkeypatch):
    monkeypatch.delenv("LEARNWALK_REQUIRE_SLURM", raising=False)
    for name in ("MEM_PER_CPU", "JOB_ID", "CPU_BIND", "NTASKS", "CONF"):
        monkeypatch.setenv(f"SLURM_{name}", "1")
    fresh.project("submit")
    assert [name for name in slurm.jobs[0]["variables"] if "SLURM" in name] == ["SLURM_CONF"]
