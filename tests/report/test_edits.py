"""Suggested edits gain what they promise, on books that are written again."""

import math
from dataclasses import replace

import numpy as np
import pytest

import learnwalk as lw
from learnwalk.report.analysis import make_report
from learnwalk.report.audience import (
    checked_audience,
)
from learnwalk.report.edits import Edit, apply_edits, find_partner
from learnwalk.report.reported_book import READINGS, ReportedBook
from learnwalk.text.concept_list import Concept


def sentences_of(net):
    names, sentences = net.concepts + net.left_out, [set() for _ in range(net.sentences)]
    mentions = net.mentions
    for sentence, concept in zip(mentions.sentence[mentions.group], mentions.concept, strict=True):
        sentences[sentence - 1].add(names[concept])
    return sentences


def rewritten(net, *insertions):
    """With (sentence, count, names) written in, as an author would."""
    sentences = sentences_of(net)
    for after, count, names in sorted(insertions, reverse=True):
        sentences[after:after] = [names] * count
    return lw.Network.from_mentions(sentences)


def share_of_walks(net, name, count):
    concept = net.concepts.index(name)
    return np.mean([concept in walk.origins for walk in lw.simulate_replicas(net, seeds=count)])


@pytest.mark.parametrize("reading", READINGS)
def test_an_edited_network_is_that_of_the_book_written_again(book, reading):
    number = book.concepts.index
    edits = [Edit("more", number("shear"), number("box"), 300, 3)]
    edits += [Edit("earlier", number("nullity"), number("null space"), 700, 2)]
    ours = apply_edits(ReportedBook("b", book).readings[reading], edits)
    again = rewritten(book, (300, 3, {"shear", "box"}), (700, 2, {"nullity", "null space"}))
    again = ReportedBook("b", again).readings[reading]
    order = [again.concepts.index(name) for name in ours.concepts]
    assert ours.sentences == again.sentences
    for tau in (301, 302, 704, 705, 706, 1104, 1105, 1106, 1205):
        expected = again.weights_at(tau).toarray()[np.ix_(order, order)]
        assert ours.weights_at(tau).toarray() == pytest.approx(expected)


def test_walks_on_the_book_written_again_confirm_each_gain(book, book_report):
    count, edits = 1500, book_report.advice.table
    assert len(edits) == 2
    assert edits["least_gain"].is_monotonic_decreasing
    for edit in edits.to_dict("records"):
        names = {edit["concept"], edit["partner"]}
        again = rewritten(book, (edit["after_sentence"], edit["added_sentences"], names))
        gains = {reading: edit[f"{reading}_gain"] for reading in READINGS}
        least = min(gains, key=gains.get)
        before, after = (
            share_of_walks(ReportedBook("b", net).readings[least], edit["concept"], count)
            for net in (book, again)
        )
        assert edit["least_gain"] == gains[least] > 0
        assert after - before == pytest.approx(gains[least], abs=4 * math.sqrt(0.5 / count))
        assert edit["new_chance"] - edit["chance"] == pytest.approx(gains["paper"])


def test_an_edit_points_to_the_passage_and_pairs_terms(book_report):
    edits = book_report.advice.table.set_index("concept")
    shear = edits.loc["shear", ["kind", "partner", "chapter", "section", "file", "page", "quote"]]
    assert shear.tolist() == ["more", "box", "A", "§2", "0.tex", "14", "Of box and shear and true."]
    preview = edits.loc["nullity"]
    assert (preview.kind, preview.partner, preview.chapter) == ("earlier", "null space", "B")
    assert (preview.first_sentence, preview.new_first_sentence) == (1100, 701)


def test_a_passing_word_is_no_partner_even_if_there_is_no_other(book):
    sentences = [names - {"box"} for names in sentences_of(book)]
    net = lw.Network.from_mentions(sentences, defined=book.defined)
    assert find_partner(net, net.concepts.index("shear"), np.ones(net.n, bool)) is None
    inflected = replace(book, quotes={**book.quotes, 300: "A shear is truer when boxed."})
    assert find_partner(inflected, book.concepts.index("shear"), np.ones(book.n, bool)) is None


def test_an_edit_joins_only_concepts_that_the_author_would_recognise(book):
    def pairs(defined, listed=None):
        net = replace(book, defined=defined, defined_at={k: book.defined_at[k] for k in defined})
        edits = make_report(ReportedBook("b", net), checked_audience([1]), listed).advice.table
        return set(zip(edits["concept"], edits["partner"], strict=True))

    assert pairs(("shear", "box")) == {("shear", "box")}
    assert pairs(("shear",)) == pairs(()) == set()
    assert pairs((), [Concept("shear"), Concept("box")]) == {("shear", "box")}


def test_an_edit_costs_the_other_concepts(core):
    leaves = [("c00", f"leaf {k}", 1, 2) for k in range(30)]
    net = lw.Network.from_edges([*core, *leaves], 3000)
    edits = make_report(
        ReportedBook("b", net), checked_audience([1]), [Concept("leaf 7")]
    ).advice.table
    (edit,) = edits.itertuples()
    assert (edit.kind, edit.concept, edit.new_weight) == ("more", "leaf 7", 4)
    # Each leaf is found at the rate weight / ΣA a step, and ΣA grows from 3860 to 3866.
    missed = [math.exp(-rate) for rate in (2998 / 3860, 3001 / 3866, 4 * 3001 / 3866)]
    assert np.isnan([edit.least_gain, edit.growing_gain]).all()
    assert edit.key_gain == pytest.approx(missed[0] - missed[2], rel=0.02)
    assert edit.other_gain == pytest.approx(29 * (missed[0] - missed[1]), rel=0.2)
