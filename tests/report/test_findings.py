"""What a report says, against walks and against books whose answer is plain."""

import math
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

import learnwalk as lw
from learnwalk.model.parameters import checked_reader
from learnwalk.report.audience import checked_audience
from learnwalk.report.book import Book
from learnwalk.report.comparison import compare
from learnwalk.report.effort import effort_needed
from learnwalk.report.findings import examine
from learnwalk.report.key_concepts import causes, choose_keys
from learnwalk.report.names import Names
from learnwalk.report.outline import outline_of
from learnwalk.text.concept_list import Concept

CORE = [(f"c{i:02}", f"c{j:02}", 10, 1) for i, j in combinations(range(20), 2)]


def known(net, count, first_seed=0, **reader):
    """Whether each walk ends with each concept learned."""
    walks = lw.simulate_replicas(net, **reader, seeds=range(first_seed, first_seed + count))
    if reader.get("alpha"):
        return np.array([walk.memory().sum(axis=1) > 0 for walk in walks])
    return np.array([np.bincount(walk.origins, minlength=net.n) > 0 for walk in walks])


@pytest.fixture(scope="module")
def findings():
    edges_only = replace(lw.load_network("hefferon"), mentions=None)
    return examine(Book("hefferon", edges_only), checked_audience([0.1, 1]))


def test_an_edit_costs_the_other_concepts():
    leaves = [("c00", f"leaf {k}", 1, 2) for k in range(30)]
    net = lw.Network.from_edges([*CORE, *leaves], 3000)
    edits = examine(Book("b", net), checked_audience([1]), [Concept("leaf 7")]).edits
    (edit,) = edits.itertuples()
    assert (edit.kind, edit.concept, edit.new_weight) == ("more", "leaf 7", 4)
    # Each leaf is found at the rate weight / ΣA a step, and ΣA grows from 3860 to 3866.
    missed = [math.exp(-rate) for rate in (2998 / 3860, 3001 / 3866, 4 * 3001 / 3866)]
    assert np.isnan([edit.least_gain, edit.growing_gain]).all()
    assert edit.key_gain == pytest.approx(missed[0] - missed[2], rel=0.02)
    assert edit.other_gain == pytest.approx(29 * (missed[0] - missed[1]), rel=0.2)


def test_chapters_add_up_and_match_walks(findings):
    net, chapters = findings.book.net, findings.chapters
    assert chapters["new_concepts"].sum() == net.n
    assert chapters["new_known_after_book_D1"].sum() == pytest.approx(findings.readers.concepts[1])
    second = chapters.iloc[1]
    new = (net.introduced >= second.first_sentence) & (net.introduced <= second.last_sentence)
    walks = lw.simulate_replicas(net, seeds=200)
    counts = [(walk.memory(second.last_sentence).sum(axis=1)[new] > 0).sum() for walk in walks]
    error = np.std(counts) / math.sqrt(200)
    assert second.new_known_after_chapter_D1 == pytest.approx(np.mean(counts), abs=4 * error)


def test_what_two_readers_share_matches_walks(findings):
    learned = known(findings.book.net, 400, D=0.1)
    shared = (learned[::2] & learned[1::2]).sum() / learned[::2].sum()
    skimming = findings.readers.iloc[0]
    assert skimming.concepts_in_common == pytest.approx(shared, abs=0.01)
    assert skimming.simulated_low < skimming.concepts < skimming.simulated_high


def test_false_connections_are_absent_from_the_book_and_made_by_walks(findings):
    net, top = findings.book.net, findings.mistaken.table.head(10)
    a, b = (top[end].map(net.concepts.index).to_numpy() for end in ("source", "target"))
    assert not net.weights[a, b].any()
    memories = [walk.memory() for walk in lw.simulate_replicas(net, beta=0.2, seeds=300)]
    made = np.mean([memory[i, j] > 0 for memory in memories for i, j in ((a, b), (b, a))], axis=0)
    assert top["chance_D1"].to_numpy() == pytest.approx(made, abs=4 * 0.5 / math.sqrt(300))
    total = sum(memories).toarray()
    false = (total.sum() - total.trace() - total[net.arcs.tail, net.arcs.head].sum()) / total.sum()
    assert findings.mistaken.share == pytest.approx(false, abs=0.01)


