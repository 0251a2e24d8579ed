"""Write a tree of XML or HTML into a document, given what each of its elements means.

`xml.py` and `html.py` only decide the `Meaning` of an element. `write_tree` acts on it. The small
tools that all parsers use on elements are here too.
"""

from collections.abc import Callable
from enum import Enum, auto
from functools import partial
from typing import NamedTuple, TypeAlias, TypeVar

from lxml import etree

from learnwalk.text.document import GAP, Document, Dropped, PassageKind
from learnwalk.text.formats.formulas import display_placeholder, without_formulas

Element: TypeAlias = etree._Element
_Value = TypeVar("_Value")


class Role(Enum):
    """A role says what to do with an element that is no block, no heading and not dropped."""

    INLINE = auto()
    """Its text is part of the sentence around it."""
    IGNORED = auto()
    """It leaves no trace."""
    TERM = auto()
    """Its text is a term that is being defined."""
    HIGHLIGHT = auto()
    """Its text is set in bold."""
    GLOSSARY_TERM = auto()
    """It is the term of a glossary's entry, and its definition follows."""
    LABEL = auto()
    """It opens an item of any other list of descriptions."""
    INDEXED = auto()
    """Its text is part of the sentence, and also an entry of the index."""
    INDEX = auto()
    """It is an entry of the index, and no part of the sentence."""
    TITLE_TERM = auto()
    """It is the title of a definition: a term, but no part of the sentence."""
    FOOTNOTE = auto()
    BOOK_TITLE = auto()


class HeadingLevel(NamedTuple):
    """This meaning makes an element a heading of the given level."""

    number: int


class Drop(NamedTuple):
    """This meaning leaves an element out, and counts it as a formula, a figure or the like."""

    kind: Dropped
    inline: bool = False
    """Whether it stands within a line, and not on lines of its own."""


Meaning = Role | HeadingLevel | Drop | PassageKind | str | Callable[[], None]
"""What to do with an element.

A `PassageKind` makes it a block of that kind. A string replaces it. A function is called in its
place.
"""


def write_tree(
    root: Element,
    meaning_of: Callable[[Element], Meaning],
    document: Document,
    reached: Callable[[Element], None] | None = None,
) -> None:
    """Write the text of a tree of XML or HTML into a document, element by element.

    Parameters
    ----------
    root
        The element to write, with all that it holds.
    meaning_of
        Says what to do with an element.
    document
        Receives the headings and paragraphs.
    reached
        Is called with each element, once any paragraph that the element interrupts has ended.
    """
    closers: list[Callable[[], None] | None] = []
    events = etree.iterwalk(root, events=("start", "end"))
    for event, element in events:
        if event == "start":
            meaning = meaning_of(element)
            if _write_if_not_prose(element, meaning, document):
                if reached:
                    for inner in element.iter():
                        reached(inner)
                events.skip_subtree()
                closers.append(None)
                continue
            closers.append(_begin_element(meaning, document))
            if reached:
                reached(element)
            text = element.text
        else:
            if close := closers.pop():
                close()
            text = None if element is root else element.tail
        if text:
            document.write(without_formulas(text, document))


def _write_if_not_prose(element: Element, meaning: Meaning, document: Document) -> bool:
    """Handle an element whose content is not prose, and return True. Return False for any other.

    Its meaning says what to do: write a gap or a string, record an entry of the index, call a
    function, or nothing.
    """
    if isinstance(meaning, Drop):
        formula = "".join(element.itertext()) if meaning.kind is Dropped.FORMULA else ""
        if not meaning.inline and meaning.kind in (Dropped.CODE, Dropped.TABLE):
            document.weigh_dropped(meaning.kind, " ".join(element.itertext()))
        document.drop(meaning.kind, GAP if meaning.inline else display_placeholder(formula))
    elif meaning is Role.INDEX:
        document.mark_indexed(*(text for text in element.itertext() if text.strip()))
    elif callable(meaning):
        meaning()
    elif isinstance(meaning, str) and not isinstance(meaning, PassageKind):
        document.write(meaning)
    else:
        return meaning is Role.IGNORED
    return True


def _begin_element(meaning: Meaning, document: Document) -> Callable[[], None] | None:
    """Prepare the document for an element of prose, and return a function to call at its end.

    Return None if its end needs nothing.
    """
    if isinstance(meaning, PassageKind):
        document.enter(meaning)
        return document.leave
    if isinstance(meaning, HeadingLevel):
        document.end_paragraph()
        return partial(document.end_heading, meaning.number)
    if meaning in (Role.GLOSSARY_TERM, Role.LABEL):
        document.end_paragraph()
        return partial(_end_label, meaning is Role.GLOSSARY_TERM, document)
    position = document.position()
    if meaning is Role.INDEXED:
        return lambda: document.mark_indexed(document.text_since(position))
    if meaning is Role.TERM:
        return partial(document.mark_defined, position)
    if meaning is Role.TITLE_TERM:
        return partial(_end_title_term, position, document)
    if meaning is Role.HIGHLIGHT:
        return partial(document.mark_highlighted, position)
    if meaning is Role.FOOTNOTE:
        return partial(document.end_footnote, position)
    if meaning is Role.BOOK_TITLE:
        return lambda: setattr(document, "title", document.cut_since(position))
    return None


def _end_label(is_entry: bool, document: Document) -> None:
    """Make the text of the open paragraph a label, with which the next paragraph will begin.

    It is marked as a defined term if `is_entry` says that it heads an entry of a glossary, and
    otherwise as highlighted.
    """
    (document.mark_defined if is_entry else document.mark_highlighted)(0)
    document.end_label()


def _end_title_term(position: int, document: Document) -> None:
    """Mark the text written since a position as a term of the next paragraph, and remove it."""
    document.mark_defined(position)
    document.cut_since(position)


def each_of(names: str, value: _Value) -> dict[str, _Value]:
    """Return a dictionary that maps each word of `names`, such as "img svg", to the same value."""
    return dict.fromkeys(names.split(), value)


def local_name(element: Element) -> str:
    """Return an element's tag in lower case, without its namespace or prefix."""
    return str(element.tag).rpartition("}")[2].rpartition(":")[2].lower()


def text_of(element: Element) -> str:
    """Return all the text within an element, with single spaces between its words."""
    return " ".join("".join(element.itertext()).split())


def replace_element(element: Element, tag: str, text: str = "") -> None:
    """Empty an element, and give it another tag and text. The text that follows it stays."""
    element.clear(keep_tail=True)
    element.tag, element.text = tag, text
