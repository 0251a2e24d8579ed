"""Rule out the phrases that name no concept, however well they score.

`are_rejected` finds fragments, everyday words and pieces of clauses. An author's mark overrules it.
`are_people` finds the names of people, which are left out even if the author marks them.
`are_nouns`, `are_stress` and `are_of_any_subject` help to find central and defined terms.

Every function here that takes `Uses` returns a flag for each of its phrases.
"""

import re

import numpy as np

from learnwalk.text.discovery.phrases import (
    SENTENCE_BREAK,
    BookWords,
    Flags,
    Uses,
    of_next,
    of_previous,
)
from learnwalk.text.document import GAP, PassageKind
from learnwalk.text.grammar import (
    ENGLISH_BEFORE_VERBS,
    ENGLISH_FUNCTION_WORDS,
    ENGLISH_PREPOSITIONS,
)
from learnwalk.text.languages import ENGLISH
from learnwalk.text.words import PUNCTUATION

# A fragment has one and the same content word beside it in this share of its uses.
_FRAGMENT_SHARE = 0.9
# A lone word must be so many times commoner in the book than in general use, and a noun that is
# among the book's most used words less so.
_LEAST_EXCESS, _LEAST_EXCESS_IF_FREQUENT = 4, 2.5
_FREQUENT_SHARE = 1 / 1000
_MOSTLY = 0.6
# As in supply, family, anomaly, assembly, monopoly and butterfly.
_NOT_ADVERBS = ("pply", "iply", "amily", "maly", "mbly", "poly", "fly")
# A noun follows an article in this share of its uses, or more. English often has no article.
_NOUN_SHARE, _ENGLISH_NOUN_SHARE = 0.15, 0.04
_PREDICATE_SHARE = 0.15
# A word that the dictionary lacks is borrowed only if it is rarer than one in 30,000.
_LEAST_FOREIGN_RARITY = 4.5

_PARTICIPLE = re.compile(r"(?:[éiu]e?|[ai]d[oae]|[aiu]t[oaie]?)s?$")
_YEAR = re.compile(r"(1[0-9]|20)\d\d[a-d]?-?")
_PERSONAL_PRONOUNS = {"he", "she", "his", "her", "him"}
_SURNAME_PARTICLES = {"de", "van", "von", "der", "da", "du", "la"}
_IRREGULAR_PAST = {"said", "wrote", "found", "thought", "saw", "made", "gave", "took", "began"}


def are_rejected(uses: Uses, words: BookWords) -> Flags:
    """Return whether each phrase is unfit to name a concept, unless the author marks it."""
    are_fragments = uses.share_with_one_neighbour(words) >= _FRAGMENT_SHARE
    rejected = are_fragments | _are_everyday(uses, words) | _are_never_taught(uses, words)
    rejected |= _are_references(uses, words)
    if words.language == ENGLISH:
        return rejected | _break_english_grammar(uses, words)
    if words.grammar.capitalises_nouns:
        rejected |= _break_german_grammar(uses, words)
    elif words.grammar.head_first:
        rejected |= _break_romance_grammar(uses, words)
    return rejected | _are_untranslated(uses, words) | _are_joined_function_words(uses, words)


def are_nouns(uses: Uses, words: BookWords) -> Flags:
    """Return whether the book uses each phrase as a noun, as far as its grammar is known."""
    before, after = uses.first - 1, uses.last + 1
    if words.grammar.capitalises_nouns:
        return uses.mean(words.each(str.istitle)[uses.last]) > _MOSTLY
    if words.grammar.head_first:
        return uses.mean(words.is_determiner[before]) >= _NOUN_SHARE
    copula = words.among(words.grammar.copulas)
    leads = words.is_determiner | words.among(ENGLISH_PREPOSITIONS)
    as_noun = (leads[before] & ~words.is_content[after]) | (
        words.opens_sentence[uses.first] & copula[after]
    )
    as_other = _are_used_as_verb(uses, words) | (copula[before] & ~words.is_content[after])
    share = uses.mean(as_noun & ~as_other)
    return (share >= _ENGLISH_NOUN_SHARE) & (2 * share > uses.mean(as_other))


