"""Score how likely each phrase is to name a concept, by the way in which the book uses it.

A *measure* is one number for each phrase, such as the share of its uses that follow "is called".
Some measures hold in any language: those of a phrase's words, of its neighbours, and of its spread
through the book. English adds measures of definitions, of parts of speech and of style. A phrase's
score is the weighted sum of its measures.

weights.json holds a weight for each measure, under the measure's name. After adding or changing a
measure, refit the weights with benchmarks/fit_scoring.py.
"""

import json
from collections import Counter
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from learnwalk.text.discovery.phrases import (
    BookWords,
    Flags,
    Numbers,
    Uses,
    of_next,
    of_previous,
)
from learnwalk.text.document import PassageKind
from learnwalk.text.grammar import (
    ENGLISH_AFTER_VERBS,
    ENGLISH_BEFORE_VERBS,
    ENGLISH_DEGREES,
    ENGLISH_EXPOSITION,
    ENGLISH_NARRATION,
    ENGLISH_SCHOLARLY,
)
from learnwalk.text.languages import ENGLISH

Evidence = dict[str, NDArray]
"""The name of each measure, with its value for every phrase."""

Weights = dict[str, dict[str, float]]
"""For "English" and for "other" languages, the weight of each measure."""

WEIGHTS_FILE = Path(__file__).with_name("weights.json")

# Burstiness counts so many more uses as evenly spread: the few words of one anecdote are no burst.
_EXTRA_EVEN_USES = 3
# A use that comes so many sentences after the last begins a new passage.
_PASSAGE_SENTENCES = 30
# A lemma that makes this share of all words is one that the book uses often.
_OFTEN_USED_SHARE = 1 / 3000

# These hint at a definition, but are too common to show one. See `Grammar.definitions`.
_LOOSE_DEFINITIONS = {
    "X are": (r"¶(?: an?| the)?", "is|are"),
    "or X": (r"\| (?:or|the|an?)", "[|¶]"),
    "X, which is": (
        r"[|¶]|an?|the|and|of|is|by|in|as|to",
        r"\| (?:which (?:is|are|means|refers|involves)|an?|the|or|in which|meaning)",
    ),
    "is its X": (r"(?:is|are) (?:the|its|an?|their)", "[|¶]|of|_"),
    "such a thing is X": ("is|are", "[|¶]"),
}
_ABSTRACT_SUFFIXES = (
    "ion", "ism", "ity", "ence", "ance", "ment", "logy", "sis", "ia", "ness", "ency",
)  # fmt: skip


def score_phrases(uses: Uses, words: BookWords, weights: Weights) -> Numbers:
    """Return the log-odds that each phrase is a concept, above those of the book's average phrase.

    Parameters
    ----------
    uses : Uses
        The phrases to score, with their uses.
    words : BookWords
        The book.
    weights : Weights
        The weight of each measure, such as `fitted_weights` gives.

    Returns
    -------
    ndarray of float, shape (phrases,)
    """
    weight = weights["English" if words.language == ENGLISH else "other"]
    return np.sum([weight[name] * values for name, values in evidence_for(uses, words).items()], 0)


@cache
def fitted_weights() -> Weights:
    """Return the weight of each measure of evidence, from learnwalk's own weights.json."""
    return dict(json.loads(WEIGHTS_FILE.read_text(encoding="utf-8")))


def evidence_for(uses: Uses, words: BookWords) -> Evidence:
    """Return each measure that applies in the book's language, with its value for every phrase.

    Each measure's mean over the phrases is subtracted, so that a book's style or length does not
    raise or lower all its scores.
    """
    evidence = evidence_in_any_language(uses, words)
    if words.language == ENGLISH:
        evidence |= _measure_definitions(uses, words)
        evidence |= _measure_parts_of_speech(uses, words)
        evidence |= _measure_style(uses, words)
    return {name: values - values.mean() for name, values in evidence.items()}


# Measures for any language


def evidence_in_any_language(uses: Uses, words: BookWords) -> Evidence:
    """Return the measures that can be taken whatever the book's language."""
    return (
        _measure_own_words(uses, words)
        | _measure_neighbours(uses, words)
        | _measure_spread(uses, words)
    )


