"""Split text into words, and reduce the words to the lemmas by which they are compared.

A lemma is the form under which a dictionary lists a word: "matrices" and "Matrix's" both have the
lemma "matrix". Nothing here needs the `text` extra.
"""

import re
import sys
import unicodedata
from collections import Counter
from collections.abc import Iterable
from functools import cached_property
from itertools import chain

from learnwalk.text.document import DISPLAY, GAP
from learnwalk.text.languages import ENGLISH, Language

Phrase = tuple[str, ...]
"""A run of words, given by the lemma of each."""

PUNCTUATION = "|"
"""Stands among the words for any punctuation, which no phrase crosses."""

REGULAR_PLURALS = (("", "s"), ("", "es"), ("y", "ies"), ("ix", "ices"), ("ex", "ices"))
"""The ending of an English singular, and the ending that its plural has instead."""

_PLURAL_ENDINGS = ("s", "a", "ae", "i", "men", "children", "people", "eet", "eeth", "eese", "ice")
# Accents and vowel signs, which belong to a word though they are no letters.
_COMBINING = "\u0300-\u036f\u0591-\u05bd\u05c1\u05c2\u064b-\u065f\u0900-\u0963"
_PLAIN_CHARACTERS = str.maketrans(
    {"’": "'", "‘": "'", "ʼ": "'", "\u2010": "-", "\u2011": "-", "–": "-", "…": " … "}
    | dict.fromkeys("\xad\u200b\u200c\u200d\u2060\ufeff")
)
_HYPHENATED_NON = re.compile(r"\b([Nn]on)-(?=[a-z])")
_WORD_OR_PUNCTUATION = re.compile(
    rf"(\w[\w{_COMBINING}]*(?:'\w+)*(?:\+\+|#)?(?:-(?=\w))?)|[^\w\s\"“”'`]+"
)
_ELIDED = re.compile(r"(?i)((?:[cdjlmnst]|\w*qu|\w*ll|un)')(\w.*)")
_LETTERS = re.compile(rf"(?:[^\W\d_]|[{_COMBINING}])+")
_LONGEST_LOOKED_UP = 60


def split_words(name: str, language: Language = ENGLISH) -> list[str]:
    """Split a name into words as a sentence is split, and drop punctuation at either end."""
    words = words_and_punctuation(normalise(name), language)
    inner = [index for index, word in enumerate(words) if word not in (PUNCTUATION, GAP)]
    return words[inner[0] : inner[-1] + 1] if inner else []


def join_words(words: Iterable[str]) -> str:
    """Join words into the text that they were split from, with no space after a hyphen."""
    return " ".join(words).replace("- ", "-").replace("' ", "'").removesuffix("-")


def normalise(text: str) -> str:
    """Return text without ligatures or soft hyphens, and with one kind of apostrophe and hyphen.

    "Non-linear" also becomes "Nonlinear".
    """
    plain = unicodedata.normalize("NFKC", text).translate(_PLAIN_CHARACTERS)
    return _HYPHENATED_NON.sub(r"\1", plain)


def words_and_punctuation(text: str, language: Language) -> list[str]:
    """Split normalised text into words, with `PUNCTUATION` and `GAP` for what lies between them.

    A word keeps the hyphen that joins it to the next, so that names keep their spelling.
    """
    spaced = text.replace(GAP, f" {GAP} ").replace(DISPLAY, f" {GAP} ")
    words = [
        sys.intern(match[1]) if match[1] else GAP if match[0] == GAP else PUNCTUATION
        for match in _WORD_OR_PUNCTUATION.finditer(spaced)
    ]
    if language.grammar.elides:
        parts = (found.groups() if (found := _ELIDED.match(word)) else (word,) for word in words)
        return list(chain.from_iterable(parts))
    return words


def without_accents(text: str) -> str:
    """Return text without its accents, as "Mobius" for "Möbius"."""
    if text.isascii():
        return text
    letters = unicodedata.normalize("NFD", text)
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


