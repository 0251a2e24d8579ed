"""Collect the phrases that could name a concept, with every place where each is used."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from learnwalk.text.discovery.tokens import Numbers, Tokens
from learnwalk.text.words import Phrase

LONGEST_PHRASE = 4

Starts = Mapping[Phrase, Sequence[int]]
"""Where each use of a phrase begins among the tokens."""


def candidate_phrases(tokens: Tokens) -> dict[Phrase, list[int]]:
    """Runs of content words, with at most one "of" inside, that split no hyphenated word."""
    lemmas, links = tokens.lemmas, tokens.grammar.connectors
    content, joins = tokens.content.tolist(), tokens.joins_next.tolist()
    starts: defaultdict[Phrase, list[int]] = defaultdict(list)
    for start in np.flatnonzero(tokens.content).tolist():
        if joins[start - 1]:
            continue
        linked = False
        for last in range(start, start + LONGEST_PHRASE):
            if content[last]:
                if not joins[last]:
                    starts[lemmas[start : last + 1]].append(start)
            elif lemmas[last] in links and not linked:
                linked = True
            else:
                break
    return dict(starts)


def uses_of(keys: Collection[Phrase], tokens: Tokens) -> dict[Phrase, list[int]]:
    lengths: defaultdict[str, set[int]] = defaultdict(set)
    for key in keys:
        lengths[key[0]].add(len(key))
    starts: defaultdict[Phrase, list[int]] = defaultdict(list)
    for start, lemma in enumerate(tokens.lemmas):
        for length in lengths.get(lemma, ()):
            if len(key := tokens.lemmas[start : start + length]) == length and key in keys:
                starts[key].append(start)
    return dict(starts)


class Uses:
    """All uses of some phrases, one phrase after another, and sums over those of each."""

    def __init__(self, starts: Starts) -> None:
        self.keys = list(starts)
        self.count = np.array([len(places) for places in starts.values()], dtype=np.intp)
        self.length = np.array([len(key) for key in starts], dtype=np.intp)
        self.phrase = np.repeat(np.arange(len(starts)), self.count)
        self.first = np.fromiter(chain.from_iterable(starts.values()), np.intp)
        """The first word of each use."""
        self.last = self.first + self.length[self.phrase] - 1
        self.turn = np.arange(len(self.first)) - (self.count.cumsum() - self.count)[self.phrase]
        """0 for the first use of a phrase, 1 for the second, and so on."""
        # Authors define a term when it is new. Later, the same turns of phrase only apply it.
        self.is_new = self.turn < 3

    def total(self, values: NDArray) -> Numbers:
        return np.bincount(self.phrase, values, len(self.keys)).astype(float)

    def mean(self, values: NDArray) -> Numbers:
        return self.total(values) / self.count

    def commonest(self, values: NDArray, counted: NDArray[np.bool_]) -> Numbers:
        """The largest share of a phrase's uses that are `counted` and have one value."""
        span = values.max(initial=0) + 1
        pairs, counts = np.unique((self.phrase * span + values)[counted], return_counts=True)
        most = np.zeros(len(self.keys))
        np.maximum.at(most, pairs // span, counts)
        return most / self.count
