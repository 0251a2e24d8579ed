"""Key concepts are chosen as documented, and the cause of a weak one is named."""

from dataclasses import replace

import numpy as np
import pytest

import learnwalk as lw
from learnwalk.model.parameters import checked_reader
from learnwalk.network.chapters import Place
from learnwalk.report.key_concepts import causes_of_low_exposure, choose_key_concepts
from learnwalk.report.reported_book import ReportedBook
from learnwalk.text.concept_list import Concept


def test_keys_come_from_the_list_then_the_definitions_then_the_use():
    edges = [("a", "b", 9, 1), ("a", "Null Space", 1, 2), ("b", "matrix", 2, 60)]

    def chosen(listed=None, **more):
        net = lw.Network.from_edges(edges, 100, **more)
        keys = choose_key_concepts(ReportedBook("b", net), listed)
        return {net.concepts[i] for i in np.flatnonzero(keys.is_key)}, keys.missing

    listed = [Concept("kernel", ("null-spaces",)), Concept("Matrices"), Concept("ring")]
    assert chosen(listed, defined=["a"]) == ({"Null Space", "matrix"}, ("ring",))
    assert chosen(defined=["a"]) == ({"a"}, ())
    assert chosen() == ({"b", "matrix"}, ())
    star = lw.Network.from_edges([("hub", f"{k}", k, 1) for k in range(1, 12)], defined=["1"])
    keys = choose_key_concepts(ReportedBook("b", star), None)
    assert set(np.array(star.concepts)[keys.is_key]) == {"1"}


def evidence(net):
    keys = choose_key_concepts(ReportedBook("b", net), None)
    return {name: kind for name, kind in zip(net.concepts, keys.evidence, strict=True) if kind}


def test_stars_are_the_key_concepts_however_few(book):
    assert evidence(replace(book, defined=("box",), defined_by={"box": "star"})) == {"box": "star"}


def test_bold_is_evidence_only_if_the_book_dwells_on_the_word(book):
    marks = {"box": "bold", "true": "bold", "shear": "definition"}
    net = replace(book, defined=tuple(marks), defined_by=marks)
    assert evidence(net) == {"box": "bold", "shear": "definition"}


@pytest.mark.parametrize(
    ("heading", "is_key"),
    [("Boxes", True), ("2.1 The box", True), ("Thinking outside the box", False)],
)
def test_where_few_terms_are_marked_the_title_of_a_section_is_evidence(book, heading, is_key):
    places = ((1, Place(heading="Start")), (290, Place(heading=heading)), (310, Place()))
    found = evidence(replace(book, defined=("shear",), defined_at={}, places=places))
    assert found == {"shear": "marked"} | ({"box": "heading"} if is_key else {})


@pytest.mark.parametrize(
    ("typed", "concept"),
    [
        ("Eigenvalues", "eigenvalue"),
        ("bases", "basis"),
        ("vertices", "vertex"),
        ("identities", "identity"),
        ("equivalence classes", "equivalence class"),
        ("inverses", "inverse"),
        ("Gauss’s  method", "Gauss's Method"),
        ("row", "row"),
        ("rows", "rows"),
        ("scalar", "scalars"),
        ("criteria", "criterion"),
        ("nuclei", "nucleus"),
        ("Mobius strip", "Möbius strip"),
        ("base", None),
        ("rowing", None),
    ],
)
def test_a_name_is_found_however_it_is_typed(typed, concept):
    concepts = ["eigenvalue", "basis", "vertex", "identity", "equivalence class", "inverse"]
    concepts += ["Gauss's Method", "rows", "row", "scalars"]
    concepts += ["criterion", "nucleus", "Möbius strip"]
    net = lw.Network.from_edges(("hub", name, 1, 1) for name in concepts)
    keys = choose_key_concepts(ReportedBook("b", net), [Concept("hub"), Concept(typed)])
    assert set(np.array(net.concepts)[keys.is_key]) - {"hub"} == ({concept} if concept else set())
    assert keys.missing == (() if concept else (typed,))


def test_late_is_told_from_rare(core):
    extra = [("c00", "late", 190, 990), ("c01", "rare", 1, 2), ("c02", "late and rare", 2, 990)]
    net = lw.Network.from_edges([*core, *extra], 1000)
    found = dict(zip(net.concepts, causes_of_low_exposure(net, checked_reader(1)), strict=True))
    assert all(found[name] == name for _, name, _, _ in extra)
    assert found["c10"] == "neither"
