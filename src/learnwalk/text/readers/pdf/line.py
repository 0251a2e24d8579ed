"""A line of a page, with the places, size and fonts that tell what it is."""

from typing import NamedTuple

from learnwalk.text.document import Dropped


class Word(NamedTuple):
    text: str
    left: float
    right: float
    kind: Dropped | None
    """What its font says that it is, if not prose."""
    bold: bool
    start: int
    """The number of its first character on the page."""


class Line(NamedTuple):
    words: list[Word]
    baseline: float
    size: float

    @property
    def text(self) -> str:
        return " ".join(word.text for word in self.words)

    @property
    def left(self) -> float:
        return self.words[0].left

    @property
    def right(self) -> float:
        return self.words[-1].right

    @property
    def bold(self) -> bool:
        return all(word.bold for word in self.words if word.kind is None) and self.words[0].bold
