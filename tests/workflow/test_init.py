"""Making a campaign, adding jobs to it, and reading its configuration."""

import math
import shutil

import pytest
import signac
from campaigns import GRID

import learnwalk as lw


def test_new_overwrites_nothing(empty, tmp_path):
    assert "already a campaign" in empty.learnwalk("new .").err
    (tmp_path / "project.py").write_text("mine")
    assert "in the way" in empty.learnwalk("new ..").err
    assert (tmp_path / "project.py").read_text() == "mine"
    assert not (tmp_path / "init.py").exists()


def test_every_spelling_of_a_number_is_one_job(empty):
    said = empty.init("--book synthetic --D 1 1.0 1e0 --alpha 0 -0.0 --beta inf Infinity --seeds 1")
    assert said.out == "Added 1 job, found 0 already there.\n"
    assert empty.init("--book synthetic --seeds 3").out == "Added 2 jobs, found 1 already there.\n"
    (job,) = signac.Project(empty.path).find_jobs({"seed": 0})
    expected = {"book": "synthetic", "D": 1.0, "alpha": 0.0, "beta": math.inf, "gamma": 0.0}
    assert job.statepoint() == {**expected, "seed": 0}
    assert type(job.statepoint["D"]) is float


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--book synthetic --D 1 -1", "D must be"),
        ("--book synthetic --D -1e3", "D must be"),
        ("--book synthetic --beta -inf", "beta must be"),
        ("--book synthetic --gamma 1.5", "gamma must be"),
        ("--book synthetic --alpha nan", "alpha must be"),
        ("--book synthetic --D 0,1", "D must be"),
        ("--book synthetic --D 1 0.0001", "too small for one step"),
        ("--book synthetic --D 1e7", "GB of memory"),
        ("--book synthetic --seeds 0", "seeds must be"),
        ("--book synthetic --seeds 1000000000", "The limit is"),
        ("--book austin nobody", "no book named 'nobody'"),
        ("--book ../x", "cannot be a book's name"),
        ("--book index.html", "Leave out the file suffix"),
        ("--D 1", "Name a book"),
        ("--preset slow", "no preset 'slow'"),
        ("--preset quick --D 1", "cannot be combined"),
        ("--books austin", "unrecognized"),
    ],
)
def test_a_mistake_gets_one_message_and_writes_nothing(empty, arguments, cause):
    before = set(empty.path.rglob("*"))
    said = empty.init(arguments)
    assert said.status != 0
    assert cause in said.err
    assert said.err.count("\n") == 1
    assert set(empty.path.rglob("*")) == before


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[a]\nD = [1,", "not valid TOML"),
        ("[a]\nDD = 1", "'DD' is not one of"),
        ("[a]\nD = []", "at least one value"),
        ("[a]\nD = true", "D must be"),
        ("D = 1", "under a heading"),
        ("books = 3\n[a]", "books must be"),
        ("", "no series"),
    ],
)
def test_a_bad_preset_is_explained(empty, text, cause):
    (empty.path / "my.toml").write_text(text)
    assert cause in empty.init("--preset my.toml --book synthetic").err


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_series_of_a_preset_share_their_jobs(empty, encoding):
    text = 'books = ["synthetic"]\r\n[a]\r\nD = [1, 2]\r\nseeds = 2\r\n[b]\r\nseeds = 5 # β\r\n'
    (empty.path / "my.toml").write_bytes(text.encode(encoding))
    assert empty.init("--preset my.toml").out.startswith("Added 7 jobs")


def test_a_copied_preset_gives_the_same_jobs(empty):
    (empty.path / "my.toml").write_text(empty.learnwalk("preset quick").out, encoding="utf-8")
    assert empty.init("--preset quick --book austin").status == 0
    assert empty.init("--preset my.toml --book austin").out.startswith("Added 0 jobs")


def test_a_large_grid_is_estimated_first(empty):
    assert "CPU time" in empty.init("--book synthetic --D 400000 --seeds 20").out.splitlines()[0]
    assert "900,000 new jobs" in empty.init("--book synthetic --seeds 900000 --pretend").out
    assert len(signac.Project(empty.path)) == 20


def test_a_bundled_book_is_copied_in_so_that_upgrades_leave_results_alone(empty):
    empty.init("--book austin --seeds 1")
    copy = lw.load_network(empty.path / "books" / "austin.json")
    assert copy.digest == lw.load_network("austin").digest


@pytest.mark.parametrize("loss", ["dropped", "written as text", "copied"])
def test_the_link_to_signac_rc_is_restored(empty, loss):
    link = empty.path / ".signac" / "config"
    link.unlink()
    if loss == "written as text":
        link.write_text("../signac.rc")
    elif loss == "copied":
        shutil.copy2(empty.path / "signac.rc", link)
    empty.configure(partition="edited")
    assert empty.init(GRID).status == 0
    assert signac.Project(empty.path).config["slurm"]["partition"] == "edited"


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("checkpoints = 100", "checkpoints = many", "checkpoints must be"),
        ("checkpoints = 100", "checkpoint = 5", "not a setting"),
        ("[slurm]", "[slurm", "signac.rc cannot be read"),
        ("schema_version = 2", "schema_version = 9", "signac.rc cannot be read"),
    ],
)
def test_a_bad_configuration_is_explained(empty, old, new, cause):
    settings = empty.path / "signac.rc"
    settings.write_text(settings.read_text().replace(old, new))
    assert cause in empty.init(GRID).err


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_the_configuration_is_read_however_it_was_saved(empty, encoding, newline):
    text = "# Réglages généraux\nschema_version = 2\n[slurm]\npartition = main\n"
    (empty.path / "signac.rc").write_text(text, encoding=encoding, newline=newline)
    assert empty.init(GRID).status == 0
    assert signac.Project(empty.path).config["slurm"]["partition"] == "main"
