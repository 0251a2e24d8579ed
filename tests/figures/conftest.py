import fcntl
import os
import pickle
from unittest.mock import patch

import pytest
from campaigns import Folder

import learnwalk as lw
from learnwalk.figures import picture_files

AWKWARD_NAMES = ("=SUM(A1)", "<b>", "$x", "$a$", "$\\bad{$", "NA", "007", "行列")


def few_pixels():
    """Just enough for the page's pictures to be sharp."""
    return patch.object(picture_files, "DPI", 140)


@pytest.fixture(scope="session")
def awkward_net():
    """An early ring with late chords. It is so small that the fragment names every concept."""
    names = AWKWARD_NAMES
    ring = [(names[k - 1], names[k], 1 + k % 3, 1 + 2 * k) for k in range(8)]
    chords = [(names[k - 2], names[k], 1 + k % 2, 25 + 4 * k) for k in range(8)]
    return lw.Network.from_edges(ring + chords, sentences=60)


@pytest.fixture(scope="session")
def drawn(tmp_path_factory, awkward_net):
    """One book with the whole quick preset, and one with a single reader. Tests only read it."""
    own = tmp_path_factory.getbasetemp()
    # The processes of pytest-xdist have their folders side by side, and draw it once for all.
    common = own.parent if "PYTEST_XDIST_WORKER" in os.environ else own
    with (common / "drawn.pickle").open("a+b") as record:
        fcntl.flock(record, fcntl.LOCK_EX)
        if not record.seek(0, os.SEEK_END):
            pickle.dump(draw(tmp_path_factory.mktemp("drawn") / "my campaign", awkward_net), record)
        record.seek(0)
        return pickle.load(record)


def draw(path, awkward_net):
    folder = Folder(path)
    folder.add("awkward", awkward_net)
    assert folder.init("--preset quick --book awkward").status == 0
    assert folder.init("--book synthetic --D 2 --seeds 3").status == 0
    # `learnwalk run` changes the environment.
    with patch.dict(os.environ), few_pixels():
        said = folder.learnwalk("run --jobs 1")
    assert (said.status, said.err) == (0, "")
    return folder


@pytest.fixture
def folder(tmp_path):
    # Starting processes would take longer than these few figures.
    with patch.dict(os.environ, SLURM_CPUS_PER_TASK="1"), few_pixels():
        yield Folder(tmp_path / "campaign")