def are_stress(uses: Uses, words: BookWords) -> Flags:
    """Return whether each phrase is a verb, an adverb or a clause, as stressed words often are."""
    if words.language == ENGLISH:
        is_verb = (uses.length == 1) & (uses.mean(_are_used_as_verb(uses, words)) >= 0.5)
        return is_verb | _break_english_grammar(uses, words)
    if words.grammar.capitalises_nouns:
        return _break_german_grammar(uses, words)
    return _break_romance_grammar(uses, words) & words.grammar.head_first


def are_of_any_subject(uses: Uses, words: BookWords) -> Flags:
    """Return whether each phrase begins and ends with a word such as "main" or "problem"."""
    return uses.mean(words.is_general[uses.first] & words.is_general[uses.last]) > _MOSTLY


def _are_used_as_verb(uses: Uses, words: BookWords) -> Flags:
    """Flag each use, and not each phrase, that English shows to be a verb or a comparative."""
    objects = words.is_determiner | words.among({"us", "you", "them", "it", "both"})
    return (
        words.among(ENGLISH_BEFORE_VERBS)[uses.first - 1]
        | objects[uses.last + 1]
        | words.is_inflected("ed", "er", "est")[uses.last]
    ) & ~words.is_determiner[uses.first - 1]


def _are_everyday(uses: Uses, words: BookWords) -> Flags:
    """Flag lone words that the book uses much as anyone does, and words like "example"."""
    is_frequent = uses.count >= max(20, _FREQUENT_SHARE * len(words.printed))
    least = np.where(is_frequent & are_nouns(uses, words), _LEAST_EXCESS_IF_FREQUENT, _LEAST_EXCESS)
    usual = uses.mean(words.excess[uses.first]) < np.log10(least)
    exposition = np.array([words.grammar.exposition.issuperset(phrase) for phrase in uses.phrases])
    return ((uses.length == 1) & usual) | exposition


def _are_references(uses: Uses, words: BookWords) -> Flags:
    """Flag phrases that end in a word such as "eqn" or "Sect.", which only leads a reference."""
    number = words.each(lambda word: word == GAP or word[0].isdigit())
    # The full stop of "Sect." may have been taken for the end of its sentence.
    number |= words.among({SENTENCE_BREAK}) & np.roll(words.each(str.istitle), 2)
    leads = of_next(number | (words.among({PUNCTUATION}) & of_next(number)))
    flags = uses.mean(leads[uses.last]) > _MOSTLY
    for at in np.flatnonzero(flags):
        word = uses.phrases[at][-1].removesuffix("s")
        flags[at] = any(_abbreviates(word, full) for full in words.grammar.numbered)
    return flags


def _abbreviates(short: str, full: str) -> bool:
    """Return whether `short` abbreviates the word `full`, as "eq" and "eqn" do "equation"."""
    return 1 < len(short) < len(full) - 1 and full.startswith(short.removesuffix(full[-1]))


def _are_joined_function_words(uses: Uses, words: BookWords) -> Flags:
    """Flag hyphenated words such as "celle-ci" and "из-за", and phrases that end in one."""
    listed = words.language.function_words
    function = words.each(
        lambda word: word.removesuffix("-").casefold() in listed or words.lemma_of[word] in listed
    )
    joined = function & of_previous(function & words.joins_next)
    is_whole = (uses.length == 2) & are_nouns(uses, words)
    # After an article, "sous-ensemble" is a noun, though its parts are on the list.
    return (uses.mean(joined[uses.last]) > _MOSTLY) & ~is_whole


def _are_never_taught(uses: Uses, words: BookWords) -> Flags:
    """Flag phrases that are used only in examples, exercises and the like.

    None is flagged if such passages hold 70% of the book's sentences or more.
    """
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
    """Flag phrases whose grammar is not that of an English term.

    These are adverbs, pieces of clauses such as "line spanned", and phrases such as "new matrix"
    that only point at a thing.
    """
    first, last = uses.first, uses.last
    adverb = words.each(lambda word: word.endswith("ly") and not word.endswith(_NOT_ADVERBS))
    participle = words.is_inflected("ed")[last] & ~words.joins_next[last - 1] & ~adverb[last - 1]
    # "Polynomials factor", but "sums of squares" and "Gauss's method".
    subject = words.is_inflected("s")[first] & words.each(str.islower)[first]
    subject &= words.is_content[first + 1] & ~words.among({"data"})[first]
    pointing = words.among(words.grammar.pointing)[first] & ~words.joins_next[first]
    clause = participle | subject | pointing | words.is_determiner[last + 1]
    # "Momentum helps us", and "a mass moves".
    clause |= words.among({"us", "them"})[last + 1]
    singular = words.among({"a", "an", "each", "every"})[first - 1] & ~words.is_content[last + 1]
    clause |= singular & (uses.last == first + 1) & words.is_inflected("s")[last]
    return uses.mean(adverb[last] | (uses.is_compound & clause)) > _MOSTLY


