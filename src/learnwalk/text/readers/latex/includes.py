"""Find the files that a book includes, and put them before what is still to be read."""

import re
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import cache, cached_property, partial
from pathlib import Path

from learnwalk.errors import LearnwalkError, LearnwalkWarning
from learnwalk.text.readers.latex import vocabulary
from learnwalk.text.readers.latex.macros import Macro
from learnwalk.text.readers.latex.meanings import Meanings
from learnwalk.text.readers.latex.prelude import ADDED_BY
from learnwalk.text.readers.latex.stream import Tokens
from learnwalk.text.readers.latex.tokens import BLANK_LINE, is_command, tokenise
from learnwalk.text.sources import Sources

_NOT_PROSE = (".pgf", ".tikz", ".pdf_tex", ".pdf_t", ".pstex_t", ".eps_tex", ".bbl", ".ind")
_BARE_NAME = re.compile(r"\S+")


class Includes:
    def __init__(
        self,
        tokens: Tokens,
        meanings: Meanings,
        expanded: Callable[[list[str]], list[str]],
        sources: Sources,
    ) -> None:
        self.in_body = False
        self.stand_ins: list[str] = []
        self.dropping = False
        """Whether a figure or a table is being skipped, with all that it includes."""
        self._tokens = tokens
        self._meanings = meanings
        self._expanded = expanded
        self._sources = sources
        self._search = cache(self._search_disk)
        self._sought: set[str] = set()
        self._imported = [sources.current.parent]
        """The folder of the main file, then each that the import or subfiles package entered."""
        self.actions: dict[str, Callable[[], None]] = {
            **{name: partial(self._include, name) for name in vocabulary.INCLUDES},
            **dict.fromkeys(["\\usepackage", "\\RequirePackage"], partial(self.load, ".sty")),
            **dict.fromkeys(["\\LoadClass", "\\LoadClassWithOptions"], partial(self.load, ".cls")),
            "\\IfFileExists": self._if_exists,
            "\\endinput": self.skip_file,
        }

    def skip_file(self) -> None:
        while self._tokens.take():
            pass

    def load(self, suffix: str) -> None:
        """Read the book's own classes and packages for their definitions."""
        options = "".join(self._tokens.option() or []).split(",")
        names = [name.strip() for name in self._name().split(",")]
        self._tokens.option()
        for option in options:
            self._meanings.set(f"\\option@{option.strip()}", Macro([]))
        for name in sorted(
            ADDED_BY.keys() & {n.rpartition("=")[2].strip() for n in options + names}
        ):
            self._tokens.push(tokenise(ADDED_BY[name]))
        for name in reversed(names):
            self._meanings.set(f"\\ver@{name}", Macro([]))
            self._tokens.push([partial(self._load_style, name + suffix)])

    def _load_style(self, name: str) -> None:
        if name in self._sought:
            return
        self._sought.add(name)
        path = self._find_inside(name) or self._find_inside(self._styles.get(Path(name).name, name))
        if path and not self.in_body and path not in self._sources.seen:
            with warnings.catch_warnings():
                # How a package spells its author's name does not matter.
                warnings.simplefilter("ignore", LearnwalkWarning)
                self._push(path)

    @cached_property
    def _styles(self) -> dict[str, str]:
        """A build may put any folder of the book on TeX's search path."""
        patterns = ("*/*.sty", "*/*.cls", "*/*/*.sty", "*/*/*.cls")
        found = [path for glob in patterns for path in sorted(self._sources.folder.glob(glob))]
        return {path.name: str(path) for path in reversed(found)}

    def _name(self) -> str:
        return "".join(self._expanded(self._tokens.argument())).strip().replace('"', "")

    def _bare_name(self) -> str:
        r"""As in `\input chapter`, which a space ends."""
        pieces = [self._tokens.take()] if is_command(self._tokens.peek()) else []
        if not is_command(self._tokens.peek()) and self._tokens.peek() != "}":
            pieces += filter(None, [self._tokens.take_match(_BARE_NAME)])
        return "".join(self._expanded(pieces)).replace('"', "")

    def _if_exists(self) -> None:
        found = self._find_inside(self._name())
        branches = self._tokens.argument(), self._tokens.argument()
        self._tokens.push(branches[found is None])

    def _include(self, command: str) -> None:
        self._tokens.skip_arguments(0)
        name = self._name() if self._tokens.comes("{") else self._bare_name()
        folder = None
        if command.endswith(("import", "from")):
            folder, name = name, self._name()
            name = f"{folder.rstrip('/')}/{name}" if folder else name
        if not name or "#" in name or name.endswith(_NOT_PROSE):
            return
        if self.dropping or command == "\\includestandalone":
            if path := self._find_inside(name):
                self._sources.pass_over(path, "figures and tables")
            return
        from_top = folder is not None and not command.startswith("\\sub")
        if path := self._find(name, from_top=from_top):
            entered = path.parent if command.startswith("\\subfile") else None
            if folder is not None:
                inner = len(Path(name).parts) - len(Path(folder).parts)
                entered = path.parents[min(max(inner, 1), len(path.parents)) - 1]
            edge = [BLANK_LINE] if "include" in command or entered else []
            self._tokens.push(edge, [partial(self._push, path, entered)], edge)
        # A preamble also inputs files that come with TeX.
        elif self.in_body and (path := self._source_of(name)):
            self.stand_ins.append(f"{self._sources.name_of(path)} for {name[:200]}")
            self._tokens.push([BLANK_LINE, partial(self._push, path), BLANK_LINE])
        elif self.in_body:
            self._sources.go_on_without(name if Path(name).suffix else f"{name}.tex")

    def _source_of(self, name: str) -> Path | None:
        """A build often makes `out/ice.tex` or `ice-print.tex` from `ice.tex`."""
        file = name.rpartition("/")[2].removesuffix(".tex")
        for candidate in filter(None, (file, name.rpartition("-")[0])):
            if (path := self._find_inside(candidate)) and path not in self._sources.seen:
                return path
        return None

    def _find(self, name: str, *, from_top: bool = False) -> Path | None:
        bases = self._imported if from_top else self._imported[::-1]
        bases = [*bases, self._sources.current.parent, self._sources.folder]
        return self._search(name, tuple(dict.fromkeys(bases)))

    def _search_disk(self, name: str, bases: tuple[Path, ...]) -> Path | None:
        outside = []
        for base in bases:
            for candidate in (f"{name}.tex", name):
                try:
                    if path := self._sources.locate(candidate, base) or self._in_any_case(
                        candidate, base
                    ):
                        return path
                except LearnwalkError as error:
                    outside += [error] if base == bases[0] else []
        if outside:
            raise outside[0]
        return None

    def _find_inside(self, name: str) -> Path | None:
        """For files that hold no prose: one outside the book's folder is as good as absent."""
        with suppress(LearnwalkError):
            return self._find(name)
        return None

    def _in_any_case(self, name: str, base: Path) -> Path | None:
        """Windows and macOS find a file however its name is capitalised."""
        with suppress(OSError, ValueError):
            wanted = base / name
            for path in sorted(wanted.parent.iterdir()):
                if path.name.lower() == wanted.name.lower():
                    return self._sources.locate(path.name, path.parent)
        return None

    def _push(self, path: Path, entered: Path | None = None) -> None:
        self._sources.open(path)
        self._imported.append(entered or self._imported[-1])
        self._tokens.push_file(self._sources.text(path), self._close)

    def _close(self) -> None:
        self._imported.pop()
        self._sources.close()
