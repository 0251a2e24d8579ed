"""What is submitted. test_real_cluster.py uses a real cluster."""

import re
import subprocess
from collections import Counter

import pytest
from fake_slurm import packed


def scripts_of(said):
    assert said.status == 0, said.err
    return ["#!" + script for script in said.out.split("#!")[1:]]


def submit(folder, options=""):
    said = folder.project(f"submit {options}")
    assert said.status == 0, said.err
    return said


def test_pretend_shows_packs_in_order_with_the_configuration_and_writes_nothing(fresh):
    setup = '"""\nmodule load a,b\nexport X="1 2"\n"""'
    fresh.configure(partition="short,long", account="lab", setup=setup, cores=4, memory_gb=3)
    before = set(fresh.path.rglob("*"))
    scripts = scripts_of(fresh.project("submit --pretend"))
    assert set(fresh.path.rglob("*")) == before
    assert [re.findall(r"afterany:(\S+)", script) for script in scripts] == [
        [],
        ["JOB1"],
        ["JOB1:JOB2"],
        ["JOB1:JOB2:JOB3"],
    ]
    for line in (
        "#SBATCH --partition=short,long",
        "#SBATCH --account=lab",
        "#SBATCH --cpus-per-task=4",
        "#SBATCH --mem=3072M",
        "module load a,b",
        'export X="1 2"',
        f"cd '{fresh.path}'",
    ):
        assert line in scripts[0].splitlines()


def test_a_campaign_without_its_template_gets_the_packaged_one(fresh, caplog):
    expected = re.sub(r"lw-[\w-]+", "", submit(fresh, "--pretend").out)
    (fresh.path / "templates" / "script.sh").unlink()
    assert re.sub(r"lw-[\w-]+", "", submit(fresh, "--pretend").out) == expected
    assert not caplog.records


def test_time_and_memory_grow_with_the_work(fresh):
    def requests():
        script = scripts_of(fresh.project("submit --pretend"))[0]
        return [int(re.search(rf"--{name}=(\d+)", script)[1]) for name in ("time", "mem")]

    small = requests()
    fresh.init("--book synthetic --D 400000 --seeds 200")
    assert all(large > 3 * little for large, little in zip(requests(), small, strict=True))


def test_packs_hold_every_task_once_within_their_budget(fresh, slurm):
    fresh.configure(pack_minutes=0.02 / 60)
    submit(fresh)
    packs = [packed(job, fresh) for job in slurm.jobs]
    assert Counter(name for names in packs for name in names) == {
        **{"walk": 24, "reconstruct": 24, "metrics": 24, "exposure": 6, "refined": 3},
        **{"replicas": 8, "collect": 1, "figures": 1, "page": 1},
    }
    walking = [names for names in packs if "walk" in names]
    assert len(walking) > 2
    for names in walking:
        of_jobs = [name for name in names if name not in ("exposure", "refined")]
        assert of_jobs == ["walk", "reconstruct", "metrics"] * names.count("walk")
        # A job's three stages are estimated at over 2.4 ms.
        assert names.count("walk") <= 0.02 / 0.0024

    slurm.jobs.clear()
    fresh.configure(max_cluster_jobs=3)
    fresh.edit(f"pack_minutes = {0.02 / 60}", "pack_minutes = 1e-9", "signac.rc")
    submit(fresh)
    assert 1 < sum(not slurm.waits(job) for job in slurm.jobs) <= 3


def test_only_what_no_queued_pack_covers_is_submitted(fresh, slurm):
    fresh.configure(pack_minutes=0.02 / 60)
    submit(fresh)
    first = list(slurm.jobs)
    assert submit(fresh).out == "Nothing to submit: all is queued, running or done.\n"

    lost = next(job for job in first if "walk" in packed(job, fresh))
    slurm.jobs.remove(lost)
    submit(fresh)
    new = [job for job in slurm.jobs if job not in first]
    assert packed(new[0], fresh) == packed(lost, fresh)
    assert all("walk" not in packed(job, fresh) for job in new[1:])
    assert {"replicas", "collect", "figures", "page"} <= {n for j in new for n in packed(j, fresh)}
    assert sorted(n for job in slurm.jobs for n in packed(job, fresh)) == sorted(
        n for job in first for n in packed(job, fresh)
    )


