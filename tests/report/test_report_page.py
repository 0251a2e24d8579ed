"""The page in a real browser, with the network off and none of its tables beside it."""

from dataclasses import replace

import pandas as pd
import pytest
from browser import browser  # noqa: F401

from learnwalk.cli import main
from learnwalk.files.spreadsheet import unguard
from learnwalk.network.stored import write_stored
from learnwalk.report import report_page
from learnwalk.report.report_page import format_chance


class Page:
    def __init__(self, driver):
        self.driver = driver

    def open(self, campaign, *options):
        assert main(["report", "mine", "--out", "out", "--D", "0.1", "1", *options]) == 0
        alone = (campaign / "out" / "index.html").replace(campaign / "alone.html")
        self.driver.get(alone.as_uri())
        return pd.read_csv("out/concepts.csv", converters={"concept": unguard})

    def find(self, selector):
        return self.driver.find_element("css selector", selector)

    def texts(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].map(e => e.textContent)"
        return self.driver.execute_script(script, selector)

    def column(self, table, label):
        at = self.texts(f"#{table} th").index(label) + 1
        return self.texts(f"#{table} td:nth-child({at})")

    def click(self, selector):
        element = self.find(selector)
        self.driver.execute_script("arguments[0].scrollIntoView({block: 'center'})", element)
        element.click()

    def sort(self, table, label):
        self.click(f"#{table} th:nth-child({self.texts(f'#{table} th').index(label) + 1}) button")

    def search(self, table, words):
        box = self.find(f"#{table} input")
        box.clear()
        box.send_keys(words)

    def width_on_a_phone(self):
        phone = {"width": 360, "height": 700, "deviceScaleFactor": 1, "mobile": False}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", phone)
        try:
            return self.driver.execute_script("return document.documentElement.scrollWidth")
        finally:
            self.driver.execute_cdp_cmd("Emulation.clearDeviceMetricsOverride", {})

    def links_lead_somewhere(self):
        script = "return [...document.links].map(link => !!document.querySelector(link.hash))"
        return set(self.driver.execute_script(script)) == {True}


@pytest.fixture
def page(browser):  # noqa: F811
    yield Page(browser)
    assert browser.get_log("browser") == []
    assert browser.execute_script("return performance.getEntriesByType('resource')") == []


def test_the_concepts_can_be_sorted_and_searched(page, campaign):
    concepts = page.open(campaign).sort_values("chance_D0.1")
    assert page.find("#concepts [role=status]").text == "Showing 15 of 80"
    page.click("#concepts .more")
    page.sort("concepts", "Skimming")
    assert (
        page.column("concepts", "Skimming") == concepts["chance_D0.1"].map(format_chance).tolist()
    )
    assert page.column("concepts", "Concept")[:20] == concepts["concept"][:20].tolist()
    page.sort("concepts", "Skimming")
    assert page.column("concepts", "Concept")[-1] == concepts["concept"].iloc[0]

    page.sort("concepts", "Concept")
    page.search("concepts", "CONCEPT 7")
    numbers = [7, 17, 27, 37, 47, 57, 67, 70, 71, 72]
    assert page.column("concepts", "Concept") == [f"concept {number}" for number in numbers]
    page.search("concepts", "unicorn")
    assert page.find("#concepts [role=status]").text == "Nothing matches “unicorn”"


def test_a_connection_is_found_by_both_its_concepts(page, campaign):
    page.open(campaign)
    table = pd.read_csv("out/connections.csv")
    row = table[table["target"] == "$x"].iloc[0]
    page.search("connections", f"$x {row.source}")
    at = page.column("connections", "Concept").index(row.source)
    assert set(page.column("connections", "Connected to")) == {"$x"}
    assert page.column("connections", "Ordinary")[at] == format_chance(row.chance_D1)
    assert page.column("connections", "First appears in")[at] == unguard(row.chapter)


def test_out_of_reach_sorts_above_every_effort(page, campaign):
    beyond = page.open(campaign, "--alpha", "0.005")["out_of_reach"].sum()
    page.click("#concepts .more")
    page.sort("concepts", "Effort for 90%")
    efforts = page.column("concepts", "Effort for 90%")
    assert 0 < beyond < 80
    assert efforts[-beyond:] == ["out of reach"] * beyond
    numbers = [float(effort.removesuffix("×")) for effort in efforts[:-beyond]]
    assert numbers == sorted(numbers)


def test_users_text_stays_text(page, campaign, awkward):
    page.open(campaign, "--against", "draft")
    page.click("#concepts .more")
    assert set(awkward) <= set(page.column("concepts", "Concept"))
    assert set(awkward) <= set(page.texts("#core i"))
    assert page.find("h1").text == "</title><b>Synthetic"
    assert page.driver.title.endswith("</title><b>Synthetic")
    assert page.texts("img, td b b, i b") == []


def test_a_long_table_is_cut_and_says_so(page, campaign, monkeypatch):
    monkeypatch.setattr(report_page, "MOST_PAGE_ROWS", 50)
    page.open(campaign)
    status = page.find("#concepts [role=status]").text
    assert status == "Showing 15 of 50 (the CSV file has all 80)"


def test_the_page_fits_a_phone_and_its_links_lead_somewhere(page, campaign):
    page.open(campaign, "--against", "draft")
    assert page.width_on_a_phone() <= 360
    assert page.links_lead_somewhere()


def test_passages_are_quoted_as_text_and_fit_a_phone(page, campaign, book):
    quote, file = "</script><b>Shear</b>, box.", "<img src=x>/" + "long" * 30
    places = tuple((at, place._replace(file=file)) for at, place in book.places)
    marked = replace(book, quotes={**book.quotes, 300: quote}, places=places)
    write_stored(marked, campaign / "books" / "mine.json")
    write_stored(marked.derive(chapters=[2, 3]), campaign / "books" / "course.json")
    concepts = page.open(campaign, "--against", "course", "--D", "1").query("key")
    weakest = concepts.sort_values("best_chance", kind="stable")
    assert (
        page.column("key_concepts", "Fading")
        == weakest["fading_chance"].map(format_chance).tolist()
    )
    for part in ("#key_concepts", "#edits", "#syllabus"):
        assert quote in page.texts(f"{part} blockquote")
        assert f"{file}, page 14" in map(str.strip, page.texts(f"{part} .source"))
    assert page.texts("img, blockquote b") == []
    assert page.width_on_a_phone() <= 360
    assert page.links_lead_somewhere()
