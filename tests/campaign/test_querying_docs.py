"""The manual's figure and exports work, and its lists of tables and columns are the real ones."""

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

DOCS = Path(__file__).parents[2] / "docs"
HOW_TO = (DOCS / "how-to" / "query-and-plot.md").read_text(encoding="utf-8")
REFERENCE = (DOCS / "reference" / "tables-and-metrics.md").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def campaign(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("querying") / "campaign")
    assert folder.init("--book austin --D 1 10 --beta 0.2 1 inf --seeds 2").status == 0
    # `learnwalk run` changes the environment.
    with patch.dict(os.environ):
        assert folder.run().status == 0
    return folder


def test_ten_lines_make_a_figure(campaign, monkeypatch):
    monkeypatch.chdir(campaign.path)
    matplotlib.use("agg")
    code = re.search(r"```python\n(.*?)```", HOW_TO, re.DOTALL)[1]
    exec(code, {})
    legend = [text.get_text() for text in plt.gca().get_legend().texts]
    plt.close()
    assert len(code.splitlines()) <= 10
    assert legend == ["D = 1", "D = 10"]
    assert (campaign.path / "my-figure.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize("command", re.findall(r"^\$ learnwalk (export .*)", HOW_TO, re.MULTILINE))
def test_every_command_writes_rows(campaign, command):
    assert campaign.learnwalk(command).status == 0
    out = campaign.path / re.search(r"--out (\S+)", command)[1]
    assert len(pd.read_csv(out) if out.suffix == ".csv" else pd.read_parquet(out))


@pytest.mark.parametrize("table", TABLES)
def test_the_page_lists_the_columns_of_each_table(campaign, table):
    section = REFERENCE.partition("## Metrics")[2].partition("## Tables")[0]
    metrics = re.findall(r"^\| `(\w+)`", section, re.MULTILINE)
    suffixes = re.findall(r"`NAME(_\w+)`", section)
    groups = {
        "the metrics": metrics,
        "the statistics": [metric + suffix for metric in metrics for suffix in suffixes],
    }
    listed = re.search(rf"^\| `{table}` \|.*\| (.*) \|$", REFERENCE, re.MULTILINE)[1].split(", ")
    columns = [name for entry in listed for name in groups.get(entry, [entry.strip("`")])]
    rows = lw.results(campaign.path, table=table, D=10, beta="inf")
    assert list(rows.columns) == ["book", "D", "alpha", "beta", "gamma", *columns]
