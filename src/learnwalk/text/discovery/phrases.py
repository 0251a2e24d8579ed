"""Collect the phrases that could name a concept, with every place where each is used."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from learnwalk.text.languages.english import EXPOSITION, FUNCTION_WORDS
from learnwalk.text.lemmas import Key
from learnwalk.text.prose import Prose
from learnwalk.text.sentences import BREAK

LONGEST_PHRASE = 4
_LONGEST_WORD = 45


class Use(NamedTuple):
    sentence: int
    start: int
    end: int


def candidate_phrases(prose: Prose, marked: frozenset[Key]) -> dict[Key, list[Use]]:
    """Runs of content words, with at most one "of" inside, and whatever the author `marked`."""
    uses: defaultdict[Key, list[Use]] = defaultdict(list)
    lengths: defaultdict[str, set[int]] = defaultdict(set)
    for key in marked:
        lengths[key[0]].add(len(key))
    for number, lemmas in enumerate(prose.lemmas):
        for start, lemma in enumerate(lemmas):
            ends = set(_ends(lemmas, start, prose.language.function_words))
            for length in lengths.get(lemma, ()):
                if start + length <= len(lemmas) and lemmas[start : start + length] in marked:
                    ends.add(start + length)
            for end in ends:
                uses[lemmas[start:end]].append(Use(number, start, end))
    return uses


def neighbours(use: Use, prose: Prose) -> tuple[str, str]:
    """The lemmas just before and just after."""
    lemmas = prose.lemmas[use.sentence]
    before = lemmas[use.start - 1] if use.start else BREAK
    return before, lemmas[use.end] if use.end < len(lemmas) else BREAK


def is_content(lemma: str) -> bool:
    return (
        2 < len(lemma) <= _LONGEST_WORD
        and lemma[0].isalpha()
        and lemma.isalnum()
        and lemma not in FUNCTION_WORDS
        and lemma not in EXPOSITION
    )


def _ends(lemmas: Key, start: int, function_words: frozenset[str]) -> Iterator[int]:
    joined = False
    for index in range(start, min(len(lemmas), start + LONGEST_PHRASE)):
        if is_content(lemmas[index]) and lemmas[index] not in function_words:
            yield index + 1
        elif lemmas[index] == "of" and index > start and not joined:
            joined = True
        else:
            return
