"""A notebook shows a short, true summary, in which a user's text stays text."""

from xml.etree import ElementTree

import pytest

import learnwalk as lw

NAME, TITLE = "<script>alert(1)</script>", 'Q&A <b>"1"'
NET = lw.Network.from_edges(
    [(NAME, "b", 3, 1), ("b", "c", 1, 50)], 101, chapters=[("<i>", 1)], about={"title": TITLE}
)


def facts_of(shown):
    table = ElementTree.fromstring(shown._repr_html_())
    assert {part.tag for part in table.iter()} == {"table", "thead", "tbody", "tr", "th", "td"}
    return {name.text: fact.text for name, fact in table.find("tbody")}


def test_a_network_shows_its_size_and_its_strongest_concepts():
    assert facts_of(NET) == {
        "title": TITLE,
        "size": "3 concepts, 4 directed edges, 101 sentences",
        "reading": "the paper's reading",
        "chapters": "“<i>”",
        "strongest concepts": f"b, {NAME}, c",
    }


def test_a_walk_shows_its_reader_and_what_is_remembered():
    walk = lw.simulate(NET, D=2, alpha=0.1, seed=3, tail=1)
    facts = facts_of(walk)
    assert facts["reader"] == "D=2, alpha=0.1, tail=1, seed=3"
    assert facts["memories"] == f"{walk.memory().sum()} held at the end, of 200 made"
    assert NAME in facts["best remembered"]
    assert "seed=3, tail=1.0" in repr(walk)


def test_a_prediction_shows_the_weakest_of_the_concepts_taught_so_far():
    prediction = lw.expose(NET, D=0.1, taus=[5, 21])
    assert repr(prediction) == (
        "<Prediction: D=0.1, 2 checkpoints, node recall 0.421 at sentence 21>"
    )
    weakest = facts_of(prediction)["least likely to be learned"]
    assert sorted(weakest.split(", ")) == [f"{NAME} (63.2%)", "b (63.2%)"]


@pytest.mark.parametrize("make", [lambda net: net, lw.simulate, lw.expose])
def test_a_summary_stays_short_for_long_names_and_for_a_book_with_no_move(make):
    net = lw.Network.from_edges([("a" * 900, f"b{k}", 1, 5) for k in range(300)])
    assert sum(map(len, facts_of(make(net)).values())) < 700
