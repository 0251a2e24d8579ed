"""Results are cached for each network, compiling is announced, and a bad cache is only a miss."""

import errno
import os
import runpy
import subprocess
import sys
import weakref

import pytest
from numba.core.caching import IndexDataCacheFile
from small_networks import toy

from learnwalk.model.numerics import COMPILING, per_network

SOURCE = """
from learnwalk.model.numerics import inlined, kernel

@inlined
def add(a, b): return a + b

@kernel
def double(x): return add(x, x)
"""


@pytest.fixture
def doubling(tmp_path, monkeypatch):
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path / "cache"))
    (tmp_path / "doubling.py").write_text(SOURCE)

    def hits():
        double = runpy.run_path(str(tmp_path / "doubling.py"), run_name="os")["double"]
        assert double(21) == 42
        return sum(double.stats.cache_hits.values())

    return hits


FORKING = """
import gc
from learnwalk.workers import Workers

@kernel
def triple(x): return add(x, add(x, x))

with Workers(lambda k: double(k) + triple(k), 2) as workers:
    print(sum(answer for _, answer in workers.run([[1], [2]])) + double(1), gc.isenabled())
"""


@pytest.mark.parametrize("quietly", ["", "1"])
def test_a_program_says_once_that_it_compiles_and_not_when_cached(tmp_path, monkeypatch, quietly):
    monkeypatch.setenv("LEARNWALK_COMPILE_QUIETLY", quietly)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    (script := tmp_path / "forking.py").write_text(SOURCE + FORKING)
    runs = [subprocess.run([sys.executable, script], capture_output=True, text=True) for _ in "12"]
    assert [run.stdout for run in runs] == ["17 True\n"] * 2
    assert [run.stderr for run in runs] == ["" if quietly else f"{COMPILING}\n", ""]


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


def test_without_numbas_private_cache_its_public_one_is_used(doubling, monkeypatch):
    monkeypatch.delattr("numba.core.caching.FunctionCache")
    assert (doubling(), doubling()) == (0, 1)


def test_without_a_method_of_that_cache_the_public_one_is_used(doubling, monkeypatch):
    monkeypatch.setattr("numba.core.caching.FunctionCache", type("Changed", (), {}))
    assert (doubling(), doubling()) == (0, 1)


@pytest.mark.parametrize("private_cache", [True, False])
def test_with_no_writable_folder_each_process_compiles(doubling, monkeypatch, private_cache):
    monkeypatch.setattr("numba.core.caching.CacheImpl._locator_classes", [])
    if not private_cache:
        monkeypatch.delattr("numba.core.caching.FunctionCache")
    assert (doubling(), doubling()) == (0, 0)


def test_without_numbas_private_option_kernels_still_compile(doubling, monkeypatch):
    monkeypatch.setattr("numba.core.cpu.CPUTargetOptions", type("Changed", (), {}))
    assert doubling() == 0


def test_a_network_keeps_its_latest_results_while_it_lives():
    calls = []

    @per_network(keep=2)
    def build(_net, key):
        calls.append(key)
        return {key}

    net = toy()
    for key in "abacab":
        assert build(net, key) == {key}
    assert calls == list("abcab")
    assert build(toy(), "b") is not build(net, "b")
    result = weakref.ref(build(net, "b"))
    del net
    assert result() is None
