"""Choose a book's concepts: the author's terms, and the phrases with strong enough evidence.

`discover_concepts` takes five steps:

1. Collect the candidates, and link abbreviations and spellings so that their uses count together.
2. Score the candidates that are not rejected.
3. Keep the terms that the book goes on to use, and the other phrases that reach a threshold.
4. Merge the phrases that name one idea.
5. Spell each concept as the book does: "leading entry", and not its lemmas, "lead entry".
"""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import chain, compress
from typing import NamedTuple

import numpy as np

from learnwalk.errors import count_of, first_few
from learnwalk.limits import MAX_BOOK_CONCEPTS
from learnwalk.text.concept_list import Concept
from learnwalk.text.discovery.evidence import Weights, fitted_weights, score_phrases
from learnwalk.text.discovery.marks import Marks
from learnwalk.text.discovery.phrases import (
    BookWords,
    Starts,
    Uses,
    candidate_phrases,
    least_uses,
    starts_of,
)
from learnwalk.text.discovery.rejection import are_people, are_rejected
from learnwalk.text.discovery.synonyms import (
    Link,
    can_be_counted,
    defined_abbreviations,
    link_derivations,
    link_short_forms,
    link_spellings,
    linked_groups,
)
from learnwalk.text.matching import whole_word_matches
from learnwalk.text.sentences import Prose
from learnwalk.text.words import PUNCTUATION, Phrase, join_words

MAX_DISCOVERED_CONCEPTS = MAX_BOOK_CONCEPTS // 2
"""Half the limit on a list, which leaves room for the synonyms."""

_THRESHOLD = 1.1
# A text shorter than this can give less evidence, and names its topic in most of its sentences.
_BOOK_SENTENCES = 3000
_SHORT_TEXT_EASING = 0.7
# Where the author marks the terms, few are left to guess, and the threshold rises by up to this.
_RISE_BESIDE_MARKS = 2.4
# Shares of the likely phrases that are marked. Under the first, bold is mere stress.
_PARTLY_MARKED, _FULLY_MARKED = 0.2, 0.3
# The rise is smaller for a phrase that has more uses than this.
_MANY_USES = 25
_TERM_BONUS = 2.5
_INDEXED_BONUS = 0.7


class Discovery(NamedTuple):
    """A discovery holds the concepts that were found in a book, and what to tell the user."""

    concepts: list[Concept]
    """The concepts, best first."""
    notes: list[str]
    """Lines for the account, on what was merged, passed over or cut."""


