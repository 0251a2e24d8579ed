"""Read Org through pandoc, which is given the text with its includes in place."""

import re
from pathlib import Path

from learnwalk.text.document import Document
from learnwalk.text.formats.includes import find_include
from learnwalk.text.readers.converted import write_converted
from learnwalk.text.readers.pandoc import convert_markup
from learnwalk.text.sources import Sources

_KEYWORD = re.compile(r"\s*#\+(\w+):?[ \t]*(.*)")
_INCLUDE = re.compile(r"""(?:"([^"]*)"|(\S*))\s*(\w*)""")
_VERBATIM = ("src", "example", "export", "comment")
_HEADLINE = re.compile(r"(\*+) ")
_LINES = re.compile(r':lines\s+"(\d{,9})-(\d{,9})"')
_LEVEL = re.compile(r":minlevel\s+([1-9])")
# Org would export deeper headlines as lists, and take a_b for a subscript.
_OPTIONS = "#+OPTIONS: H:99 ^:{} todo:nil tags:nil\n"


def read_org(path: Path, sources: Sources, document: Document) -> None:
    text = sources.text(path)
    if title := re.search(r"^#\+title:[ \t]*(\S.*)", text, re.MULTILINE | re.IGNORECASE):
        document.title = title[1].strip()
        document.add_heading(0, document.title)
    lines = _expanded(text.split("\n"), sources)
    root = convert_markup(_OPTIONS + "\n".join(lines) + "\n", "org-auto_identifiers", path)
    write_converted(root, path, document)


def _expanded(lines: list[str], sources: Sources) -> list[str]:
    expanded = []
    level, closer = 0, ""
    for line in lines:
        keyword = _KEYWORD.match(line)
        name = keyword[1].lower() if keyword else ""
        if closer:
            if name != closer:  # What is dropped would only slow pandoc down, or stop it.
                continue
            closer = ""
        elif name.startswith("begin_") and name[6:] in _VERBATIM:
            closer = f"end_{name[6:]}"
        elif keyword and name == "include":
            expanded += _included(keyword[2], level, sources)
            continue
        elif name in ("setupfile", "options", "title"):
            continue
        elif headline := _HEADLINE.match(line):
            level = len(headline[1])
        expanded.append(line)
    return expanded


def _included(arguments: str, level: int, sources: Sources) -> list[str]:
    """Its headlines go under the one that it stands in, unless it asks for a level."""
    quoted, bare, block = _INCLUDE.findall(arguments)[0]
    if block in _VERBATIM:
        return ["#+begin_example", "#+end_example"]
    name, _, target = (quoted or bare).partition("::")
    if not (path := find_include(name, sources)):
        return []
    with sources.reading(path):
        lines = sources.text(path).split("\n")
        if span := _LINES.search(arguments):
            lines = lines[int(span[1] or 1) - 1 : int(span[2]) - 1 if span[2] else None]
        lines = _expanded(_subtree(lines, target) if target else lines, sources)
    depths = [_depth(line) for line in lines]
    asked = _LEVEL.search(arguments)
    shift = (int(asked[1]) if asked else level + 1) - min(filter(None, depths), default=0)
    return [
        "*" * (depth + shift) + line[depth:] if depth else line
        for line, depth in zip(lines, depths, strict=True)
    ]


def _depth(line: str) -> int:
    return len(headline[1]) if (headline := _HEADLINE.match(line)) else 0


def _subtree(lines: list[str], target: str) -> list[str]:
    """The headline that `*Title` or `#custom-id` names, with all under it."""
    name = re.escape(target.lstrip("*# "))
    names = re.compile(rf"(\*+|\s*:CUSTOM_ID:) +{name}(\s+:\S+:)?\s*", re.IGNORECASE)
    start = next((n for n, line in enumerate(lines) if names.fullmatch(line)), 0)
    while start and not _depth(lines[start]):
        start -= 1
    ends = (n for n in range(start + 1, len(lines)) if 0 < _depth(lines[n]) <= _depth(lines[start]))
    return lines[start : next(ends, None)]
