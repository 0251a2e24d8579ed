"""Collect the terms that the author marks: definitions, glossaries, bold words and labelled items.

A parser says which text of a paragraph is *defined* and which is only *highlighted*. Authors also
highlight titles, labels and words of stress, so this module decides which marks may be terms.
`definitions.py` weighs the evidence for each.
"""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field

from learnwalk.text.book import Book
from learnwalk.text.document import DISPLAY, GAP, Paragraph, PassageKind
from learnwalk.text.grammar import ENGLISH_STRESSED
from learnwalk.text.languages import Language
from learnwalk.text.sentences import Prose
from learnwalk.text.words import PUNCTUATION, Phrase

# In words.
_LONGEST_DEFINED = 8
_LONGEST_HIGHLIGHTED = 5
_MANY_DEFINITIONS = 20
_AROUND_MARK = f' .,:;!?"“”‘’«»`-–—{GAP}{DISPLAY}'
_WITH_PARENTHESIS = re.compile(r"([^()]*)\(([^()]*)\)([^()]*)")
_AFTER_TITLE = re.compile(rf"[ {GAP}]*(?:[.?!]|$)| [A-Z][a-z]")
_LABELS = {"beware", "caution", "solution", "step", "summary", "warning"}
# By this frequency in general use, "onto" can be counted as a term, but "if" and "not" cannot.
_COMMONEST_TERM = 2e-4


@dataclass
class Marks:
    """The marks of a book are its author's terms, index entries and headings."""

    terms: dict[Phrase, str] = field(default_factory=dict)
    """Each term, with its text where it is first marked."""
    paragraphs: dict[Phrase, set[int]] = field(default_factory=dict)
    """The numbers of the paragraphs in which each term is marked."""
    defining_uses: Counter[Phrase] = field(default_factory=Counter)
    """How many uses of each term in the prose do no more than define it, or head a paragraph."""
    abbreviations: list[tuple[Phrase, Phrase]] = field(default_factory=list)
    """The long and the short form in each mark such as "rapid eye movement (REM)"."""
    indexed: set[Phrase] = field(default_factory=set)
    """Index entries, italics, headings and run-in titles."""
    defined: dict[Phrase, set[int]] = field(default_factory=dict)
    """The terms that are marked as defined, with the sentences of those paragraphs, from 0."""
    highlighted: dict[Phrase, set[int]] = field(default_factory=dict)
    """The same for the terms that are in bold, or label an item."""
    stressed: dict[Phrase, set[int]] = field(default_factory=dict)
    """The same for index entries and italics, which are no terms without more evidence."""


def marks_of(book: Book, prose: Prose) -> Marks:
    """Collect the author's marks from a whole book, also from passages that are not in its prose.

    Parameters
    ----------
    book : Book
        The book, with all its paragraphs. A glossary at its end counts, though it is not read.
    prose : Prose
        The sentences that are read, which settle the lemmas of each mark.

    Returns
    -------
    Marks
    """
    paragraphs = [block for block in book.document.blocks if isinstance(block, Paragraph)]
    indexed = {
        *book.outline.headings,
        *(entry for paragraph in paragraphs for entry in paragraph.indexed),
    }
    marks = Marks(indexed=set(map(prose.phrase, indexed)))
    sentences_of: defaultdict[str, list[int]] = defaultdict(list)
    for sentence, paragraph in enumerate(prose.paragraphs):
        sentences_of[paragraph.text].append(sentence)
    # An author who has a mark for definitions does not define by run-in titles.
    has_definitions = sum(len(paragraph.defined) for paragraph in paragraphs) >= _MANY_DEFINITIONS
    uses_as_label: Counter[Phrase] = Counter()
    for number, paragraph in enumerate(paragraphs):
        sentences = sentences_of.get(paragraph.text, ())
        for entry in filter(None, map(prose.phrase, paragraph.indexed if sentences else ())):
            marks.stressed.setdefault(entry, set()).update(sentences)
        # Elsewhere, bold is for the titles of exercises and the names of contributors.
        bold = (
            paragraph.highlighted
            if paragraph.kind in (PassageKind.PROSE, PassageKind.EXAMPLE)
            else ()
        )
        for mark in dict.fromkeys((*paragraph.defined, *bold)):
            is_definition = mark in paragraph.defined
            if has_definitions and not is_definition and _is_run_in_title(mark, paragraph.text):
                marks.indexed.add(prose.phrase(mark))
                continue
            names = {prose.phrase(name): name for name in _names_in(mark, prose.language)}
            terms = [
                phrase
                for phrase, name in names.items()
                if _could_be_term(name, phrase, is_definition, prose.language)
            ]
            for term in terms:
                marks.terms.setdefault(term, names[term])
                marks.paragraphs.setdefault(term, set()).add(number)
                kind = marks.defined if is_definition else marks.highlighted
                kind.setdefault(term, set()).update(sentences)
                if sentences:
                    uses_as_label[term] += _is_label(mark, paragraph.text)
                    marks.defining_uses[term] = max(1, uses_as_label[term])
            marks.abbreviations += [(terms[0], short) for short in terms[1:]]
    return marks


