"""Tell the terms that a book defines from the words that it only stresses.

A marked phrase becomes a concept on little evidence. To call it *defined*, and so to offer it as a
key concept, takes more. `network.terms` names the kinds of evidence, and this module finds them:

- a definition is the markup for terms or glossaries, unless it holds a word such as "quickly";
- wording is a sentence such as "This is called X", in which X is stressed or indexed. In a book
  that marks few terms, those words are enough without the stress;
- bold counts for a noun phrase of the subject, where it is new.
"""

from collections.abc import Collection, Mapping, Sequence, Set
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from learnwalk.network.temporal import Network
from learnwalk.network.terms import BOLD, DEFINED_BY, DEFINITION, STAR, WORDING
from learnwalk.text.discovery.marks import Marks
from learnwalk.text.discovery.phrases import BookWords, Flags, Uses, of_previous, starts_of
from learnwalk.text.discovery.rejection import are_nouns, are_of_any_subject, are_stress
from learnwalk.text.words import PUNCTUATION, Phrase

# A book in which a smaller share of the concepts is defined by marks does not mark as a rule.
_LEAST_MARKED_SHARE = 0.2
# A bold word that is followed by one and the same word so often is only part of a name.
_PART_OF_NAME_SHARE = 0.7


class Definition(NamedTuple):
    """A definition holds the evidence that a phrase is the author's term, and where it stands."""

    by: str
    """A key of `DEFINED_BY`."""
    sentence: int | None = None
    """Counted from 1. There is none for the entry of a glossary that is not read."""


def find_definitions(
    phrases: Set[Phrase], marks: Marks, words: BookWords
) -> dict[Phrase, Definition]:
    """Return the strongest `Definition` of each of these phrases that the author defines.

    Only a marked use counts: a definition, bold text, italics or an index entry.
    """
    uses = Uses(starts_of(phrases, words))
    found = {phrase: Definition(DEFINITION) for phrase in phrases if phrase in marks.defined}
    if not uses.phrases:
        return found
    at_definition, at_bold, at_stress = (
        _stand_in(sentences, uses, words)
        for sentences in (marks.defined, marks.highlighted, marks.stressed)
    )
    is_named = _are_named(uses, words)
    is_worded = is_named | _are_explained(uses, words, at_definition | at_bold)
    # Some authors also use their mark for terms as stress.
    doubtful = are_stress(uses, words) & are_of_any_subject(uses, words)
    doubtful &= uses.total(at_definition & (is_worded | _head_paragraph(uses, words))) == 0
    for number in np.flatnonzero(doubtful & (uses.total(at_definition) > 0)):
        del found[uses.phrases[number]]
    # The weakest first, so that the stronger replace them.
    for by, flags in (
        (BOLD, at_bold & _are_bold_terms(uses, marks, words)),
        (WORDING, (at_bold & is_worded) | (at_stress & is_named)),
        (DEFINITION, at_definition & ~doubtful[uses.phrase_number]),
    ):
        found |= _first_of_each(flags, by, uses, words)
    return found


def with_definitions(
    net: Network,
    index: Mapping[Phrase, list[str]],
    marks: Marks,
    words: BookWords,
    mentions: Sequence[set[str]],
) -> Network:
    """Return a book's network with the concepts that its author defines, and the evidence.

    Parameters
    ----------
    net : Network
        The network, without definitions.
    index : mapping
        The names of the concepts that each phrase stands for.
    marks : Marks
        What the author marks.
    words : BookWords
        The book.
    mentions : sequence of set of str
        The names of the concepts that each sentence mentions.
    """
    found = find_definitions(index.keys() & {*marks.terms, *marks.stressed}, marks, words)
    if len(found) < _LEAST_MARKED_SHARE * net.n:
        uses = Uses(starts_of(index, words))
        named = _are_named(uses, words) & uses.is_new & ~words.is_content[uses.last + 1]
        named &= ~(are_stress(uses, words) | are_of_any_subject(uses, words))[uses.phrase_number]
        found = _first_of_each(named, WORDING, uses, words) | found
    strength = list(DEFINED_BY).index
    defined_by: dict[str, str] = {}
    defined_at: dict[str, int] = {}
    for phrase in sorted(
        found, key=lambda one: (strength(found[one].by), found[one].sentence or 0)
    ):
        by, sentence = found[phrase]
        for name in index[phrase]:
            defined_by.setdefault(name, by)
            # The phrase may stand there only inside a longer concept.
            if sentence and name in mentions[sentence - 1]:
                defined_at.setdefault(name, sentence)
    return _with_evidence(replace(net, defined_at=defined_at), defined_by)


