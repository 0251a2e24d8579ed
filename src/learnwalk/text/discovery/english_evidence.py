"""What English adds: the turns of phrase that introduce a term, and parts of speech."""

from functools import cache

import numpy as np

from learnwalk.text import grammar as english
from learnwalk.text.discovery.evidence import Evidence, by_position, of_sentences
from learnwalk.text.discovery.phrases import Uses
from learnwalk.text.discovery.tokens import Flags, Tokens, after, before
from learnwalk.text.languages import ENGLISH

_ASIDE = r"(?:\| [^|¶]{,40} \| )?"
_IS_THE = r"(?:is|are) (?:an?|the|one|any|_|defined|when)"
# The words before a term, and after it. A bar is punctuation, ¶ a full stop, and _ a formula.
_DEFINITIONS = {
    "we call this X": (r"(?:call|say|refer) [^¶]{,80}?(?:an?|the|is|are|as)", r"[|¶]|if|of|when"),
    "is X if": (r"(?:is|are)(?: an?| in)?", r"(?:_ |\| |to \S+ )?(?:if|when|whenever|provided)"),
    "X is a": (r"(?:[|¶]|then|and|while)(?: an?| the)?(?: _)?", f"(?:_ )?{_ASIDE}{_IS_THE}"),
    "the X of a thing is the": (
        r"(?:[|¶]|then|and) (?:an?|the)(?: _)?",
        rf"(?:_ )?(?:of|for|between|from|in|on|associated) [^|¶]{{,60}}? {_IS_THE}",
    ),
    "X refers to": (
        r"[|¶]|an?|the|and",
        _ASIDE + "(?:refers? to|(?:occurs?|happens) when|means|involves|describes|is defined"
        "|is characterized|consists of|states that)",
    ),
    "X are": (r"¶(?: an?| the)?", "is|are"),
    "or X": (r"\| (?:or|the|an?)", "[|¶]"),
    "X, which is": (
        r"[|¶]|an?|the|and|of|is|by|in|as|to",
        r"\| (?:which (?:is|are|means|refers|involves)|an?|the|or|in which|meaning)",
    ),
    "is its X": (r"(?:is|are) (?:the|its|an?|their)", "[|¶]|of|_"),
    "such a thing is X": ("is|are", "[|¶]"),
}
_ABSTRACT = ("ion", "ism", "ity", "ence", "ance", "ment", "logy", "sis", "ia", "ness", "ency")
_ADJECTIVE = ("al", "ic", "ive", "ous", "ble", "ful", "ary", "less")


def english_evidence(uses: Uses, tokens: Tokens) -> Evidence:
    return _definitions(uses, tokens) | _parts_of_speech(uses, tokens) | _register(uses, tokens)


def _definitions(uses: Uses, tokens: Tokens) -> Evidence:
    found = {
        name: tokens.following(leading)[uses.first] & tokens.opening(trailing)[uses.last + 1]
        for name, (leading, trailing) in _DEFINITIONS.items()
    }
    defining = np.any(list(found.values()), axis=0)
    return {
        **{name: uses.total(places) > 0 for name, places in found.items()},
        "uses that read like definitions": np.log1p(uses.total(defining)),
        "reads like a definition, when new": uses.total(defining & uses.is_new) > 0,
    }


def _parts_of_speech(uses: Uses, tokens: Tokens) -> Evidence:
    def ending(*suffixes: str) -> Flags:
        return tokens.each(lambda word: tokens.lemma_of[word].endswith(suffixes))

    first, last = uses.first, uses.last
    before_verb = tokens.among(english.ENGLISH_BEFORE_VERBS)
    verb = tokens.lemma_mean(before(before_verb) | after(tokens.determiner), 2)
    plural = uses.mean(tokens.inflected("s")[last])
    past = tokens.each(
        lambda word: tokens.uses[lemma := tokens.lemma_of[word]] > 1 and _past(lemma)
    )
    return {
        **by_position("verb elsewhere", verb, uses),
        **by_position("verb in general use", past, uses),
        **by_position("adjective suffix", ending(*_ADJECTIVE), uses),
        "after we or to": uses.mean(before_verb[first - 1]),
        "before a preposition": uses.mean(tokens.among(english.ENGLISH_AFTER_VERBS)[last + 1]),
        "after more or very": uses.mean(tokens.among(english.ENGLISH_DEGREES)[first - 1]),
        "abstract suffix": uses.mean(ending(*_ABSTRACT)[last]),
        "adverb": uses.mean(ending("ly")[last]),
        "comparative": uses.mean(tokens.inflected("er", "est")[first]),
        "participle": uses.mean(tokens.inflected("ed")[last]),
        "plural": plural,
        "both singular and plural": (plural > 0.05) & (plural < 0.9),
    }


def _register(uses: Uses, tokens: Tokens) -> Evidence:
    general = english.ENGLISH_SCHOLARLY | english.ENGLISH_EXPOSITION
    is_general = tokens.each(lambda word: tokens.lemma_of[word] in general)
    illustrating = tokens.opening("for example|for instance|such as|suppose|imagine")
    return {
        **by_position("word of any subject", is_general, uses),
        "in stories": of_sentences(tokens.among(english.ENGLISH_NARRATION), uses, tokens),
        "in illustrations": of_sentences(illustrating, uses, tokens),
    }


@cache
def _past(lemma: str) -> float:
    """How common its past tense is in general use, beside the word itself, from 0 to 1."""
    stems = {lemma.removesuffix("e"), lemma + lemma[-1], lemma.removesuffix("y") + "i"}
    past = sum(ENGLISH.frequency(f"{stem}ed") for stem in sorted(stems))
    return past / (past + ENGLISH.frequency(lemma) + 2e-7)
