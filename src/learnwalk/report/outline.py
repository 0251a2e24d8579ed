"""The chapters that a report speaks of: the book's own, else equal parts."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from learnwalk.network.temporal import Network

EQUAL_PARTS = 10
MAX_CHAPTERS = 100
OPENING = "Opening pages"


class Outline(NamedTuple):
    titles: tuple[str, ...]
    first: NDArray[np.int64]
    last: NDArray[np.int64]
    noun: str
    """ "chapter" for the book's own, and "part" for equal parts."""

    @property
    def numbered_from(self) -> int:
        """The opening pages are number 0, so that the chapters keep their own."""
        return int(self.titles[0] != OPENING)

    def holding(self, sentences: ArrayLike) -> NDArray[np.int64]:
        """The chapter of each sentence, counting from 0."""
        return np.searchsorted(self.first, sentences, "right") - 1  # type: ignore[call-overload]

    def titles_at(self, sentences: ArrayLike) -> list[str]:
        return [self.titles[chapter] for chapter in self.holding(sentences).tolist()]


def outline_of(net: Network) -> Outline:
    if 1 < len(net.chapters) <= MAX_CHAPTERS:
        noun, chapters = "chapter", [tuple(chapter) for chapter in net.chapters]
        if net.chapters[0].first_sentence > 1:
            chapters.insert(0, (OPENING, 1))
    else:
        noun, parts = "part", min(EQUAL_PARTS, net.sentences)
        chapters = [(f"Part {k + 1}", 1 + k * net.sentences // parts) for k in range(parts)]
    titles, first = zip(*chapters, strict=True)
    return Outline(titles, np.array(first), np.append(first[1:], net.sentences + 1) - 1, noun)
