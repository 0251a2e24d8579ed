r"""Parse LaTeX by running a book's own macros, and writing the prose that is left.

1. `token_stream.py` cuts the files into tokens, and takes arguments off their front.
2. `expansion.py` does what TeX does before typesetting: it runs macros, conditionals and includes.
   `macros.py` holds the commands that define macros.
3. This module writes the remaining tokens into the document. `_LatexParser` handles text, headings
   and unknown commands. `_Environments` handles \begin, \end and formulas.
4. `terms.py` marks the author's terms: stress, the index and glossaries.

`vocabulary.py` lists what the commands of LaTeX and its common packages mean for the prose. To
teach the parser a new command or environment, start there.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import NamedTuple

from learnwalk.errors import LearnwalkError, first_few
from learnwalk.limits import MAX_NESTING
from learnwalk.text.book_files import BookFiles
from learnwalk.text.document import DISPLAY, GAP, PART_LEVEL, Document, Dropped
from learnwalk.text.formats.formulas import display_placeholder
from learnwalk.text.formats.latex import vocabulary
from learnwalk.text.formats.latex.expansion import Expander
from learnwalk.text.formats.latex.macros import Macro
from learnwalk.text.formats.latex.terms import TermMarker
from learnwalk.text.formats.latex.token_stream import (
    BLANK_LINE,
    VERBATIM,
    Decoration,
    PushedSpan,
)

_LENGTH = r"[-+]?(?:[\d.]+ ?(?:true)?(?:pt|em|ex|[cm]m|in|bp|pc|sp|mu|fil+)\b|[\d.]+$)"
_QUANTITY = re.compile(rf"(?: ?(?:=|to|by|plus|minus|width|height|depth)? ?{_LENGTH})+| ?=-?\d*")
r"""What follows a command that sets or uses a length, as in `\vskip 3ex plus 1fil`."""
_OPERAND = re.compile(rf" ?(by)? ?({_LENGTH}|-?[\d.]*)")


def parse_latex(path: Path, files: BookFiles, document: Document) -> None:
    """Parse a file of LaTeX, with all that it includes, into a document.

    Parameters
    ----------
    path, files, document
        As for `parse_file`.

    Raises
    ------
    LearnwalkError
        If the document never begins, a dropped environment never ends, a limit is passed, or an
        include lies outside the book's folder.
    """
    _LatexParser(path, files, document).parse()


class _LatexParser:
    """This parser writes the prose among a book's expanded tokens into a document.

    `actions` holds a function for each token with a meaning of its own, which takes any arguments
    off the stream.
    """

    def __init__(self, path: Path, files: BookFiles, document: Document) -> None:
        self.files = files
        self.document = document
        self.expander = Expander(path, files)
        self.tokens = self.expander.tokens
        self.terms = TermMarker(self.tokens, document, self.write_tokens)
        self.environments = _Environments(self.expander, files, document, self.terms)
        self.first_block = len(document.blocks)
        """The index in the document of the first block that this file adds."""
        self.open_arguments = 0
        """How many titles, footnotes or other arguments are open. No paragraph ends in one."""
        self.has_class = False
        r"""Whether the \documentclass of the main file has been met."""
        self.expander.includes.in_body = True
        self.actions: dict[str, Callable[[], None]] = {
            **self.terms.actions,
            **self.environments.actions,
            "{": self.expander.meanings.begin_group,
            "}": self.expander.meanings.end_group,
            "\\documentclass": self.parse_preamble,
            "\\\\": self.write_line_break,
            "\\xspace": self.write_space_before_word,
            "\\item": self.begin_item,
            "\\index": self.write_index_entry,
            **dict.fromkeys(vocabulary.commands("advance multiply divide"), self.skip_arithmetic),
            **dict.fromkeys(vocabulary.NOTES, partial(self.write_argument, document.end_footnote)),
            "\\title": partial(self.write_argument, self.end_title),
            "\\ensuremath": partial(self.drop_argument, Dropped.FORMULA),
            "\\mainmatter": self.begin_main_matter,
            "\\@startsection": self.start_section,
            BLANK_LINE: self.end_paragraph,
            VERBATIM: partial(document.drop, Dropped.CODE),
            **dict.fromkeys(vocabulary.CODE, partial(self.drop_argument, Dropped.CODE)),
            **dict.fromkeys(vocabulary.FIGURES, partial(self.drop_argument, Dropped.FIGURE)),
            **{
                name: partial(self.write_heading, n)
                for name, n in vocabulary.HEADING_LEVELS.items()
            },
        }

    def parse(self) -> None:
        """Write the book's prose and headings into the document.

        Then warn if a missing file was replaced by a guess, or if a brace was never closed.
        """
        while (token := self.expander.next()) is not None:
            if action := self.actions.get(token):
                action()
            elif token in vocabulary.SYMBOLS:
                self.document.write(vocabulary.SYMBOLS[token])
            elif token[0] == "\\":
                self.handle_command(token)
            elif self.environments.in_heading or not isinstance(token, Decoration):
                self.document.write(_with_ligatures(token))
        self.environments.close_all()
        if stand_ins := self.expander.includes.stand_ins:
            self.document.warn(
                "In place of files that a build would make, read those that they seem to be "
                f"made from: {first_few(stand_ins)}."
            )
        if self.tokens.unclosed:
            self.document.warn(
                f"A brace is never closed, at {self.tokens.unclosed!r}. "
                "The rest of its file may be missing."
            )

    def parse_preamble(self) -> None:
        r"""Run the preamble, up to \begin{document}, for its definitions, title and glossary.

        None of its text is written. This also runs for the preamble of an included subfile.
        """
        is_main, self.has_class = not self.has_class, True
        file, unclosed = self.files.current, self.tokens.unclosed
        title: list[str] = []
        self.expander.includes.in_body = False
        self.expander.includes.load_packages(".cls")
        while (token := self.expander.next()) != "\\begin" or self.tokens.take_name() != "document":
            if token is None:
                raise LearnwalkError(f"{file} has no \\begin{{document}} outside a definition.")
            if token == "\\title" and is_main and self.expander.runs_macros:
                self.tokens.take_option()
                title = [token, "{", *self.tokens.take_argument(), "}"]
            elif token in self.terms.declarations:
                self.terms.declarations[token]()
            elif token in vocabulary.SKIPPED_ARGUMENTS:
                self.tokens.skip_arguments(vocabulary.SKIPPED_ARGUMENTS[token])
            elif token == "{" and self.expander.runs_macros:
                self.run_only_definitions()
        self.expander.includes.in_body = self.expander.runs_macros = True
        self.tokens.unclosed = unclosed
        if is_main:
            self.document.cut_since(0)
            del self.document.blocks[self.first_block :]
        self.tokens.push(title)

    def run_only_definitions(self) -> None:
        """Run the definitions in a group of the preamble, but expand none of its macros.

        Such a group is the argument of an unknown command, which may never run it.
        """
        self.tokens.push(["{"])
        group = self.tokens.take_argument()
        self.expander.runs_macros = False
        self.expander.meanings.begin_group()

        def close() -> None:
            self.expander.runs_macros = True
            self.expander.meanings.end_group()

        self.tokens.push(group, [close])

    def handle_command(self, name: str) -> None:
        """Handle a command that has no entry in `actions`, by the vocabulary or by its name."""
        if name in vocabulary.SKIPPED_ARGUMENTS:
            self.tokens.skip_arguments(vocabulary.SKIPPED_ARGUMENTS[name])
        elif name in vocabulary.ACCENTS:
            letter = self.tokens.take_name()
            self.document.write(vocabulary.LETTERS.get(letter, letter) + vocabulary.ACCENTS[name])
        elif name in vocabulary.LETTERS:
            self.document.write(vocabulary.LETTERS[name])
        elif name == "\\hyperref":
            self.tokens.take_option()
        elif self.environments.drop_if_opened_by(name):
            pass
        elif vocabulary.REFERRING.fullmatch(name):
            self.tokens.skip_arguments(1)
            self.document.write(GAP)
        elif vocabulary.DEFINING.fullmatch(name):
            self.terms.write_defined_term()
        elif self.tokens.peek() in ("{", "*", "[") and (
            level := vocabulary.guess_heading_level(name)
        ):
            self.write_heading(level)
        elif name in vocabulary.EXERCISE_COMMANDS and self.tokens.peek() == "{":
            self.tokens.push(vocabulary.as_environment(name, self.tokens.take_argument()))
        elif name.endswith("item"):
            self.begin_item()
        else:
            self.handle_unknown_command(name)

    def handle_unknown_command(self, name: str) -> None:
        """Keep the arguments of an unknown command that look like prose, with gaps for the rest.

        A command with no argument leaves a space, or a gap if its name is capitalised, since it may
        have printed a word.
        """
        self.tokens.skip_arguments(0)
        if self.tokens.peek() != "{":
            is_length = self.tokens.take_match(_QUANTITY)
            self.document.write(f" {GAP} " if name[1:2].isupper() and not is_length else " ")
        kept: list[str] = []
        while self.tokens.peek() == "{":
            argument = self.tokens.take_argument()
            if "".join(argument[:3]).strip() in vocabulary.HEADING_LEVELS:
                self.skip_styling()
                return
            is_technical = vocabulary.is_technical("".join(argument[:20]))
            kept += [" "] * bool(kept) + ([GAP] if is_technical else ["{", *argument, "}"])
        self.tokens.push(kept or [" "] * name[1:].isalpha())

    def skip_arithmetic(self) -> None:
        r"""Skip the register and the operand of \advance, \multiply or \divide."""
        self.tokens.take_single()
        self.tokens.take_match(_OPERAND)

    def skip_styling(self) -> None:
        r"""Skip the remaining arguments of a command that restyles headings, like \titleformat."""
        self.tokens.skip_options()
        while self.tokens.is_next("{"):
            self.tokens.take_argument()
            self.tokens.skip_options()

    def write_argument(self, then: Callable[[int], None]) -> None:
        """Queue the next argument to be written, and `then` to be called once it has been.

        `then` gets the position in the document at which the argument's text began.
        """
        self.tokens.skip_arguments(0)
        self.write_tokens(self.tokens.take_argument(), then)

    def write_tokens(self, tokens: list[str], then: Callable[[int], None]) -> None:
        """Queue tokens to be written next, and `then` to be called once they have been.

        `then` gets the position in the document at which their text began.
        """
        position = self.document.position()
        self.open_arguments += 1
        if self.open_arguments > MAX_NESTING:
            raise self.environments.too_deep()

        def close() -> None:
            self.open_arguments -= 1
            then(position)

        self.tokens.push(tokens, [close])

    def drop_argument(self, kind: Dropped) -> None:
        """Skip the next argument, write a gap, and count it as a formula, code or a figure."""
        self.tokens.skip_arguments(1)
        self.document.drop(kind, DISPLAY if kind is Dropped.FIGURE else GAP)

    def write_heading(self, level: int) -> None:
        """Write the next argument as a heading of the given level."""

        def end(position: int) -> None:
            self.environments.in_heading = False
            self.terms.heading = self.document.text_since(position)
            self.document.end_heading(level)

        self.tokens.skip_arguments(0)
        if level == PART_LEVEL and not self.tokens.is_next("{"):
            # In the exam class it is a part of a question.
            self.end_paragraph()
        # Without a title, the command is being named and not used.
        elif self.tokens.peek() not in ("", "}"):
            self.environments.close_piled_up()
            self.document.end_paragraph()
            self.environments.in_heading = True
            self.write_argument(end)

    def start_section(self) -> None:
        r"""Write a heading for \@startsection, by which a class defines headings of its own."""
        self.tokens.take_argument()
        depth = self.tokens.take_name()
        self.tokens.skip_arguments(4)
        self.write_heading(1 + int(depth) if depth in [*"012345"] else 2)

    def begin_main_matter(self) -> None:
        r"""Mark all before the first \mainmatter as front matter."""
        self.document.begin_main_matter(self.first_block)
        del self.actions["\\mainmatter"]

    def end_title(self, position: int) -> None:
        """Cut out the text since a position, and make it the book's title if it has none yet."""
        title = self.document.cut_since(position).replace(GAP, "").strip()
        self.document.title = self.document.title or title

    def write_index_entry(self) -> None:
        r"""Record the argument of \index as entries of the index."""
        # With the multind package, the name of the index comes first.
        self.tokens.skip_arguments("\\ver@multind" in self.expander.meanings)
        self.write_argument(self.terms.end_index_entry)

    def write_line_break(self) -> None:
        """Write a space for a forced line break, and skip its star and length."""
        self.tokens.skip_arguments(0)
        self.document.write(" ")

    def write_space_before_word(self) -> None:
        r"""Run \xspace: write a space unless punctuation follows."""
        if self.tokens.peek()[:1] not in ".,;:!?)'-/":
            self.document.write(" ")

    def begin_item(self) -> None:
        """Begin a paragraph for an item of a list, with its label if it has one."""
        label = self.tokens.take_option()
        self.end_paragraph()
        if label:
            self.terms.write_item_label(label)

    def end_paragraph(self) -> None:
        """End the paragraph, or write only a space within a title, footnote or other argument."""
        if self.open_arguments:
            self.document.write(" ")
        else:
            self.document.end_paragraph()


