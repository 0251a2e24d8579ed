"""Rule out the phrases that name no concept, however well they score.

`are_rejected` finds fragments, everyday words and pieces of clauses. An author's mark overrules it.
`are_people` finds the names of people, which are left out even if the author marks them.

Every function here that takes `Uses` returns a flag for each of its phrases.
"""

import re

import numpy as np

from learnwalk.text.discovery.phrases import BookWords, Flags, Uses, of_next, of_previous
from learnwalk.text.document import PassageKind
from learnwalk.text.grammar import ENGLISH_FUNCTION_WORDS, ENGLISH_POINTING
from learnwalk.text.languages import ENGLISH
from learnwalk.text.words import PUNCTUATION

# A fragment has one and the same content word beside it in this share of its uses.
_FRAGMENT_SHARE = 0.9
# A lone word must be so many times commoner in the book than in general use.
_LEAST_EXCESS = 4
_MOSTLY = 0.6
# As in supply, family, anomaly, assembly, monopoly and butterfly.
_NOT_ADVERBS = ("pply", "iply", "amily", "maly", "mbly", "poly", "fly")
_GERMAN_ADJECTIVE_SUFFIXES = ("ig", "isch", "iv", "bar", "al", "är")

_YEAR = re.compile(r"(1[0-9]|20)\d\d[a-d]?-?")
_PERSONAL_PRONOUNS = {"he", "she", "his", "her", "him"}
_SURNAME_PARTICLES = {"de", "van", "von", "der", "da", "du", "la"}
_IRREGULAR_PAST = {"said", "wrote", "found", "thought", "saw", "made", "gave", "took", "began"}


def are_rejected(uses: Uses, words: BookWords) -> Flags:
    """Return whether each phrase is unfit to name a concept, unless the author marks it."""
    are_fragments = uses.share_with_one_neighbour(words) >= _FRAGMENT_SHARE
    rejected = are_fragments | _are_everyday(uses, words) | _are_never_taught(uses, words)
    if words.language == ENGLISH:
        return rejected | _break_english_grammar(uses, words)
    if words.grammar.capitalises_nouns:
        rejected |= _break_german_grammar(uses, words)
    return rejected | _are_untranslated(uses, words)


def _are_everyday(uses: Uses, words: BookWords) -> Flags:
    """Flag lone words that the book uses much as anyone does, and words like "example"."""
    usual = uses.mean(words.excess[uses.first]) < np.log10(_LEAST_EXCESS)
    exposition = np.array([words.grammar.exposition.issuperset(phrase) for phrase in uses.phrases])
    return ((uses.length == 1) & usual) | exposition


def _are_never_taught(uses: Uses, words: BookWords) -> Flags:
    """Flag phrases used only in examples and exercises, unless the book is made of those."""
    taught = np.array([paragraph.kind is PassageKind.PROSE for paragraph in words.prose.paragraphs])
    return (uses.total(taught[words.sentence[uses.first]]) == 0) & (taught.mean() > 0.3)


def _are_untranslated(uses: Uses, words: BookWords) -> Flags:
    """Flag phrases that stand mostly in the English sentences of a book in another language."""
    native = words.language.function_words
    english, own = (
        np.bincount(words.sentence, words.among(listed))
        for listed in (ENGLISH_FUNCTION_WORDS - native, native - ENGLISH_FUNCTION_WORDS)
    )
    return uses.mean((english > own)[words.sentence[uses.first]]) > _MOSTLY


def _break_english_grammar(uses: Uses, words: BookWords) -> Flags:
    """Flag adverbs, clauses such as "line spanned", and passing phrases such as "new matrix"."""
    first, last = uses.first, uses.last
    adverb = words.each(lambda word: word.endswith("ly") and not word.endswith(_NOT_ADVERBS))
    participle = words.is_inflected("ed")[last] & ~words.joins_next[last - 1] & ~adverb[last - 1]
    # "Polynomials factor", but "sums of squares" and "Gauss's method".
    subject = words.is_inflected("s")[first] & words.each(str.islower)[first]
    subject &= words.is_content[first + 1] & ~words.among({"data"})[first]
    pointing = words.among(ENGLISH_POINTING)[first] & ~words.joins_next[first]
    clause = participle | subject | pointing | words.is_determiner[last + 1]
    return uses.mean(adverb[last] | (uses.is_compound & clause)) > _MOSTLY


