r"""TeX's \if … \else … \fi, and the tests that take their branches as arguments."""

import operator
import re
from collections.abc import Callable
from functools import partial

from learnwalk.text.readers.latex import vocabulary
from learnwalk.text.readers.latex.macros import Macro
from learnwalk.text.readers.latex.meanings import Meaning, Meanings
from learnwalk.text.readers.latex.stream import Tokens
from learnwalk.text.readers.latex.tokens import is_command, tokenise

_NUMBER = re.compile(r" *-?\d{1,9}(?![\d.]) ?")
_RELATION = re.compile(r" *[<=>] *")
_COMPARE = {"<": operator.lt, "=": operator.eq, ">": operator.gt}
_UNDEFINED = "\\relax"


class Conditions:
    """A test that cannot be decided without typesetting takes its first branch."""

    def __init__(
        self, tokens: Tokens, meanings: Meanings, expanded: Callable[[list[str]], list[str]]
    ) -> None:
        self._tokens = tokens
        self._meanings = meanings
        self._expanded = expanded
        self._tests: dict[str, Callable[[], bool]] = vocabulary.by_command(
            {
                "iftrue": lambda: True,
                "iffalse ifmmode": lambda: False,
                "ifx": lambda: self._meaning(self._single()) == self._meaning(self._single()),
                "if": lambda: self._character() == self._character(),
                "ifdefined": lambda: self._is_defined(self._single()),
                "ifcsname": lambda: self._is_defined(self.command_name()),
                "ifnum": self._numbers_compare,
                "ifcase": self._skip_cases,
            }
        )
        choices: dict[str, Callable[[], bool]] = {
            "ifthenelse": lambda: self._holds(tokens.argument()),
            "ifblank": lambda: not tokens.name(),
            "ifstrequal": lambda: tokens.name() == tokens.name(),
            "IfStrEq IfEq": lambda: self._text(tokens) == self._text(tokens),
            "@ifnextchar kernel@ifnextchar": self._looks_ahead,
        }
        self.actions: dict[str, Callable[[], object]] = {
            **{name: partial(self._branch, test) for name, test in self._tests.items()},
            **{
                n: partial(self._choose, test) for n, test in vocabulary.by_command(choices).items()
            },
            "\\unless": self._unless,
            "\\else": partial(self._skip_to, "\\fi"),
            "\\or": partial(self._skip_to, "\\fi"),
            "\\fi": lambda: None,
        }

    def command_name(self) -> str:
        r"""The command that the text up to \endcsname spells."""
        name = self._tokens.until("\\endcsname", "\\csname") or []
        return "\\" + "".join(self._expanded(name))

    def _branch(self, test: Callable[[], bool]) -> None:
        if not test():
            self._skip_to("\\else", "\\fi")

    def _unless(self) -> None:
        test = self._tests.get(str(self._meanings.of(self._tokens.take())))
        self._branch(lambda: not (test and test()))

    def _choose(self, test: Callable[[], bool]) -> None:
        outcome = test()
        branches = self._tokens.argument(), self._tokens.argument()
        self._tokens.push(branches[not outcome])

    def _looks_ahead(self) -> bool:
        wanted = self._tokens.name()
        branches = self._tokens.argument(), self._tokens.argument()
        found = bool(wanted) and self._tokens.comes("{" if wanted == "\\bgroup" else wanted)
        self._tokens.push(["{"], branches[0], ["}", "{"], branches[1], ["}"])
        return found

    def _skip_to(self, *ends: str) -> str:
        depth = 0
        skipped = [" "]
        while token := self._tokens.take():
            if token[0] == "\\":
                if depth == 0 and token in ends:
                    return token
                opens = self._is_test(token) and skipped[-1] not in ("\\newif", "\\let", "\\def")
                depth += opens - (token == "\\fi")
            skipped.append(token)
        # The count went wrong. Reading a branch too many is better than losing the file.
        self._tokens.push(skipped)
        return ""

    def _is_test(self, token: str) -> bool:
        meaning = self._meanings.of(token)
        if isinstance(meaning, Macro):
            return False
        # \iff is a symbol, and tests that take arguments in braces have no \fi.
        return meaning in self._tests or (
            meaning.startswith("\\if") and meaning != "\\iff" and self._tokens.peek() != "{"
        )

    def _single(self) -> str:
        if self._tokens.peek() != "\\csname":
            return self._tokens.single()
        self._tokens.take()
        return self.command_name()

    def _character(self) -> str:
        token = self._single()
        if token == "\\detokenize":
            return self._tokens.name()[:1] or self._character_of(self._single())
        return self._character_of(token)

    def _character_of(self, token: str) -> str:
        return "".join(self._expanded([token] if token else []))[:1]

    def _meaning(self, token: str) -> Meaning:
        meaning = self._meanings.of(token)
        if isinstance(meaning, Macro):
            return f"macro:{''.join(meaning.body)}"
        return _UNDEFINED if is_command(meaning) and not _is_standard(meaning) else meaning

    def _is_defined(self, name: str) -> bool:
        # \r@… is a label, which the second run of LaTeX knows.
        return name.startswith("\\r@") or self._meaning(name) != _UNDEFINED

    def _number(self) -> int | None:
        self._tokens.skip_spaces()
        if is_command(self._tokens.peek()):
            value = self._expanded([self._tokens.take()])
            if value == ["\\value"]:
                self._tokens.argument()
            digits = "".join(value) if _NUMBER.fullmatch("".join(value)) else ""
        else:
            digits = self._tokens.take_match(_NUMBER)
        return int(digits) if digits else None

    def _numbers_compare(self) -> bool:
        left = self._number()
        if not (relation := self._tokens.take_match(_RELATION).strip()):
            return True
        right = self._number()
        return left is None or right is None or bool(_COMPARE[relation](left, right))

    def _skip_cases(self) -> bool:
        for _ in range(self._number() or 0):
            if self._skip_to("\\or", "\\else", "\\fi") != "\\or":
                break
        return True

    def _text(self, tokens: Tokens) -> str:
        return "".join(self._expanded(tokens.argument())).strip()

    def _holds(self, test: list[str]) -> bool:
        """A test of the ifthen package. One that is not understood fails."""
        tokens = Tokens()
        tokens.push(test)
        outcome, negated, join = False, False, operator.or_
        while token := tokens.take().lower():
            if token == "\\not":
                negated = not negated
            elif token in ("\\and", "\\or"):
                join = operator.and_ if token == "\\and" else operator.or_
            elif (value := self._clause(token, tokens)) is not None:
                outcome, negated = join(outcome, value != negated), False
        return outcome

    def _clause(self, token: str, tokens: Tokens) -> bool | None:
        if token == "\\boolean":
            return self._meanings.of(f"\\if{self._text(tokens)}") == "\\iftrue"
        if token == "\\equal":
            return self._text(tokens) == self._text(tokens)
        if token == "\\isempty":
            return not tokens.name()
        return not self._is_defined(tokens.name()) if token == "\\isundefined" else None


def _is_standard(command: str) -> bool:
    return command in vocabulary.RESERVED or command in _STANDARD


_STANDARD = frozenset(
    tokenise(r"\iftrue\iffalse\document\comment\pdfoutput\NoValue\BooleanTrue\BooleanFalse")
)
