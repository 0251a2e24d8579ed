"""Write the prose of expanded LaTeX into a document."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

from learnwalk.errors import LearnwalkError, first_few
from learnwalk.limits import MAX_NESTING
from learnwalk.text.document import DISPLAY, GAP, PART_LEVEL, Document, Dropped
from learnwalk.text.readers.latex import vocabulary
from learnwalk.text.readers.latex.environments import Environments
from learnwalk.text.readers.latex.expansion import Expander
from learnwalk.text.readers.latex.terms import Terms
from learnwalk.text.readers.latex.tokens import BLANK_LINE, VERBATIM, Decoration
from learnwalk.text.sources import Sources

_LENGTH = r"[-+]?(?:[\d.]+ ?(?:true)?(?:pt|em|ex|[cm]m|in|bp|pc|sp|mu|fil+)\b|[\d.]+$)"
_QUANTITY = re.compile(rf"(?: ?(?:=|to|by|plus|minus|width|height|depth)? ?{_LENGTH})+| ?=-?\d*")
_OPERAND = re.compile(rf" ?(by)? ?({_LENGTH}|-?[\d.]*)")


def read_latex(path: Path, sources: Sources, document: Document) -> None:
    _Reader(path, sources, document).read()


def _typeset(text: str) -> str:
    return text.replace("``", "“").replace("''", "”").replace("---", "—").replace("--", "–")


class _Reader:
    def __init__(self, path: Path, sources: Sources, document: Document) -> None:
        self.sources = sources
        self.document = document
        self.source = Expander(path, sources)
        self.tokens = self.source.tokens
        self.terms = Terms(self.tokens, document, self.read_tokens)
        self.environments = Environments(self.source, sources, document, self.terms)
        self.first_block = len(document.blocks)
        self.open_arguments = 0
        self.has_class = False
        self.source.includes.in_body = True
        self.actions: dict[str, Callable[[], None]] = {
            **self.terms.actions,
            **self.environments.actions,
            "{": self.source.meanings.begin_group,
            "}": self.source.meanings.end_group,
            "\\documentclass": self.read_preamble,
            "\\\\": self.line_break,
            "\\xspace": self.space_before_word,
            "\\item": self.item,
            "\\index": self.index,
            **dict.fromkeys(vocabulary.commands("advance multiply divide"), self.skip_arithmetic),
            **dict.fromkeys(vocabulary.NOTES, partial(self.read_argument, document.end_footnote)),
            "\\title": partial(self.read_argument, self.title),
            "\\ensuremath": partial(self.drop_argument, Dropped.FORMULA),
            "\\mainmatter": self.main_matter,
            "\\@startsection": self.start_section,
            BLANK_LINE: self.end_paragraph,
            VERBATIM: partial(document.drop, Dropped.CODE),
            **dict.fromkeys(vocabulary.CODE, partial(self.drop_argument, Dropped.CODE)),
            **dict.fromkeys(vocabulary.FIGURES, partial(self.drop_argument, Dropped.FIGURE)),
            **{name: partial(self.heading, n) for name, n in vocabulary.HEADING_LEVELS.items()},
        }

    def read(self) -> None:
        while (token := self.source.next()) is not None:
            if action := self.actions.get(token):
                action()
            elif token in vocabulary.SYMBOLS:
                self.document.write(vocabulary.SYMBOLS[token])
            elif token[0] == "\\":
                self.command(token)
            elif self.environments.in_heading or not isinstance(token, Decoration):
                self.document.write(_typeset(token))
        self.environments.close_all()
        if stand_ins := self.source.includes.stand_ins:
            self.document.warn(
                "In place of files that a build would make, read those that they seem to be "
                f"made from: {first_few(stand_ins)}."
            )
        if self.tokens.unclosed:
            self.document.warn(
                f"A brace is never closed, at {self.tokens.unclosed!r}. "
                "The rest of its file may be missing."
            )

    def read_preamble(self) -> None:
        """Take the definitions, the title and the glossary. A subfile has a preamble too."""
        is_main, self.has_class = not self.has_class, True
        file, unclosed = self.sources.current, self.tokens.unclosed
        title: list[str] = []
        self.source.includes.in_body = False
        self.source.includes.load(".cls")
        while (token := self.source.next()) != "\\begin" or self.tokens.name() != "document":
            if token is None:
                raise LearnwalkError(f"{file} has no \\begin{{document}} outside a definition.")
            if token == "\\title" and is_main and self.source.runs_macros:
                self.tokens.option()
                title = [token, "{", *self.tokens.argument(), "}"]
            elif token in self.terms.declarations:
                self.terms.declarations[token]()
            elif token in vocabulary.SKIPPED_ARGUMENTS:
                self.tokens.skip_arguments(vocabulary.SKIPPED_ARGUMENTS[token])
            elif token == "{" and self.source.runs_macros:
                self.read_setting()
        self.source.includes.in_body = self.source.runs_macros = True
        self.tokens.unclosed = unclosed
        if is_main:
            self.document.cut(0)
            del self.document.blocks[self.first_block :]
        self.tokens.push(title)

    def read_setting(self) -> None:
        """The argument of a command that is not known may define macros, but is not run."""
        self.tokens.push(["{"])
        setting = self.tokens.argument()
        self.source.runs_macros = False
        self.source.meanings.begin_group()

        def close() -> None:
            self.source.runs_macros = True
            self.source.meanings.end_group()

        self.tokens.push(setting, [close])

    def command(self, name: str) -> None:
        if name in vocabulary.SKIPPED_ARGUMENTS:
            self.tokens.skip_arguments(vocabulary.SKIPPED_ARGUMENTS[name])
        elif name in vocabulary.ACCENTS:
            letter = self.tokens.name()
            self.document.write(vocabulary.LETTERS.get(letter, letter) + vocabulary.ACCENTS[name])
        elif name in vocabulary.LETTERS:
            self.document.write(vocabulary.LETTERS[name])
        elif name == "\\hyperref":
            self.tokens.option()
        elif self.environments.opens_with(name):
            pass
        elif vocabulary.REFERRING.fullmatch(name):
            self.tokens.skip_arguments(1)
            self.document.write(GAP)
        elif vocabulary.DEFINING.fullmatch(name):
            self.terms.define()
        elif (level := vocabulary.heading_level(name)) and self.tokens.peek() in ("{", "*", "["):
            self.heading(level)
        elif name in vocabulary.TASKS and self.tokens.peek() == "{":
            self.tokens.push(vocabulary.as_task(name, self.tokens.argument()))
        elif name.endswith("item"):
            self.item()
        else:
            self.unknown_command(name)

    def unknown_command(self, name: str) -> None:
        """Keep the arguments that look like prose. A bare command may have printed anything."""
        self.tokens.skip_arguments(0)
        if self.tokens.peek() != "{":
            is_setting = self.tokens.take_match(_QUANTITY)
            self.document.write(f" {GAP} " if name[1:2].isupper() and not is_setting else " ")
        kept: list[str] = []
        while self.tokens.peek() == "{":
            argument = self.tokens.argument()
            if "".join(argument[:3]).strip() in vocabulary.HEADING_LEVELS:
                self.skip_styling()
                return
            setting = vocabulary.is_setting("".join(argument[:20]))
            kept += [" "] * bool(kept) + ([GAP] if setting else ["{", *argument, "}"])
        self.tokens.push(kept or [" "] * name[1:].isalpha())

    def skip_arithmetic(self) -> None:
        self.tokens.single()
        self.tokens.take_match(_OPERAND)

    def skip_styling(self) -> None:
        r"""The rest of a command that names \chapter to say how it looks."""
        self.tokens.skip_options()
        while self.tokens.comes("{"):
            self.tokens.argument()
            self.tokens.skip_options()

    def read_argument(self, then: Callable[[int], None]) -> None:
        self.tokens.skip_arguments(0)
        self.read_tokens(self.tokens.argument(), then)

    def read_tokens(self, tokens: list[str], then: Callable[[int], None]) -> None:
        """Write them, then call `then` with the position at which they began."""
        position = self.document.position()
        self.open_arguments += 1
        if self.open_arguments > MAX_NESTING:
            raise self.environments.too_deep()

        def close() -> None:
            self.open_arguments -= 1
            then(position)

        self.tokens.push(tokens, [close])

    def drop_argument(self, kind: Dropped) -> None:
        self.tokens.skip_arguments(1)
        self.document.drop(kind, DISPLAY if kind is Dropped.FIGURE else GAP)

    def heading(self, level: int) -> None:
        def end(position: int) -> None:
            self.environments.in_heading = False
            self.terms.heading = self.document.since(position)
            self.document.end_heading(level)

        self.tokens.skip_arguments(0)
        if level == PART_LEVEL and not self.tokens.comes("{"):
            # In the exam class it is a part of a question.
            self.end_paragraph()
        # Without a title, the command is being named and not used.
        elif self.tokens.peek() not in ("", "}"):
            self.environments.close_leaked()
            self.document.end_paragraph()
            self.environments.in_heading = True
            self.read_argument(end)

    def start_section(self) -> None:
        """How a class defines a heading of its own."""
        self.tokens.argument()
        depth = self.tokens.name()
        self.tokens.skip_arguments(4)
        self.heading(1 + int(depth) if depth in [*"012345"] else 2)

    def main_matter(self) -> None:
        self.document.begin_main_matter(self.first_block)
        del self.actions["\\mainmatter"]

    def title(self, position: int) -> None:
        title = self.document.cut(position).replace(GAP, "").strip()
        self.document.title = self.document.title or title

    def index(self) -> None:
        # With the multind package, the name of the index comes first.
        self.tokens.skip_arguments("\\ver@multind" in self.source.meanings)
        self.read_argument(self.terms.index)

    def line_break(self) -> None:
        self.tokens.skip_arguments(0)
        self.document.write(" ")

    def space_before_word(self) -> None:
        if self.tokens.peek()[:1] not in ".,;:!?)'-/":
            self.document.write(" ")

    def item(self) -> None:
        label = self.tokens.option()
        self.end_paragraph()
        if label:
            self.terms.label(label)

    def end_paragraph(self) -> None:
        if self.open_arguments:
            self.document.write(" ")
        else:
            self.document.end_paragraph()
