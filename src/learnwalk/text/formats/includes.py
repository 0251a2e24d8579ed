"""Recognise how one file includes another in each format, and find the file that is meant.

The parsers follow includes as they meet them. The search for a book's contents must know sooner
which files include which, so the `scan_` functions here find the names without parsing.
"""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from learnwalk.text.sources import Sources


class IncludedName(NamedTuple):
    """An included name is what a scan of a file takes for the name of another file."""

    name: str
    is_sure: bool = True
    """False for the argument of a LaTeX macro, which may as well be something else."""


def find_include(name: str, sources: Sources, *subfolders: str) -> Path | None:
    """Return the file that an include names, or note it as missing and return None.

    Tools differ on where a path starts: at the including file, the main file or the project. To
    most, a leading slash means the last. So look beside the including file, and then in each
    folder above it up to the book's, each time also in the given `subfolders`.
    """
    for folder in filter(sources.holds, sources.current.parents):
        for base in (folder, *(folder / subfolder for subfolder in subfolders)):
            leaves = not sources.holds(Path(os.path.normpath(base / name.lstrip("/"))))
            if leaves and base != sources.current.parent:
                continue
            if path := sources.locate(name.lstrip("/"), base):
                return path
    sources.go_on_without(name)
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
    """Return every argument in LaTeX source that may name an included file.

    Books include their chapters by macros of their own, so nearly any argument may.
    """
    return {
        IncludedName(name, is_sure=command in ("input", "include"))
        for command, arguments in set(_LATEX_COMMAND.findall(_LATEX_COMMENT.sub("", text)))
        if not _LATEX_NAMES_NO_FILE.fullmatch(command)
        and (arguments[0] != " " or command == "input")
        for name in re.findall(r"[^\[\]{}]+", arguments)
    }


def is_whole_latex(text: str) -> bool:
    """Return whether LaTeX source declares a class, other than one for pieces of a document."""
    return bool(_LATEX_CLASS.search(_LATEX_COMMENT.sub("", text)))


# XML

_XML_INCLUDE = re.compile(r"""<\w+:include\s[^<>]{,300}?href=["']([^"']+)""")
_XML_BOOK = re.compile(r"<(pretext|mathbook|book)\b[^<>]*(?<!/)>")


def scan_xml(text: str) -> set[IncludedName]:
    """Return the names of the files that XML takes in with `xi:include`."""
    return set(map(IncludedName, _XML_INCLUDE.findall(text)))


def is_whole_xml(text: str) -> bool:
    """Return whether XML holds the element of a whole PreTeXt or DocBook book."""
    return bool(_XML_BOOK.search(text))


# AsciiDoc

_ASCIIDOC_INCLUDE = re.compile(r"^include::([^\[\n]+)\[", re.MULTILINE)


def scan_asciidoc(text: str) -> set[IncludedName]:
    """Return the names of the files that AsciiDoc takes in with `include::`."""
    return set(map(IncludedName, _ASCIIDOC_INCLUDE.findall(text)))


# Org

_ORG_INCLUDE = re.compile(r"""^#\+include:\s*"?([^"\s:]+)""", re.MULTILINE | re.IGNORECASE)


def scan_org(text: str) -> set[IncludedName]:
    """Return the names of the files that Org takes in with `#+include:`."""
    return set(map(IncludedName, _ORG_INCLUDE.findall(text)))


# reStructuredText

_RST_INCLUDE = re.compile(r"\.\. +include:: *(\S+)")


def rst_include_on(line: str) -> str | None:
    """Return the name of the file that a line of reStructuredText includes, or None."""
    return found[1] if (found := _RST_INCLUDE.match(line)) else None


def excerpt(text: str, options: Mapping[str, str]) -> str:
    """Return the part of a text that the options of an include in docutils or MyST ask for."""
    bounds = (options.get(name, "") for name in ("start-line", "end-line"))
    first, last = (int(bound) if re.fullmatch(r"-?\d{1,9}", bound) else None for bound in bounds)
    text = "\n".join(text.split("\n")[first:last])
    if after := options.get("start-after", "").strip("\"'"):
        text = text.split(after, 1)[-1]
    if before := options.get("end-before", "").strip("\"'"):
        text = text.split(before, 1)[0]
    return text
