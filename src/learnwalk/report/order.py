"""Find the concepts that another order, or choice, of a book's chapters uses before teaching them.

The model rewards meeting everything early, and knows nothing of what must come first: a book read
backwards can have the higher chances. So whatever is said of a rearranged book begins with this
check, which uses no model. It follows each sentence of the original to its new position, and looks
for uses that have moved ahead of the sentence that teaches their concept.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from learnwalk.errors import LearnwalkError, count_of
from learnwalk.network.temporal import Network
from learnwalk.report.key_concepts import choose_key_concepts
from learnwalk.report.passages import (
    Citation,
    cite_sentence,
    mention_matrix,
    sentences_with,
    taught_at,
)
from learnwalk.report.reported_book import ReportedBook
from learnwalk.text.concept_list import Concept

NOT_TAUGHT, TAUGHT_LATER = "used but not taught", "used before it is taught"
NO_GAIN = (
    "The model knows nothing of what must come first, and rewards meeting everything early. "
    "So a higher chance in another order or choice of chapters is no gain."
)
# Two books are drafts of one text if this share of the shorter one's sentences is in both.
SHARED_BY_DRAFTS = 0.5
# A draft has kept a chapter if it has this share of the chapter's sentences, or its title.
SHARED_BY_CHAPTERS = 0.1

_TABLE_COLUMNS = (
    *("book", "concept", "key", "gap", "early_sentences"),
    *("used_sentence", *(f"used_{name}" for name in Citation._fields)),
    *("taught_sentence", *(f"taught_{name}" for name in Citation._fields)),
)

Positions = NDArray[np.int64]
"""The new number of each sentence of the original, or 0 if it is gone or has no concept."""


class OrderCheck(NamedTuple):
    """An order check lists the concepts that a rearranged book uses before it teaches them.

    Attributes
    ----------
    book : ReportedBook
        The rearranged book. Each concept is taught in the same sentence as in the original.
    original : ReportedBook or None
        The book in its author's order. If that is not at hand, nothing could be checked.
    table : DataFrame
        The rows of order.csv. Key concepts come first, and then the most early sentences.
    """

    book: ReportedBook
    original: ReportedBook | None
    table: pd.DataFrame

    @property
    def leading(self) -> list[dict[Any, Any]]:
        """Return the rows to show first: those of key concepts, or the others if there are none."""
        keys = self.table[self.table["key"].astype(bool)]
        return (keys if len(keys) else self.table).to_dict("records")

    @property
    def verdict(self) -> str:
        """Return the check's outcome as the message that opens the page and the terminal's output.

        An example is "In draft, 2 key concepts are used before they are taught."
        """
        name, keys = self.book.name, int(self.table["key"].sum())
        if self.original is None:
            return (
                f"{name} may use concepts before they are taught. That cannot be checked, since "
                "the book from which it was derived is no longer here."
            )
        if self.table.empty:
            return f"In {name}, no concept was found to be newly used before it is taught."
        others = len(self.table) - keys
        counts = [count_of(keys, "key concept")] if keys else []
        counts += [count_of(others, "other concept" if keys else "concept")] if others else []
        are, they_are = ("is", "it is") if len(self.table) == 1 else ("are", "they are")
        return f"In {name}, {' and '.join(counts)} {are} used before {they_are} taught."


def is_derived_order(net: Network) -> bool:
    """Return whether a network was derived from another by choosing chapters, or by shuffling."""
    return bool(_changes(net))


def check_order(
    book: ReportedBook, candidates: Iterable[ReportedBook], listed: Sequence[Concept] | None = None
) -> OrderCheck | None:
    """Find what a book uses before teaching it, if it rearranges one of some other books.

    Parameters
    ----------
    book : ReportedBook
        A derived book, or a draft whose chapters may have been moved or cut in its source.
    candidates : iterable of ReportedBook
        The books that may be its original.
    listed : sequence of Concept, optional
        The author's list of key concepts.

    Returns
    -------
    OrderCheck or None
        None if the book keeps all its original's chapters in order, or if it is neither derived
        nor a draft of a candidate.
    """
    # The fewer the changes, the nearer a book is to its author's order.
    originals = sorted(
        candidates, key=lambda each: (len(_changes(each.net)), each.net.reading != "paper")
    )
    for follow in (_follow_changes, _follow_text):
        for original in originals:
            if (positions := follow(original.net, book.net)) is None:
                continue
            if not _is_rearranged(original.net, positions) and not _is_shuffled(book.net):
                return None
            return _compare_with_original(book, original, positions, listed)
    unchecked = OrderCheck(book, None, pd.DataFrame(columns=_TABLE_COLUMNS))
    return unchecked if is_derived_order(book.net) else None


def _compare_with_original(
    book: ReportedBook,
    original: ReportedBook,
    positions: Positions,
    listed: Sequence[Concept] | None,
) -> OrderCheck:
    """Return the check that lists each concept which `book` uses before, or without, teaching it.

    `positions` has the number in `book` of each sentence of `original`. A use that precedes the
    teaching in the original too is not counted.
    """
    is_key = choose_key_concepts(original, listed).is_key
    rows, taught_here = [], {}
    for concept, taught in enumerate(taught_at(original.net).tolist()):
        name, uses = original.net.concepts[concept], sentences_with(original.net, concept)
        moved = _new_position(original.net, positions, taught) or book.net.defined_at.get(name, 0)
        early = positions[uses]
        if moved:
            taught_here[name] = moved
            # A use that came first in the original too is the author's own preview.
            early = early[(uses > taught) & (early < moved)]
        if len(early := early[early > 0]):
            used = int(early.min())
            teaching = cite_sentence(book, moved) if moved else cite_sentence(original, taught)
            gap = TAUGHT_LATER if moved else NOT_TAUGHT
            facts = (book.name, name, bool(is_key[concept]), gap, len(early))
            rows.append((*facts, used, *cite_sentence(book, used), moved or None, *teaching))
    table = pd.DataFrame(rows, columns=_TABLE_COLUMNS).astype({"taught_sentence": "Int64"})
    table = table.sort_values(["key", "early_sentences"], ascending=False, ignore_index=True)
    if is_derived_order(book.net):
        # Else a concept without a definition would seem taught wherever it is now first dwelt on.
        book = ReportedBook(book.name, replace(book.net, defined_at=taught_here))
    return OrderCheck(book, original, table)


def _new_position(original: Network, positions: Positions, sentence: int) -> int:
    """Return the number that a sentence of the original has in the rearranged book.

    If the sentence is gone, the nearest kept sentence of its chapter stands in for it. If the whole
    chapter is gone, the result is 0.
    """
    if positions[sentence]:
        return int(positions[sentence])
    chapter = next(span for span in _chapter_spans(original) if sentence < span.stop)
    kept = chapter.start + np.flatnonzero(positions[chapter])
    return int(positions[kept[abs(kept - sentence).argmin()]]) if len(kept) else 0


def _is_rearranged(original: Network, positions: Positions) -> bool:
    """Return whether any chapter that has concepts is gone, or has changed places with another."""
    has_concepts = mention_matrix(original).sum(axis=0) > 0
    spans = [span for span in _chapter_spans(original) if has_concepts[span].any()]
    kept = [positions[span][positions[span] > 0] for span in spans]
    if not all(map(len, kept)):
        return True
    return any(np.median(one) > np.median(following) for one, following in pairwise(kept))


def _chapter_spans(net: Network) -> list[slice]:
    """Return each chapter's sentence numbers as a slice. The first includes any opening pages."""
    bounds = [1, *(chapter.first_sentence for chapter in net.chapters[1:]), net.sentences + 1]
    return [slice(start, stop) for start, stop in pairwise(bounds)]


