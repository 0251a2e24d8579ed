"""The commands that a book defines for itself, and the arguments that they take."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from learnwalk.text.readers.latex.stream import Tokens
from learnwalk.text.readers.latex.tokens import is_command

NO_VALUE, TRUE, FALSE = "\\NoValue", "\\BooleanTrue", "\\BooleanFalse"
_PARAMETER = re.compile(r"#+\d")

Parameter = Callable[[Tokens], list[str]]
"""Takes one argument."""


class Macro(NamedTuple):
    body: list[str]
    parameters: tuple[Parameter, ...] = ()
    prefix: tuple[str, ...] = ()
    r"""What \def puts between the name and the first parameter."""
    robust: bool = False
    r"""Whether \edef leaves it alone."""

    @property
    def required(self) -> int:
        return self.parameters.count(Tokens.argument)

    def expand(self, tokens: Tokens) -> list[str]:
        """Take the arguments off `tokens`, and return what replaces the call."""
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


def take_command(tokens: Tokens) -> Macro:
    r"""What follows the name in \newcommand."""
    count = "".join(tokens.option() or "0").strip()
    parameters: list[Parameter] = [Tokens.argument] * (int(count) if count in [*"123456789"] else 0)
    if (default := tokens.option()) is not None:
        parameters[:1] = [partial(_optional, "[", "]", default)]
    return Macro(tokens.argument(), tuple(parameters))


def take_def(tokens: Tokens) -> Macro:
    r"""What follows the name in \def."""
    delimiters: list[list[str]] = [[]]
    while tokens.peek() not in ("{", "}", ""):
        token = tokens.take()
        if _PARAMETER.fullmatch(token):
            delimiters.append([])
        elif token != "#":
            delimiters[-1].append(token)
    parameters = (partial(_delimited, d) if d else Tokens.argument for d in delimiters[1:10])
    return Macro(tokens.argument(), tuple(parameters), tuple(delimiters[0][:9]))


def take_document_command(tokens: Tokens) -> Macro:
    r"""What follows the name in xparse's \NewDocumentCommand."""
    specification = Tokens()
    specification.push(tokens.argument())
    parameters = tuple(_specified(specification))[:9]
    return Macro(tokens.argument(), parameters, robust=True)


def _specified(letters: Tokens) -> Iterator[Parameter]:
    while letter := letters.single():
        if letter in "mv":
            yield Tokens.argument
        elif letter in "st":
            yield partial(_flag, "*" if letter == "s" else letters.name())
        elif letter in "oOdDrRgG":
            brackets = {"o": "[]", "g": "{}"}.get(letter.lower()) or (
                letters.name(),
                letters.name(),
            )
            default = letters.argument() if letter.isupper() else [NO_VALUE]
            yield partial(_optional, brackets[0] or "[", brackets[1] or "]", default)
        elif letter in "eE":
            yield from (partial(_embellishment, mark) for mark in letters.name())
            letters.skip_arguments(letter == "E")
        elif letter == "u":
            yield partial(_delimited, letters.argument() or [" "])
        elif letter == "b":
            # The body stays where it is, and is read after the opening.
            yield lambda _: []
        elif letter in ">=":
            letters.argument()


def _optional(opening: str, closing: str, default: list[str], tokens: Tokens) -> list[str]:
    if opening == "{":
        return tokens.argument() if tokens.peek() == "{" else default
    option = tokens.option(opening, closing)
    return default if option is None else option


def _flag(mark: str, tokens: Tokens) -> list[str]:
    return [TRUE if mark and tokens.take_if(mark) else FALSE]


def _embellishment(mark: str, tokens: Tokens) -> list[str]:
    return tokens.argument() if tokens.take_if(mark) else [NO_VALUE]


def _delimited(delimiter: list[str], tokens: Tokens) -> list[str]:
    first = delimiter[0] if is_command(delimiter[0]) else delimiter[0].strip() or " "
    argument = tokens.until(first)
    if argument is None:
        return tokens.argument()
    for token in delimiter[1:9]:
        tokens.take_if(token)
    return argument
