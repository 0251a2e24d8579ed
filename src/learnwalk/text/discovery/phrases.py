"""Find the phrases that could name a concept, and every place where each is used.

Discovery asks many questions about every word of a book, so it works on arrays. `BookWords` lays
all words out in one row, and answers a question with a value for each *position* in that row.
`candidate_phrases` gives the positions at which each phrase starts. `Uses` gathers those, so that
a value for each word becomes a value for each phrase. This is the share of each phrase's uses that
follow an article:

    uses.mean(words.is_determiner[uses.first - 1])
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import cached_property
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from learnwalk.text.document import GAP
from learnwalk.text.grammar import ENGLISH_SCHOLARLY
from learnwalk.text.sentences import Prose
from learnwalk.text.words import Phrase

Flags = NDArray[np.bool_]
Numbers = NDArray[np.float64]

Starts = Mapping[Phrase, Sequence[int]]
"""For each phrase, the position in `BookWords` at which each of its uses begins."""

SENTENCE_BREAK = "¶"
"""Stands among the words before and after each sentence."""

_LONGEST_PHRASE = 4
_LONGEST_WORD = 45
_NEAR_LETTERS = 120
# Outside English, a word that is commoner than one in 500 counts as a function word.
_FUNCTION_WORD_RARITY = 2.7
_LEAST_NOUN_EXCESS = 4
_LEAST_NOUN_SHARE = 0.3


class BookWords:
    """All the words of a book stand in one row, with `SENTENCE_BREAK` around each sentence.

    Every array that this class holds or returns has a value for each position in the row.

    Attributes
    ----------
    printed : list of str
        The word at each position, as it is printed.
    lemmas : tuple of str
        The lemma at each position.
    lemma_number : ndarray of int
        The same, with a number from 0 for each distinct lemma.
    sentence : ndarray of int
        The sentence that holds each position, counted from 0.
    lemma_of : dict
        The lemma of each distinct printed word.
    lemma_counts : Counter
        How often each lemma is used.
    """

    def __init__(self, prose: Prose) -> None:
        self.prose = prose
        self.language = prose.language
        self.grammar = prose.language.grammar
        self.printed = _in_one_row(prose.words)
        self.lemmas = tuple(_in_one_row(prose.lemmas))
        self.lemma_counts = Counter(self.lemmas)
        self.lemma_of = dict(zip(self.printed, self.lemmas, strict=True))
        word_numbers = {word: number for number, word in enumerate(self.lemma_of)}
        self._word_number = np.fromiter(map(word_numbers.__getitem__, self.printed), np.intp)
        lemma_numbers = {lemma: number for number, lemma in enumerate(self.lemma_counts)}
        self.lemma_number = self.each(lambda word: lemma_numbers[self.lemma_of[word]])
        self.sentence = (np.cumsum(self.among({SENTENCE_BREAK})) - 1).clip(max=len(prose.words) - 1)
        self._inflected: dict[tuple[str, ...], Flags] = {}

    def each(self, function: Callable[[str], object]) -> NDArray:
        """Return a function's value for every printed word, calling it once for each spelling."""
        return np.array([function(word) for word in self.lemma_of])[self._word_number]

    def among(self, listed: Collection[str]) -> Flags:
        """Return whether each word, in lower case, is one of those listed."""
        return np.fromiter(map(listed.__contains__, self._lower), bool)[self._word_number]

    def is_inflected(self, *endings: str) -> Flags:
        """Return whether each word has one of these endings and differs from its lemma."""
        if endings not in self._inflected:
            has_ending = self.each(lambda word: word.endswith(endings))
            self._inflected[endings] = has_ending & self._differs_from_lemma
        return self._inflected[endings].copy()

    def follows(self, pattern: str) -> Flags:
        """Return whether each word comes just after words that match a regular expression.

        The expression sees words in lower case with a space between them. In it, | is any
        punctuation, ¶ the break between sentences, and _ a formula or code.
        """
        found = re.finditer(f" (?:{pattern})(?= )", self._text)
        return self._words_after([match.end() for match in found])

    def begins(self, pattern: str) -> Flags:
        """Return whether each word begins a match of a regular expression, as in `follows`."""
        found = re.finditer(f" (?=(?:{pattern}) )", self._text)
        return self._words_after([match.start() for match in found])

    def stand_between(
        self, first: NDArray, last: NDArray, patterns: Iterable[tuple[str, str]]
    ) -> list[bool]:
        """Return whether each run of words has one of the pairs of `patterns` around it.

        `first` and `last` hold the positions of each run's first and last word. A pair is a regular
        expression for the words just before the run and one for those just after, as in `follows`.
        """
        text, offsets = self._text, self._space_offsets
        pairs = [(re.compile(f" (?:{a})$"), re.compile(f" (?:{b}) ")) for a, b in patterns]
        return [
            any(
                after.match(text, end) and before.search(text, max(0, start - _NEAR_LETTERS), start)
                for before, after in pairs
            )
            for start, end in zip(offsets[first].tolist(), offsets[last + 1].tolist(), strict=True)
        ]

    def lemma_mean(self, values: NDArray, extra_zeros: float = 0) -> Numbers:
        """Return, for each word, the mean of `values` over all words that have its lemma.

        The mean takes in `extra_zeros` more values of 0, which shrinks it for a rare lemma.
        """
        number = self.lemma_number
        return (np.bincount(number, values) / (np.bincount(number) + extra_zeros))[number]

    def count_noun_uses(self, starts: Sequence[int], length: int) -> int:
        """Count the uses of a phrase that follow a word like "the" or "of" and end a noun phrase.

        The phrase has `length` words, and begins at the positions `starts`. It ends a noun phrase
        if no content word follows it.
        """
        first = np.array(starts, dtype=np.intp)
        return int((self._leads_noun[first - 1] & ~self.is_content[first + length]).sum())

    @cached_property
    def lemma_uses(self) -> NDArray[np.intp]:
        """Return how often the book uses each word's lemma."""
        return np.bincount(self.lemma_number)[self.lemma_number]

    @cached_property
    def rarity(self) -> Numbers:
        """Return −log10 of each word's frequency in general use, or of its lemma's if higher."""
        frequency = self.language.frequency

        def higher_frequency(word: str) -> float:
            return max(frequency(word), frequency(self.lemma_of[word])) if _is_word(word) else 1

        return -np.log10(self.each(higher_frequency))

    @cached_property
    def excess(self) -> Numbers:
        """Return, for each word, how much commoner its lemma is in the book than in general use.

        The value is log10 of the ratio of the two frequencies, so 1 means ten times as common.
        """
        return np.log10(self.lemma_uses / len(self.printed)) + self.lemma_mean(self.rarity)

    @cached_property
    def opens_sentence(self) -> Flags:
        """Return whether each word is the first of its sentence."""
        return of_previous(self.among({SENTENCE_BREAK}))

    @cached_property
    def follows_naming(self) -> Flags:
        """Return whether each word comes after words such as "is called", and any article."""
        # Two breaks in a row match nowhere.
        naming = self.grammar.naming or SENTENCE_BREAK * 2
        return self.follows(f"(?:{naming})(?: (?:{'|'.join(self.grammar.determiners)}))?")

    @cached_property
    def joins_next(self) -> Flags:
        """Return whether a hyphen joins each word to the next."""
        return self.each(lambda word: word.endswith("-"))

    @cached_property
    def is_determiner(self) -> Flags:
        """Return whether each word is an article, or another word that leads a noun."""
        return self.among(self.grammar.determiners) & ~self.joins_next

    @cached_property
    def is_general(self) -> Flags:
        """Return whether each word is one that all subjects use, such as "problem" or "main"."""
        general = self.grammar.exposition | self.grammar.pointing
        if self.language.code == "en":
            general |= ENGLISH_SCHOLARLY | self.language.function_words
        return self.each(lambda word: self.lemma_of[word] in general)

    @cached_property
    def is_content(self) -> Flags:
        """Return whether each word is a content word: one of which a term may be made."""
        listed = self.language.function_words
        is_word = self.each(_is_word)
        long_enough = self.each(lambda word: len(word) > 2 or (len(word) > 1 and word.isupper()))
        is_function = self.each(
            lambda word: word.casefold() in listed or self.lemma_of[word] in listed
        )
        if self.language.code != "en":
            is_function |= is_word & (self.rarity < _FUNCTION_WORD_RARITY)
            is_function &= ~self._is_noun_of_subject(is_word & ~is_function)
        # As in "first-class" and "fight-or-flight".
        hyphenated = self.joins_next | of_previous(self.joins_next)
        return is_word & (hyphenated | (long_enough & ~is_function))

    def _is_noun_of_subject(self, is_content: Flags) -> Flags:
        """Return whether the book uses each word as a noun, and far more than people do.

        Lists of stop words also hold "force", "Zeit" and "trabajo", which physics needs.
        """
        noun = of_previous(self.is_determiner) & ~self.is_determiner
        if self.grammar.capitalises_nouns:
            noun &= self.each(str.istitle)
        elif not self.grammar.head_first:
            noun &= ~of_next(is_content)
        else:
            noun &= ~of_next(is_content) | of_next(self.lemma_mean(noun) < 0.1)
        much_used = self.excess >= np.log10(_LEAST_NOUN_EXCESS)
        return (self.lemma_mean(noun, extra_zeros=2) >= _LEAST_NOUN_SHARE) & much_used

    @cached_property
    def _lower(self) -> list[str]:
        return [word.lower() for word in self.lemma_of]

    @cached_property
    def _differs_from_lemma(self) -> Flags:
        form = self.prose.lemmatiser.form
        return self.each(lambda word: form(word) != self.lemma_of[word])

    @cached_property
    def _leads_noun(self) -> Flags:
        return self.is_determiner | self.among(self.grammar.connectors)

    @cached_property
    def _text(self) -> str:
        """Return the row as the one string in which `follows` and `begins` search."""
        lower = {word: word.lower().replace(GAP, "_") for word in self.lemma_of}
        return f" {' '.join(map(lower.__getitem__, self.printed))} "

    @cached_property
    def _space_offsets(self) -> NDArray[np.intp]:
        """Return the offset in `_text` of the space before each word, and of the last space."""
        return np.cumsum(np.r_[0, self.each(lambda word: len(word.lower()) + 1)])

    def _words_after(self, offsets: list[int]) -> Flags:
        """Return whether each word follows a space that has one of these offsets in `_text`."""
        flags = np.zeros(len(self.printed) + 1, dtype=bool)
        flags[np.searchsorted(self._space_offsets, offsets)] = True
        return flags[:-1]


