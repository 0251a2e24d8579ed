"""The chapters of a book are its own, whatever else is set like a heading."""

from pathlib import Path

from text.bee_books import TITLES, sentences_and_titles

BOOKS = Path(__file__).with_name("books")


def test_a_title_in_front_matter_does_not_outrank_the_headings_of_other_files():
    found = sentences_and_titles(BOOKS / "title-in-front-matter")
    assert found == (25, [*TITLES, "Extra notes"])


def test_the_lines_of_a_printed_table_of_contents_are_no_chapters():
    found = sentences_and_titles(BOOKS / "printed-contents.txt")
    assert found == (24, ["LECTURE I.", "LECTURE II.", "LECTURE III."])
