"""What every reader produces: the headings and paragraphs of a book, in reading order."""

from collections import Counter
from collections.abc import Callable
from enum import StrEnum
from typing import NamedTuple

GAP = "\ufffc"
"""Stands for a formula, code or a reference, so that its neighbours do not form a phrase."""
DISPLAY = "\ufffb"
"""A gap set on lines of its own, which may end the sentence without a full stop."""

PART_LEVEL = -100
"""Of a heading above the chapters."""

_LONGEST_JOINED = 5_000


class Part(StrEnum):
    PROSE = "prose"
    EXAMPLE = "examples"
    EXERCISE = "exercises"
    SOLUTION = "solutions"
    MATTER = "front and back matter"


class Dropped(StrEnum):
    FORMULA = "formula"
    CODE = "code fragment"
    FIGURE = "figure"
    TABLE = "table"
    RUNNING_HEAD = "running head"


class Heading(NamedTuple):
    level: int
    """Smaller is higher. Only the order of levels matters."""
    title: str
    part: Part = Part.PROSE


class Paragraph(NamedTuple):
    text: str
    part: Part
    defined: tuple[str, ...] = ()
    indexed: tuple[str, ...] = ()
    highlighted: tuple[str, ...] = ()
    """Bold phrases and the labels of items: often terms, but also names, or "Note"."""
    file: str = ""
    """Where it begins, from the book's folder."""
    page: int | None = None
    section: str = ""
    """The title of the nearest heading above. The outline fills it in."""


Block = Heading | Paragraph


class Document:
    def __init__(self, current_file: Callable[[], str] = str) -> None:
        self.title = ""
        self.blocks: list[Block] = []
        self.dropped: Counter[Dropped] = Counter()
        self.notes: list[str] = []
        self.warnings: list[str] = []
        self.page: int | None = None
        """The page or slide being read, from 1, in formats that have them."""
        self._current_file = current_file
        self._place: tuple[str, int | None] | None = None
        self._parts = [Part.PROSE]
        self._pieces: list[str] = []
        self._footnotes: list[str] = []
        self._defined: list[str] = []
        self._indexed: list[str] = []
        self._highlighted: list[str] = []
        self._label = ""
        self._label_depth = 0
        self.last_heading = ""
        self._first_of_file = 0

    def begin_file(self) -> None:
        self.title, self.page, self._first_of_file = "", None, len(self.blocks)

    def warn(self, message: str) -> None:
        """For what may make the network wrong. What is only worth knowing goes in `notes`."""
        if message not in self.warnings:
            self.warnings.append(message)

    def write(self, text: str) -> None:
        if self._place is None and text.strip():
            self._place = self._current_file(), self.page
        self._pieces.append(text)

    def drop(self, kind: Dropped, leaving: str = GAP) -> None:
        self.dropped[kind] += 1
        self.write(leaving)

    def position(self) -> int:
        """A place in the open paragraph, for `since` and `cut`."""
        return len(self._pieces)

    def since(self, position: int) -> str:
        return " ".join("".join(self._pieces[position:]).split())

    def cut(self, position: int) -> str:
        text = self.since(position)
        del self._pieces[position:]
        return text

    def mark_defined(self, position: int) -> None:
        self._defined.append(self.since(position))

    def mark_highlighted(self, position: int) -> None:
        self._highlighted.append(self.since(position))

    def mark_indexed(self, *terms: str) -> None:
        self._indexed.extend(terms)

    def end_footnote(self, position: int) -> None:
        """Move the text to after the paragraph, so that it interrupts no sentence."""
        self._footnotes.append(self.cut(position))

    def end_label(self) -> None:
        """Keep what was written to open the next paragraph, as a term opens its definition."""
        if label := self.cut(0).rstrip(":."):
            self._label += f"{label}: "
            self._label_depth = len(self._parts)

    def flush_label(self) -> None:
        """Make a paragraph of a label that nothing followed."""
        if self._label:
            label, self._label = self._label.rstrip(": "), ""
            self.add_paragraph(label)

    def end_heading(self, level: int) -> None:
        title = " ".join(self.cut(0).replace(GAP, "…").replace(DISPLAY, "…").split())
        self.flush_label()
        self.blocks.append(Heading(level, title, self._parts[-1]))
        self.last_heading = title
        self._place = None

    def end_paragraph(self) -> None:
        if not (self._pieces or self._footnotes):
            return
        file, page = self._place or ("", None)
        for text in filter(None, (self.cut(0), *self._footnotes)):
            marks = tuple(self._defined), tuple(self._indexed), tuple(self._highlighted)
            self._add(Paragraph(self._label + text, self._parts[-1], *marks, file, page))
            self._label = ""
            self._defined, self._indexed, self._highlighted = [], [], []
        self._footnotes, self._place = [], None

    def _add(self, new: Paragraph) -> None:
        """A sentence may run through a display that the format sets between two paragraphs."""
        last = self.blocks[-1] if len(self.blocks) > self._first_of_file else None
        if (
            isinstance(last, Paragraph)
            and last.part is new.part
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
        self.write(text)
        self.end_paragraph()

    def add_heading(self, level: int, title: str) -> None:
        self.write(title)
        self.end_heading(level)

    def enter(self, part: Part) -> None:
        self.end_paragraph()
        self._parts.append(nested_part(self._parts[-1], part))

    def leave(self) -> None:
        self.end_paragraph()
        if len(self._parts) <= self._label_depth:
            self.flush_label()
        self._parts.pop()

    def begin_main_matter(self, first_block: int) -> None:
        """Declare that all since `first_block` was front matter."""
        self.end_paragraph()
        self.blocks[first_block:] = as_matter(self.blocks[first_block:])


def as_matter(blocks: list[Block]) -> list[Block]:
    return [block._replace(part=Part.MATTER) for block in blocks]


def nested_part(outer: Part, inner: Part) -> Part:
    """What a passage is, given what holds it. The solution of a worked example is teaching."""
    if inner is Part.MATTER:
        return inner
    if outer in (Part.MATTER, Part.SOLUTION) or inner is Part.PROSE:
        return outer
    if (outer, inner) in ((Part.EXAMPLE, Part.SOLUTION), (Part.EXERCISE, Part.EXAMPLE)):
        return outer
    return inner