def of_previous(values: NDArray) -> NDArray:
    """Return, for each word of the book, the value of the word before it."""
    return np.roll(values, 1)


def of_next(values: NDArray) -> NDArray:
    """Return, for each word of the book, the value of the word after it."""
    return np.roll(values, -1)


def _in_one_row(sentences: Sequence[Sequence[str]]) -> list[str]:
    """Return the words of all sentences in one list, with a break around each sentence."""
    return [SENTENCE_BREAK, *chain.from_iterable((*words, SENTENCE_BREAK) for words in sentences)]


def _is_word(word: str) -> bool:
    """Return whether this is a plain word, and no number, punctuation or contraction."""
    return word[0].isalpha() and len(word) <= _LONGEST_WORD and "'" not in word.removesuffix("'s")


def candidate_phrases(words: BookWords) -> dict[Phrase, list[int]]:
    """Return every phrase that could name a concept, with the positions at which it starts.

    Such a phrase is a run of up to four words. All are content words, except that one connector
    such as "of" may stand inside. It neither begins nor ends inside a hyphenated word.
    """
    lemmas, connectors = words.lemmas, words.grammar.connectors
    is_content, joins_next = words.is_content.tolist(), words.joins_next.tolist()
    starts: defaultdict[Phrase, list[int]] = defaultdict(list)
    for start in np.flatnonzero(words.is_content).tolist():
        if joins_next[start - 1]:
            continue
        has_connector = False
        for last in range(start, start + _LONGEST_PHRASE):
            if is_content[last]:
                if not joins_next[last]:
                    starts[lemmas[start : last + 1]].append(start)
            elif lemmas[last] in connectors and not has_connector:
                has_connector = True
            else:
                break
    return dict(starts)


