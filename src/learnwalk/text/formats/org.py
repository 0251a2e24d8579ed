"""Parse Org through pandoc, which is given the text with its includes already in place."""

import re
from pathlib import Path

from learnwalk.text.book_files import BookFiles
from learnwalk.text.document import Document
from learnwalk.text.formats.html import write_converted
from learnwalk.text.formats.includes import find_include, org_include
from learnwalk.text.formats.pandoc import convert_markup

_KEYWORD = re.compile(r"\s*#\+(\w+):?[ \t]*(.*)")
_VERBATIM_BLOCKS = ("src", "example", "export", "comment")
_HEADLINE = re.compile(r"(\*+) ")
# Org would export deeper headlines as lists, and take a_b for a subscript.
_OPTIONS = "#+OPTIONS: H:99 ^:{} todo:nil tags:nil\n"


def parse_org(path: Path, files: BookFiles, document: Document) -> None:
    """Parse a file of Org, with all that it includes, into a document.

    Parameters
    ----------
    path, files, document
        As for `parse_file`.

    Raises
    ------
    LearnwalkError
        If pandoc fails, a limit is passed, or an include lies outside the book's folder.
    """
    text = files.text(path)
    if title := re.search(r"^#\+title:[ \t]*(\S.*)", text, re.MULTILINE | re.IGNORECASE):
        document.title = title[1].strip()
        document.add_heading(0, document.title)
    lines = _with_includes(text.split("\n"), files)
    root = convert_markup(_OPTIONS + "\n".join(lines) + "\n", "org-auto_identifiers", path)
    write_converted(root, path, document)


def _with_includes(lines: list[str], files: BookFiles) -> list[str]:
    """Return lines of Org with each `#+include:` replaced by the lines that it includes.

    Blocks of code and comments are emptied, and the lines that set options or the title are
    removed.
    """
    expanded = []
    level, closer = 0, ""
    for line in lines:
        keyword = _KEYWORD.match(line)
        name = keyword[1].lower() if keyword else ""
        if closer:
            if name != closer:  # What is dropped would only slow pandoc down, or stop it.
                continue
            closer = ""
        elif name.startswith("begin_") and name[6:] in _VERBATIM_BLOCKS:
            closer = f"end_{name[6:]}"
        elif keyword and name == "include":
            expanded += _included_lines(keyword[2], level, files)
            continue
        elif name in ("setupfile", "options", "title"):
            continue
        elif headline := _HEADLINE.match(line):
            level = len(headline[1])
        expanded.append(line)
    return expanded


def _included_lines(arguments: str, level: int, files: BookFiles) -> list[str]:
    """Return the lines that an `#+include:` takes in, given the text after that keyword.

    Their headlines are shifted to stand under `level`, which is that of the headline above the
    include, unless it sets `:minlevel`.
    """
    include = org_include(arguments)
    if include.block in _VERBATIM_BLOCKS:
        return ["#+begin_example", "#+end_example"]
    if not (path := find_include(include.name, files)):
        return []
    with files.opened(path):
        lines = files.text(path).split("\n")[include.lines]
        if include.headline:
            lines = _subtree(lines, include.headline)
        lines = _with_includes(lines, files)
    depths = [_headline_level(line) for line in lines]
    shift = (include.level or level + 1) - min(filter(None, depths), default=0)
    return [
        "*" * (depth + shift) + line[depth:] if depth else line
        for line, depth in zip(lines, depths, strict=True)
    ]


def _headline_level(line: str) -> int:
    """Return the number of stars of a headline, or 0 for any other line."""
    return len(headline[1]) if (headline := _HEADLINE.match(line)) else 0


def _subtree(lines: list[str], target: str) -> list[str]:
    """Return the headline that `*Title` or `#custom-id` names, with all the lines under it."""
    name = re.escape(target.lstrip("*# "))
    names = re.compile(rf"(\*+|\s*:CUSTOM_ID:) +{name}(\s+:\S+:)?\s*", re.IGNORECASE)
    start = next((n for n, line in enumerate(lines) if names.fullmatch(line)), 0)
    while start and not _headline_level(lines[start]):
        start -= 1
    levels = [_headline_level(line) for line in lines]
    ends = (n for n in range(start + 1, len(lines)) if 0 < levels[n] <= levels[start])
    return lines[start : next(ends, None)]
