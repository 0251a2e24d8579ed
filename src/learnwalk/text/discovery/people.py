"""Tell the names of people from terms, which may have capitals too: "Python", "Gauss's method"."""

import re

import numpy as np

from learnwalk.text.discovery.phrases import Uses
from learnwalk.text.discovery.tokens import Flags, Tokens, after, before
from learnwalk.text.words import PUNCTUATION

_YEAR = re.compile(r"(1[0-9]|20)\d\d[a-d]?-?")
_PERSONAL = {"he", "she", "his", "her", "him"}
_PARTICLES = {"de", "van", "von", "der", "da", "du", "la"}
_IRREGULAR_PAST = {"said", "wrote", "found", "thought", "saw", "made", "gave", "took", "began"}


def are_people(uses: Uses, tokens: Tokens) -> Flags:
    """Capitalised, without an article, and cited, told of, or a forename with a surname."""
    first, last = uses.first, uses.last
    opens = tokens.opens
    capital = tokens.each(lambda word: word[0].isupper() and word[-1] != word[-1].upper())
    inner = capital | tokens.among({PUNCTUATION}) | tokens.among(_PARTICLES) | _initials(tokens)
    named = np.cumsum(inner)
    written = capital[last] & (named[last] - named[first - 1] == uses.length[uses.phrase])
    # "The Markov chain" says nothing of Markov.
    article = tokens.determiner[first - 1]
    telling = uses.total(~(article & tokens.content[last + 1])).clip(1)
    bare = uses.total(article & ~tokens.content[last + 1]) < 0.2 * telling
    proper = (uses.mean(written) >= 0.9) & bare

    uncommon = tokens.each(lambda word: word[0].isupper() and not _is_common(word, tokens))
    forename = (uncommon & ~opens & ~tokens.joins_next) | (
        before(_initials(tokens)) & tokens.among({PUNCTUATION})
    )
    year = tokens.each(lambda word: bool(_YEAR.fullmatch(word)))
    cited = tokens.opening(r"et al|and (?:his |her )?colleagues") | (
        tokens.among({PUNCTUATION}) & (after(year) | (after(uncommon) & np.roll(year, -3)))
    )
    acted = tokens.each(lambda word: word.endswith("ed") or word in _IRREGULAR_PAST)
    told_of = np.bincount(tokens.sentence, tokens.among(_PERSONAL))[tokens.sentence] > 0
    signs = forename[first - 1] | cited[last + 1]
    if tokens.language.code == "en":
        signs |= acted[last + 1] | told_of[first]
    full_name = (uses.length > 1) & (uses.mean(uncommon[first] & uncommon[last] & ~article) > 0.5)
    # A common word that only ever opens a sentence has a capital for that reason alone.
    known_proper = uses.total(~opens[last] | uncommon[last] | (uses.length > 1)[uses.phrase]) > 0
    return proper & known_proper & ((uses.total(signs & ~article) >= 0.3 * telling) | full_name)


def _initials(tokens: Tokens) -> Flags:
    return tokens.each(lambda word: len(word) == 1 and word.isupper())


def _is_common(word: str, tokens: Tokens) -> bool:
    """Whether the dictionary has it as an ordinary word, or the book writes it in lower case."""
    word = word.removesuffix("-").removesuffix("'s")
    if word.lower() in tokens.lemma_of:
        return True
    if tokens.grammar.capitalises_nouns:
        return tokens.language.knows(word)
    return tokens.language.knows(word.lower()) and tokens.language.lemma(word.lower()).islower()
