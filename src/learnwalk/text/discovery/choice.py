"""Keep the author's terms, and the phrases for which the evidence is strong enough."""

import math
from collections import Counter
from itertools import chain
from typing import NamedTuple

import numpy as np

from learnwalk.errors import count_of, first_few
from learnwalk.limits import MAX_BOOK_CONCEPTS
from learnwalk.text.concept_list import Concept
from learnwalk.text.discovery import merging
from learnwalk.text.discovery.abbreviations import defined_abbreviations
from learnwalk.text.discovery.marks import Marks
from learnwalk.text.discovery.merging import Link
from learnwalk.text.discovery.naming import concept_of
from learnwalk.text.discovery.people import are_people
from learnwalk.text.discovery.phrases import Starts, Uses, candidate_phrases, uses_of
from learnwalk.text.discovery.rejection import are_rejected
from learnwalk.text.discovery.scoring import Weights, fitted_weights, scores_of
from learnwalk.text.discovery.tokens import Tokens
from learnwalk.text.matching import whole_word_matches
from learnwalk.text.sentences import Prose
from learnwalk.text.words import Phrase

MOST_CONCEPTS = MAX_BOOK_CONCEPTS // 2
"""Half the limit on a list, which leaves room for the synonyms."""

_BAR = 1.1
# Where the author marks the terms, few are left to guess.
_RISE_BESIDE_MARKS = 2.4
_OFTEN = 25
# Shares of the likely phrases that are marked. Under the first, bold is mere stress.
_PARTLY_MARKED, _FULLY_MARKED = 0.2, 0.3
# A text shorter than this can give less evidence, and names its topic in most of its sentences.
_BOOK_SENTENCES = 3000
_EASING = 0.7
_DEFINED_BONUS = 2.5
_INDEXED_BONUS = 0.7


class Discovery(NamedTuple):
    concepts: list[Concept]
    """Best first."""
    notes: list[str]


def discover_concepts(
    prose: Prose, marks: Marks, most: int | None = None, weights: Weights | None = None
) -> Discovery:
    """With `most`, the best so many, however weak the evidence for the last of them."""
    tokens = Tokens(prose)
    abbreviations = defined_abbreviations(prose)
    links = [
        *(Link(long, short) for short, long in abbreviations.items()),
        *map(Link._make, marks.aliases),
    ]
    starts = candidate_phrases(tokens) | uses_of({*marks.terms, *chain(*links)} - {()}, tokens)
    links = [link for link in links if merging.can_be_counted(link, starts, marks, tokens)]
    links += merging.spellings(starts)
    terms = _used_terms(marks, starts, links)
    scores, people = _scores(starts, links, terms, tokens, weights or fitted_weights())
    terms -= people
    bars = _bars(scores, terms, starts, len(prose.words))
    for key in scores:
        scores[key] += _DEFINED_BONUS if key in terms else _INDEXED_BONUS * (key in marks.indexed)
    ranked = sorted(scores, key=lambda key: (-scores[key], key))
    # Twice as many as are wanted, since some will merge or prove to be fragments.
    guessed = [key for key in ranked if key not in terms and (most or scores[key] >= bars[key])]
    kept = terms | set(guessed[: 2 * (most or MOST_CONCEPTS)])
    chosen = _standing_alone([key for key in ranked if key in kept], terms, starts, prose)
    derived = list(merging.derivations(chosen, starts, marks, tokens))
    links += [*derived, *merging.short_forms(chosen, derived, starts, tokens)]
    groups = merging.groups_of(list(chosen), links)

    def fitness(key: Phrase) -> tuple[bool, bool, float]:
        """To name its group: no abbreviation, the author's word, and a noun or much used."""
        nouns = tokens.noun_uses(starts.get(key, ()), len(key))
        return key not in abbreviations, key in terms, 10 * nouns + chosen.get(key, 0)

    named = {
        concept_of(sorted(group, key=fitness, reverse=True), starts, marks, tokens): group
        for group in groups
    }
    cut = sorted(named, key=lambda concept: terms.isdisjoint(named[concept]))[
        most or MOST_CONCEPTS :
    ]
    lost = [concept.name for concept in cut if not terms.isdisjoint(named[concept])]
    for concept in cut:
        del named[concept]
    persons = [text for key, text in marks.terms.items() if key in people]
    return Discovery(list(named), _notes(list(named), persons, lost))


