"""The page, in a real browser with no network."""

import shutil
from pathlib import Path
from urllib.parse import unquote, urlparse

import pandas as pd
import pytest
from browser import browser  # noqa: F401
from markupsafe import Markup

from learnwalk.campaign.campaign import Campaign
from learnwalk.campaign.stages.summary_stages import FIGURES
from learnwalk.figures.index_page import DrawnBook, index_html, outcome_of
from learnwalk.figures.paper import ALL_CLAIMS, BOOK_FIGURES
from learnwalk.figures.paper.all_books import ALL_BOOKS_FIGURES, statistics_table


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
    widths = each(page, "main img", "e.naturalWidth")
    # The second book has one figure.
    assert len(widths) == len(BOOK_FIGURES) + 1 + len(ALL_BOOKS_FIGURES)
    assert min(widths) > 1000
    first_pictures = [each(page, f"#{figure.name} img", "e.src")[0] for figure in BOOK_FIGURES]
    assert each(page, "#gallery img", "e.src") == first_pictures
    assert page.get_log("browser") == []


def test_verdicts_are_those_of_the_table(page, drawn):
    claims = pd.read_csv(drawn.path / "figures" / "claims.csv")
    assert set(claims["verdict"]) == {"holds", "fails", "not measured"}
    assert set(claims["mended"].dropna()) == {"yes", "no"}
    texts = "[...e.querySelectorAll('.judged')].map(line => line.innerText.replace('−', '-'))"
    shown = dict(each(page, ".claim", f"[e.id, {texts}]"))
    for name, rows in claims.groupby("claim"):
        cells = shown[f"claim-{name}"]
        for cell, row in zip(cells, rows.itertuples(), strict=True):
            assert cell.startswith(f"{row.verdict} on {row.book}")
            if row.verdict != "not measured":
                value = cell.partition(" at ")[2].split()[0]
                assert float(value) == pytest.approx(row.value, rel=0.05)
                assert ("partial" in cell) == (row.book == "synthetic")
            assert ("refined theory" in cell) == (row.verdict == "fails")
            assert ("mends it" in cell) == (row.mended == "yes")


def test_the_page_opens_with_the_verdict_and_pictures(page, drawn):
    claims = pd.read_csv(drawn.path / "figures" / "claims.csv")
    holding, failing = (
        set(claims.query("verdict == @word")["claim"]) for word in ("holds", "fails")
    )
    mended = failing - set(claims.query("mended == 'no'")["claim"])
    (verdict,) = each(page, "#verdict", "e.innerText")
    assert f"{len(holding - failing)} hold wherever measured" in verdict
    assert f"{len(failing - holding)} fail wherever measured" in verdict
    assert f"mends {len(mended)} of the {len(failing)} that fail" in verdict
    assert set(each(page, "#failing a", "e.hash")) == {f"#claim-{name}" for name in failing}
    assert each(page, "#gallery img", "e.getBoundingClientRect().bottom < innerHeight")[0]


def test_the_verdict_counts_the_jobs_that_it_rests_on(page):
    # The preset's 295, and the second book's three.
    assert "rest on 298 jobs" in each(page, "#verdict", "e.innerText")[0]


@pytest.mark.parametrize(("mended", "verb"), [("yes", "mends"), ("no", "does not mend")])
def test_a_single_failure_is_put_in_the_singular(drawn, mended, verb):
    campaign = Campaign(drawn.path)
    book = DrawnBook.read(next(iter(FIGURES.tasks(campaign, campaign.listing.jobs))))
    for row in book.verdicts.values():
        row.update(verdict="holds", mended="")
    book.verdicts["skimming"].update(verdict="fails", mended=mended)
    html = index_html([book], statistics_table({book.name: book.net}), [], jobs=1)
    assert f"The refined theory {verb} the one that fails." in Markup(html).striptags()


def test_the_key_stands_between_the_pictures_and_the_failing_claims(page):
    parts = ["gallery", "symbols", "failing"]
    assert each(page, "#gallery, #symbols, #failing", "e.id") == parts


def test_a_claim_that_is_not_measured_says_what_it_needs(page):
    (card,) = each(page, "#claim-edge-approximate-bound", "e.innerText")
    assert "not measured on synthetic" in card
    assert "only with D ≥ 10 and t ≥ m." in card


def test_each_claim_stands_beside_its_figure(page):
    for figure in BOOK_FIGURES:
        claims = each(page, f"#{figure.name} .claim", "[e.id, e.getBoundingClientRect().left]")
        assert [name for name, _ in claims] == [f"claim-{claim.name}" for claim in figure.claims]
        edge = each(page, f"#{figure.name} img", "e.getBoundingClientRect().right")[0]
        assert all(left >= edge for _, left in claims)


@pytest.mark.parametrize(
    ("found", "verdict", "mended", "is_patchy"),
    [
        ([("holds", ""), ("holds", "")], "holds", False, False),
        ([("holds", ""), ("fails", "yes")], "mixed", True, False),
        ([("fails", "no"), ("fails", "yes")], "fails", False, False),
        ([("not measured", ""), ("fails", "yes")], "fails", True, True),
        ([("not measured", "")], "not measured", False, False),
    ],
)
def test_a_claim_is_summed_up_over_the_books(found, verdict, mended, is_patchy):
    rows = {f"book {k}": {"verdict": word, "mended": fix} for k, (word, fix) in enumerate(found)}
    outcome = outcome_of(ALL_CLAIMS[0], rows)
    assert (outcome.verdict, outcome.mended, outcome.is_patchy) == (verdict, mended, is_patchy)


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
