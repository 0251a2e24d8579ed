"""Reduce words to the forms by which they are compared."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable
from functools import cached_property

from learnwalk.text.languages.language import ENGLISH, Language
from learnwalk.text.sentences import MARKS

Key = tuple[str, ...]
"""The lemmas of a phrase."""

_LONGEST_WORD = 60
_LETTERS = re.compile(rf"(?:[^\W\d_]|[{MARKS}])+")
_PLURALS: tuple[tuple[str, str], ...] = (
    ("s", ""),
    ("es", ""),
    ("ies", "y"),
    ("ices", "ix"),
    ("ices", "ex"),
)


class Lemmatiser:
    """A dictionary's lemmas, mended by the book's own words where the dictionary is unsure."""

    def __init__(self, words: Iterable[str], language: Language = ENGLISH) -> None:
        self._language = language
        self._english = language == ENGLISH
        self._uses: Counter[str] = Counter()
        self._printed: dict[str, str] = {}
        for word, count in Counter(words).most_common():
            self._uses[form := self.form(word)] += count
            self._printed.setdefault(form, word.removesuffix("-"))
        found = {form: self._looked_up(form) for form in self._uses}
        self._inflected = {lemma for form, lemma in found.items() if lemma != form}
        self._lemmas: dict[str, str] = {}

    def form(self, word: str) -> str:
        """In lower case, without a joining hyphen or a possessive ending."""
        form = word.replace("İ", "i").casefold().removesuffix("-").removesuffix("'s")
        # Elsewhere accents tell words apart.
        return (without_accents(form) if self._english else form) or word

    def key(self, words: Iterable[str]) -> Key:
        lemmas = self._lemmas
        return tuple(
            lemmas.get(word) or lemmas.setdefault(word, self._lemma(word)) for word in words
        )

    def _lemma(self, word: str) -> str:
        form = self.form(word)
        if not self._english:
            if form in self._language.grammar.determiners | self._language.grammar.links:
                return form
            if form not in self._uses:
                form = self._accented.get(without_accents(form), form)
        # Twice, so that a list that is already lemmatised meets the text.
        return self._reduced(self._reduced(form))

    @cached_property
    def _accented(self) -> dict[str, str]:
        """The book's spelling of a word that a list or a reader typed without its accents."""
        return {without_accents(form): form for form in reversed(self._printed)}

    def _reduced(self, form: str) -> str:
        # In a book that also has "spans", "span" is not the past of "spin".
        if form in self._inflected or not _LETTERS.fullmatch(form):
            return form
        lemma = self._looked_up(form)
        if self._english:
            # "Bases" and "axes" belong to "basis" and "axis" in a book that speaks more of those.
            if form.endswith("es") and self._uses[greek := f"{form[:-2]}is"] > self._uses[lemma]:
                return greek
            doubtful = lemma == form and form.endswith("s") and not self._language.knows(form)
            endings = _PLURALS
        else:
            doubtful = not (self._uses[lemma] and self._language.knows(self._spelling(form)))
            endings = tuple((ending, "") for ending in self._language.grammar.endings)
        # Technical plurals that the dictionary lacks, and possessives without their apostrophe.
        bases = (form.removesuffix(end) + new for end, new in endings if form.endswith(end))
        used = (word for word in bases if len(word) > 2 and self._uses[word])
        return next(used, lemma) if doubtful else lemma

    def _looked_up(self, form: str) -> str:
        if 1 < len(form) <= _LONGEST_WORD and _LETTERS.fullmatch(form):
            return self.form(self._language.lemma(self._spelling(form)))
        return form

    def _spelling(self, form: str) -> str:
        """The dictionary needs the ß and ς that a form has lost, and German's capitals."""
        printed = form if self._english else self._printed.get(form, form)
        return printed if self._language.grammar.capitalises_nouns else printed.lower()


def without_accents(form: str) -> str:
    if form.isascii():
        return form
    letters = unicodedata.normalize("NFD", form)
    return "".join(letter for letter in letters if not unicodedata.combining(letter))