@pytest.mark.parametrize("memory", [{}, {"beta": 0.2}, {"alpha": 0.0005}])
def test_nine_walks_in_ten_learn_a_concept_at_its_stated_effort(memory):
    net = lw.synthetic_network(60, 800, seed=2)
    effort = effort_needed(net, checked_reader(1, **memory))
    concept = np.argsort(effort)[40]
    share = known(net, 1500, D=effort[concept], **memory)[:, concept].mean()
    assert share == pytest.approx(0.9, abs=4 * math.sqrt(0.09 / 1500))


def test_forgetting_puts_rare_concepts_out_of_reach():
    # However long the walk, 1/α = 1000 memories are held: 0.26 and 5.2 of them on these leaves.
    net = lw.Network.from_edges([*CORE, ("c00", "rare", 1, 2), ("c01", "common", 20, 2)], 500)
    effort = effort_needed(net, checked_reader(1, alpha=0.001))
    assert [net.concepts[i] for i in np.flatnonzero(np.isnan(effort))] == ["rare"]
    assert not np.isnan(effort_needed(net, checked_reader(1))).any()


def test_late_is_told_from_rare():
    extra = [("c00", "late", 190, 990), ("c01", "rare", 1, 2), ("c02", "late and rare", 2, 990)]
    net = lw.Network.from_edges([*CORE, *extra], 1000)
    found = dict(zip(net.concepts, causes(net, checked_reader(1)), strict=True))
    assert all(found[name] == name for _, name, _, _ in extra)
    assert found["c10"] == "neither"


def test_keys_come_from_the_list_then_the_definitions_then_the_use():
    edges = [("a", "b", 9, 1), ("a", "Null Space", 1, 2), ("b", "matrix", 2, 60)]

    def chosen(listed=None, **more):
        net = lw.Network.from_edges(edges, 100, **more)
        keys = choose_keys(net, outline_of(net), listed)
        return {net.concepts[i] for i in np.flatnonzero(keys.is_key)}, keys.missing

    listed = [Concept("kernel", ("null-spaces",)), Concept("Matrices"), Concept("ring")]
    assert chosen(listed, defined=["a"]) == ({"Null Space", "matrix"}, ("ring",))
    assert chosen(defined=["a"]) == ({"a"}, ())
    assert chosen() == ({"b", "matrix"}, ())
    star = lw.Network.from_edges([("hub", f"{k}", k, 1) for k in range(1, 12)], defined=["1"])
    keys = choose_keys(star, outline_of(star), None)
    assert set(np.array(star.concepts)[keys.is_key]) == {"1", "10", "11", "hub"}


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
        ("base", None),
        ("rowing", None),
    ],
)
def test_a_name_is_found_however_it_is_typed(typed, concept):
    concepts = ["eigenvalue", "basis", "vertex", "identity", "equivalence class", "inverse"]
    concepts += ["Gauss's Method", "rows", "row", "scalars"]
    assert Names(concepts).find([typed]) == (concept and concepts.index(concept))


def test_a_draft_gains_what_it_moves_forward_and_loses_what_it_cuts():
    old = [*CORE, ("c00", "moved", 3, 900), ("c01", "cut", 9, 2), ("c02", "gone", 1, 2)]
    new = [*CORE, ("c00", "Moved", 3, 100), ("c01", "cut", 1, 2), ("c02", "added", 1, 2)]
    books = (Book("b", lw.Network.from_edges(edges, 1000)) for edges in (new, old))
    _, table, only_here, only_there = compare(*books, checked_audience())
    assert (only_here, only_there) == (["added"], ["gone"])
    assert table["concept"].iloc[[0, -1]].tolist() == ["cut", "Moved"]
    gain = math.exp(-3 * 100 / 3826) - math.exp(-3 * 900 / 3810)
    assert table["change_D1"].iloc[-1] == pytest.approx(gain, abs=0.005)


def test_the_outline_covers_the_book():
    edges = [("a", "b", 1, 1)]
    own = outline_of(lw.Network.from_edges(edges, 100, chapters=[("One", 11), ("Two", 41)]))
    assert own.titles == ("Opening pages", "One", "Two")
    assert own.last.tolist() == [10, 40, 100]
    assert own.titles_at([10, 11, 100]) == ["Opening pages", "One", "Two"]
    assert outline_of(lw.Network.from_edges(edges, 3)).last.tolist() == [1, 2, 3]
