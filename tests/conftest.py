from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--data", type=Path, help="a folder of real books and data")


@pytest.fixture(scope="session")
def data(request):
    """Other people's books and data, which learnwalk does not distribute."""
    if (folder := request.config.getoption("--data")) is None:
        pytest.skip("needs --data=FOLDER: see docs/architecture.md")
    return folder.resolve()
