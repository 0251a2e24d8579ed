"""Reduce words to the forms by which they are compared."""

import unicodedata
from collections import Counter
from collections.abc import Iterable

import simplemma

Key = tuple[str, ...]
"""The lemmas of a phrase."""

_LONGEST_WORD = 60
_PLURALS = (("s", ""), ("es", ""), ("ies", "y"), ("ices", "ix"), ("ices", "ex"))


class Lemmatiser:
    """A dictionary's lemmas, mended by the book's own words where the dictionary is unsure."""

    def __init__(self, words: Iterable[str]) -> None:
        self._uses: Counter[str] = Counter()
        for word, count in Counter(words).items():
            self._uses[plain_form(word)] += count
        self._inflected = {_looked_up(form) for form in self._uses if _looked_up(form) != form}
        self._lemmas: dict[str, str] = {}

    def key(self, words: Iterable[str]) -> Key:
        lemmas = self._lemmas
        return tuple(
            lemmas.get(word) or lemmas.setdefault(word, self._lemma(word)) for word in words
        )

    def _lemma(self, word: str) -> str:
        form = plain_form(word)
        # Twice, so that a list that is already lemmatised meets the text.
        return self._reduced(self._reduced(form))

    def _reduced(self, form: str) -> str:
        # In a book that also has "spans", "span" is not the past of "spin".
        if form in self._inflected or not form.isalpha():
            return form
        lemma = _looked_up(form)
        # "Bases" and "axes" belong to "basis" and "axis" in a book that speaks more of those.
        if form.endswith("es") and self._uses[greek := f"{form[:-2]}is"] > self._uses[lemma]:
            return greek
        # Technical plurals that the dictionary lacks, and possessives without their apostrophe.
        unknown = lemma == form and form.endswith("s") and not simplemma.is_known(form, lang="en")
        singulars = (form.removesuffix(end) + new for end, new in _PLURALS if form.endswith(end))
        used = (word for word in singulars if len(word) > 2 and self._uses[word])
        return next(used, lemma) if unknown else lemma


def _looked_up(form: str) -> str:
    if form.isalpha() and 1 < len(form) <= _LONGEST_WORD:
        return plain_form(simplemma.lemmatize(form, lang="en"))
    return form


def plain_form(word: str) -> str:
    """In lower case, without accents, a joining hyphen or a possessive ending."""
    form = word.casefold().removesuffix("-").removesuffix("'s")
    if not form.isascii():
        letters = unicodedata.normalize("NFD", form)
        form = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return form or word
