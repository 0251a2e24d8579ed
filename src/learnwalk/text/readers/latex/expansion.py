"""The part of TeX that comes before typesetting: macros, tests and includes."""

import re
from collections import Counter
from collections.abc import Callable
from pathlib import Path

from learnwalk.errors import LearnwalkError
from learnwalk.limits import MAX_EXPANDED_TOKENS
from learnwalk.text.readers.latex.conditions import Conditions
from learnwalk.text.readers.latex.definitions import Definitions
from learnwalk.text.readers.latex.includes import Includes
from learnwalk.text.readers.latex.macros import Macro
from learnwalk.text.readers.latex.meanings import Meanings
from learnwalk.text.readers.latex.prelude import PRELUDE
from learnwalk.text.readers.latex.stream import Tokens
from learnwalk.text.readers.latex.tokens import is_command, split_at, tokenise
from learnwalk.text.sources import Sources

_MOST_SELF_NESTING = 40
_MOST_INNER_EXPANSIONS = 30
_RANGE = re.compile(r"(\d{1,3}),\s*\.\.\.\s*,\s*(\d{1,3})")


class Expander:
    """Yields the tokens of a book with all that is defined in it replaced."""

    def __init__(self, main: Path, sources: Sources) -> None:
        self.tokens = tokens = Tokens()
        self.meanings = meanings = Meanings()
        self.definitions = Definitions(tokens, meanings, self.expanded)
        self.includes = Includes(tokens, meanings, self.expanded, sources)
        self.runs_macros = True
        """False in what is dropped, where only the macros that may end it are expanded."""
        self._sources = sources
        self._conditions = Conditions(tokens, meanings, self.expanded)
        self._calls: list[tuple[str, int]] = []
        """The macros being expanded, each with the number of tokens that follow it."""
        self._nesting: Counter[str] = Counter()
        self._inner = 0
        self._shorthands: dict[str, list[str]] = {}
        self._shorthand: re.Pattern[str] | None = None
        self._expandable: dict[str, Callable[[], object]] = {
            **self._conditions.actions,
            "\\csname": lambda: tokens.push([self._conditions.command_name()]),
            "\\expandafter": self._expand_after,
        }
        self._actions: dict[str, Callable[[], object]] = {
            **self._expandable,
            **self.definitions.actions,
            **self.includes.actions,
            "\\begingroup": meanings.begin_group,
            "\\endgroup": meanings.end_group,
            "\\newif": self._define_switch,
            "\\defineshorthand": self._define_shorthand,
            "\\uppercase": self._uppercase,
            "\\forcsvlist": self._for_list,
            "\\foreach": self._for_each,
            "\\ExplSyntaxOn": self._skip_expl3,
        }
        meanings.set("\\jobname", Macro([main.stem]))
        tokens.push_file(PRELUDE, lambda: None)
        while self.next() is not None:
            pass
        tokens.reread = 0
        tokens.push_file(sources.text(main), lambda: None)

    def next(self) -> str | None:
        while token := self.tokens.next():
            if token[0] != "\\":
                if not (self._shorthand and self._split_at_shorthand(self._shorthand, token)):
                    break
                continue
            self.refuse_runaway(token)
            meaning = self.meanings.of(token)
            if isinstance(meaning, Macro):
                if not (self.runs_macros or token in self.meanings.may_end_formula):
                    break
                self.expand(token, meaning)
            elif action := self._actions.get(meaning):
                action()
            else:
                return meaning
        return token

    def expand(self, name: str, macro: Macro) -> None:
        self._leave_finished_calls()
        # Macros that call each other wait for a test that is not run here.
        if self._nesting[name] > _MOST_SELF_NESTING:
            if "@" in name:
                self.meanings.forget(name)
            return
        body = macro.expand(self.tokens)
        # One that takes arguments from beyond its caller is no longer inside it.
        self._leave_finished_calls()
        self._calls.append((name, len(self.tokens)))
        self._nesting[name] += 1
        self.tokens.reread += 1 + sum(map(len, body)) // 20
        self.refuse_runaway(name)
        self.tokens.push(body)

    def _leave_finished_calls(self) -> None:
        while self._calls and self._calls[-1][1] > len(self.tokens):
            self._nesting[self._calls.pop()[0]] -= 1

    def refuse_runaway(self, name: str) -> None:
        if self.tokens.reread > MAX_EXPANDED_TOKENS:
            raise LearnwalkError(
                f"Commands expand to more than {MAX_EXPANDED_TOKENS:,} tokens, the limit, at "
                f"{name[:50]} in {self._sources.current}. Look for macros that call each other."
            )

    def expanded(self, tokens: list[str]) -> list[str]:
        r"""With their macros replaced, as by \edef."""
        if self._inner > _MOST_INNER_EXPANSIONS or not any(map(is_command, tokens)):
            return tokens
        self._inner += 1
        result: list[str] = []
        # No argument reaches past the function, and the empty token stops `next` after it.
        self.tokens.push(tokens, [lambda: None, ""])
        while token := self.tokens.take():
            meaning = self.meanings.of(token)
            if token in ("\\noexpand", "\\protect", "\\string"):
                result += filter(None, [self.tokens.single()])
            elif token == "\\unexpanded":
                result += self.tokens.argument()
            elif (isinstance(meaning, Macro) and meaning.robust) or not self._expand_once(token):
                result.append(token)
        self.tokens.next()
        self._inner -= 1
        return result

    def _expand_once(self, token: str) -> bool:
        self.refuse_runaway(token)
        meaning = self.meanings.of(token)
        if isinstance(meaning, Macro):
            self.expand(token, meaning)
        elif meaning in self._expandable:
            self._expandable[meaning]()
        return isinstance(meaning, Macro) or meaning in self._expandable

    def _expand_after(self) -> None:
        held = [self.tokens.single()]
        while self.tokens.take_if("\\expandafter"):
            held.append(self.tokens.single())
        if (token := self.tokens.take()) and not self._expand_once(token):
            self.tokens.push([token])
        self.tokens.push([token for token in held if token])

    def _define_switch(self) -> None:
        switch = self.tokens.name()
        if switch.startswith("\\if"):
            self.meanings.set(switch, "\\iffalse")
            for value in ("true", "false"):
                self.meanings.set(
                    f"\\{switch[3:]}{value}", Macro(["\\let", switch, f"\\if{value}"])
                )

    def _define_shorthand(self) -> None:
        self.tokens.skip_arguments(0)
        shorthand, meaning = self.tokens.name(), self.tokens.argument()
        if shorthand and len(self._shorthands) < 100:
            self._shorthands[shorthand] = meaning
            self._shorthand = re.compile("|".join(map(re.escape, self._shorthands)))

    def _split_at_shorthand(self, shorthand: re.Pattern[str], text: str) -> bool:
        if not (self.runs_macros and (found := shorthand.search(text))):
            return False
        runs = [text[: found.start()], *self._shorthands[found[0]], text[found.end() :]]
        self.tokens.reread += len(text) // 200
        self.refuse_runaway(found[0])
        self.tokens.push([run for run in runs if run])
        return True

    def _uppercase(self) -> None:
        self.tokens.push(
            [t if is_command(t) else type(t)(t.upper()) for t in self.tokens.argument()]
        )

    def _for_list(self) -> None:
        handler = self.tokens.argument()
        for item in reversed(split_at(",", self.tokens.argument())):
            self.tokens.push([*handler, "{", *item, "}"] if item else [])
            self.refuse_runaway("\\forcsvlist")

    def _for_each(self) -> None:
        """The loop of pgffor, which outside pictures often includes the chapters."""
        if not self.runs_macros or not is_command(variable := self.tokens.single()):
            return
        self.tokens.skip_options()
        if not (self.tokens.comes("in") and self.tokens.take_if("in")):
            return
        items = _RANGE.sub(_counted_out, "".join(self.expanded(self.tokens.argument()))[:5000])
        body = self.tokens.argument()
        for item in reversed(split_at(",", tokenise(items))):
            self.tokens.push(["\\def", variable, "{", *item, "}"], body)
            self.refuse_runaway("\\foreach")

    def _skip_expl3(self) -> None:
        """Its names hold _ and :, so its definitions would be misread."""
        while self.tokens.take() not in ("", "\\ExplSyntaxOff"):
            pass


def _counted_out(span: re.Match[str]) -> str:
    return ",".join(map(str, range(int(span[1]), int(span[2]) + 1)))
