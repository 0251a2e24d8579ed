"""Phrases that name no concept, however often they are used."""

from collections import Counter

from learnwalk.text.discovery.phrases import Use, is_content, neighbours
from learnwalk.text.document import GAP
from learnwalk.text.languages.english import DETERMINERS
from learnwalk.text.lemmas import Key
from learnwalk.text.prose import Prose

_FRAGMENT_SHARE = 0.9
_LEAST_EXCESS = 4
# As in supply, family, anomaly, assembly, monopoly and butterfly.
_NOT_ADVERBS = ("pply", "iply", "amily", "maly", "mbly", "poly", "fly")


def is_fragment(uses: list[Use], prose: Prose) -> bool:
    """Whether one and the same content word nearly always precedes it, or follows it."""
    for side in zip(*(neighbours(use, prose) for use in uses), strict=True):
        word, count = Counter(side).most_common(1)[0]
        if is_content(word) and count >= _FRAGMENT_SHARE * len(uses):
            return True
    return False


def is_everyday(key: Key, uses: list[Use], prose: Prose) -> bool:
    """Whether it is one word, which the book uses little more than anyone does."""
    return (
        len(key) == 1
        and len(uses) < _LEAST_EXCESS * prose.language.frequency(key[0]) * prose.length
    )


def is_no_name(key: Key, uses: list[Use], prose: Prose) -> bool:
    """Whether it is mostly an adverb, a label as in "Step 2", or a clause as in "line spanned"."""
    against = 0
    for use in uses:
        last, (_, after) = prose.words[use.sentence][use.end - 1], neighbours(use, prose)
        adverb = last.endswith("ly") and not last.endswith(_NOT_ADVERBS)
        label = last.istitle() and use.start > 0 and (after == GAP or after.isdigit())
        participle = last.endswith("ed") and last.lower() != key[-1]
        takes_object = after in DETERMINERS or (last.endswith("ing") and after == GAP)
        against += adverb or participle or (takes_object if len(key) > 1 else label)
    return against > 0.6 * len(uses)
