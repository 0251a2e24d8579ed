"""Mark the terms that a LaTeX book defines, stresses, indexes or lists in a glossary."""

import re
from collections.abc import Callable
from functools import partial

from learnwalk.text.document import MOST_TERM_WORDS, Document
from learnwalk.text.formats.latex import vocabulary
from learnwalk.text.formats.latex.token_stream import (
    TokenStream,
    key_values,
)

_GLOSSARY = re.compile(r"(?i)glos+a[ir]|key (terms|words|concepts)|vocabulary|terminology")
_WORDY_LABEL = re.compile(r"(?i)(?!\W*[ivx]+\W*$).*?[^\W\d_]{3}")
"""A label that holds a word, and is not a Roman numeral."""
_STRESS = frozenset([*vocabulary.BOLD, *vocabulary.ITALIC, *vocabulary.commands("bf em it")])
_TokenWriter = Callable[[list[str], Callable[[int], None]], None]
"""Writes tokens, and then calls a function with the position at which they began."""


class TermMarker:
    """A term marker records what the author defines, stresses, indexes or puts in a glossary.

    `actions` holds a function for each command that does so. `declarations` holds those that may
    also stand in a preamble.
    """

    def __init__(self, tokens: TokenStream, document: Document, write: _TokenWriter) -> None:
        self.in_definition = False
        self.heading = ""
        """The title of the latest heading, which tells whether a list is a glossary."""
        self._tokens = tokens
        self._document = document
        self._write = write
        self._entries: dict[str, dict[str, list[str]]] = {}
        self._spelled_out: set[str] = set()
        # Each is a place: the number of blocks so far, and a position in the open paragraph.
        self._stressed = self._stress_end = self._indexed = (-1, 0)
        self.declarations: dict[str, Callable[[], None]] = vocabulary.by_command(
            {
                "newglossaryentry longnewglossaryentry": self._declare_entry,
                "newacronym newabbreviation": partial(self._declare_acronym, tokens.take_argument),
                "acro acrodef newacro": partial(self._declare_acronym, tokens.take_option),
                "DeclareAcronym": self._declare_entry,
            }
        )
        self.actions: dict[str, Callable[[], None]] = {
            **self.declarations,
            **{name: partial(self._stress_argument, bold=True) for name in vocabulary.BOLD},
            **{name: partial(self._stress_argument, bold=False) for name in vocabulary.ITALIC},
            **{
                n: partial(self._stress_rest_of_group, bold=True)
                for n in vocabulary.commands("bf bfseries")
            },
            **{
                n: partial(self._stress_rest_of_group, bold=False)
                for n in vocabulary.commands("em it itshape")
            },
            **{name: partial(self._use_entry, name) for name in vocabulary.GLOSSARY_USES},
            "\\@titled": lambda: self.take_theorem_title(tokens.take_argument()),
            "\\@defining": lambda: self._write_definition(tokens.take_argument()),
        }

    def write_defined_term(self) -> None:
        """Write the next argument into the document, and mark it as a defined term.

        An argument that is too long for a term, and holds bold or italics, is taken as a whole
        definition. Its bold or italic phrases are then marked instead.
        """
        self._tokens.skip_arguments(0)
        argument = self._tokens.take_argument()
        is_long = len("".join(argument[:200]).split()) > MOST_TERM_WORDS
        if is_long and not _STRESS.isdisjoint(argument):
            self._write_definition(argument)
        else:
            self._write(argument, self._document.mark_defined)

    def _write_definition(self, tokens: list[str]) -> None:
        """Queue tokens to be read as a definition, in which bold or italics mark a defined term."""
        self._tokens.push(tokens, [partial(setattr, self, "in_definition", self.in_definition)])
        self.in_definition = True

    def write_item_label(self, label: list[str]) -> None:
        r"""Write the label of an \item and mark it as a term, or drop it if it is only a number."""

        def mark(position: int) -> None:
            if not _WORDY_LABEL.match(self._document.text_since(position)):
                self._document.cut_since(position)
                return
            if _GLOSSARY.search(self.heading):
                self._document.mark_defined(position)
            elif self._is_short(position):
                self._document.mark_highlighted(position)
            self._document.write(" " if self._document.text_since(position)[-1] in ":.,?" else ": ")

        self._write(label, mark)

    def take_theorem_title(self, title: list[str]) -> None:
        """Drop a theorem's title from the prose, but mark a definition's short title as a term."""

        def mark(position: int) -> None:
            if self.in_definition and self._is_short(position):
                self._document.mark_defined(position)
            self._document.cut_since(position)

        self._write(title, mark)

    def _stress_argument(self, *, bold: bool) -> None:
        r"""Write the argument of a command such as \emph, and mark it if it may be a term."""
        self._write_stressed(self._tokens.take_argument(), bold)

    def _stress_rest_of_group(self, *, bold: bool) -> None:
        r"""Write the rest of a group such as {\bf ice}, and mark it if it may be a term."""
        if (stressed := self._tokens.take_until("}")) is not None:
            self._tokens.push(["}"])
            self._write_stressed(stressed, bold)

    def _write_stressed(self, stressed: list[str], bold: bool) -> None:
        """Write bold or italic tokens, and mark them as a possible term if they are short."""

        def mark(position: int) -> None:
            if not self._is_short(position):
                return
            blocks = len(self._document.blocks)
            if self.in_definition or self._indexed >= (blocks, position):
                self._document.mark_defined(position)
            elif bold:
                self._document.mark_highlighted(position)
            else:
                self._document.mark_indexed(self._document.text_since(position))
            self._stressed, self._stress_end = (blocks, position), self._here()

        # A long passage may hold paragraphs, and is no term.
        if len(stressed) > 10 * MOST_TERM_WORDS or not vocabulary.BREAKS.isdisjoint(stressed):
            self._tokens.push(["{"], stressed, ["}"])
        else:
            self._write(["{", *stressed, "}"], mark)

    def end_index_entry(self, position: int) -> None:
        """Cut the text written since `position` from the open paragraph, and record it as indexed.

        If bold or italic text ends just where the entry began, that text is marked as defined.
        """
        levels = self._document.cut_since(position).partition("|")[0].split("!")
        self._document.mark_indexed(*(level.rpartition("@")[2] for level in levels))
        self._indexed = self._here()
        if self._indexed == self._stress_end:
            self._document.mark_defined(self._stressed[1])
            self._stress_end = (-1, 0)

    def _here(self) -> tuple[int, int]:
        """Return the number of blocks so far, and the position in the open paragraph."""
        return len(self._document.blocks), self._document.position()

    def _is_short(self, position: int) -> bool:
        """Return whether the text written since a position has few enough words for a term."""
        return 0 < len(self._document.text_since(position).split()) <= MOST_TERM_WORDS

    def _declare_entry(self) -> None:
        r"""Run \newglossaryentry or the like: store the fields of an entry under its key."""
        key = self._tokens.take_name()
        self._entries[key] = key_values(self._tokens.take_argument())

    def _declare_acronym(self, take_short: Callable[[], list[str] | None]) -> None:
        r"""Run \newacronym or the like: store the short and long forms under their key.

        `take_short` reads the short form, which some commands give in braces and some in brackets.
        """
        self._tokens.skip_arguments(0)
        key = self._tokens.take_name()
        self._entries[key] = {
            "short": take_short() or [key or " "],
            "long": self._tokens.take_argument(),
        }

    def _use_entry(self, command: str) -> None:
        r"""Write the entry that \gls or the like names, as a defined term.

        An acronym is spelled out at its first use.
        """
        self._tokens.skip_arguments(0)
        key = self._tokens.take_name()
        entry = self._entries.get(key, {})
        name = entry.get("text") or entry.get("name") or entry.get("short")
        name = name or [re.sub(r".*:|[_-]", " ", key[:200]).strip() or " "]
        ending = ["s"] if command.endswith(("pl", "p")) else []
        if ending and "plural" in entry:
            name, ending = entry["plural"], []
        if "long" in entry and command.lower().startswith(("\\acl", "\\acrlong")):
            name = entry["long"]
        elif "long" in entry and key not in self._spelled_out:
            self._spelled_out.add(key)
            name, ending = entry["long"], [*ending, " (", *name, ")"]
        self._tokens.push(ending)
        if command[1].isupper() and name and name[0][0] != "\\":
            name = [name[0][0].upper() + name[0][1:], *name[1:]]
        self._write(name, self._document.mark_defined)
