"""Make a new book of an old one's mentions: another reading, a syllabus or a null model."""

import hashlib
import math
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from learnwalk.errors import LearnwalkError, count_of
from learnwalk.network.chapters import Chapter
from learnwalk.network.counting import counted_fields, runs_of

ADD_AGAIN = (
    "This network does not know which concepts each sentence mentions. Add it again from the "
    "book's source with `learnwalk add NAME FILE`, or from a log of events with --events."
)
# Any shorter half-life gives the same numbers: a sentence back is already past a float's range.
MIN_HALF_LIFE = 1e-6


def derived_fields(
    book: Mapping[str, Any],
    growing: bool | None,
    half_life: float | None,
    chapters: Iterable[int] | None,
    shuffle: int | None,
) -> dict[str, Any]:
    """The fields of the network `book` that change. See `Network.derive`."""
    reading = _checked_reading(growing, half_life, book["half_life"])
    reordered = chapters is not None or shuffle is not None
    if book["mentions"] is None and (reordered or reading is not None):
        raise LearnwalkError(ADD_AGAIN)
    fields: dict[str, Any] = {"half_life": reading}
    changes = []
    if reordered:
        order = np.arange(1, book["sentences"] + 1)
        parts: list[tuple[str, int]] = []
        if chapters is not None:
            chosen = _checked_chapters(chapters, len(book["chapters"]))
            order, parts = _syllabus(book["chapters"], book["sentences"], chosen)
            changes.append(f"chapters {' '.join(map(str, chosen))}")
        if shuffle is not None:
            order, parts = order[_permutation(len(order), shuffle)], []
            changes.append(f"sentences shuffled with seed {shuffle}")
        fields |= _rearranged(book, order, parts)
    if earlier := book["about"].get("derived"):
        changes.insert(0, earlier)
    return fields | {
        "about": {**book["about"], **({"derived": "; ".join(changes)} if changes else {})}
    }


def _checked_reading(growing: bool | None, half_life: Any, present: float | None) -> float | None:
    if half_life is None:
        return present if growing is None else math.inf if growing else None
    if growing:
        raise LearnwalkError("Give growing or a half-life, not both: fading weights also grow.")
    if isinstance(half_life, bool) or not isinstance(half_life, Real) or not float(half_life) > 0:
        raise LearnwalkError(
            f"The half-life must be a number of sentences above 0, not {half_life!r}."
        )
    return max(float(half_life), MIN_HALF_LIFE)


def _checked_chapters(chapters: Any, present: int) -> list[int]:
    if not present:
        raise LearnwalkError("This book has no chapters to choose from.")
    chosen = list(chapters) if isinstance(chapters, Iterable) else [chapters]
    if not chosen:
        raise LearnwalkError("Choose one chapter at least.")
    for at, number in enumerate(chosen):
        if not isinstance(number, Integral) or not 1 <= int(number) <= present:
            raise LearnwalkError(
                f"There is no chapter {number!r}: the book has {count_of(present, 'chapter')}, "
                "counted from 1."
            )
        if number in chosen[:at]:
            raise LearnwalkError(f"Chapter {number} is given twice. Give each once.")
    return [int(number) for number in chosen]


def _syllabus(
    chapters: Sequence[Chapter], sentences: int, chosen: list[int]
) -> tuple[NDArray[np.int64], list[tuple[str, int]]]:
    """The old number of each new sentence, and the new chapters."""
    # What stands before the first chapter goes with it.
    bounds = [1, *(chapter.first_sentence for chapter in chapters[1:]), sentences + 1]
    spans, parts, length = [], [], 0
    for number in chosen:
        title, first = chapters[number - 1]
        spans.append(np.arange(bounds[number - 1], bounds[number]))
        parts.append((title, length + 1 + first - bounds[number - 1]))
        length += len(spans[-1])
    return np.concatenate(spans), parts


def _permutation(length: int, seed: Any) -> NDArray[np.int64]:
    """From a hash, so that a seed names one book under every version of NumPy."""
    if isinstance(seed, bool) or not isinstance(seed, Integral) or int(seed) < 0:
        raise LearnwalkError(f"The seed of a shuffle must be a whole number from 0, not {seed!r}.")
    stream = hashlib.shake_128(b"%d" % int(seed)).digest(8 * length)
    return np.argsort(np.frombuffer(stream, dtype="<u8"), kind="stable")


def _rearranged(
    book: Mapping[str, Any], order: NDArray[np.int64], chapters: list[tuple[str, int]]
) -> dict[str, Any]:
    new_sentence = np.zeros(book["sentences"] + 1, dtype=np.int64)
    new_sentence[order] = np.arange(1, len(order) + 1)
    mentions = book["mentions"].moved(new_sentence)
    if mentions.size.max(initial=0) < 2:
        raise LearnwalkError("No sentence of those chapters holds two concepts. Choose more.")
    names = book["concepts"] + book["left_out"]
    fields = counted_fields(mentions, names, len(order), (), chapters, book["defined"], {})
    if places := book["places"]:
        runs = np.searchsorted([first for first, _ in places], order, "right") - 1
        fields["places"] = runs_of(places[run][1] for run in runs.tolist())
    definitions = ((name, int(new_sentence[old])) for name, old in book["defined_at"].items())
    fields["defined_at"] = {name: sentence for name, sentence in definitions if sentence}
    moved = ((int(new_sentence[old]), text) for old, text in book["quotes"].items())
    return fields | {"quotes": dict(sorted(quote for quote in moved if quote[0]))}
