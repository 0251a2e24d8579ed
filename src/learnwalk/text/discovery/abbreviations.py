"""The abbreviations that a book defines, as in "abstract syntax tree (AST)"."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator

from learnwalk.text.sentences import Prose
from learnwalk.text.words import Phrase

_SHORT = r"\b([a-z]?[A-Z][A-Za-z-]{0,6}[A-Z])s?\b"
_WORD = r"[^\W\d_][\w'/-]{0,40}"
_AFTER_LONG = re.compile(
    rf"(?:\((?:or )?|, or |, abbreviated (?:as )?){_SHORT}(?=[),.;]| for short)"
)
_BEFORE_LONG = re.compile(
    rf"{_SHORT}(?: \(|, or |,? (?:which )?(?:stands for|is short for|short for) )"
    rf"({_WORD}(?: {_WORD}){{0,7}})"
)
_LAST_WORDS = re.compile(rf"(?:{_WORD} ){{0,7}}{_WORD}$")


def defined_abbreviations(prose: Prose) -> dict[Phrase, Phrase]:
    """The long form of each, unless the book gives it several."""
    meanings: defaultdict[Phrase, Counter[Phrase]] = defaultdict(Counter)
    for short, long in _definitions(prose):
        meanings[prose.phrase(short)][prose.phrase(long)] += 1
    return {
        short: found.most_common(1)[0][0]
        for short, found in meanings.items()
        if max(found.values()) > found.total() / 2
    }


def _definitions(prose: Prose) -> Iterator[tuple[str, str]]:
    for text in prose.texts:
        candidates = []
        for found in _AFTER_LONG.finditer(text):
            lead = _LAST_WORDS.search(
                text[max(0, found.start() - 120) : found.start()].strip(' "”')
            )
            words = lead[0].split() if lead else []
            candidates.append((found[1], [words[start:] for start in reversed(range(len(words)))]))
        for found in _BEFORE_LONG.finditer(text):
            words = found[2].split()
            candidates.append((found[1], [words[: end + 1] for end in range(len(words))]))
        for short, phrases in candidates:
            fitting = [words for words in phrases if _spells(short, words, prose)]
            # The longest gives the most initials: AAPA is not the APA's "Association".
            if fitting and short not in fitting[-1]:
                yield short, " ".join(fitting[-1])


def _spells(short: str, words: list[str], prose: Prose) -> bool:
    """Whether each content word gives its initial, and perhaps more of its letters, in order."""
    parts = re.split("[ /-]", " ".join(words).lower())
    function_words = prose.language.function_words
    if parts[0] in function_words or parts[-1] in function_words:
        return False
    letters = short.lower().replace("-", "")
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
