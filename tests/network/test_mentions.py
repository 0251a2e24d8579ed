"""Mentions, the three readings and derived books, against sums over sentences."""

import io
import json
import math
import pickle
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

import learnwalk as lw
from learnwalk.network.assumptions import assumption_warnings
from learnwalk.network.stored import read_stored, write_stored

RNG = np.random.default_rng(0)
SENTENCES = [{f"c{k}" for k in RNG.integers(0, 3 + s // 4, RNG.integers(5))} for s in range(40)]
SENTENCES[7], SENTENCES[30] = {"isle", "island"}, {"alone"}
DESCRIPTIONS = ["digest", "half_life", "synonyms", "language", "places", "quotes", "about"]
DESCRIPTIONS += ["defined_at", "defined_by"]
CHAPTERS = [("One", 1), ("Two", 11), ("Three", 31)]


def book(sentences=SENTENCES, chapters=CHAPTERS):
    net = lw.Network.from_mentions(
        sentences,
        chapters=chapters,
        synonyms={"c0": ["nought"], "c1": []},
        language="en",
        places=[("a.md", "", f"§{s // 5}") for s in range(len(sentences))],
        texts=[" ".join(sorted(names)) for names in sentences],
    )
    return replace(net, defined_at={"c0": 2, "c1": 12}, defined_by={"c0": "bold"})


def events(sentences=SENTENCES):
    numbered = enumerate(sentences, 1)
    return [(*pair, 1, s) for s, names in numbered for pair in combinations(sorted(names), 2)]


def test_mentions_and_events_give_the_network_of_their_edges():
    edges = {}
    for a, b, _, sentence in events():
        weight, first = edges.get((a, b), (0, sentence))
        edges[a, b] = (weight + 1, first)
    plain = lw.Network.from_edges([(*pair, *values) for pair, values in edges.items()], 40)
    log = lw.Network.from_events([(b, a, w, s) for a, b, w, s in reversed(events())], 40)
    assert book().digest == log.digest == plain.digest
    assert book().derive(half_life=3).digest == log.derive(half_life=3.0).digest
    assert book().left_out == ("alone", "island", "isle")
    counts = [sum(name in names for names in SENTENCES) for name in plain.concepts]
    assert book().sentence_counts.tolist() == counts


@pytest.mark.parametrize("half_life", [math.inf, 7, 0.01])
def test_weights_are_the_sum_over_sentences_read(half_life):
    net = book().derive(half_life=half_life)
    for tau in (1, 12, 12.5, 40):
        expected = np.zeros((net.n, net.n))
        for a, b, _, sentence in events():
            if sentence < tau and a in net.concepts:
                at = net.concepts.index(a), net.concepts.index(b)
                expected[at] += 2 ** (-(tau - sentence) / half_life)
        np.testing.assert_allclose(net.weights_at(tau).toarray(), expected + expected.T)


def test_each_reading_has_its_own_digest():
    net = book()
    readings = [net, net.derive(growing=True), net.derive(half_life=2), net.derive(half_life=3)]
    assert len({reading.digest for reading in readings}) == 4
    assert [reading.reading for reading in readings[:3]] == ["paper", "growing", "fading"]
    assert readings[2].derive(growing=False).digest == net.digest
    assert readings[2].derive(chapters=[1, 2, 3]).digest == readings[2].digest


def test_a_syllabus_is_the_book_of_its_sentences():
    derived = book().derive(chapters=[3, 1], growing=True)
    written = book(SENTENCES[30:] + SENTENCES[:10], [("Three", 1), ("One", 11)])
    assert derived.digest == written.derive(growing=True).digest
    assert derived.defined_at == {"c0": 12}
    assert (derived.chapters, derived.quotes) == (written.chapters, written.quotes)
    assert [derived.place(s).heading for s in (1, 6, 11, 20)] == ["§6", "§7", "§0", "§1"]


def test_a_shuffle_keeps_the_weights_and_moves_the_sentences():
    net = book()
    one, other = net.derive(shuffle=0), net.derive(shuffle=1)
    assert len({net.digest, one.digest, other.digest}) == 3
    assert one.digest == book([one.quotes.get(s, "").split() for s in range(1, 41)]).digest
    assert sorted(one.quotes.values()) == sorted(net.quotes.values())


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"half_life": 0}, "above 0"),
        ({"half_life": math.nan}, "above 0"),
        ({"half_life": 3, "growing": True}, "not both"),
        ({"chapters": [0]}, "no chapter 0"),
        ({"chapters": [1, 1]}, "twice"),
        ({"chapters": []}, "one chapter"),
        ({"shuffle": -1}, "seed"),
    ],
)
def test_bad_requests_name_their_cause(options, cause):
    with pytest.raises(lw.LearnwalkError, match=cause):
        book().derive(**options)


def test_a_short_half_life_is_warned_of():
    for half_life, warned in ((10, True), (300, False)):
        assert (
            "half-life" in str(assumption_warnings(book().derive(half_life=half_life)))
        ) == warned


def test_without_mentions_it_says_what_to_add_again():
    with pytest.raises(lw.LearnwalkError, match="Add it again"):
        lw.Network.from_edges([("a", "b", 1, 1)]).derive(growing=True)


def test_all_is_stored_and_damaged_mentions_are_noticed(tmp_path):
    path = tmp_path / "book.json"
    for net in (book().derive(growing=True, shuffle=3), book()):
        write_stored(net, path)
        again = read_stored(path)
        for name in DESCRIPTIONS:
            assert getattr(again, name) == getattr(net, name)
    fields = json.loads(path.read_text())
    fields["mentions"]["sentence"][-1] -= 1
    path.write_text(json.dumps(fields))
    with pytest.raises(lw.LearnwalkError, match="damaged"):
        read_stored(path)


def test_a_pickle_names_the_classes_that_users_pickles_name():
    net = book().derive(growing=True)
    assert net.arcs and net.additions
    classes = set()

    class Recording(pickle.Unpickler):
        def find_class(self, module, name):
            classes.add(f"{module}.{name}")
            return super().find_class(module, name)

    assert Recording(io.BytesIO(pickle.dumps(net))).load().digest == net.digest
    released = "temporal.Network temporal.Arcs chapters.Chapter chapters.Place"
    released += " mentions.Mentions mentions.Additions"
    assert {f"learnwalk.network.{name}" for name in released.split()} <= classes


@pytest.mark.parametrize("build", [lw.Network.from_edges, lw.Network.from_events])
@pytest.mark.parametrize("edges", ["abcd", ["abcd"], None, [("a", "b")], [3]])
def test_what_is_no_list_of_edges_is_named(build, edges):
    with pytest.raises(lw.LearnwalkError, match="Each edge is"):
        build(edges)


def test_a_pickle_from_before_a_field_was_added_still_works():
    net = book()
    del vars(net)["defined_by"]
    assert pickle.loads(pickle.dumps(net)).derive(shuffle=0).defined_by == {}