def with_stars(net: Network, starred: Collection[str]) -> Network:
    """Return the network with the starred concepts as its only defined ones.

    If `starred` is empty, the network is returned as it is.
    """
    return _with_evidence(net, dict.fromkeys(starred, STAR)) if starred else net


def _with_evidence(net: Network, evidence: Mapping[str, str]) -> Network:
    """Return a copy of the network whose defined concepts are just those in `evidence`.

    `evidence` maps a concept's name to a key of `DEFINED_BY`. Other names are ignored.
    """
    defined_by = {name: evidence[name] for name in net.concepts if name in evidence}
    return replace(net, defined=tuple(defined_by), defined_by=defined_by)


def _first_of_each(flags: Flags, by: str, uses: Uses, words: BookWords) -> dict[Phrase, Definition]:
    """Return, for each phrase with a flagged use, a `Definition` in the first such use's sentence.

    `flags` has a value for each use, and `by` is the kind of evidence to record.
    """
    numbers, first = np.unique(uses.phrase_number[flags], return_index=True)
    sentences = words.sentence[uses.first[flags][first]] + 1
    return {
        uses.phrases[number]: Definition(by, sentence)
        for number, sentence in zip(numbers.tolist(), sentences.tolist(), strict=True)
    }


# Each function below returns a flag for every use.


def _stand_in(sentences: Mapping[Phrase, set[int]], uses: Uses, words: BookWords) -> Flags:
    """Flag the uses that stand in one of the sentences that are given for their phrase."""
    span = len(words.prose.words)
    listed = [
        number * span + sentence
        for number, phrase in enumerate(uses.phrases)
        for sentence in sentences.get(phrase, ())
    ]
    return np.isin(uses.phrase_number * span + words.sentence[uses.first], listed)


def _are_named(uses: Uses, words: BookWords) -> Flags:
    """Flag the uses that follow words such as "is called"."""
    return words.follows_naming[uses.first]


def _are_explained(uses: Uses, words: BookWords, among: Flags) -> Flags:
    """Flag the uses whose sentence says what they are, as "A firn line is the ..." does.

    Only the uses that `among` flags are examined. The rest are False.
    """
    flags = np.zeros(len(among), dtype=bool)
    flags[among] = words.stand_between(
        uses.first[among], uses.last[among], words.grammar.definitions.values()
    )
    return flags


def _head_paragraph(uses: Uses, words: BookWords) -> Flags:
    """Flag the uses that open a sentence and are followed by punctuation, as "Firn:" is."""
    return words.opens_sentence[uses.first] & words.among({PUNCTUATION})[uses.last + 1]


def _are_bold_terms(uses: Uses, marks: Marks, words: BookWords) -> Flags:
    """Flag the uses at which bold would introduce a term, and not just stress a word."""
    first, last, opens = uses.first, uses.last, words.opens_sentence
    unfit = are_stress(uses, words) | are_of_any_subject(uses, words)
    unfit |= uses.share_with_one_neighbour(words) >= _PART_OF_NAME_SHARE
    # A label such as "Small angles:" is a term only if the book goes on to use it.
    unfit_here = _head_paragraph(uses, words) & (uses.count < 3)[uses.phrase_number]
    # Capitals within a sentence show the name of a button, a chapter or a product.
    capital = words.each(str.istitle) & (not words.grammar.capitalises_nouns)
    unfit_here |= capital[first] & capital[last] & ~opens[last]
    # Any noun may be stressed, so a lone one needs a second sign. So does "high frequency".
    is_plain = words.is_general | words.each(lambda word: word.endswith("ly"))
    in_heading = np.array([phrase in marks.indexed for phrase in uses.phrases])[uses.phrase_number]
    is_subject = (opens | of_previous(opens & words.is_determiner))[first]
    confirmed = np.where(
        uses.is_compound,
        in_heading | ~is_plain[first],
        (in_heading | is_subject) & are_nouns(uses, words)[uses.phrase_number],
    )
    is_new = uses.is_new | (uses.is_compound & words.is_determiner[first - 1])
    return confirmed & is_new & ~unfit_here & ~unfit[uses.phrase_number]
