"""Choose a book's concepts: the author's terms, and the phrases with strong enough evidence.

`discover_concepts` takes five steps:

1. Collect the candidates, and link abbreviations and spellings so that their uses count together.
2. Score the candidates that are not rejected.
3. Keep the book's central terms, which are its most used nouns, and the other phrases that reach a
   threshold. Add the author's terms that the book goes on to use.
4. Merge the phrases that name one idea.
5. Spell each concept as the book does: "leading entry", and not its lemmas, "lead entry".
"""

import math
from collections import Counter
from collections.abc import Collection, Sequence
from itertools import chain, compress
from typing import NamedTuple

import numpy as np

from learnwalk.errors import count_of, first_few
from learnwalk.limits import MAX_BOOK_CONCEPTS
from learnwalk.text.concept_list import Concept
from learnwalk.text.discovery.definitions import find_definitions
from learnwalk.text.discovery.evidence import Weights, fitted_weights, score_phrases
from learnwalk.text.discovery.marks import Marks
from learnwalk.text.discovery.phrases import (
    BookWords,
    Flags,
    Starts,
    Uses,
    candidate_phrases,
    least_uses,
    starts_of,
)
from learnwalk.text.discovery.rejection import (
    are_nouns,
    are_of_any_subject,
    are_people,
    are_rejected,
    are_stress,
)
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
# A short text has no more concepts than this for each sentence, unless its author marks more.
_CONCEPTS_PER_SENTENCE = 0.2
_LEAST_CONCEPTS = 8
# A book has so many central terms for each unit of the square root of its sentences.
_CENTRAL_TERMS = 2
# The most used third of them are always concepts. The others gain up to this much by their rank.
_CENTRAL_BONUS = 1.6
# Where the author marks the terms, few of the rarer ones are left to guess, and their threshold
# rises by up to this.
_RISE_BESIDE_MARKS = 2.4
# Shares of the likely phrases that are marked. Under the first, bold is mere stress.
_PARTLY_MARKED, _FULLY_MARKED = 0.2, 0.3
# The rise is smaller for a phrase that has more uses than this.
_MANY_USES = 25
_TERM_BONUS = 2.5
_INDEXED_BONUS = 0.7
# A bold verb, adverb or clause that is not defined is a term only with this score, and
# only if it is not much used.
_LEAST_SCORE_OF_STRESS = -1.0
# A form with a smaller share of a phrase's uses does not name it, since it may be a slip.
_LEAST_SHARE_OF_NAME = 0.03


class Discovery(NamedTuple):
    """A discovery holds the concepts that were found in a book, and what to tell the user."""

    concepts: list[Concept]
    """The concepts, best first."""
    notes: list[str]
    """Lines for the account, on what was merged, passed over or cut."""


def discover_concepts(
    words: BookWords, marks: Marks, max_concepts: int | None = None, weights: Weights | None = None
) -> Discovery:
    """Find the concepts of a book in its own prose.

    Parameters
    ----------
    words : BookWords
        The book, which has at least one sentence.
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
    prose = words.prose
    most = max_concepts or MAX_DISCOVERED_CONCEPTS

    abbreviations = defined_abbreviations(prose)
    links = [Link(long, short) for short, long in abbreviations.items()]
    links += map(Link._make, marks.abbreviations)
    starts = candidate_phrases(words) | starts_of({*marks.terms, *chain(*links)} - {()}, words)
    links = [link for link in links if can_be_counted(link, starts, marks, words)]
    links += link_spellings(starts)

    candidates = _score_candidates(starts, links, marks, words, weights or fitted_weights())
    terms = candidates.terms
    chosen = _choose(candidates, starts, marks, prose, max_concepts)

    derivations = list(link_derivations(chosen, starts, marks, words))
    links += [*derivations, *link_short_forms(chosen, derivations, starts, words)]

    def merit_as_name(phrase: Phrase) -> tuple[bool, bool, float]:
        """Return a sort key that is highest for the phrase that should name its group.

        A full form beats an abbreviation, and then an author's term beats an unmarked phrase. After
        that the most used wins, where uses as a noun count far more than others.
        """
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
    marked_people = [text for term, text in marks.terms.items() if term in candidates.people]
    return Discovery(concepts, _notes(concepts, marked_people, cut_terms))


def _used_terms(marks: Marks, starts: Starts, links: list[Link]) -> set[Phrase]:
    """Return the terms that the book uses besides defining them, under any of their names."""
    used: set[Phrase] = set()
    for group in linked_groups(marks.terms, links):
        if sum(len(starts.get(phrase, ())) - marks.defining_uses[phrase] for phrase in group) > 0:
            used.update(phrase for phrase in group if phrase in marks.terms and phrase in starts)
    return used


class _Candidates(NamedTuple):
    """The candidates are the phrases that may be concepts, with what their uses show of them."""

    scores: dict[Phrase, float]
    central: dict[Phrase, float]
    """The bonus of each of the book's most used nouns."""
    terms: set[Phrase]
    """The author's terms, which are concepts whatever their scores."""
    people: set[Phrase]
    """The names of people, which have no score."""


