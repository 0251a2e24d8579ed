"""The tokens that are still to be read, and the ways to take arguments off their front."""

import re
from collections.abc import Callable, Sequence

from learnwalk.text.readers.latex.tokens import BLANK_LINE, is_command, tokenise

Token = str | Callable[[], None]
"""A piece of source, or something to do once all that precedes it has been read."""

_LONGEST_DELIMITED = 1_000
_USUAL_REREADING = 5


class Span:
    """Pushed tokens. It is open until a token that follows them has been read."""

    def __init__(self, stack: list[Token]) -> None:
        self._stack = stack
        self._following = len(stack)
        if stack and type(stack[-1]) is str:
            # Python shares short strings, and no equal token pushed later may pass for this one.
            stack[-1] = _Copy(stack[-1])
        self._next = stack[-1] if stack else None

    @property
    def is_open(self) -> bool:
        return 0 < self._following <= len(self._stack) and (
            self._stack[self._following - 1] is self._next
        )


class _Copy(str):
    pass


class Tokens:
    """What is still to be read. Macros and included files push theirs onto the front."""

    def __init__(self) -> None:
        self._stack: list[Token] = []
        self.reread = 0
        """The tokens pushed, beyond what is usual for files so long. A loop makes it grow."""
        self.unclosed = ""
        """The first words of the last argument that ran to the end of its file."""

    def __len__(self) -> int:
        return len(self._stack)

    def push(self, *runs: Sequence[Token]) -> None:
        for run in reversed(runs):
            self._stack += run[::-1]
            self.reread += len(run)

    def push_span(self, run: Sequence[Token]) -> Span:
        span = Span(self._stack)
        self.push(run)
        return span

    def push_file(self, source: str, at_end: Callable[[], None]) -> None:
        tokens = tokenise(source)
        self._stack += [at_end, *reversed(tokens)]
        self.reread -= _USUAL_REREADING * len(tokens)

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
        """Consume a command, or the first characters of a run of text."""
        token = self.peek()
        if token != wanted and (is_command(token) or not token.startswith(wanted)):
            return False
        self.take_characters(len(wanted))
        return True

    def take_characters(self, count: int) -> None:
        token = self.take()
        if rest := token[count:]:
            self.reread += len(rest) // 200
            self._stack.append(type(token)(rest))

    def take_match(self, pattern: re.Pattern[str]) -> str:
        found = pattern.match(self.peek())
        if found:
            self.take_characters(found.end())
        return found[0] if found else ""

    def comes(self, wanted: str) -> bool:
        """Whether it is next but for spaces, which are then skipped."""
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
        while self.peek()[:1].isspace():
            self.take_characters(len(self.peek()) - len(self.peek().lstrip()))

    def single(self) -> str:
        """One command or character."""
        token = self.peek()
        if not is_command(token):
            token = type(token)(token[:1])
        self.take_characters(len(token))
        return token

    def argument(self) -> list[str]:
        """A group without its braces, or else one command or character."""
        if self.peek() != "{":
            self.skip_spaces()
            if self.peek() != "{":
                return [] if self.peek() in ("", "}") else [self.single()]
        self.take()
        group: list[str] = []
        stack, depth = self._stack, 1
        # Most of the time of reading is spent here, so this does not call `take`.
        while stack and isinstance(inner := stack[-1], str):
            del stack[-1]
            if inner == "{":
                depth += 1
            elif inner == "}" and not (depth := depth - 1):
                return group
            group.append(inner)
        self.unclosed = " ".join(["{", *"".join(group[:10]).split()[:5]])
        return group

    def name(self) -> str:
        return "".join(self.argument()).strip()

    def until(self, closing: str, opening: str = "") -> list[str] | None:
        """All before `closing`, which is consumed, if that comes in this group and paragraph."""
        taken: list[str] = []
        depth = nested = 0
        while (token := self.peek()) and len(taken) < _LONGEST_DELIMITED:
            if depth == 0:
                nested += token == opening
                place = 0 if token == closing else -1 if is_command(token) else token.find(closing)
                if place >= 0 and not nested:
                    self.take_characters(place + len(closing))
                    return [*taken, type(token)(token[:place])] if place else taken
                nested -= place >= 0
                if token in ("}", BLANK_LINE):
                    break
            depth += (token == "{") - (token == "}")
            taken.append(self.take())
        self.push(taken)
        return None

    def option(self, opening: str = "[", closing: str = "]") -> list[str] | None:
        """An argument in square brackets, if one follows."""
        if not (self.comes(opening) and self.take_if(opening)):
            return None
        option = self.until(closing, opening if opening != closing else "")
        if option is None:
            # It was prose. Another bracket keeps it from being searched again.
            self.push(["("])
        return option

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
