"""Tell which language a book is in, and look up that language's words.

A book can be read in any language that has both a dictionary of lemmas (simplemma) and a table of
word frequencies (wordfreq). Each library is imported when it is first needed. So lemmas can be
looked up without the `text` extra, and nothing is loaded for a report that needs none.
"""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from learnwalk.errors import LearnwalkError, warn_user
from learnwalk.text.grammar import ENGLISH_FUNCTION_WORDS, GRAMMARS, Grammar

_CODES_AND_NAMES = """
    af Afrikaans, am Amharic, ar Arabic, as Assamese, az Azerbaijani, ba Bashkir, be Belarusian,
    bg Bulgarian, bn Bengali, br Breton, bs Bosnian, ca Catalan, cs Czech, cy Welsh, da Danish,
    de German, dz Dzongkha, el Greek, en English, eo Esperanto, es Spanish, et Estonian, eu Basque,
    fa Persian, fi Finnish, fo Faroese, fr French, fy Frisian, ga Irish, gd Scottish Gaelic,
    gl Galician, grc Ancient Greek, gu Gujarati, ha Hausa, he Hebrew, hi Hindi, hr Croatian,
    ht Haitian Creole, hu Hungarian, hy Armenian, id Indonesian, ig Igbo, is Icelandic, it Italian,
    ja Japanese, jv Javanese, ka Georgian, kk Kazakh, km Khmer, kn Kannada, ko Korean, ku Kurdish,
    ky Kyrgyz, la Latin, lb Luxembourgish, lg Ganda, ln Lingala, lo Lao, lt Lithuanian, lv Latvian,
    mg Malagasy, mk Macedonian, ml Malayalam, mn Mongolian, mr Marathi, ms Malay, mt Maltese,
    my Burmese, ne Nepali, nl Dutch, nn Nynorsk, no Norwegian, oc Occitan, om Oromo, or Odia,
    pa Punjabi, pl Polish, ps Pashto, pt Portuguese, qu Quechua, ro Romanian, ru Russian,
    rw Kinyarwanda, sa Sanskrit, se Northern Sami, si Sinhala, sk Slovak, sl Slovenian, sn Shona,
    so Somali, sq Albanian, sr Serbian, st Sotho, sv Swedish, sw Swahili, ta Tamil, te Telugu,
    tg Tajik, th Thai, tk Turkmen, tl Tagalog, tr Turkish, tt Tatar, ug Uyghur, uk Ukrainian,
    ur Urdu, uz Uzbek, vi Vietnamese, xh Xhosa, yo Yoruba, zh Chinese, zu Zulu
"""
LANGUAGE_NAMES = dict(entry.strip().split(maxsplit=1) for entry in _CODES_AND_NAMES.split(","))
"""The English name of each language that detection can report, by its ISO 639 code."""

# Where simplemma and wordfreq have codes of their own.
_DICTIONARY_CODES = {"no": "nb", "bs": "hbs", "hr": "hbs", "sr": "hbs"}
_CORPUS_CODES = {"no": "nb", "tl": "fil", "bs": "sh", "hr": "sh", "sr": "sh"}
# So many of a language's commonest words count as function words.
_COMMONEST_WORDS = 40
_COMMONEST_WORDS_WITHOUT_LIST = 120
_LEAST_FREQUENCY = 1e-8

_PASSAGES = 60
_PASSAGE_LENGTH = 500
_LEAST_PASSAGE_LETTERS = 25
_NOT_LETTERS = re.compile(r"[\d_\ufffb\ufffc]+")
# These make about a sixth of English prose, and next to none of any other.
_ONLY_ENGLISH = re.compile(r"\b(?:the|and|that|with|this|which|are|it|from|you|not|its)\b")
_PLAINLY_ENGLISH_SHARE = 0.06
_LEAST_CERTAINTY = 0.9
_SECOND_LANGUAGE_SHARE = 0.15


@dataclass(frozen=True)
class Language:
    """A language gives the lemma and the frequency of a word, and its own function words."""

    code: str
    """The ISO 639 code, such as "de"."""

    @property
    def name(self) -> str:
        """Return the English name of the language."""
        return LANGUAGE_NAMES[self.code]

    @property
    def grammar(self) -> Grammar:
        """Return the language's grammar, which is empty if none is listed."""
        return GRAMMARS.get(self.code, Grammar())

    @property
    def has_dictionary(self) -> bool:
        """Return whether lemmas can be looked up in this language."""
        from simplemma.strategies.dictionaries.dictionary_factory import SUPPORTED_LANGUAGES

        return self._dictionary in SUPPORTED_LANGUAGES

    @property
    def has_frequencies(self) -> bool:
        """Return whether the frequencies of this language's words are known."""
        return self._corpus in _corpora()

    @cached_property
    def function_words(self) -> frozenset[str]:
        """Return the words that only serve the grammar, such as "the" and "because".

        They are those of Stopwords ISO and the commonest words. English has a list of its own,
        since that of Stopwords ISO is full of terms.
        """
        if self.code == "en":
            return ENGLISH_FUNCTION_WORDS
        import stopwordsiso
        import wordfreq

        listed = stopwordsiso.stopwords(self.code)
        commonest = _COMMONEST_WORDS if listed else _COMMONEST_WORDS_WITHOUT_LIST
        words = listed | set(wordfreq.top_n_list(self._corpus, commonest))
        grammar = self.grammar
        return frozenset(map(str.casefold, words)) | grammar.determiners | grammar.connectors

    def lemma(self, word: str) -> str:
        """Return the form under which the dictionary lists a word, as "nucleus" for "nuclei"."""
        import simplemma

        return simplemma.lemmatize(word, lang=self._dictionary)

    def knows(self, word: str) -> bool:
        """Return whether the word is in the dictionary."""
        import simplemma

        return simplemma.is_known(word, lang=self._dictionary)

    def frequency(self, word: str) -> float:
        """Return the word's share of all words in general use, or 1e-8 if it is unknown."""
        if word.isascii() and word.isalpha() and self.code != "tr":
            # Ten times faster, for a word that needs no normalising.
            return self._frequencies.get(word.lower(), _LEAST_FREQUENCY)
        import wordfreq

        if self.code == "sr":
            from wordfreq.transliterate import transliterate

            word = transliterate("sr-Latn", word)  # type: ignore[arg-type]  # wrongly annotated
        return wordfreq.word_frequency(word, self._corpus, minimum=_LEAST_FREQUENCY)

    @cached_property
    def _frequencies(self) -> dict[str, float]:
        import wordfreq

        return wordfreq.get_frequency_dict(self._corpus)

    @property
    def _dictionary(self) -> str:
        """Return simplemma's code for the language."""
        return _DICTIONARY_CODES.get(self.code, self.code)

    @property
    def _corpus(self) -> str:
        """Return wordfreq's code for the language."""
        return _CORPUS_CODES.get(self.code, self.code)


