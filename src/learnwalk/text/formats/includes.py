"""Recognise how one file includes another in each format, and find the file that is meant.

The parsers follow includes as they meet them. The search for a book's contents must know sooner
which files include which, so the `scan_` functions here find the names without parsing. They are
rougher than the parsers of LaTeX, XML and reStructuredText, which meet an include only as a macro's
expansion, an element or a directive, and so have no pattern to share.
"""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from learnwalk.text.book_files import BookFiles


class IncludedName(NamedTuple):
    """An included name is what a scan of a file takes for the name of another file."""

    name: str
    is_sure: bool = True
    """False for the argument of a LaTeX macro, which may as well be something else."""


def find_include(name: str, files: BookFiles, *subfolders: str) -> Path | None:
    """Return the file that an include names, or note it as missing and return None.

    Look beside the including file, and then in each folder above it up to the book's, each time
    also in the given `subfolders`. A leading slash is ignored. The search is wide because tools
    differ on where a path starts.
    """
    for folder in filter(files.holds, files.current.parents):
        for base in (folder, *(folder / subfolder for subfolder in subfolders)):
            leaves = not files.holds(Path(os.path.normpath(base / name.lstrip("/"))))
            if leaves and base != files.current.parent:
                continue
            if path := files.locate(name.lstrip("/"), base):
                return path
    files.go_on_without(name)
    return None


# LaTeX

_LATEX_COMMENT = re.compile(r"(?<!\\)%.*")
_LATEX_CLASS = re.compile(
    r"\\document(?:class|style)\s*(?:\[[^\]]{,2000}\])?\s*\{(?!subfiles|standalone)"
)
_LATEX_COMMAND = re.compile(
    r"\\([a-zA-Z]+)\*?((?:\s?(?:\[[^\[\]\n]{,99}\]|\{[^{}\n]{,199}\})){1,4}| \S+)"
)
_LATEX_NAMES_NO_FILE = re.compile(
    r"begin|end|label|.*ref|cite.*|index|(sub)*section|emph|text..|math.*|includegraphics"
    r"|includeonly|documentclass|usepackage|bibliography.*|.*style|.*counter|term"
)


def scan_latex(text: str) -> set[IncludedName]:
    r"""Return the arguments of commands in LaTeX source that may be names of included files.

    Books include their chapters by macros of their own, so nearly any argument may be one. Only
    those of \input and \include are marked as sure.
    """
    return {
        IncludedName(name, is_sure=command in ("input", "include"))
        for command, arguments in set(_LATEX_COMMAND.findall(_LATEX_COMMENT.sub("", text)))
        if not _LATEX_NAMES_NO_FILE.fullmatch(command)
        and (arguments[0] != " " or command == "input")
        for name in re.findall(r"[^\[\]{}]+", arguments)
    }


def is_whole_latex(text: str) -> bool:
    """Return whether LaTeX source declares a document class other than subfiles or standalone."""
    return bool(_LATEX_CLASS.search(_LATEX_COMMENT.sub("", text)))


# XML

_XML_INCLUDE = re.compile(r"""<\w+:include\s[^<>]{,300}?href=["']([^"']+)""")
_XML_BOOK = re.compile(r"<(pretext|mathbook|book)\b[^<>]*(?<!/)>")


def scan_xml(text: str) -> set[IncludedName]:
    """Return the names of the files that XML takes in with `xi:include`."""
    return set(map(IncludedName, _XML_INCLUDE.findall(text)))


def is_whole_xml(text: str) -> bool:
    """Return whether XML source holds a `pretext`, `mathbook` or `book` element with content."""
    return bool(_XML_BOOK.search(text))


# Markdown

