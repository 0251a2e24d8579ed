"""Whatever stops a run, running again ends with the bytes of an unbroken run."""

import errno
import os
import random
import signal
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from campaigns import COMPUTING, GRID, Folder

import learnwalk as lw

LONG_GRID = "--book synthetic --D 300 400 --alpha 0 0.01 --beta inf 0.5 --gamma 0 0.5 --seeds 10"
RUNS = [
    "-m learnwalk run --jobs 1 --no-figures",
    "-m learnwalk run --jobs 2 --no-figures",
    f"project.py run {COMPUTING}",
]


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("unbroken"), LONG_GRID)
    assert folder.run().status == 0
    return folder


def outputs(folder):
    return sum(name.endswith(".npz") for *_, names in os.walk(folder.path) for name in names)


def interrupt(folder, command, *, after_outputs, delay, sent):
    """Signal a run in the midst of its work, and return its status and standard error."""
    wanted = outputs(folder) + after_outputs
    process = folder.start(command)
    while process.is_running() and outputs(folder) < wanted:
        time.sleep(0.001)
    time.sleep(delay)
    if process.is_running():
        os.killpg(process.pid, sent)
    return process.ending()


def test_a_run_killed_at_random_moments_ends_as_an_unbroken_one(empty, unbroken):
    empty.init(LONG_GRID)
    rng, kills = random.Random(7), 0
    while kills < 20:
        command, sent = rng.choice(RUNS), rng.choice([signal.SIGKILL] * 3 + [signal.SIGTERM])
        finished = {n: t for n, t in empty.write_times().items() if n.endswith(".npz")}
        moment = {"after_outputs": rng.randint(1, 25), "delay": rng.uniform(0, 0.005)}
        status, errors = interrupt(empty, command, **moment, sent=sent)
        assert not empty.rewritten_since(finished) & set(finished), "finished work was redone"
        if status == 0:
            # A quick machine got to the end: check it, and go round again.
            assert empty.contents() == unbroken.contents()
            for path in empty.path.glob("**/*.npz"):
                path.unlink()
        else:
            assert status == -sent, errors
            kills += 1
    assert empty.run().status == 0
    assert lw.results(empty.path).equals(lw.results(unbroken.path))
    assert empty.contents() == unbroken.contents()
    assert empty.learnwalk("verify").status == 0


@pytest.mark.parametrize("command", RUNS)
def test_ctrl_c_ends_quietly(empty, unbroken, command):
    empty.init(LONG_GRID)
    status, errors = interrupt(empty, command, after_outputs=100, delay=0, sent=signal.SIGINT)
    assert (status, errors) == (-signal.SIGINT, "Interrupted. What was finished is kept.\n")
    assert not list(empty.path.rglob("*-tmp"))
    empty.run()
    assert empty.contents() == unbroken.contents()


def test_two_runners_do_no_harm(empty, unbroken):
    empty.init(LONG_GRID)
    runners = [empty.start(command) for command in (RUNS[0], RUNS[0], RUNS[2])]
    assert [runner.ending() for runner in runners] == [(0, "")] * 3
    assert empty.contents() == unbroken.contents()


def test_a_full_disk_stops_the_run_and_loses_nothing(finished, tmp_path, monkeypatch):
    folder, write, room = Folder(tmp_path / "full", GRID), os.write, [300_000]

    def write_until_full(descriptor, content):
        if not room[0]:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        written = write(descriptor, content[: room[0]])
        room[0] -= written
        return written

    with monkeypatch.context() as patch:
        patch.setattr(os, "write", write_until_full)
        said = folder.run()
    assert said.status == 1
    assert said.err.count("\n") == 1
    assert "No space left on device" in said.err
    assert folder.contents().items() < finished.contents().items()
    folder.run()
    assert folder.contents() == finished.contents()


def test_many_processes_start_together_on_a_cold_numba_cache(finished, tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cold"))
    folders = [Folder(tmp_path / f"copy {k}", GRID) for k in range(4)]
    with ThreadPoolExecutor() as threads:
        runs = threads.map(lambda folder: folder.python("project.py run -o walk"), folders[:3])
    assert [(said.status, said.err) for said in runs] == [(0, "")] * 3
    assert list((tmp_path / "cold").rglob("*.nbc"))
    assert folders[3].python("project.py run -o walk").status == 0
    for folder in folders:
        assert len(folder.contents()) == 48
        assert folder.contents().items() < finished.contents().items()
