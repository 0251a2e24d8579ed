"""The whole book as one row of words, so that a question about every word is one array."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Sequence
from functools import cached_property
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from learnwalk.text.document import GAP
from learnwalk.text.sentences import Prose

Flags = NDArray[np.bool_]
Numbers = NDArray[np.float64]
Places = NDArray[np.intp]

STOP = "¶"
"""Stands before and after each sentence."""
_LONGEST_WORD = 45
_FUNCTION_WORD_RARITY = 2.7
_LEAST_NOUN_EXCESS = 4
_LEAST_NOUN_SHARE = 0.3


class Tokens:
    def __init__(self, prose: Prose) -> None:
        self.prose = prose
        self.language = prose.language
        self.grammar = prose.language.grammar
        self.words = [STOP, *chain.from_iterable((*words, STOP) for words in prose.words)]
        self.lemmas = (STOP, *chain.from_iterable((*lemmas, STOP) for lemmas in prose.lemmas))
        self.uses = Counter(self.lemmas)
        self.lemma_of = dict(zip(self.words, self.lemmas, strict=True))
        numbers = {word: number for number, word in enumerate(self.lemma_of)}
        self._word = np.fromiter(map(numbers.__getitem__, self.words), np.intp)
        lemmas = {lemma: number for number, lemma in enumerate(self.uses)}
        self.lemma = self.each(lambda word: lemmas[self.lemma_of[word]])
        self.sentence = (np.cumsum(self.among({STOP})) - 1).clip(max=len(prose.words) - 1)

    def each(self, question: Callable[[str], object]) -> NDArray:
        """The answer for every word, as printed."""
        return np.array([question(word) for word in self.lemma_of])[self._word]

    def among(self, words: Collection[str]) -> Flags:
        return self.each(lambda word: word.lower() in words)

    def inflected(self, *endings: str) -> Flags:
        return self.each(lambda word: word.endswith(endings) and self._is_inflected(word))

    def noun_uses(self, starts: Sequence[int], length: int) -> int:
        """How many uses of a phrase follow "the" or "of", and qualify no other word."""
        first = np.array(starts, dtype=np.intp)
        return int((self._leads_noun[first - 1] & ~self.content[first + length]).sum())

    def lemma_mean(self, values: NDArray, doubt: float = 0) -> Numbers:
        """For every word, the mean over all uses of its lemma, and `doubt` more uses of 0."""
        return (np.bincount(self.lemma, values) / (np.bincount(self.lemma) + doubt))[self.lemma]

    def following(self, pattern: str) -> Flags:
        """The words that come just after a match. In a pattern, _ is a formula or code."""
        found = re.finditer(f" (?:{pattern})(?= )", self._text)
        return self._flags([match.end() for match in found])

    def opening(self, pattern: str) -> Flags:
        """The words with which a match begins."""
        found = re.finditer(f" (?=(?:{pattern}) )", self._text)
        return self._flags([match.start() for match in found])

    @cached_property
    def rarity(self) -> Numbers:
        """−log10 of the frequency in general use, of the lemma or of this form if commoner."""
        frequency = self.language.frequency
        return -np.log10(
            self.each(
                lambda word: (
                    max(frequency(word), frequency(self.lemma_of[word])) if _is_word(word) else 1
                )
            )
        )

    @cached_property
    def excess(self) -> Numbers:
        """log10 of how many times more the book uses the lemma than people in general do."""
        share = np.bincount(self.lemma)[self.lemma] / len(self.words)
        return np.log10(share) + self.lemma_mean(self.rarity)

    @cached_property
    def opens(self) -> Flags:
        """The first word of each sentence."""
        return before(self.among({STOP}))

    @cached_property
    def joins_next(self) -> Flags:
        return self.each(lambda word: word.endswith("-"))

    @cached_property
    def determiner(self) -> Flags:
        return self.among(self.grammar.determiners) & ~self.joins_next

    @cached_property
    def content(self) -> Flags:
        """The words of which a term may be made."""
        listed = self.language.function_words
        is_word = self.each(_is_word)
        long_enough = self.each(lambda word: len(word) > 2 or (len(word) > 1 and word.isupper()))
        function = self.each(
            lambda word: word.casefold() in listed or self.lemma_of[word] in listed
        )
        if self.language.code != "en":
            function |= is_word & (self.rarity < _FUNCTION_WORD_RARITY)
            function &= ~self._used_as_noun(is_word & ~function)
        # As in "first-class" and "fight-or-flight".
        hyphenated = self.joins_next | before(self.joins_next)
        return is_word & (hyphenated | (long_enough & ~function))

    def _used_as_noun(self, content: Flags) -> Flags:
        """Lists of stop words also hold "force", "Zeit" and "trabajo", which physics needs."""
        noun = before(self.determiner) & ~self.determiner
        if self.grammar.capitalises_nouns:
            noun &= self.each(str.istitle)
        elif not self.grammar.head_first:
            noun &= ~after(content)
        else:
            noun &= ~after(content) | after(self.lemma_mean(noun) < 0.1)
        return (self.lemma_mean(noun, 2) >= _LEAST_NOUN_SHARE) & (
            self.excess >= np.log10(_LEAST_NOUN_EXCESS)
        )

    def _is_inflected(self, word: str) -> bool:
        return self.prose.lemmatiser.form(word) != self.lemma_of[word]

    @cached_property
    def _leads_noun(self) -> Flags:
        return self.determiner | self.among(self.grammar.connectors)

    @cached_property
    def _text(self) -> str:
        lower = {word: word.lower().replace(GAP, "_") for word in self.lemma_of}
        return f" {' '.join(map(lower.__getitem__, self.words))} "

    @cached_property
    def _spaces(self) -> Places:
        return np.cumsum(np.r_[0, self.each(lambda word: len(word.lower()) + 1)])

    def _flags(self, spaces: list[int]) -> Flags:
        flags = np.zeros(len(self.words) + 1, dtype=bool)
        flags[np.searchsorted(self._spaces, spaces)] = True
        return flags[:-1]


def before(values: NDArray) -> NDArray:
    """For every word, the value of the word before it."""
    return np.roll(values, 1)


def after(values: NDArray) -> NDArray:
    return np.roll(values, -1)


def _is_word(word: str) -> bool:
    return word[0].isalpha() and len(word) <= _LONGEST_WORD and "'" not in word.removesuffix("'s")