def discover_concepts(
    prose: Prose, marks: Marks, max_concepts: int | None = None, weights: Weights | None = None
) -> Discovery:
    """Find the concepts of a book in its own prose.

    Parameters
    ----------
    prose : Prose
        The book's sentences, of which there is at least one.
    marks : Marks
        What the author marks. Give ``Marks()`` to judge by the prose alone.
    max_concepts : int, optional
        Take the best so many, the author's terms first, however weak the evidence for the last of
        them. By default the evidence decides how many.
    weights : Weights, optional
        The weight of each measure of evidence. By default those that come with learnwalk.

    Returns
    -------
    Discovery
        The concepts with their synonyms, and notes for the account.
    """
    words = BookWords(prose)
    most = max_concepts or MAX_DISCOVERED_CONCEPTS

    abbreviations = defined_abbreviations(prose)
    links = [Link(long, short) for short, long in abbreviations.items()]
    links += map(Link._make, marks.abbreviations)
    starts = candidate_phrases(words) | starts_of({*marks.terms, *chain(*links)} - {()}, words)
    links = [link for link in links if can_be_counted(link, starts, marks, words)]
    links += link_spellings(starts)

    terms = _used_terms(marks, starts, links)
    scores, people = _score_candidates(starts, links, terms, words, weights or fitted_weights())
    terms -= people

    thresholds = _thresholds(scores, terms, starts, len(prose.words))
    for phrase in scores:
        is_indexed = phrase in marks.indexed
        scores[phrase] += _TERM_BONUS if phrase in terms else _INDEXED_BONUS * is_indexed
    ranked = sorted(scores, key=lambda phrase: (-scores[phrase], phrase))
    unmarked = [
        phrase
        for phrase in ranked
        if phrase not in terms and (max_concepts or scores[phrase] >= thresholds[phrase])
    ]
    # Twice as many as are wanted, since some will merge or prove to be fragments.
    kept = terms | set(unmarked[: 2 * most])
    chosen = _standing_alone([phrase for phrase in ranked if phrase in kept], terms, starts, prose)

    derivations = list(link_derivations(chosen, starts, marks, words))
    links += [*derivations, *link_short_forms(chosen, derivations, starts, words)]

    def merit_as_name(phrase: Phrase) -> tuple[bool, bool, float]:
        """Rank a phrase as its group's name: in full, the author's, and a noun or much used."""
        as_noun = words.count_noun_uses(starts.get(phrase, ()), len(phrase))
        return phrase not in abbreviations, phrase in terms, 10 * as_noun + chosen.get(phrase, 0)

    is_marked = {}
    for group in linked_groups(chosen, links):
        group.sort(key=merit_as_name, reverse=True)
        name, *synonyms = (_spell(phrase, starts, marks, words) for phrase in group)
        is_marked[Concept(name, tuple(synonyms))] = not terms.isdisjoint(group)
    marked_first = sorted(is_marked, key=lambda concept: not is_marked[concept])
    cut = set(marked_first[most:])
    cut_terms = [concept.name for concept in marked_first[most:] if is_marked[concept]]
    concepts = [concept for concept in is_marked if concept not in cut]
    marked_people = [text for term, text in marks.terms.items() if term in people]
    return Discovery(concepts, _notes(concepts, marked_people, cut_terms))


def _used_terms(marks: Marks, starts: Starts, links: list[Link]) -> set[Phrase]:
    """Return the terms that the book uses besides defining them, under any of their names."""
    used: set[Phrase] = set()
    for group in linked_groups(marks.terms, links):
        if sum(len(starts.get(phrase, ())) - marks.defining_uses[phrase] for phrase in group) > 0:
            used.update(phrase for phrase in group if phrase in marks.terms and phrase in starts)
    return used


def _score_candidates(
    starts: Starts, links: list[Link], terms: set[Phrase], words: BookWords, weights: Weights
) -> tuple[dict[Phrase, float], set[Phrase]]:
    """Return the score of each phrase that may be a concept, and the phrases that name people."""
    least = least_uses(words.prose)
    # The uses of "icefall" are evidence for "ice fall".
    pooled_uses = {
        phrase: sum(len(starts.get(member, ())) for member in group)
        for group in linked_groups([link.one for link in links], links)
        for phrase in group
    }
    uses = Uses(
        {
            phrase: positions
            for phrase, positions in starts.items()
            if pooled_uses.get(phrase, len(positions)) >= least or phrase in terms
        }
    )
    if not uses.phrases:
        return {}, set()
    people = set(compress(uses.phrases, are_people(uses, words)))
    left_out = people | (set(compress(uses.phrases, are_rejected(uses, words))) - terms)
    scores = zip(uses.phrases, score_phrases(uses, words, weights).tolist(), strict=True)
    return {phrase: score for phrase, score in scores if phrase not in left_out}, people


def _thresholds(
    scores: dict[Phrase, float], terms: set[Phrase], starts: Starts, sentences: int
) -> dict[Phrase, float]:
    """Return the score that each phrase must reach if the author does not mark it.

    It is lower in a short text, and higher in a book whose author marks many likely phrases.
    """
    base = _THRESHOLD - _SHORT_TEXT_EASING * max(0, math.log(_BOOK_SENTENCES / sentences))
    marked = [phrase in terms for phrase, score in scores.items() if score >= base]
    share = sum(marked) / max(1, len(marked))
    rise = float(np.interp(share, (_PARTLY_MARKED, _FULLY_MARKED), (0, _RISE_BESIDE_MARKS)))
    # Authors seldom mark the words that they use most, which hold the network together.
    return {
        phrase: base + rise * min(1, (_MANY_USES / len(starts[phrase])) ** 0.3) for phrase in scores
    }


