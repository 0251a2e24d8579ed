"""docs/querying.md: its code runs, and its lists of tables and columns are the real ones."""

import os
import re
from pathlib import Path
from unittest.mock import patch

import matplotlib
import matplotlib.pyplot as plt
import pandas as pd
import pytest
from campaigns import Folder

import learnwalk as lw
from learnwalk.campaign.query import TABLES

PAGE = (Path(__file__).parents[2] / "docs" / "querying.md").read_text(encoding="utf-8")
# A part of the quick preset, which has a job for every example.
GRIDS = (
    "--D 1 10 --beta 0.2 1 inf",
    "--D 1 --gamma 0.5",
    "--D 1 --alpha 0.01",
)


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", PAGE, re.DOTALL)


@pytest.fixture(scope="module")
def campaign(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("querying") / "campaign")
    for grid in GRIDS:
        assert folder.init(f"--book austin {grid} --seeds 2").status == 0
    # `learnwalk run` changes the environment.
    with patch.dict(os.environ):
        assert folder.run().status == 0
    return folder


def test_ten_lines_make_a_figure(campaign, monkeypatch):
    monkeypatch.chdir(campaign.path)
    matplotlib.use("agg")
    code = blocks("python")[0]
    exec(code, {})
    legend = [text.get_text() for text in plt.gca().get_legend().texts]
    plt.close()
    assert len(code.splitlines()) <= 10
    assert legend == ["D = 1", "D = 10"]
    assert (campaign.path / "my-figure.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize("code", blocks("python")[1:], ids=lambda _: "block")
def test_every_query_finds_rows(campaign, monkeypatch, code):
    found, results = [], lw.results

    def recorded(*arguments, **keywords):
        found.append(results(*arguments, **keywords))
        return found[-1]

    monkeypatch.chdir(campaign.path)
    monkeypatch.setattr(lw, "results", recorded)
    exec(code, {})
    assert len(found) == code.count("lw.results(")
    assert all(len(rows) for rows in found)


@pytest.mark.parametrize("command", "".join(blocks("sh")).splitlines())
def test_every_command_writes_rows(campaign, command):
    assert campaign.learnwalk(command.removeprefix("learnwalk ")).status == 0
    out = campaign.path / re.search(r"--out (\S+)", command)[1]
    assert len(pd.read_csv(out) if out.suffix == ".csv" else pd.read_parquet(out))


@pytest.mark.parametrize("table", TABLES)
def test_the_page_lists_the_columns_of_each_table(campaign, table):
    section = PAGE.partition("### Metrics")[2].partition("###")[0]
    metrics = re.findall(r"^\| `(\w+)`", section, re.MULTILINE)
    suffixes = re.findall(r"`NAME(_\w+)`", section)
    groups = {
        "the metrics": metrics,
        "the statistics": [metric + suffix for metric in metrics for suffix in suffixes],
    }
    listed = re.search(rf"^\| `{table}` \|.*\| (.*) \|$", PAGE, re.MULTILINE)[1].split(", ")
    columns = [name for entry in listed for name in groups.get(entry, [entry.strip("`")])]
    rows = lw.results(campaign.path, table=table, D=10, beta="inf")
    assert list(rows.columns) == ["book", "D", "alpha", "beta", "gamma", *columns]