def _measure_own_words(uses: Uses, words: BookWords) -> Evidence:
    """Measure the words of each phrase: how many, how rare, and how much used without it."""
    grammar = words.grammar
    compound = uses.length > 1
    log_uses = np.log(uses.count)
    log_lemma_uses = np.log(words.lemma_uses)
    head = 0 if grammar.head_first else -1
    pairs_by_head = Counter(phrase[head] for phrase in uses.phrases if len(phrase) == 2)
    same_head = [pairs_by_head[phrase[head]] for phrase in uses.phrases]
    has_connector = [not grammar.connectors.isdisjoint(phrase) for phrase in uses.phrases]
    exposition = words.each(lambda word: words.lemma_of[word] in grammar.exposition)
    capital = words.each(str.istitle) & (not grammar.capitalises_nouns)
    inside = ~words.opens_sentence
    return {
        "uses": log_uses,
        "compound": compound,
        "three words or more": uses.length > 2,
        "joined by of": np.array(has_connector),
        "hyphenated": uses.mean(words.joins_next[uses.first]),
        "share of its first word's uses": log_uses - uses.mean(log_lemma_uses[uses.first]),
        "share of its last word's uses": log_uses - uses.mean(log_lemma_uses[uses.last]),
        "compounds with the same head": compound * np.log1p(same_head),
        "capitalised": uses.total((capital & inside)[uses.first])
        / (uses.total(inside[uses.first]) + 0.5),
        **_by_place_in_phrase("rarity in general use", words.rarity.clip(3, 6.5) - 4.5, uses),
        **_by_place_in_phrase("excess over general use", words.excess.clip(0, 2.5), uses),
        **_by_place_in_phrase("word of exposition", exposition, uses),
    }


def _measure_neighbours(uses: Uses, words: BookWords) -> Evidence:
    """Measure what stands just before and after each phrase, which shows if it is a whole noun."""
    grammar = words.grammar
    previous, following = uses.first - 1, uses.last + 1
    content, determiner, opens = words.is_content, words.is_determiner, words.opens_sentence
    connector, copula = words.among(grammar.connectors), words.among(grammar.copulas)
    ends = ~content[following]
    noun = ~of_next(content) & of_previous(determiner | content | connector)
    named = words.follows_naming[uses.first] & ends
    return {
        "uses with no content word beside it": np.log1p(uses.total(~content[previous] & ends)),
        "before a content word": uses.mean(~ends),
        "nearly always before a content word": uses.mean(~ends) > 0.7,
        "after a content word": uses.mean(content[previous]),
        "beside one and the same word": uses.share_with_one_neighbour(words),
        "after a determiner": uses.mean(determiner[previous] & ends),
        "uses as a noun": np.log1p(uses.total((determiner | connector)[previous] & ends)),
        "last word is a noun elsewhere": uses.mean(words.lemma_mean(noun, 1)[uses.last]),
        "after is": uses.mean(copula[previous] & ends),
        "as the X of": uses.mean(determiner[previous] & connector[following]),
        "before of": uses.mean(connector[following]),
        "before a determiner": uses.mean((determiner & ~connector)[following]),
        "before a number": uses.mean(words.each(lambda word: word[0].isdigit())[following]),
        "opens a sentence": uses.mean((opens | of_previous(determiner & opens))[uses.first]),
        "is called X": uses.total(named) > 0,
        "is called X, when new": uses.total(named & uses.is_new) > 0,
    }


def _measure_spread(uses: Uses, words: BookWords) -> Evidence:
    """Measure where in the book each phrase is used: in bursts, again later, or in exercises."""
    sentence = words.sentence[uses.first]
    gap = np.where(uses.ordinal > 0, np.diff(sentence, prepend=0), 0)
    even_gap = (len(words.prose.words) / uses.count)[uses.phrase_number]
    later_passages = uses.total(gap > _PASSAGE_SENTENCES)
    kinds = [paragraph.kind for paragraph in words.prose.paragraphs]
    taught, asked = (
        np.array([p is kind for p in kinds]) for kind in (PassageKind.PROSE, PassageKind.EXERCISE)
    )
    often_used = words.lemma_uses > _OFTEN_USED_SHARE * len(words.printed)
    own_word = words.is_content & often_used & (words.excess > 1)
    number = words.each(lambda word: word[0].isdigit())
    return {
        "burstiness": uses.total((gap > 0) * np.log(even_gap / gap.clip(1)))
        / (uses.total(gap > 0) + _EXTRA_EVEN_USES),
        "later passages": np.log1p(later_passages),
        "in a later passage": later_passages > 0,
        "outside examples and exercises": uses.mean(taught[sentence]) - taught.mean(),
        "taught and then asked": (uses.total(taught[sentence]) > 1)
        & (uses.total(asked[sentence]) > 0),
        "among the book's own words": _richness_of_sentences(own_word, uses, words),
        "among numbers": _richness_of_sentences(number, uses, words),
    }


# Measures for English


