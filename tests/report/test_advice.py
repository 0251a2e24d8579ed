"""Readings, passages, edits and syllabuses, against books that are written again."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import learnwalk as lw
from learnwalk.cli import main
from learnwalk.model.parameters import checked_reader
from learnwalk.network.stored import write_stored
from learnwalk.report.audience import checked_audience
from learnwalk.report.book import READINGS, Book
from learnwalk.report.chances import chance_at_end, chances_at, final_chances
from learnwalk.report.edited import Edit, edited
from learnwalk.report.findings import examine
from learnwalk.report.partners import closest_tie
from learnwalk.report.passages import are_asides, taught_at
from learnwalk.report.syllabus import syllabus_between

READER = checked_reader(1)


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


@pytest.fixture(scope="module")
def findings(book):
    return examine(Book("book", book), checked_audience([1]))


@pytest.mark.parametrize("reading", READINGS)
def test_an_edited_network_is_that_of_the_book_written_again(book, reading):
    number = book.concepts.index
    edits = [Edit("more", number("shear"), number("box"), 300, 3)]
    edits += [Edit("earlier", number("nullity"), number("null space"), 700, 2)]
    ours = edited(Book("b", book).readings[reading], edits)
    again = rewritten(book, (300, 3, {"shear", "box"}), (700, 2, {"nullity", "null space"}))
    again = Book("b", again).readings[reading]
    order = [again.concepts.index(name) for name in ours.concepts]
    assert ours.sentences == again.sentences
    for tau in (301, 302, 704, 705, 706, 1104, 1105, 1106, 1205):
        expected = again.weights_at(tau).toarray()[np.ix_(order, order)]
        assert ours.weights_at(tau).toarray() == pytest.approx(expected)


def test_walks_on_the_book_written_again_confirm_each_gain(book, findings):
    count, edits = 1500, findings.edits
    assert len(edits) == 2
    assert edits["least_gain"].is_monotonic_decreasing
    for edit in edits.to_dict("records"):
        names = {edit["concept"], edit["partner"]}
        again = rewritten(book, (edit["after_sentence"], edit["added_sentences"], names))
        gains = {reading: edit[f"{reading}_gain"] for reading in READINGS}
        least = min(gains, key=gains.get)
        before, after = (
            share_of_walks(Book("b", net).readings[least], edit["concept"], count)
            for net in (book, again)
        )
        assert edit["least_gain"] == gains[least] > 0
        assert after - before == pytest.approx(gains[least], abs=4 * math.sqrt(0.5 / count))
        assert edit["new_chance"] - edit["chance"] == pytest.approx(gains["paper"])


def test_an_edit_points_to_the_passage_and_pairs_terms(findings):
    edits = findings.edits.set_index("concept")
    shear = edits.loc["shear", ["kind", "partner", "chapter", "section", "file", "page", "quote"]]
    assert shear.tolist() == ["more", "box", "A", "§2", "0.tex", "14", "Of box and shear and true."]
    preview = edits.loc["nullity"]
    assert (preview.kind, preview.partner, preview.chapter) == ("earlier", "null space", "B")
    assert (preview.first_sentence, preview.new_first_sentence) == (1100, 701)


def test_a_passing_word_is_no_partner_even_if_there_is_no_other(book):
    sentences = [names - {"box"} for names in sentences_of(book)]
    net = lw.Network.from_mentions(sentences, defined=book.defined)
    assert closest_tie(net, net.concepts.index("shear")) is None
    inflected = replace(book, quotes={**book.quotes, 300: "A shear is truer when boxed."})
    assert closest_tie(inflected, book.concepts.index("shear")) is None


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
    assert [net.concepts[at] for at in np.flatnonzero(are_asides(net))] == ["shear"]


def test_every_derived_book_has_the_same_three_readings(book, findings):
    growing = examine(Book("b", book.derive(growing=True)), checked_audience([1])).concepts
    columns = ["sentences", *(f"{reading}_chance" for reading in READINGS)]
    pd.testing.assert_frame_equal(growing[columns], findings.concepts[columns])
    assert growing["chance_D1"].tolist() == pytest.approx(growing["growing_chance"].tolist())
    assert growing.set_index("concept").loc["shear", "sentences"] == 3
    keys = findings.key_concepts.set_index("concept")[columns[1:]]
    assert set(findings.weak_under_all["concept"]) == set(keys.index[(keys < 0.9).all(axis=1)])
    assert 0 < len(findings.weak_under_all) < len(keys)


@pytest.mark.parametrize(("half_life", "alpha", "gamma"), [(2, 0.02, 0), (300, 0, 0.8)])
def test_where_theory_is_rough_readers_are_simulated(book, half_life, alpha, gamma, monkeypatch):
    monkeypatch.setattr("learnwalk.report.chances.MAX_WALKS", 20)
    net, reader = book.derive(half_life=half_life), checked_reader(0.7, alpha, 0.5, gamma)
    walks = lw.simulate_replicas(net, *reader, seeds=20)
    taus = [1, 310, 1200]
    known = np.mean([[walk.memory(tau).sum(axis=1) > 0 for tau in taus] for walk in walks], axis=0)
    assert chances_at(net, reader, taus) == pytest.approx(known)
    assert final_chances(net, reader).concept == pytest.approx(chance_at_end(net, reader))


def test_a_syllabus_drops_weakens_and_leans_on_unread_chapters(book):
    def fates(*chapters):
        part, whole = Book("part", book.derive(chapters=chapters)), Book("whole", book)
        table = syllabus_between(part, whole, READER, None).table
        assert table.equals(syllabus_between(whole, part, READER, None).table)
        return table.set_index("concept")

    table = fates(2, 3)
    assert table.index[table["fate"] == "dropped"].tolist() == ["box", "shear"]
    assert table.loc["true", ["fate", "gap"]].tolist() == ["kept", "used but not taught"]
    assert table.loc["shear", ["sentences", "whole_sentences"]].tolist() == [0, 3]
    assert fates(3, 2, 1).loc["box", "fate"] == "left weak"
    assert fates(1, 3, 2).loc["null space", "gap"] == "used before it is taught"
    assert (
        syllabus_between(Book("a", book), Book("b", book.derive(shuffle=0)), READER, None) is None
    )


def test_the_command_compares_a_syllabus_with_its_book(book, campaign, capsys):
    write_stored(book, campaign / "books" / "whole.json")
    write_stored(book.derive(chapters=[2, 3], half_life=5), campaign / "books" / "course.json")
    assert main(["report", "course", "--against", "whole", "--D", "0.2"]) == 0
    assert "course drops 2 of the 5 key concepts of whole" in capsys.readouterr().out
    assert pd.read_csv("reports/course/syllabus.csv")["taught_chapter"][0] == "A"
    page = (campaign / "reports" / "course" / "index.html").read_text(encoding="utf-8")
    assert "Dropped: 2 key concepts" in page
    assert "chances come from simulated readers" in page


def test_without_mentions_the_report_says_what_to_add(campaign, capsys):
    assert main(["report", "draft", "--D", "1"]) == 0
    assert "Add it again from the book's source" in capsys.readouterr().out
    keys = pd.read_csv("reports/draft/key_concepts.csv")
    assert keys[["sentences", "growing_chance", "fading_chance"]].isna().all(axis=None)
    assert keys["paper_chance"].tolist() == keys["chance_D1"].tolist()