ENGLISH = Language("en")


def language_called(name: str) -> Language:
    """Return the language that has this English name or code, such as German, de or de-AT.

    Raises
    ------
    LearnwalkError
        If no book can be read in that language. The message lists the languages that can.
    """
    codes = {known.casefold(): code for code, known in LANGUAGE_NAMES.items()}
    codes |= {"nb": "no", "fil": "tl"}
    wanted = str(name).strip().casefold().replace("_", "-").partition("-")[0]
    code = codes.get(wanted, wanted)
    if code not in supported_languages():
        raise LearnwalkError(
            f"learnwalk cannot read {LANGUAGE_NAMES.get(code, repr(name))}. {_list_supported()}"
        )
    return supported_languages()[code]


@cache
def supported_languages() -> dict[str, Language]:
    """Return, by its code, each language that has both lemmas and word frequencies."""
    return {
        language.code: language
        for language in map(Language, LANGUAGE_NAMES)
        if language.has_dictionary and language.has_frequencies
    }


def _list_supported() -> str:
    """Return a sentence for an error message that names the supported languages."""
    names = sorted(f"{known.name} ({known.code})" for known in supported_languages().values())
    return f"It has lemmas and word frequencies for {', '.join(names)}."


@cache
def _corpora() -> frozenset[str]:
    """Return the codes of the languages that wordfreq has."""
    import wordfreq

    return frozenset(wordfreq.available_languages())


def detect_language(paragraphs: list[str], path: Path) -> Language:
    """Return the language of most of a book, judged by passages spread over its length.

    Parameters
    ----------
    paragraphs : list of str
        The book's text.
    path : Path
        The book, for messages.

    Returns
    -------
    Language
        English, if no passage is clear enough to judge.

    Raises
    ------
    LearnwalkError
        If most of the book is in a language that is not supported.

    Warns
    -----
    LearnwalkWarning
        If much of the book is in a second language.
    """
    text = " ".join(paragraphs)
    step = max(_PASSAGE_LENGTH, len(text) // _PASSAGES)
    votes: Counter[str] = Counter()
    for start in range(0, len(text), step):
        passage = _NOT_LETTERS.sub(" ", text[start : start + _PASSAGE_LENGTH])
        if code := _language_of_passage(passage):
            votes[code] += len(passage)
    if not votes:
        return ENGLISH
    (code, _), *others = votes.most_common()
    if code not in supported_languages():
        raise LearnwalkError(
            f"{path} seems to be in {LANGUAGE_NAMES[code]}, which learnwalk cannot read. "
            f"{_list_supported()} If the book is in one of those, say which with --language."
        )
    if others and (share := others[0][1] / votes.total()) >= _SECOND_LANGUAGE_SHARE:
        warn_user(
            f"About {share:.0%} of {path} seems to be in {LANGUAGE_NAMES[others[0][0]]}, but all "
            f"of it is read as {LANGUAGE_NAMES[code]}. Give the files of one language, or choose "
            "with --language."
        )
    return supported_languages()[code]


def _language_of_passage(passage: str) -> str | None:
    """Return the code of a passage's language, or None if it is too short or too doubtful."""
    words = re.findall(r"\w+", passage.lower())
    if sum(map(str.isalpha, passage)) < _LEAST_PASSAGE_LETTERS:
        return None
    if len(_ONLY_ENGLISH.findall(passage.lower())) >= _PLAINLY_ENGLISH_SHARE * len(words):
        return "en"
    # Catch terse English before the classifier is loaded: that takes most of a second and 100 MB.
    if sum(map(ENGLISH.knows, words)) >= 0.8 * len(words):
        return "en"
    ranked = _classifier().rank(passage)
    code, chance = ranked[0]
    # A close relative shares the chance, as Malay does with Indonesian.
    return code if chance + ranked[1][1] + ranked[2][1] >= _LEAST_CERTAINTY else None


@cache
def _classifier() -> Any:
    """Load py3langid's classifier, limited to the languages that have a name here."""
    from py3langid.langid import MODEL_FILE, LanguageIdentifier

    classifier = LanguageIdentifier.from_model_file(MODEL_FILE, norm_probs=True)
    classifier.set_languages(sorted(set(classifier.nb_classes) & set(LANGUAGE_NAMES)))
    return classifier
