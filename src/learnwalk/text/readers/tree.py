"""Write a tree of XML or HTML into a document, given what each element means."""

from collections.abc import Callable
from enum import Enum, auto
from functools import partial
from typing import NamedTuple, TypeAlias

from lxml import etree

from learnwalk.text.document import GAP, Document, Dropped, Part
from learnwalk.text.readers.maths import display_of, without_formulas

Element: TypeAlias = etree._Element


class Role(Enum):
    INLINE = auto()
    IGNORED = auto()
    TERM = auto()
    HIGHLIGHT = auto()
    ENTRY = auto()
    """The term of a glossary, before its definition."""
    LABEL = auto()
    """What opens any other item of a list of descriptions."""
    INDEXED = auto()
    """Words of the sentence that are also an entry of the index."""
    INDEX = auto()
    FOOTNOTE = auto()
    BOOK_TITLE = auto()


class Level(NamedTuple):
    """A heading."""

    number: int


class Drop(NamedTuple):
    kind: Dropped
    inline: bool = False


Meaning = Role | Level | Drop | Part | str | Callable[[], None]
"""A part is a block of that part. A string, or the result of a call, replaces the element."""


def local_name(element: Element) -> str:
    return str(element.tag).rpartition("}")[2].rpartition(":")[2].lower()


def write_tree(
    root: Element,
    meaning_of: Callable[[Element], Meaning],
    document: Document,
    reached: Callable[[Element], None] | None = None,
) -> None:
    """`reached` is told of each element, once the paragraph that it interrupts has ended."""
    closers: list[Callable[[], None] | None] = []
    walk = etree.iterwalk(root, events=("start", "end"))
    for event, element in walk:
        if event == "start":
            meaning = meaning_of(element)
            if _replace(element, meaning, document):
                if reached:
                    for inner in element.iter():
                        reached(inner)
                walk.skip_subtree()
                closers.append(None)
                continue
            closers.append(_open(meaning, document))
            if reached:
                reached(element)
            text = element.text
        else:
            if close := closers.pop():
                close()
            text = None if element is root else element.tail
        if text:
            document.write(without_formulas(text, document))


def _replace(element: Element, meaning: Meaning, document: Document) -> bool:
    """Deal with an element whose content is not prose, and say whether it was one."""
    if isinstance(meaning, Drop):
        formula = "".join(element.itertext()) if meaning.kind is Dropped.FORMULA else ""
        document.drop(meaning.kind, GAP if meaning.inline else display_of(formula))
    elif meaning is Role.INDEX:
        document.mark_indexed(*(text for text in element.itertext() if text.strip()))
    elif callable(meaning):
        meaning()
    elif isinstance(meaning, str) and not isinstance(meaning, Part):
        document.write(meaning)
    else:
        return meaning is Role.IGNORED
    return True


def _open(meaning: Meaning, document: Document) -> Callable[[], None] | None:
    """Begin an element, and return what ends it."""
    if isinstance(meaning, Part):
        document.enter(meaning)
        return document.leave
    if isinstance(meaning, Level):
        document.end_paragraph()
        return partial(document.end_heading, meaning.number)
    if meaning in (Role.ENTRY, Role.LABEL):
        document.end_paragraph()
        return partial(_end_label, meaning is Role.ENTRY, document)
    position = document.position()
    if meaning is Role.INDEXED:
        return lambda: document.mark_indexed(document.since(position))
    if meaning is Role.TERM:
        return partial(document.mark_defined, position)
    if meaning is Role.HIGHLIGHT:
        return partial(document.mark_highlighted, position)
    if meaning is Role.FOOTNOTE:
        return partial(document.end_footnote, position)
    if meaning is Role.BOOK_TITLE:
        return lambda: setattr(document, "title", document.cut(position))
    return None


def _end_label(is_entry: bool, document: Document) -> None:
    (document.mark_defined if is_entry else document.mark_highlighted)(0)
    document.end_label()


def each(names: str, meaning: Meaning) -> dict[str, Meaning]:
    return dict.fromkeys(names.split(), meaning)
