"""Campaigns in each state, for the tests of campaign/ and workflow/."""

import pytest
from campaigns import GRID, Folder
from fake_slurm import FakeSlurm

NAME = "my campaign 100%j"


@pytest.fixture(autouse=True)
def no_scheduler(monkeypatch, tmp_path):
    """Tests never ask the machine's own SLURM, and `learnwalk run` must not leak its settings."""
    monkeypatch.setenv("PATH", str(tmp_path / "bin"))
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        monkeypatch.setenv(name, "1")


@pytest.fixture
def slurm(monkeypatch):
    return FakeSlurm(monkeypatch)


@pytest.fixture(scope="session")
def originals(tmp_path_factory):
    """Made once, and copied for each test."""
    home = tmp_path_factory.mktemp("originals")
    empty = Folder(home / "empty")
    fresh = empty.copy(home / "fresh")
    assert fresh.init(GRID).status == 0
    finished = fresh.copy(home / "finished")
    assert (said := finished.run()).status == 0, said.err
    return empty, fresh, finished


@pytest.fixture
def empty(originals, tmp_path, no_scheduler):
    return originals[0].copy(tmp_path / NAME)


@pytest.fixture
def fresh(originals, tmp_path, no_scheduler):
    return originals[1].copy(tmp_path / NAME)


@pytest.fixture
def finished(originals, tmp_path, no_scheduler):
    return originals[2].copy(tmp_path / NAME)
