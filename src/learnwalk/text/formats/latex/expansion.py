"""Run the part of TeX that comes before typesetting: macros, conditionals and includes.

Each of them takes tokens off the front of one stream, and pushes its result back on. Only a part
of TeX is run, so a macro may never reach the test that would stop it. Every push is therefore
counted, and a book that expands past the limit is refused.
"""

import operator
import re
import warnings
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from functools import cache, cached_property, partial
from pathlib import Path

from learnwalk.errors import LearnwalkError, LearnwalkWarning
from learnwalk.limits import MAX_EXPANDED_TOKENS
from learnwalk.text.book_files import BookFiles
from learnwalk.text.formats.latex import vocabulary
from learnwalk.text.formats.latex.macros import CommandMeaning, Definitions, Macro, Meanings
from learnwalk.text.formats.latex.token_stream import (
    BLANK_LINE,
    Expand,
    TokenStream,
    is_command,
    split_at,
    tokenise,
)
from learnwalk.text.formats.latex.vocabulary import PRELUDE, PRELUDE_OF_PACKAGE

_MOST_SELF_NESTING = 40
_MOST_INNER_EXPANSIONS = 30
_FOREACH_RANGE = re.compile(r"(\d{1,3}),\s*\.\.\.\s*,\s*(\d{1,3})")
_NUMBER = re.compile(r" *-?\d{1,9}(?![\d.]) ?")
_RELATION = re.compile(r" *[<=>] *")
_COMPARE = {"<": operator.lt, "=": operator.eq, ">": operator.gt}
_UNDEFINED = "\\relax"
_STANDARD_COMMANDS = frozenset(
    tokenise(r"\iftrue\iffalse\document\comment\pdfoutput\NoValue\BooleanTrue\BooleanFalse")
)
"""With those of `vocabulary.RESERVED`, the commands that count as defined in every book."""
_NOT_PROSE_SUFFIXES = (
    ".pgf",
    ".tikz",
    ".pdf_tex",
    ".pdf_t",
    ".pstex_t",
    ".eps_tex",
    ".bbl",
    ".ind",
)
_BARE_NAME = re.compile(r"\S+")


