"""The parts of a book."""

from typing import NamedTuple


class Chapter(NamedTuple):
    title: str
    first_sentence: int
