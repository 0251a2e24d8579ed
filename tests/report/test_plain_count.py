"""Each chance stands beside a plain count, and a difference between them is explained."""

import math

import pytest

import learnwalk as lw
from learnwalk.model.parameters import checked_reader
from learnwalk.report.audience import concept_chances_at_end
from learnwalk.report.plain_count import count_table
from learnwalk.report.reported_book import ReportedBook


@pytest.fixture(scope="module")
def table():
    """Many leaves have two sentences each beside a hub. Three concepts differ in one way each."""
    sentences = [["hub", "core"] for _ in range(2000)]
    for leaf in range(30):
        sentences[100 + leaf] = sentences[600 + leaf] = ["hub", f"leaf {leaf}"]
    sentences[1950] = sentences[1960] = ["hub", "late"]
    sentences[140] = ["hub", "lonely"]
    sentences[700:705] = [["lonely"]] * 5
    sentences[150] = sentences[650] = ["hub", "core", "sociable", *(f"leaf {k}" for k in range(4))]
    net = lw.Network.from_mentions(sentences, chapters=[("One", 1), ("Two", 500)])
    reader = checked_reader(1)
    found = count_table(ReportedBook("b", net), reader, concept_chances_at_end(net, reader))
    return found.set_axis(list(net.concepts))


def test_the_last_use_is_found_even_if_it_makes_no_connection(table):
    assert table.loc["lonely", ["last_sentence", "last_chapter"]].tolist() == [705, "Two"]


def test_a_count_suggests_the_same_chance_wherever_its_sentences_stand(table):
    # A leaf holds 2 of about 4,070 units of strength, for about 1,880 steps.
    typical = 1 - math.exp(-2 * 1880 / 4070)
    assert table.loc["late", "count_chance"] == pytest.approx(typical, abs=0.02)
    assert table.loc["late", "count_chance"] == table.loc["leaf 9", "count_chance"]


def test_a_difference_from_the_count_is_laid_to_its_cause(table):
    assert table["differs_because"][["leaf 9", "late", "lonely", "sociable"]].tolist() == [
        "",
        "it comes late in the book",
        "its sentences name few other concepts",
        "its sentences name many other concepts",
    ]
