"""The cluster as it is: its variables, limits, other clusters and other users."""

import pytest
from fake_slurm import packed


def test_variables_never_outrank_what_was_typed_or_set(fresh, slurm, monkeypatch):
    for name in ("ACCOUNT", "PARTITION", "JOB_NAME", "TIMELIMIT"):
        monkeypatch.setenv(f"SBATCH_{name}", "inherited")
    monkeypatch.setenv("SQUEUE_PARTITION", "other")
    monkeypatch.setenv("USER", "nobody")
    fresh.configure(options="--account=set -J mine")
    fresh.project("submit --account typed")
    assert {(job["account"], job["partition"]) for job in slurm.jobs} == {("typed", "inherited")}
    assert "inherited" not in {job[key] for job in slurm.jobs for key in ("job-name", "time")}
    assert "Nothing to submit" in fresh.project("submit").out
    assert len(slurm.jobs) == 4


@pytest.mark.parametrize("how", ["configured", "typed", "variable", "several"])
def test_work_on_another_cluster_is_seen_there(fresh, slurm, monkeypatch, how):
    with monkeypatch.context() as once:
        if how == "variable":
            once.setenv("SBATCH_CLUSTERS", "beta")
        elif how != "typed":
            fresh.configure(options=f"--clusters=beta{',gamma' * (how == 'several')}")
        said = fresh.project("submit -- -M beta" if how == "typed" else "submit")
    assert "scancel --clusters=beta 7004 7003 7002 7001" in said.out
    fresh.project("submit")
    assert [job["clusters"] for job in slurm.jobs] == ["beta"] * 4
    assert ["synthetic", "walk", "0", "24", "0"] in fresh.status_rows()
    fresh.init("--book synthetic --seeds 4")
    fresh.project("submit")
    assert [job["clusters"] for job in slurm.jobs] == ["beta"] * 5
    assert "another cluster than delta" in fresh.project("submit -- -M delta").err


@pytest.mark.parametrize(
    ("reason", "remedy"),
    [
        ("PartitionTimeLimit", "time_minutes"),
        ("QOSMaxWallDurationPerJobLimit", "time_minutes"),
        ("DependencyNeverSatisfied", "its log"),
        ("QOSMaxMemoryPerJob", "memory_gb"),
    ],
)
def test_a_job_that_can_never_start_is_explained_and_replaced(fresh, slurm, reason, remedy):
    fresh.project("submit")
    slurm.jobs[0]["reason"], slurm.jobs[1]["reason"] = reason, "QOSMaxJobsPerUserLimit"
    last = fresh.learnwalk("status").out.splitlines()[-1]
    assert all(word in last for word in ("7001", reason, remedy))
    assert ["synthetic", "walk", "0", "0", "24"] in fresh.status_rows()
    assert ["synthetic", "replicas", "0", "8", "0"] in fresh.status_rows()
    assert reason in fresh.project("submit").err
    assert slurm.ids == ["7005", "7006", "7007", "7008"]


def test_a_limit_met_midway_loses_nothing(fresh, slurm):
    slurm.limit = 2
    said = fresh.project("submit")
    assert said.status == 1
    assert "scancel 7002 7001" in said.out
    assert "AssocMaxSubmitJobLimit" in said.err
    assert len(list(fresh.path.glob("submissions/*.json"))) == 2
    slurm.limit = 9
    assert fresh.project("submit").status == 0
    assert slurm.ids == ["7001", "7002", "7003", "7004"]
    assert [slurm.waits(job) for job in slurm.jobs] == [[], [0], [0, 1], [0, 1, 2]]


def test_another_users_packs_are_seen_and_never_cancelled(fresh, slurm):
    fresh.project("submit")
    for job in slurm.jobs:
        job["user"] = 4242
    assert "Nothing to submit" in fresh.project("submit").out
    fresh.init("--book synthetic --seeds 4")
    said = fresh.project("submit")
    assert said.out.endswith("scancel 7008 7007 7006 7005\n")
    assert packed(slurm.jobs[4], fresh) == ["walk", "reconstruct", "metrics"]
    assert slurm.waits(slurm.jobs[5]) == [0, 1, 4]


@pytest.mark.parametrize("typed", [False, True])
def test_memory_by_the_core_replaces_the_fitted_memory(fresh, slurm, typed):
    fresh.configure(options="" if typed else "--qos=a --mem-per-cpu 2G")
    assert fresh.project("submit" + " -- --mem-per-cpu=2G" * typed).status == 0
    assert [job["mem-per-cpu"] for job in slurm.jobs] == ["2G"] * 4


def test_test_only_queues_and_records_nothing(fresh, slurm):
    said = fresh.project("submit -- --test-only")
    assert (said.status, said.err.count("to start at"), slurm.jobs) == (0, 4, [])
    assert not (fresh.path / "submissions").exists()


@pytest.mark.parametrize(
    ("settings", "line"),
    [
        ({"setup": "export A=${B#x}, C='d # e' # why"}, "export A=${B#x}, C='d # e'"),
        ({"setup": '"""\n# why\necho a#b\n"""'}, "echo a#b"),
        ({"setup": "module\xa0load python"}, "module load python"),
        ({"options": "--qos=a\xa0--mail-type=FAIL # why"}, "#SBATCH --qos=a"),
        ({"account": "\xa0lab\u200b\xa0"}, "#SBATCH --account=lab"),
        ({"cores\xa0": "\u202f3\xa0"}, "#SBATCH --cpus-per-task=3"),
    ],
)
def test_the_configuration_reaches_the_script_as_it_was_meant(fresh, settings, line):
    fresh.configure(**settings)
    assert line in fresh.project("submit --pretend").out.splitlines()


def test_a_queued_group_is_not_submitted_again(fresh, slurm):
    fresh.extend("""
        both = Project.make_group(name="both")
        both(walk), both(metrics)
    """)
    fresh.project("submit -o both -b 0")
    assert ["synthetic", "metrics", "0", "24", "0"] in fresh.status_rows()
    assert fresh.project("status").status == 0
    for again in ("-o both", "-o walk", ""):
        fresh.project(f"submit {again}")
    assert not {"both", "walk", "metrics"} & {n for j in slurm.jobs[1:] for n in packed(j, fresh)}
    assert next(slurm.waits(j) for j in slurm.jobs if "reconstruct" in packed(j, fresh)) == [0]
    assert {said.status for said in slurm.start(slurm.jobs[0], fresh)} == {0}
    assert ["synthetic", "metrics", "24", "0", "0"] in fresh.status_rows()
