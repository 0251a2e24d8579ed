"""Cut LaTeX into tokens, and hold those that are still to be parsed.

A token is a string: a command with its backslash, a special character, or a whole run of text.
Unlike TeX, which takes one character at a time, the stream splits a run only when it must.
"""

import re
from collections.abc import Callable, Sequence
from itertools import accumulate

VERBATIM = "\\verb"
"""The token that stands for a piece of inline code, whose content is dropped."""
BLANK_LINE = "\\par"
"""The token that ends a paragraph."""

Expand = Callable[[list[str]], list[str]]
"""Returns tokens with their macros expanded."""
_TokenOrAction = str | Callable[[], None]
"""A token, or a function to call once all that precedes it has been taken."""

_LONGEST_DELIMITED = 1_000
"""How many tokens are searched for the closing mark of an argument."""
_USUAL_PUSHES = 5
"""How many pushed tokens each token of a file makes up for, in `TokenStream.excess`."""
_TOKEN = re.compile(
    r"""
      (?P<comment>%[^\n]*(?:\n[ \t]*(?![ \t\n]))?)
    | (?P<blank>\n(?:[ \t]*\n)+)
    | (?P<listing>\\begin[ ]?\{(?P<name>[Vv]erbatim\*?|lstlisting|minted|alltt|comment|Highlighting
        |[BL]Verbatim|sage(?:block|silent|verbatim)|pycode|filecontents\*?)\}
        (?s:.*?)(?:\\end[ ]?\{(?P=name)\}|\Z))
    | (?P<verb>\\(?:[vV]erb\*?|(?:lst|mint)inline(?:\[[^\]\n]{,200}\])?(?:\{\w+\}(?=[{|!+]))?)
        (?:\{[^}\n]{,500}\}|(?P<fence>[^\sa-zA-Z{}\[\\])[^\n]{,500}?(?P=fence)))
    | (?P<url>\\(?:url|href|path)\{[^{}\n]{,2000}\})
    | (?P<word>\\[a-zA-Z@]+)[ \t]*(?:\n[ \t]*(?![ \t\n]))?
    | \\(?s:.) | \#+\d | [^\\{}$%\[\]~&\#*\n]+ | (?s:.)
    """,
    re.VERBOSE,
)
_STAND_INS = {
    "comment": [],
    "blank": [BLANK_LINE],
    "listing": ["\\begin", "{", "verbatim", "}", "\\end", "{", "verbatim", "}"],
    "verb": [VERBATIM],
}
"""The tokens that replace a match of each of these groups of `_TOKEN`."""


def tokenise(text: str) -> list[str]:
    r"""Cut LaTeX into a list of commands, special characters and runs of text.

    Comments are left out. Verbatim code and web addresses lose their content, and a blank line
    becomes \par.
    """
    tokens: list[str] = []
    for match in _TOKEN.finditer(text):
        if match.lastgroup is None:
            tokens.append(match[0])
        elif match.lastgroup == "word":
            tokens.append(match["word"])
        elif match.lastgroup == "url":
            tokens += [match[0].partition("{")[0], "{", "}"]
        elif match["name"] and _is_being_defined(tokens[-60:], match[0]):
            tokens += [*_STAND_INS["listing"][:4], "}", "{", *_STAND_INS["listing"][4:]]
        elif match["name"] != "comment":
            tokens += _STAND_INS[match.lastgroup]
    return tokens


def _is_being_defined(before: list[str], listing: str) -> bool:
    r"""Return whether a verbatim listing is really part of a \newenvironment, and holds no code.

    Its \begin then stands in the opening code, and its \end in the closing code. `before` holds the
    tokens just before it, and `listing` is its source.
    """
    return any(
        token.lower().endswith("environment") for token in before if token[0] == "\\"
    ) and bool(re.search(r"\}\s*(%.*\s*)?\{[^\n{}]*\s*\\end\S*\s?\S*\Z", listing[-200:]))


class Decoration(str):
    """A decoration is text that an environment prints around its content, such as "Example"."""


