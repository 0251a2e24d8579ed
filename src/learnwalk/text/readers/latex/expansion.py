r"""The part of TeX that comes before typesetting: includes, macros and \if."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from learnwalk.errors import LearnwalkError
from learnwalk.text.limits import MAX_EXPANDED_TOKENS
from learnwalk.text.readers.latex import macros, vocabulary
from learnwalk.text.readers.latex.macros import Macro
from learnwalk.text.readers.latex.tokens import Tokens, tokenise
from learnwalk.text.sources import Sources

_DEFINERS = {
    "\\let": macros.take_let,
    **dict.fromkeys(["\\def", "\\gdef", "\\edef", "\\xdef"], macros.take_def),
    **dict.fromkeys(
        ["\\newcommand", "\\renewcommand", "\\providecommand", "\\DeclareRobustCommand"],
        macros.take_command,
    ),
}
_TWO_BRANCHES = ("\\ifbool", "\\iftoggle", "\\ifthenelse")
_PICTURE_SUFFIXES = (".pgf", ".tikz", ".pdf_tex", ".pdf_t", ".pstex_t", ".eps_tex", ".bbl", ".ind")


class Expander:
    """Yields the tokens of a book with all that is defined in it replaced."""

    def __init__(self, main: Path, sources: Sources, reserved: frozenset[str]) -> None:
        self.tokens = Tokens()
        self.environments: dict[str, Macro] = {}
        self.captions: dict[str, str] = {}
        """What each theorem-like environment is called in print."""
        self._sources = sources
        self._folder = main.resolve().parent
        self._reserved = reserved
        self._macros: dict[str, Macro] = {}
        self._switches = {"\\iffalse": False, "\\iftrue": True}
        self._expanded = 0
        source = tokenise(sources.text(main))
        self.in_preamble = "\\documentclass" in source and "document" in source
        self.tokens.push(source)
        self._actions: dict[str, Callable[[], None]] = {
            **{name: partial(self._define, name) for name in _DEFINERS},
            **{name: partial(self._include, name) for name in vocabulary.INCLUDES},
            **dict.fromkeys(_TWO_BRANCHES, partial(self.tokens.skip_arguments, 2)),
            **dict.fromkeys(["\\usepackage", "\\RequirePackage"], self._use_packages),
            **dict.fromkeys(["\\newenvironment", "\\renewenvironment"], self._define_environment),
            "\\newtheorem": self._define_theorem,
            "\\newif": self._define_switch,
            "\\else": self._skip_branch,
            "\\endinput": self.skip_file,
        }

    def next(self, *, follow_includes: bool = True) -> str | None:
        while (token := self.tokens.next()) and token[0] == "\\":
            if not follow_includes and token in vocabulary.INCLUDES:
                break
            if action := self._actions.get(token):
                action()
            elif token in self._macros and not self.in_preamble:
                self.expand(token, self._macros[token])
            elif token not in self._switches:
                break
            elif not self._switches[token]:
                self._skip_branch()
        return token

    def expand(self, name: str, macro: Macro) -> None:
        runs = macro.expand(self.tokens)
        self.spend(sum(1 + len(token) // 20 for token in macro.body) + sum(map(len, runs)), name)
        self.tokens.push(*runs)

    def spend(self, tokens: int, name: str) -> None:
        """Count tokens that are to be read once more, so that no source can loop for ever."""
        self._expanded += 1 + tokens
        if self._expanded > MAX_EXPANDED_TOKENS:
            raise LearnwalkError(
                f"Commands expand to more than {MAX_EXPANDED_TOKENS:,} tokens, the limit, at "
                f"{name[:50]} in {self._sources.current}. Look for macros that call each other."
            )

    def skip_file(self) -> None:
        while self.tokens.take():
            pass

    def _define(self, definer: str) -> None:
        name, macro = _DEFINERS[definer](self.tokens)
        # A book that restyles \chapter or \term still means a chapter or a term.
        marks_terms = macro.arguments == 1 and vocabulary.DEFINING.fullmatch(name)
        # Names with @ are the inner workings of packages, which take all of TeX to run.
        known = name in self._reserved or vocabulary.REFERRING.fullmatch(name)
        if not (known or marks_terms or "@" in name):
            self._macros[name] = macro

    def _define_environment(self) -> None:
        name, opening = macros.take_command(self.tokens)
        closing = self.tokens.argument()
        # Only what an environment wraps matters: its decoration is not prose.
        inner = [
            opening.body[index + 2]
            for index, token in enumerate(opening.body[:-2])
            if token == "\\begin" and vocabulary.dropped_environment(opening.body[index + 2])
        ]
        if inner or "\\]" in closing:
            self.captions[name] = inner[0] if inner else "equation"
        self.environments[name] = opening._replace(body=[])

    def _define_theorem(self) -> None:
        self.tokens.take_if("*")
        name = self.tokens.name()
        self.tokens.option()
        self.captions[name] = self.tokens.name().lower()
        self.tokens.option()

    def _define_switch(self) -> None:
        switch = self.tokens.name()
        self._switches[switch] = False
        for value in (True, False):
            setter = f"\\{switch[3:]}{str(value).lower()}"
            self._actions[setter] = partial(self._switches.__setitem__, switch, value)

    def _skip_branch(self) -> None:
        depth = 0
        skipped = [" "]
        while token := self.tokens.take():
            if depth == 0 and token in ("\\else", "\\fi"):
                return
            # \iff is a symbol, and tests that take arguments in braces have no \fi.
            is_test = token.startswith("\\if") and token != "\\iff" and self.tokens.peek() != "{"
            depth += (is_test and skipped[-1] != "\\newif") - (token == "\\fi")
            skipped.append(token)
        # The count went wrong. Reading a branch too many is better than losing the file.
        self.spend(len(skipped), "\\else")
        self.tokens.push(skipped)

    def _use_packages(self) -> None:
        """Read the book's own style files for their definitions."""
        self.tokens.option()
        for name in self.tokens.name().split(","):
            path = self._sources.locate(f"{Path(name.strip()).name}.sty", self._folder)
            if self.in_preamble and path and path not in self._sources.seen:
                self._push_file(path)

    def _include(self, command: str) -> None:
        self.tokens.skip_spaces()
        if self.tokens.peek() == "{":
            name = self.tokens.name()
        else:
            name, _, rest = self.tokens.take().strip().partition(" ")
            self.tokens.push([rest] if rest else [])
        if command.endswith("import"):
            name = f"{name.rstrip('/')}/{self.tokens.name()}"
        name = self._spelled_out(name).strip('"')
        if name.endswith(_PICTURE_SUFFIXES):
            return
        bases = [self._folder, self._sources.current.parent]
        for base in reversed(bases) if command == "\\subimport" else bases:
            for candidate in (f"{name}.tex", name):
                if path := self._sources.locate(candidate, base):
                    self._push_file(path, own_page=command != "\\input")
                    return
        # A preamble also inputs files that come with TeX.
        if not self.in_preamble:
            raise self._sources.missing(name)

    def _spelled_out(self, name: str) -> str:
        r"""A file name such as \chapters/one, with its macros replaced."""
        pieces = (self._macros[t].body if t in self._macros else [t] for t in tokenise(name))
        return "".join("".join(piece) for piece in pieces)

    def _push_file(self, path: Path, *, own_page: bool = False) -> None:
        self._sources.open(path)
        edge = ["\\par"] if own_page else []
        self.tokens.push(edge, tokenise(self._sources.text(path)), [self._sources.close], edge)
