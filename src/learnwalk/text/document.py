"""Hold what every parser produces: the headings and paragraphs of a book, in reading order.

A parser writes text into the document's open paragraph, piece by piece, and then says what that
text was: a paragraph, a heading or a label. To mark a term or a footnote, it asks for the
`position` before it writes the words, and passes that position back afterwards. What is not prose
is counted, and leaves a placeholder.
"""

import re
from collections import Counter
from collections.abc import Callable
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

GAP = "\ufffc"
"""Stands for a formula, code or a reference, so that its neighbours do not form a phrase."""
DISPLAY = "\ufffb"
"""Stands for what is set on lines of its own, which may end a sentence without a full stop."""

PART_LEVEL = -100
"""The level of a heading above the chapters, such as "Part II"."""
MOST_TERM_WORDS = 6
"""The most words that a stressed phrase may have to be taken for a term."""
_LONGEST_JOINED = 5_000
"""The characters past which a paragraph is no longer joined to the next across a display."""
_WORD = re.compile(r"\w\S*")
_LOWER_CASE_WORD = re.compile(r"(?<!\S)[^\W\d_A-Z]++[.,;:?!]?(?!\S)")
_WORD_WITH_DIGIT = re.compile(r"\d\S*")
_SENTENCE_END = re.compile(r"[^\W\d_]{2}[.?!](?!\S)")


class PassageKind(StrEnum):
    """Each block belongs to one of these kinds of passage, so that some kinds can be left out."""

    PROSE = "prose"
    EXAMPLE = "examples"
    EXERCISE = "exercises"
    SOLUTION = "solutions"
    MATTER = "front and back matter"


class Dropped(StrEnum):
    """These kinds of material are not prose, so a parser counts them and leaves them out."""

    FORMULA = "formula"
    CODE = "code fragment"
    FIGURE = "figure"
    TABLE = "table"
    RUNNING_HEAD = "running head"


class Heading(NamedTuple):
    """A heading opens a chapter, a section or any other division of a book."""

    level: int
    """Smaller is higher. Only the order of the levels matters."""
    title: str
    kind: PassageKind = PassageKind.PROSE
    label: str = ""
    """What numbers it, such as "Chapter 2", where that is printed apart from the title."""

    @property
    def with_label(self) -> str:
        """Return the title after its label."""
        return f"{self.label} {self.title}" if self.label else self.title


class Paragraph(NamedTuple):
    """A paragraph holds running text, the terms that are marked in it, and where it stands."""

    text: str
    kind: PassageKind
    defined: tuple[str, ...] = ()
    """The terms that the author marks as being defined here."""
    indexed: tuple[str, ...] = ()
    """The entries of the index that point here. Also the short phrases in italics."""
    highlighted: tuple[str, ...] = ()
    """Bold phrases and the labels of items: often terms, but also names, or "Note"."""
    file: str = ""
    """The file in which it begins, as a path from the book's folder."""
    page: int | None = None
    """The page or slide on which it begins, from 1, in formats that have them."""
    section: str = ""
    """The title of the nearest heading above. The outline fills it in."""


Block = Heading | Paragraph