class PushedSpan:
    """A pushed span tells whether the stream is still within some tokens that were pushed."""

    def __init__(self, stack: list[_TokenOrAction]) -> None:
        self._stack = stack
        self._following = len(stack)
        if stack and type(stack[-1]) is str:
            # Python shares short strings, and no equal token pushed later may pass for this one.
            stack[-1] = _UniqueToken(stack[-1])
        self._next = stack[-1] if stack else None

    @property
    def is_open(self) -> bool:
        """Return whether the stream is still within the pushed tokens, or right at their end."""
        return 0 < self._following <= len(self._stack) and (
            self._stack[self._following - 1] is self._next
        )


class _UniqueToken(str):
    """A unique token equals the string that it was made from, but is never the same object."""


class TokenStream:
    """A token stream holds what is still to be parsed, and takes arguments off its front.

    Macros and included files push their tokens onto the front. A function may stand among the
    tokens. Only `next` passes it, and calls it, so no argument reaches beyond it.
    """

    def __init__(self) -> None:
        self._stack: list[_TokenOrAction] = []
        self.excess = 0
        """The tokens pushed beyond what is usual for files so long. A loop makes it grow."""
        self.unclosed = ""
        """The first words of the last argument that ran to the end of its file."""

    def __len__(self) -> int:
        return len(self._stack)

    def push(self, *runs: Sequence[_TokenOrAction]) -> None:
        """Put runs of tokens at the front, so that the first run comes next."""
        for run in reversed(runs):
            self._stack += run[::-1]
            self.excess += len(run)

    def push_span(self, run: Sequence[_TokenOrAction]) -> PushedSpan:
        """Put tokens at the front, and return a span whose `is_open` holds until they are past."""
        span = PushedSpan(self._stack)
        self.push(run)
        return span

    def push_file(self, text: str, at_end: Callable[[], None]) -> None:
        """Put the tokens of a file's text at the front, with a function to call after the last."""
        tokens = tokenise(text)
        self._stack += [at_end, *reversed(tokens)]
        self.excess -= _USUAL_PUSHES * len(tokens)

    def next(self) -> str | None:
        """Take the next token, after calling any functions before it. Return None at the end."""
        while self._stack:
            token = self._stack.pop()
            if isinstance(token, str):
                return token
            token()
        return None

    def peek(self) -> str:
        """Return the next token without taking it, or "" if a function or the end is next."""
        return self._stack[-1] if self._stack and isinstance(self._stack[-1], str) else ""

    def take(self) -> str:
        """Take the next token, or return "" if a function or the end is next."""
        token = self.peek()
        if token:
            self._stack.pop()
        return token

    def take_if(self, wanted: str) -> bool:
        """Take `wanted` off the front if it comes next, and return whether it did.

        It may be a whole command, or the first characters of a run of text.
        """
        token = self.peek()
        if token != wanted and (is_command(token) or not token.startswith(wanted)):
            return False
        self._take_characters(len(wanted))
        return True

    def _take_characters(self, count: int) -> None:
        """Take the first characters of the next token, and leave the rest of it."""
        token = self.take()
        if rest := token[count:]:
            self.excess += len(rest) // 200
            self._stack.append(type(token)(rest))

    def take_match(self, pattern: re.Pattern[str]) -> str:
        """Take and return what a pattern matches at the start of the next token, or ""."""
        found = pattern.match(self.peek())
        if found:
            self._take_characters(found.end())
        return found[0] if found else ""

    def is_next(self, wanted: str) -> bool:
        """Return whether `wanted` comes next, after any spaces.

        If it does, the spaces are discarded, but `wanted` stays on the stream.
        """
        for token in self._stack[:-8:-1]:
            if not isinstance(token, str):
                break
            if not token.isspace():
                if token != wanted and (is_command(token) or not token.lstrip().startswith(wanted)):
                    break
                self.skip_spaces()
                return True
        return False

    def skip_spaces(self) -> None:
        """Discard the spaces at the front."""
        while self.peek()[:1].isspace():
            self._take_characters(len(self.peek()) - len(self.peek().lstrip()))

    def take_single(self) -> str:
        """Take one command or one character."""
        token = self.peek()
        if not is_command(token):
            token = type(token)(token[:1])
        self._take_characters(len(token))
        return token

    def take_argument(self) -> list[str]:
        """Take a command's argument, and return its tokens, or [] if none comes.

        It is a group, which loses its braces, or else a single command or character.
        """
        if self.peek() != "{":
            self.skip_spaces()
            if self.peek() != "{":
                return [] if self.peek() in ("", "}") else [self.take_single()]
        self.take()
        group: list[str] = []
        stack, depth = self._stack, 1
        # Most of the time of parsing is spent here, so this does not call `take`.
        while stack and isinstance(inner := stack[-1], str):
            del stack[-1]
            if inner == "{":
                depth += 1
            elif inner == "}" and not (depth := depth - 1):
                return group
            group.append(inner)
        self.unclosed = " ".join(["{", *"".join(group[:10]).split()[:5]])
        return group

    def take_name(self, expand: Expand | None = None) -> str:
        """Take an argument and return it as trimmed text, after `expand` if that is given."""
        argument = self.take_argument()
        return "".join(expand(argument) if expand else argument).strip()

    def take_until(self, closing: str, opening: str = "") -> list[str] | None:
        """Take all up to and including `closing`, and return the tokens before it.

        Nested pairs of `opening` and `closing` are passed over. If no `closing` comes within this
        group and paragraph, take nothing and return None.
        """
        taken: list[str] = []
        depth = nested = 0
        while (token := self.peek()) and len(taken) < _LONGEST_DELIMITED:
            if depth == 0:
                nested += token == opening
                place = 0 if token == closing else -1 if is_command(token) else token.find(closing)
                if place >= 0 and not nested:
                    self._take_characters(place + len(closing))
                    return [*taken, type(token)(token[:place])] if place else taken
                nested -= place >= 0
                if token in ("}", BLANK_LINE):
                    break
            depth += (token == "{") - (token == "}")
            taken.append(self.take())
        self.push(taken)
        return None

    def take_option(self, opening: str = "[", closing: str = "]") -> list[str] | None:
        """Take an optional argument and return it without brackets, or None if there is none.

        An opening bracket that is never closed is replaced by "(" in the stream.
        """
        if not (self.is_next(opening) and self.take_if(opening)):
            return None
        option = self.take_until(closing, opening if opening != closing else "")
        if option is None:
            # It was prose. Another bracket keeps it from being searched again.
            self.push(["("])
        return option

    def skip_arguments(self, count: int) -> None:
        """Discard `count` arguments, with any star and optional arguments before or between them.

        With a `count` of 0, it discards only the star and the optional arguments.
        """
        self.take_if("*")
        self.skip_options()
        for remaining in reversed(range(count)):
            self.take_argument()
            if remaining:
                self.skip_options()

    def skip_options(self) -> None:
        """Discard all the optional arguments that come next."""
        while self.take_option() is not None:
            pass


