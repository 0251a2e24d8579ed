"""Which concepts stand together in which sentence, and the weight that this adds to edges."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class Additions(NamedTuple):
    """Edge `edge[k]` gains `weight[k]` once sentence `sentence[k]` is read.

    In order of sentence, then edge, with no pair of the two twice.
    """

    edge: NDArray[np.int64]
    sentence: NDArray[np.int64]
    weight: NDArray[np.float64]


class Mentions(NamedTuple):
    """Groups of concepts in order of sentence: a book's sentences, or the events of a log.

    Group g is the next `size[g]` entries of `concept`, and adds `weight[g]` to each pair in it.
    In a network, `concept` counts through `concepts` and on through `left_out`.
    """

    sentence: NDArray[np.int64]
    weight: NDArray[np.float64]
    size: NDArray[np.int64]
    concept: NDArray[np.int64]

    @property
    def group(self) -> NDArray[np.int64]:
        """The group of each entry of `concept`."""
        return np.arange(len(self.size)).repeat(self.size)

    def pairs(self) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.int64]]:
        """The lower concept, the higher concept and the group, of each pair within a group."""
        entry = np.arange(len(self.concept))
        later = self.size.cumsum().repeat(self.size) - entry - 1
        one = entry.repeat(later)
        other = one + 1 + np.arange(len(one)) - (later.cumsum() - later).repeat(later)
        a, b = self.concept[one], self.concept[other]
        return np.minimum(a, b), np.maximum(a, b), self.group[one]

    def moved(self, new_sentence: NDArray[np.int64]) -> Mentions:
        """With sentence s at `new_sentence[s]`, or left out where that is 0."""
        sentence = new_sentence[self.sentence]
        groups = np.argsort(sentence, kind="stable")[np.count_nonzero(sentence == 0) :]
        of_entry = sentence[self.group]
        entries = np.argsort(of_entry, kind="stable")[np.count_nonzero(of_entry == 0) :]
        return Mentions(
            sentence[groups], self.weight[groups], self.size[groups], self.concept[entries]
        )

    def additions(self, source: NDArray, target: NDArray, concepts: int) -> Additions:
        """What the groups add to the edges of a network of the first `concepts` concepts."""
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
