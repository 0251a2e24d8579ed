"""Find the phrases that name one idea, so that it is counted as one concept."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import combinations, compress
from typing import NamedTuple

import numpy as np

from learnwalk.text import grammar as english
from learnwalk.text.discovery.marks import Marks
from learnwalk.text.discovery.phrases import Starts, Uses
from learnwalk.text.discovery.rejection import are_rejected
from learnwalk.text.discovery.tokens import Tokens
from learnwalk.text.words import Phrase

# Short words are alike by chance: "station" and "state".
_SHORTEST_ROOT = 6
_NEAR_SENTENCES = 15
_USUAL_SHARE = 0.7


class Link(NamedTuple):
    one: Phrase
    other: Phrase


def groups_of(chosen: list[Phrase], links: list[Link]) -> list[list[Phrase]]:
    """Each chosen phrase with all that is linked to it, in the order of the best of each."""
    linked = defaultdict(list)
    for one, other in links:
        linked[one].append(other)
        linked[other].append(one)
    groups, seen = [], set()
    for key in chosen:
        if key not in seen:
            groups.append(group := [key])
            seen.add(key)
            for member in group:
                group += (new := [k for k in dict.fromkeys(linked[member]) if k not in seen])
                seen.update(new)
    return groups


def can_be_counted(abbreviation: Link, starts: Starts, marks: Marks, tokens: Tokens) -> bool:
    """Words are matched whatever their case, so "SAD" and "US" cannot."""
    long, short = abbreviation
    if short not in starts or not (long in starts or long in marks.terms):
        return False
    capitals = [sum(map(str.isupper, tokens.words[at])) > 1 for at in starts[short]]
    return sum(capitals) >= 0.9 * len(capitals)


def spellings(starts: Starts) -> Iterator[Link]:
    """ "Null space" and "nullspace"."""
    first: dict[str, Phrase] = {}
    for key, places in starts.items():
        if len(places) > 1 and (other := first.setdefault("".join(key), key)) != key:
            yield Link(other, key)


def derivations(
    chosen: Collection[Phrase], starts: Starts, marks: Marks, tokens: Tokens
) -> Iterator[Link]:
    """ "Linear independence" and "linearly independent", but not "personal" and "personality"."""
    roots = {lemma: _root(lemma, tokens) for lemma in tokens.uses}
    families = defaultdict(list)
    for key, places in starts.items():
        if len(places) > 1 or key in chosen:
            family = [roots[lemma] for lemma in key]
            # "Linéairement indépendant" is "indépendance linéaire".
            families[tuple(sorted(family) if tokens.grammar.head_first else family)].append(key)
    related = [keys for keys in families.values() if len(keys) > 1]
    if not related:
        return
    # "Parties organize" is a clause, and no form of "party organization".
    uses = Uses({key: starts[key] for keys in related for key in keys})
    rejected = set(compress(uses.keys, are_rejected(uses, tokens))).difference(chosen)
    for keys in related:
        for pair in combinations((key for key in keys if key not in rejected), 2):
            one, other = sorted(pair, key=lambda key: (key not in chosen, -len(starts[key])))
            if one not in chosen or sorted(one) == sorted(other):
                continue
            if len(one) > 1 or _is_one_word(one, other, starts, marks, tokens):
                yield Link(one, other)


def short_forms(
    chosen: Collection[Phrase], derived: list[Link], starts: Starts, tokens: Tokens
) -> Iterator[Link]:
    """An adjective, and the same with its usual noun: "nonsingular" and "nonsingular matrix"."""
    head_first = tokens.grammar.head_first
    longer = defaultdict(list)
    for key in chosen:
        for cut in range(1, len(key)):
            longer[key[cut:] if head_first else key[:cut]].append(key)
    copula = tokens.among(tokens.grammar.copulas)
    # Once "depressive" is a form of "depression", it cannot also be "depressive disorder".
    taken = {key for link in derived for key in link if len(key) == 1}
    for key in (key for key in chosen if key in longer and key not in taken):
        first = np.array(starts[key])
        modifies = tokens.content[first - 1 if head_first else first + len(key)]
        predicate = (copula[first - 1] & ~modifies).mean()
        is_noun = tokens.noun_uses(starts[key], len(key)) > 0.15 * (~modifies).sum()
        is_verb = tokens.determiner[first + len(key)].mean() > 0.1
        is_name = tokens.words[first[-1]].isupper()
        if is_noun or is_verb or is_name or (predicate < 0.1 and modifies.mean() < _USUAL_SHARE):
            continue
        for phrase in longer[key]:
            # An adjective of several words is one idea, whatever it is said of.
            exact = len(key) > 1 and len(phrase) == len(key) + 1 and predicate >= 0.2
            if exact or len(starts[phrase]) >= _USUAL_SHARE * modifies.sum():
                yield Link(phrase, key)


def _root(lemma: str, tokens: Tokens) -> str:
    """The word of the book from which this one is derived, or else itself."""
    for derived, base in tokens.grammar.derivations:
        root = lemma.removesuffix(derived) + base
        if lemma.endswith(derived) and root in tokens.uses and len(root) >= _SHORTEST_ROOT:
            return _root(root, tokens) if len(root) < len(lemma) else root
    return lemma


def _is_one_word(one: Phrase, other: Phrase, starts: Starts, marks: Marks, tokens: Tokens) -> bool:
    """Whether the book uses the second word in the passages where it uses the first."""
    # Two nouns are two things, as "constituent" and "constituency" are.
    if all(tokens.noun_uses(starts[key], 1) > 0.2 * len(starts[key]) for key in (one, other)):
        return False
    if one in marks.terms and other in marks.terms:
        return bool(marks.paragraphs[one] & marks.paragraphs[other])
    if not english.ENGLISH_SCHOLARLY.isdisjoint(one + other) or other[0] in tokens.grammar.exposition:
        return False
    # "Null" belongs to "null space", and not to "nullity".
    modifies = tokens.content[np.array(starts[other]) + 1].mean()
    if modifies > 0.9 and len(starts[other]) > len(starts[one]) / 2:
        return False
    near = np.zeros(len(tokens.prose.words), dtype=bool)
    for sentence in np.unique(tokens.sentence[list(starts[one])]):
        near[max(0, sentence - _NEAR_SENTENCES) : sentence + _NEAR_SENTENCES + 1] = True
    share = near[tokens.sentence[list(starts[other])]].mean()
    return bool(share >= min(0.9, 0.5 + near.mean()))
