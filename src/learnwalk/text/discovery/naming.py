"""Spell a concept as the book does: "leading entry", and not its lemmas, "lead entry"."""

from collections import Counter
from collections.abc import Sequence

from learnwalk.text.concept_list import Concept
from learnwalk.text.discovery.marks import Marks
from learnwalk.text.discovery.phrases import Starts
from learnwalk.text.discovery.tokens import Tokens
from learnwalk.text.words import PUNCTUATION, Phrase, join_words


def concept_of(group: list[Phrase], starts: Starts, marks: Marks, tokens: Tokens) -> Concept:
    """Named after the first phrase of the group."""
    name, *synonyms = (
        marks.terms[key]
        if key in marks.terms and (PUNCTUATION in key or key not in starts)
        else _printed_name(key, starts[key], tokens)
        for key in group
    )
    return Concept(name, tuple(synonyms))


def _printed_name(key: Phrase, starts: Sequence[int], tokens: Tokens) -> str:
    """The commonest singular spelling, if there is one, with capitals only if it needs them."""
    printed = [
        (join_words(tokens.words[at : at + len(key)]).replace(f" {PUNCTUATION} ", "/"), tokens.opens[at])
        for at in _least_inflected(key, starts, tokens)
    ]
    commonest = Counter(name.lower() for name, _ in printed).most_common(1)[0][0]
    printed = [(name, opens) for name, opens in printed if name.lower() == commonest]
    # A capital at the start of a sentence says nothing.
    within = Counter(name for name, opens in printed if not opens or name[1:] != commonest[1:])
    if not within and tokens.grammar.capitalises_nouns:
        return printed[0][0]
    if not within or 4 * within[commonest] >= within.total():
        return commonest
    return within.most_common(1)[0][0]


def _least_inflected(key: Phrase, starts: Sequence[int], tokens: Tokens) -> Sequence[int]:
    links = [at for at, lemma in enumerate(key) if at and lemma in tokens.grammar.connectors]
    head = 0 if tokens.grammar.head_first else links[0] - 1 if links else len(key) - 1
    form = tokens.prose.lemmatiser.form
    bare = [at for at in starts if form(tokens.words[at + head]) == key[head]]
    # "Learning" and "conditioning" are nouns, whose lemmas are not their names.
    gerunds = [at for at in starts if tokens.words[at + head].endswith("ing")]
    pool = gerunds if len(gerunds) > len(bare) else bare or starts
    # "Ein regulärer Ausdruck" has the form that a dictionary gives, and "dem regulären" has not.
    for articles in tokens.grammar.nominatives:
        if cited := [at for at in pool if tokens.words[at - 1].lower() in articles]:
            return cited
    return pool
