"""Describe a book's chapters, and the place of each sentence in its source."""

from collections.abc import Iterable, Sequence
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from learnwalk.errors import LearnwalkError, count_of


class Chapter(NamedTuple):
    """A chapter has a title, and lasts from its first sentence until the next chapter begins."""

    title: str
    first_sentence: int


class Place(NamedTuple):
    """A place says where a sentence stands in the book's source. What is not known is empty."""

    file: str = ""
    """Relative to the book's folder."""
    page: str = ""
    heading: str = ""
    """The nearest heading above it."""


def checked_chapters(chapters: Iterable[tuple[str, int]], length: int) -> tuple[Chapter, ...]:
    """Return (title, first sentence) pairs as chapters, if they are in order within the book."""
    checked = tuple(Chapter(str(title), int(first)) for title, first in chapters)
    starts = [chapter.first_sentence for chapter in checked]
    if starts != sorted(set(starts)) or not all(1 <= start <= length for start in starts):
        raise LearnwalkError(f"Chapters must begin at rising sentences from 1 to {length:,}.")
    return checked


def checked_syllabus(chapters: Any, count: int) -> list[int]:
    """Return a user's chapter numbers as a list, if they are distinct and from 1 to `count`."""
    if not count:
        raise LearnwalkError("This book has no chapters to choose from.")
    chosen = list(chapters) if isinstance(chapters, Iterable) else [chapters]
    if not chosen:
        raise LearnwalkError("Choose one chapter at least.")
    for at, number in enumerate(chosen):
        if not isinstance(number, Integral) or not 1 <= int(number) <= count:
            raise LearnwalkError(
                f"There is no chapter {number!r}: the book has {count_of(count, 'chapter')}, "
                "counted from 1."
            )
        if number in chosen[:at]:
            raise LearnwalkError(f"Chapter {number} is given twice. Give each once.")
    return [int(number) for number in chosen]


def follow_syllabus(
    chapters: Sequence[Chapter], sentences: int, chosen: list[int]
) -> tuple[NDArray[np.int64], list[tuple[str, int]]]:
    """Put the chosen chapters, counted from 1, end to end.

    Returns
    -------
    order : ndarray
        The old number of each sentence of the new book.
    chapters : list of (str, int)
        The title and first sentence of each chapter of the new book.
    """
    # What stands before the first chapter goes with it.
    bounds = [1, *(chapter.first_sentence for chapter in chapters[1:]), sentences + 1]
    spans, new_chapters, length = [], [], 0
    for number in chosen:
        title, first = chapters[number - 1]
        spans.append(np.arange(bounds[number - 1], bounds[number]))
        new_chapters.append((title, length + 1 + first - bounds[number - 1]))
        length += len(spans[-1])
    return np.concatenate(spans), new_chapters


def changes_of_place(places: Iterable[tuple[str, str, str]]) -> tuple[tuple[int, Place], ...]:
    """Return (sentence, place) for each sentence whose place differs from the one before."""
    runs: list[tuple[int, Place]] = []
    for sentence, place in enumerate(places, 1):
        if not runs or runs[-1][1] != place:
            runs.append((sentence, Place(*place)))
    return tuple(runs)
