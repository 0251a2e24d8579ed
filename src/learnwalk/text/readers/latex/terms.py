"""Mark the terms that the author defines, stresses, indexes or lists in a glossary."""

import re
from collections.abc import Callable
from functools import partial

from learnwalk.text.document import Document
from learnwalk.text.readers.latex import vocabulary
from learnwalk.text.readers.latex.stream import Tokens
from learnwalk.text.readers.latex.tokens import settings

_LONGEST_TERM = 6
_GLOSSARY = re.compile(r"(?i)glos+a[ir]|key (terms|words|concepts)|vocabulary|terminology")
_WORDS = re.compile(r"(?i)(?!\W*[ivx]+\W*$).*?[^\W\d_]{3}")

Read = Callable[[list[str], Callable[[int], None]], None]
"""Writes tokens, then calls a function with the position at which they began."""


class Terms:
    def __init__(self, tokens: Tokens, document: Document, read: Read) -> None:
        self.in_definition = False
        self.heading = ""
        self._tokens = tokens
        self._document = document
        self._read = read
        self._entries: dict[str, dict[str, list[str]]] = {}
        self._spelled_out: set[str] = set()
        # Each is a place: the number of blocks so far, and a position in the open paragraph.
        self._stressed = self._stress_end = self._indexed = (-1, 0)
        self.declarations: dict[str, Callable[[], None]] = vocabulary.by_command(
            {
                "newglossaryentry longnewglossaryentry": self._glossary_entry,
                "newacronym newabbreviation": partial(self._acronym, tokens.argument),
                "acro acrodef newacro": partial(self._acronym, tokens.option),
                "DeclareAcronym": self._glossary_entry,
            }
        )
        self.actions: dict[str, Callable[[], None]] = {
            **self.declarations,
            **{name: partial(self._stress, bold=True) for name in vocabulary.BOLD},
            **{name: partial(self._stress, bold=False) for name in vocabulary.ITALIC},
            **{n: partial(self._switch, bold=True) for n in vocabulary.commands("bf bfseries")},
            **{n: partial(self._switch, bold=False) for n in vocabulary.commands("em it itshape")},
            **{name: partial(self._use_entry, name) for name in vocabulary.GLOSSARY_USES},
            "\\@titled": lambda: self.title(tokens.argument()),
        }

    def define(self) -> None:
        self._tokens.skip_arguments(0)
        self._read(self._tokens.argument(), self._document.mark_defined)

    def label(self, label: list[str]) -> None:
        r"""That of an \item. One that is no word is the item's number."""

        def mark(position: int) -> None:
            if not _WORDS.match(self._document.since(position)):
                self._document.cut(position)
                return
            if _GLOSSARY.search(self.heading):
                self._document.mark_defined(position)
            elif self._is_short(position):
                self._document.mark_highlighted(position)
            self._document.write(" " if self._document.since(position)[-1] in ":.,?" else ": ")

        self._read(label, mark)

    def title(self, title: list[str]) -> None:
        """That of a theorem, which is not a sentence. A definition's is often its term."""

        def mark(position: int) -> None:
            if self.in_definition and self._is_short(position):
                self._document.mark_highlighted(position)
            self._document.cut(position)

        self._read(title, mark)

    def _stress(self, *, bold: bool) -> None:
        self._mark_stress(self._tokens.argument(), bold)

    def _switch(self, *, bold: bool) -> None:
        r"""As in {\bf ice}."""
        if (stressed := self._tokens.until("}")) is not None:
            self._tokens.push(["}"])
            self._mark_stress(stressed, bold)

    def _mark_stress(self, stressed: list[str], bold: bool) -> None:
        def mark(position: int) -> None:
            if not self._is_short(position):
                return
            blocks = len(self._document.blocks)
            if self.in_definition or self._indexed >= (blocks, position):
                self._document.mark_defined(position)
            elif bold:
                self._document.mark_highlighted(position)
            else:
                self._document.mark_indexed(self._document.since(position))
            self._stressed, self._stress_end = (blocks, position), self._here()

        # A long passage may hold paragraphs, and is no term.
        if len(stressed) > 10 * _LONGEST_TERM or not vocabulary.BREAKS.isdisjoint(stressed):
            self._tokens.push(["{"], stressed, ["}"])
        else:
            self._read(["{", *stressed, "}"], mark)

    def index(self, position: int) -> None:
        """A phrase that is both stressed and indexed is being defined."""
        levels = self._document.cut(position).partition("|")[0].split("!")
        self._document.mark_indexed(*(level.rpartition("@")[2] for level in levels))
        self._indexed = self._here()
        if self._indexed == self._stress_end:
            self._document.mark_defined(self._stressed[1])
            self._stress_end = (-1, 0)

    def _here(self) -> tuple[int, int]:
        return len(self._document.blocks), self._document.position()

    def _is_short(self, position: int) -> bool:
        return 0 < len(self._document.since(position).split()) <= _LONGEST_TERM

    def _glossary_entry(self) -> None:
        key = self._tokens.name()
        self._entries[key] = settings(self._tokens.argument())

    def _acronym(self, take_short: Callable[[], list[str] | None]) -> None:
        self._tokens.skip_arguments(0)
        key = self._tokens.name()
        self._entries[key] = {
            "short": take_short() or [key or " "],
            "long": self._tokens.argument(),
        }

    def _use_entry(self, command: str) -> None:
        self._tokens.skip_arguments(0)
        key = self._tokens.name()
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
        self._read(name, self._document.mark_defined)
