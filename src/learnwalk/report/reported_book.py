"""Hold the book that a report is about, with its chapters and its three readings.

Nobody knows how a book's emphasis acts on a person, so a report computes chances under every
reading and gives only the advice on which they agree.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from learnwalk.network.temporal import Network

READINGS = ("paper", "growing", "fading")
# About a section of a textbook. At much shorter half-lives the theory errs on single concepts.
DEFAULT_HALF_LIFE = 300
# A book with one chapter, or with too many to draw, is cut into equal parts instead.
MOST_CHAPTERS, EQUAL_PARTS = 100, 10
OPENING_TITLE = "Opening pages"


class ChapterSpans(NamedTuple):
    """Chapter spans divide all of a book's sentences among its chapters, or among equal parts.

    Attributes
    ----------
    titles : tuple of str
        The title of each span.
    first, last : ndarray of int, shape (spans,)
        The first and the last sentence of each span.
    noun : str
        What the page calls a span: "chapter" for the book's own, and "part" for equal parts.
    """

    titles: tuple[str, ...]
    first: NDArray[np.int64]
    last: NDArray[np.int64]
    noun: str

    @property
    def numbered_from(self) -> int:
        """Return the number that the page gives the first span.

        It is 0 for the opening pages, so that the chapters keep their own numbers, and else 1.
        """
        return int(self.titles[0] != OPENING_TITLE)

    def index_at(self, sentences: ArrayLike) -> NDArray[np.int64]:
        """Return the index, from 0, of the span that holds each of the sentences."""
        return np.searchsorted(self.first, sentences, "right") - 1  # type: ignore[call-overload]

    def titles_at(self, sentences: ArrayLike) -> list[str]:
        """Return the title of the span that holds each of the sentences."""
        return [self.titles[index] for index in self.index_at(sentences).tolist()]


@dataclass(frozen=True, eq=False)
class ReportedBook:
    """A reported book is a network with the name by which a report calls it."""

    name: str
    net: Network

    @cached_property
    def spans(self) -> ChapterSpans:
        """Return the book's own chapters, or equal parts if it has too few or too many.

        Any sentences before the first chapter form a span of their own.
        """
        net = self.net
        if 1 < len(net.chapters) <= MOST_CHAPTERS:
            noun, starts = "chapter", [tuple(chapter) for chapter in net.chapters]
            if net.chapters[0].first_sentence > 1:
                starts.insert(0, (OPENING_TITLE, 1))
        else:
            noun, parts = "part", min(EQUAL_PARTS, net.sentences)
            starts = [(f"Part {k + 1}", 1 + k * net.sentences // parts) for k in range(parts)]
        titles, first = zip(*starts, strict=True)
        last = np.append(first[1:], net.sentences + 1) - 1
        return ChapterSpans(titles, np.array(first), last, noun)

    @cached_property
    def readings(self) -> dict[str, Network]:
        """Return the book's network under each of `READINGS`, by the name of the reading.

        A book that already fades keeps its own half-life. A network that does not know its mentions
        has the paper's reading alone.
        """
        net = self.net
        if net.mentions is None:
            return {"paper": net}
        derived = (
            net.derive(growing=False),
            net.derive(growing=True),
            net.derive(half_life=DEFAULT_HALF_LIFE),
        )
        return {each.reading: each for each in (*derived, net)}
