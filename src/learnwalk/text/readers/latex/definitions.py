"""The commands that define others: macros, environments and theorems."""

import re
from collections.abc import Callable
from functools import partial

from learnwalk.text.readers.latex import macros, vocabulary
from learnwalk.text.readers.latex.macros import Macro
from learnwalk.text.readers.latex.meanings import Meanings
from learnwalk.text.readers.latex.stream import Tokens
from learnwalk.text.readers.latex.tokens import Decoration, is_command, settings

_EQUALS = re.compile(r" *= ?")
_SYNTAX = frozenset("{}[]$*&~")
_NAMING = re.compile(r"\\([gex]?def|let|ifx|(re)?newcommand)")
# The inner workings of a package that use these take all of TeX to run.
_MACHINERY = frozenset(
    vocabulary.commands(
        "futurelet afterassignment aftergroup catcode lccode setbox advance loop write halign "
        "everypar output the toks@ @tempdima @tempcnta @for @tfor @whilenum"
    )
)

Taker = Callable[[Tokens], Macro]


class Definitions:
    def __init__(
        self, tokens: Tokens, meanings: Meanings, expanded: Callable[[list[str]], list[str]]
    ) -> None:
        self.captions: dict[str, str] = {}
        """What an environment is called in print, or the standard one that it is a kind of."""
        self._tokens = tokens
        self._meanings = meanings
        self._expanded = expanded
        self._global = False
        command, document = macros.take_command, macros.take_document_command
        table: dict[str, Callable[[], None]] = {
            "def": partial(self._command, macros.take_def),
            "edef protected@edef": partial(self._command, self._take_edef),
            "newcommand renewcommand DeclareRobustCommand newrobustcmd renewrobustcmd": partial(
                self._command, command
            ),
            "providecommand": partial(self._command, command, replace=False),
            "ProvideDocumentCommand": partial(self._command, document, replace=False),
            "NewDocumentCommand RenewDocumentCommand DeclareDocumentCommand "
            "NewExpandableDocumentCommand DeclareExpandableDocumentCommand": partial(
                self._command, document
            ),
            "newenvironment renewenvironment": partial(self._environment, command),
            "NewDocumentEnvironment RenewDocumentEnvironment DeclareDocumentEnvironment "
            "ProvideDocumentEnvironment": partial(self._environment, document),
            "NewEnviron RenewEnviron": self._environment_around_body,
            "newtheorem newmdtheoremenv spnewtheorem": self._theorem,
            "declaretheorem": self._declared_theorem,
            "let": self._let,
            "global": self._make_global,
            "appto gappto g@addto@macro": self._append,
        }
        self.actions = vocabulary.by_command(table)

    def _name(self) -> str:
        self._tokens.take_if("*")
        name = self._tokens.argument()
        return "".join(self._expanded(name) if "\\csname" in name else name).strip()

    def _make_global(self) -> None:
        self._global = self._tokens.peek() in ("\\def", "\\edef", "\\let", "\\expandafter")

    def _set(self, name: str, meaning: Macro | str) -> None:
        globally, self._global = self._global, False
        # A book that restyles \chapter or \term still means a chapter or a term.
        if is_command(name) and name not in vocabulary.RESERVED:
            self._meanings.set(name, meaning, globally=globally)

    def _command(self, take: Taker, *, replace: bool = True) -> None:
        name = self._name()
        macro = take(self._tokens)
        if name in vocabulary.TASKS and macro.required and "\\begin" not in macro.body:
            macro = macro._replace(body=vocabulary.as_task(name, macro.body))
        if (
            (replace or name not in self._meanings)
            and not (macro.required == 1 and vocabulary.DEFINING.fullmatch(name))
            and not (macro.parameters and vocabulary.REFERRING.fullmatch(name))
            and ("@" not in name or _MACHINERY.isdisjoint(macro.body))
        ):
            self._set(name, _without_calls_of(name, macro))
        self._global = False

    def _take_edef(self, tokens: Tokens) -> Macro:
        macro = macros.take_def(tokens)
        return macro._replace(body=self._expanded(macro.body))

    def _let(self) -> None:
        name = self._name()
        self._tokens.take_match(_EQUALS)
        self._tokens.skip_spaces()
        other = self._tokens.single()
        # An \expandafter before the last \endcsname was meant to spell this name out.
        if other == "\\csname":
            other = "\\" + "".join(self._expanded(self._tokens.until("\\endcsname") or []))
        if other:
            self._set(name, self._meanings.of(other))

    def _append(self) -> None:
        name, more = self._name(), self._tokens.argument()
        if isinstance(macro := self._meanings.get(name), Macro):
            self._tokens.reread += len(macro.body)
            self._set(name, _without_calls_of(name, macro._replace(body=macro.body + more)))

    def _environment(self, take: Taker) -> None:
        name = self._environment_name()
        opening = take(self._tokens)
        self._set_environment(name, opening, self._tokens.argument())

    def _environment_around_body(self) -> None:
        name = self._environment_name()
        macro = macros.take_command(self._tokens)
        if "\\BODY" not in macro.body:
            macro = macro._replace(body=["\\comment", "\\BODY"])
        place = macro.body.index("\\BODY")
        # A group that holds the body cannot be cut in two.
        whole = macro.body[:place].count("{") == macro.body[:place].count("}")
        opening, closing = (macro.body[:place], macro.body[place + 1 :]) if whole else ([], [])
        self._set_environment(name, macro._replace(body=opening), closing)

    def _environment_name(self) -> str:
        self._tokens.take_if("*")
        return "".join(self._expanded(self._tokens.argument())).strip()

    def _set_environment(self, name: str, opening: Macro, closing: list[str]) -> None:
        words = (word for token in opening.body if token[0] != "\\" for word in token.split())
        if caption := next((w for w in words if w.istitle() and vocabulary.is_caption(w)), None):
            self.captions[name] = caption.lower()
        opening = _without_calls_of(f"\\{name}", opening)
        self._set(f"\\{name}", opening._replace(body=_as_decoration(opening.body)))
        closing = [token for token in closing if token[0] != "#"]
        self._set(f"\\end{name}", Macro(_as_decoration(closing)))

    def _theorem(self) -> None:
        name = self._environment_name()
        self._tokens.skip_options()
        self._caption(name, self._tokens.argument())
        self._tokens.option()

    def _declared_theorem(self) -> None:
        before, name = self._tokens.option(), self._environment_name()
        options = settings(before or self._tokens.option() or [])
        self._caption(name, options.get("name") or options.get("title") or [name])

    def _caption(self, name: str, caption: list[str]) -> None:
        text = "".join(self._expanded(caption))
        # Babel's \examplename prints "Example" in the book's language.
        words = re.findall(r"\\(\w+)name\b|(?<![\\\w])(\w+)", text)
        self.captions[name] = "".join(words[-1]).lower() if words else name
        self._meanings.forget(f"\\{name}")


def _without_calls_of(name: str, macro: Macro) -> Macro:
    """A macro that calls itself relies on a test to stop, which may be one that is not run."""
    if name not in macro.body:
        return macro
    body: list[str] = []
    for token in macro.body:
        if token != name or any(map(_NAMING.fullmatch, body[-2:])):
            body.append(token)
    return macro._replace(body=body)


def _as_decoration(body: list[str]) -> list[str]:
    return [t if t[0] in "\\#" or t in _SYNTAX or t.isspace() else Decoration(t) for t in body]
