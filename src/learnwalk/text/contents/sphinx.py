"""Follow the toctrees of Sphinx, in reStructuredText and in Markdown."""

import re
from collections.abc import Iterator
from pathlib import Path

from learnwalk.limits import MAX_TEXT_BYTES
from learnwalk.text.contents.entries import Contents, Entry
from learnwalk.text.contents.inventory import peek
from learnwalk.text.contents.names import OLD

_OPENING = re.compile(r"( *)(?:\.\. +toctree *::|(?:`{3,}|:{3,}) *(\{toctree\}|toc\b))")
_SETTING = r"""^(?:{})\s*=\s*u?["']([^"'\n]+)"""
_TITLED = re.compile(r"(.*)<([^<>]+)>")
_INCLUDE = re.compile(r"\.\. +include:: *(\S+)")
_GENERATED = ("self", "genindex", "modindex", "search", "py-modindex")


def read_sphinx(contents: Contents) -> None:
    """From conf.py, which is not run, or from the front page."""
    base = contents.source.parent
    settings = peek(base / "conf.py")
    title = re.search(_SETTING.format("project"), settings, re.MULTILINE)
    named = re.search(_SETTING.format("root_doc|master_doc"), settings, re.MULTILINE)
    front: Path | None = contents.source
    if contents.source.name == "conf.py":
        front = contents.find(named[1] if named else "index", base)
        front = front or contents.find("contents", base)
    if front and (children := _children(front, contents, base, {front})):
        contents.source, contents.title = front, title[1] if title else ""
        contents.entries = [Entry(front), *children]


def _children(page: Path, contents: Contents, root: Path, seen: set[Path]) -> list[Entry]:
    is_front = len(seen) == 1
    children = []
    for options, names in _toctrees(_with_includes(page, contents)):
        entries = []
        for line in names:
            titled = _TITLED.fullmatch(line)
            title, name = (titled[1].strip(), titled[2]) if titled else ("", line)
            base = root if name.startswith("/") else page.parent
            if "glob" in options and set(name) & set("*?["):
                entries += contents.pages_like(name, base)
            elif name not in _GENERATED:
                entries.append(contents.page(name, base, title))
        kept = []
        for entry in entries[:: -1 if "reversed" in options else 1]:
            if entry.file and entry.file not in seen:
                seen.add(entry.file)
                kept.append(entry)
        for entry in kept:
            assert entry.file
            entry.children = _children(entry.file, contents, root, seen)
            if entry.file.parent.name == "_hidden":
                contents.passed_over |= dict.fromkeys(entry.files(), OLD)
        caption = options.get("caption", "") if is_front else ""
        named = caption and not caption.casefold().rstrip(":").endswith("contents")
        children += [Entry(None, caption, kept, is_part=True)] if named else kept
    return children


def _with_includes(page: Path, contents: Contents) -> list[str]:
    lines = []
    for line in peek(page, MAX_TEXT_BYTES).expandtabs().splitlines():
        include = _INCLUDE.match(line)
        # One that leaves the folder is the reader's to refuse.
        inside = include and not include[1].startswith(("/", ".."))
        file = contents.find(include[1], page.parent) if include and inside else None
        lines += peek(file).expandtabs().splitlines() if file else [line]
    return lines


def _toctrees(lines: list[str]) -> Iterator[tuple[dict[str, str], list[str]]]:
    """The options and the entries of each."""
    at = 0
    quoted_below: int | None = None
    while at < len(lines):
        line, at = lines[at], at + 1
        indent = len(line) - len(line.lstrip())
        if not line.strip() or (quoted_below is not None and indent > quoted_below):
            continue
        opening = _OPENING.match(line)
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
    """Whether what is indented below is a comment or code, in which a toctree is only shown."""
    if line.startswith(".."):
        return "::" not in line or bool(re.match(r"\.\. +(code|sourcecode)", line))
    return line.endswith("::") and bool(line.strip(":"))
