"""On a shared file system each visit to a job costs, and a colleague's files may be closed."""

import builtins
import errno
import io
import os
import re
import shutil
from contextlib import contextmanager

import pytest

import learnwalk as lw

OPENING = [(os, "open"), (io, "open"), (builtins, "open")]
LOOKING = [*OPENING, (os, "stat"), (os, "access")]


@contextmanager
def watching(functions, seen):
    """Call `seen` with each path that one of the functions is given."""
    with pytest.MonkeyPatch.context() as patch:
        for module, name in functions:

            def watched(path, *arguments, original=getattr(module, name), **more):  # noqa: B008
                seen(str(path))
                return original(path, *arguments, **more)

            patch.setattr(module, name, watched)
        yield


def visited_jobs(functions, action):
    paths = []
    with watching(functions, paths.append):
        action()
    return set(re.findall(r"workspace/([0-9a-f]{32})", "\n".join(paths)))


def closed(pattern):
    """Permissions do not bind root, who runs these tests in CI."""

    def refuse(path):
        if re.search(pattern, path):
            raise PermissionError(errno.EACCES, "Permission denied", path)

    return watching(OPENING, refuse)


def test_status_opens_only_the_jobs_that_have_changed(finished):
    assert len(visited_jobs(OPENING, finished.status_rows)) == 24
    assert visited_jobs(OPENING, finished.status_rows) == set()
    one, other = sorted(finished.path.glob("workspace/*"))[:2]
    (one / "walk.npz").write_bytes(b"")
    (other / "signac_job_document.json").write_text("{}")
    assert visited_jobs(OPENING, finished.status_rows) == {one.name, other.name}
    rows = finished.status_rows()
    assert all(["synthetic", name, "23", "0", "1"] in rows for name in ("walk", "metrics"))


def test_a_damaged_cache_of_stamps_is_ignored(finished):
    expected, cache = finished.status_rows(), finished.first(".signac/learnwalk*")
    cache.write_bytes(cache.read_bytes()[::-1])
    assert finished.status_rows() == expected


def test_a_query_for_one_job_visits_no_other(finished):
    one = {"D": 1, "alpha": 0, "beta": "inf", "seed": 2}
    assert len(visited_jobs(LOOKING, lambda: lw.results(finished.path, **one))) == 1


def test_a_second_query_opens_only_the_metrics_and_spoils_no_other_entry_of_the_cache(finished):
    lw.results(finished.path, D=1)
    lw.results(finished.path, D=2)
    paths = []
    with watching(OPENING, paths.append):
        lw.results(finished.path)
    opened = [path.rpartition("/")[2] for path in paths if "/workspace/" in path]
    assert opened == ["metrics.npz"] * 24


def test_a_pack_visits_only_its_own_jobs_and_never_lists_the_campaign(fresh, slurm):
    fresh.project("submit -f D 2 alpha 0 beta 0.5")
    for job in list(slurm.jobs):
        paths = []
        with watching([*OPENING, (os, "listdir")], paths.append):
            visited = visited_jobs(LOOKING, lambda job=job: slurm.start(job, fresh))
        # Its exposure also serves the setting with D = 1, for which one job stands.
        assert 3 <= len(visited) <= 4
        assert not [path for path in paths if path.endswith(("workspace", "cache.json.gz"))]
    assert ["synthetic", "replicas", "1", "0", "7"] in fresh.status_rows()


@pytest.mark.parametrize("pattern", [r"workspace/.*npz|cache\.json", r"statepoint"])
def test_a_colleagues_closed_files_are_named_and_left_alone(finished, pattern):
    before = finished.write_times()
    with closed(pattern):
        status = finished.learnwalk("status")
        others = [finished.learnwalk("verify --repair"), finished.run()]
    assert "permission denied" in status.out
    assert not re.search(r"walk +0 +0 +24", status.out)
    assert all(said.status == 1 and "permission denied" in said.out + said.err for said in others)
    assert finished.write_times() == before
    assert finished.first(".signac/*.gz")


def test_a_colleagues_closed_pack_file_stops_neither_status_nor_submit(fresh, slurm):
    fresh.project("submit")
    with closed("|".join(job["job-name"] for job in slurm.jobs)):
        said = fresh.learnwalk("status")
        assert (said.status, "permission denied" in said.out) == (0, True)
        fresh.project("submit")
    assert slurm.waits(slurm.jobs[4]) == [0, 1, 2, 3]


def test_a_workspace_that_links_to_nothing_is_explained(fresh, tmp_path):
    shutil.rmtree(fresh.path / "workspace")
    (fresh.path / "workspace").symlink_to(tmp_path / "scratch")
    assert f"is a link to {tmp_path / 'scratch'}" in fresh.learnwalk("status").err
