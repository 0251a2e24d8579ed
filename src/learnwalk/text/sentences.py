"""Split a book into sentences, which are the units of its time.

`prose_of` turns the paragraphs of an outline into `Prose`: each sentence with its words, their
lemmas and its paragraph. Concepts are discovered and matched in that.
"""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain
from typing import TYPE_CHECKING, NamedTuple

from tqdm import tqdm

from learnwalk.limits import MAX_SENTENCE_WORDS
from learnwalk.text.document import DISPLAY, GAP, Paragraph
from learnwalk.text.languages import ENGLISH, Language
from learnwalk.text.words import Lemmatiser, Phrase, join_words, normalise, words_and_punctuation

if TYPE_CHECKING:
    from learnwalk.text.outline import Outline

_AFTER_DISPLAY = re.compile(rf"(?<={DISPLAY})\s*(?=[A-Z][a-z ])")
# Addresses, paths, file names and identifiers, in formats that do not mark them as code.
_CODE = re.compile(
    r"""(?<!\S)(?=\S{,200}?(?:[_=\\@$<>{}]|://|\w\.\w\w|\w\(\d\)|/\S*/)|["“”(]*(?:~?/|--?)\w)"""
    r"\S*[^\s.,;:?!]"
)
_GAP_OR_CODE = re.compile(f"{GAP}|{_CODE.pattern}")
_QUOTE = re.compile(r"[\"“”„«»`]")
_CLOSING_QUOTES = re.compile(r"[\"“”«»`]*(?: »)?")
# The splitter's time can grow faster than its input, so a very long paragraph goes in pieces.
_PASSAGE = re.compile(
    r".{1,4000}\Z|.{1,4000}[a-z]{3}[.?!] (?=[A-Z])|.{1,4000} |.{1,4000}", re.DOTALL
)


@dataclass(frozen=True)
class Prose:
    """The prose of a book is its sentences in order. The first four lists have an item for each."""

    words: list[list[str]]
    """The sentence's words, as printed."""
    lemmas: list[Phrase]
    """The lemma of each of those words."""
    texts: list[str]
    """The sentence as printed, with … for formulas and code."""
    paragraphs: list[Paragraph]
    """The paragraph that holds the sentence."""
    chapters: list[tuple[str, int]]
    """The title of each chapter, and its first sentence, counted from 1."""
    language: Language
    lemmatiser: Lemmatiser

    def phrase(self, name: str) -> Phrase:
        """Return the lemmas that a name would have in a sentence of this book."""
        return self.lemmatiser.phrase(name)


class Sentence(NamedTuple):
    """A sentence has words to be matched, and a text to be quoted."""

    words: list[str]
    text: str
    """The sentence as printed, with … for formulas and code."""


def prose_of(outline: Outline, language: Language = ENGLISH) -> Prose:
    """Split the paragraphs of a book into sentences, and lemmatise their words.

    Parameters
    ----------
    outline : Outline
        The paragraphs that are to be read, and where each chapter begins among them.
    language : Language
        The book's language.

    Returns
    -------
    Prose
        The sentences, of which there may be none. Chapters without a sentence are left out.
    """
    words, texts, paragraph_numbers = [], [], []
    progress = tqdm(
        outline.paragraphs, "Sentences", unit="paragraph", leave=False, disable=None, delay=1
    )
    for number, paragraph in enumerate(progress):
        for sentence in split_sentences(paragraph.text, language):
            words.append(sentence.words)
            texts.append(sentence.text)
            paragraph_numbers.append(number)
    # Of chapters that begin at one sentence, all but the last are empty.
    titles = {bisect_left(paragraph_numbers, at) + 1: title for title, at in outline.chapters}
    lemmatiser = Lemmatiser(chain.from_iterable(words), language)
    return Prose(
        words,
        [lemmatiser.lemmas(sentence) for sentence in words],
        texts,
        [outline.paragraphs[number] for number in paragraph_numbers],
        [(title or "Untitled", at) for at, title in titles.items() if at <= len(words)],
        language,
        lemmatiser,
    )


def split_sentences(
    paragraph: str, language: Language = ENGLISH, least_words: int = 2, *, hide_code: bool = True
) -> Iterator[Sentence]:
    """Yield the sentences of a paragraph, without fragments of fewer than `least_words` words.

    A sentence of more than `MAX_SENTENCE_WORDS` words is cut into several. With `hide_code`, what
    looks like a path or an identifier counts as a gap, and not as words.
    """
    unread = _GAP_OR_CODE if hide_code else re.compile(GAP)
    for masked, printed in _masked_and_printed(normalise(paragraph), language, unread):
        words = words_and_punctuation(masked, language)
        for start in range(0, len(words), MAX_SENTENCE_WORDS):
            piece = words[start : start + MAX_SENTENCE_WORDS]
            if sum(word[0].isalpha() for word in piece) >= least_words:
                is_whole = len(piece) == len(words)
                text = printed if is_whole else join_words(piece).replace(" |", ",")
                yield Sentence(piece, text.replace(GAP, "…").replace(DISPLAY, "…"))


def _masked_and_printed(
    text: str, language: Language, unread: re.Pattern[str]
) -> Iterator[tuple[str, str]]:
    """Split a text into sentences, and yield each as a pair: masked, and as printed.

    The masked form has a space for each quotation mark, and a gap for each match of `unread`.
    """
    # It is part of the `text` extra, which a report does without.
    import sentencex

    hidden = iter(unread.findall(text))
    with_quotes = unread.sub(GAP, text)
    # The splitter takes all between two quotation marks as one sentence, however far apart.
    masked = _QUOTE.sub(" ", with_quotes)
    end = printed_end = 0
    for passage in chain.from_iterable(map(_PASSAGE.findall, _AFTER_DISPLAY.split(masked))):
        for sentence in map(str.strip, sentencex.segment(language.code, passage)):
            end = max(end, masked.find(sentence, end)) + len(sentence)
            closing = _CLOSING_QUOTES.match(with_quotes, end)
            start, printed_end = printed_end, closing.end() if closing else end
            printed = re.sub(GAP, lambda _: next(hidden), with_quotes[start:printed_end])
            yield sentence, printed.strip()