@pytest.mark.parametrize("parallel", ["", "--parallel"])
def test_a_chosen_pack_fails_if_any_task_does(fresh, slurm, parallel):
    broken, sound = sorted(fresh.path.glob("workspace/*"))[:2]
    (broken / "walk.npz").mkdir()
    submit(fresh, f"-o walk -j {broken.name} {sound.name} -b 2 {parallel}")
    (job,) = slurm.jobs
    assert job["cpus-per-task"] == ("2" if parallel else "1")
    done = subprocess.run(["/bin/bash", "-c", job["script"]], capture_output=True, text=True)
    assert done.returncode == 1
    assert broken.name in done.stderr
    assert (sound / "walk.npz").is_file()


@pytest.mark.parametrize(
    ("options", "packs"),
    [
        ("-o walk", [{"walk": 24}]),
        ("-o walk -n 5", [{"walk": 5}]),
        ("-o walk -b 10", [{"walk": 10}, {"walk": 10}, {"walk": 4}]),
        ("-o walk metrics replicas", [{"walk": 24, "metrics": 24}]),
        ("-o replicas", []),
        (
            "-f D 2 alpha 0 beta.$lt 1 tail inf",
            [{"walk": 3, "reconstruct": 3, "metrics": 3, "exposure": 1}, {"replicas": 1}],
        ),
    ],
)
def test_whatever_is_chosen_is_packed_and_can_be_done(fresh, slurm, options, packs):
    submit(fresh, options)
    assert [Counter(packed(job, fresh)) for job in slurm.jobs] == packs
    assert all(slurm.start(job, fresh)[0].status == 0 for job in list(slurm.jobs))


def test_ignoring_postconditions_redoes_what_is_named(finished, slurm):
    before = finished.write_times()
    for _ in range(2):
        submit(finished, "-o reconstruct --ignore-conditions post")
    (job,) = slurm.jobs
    slurm.start(job, finished)
    redone = [name.rpartition("/")[2] for name in finished.rewritten_since(before)]
    assert redone == ["memory.npz"] * 24


@pytest.mark.parametrize(("size", "arrays"), [(1001, ["0-4"]), (3, ["0-2", "0-1"]), (0, [""] * 5)])
def test_packs_of_one_kind_go_as_arrays_within_the_sites_limit(fresh, slurm, size, arrays):
    slurm.array_size = size
    assert "Submitted 5 cluster jobs" in submit(fresh, "-o walk -b 5").out
    assert [*{job["job-name"]: job.get("array", "") for job in slurm.jobs}.values()] == arrays
    assert {job["open-mode"] for job in slurm.jobs} == {"append"}
    assert ["synthetic", "walk", "0", "24", "0"] in fresh.status_rows()
    assert all("name" in asked for asked in slurm.asked)


def test_packs_that_write_in_one_job_never_run_together(fresh, slurm):
    fresh.without_drawing().extend("""
        for name in ("one", "other"):
            Project.post.true(name)(Project.operation(name=name)(lambda job: None))

        @Project.post.true("never")
        @Project.operation(aggregator=grouped_for(stages.replicas))
        def many(*jobs):
            pass
    """)
    submit(fresh)
    writing = [
        k
        for k, j in enumerate(slurm.jobs)
        if {"walk", "one", "other", "many"} & {*packed(j, fresh)}
    ]
    assert len(writing) == 4
    assert all(set(writing[:k]) <= set(slurm.waits(slurm.jobs[writing[k]])) for k in range(4))


def test_packs_never_outgrow_the_time_that_is_allowed(fresh, slurm):
    fresh.without_drawing().extend("""
        @Project.post.true("seen")
        @Project.operation(directives={"walltime": 2})
        def slow(job):
            job.doc.seen = True

        @Project.pre.true("seen")
        @Project.post.true("never")
        @Project.operation
        def later(job):
            pass
    """)
    fresh.configure(time_minutes=240, max_cluster_jobs=5)
    assert "7 more packs of work must wait, since max_cluster_jobs is 5" in submit(fresh).err
    assert max(int(job["time"]) for job in slurm.jobs) == 240
    sent = Counter(name for job in slurm.jobs for name in packed(job, fresh))
    assert (sent["slow"], sent["later"]) == (10, 10)


def test_submitting_without_slurm_says_what_to_do(fresh):
    said = fresh.project("submit")
    assert said.status == 1
    assert said.err.count("\n") == 1
    assert "--pretend" in said.err


def test_status_works_while_the_controller_is_down(fresh, tmp_path):
    squeue = tmp_path / "bin" / "squeue"
    squeue.parent.mkdir()
    squeue.write_text("#!/bin/sh\necho 'Unable to contact slurm controller' >&2\nexit 1\n")
    squeue.chmod(0o755)
    for said in (fresh.project("status"), fresh.learnwalk("status")):
        assert said.status == 0
        assert "walk" in said.out
        assert said.err.count("controller") == 1
    assert "Unable to contact" in fresh.project("submit").err
