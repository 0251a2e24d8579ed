"""What the user wrote is never destroyed, and never misread in silence."""

import errno
import os
import shutil
from pathlib import Path

import pytest
import signac
from signac.migration import apply_migrations

import learnwalk as lw


@pytest.fixture
def unlinked(finished):
    """A copy that has lost .signac, made a while ago."""
    finished.configure(account="lab", setup="echo a#b")
    shutil.rmtree(finished.path / ".signac")
    os.utime(finished.path / "signac.rc", (1e9, 1e9))
    return finished


def test_signac_init_keeps_the_configuration(unlinked):
    settings = (unlinked.path / "signac.rc").read_bytes()
    signac.init_project(unlinked.path)
    assert len(lw.results(unlinked.path)) == 2400
    assert (unlinked.path / "signac.rc").read_bytes() == settings
    assert signac.Project(unlinked.path).config["slurm"]["account"] == "lab"


def test_what_signac_config_set_wrote_to_a_stub_is_added(unlinked):
    settings = (unlinked.path / "signac.rc").read_text()
    signac.init_project(unlinked.path)
    with (unlinked.path / ".signac" / "config").open("a") as stub:
        stub.write("[slurm]\npartition = long\n")
    assert "slurm.partition" in unlinked.learnwalk("verify").err
    now = (unlinked.path / "signac.rc").read_text().splitlines()
    assert set(now) == {*settings.splitlines(), "partition = long"}
    assert unlinked.first("signac.rc.*.bak").read_text() == settings


@pytest.mark.parametrize("settings", ["project = old\nschema_version = 1\n", "project = old\n"])
@pytest.mark.parametrize("command", ["status", "export --out t.csv", "add a austin", "new ."])
def test_a_project_of_signac_1_is_left_untouched(empty, tmp_path, settings, command):
    empty.path = tmp_path / "old"
    (empty.path / "workspace").mkdir(parents=True)
    (empty.path / "signac.rc").write_text(settings)
    assert "signac 1" in empty.learnwalk(command).err
    assert {path.name for path in empty.path.iterdir()} == {"workspace", "signac.rc"}
    apply_migrations(str(empty.path))


def test_a_read_only_copy_without_its_link_can_be_queried(unlinked, monkeypatch):
    # Permissions do not bind root, who runs these tests in CI.
    for name in ("mkdir", "symlink_to"):
        original = getattr(Path, name)

        def refusing(path, *arguments, original=original, **more):
            if path.is_relative_to(unlinked.path):
                raise OSError(errno.EROFS, "Read-only file system")
            return original(path, *arguments, **more)

        monkeypatch.setattr(Path, name, refusing)

    def opening(path, flags, *arguments, original=os.open, **more):
        if flags & os.O_CREAT and Path(path).is_relative_to(unlinked.path):
            raise OSError(errno.EROFS, "Read-only file system")
        return original(path, flags, *arguments, **more)

    monkeypatch.setattr(os, "open", opening)
    monkeypatch.setattr("learnwalk.campaign.query.CHUNK_ROWS", 200)
    before = set(unlinked.path.rglob("*"))
    assert len(lw.results(unlinked.path, {"doc.node_recall.$gt": 0}, D=1)) == 1200
    assert len(lw.results(unlinked.path, table="refined", D=1, beta="inf", alpha=0)) == 100
    assert ["synthetic", "walk", "24", "0", "0"] in unlinked.status_rows()
    assert set(unlinked.path.rglob("*")) == before


@pytest.mark.parametrize("edit", ["replaced", "key deleted", "value changed"])
def test_a_filter_on_metrics_says_which_jobs_it_cannot_judge(finished, edit):
    job = next(iter(signac.Project(finished.path).find_jobs({"D": 1.0})))
    if edit == "replaced":
        job.doc = {"note": "mine"}
    elif edit == "key deleted":
        del job.doc["precision"]
    else:
        job.doc.node_recall = 2
    known = {"doc.node_recall.$gt": 0}
    with pytest.warns(lw.LearnwalkWarning, match="1 job that the filter cannot judge"):
        assert len(lw.results(finished.path, known)) == 2300
    with pytest.warns(lw.LearnwalkWarning, match="1 job"):
        assert lw.results(finished.path, {"$not": {"doc.node_recall.$lte": 1}}).empty
    if edit == "value changed":
        assert finished.learnwalk("verify --repair").out.count("altered") == 1
    else:
        assert finished.run().out.startswith("Finished")
    assert len(lw.results(finished.path, known)) == 2400
    assert ("note" in job.doc) == (edit == "replaced")


def test_signac_find_never_matches_the_metrics_of_a_replaced_book(finished):
    project = signac.Project(finished.path)
    next(iter(project)).doc.note = "mine"
    finished.add("synthetic", lw.synthetic_network(30, 400, seed=1))
    assert not project.find_jobs({"doc.node_recall.$gt": 0})
    assert len(project.find_jobs({"doc.note": "mine"})) == 1


@pytest.mark.parametrize("has_own_file", [False, True])
def test_a_folder_that_came_back_without_its_state_point_is_cleared(finished, has_own_file):
    folder = finished.first("workspace/*")
    (folder / "signac_statepoint.json").unlink()
    with pytest.warns(lw.LearnwalkWarning, match="1 unusable job"):
        assert len(lw.results(finished.path)) == 2300
    finished.first(".signac/*.gz").unlink()
    if has_own_file:
        (folder / "notes.txt").write_text("mine")
    assert finished.learnwalk("verify --repair").status == 0
    assert len(signac.Project(finished.path).find_jobs({"book": "synthetic"})) == 23
    assert len(list(finished.path.glob("removed/**/notes.txt"))) == has_own_file
    assert finished.run().status == finished.learnwalk("verify").status == 0