def starts_of(phrases: Collection[Phrase], words: BookWords) -> dict[Phrase, list[int]]:
    """Return the positions at which each of these phrases starts, omitting those never used."""
    lengths: defaultdict[str, set[int]] = defaultdict(set)
    for phrase in phrases:
        lengths[phrase[0]].add(len(phrase))
    starts: defaultdict[Phrase, list[int]] = defaultdict(list)
    may_start = words.each(lambda word: words.lemma_of[word] in lengths)
    for start in np.flatnonzero(may_start).tolist():
        for length in lengths[words.lemmas[start]]:
            phrase = words.lemmas[start : start + length]
            if len(phrase) == length and phrase in phrases:
                starts[phrase].append(start)
    return dict(starts)


def least_uses(prose: Prose) -> int:
    """Return how many uses an unmarked phrase needs to be a concept.

    It is 2 in a text of under 1,000 sentences, 3 in one of under 2,000, and otherwise 4.
    """
    return min(4, 2 + len(prose.words) // 1000)


class Uses:
    """The uses of some phrases stand in one row, so that values can be summed for each phrase.

    Attributes
    ----------
    phrases : list of Phrase
        The phrases, in the order of `starts`.
    count, length : ndarray of int, shape (phrases,)
        The number of uses and of words that each phrase has.
    phrase_number : ndarray of int, shape (uses,)
        Which phrase each use belongs to.
    first, last : ndarray of int, shape (uses,)
        The position in `BookWords` of each use's first and last word.
    ordinal : ndarray of int, shape (uses,)
        0 for the first use of a phrase, 1 for the second, and so on.
    is_new : ndarray of bool, shape (uses,)
        Whether a use is among the first three of its phrase.
    is_compound : ndarray of bool, shape (uses,)
        Whether a use has more than one word.
    """

    def __init__(self, starts: Starts) -> None:
        self.phrases = list(starts)
        self.count = np.array([len(positions) for positions in starts.values()], dtype=np.intp)
        self.length = np.array([len(phrase) for phrase in starts], dtype=np.intp)
        self.phrase_number = np.repeat(np.arange(len(starts)), self.count)
        self.first = np.fromiter(chain.from_iterable(starts.values()), np.intp)
        self.last = self.first + self.length[self.phrase_number] - 1
        uses_before = self.count.cumsum() - self.count
        self.ordinal = np.arange(len(self.first)) - uses_before[self.phrase_number]
        # Authors define a term when it is new. Later, the same turns of phrase only apply it.
        self.is_new = self.ordinal < 3
        self.is_compound = self.last > self.first

    def total(self, values: NDArray) -> Numbers:
        """Return, for each phrase, the sum of the values of its uses."""
        return np.bincount(self.phrase_number, values, len(self.phrases)).astype(float)

    def mean(self, values: NDArray) -> Numbers:
        """Return, for each phrase, the mean of the values of its uses."""
        return self.total(values) / self.count

    def share_with_one_neighbour(self, words: BookWords) -> Numbers:
        """Return, for each phrase, the share of its uses that have its commonest neighbour.

        A neighbour is the lemma of a content word just before or just after the phrase, and the two
        sides are counted apart. The share is near 1 for a fragment, as for "echelon" if "form"
        always follows it.
        """
        most = np.zeros(len(self.phrases))
        for neighbour in (self.first - 1, self.last + 1):
            lemma = words.lemma_number[neighbour]
            span = lemma.max(initial=0) + 1
            pairs = (self.phrase_number * span + lemma)[words.is_content[neighbour]]
            distinct, counts = np.unique(pairs, return_counts=True)
            np.maximum.at(most, distinct // span, counts)
        return most / self.count
