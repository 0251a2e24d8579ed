"""A concept is taught where the book defines it or dwells on it."""

from dataclasses import replace

import numpy as np
import pytest

import learnwalk as lw
from learnwalk.report.passages import find_asides, taught_at


def test_a_concept_is_taught_where_it_is_defined_or_else_dwelt_on(book):
    shear = book.concepts.index("shear")
    assert taught_at(replace(book, defined_at={"shear": 301}))[shear] == 301
    assert taught_at(replace(book, defined_at={}))[shear] == 300
    headings = ((at, place._replace(heading="Glossary")) for at, place in book.places)
    places = [
        new if old[0] % 100 == 1 else old for old, new in zip(book.places, headings, strict=True)
    ]
    assert taught_at(replace(book, defined_at={"shear": 301}, places=tuple(places)))[shear] == 300


def test_a_second_name_is_an_aside(book):
    net = replace(book, defined_at={"shear": 300, "true": 300, "box": 296})
    assert [net.concepts[at] for at in np.flatnonzero(find_asides(net))] == ["shear"]


@pytest.mark.parametrize(
    ("name", "heading"),
    [("criterion", "Two criteria"), ("nucleus", "Nuclei"), ("Möbius strip", "The Mobius strip")],
)
def test_a_heading_names_a_concept_in_any_of_its_forms(name, heading):
    def with_heading(text):
        """The concept is mentioned twice, far apart, and the second time under this heading."""
        mentions = [["idea", name if at in (10, 60) else "thing"] for at in range(1, 101)]
        places = [("book.tex", "", text if at >= 50 else "Start") for at in range(1, 101)]
        return lw.Network.from_mentions(mentions, places=places)

    named, unnamed = with_heading(heading), with_heading("More")
    concept = named.concepts.index(name)
    assert taught_at(named)[concept] == 60
    assert taught_at(unnamed)[concept] == 10
