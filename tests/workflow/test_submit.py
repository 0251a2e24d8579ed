"""Submission without a cluster. test_slurm.py uses a real one."""

import re
import subprocess

import pytest

from learnwalk.campaign.costs import task_cost
from learnwalk.campaign.settings import Cluster
from learnwalk.campaign.store import Campaign
from learnwalk.campaign.tasks import all_tasks
from learnwalk.workflow.packs import LivePack, read_pack, write_pack
from learnwalk.workflow.slurm import ClusterJob
from learnwalk.workflow.submission import plan_submission


def scripts_of(said):
    assert said.status == 0, said.err
    return ["#!" + script for script in said.out.split("#!")[1:]]


def planned(folder, live=(), **settings):
    campaign = Campaign(folder.path)
    tasks = all_tasks(campaign.listing().jobs)
    return campaign, tasks, plan_submission(campaign, tasks, list(live), Cluster(**settings))


def test_pretend_shows_a_chain_with_the_settings_and_writes_nothing(fresh):
    setup = '"""\nmodule load a,b\nexport X="1 2"\n"""'
    fresh.configure(partition="short,long", account="lab", setup=setup, cores=4, memory_gb=3)
    before = set(fresh.path.rglob("*"))
    scripts = scripts_of(fresh.python("project.py submit --pretend"))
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


def test_time_and_memory_grow_with_the_work(fresh):
    def requests():
        script = scripts_of(fresh.python("project.py submit --pretend"))[0]
        return [int(re.search(rf"--{name}=(\d+)", script)[1]) for name in ("time", "mem")]

    small = requests()
    fresh.init("--book synthetic --D 400000 --seeds 200")
    assert all(large > 3 * little for large, little in zip(requests(), small, strict=True))


def test_packs_hold_every_task_once_within_their_budget(fresh, tmp_path):
    campaign, tasks, plan = planned(fresh, pack_minutes=0.03 / 60)
    packs = [pack for phase in plan.packs.values() for pack in phase]
    assert sorted(task for pack in packs for task in pack) == sorted(tasks)
    assert len(plan.packs[0]) > 2
    for pack in plan.packs[0]:
        assert sum(task_cost(campaign, task).seconds for task in pack) <= 0.03
        assert all(set(task.needs()) <= set(pack[:place]) for place, task in enumerate(pack))
    assert len(planned(fresh, pack_minutes=1e-9, max_cluster_jobs=3)[2].packs[0]) <= 3
    write_pack(tmp_path / "pack.json", tasks)
    assert read_pack(tmp_path / "pack.json") == tasks


def test_only_what_no_live_pack_covers_is_submitted(fresh):
    first = planned(fresh, pack_minutes=0.03 / 60)[2]
    packs = [pack for phase in first.packs.values() for pack in phase]
    live = [LivePack(ClusterJob(str(k), "", False), pack) for k, pack in enumerate(packs)]
    assert planned(fresh, live)[2] == ({}, [])

    again = planned(fresh, live[1:])[2]
    assert sorted(again.packs[0][0]) == sorted(live[0].tasks)
    assert again.superseded == [alive for alive in live if alive.phase > 0]
    assert list(again.packs) == [0, 1, 2, 3]


@pytest.mark.parametrize("parallel", ["", "--parallel"])
def test_a_plain_flow_bundle_fails_if_any_operation_does(fresh, parallel):
    broken, sound = sorted(fresh.path.glob("workspace/*"))[:2]
    (broken / "walk.npz").mkdir()
    command = f"project.py submit --pretend -o walk -j {broken.name} {sound.name} -b 2 {parallel}"
    (script,) = scripts_of(fresh.python(command))
    done = subprocess.run(["/bin/bash", "-c", script], capture_output=True, text=True)
    assert done.returncode == 1
    assert broken.name in done.stderr
    assert (sound / "walk.npz").is_file()


def test_submitting_without_slurm_says_what_to_do(fresh):
    said = fresh.python("project.py submit")
    assert said.status == 1
    assert said.err.count("\n") == 1
    assert "--pretend" in said.err


def test_status_works_while_the_controller_is_down(fresh, tmp_path):
    squeue = tmp_path / "bin" / "squeue"
    squeue.parent.mkdir()
    squeue.write_text("#!/bin/sh\necho 'Unable to contact slurm controller' >&2\nexit 1\n")
    squeue.chmod(0o755)
    for said in (fresh.python("project.py status"), fresh.learnwalk("status")):
        assert said.status == 0
        assert "walk" in said.out
        assert said.err.count("controller") == 1
    assert "Unable to contact" in fresh.python("project.py submit").err
