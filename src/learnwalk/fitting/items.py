"""What a response can hold: the book's concepts, or for concept maps all pairs of them."""

import math
from collections.abc import Iterable
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from learnwalk.errors import LearnwalkError
from learnwalk.limits import MAX_MAP_CONCEPTS
from learnwalk.model.simulation.walk import Walk
from learnwalk.model.theory.exposure import specific_exposure
from learnwalk.network.temporal import Network


class Items:
    """A pair has no direction, and may be one that no sentence of the book holds."""

    def __init__(self, net: Network, *, pairs: bool) -> None:
        if pairs and net.n > MAX_MAP_CONCEPTS:
            raise LearnwalkError(
                f"Concept maps can be fitted on up to {MAX_MAP_CONCEPTS:,} concepts, and the book "
                f"has {net.n:,}. Add it with --max-concepts, or derive the chapters that were read."
            )
        self.net, self.pairs = net, pairs
        self.noun = "pair" if pairs else "concept"
        self.count = math.comb(net.n, 2) if pairs else net.n
        self._mentions = self._each_mention()
        self.book = lru_cache(maxsize=4)(self._book)
        self.exposure = lru_cache(maxsize=16)(self._exposure)

    def pair(self, one: ArrayLike, other: ArrayLike) -> NDArray[np.int64]:
        """Pairs are in the order of `numpy.tril_indices`."""
        high = np.maximum(one, other).astype(np.int64)
        return high * (high - 1) // 2 + np.minimum(one, other)

    def names(self) -> dict[str, NDArray]:
        concepts = np.array(self.net.concepts, dtype=object)
        if not self.pairs:
            return {"concept": concepts}
        high, low = np.tril_indices(self.net.n, -1)
        return {"source": concepts[low], "target": concepts[high]}

    def sentences(self, decay: float = 0.0) -> NDArray[np.float64]:
        """How many sentences hold each item, those long past counting less if `decay` > 0."""
        item, sentence = self._mentions
        kept = np.exp(-decay * (self.net.sentences - sentence))
        return np.bincount(item, kept, self.count).astype(np.float64)

    def learned(self, walks: Iterable[Walk]) -> NDArray[np.float64]:
        """The share of the walks that end with each item in memory."""
        total, readers = np.zeros(self.count), 0
        for walk in walks:
            origin, destination = walk.origins, walk.path[1:]
            if walk.lifetimes.size:
                alive = walk.lifetimes > np.arange(len(origin))[::-1]
                origin, destination = origin[alive], destination[alive]
            held = self.pair(origin, destination)[origin != destination] if self.pairs else origin
            # An index that is repeated adds only once.
            total[held] += 1
            readers += 1
        return total / readers

    def _book(self, half_life: float | None) -> Network:
        if half_life is None:
            return self.net.derive(growing=False)
        return self.net.derive(half_life=half_life)

    def _exposure(self, half_life: float | None, decay: float, beta: float) -> NDArray[np.float64]:
        """𝒦, or ℰ of both directions, at the end of the book."""
        book, end = self.book(half_life), self.net.sentences
        if not self.pairs:
            return specific_exposure(book, np.array([end]), decay).node[0]
        matrix = specific_exposure(book, np.array([end]), decay, beta, [end]).matrix(end)
        return 2 * matrix[np.tril_indices(book.n, -1)]

    def _each_mention(self) -> tuple[NDArray, NDArray]:
        net = self.net.derive(growing=True)
        assert net.mentions is not None
        if self.pairs:
            edge, sentence, _ = net.additions
            return self.pair(net.source[edge], net.target[edge]), sentence
        both = np.stack([net.mentions.concept, net.mentions.sentence[net.mentions.group]])
        item, sentence = np.unique(both[:, both[0] < net.n], axis=1)
        return item, sentence
