"""Fixtures that save a file and load it, for the tests of tables, network files and `add`."""

from types import SimpleNamespace

import pytest
from network_files.samples import SENTENCES

import learnwalk as lw
from learnwalk.cli import main


@pytest.fixture
def save(tmp_path):
    def write(name, content):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def load(save):
    """Load `content` as the file `name`."""
    return lambda name, content, **options: lw.load_network(
        save(name, content), SENTENCES, **options
    )


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Run `learnwalk` in an empty campaign."""
    (tmp_path / "signac.rc").write_text("schema_version = 2\n")
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err)

    return run