def _standing_alone(
    ranked: list[Phrase], terms: set[Phrase], starts: Starts, prose: Prose
) -> dict[Phrase, int]:
    """Keep the terms, and the phrases that are used often enough outside longer ones.

    Each comes with the number of those uses. A term that is never used outside longer phrases
    would have no mention, so the unmarked phrases that hold it are dropped.
    """
    alone = Counter(chain.from_iterable(whole_word_matches(prose.lemmas, ranked)))
    hidden_terms = {term for term in terms if not alone[term]}

    def is_kept(phrase: Phrase) -> bool:
        size = len(phrase)
        parts = (phrase[start:end] for start in range(size) for end in range(start + 1, size + 1))
        enough = min(len(starts[phrase]), least_uses(prose))
        return alone[phrase] >= enough and hidden_terms.isdisjoint(parts)

    return {phrase: alone[phrase] for phrase in ranked if phrase in terms or is_kept(phrase)}


def _spell(phrase: Phrase, starts: Starts, marks: Marks, words: BookWords) -> str:
    """Return a phrase's commonest spelling in the book: singular, and with only needed capitals.

    A term keeps the text of its mark if that has punctuation, or if the prose never uses it.
    """
    if phrase in marks.terms and (PUNCTUATION in phrase or phrase not in starts):
        return marks.terms[phrase]
    printed = [
        (
            join_words(words.printed[at : at + len(phrase)]).replace(f" {PUNCTUATION} ", "/"),
            words.opens_sentence[at],
        )
        for at in _least_inflected(phrase, starts[phrase], words)
    ]
    commonest = Counter(name.lower() for name, _ in printed).most_common(1)[0][0]
    printed = [(name, opens) for name, opens in printed if name.lower() == commonest]
    # A capital at the start of a sentence says nothing.
    casings = Counter(name for name, opens in printed if not opens or name[1:] != commonest[1:])
    if not casings and words.grammar.capitalises_nouns:
        return printed[0][0]
    if not casings or 4 * casings[commonest] >= casings.total():
        return commonest
    return casings.most_common(1)[0][0]


def _least_inflected(phrase: Phrase, starts: Sequence[int], words: BookWords) -> Sequence[int]:
    """Return the starts of those uses of a phrase whose form is nearest to a dictionary's."""
    grammar = words.grammar
    connectors = [at for at, lemma in enumerate(phrase) if at and lemma in grammar.connectors]
    head = 0 if grammar.head_first else connectors[0] - 1 if connectors else len(phrase) - 1
    form = words.prose.lemmatiser.form
    bare = [at for at in starts if form(words.printed[at + head]) == phrase[head]]
    # "Learning" and "conditioning" are nouns, whose lemmas are not their names.
    gerunds = [at for at in starts if words.printed[at + head].endswith("ing")]
    best = gerunds if len(gerunds) > len(bare) else bare or starts
    # "Ein regulärer Ausdruck" has the form that a dictionary gives, and "dem regulären" has not.
    for articles in grammar.nominatives:
        if nominative := [at for at in best if words.printed[at - 1].lower() in articles]:
            return nominative
    return best


def _notes(concepts: list[Concept], people: list[str], cut_terms: list[str]) -> list[str]:
    """Return the account's lines on merged concepts, marked people and terms that were cut."""
    notes = []
    if merges := [" = ".join((name, *synonyms)) for name, synonyms in concepts if synonyms]:
        notes.append(
            f"Merged the forms of {count_of(len(merges), 'concept')}: {first_few(merges)}. "
            "--write-concepts lists every merge, and you can undo it there."
        )
    if people:
        notes.append(f"Passed over these marked terms, as proper names: {first_few(people)}.")
    if cut_terms:
        count = count_of(len(cut_terms), "defined term")
        notes.append(f"--max-concepts cut {count}: {first_few(cut_terms)}.")
    return notes
