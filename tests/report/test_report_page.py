"""The page in a real browser, with the network off and none of its tables beside it."""

import shutil
import time
from dataclasses import replace
from itertools import permutations

import pandas as pd
import pytest
from browser import browser  # noqa: F401

from learnwalk.cli import main
from learnwalk.files.spreadsheet import unguard
from learnwalk.network.stored import read_stored, write_stored
from learnwalk.report import report_page
from learnwalk.report.report_page import format_chance
from learnwalk.text.concept_list import read_concept_list

# WebDriver's codes for these keys.
TAB, ENTER = "\ue004", "\ue007"


class Page:
    def __init__(self, driver):
        self.driver = driver

    def open(self, campaign, *options):
        assert main(["report", "mine", "--out", "out", "--D", "0.1", "1", *options]) == 0
        alone = shutil.copy(campaign / "out" / "index.html", campaign / "alone.html")
        self.driver.get(alone.as_uri())
        return pd.read_csv("out/concepts.csv", converters={"concept": unguard})

    def find(self, selector):
        return self.driver.find_element("css selector", selector)

    def texts(self, selector):
        script = "return [...document.querySelectorAll(arguments[0])].map(e => e.textContent)"
        return self.driver.execute_script(script, selector)

    def column(self, table, label):
        at = self.texts(f"#{table} th").index(label) + 1
        return self.texts(f"#{table} td:nth-child({at}):not([colspan])")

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

    def press(self, *keys):
        """Type into whatever has the focus."""
        for key in keys:
            self.driver.switch_to.active_element.send_keys(key)

    def tab_to(self, label):
        for _ in range(200):
            if self.driver.switch_to.active_element.accessible_name == label:
                return
            self.press(TAB)
        pytest.fail(f"Tab never reaches {label!r}")

    def save_list(self, file):
        behaviour = {"behavior": "allow", "downloadPath": str(file.parent)}
        self.driver.execute_cdp_cmd("Browser.setDownloadBehavior", behaviour)
        self.find("#save-list").send_keys(ENTER)
        deadline = time.monotonic() + 60
        while not file.exists() and time.monotonic() < deadline:
            time.sleep(0.05)
        return read_concept_list(file)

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
    browser.execute_script("localStorage.clear()")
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
    weakest = concepts.sort_values("urgency")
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


@pytest.fixture
def farm(campaign):
    """The book "mine", added from a text with a stray goat and two names for one thing."""
    names = ["hive", "queen", "nectar", "forager", "field bee", "goat"]
    lines = (f"The {a} is found near the {b}." for a, b in permutations(names, 2))
    (campaign / "farm.md").write_text("# Bees\n\n" + "\n\n".join(lines))
    (campaign / "names.txt").write_text("\n".join(names).replace("field bee", "field bee, scout"))
    assert main(["add", "mine", "farm.md", "--concepts", "names.txt", "--replace"]) == 0
    return campaign


def test_concepts_are_struck_merged_and_starred_by_keyboard_and_added_again(page, farm):
    page.open(farm)
    page.find("#concepts th button").send_keys(ENTER)
    page.tab_to("Merge field bee")
    page.press(ENTER, "Forager", ENTER)
    page.tab_to("Strike goat")
    page.press(" ")
    page.tab_to("Star queen")
    page.press(ENTER)
    assert page.find("#list-bar [role=status]").text == "1 starred, 1 struck, 1 merged"
    assert page.texts("#concepts .gone td:first-child") == ["field bee", "goat"]
    assert page.save_list(farm / "mine-concepts.csv").starred == ("queen",)

    command = page.find("#your-list pre").text.splitlines()[0].replace("YOUR-BOOK", "farm.md")
    assert main(command.split()[1:]) == 0
    net = read_stored(farm / "books" / "mine.json")
    assert set(net.concepts) == {"hive", "queen", "nectar", "forager"}
    assert net.synonyms == {"forager": ("field bee", "scout")}
    # Each name was in 10 sentences, and the two shared 2.
    assert net.sentence_counts[net.concepts.index("forager")] == 18
    assert page.open(farm).query("key")["concept"].tolist() == ["queen"]


def test_a_line_added_to_the_saved_list_adds_a_concept(page, farm):
    page.open(farm)
    page.save_list(file := farm / "mine-concepts.csv")
    starred = page.find("#add-concept code").text.replace("its name", "near")
    with file.open("a") as lines:
        lines.write(f"found\n{starred}\n")
    assert main(["add", "mine", "farm.md", "--concepts", file.name, "--replace"]) == 0
    is_key = page.open(farm).set_index("concept")["key"]
    assert (is_key["found"], is_key["near"]) == (False, True)
    assert page.find("#urgency").text.startswith("You chose these concepts")


def test_changes_outlast_a_reload_and_can_be_undone(page, farm):
    def button(label):
        return page.find(f'#concepts [aria-label="{label}"]')

    page.open(farm)
    for name, owner in (("hive", "queen"), ("queen", "nectar")):
        button(f"Merge {name}").send_keys(ENTER)
        page.press(owner, ENTER)
    # Neither a circle nor an unknown name is taken.
    for owner in ("hive", "unicorn"):
        button("Merge nectar").send_keys(ENTER)
        page.press(owner, ENTER)
        assert page.find("#merge").get_attribute("open")
        page.find("#cancel-merge").send_keys(ENTER)
    button("Strike goat").send_keys(ENTER, ENTER)
    page.driver.refresh()
    assert page.find("#list-bar [role=status]").text == "2 merged"
    saved = page.save_list(farm / "first" / "mine-concepts.csv")
    assert (dict(saved)["nectar"], len(saved), saved.struck) == (("hive", "queen"), 4, ())
    assert page.width_on_a_phone() <= 360

    page.find("#undo-all").send_keys(ENTER)
    page.driver.switch_to.alert.accept()
    assert len(page.save_list(farm / "second" / "mine-concepts.csv")) == 6


def test_awkward_names_survive_the_saved_list_which_chooses_key_concepts(page, campaign, awkward):
    concepts = page.open(campaign)
    assert page.texts("[aria-label^=Strike]") == []
    page.find('#key_concepts [aria-label="Star concept 3"]').send_keys(ENTER)
    saved = page.save_list(campaign / "mine-concepts.csv")
    assert [concept.name for concept in saved] == concepts["concept"].tolist()
    again = page.open(campaign, "--key-concepts", "mine-concepts.csv")
    assert set(again.query("key")["concept"]) == set(awkward)
    assert page.find("#list-bar [role=status]").text == "No changes yet"


def test_the_page_of_another_order_begins_with_what_is_used_too_early(page, campaign, book):
    quotes = {**book.quotes, 1001: "</script><b>Null</b> space."}
    write_stored(replace(book, quotes=quotes), campaign / "books" / "whole.json")
    assert main(["derive", "mine", "--from", "whole", "--chapters", *"321", "--replace"]) == 0
    page.open(campaign, "--against", "whole")
    assert page.find("main").text.startswith("In mine, 2 key concepts and 1 other concept are used")
    assert quotes[1001] in page.texts("#order blockquote")
    assert page.texts(".gain, blockquote b") == []
    assert "Difference" not in page.texts("#comparison th")
    assert page.width_on_a_phone() <= 360
    assert page.links_lead_somewhere()
