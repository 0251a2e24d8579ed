"""The terms that the author marks: definitions, glossaries, bold words and labelled items."""

import re
from collections import Counter
from dataclasses import dataclass, field

from learnwalk.text import grammar as english
from learnwalk.text.book import Book
from learnwalk.text.document import DISPLAY, GAP, Paragraph, Part
from learnwalk.text.languages import Language
from learnwalk.text.sentences import Prose
from learnwalk.text.words import PUNCTUATION, Phrase

_LONGEST_DEFINED = 8
_LONGEST_HIGHLIGHTED = 5
_MANY_DEFINITIONS = 20
_EDGES = f' .,:;!?"“”‘’«»`-–—{GAP}{DISPLAY}'
_ASIDE = re.compile(r"([^()]*)\(([^()]*)\)([^()]*)")
_AFTER_TITLE = re.compile(rf"[ {GAP}]*(?:[.?!]|$)| [A-Z][a-z]")
_NUMBERED = {"figure", "table", "equation", "listing", "problem", "part", "week"}
_LABELS = {"beware", "caution", "solution", "step", "summary", "warning"}
# "Onto" can be counted as a term, but "if" and "not" cannot.
_COMMONEST_TERM = 2e-4


@dataclass
class Marks:
    terms: dict[Phrase, str] = field(default_factory=dict)
    """Each with its text."""
    paragraphs: dict[Phrase, set[int]] = field(default_factory=dict)
    """Where each is marked."""
    defining_uses: Counter[Phrase] = field(default_factory=Counter)
    """How many uses in the prose do no more than define it, or head a paragraph."""
    aliases: list[tuple[Phrase, Phrase]] = field(default_factory=list)
    """As in "rapid eye movement (REM)"."""
    indexed: set[Phrase] = field(default_factory=set)
    """Index entries, headings and run-in titles."""


def marks_of(book: Book, prose: Prose) -> Marks:
    """Also from the passages that are left out of the `prose`."""
    paragraphs = [block for block in book.document.blocks if isinstance(block, Paragraph)]
    indexed = {
        *book.outline.headings,
        *(term for paragraph in paragraphs for term in paragraph.indexed),
    }
    marks = Marks(indexed=set(map(prose.phrase, indexed)))
    read = {(paragraph.defined, paragraph.highlighted) for paragraph in prose.paragraphs}
    # An author who has a mark for definitions does not define by run-in titles.
    has_definitions = sum(len(paragraph.defined) for paragraph in paragraphs) >= _MANY_DEFINITIONS
    labels: Counter[Phrase] = Counter()
    for number, paragraph in enumerate(paragraphs):
        # Elsewhere, bold is for the titles of exercises and the names of contributors.
        bold = paragraph.highlighted if paragraph.part in (Part.PROSE, Part.EXAMPLE) else ()
        for text in dict.fromkeys((*paragraph.defined, *bold)):
            is_definition = text in paragraph.defined
            if has_definitions and not is_definition and _is_title(text, paragraph.text):
                marks.indexed.add(prose.phrase(text))
                continue
            forms = {prose.phrase(form): form for form in _forms(text, prose)}
            keys = [key for key in forms if _could_be_term(forms[key], key, is_definition, prose)]
            for key in keys:
                marks.terms.setdefault(key, forms[key])
                marks.paragraphs.setdefault(key, set()).add(number)
                if (paragraph.defined, paragraph.highlighted) in read:
                    labels[key] += _is_label(text, paragraph.text)
                    marks.defining_uses[key] = max(1, labels[key])
            marks.aliases += [(keys[0], key) for key in keys[1:]]
    return marks


def defining_sentences(
    prose: Prose, names: dict[Phrase, list[str]], mentions: list[set[str]]
) -> dict[str, int]:
    """For each name, its first mention in a paragraph that defines it, or else sets it in bold."""
    found: dict[str, int] = {}
    for kind in ("defined", "highlighted"):
        for sentence, paragraph in enumerate(prose.paragraphs, 1):
            forms = (form for text in getattr(paragraph, kind) for form in _forms(text, prose))
            for name in (name for form in forms for name in names.get(prose.phrase(form), ())):
                if name in mentions[sentence - 1]:
                    found.setdefault(name, sentence)
    return found


def _is_label(mark: str, paragraph: str) -> bool:
    """As "Try it:" is, at the head of a paragraph."""
    return _is_title(mark, paragraph) or _rest(mark, paragraph).startswith(":")


def _is_title(mark: str, paragraph: str) -> bool:
    """Whether it opens the paragraph, and is no part of the sentence that follows."""
    return bool(_AFTER_TITLE.match(_rest(mark, paragraph)))


def _rest(mark: str, paragraph: str) -> str:
    """What follows a mark that opens the paragraph. After any other mark there is no telling."""
    mark, paragraph = mark.strip(_EDGES), paragraph.lstrip(_EDGES)
    return paragraph.removeprefix(mark) if paragraph.startswith(mark) else "…"


def _forms(text: str, prose: Prose) -> list[str]:
    """The term without its article or aside, and then with its abbreviation if that is one."""
    forms = [text]
    if found := _ASIDE.fullmatch(text):
        start, aside, end = found.groups()
        is_short = " " not in aside and sum(map(str.isupper, aside)) > 1
        forms = [f"{start} {end}", *([f"{aside} {end}"] if is_short else [])]
    cleaned, articles = [], prose.language.grammar.determiners
    for words in (form.strip(_EDGES).split() for form in forms):
        has_article = len(words) > 1 and words[0].lower().strip(_EDGES) in articles
        cleaned.append(" ".join(words[has_article:]))
    return cleaned


def _could_be_term(text: str, key: Phrase, is_definition: bool, prose: Prose) -> bool:
    language = prose.language
    longest = _LONGEST_DEFINED if is_definition else _LONGEST_HIGHLIGHTED
    if not 0 < len(key) <= longest or GAP in key or len("".join(key)) < 2:
        return False
    if not any(word[0].isalpha() for word in key):
        return False
    if len(key) == 1 and key[0] in language.function_words and is_definition:
        # Lists of stop words in other languages also hold nouns.
        is_noun = language.code != "en" and len(key[0]) > 3
        return is_noun or language.frequency(key[0]) < _COMMONEST_TERM
    if len(key) == 1 and key[0] in english.ENGLISH_STRESSED:
        return False
    return is_definition or not _is_stress(text, key, language)


def _is_stress(text: str, key: Phrase, language: Language) -> bool:
    """Bold that names nothing: "very cold", "flux is falling", "Figure 5", "Note", "V-I"."""
    # Split at spaces alone, since "copy-on-modify" is one word.
    words = text.lower().split()
    if not language.function_words.isdisjoint((words[0], words[-1])) or PUNCTUATION in key:
        return True
    inner = language.function_words.intersection(key) - {"and"} if len(key) == len(words) else set()
    if inner and language.grammar.connectors.isdisjoint(words):
        return True
    telling = [word for word in key if word[0].isalpha() and len(word) > 1]
    if key[-1][0].isdigit() and key[0] in _NUMBERED:
        return True
    return len(telling) < 2 and (language.grammar.exposition | _LABELS).issuperset(telling)
