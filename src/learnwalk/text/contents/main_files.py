"""Find the files that include a whole book, without reading them in full."""

import re
from collections import defaultdict
from pathlib import Path

from learnwalk.text.contents.inventory import Inventory, format_of, peek

_COMMENT = re.compile(r"(?<!\\)%.*")
_CLASS = re.compile(
    r"\\document(?:class|style)\s*(?:\[[^\]]{,2000}\])?\s*\{(?!subfiles|standalone)"
)
_WHOLE_XML = re.compile(r"<(pretext|mathbook|book)\b[^<>]*(?<!/)>")
# Books include their chapters by macros of their own, so any argument may name a file.
_COMMAND = re.compile(
    r"\\([a-zA-Z]+)\*?((?:\s?(?:\[[^\[\]\n]{,99}\]|\{[^{}\n]{,199}\})){1,4}| \S+)"
)
_NAMES_NO_FILE = re.compile(
    r"begin|end|label|.*ref|cite.*|index|(sub)*section|emph|text..|math.*|includegraphics"
    r"|includeonly|documentclass|usepackage|bibliography.*|.*style|.*counter|term"
)
_INCLUDES = {
    "XML": re.compile(r"""<\w+:include\s[^<>]{,300}?href=["']([^"']+)"""),
    "AsciiDoc": re.compile(r"^include::([^\[\n]+)\[", re.MULTILINE),
    "Org": re.compile(r"""^#\+include:\s*"?([^"\s:]+)""", re.MULTILINE | re.IGNORECASE),
}
_UNMARKED = ("AsciiDoc", "Org")
"""Nothing in these tells a whole document from a piece of one."""


def can_include(path: Path) -> bool:
    return format_of(path) in ("LaTeX", *_INCLUDES)


def is_whole_document(path: Path) -> bool:
    if format_of(path) == "LaTeX":
        return bool(_CLASS.search(_COMMENT.sub("", peek(path))))
    return format_of(path) == "XML" and bool(_WHOLE_XML.search(peek(path)))


def main_files(inventory: Inventory) -> dict[Path, set[Path]]:
    """Each whole document, with itself and the files that it seems to."""
    files = list(filter(can_include, inventory.readable))
    by_stem = defaultdict(list)
    for path in files:
        by_stem[path.stem].append(path)
    whole = set(filter(is_whole_document, files))
    named = {path: _named_by(path, by_stem, whole) - {path} for path in files}
    included = set().union(*named.values())
    # A file of options may include the one with \documentclass, which then needs it.
    wrappers = {path for path in files if path not in whole and named[path] & whole}
    mains = wrappers | whole.difference(*(named[path] for path in wrappers))
    mains |= {p for p in files if format_of(p) in _UNMARKED and named[p] and p not in included}
    return {path: _reach(path, named) for path in files if path in mains}


def _named_by(path: Path, by_stem: dict[str, list[Path]], whole: set[Path]) -> set[Path]:
    found: set[Path] = set()
    for name, is_sure in _names_in(path):
        *folders, last = name.strip().split("/")
        alike = by_stem.get(last) or [f for f in by_stem.get(Path(last).stem, []) if f.name == last]
        alike = [
            f for f in alike if format_of(f) == format_of(path) and (is_sure or f not in whole)
        ]
        if folders:
            alike = [file for file in alike if file.parent.name == folders[-1]] or alike
        beside = [file for file in alike if file.parent == path.parent and not folders]
        found.update(beside or [f for f in alike if path.parent in f.parents] or alike)
    return found


def _names_in(path: Path) -> set[tuple[str, bool]]:
    """Each with whether it is surely that of a file."""
    if pattern := _INCLUDES.get(format_of(path)):
        return {(name, True) for name in pattern.findall(peek(path))}
    return {
        (name, command in ("input", "include"))
        for command, arguments in set(_COMMAND.findall(_COMMENT.sub("", peek(path))))
        if not _NAMES_NO_FILE.fullmatch(command) and (arguments[0] != " " or command == "input")
        for name in re.findall(r"[^\[\]{}]+", arguments)
    }


def _reach(start: Path, named: dict[Path, set[Path]]) -> set[Path]:
    reached, waiting = {start}, [start]
    while waiting:
        new = named[waiting.pop()] - reached
        reached |= new
        waiting += new
    return reached
