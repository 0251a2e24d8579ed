"""Match the names of concepts, in a book's sentences and in what people type.

Every command compares names by their lemmas, so that "criteria" is "criterion" and "Mobius strip"
is "Möbius strip". Extraction looks for them in a book, by one of the two rules in `MATCH_RULES`.
A report and a fit look up what an author or a respondent wrote, with a `ConceptMatcher`.

Only `ConceptMatcher.mentions` needs the `text` extra, since it splits sentences.
"""

import re
import unicodedata
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import accumulate, chain

from learnwalk.errors import LearnwalkError, first_few
from learnwalk.extras import needs_text_extra
from learnwalk.text.concept_list import Concept
from learnwalk.text.languages import ENGLISH, Language, language_called
from learnwalk.text.sentences import split_sentences
from learnwalk.text.words import (
    REGULAR_PLURALS,
    Lemmatiser,
    Phrase,
    normalise,
    split_words,
    without_accents,
)

_PLURALS = (*REGULAR_PLURALS, ("is", "es"))
# These are right for few words: "meson" has no plural "mesa". The dictionary must confirm them.
_LATIN_PLURALS = (("on", "a"), ("um", "a"), ("us", "i"), ("a", "ae"))
_HYPHEN = re.compile(r"(?<=\w)[-‐–_](?=\w)")


