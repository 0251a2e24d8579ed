r"""Define and store the macros, environments and theorems of a LaTeX book.

`Definitions` runs commands such as \newcommand. Each makes a `Macro`, and stores it in the table of
`Meanings`, where the expander looks up every command that it meets.
"""

import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from learnwalk.text.formats.latex import vocabulary
from learnwalk.text.formats.latex.token_stream import (
    Decoration,
    Expand,
    TokenStream,
    is_command,
    key_values,
)

NO_VALUE, TRUE, FALSE = "\\NoValue", "\\BooleanTrue", "\\BooleanFalse"
_PARAMETER = re.compile(r"#+\d")
_Parameter = Callable[[TokenStream], list[str]]
"""Takes one argument of a macro off a stream."""
_FORMULA_ENDS = frozenset(["\\end", "$", "\\]", "\\)"])
_EQUALS = re.compile(r" *= ?")
_SYNTAX = frozenset("{}[]$*&~")
_NAMING = re.compile(r"\\([gex]?def|let|ifx|(re)?newcommand)")
"""The commands after which another command is named, and not called."""
# The inner workings of a package that use these take all of TeX to run.
_MACHINERY = frozenset(
    vocabulary.commands(
        "futurelet afterassignment aftergroup catcode lccode setbox advance loop write halign "
        "everypar output the toks@ @tempdima @tempcnta @for @tfor @whilenum"
    )
)


class Macro(NamedTuple):
    """A macro is a command that a book defines: its body, and how it takes its arguments."""

    body: list[str]
    parameters: tuple[_Parameter, ...] = ()
    prefix: tuple[str, ...] = ()
    r"""What \def puts between the name and the first parameter."""
    robust: bool = False
    r"""Whether \edef leaves it alone."""

    @property
    def required(self) -> int:
        """Return how many plain arguments it takes, which are neither optional nor delimited."""
        return self.parameters.count(TokenStream.take_argument)

    def expand(self, tokens: TokenStream) -> list[str]:
        """Take the macro's arguments off a stream, and return its body with them filled in."""
        for token in self.prefix:
            tokens.take_if(token)
        values = {f"#{number}": take(tokens) for number, take in enumerate(self.parameters, 1)}
        result: list[str] = []
        for token in self.body:
            if token[0] != "#":
                result.append(token)
            elif token in values:
                result += values[token]
            else:
                result.append(token[1:] if token[1:2] == "#" else token)
        return result


CommandMeaning = Macro | str
r"""What a command stands for: a macro, or the name of a built-in command, as after \let."""
_MacroTaker = Callable[[TokenStream], Macro]
"""Takes the parameters and body of a definition off a stream."""


class Meanings:
    """This table says what each command stands for, and restores that when a group ends."""

    def __init__(self) -> None:
        self._table: dict[str, CommandMeaning] = {}
        self._saved: list[dict[str, CommandMeaning]] = []
        """For each open group, the meanings to restore at its end."""
        self.get = self._table.get
        self.may_end_formula: set[str] = set()
        """The macros that may end a formula or an environment. Only they run in what is dropped."""

    def __contains__(self, name: str) -> bool:
        return name in self._table

    def of(self, name: str) -> CommandMeaning:
        """Return what a command stands for, which is its own name if it has not been defined."""
        return self._table.get(name, name)

    def set(self, name: str, meaning: CommandMeaning, *, globally: bool = False) -> None:
        """Give a command a meaning, until the end of the open group unless `globally` is true.

        A command that had no meaning keeps the new one in either case.
        """
        # A new name outlives its group, since the group may be one that TeX never sees.
        if globally:
            for saved in self._saved:
                saved.pop(name, None)
        elif self._saved and name in self._table:
            self._saved[-1].setdefault(name, self._table[name])
        self._table[name] = meaning
        body = meaning.body if isinstance(meaning, Macro) else [meaning]
        if not (_FORMULA_ENDS.isdisjoint(body) and self.may_end_formula.isdisjoint(body)):
            self.may_end_formula.add(name)

    def forget(self, name: str) -> None:
        """Remove the meaning of a command, if it has one."""
        self._table.pop(name, None)

    @property
    def depth(self) -> int:
        """Return how many groups are open."""
        return len(self._saved)

    def begin_group(self) -> None:
        """Open a group, at whose end the commands that it redefines get their meanings back."""
        self._saved.append({})

    def end_group(self) -> None:
        """Close the innermost group, if any is open."""
        self.end_groups(self.depth - 1)

    def end_groups(self, depth: int) -> None:
        """Close groups until only `depth` of them are open."""
        while self.depth > max(depth, 0):
            self._table.update(self._saved.pop())


