"""The parts of a book."""

from typing import NamedTuple


class Chapter(NamedTuple):
    title: str
    first_sentence: int


class Place(NamedTuple):
    """Where a sentence stands in the book's source. What is not known is empty."""

    file: str = ""
    """Relative to the book's folder."""
    page: str = ""
    heading: str = ""
    """The nearest heading above it."""
