"""Whole books in LaTeX and PDF: small ones that were once misread, and real ones."""

import pytest
from text.samples import sentences
from text.typeset import BOOKS, headings

from learnwalk.errors import LearnwalkWarning
from learnwalk.text.reading import read_book

CHAPTERS = ["The hive", "Foraging", "Dividing a colony"]


def extent(path):
    network = read_book(path).network
    return network.sentences, [chapter.title for chapter in network.chapters]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("latex-chapter-in-environment/book.tex", (24, CHAPTERS)),
        ("latex-import-package/book.tex", (24, CHAPTERS)),
        ("latex-lookahead-macro-loops/book.tex", (25, CHAPTERS)),
        ("latex-styling-read-as-heading/book.tex", (24, CHAPTERS[1:])),
        ("latex-xparse-include/book.tex", (24, CHAPTERS)),
        ("pdf-short-headings/book.pdf", (24, ["I", "II", "III"])),
    ],
)
def test_sentences_and_chapters(name, expected):
    assert extent(BOOKS / name) == expected


def test_a_file_that_the_build_makes_is_named_and_not_needed():
    with pytest.warns(LearnwalkWarning, match=r"stamp\.tex"):
        assert extent(BOOKS / "latex-generated-include/book.tex") == (24, CHAPTERS)


def test_the_terms_of_a_glossary_are_defined():
    network = read_book(BOOKS / "author-terms-ignored/book.tex").network
    assert sorted(network.defined) == ["comb", "nucleus", "swarm"]


def test_columns_written_by_row_read_as_their_source():
    source = sentences(BOOKS / "latex-import-package/book.tex")
    assert sentences(BOOKS / "pdf-columns-written-by-row/book.pdf") == source


def test_a_letter_beyond_the_basic_plane_ends_no_sentence():
    found = sentences(BOOKS / "pdf-letters-beyond-bmp/book.pdf")
    together = ["pressure" in sentence and "temperature" in sentence for sentence in found]
    assert together == [True, False, False, True]


@pytest.mark.parametrize(
    ("main", "some_in_order"),
    [
        ("openintro/main.tex", ["Introduction to data", "Multiple and logistic regression"]),
        ("hott/hott-online.tex", ["Type theory", "Homotopy n-types", "Real numbers"]),
        ("paradigmen/Programmierparadigmen.tex", ["Logik", "λ-Kalkül", "Java Bytecode"]),
    ],
)
def test_the_chapters_of_real_books(shared, main, some_in_order):
    found = iter(headings(shared / "books" / main))
    assert all(title in found for title in some_in_order)