class Definitions:
    """This class runs the commands that define macros, environments and theorems.

    `actions` holds a function for each such command, which takes its arguments off the stream.
    """

    def __init__(self, tokens: TokenStream, meanings: Meanings, expanded: Expand) -> None:
        self.printed_names: dict[str, str] = {}
        """What each environment is called in print, such as "definition" for `defn`."""
        self._tokens = tokens
        self._meanings = meanings
        self._expanded = expanded
        self._global = False
        command, document = _take_newcommand, _take_document_command
        table: dict[str, Callable[[], None]] = {
            "def": partial(self._define_command, _take_def),
            "edef protected@edef": partial(self._define_command, self._take_edef),
            "newcommand renewcommand DeclareRobustCommand newrobustcmd renewrobustcmd": partial(
                self._define_command, command
            ),
            "providecommand": partial(self._define_command, command, replace=False),
            "ProvideDocumentCommand": partial(self._define_command, document, replace=False),
            "NewDocumentCommand RenewDocumentCommand DeclareDocumentCommand "
            "NewExpandableDocumentCommand DeclareExpandableDocumentCommand": partial(
                self._define_command, document
            ),
            "newenvironment renewenvironment": partial(self._define_environment, command),
            "NewDocumentEnvironment RenewDocumentEnvironment DeclareDocumentEnvironment "
            "ProvideDocumentEnvironment": partial(self._define_environment, document),
            "NewEnviron RenewEnviron": self._define_environment_around_body,
            "newtheorem newmdtheoremenv spnewtheorem": self._define_theorem,
            "declaretheorem": self._declare_theorem,
            "let": self._let,
            "global": self._make_global,
            "appto gappto g@addto@macro": self._append,
        }
        self.actions = vocabulary.by_command(table)

    def _take_command_name(self) -> str:
        """Take the name of the command that is being defined, and any star before it."""
        self._tokens.take_if("*")
        name = self._tokens.take_argument()
        return "".join(self._expanded(name) if "\\csname" in name else name).strip()

    def _make_global(self) -> None:
        r"""Run \global: make the definition that follows outlast its group."""
        self._global = self._tokens.peek() in ("\\def", "\\edef", "\\let", "\\expandafter")

    def _set(self, name: str, meaning: Macro | str) -> None:
        """Give a command a meaning, unless the parser reserves that command for itself."""
        globally, self._global = self._global, False
        # A book that restyles \chapter or \term still means a chapter or a term.
        if is_command(name) and name not in vocabulary.RESERVED:
            self._meanings.set(name, meaning, globally=globally)

    def _define_command(self, take: _MacroTaker, *, replace: bool = True) -> None:
        r"""Run \def, \newcommand or the like: define the command whose name comes next.

        `take` takes its parameters and body off the stream. If `replace` is false, an existing
        definition stays. The new one is ignored if it is of a command for terms or references,
        whose name tells more than its body, or if it is a package's inner workings.
        """
        name = self._take_command_name()
        macro = take(self._tokens)
        if name in vocabulary.EXERCISE_COMMANDS and macro.required and "\\begin" not in macro.body:
            macro = macro._replace(body=vocabulary.as_environment(name, macro.body))
        marking = vocabulary.with_definition_marked(name, macro.body, macro.required)
        macro = macro._replace(body=marking)
        if (
            (replace or name not in self._meanings)
            and not (macro.required == 1 and vocabulary.DEFINING.fullmatch(name))
            and not (macro.parameters and vocabulary.REFERRING.fullmatch(name))
            and ("@" not in name or _MACHINERY.isdisjoint(macro.body))
        ):
            self._set(name, _without_calls_of(name, macro))
        self._global = False

    def _take_edef(self, tokens: TokenStream) -> Macro:
        r"""Take what follows the name in \edef, and return a macro whose body is expanded now."""
        macro = _take_def(tokens)
        return macro._replace(body=self._expanded(macro.body))

    def _let(self) -> None:
        r"""Run \let: give a command the meaning that another has now."""
        name = self._take_command_name()
        self._tokens.take_match(_EQUALS)
        self._tokens.skip_spaces()
        other = self._tokens.take_single()
        # An \expandafter before the last \endcsname was meant to spell this name out.
        if other == "\\csname":
            other = "\\" + "".join(self._expanded(self._tokens.take_until("\\endcsname") or []))
        if other:
            self._set(name, self._meanings.of(other))

    def _append(self) -> None:
        r"""Run \appto or the like: add tokens to the body of a macro."""
        name, more = self._take_command_name(), self._tokens.take_argument()
        if isinstance(macro := self._meanings.get(name), Macro):
            self._tokens.excess += len(macro.body)
            self._set(name, _without_calls_of(name, macro._replace(body=macro.body + more)))

    def _define_environment(self, take: _MacroTaker) -> None:
        r"""Run \newenvironment or the like: define the environment whose name comes next.

        `take` takes its parameters and opening code off the stream.
        """
        name = self._take_environment_name()
        opening = take(self._tokens)
        self._set_environment(name, opening, self._tokens.take_argument())

    def _define_environment_around_body(self) -> None:
        r"""Run \NewEnviron: what precedes \BODY is the opening, and what follows is the closing."""
        name = self._take_environment_name()
        macro = _take_newcommand(self._tokens)
        if "\\BODY" not in macro.body:
            macro = macro._replace(body=["\\comment", "\\BODY"])
        place = macro.body.index("\\BODY")
        # A group that holds the body cannot be cut in two.
        whole = macro.body[:place].count("{") == macro.body[:place].count("}")
        opening, closing = (macro.body[:place], macro.body[place + 1 :]) if whole else ([], [])
        self._set_environment(name, macro._replace(body=opening), closing)

    def _take_environment_name(self) -> str:
        """Take the name of the environment that is being defined, and any star before it."""
        self._tokens.take_if("*")
        return self._tokens.take_name(self._expanded)

    def _set_environment(self, name: str, opening: Macro, closing: list[str]) -> None:
        r"""Store an environment's opening and closing code as the macros \NAME and \endNAME.

        If the opening prints a word such as "Definition", that is recorded in `printed_names`.
        """
        if caption := vocabulary.printed_kind(opening.body):
            self.printed_names[name] = caption
        if opening.parameters and vocabulary.is_definition(caption or name.lower()):
            opening = opening._replace(body=vocabulary.DEFINITION_TITLE + opening.body)
        opening = _without_calls_of(f"\\{name}", opening)
        self._set(f"\\{name}", opening._replace(body=_as_decoration(opening.body)))
        closing = [token for token in closing if token[0] != "#"]
        self._set(f"\\end{name}", Macro(_as_decoration(closing)))

    def _define_theorem(self) -> None:
        r"""Run \newtheorem: note what the new environment is called in print."""
        name = self._take_environment_name()
        self._tokens.skip_options()
        self._set_printed_name(name, self._tokens.take_argument())
        self._tokens.take_option()

    def _declare_theorem(self) -> None:
        r"""Run \declaretheorem of thmtools: note what the new environment is called in print."""
        before, name = self._tokens.take_option(), self._take_environment_name()
        options = key_values(before or self._tokens.take_option() or [])
        self._set_printed_name(name, options.get("name") or options.get("title") or [name])

    def _set_printed_name(self, name: str, caption: list[str]) -> None:
        """Record in `printed_names` what the environment `name` is called: its caption's last word.

        Any older macro for the environment is forgotten.
        """
        text = "".join(self._expanded(caption))
        # Babel's \examplename prints "Example" in the book's language.
        words = re.findall(r"\\(\w+)name\b|(?<![\\\w])(\w+)", text)
        self.printed_names[name] = "".join(words[-1]).lower() if words else name
        self._meanings.forget(f"\\{name}")


