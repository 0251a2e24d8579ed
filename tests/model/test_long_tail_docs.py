"""docs/concepts/long-tail.md: its code runs, and gives the numbers of its table."""

import math
import re
from pathlib import Path

import pytest
from matplotlib import pyplot

PAGE = (Path(__file__).parents[2] / "docs/concepts/long-tail.md").read_text(encoding="utf-8")


def stated(label):
    cells = re.search(rf"^\| {re.escape(label)} \|(.*)\|$", PAGE, re.MULTILINE)[1]
    return pytest.approx([float(cell) for cell in cells.split("|")], abs=0.0051)


def test_the_page_draws_its_figure_at_equal_memories_and_its_table_is_true(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = {}
    exec("\n".join(re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL)), page)
    pyplot.close(page["figure"])
    assert (tmp_path / "long-tail.png").read_bytes().startswith(b"\x89PNG")

    paper = page["paper"]
    held = paper.groupby(["tail", "seed"]).held.sum().groupby("tail")
    assert ((held.mean() - 500).abs() < 4 * held.sem()).all()
    alphas = [f"{page['alpha_for'](500, tail):.3f}" for tail in (0.5, 1, math.inf)]
    assert f"| α | {' | '.join(alphas)} |" in PAGE
    early = paper[paper.chapter <= 4].groupby("tail").held.sum() / held.sum()
    assert early.tolist() == stated("share of the memories that were made in chapters 1 to 4")
    for reading, table in [("the paper's reading", paper), ("fading weights", page["fading"])]:
        for chapter in (1, 7):
            recall = table[table.chapter == chapter].groupby("tail").recall.mean()
            assert recall.tolist() == stated(f"{reading}: concepts of chapter {chapter}")