def _with_ligatures(text: str) -> str:
    """Return a text with TeX's ligatures for quotation marks and dashes replaced."""
    return text.replace("``", "“").replace("''", "”").replace("---", "—").replace("--", "–")


class _OpenEnvironment(NamedTuple):
    r"""An open environment records what must be undone at its \end."""

    name: str
    defines: bool
    """Whether it is a definition, or stands within one."""
    breaks_paragraph: bool
    groups: int
    """How many groups were open before it began."""
    opening: PushedSpan
    """The tokens that its definition put before its content."""


class _Environments:
    r"""This class handles what lies between \begin and \end, or between the ends of a formula."""

    def __init__(
        self, expander: Expander, files: BookFiles, document: Document, terms: "TermMarker"
    ) -> None:
        self._expander = expander
        self._tokens = expander.tokens
        self._files = files
        self._document = document
        self._terms = terms
        self._open: list[_OpenEnvironment] = []
        self.in_heading = False
        self.actions: dict[str, Callable[[], None]] = {
            "\\begin": self._begin,
            "\\end": self._end,
            "$": lambda: self._drop_formula("$$" if self._tokens.take_if("$") else "$"),
            "\\(": partial(self._drop_formula, "\\)"),
            "\\[": partial(self._drop_formula, "\\]"),
        }

    def drop_if_opened_by(self, command: str) -> bool:
        r"""Drop the current environment if it turns out not to be prose, and return whether it did.

        That is so if `command` is \equation or the like, and is called by the code that
        \newenvironment gave for the environment's opening.
        """
        name = command[1:]
        if not (
            self._still_opening() and (name == "comment" or vocabulary.dropped_environment(name))
        ):
            return False
        self._drop(name)
        return True

    def close_all(self) -> None:
        """Close every environment that is still open."""
        self._close(0)

    def close_piled_up(self) -> None:
        """Close the environments whose ends seem to have been missed. Call this before a heading.

        The sign is a name that is open three times at once. The outermost of that name is closed,
        with all within it. Such environments were ended by the macros of a package that the book's
        folder lacks.
        """
        names = [environment.name for environment in self._open]
        if piled := [name for name in names if name and names.count(name) > 2]:
            self._close(names.index(piled[0]))

    def too_deep(self) -> LearnwalkError:
        """Return the error for environments or arguments that are nested past the limit."""
        return LearnwalkError(
            f"{self._files.current} is nested more than {MAX_NESTING} deep, the limit. "
            "Look for a missing \\end or }."
        )

    def _still_opening(self) -> list[str]:
        r"""Return the names of the environments whose opening code is still being run.

        That code is what \newenvironment puts before an environment's content.
        """
        return [e.name for e in self._open if e.opening.is_open]

    def _begin(self) -> None:
        r"""Run \begin: open an environment and queue its opening code, or drop it.

        It is dropped if it holds no prose, as with a formula, a figure, a table or code.
        """
        name = self._tokens.take_name(self._expander.expanded)
        caption = self._expander.definitions.printed_names.get(name)
        opening = self._expander.meanings.of(f"\\{name}")
        if name == "document":
            return
        # A package that works out the name of an environment is building an array or the like.
        if name.startswith("\\") and self._still_opening():
            self._drop("array")
            return
        if len(self._open) >= MAX_NESTING:
            raise self.too_deep()
        kind = (caption or name).rstrip("*").lower()
        dropped = opening == "\\comment" or (not caption and vocabulary.dropped_environment(name))
        breaks = not dropped and name not in vocabulary.WITHIN_SENTENCES
        if breaks:
            self._document.enter(vocabulary.environment_kind(kind.lstrip("@")))
        self._terms.in_definition |= vocabulary.is_definition(kind)
        groups = self._expander.meanings.depth
        self._expander.meanings.begin_group()
        self._expander.meanings.set("\\@currenvir", Macro([name or " "]))
        body: list[str] = []
        if dropped:
            pass
        elif isinstance(opening, Macro) and name not in self._still_opening():
            # An argument is most often a title, which must not run into the first sentence.
            body = opening.expand(self._tokens) + [BLANK_LINE] * bool(opening.required)
        elif opening in vocabulary.HEADING_LEVELS:
            body = [str(opening)]
        elif (caption or self._terms.in_definition) and (title := self._tokens.take_option()):
            body = ["\\@titled", "{", *title, "}"]
        else:
            self._tokens.skip_arguments(vocabulary.ENVIRONMENT_ARGUMENTS.get(name, 0))
        defines = self._terms.in_definition
        self._open.append(
            _OpenEnvironment(name, defines, breaks, groups, self._tokens.push_span(body))
        )
        if dropped:
            self._drop("comment" if opening == "\\comment" else name)

    def _end(self) -> None:
        r"""Run \end: queue the environment's closing code, and close it once that has run."""
        name = self._tokens.take_name(self._expander.expanded)
        if name == "document":
            self._expander.includes.skip_rest_of_file()
        place = self._depth_of(name)
        if place is None:
            return
        closing = self._expander.meanings.of(f"\\end{name}")
        # Under no name, so that an \end in its own closing cannot run that again.
        self._open[place] = self._open[place]._replace(name="")
        body = closing.body if isinstance(closing, Macro) else []
        self._tokens.push(body, [partial(self._close, place)])

    def _depth_of(self, name: str) -> int | None:
        """Return the index among the open environments of the innermost of this name, or None."""
        places = (i for i in reversed(range(len(self._open))) if self._open[i].name == name)
        return next(places, None)

    def _close(self, place: int) -> None:
        """Close the open environment at an index, and all those within it."""
        while len(self._open) > place:
            environment = self._open.pop()
            self._expander.meanings.end_groups(environment.groups)
            if environment.breaks_paragraph:
                self._document.leave()
        self._terms.in_definition = bool(self._open) and self._open[-1].defines

    @contextmanager
    def _dropping(self) -> Iterator[None]:
        """Turn off includes and most macros for the time of a `with` block.

        Only the macros that may end a formula or an environment are still expanded.
        """
        expander = self._expander
        groups = expander.meanings.depth
        expander.meanings.begin_group()
        expander.runs_macros, expander.includes.dropping = False, True
        yield
        expander.runs_macros, expander.includes.dropping = True, False
        expander.meanings.end_groups(groups)

    def _drop(self, standard_name: str) -> None:
        r"""Skip the content of the innermost environment, write a gap for it, and close it.

        The content ends at the \end of any open environment, since one of the book's own may have
        begun this one. `standard_name` is the LaTeX environment that it amounts to, such as
        "equation", which says what it is counted as. A comment leaves no gap.
        """
        kind = vocabulary.dropped_environment(standard_name)
        take = self._tokens.next if kind in (None, Dropped.CODE) else self._expander.next
        file, name = self._files.current, self._open[-1].name
        around = {environment.name for environment in self._open}
        body: list[str] = []
        inner: list[str] = []
        with self._dropping():
            while (token := take()) is not None:
                if token not in ("\\begin", "\\end"):
                    body.append(token)
                    continue
                other = self._tokens.take_name()
                if token == "\\begin":
                    inner += [other] if other in around else []
                elif inner and other == inner[-1]:
                    inner.pop()
                elif other in around:
                    break
            else:
                raise LearnwalkError(
                    f"{file} has a \\begin{{{name}}} that never ends. Add \\end{{{name}}}."
                )
        if kind in (Dropped.CODE, Dropped.TABLE):
            self._document.weigh_dropped(kind, "".join(body))
        if kind:
            leaving = display_placeholder("".join(body)) if kind is Dropped.FORMULA else DISPLAY
            self._document.drop(kind, leaving)
        self._close(self._depth_of(other) or 0)

    def _drop_formula(self, closing: str) -> None:
        """Skip a formula up to the mark `closing`, such as "$", and write a gap for it.

        As in TeX, it runs at most to the end of its paragraph. In a heading, an inline formula is
        spelled out instead.
        """
        body: list[str] = []
        depth = inner = 0
        ended = None
        with self._dropping():
            while self._tokens.peek() and (token := self._expander.next()):
                # A picture in a formula may hold blank lines.
                if token == BLANK_LINE and not (inner > 0 and closing in ("\\]", "$$")):
                    self._tokens.push([token])
                    break
                inner += (token == "\\begin") - (token == "\\end")
                if depth <= 0 and token == (closing[0] if closing == "$$" else closing):
                    break
                if inner < 0:
                    ended = self._depth_of(self._tokens.take_name())
                    break
                depth += (token == "{") - (token == "}")
                body.append(token)
        if closing == "$$":
            self._tokens.take_if("$")
        inline = closing in ("$", "\\)")
        if inline and self.in_heading:
            self._document.write(vocabulary.spell_formula(self._expander.expanded(body)))
        else:
            self._document.drop(
                Dropped.FORMULA, GAP if inline else display_placeholder("".join(body))
            )
        if ended is not None:
            self._close(ended)
