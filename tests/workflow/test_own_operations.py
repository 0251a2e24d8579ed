"""What project.py says is what runs."""

import re

import pytest
import signac
from campaigns import Folder, unpack_stored
from edited_project import check_edits_took_effect, edit_project
from fake_slurm import packed

import learnwalk as lw


@pytest.fixture
def small(empty):
    empty.without_drawing().init("--book synthetic --D 1 2 --seeds 2")
    return empty


@pytest.mark.parametrize(
    "way", ["learnwalk --jobs 1", "learnwalk --jobs 2", "run", "run --parallel 2", "run -n 99 -p 2"]
)
def test_a_body_a_hook_and_an_operation_take_effect(small, way):
    edit_project(small)
    is_ours = way.startswith("learnwalk")
    said = small.learnwalk(way.replace("learnwalk", "run")) if is_ours else small.project(way)
    assert said.status == 0, said.err
    check_edits_took_effect(small)
    assert ["synthetic", "visited", "4", "0", "0"] in small.status_rows()
    processes = {path.read_text() for path in small.path.glob("workspace/*/process")}
    assert (len(processes) > 1) == way.endswith("2")


@pytest.mark.parametrize("options", ["", "--order by-job"])
def test_two_operations_never_share_a_job_at_one_time(small, options):
    small.extend("""
        import os
        for name in ("one", "other"):
            write = lambda job, name=name: job.doc.update({name: os.getpid()})
            Project.post.true(name)(Project.operation(name=name)(write))
    """)
    assert small.project(f"run -o one other --parallel 3 {options}").status == 0
    processes = {(job.doc.one, job.doc.other) for job in signac.Project(small.path)}
    assert len(processes) > 1
    assert all(one == other for one, other in processes)


def test_a_hook_installed_on_the_project_itself_takes_effect(small):
    small.edit(
        "raise SystemExit(Project.command_line(Path(__file__).parent))",
        "project = Project()\n"
        "    project.project_hooks.on_exit = [lambda name, *jobs: print('left', name)]\n"
        "    project.main()",
    )
    assert small.run().out.count("left walk") == 4


@pytest.mark.parametrize(
    ("condition", "awaited"),
    [
        ("pre.after(metrics)", {"walk"}),
        ("pre(done('replicas'))", {"walk", "replicas"}),
        ("pre.isfile('walk.npz')", {"walk", "replicas", "collect"}),
        ("pre(lambda job: job.isfile('memory.npz'))", {"walk", "replicas", "collect"}),
    ],
)
def test_own_operations_are_packed_after_what_they_need(small, slurm, condition, awaited):
    # The later one is written first.
    small.extend(f"""
        @Project.pre.true("first")
        @Project.post.true("second")
        @Project.operation
        def second(job):
            job.doc.second = True

        @Project.{condition}
        @Project.post.true("first")
        @Project.operation
        def first(job):
            job.doc.first = True
    """)
    small.project("submit")
    titles = [job["job-name"].split("-")[2] for job in slurm.jobs]
    first, second = (slurm.jobs[titles.index(name)] for name in ("first", "second"))
    assert packed(first, small) == ["first"] * 4
    assert {titles[place] for place in slurm.waits(first)} == awaited
    assert titles.index("first") in slurm.waits(second)
    assert ["synthetic", "second", "0", "4", "0"] in small.status_rows()
    while slurm.jobs:
        assert slurm.start(slurm.jobs[0], small)[0].status == 0
    assert small.project("submit").out == "Nothing to submit: all is done.\n"


def test_a_condition_that_stays_false_is_no_failure_and_is_not_submitted(small, slurm):
    small.extend("""
        @Project.pre(lambda job: job.sp.D > 1)
        @Project.post.true("seen")
        @Project.operation
        def some(job):
            job.doc.seen = True
    """)
    assert small.learnwalk("run --jobs 1").status == 0
    assert ["synthetic", "some", "2", "0", "2"] in small.status_rows()
    assert "waits for its conditions" in small.project("submit").out


DIRECTED = """
    @Project.post.true("never")
    @Project.operation(
        cmd=True,
        directives={"nranks": 4, "omp_num_threads": 2, "ngpu": 1, "memory": "8g", "walltime": 2},
    )
    def big(job):
        return "true"
"""


