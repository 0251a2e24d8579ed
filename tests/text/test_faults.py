"""Small books that release 0.1.0 read wrongly or refused. Most are one text on bees."""

import warnings
from pathlib import Path

import pytest

from learnwalk.text.reading import read_book

FAULTS = Path(__file__).with_name("faults")
BEES = [("The hive", 1), ("Foraging", 9), ("Dividing a colony", 17)]


def read(name, **options):
    """The reading, and its warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return read_book(FAULTS / name, **options), [str(one.message) for one in caught]


@pytest.mark.parametrize(
    "name",
    [
        "cnxml-collection/book",
        "epub-chapters-only-in-toc/book.epub",
        "format-refused/book/index.rst",
        "latex-chapter-in-environment/book.tex",
        "latex-import-package/book.tex",
        "latex-xparse-include/book.tex",
        "main-file-is-only-front-page/book/index.qmd",
        "order-front-matter/book",
        "order-manifest/book",
        "stray-files-kept/book",
        "unread-files-not-named/book",
    ],
)
def test_the_whole_book_is_read_in_order_without_a_warning(name):
    reading, warned = read(name)
    assert (reading.network.sentences, list(reading.network.chapters), warned) == (24, BEES, [])


@pytest.mark.parametrize(
    ("name", "sentences", "titles"),
    [
        ("chapter-level-hijacked/book", 25, [*dict(BEES), "Extra notes"]),
        ("latex-lookahead-macro-loops/book.tex", 25, [*dict(BEES)]),
        ("latex-styling-read-as-heading/book.tex", 24, ["Foraging", "Dividing a colony"]),
        ("pdf-short-headings/book.pdf", 24, ["I", "II", "III"]),
        ("plain-contents-as-chapters/book.txt", 24, ["LECTURE I.", "LECTURE II.", "LECTURE III."]),
    ],
)
def test_the_chapters_are_the_books_own(name, sentences, titles):
    net = read(name)[0].network
    assert (net.sentences, [title for title, _ in net.chapters]) == (sentences, titles)


def test_housekeeping_is_named():
    summary = read("stray-files-kept/book")[0].summary()
    assert "Passed over as housekeeping: CODE_OF_CONDUCT.md, TODO.md." in summary


def test_an_include_that_the_build_makes_is_a_warning():
    reading, (warning,) = read("latex-generated-include/book.tex")
    assert (reading.network.sentences, list(reading.network.chapters)) == (24, BEES)
    assert "stamp.tex" in warning


def test_the_authors_terms_are_defined():
    net = read("author-terms-ignored/book.tex")[0].network
    assert {"comb", "nucleus", "swarm"} <= set(net.defined)


def test_no_defined_term_is_cut():
    assert len(read("defined-terms-cut-by-cap/book.html")[0].network.defined) == 120


def test_german_is_read_as_german():
    net = read("not-english-no-warning/buch.md")[0].network
    assert net.language == "de"
    assert "Wabe" in net.concepts
    assert not {"und", "ist", "wenn", "der", "dem"} & set(" ".join(net.concepts).split())


def test_the_left_column_is_read_before_the_right():
    by_row = read("pdf-columns-written-by-row/book.pdf")[0].network
    assert by_row.sentences == 24
    assert by_row.digest == read("order-manifest/book")[0].network.digest


def test_a_mathematical_letter_ends_no_sentence():
    folder = "pdf-letters-beyond-bmp"
    net = read(f"{folder}/book.pdf", concepts=FAULTS / folder / "concepts.txt")[0].network
    rows = {frozenset(row[:2]): row[2:] for row in net.edge_rows()}
    assert (net.sentences, rows[frozenset(("pressure", "temperature"))]) == (4, (2, 1))