class Document:
    """A document collects the headings and paragraphs that parsers find in a book's files.

    Parameters
    ----------
    current_file
        Returns the name of the file that is being parsed, which each paragraph records.
    """

    def __init__(self, current_file: Callable[[], str] = str) -> None:
        self.title = ""
        self.blocks: list[Block] = []
        self.dropped: Counter[Dropped] = Counter()
        """How many formulas, figures and so on were left out."""
        self.dropped_words: Counter[Dropped] = Counter()
        """The words in the tables and blocks of code that were left out."""
        self.dropped_prose: Counter[tuple[Dropped, str]] = Counter()
        """Those of them that read as prose, for each kind and file."""
        self.unread_words = 0
        """An estimate of the words in files that may be chapters, and were not read."""
        self.copies: list[Path] = []
        """The unread files that each hold the whole book again, as its PDF does."""
        self.notes: list[str] = []
        """Lines for the account that are only worth knowing."""
        self.warnings: list[str] = []
        """Lines for the account about what may make the network wrong."""
        self.page: int | None = None
        """The page or slide that is being parsed, from 1, in formats that have them."""
        self.last_heading = ""
        """The title of the latest heading."""
        self._current_file = current_file
        self._place: tuple[str, int | None] | None = None
        """The file and page on which the open paragraph began."""
        self._kinds = [PassageKind.PROSE]
        """The kinds of the open passages, the innermost last."""
        self._pieces: list[str] = []
        """The text of the open paragraph."""
        self._footnotes: list[str] = []
        self._defined: list[str] = []
        self._indexed: list[str] = []
        self._highlighted: list[str] = []
        self._label = ""
        self._label_depth = 0
        self._first_of_file = 0

    def begin_file(self) -> None:
        """Start a new file, and clear the last one's title and page.

        No paragraph of the new file will be joined to one of the last.
        """
        self.title, self.page, self._first_of_file = "", None, len(self.blocks)

    def warn(self, message: str) -> None:
        """Record, once, a warning about something that may make the network wrong."""
        if message not in self.warnings:
            self.warnings.append(message)

    def write(self, text: str) -> None:
        """Add text to the open paragraph."""
        if self._place is None and text.strip():
            self._place = self._current_file(), self.page
        self._pieces.append(text)

    def drop(self, kind: Dropped, leaving: str = GAP) -> None:
        """Count something that is not prose, and write a placeholder where it stood."""
        self.dropped[kind] += 1
        self.write(leaving)

    def weigh_dropped(self, kind: Dropped, text: str) -> None:
        """Add the words of a table or a block of code that was left out to `dropped_words`.

        If they read as prose, add them to `dropped_prose` too, so that the account can warn of it.
        """
        words = count_words(text)
        self.dropped_words[kind] += words
        if reads_as_prose(text):
            self.dropped_prose[kind, self._current_file()] += words

    def position(self) -> int:
        """Return the end of the open paragraph, as a position to pass to other methods later."""
        return len(self._pieces)

    def text_since(self, position: int) -> str:
        """Return the text written since a position, with single spaces between its words."""
        return " ".join("".join(self._pieces[position:]).split())

    def cut_since(self, position: int) -> str:
        """Remove the text written since a position from the open paragraph, and return it."""
        text = self.text_since(position)
        del self._pieces[position:]
        return text

    def mark_defined(self, position: int) -> None:
        """Record the text written since a position as a term that is being defined."""
        self._defined.append(self.text_since(position))

    def mark_highlighted(self, position: int) -> None:
        """Record the text written since a position as a bold phrase or a label."""
        self._highlighted.append(self.text_since(position))

    def mark_indexed(self, *terms: str) -> None:
        """Record entries of the index that point to the open paragraph."""
        self._indexed.extend(terms)

    def end_footnote(self, position: int) -> None:
        """Take the text written since a position as a footnote, and cut it out of its sentence.

        It becomes a paragraph of its own after the open one.
        """
        self._footnotes.append(self.cut_since(position))

    def end_label(self) -> None:
        """Take the open text as a label, such as a glossary's term, for the next paragraph.

        That paragraph then begins with the label and a colon.
        """
        if label := self.cut_since(0).rstrip(":."):
            self._label += f"{label}: "
            self._label_depth = len(self._kinds)

    def flush_label(self) -> None:
        """Make a paragraph of the label that `end_label` kept, if no paragraph has used it."""
        if self._label:
            label, self._label = self._label.rstrip(": "), ""
            self.add_paragraph(label)

    def end_heading(self, level: int, label: str = "") -> None:
        """Make the open text a heading of the given level.

        `label` is its number where that is printed apart from the title, such as "Chapter 2".
        """
        title = " ".join(self.cut_since(0).replace(GAP, "…").replace(DISPLAY, "…").split())
        self.flush_label()
        self.blocks.append(Heading(level, title, self._kinds[-1], label))
        self.last_heading = title
        self._place = None

    def end_paragraph(self) -> None:
        """Make the open text a paragraph, and each of its footnotes a paragraph after it."""
        if not (self._pieces or self._footnotes):
            return
        file, page = self._place or ("", None)
        for text in filter(None, (self.cut_since(0), *self._footnotes)):
            marks = tuple(self._defined), tuple(self._indexed), tuple(self._highlighted)
            self._append_or_join(Paragraph(self._label + text, self._kinds[-1], *marks, file, page))
            self._label = ""
            self._defined, self._indexed, self._highlighted = [], [], []
        self._footnotes, self._place = [], None

    def _append_or_join(self, new: Paragraph) -> None:
        """Append a paragraph, or join it to the last if only a `DISPLAY` split them."""
        last = self.blocks[-1] if len(self.blocks) > self._first_of_file else None
        if (
            isinstance(last, Paragraph)
            and last.kind is new.kind
            and len(last.text) < _LONGEST_JOINED
            and (new.text[0] == DISPLAY or (last.text[-1] == DISPLAY and new.text[0].islower()))
        ):
            self.blocks[-1] = last._replace(
                text=f"{last.text} {new.text}",
                defined=last.defined + new.defined,
                indexed=last.indexed + new.indexed,
                highlighted=last.highlighted + new.highlighted,
            )
        else:
            self.blocks.append(new)

    def add_paragraph(self, text: str) -> None:
        """Write text, and end the paragraph after it."""
        self.write(text)
        self.end_paragraph()

    def add_heading(self, level: int, title: str, label: str = "") -> None:
        """Write a title, and make it a heading of the given level."""
        self.write(title)
        self.end_heading(level, label)

    def enter(self, kind: PassageKind) -> None:
        """End the open paragraph, and begin a passage such as an exercise, until `leave`."""
        self.end_paragraph()
        self._kinds.append(nested_kind(self._kinds[-1], kind))

    def leave(self) -> None:
        """End the open paragraph, and the passage that was entered last."""
        self.end_paragraph()
        if len(self._kinds) <= self._label_depth:
            self.flush_label()
        self._kinds.pop()

    def begin_main_matter(self, first_block: int) -> None:
        """End the front matter, by marking the blocks from the index `first_block` on as matter.

        Blocks that are added later are not marked.
        """
        self.end_paragraph()
        self.blocks[first_block:] = as_matter(self.blocks[first_block:])