def _score_candidates(
    starts: Starts, links: list[Link], marks: Marks, words: BookWords, weights: Weights
) -> _Candidates:
    """Return the phrases that may be concepts, with their scores, as `_Candidates`.

    A phrase must be one of the author's terms, or be used often enough and not be rejected. The
    names of people get no score, even if the author marks them.
    """
    terms = _used_terms(marks, starts, links)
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
        return _Candidates({}, {}, set(), set())
    scores = score_phrases(uses, words, weights)
    is_person, is_rejected = are_people(uses, words), are_rejected(uses, words)
    people = set(compress(uses.phrases, is_person))
    is_stress = (scores < _LEAST_SCORE_OF_STRESS) | (is_rejected & (uses.count > _MANY_USES))
    stress = terms.intersection(compress(uses.phrases, is_stress & are_stress(uses, words)))
    stress -= marks.defined.keys()
    # These are terms only if a sentence defines them.
    doubtful = stress | (marks.stressed.keys() & uses.phrases)
    terms = (terms - stress).union(find_definitions(doubtful, marks, words)) - people
    is_fit = ~is_person & ~is_rejected
    scored = zip(uses.phrases, scores.tolist(), is_fit, strict=True)
    return _Candidates(
        {phrase: score for phrase, score, fits in scored if fits or phrase in terms},
        _central_terms(uses, is_fit, words),
        terms,
        people,
    )


def _central_terms(uses: Uses, is_fit: Flags, words: BookWords) -> dict[Phrase, float]:
    """Return the book's most used nouns, each with a bonus to add to its score.

    Only the phrases that `is_fit` flags are considered, and the author's marks play no part. The
    bonus falls with the rank, and is 0 for a word such as "work", which any subject uses.
    """
    if words.grammar.determiners:
        is_fit = is_fit & are_nouns(uses, words)
    count = round(_CENTRAL_TERMS * math.sqrt(len(words.prose.words)))
    most_used = np.flatnonzero(is_fit)[np.argsort(-uses.count[is_fit], kind="stable")[:count]]
    bonus = np.interp(range(len(most_used)), (count / 3, count), (_CENTRAL_BONUS, 0))
    bonus *= ~are_of_any_subject(uses, words)[most_used]
    return {uses.phrases[at]: own for at, own in zip(most_used, bonus.tolist(), strict=True)}


