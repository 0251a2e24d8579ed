"""A language that has both a lemmatiser and word frequencies."""

from dataclasses import dataclass
from functools import cache, cached_property

import simplemma
import stopwordsiso
import wordfreq
from simplemma.strategies.dictionaries.dictionary_factory import SUPPORTED_LANGUAGES
from wordfreq.transliterate import transliterate

from learnwalk.errors import LearnwalkError
from learnwalk.text.languages import english
from learnwalk.text.languages.grammar import GRAMMARS, Grammar
from learnwalk.text.languages.names import NAMES

# Where simplemma and wordfreq have codes of their own.
_LIBRARY_CODES = {"no": ("nb", "nb"), "tl": ("tl", "fil")} | dict.fromkeys(
    ("bs", "hr", "sr"), ("hbs", "sh")
)
_COMMONEST_WORDS = 40
_COMMONEST_WORDS_WITHOUT_LIST = 120
_RAREST = 1e-8


@dataclass(frozen=True)
class Language:
    code: str
    dictionary: str
    corpus: str

    @property
    def name(self) -> str:
        return NAMES[self.code]

    @property
    def grammar(self) -> Grammar:
        return GRAMMARS.get(self.code, Grammar())

    @cached_property
    def function_words(self) -> frozenset[str]:
        """From Stopwords ISO and the commonest words. Its English list is full of terms."""
        if self.code == "en":
            return english.FUNCTION_WORDS
        listed = stopwordsiso.stopwords(self.code)
        commonest = _COMMONEST_WORDS if listed else _COMMONEST_WORDS_WITHOUT_LIST
        words = listed | set(wordfreq.top_n_list(self.corpus, commonest))
        return frozenset(map(str.casefold, words)) | self.grammar.determiners | self.grammar.links

    @cached_property
    def _frequencies(self) -> dict[str, float]:
        return wordfreq.get_frequency_dict(self.corpus)

    def lemma(self, word: str) -> str:
        return simplemma.lemmatize(word, lang=self.dictionary)

    def knows(self, word: str) -> bool:
        return simplemma.is_known(word, lang=self.dictionary)

    def frequency(self, word: str) -> float:
        """Its share of all words in general use."""
        if word.isascii() and word.isalpha() and self.code != "tr":
            # Ten times faster, for a word that needs no normalising.
            return self._frequencies.get(word.lower(), _RAREST)
        if self.code == "sr":
            word = transliterate("sr-Latn", word)  # type: ignore[arg-type]  # wrongly annotated
        return wordfreq.word_frequency(word, self.corpus, minimum=_RAREST)


@cache
def readable_languages() -> dict[str, Language]:
    corpora = wordfreq.available_languages()
    languages = (Language(code, *_LIBRARY_CODES.get(code, (code, code))) for code in NAMES)
    return {
        language.code: language
        for language in languages
        if language.dictionary in SUPPORTED_LANGUAGES and language.corpus in corpora
    }


def language_called(name: str) -> Language:
    """By its English name or its code, such as German, de or de-AT."""
    codes = {known.casefold(): code for code, known in NAMES.items()} | {"nb": "no", "fil": "tl"}
    wanted = str(name).strip().casefold().replace("_", "-").partition("-")[0]
    code = codes.get(wanted, wanted)
    if code not in readable_languages():
        raise LearnwalkError(f"learnwalk cannot read {NAMES.get(code, repr(name))}. {offer()}")
    return readable_languages()[code]


def offer() -> str:
    names = sorted(f"{known.name} ({known.code})" for known in readable_languages().values())
    return f"It has lemmas and word frequencies for {', '.join(names)}."


ENGLISH = Language("en", "en", "en")
