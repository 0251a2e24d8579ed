"""Read AsciiDoc. Pandoc parses the prose, but knows no conditionals, offsets or prefaces."""

import re
from pathlib import Path

from learnwalk.text.document import Document, Part
from learnwalk.text.formats.includes import find_include
from learnwalk.text.readers.asciidoc.inline import HEADING_MARK, restore, simplified
from learnwalk.text.readers.asciidoc.preprocessor import Preprocessor, selected
from learnwalk.text.readers.converted import parse_converted, write_converted
from learnwalk.text.readers.directives import box_class
from learnwalk.text.readers.pandoc import convert_markup
from learnwalk.text.sources import Sources

_INCLUDE = re.compile(r"include::([^\[]+)\[(.*)\]")
_OPTION = re.compile(r"""(\w+)=(?:"([^"]*)"|([^,]*))""")
_HEADING = re.compile(r"(={1,6}|#{1,6})[ \t]+(\S.*)")
_STYLE = re.compile(r"\[(?!\[)\.?([\w-]*).*\]")
_ANCHOR = re.compile(r"\[\[[^\[\]]*\]\]")
_VERBATIM = re.compile(r"-{4,}|\.{4,}|\+{4,}|/{4,}|[|,:!]={3,}|```(?=\w*$)")
_CONTAINER = re.compile(r"={4,}|\*{4,}|_{4,}|--")
_UNDERLINES = "=-~^+"
_MATTER = ("preface", "dedication", "colophon", "acknowledgments", "bibliography", "index")
_NOT_PROSE = ("source", "listing", "literal", "comment", "stem", "latexmath", "asciimath")
_PARTS = {"exercise": Part.EXERCISE, "solution": Part.SOLUTION, "example": Part.EXAMPLE}
_LONGEST_PIECE = 1_000


def read_asciidoc(path: Path, sources: Sources, document: Document) -> None:
    reader = _Reader(sources, document)
    reader.read(sources.text(path).split("\n"))
    reader.finish()


