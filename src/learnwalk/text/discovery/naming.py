"""Spell a concept as the book does: "leading entry", and not its lemmas, "lead entry"."""

from collections import Counter

from learnwalk.text.discovery.phrases import Use
from learnwalk.text.lemmas import Key, plain_form
from learnwalk.text.prose import Prose

# A dictionary form that is rarer than this is not the term: "least square".
_LEAST_SHARE = 0.1


def printed_name(key: Key, uses: list[Use], prose: Prose) -> str:
    """The commonest spelling that ends in the dictionary form, with capitals only if it needs them."""
    spellings = [tuple(prose.words[sentence][start:end]) for sentence, start, end in uses]
    uninflected = [words for words in spellings if plain_form(words[-1]) == key[-1]]
    pool = uninflected if len(uninflected) >= _LEAST_SHARE * len(spellings) else spellings
    commonest = Counter(_joined(words).lower() for words in pool).most_common(1)[0][0]
    printed = [
        (_joined(words), use.start)
        for words, use in zip(spellings, uses, strict=True)
        if _joined(words).lower() == commonest
    ]
    # A capital at the start of a sentence says nothing.
    within = Counter(name for name, start in printed if start or name[1:] != commonest[1:])
    if not within or 4 * within[commonest] >= within.total():
        return commonest
    return within.most_common(1)[0][0]


def _joined(words: tuple[str, ...]) -> str:
    return " ".join(words).replace("- ", "-").removesuffix("-")
