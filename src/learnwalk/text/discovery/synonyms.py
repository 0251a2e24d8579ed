"""Find the phrases that name one idea, so that they are counted as one concept.

A `Link` says that two phrases are synonyms. There are four kinds, each with its function:

- abbreviations: "abstract syntax tree" and "AST";
- spellings: "null space" and "nullspace";
- derivations: "linear independence" and "linearly independent";
- short forms: "nonsingular matrix" and "nonsingular".

`linked_groups` gathers the phrases that links connect, and each group becomes a concept.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator
from itertools import combinations, compress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from learnwalk.text.discovery.marks import Marks
from learnwalk.text.discovery.phrases import BookWords, Starts, Uses
from learnwalk.text.discovery.rejection import are_rejected
from learnwalk.text.grammar import ENGLISH_SCHOLARLY
from learnwalk.text.languages import Language
from learnwalk.text.sentences import Prose
from learnwalk.text.words import Phrase

_ABBREVIATION = r"\b([a-z]?[A-Z][A-Za-z-]{0,6}[A-Z])s?\b"
_WORD = r"[^\W\d_][\w'/-]{0,40}"
_ABBREVIATION_LAST = re.compile(
    rf"(?:\((?:or )?|, or |, abbreviated (?:as )?){_ABBREVIATION}(?=[),.;]| for short)"
)
_ABBREVIATION_FIRST = re.compile(
    rf"{_ABBREVIATION}(?: \(|, or |,? (?:which )?(?:stands for|is short for|short for) )"
    rf"({_WORD}(?: {_WORD}){{0,7}})"
)
_LAST_WORDS = re.compile(rf"(?:{_WORD} ){{0,7}}{_WORD}$")

# Short words are alike by chance: "station" and "state".
_SHORTEST_ROOT = 6
_NEAR_SENTENCES = 15
_USUAL_SHARE = 0.7


class Link(NamedTuple):
    """A link joins two phrases that name one idea."""

    one: Phrase
    other: Phrase


def linked_groups(phrases: Iterable[Phrase], links: list[Link]) -> list[list[Phrase]]:
    """Group each phrase with all that links connect it to, directly or through other phrases.

    No phrase is in two groups. Each group begins with its earliest member in `phrases`, and the
    groups come in that order.
    """
    neighbours = defaultdict(list)
    for one, other in links:
        neighbours[one].append(other)
        neighbours[other].append(one)
    groups, seen = [], set()
    for phrase in phrases:
        if phrase not in seen:
            groups.append(group := [phrase])
            seen.add(phrase)
            # The group grows while it is walked.
            for member in group:
                new = [other for other in dict.fromkeys(neighbours[member]) if other not in seen]
                group += new
                seen.update(new)
    return groups


# Abbreviations


def defined_abbreviations(prose: Prose) -> dict[Phrase, Phrase]:
    """Return the long form of each abbreviation that the book's sentences define.

    An abbreviation with several long forms is left out, unless one has most of its definitions.
    """
    meanings: defaultdict[Phrase, Counter[Phrase]] = defaultdict(Counter)
    for sentence in prose.texts:
        for short, long in _abbreviations_in(sentence, prose.language):
            meanings[prose.phrase(short)][prose.phrase(long)] += 1
    return {
        short: found.most_common(1)[0][0]
        for short, found in meanings.items()
        if max(found.values()) > found.total() / 2
    }


def can_be_counted(abbreviation: Link, starts: Starts, marks: Marks, words: BookWords) -> bool:
    """Return whether an abbreviation can safely count as a mention of its long form.

    The link holds the long form and then the short. The book must use the short one, and use or
    mark the long one. Words are matched whatever their case, so "SAD" and "US" cannot be counted in
    a book that also has "sad" and "us".
    """
    long, short = abbreviation
    if short not in starts or not (long in starts or long in marks.terms):
        return False
    in_capitals = [sum(map(str.isupper, words.printed[at])) > 1 for at in starts[short]]
    return sum(in_capitals) >= 0.9 * len(in_capitals)


def _abbreviations_in(sentence: str, language: Language) -> Iterator[tuple[str, str]]:
    """Yield each abbreviation that a sentence defines, with its long form."""
    candidates = []
    for found in _ABBREVIATION_LAST.finditer(sentence):
        before = sentence[max(0, found.start() - 120) : found.start()].strip(' "”')
        words = last[0].split() if (last := _LAST_WORDS.search(before)) else []
        candidates.append((found[1], [words[start:] for start in reversed(range(len(words)))]))
    for found in _ABBREVIATION_FIRST.finditer(sentence):
        words = found[2].split()
        candidates.append((found[1], [words[: end + 1] for end in range(len(words))]))
    for short, long_forms in candidates:
        fitting = [words for words in long_forms if _abbreviates(short, words, language)]
        # The longest gives the most initials: AAPA is not the APA's "Association".
        if fitting and short not in fitting[-1]:
            yield short, " ".join(fitting[-1])


def _abbreviates(short: str, words: list[str], language: Language) -> bool:
    """Return whether `short` abbreviates these words, as "AST" does "abstract syntax tree".

    Each content word must give its initial, and may give more of its letters, in order.
    """
    parts = re.split("[ /-]", " ".join(words).lower())
    function_words = language.function_words
    if parts[0] in function_words or parts[-1] in function_words:
        return False
    letters = short.lower().replace("-", "")
    # How many of the letters the words so far can account for.
    spelt = {0}
    for part in filter(None, parts):
        reached = set(spelt) if part in function_words else set()
        for start in spelt:
            rest = iter(part)
            end = start
            while end < len(letters) and letters[start] == part[0] and letters[end] in rest:
                end += 1
                reached.add(end)
        spelt = reached
    return len(letters) in spelt and len(words[0]) + len(words) > len(letters) + 2


# Spellings


def link_spellings(starts: Starts) -> Iterator[Link]:
    """Link phrases that are each used twice or more, and differ only in spaces or hyphens."""
    first_spelling: dict[str, Phrase] = {}
    for phrase, positions in starts.items():
        if len(positions) > 1:
            first = first_spelling.setdefault("".join(phrase), phrase)
            if first != phrase:
                yield Link(first, phrase)


# Derivations


def link_derivations(
    chosen: Collection[Phrase], starts: Starts, marks: Marks, words: BookWords
) -> Iterator[Link]:
    """Link each chosen phrase to the phrases that are the same idea in another part of speech.

    "Linear independence" is linked to "linearly independent", but "personal" is not linked to
    "personality".
    """
    roots = {lemma: _root(lemma, words) for lemma in words.lemma_counts}
    by_roots = defaultdict(list)
    for phrase, positions in starts.items():
        if len(positions) > 1 or phrase in chosen:
            own = [roots[lemma] for lemma in phrase]
            # "Linéairement indépendant" is "indépendance linéaire".
            by_roots[tuple(sorted(own) if words.grammar.head_first else own)].append(phrase)
    families = [family for family in by_roots.values() if len(family) > 1]
    if not families:
        return
    # "Parties organize" is a clause, and no form of "party organization".
    uses = Uses({phrase: starts[phrase] for family in families for phrase in family})
    rejected = set(compress(uses.phrases, are_rejected(uses, words))).difference(chosen)
    for family in families:
        for pair in combinations((phrase for phrase in family if phrase not in rejected), 2):
            one, other = sorted(
                pair, key=lambda phrase: (phrase not in chosen, -len(starts[phrase]))
            )
            if one not in chosen or sorted(one) == sorted(other):
                continue
            if len(one) > 1 or _are_one_idea(one, other, starts, marks, words):
                yield Link(one, other)


def _root(lemma: str, words: BookWords) -> str:
    """Return the lemma from which this one is derived, as "independent" for "independence".

    The root must be in the book. A lemma without such a root is returned as it is.
    """
    for derived, base in words.grammar.derivations:
        if not lemma.endswith(derived):
            continue
        root = lemma.removesuffix(derived) + base
        if root in words.lemma_counts and len(root) >= _SHORTEST_ROOT:
            return _root(root, words) if len(root) < len(lemma) else root
    return lemma


def _are_one_idea(
    one: Phrase, other: Phrase, starts: Starts, marks: Marks, words: BookWords
) -> bool:
    """Return whether two one-word phrases with the same root name the same idea.

    Two of the author's terms do if one paragraph marks both. Other words do if most uses of `other`
    are near a use of `one`. Two nouns never do.
    """
    # Two nouns are two things, as "constituent" and "constituency" are.
    if all(words.count_noun_uses(starts[w], 1) > 0.2 * len(starts[w]) for w in (one, other)):
        return False
    if one in marks.terms and other in marks.terms:
        return bool(marks.paragraphs[one] & marks.paragraphs[other])
    if not ENGLISH_SCHOLARLY.isdisjoint(one + other) or other[0] in words.grammar.exposition:
        return False
    # "Null" belongs to "null space", and not to "nullity".
    modifies = words.is_content[np.array(starts[other]) + 1].mean()
    if modifies > 0.9 and len(starts[other]) > len(starts[one]) / 2:
        return False
    near = np.zeros(len(words.prose.words), dtype=bool)
    for sentence in np.unique(words.sentence[list(starts[one])]):
        near[max(0, sentence - _NEAR_SENTENCES) : sentence + _NEAR_SENTENCES + 1] = True
    share_near = near[words.sentence[list(starts[other])]].mean()
    return bool(share_near >= min(0.9, 0.5 + near.mean()))


# Short forms


def link_short_forms(
    chosen: Collection[Phrase], derivations: list[Link], starts: Starts, words: BookWords
) -> Iterator[Link]:
    """Link each chosen adjective to the chosen phrase that it is short for.

    "Nonsingular" is linked to "nonsingular matrix" if that is its usual noun. A lone word that is
    in one of the `derivations` is passed over: once "depressive" is a form of "depression", it
    cannot also be "depressive disorder".
    """
    head_first = words.grammar.head_first
    long_forms = defaultdict(list)
    for phrase in chosen:
        for cut in range(1, len(phrase)):
            long_forms[phrase[cut:] if head_first else phrase[:cut]].append(phrase)
    copula = words.among(words.grammar.copulas)
    derived = {phrase for link in derivations for phrase in link if len(phrase) == 1}
    for short in (phrase for phrase in chosen if phrase in long_forms and phrase not in derived):
        first = np.array(starts[short])
        modifies = words.is_content[first - 1 if head_first else first + len(short)]
        after_is = (copula[first - 1] & ~modifies).mean()
        is_noun = words.count_noun_uses(starts[short], len(short)) > 0.15 * (~modifies).sum()
        # A noun without an article is the subject of "is", which no adjective can be.
        is_noun |= (words.opens_sentence[first] & copula[first + len(short)]).any()
        is_verb = words.is_determiner[first + len(short)].mean() > 0.1
        is_acronym = words.printed[first[-1]].isupper()
        # A noun also stands before another, as in "calcium carbide", and does not mean the pair.
        is_adjective = after_is >= 0.1 or (
            modifies.mean() >= _USUAL_SHARE and _looks_like_adjective(first, len(short), words)
        )
        if is_noun or is_verb or is_acronym or not is_adjective:
            continue
        for long in long_forms[short]:
            # An adjective of several words is one idea, whatever it is said of.
            with_any_noun = len(short) > 1 and len(long) == len(short) + 1 and after_is >= 0.2
            if with_any_noun or len(starts[long]) >= _USUAL_SHARE * modifies.sum():
                yield Link(long, short)


def _looks_like_adjective(first: NDArray, length: int, words: BookWords) -> bool:
    """Return whether a phrase has a hyphen, or ends as an adjective or a participle does.

    The phrase has `length` words, and its uses begin at the positions `first`. Only its first use
    is examined, and only a hyphen after its first word counts.
    """
    last = words.printed[first[0] + length - 1].lower()
    endings = (*words.grammar.adjectives, "ed", "ing", "ar", "ant", "ent", "ian")
    return bool(words.joins_next[first[0]]) or last.endswith(endings)
