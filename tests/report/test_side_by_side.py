"""Two drafts are compared by name, and a syllabus with its whole book."""

import math

import pytest

import learnwalk as lw
from learnwalk.model.parameters import checked_reader
from learnwalk.report.audience import (
    checked_audience,
)
from learnwalk.report.order import check_order
from learnwalk.report.reported_book import ReportedBook
from learnwalk.report.side_by_side import compare_books, compare_syllabus

READER = checked_reader(1)


def test_a_draft_gains_what_it_moves_forward_and_loses_what_it_cuts(core):
    old = [*core, ("c00", "moved", 3, 900), ("c01", "cut", 9, 2), ("c02", "gone", 1, 2)]
    new = [*core, ("c00", "Moved", 3, 100), ("c01", "cut", 1, 2), ("c02", "added", 1, 2)]
    books = (ReportedBook("b", lw.Network.from_edges(edges, 1000)) for edges in (new, old))
    _, table, only_here, only_there = compare_books(*books, checked_audience())
    assert (only_here, only_there) == (["added"], ["gone"])
    assert table["concept"].iloc[[0, -1]].tolist() == ["cut", "Moved"]
    gain = math.exp(-3 * 100 / 3826) - math.exp(-3 * 900 / 3810)
    assert table["change_D1"].iloc[-1] == pytest.approx(gain, abs=0.005)


def test_concepts_are_paired_whatever_their_number_and_accents():
    spellings = (["criterion", "nucleus", "Möbius strip"], ["criteria", "nuclei", "Mobius strip"])
    books = [
        ReportedBook("b", lw.Network.from_edges((("hub", name, 1, 1) for name in names), 20))
        for names in spellings
    ]
    for one, other in (books, books[::-1]):
        _, table, only_here, only_there = compare_books(one, other, checked_audience([1]))
        assert set(table["concept"]) == set(one.net.concepts)
        assert only_here == only_there == []


def test_a_syllabus_drops_weakens_and_leans_on_unread_chapters(book):
    def fates(*chapters):
        part, whole = (
            ReportedBook("part", book.derive(chapters=chapters)),
            ReportedBook("whole", book),
        )
        orders = [check_order(part, [whole])]
        table = compare_syllabus(part, whole, READER, None, orders).table
        assert table.equals(compare_syllabus(whole, part, READER, None, orders).table)
        return table.set_index("concept")

    table = fates(2, 3)
    assert table.index[table["fate"] == "dropped"].tolist() == ["box", "shear"]
    assert table.loc["true", ["fate", "gap"]].tolist() == ["kept", "used but not taught"]
    assert table.loc["shear", ["sentences", "whole_sentences"]].tolist() == [0, 3]
    assert fates(3, 2, 1).loc["box", "fate"] == "left weak"
    assert fates(1, 3, 2).loc["null space", "gap"] == "used before it is taught"
    assert (
        compare_syllabus(
            ReportedBook("a", book), ReportedBook("b", book.derive(shuffle=0)), READER, None, []
        )
        is None
    )