@pytest.mark.parametrize("template", ["today's", "of format 1"])
@pytest.mark.parametrize("options", ["", "-o big"])
def test_directives_reach_the_script_whatever_the_configuration(small, slurm, options, template):
    if template == "of format 1":
        unpack_stored(1, small.path, only="templates/script.sh")
    small.extend(DIRECTED)
    small.configure(time_minutes=5, memory_gb=1, cores=8, options="-t 3 --mem-per-cpu=1G --qos=a")
    assert small.project(f"submit {options}").status == 0
    jobs = [job for job in slurm.jobs if "-big-" in job["job-name"]]
    assert len(jobs) == 4
    header = set(re.findall(r"#SBATCH (.*)", jobs[0]["script"]))
    assert {"--ntasks=4", "--cpus-per-task=2", "--gpus=1", "--mem=8192M", "--time=120"} <= header
    assert "--qos=a" in header
    assert not {"-t 3", "--mem-per-cpu=1G"} & header


def test_directives_and_shell_commands_hold_on_this_machine(small):
    small.extend("""
        @Project.post.isfile("threads")
        @Project.operation(cmd=True, directives={"omp_num_threads": lambda job: job.sp.seed + 2})
        def shell(job):
            return f"echo $OMP_NUM_THREADS > '{job.fn('threads')}'"
    """)
    assert small.run().status == 0
    assert {path.read_text() for path in small.path.glob("workspace/*/threads")} == {"2\n", "3\n"}


FAILING = """
    import json
    @Project.post.true("never")
    @Project.operation
    def bad(job):
        json.loads("x")  # mine
"""


def line_of(folder, text):
    return 1 + (folder.path / "project.py").read_text().partition(text)[0].count("\n")


def test_an_error_names_the_users_own_line(small):
    small.extend(FAILING)
    said = small.run()
    assert said.status == 1
    assert said.err.count(f"(project.py:{line_of(small, '# mine')})\n") == 4
    assert "Traceback" not in said.err
    assert (small.path / "results" / "summary.csv").is_file()
    for command in ("-m learnwalk run --no-figures", "project.py run -o bad"):
        assert (
            f'project.py", line {line_of(small, "# mine")}'
            in small.python(f"{command} --debug").err
        )


@pytest.mark.parametrize(
    "mistake",
    ["undefined  # mine", "def (  # mine", "Project.post(lambda job: 1 / 0)(walk)  # mine"],
)
def test_a_mistake_outside_the_bodies_gets_one_message(small, mistake):
    small.run()
    small.extend(mistake)
    said = small.learnwalk("status")
    assert (said.status, said.err.count("\n")) == (1, 1)
    assert re.search(rf"project\.py(:|, line ){line_of(small, '# mine')}\)", said.err)


def test_jobs_that_an_operation_adds_are_run_too(small):
    small.extend("""
        @Project.pre(lambda job: job.sp.seed == 0)
        @Project.post.true("spawned")
        @Project.operation
        def more(job):
            job.project.open_job({**job.sp, "seed": 9}).init()
            job.doc.spawned = True
    """)
    assert small.run().status == 0
    assert lw.results(small.path, table="summary").replicas.tolist() == [3, 3]


def test_status_in_processes_is_the_same(small):
    small.run()
    plain = small.project("status --hide-progress").out
    small.edit("[slurm]", "[flow]\nstatus_parallelization = process\n[slurm]", "signac.rc")
    assert "walked" in plain
    assert sorted(small.python("project.py status --hide-progress").out) == sorted(plain)


def test_load_walk_opens_any_signac_jobs_walk(small, tmp_path):
    project = signac.Project(small.path)
    (job,) = project.find_jobs({"D": 2.0, "seed": 1})
    with pytest.raises(lw.LearnwalkError, match="learnwalk run"):
        lw.load_walk(job)
    small.run()
    walk = lw.load_walk(job)
    assert walk.metrics().equals(lw.simulate(lw.synthetic_network(30, 400), 2, seed=1).metrics())
    with pytest.raises(lw.LearnwalkError, match="extra key 'note'"):
        lw.load_walk(project.open_job({**job.sp, "note": 1}).init())
    small.add("synthetic", lw.synthetic_network(30, 400, seed=1))
    with pytest.raises(lw.LearnwalkError, match="stale: the book synthetic was replaced"):
        lw.load_walk(job)


def test_a_campaign_of_format_1_gains_the_refined_theory_without_walking(tmp_path):
    old = Folder(tmp_path / "old")
    unpack_stored(1, old.path)
    before = old.write_times()
    rows = lw.results(old.path, table="refined", gamma=0)
    net = lw.load_network(old.path / "books" / "synthetic.json")
    expected = lw.predict(net, D=2, taus=rows.tau, theory="refined")
    assert rows.set_index("tau")[list(expected)].equals(expected)
    assert {name.split("/")[1] for name in old.rewritten_since(before)} == {"refined"}
    theory = lw.results(old.path, table="theory", gamma=0).set_index("tau")[list(expected)]
    assert theory.to_numpy() == pytest.approx(lw.predict(net, D=2, taus=rows.tau).to_numpy())
