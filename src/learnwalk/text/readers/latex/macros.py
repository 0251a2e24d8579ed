"""The commands and environments that a book defines for itself."""

from typing import NamedTuple

from learnwalk.text.readers.latex.tokens import Tokens


class Macro(NamedTuple):
    body: list[str]
    arguments: int = 0
    default: list[str] | None = None
    """Of the first argument, which it makes optional."""

    def expand(self, tokens: Tokens) -> list[list[str]]:
        """Take the arguments off `tokens`, and return the runs that replace the call."""
        values = []
        if self.default is not None:
            option = tokens.option()
            values.append(self.default if option is None else option)
        values += [tokens.argument() for _ in range(self.arguments - len(values))]
        by_parameter = {f"#{number}": value for number, value in enumerate(values, 1)}
        return [by_parameter.get(token, [token]) for token in self.body]


def take_command(tokens: Tokens) -> tuple[str, Macro]:
    r"""What follows \newcommand."""
    tokens.take_if("*")
    name = tokens.name()
    tokens.skip_spaces()
    count = "".join(tokens.option() or "0").strip()
    default = tokens.option()
    arguments = int(count) if count in tuple("123456789") else 0
    return name, Macro(_without(name, tokens.argument()), arguments, default)


def take_def(tokens: Tokens) -> tuple[str, Macro]:
    r"""What follows \def. Delimited parameters are read as plain ones."""
    name = tokens.name()
    arguments = 0
    while tokens.peek() not in ("{", ""):
        arguments += tokens.take().startswith("#")
    return name, Macro(_without(name, tokens.argument()), min(arguments, 9))


def take_let(tokens: Tokens) -> tuple[str, Macro]:
    r"""What follows \let."""
    name = tokens.name()
    if tokens.peek().strip() == "=":
        tokens.take()
    return name, Macro(_without(name, tokens.argument()))


def _without(name: str, body: list[str]) -> list[str]:
    """A macro that calls itself relies on a test to stop, and tests are not evaluated."""
    return [token for token in body if token != name]
