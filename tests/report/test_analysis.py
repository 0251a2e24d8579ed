"""A report's tables agree with walks, and with books whose answer is plain."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import learnwalk as lw
from learnwalk.model.parameters import checked_reader
from learnwalk.report.analysis import make_report
from learnwalk.report.audience import (
    checked_audience,
    concept_chances_at,
    concept_chances_at_end,
    effort_needed,
    final_chances,
)
from learnwalk.report.reported_book import READINGS, ReportedBook


@pytest.fixture(scope="module")
def report():
    edges_only = replace(lw.load_network("hefferon"), mentions=None)
    return make_report(ReportedBook("hefferon", edges_only), checked_audience([0.1, 1]))


def known(net, count, first_seed=0, **reader):
    """Whether each walk ends with each concept learned."""
    walks = lw.simulate_replicas(net, **reader, seeds=range(first_seed, first_seed + count))
    if reader.get("alpha"):
        return np.array([walk.memory().sum(axis=1) > 0 for walk in walks])
    return np.array([np.bincount(walk.origins, minlength=net.n) > 0 for walk in walks])


def test_chapter_spans_cover_the_book():
    edges = [("a", "b", 1, 1)]
    net = lw.Network.from_edges(edges, 100, chapters=[("One", 11), ("Two", 41)])
    own = ReportedBook("b", net).spans
    assert own.titles == ("Opening pages", "One", "Two")
    assert own.last.tolist() == [10, 40, 100]
    assert own.titles_at([10, 11, 100]) == ["Opening pages", "One", "Two"]
    assert ReportedBook("b", lw.Network.from_edges(edges, 3)).spans.last.tolist() == [1, 2, 3]


def test_chapters_add_up_and_match_walks(report):
    net, chapters = report.book.net, report.chapters
    assert chapters["new_concepts"].sum() == net.n
    assert chapters["new_known_after_book_D1"].sum() == pytest.approx(report.readers.concepts[1])
    second = chapters.iloc[1]
    new = (net.introduced >= second.first_sentence) & (net.introduced <= second.last_sentence)
    walks = lw.simulate_replicas(net, seeds=200)
    counts = [(walk.memory(second.last_sentence).sum(axis=1)[new] > 0).sum() for walk in walks]
    error = np.std(counts) / math.sqrt(200)
    assert second.new_known_after_chapter_D1 == pytest.approx(np.mean(counts), abs=4 * error)


def test_what_two_readers_share_matches_walks(report):
    learned = known(report.book.net, 400, D=0.1)
    shared = (learned[::2] & learned[1::2]).sum() / learned[::2].sum()
    skimming = report.readers.iloc[0]
    assert skimming.concepts_in_common == pytest.approx(shared, abs=0.01)
    assert skimming.simulated_low < skimming.concepts < skimming.simulated_high


def test_false_connections_are_absent_from_the_book_and_made_by_walks(report):
    net, top = report.book.net, report.false_connections.table.head(10)
    a, b = (top[end].map(net.concepts.index).to_numpy() for end in ("source", "target"))
    assert not net.weights[a, b].any()
    memories = [walk.memory() for walk in lw.simulate_replicas(net, beta=0.2, seeds=300)]
    made = np.mean([memory[i, j] > 0 for memory in memories for i, j in ((a, b), (b, a))], axis=0)
    assert top["chance_D1"].to_numpy() == pytest.approx(made, abs=4 * 0.5 / math.sqrt(300))
    total = sum(memories).toarray()
    false = (total.sum() - total.trace() - total[net.arcs.tail, net.arcs.head].sum()) / total.sum()
    assert report.false_connections.share == pytest.approx(false, abs=0.01)


@pytest.mark.parametrize("memory", [{}, {"beta": 0.2}, {"alpha": 0.0005}])
def test_nine_walks_in_ten_learn_a_concept_at_its_stated_effort(memory):
    net = lw.synthetic_network(60, 800, seed=2)
    effort = effort_needed(net, checked_reader(1, **memory))
    concept = np.argsort(effort)[40]
    share = known(net, 1500, D=effort[concept], **memory)[:, concept].mean()
    assert share == pytest.approx(0.9, abs=4 * math.sqrt(0.09 / 1500))


def test_forgetting_puts_rare_concepts_out_of_reach(core):
    # However long the walk, 1/α = 1000 memories are held: 0.26 and 5.2 of them on these leaves.
    net = lw.Network.from_edges([*core, ("c00", "rare", 1, 2), ("c01", "common", 20, 2)], 500)
    effort = effort_needed(net, checked_reader(1, alpha=0.001))
    assert [net.concepts[i] for i in np.flatnonzero(np.isnan(effort))] == ["rare"]
    assert not np.isnan(effort_needed(net, checked_reader(1))).any()


@pytest.mark.parametrize(("half_life", "alpha", "gamma"), [(2, 0.02, 0), (300, 0, 0.8)])
def test_where_theory_is_rough_readers_are_simulated(book, half_life, alpha, gamma, monkeypatch):
    monkeypatch.setattr("learnwalk.report.audience.MOST_WALKS", 20)
    net, reader = book.derive(half_life=half_life), checked_reader(0.7, alpha, 0.5, gamma)
    walks = lw.simulate_replicas(net, *reader, seeds=20)
    taus = [1, 310, 1200]
    known = np.mean([[walk.memory(tau).sum(axis=1) > 0 for tau in taus] for walk in walks], axis=0)
    assert concept_chances_at(net, reader, taus) == pytest.approx(known)
    assert final_chances(net, reader).concept == pytest.approx(concept_chances_at_end(net, reader))


def test_every_derived_book_has_the_same_three_readings(book, book_report):
    growing = make_report(
        ReportedBook("b", book.derive(growing=True)), checked_audience([1])
    ).concepts
    columns = ["sentences", *(f"{reading}_chance" for reading in READINGS)]
    pd.testing.assert_frame_equal(growing[columns], book_report.concepts[columns])
    assert growing["chance_D1"].tolist() == pytest.approx(growing["growing_chance"].tolist())
    assert growing.set_index("concept").loc["shear", "sentences"] == 3
    keys = book_report.key_concepts.set_index("concept")[columns[1:]]
    assert set(book_report.thin["concept"]) == set(keys.index[(keys < 0.9).all(axis=1)])
    assert 0 < len(book_report.thin) < len(keys)