class ConceptMatcher:
    """A matcher finds a book's concepts by the names that someone else gives them.

    The dictionary of lemmas is loaded only when a name cannot be found without it.

    Parameters
    ----------
    concepts : sequence of str, or mapping of str to sequence of str
        The names of the concepts, or each name with its synonyms. Concepts are numbered from 0 in
        this order.
    language : str
        The code of the book's language, as in `Network.language`. If empty, it is English.
    book : iterable of str
        Any sentences of the book. Their words settle the lemmas that the dictionary leaves open.
    """

    def __init__(
        self,
        concepts: Sequence[str] | Mapping[str, Sequence[str]],
        language: str = "en",
        book: Iterable[str] = (),
    ) -> None:
        self._synonyms = concepts if isinstance(concepts, Mapping) else dict.fromkeys(concepts, ())
        self._language = Language(language or "en")
        self._book = book
        # Reversed, so that of two concepts with one spelling the earlier is found.
        numbered = list(enumerate(concepts))[::-1]
        self._by_name = {name: number for number, name in numbered}
        self._by_folded = {_fold(name): number for number, name in numbered}
        self._by_plural = {form: number for number, name in numbered for form in _plurals(name)}

    def find(self, names: Sequence[str]) -> int | None:
        """Return the number of the one concept that best fits any of these names, or None.

        Each name is tried as it is, then whatever its case and hyphens, then as a regular plural
        or singular. If none fits, they are tried by their lemmas, which finds irregular plurals,
        possessives and missing accents. In English, two forms of a verb are not taken for one
        name: "rowing" is not "row", nor is "span" the past of "spin".
        """
        found = chain(map(self._find_by_spelling, names), map(self._find_by_lemmas, names))
        return next((number for number in found if number is not None), None)

    def pair_with(self, names: Sequence[str]) -> dict[int, int]:
        """Match names to concepts one to one, and return {position in `names`: concept's number}.

        Names are found as by `find`, and those without a concept are left out. Of several that fit
        one concept, its exact name wins, then the first that fits by its spelling, and then the
        first that fits by its lemmas.
        """
        position_of: dict[int, int] = {}
        unknown = []
        for position, name in enumerate(names):
            number = self._find_by_spelling(name)
            if number is None:
                unknown.append(position)
            elif number not in position_of or name in self._by_name:
                position_of[number] = position
        for position in unknown:
            if (number := self._find_by_lemmas(names[position])) is not None:
                position_of.setdefault(number, position)
        return {position: number for number, position in position_of.items()}

    def named(self, text: str) -> list[str]:
        """Return every concept whose name or synonym has the same lemmas as the whole text."""
        return list(self._concepts_by_phrase.get(self._lemmatiser.phrase(text), ()))

    @needs_text_extra()
    def mentions(self, text: str, *, hide_code: bool = True) -> list[set[str]]:
        """Return, for each sentence of a text, the names of the concepts that it mentions.

        Concepts are found as by `whole_word_matches`. With `hide_code`, as in a book, what looks
        like a path or an identifier mentions nothing.
        """
        sentences = [
            self._lemmatiser.lemmas(sentence.words)
            for paragraph in text.split("\n\n")
            for sentence in split_sentences(
                " ".join(paragraph.split()), self._language, least_words=1, hide_code=hide_code
            )
        ]
        return find_mentions(sentences, self._concepts_by_phrase)

    def _find_by_spelling(self, name: str) -> int | None:
        """Return the number of the concept with this name, or None if there is none.

        The names may differ in case, in hyphens or by a regular plural. Synonyms are not tried.
        """
        folded = _fold(name)
        found = (
            self._by_name.get(name),
            self._by_folded.get(folded),
            self._by_plural.get(folded),
            *map(self._by_folded.get, _plurals(name)),
        )
        return next((number for number in found if number is not None), None)

    def _find_by_lemmas(self, name: str) -> int | None:
        """Return the number of the first concept with this name or synonym, or None.

        Words are compared in the singular, whatever their case and accents.
        """
        if not self._language.has_dictionary:
            return None
        return self._by_signature.get(self._signature(name))

    def _signature(self, name: str) -> tuple[Phrase, str]:
        """Return the key by which names are compared: their words in the singular, and symbols.

        The symbols are one string, such as "+", which tells "Na+" from "Na".
        """
        plain = _fold(normalise(name)).replace("'", "")
        symbols = "".join(sign for sign in plain if unicodedata.category(sign)[0] in "PS")
        return self._lemmatiser.singulars(name), symbols

    @cached_property
    def _by_signature(self) -> dict[tuple[Phrase, str], int]:
        return {
            self._signature(name): self._by_name[concept]
            for concept, synonyms in reversed(list(self._synonyms.items()))
            for name in (concept, *synonyms)
        }

    @cached_property
    def _lemmatiser(self) -> Lemmatiser:
        language = self._language
        if not language.has_dictionary:
            # This refuses a language that is not supported, and lists those that are.
            with needs_text_extra():
                language = language_called(language.code)
        texts = chain(self._book, self._synonyms, *self._synonyms.values())
        words = chain.from_iterable(split_words(text, language) for text in texts)
        return Lemmatiser(words, language)

    @cached_property
    def _concepts_by_phrase(self) -> dict[Phrase, list[str]]:
        phrase_of = self._lemmatiser.phrase
        # A network from a file may name a concept "+", which no text can mention.
        concepts = (
            Concept(name, tuple(filter(phrase_of, synonyms)))
            for name, synonyms in self._synonyms.items()
            if phrase_of(name)
        )
        return concepts_by_phrase(concepts, phrase_of, merge=False)[0]


def holds_name(text: str, name: str) -> bool:
    """Return whether a name stands in a text as whole words, in the singular or an English plural.

    Case, accents and punctuation do not matter. This is stricter than a mention: "smaller pieces"
    mentions the concept "small", but does not hold its name.
    """
    words = _spaced_words(text)
    if any(_spaced_words(form) in words for form in (name, *_plurals(name))):
        return True
    return any(
        plural in words and _spaced_words(name).endswith(f" {ENGLISH.lemma(plural.split()[-1])} ")
        for plural in map(_spaced_words, _plurals(name, _LATIN_PLURALS))
    )


def _spaced_words(text: str) -> str:
    """Return a text's words in lower case and without accents, such as " mobius strip ".

    Single spaces separate the words, and one stands at each end.
    """
    words = re.findall(r"\w+", without_accents(_fold(text)))
    return f" {' '.join(words)} "


def _fold(name: str) -> str:
    """Return a name in lower case, with one kind of apostrophe and with spaces for its hyphens."""
    plain = unicodedata.normalize("NFKC", name).casefold().replace("’", "'")
    return " ".join(_HYPHEN.sub(" ", plain).split())