def _break_romance_grammar(uses: Uses, words: BookWords) -> Flags:
    """Flag verbs, adverbs and clauses, in a language whose terms begin with their noun.

    Names, borrowed words and adjectives that follow "is" may be terms without an article.
    """
    grammar, first, last = words.grammar, uses.first, uses.last
    noun = words.lemma_mean(of_previous(words.is_determiner)) >= _NOUN_SHARE
    verb = words.each(lambda word: words.lemma_of[word].endswith(grammar.infinitives))
    conjugated = words.each(lambda word: not word.lower().startswith(words.lemma_of[word]))
    only_article = words.is_determiner & ~words.among(grammar.pronouns)
    after_pronoun = words.lemma_mean(of_previous(only_article)) < _NOUN_SHARE / 3
    noun &= ~(verb & after_pronoun & (words.lemma_mean(conjugated) > 0))
    verb &= ~noun
    adjective = words.each(lambda word: word.removesuffix("s").endswith(grammar.adjectives))
    foreign = words.each(lambda word: word.isalpha() and not words.language.knows(word.lower()))
    foreign &= ~verb & (words.rarity > _LEAST_FOREIGN_RARITY)
    adverb = words.each(lambda word: word.endswith(("ment", "mente"))) & ~noun
    adverb &= ~of_previous(words.among(grammar.connectors))
    name = words.each(lambda word: not word.islower()) & ~words.opens_sentence
    predicate = uses.mean(words.among(grammar.copulas)[first - 1]) >= _PREDICATE_SHARE
    predicate &= uses.mean((adjective | ~verb)[first]) > _MOSTLY
    begins_well = (uses.mean((noun | foreign | name)[first]) > _MOSTLY) | predicate
    pointing = words.each(lambda word: words.lemma_of[word] in grammar.pointing)
    # "La fonction renvoie la" is a clause, but "suite bornée" is a term.
    takes_object = verb[last] & conjugated[last] & ~_is_participle(words)[last]
    ends_badly = pointing[last] | (uses.is_compound & (pointing[first] | takes_object))
    # "La droite d'équation y = x" goes on in its formula.
    before_formula = words.among(grammar.connectors)[last - 1] & words.among({GAP})[last + 1]
    is_unfinished = uses.mean(uses.is_compound & before_formula) >= _FRAGMENT_SHARE
    return ~begins_well | is_unfinished | (uses.mean(ends_badly | adverb[last]) > _MOSTLY)


def _is_participle(words: BookWords) -> Flags:
    """Return whether each word ends as the participles of the Romance languages do."""
    return words.each(lambda word: bool(_PARTICIPLE.search(word)))


def _break_german_grammar(uses: Uses, words: BookWords) -> Flags:
    """Flag phrases whose grammar is not that of a German term.

    These end in neither a noun nor an adjective, or have several words of which the first is a noun
    that no hyphen joins to the next.
    """
    capital = words.each(lambda word: word[0].isupper())
    inside = ~words.opens_sentence
    noun = words.lemma_mean(capital & inside) > _MOSTLY * words.lemma_mean(inside)
    begins_with_noun = uses.is_compound & (noun & ~words.joins_next)[uses.first]
    ends_in_noun = uses.mean(noun[uses.last]) > _MOSTLY
    adjective = words.each(lambda word: word.endswith(words.grammar.adjectives))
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
    """Return whether a word is an ordinary word, and not only a proper name.

    It is if the book also prints it in lower case, or if the dictionary lists it so. In German, any
    word in the dictionary counts.
    """
    word = word.removesuffix("-").removesuffix("'s")
    if word.lower() in words.lemma_of:
        return True
    if words.grammar.capitalises_nouns:
        return words.language.knows(word)
    return words.language.knows(word.lower()) and words.language.lemma(word.lower()).islower()
