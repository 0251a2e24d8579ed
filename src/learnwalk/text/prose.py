"""A book as numbered sentences of lemmatised words."""

from bisect import bisect_left
from dataclasses import dataclass
from functools import cached_property
from itertools import chain

from tqdm import tqdm

from learnwalk.text.document import Paragraph
from learnwalk.text.languages.language import ENGLISH, Language
from learnwalk.text.lemmas import Key, Lemmatiser
from learnwalk.text.outline import Outline
from learnwalk.text.sentences import split_sentences, split_words


@dataclass(frozen=True)
class Prose:
    words: list[list[str]]
    """Of each sentence, as printed."""
    lemmas: list[Key]
    """Of each sentence, one for each word."""
    texts: list[str]
    paragraphs: list[Paragraph]
    """The one that holds each sentence."""
    chapters: list[tuple[str, int]]
    """Each title with its first sentence, from 1."""
    language: Language
    lemmatiser: Lemmatiser

    @cached_property
    def length(self) -> int:
        return sum(map(len, self.words))

    def key(self, phrase: str) -> Key:
        return self.lemmatiser.key(split_words(phrase, self.language))


def prose_of(outline: Outline, language: Language = ENGLISH) -> Prose:
    words, texts, numbers = [], [], []
    bar = tqdm(
        outline.paragraphs, "Sentences", unit="paragraph", leave=False, disable=None, delay=1
    )
    for number, paragraph in enumerate(bar):
        for sentence in split_sentences(paragraph.text, language):
            words.append(sentence.words)
            texts.append(sentence.text)
            numbers.append(number)
    # Of chapters that begin at one sentence, all but the last are empty.
    titles = {bisect_left(numbers, at) + 1: title for title, at in outline.chapters}
    lemmatiser = Lemmatiser(chain.from_iterable(words), language)
    return Prose(
        words,
        [lemmatiser.key(sentence) for sentence in words],
        texts,
        [outline.paragraphs[number] for number in numbers],
        [(title or "Untitled", at) for at, title in titles.items() if at <= len(words)],
        language,
        lemmatiser,
    )
