"""Split a paragraph into sentences, and a sentence into words."""

import re
import sys
import unicodedata
from collections.abc import Iterator
from itertools import chain

import sentencex

from learnwalk.text.document import DISPLAY, GAP
from learnwalk.text.limits import MAX_SENTENCE_WORDS

BREAK = "|"
"""Stands among the words for punctuation, which no phrase crosses."""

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
_WORD = re.compile(r"(\w+(?:'\w+)*(?:\+\+|#)?(?:-(?=\w))?)|[^\w\s\"“”'`]+")
_QUOTES = re.compile(r"[\"“”`]+")
# The splitter's time can grow faster than its input, so a very long paragraph goes in pieces.
_PASSAGE = re.compile(
    r".{1,4000}\Z|.{1,4000}[a-z]{3}[.?!] (?=[A-Z])|.{1,4000} |.{1,4000}", re.DOTALL
)
_SOLID_PREFIX = re.compile(r"\b([Nn]on)-(?=[a-z])")


def split_sentences(paragraph: str) -> Iterator[list[str]]:
    """The words of each sentence. A fragment with under two words is not one."""
    text = _CODE.sub(GAP, _normalised(paragraph))
    # The splitter takes all between two quotation marks as one sentence, however far apart.
    text = _QUOTES.sub(" ", text)
    for passage in chain.from_iterable(map(_PASSAGE.findall, _AFTER_DISPLAY.split(text))):
        for sentence in sentencex.segment("en", passage):
            words = _words(sentence)
            for start in range(0, len(words), MAX_SENTENCE_WORDS):
                piece = words[start : start + MAX_SENTENCE_WORDS]
                if sum(word[0].isalpha() for word in piece) > 1:
                    yield piece


def split_words(phrase: str) -> list[str]:
    """The words of a concept's name, as they would stand in a sentence."""
    words = _words(_normalised(phrase))
    inner = [index for index, word in enumerate(words) if word not in (BREAK, GAP)]
    return words[inner[0] : inner[-1] + 1] if inner else []


def _normalised(text: str) -> str:
    """Without ligatures or soft hyphens, and with one kind of apostrophe and hyphen."""
    return _SOLID_PREFIX.sub(r"\1", unicodedata.normalize("NFKC", text).translate(_PLAIN))


def _words(text: str) -> list[str]:
    """A word keeps the hyphen that joins it to the next, so that names keep their spelling."""
    return [
        sys.intern(match[1]) if match[1] else GAP if match[0] == GAP else BREAK
        for match in _WORD.finditer(text.replace(GAP, f" {GAP} ").replace(DISPLAY, f" {GAP} "))
    ]
