"""`learnwalk verify` finds any harm to a stored file, and `--repair` makes it due again."""

import json
import os
import re
import shutil

import pytest

import learnwalk as lw
from learnwalk.files.atomic import TEMPORARY_SUFFIX

STORED = [
    "workspace/*/walk.npz",
    "workspace/*/memory.npz",
    "workspace/*/metrics.npz",
    "workspace/*/signac_job_document.json",
    "workspace/*/signac_statepoint.json",
    "results/exposure/*/*.npz",
    "results/replicas/*/*.npz",
    "results/summary.csv",
]
# Any other result may be deleted, which leaves what was made from it valid.
NAMED_ELSEWHERE = (
    "metrics.npz",
    "signac_job_document.json",
    "signac_statepoint.json",
    "summary.csv",
)


def truncate(path):
    os.truncate(path, path.stat().st_size // 2)


def empty_out(path):
    path.write_bytes(b"")


def alter(path):
    content = bytearray(path.read_bytes())
    place = content.index(b"0.") if path.suffix == ".json" else len(content) // 2
    content[place] ^= 1
    path.write_bytes(content)


def remove(path):
    path.unlink()


@pytest.mark.parametrize("harm", [truncate, empty_out, alter, remove])
@pytest.mark.parametrize("pattern", STORED)
def test_any_harm_is_found_and_repaired(finished, pattern, harm):
    intact, path = finished.contents(), finished.first(pattern)
    harm(path)
    said = finished.learnwalk("verify")
    if harm is remove and path.name not in NAMED_ELSEWHERE:
        assert said.status == 0
    else:
        assert said.status == 1
        assert [line.split()[1] for line in said.out.splitlines()] == [
            os.path.relpath(path, finished.path)
        ]
    assert finished.learnwalk("verify --repair").status == 0
    assert finished.learnwalk("verify").status == 0
    assert finished.run().status == 0
    assert finished.contents() == intact


def test_unfinished_work_is_no_fault(fresh):
    assert fresh.learnwalk("verify").status == 0


def test_repair_makes_only_the_faulty_result_due(finished):
    before, walk = finished.write_times(), finished.first("workspace/*/walk.npz")
    alter(walk)
    finished.learnwalk("verify --repair")
    finished.run()
    assert finished.rewritten_since(before) == {f"workspace/{walk.parent.name}/walk.npz"}


def test_repair_keeps_what_users_wrote_in_a_document(finished):
    path = finished.first("workspace/*/signac_job_document.json")
    mine = json.loads(path.read_text()) | {"note": "mine"}
    path.write_text(json.dumps(mine | {"node_recall": 2}))
    finished.learnwalk("verify --repair")
    assert finished.run().out.startswith("Nothing to do")
    assert json.loads(path.read_text()) == mine


def test_the_output_of_another_job_is_stale(finished):
    one, other = sorted(finished.path.glob("workspace/*/metrics.npz"))[:2]
    shutil.copy(one, other)
    assert finished.learnwalk("verify").out.split() == [
        "stale",
        os.path.relpath(other, finished.path),
    ]


def test_leftovers_are_found_and_other_files_left_alone(finished):
    job = finished.first("workspace/*")
    leftover, mine = job / f".walk.npz.0123{TEMPORARY_SUFFIX}", job / ".notes.tmp"
    leftover.touch()
    mine.touch()
    assert finished.learnwalk("verify").out.startswith("leftover")
    finished.learnwalk("verify --repair")
    assert (leftover.exists(), mine.exists()) == (False, True)
    assert finished.run().out.startswith("Nothing to do")


@pytest.mark.parametrize("harm", [truncate, alter])
def test_reading_a_damaged_output_names_the_remedy(finished, harm):
    path = finished.first("workspace/*/metrics.npz")
    harm(path)
    with pytest.raises(lw.LearnwalkError, match=r"damaged.*learnwalk verify --repair") as raised:
        lw.results(finished.path)
    assert str(path) in str(raised.value)


@pytest.mark.parametrize("pattern", ["workspace/*/metrics.npz", "books/*.json"])
def test_a_newer_format_is_refused_by_name_and_kept(finished, pattern):
    path = finished.first(pattern)
    newer = re.sub(rb'"format_version": \d', b'"format_version": 7', path.read_bytes())
    path.write_bytes(newer)
    for command in ("run --jobs 1 --no-figures", "verify --repair", "export --out t.csv"):
        said = finished.learnwalk(command)
        assert said.status == 1
        assert "format version 7" in said.out + said.err
    assert path.read_bytes() == newer


def test_a_job_that_init_never_finished_is_cleared(finished):
    (finished.path / "workspace" / ("0" * 32)).mkdir()
    assert "verify --repair" in finished.run().err
    assert finished.learnwalk("verify --repair").status == 0
    assert finished.run().out.startswith("Nothing to do")


def test_a_damaged_cache_of_state_points_is_dropped(finished):
    truncate(finished.first(".signac/*.gz"))
    assert finished.project("status").status == 0
    assert len(lw.results(finished.path)) == 2400


def test_a_damaged_study_is_found_and_init_mends_it(empty):
    empty.init("--preset quick --book synthetic")
    truncate(empty.first("studies/*"))
    assert "Run init.py with the preset again" in empty.learnwalk("verify").out
    empty.init("--preset quick --book synthetic")
    assert empty.learnwalk("verify").status == 0
