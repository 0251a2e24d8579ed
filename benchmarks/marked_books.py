"""Load real books with the terms that their authors mark, as the truth for concept discovery.

The terms are taken from the sources by a pattern, so they do not depend on learnwalk's parsers.
fit_scoring.py fits to them, and extraction_quality.py counts how many are discovered.
"""

import csv
import re
import warnings
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

from learnwalk.errors import LearnwalkWarning
from learnwalk.text.book import Book, open_book
from learnwalk.text.discovery.phrases import BookWords, starts_of
from learnwalk.text.document import Paragraph
from learnwalk.text.sentences import Prose, prose_of
from learnwalk.text.words import Phrase

LABELS = Path(__file__).with_name("labelled_phrases.csv")
"""Phrases that the authors do not mark, model-labelled as an idea of the subject or as junk."""


class Markup(NamedTuple):
    """A book's markup says where its source marks terms, and how."""

    label: str
    """The book's name in labelled_phrases.csv and in the results."""
    files: str = "**/*.cnxml"
    pattern: str = r"<definition[^>]*>\s*<term[^>]*>(.*?)</term>"
    """Matches a term. The defaults are those of any OpenStax book."""


MARKED_BOOKS = {
    "psychology": Markup("Psychology"),
    "openintro": Markup("OpenIntro", "**/*.tex", r"\\term(?:sub|ni)?\{([^{}]*)\}"),
    "thinkcspy": Markup("thinkcspy", "pretext/**/*.ptx", r"<gi>\s*<title>(.*?)</title>"),
    "advanced-r": Markup("Advanced R", "*.Rmd", r"__([^_\n\[]+)__"),
    "hefferon": Markup("Hefferon", "**/*.tex", r"\\definend\{([^{}]*)\}"),
    "beezer": Markup("Beezer", "*.xml", r"<term>(.*?)</term>"),
}
"""The books to which the weights are fitted, by their names in public_books.py."""

_NOT_WORDS = re.compile(r"<m>.*?</m>|<[^>]*>|\$.*?\$|\(.*?\)|\\\w+", re.DOTALL)


@dataclass(frozen=True)
class MarkedBook:
    """A marked book holds a book's prose, its author's terms and the model-labelled phrases."""

    label: str
    book: Book
    prose: Prose
    words: BookWords
    terms: set[Phrase]
    frequent_terms: set[Phrase]
    """The terms that are used five times or more."""
    is_idea: dict[Phrase, bool]
    """Whether each model-labelled phrase names an idea of the subject."""


def marked_folders(books: Path) -> list[Path]:
    """Return the folder of each of `MARKED_BOOKS`, or exit with the command that fetches them."""
    if missing := [name for name in MARKED_BOOKS if not (books / name).is_dir()]:
        raise SystemExit(
            f"Some books are missing. Run: python benchmarks/public_books.py {books} "
            + " ".join(missing)
        )
    return [books / name for name in MARKED_BOOKS]


@cache
def marked_book(folder: Path, *, glossaries: bool = True) -> MarkedBook:
    """Load one of `MARKED_BOOKS`, or any OpenStax book, with or without its glossary entries."""
    label, files, pattern = MARKED_BOOKS.get(folder.name, Markup(folder.name))
    with warnings.catch_warnings(action="ignore", category=LearnwalkWarning):
        book = open_book(folder)
    paragraphs = [p for p in book.outline.paragraphs if glossaries or not _is_glossary_entry(p)]
    prose = prose_of(replace(book.outline, paragraphs=paragraphs))
    words = BookWords(prose)
    source = "".join(file.read_text("utf-8", "replace") for file in sorted(folder.glob(files)))
    marks = re.findall(pattern, re.sub(r"\\[/-]", "", source), re.DOTALL)
    marked = {prose.phrase(_NOT_WORDS.sub(" ", mark)) for mark in marks}
    # Bold "not" is emphasis.
    terms = {phrase for phrase in marked if not prose.language.function_words.issuperset(phrase)}
    frequent = {term for term, starts in starts_of(terms, words).items() if len(starts) >= 5}
    with LABELS.open(encoding="utf-8", newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["book"] == label]
    is_idea = {prose.phrase(row["phrase"]): row["model label"] == "idea" for row in rows}
    return MarkedBook(label, book, prose, words, terms, frequent, is_idea)


def _is_glossary_entry(paragraph: Paragraph) -> bool:
    """Return whether a paragraph is "term: meaning", which gives a term away even as plain text."""
    return any(paragraph.text.startswith(f"{term}:") for term in paragraph.defined)
