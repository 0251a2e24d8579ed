"""Books that use their format in an unusual way are still read whole, in their own chapters."""

from pathlib import Path

import pytest
from text.bee_books import CHAPTERS, TITLES, assert_is_read_whole, extract, sentences_and_titles

BOOKS = Path(__file__).with_name("books")


def test_an_epub_may_name_its_chapters_only_in_its_contents():
    assert_is_read_whole(BOOKS / "chapters-only-in-contents.epub")


def test_a_latex_environment_may_open_a_chapter():
    assert_is_read_whole(BOOKS / "latex-chapter-in-environment" / "book.tex")


@pytest.mark.parametrize("name", ["latex-import-package", "latex-xparse-include"])
def test_latex_may_include_chapters_by_a_package_or_a_macro(name):
    assert_is_read_whole(BOOKS / name / "book.tex")


def test_an_include_that_the_build_makes_is_a_warning():
    extraction, (warning,) = extract(BOOKS / "latex-generated-include" / "book.tex")
    assert (extraction.network.sentences, list(extraction.network.chapters)) == (24, CHAPTERS)
    assert "stamp.tex" in warning


def test_a_latex_macro_may_look_ahead():
    assert sentences_and_titles(BOOKS / "latex-lookahead-macro" / "book.tex") == (25, TITLES)


def test_the_styling_of_latex_headings_opens_no_chapter():
    found = sentences_and_titles(BOOKS / "latex-heading-styles" / "book.tex")
    assert found == (24, ["Foraging", "Dividing a colony"])


def test_a_heading_in_a_pdf_may_be_a_bare_numeral():
    assert sentences_and_titles(BOOKS / "short-headings.pdf") == (24, ["I", "II", "III"])


def test_the_left_column_is_read_before_the_right():
    by_row = extract(BOOKS / "columns-written-by-row.pdf")[0].network
    in_markdown = extract(BOOKS.parents[1] / "contents" / "books" / "quarto-order")[0].network
    assert by_row.sentences == 24
    assert by_row.digest == in_markdown.digest


def test_a_mathematical_letter_ends_no_sentence():
    folder = BOOKS / "pdf-mathematical-letters"
    net = extract(folder / "book.pdf", concepts=folder / "concepts.txt")[0].network
    rows = {frozenset(row[:2]): row[2:] for row in net.edge_rows()}
    assert (net.sentences, rows[frozenset(("pressure", "temperature"))]) == (4, (2, 1))
