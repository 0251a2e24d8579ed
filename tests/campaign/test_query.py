"""Choosing jobs, and getting their results as a table or a file."""

import math
import shutil

import numpy as np
import pandas as pd
import pytest
from campaigns import GRID, Folder

import learnwalk as lw
from learnwalk.campaign import query


@pytest.fixture(scope="module")
def campaign(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("query"), GRID)
    folder.run()
    return folder


@pytest.mark.parametrize(
    ("keywords", "rows"),
    [
        ({"D": 1}, "D == 1"),
        ({"D": np.float64(2), "seed": np.int64(1)}, "D == 2 and seed == 1"),
        ({"beta": math.inf}, "beta > 1"),
        ({"beta": "inf", "book": "synthetic"}, "beta > 1"),
        ({"beta": {"$lt": 1}}, "beta < 1"),
        ({"seed": range(2)}, "seed < 2"),
        ({"filter": {"alpha.$gt": 0}, "D": [1, 5]}, "alpha > 0 and D == 1"),
        ({"filter": {"$or": [{"D": 1}, {"sp.seed": 2}]}}, "D == 1 or seed == 2"),
        ({"filter": {"doc.memories.$gt": 700}}, "D == 2 and alpha == 0"),
    ],
)
def test_a_filter_chooses_the_rows_of_its_jobs(campaign, keywords, rows):
    expected = lw.results(campaign.path).query(rows).reset_index(drop=True)
    assert len(expected)
    assert lw.results(campaign.path, **keywords).equals(expected)


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"d": 1}, "Cannot filter on 'd'"),
        ({"D": "high"}, "compared with a number"),
        ({"D": {"$above": 1}}, "cannot apply"),
        ({"filter": {"$or": 3}}, "list of filters"),
        ({"book": "synthetik"}, "no book named"),
        ({"table": "all"}, "table must be"),
    ],
)
def test_bad_queries_are_explained(campaign, keywords, cause):
    with pytest.raises(lw.LearnwalkError, match=cause):
        lw.results(campaign.path, **keywords)


@pytest.mark.parametrize("table", query.TABLES)
def test_exports_equal_results_however_they_are_chunked(campaign, table, tmp_path, monkeypatch):
    expected = lw.results(campaign.path, table=table, D=2, beta={"$lt": 1})
    monkeypatch.setattr(query, "CHUNK_ROWS", 100)
    for name in ("t.csv", "t.parquet"):
        command = f"export --out '{tmp_path / name}' --table {table} --D 2 -f beta.$lt 1"
        assert campaign.learnwalk(command).status == 0
    as_csv = pd.read_csv(tmp_path / "t.csv")
    pd.testing.assert_frame_equal(as_csv, expected, check_dtype=False, rtol=1e-9, atol=0)
    pd.testing.assert_frame_equal(pd.read_parquet(tmp_path / "t.parquet"), expected)


def test_a_failed_export_leaves_the_old_file(campaign, tmp_path):
    out = tmp_path / "t.csv"
    out.write_text("old")
    assert "No finished results match" in campaign.learnwalk(f"export --out '{out}' --D 7").err
    assert "must end in" in campaign.learnwalk("export --out t.xlsx").err
    assert out.read_text() == "old"


def test_concept_names_stay_text(empty):
    edges = [("=SUM(A1)", "NA", 1, 1), ("NA", '<b>,"x"', 2, 2), ("=SUM(A1)", '<b>,"x"', 1, 3)]
    empty.add("odd", lw.Network.from_edges(edges, 50))
    empty.init("--book odd --seeds 1")
    empty.run()
    assert set(lw.results(empty.path, table="nodes").concept) == {"=SUM(A1)", "NA", '<b>,"x"'}
    empty.learnwalk("export --table edges --out edges.csv")
    exported = pd.read_csv(empty.path / "edges.csv", keep_default_na=False)
    assert set(exported.source) == set(exported.target) == {"'=SUM(A1)", "NA", '<b>,"x"'}


def test_a_second_query_sees_whatever_has_changed_since_the_first(finished, monkeypatch):
    whole = lw.results(finished.path)
    monkeypatch.setattr(query, "CHUNK_ROWS", 200)
    assert lw.results(finished.path).equals(whole)
    damaged, *others = finished.path.glob(".signac/learnwalk_rows_*/*")
    assert len(others) == 11
    damaged.write_bytes(b"\0" * 2000 + damaged.read_bytes()[2000:])
    assert lw.results(finished.path).equals(whole)
    with monkeypatch.context() as patch:
        patch.setattr(query, "_simulation", None)
        assert lw.results(finished.path).equals(whole)
    for _ in range(2):
        one_chunk = lw.results(finished.path, D=1, alpha=0, beta=0.5, seed=[0, 1])
        assert one_chunk.precision[0] <= 1
        one_chunk.loc[0, ["book", "D", "seed", "precision"]] = ["mine", 3, 7, 2]
    assert lw.results(finished.path, D=2).equals(whole.query("D == 2").reset_index(drop=True))
    removed, deleted, altered = sorted(finished.path.glob("workspace/*"))[:3]
    shutil.rmtree(removed)
    assert len(lw.results(finished.path)) == 2300
    (deleted / "metrics.npz").unlink()
    with pytest.warns(lw.LearnwalkWarning, match="1 job with results that are unfinished"):
        assert len(lw.results(finished.path)) == 2200

    finished.edit("task.seed,", "task.seed + 1,")
    with pytest.warns(lw.LearnwalkWarning, match="22 jobs .* walk was edited|unfinished"):
        assert lw.results(finished.path).empty
    finished.edit("task.seed + 1,", "task.seed,")

    content = bytearray((archive := altered / "metrics.npz").read_bytes())
    content[1000] ^= 1
    archive.write_bytes(content)
    with pytest.warns(lw.LearnwalkWarning), pytest.raises(lw.LearnwalkError, match="altered"):
        lw.results(finished.path)
