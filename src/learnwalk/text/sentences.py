"""Split a paragraph into sentences, and a sentence into words."""

import re
import sys
import unicodedata
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import NamedTuple

import sentencex

from learnwalk.limits import MAX_SENTENCE_WORDS
from learnwalk.text.document import DISPLAY, GAP
from learnwalk.text.languages.language import ENGLISH, Language

BREAK = "|"
"""Stands among the words for punctuation, which no phrase crosses."""
MARKS = "\u0300-\u036f\u0591-\u05bd\u05c1\u05c2\u064b-\u065f\u0900-\u0963"
"""Accents and vowel signs, which belong to a word though they are no letters."""

_PLAIN = str.maketrans(
    {"’": "'", "‘": "'", "ʼ": "'", "\u2010": "-", "\u2011": "-", "–": "-", "…": " … "}
    | dict.fromkeys("\xad\u200b\u200c\u200d\u2060\ufeff")
)
_AFTER_DISPLAY = re.compile(rf"(?<={DISPLAY})\s*(?=[A-Z][a-z ])")
# Addresses, paths, file names and identifiers, in formats that do not mark them as code.
_CODE = re.compile(
    r"""(?<!\S)(?=\S{,200}?(?:[_=\\@$<>{}]|://|\w\.\w\w|\w\(\d\)|/\S*/)|["“”(]*(?:~?/|--?)\w)"""
    r"\S*[^\s.,;:?!]"
)
_HIDDEN = re.compile(f"{GAP}|{_CODE.pattern}")
_WORD = re.compile(rf"(\w[\w{MARKS}]*(?:'\w+)*(?:\+\+|#)?(?:-(?=\w))?)|[^\w\s\"“”'`]+")
_ELIDED = re.compile(r"(?i)((?:[cdjlmnst]|\w*qu|\w*ll|un)')(\w.*)")
_QUOTE = re.compile(r"[\"“”„«»`]")
_CLOSING_QUOTES = re.compile(r"[\"“”«»`]*(?: »)?")
# The splitter's time can grow faster than its input, so a very long paragraph goes in pieces.
_PASSAGE = re.compile(
    r".{1,4000}\Z|.{1,4000}[a-z]{3}[.?!] (?=[A-Z])|.{1,4000} |.{1,4000}", re.DOTALL
)
_SOLID_PREFIX = re.compile(r"\b([Nn]on)-(?=[a-z])")


class Sentence(NamedTuple):
    words: list[str]
    text: str
    """As printed, with … for formulas and code."""


def split_sentences(
    paragraph: str, language: Language = ENGLISH, least_words: int = 2
) -> Iterator[Sentence]:
    """A fragment with under `least_words` is no sentence."""
    for masked, printed in _segments(_normalised(paragraph), language):
        words = _words(masked, language)
        for start in range(0, len(words), MAX_SENTENCE_WORDS):
            piece = words[start : start + MAX_SENTENCE_WORDS]
            if sum(word[0].isalpha() for word in piece) >= least_words:
                shown = printed if len(piece) == len(words) else joined(piece).replace(" |", ",")
                yield Sentence(piece, shown.replace(GAP, "…").replace(DISPLAY, "…"))


def _segments(text: str, language: Language) -> Iterator[tuple[str, str]]:
    """Each sentence with its code and quotation marks masked, and as it was."""
    hidden = iter(_HIDDEN.findall(text))
    quoted = _HIDDEN.sub(GAP, text)
    # The splitter takes all between two quotation marks as one sentence, however far apart.
    masked = _QUOTE.sub(" ", quoted)
    end = shown = 0
    for passage in chain.from_iterable(map(_PASSAGE.findall, _AFTER_DISPLAY.split(masked))):
        for sentence in map(str.strip, sentencex.segment(language.code, passage)):
            end = max(end, masked.find(sentence, end)) + len(sentence)
            closing = _CLOSING_QUOTES.match(quoted, end)
            start, shown = shown, closing.end() if closing else end
            printed = re.sub(GAP, lambda _: next(hidden), quoted[start:shown])
            yield sentence, printed.strip()


def joined(words: Iterable[str]) -> str:
    """The words of a phrase as they were printed."""
    return " ".join(words).replace("- ", "-").replace("' ", "'").removesuffix("-")


def split_words(phrase: str, language: Language = ENGLISH) -> list[str]:
    """The words of a concept's name, as they would stand in a sentence."""
    words = _words(_normalised(phrase), language)
    inner = [index for index, word in enumerate(words) if word not in (BREAK, GAP)]
    return words[inner[0] : inner[-1] + 1] if inner else []


def _normalised(text: str) -> str:
    """Without ligatures or soft hyphens, and with one kind of apostrophe and hyphen."""
    return _SOLID_PREFIX.sub(r"\1", unicodedata.normalize("NFKC", text).translate(_PLAIN))


def _words(text: str, language: Language) -> list[str]:
    """A word keeps the hyphen that joins it to the next, so that names keep their spelling."""
    words = [
        sys.intern(match[1]) if match[1] else GAP if match[0] == GAP else BREAK
        for match in _WORD.finditer(text.replace(GAP, f" {GAP} ").replace(DISPLAY, f" {GAP} "))
    ]
    if language.grammar.elides:
        parts = (found.groups() if (found := _ELIDED.match(word)) else (word,) for word in words)
        return list(chain.from_iterable(parts))
    return words