class Lemmatiser:
    """A lemmatiser looks up lemmas, and lets the book's own words settle the doubtful ones.

    Parameters
    ----------
    words : iterable of str
        Every word of the book as it is printed, as often as it is used.
    language : Language
        The book's language.
    """

    def __init__(self, words: Iterable[str], language: Language = ENGLISH) -> None:
        self._language = language
        self._is_english = language == ENGLISH
        self._uses: Counter[str] = Counter()
        self._printed: dict[str, str] = {}
        for word, count in Counter(words).most_common():
            self._uses[form := self.form(word)] += count
            self._printed.setdefault(form, word.removesuffix("-"))
        found = {form: self._look_up(form) for form in self._uses}
        self._lemmas_with_inflections = {lemma for form, lemma in found.items() if lemma != form}
        self._lemmas: dict[str, str] = {}

    def lemmas(self, words: Iterable[str]) -> Phrase:
        """Return the lemma of each word."""
        known = self._lemmas
        return tuple(known.get(word) or known.setdefault(word, self._lemma(word)) for word in words)

    def phrase(self, name: str) -> Phrase:
        """Split a name into words, and return their lemmas."""
        return self.lemmas(split_words(name, self._language))

    def singulars(self, name: str) -> Phrase:
        """Return a name's words in lower case, with each plural made singular.

        Other inflections stay: "leading entries" gives ("leading", "entry"). Outside English a
        plural cannot be told by its ending, so every word gives its lemma.
        """
        if not self._is_english:
            return self.phrase(name)
        return tuple(
            self._remove_inflection(form) if form.endswith(_PLURAL_ENDINGS) else form
            for form in map(self.form, split_words(name))
        )

    def form(self, word: str) -> str:
        """Return a word in lower case, without a joining hyphen or a possessive ending.

        An English word also loses its accents. In other languages they tell words apart.
        """
        form = word.replace("İ", "i").casefold().removesuffix("-").removesuffix("'s")
        return (without_accents(form) if self._is_english else form) or word

    def _lemma(self, word: str) -> str:
        form = self.form(word)
        if not self._is_english:
            if form in self._language.grammar.determiners | self._language.grammar.connectors:
                return form
            if form not in self._uses:
                form = self._accented_forms.get(without_accents(form), form)
        # Twice, so that a list that is already lemmatised meets the text.
        return self._remove_inflection(self._remove_inflection(form))

    @cached_property
    def _accented_forms(self) -> dict[str, str]:
        """Map each word of the book, without its accents, to its commonest `form` in the book."""
        return {without_accents(form): form for form in reversed(self._printed)}

    def _remove_inflection(self, form: str) -> str:
        """Return the dictionary's lemma of a form, unless the book's words suggest a better one."""
        # In a book that also has "spans", "span" is not the past of "spin".
        if form in self._lemmas_with_inflections or not _LETTERS.fullmatch(form):
            return form
        lemma = self._look_up(form)
        endings: Iterable[tuple[str, str]]
        if self._is_english:
            # "Bases" and "axes" belong to "basis" and "axis" in a book that speaks more of those.
            if form.endswith("es") and self._uses[greek := f"{form[:-2]}is"] > self._uses[lemma]:
                return greek
            doubtful = lemma == form and form.endswith("s") and not self._language.knows(form)
            endings = REGULAR_PLURALS
        else:
            doubtful = not (self._uses[lemma] and self._language.knows(self._spelling(form)))
            endings = (("", ending) for ending in self._language.grammar.endings)
        # Technical plurals that the dictionary lacks, and possessives without their apostrophe.
        bases = (form.removesuffix(end) + base for base, end in endings if form.endswith(end))
        used = (word for word in bases if len(word) > 2 and self._uses[word])
        return next(used, lemma) if doubtful else lemma

    def _look_up(self, form: str) -> str:
        """Return the dictionary's lemma of a form, or the form itself if it is no plain word."""
        if 1 < len(form) <= _LONGEST_LOOKED_UP and _LETTERS.fullmatch(form):
            return self.form(self._language.lemma(self._spelling(form)))
        return form

    def _spelling(self, form: str) -> str:
        """Return a form as the dictionary spells it: with ß, ς and the capitals of German nouns."""
        printed = form if self._is_english else self._printed.get(form, form)
        return printed if self._language.grammar.capitalises_nouns else printed.lower()