class _Reader:
    def __init__(self, sources: Sources, document: Document) -> None:
        self.sources = sources
        self.document = document
        self.preprocessor = Preprocessor()
        self._pending: list[str] = []
        self._verbatim = ""
        self._html: list[str] = []
        self._containers: dict[str, Part | None] = {}
        self._entered: set[str] = set()
        self._style = ""
        self._matter_level: int | None = None
        self._is_begun = self._in_header = False

    def read(self, lines: list[str]) -> None:
        for line in map(self.preprocessor.kept, map(str.rstrip, lines)):
            if line is None:
                continue
            if self._verbatim:
                self._within_verbatim(line)
            elif include := _INCLUDE.fullmatch(line):
                self._include(*include.groups())
            elif not (re.match("//(?!//)", line) or self.preprocessor.take_entry(line)):
                self._take(line.replace(HEADING_MARK, ""))
        if self._verbatim:
            self.document.warn(
                f"A block in {self.sources.current_name()} is never closed "
                f"({self._verbatim[:10]}), so the rest of that file was taken for code."
            )
            self._verbatim, self._html = "", []

    def _within_verbatim(self, line: str) -> None:
        if line == self._verbatim:
            self._verbatim = ""
            if self._html:
                self.flush()
                path = self.sources.current
                write_converted(parse_converted("\n".join(self._html), path), path, self.document)
                self.document.end_paragraph()
            self._html = []
        elif self._pending[-1:] == [""] and self._verbatim[0] == "+":  # Passed through as HTML.
            self._html.append(line)

    def _include(self, target: str, arguments: str) -> None:
        options = {name: quoted or bare for name, quoted, bare in _OPTION.findall(arguments)}
        name = re.sub(r"^(partial|page)\$", r"\1s/", self.preprocessor.filled(target, None))
        if not (path := find_include(name, self.sources)):
            return
        self.flush()
        offset = self.preprocessor.level_offset
        self.preprocessor.shift_levels(options.get("leveloffset", ""))
        with self.sources.reading(path):
            self.read(selected(self.sources.text(path).split("\n"), options))
            self.flush()
        if "leveloffset" in options:
            self.preprocessor.level_offset = offset

    def _take(self, line: str) -> None:
        if self._in_header:  # The lines under the title name the authors and the edition.
            self._in_header = bool(line)
            if not _HEADING.fullmatch(line):
                return
        if title := self._underlined(line):
            line = f"{'=' * (_UNDERLINES.index(line[0]) + 1)} {title}"
        if _ANCHOR.fullmatch(line):
            return
        if style := _STYLE.fullmatch(line):
            self._style = style[1].lower() or self._style
            return
        if heading := _HEADING.fullmatch(line):
            self._heading(len(heading[1]) + self.preprocessor.level_offset, heading[2].rstrip("= "))
        elif delimiter := _VERBATIM.match(line) if line[:1] == "`" else _VERBATIM.fullmatch(line):
            self._verbatim = delimiter[0]
            self._pending += self._stub(line)
        elif _CONTAINER.fullmatch(line) and self._style in _NOT_PROSE:
            self._verbatim = line
            self._pending += self._stub(line)
        elif _CONTAINER.fullmatch(line):
            self._container(line)
        elif re.match(r"\.[^.\s]", line) and not "".join(self._pending[-1:]).strip("|=+-"):
            return  # The title of a block.
        else:
            self._prose("" if line == "+" else line)
        if line:
            self._style, self._is_begun = "", True

    def _container(self, delimiter: str) -> None:
        """Pandoc gets only what is inside, since it misses the end of some."""
        self._pending.append("")
        if delimiter in self._containers:
            while delimiter in self._containers:
                self._leave_container()
            return
        is_example = delimiter[0] == "=" and not self._style
        part = Part.EXAMPLE if is_example else _PARTS.get(box_class(self._style))
        self._containers[delimiter] = part

    def _enter_containers(self) -> None:
        """Not before their first prose: most hold only code, and each flush starts pandoc."""
        for delimiter, part in self._containers.items():
            if part and delimiter not in self._entered:
                self.flush()
                self.document.enter(part)
                self._entered.add(delimiter)

    def _leave_container(self) -> None:
        if (delimiter := self._containers.popitem()[0]) in self._entered:
            self._entered.remove(delimiter)
            self.flush()
            self.document.leave()

    def finish(self) -> None:
        if self._containers:
            self.document.warn(
                f"A block of {self.sources.current_name()} is never closed "
                f"({next(iter(self._containers))[:10]}). Check what it should hold."
            )
        while self._containers:
            self._leave_container()
        self._end_matter(0)
        self.flush()

    def _prose(self, line: str) -> None:
        if line:
            self._enter_containers()
        if line and self._style in _NOT_PROSE:
            self._pending.append("[literal]")
        elif line and (kind := box_class(self._style)):
            self._pending.append(f"[.{kind}]")
        filled = self.preprocessor.filled(line, None)
        self.sources.spend(max(0, len(filled) - len(line)), self.sources.current)
        self._pending.append(filled)
        if not line and len(self._pending) > _LONGEST_PIECE:
            self.flush()

    def _stub(self, delimiter: str) -> list[str]:
        """An empty block of the same kind. Pandoc is slow, and has no need of what is dropped."""
        if self._style in ("stem", "latexmath", "asciimath"):
            return ["[stem]", "++++", "x", "++++"]
        if delimiter[0] in "/+" or self._style == "comment":
            return [""]
        return ["|===", "|x", "|==="] if delimiter[1] == "=" else ["----", "x", "----"]

    def _underlined(self, line: str) -> str:
        """Take back the title that this line underlines, in the older style of headings."""
        *before, title = ["", "", *self._pending[-2:]][-2:]
        is_rule = len(line) > 2 and line[0] in _UNDERLINES and not line.strip(line[0])
        if self._containers or self._style or before[0] or not (is_rule and title[:1].isalnum()):
            return ""
        return self._pending.pop() if abs(len(title) - len(line)) <= 1 else ""

    def _heading(self, level: int, title: str) -> None:
        title = self.preprocessor.filled(title)
        if self._containers or self._style in ("discrete", "float"):
            level = 6
        if level == 1 and not self._is_begun:
            self.document.title, self._in_header = title, True
        self._end_matter(level)
        if self._style in _MATTER and self._matter_level is None and not self._containers:
            self.flush()
            self.document.enter(Part.MATTER)
            self._matter_level = max(level, 2)
        level = min(max(level, 1), 6)
        self._pending += ["", f"{HEADING_MARK}{level} {title}", ""]

    def _end_matter(self, level: int) -> None:
        if self._matter_level is not None and level <= self._matter_level and not self._containers:
            self.flush()
            self.document.leave()
            self._matter_level = None

    def flush(self) -> None:
        text, self._pending = "\n".join(self._pending), []
        if text.strip():
            # After a first line of prose, nothing is taken for the header of a document.
            path = self.sources.current
            root = convert_markup(f"\n{simplified(text)}\n", "asciidoc", path)
            restore(root)
            write_converted(root, path, self.document)
            self.document.end_paragraph()