def _is_label(mark: str, paragraph: str) -> bool:
    """Return whether a mark heads its paragraph, as a title or with a colon, as "Try it:" does."""
    return _is_run_in_title(mark, paragraph) or _text_after(mark, paragraph).startswith(":")


def _is_run_in_title(mark: str, paragraph: str) -> bool:
    """Return whether a mark is a title at its paragraph's start, as in "Firn. Old snow is ..."."""
    return bool(_AFTER_TITLE.match(_text_after(mark, paragraph)))


def _text_after(mark: str, paragraph: str) -> str:
    """Return the text that follows a mark at its paragraph's start, or "…" if it is not there."""
    mark, paragraph = mark.strip(_AROUND_MARK), paragraph.lstrip(_AROUND_MARK)
    return paragraph.removeprefix(mark) if paragraph.startswith(mark) else "…"


def _names_in(mark: str, language: Language) -> list[str]:
    """Return the name in marked text, and then its abbreviation if a parenthesis gives one.

    "the rapid eye movement (REM)" gives ["rapid eye movement", "REM"]. A leading article, and any
    other parenthesis, are dropped.
    """
    names = [mark]
    if found := _WITH_PARENTHESIS.fullmatch(mark):
        start, inside, end = found.groups()
        is_abbreviation = " " not in inside and sum(map(str.isupper, inside)) > 1
        names = [f"{start} {end}", *([f"{inside} {end}"] if is_abbreviation else [])]
    cleaned, articles = [], language.grammar.determiners
    for words in (name.strip(_AROUND_MARK).split() for name in names):
        has_article = len(words) > 1 and words[0].lower().strip(_AROUND_MARK) in articles
        cleaned.append(" ".join(words[has_article:]))
    return cleaned


def _could_be_term(name: str, phrase: Phrase, is_definition: bool, language: Language) -> bool:
    """Return whether the marked text `name`, whose lemmas are `phrase`, can name a concept.

    The test is less strict for text that is marked as a definition than for bold text.
    """
    longest = _LONGEST_DEFINED if is_definition else _LONGEST_HIGHLIGHTED
    if not 0 < len(phrase) <= longest or GAP in phrase or len("".join(phrase)) < 2:
        return False
    if not any(word[0].isalpha() for word in phrase):
        return False
    if len(phrase) == 1 and phrase[0] in language.function_words and is_definition:
        # Lists of stop words in other languages also hold nouns.
        is_noun = language.code != "en" and len(phrase[0]) > 3
        return is_noun or language.frequency(phrase[0]) < _COMMONEST_TERM
    if len(phrase) == 1 and phrase[0] in ENGLISH_STRESSED:
        return False
    return is_definition or not _is_only_stress(name, phrase, language)


def _is_only_stress(name: str, phrase: Phrase, language: Language) -> bool:
    """Return whether bold text names nothing, as "very cold", "Figure 5", "Note" and "V-I" do."""
    # Split at spaces alone, since "copy-on-modify" is one word.
    words = name.lower().split()
    if not language.function_words.isdisjoint((words[0], words[-1])) or PUNCTUATION in phrase:
        return True
    # "Flux is falling" is a clause, but "center of mass" and "supply and demand" are terms.
    has_function_word = len(phrase) == len(words) and bool(
        language.function_words.intersection(phrase) - {"and"}
    )
    if has_function_word and language.grammar.connectors.isdisjoint(words):
        return True
    if phrase[-1][0].isdigit() and phrase[0] in language.grammar.numbered:
        return True
    full_words = [word for word in phrase if word[0].isalpha() and len(word) > 1]
    return len(full_words) < 2 and (language.grammar.exposition | _LABELS).issuperset(full_words)