def _choose(
    candidates: _Candidates, starts: Starts, marks: Marks, prose: Prose, max_concepts: int | None
) -> dict[Phrase, int]:
    """Return the phrases that become concepts, best first, each with a count of its uses.

    Uses inside a longer candidate are not counted. The author's terms are always included, so there
    may be more phrases than `max_concepts`, and the caller must cut them.
    """
    central, terms = candidates.central, candidates.terms
    thresholds = _thresholds(candidates, starts, len(prose.words))
    scores = {
        phrase: score + central.get(phrase, 0) + _INDEXED_BONUS * (phrase in marks.indexed)
        for phrase, score in candidates.scores.items()
    }
    # The most used come first, so that a short text has room for them.
    sure = {phrase for phrase, bonus in central.items() if bonus == _CENTRAL_BONUS}
    likely = [
        phrase
        for phrase in sorted(scores, key=lambda one: (one not in sure, -scores[one], one))
        if max_concepts or phrase in sure or scores[phrase] >= thresholds[phrase]
    ]
    room = max(_LEAST_CONCEPTS, round(_CONCEPTS_PER_SENTENCE * len(prose.words)))
    # Twice as many as are wanted, since some will merge or prove to be fragments.
    wanted = 2 * max_concepts if max_concepts else min(room, MAX_DISCOVERED_CONCEPTS)
    whole = _standing_alone(terms.union(likely[: 2 * wanted]), terms, starts, prose)
    kept = terms.union([phrase for phrase in likely if phrase in whole][:wanted])
    ranked = sorted(kept, key=lambda one: (-scores[one] - _TERM_BONUS * (one in terms), one))
    return {phrase: whole[phrase] for phrase in ranked}


def _thresholds(candidates: _Candidates, starts: Starts, sentences: int) -> dict[Phrase, float]:
    """Return the score that each phrase must reach if the author does not mark it.

    It is lower in a short text, and higher in a book whose author marks many likely phrases. It
    never rises for a central term, so marks cannot crowd one out.
    """
    scores, central, terms, _ = candidates
    base = _THRESHOLD - _SHORT_TEXT_EASING * max(0, math.log(_BOOK_SENTENCES / sentences))
    marked = [phrase in terms for phrase, score in scores.items() if score >= base]
    share = sum(marked) / max(1, len(marked))
    rise = float(np.interp(share, (_PARTLY_MARKED, _FULLY_MARKED), (0, _RISE_BESIDE_MARKS)))
    return {
        phrase: base
        + rise * (phrase not in central) * min(1, _MANY_USES / len(starts[phrase])) ** 0.3
        for phrase in scores
    }


def _standing_alone(
    phrases: Collection[Phrase], terms: set[Phrase], starts: Starts, prose: Prose
) -> dict[Phrase, int]:
    """Count each phrase's uses outside longer ones of `phrases`, and omit those with too few.

    The author's `terms` are never omitted. A term that is used only inside longer phrases would
    have no mention, so the unmarked phrases that hold it are omitted too.
    """
    alone = Counter(chain.from_iterable(whole_word_matches(prose.lemmas, phrases)))
    hidden_terms = {term for term in terms if not alone[term]}

    def is_kept(phrase: Phrase) -> bool:
        size = len(phrase)
        parts = (phrase[start:end] for start in range(size) for end in range(start + 1, size + 1))
        enough = min(len(starts[phrase]), least_uses(prose))
        return alone[phrase] >= enough and hidden_terms.isdisjoint(parts)

    return {phrase: alone[phrase] for phrase in phrases if phrase in terms or is_kept(phrase)}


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
    """Return those of `starts` at which the phrase has the best form for a concept's name.

    That is usually the dictionary's form: "vector space", and not "vector spaces". A form such as
    "learning" or "United States" is kept if the book prefers it.
    """
    grammar = words.grammar
    connectors = [at for at, lemma in enumerate(phrase) if at and lemma in grammar.connectors]
    head = 0 if grammar.head_first else connectors[0] - 1 if connectors else len(phrase) - 1
    form = words.prose.lemmatiser.form
    # "La dérivée" has the lemma "dériver", which is not its name.
    as_noun = [at for at in starts if words.is_determiner[at - 1]] if grammar.head_first else []
    if len(as_noun) >= 0.25 * len(starts):
        starts = as_noun
    bare = [at for at in starts if form(words.printed[at + head]) == phrase[head]]
    # A name keeps its usual form: one "United State" does not rename the United States.
    is_name = not grammar.capitalises_nouns and all(
        words.printed[at + head][0].isupper() and not words.opens_sentence[at + head]
        for at in starts
    )
    if len(bare) < (0.25 if is_name else _LEAST_SHARE_OF_NAME) * len(starts):
        bare = []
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