def _break_german_grammar(uses: Uses, words: BookWords) -> Flags:
    """Flag phrases that begin with a second noun, or end in neither a noun nor an adjective."""
    capital = words.each(lambda word: word[0].isupper())
    inside = ~words.opens_sentence
    noun = words.lemma_mean(capital & inside) > _MOSTLY * words.lemma_mean(inside)
    begins_with_noun = uses.is_compound & (noun & ~words.joins_next)[uses.first]
    ends_in_noun = uses.mean(noun[uses.last]) > _MOSTLY
    adjective = words.each(lambda word: word.endswith(_GERMAN_ADJECTIVE_SUFFIXES))
    ends_in_adjective = uses.mean(adjective[uses.last]) > 0.3
    return (uses.mean(begins_with_noun) > _MOSTLY) | ~(ends_in_noun | ends_in_adjective)


def are_people(uses: Uses, words: BookWords) -> Flags:
    """Return whether each phrase is the name of a person.

    Capitals are not enough, since terms such as "Python" and "Gauss's method" have them too. A
    person also takes no article, and is cited, is told of, or has a forename and a surname.
    """
    first, last, opens = uses.first, uses.last, words.opens_sentence
    punctuation = words.among({PUNCTUATION})
    initial = words.each(lambda word: len(word) == 1 and word.isupper())
    capital = words.each(lambda word: word[0].isupper() and word[-1] != word[-1].upper())
    name_parts = np.cumsum(capital | punctuation | words.among(_SURNAME_PARTICLES) | initial)
    all_name_parts = name_parts[last] - name_parts[first - 1] == uses.length[uses.phrase_number]
    # "The Markov chain" says nothing of Markov.
    article = words.is_determiner[first - 1]
    telling_uses = uses.total(~(article & words.is_content[last + 1])).clip(1)
    takes_no_article = uses.total(article & ~words.is_content[last + 1]) < 0.2 * telling_uses
    proper_name = (uses.mean(capital[last] & all_name_parts) >= 0.9) & takes_no_article

    uncommon = words.each(lambda word: word[0].isupper() and not _is_common_word(word, words))
    forename = (uncommon & ~opens & ~words.joins_next) | (of_previous(initial) & punctuation)
    year = words.each(lambda word: bool(_YEAR.fullmatch(word)))
    citation = words.begins(r"et al|and (?:his |her )?colleagues") | (
        punctuation & (of_next(year) | (of_next(uncommon) & np.roll(year, -3)))
    )
    signs = forename[first - 1] | citation[last + 1]
    if words.language == ENGLISH:
        past_tense = words.each(lambda word: word.endswith("ed") or word in _IRREGULAR_PAST)
        pronouns = np.bincount(words.sentence, words.among(_PERSONAL_PRONOUNS))[words.sentence]
        signs |= past_tense[last + 1] | (pronouns > 0)[first]
    acts_as_person = uses.total(signs & ~article) >= 0.3 * telling_uses
    full_name = (uses.length > 1) & (uses.mean(uncommon[first] & uncommon[last] & ~article) > 0.5)
    # A common word that only ever opens a sentence has a capital for that reason alone.
    capital_tells = uses.total(~opens[last] | uncommon[last] | uses.is_compound) > 0
    return proper_name & capital_tells & (acts_as_person | full_name)


def _is_common_word(word: str, words: BookWords) -> bool:
    """Return whether the book has a word in lower case, or the dictionary as an ordinary word."""
    word = word.removesuffix("-").removesuffix("'s")
    if word.lower() in words.lemma_of:
        return True
    if words.grammar.capitalises_nouns:
        return words.language.knows(word)
    return words.language.knows(word.lower()) and words.language.lemma(word.lower()).islower()