def _without_calls_of(name: str, macro: Macro) -> Macro:
    """Return a macro without its calls of itself, given its own name.

    A macro that calls itself relies on a test to stop, which may be one that is not run here.
    """
    if name not in macro.body:
        return macro
    body: list[str] = []
    for token in macro.body:
        if token != name or any(map(_NAMING.fullmatch, body[-2:])):
            body.append(token)
    return macro._replace(body=body)


def _as_decoration(body: list[str]) -> list[str]:
    """Return an environment's opening or closing code, with each run of text as a `Decoration`.

    The parser leaves such text out of the prose.
    """
    return [t if t[0] in "\\#" or t in _SYNTAX or t.isspace() else Decoration(t) for t in body]


# The parameters of a macro


def _take_newcommand(tokens: TokenStream) -> Macro:
    r"""Take what follows the name in \newcommand, and return the macro that it defines."""
    count = "".join(tokens.take_option() or "0").strip()
    parameters: list[_Parameter] = [TokenStream.take_argument] * (
        int(count) if count in [*"123456789"] else 0
    )
    if (default := tokens.take_option()) is not None:
        parameters[:1] = [partial(_take_optional, "[", "]", default)]
    return Macro(tokens.take_argument(), tuple(parameters))


def _take_def(tokens: TokenStream) -> Macro:
    r"""Take what follows the name in \def, and return the macro that it defines."""
    delimiters: list[list[str]] = [[]]
    while tokens.peek() not in ("{", "}", ""):
        token = tokens.take()
        if _PARAMETER.fullmatch(token):
            delimiters.append([])
        elif token != "#":
            delimiters[-1].append(token)
    parameters = (
        partial(_take_delimited, d) if d else TokenStream.take_argument for d in delimiters[1:10]
    )
    return Macro(tokens.take_argument(), tuple(parameters), tuple(delimiters[0][:9]))