def _plurals(name: str, endings: Iterable[tuple[str, str]] = _PLURALS) -> list[str]:
    """Return guesses at a name's English plural, in lower case and with spaces for hyphens.

    Most are not words: "matrix" gives "matrixs", "matrixes" and "matrices". `endings` pairs the
    ending of a singular with that of its plural.
    """
    folded = _fold(name)
    return [folded.removesuffix(one) + many for one, many in endings if folded.endswith(one)]


def concepts_by_phrase(
    concepts: Iterable[Concept], phrase_of: Callable[[str], Phrase], *, merge: bool
) -> tuple[dict[Phrase, list[str]], list[str]]:
    """Index concepts by the lemmas of their names and synonyms.

    Parameters
    ----------
    concepts : iterable of Concept
        The concepts, each with its synonyms.
    phrase_of : callable
        Returns the lemmas of a name.
    merge : bool
        Whether names with the same lemmas, such as "vector" and "vectors", become one concept
        under the first name. The paper's substring rule keeps them apart.

    Returns
    -------
    index : dict
        The names of the concepts that each phrase stands for.
    notes : list of str
        A line for the account if some names have the same lemmas, and otherwise none.

    Raises
    ------
    LearnwalkError
        If a name or a synonym has no word in it.
    """
    index: defaultdict[Phrase, list[str]] = defaultdict(list)
    first_names: dict[Phrase, str] = {}
    alike = []
    for name, synonyms in concepts:
        first = first_names.setdefault(phrase_of(name), name)
        if first != name:
            alike.append(f"{name} = {first}")
        owner = first if merge else name
        for text in (name, *synonyms):
            if not (phrase := phrase_of(text)):
                raise LearnwalkError(f"The concept {text!r} has no word in it. Remove it.")
            if owner not in index[phrase]:
                index[phrase].append(owner)
    treatment = "Merged" if merge else "Kept apart, with equal counts"
    notes = [f"{treatment}, as forms of one phrase: {first_few(alike)}."] if alike else []
    return dict(index), notes


def find_mentions(
    sentences: list[Phrase], index: Mapping[Phrase, list[str]], rule: str = "word"
) -> list[set[str]]:
    """Return the names of the concepts that each sentence mentions.

    Parameters
    ----------
    sentences : list of Phrase
        The lemmas of each sentence.
    index : mapping
        The concepts that each phrase stands for, from `concepts_by_phrase`.
    rule : {"word", "substring"}
        The rule by which a phrase is found in a sentence.
    """
    matches = MATCH_RULES[rule](sentences, index)
    return [{name for phrase in phrases for name in index[phrase]} for phrases in matches]


def whole_word_matches(
    sentences: list[Phrase], phrases: Iterable[Phrase]
) -> Iterator[list[Phrase]]:
    """Yield, for each sentence, the phrases in it that are not just part of a longer one."""
    known = set(phrases)
    prefixes = {phrase[:length] for phrase in known for length in range(1, len(phrase) + 1)}
    for sentence in sentences:
        found = []
        covered = 0
        for start in range(len(sentence)):
            longest, end = None, start + 1
            while end <= len(sentence) and (phrase := sentence[start:end]) in prefixes:
                longest = phrase if phrase in known else longest
                end += 1
            if longest and start + len(longest) > covered:
                found.append(longest)
                covered = start + len(longest)
        yield found


def substring_matches(sentences: list[Phrase], phrases: Iterable[Phrase]) -> list[list[Phrase]]:
    """Return, for each sentence, the phrases that stand anywhere in it, even inside a word.

    This is the paper's rule: "linear" is found in "linear system" and in "collinear".
    """
    lines = [" ".join(sentence) + "\n" for sentence in sentences]
    ends = list(accumulate(map(len, lines)))
    text = "".join(lines)
    found: list[list[Phrase]] = [[] for _ in sentences]
    for phrase in phrases:
        sought = " ".join(phrase)
        at = text.find(sought)
        while at >= 0:
            sentence = bisect_right(ends, at)
            found[sentence].append(phrase)
            at = text.find(sought, ends[sentence])
    return found


MATCH_RULES = {"word": whole_word_matches, "substring": substring_matches}
"""The ways to find phrases in sentences, by the names that `--match` takes."""
