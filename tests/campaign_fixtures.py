"""Campaigns in each state, for the tests of campaign/ and workflow/."""

import pytest
from campaigns import GRID, Folder


@pytest.fixture(autouse=True)
def no_scheduler(monkeypatch, tmp_path):
    """Tests never ask the machine's own SLURM, and `learnwalk run` must not leak its settings."""
    monkeypatch.setenv("PATH", str(tmp_path / "bin"))
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        monkeypatch.setenv(name, "1")


@pytest.fixture
def empty(tmp_path, no_scheduler):
    return Folder(tmp_path / "my campaign 100%j")


@pytest.fixture
def fresh(empty):
    assert empty.init(GRID).status == 0
    return empty


@pytest.fixture
def finished(fresh):
    assert fresh.run().status == 0
    return fresh