def _measure_definitions(uses: Uses, words: BookWords) -> Evidence:
    """Measure whether each phrase stands in the turns of phrase that introduce a term."""
    found = {
        name: words.follows(leading)[uses.first] & words.begins(trailing)[uses.last + 1]
        for name, (leading, trailing) in {**words.grammar.definitions, **_LOOSE_DEFINITIONS}.items()
    }
    defining = np.any(list(found.values()), axis=0)
    return {
        **{name: uses.total(matches) > 0 for name, matches in found.items()},
        "uses that read like definitions": np.log1p(uses.total(defining)),
        "reads like a definition, when new": uses.total(defining & uses.is_new) > 0,
    }


def _measure_parts_of_speech(uses: Uses, words: BookWords) -> Evidence:
    """Measure how much each phrase behaves like a verb, an adjective, an adverb or a noun."""

    def lemma_ends(*suffixes: str) -> Flags:
        return words.each(lambda word: words.lemma_of[word].endswith(suffixes))

    first, last = uses.first, uses.last
    before_verb = words.among(ENGLISH_BEFORE_VERBS)
    verb = words.lemma_mean(of_previous(before_verb) | of_next(words.is_determiner), 2)
    plural = uses.mean(words.is_inflected("s")[last])
    past = words.each(
        lambda word: words.lemma_counts[lemma := words.lemma_of[word]] > 1 and _past_share(lemma)
    )
    return {
        **_by_place_in_phrase("verb elsewhere", verb, uses),
        **_by_place_in_phrase("verb in general use", past, uses),
        **_by_place_in_phrase("adjective suffix", lemma_ends(*words.grammar.adjectives), uses),
        "after we or to": uses.mean(before_verb[first - 1]),
        "before a preposition": uses.mean(words.among(ENGLISH_AFTER_VERBS)[last + 1]),
        "after more or very": uses.mean(words.among(ENGLISH_DEGREES)[first - 1]),
        "abstract suffix": uses.mean(lemma_ends(*_ABSTRACT_SUFFIXES)[last]),
        "adverb": uses.mean(lemma_ends("ly")[last]),
        "comparative": uses.mean(words.is_inflected("er", "est")[first]),
        "participle": uses.mean(words.is_inflected("ed")[last]),
        "plural": plural,
        "both singular and plural": (plural > 0.05) & (plural < 0.9),
    }


@cache
def _past_share(lemma: str) -> float:
    """Return the share that a word's "-ed" form has of the uses of both forms in general English.

    It is from 0 to 1, and is high for a verb and near 0 for a word that is only a noun.
    """
    stems = {lemma.removesuffix("e"), lemma + lemma[-1], lemma.removesuffix("y") + "i"}
    past = sum(ENGLISH.frequency(f"{stem}ed") for stem in sorted(stems))
    return past / (past + ENGLISH.frequency(lemma) + 2e-7)


def _measure_style(uses: Uses, words: BookWords) -> Evidence:
    """Measure whether each phrase belongs to any scholarly prose, to stories or to examples."""
    scholarly = ENGLISH_SCHOLARLY | ENGLISH_EXPOSITION
    is_scholarly = words.each(lambda word: words.lemma_of[word] in scholarly)
    illustrating = words.begins("for example|for instance|such as|suppose|imagine")
    return {
        **_by_place_in_phrase("word of any subject", is_scholarly, uses),
        "in stories": _richness_of_sentences(words.among(ENGLISH_NARRATION), uses, words),
        "in illustrations": _richness_of_sentences(illustrating, uses, words),
    }


# From a value for each word to a measure


def _by_place_in_phrase(name: str, values: NDArray, uses: Uses) -> Evidence:
    """Turn a value for each word of the book into three measures of each phrase.

    They are "<name>, lone word" for a phrase of one word, and "<name>, first word" and "<name>,
    last word" for a longer one. A measure that does not apply to a phrase is 0.
    """
    first, last = uses.mean(values[uses.first]), uses.mean(values[uses.last])
    compound = uses.length > 1
    return {
        f"{name}, lone word": ~compound * last,
        f"{name}, first word": compound * first,
        f"{name}, last word": compound * last,
    }


def _richness_of_sentences(flagged: Flags, uses: Uses, words: BookWords) -> Numbers:
    """Return, for each phrase, the mean share of flagged words in the sentences that use it.

    The share is given in standard deviations above that of the book's average sentence.
    """
    shares = np.bincount(words.sentence, flagged) / np.bincount(words.sentence)
    standardised = (shares - shares.mean()) / (shares.std() or 1)
    return uses.mean(standardised[words.sentence[uses.first]])
