"""Find a book's contents: which files make it, and in what order they are read.

`search.find_contents` is the entry point, and returns the `Contents` that are defined here. They
come from a manifest (`manifests.py`, `toctrees.py`), from a main file that includes the rest
(`search.py`), or else from a folder's own files (`folders.py`). No file is parsed in full for this.
The choices rest on the files' names (`file_names.py`) and on a glance at each (`inventory.py`).
"""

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
from learnwalk.text.contents.file_names import natural_order, number_prefix, place_in_book
from learnwalk.text.formats import BOOK_SUFFIXES, HOW_TO_CONVERT, IMPLIED_SUFFIXES


@dataclass
class Entry:
    """An entry is one line of the contents: a file, a title or both, with the entries below it."""

    file: Path | None = None
    title: str = ""
    children: list["Entry"] = field(default_factory=list)
    is_part: bool | None = None
    """Whether its children are chapters, or None if the manifest does not say."""

    def files(self) -> Iterator[Path]:
        """Yield the entry's own file and then those of the entries below it, in order."""
        if self.file:
            yield self.file
        for child in self.children:
            yield from child.files()


class ChapterRule(Enum):
    """A chapter rule says whether entries or headings open the chapters of a book."""

    ENTRIES = auto()
    """Each top entry is a chapter, or a part whose entries are chapters."""
    HEADINGS = auto()
    """The files are joined as if they were one, and their headings decide."""
    EITHER = auto()
    """An entry is a chapter, unless its headings show it to be several, or a piece of one."""


@dataclass
class Contents:
    """The contents are a book's files as a tree of entries, with what was learnt in finding them.

    The parser of a manifest fills them in, and makes its entries with `entry_for` and
    `entries_matching`, which keep every file inside the book's folder.
    """

    origin: Path
    """The manifest, the main file or the folder that gave the order."""
    folder: Path
    """The book's folder. Nothing outside it may be read."""
    entries: list[Entry] = field(default_factory=list)
    title: str = ""
    chapter_rule: ChapterRule = ChapterRule.ENTRIES
    ordered_by: str = ""
    """What gave the order, in words that follow "The order is from"."""
    manifest: Path | None = None
    """The manifest that was parsed first. It may lead to `origin`, as book.toml to SUMMARY.md."""
    missing: list[str] = field(default_factory=list)
    """The names that are listed, but of which there is no file."""
    passed_over: dict[Path, str] = field(default_factory=dict)
    """The files that are not to be read, each with the reason."""
    unlisted: dict[Path, str] = field(default_factory=dict)
    """Reasons for the account to give, if the book turns out not to include these files."""
    warnings: list[str] = field(default_factory=list)
    components: frozenset[str] | None = None
    """The components of a PreTeXt book that are to be read, or None for all."""
    _entries_counted: int = 0

    def files(self) -> list[Path]:
        """Return the files of all entries in reading order, each once."""
        return list(dict.fromkeys(Entry(children=self.entries).files()))

    def name_of(self, path: Path) -> str:
        """Return a path as messages give it, relative to the book's folder."""
        return Path(os.path.relpath(path, self.folder)).as_posix()

    def count_entry(self) -> None:
        """Count one more entry of the manifest, and raise an error if there are far too many.

        The count is needed because aliases let a few lines of YAML repeat each other without end.
        """
        self._entries_counted += 1
        if self._entries_counted > 2 * MAX_FILES:
            raise LearnwalkError(
                f"{self.origin} lists more than {MAX_FILES:,} files, the limit. Add a part of it."
            )

    def find_file(self, name: str, base: Path) -> Path | None:
        """Return the file that a manifest names, starting from the folder `base`, or None.

        The name may lack its suffix, be written as a link, differ in case, or be that of a folder
        with a front page.
        """
        self.count_entry()
        for spelling in dict.fromkeys((name, unquote(name.partition("#")[0]))):
            for ending in ("", *IMPLIED_SUFFIXES, "/index.md", "/README.md"):
                if os.path.isfile(path := base / f"{spelling}{ending}"):  # noqa: PTH113
                    return self.resolve_inside(path)
        found = _find_ignoring_case(name, base) if Path(name).suffix else None
        return found and self.resolve_inside(found)

    def resolve_inside(self, path: Path) -> Path:
        """Return a path with its links resolved, or refuse it if it leaves the book's folder."""
        if not (found := path.resolve()).is_relative_to(self.folder):
            raise LearnwalkError(
                f"{self.origin} names {self.name_of(path)}, which is outside the book's folder "
                f"{self.folder}. Copy it into that folder, or add a folder that holds both."
            )
        return found

    def entry_for(self, name: str, base: Path, title: str = "") -> Entry:
        """Return the entry for a name in a manifest, which starts from the folder `base`.

        The entry has no file if the name is a web address. Nor has it if the file is missing or in
        a format that is not read, and both of those are recorded for a warning.
        """
        if not name or "://" in name or name.startswith(("mailto:", "#")):
            return Entry(title=title)
        file = self.find_file(name.removeprefix("/"), base)
        if file is None:
            self.missing.append(name[:200])
        elif file.suffix.lower() not in BOOK_SUFFIXES:
            advice = HOW_TO_CONVERT.get(file.suffix.lower(), "Save it as Markdown or HTML.")
            self.warnings.append(
                f"Did not read {self.name_of(file)}, which {self.origin.name} lists. {advice}"
            )
            file = None
        return Entry(file, title)

    def entries_matching(self, pattern: str, base: Path) -> list[Entry]:
        """Return an entry for each readable file under `base` that matches a glob pattern.

        They are sorted by `natural_order`. A warning is recorded if several names have no number
        and no word like "preface" to place them.
        """
        self.count_entry()
        # pathlib takes ** only as a whole name, and then only for folders.
        pattern = re.sub(r"\*\*+(?!/)", "**/*", pattern.strip("/"))
        try:
            found = set() if ".." in pattern else {*base.glob(pattern), *base.glob(f"{pattern}.*")}
        except (ValueError, IndexError, OSError):
            return []
        files = (path for path in found if path.suffix.lower() in BOOK_SUFFIXES and path.is_file())
        ordered = sorted(files, key=natural_order)
        unplaced = [
            name
            for path in ordered
            if number_prefix(name := self.name_of(path)) is None
            and not (place_in_book(path.stem) or path.name[0] == "_")
        ]
        if len(unplaced) > 1:
            self.warnings.append(guessed_order_warning(unplaced))
        return [Entry(self.resolve_inside(path)) for path in ordered]


def guessed_order_warning(names: list[str]) -> str:
    """Return the warning that only the alphabet gave the order of these files."""
    return (
        f"The order of {first_few(names)} was guessed from their names. "
        "To settle it, list the files in reading order in a .txt file, and add that."
    )


def _find_ignoring_case(name: str, base: Path) -> Path | None:
    """Return the file under `base` whose path differs from `name` at most in case, or None.

    Accents may also be encoded differently. Authors on Windows or macOS may not notice such
    differences.
    """

    def folded(text: str) -> str:
        return unicodedata.normalize("NFC", text).casefold()

    try:
        for part in Path(name).parts:
            alike = (path for path in sorted(base.iterdir()) if folded(path.name) == folded(part))
            base = next(alike, base / part)
        return base if base.is_file() else None
    except (OSError, ValueError):
        return None