def count_words(text: str) -> int:
    """Return the number of words in a text, without placeholders and lone signs."""
    return len(_WORD.findall(text))


def reads_as_prose(text: str) -> bool:
    """Return whether a text is made of sentences, as code, tables, indexes and citations are not.

    Most of its words are plain and in lower case, few hold digits, and full stops come often.
    """
    sample = text[:20_000]
    words = len(sample.split())
    return (
        0 < words < 60 * len(_SENTENCE_END.findall(sample))
        and len(_LOWER_CASE_WORD.findall(sample)) > 0.55 * words
        and len(_WORD_WITH_DIGIT.findall(sample)) < 0.06 * words
    )


def as_matter(blocks: list[Block]) -> list[Block]:
    """Return a copy of every block, with its kind changed to front or back matter."""
    return [block._replace(kind=PassageKind.MATTER) for block in blocks]


def nested_kind(outer: PassageKind, inner: PassageKind) -> PassageKind:
    """Return what a passage of the kind `inner` counts as within one of the kind `outer`.

    For example, the solution of a worked example is teaching, so it counts as example.
    """
    if inner is PassageKind.MATTER:
        return inner
    if outer in (PassageKind.MATTER, PassageKind.SOLUTION) or inner is PassageKind.PROSE:
        return outer
    if (outer, inner) in (
        (PassageKind.EXAMPLE, PassageKind.SOLUTION),
        (PassageKind.EXERCISE, PassageKind.EXAMPLE),
    ):
        return outer
    return inner
