"""Record which concepts stand together in which sentence, and count that into edges.

A network that keeps its mentions knows when each edge gains its weight. That allows the growing
and fading readings, and new orders of the sentences.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from learnwalk.errors import LearnwalkError
from learnwalk.limits import MAX_EDGES, MAX_PAIRS
from learnwalk.network.edges import edge_fault, rows_of_four


class Additions(NamedTuple):
    """Additions say when edges gain weight: `edge[k]` gains `weight[k]` after `sentence[k]`.

    They are in order of sentence, then of edge. An edge has at most one addition in a sentence.
    """

    edge: NDArray[np.int64]
    sentence: NDArray[np.int64]
    weight: NDArray[np.float64]


class Mentions(NamedTuple):
    """Mentions list the groups of concepts that stand together, in order of sentence.

    A group is a sentence of a book, or an event of a log. Group g is the next `size[g]` entries of
    `concept`, and adds `weight[g]` to each pair in it. In a network, `concept` is an index into
    `concepts + left_out`.
    """

    sentence: NDArray[np.int64]
    weight: NDArray[np.float64]
    size: NDArray[np.int64]
    concept: NDArray[np.int64]

    @property
    def group(self) -> NDArray[np.int64]:
        """Return the number of the group that each entry of `concept` belongs to."""
        return np.arange(len(self.size)).repeat(self.size)

    def pairs(self) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.int64]]:
        """Return the lower concept, the higher concept and the group of every pair in a group."""
        entry = np.arange(len(self.concept))
        later = self.size.cumsum().repeat(self.size) - entry - 1
        one = entry.repeat(later)
        other = one + 1 + np.arange(len(one)) - (later.cumsum() - later).repeat(later)
        a, b = self.concept[one], self.concept[other]
        return np.minimum(a, b), np.maximum(a, b), self.group[one]

    def moved(self, new_sentence: NDArray[np.int64]) -> Mentions:
        """Return the mentions with sentence s at `new_sentence[s]`, or dropped if that is 0."""
        sentence = new_sentence[self.sentence]
        groups = np.argsort(sentence, kind="stable")[np.count_nonzero(sentence == 0) :]
        of_entry = sentence[self.group]
        entries = np.argsort(of_entry, kind="stable")[np.count_nonzero(of_entry == 0) :]
        return Mentions(
            sentence[groups], self.weight[groups], self.size[groups], self.concept[entries]
        )

    def additions(self, source: NDArray, target: NDArray, concepts: int) -> Additions:
        """Return the weight that each sentence adds to each of the edges `source`–`target`.

        Concepts that are numbered `concepts` or higher are outside the network, and add nothing.
        """
        low, high, group = self.pairs()
        kept = high < concepts
        codes = source * concepts + target
        by_code = np.argsort(codes)
        edge = by_code[np.searchsorted(codes, (low * concepts + high)[kept], sorter=by_code)]
        keys, inverse = np.unique(
            self.sentence[group[kept]] * len(codes) + edge, return_inverse=True
        )
        weight = np.bincount(inverse, self.weight[group[kept]]).astype(np.float64)
        return Additions(keys % len(codes), keys // len(codes), weight)

    def edge_rows(self, names: Sequence[str]) -> Iterator[tuple[str, str, float, int]]:
        """Count the pairs into edges, as rows of (source, target, weight, first sentence).

        `names` gives the name of each number in `concept`. Too many pairs are refused.
        """
        if (pairs := int((self.size * (self.size - 1) // 2).sum())) > MAX_PAIRS:
            raise LearnwalkError(
                f"Concepts stand together {pairs:,} times, and the limit is {MAX_PAIRS:,}. "
                "Use fewer concepts."
            )
        low, high, group = self.pairs()
        codes, earliest, inverse = np.unique(
            low * len(names) + high, return_index=True, return_inverse=True
        )
        if len(codes) > MAX_EDGES:
            raise LearnwalkError(
                f"The concepts form more than {MAX_EDGES:,} pairs, the limit. Use fewer concepts."
            )
        return zip(
            map(names.__getitem__, low[earliest].tolist()),
            map(names.__getitem__, high[earliest].tolist()),
            np.bincount(inverse, self.weight[group]).tolist(),
            self.sentence[group[earliest]].tolist(),
            strict=True,
        )

    def renumbered(self, old_names: Sequence[str], new_names: Sequence[str]) -> Mentions:
        """Return the mentions with concepts numbered as in `new_names`, rising in each group."""
        number = {name: index for index, name in enumerate(new_names)}
        concept = np.array([number[name] for name in old_names], dtype=np.int64)[self.concept]
        return self._replace(concept=concept[np.lexsort((concept, self.group))])


def mentions_of_sentences(sentences: Iterable[Iterable[str]]) -> tuple[Mentions, list[str]]:
    """Return the mentions in the names of each sentence, and the name of each concept number."""
    groups = ((sentence, 1.0, sorted(set(names))) for sentence, names in enumerate(sentences, 1))
    return _as_mentions([group for group in groups if group[2]])


def mentions_of_events(events: Iterable[tuple[str, str, float, int]]) -> tuple[Mentions, list[str]]:
    """Return a group of two for each event of a log, and the name of each concept number."""
    groups = []
    for source, target, weight, sentence in rows_of_four(events):
        if fault := edge_fault(source, target, weight, sentence):
            raise LearnwalkError(f"The event {source!r} – {target!r} is not valid: {fault}.")
        groups.append((int(sentence), float(weight), sorted((str(source), str(target)))))
    # Fully sorted, so that rounding does not depend on the order of the rows.
    return _as_mentions(sorted(groups))


def _as_mentions(groups: Sequence[tuple[int, float, list[str]]]) -> tuple[Mentions, list[str]]:
    """Turn groups of (sentence, weight, distinct names) into arrays, and return the names too."""
    names = sorted({name for _, _, members in groups for name in members})
    number = {name: index for index, name in enumerate(names)}
    mentions = Mentions(
        np.array([sentence for sentence, _, _ in groups], dtype=np.int64),
        np.array([weight for _, weight, _ in groups], dtype=np.float64),
        np.array([len(members) for _, _, members in groups], dtype=np.int64),
        np.array([number[name] for _, _, members in groups for name in members], dtype=np.int64),
    )
    return mentions, names
