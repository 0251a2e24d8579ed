"""Real books with their authors' terms, taken from the sources without learnwalk's readers."""

import csv
import re
import warnings
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

from learnwalk.errors import LearnwalkWarning
from learnwalk.text.book import Book, open_book
from learnwalk.text.discovery.phrases import uses_of
from learnwalk.text.discovery.tokens import Tokens
from learnwalk.text.document import Paragraph
from learnwalk.text.sentences import Prose, prose_of
from learnwalk.text.words import Phrase

SHARED = Path(__file__).resolve().parents[2] / "shared"
LABELS = Path(__file__).with_name("labelled_phrases.csv")
"""Phrases that the authors do not mark, model-labelled as an idea of the subject or as junk."""

_OPENSTAX = ("**/*.cnxml", r"<definition[^>]*>\s*<term[^>]*>(.*?)</term>")
# The top folder, and the files and the pattern that give the terms.
BOOKS = {
    "Psychology": ("psychology", *_OPENSTAX),
    "OpenIntro": ("openintro", "**/*.tex", r"\\term(?:sub|ni)?\{([^{}]*)\}"),
    "thinkcspy": ("thinkcspy", "pretext/**/*.ptx", r"<gi>\s*<title>(.*?)</title>"),
    "Advanced R": ("advanced-r", "*.Rmd", r"__([^_\n\[]+)__"),
    "Hefferon": ("hefferon", "**/*.tex", r"\\definend\{([^{}]*)\}"),
    "Beezer": ("beezer", "*.xml", r"<term>(.*?)</term>"),
}
_NOT_WORDS = re.compile(r"<m>.*?</m>|<[^>]*>|\$.*?\$|\(.*?\)|\\\w+", re.DOTALL)


@dataclass(frozen=True)
class MarkedBook:
    book: Book
    prose: Prose
    tokens: Tokens
    terms: set[Phrase]
    frequent_terms: set[Phrase]
    """Those used five times or more."""
    is_idea: dict[Phrase, bool]


@cache
def marked_book(name: str, *, glossaries: bool = True) -> MarkedBook:
    """One of `BOOKS`, or the path of any OpenStax book."""
    top, files, pattern = BOOKS.get(name) or (Path(name).resolve(), *_OPENSTAX)
    folder = SHARED / "books" / top
    with warnings.catch_warnings(action="ignore", category=LearnwalkWarning):
        book = open_book(folder)
    paragraphs = [p for p in book.outline.paragraphs if glossaries or not _is_glossary_entry(p)]
    prose = prose_of(replace(book.outline, paragraphs=paragraphs))
    tokens = Tokens(prose)
    source = "".join(file.read_text("utf-8", "replace") for file in sorted(folder.glob(files)))
    marks = re.findall(pattern, re.sub(r"\\[/-]", "", source), re.DOTALL)
    # Bold "not" is emphasis.
    keys = {prose.phrase(_NOT_WORDS.sub(" ", mark)) for mark in marks}
    terms = {key for key in keys if not prose.language.function_words.issuperset(key)}
    frequent = {key for key, starts in uses_of(terms, tokens).items() if len(starts) >= 5}
    with LABELS.open(encoding="utf-8", newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["book"] == Path(name).name]
    is_idea = {prose.phrase(row["phrase"]): row["model label"] == "idea" for row in rows}
    return MarkedBook(book, prose, tokens, terms, frequent, is_idea)


def _is_glossary_entry(paragraph: Paragraph) -> bool:
    """Even as plain prose, these give the terms away."""
    return any(paragraph.text.startswith(f"{term}:") for term in paragraph.defined)
