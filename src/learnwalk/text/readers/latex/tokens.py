"""Cut LaTeX into tokens, and take arguments off the front of them."""

import re
from collections.abc import Callable, Iterable

VERBATIM = "\\verb"
BLANK_LINE = "\\par"

_TOKEN = re.compile(
    r"""
      (?P<comment>%[^\n]*(?:\n[ \t]*(?![ \t\n]))?)
    | (?P<blank>\n(?:[ \t]*\n)+)
    | (?P<listing>\\begin[ ]?\{(?P<name>[Vv]erbatim\*?|lstlisting|minted|alltt|comment|Highlighting
        |sage(?:block|silent|verbatim)|pycode|filecontents\*?)\}
        (?s:.*?)(?:\\end[ ]?\{(?P=name)\}|\Z))
    | (?P<verb>\\(?:verb\*?|lstinline(?:\[[^\]\n]{,200}\])?)
        (?:\{[^}\n]{,500}\}|(?P<fence>[^\sa-zA-Z{\[])[^\n]{,500}?(?P=fence)))
    | (?P<url>\\(?:url|href|path)\{[^{}\n]{,2000}\})
    | \\[a-zA-Z@]+ | \\(?s:.) | \#\d | [^\\{}$%\[\]~&\#*\n]+ | (?s:.)
    """,
    re.VERBOSE,
)
_STAND_INS = {
    "comment": [],
    "blank": [BLANK_LINE],
    "listing": ["\\begin", "{", "verbatim", "}", "\\end", "{", "verbatim", "}"],
    "verb": [VERBATIM],
}

Token = str | Callable[[], None]
"""A piece of source, or something to do once all that precedes it has been read."""


def tokenise(source: str) -> list[str]:
    tokens: list[str] = []
    for match in _TOKEN.finditer(source):
        if match.lastgroup is None:
            tokens.append(match[0])
        elif match.lastgroup == "url":
            tokens += [match[0].partition("{")[0], "{", "}"]
        elif match["name"] != "comment":
            tokens += _STAND_INS[match.lastgroup]
    return tokens


class Tokens:
    """What is still to be read. Macros and included files push theirs onto the front."""

    def __init__(self) -> None:
        self._stack: list[Token] = []
        self.unclosed = ""
        """The first words of the last argument that ran to the end of its file."""

    def push(self, *runs: Iterable[Token]) -> None:
        for run in reversed(runs):
            self._stack.extend(reversed(list(run)))

    def next(self) -> str | None:
        """The next piece of source, after doing what was due before it."""
        while self._stack:
            token = self._stack.pop()
            if isinstance(token, str):
                return token
            token()
        return None

    def peek(self) -> str:
        """The next piece of source, or "" at the end of a file or an argument."""
        return self._stack[-1] if self._stack and isinstance(self._stack[-1], str) else ""

    def take(self) -> str:
        """Like `peek`, but consume it."""
        token = self.peek()
        if token:
            self._stack.pop()
        return token

    def take_if(self, wanted: str) -> bool:
        return self.peek() == wanted and bool(self.take())

    def skip_spaces(self) -> None:
        while self.peek().isspace():
            self.take()

    def argument(self) -> list[str]:
        """A group without its braces, or else one command or character."""
        self.skip_spaces()
        if self.peek() in ("", "}"):
            return []
        token = self.take().lstrip(" \t")
        if token != "{":
            if token[0] == "\\" or len(token) == 1:
                return [token]
            self._stack.append(token[1:])
            return [token[0]]
        group: list[str] = []
        depth = 1
        while token := self.take():
            depth += (token == "{") - (token == "}")
            if depth == 0:
                return group
            group.append(token)
        self.unclosed = " ".join(["{", *"".join(group[:10]).split()[:5]])
        return group

    def name(self) -> str:
        return "".join(self.argument()).strip()

    def option(self) -> list[str] | None:
        """An argument in square brackets, if one follows."""
        if not self.take_if("["):
            return None
        option: list[str] = []
        depth = 0
        while self.peek() not in ("", "[", BLANK_LINE):
            token = self.take()
            if token == "]" and depth == 0:
                return option
            depth += (token == "{") - (token == "}")
            option.append(token)
        # It was prose. Another bracket keeps it from being searched again.
        self.push(["("], option)
        return None

    def skip_arguments(self, count: int) -> None:
        """Discard a star, `count` arguments, and the options among them."""
        self.take_if("*")
        self.skip_options()
        for remaining in reversed(range(count)):
            self.argument()
            if remaining:
                self.skip_options()

    def skip_options(self) -> None:
        while self.option() is not None:
            pass
