"""The page, in a real browser with no network."""

import shutil
from pathlib import Path
from urllib.parse import unquote, urlparse

import pandas as pd
import pytest
from browser import browser  # noqa: F401

from learnwalk.figures.paper import BOOK_FIGURES
from learnwalk.figures.paper.all_books import ALL_BOOKS_FIGURES


@pytest.fixture
def page(browser, drawn):  # noqa: F811
    if browser.current_url != (address := (drawn.path / "figures" / "index.html").as_uri()):
        browser.get(address)
    return browser


def each(page, selector, expression):
    script = f"return [...document.querySelectorAll(arguments[0])].map(e => {expression})"
    return page.execute_script(script, selector)


def test_the_page_needs_no_other_file(page, drawn, tmp_path):
    page.get(Path(shutil.copy(drawn.path / "figures" / "index.html", tmp_path)).as_uri())
    widths = each(page, "img", "e.naturalWidth")
    # The second book has one figure.
    assert len(widths) == len(BOOK_FIGURES) + 1 + len(ALL_BOOKS_FIGURES)
    assert min(widths) > 1000
    assert page.get_log("browser") == []


def test_verdicts_are_those_of_the_table(page, drawn):
    claims = pd.read_csv(drawn.path / "figures" / "claims.csv")
    assert set(claims["verdict"]) == {"holds", "fails", "not measured"}
    assert set(claims["mended"].dropna()) == {"yes", "no"}
    assert each(page, "#claims thead .quiet", "e.innerText") == ["the paper's reading"] * 2
    texts = "[...e.querySelectorAll('.judged')].map(cell => cell.innerText.replace('−', '-'))"
    shown = dict(each(page, "#claims tr[id]", f"[e.id, {texts}]"))
    for name, rows in claims.groupby("claim"):
        cells = shown[f"claim-{name}"]
        for cell, row in zip(cells, rows.itertuples(), strict=True):
            assert row.verdict in cell
            if row.verdict != "not measured":
                assert float(cell.split()[0]) == pytest.approx(row.value, rel=0.05)
                assert ("partial" in cell) == (row.book == "synthetic")
            assert ("refined theory" in cell) == (row.verdict == "fails")
            assert ("mends it" in cell) == (row.mended == "yes")


def test_missing_jobs_are_announced(page):
    assert "synthetic" in each(page, ".caution", "e.innerText")[0]
    assert "awkward" not in each(page, "#missing", "e.innerText")[0]
    command = "python init.py --book synthetic --D 1 --alpha 0 --beta inf --gamma 0 --seeds 10"
    assert command in each(page, "#missing code", "e.innerText")


def test_every_link_leads_somewhere(page):
    ids = each(page, "[id]", "e.id")
    for link in map(urlparse, each(page, "a", "e.href")):
        assert Path(unquote(link.path)).is_file()
        assert link.fragment in ["", *ids]


def test_a_phone_needs_no_sideways_scrolling(page):
    page.set_window_size(400, 800)
    assert each(page, "html", "e.scrollWidth <= e.clientWidth") == [True]
