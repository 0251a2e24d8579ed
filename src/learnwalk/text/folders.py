"""Which files of a folder make the book, and in what order."""

import os
import re
from collections import Counter
from pathlib import Path

from learnwalk.errors import LearnwalkError, some
from learnwalk.text.formats import BOOK_SUFFIXES, FORMAT_OF
from learnwalk.text.limits import MAX_FILES

_HOUSEKEEPING = re.compile(r"licen[cs]e|copying|changelog|contributing|requirements", re.I)
_OPENING = re.compile(r"index|readme|intro(duction)?|preface|foreword", re.I)
_CLOSING = re.compile(r"app(endix|endices)?([\W_\d].*|[a-z])?", re.I)
_WHOLE_BOOK = re.compile(r"^[^%\n]*\\documentclass|<(pretext|mathbook|book)\b[^<>]*(?<!/)>", re.M)
_INCLUDE = re.compile(r"^[^%\n]*\\(include|input|subfile|(sub)?import)\b|<\w+:include\s", re.M)
_NEXT_PAGE = re.compile(r"""<(?:link|a)\s[^<>]{,300}?\brel=["']?next\b[^<>]{,300}""", re.I)
_TARGET = re.compile(r"""href=["']?([^"'#\s]+)""", re.I)
_PEEK_BYTES = 200_000


def book_files(folder: Path) -> tuple[list[Path], list[Path]]:
    """The files to read, in order, and those passed over that might have been meant."""
    found = sorted(_readable_files(folder), key=lambda path: reading_order(path, folder))
    if not found:
        raise LearnwalkError(
            f"{folder} holds no file of a book. learnwalk reads {', '.join(sorted(BOOK_SUFFIXES))}."
        )
    if main := _main_file(folder, found):
        return [main], []
    chapters = _of_one_kind(found)
    kept = set(chapters)
    return _in_linked_order(chapters), [path for path in found if path not in kept]


def reading_order(path: Path, folder: Path) -> list[tuple[int, list[str | int]]]:
    """A sort key: 2 before 10, an introduction first and appendices last."""
    key = []
    for name in path.relative_to(folder).with_suffix("").parts:
        place = -1 if _OPENING.fullmatch(name) else 1 if _CLOSING.fullmatch(name) else 0
        runs = re.split(r"(\d+)", name.casefold())
        key.append((place, [int(run) if odd % 2 else run for odd, run in enumerate(runs)]))
    return key


def format_of(path: Path) -> str:
    return FORMAT_OF[path.suffix.lower()]


def _readable_files(folder: Path) -> list[Path]:
    found = []
    visited = 0
    for parent, folders, names in os.walk(folder):
        folders[:] = sorted(name for name in folders if not name.startswith((".", "_")))
        visited += len(names) + len(folders)
        for path in (Path(parent, name) for name in sorted(names) if name[0] not in ".~"):
            if path.suffix.lower() in BOOK_SUFFIXES and path.is_file():
                found.append(path)
        if len(found) > MAX_FILES or visited > 20 * MAX_FILES:
            raise LearnwalkError(
                f"{folder} holds more than {MAX_FILES:,} files, the limit. "
                "Name the book's main file, or a folder with only its chapters."
            )
    return found


def _peek(path: Path) -> str:
    """The ASCII of a file's beginning, whatever its encoding."""
    with path.open("rb") as file:
        return file.read(_PEEK_BYTES).replace(b"\0", b"").decode("ascii", "ignore")


def _main_file(folder: Path, found: list[Path]) -> Path | None:
    """The LaTeX or XML file that includes the rest."""
    heads = ((path, _peek(path)) for path in found if format_of(path) in ("LaTeX", "XML"))
    mains = [
        path
        for path, head in heads
        if _WHOLE_BOOK.search(head) and _INCLUDE.search(head.rpartition("begin{document}")[2])
    ]
    depth = min((len(path.parts) for path in mains), default=0)
    mains = [path for path in mains if len(path.parts) == depth]
    if len(mains) > 1:
        names = some([path.relative_to(folder) for path in mains])
        raise LearnwalkError(f"{folder} has several main files: {names}. Name the one to read.")
    return mains[0] if mains else None


def _of_one_kind(found: list[Path]) -> list[Path]:
    """The files of the commonest format, and others that are numbered in the same series.

    A folder often holds the book twice, as sources and as their PDF.
    """
    found = [path for path in found if not _HOUSEKEEPING.fullmatch(path.stem)] or found
    # One README describes the folder. One in every subfolder is how some books are laid out.
    readmes = [path for path in found if path.stem.lower() == "readme"]
    if len(readmes) == 1 and len(found) > 1:
        found.remove(readmes[0])
    sizes = Counter(map(format_of, found))
    commonest = max(FORMAT_OF.values(), key=lambda name: sizes[name])
    stems = {path.stem for path in found if format_of(path) == commonest}
    series = set(map(_series, stems)) - {None}
    return [
        path
        for path in found
        if format_of(path) == commonest or (path.stem not in stems and _series(path.stem) in series)
    ]


def _series(stem: str) -> str | None:
    numbered = re.match(r"(\D*)\d", stem.casefold())
    return numbered[1] if numbered else None


def _in_linked_order(pages: list[Path]) -> list[Path]:
    """Web pages that link each to the next know their order better than their names do."""
    following = {}
    for page in pages:
        link = _NEXT_PAGE.search(_peek(page)) if format_of(page) == "HTML" else None
        if link and (target := _TARGET.search(link[0])):
            following[os.path.normpath(page)] = os.path.normpath(page.parent / target[1])
    unread = {os.path.normpath(page): page for page in pages}
    linked_to = set(following.values())
    ordered = []
    for start in sorted(unread, key=linked_to.__contains__):
        name: str | None = start
        while name in unread:
            ordered.append(unread.pop(name))
            name = following.get(name)
    return ordered
