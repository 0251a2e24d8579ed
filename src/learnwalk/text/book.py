"""The prose of a book in its chapters, with an account of what was read and what was not."""

import warnings
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from learnwalk.errors import LearnwalkError, LearnwalkWarning, count_of, first_few
from learnwalk.network.temporal import Network
from learnwalk.text.accounting import warn_of_repeats
from learnwalk.text.document import Document
from learnwalk.text.loading import load_document
from learnwalk.text.outline import Outline, outline_of


@dataclass(frozen=True)
class Book:
    path: Path
    document: Document
    outline: Outline
    files: int
    notes: list[str]
    """What was left out, a line each."""

    def extent(self, network: Network) -> list[str]:
        """The lines that open the summary: each chapter, after its number of sentences."""
        chapters = [(title, first) for title, first in network.chapters]
        lines = [
            f"Read {count_of(network.sentences, 'sentence')} in "
            f"{count_of(max(1, len(chapters)), 'chapter')}, from {count_of(self.files, 'file')}."
        ]
        if chapters and chapters[0][1] > 1:
            chapters.insert(0, ("(before the first chapter)", 1))
        for (title, first), (_, end) in pairwise([*chapters, ("", network.sentences + 1)]):
            lines.append(f"{end - first:9,}  {title if len(title) < 90 else title[:88] + '…'}")
        return lines

    def no_prose(self) -> LearnwalkError:
        advice = [*self.document.warnings, *self.notes] or [
            "Check that it is the book's main file."
        ]
        return LearnwalkError(" ".join([f"{self.path} has no prose to read.", *advice]))


def open_book(
    path: Path, *, exercises: bool = True, solutions: bool = False, encoding: str | None = None
) -> Book:
    """Warns of whatever was lost or guessed."""
    document, files = load_document(path, encoding)
    outline = outline_of(document, exercises=exercises, solutions=solutions)
    warn_of_repeats(outline, document)
    for message in document.warnings:
        warnings.warn(message, LearnwalkWarning, stacklevel=3)
    return Book(path, document, outline, files, [*_left_out(document, outline), *document.notes])


def _left_out(document: Document, outline: Outline) -> list[str]:
    lines = []
    if dropped := (+document.dropped).most_common():
        lines.append(f"Dropped {', '.join(count_of(number, kind) for kind, number in dropped)}.")
    if words := (+outline.words_left_out).most_common():
        amounts = ", ".join(f"{count_of(number, 'word')} of {part}" for part, number in words)
        titles = first_few(list(dict.fromkeys(outline.sections_left_out)))
        lines.append(f"Left out {amounts}{f' (among them: {titles})' if titles else ''}.")
    return lines
