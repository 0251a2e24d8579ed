"""Find the contents of a Sphinx book, in reStructuredText or Markdown, by following its toctrees.

Sphinx has no single manifest. Each page may hold a toctree, which lists the pages below it.
"""

import re
from collections.abc import Iterator
from pathlib import Path

from learnwalk.limits import MAX_TEXT_BYTES
from learnwalk.text.contents import Contents, Entry
from learnwalk.text.contents.file_names import DRAFT_OR_EDITION
from learnwalk.text.contents.inventory import peek
from learnwalk.text.formats.includes import rst_include_on

_TOCTREE = re.compile(r"( *)(?:\.\. +toctree *::|(?:`{3,}|:{3,}) *(\{toctree\}|toc\b))")
_CONF_SETTING = r"""^(?:{})\s*=\s*u?["']([^"'\n]+)"""
_TITLED_NAME = re.compile(r"(.*)<([^<>]+)>")
_GENERATED_PAGES = ("self", "genindex", "modindex", "search", "py-modindex")


def parse_sphinx(contents: Contents) -> None:
    """Fill in the contents of a Sphinx book by following the toctrees from its front page.

    `contents.origin` is that page, or the conf.py that names it. conf.py is not run.
    """
    base = contents.origin.parent
    settings = peek(base / "conf.py")
    title = re.search(_CONF_SETTING.format("project"), settings, re.MULTILINE)
    named = re.search(_CONF_SETTING.format("root_doc|master_doc"), settings, re.MULTILINE)
    front: Path | None = contents.origin
    if contents.origin.name == "conf.py":
        front = contents.find_file(named[1] if named else "index", base)
        front = front or contents.find_file("contents", base)
    if front and (children := _entries_below(front, contents, base, {front})):
        contents.origin, contents.title = front, title[1] if title else ""
        contents.entries = [Entry(front), *children]


def _entries_below(page: Path, contents: Contents, root: Path, seen: set[Path]) -> list[Entry]:
    """Return the entries that a page's toctrees list, each with the entries below it.

    Names with a leading slash start from `root`. A page that is in `seen` is not listed again,
    and new pages are added to it.
    """
    is_front = len(seen) == 1
    children = []
    for options, names in _toctrees(_lines_with_includes(page, contents)):
        entries = []
        for line in names:
            titled = _TITLED_NAME.fullmatch(line)
            title, name = (titled[1].strip(), titled[2]) if titled else ("", line)
            base = root if name.startswith("/") else page.parent
            if "glob" in options and set(name) & set("*?["):
                entries += contents.entries_matching(name, base)
            elif name not in _GENERATED_PAGES:
                entries.append(contents.entry_for(name, base, title))
        kept = []
        for entry in entries[:: -1 if "reversed" in options else 1]:
            if entry.file and entry.file not in seen:
                seen.add(entry.file)
                kept.append(entry)
        for entry in kept:
            assert entry.file
            entry.children = _entries_below(entry.file, contents, root, seen)
            if entry.file.parent.name == "_hidden":
                contents.passed_over |= dict.fromkeys(entry.files(), DRAFT_OR_EDITION)
        caption = options.get("caption", "") if is_front else ""
        named = caption and not caption.casefold().rstrip(":").endswith("contents")
        children += [Entry(None, caption, kept, is_part=True)] if named else kept
    return children


def _lines_with_includes(page: Path, contents: Contents) -> list[str]:
    """Return the lines of a page, with each include replaced by the lines of its file."""
    lines = []
    for line in peek(page, MAX_TEXT_BYTES).expandtabs().splitlines():
        name, file = rst_include_on(line), None
        # An include that may leave the folder is for the parser to refuse.
        if name and not name.startswith(("/", "..")):
            file = contents.find_file(name, page.parent)
        lines += peek(file).expandtabs().splitlines() if file else [line]
    return lines


def _toctrees(lines: list[str]) -> Iterator[tuple[dict[str, str], list[str]]]:
    """Yield the options and the listed names of each toctree in the lines of a page."""
    at = 0
    quoted_below: int | None = None
    while at < len(lines):
        line, at = lines[at], at + 1
        indent = len(line) - len(line.lstrip())
        if not line.strip() or (quoted_below is not None and indent > quoted_below):
            continue
        opening = _TOCTREE.match(line)
        quoted_below = indent if _opens_quotation(line.strip()) else None
        if not opening:
            continue
        options, names = {}, []
        while at < len(lines):
            text = lines[at].strip()
            if opening[2] and text.startswith(("```", ":::")):
                break
            if not opening[2] and text and not lines[at].startswith(f"{opening[1]} "):
                break
            if option := re.fullmatch(
                r":([\w-]+):(.*)|(caption|maxdepth|hidden|glob|numbered|titlesonly):(.*)", text
            ):
                options[option[1] or option[3]] = (option[2] or option[4] or "").strip()
            elif text and not text.startswith((".. ", "---", "%")):
                names.append(text)
            at += 1
        yield options, names


def _opens_quotation(line: str) -> bool:
    """Return whether a line opens a comment or a block of code, in which toctrees are ignored."""
    if line.startswith(".."):
        return "::" not in line or bool(re.match(r"\.\. +(code|sourcecode)", line))
    return line.endswith("::") and bool(line.strip(":"))
