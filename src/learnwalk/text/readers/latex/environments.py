r"""What lies between \begin and \end, or between the two ends of a formula."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple

from learnwalk.errors import LearnwalkError
from learnwalk.limits import MAX_NESTING
from learnwalk.text.document import DISPLAY, GAP, Document, Dropped
from learnwalk.text.readers.latex import vocabulary
from learnwalk.text.readers.latex.expansion import Expander
from learnwalk.text.readers.latex.macros import Macro
from learnwalk.text.readers.latex.stream import Span
from learnwalk.text.readers.latex.terms import Terms
from learnwalk.text.readers.latex.tokens import BLANK_LINE
from learnwalk.text.readers.maths import display_of
from learnwalk.text.sources import Sources


class _Environment(NamedTuple):
    name: str
    defines: bool
    breaks_paragraph: bool
    groups: int
    opening: Span


class Environments:
    def __init__(
        self, source: Expander, sources: Sources, document: Document, terms: Terms
    ) -> None:
        self._source = source
        self._tokens = source.tokens
        self._sources = sources
        self._document = document
        self._terms = terms
        self._open: list[_Environment] = []
        self.in_heading = False
        self.actions: dict[str, Callable[[], None]] = {
            "\\begin": self._begin,
            "\\end": self._end,
            "$": lambda: self._formula("$$" if self._tokens.take_if("$") else "$"),
            "\\(": partial(self._formula, "\\)"),
            "\\[": partial(self._formula, "\\]"),
        }

    def opens_with(self, command: str) -> bool:
        r"""Drop an environment whose opening calls \equation, \verbatim, \comment or the like."""
        name = command[1:]
        if not (self._opening() and (name == "comment" or vocabulary.dropped_environment(name))):
            return False
        self._drop(name)
        return True

    def close_all(self) -> None:
        self._close(0)

    def close_leaked(self) -> None:
        """For a heading. Those piled up were ended by the macros of a package that is not here."""
        names = [environment.name for environment in self._open]
        if piled := [name for name in names if name and names.count(name) > 2]:
            self._close(names.index(piled[0]))

    def too_deep(self) -> LearnwalkError:
        return LearnwalkError(
            f"{self._sources.current} is nested more than {MAX_NESTING} deep, the limit. "
            "Look for a missing \\end or }."
        )

    def _opening(self) -> list[str]:
        """The environments whose definitions are being read, and not yet their content."""
        return [e.name for e in self._open if e.opening.is_open]

    def _name(self) -> str:
        return "".join(self._source.expanded(self._tokens.argument())).strip()

    def _begin(self) -> None:
        name = self._name()
        caption = self._source.definitions.captions.get(name)
        opening = self._source.meanings.of(f"\\{name}")
        if name == "document":
            return
        # A package that works out the name of an environment is building an array or the like.
        if name.startswith("\\") and self._opening():
            self._drop("array")
            return
        if len(self._open) >= MAX_NESTING:
            raise self.too_deep()
        kind = (caption or name).rstrip("*").lower()
        dropped = opening == "\\comment" or (not caption and vocabulary.dropped_environment(name))
        breaks = not dropped and name not in vocabulary.WITHIN_SENTENCES
        if breaks:
            self._document.enter(vocabulary.environment_part(kind.lstrip("@")))
        self._terms.in_definition |= vocabulary.is_definition(kind)
        groups = self._source.meanings.depth
        self._source.meanings.begin_group()
        self._source.meanings.set("\\@currenvir", Macro([name or " "]))
        body: list[str] = []
        if dropped:
            pass
        elif isinstance(opening, Macro) and name not in self._opening():
            # An argument is most often a title, which must not run into the first sentence.
            body = opening.expand(self._tokens) + [BLANK_LINE] * bool(opening.required)
        elif opening in vocabulary.HEADING_LEVELS:
            body = [str(opening)]
        elif (caption or self._terms.in_definition) and (title := self._tokens.option()):
            body = ["\\@titled", "{", *title, "}"]
        else:
            self._tokens.skip_arguments(vocabulary.ENVIRONMENT_ARGUMENTS.get(name, 0))
        defines = self._terms.in_definition
        self._open.append(_Environment(name, defines, breaks, groups, self._tokens.push_span(body)))
        if dropped:
            self._drop("comment" if opening == "\\comment" else name)

    def _end(self) -> None:
        name = self._name()
        if name == "document":
            self._source.includes.skip_file()
        place = self._place_of(name)
        if place is None:
            return
        closing = self._source.meanings.of(f"\\end{name}")
        # Under no name, so that an \end in its own closing cannot run that again.
        self._open[place] = self._open[place]._replace(name="")
        body = closing.body if isinstance(closing, Macro) else []
        self._tokens.push(body, [partial(self._close, place)])

    def _place_of(self, name: str) -> int | None:
        places = (i for i in reversed(range(len(self._open))) if self._open[i].name == name)
        return next(places, None)

    def _close(self, place: int) -> None:
        while len(self._open) > place:
            environment = self._open.pop()
            self._source.meanings.end_groups(environment.groups)
            if environment.breaks_paragraph:
                self._document.leave()
        self._terms.in_definition = bool(self._open) and self._open[-1].defines

    @contextmanager
    def _dropping(self) -> Iterator[None]:
        source = self._source
        groups = source.meanings.depth
        source.meanings.begin_group()
        source.runs_macros, source.includes.dropping = False, True
        yield
        source.runs_macros, source.includes.dropping = True, False
        source.meanings.end_groups(groups)

    def _drop(self, standard_name: str) -> None:
        """Skip to the end of the innermost environment, or of the book's own that began it."""
        kind = vocabulary.dropped_environment(standard_name)
        take = self._tokens.next if kind in (None, Dropped.CODE) else self._source.next
        file, name = self._sources.current, self._open[-1].name
        around = {environment.name for environment in self._open}
        body: list[str] = []
        inner: list[str] = []
        with self._dropping():
            while (token := take()) is not None:
                if token not in ("\\begin", "\\end"):
                    body.append(token)
                    continue
                other = self._tokens.name()
                if token == "\\begin":
                    inner += [other] if other in around else []
                elif inner and other == inner[-1]:
                    inner.pop()
                elif other in around:
                    break
            else:
                raise LearnwalkError(
                    f"{file} has a \\begin{{{name}}} that never ends. Add \\end{{{name}}}."
                )
        if kind:
            leaving = display_of("".join(body)) if kind is Dropped.FORMULA else DISPLAY
            self._document.drop(kind, leaving)
        self._close(self._place_of(other) or 0)

    def _formula(self, closing: str) -> None:
        """Skip to `closing`. As in TeX, a formula cannot outlast its paragraph."""
        body: list[str] = []
        depth = inner = 0
        ended = None
        with self._dropping():
            while self._tokens.peek() and (token := self._source.next()):
                # A picture in a formula may hold blank lines.
                if token == BLANK_LINE and not (inner > 0 and closing in ("\\]", "$$")):
                    self._tokens.push([token])
                    break
                inner += (token == "\\begin") - (token == "\\end")
                if depth <= 0 and token == (closing[0] if closing == "$$" else closing):
                    break
                if inner < 0:
                    ended = self._place_of(self._tokens.name())
                    break
                depth += (token == "{") - (token == "}")
                body.append(token)
        if closing == "$$":
            self._tokens.take_if("$")
        inline = closing in ("$", "\\)")
        if inline and self.in_heading:
            self._document.write(vocabulary.spelled(self._source.expanded(body)))
        else:
            self._document.drop(Dropped.FORMULA, GAP if inline else display_of("".join(body)))
        if ended is not None:
            self._close(ended)
