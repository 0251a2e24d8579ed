"""The concepts of a small book hold its author's terms, and are words of its language."""

from pathlib import Path

from text.bee_books import extract

BOOKS = Path(__file__).with_name("books")


def test_the_authors_terms_are_defined():
    net = extract(BOOKS / "latex-marked-terms" / "book.tex")[0].network
    assert {"comb", "nucleus", "swarm"} <= set(net.defined)


def test_no_defined_term_is_cut():
    assert len(extract(BOOKS / "many-defined-terms.html")[0].network.defined) == 120


def test_german_is_read_as_german():
    net = extract(BOOKS / "german.md")[0].network
    assert net.language == "de"
    assert "Wabe" in net.concepts
    assert not {"und", "ist", "wenn", "der", "dem"} & set(" ".join(net.concepts).split())