def _take_document_command(tokens: TokenStream) -> Macro:
    r"""Take what follows the name in xparse's \NewDocumentCommand, and return the macro."""
    specification = TokenStream()
    specification.push(tokens.take_argument())
    parameters = tuple(_xparse_parameters(specification))[:9]
    return Macro(tokens.take_argument(), parameters, robust=True)


def _xparse_parameters(letters: TokenStream) -> Iterator[_Parameter]:
    """Yield a function to take each argument in an xparse specification, such as "s o m"."""
    while letter := letters.take_single():
        if letter in "mv":
            yield TokenStream.take_argument
        elif letter in "st":
            yield partial(_take_flag, "*" if letter == "s" else letters.take_name())
        elif letter in "oOdDrRgG":
            brackets = {"o": "[]", "g": "{}"}.get(letter.lower()) or (
                letters.take_name(),
                letters.take_name(),
            )
            default = letters.take_argument() if letter.isupper() else [NO_VALUE]
            yield partial(_take_optional, brackets[0] or "[", brackets[1] or "]", default)
        elif letter in "eE":
            yield from (partial(_take_embellishment, mark) for mark in letters.take_name())
            letters.skip_arguments(letter == "E")
        elif letter == "u":
            yield partial(_take_delimited, letters.take_argument() or [" "])
        elif letter == "b":
            # The body stays where it is, and is read after the opening.
            yield lambda _: []
        elif letter in ">=":
            letters.take_argument()


def _take_optional(
    opening: str, closing: str, default: list[str], tokens: TokenStream
) -> list[str]:
    """Take an argument between the given brackets, or return its default if none comes."""
    if opening == "{":
        return tokens.take_argument() if tokens.peek() == "{" else default
    option = tokens.take_option(opening, closing)
    return default if option is None else option


def _take_flag(mark: str, tokens: TokenStream) -> list[str]:
    """Take a mark such as a star if it comes, and return xparse's token for true or false."""
    return [TRUE if mark and tokens.take_if(mark) else FALSE]


def _take_embellishment(mark: str, tokens: TokenStream) -> list[str]:
    """Take the argument after a mark such as ^, or return xparse's token for no value."""
    return tokens.take_argument() if tokens.take_if(mark) else [NO_VALUE]


def _take_delimited(delimiter: list[str], tokens: TokenStream) -> list[str]:
    """Take an argument that ends at a delimiter, or a plain one if the delimiter never comes."""
    first = delimiter[0] if is_command(delimiter[0]) else delimiter[0].strip() or " "
    argument = tokens.take_until(first)
    if argument is None:
        return tokens.take_argument()
    for token in delimiter[1:9]:
        tokens.take_if(token)
    return argument