class Expander:
    """An expander gives the tokens of a book with its macros, conditionals and includes run.

    Call `next` for each token. To take the arguments of a command that it returns, use `tokens`,
    where they still stand unexpanded.

    Parameters
    ----------
    main
        The book's main file.
    files
        Opens that file, and those that it includes.
    """

    def __init__(self, main: Path, files: BookFiles) -> None:
        self.tokens = tokens = TokenStream()
        self.meanings = meanings = Meanings()
        self.definitions = Definitions(tokens, meanings, self.expanded)
        self.includes = _Includes(tokens, meanings, self.expanded, files)
        self.runs_macros = True
        """False in what is dropped, where only the macros that may end it are expanded."""
        self._files = files
        self._conditionals = _Conditionals(tokens, meanings, self.expanded)
        self._calls: list[tuple[str, int]] = []
        """The macros being expanded, each with the number of tokens that follow it."""
        self._nesting: Counter[str] = Counter()
        self._inner_expansions = 0
        self._shorthands: dict[str, list[str]] = {}
        self._shorthand: re.Pattern[str] | None = None
        self._expandable: dict[str, Callable[[], object]] = {
            **self._conditionals.actions,
            "\\csname": lambda: tokens.push([self._conditionals.take_csname()]),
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
        tokens.excess = 0
        tokens.push_file(files.text(main), lambda: None)

    def next(self) -> str | None:
        """Run any macros, conditionals and includes that come next, and return the next token.

        Return None at the end of the book.
        """
        while token := self.tokens.next():
            if token[0] != "\\":
                if not (self._shorthand and self._split_at_shorthand(self._shorthand, token)):
                    break
                continue
            self._refuse_runaway(token)
            meaning = self.meanings.of(token)
            if isinstance(meaning, Macro):
                if not (self.runs_macros or token in self.meanings.may_end_formula):
                    break
                self._expand_macro(token, meaning)
            elif action := self._actions.get(meaning):
                action()
            else:
                return meaning
        return token

    def _expand_macro(self, name: str, macro: Macro) -> None:
        """Replace a call of a macro by its body, unless the macro is nested too deep in itself."""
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
        self.tokens.excess += 1 + sum(map(len, body)) // 20
        self._refuse_runaway(name)
        self.tokens.push(body)

    def _leave_finished_calls(self) -> None:
        """Forget the calls of macros whose bodies have been taken off the stream."""
        while self._calls and self._calls[-1][1] > len(self.tokens):
            self._nesting[self._calls.pop()[0]] -= 1

    def _refuse_runaway(self, name: str) -> None:
        """Raise an error if macros have expanded past the limit, blaming the command `name`."""
        if self.tokens.excess > MAX_EXPANDED_TOKENS:
            raise LearnwalkError(
                f"Commands expand to more than {MAX_EXPANDED_TOKENS:,} tokens, the limit, at "
                f"{name[:50]} in {self._files.current}. Look for macros that call each other."
            )

    def expanded(self, tokens: list[str]) -> list[str]:
        r"""Return tokens with their macros and conditionals expanded, as by \edef."""
        if self._inner_expansions > _MOST_INNER_EXPANSIONS or not any(map(is_command, tokens)):
            return tokens
        self._inner_expansions += 1
        result: list[str] = []
        # No argument reaches past the function, and the empty token stops `next` after it.
        self.tokens.push(tokens, [lambda: None, ""])
        while token := self.tokens.take():
            meaning = self.meanings.of(token)
            if token in ("\\noexpand", "\\protect", "\\string"):
                result += filter(None, [self.tokens.take_single()])
            elif token == "\\unexpanded":
                result += self.tokens.take_argument()
            elif (isinstance(meaning, Macro) and meaning.robust) or not self._expand_once(token):
                result.append(token)
        self.tokens.next()
        self._inner_expansions -= 1
        return result

    def _expand_once(self, token: str) -> bool:
        """Expand a token that was just taken by one step, and return whether it was expandable."""
        self._refuse_runaway(token)
        meaning = self.meanings.of(token)
        if isinstance(meaning, Macro):
            self._expand_macro(token, meaning)
        elif meaning in self._expandable:
            self._expandable[meaning]()
        return isinstance(meaning, Macro) or meaning in self._expandable

    def _expand_after(self) -> None:
        r"""Run \expandafter: expand the token after the next one first."""
        held = [self.tokens.take_single()]
        while self.tokens.take_if("\\expandafter"):
            held.append(self.tokens.take_single())
        if (token := self.tokens.take()) and not self._expand_once(token):
            self.tokens.push([token])
        self.tokens.push([token for token in held if token])

    def _define_switch(self) -> None:
        r"""Run \newif: define a conditional, and the two commands that set it."""
        switch = self.tokens.take_name()
        if switch.startswith("\\if"):
            self.meanings.set(switch, "\\iffalse")
            for value in ("true", "false"):
                self.meanings.set(
                    f"\\{switch[3:]}{value}", Macro(["\\let", switch, f"\\if{value}"])
                )

    def _define_shorthand(self) -> None:
        r"""Run babel's \defineshorthand: let some characters, such as "a, stand for others."""
        self.tokens.skip_arguments(0)
        shorthand, meaning = self.tokens.take_name(), self.tokens.take_argument()
        if shorthand and len(self._shorthands) < 100:
            self._shorthands[shorthand] = meaning
            self._shorthand = re.compile("|".join(map(re.escape, self._shorthands)))

    def _split_at_shorthand(self, shorthand: re.Pattern[str], text: str) -> bool:
        """If a run of text holds a babel shorthand, push it back with the first one replaced.

        Return whether it did.
        """
        if not (self.runs_macros and (found := shorthand.search(text))):
            return False
        runs = [text[: found.start()], *self._shorthands[found[0]], text[found.end() :]]
        self.tokens.excess += len(text) // 200
        self._refuse_runaway(found[0])
        self.tokens.push([run for run in runs if run])
        return True

    def _uppercase(self) -> None:
        r"""Run \uppercase: put the text of its argument in capitals."""
        self.tokens.push(
            [t if is_command(t) else type(t)(t.upper()) for t in self.tokens.take_argument()]
        )

    def _for_list(self) -> None:
        r"""Run etoolbox's \forcsvlist: call a command on each item of a list."""
        handler = self.tokens.take_argument()
        for item in reversed(split_at(",", self.tokens.take_argument())):
            self.tokens.push([*handler, "{", *item, "}"] if item else [])
            self._refuse_runaway("\\forcsvlist")

    def _for_each(self) -> None:
        r"""Run pgffor's \foreach, which outside pictures often includes the chapters."""
        if not self.runs_macros or not is_command(variable := self.tokens.take_single()):
            return
        self.tokens.skip_options()
        if not (self.tokens.is_next("in") and self.tokens.take_if("in")):
            return
        items = _FOREACH_RANGE.sub(
            _spell_out_range, "".join(self.expanded(self.tokens.take_argument()))[:5000]
        )
        body = self.tokens.take_argument()
        for item in reversed(split_at(",", tokenise(items))):
            self.tokens.push(["\\def", variable, "{", *item, "}"], body)
            self._refuse_runaway("\\foreach")

    def _skip_expl3(self) -> None:
        """Skip code in expl3, which would be misread because its names hold _ and :."""
        while self.tokens.take() not in ("", "\\ExplSyntaxOff"):
            pass


def _spell_out_range(span: re.Match[str]) -> str:
    """Return "1,2,3" for a range such as "1,...,3"."""
    return ",".join(map(str, range(int(span[1]), int(span[2]) + 1)))


class _Conditionals:
    r"""This class runs TeX's \if … \else … \fi, and the tests whose branches are arguments.

    `actions` holds a function for each such command. A test that cannot be decided without
    typesetting takes its first branch.
    """

    def __init__(self, tokens: TokenStream, meanings: Meanings, expanded: Expand) -> None:
        self._tokens = tokens
        self._meanings = meanings
        self._expanded = expanded
        self._tests: dict[str, Callable[[], bool]] = vocabulary.by_command(
            {
                "iftrue": lambda: True,
                "iffalse ifmmode": lambda: False,
                "ifx": lambda: (
                    self._comparable_meaning(self._take_operand())
                    == self._comparable_meaning(self._take_operand())
                ),
                "if": lambda: self._take_character() == self._take_character(),
                "ifdefined": lambda: self._is_defined(self._take_operand()),
                "ifcsname": lambda: self._is_defined(self.take_csname()),
                "ifnum": self._test_numbers,
                "ifcase": self._skip_cases,
            }
        )
        choices: dict[str, Callable[[], bool]] = {
            "ifthenelse": lambda: self._test_ifthen(tokens.take_argument()),
            "ifblank": lambda: not tokens.take_name(),
            "ifstrequal": lambda: tokens.take_name() == tokens.take_name(),
            "IfStrEq IfEq": lambda: (
                tokens.take_name(self._expanded) == tokens.take_name(self._expanded)
            ),
            "@ifnextchar kernel@ifnextchar": self._test_next_character,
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

    def take_csname(self) -> str:
        r"""Take all up to \endcsname, and return the command that it spells."""
        name = self._tokens.take_until("\\endcsname", "\\csname") or []
        return "\\" + "".join(self._expanded(name))

    def _branch(self, test: Callable[[], bool]) -> None:
        r"""Run a test, and skip to its \else or \fi if it fails."""
        if not test():
            self._skip_to("\\else", "\\fi")

    def _unless(self) -> None:
        r"""Run \unless: branch on the opposite of the test that follows."""
        test = self._tests.get(str(self._meanings.of(self._tokens.take())))
        self._branch(lambda: not (test and test()))

    def _choose(self, test: Callable[[], bool]) -> None:
        """Run a test, and keep the first of the next two arguments if it holds, else the second."""
        outcome = test()
        branches = self._tokens.take_argument(), self._tokens.take_argument()
        self._tokens.push(branches[not outcome])

    def _test_next_character(self) -> bool:
        r"""Decide \@ifnextchar: return whether its character follows its two branches.

        The branches stay on the stream.
        """
        wanted = self._tokens.take_name()
        branches = self._tokens.take_argument(), self._tokens.take_argument()
        found = bool(wanted) and self._tokens.is_next("{" if wanted == "\\bgroup" else wanted)
        self._tokens.push(["{"], branches[0], ["}", "{"], branches[1], ["}"])
        return found

    def _skip_to(self, *ends: str) -> str:
        r"""Skip past the first of the commands `ends`, such as \else, and return which it was.

        Those in nested conditionals do not count. If none comes before the end of the file, skip
        nothing and return "".
        """
        depth = 0
        skipped = [" "]
        while token := self._tokens.take():
            if token[0] == "\\":
                if depth == 0 and token in ends:
                    return token
                opens = self._opens_conditional(token) and skipped[-1] not in (
                    "\\newif",
                    "\\let",
                    "\\def",
                )
                depth += opens - (token == "\\fi")
            skipped.append(token)
        # The count went wrong. Reading a branch too many is better than losing the file.
        self._tokens.push(skipped)
        return ""

    def _opens_conditional(self, token: str) -> bool:
        r"""Return whether a token that was just taken opens a conditional that a \fi will close."""
        meaning = self._meanings.of(token)
        if isinstance(meaning, Macro):
            return False
        # \iff is a symbol, and tests that take arguments in braces have no \fi.
        return meaning in self._tests or (
            meaning.startswith("\\if") and meaning != "\\iff" and self._tokens.peek() != "{"
        )

    def _take_operand(self) -> str:
        r"""Take one character or command, which may be spelled with \csname."""
        if self._tokens.peek() != "\\csname":
            return self._tokens.take_single()
        self._tokens.take()
        return self.take_csname()

    def _take_character(self) -> str:
        r"""Take an operand of \if, and return the first character that it expands to."""
        token = self._take_operand()
        if token == "\\detokenize":
            return self._tokens.take_name()[:1] or self._character_of(self._take_operand())
        return self._character_of(token)

    def _character_of(self, token: str) -> str:
        """Return the first character that a token expands to, or ""."""
        return "".join(self._expanded([token] if token else []))[:1]

    def _comparable_meaning(self, token: str) -> CommandMeaning:
        r"""Return a token's meaning as \ifx compares it, with all undefined commands alike."""
        meaning = self._meanings.of(token)
        if isinstance(meaning, Macro):
            return f"macro:{''.join(meaning.body)}"
        is_standard = meaning in vocabulary.RESERVED or meaning in _STANDARD_COMMANDS
        return _UNDEFINED if is_command(meaning) and not is_standard else meaning

    def _is_defined(self, name: str) -> bool:
        """Return whether the book or LaTeX itself defines a command."""
        # \r@… is a label, which the second run of LaTeX knows.
        return name.startswith("\\r@") or self._comparable_meaning(name) != _UNDEFINED

    def _take_number(self) -> int | None:
        """Take a whole number, or a command for one, and return None if its value is unknown."""
        self._tokens.skip_spaces()
        if is_command(self._tokens.peek()):
            value = self._expanded([self._tokens.take()])
            if value == ["\\value"]:
                self._tokens.take_argument()
            digits = "".join(value) if _NUMBER.fullmatch("".join(value)) else ""
        else:
            digits = self._tokens.take_match(_NUMBER)
        return int(digits) if digits else None

    def _test_numbers(self) -> bool:
        r"""Decide \ifnum: return whether its comparison holds, or True if that is unknown."""
        left = self._take_number()
        if not (relation := self._tokens.take_match(_RELATION).strip()):
            return True
        right = self._take_number()
        return left is None or right is None or bool(_COMPARE[relation](left, right))

    def _skip_cases(self) -> bool:
        r"""Run \ifcase: skip to the case that its number selects, and return True."""
        for _ in range(self._take_number() or 0):
            if self._skip_to("\\or", "\\else", "\\fi") != "\\or":
                break
        return True

    def _test_ifthen(self, test: list[str]) -> bool:
        r"""Return whether the condition of an \ifthenelse holds, or False if that is unknown."""
        tokens = TokenStream()
        tokens.push(test)
        outcome, negated, join = False, False, operator.or_
        while token := tokens.take().lower():
            if token == "\\not":
                negated = not negated
            elif token in ("\\and", "\\or"):
                join = operator.and_ if token == "\\and" else operator.or_
            elif (value := self._test_clause(token, tokens)) is not None:
                outcome, negated = join(outcome, value != negated), False
        return outcome

    def _test_clause(self, token: str, tokens: TokenStream) -> bool | None:
        r"""Return whether a clause of an \ifthenelse holds, or None if `token` opens none.

        `token` is a command such as \equal, whose arguments are taken off `tokens`.
        """
        if token == "\\boolean":
            return self._meanings.of(f"\\if{tokens.take_name(self._expanded)}") == "\\iftrue"
        if token == "\\equal":
            return tokens.take_name(self._expanded) == tokens.take_name(self._expanded)
        if token == "\\isempty":
            return not tokens.take_name()
        return not self._is_defined(tokens.take_name()) if token == "\\isundefined" else None


class _Includes:
    """This class finds the files that a book includes, and pushes them onto the stream.

    `actions` holds a function for each command that includes a file, a package or a class.
    """

    def __init__(
        self,
        tokens: TokenStream,
        meanings: Meanings,
        expanded: Expand,
        files: BookFiles,
    ) -> None:
        self.in_body = False
        """False within a preamble, where a missing file may be one that comes with TeX."""
        self.stand_ins: list[str] = []
        """The files that were parsed in place of missing ones, each as "a.tex for out/a"."""
        self.dropping = False
        """Whether a figure or a table is being skipped, with all that it includes."""
        self._tokens = tokens
        self._meanings = meanings
        self._expanded = expanded
        self._files = files
        self._search = cache(self._search_disk)
        self._sought: set[str] = set()
        self._imported = [files.current.parent]
        """The folder of the main file, then each that the import or subfiles package entered."""
        self.actions: dict[str, Callable[[], None]] = {
            **{name: partial(self._include, name) for name in vocabulary.INCLUDES},
            **dict.fromkeys(
                ["\\usepackage", "\\RequirePackage"], partial(self.load_packages, ".sty")
            ),
            **dict.fromkeys(
                ["\\LoadClass", "\\LoadClassWithOptions"], partial(self.load_packages, ".cls")
            ),
            "\\IfFileExists": self._if_exists,
            "\\endinput": self.skip_rest_of_file,
        }

    def skip_rest_of_file(self) -> None:
        """Discard the rest of the file that is being parsed."""
        while self._tokens.take():
            pass

    def load_packages(self, suffix: str) -> None:
        r"""Run \usepackage or \documentclass: record its options, and load each file that it names.

        Only files in the book's folder are loaded. `suffix` is ".sty" for packages and ".cls" for a
        class.
        """
        options = "".join(self._tokens.take_option() or []).split(",")
        names = [name.strip() for name in self._take_file_name().split(",")]
        self._tokens.take_option()
        for option in options:
            self._meanings.set(f"\\option@{option.strip()}", Macro([]))
        for name in sorted(
            PRELUDE_OF_PACKAGE.keys() & {n.rpartition("=")[2].strip() for n in options + names}
        ):
            self._tokens.push(tokenise(PRELUDE_OF_PACKAGE[name]))
        for name in reversed(names):
            self._meanings.set(f"\\ver@{name}", Macro([]))
            self._tokens.push([partial(self._load_style, name + suffix)])

    def _load_style(self, name: str) -> None:
        """Push the tokens of a package or class, such as "ice.sty", if the book's folder holds it.

        Each is loaded at most once, and only in a preamble.
        """
        if name in self._sought:
            return
        self._sought.add(name)
        path = self._find_inside(name) or self._find_inside(
            self._styles_in_subfolders.get(Path(name).name, name)
        )
        if path and not self.in_body and path not in self._files.seen:
            with warnings.catch_warnings():
                # How a package spells its author's name does not matter.
                warnings.simplefilter("ignore", LearnwalkWarning)
                self._push_file(path)

    @cached_property
    def _styles_in_subfolders(self) -> dict[str, str]:
        """Return the paths of the packages and classes one or two folders down, by file name.

        A build may put any folder of the book on TeX's search path.
        """
        patterns = ("*/*.sty", "*/*.cls", "*/*/*.sty", "*/*/*.cls")
        found = [path for glob in patterns for path in sorted(self._files.folder.glob(glob))]
        return {path.name: str(path) for path in reversed(found)}

    def _take_file_name(self) -> str:
        """Take a file name in braces, with its macros expanded and without quotes."""
        return self._tokens.take_name(self._expanded).replace('"', "")

    def _take_bare_file_name(self) -> str:
        r"""Take a file name that a space ends, as in `\input chapter`."""
        pieces = [self._tokens.take()] if is_command(self._tokens.peek()) else []
        if not is_command(self._tokens.peek()) and self._tokens.peek() != "}":
            pieces += filter(None, [self._tokens.take_match(_BARE_NAME)])
        return "".join(self._expanded(pieces)).replace('"', "")

    def _if_exists(self) -> None:
        r"""Run \IfFileExists: keep the first branch if the book has the file, else the second."""
        found = self._find_inside(self._take_file_name())
        branches = self._tokens.take_argument(), self._tokens.take_argument()
        self._tokens.push(branches[found is None])

    def _include(self, command: str) -> None:
        r"""Run \input, \include, \import or the like: push the file, or note why it is not read."""
        self._tokens.skip_arguments(0)
        name = self._take_file_name() if self._tokens.is_next("{") else self._take_bare_file_name()
        folder = None
        if command.endswith(("import", "from")):
            folder, name = name, self._take_file_name()
            name = f"{folder.rstrip('/')}/{name}" if folder else name
        if not name or "#" in name or name.endswith(_NOT_PROSE_SUFFIXES):
            return
        if self.dropping or command == "\\includestandalone":
            if path := self._find_inside(name):
                self._files.pass_over(path, "figures and tables")
            return
        from_top = folder is not None and not command.startswith("\\sub")
        if path := self._find(name, from_top=from_top):
            entered = path.parent if command.startswith("\\subfile") else None
            if folder is not None:
                inner = len(Path(name).parts) - len(Path(folder).parts)
                entered = path.parents[min(max(inner, 1), len(path.parents)) - 1]
            breaks = [BLANK_LINE] if "include" in command or entered else []
            self._tokens.push(breaks, [partial(self._push_file, path, entered)], breaks)
        # A preamble also inputs files that come with TeX.
        elif self.in_body and (path := self._stand_in_for(name)):
            self.stand_ins.append(f"{self._files.name_of(path)} for {name[:200]}")
            self._tokens.push([BLANK_LINE, partial(self._push_file, path), BLANK_LINE])
        elif self.in_body:
            self._files.go_on_without(name if Path(name).suffix else f"{name}.tex")

    def _stand_in_for(self, name: str) -> Path | None:
        """Return a file to read in place of the missing file `name`, or None.

        It is one, not yet read, from which a build seems to make the missing file. A build often
        makes `out/ice.tex` or `ice-print.tex` from `ice.tex`.
        """
        file = name.rpartition("/")[2].removesuffix(".tex")
        for candidate in filter(None, (file, name.rpartition("-")[0])):
            if (path := self._find_inside(candidate)) and path not in self._files.seen:
                return path
        return None

    def _find(self, name: str, *, from_top: bool = False) -> Path | None:
        r"""Return the file that an include names, or None.

        Look first in the folders that \import or \subfile entered, from the innermost out to the
        main file's, or in the opposite order if `from_top` is true. Then look in the including
        file's folder, and in the book's.
        """
        bases = self._imported if from_top else self._imported[::-1]
        bases = [*bases, self._files.current.parent, self._files.folder]
        return self._search(name, tuple(dict.fromkeys(bases)))

    def _search_disk(self, name: str, bases: tuple[Path, ...]) -> Path | None:
        """Return the first file `name`, with or without .tex, in the folders `bases`, or None.

        Raise an error instead of returning None if the name, taken from the first of those folders,
        leads outside the book's folder.
        """
        outside = []
        for base in bases:
            for candidate in (f"{name}.tex", name):
                try:
                    if path := self._files.locate(candidate, base) or self._in_any_case(
                        candidate, base
                    ):
                        return path
                except LearnwalkError as error:
                    outside += [error] if base == bases[0] else []
        if outside:
            raise outside[0]
        return None

    def _find_inside(self, name: str) -> Path | None:
        """Return a file as `_find` does, but None and no error if it lies outside the book.

        This is for files that the prose can do without.
        """
        with suppress(LearnwalkError):
            return self._find(name)
        return None

    def _in_any_case(self, name: str, base: Path) -> Path | None:
        """Return the file `name` in the folder `base`, ignoring case as Windows does, or None."""
        with suppress(OSError, ValueError):
            wanted = base / name
            for path in sorted(wanted.parent.iterdir()):
                if path.name.lower() == wanted.name.lower():
                    return self._files.locate(path.name, path.parent)
        return None

    def _push_file(self, path: Path, entered: Path | None = None) -> None:
        """Open a file, and put its tokens at the front of the stream.

        Its own includes are sought first in the folder `entered`, if that is given.
        """
        self._files.open(path)
        self._imported.append(entered or self._imported[-1])
        self._tokens.push_file(self._files.text(path), self._close_file)

    def _close_file(self) -> None:
        """Close the included file whose last token has been taken."""
        self._imported.pop()
        self._files.close()
