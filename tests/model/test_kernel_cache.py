"""Trouble with Numba's cache is only a miss."""

import errno
import os
import runpy

import pytest
from numba.core.caching import IndexDataCacheFile

SOURCE = "from learnwalk.model.compiled import kernel\n@kernel\ndef double(x): return 2 * x\n"


@pytest.fixture
def doubling(tmp_path, monkeypatch):
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path / "cache"))
    (tmp_path / "doubling.py").write_text(SOURCE)

    def hits():
        double = runpy.run_path(str(tmp_path / "doubling.py"), run_name="os")["double"]
        assert double(21) == 42
        return sum(double.stats.cache_hits.values())

    return hits


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_truncated_file_is_compiled_and_saved_again(doubling, tmp_path, suffix):
    assert (doubling(), doubling()) == (0, 1)
    (path,) = tmp_path.rglob(f"*.{suffix}")
    os.truncate(path, path.stat().st_size // 2)
    assert (doubling(), doubling()) == (0, 1)


def test_a_full_disk_is_done_without(doubling, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(IndexDataCacheFile, "_open_for_write", full)
    assert (doubling(), doubling()) == (0, 0)