def _notes(concepts: list[Concept], people: list[str], lost: list[str]) -> list[str]:
    notes = []
    if merges := [" = ".join((name, *others)) for name, others in concepts if others]:
        notes.append(
            f"Merged the forms of {count_of(len(merges), 'concept')}: {first_few(merges)}. "
            "--write-concepts lists every merge, and you can undo it there."
        )
    if people:
        notes.append(f"Passed over these marked terms, as proper names: {first_few(people)}.")
    if lost:
        notes.append(
            f"--max-concepts cut {count_of(len(lost), 'defined term')}: {first_few(lost)}."
        )
    return notes


def least_uses(prose: Prose) -> int:
    return min(4, 2 + len(prose.words) // 1000)


def _used_terms(marks: Marks, starts: Starts, links: list[Link]) -> set[Phrase]:
    """Those that are used besides being defined, under any of their names."""
    used: set[Phrase] = set()
    for group in merging.groups_of(list(marks.terms), links):
        if sum(len(starts.get(key, ())) - marks.defining_uses[key] for key in group) > 0:
            used.update(key for key in group if key in marks.terms and key in starts)
    return used


def _scores(
    starts: Starts, links: list[Link], terms: set[Phrase], tokens: Tokens, weights: Weights
) -> tuple[dict[Phrase, float], set[Phrase]]:
    """Of the phrases that may be concepts; and the phrases that are names of people."""
    least = least_uses(tokens.prose)
    # The uses of "icefall" are evidence for "ice fall".
    pooled = {
        key: sum(len(starts.get(member, ())) for member in group)
        for group in merging.groups_of([link.one for link in links], links)
        for key in group
    }
    uses = Uses(
        {k: at for k, at in starts.items() if pooled.get(k, len(at)) >= least or k in terms}
    )
    if not uses.keys:
        return {}, set()
    person = are_people(uses, tokens)
    barred = are_rejected(uses, tokens)
    scores = zip(uses.keys, scores_of(uses, tokens, weights).tolist(), person, barred, strict=True)
    return (
        {
            key: score
            for key, score, named, bad in scores
            if not named and (key in terms or not bad)
        },
        {key for key, named in zip(uses.keys, person, strict=True) if named},
    )


def _bars(
    scores: dict[Phrase, float], terms: set[Phrase], starts: Starts, sentences: int
) -> dict[Phrase, float]:
    """The score that each phrase must reach."""
    bar = _BAR - _EASING * max(0, math.log(_BOOK_SENTENCES / sentences))
    marked = [key in terms for key, score in scores.items() if score >= bar]
    share = sum(marked) / max(1, len(marked))
    rise = float(np.interp(share, (_PARTLY_MARKED, _FULLY_MARKED), (0, _RISE_BESIDE_MARKS)))
    # Authors seldom mark the words that they use most, which hold the network together.
    return {key: bar + rise * min(1, (_OFTEN / len(starts[key])) ** 0.3) for key in scores}


def _standing_alone(
    ranked: list[Phrase], terms: set[Phrase], starts: Starts, prose: Prose
) -> dict[Phrase, int]:
    """The phrases that are used outside longer ones, each with the number of those uses."""
    alone = Counter(chain.from_iterable(whole_word_matches(prose.lemmas, ranked)))
    hidden = {key for key in terms if not alone[key]}

    def hides_a_term(key: Phrase) -> bool:
        parts = (key[a:b] for a in range(len(key)) for b in range(a + 1, len(key) + 1))
        return not hidden.isdisjoint(parts)

    return {
        key: alone[key]
        for key in ranked
        if key in terms
        or (alone[key] >= min(len(starts[key]), least_uses(prose)) and not hides_a_term(key))
    }
