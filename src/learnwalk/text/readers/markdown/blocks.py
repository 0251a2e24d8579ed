"""Rewrite the fences, boxes and includes of Markdown's dialects as CommonMark and HTML."""

import re
import textwrap
from collections.abc import Callable, Iterator
from functools import partial
from itertools import takewhile

from learnwalk.errors import LearnwalkError
from learnwalk.text.document import Document
from learnwalk.text.formats.front_matter import split_title
from learnwalk.text.formats.includes import excerpt, find_include
from learnwalk.text.readers import directives as known
from learnwalk.text.readers.markdown.includes import (
    Include,
    children_of,
    imported_pages,
    include_on,
)
from learnwalk.text.readers.markdown.inline import rewrite_passage
from learnwalk.text.readers.markdown.jsx import without_jsx
from learnwalk.text.readers.rst import rst_html
from learnwalk.text.sources import Sources

_MARGIN = re.compile(r"[ \t>]*+(?:(?:[-*+]|\d{1,3}[.)])[ ]++(?=```|~~~))?")
_FENCE = re.compile(r"(`{3,}+(?=[^`]*$|\s*\{.*\}[^`]*$)|~{3,}+|:{3,}+(?=\s*\{[a-z][\w:-]*\}))(.*)")
_DIRECTIVE = re.compile(r"\s*\{(=?[a-zA-Z][\w:-]*)([^}]*)\}?(.*)")
_DIV = re.compile(r"(?::{3,}+|/{3,}+)(.*)")
_ADMONITION = re.compile(r"""(?:(?:!!!|\?\?\?\+?)\s*(\w[\w -]*+)|===\+?\s+(?="))(?:"(.*)")?\s*""")
_VERBATIM = re.compile(
    r"(?:\{%-?|\{\{[<%])\s*(highlight|comment|mermaid|katex|math|code)\b[^{}]*\}\}?\s*|<!--(?!.*-->).*"
)
_SILENT = re.compile(r"\([^()\s][^()]*\)=\s*|\+\+\+.*|# +\((?:PART|APPENDIX)\\?\*?\).*")
_TITLE = re.compile(r"""title=["']([^"']*)|[\[|]\s*([^\[\]|]*)""")
_DASHES = re.compile(r" *+-{3,}+(?: ++-{2,}+)*+ *")
_LONGEST_TABLE = 200
_MOST_BOXES = 40
_LONGEST_UNCLOSED = 20


class Rewriter:
    def __init__(self, sources: Sources, document: Document) -> None:
        self.sources = sources
        self.document = document
        self._depth = 0

    def rewrite(self, text: str) -> str:
        self._depth += 1
        if self._depth > _MOST_BOXES:
            raise LearnwalkError(
                f"{self.sources.current} nests boxes and includes more than {_MOST_BOXES} deep, "
                "the limit. Look for fences that are never closed."
            )
        rewritten = "\n".join(self._pieces(text))
        self._depth -= 1
        return rewritten

    def _pieces(self, text: str) -> Iterator[str]:
        lines, components = text.split("\n"), imported_pages(text)
        passage: list[str] = []
        unclosed: set[str] = set()
        number = 0
        while number < len(lines):
            line = lines[number]
            margin = "".join(_MARGIN.findall(line[:200])[:1])
            opens_paragraph = not (passage and passage[-1].strip())
            if _SILENT.fullmatch(line) or (opens_paragraph and line.startswith("%")):
                block: tuple[str, int] | None = "", number + 1
            else:
                block = self._block(lines, number, margin, components, unclosed)
            if block is None:
                passage.append(line)
                number += 1
                continue
            if passage:
                yield self._passage(passage)
            passage, (replacement, number) = [], block
            first, *rest = replacement.split("\n")
            yield margin + first
            yield from (re.sub(r"[^\t>]", " ", margin) + line for line in rest)
        yield self._passage(passage)

    def _passage(self, lines: list[str]) -> str:
        text = rewrite_passage("\n".join(lines), self.document)
        return without_jsx(text) if self.sources.current.suffix.lower() == ".mdx" else text

    def _block(
        self,
        lines: list[str],
        start: int,
        margin: str,
        components: dict[str, str],
        unclosed: set[str],
    ) -> tuple[str, int] | None:
        """What replaces the block that opens at this line, and the line after it."""
        line = lines[start][len(margin) :]
        if fence := _FENCE.fullmatch(line):
            end = _first(lines, start, partial(_closes, mark=fence[1], margin=margin))
            if end == len(lines) > start + _LONGEST_UNCLOSED:
                self.document.warn(
                    f"A fence in {self.sources.current_name()} is never closed ({line[:40]}), "
                    "so all after it may have been taken for code."
                )
            body = [re.sub(rf"^[ \t>]{{,{len(margin)}}}", "", b) for b in lines[start + 1 : end]]
            is_closed = end < len(lines) and fence[1] in lines[end]
            return self._fenced(fence[1], fence[2], body), end + is_closed
        if div := _DIV.fullmatch(line):
            return _div(div[1].strip(" :\t")), start + 1
        if box := _ADMONITION.fullmatch(line):
            end = _first(lines, start, lambda after: bool(after[: len(margin) + 1].strip(" \t>")))
            text = "\n".join(after[len(margin) :] for after in lines[start + 1 : end])
            kind = known.box_class((box[1] or "").partition(" ")[0].lower(), box[2] or "")
            return self._box(kind, textwrap.dedent(text)), end
        if verbatim := _VERBATIM.fullmatch(line):
            closer = rf"(?:/|end){verbatim[1]}\b" if verbatim[1] else "-->"
            end = start if closer in unclosed else _first(lines, start, re.compile(closer).search)
            if end in (start, len(lines)):
                unclosed.add(closer)
                return "", start + 1
            if not verbatim[1]:
                return lines[end].partition("-->")[2], end + 1
            return "" if verbatim[1] == "comment" else "```\n```", end + 1
        if _DASHES.fullmatch(line) and (last := _end_of_table(lines, start)):
            return f"<div>{known.TABLE}</div>\n", last + 1
        if include := include_on(line, components):
            return self._included(include, include.select), start + 1
        return None

    def _fenced(self, mark: str, info: str, body: list[str]) -> str:
        directive = _DIRECTIVE.match(info)
        if not directive:
            return f"{known.FORMULA}\n" if info.strip() == "math" else "```\n```"
        name, argument = known.bare_name(directive[1]), directive[3].strip()
        if children := children_of("\n".join([info, *(b for b in body if b.startswith("#|"))])):
            return "\n\n".join(self._included(child, str) for child in children)
        if body[:1] == ["---"] and "---" in body[1:]:
            body = body[body.index("---", 1) + 1 :]
        options, taken = known.split_options(body)
        text = "\n".join(body[taken:])
        name, _, gate = name.partition("-") if name.endswith(("-start", "-end")) else (name, "", "")
        if gate:
            return "</div>\n" if gate == "end" else f'<div class="{known.box_class(name)}">\n'
        if name == "include" and not options.keys() & {"literal", "code"}:
            return self._included(Include(argument), partial(excerpt, options=options))
        if name == "index":
            return known.index_html(f"{argument}\n{text}") + "\n"
        if name == "glossary":
            text = _glossary(text)
        if name == "eval-rst":
            return f"<div>{' '.join(rst_html(text, self.sources).split())}</div>\n"
        if name.startswith("=") or (name == "only" and not known.is_on_the_web(argument)):
            return ""
        if name in known.NOT_PROSE or not (known.holds_prose(name) or mark[0] == ":"):
            return f"<div>{known.NOT_PROSE.get(name, known.CODE)}</div>\n"
        if name in known.ADMONITIONS:
            return self._box("", f"{argument}\n{text}")
        words = [name, *options.get("class", "").split()]
        kinds = (known.box_class(word, argument) for word in words)
        return self._box(next(filter(None, kinds), ""), text)

    def _box(self, kind: str, text: str) -> str:
        return f'<div class="{kind}" data-box="">\n\n{self.rewrite(text)}\n\n</div>\n'

    def _included(self, include: Include, select: Callable[[str], str]) -> str:
        if not include.is_prose:
            return ""
        path = find_include(include.name, self.sources, "_includes", "includes", "snippets")
        if path is None:
            return ""
        with self.sources.reading(path):
            return self.rewrite(split_title(select(self.sources.text(path)))[1])


