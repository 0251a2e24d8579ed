"""Spell a concept as the book does: "leading entry", and not its lemmas, "lead entry"."""

from collections import Counter
from collections.abc import Sequence

from learnwalk.text.discovery.tokens import STOP, Tokens
from learnwalk.text.lemmas import Key
from learnwalk.text.sentences import joined


def printed_name(key: Key, starts: Sequence[int], tokens: Tokens) -> str:
    """The commonest singular spelling, if there is one, with capitals only if it needs them."""
    links = [at for at, lemma in enumerate(key) if at and lemma in tokens.grammar.links]
    head = 0 if tokens.grammar.head_first else links[0] - 1 if links else len(key) - 1
    spellings = [(tokens.words[at : at + len(key)], tokens.words[at - 1] == STOP) for at in starts]
    form = tokens.prose.lemmatiser.form
    bare = [(words, opens) for words, opens in spellings if form(words[head]) == key[head]]
    # "Learning" and "conditioning" are nouns, whose lemmas are not their names.
    gerunds = [(words, opens) for words, opens in spellings if words[head].endswith("ing")]
    pool = gerunds if len(gerunds) > len(bare) else bare or spellings
    counts = Counter(joined(words).lower() for words, _ in pool)
    # The shortest is the least inflected: "lineare Abbildung", not "linearen Abbildung".
    commonest = (
        min(counts, key=len)
        if tokens.grammar.capitalises_nouns
        else max(counts, key=counts.__getitem__)
    )
    printed = [
        (joined(words), opens) for words, opens in pool if joined(words).lower() == commonest
    ]
    # A capital at the start of a sentence says nothing.
    within = Counter(name for name, opens in printed if not opens or name[1:] != commonest[1:])
    if not within and tokens.grammar.capitalises_nouns:
        return printed[0][0]
    if not within or 4 * within[commonest] >= within.total():
        return commonest
    return within.most_common(1)[0][0]