# Following sentences from the original into the book


def _changes(net: Network) -> list[str]:
    """Return the steps that `Network.derive` recorded, such as "chapters 2 1", in their order."""
    return [change for change in net.about.get("derived", "").split("; ") if change]


def _is_shuffled(net: Network) -> bool:
    """Return whether any step of a network's derivation shuffled its sentences."""
    return not all(change.startswith("chapters") for change in _changes(net))


def _follow_changes(original: Network, net: Network) -> Positions | None:
    """Return the number in `net` of each sentence of `original`, if `net` was derived from it.

    The steps that `net` records are repeated on `original`. If they do not give `net`, return None.
    """
    done, changes = _changes(original), _changes(net)
    has_concepts = set(net.concepts) <= {*original.concepts, *original.left_out}
    if len(changes) <= len(done) or changes[: len(done)] != done or not has_concepts:
        return None
    # Quotes travel with their sentences, so each is given its own number as its text.
    mentioning = np.unique(mention_matrix(original).indices).tolist()
    again = replace(original, quotes={at: str(at) for at in mentioning})
    try:
        for change in changes[len(done) :]:
            numbers = [int(word) for word in change.split() if word.isdecimal()]
            is_choice = change.startswith("chapters")
            again = (
                again.derive(chapters=numbers) if is_choice else again.derive(shuffle=numbers[0])
            )
    except (LearnwalkError, IndexError):
        return None
    if replace(again, half_life=net.half_life).digest != net.digest:
        return None
    positions = np.zeros(original.sentences + 1, dtype=np.int64)
    positions[list(map(int, again.quotes.values()))] = list(again.quotes)
    return positions


def _follow_text(original: Network, net: Network) -> Positions | None:
    """Return the number in `net` of each sentence of `original`, by matching their texts.

    Return None if the two share too few sentences to be drafts of one book, or if `original` is
    itself a syllabus or shuffled.
    """
    there, here = _sentences_by_text(original), _sentences_by_text(net)
    shared = there.keys() & here.keys()
    if _changes(original) or len(shared) <= SHARED_BY_DRAFTS * min(len(there), len(here)):
        return None
    positions = np.zeros(original.sentences + 1, dtype=np.int64)
    positions[[there[text] for text in shared]] = [here[text] for text in shared]
    is_quoted = np.isin(np.arange(len(positions)), list(there.values()))
    starts = dict(net.chapters)
    for chapter, span in zip(original.chapters, _chapter_spans(original), strict=False):
        if np.count_nonzero(positions[span]) <= SHARED_BY_CHAPTERS * is_quoted[span].sum():
            # It was cut, or else written anew under its old title.
            positions[span] = 0
            positions[span.start] = starts.get(chapter.title, 0)
    return positions


def _sentences_by_text(net: Network) -> dict[str, int]:
    """Return the number of each quoted sentence whose text the book has only once."""
    counts = Counter(net.quotes.values())
    return {text: sentence for sentence, text in net.quotes.items() if counts[text] == 1}
