"""Rank the candidate phrases, and keep the best."""

import math
from typing import NamedTuple

from learnwalk.text.concept_list import Concept
from learnwalk.text.discovery.evidence import score
from learnwalk.text.discovery.naming import printed_name
from learnwalk.text.discovery.phrases import Use, candidate_phrases, is_content
from learnwalk.text.discovery.rejection import is_everyday, is_fragment, is_no_name
from learnwalk.text.languages.english import DETERMINERS
from learnwalk.text.lemmas import Key
from learnwalk.text.prose import Prose

MOST_BY_DEFAULT = 400
_DEFINED_BONUS = 2.5
_INDEXED_BONUS = 1.0
_LONGEST_MARK = 5


class Hints(NamedTuple):
    """The phrases that the author marks."""

    defined: frozenset[Key] = frozenset()
    indexed: frozenset[Key] = frozenset()
    """Index entries and headings."""


def discover_concepts(prose: Prose, hints: Hints, most: int | None = None) -> list[Concept]:
    """The best phrases, best first. A short text gets fewer, and needs fewer uses of each."""
    sentences = len(prose.lemmas)
    most = most or min(MOST_BY_DEFAULT, round(5 * math.sqrt(sentences)))
    least_uses = min(4, 2 + sentences // 1000)
    uses = candidate_phrases(prose, frozenset(filter(_could_be_term, hints.defined)))
    variants = _spelling_variants(uses)
    scores = {}
    for key, spellings in variants.items():
        together = sorted(use for spelling in spellings for use in uses[spelling])
        if len(together) < least_uses or is_fragment(together, prose):
            continue
        if key in hints.defined or not (
            is_no_name(key, together, prose) or is_everyday(key, together, prose)
        ):
            scores[key] = (
                score(key, together, prose)
                + _DEFINED_BONUS * any(spelling in hints.defined for spelling in spellings)
                + _INDEXED_BONUS * any(spelling in hints.indexed for spelling in spellings)
            )
    concepts = []
    for key in sorted(scores, key=lambda key: (-scores[key], key))[:most]:
        name, *synonyms = (printed_name(form, uses[form], prose) for form in variants[key])
        concepts.append(Concept(name, tuple(synonyms)))
    return concepts


def _could_be_term(key: Key) -> bool:
    return (
        0 < len(key) <= _LONGEST_MARK
        and key[0] not in DETERMINERS
        and all(map(str.isalnum, key))
        and (is_content(key[-1]) or (len(key) > 1 and is_content(key[0]) and len(key[-1]) > 4))
    )


def _spelling_variants(uses: dict[Key, list[Use]]) -> dict[Key, list[Key]]:
    """Group "null space" with "nullspace", under the commoner of the two."""
    groups: dict[str, list[Key]] = {}
    for key, places in uses.items():
        if len(places) > 1:
            groups.setdefault("".join(key), []).append(key)
    ranked = (sorted(group, key=lambda key: (-len(uses[key]), key)) for group in groups.values())
    return {group[0]: group for group in ranked}
