"""A book's table of contents, as a tree of its files."""

import os
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum, auto
from pathlib import Path
from urllib.parse import unquote

from learnwalk.errors import LearnwalkError, first_few
from learnwalk.limits import MAX_FILES
from learnwalk.text.contents.names import natural_order, place_of, series_of
from learnwalk.text.formats import BOOK_SUFFIXES, HOW_TO_CONVERT

_IMPLIED_SUFFIXES = (".rst", ".md", ".ipynb", ".qmd", ".Rmd", ".mdx", ".txt", ".tex")


@dataclass
class Entry:
    file: Path | None = None
    title: str = ""
    children: list["Entry"] = field(default_factory=list)
    is_part: bool | None = None
    """Whether its children are chapters. None where the manifest does not say."""

    def files(self) -> Iterator[Path]:
        if self.file:
            yield self.file
        for child in self.children:
            yield from child.files()


class Chapters(Enum):
    """What opens a chapter."""

    ENTRIES = auto()
    HEADINGS = auto()
    """The files are read as if they were one."""
    EITHER = auto()


@dataclass
class Contents:
    source: Path
    """The manifest, the main file or the folder that gave the order."""
    folder: Path
    """Nothing outside it may be read."""
    entries: list[Entry] = field(default_factory=list)
    title: str = ""
    chapters: Chapters = Chapters.ENTRIES
    ordered_by: str = ""
    manifest: Path | None = None
    """The settings that led to `source`."""
    missing: list[str] = field(default_factory=list)
    passed_over: dict[Path, str] = field(default_factory=dict)
    """Files not to read, with the reason."""
    unlisted: dict[Path, str] = field(default_factory=dict)
    """What these files are, should the book turn out not to include them."""
    warnings: list[str] = field(default_factory=list)
    components: frozenset[str] | None = None
    """The version to read of a PreTeXt book."""
    _spent: int = 0

    def files(self) -> list[Path]:
        return list(dict.fromkeys(Entry(children=self.entries).files()))

    def name_of(self, path: Path) -> str:
        return Path(os.path.relpath(path, self.folder)).as_posix()

    def count_entry(self) -> None:
        """A few lines of YAML can repeat each other without end."""
        self._spent += 1
        if self._spent > 2 * MAX_FILES:
            raise LearnwalkError(
                f"{self.source} lists more than {MAX_FILES:,} files, the limit. Add a part of it."
            )

    def find(self, name: str, base: Path) -> Path | None:
        """The file that an entry names, with or without its suffix."""
        self.count_entry()
        for spelling in dict.fromkeys((name, unquote(name.partition("#")[0]))):
            for ending in ("", *_IMPLIED_SUFFIXES, "/index.md", "/README.md"):
                if os.path.isfile(path := base / f"{spelling}{ending}"):  # noqa: PTH113
                    return self.inside(path)
        found = _spelt_otherwise(name, base) if Path(name).suffix else None
        return found and self.inside(found)

    def inside(self, path: Path) -> Path:
        if not (found := path.resolve()).is_relative_to(self.folder):
            raise LearnwalkError(
                f"{self.source} names {self.name_of(path)}, which is outside the book's folder "
                f"{self.folder}. Copy it into that folder, or add a folder that holds both."
            )
        return found

    def page(self, name: str, base: Path, title: str = "") -> Entry:
        if not name or "://" in name or name.startswith(("mailto:", "#")):
            return Entry(title=title)
        file = self.find(name.removeprefix("/"), base)
        if file is None:
            self.missing.append(name[:200])
        elif file.suffix.lower() not in BOOK_SUFFIXES:
            advice = HOW_TO_CONVERT.get(file.suffix.lower(), "Save it as Markdown or HTML.")
            self.warnings.append(
                f"Did not read {self.name_of(file)}, which {self.source.name} lists. {advice}"
            )
            file = None
        return Entry(file, title)

    def pages_like(self, pattern: str, base: Path) -> list[Entry]:
        self.count_entry()
        # pathlib takes ** only as a whole name, and then only for folders.
        pattern = re.sub(r"\*\*+(?!/)", "**/*", pattern.strip("/"))
        try:
            found = set() if ".." in pattern else {*base.glob(pattern), *base.glob(f"{pattern}.*")}
        except (ValueError, IndexError, OSError):
            return []
        pages = (path for path in found if path.suffix.lower() in BOOK_SUFFIXES and path.is_file())
        ordered = sorted(pages, key=natural_order)
        unplaced = [
            name
            for path in ordered
            if series_of(name := self.name_of(path)) is None
            and not (place_of(path.stem) or path.name[0] == "_")
        ]
        if len(unplaced) > 1:
            self.warnings.append(guessed_order(unplaced))
        return [Entry(self.inside(path)) for path in ordered]


def guessed_order(names: list[str]) -> str:
    return (
        f"The order of {first_few(names)} was guessed from their names. "
        "To settle it, list the files in reading order in a .txt file, and add that."
    )


def _spelt_otherwise(name: str, base: Path) -> Path | None:
    """On Windows and macOS, case and the encoding of accents do not tell files apart."""

    def folded(text: str) -> str:
        return unicodedata.normalize("NFC", text).casefold()

    try:
        for part in Path(name).parts:
            alike = (path for path in sorted(base.iterdir()) if folded(path.name) == folded(part))
            base = next(alike, base / part)
        return base if base.is_file() else None
    except (OSError, ValueError):
        return None


def of_main_file(file: Path, folder: Path) -> Contents:
    return Contents(file, folder, [Entry(file)], chapters=Chapters.HEADINGS)