def is_command(token: str) -> bool:
    """Return whether a token is a command, which begins with a backslash."""
    return token[:1] == "\\"


def split_at(separator: str, tokens: list[str]) -> list[list[str]]:
    """Split tokens into trimmed items at each separator that is not within braces."""
    items: list[list[str]] = [[]]
    depth = 0
    for token in tokens:
        depth += (token == "{") - (token == "}")
        first, *others = [token] if depth or is_command(token) else token.split(separator)
        items[-1] += [first] if first else []
        items += [[other] if other else [] for other in others]
    return [_trimmed(item) for item in items]


def _trimmed(tokens: list[str]) -> list[str]:
    """Return tokens without the spaces around them, or a pair of braces around them all."""
    words = [index for index, token in enumerate(tokens) if not token.isspace()]
    if not words:
        return []
    kept = tokens[words[0] : words[-1] + 1]
    kept[0] = kept[0].lstrip()
    kept[-1] = kept[-1] if is_command(kept[-1]) else kept[-1].rstrip()
    if kept[0] == "{" and kept[-1] == "}":
        depths = accumulate((token == "{") - (token == "}") for token in kept[:-1])
        return kept[1:-1] if all(depths) else kept
    return kept


def key_values(tokens: list[str]) -> dict[str, list[str]]:
    """Return the values in a list such as `name=ice, plural={ices}`, by their keys."""
    pairs = (split_at("=", item) for item in split_at(",", tokens))
    return {"".join(pair[0]): pair[1] for pair in pairs if len(pair) > 1}