def _first(lines: list[str], start: int, ends: Callable[[str], object]) -> int:
    return next((n for n in range(start + 1, len(lines)) if ends(lines[n])), len(lines))


def _end_of_table(lines: list[str], start: int) -> int | None:
    """Of a multiline table of Pandoc's, whose last row CommonMark would take for a heading."""
    head = [*takewhile(str.strip, lines[start : start + 6])]
    rules = [n for n, line in enumerate(head) if _DASHES.fullmatch(line) and " " in line.strip()]
    if len(head) < 2 or not rules or (start and lines[start - 1].strip()):
        return None
    rows = range(start + rules[0] + 2, min(len(lines), start + _LONGEST_TABLE))
    return next((n for n in rows if _DASHES.fullmatch(lines[n]) and lines[n - 1].strip()), None)


def _closes(line: str, mark: str, margin: str) -> bool:
    fence = line.lstrip(" \t>")
    if ">" in margin and not line.lstrip().startswith(">"):
        return True
    is_level = len(line) - len(fence) < len(margin) + 4
    return is_level and fence.startswith(mark) and not fence.strip().strip(mark[0])


def _div(attributes: str) -> str:
    """The tag for a fence of Pandoc, Quarto or Docusaurus. One with no attributes closes."""
    if not attributes:
        return "</div>\n"
    names = re.findall(r"(?:^|[{\s][.#]|\{)([a-z][a-z\d]*(?:-[a-z]+)*)", attributes.lower())
    if "content-hidden" in names or "content-visible" in names:
        condition = "".join(re.findall(r"\w+-format=\S+", attributes))
        is_met = known.is_on_the_web(condition) and (bool(condition) or "=" not in attributes)
        if is_met if "content-hidden" in names else condition and not is_met:
            return "<div hidden>\n"
    if re.search(r"#(fig|tbl|lst)-", attributes):
        return '<div class="figure">\n'
    names = [word for name in names for word in name.split("-")[:2]]
    title = "".join("".join(found) for found in _TITLE.findall(attributes)[:1])
    kind = next(filter(None, (known.box_class(name, title) for name in names)), "")
    is_box = any(map(known.holds_prose, names))
    return f'<div class="{kind or " ".join(names)}"{" data-box" * is_box}>\n'


def _glossary(text: str) -> str:
    """Terms stand at the margin, and their definitions are indented or follow a colon."""
    lines = textwrap.dedent(text).split("\n")
    return "\n".join(
        f"\n<dt>{line}</dt>\n" if line[:1].strip(" \t:") else line.lstrip(" \t:") for line in lines
    )