_MARKDOWN_INCLUDE = re.compile(
    r"""\s*+(?:
      \{\{[<%]\s*(?:include|readfile)\s+(?:\w+=)?["']?([^"'\s>%]+).*\}\}  # Quarto, Hugo
    | \{\{\s*\#include\s+([^\s}]+)\s*\}\}                               # mdBook
    | -+8<-+\s+["']([^"']+)["']                                         # MkDocs
    | \{!\s*([^!\s]+)\s*!\}
    | \{%-?\s*include(?:_relative|-markdown)?\s+["']?([^"'\s%]+).*%\}     # Jekyll, GitBook
    )\s*""",
    re.VERBOSE,
)
_KNITR_CHILDREN = re.compile(
    r"""\bchild\s*[=:]\s*(c\([^()]*\)|["'][^"']*["']|[\w./-]+\.\w+$)""", re.M
)
_MDX_IMPORT = re.compile(
    r"""^import\s+(\w+)\s+from\s+["'](?:@site)?([^"']+\.mdx?)["']""", re.MULTILINE
)
_MARKDOWN_LINES = re.compile(r"(\d{,9})(:?)(\d{,9})")


class MarkdownInclude(NamedTuple):
    """A Markdown include names a file, and perhaps the part of it to take."""

    name: str
    selection: str = ""
    """Line numbers as in "3:9", the name of an anchor, or "" for the whole file."""

    def select(self, text: str) -> str:
        """Return the lines of the included text that the selection asks for."""
        if numbers := _MARKDOWN_LINES.fullmatch(self.selection):
            last = numbers[3] if numbers[2] else numbers[1]
            return "\n".join(text.split("\n")[int(numbers[1] or 1) - 1 : int(last or 0) or None])
        name = re.escape(self.selection)
        anchor = rf"^.*(?:ANCHOR(?:_END)?:\s*{name}\b|\[(?:start|end):{name}\]).*$"
        pieces = re.split(anchor, text, flags=re.MULTILINE)
        return pieces[min(1, len(pieces) - 1)]


def markdown_include_on(line: str, components: dict[str, str]) -> MarkdownInclude | None:
    """Return the include that a line of Markdown consists of, or None.

    `components` holds the files that an MDX page has imported, as from `mdx_imports`.
    """
    if found := _MARKDOWN_INCLUDE.fullmatch(line[:1000]):
        name, _, selection = next(filter(None, found.groups())).partition(":")
        return MarkdownInclude(name, selection)
    if components and (tag := re.fullmatch(r"\s*<(\w+)[^<>]*/>\s*", line)) and tag[1] in components:
        return MarkdownInclude(components[tag[1]])
    return None


def mdx_imports(text: str) -> dict[str, str]:
    """Return the Markdown files that an MDX page imports, by the names of their components."""
    return dict(_MDX_IMPORT.findall(text))


def knitr_children(chunk: str) -> list[MarkdownInclude]:
    """Return an include for each file that a knitr chunk names in its `child` option.

    `chunk` is the text of the chunk's options.
    """
    if not (found := _KNITR_CHILDREN.search(chunk)):
        return []
    return [MarkdownInclude(name) for name in re.findall(r"""[^"'(),]+\.\w+""", found[1])]


# reStructuredText

_RST_INCLUDE = re.compile(r"\.\. +include:: *(\S+)")


def rst_include_on(line: str) -> str | None:
    """Return the name of the file that a line of reStructuredText includes, or None."""
    return found[1] if (found := _RST_INCLUDE.match(line)) else None


def rst_excerpt(text: str, options: Mapping[str, str]) -> str:
    """Return the part of an included text that the options of its include select.

    The options are `start-line`, `end-line`, `start-after` and `end-before`, of docutils or MyST.
    """
    bounds = (options.get(name, "") for name in ("start-line", "end-line"))
    first, last = (int(bound) if re.fullmatch(r"-?\d{1,9}", bound) else None for bound in bounds)
    text = "\n".join(text.split("\n")[first:last])
    if after := options.get("start-after", "").strip("\"'"):
        text = text.split(after, 1)[-1]
    if before := options.get("end-before", "").strip("\"'"):
        text = text.split(before, 1)[0]
    return text


