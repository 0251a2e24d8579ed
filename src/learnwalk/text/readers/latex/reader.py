"""Write the prose of expanded LaTeX into a document."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple

from learnwalk.errors import LearnwalkError
from learnwalk.text.document import DISPLAY, GAP, Document, Dropped
from learnwalk.text.limits import MAX_NESTING
from learnwalk.text.readers.latex import vocabulary
from learnwalk.text.readers.latex.expansion import Expander
from learnwalk.text.readers.latex.tokens import BLANK_LINE, VERBATIM
from learnwalk.text.readers.maths import display_of
from learnwalk.text.sources import Sources

_RESERVED = frozenset(
    [
        *vocabulary.HEADING_LEVELS,
        *vocabulary.EMPHASIS,
        *vocabulary.CODE,
        *vocabulary.INCLUDES,
        *vocabulary.SKIPPED_ARGUMENTS,
        *vocabulary.FIGURES,
    ]
) | {
    "\\begin",
    "\\end",
    "\\item",
    "\\index",
    "\\footnote",
    "\\title",
    "\\mainmatter",
    "\\[",
    "\\]",
    "\\(",
    "\\)",
    BLANK_LINE,
}


def read_latex(path: Path, sources: Sources, document: Document) -> None:
    _Reader(path, sources, document).read()


def _typeset(text: str) -> str:
    return text.replace("``", "“").replace("''", "”").replace("---", "—").replace("--", "–")


class _Environment(NamedTuple):
    name: str
    defines: bool


class _Reader:
    def __init__(self, path: Path, sources: Sources, document: Document) -> None:
        self.sources = sources
        self.document = document
        self.source = Expander(path, sources, _RESERVED)
        self.tokens = self.source.tokens
        self.open: list[_Environment] = []
        self.open_arguments = 0
        self.actions: dict[str, Callable[[], None]] = {
            "\\begin": self.begin,
            "\\end": self.end,
            "$": self.dollar,
            "\\(": partial(self.formula, "\\)"),
            "\\[": partial(self.formula, "\\]"),
            "\\\\": self.line_break,
            "\\item": self.item,
            "\\index": partial(self.read_argument, self.index),
            "\\footnote": partial(self.read_argument, document.end_footnote),
            "\\title": partial(self.read_argument, self.title),
            "\\ensuremath": partial(self.drop_argument, Dropped.FORMULA),
            "\\mainmatter": partial(self.main_matter, len(document.blocks)),
            BLANK_LINE: self.end_paragraph,
            VERBATIM: partial(document.drop, Dropped.CODE),
            **dict.fromkeys(vocabulary.CODE, partial(self.drop_argument, Dropped.CODE)),
            **dict.fromkeys(vocabulary.FIGURES, partial(self.drop_argument, Dropped.FIGURE)),
            **dict.fromkeys(vocabulary.EMPHASIS, self.emphasis),
            **{name: partial(self.heading, n) for name, n in vocabulary.HEADING_LEVELS.items()},
        }

    def read(self) -> None:
        self.read_preamble()
        while (token := self.source.next()) is not None:
            if action := self.actions.get(token):
                action()
            elif token in vocabulary.SYMBOLS:
                self.document.write(vocabulary.SYMBOLS[token])
            elif token[0] == "\\":
                self.command(token)
            else:
                self.document.write(_typeset(token))
        for _ in self.open:
            self.document.leave()
        if self.tokens.unclosed:
            self.document.notes.append(
                f"A brace is never closed, at {self.tokens.unclosed!r}. "
                "The rest of its file may be missing."
            )

    def read_preamble(self) -> None:
        title: list[str] = []
        while self.source.in_preamble:
            token = self.source.next()
            if token is None:
                raise self.broken("has no \\begin{document} outside a definition. Add it")
            if token == "\\title":
                self.tokens.option()
                title = [token, "{", *self.tokens.argument(), "}"]
            elif token == "\\begin" and self.tokens.name() == "document":
                self.source.in_preamble = False
        self.tokens.unclosed = ""
        self.tokens.push(title)

    def command(self, name: str) -> None:
        if name in vocabulary.SKIPPED_ARGUMENTS:
            self.tokens.skip_arguments(vocabulary.SKIPPED_ARGUMENTS[name])
        elif name in vocabulary.ACCENTS:
            letter = self.tokens.name()
            self.document.write(vocabulary.LETTERS.get(letter, letter) + vocabulary.ACCENTS[name])
        elif name in vocabulary.LETTERS:
            self.document.write(vocabulary.LETTERS[name])
            if self.tokens.peek().startswith(" "):
                self.tokens.push(filter(None, [self.tokens.take().lstrip()]))
        elif name == "\\hyperref":
            self.tokens.option()
        elif vocabulary.REFERRING.fullmatch(name):
            self.tokens.skip_arguments(1)
            self.document.write(GAP)
        elif vocabulary.DEFINING.fullmatch(name):
            self.read_argument(self.document.mark_defined)
        elif "section" in name and self.tokens.peek() in ("{", "*"):
            self.heading(2 + name.count("sub"))
        elif name.endswith("item"):
            self.item()
        else:
            self.unknown_command(name)

    def unknown_command(self, name: str) -> None:
        """Keep the arguments that look like prose. A bare command may have printed anything."""
        self.tokens.skip_options()
        if self.tokens.peek() != "{":
            self.document.write(f" {GAP} " if name[1:2].isupper() else " ")
        kept: list[str] = []
        while self.tokens.peek() == "{":
            argument = self.tokens.argument()
            setting = vocabulary.is_setting("".join(argument[:20]))
            kept += [" "] * bool(kept) + ([GAP] if setting else argument)
        self.source.spend(len(kept), name)
        self.tokens.push(kept)

    def read_argument(self, then: Callable[[int], None]) -> None:
        """Write the next argument, then call `then` with the position at which it began."""
        self.tokens.skip_arguments(0)
        argument = self.tokens.argument()
        position = self.document.position()
        self.source.spend(len(argument), "an argument")
        self.open_arguments += 1
        self.refuse_deep_nesting()

        def close() -> None:
            self.open_arguments -= 1
            then(position)

        self.tokens.push(argument, [close])

    def drop_argument(self, kind: Dropped) -> None:
        self.tokens.skip_arguments(1)
        self.document.drop(kind, DISPLAY if kind is Dropped.FIGURE else GAP)

    def heading(self, level: int) -> None:
        self.document.end_paragraph()
        self.read_argument(lambda _: self.document.end_heading(level))

    def main_matter(self, first_block: int) -> None:
        self.document.begin_main_matter(first_block)
        del self.actions["\\mainmatter"]

    def title(self, position: int) -> None:
        title = self.document.cut(position).replace(GAP, "").strip()
        self.document.title = self.document.title or title

    def index(self, position: int) -> None:
        levels = self.document.cut(position).partition("|")[0].split("!")
        self.document.mark_indexed(*(level.rpartition("@")[2] for level in levels))

    def emphasis(self) -> None:
        if self.open and self.open[-1].defines:
            self.read_argument(self.document.mark_defined)

    def line_break(self) -> None:
        self.tokens.skip_arguments(0)
        self.document.write(" ")

    def item(self) -> None:
        self.tokens.skip_spaces()
        self.tokens.option()
        self.end_paragraph()

    def end_paragraph(self) -> None:
        if self.open_arguments:
            self.document.write(" ")
        else:
            self.document.end_paragraph()

    def dollar(self) -> None:
        self.formula("$$" if self.tokens.take_if("$") else "$")

    def formula(self, closing: str) -> None:
        """Skip to `closing`. As in TeX, a formula cannot outlast its paragraph."""
        body: list[str] = []
        depth = 0
        while self.tokens.peek() not in ("", BLANK_LINE) and (token := self.source.next()):
            if depth <= 0 and token == (closing[0] if closing == "$$" else closing):
                break
            depth += (token == "{") - (token == "}")
            body.append(token)
        if closing == "$$":
            self.tokens.take_if("$")
        inline = closing in ("$", "\\)")
        self.document.drop(Dropped.FORMULA, GAP if inline else display_of("".join(body)))

    def begin(self) -> None:
        name = self.tokens.name()
        meaning = self.source.captions.get(name, name)
        if kind := vocabulary.dropped_environment(meaning):
            body = self.skip_environment(name)
            self.document.drop(kind, display_of(body) if kind is Dropped.FORMULA else DISPLAY)
            return
        if name in self.source.environments:
            self.source.expand(name, self.source.environments[name])
        self.tokens.skip_arguments(vocabulary.ENVIRONMENT_ARGUMENTS.get(name, 0))
        # These sit in the middle of sentences, around a picture or a formula.
        if name not in ("center", "subequations", "document"):
            meaning = meaning.rstrip("*").lower()
            defines = bool(re.fullmatch(r"def(n|i|inition)?s?|dfn", meaning))
            self.open.append(_Environment(name, defines))
            self.refuse_deep_nesting()
            self.document.enter(vocabulary.environment_part(meaning))

    def end(self) -> None:
        name = self.tokens.name()
        if name == "document":
            self.source.skip_file()
        while any(environment.name == name for environment in self.open):
            self.document.leave()
            if self.open.pop().name == name:
                break

    def skip_environment(self, name: str) -> str:
        body: list[str] = []
        depth = 1
        file = self.sources.current
        while depth:
            token = self.source.next(follow_includes=False)
            if token is None:
                raise LearnwalkError(
                    f"{file} has a \\begin{{{name}}} that never ends. Add \\end{{{name}}}."
                )
            if token not in ("\\begin", "\\end"):
                body.append(token)
            elif self.tokens.name() == name:
                depth += 1 if token == "\\begin" else -1
        return "".join(body)

    def refuse_deep_nesting(self) -> None:
        if len(self.open) + self.open_arguments > MAX_NESTING:
            raise self.broken(
                f"is nested more than {MAX_NESTING} deep, the limit. Look for a missing \\end or }}"
            )

    def broken(self, fault_and_remedy: str) -> LearnwalkError:
        return LearnwalkError(f"{self.sources.current} {fault_and_remedy}.")
