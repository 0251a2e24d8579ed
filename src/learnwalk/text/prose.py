"""A book as numbered sentences of lemmatised words."""

from bisect import bisect_left
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

from learnwalk.text.lemmas import Key, Lemmatiser
from learnwalk.text.outline import Outline
from learnwalk.text.sentences import split_sentences, split_words


@dataclass(frozen=True)
class Prose:
    words: list[list[str]]
    """Of each sentence, as printed."""
    lemmas: list[Key]
    """Of each sentence, one for each word."""
    chapters: list[tuple[str, int]]
    """Each title with its first sentence, from 1."""
    lemmatiser: Lemmatiser

    @cached_property
    def length(self) -> int:
        return sum(map(len, self.words))

    def key(self, phrase: str) -> Key:
        return self.lemmatiser.key(split_words(phrase))


def prose_of(outline: Outline) -> Prose:
    words: list[list[str]] = []
    paragraph_of_sentence = []
    for number, paragraph in enumerate(outline.paragraphs):
        for sentence in split_sentences(paragraph.text):
            words.append(sentence)
            paragraph_of_sentence.append(number)
    # Of chapters that begin at one sentence, all but the last are empty.
    titles = {bisect_left(paragraph_of_sentence, at) + 1: title for title, at in outline.chapters}
    chapters = [(title or "Untitled", at) for at, title in titles.items() if at <= len(words)]
    lemmatiser = Lemmatiser(chain.from_iterable(words))
    return Prose(words, [lemmatiser.key(sentence) for sentence in words], chapters, lemmatiser)