# AsciiDoc

_ASCIIDOC_INCLUDE = re.compile(r"^include::([^\[\n]+)\[(?:(.*)\]$)?", re.MULTILINE)
_ASCIIDOC_OPTION = re.compile(r"""(\w+)=(?:"([^"]*)"|([^,]*))""")
_ASCIIDOC_TAG = re.compile(r"\b(tag|end)::(\S+)\[\]")


def scan_asciidoc(text: str) -> set[IncludedName]:
    """Return the names of the files that AsciiDoc takes in with `include::`."""
    return {IncludedName(name) for name, _ in _ASCIIDOC_INCLUDE.findall(text)}


def asciidoc_include_on(line: str) -> tuple[str, dict[str, str]] | None:
    """Return the file name and options in a line such as `include::a.adoc[tag=b]`, or None."""
    found = _ASCIIDOC_INCLUDE.match(line)
    if not found or found[2] is None:
        return None
    options = _ASCIIDOC_OPTION.findall(found[2])
    return found[1], {name: quoted or bare for name, quoted, bare in options}


def asciidoc_excerpt(lines: list[str], options: dict[str, str]) -> list[str]:
    """Return the lines that the `lines` or `tags` option of an AsciiDoc include selects."""
    if "lines" in options:
        spans = re.findall(r"(\d{1,9})(\.\.)?(-?\d{,9})", options["lines"])
        return [
            line
            for first, dots, last in spans
            for line in lines[int(first) - 1 : _end_of_range(last) if dots else int(first)]
        ]
    if not (tags := set(re.findall("[^;,]+", options.get("tags") or options.get("tag", "")))):
        return lines
    unwanted = {tag[1:] for tag in tags if tag[0] == "!"}
    takes_all = "**" in tags or len(unwanted) == len(tags)
    kept: list[str] = []
    within: set[str] = set()
    for line in lines:
        if mark := _ASCIIDOC_TAG.search(line):
            within = within | {mark[2]} if mark[1] == "tag" else within - {mark[2]}
        elif (takes_all or within & tags or (within and "*" in tags)) and not within & unwanted:
            kept.append(line)
    return kept


def _end_of_range(number: str) -> int | None:
    """Return the end of a range of lines as a number, or None if it is open, as with "-1" or ""."""
    return int(number) if number.isdecimal() else None


# Org

_ORG_INCLUDE = re.compile(r"""^#\+include:\s*"?([^"\s:]+)""", re.MULTILINE | re.IGNORECASE)
_ORG_TARGET = re.compile(r"""(?:"([^"]*)"|(\S*))\s*(\w*)""")
_ORG_LINES = re.compile(r':lines\s+"(\d{,9})-(\d{,9})"')
_ORG_LEVEL = re.compile(r":minlevel\s+([1-9])")


class OrgInclude(NamedTuple):
    """An Org include names a file, the part of it to take, and how to set that part."""

    name: str
    headline: str
    """The `*Title` or `#custom-id` of the only headline to take, or "" for all."""
    lines: slice
    level: int | None
    """The level that its top headlines are to have, if it asks for one."""
    block: str
    """The kind of block, such as "src", that it is to be set in, or ""."""


def scan_org(text: str) -> set[IncludedName]:
    """Return the names of the files that Org takes in with `#+include:`."""
    return set(map(IncludedName, _ORG_INCLUDE.findall(text)))


def org_include(arguments: str) -> OrgInclude:
    """Return the include that the text after `#+include:` describes."""
    quoted, bare, block = _ORG_TARGET.findall(arguments)[0]
    name, _, headline = (quoted or bare).partition("::")
    lines = slice(None)
    if span := _ORG_LINES.search(arguments):
        lines = slice(int(span[1] or 1) - 1, int(span[2]) - 1 if span[2] else None)
    level = _ORG_LEVEL.search(arguments)
    return OrgInclude(name, headline, lines, int(level[1]) if level else None, block)
