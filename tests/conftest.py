import os
import sys
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
# What a test reads on stderr must not depend on which kernels happen to be cached.
os.environ["LEARNWALK_COMPILE_QUIETLY"] = "1"


def pytest_addoption(parser):
    parser.addoption("--data", type=Path, help="a folder of real books and data")


@pytest.fixture(autouse=True)
def closed_figures():
    """Close a test's figures, or the next test that uses pyplot would draw into them."""
    yield
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")


@pytest.fixture(scope="session")
def data(request):
    """Find one folder of other people's books and data, which learnwalk does not distribute."""
    top = request.config.getoption("--data")

    def folder(name):
        if top is None or not (top / name).is_dir():
            pytest.skip(f"needs --data=FOLDER, with {name}/ in it: see docs/contributing.md")
        return (top / name).resolve()

    return folder
