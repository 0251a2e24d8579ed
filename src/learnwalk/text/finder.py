"""Find a book's concepts in another text, such as what a reader recalls."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import chain

from learnwalk.text.concept_list import Concept
from learnwalk.text.languages.language import language_called
from learnwalk.text.lemmas import Key, Lemmatiser
from learnwalk.text.matching import names_by_key, whole_word_matches
from learnwalk.text.sentences import split_sentences, split_words


class ConceptFinder:
    """Matches whole words, by the lemmas that the book's own sentences settle."""

    def __init__(
        self,
        synonyms: Mapping[str, Sequence[str]],
        language: str = "en",
        book: Iterable[str] = (),
    ) -> None:
        """`synonyms` has an entry for every concept, and `book` is any text of the book."""
        self._language = language_called(language)
        texts = chain(book, synonyms, *synonyms.values())
        words = chain.from_iterable(split_words(text, self._language) for text in texts)
        self._lemmatiser = Lemmatiser(words, self._language)
        # A network from a file may name a concept "+", which no text can mention.
        concepts = (
            Concept(name, tuple(filter(self.key, others)))
            for name, others in synonyms.items()
            if self.key(name)
        )
        self._names, _ = names_by_key(concepts, self.key, keep_twins=True)

    def key(self, phrase: str) -> Key:
        return self._lemmatiser.key(split_words(phrase, self._language))

    def named(self, phrase: str) -> list[str]:
        """The concepts for which the whole phrase is the name or a synonym."""
        return list(self._names.get(self.key(phrase), ()))

    def mentions(self, text: str) -> list[set[str]]:
        """The concepts in each sentence of `text`."""
        sentences = [
            self._lemmatiser.key(sentence.words)
            for line in text.split("\n\n")
            for sentence in split_sentences(" ".join(line.split()), self._language, least_words=1)
        ]
        return [
            {name for key in keys for name in self._names[key]}
            for keys in whole_word_matches(sentences, self._names)
        ]
