"""Phrases that name no concept, however often they are used, unless the author marks them."""

import numpy as np

from learnwalk.text import grammar as english
from learnwalk.text.discovery.phrases import Uses
from learnwalk.text.discovery.tokens import Flags, Tokens
from learnwalk.text.document import Part
from learnwalk.text.languages import ENGLISH

_FRAGMENT_SHARE = 0.9
_LEAST_EXCESS = 4
_MOSTLY = 0.6
# As in supply, family, anomaly, assembly, monopoly and butterfly.
_NOT_ADVERBS = ("pply", "iply", "amily", "maly", "mbly", "poly", "fly")


def are_rejected(uses: Uses, tokens: Tokens) -> Flags:
    rejected = _are_fragments(uses, tokens) | _are_everyday(uses, tokens) | _untaught(uses, tokens)
    if tokens.language == ENGLISH:
        return rejected | _are_no_english_names(uses, tokens)
    if tokens.grammar.capitalises_nouns:
        rejected |= _are_no_german_names(uses, tokens)
    return rejected | _untranslated(uses, tokens)


def _are_fragments(uses: Uses, tokens: Tokens) -> Flags:
    """One and the same content word nearly always precedes it, or follows it."""
    shares = [
        uses.commonest(tokens.lemma[side], tokens.content[side])
        for side in (uses.first - 1, uses.last + 1)
    ]
    return np.max(shares, axis=0) >= _FRAGMENT_SHARE


def _are_everyday(uses: Uses, tokens: Tokens) -> Flags:
    """One word that the book uses little more than anyone does, or that only leads the reader."""
    usual = uses.mean(tokens.excess[uses.first]) < np.log10(_LEAST_EXCESS)
    leading = np.array([tokens.grammar.exposition.issuperset(key) for key in uses.keys])
    return ((uses.length == 1) & usual) | leading


def _untaught(uses: Uses, tokens: Tokens) -> Flags:
    """Used in examples and exercises alone, in a book that is not made of those."""
    taught = np.array([paragraph.part is Part.PROSE for paragraph in tokens.prose.paragraphs])
    return (uses.total(taught[tokens.sentence[uses.first]]) == 0) & (taught.mean() > 0.3)


def _untranslated(uses: Uses, tokens: Tokens) -> Flags:
    """In a book of another language, the words of its English quotations and leftovers."""
    native = tokens.language.function_words
    foreign, own = (
        np.bincount(tokens.sentence, tokens.among(words))
        for words in (english.ENGLISH_FUNCTION_WORDS - native, native - english.ENGLISH_FUNCTION_WORDS)
    )
    return uses.mean((foreign > own)[tokens.sentence[uses.first]]) > _MOSTLY


def _are_no_english_names(uses: Uses, tokens: Tokens) -> Flags:
    """An adverb, a clause as in "line spanned", or a passing phrase such as "new matrix"."""
    first, last, compound = uses.first, uses.last, (uses.length > 1)[uses.phrase]
    adverb = tokens.each(lambda word: word.endswith("ly") and not word.endswith(_NOT_ADVERBS))
    participle = tokens.inflected("ed")[last] & ~tokens.joins_next[last - 1] & ~adverb[last - 1]
    # "Polynomials factor", but "sums of squares" and "Gauss's method".
    subject = tokens.inflected("s")[first] & tokens.each(str.islower)[first]
    subject &= tokens.content[first + 1] & ~tokens.among({"data"})[first]
    passing = tokens.among(english.ENGLISH_POINTING)[first] & ~tokens.joins_next[first]
    clause = participle | subject | passing | tokens.determiner[last + 1]
    return uses.mean(adverb[last] | (compound & clause)) > _MOSTLY


def _are_no_german_names(uses: Uses, tokens: Tokens) -> Flags:
    """A name ends in its only noun, or is an adjective that is said of something."""
    capital = tokens.each(lambda word: word[0].isupper())
    noun = tokens.lemma_mean(capital & ~tokens.opens) > _MOSTLY * tokens.lemma_mean(~tokens.opens)
    inner_noun = (uses.length > 1)[uses.phrase] & (noun & ~tokens.joins_next)[uses.first]
    is_noun = uses.mean(noun[uses.last]) > _MOSTLY
    adjective = tokens.each(lambda word: word.endswith(("ig", "isch", "iv", "bar", "al", "är")))
    return (uses.mean(inner_noun) > _MOSTLY) | ~(is_noun | (uses.mean(adjective[uses.last]) > 0.3))
