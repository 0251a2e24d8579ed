"""Spell a concept as the book does: "leading entry", and not its lemmas, "lead entry"."""

from collections import Counter

from learnwalk.text.discovery.phrases import Use
from learnwalk.text.lemmas import Key
from learnwalk.text.prose import Prose


def printed_name(key: Key, uses: list[Use], prose: Prose) -> str:
    """The commonest singular spelling, if there is one, with capitals only if it needs them."""
    spellings = [tuple(prose.words[sentence][start:end]) for sentence, start, end in uses]
    head = key.index("of") - 1 if "of" in key[1:] else -1
    pool = [
        words for words in spellings if prose.lemmatiser.form(words[head]) == key[head]
    ] or spellings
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
