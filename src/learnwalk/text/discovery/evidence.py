"""What the uses of a phrase say about whether it names a concept, in any language."""

from collections import Counter

import numpy as np
from numpy.typing import NDArray

from learnwalk.text.discovery.phrases import Uses
from learnwalk.text.discovery.tokens import STOP, Tokens, after, before
from learnwalk.text.document import Part

Evidence = dict[str, NDArray]
"""Each measure, with its value for every phrase."""

# As if this many more uses were evenly spread: the few words of one anecdote are no burst.
_DOUBT = 3
_PASSAGE_SENTENCES = 30
_CORE_SHARE = 1 / 3000


def general_evidence(uses: Uses, tokens: Tokens) -> Evidence:
    return (
        _of_the_words(uses, tokens)
        | _of_the_neighbours(uses, tokens)
        | _of_the_places(uses, tokens)
    )


def by_position(name: str, values: NDArray, uses: Uses) -> Evidence:
    """A property of words weighs differently in a lone word and at either end of a compound."""
    first, last = uses.mean(values[uses.first]), uses.mean(values[uses.last])
    compound = uses.length > 1
    return {
        f"{name}, lone word": ~compound * last,
        f"{name}, first word": compound * first,
        f"{name}, last word": compound * last,
    }


def of_sentences(values: NDArray, uses: Uses, tokens: Tokens) -> NDArray:
    """How rich in `values` the sentences of a phrase are, in standard deviations."""
    shares = np.bincount(tokens.sentence, values) / np.bincount(tokens.sentence)
    standard = (shares - shares.mean()) / (shares.std() or 1)
    return uses.mean(standard[tokens.sentence[uses.first]])


def _of_the_words(uses: Uses, tokens: Tokens) -> Evidence:
    compound = uses.length > 1
    log_uses = np.log(uses.count)
    lemma_uses = np.log(np.bincount(tokens.lemma))[tokens.lemma]
    head = 0 if tokens.grammar.head_first else -1
    siblings = Counter(key[head] for key in uses.keys if len(key) == 2)
    exposition = tokens.each(lambda word: tokens.lemma_of[word] in tokens.grammar.exposition)
    capital = tokens.each(str.istitle) & (not tokens.grammar.capitalises_nouns)
    within = ~tokens.opens
    return {
        "uses": log_uses,
        "compound": compound,
        "three words or more": uses.length > 2,
        "joined by of": np.array([not tokens.grammar.connectors.isdisjoint(key) for key in uses.keys]),
        "hyphenated": uses.mean(tokens.joins_next[uses.first]),
        "share of its first word's uses": log_uses - uses.mean(lemma_uses[uses.first]),
        "share of its last word's uses": log_uses - uses.mean(lemma_uses[uses.last]),
        "compounds with the same head": compound * np.log1p([siblings[k[head]] for k in uses.keys]),
        "capitalised": uses.total((capital & within)[uses.first])
        / (uses.total(within[uses.first]) + 0.5),
        **by_position("rarity in general use", tokens.rarity.clip(3, 6.5) - 4.5, uses),
        **by_position("excess over general use", tokens.excess.clip(0, 2.5), uses),
        **by_position("word of exposition", exposition, uses),
    }


def _of_the_neighbours(uses: Uses, tokens: Tokens) -> Evidence:
    previous, following = uses.first - 1, uses.last + 1
    content, determiner = tokens.content, tokens.determiner
    link, copula = tokens.among(tokens.grammar.connectors), tokens.among(tokens.grammar.copulas)
    ends = ~content[following]
    noun = ~after(content) & before(determiner | content | link)
    naming = tokens.following(
        f"(?:{tokens.grammar.naming or STOP * 2})(?: (?:{'|'.join(tokens.grammar.determiners)}))?"
    )
    named = naming[uses.first] & ends
    return {
        "uses with no content word beside it": np.log1p(uses.total(~content[previous] & ends)),
        "before a content word": uses.mean(~ends),
        "nearly always before a content word": uses.mean(~ends) > 0.7,
        "after a content word": uses.mean(content[previous]),
        "beside one and the same word": np.maximum(
            uses.commonest(tokens.lemma[previous], content[previous]),
            uses.commonest(tokens.lemma[following], ~ends),
        ),
        "after a determiner": uses.mean(determiner[previous] & ends),
        "uses as a noun": np.log1p(uses.total((determiner | link)[previous] & ends)),
        "last word is a noun elsewhere": uses.mean(tokens.lemma_mean(noun, 1)[uses.last]),
        "after is": uses.mean(copula[previous] & ends),
        "as the X of": uses.mean(determiner[previous] & link[following]),
        "before of": uses.mean(link[following]),
        "before a determiner": uses.mean((determiner & ~link)[following]),
        "before a number": uses.mean(tokens.each(lambda word: word[0].isdigit())[following]),
        "opens a sentence": uses.mean(
            (tokens.opens | before(determiner & tokens.opens))[uses.first]
        ),
        "is called X": uses.total(named) > 0,
        "is called X, when new": uses.total(named & uses.is_new) > 0,
    }


def _of_the_places(uses: Uses, tokens: Tokens) -> Evidence:
    sentence = tokens.sentence[uses.first]
    gap = np.where(uses.turn > 0, np.diff(sentence, prepend=0), 0)
    even_gap = (len(tokens.prose.words) / uses.count)[uses.phrase]
    returns = uses.total(gap > _PASSAGE_SENTENCES)
    parts = [paragraph.part for paragraph in tokens.prose.paragraphs]
    taught, asked = (np.array([p is part for p in parts]) for part in (Part.PROSE, Part.EXERCISE))
    common = np.bincount(tokens.lemma)[tokens.lemma] > _CORE_SHARE * len(tokens.words)
    return {
        "burstiness": uses.total((gap > 0) * np.log(even_gap / gap.clip(1)))
        / (uses.total(gap > 0) + _DOUBT),
        "later passages": np.log1p(returns),
        "in a later passage": returns > 0,
        "outside examples and exercises": uses.mean(taught[sentence]) - taught.mean(),
        "taught and then asked": (uses.total(taught[sentence]) > 1)
        & (uses.total(asked[sentence]) > 0),
        "among the book's own words": of_sentences(
            tokens.content & common & (tokens.excess > 1), uses, tokens
        ),
        "among numbers": of_sentences(tokens.each(lambda word: word[0].isdigit()), uses, tokens),
    }
