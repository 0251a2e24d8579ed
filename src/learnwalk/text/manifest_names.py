"""Tell from its name that a file is a book's manifest, and which publishing tool it is for.

`contents/manifests.py` has the parser for each tool. This module imports quickly and without the
`text` extra, since `load_network` asks of every file whether it is a manifest.
"""

import os
import re
from enum import Enum, auto
from pathlib import Path

from learnwalk.files.decoding import decode_quietly
from learnwalk.text.formats import BOOK_SUFFIXES


class ManifestKind(Enum):
    """A kind of manifest is one publishing tool's way to list the files of a book."""

    ATLAS = auto()
    BOOKDOWN = auto()
    CARPENTRIES = auto()
    CONTENTS_PAGE = auto()
    EPUB = auto()
    FILE_LIST = auto()
    JUPYTER_BOOK = auto()
    MDBOOK = auto()
    MKDOCS = auto()
    MYST = auto()
    OPENSTAX = auto()
    PRETEXT = auto()
    QUARTO = auto()
    SPHINX = auto()
    SUMMARY = auto()


# Where one folder has several manifests, the one that comes first here counts.
_MANIFEST_NAMES: list[tuple[str, ManifestKind | None]] = [
    (r"project\.ptx", ManifestKind.PRETEXT),
    (r".*collection\.xml", ManifestKind.OPENSTAX),
    (r".*\.opf", ManifestKind.EPUB),
    (r"_quarto\.ya?ml", ManifestKind.QUARTO),
    (r"_bookdown\.ya?ml", ManifestKind.BOOKDOWN),
    (r"book\.toml", ManifestKind.MDBOOK),
    (r"myst\.yml", ManifestKind.MYST),
    (r"_toc\.yml", ManifestKind.JUPYTER_BOOK),
    (r"_toctree\.yml", ManifestKind.JUPYTER_BOOK),
    (r"mkdocs\.ya?ml", ManifestKind.MKDOCS),
    (r"atlas\.json", ManifestKind.ATLAS),
    (r"conf\.py", ManifestKind.SPHINX),
    (r"book\.json", ManifestKind.MDBOOK),  # GitBook's, from which mdBook's descends.
    (r"SUMMARY\.md", ManifestKind.SUMMARY),
    (r"navigation\.md", ManifestKind.SUMMARY),
    (r"_sidebar\.md", ManifestKind.SUMMARY),
    (r"config\.yaml", ManifestKind.CARPENTRIES),
    (r"Book\.txt", ManifestKind.FILE_LIST),  # Leanpub's.
    (r"index\.[Rr]md", ManifestKind.BOOKDOWN),
    (r"_bookdown.+\.ya?ml", ManifestKind.BOOKDOWN),
    (r"_quarto.+\.ya?ml", ManifestKind.QUARTO),
    (r"index\.rst", ManifestKind.SPHINX),
    (r"index\.md", ManifestKind.SPHINX),
    (r"contents\.md", ManifestKind.CONTENTS_PAGE),
    (r"toc\.md", ManifestKind.CONTENTS_PAGE),
    (r"TOC\.md", ManifestKind.CONTENTS_PAGE),
    # No parser reads the rest. A user who names one of them means its folder.
    (r"(?:_?config|hugo)\.(?:ya?ml|toml)|.*\.ncx", None),
    (r"(?:_quarto.*|_bookdown.*|mkdocs|myst|_toc|_toctree)\.(?:ya?ml|toml)", None),
]
_ANY_NAME = re.compile("|".join(f"({pattern})" for pattern, _ in _MANIFEST_NAMES), re.DOTALL)
_LIST_SUFFIXES = (".txt", ".text", ".list", ".lst", "")
_LONGEST_LIST_BYTES = 2_000_000
"""A longer file is not looked into, and is taken for a book of plain text or a table."""


def is_manifest(path: Path) -> bool:
    """Return whether a file is a plain list of files, or has the name of a book's manifest.

    The settings of a site, such as _config.yml, count too, since they stand for their folder.
    """
    if path.suffix.lower() in _LIST_SUFFIXES:
        # Only its lines can tell, since even Book.txt may be prose or a table.
        return bool(listed_names(path))
    return bool(_ANY_NAME.fullmatch(path.name))


def rank_and_kind(path: Path) -> tuple[int, ManifestKind] | None:
    """Return the rank and kind of manifest that a file's name suggests, or None if no parser fits.

    Of several manifests in one folder, the one with the lowest rank counts.
    """
    found = _ANY_NAME.fullmatch(path.name)
    if not (found and found.lastindex):
        return None
    rank = found.lastindex - 1
    kind = _MANIFEST_NAMES[rank][1]
    return (rank, kind) if kind else None


def listed_names(path: Path) -> list[str]:
    """Return the lines of a plain list of files, or an empty list if `path` is some other file."""
    if path.suffix.lower() not in _LIST_SUFFIXES:
        return []
    if not path.is_file() or path.stat().st_size > _LONGEST_LIST_BYTES:
        return []
    text = decode_quietly(path.read_bytes())
    lines = (line.strip().strip('"').replace("\\", "/") for line in text.splitlines())
    # Leanpub's Book.txt has lines such as "mainmatter:".
    names = [line for line in lines if line and line[0] != "#" and not line.endswith("matter:")]
    # Misspelt names must not turn the list into a book of plain text.
    likely = sum(_may_name_file(name, path.parent) for name in names[:100])
    return names if 2 * likely > len(names[:100]) else []


def _may_name_file(line: str, folder: Path) -> bool:
    """Return whether a line names something in `folder`, or looks like the name of a chapter."""
    if line.strip("./") and os.path.exists(folder / line):  # noqa: PTH110, which never raises
        return True
    return Path(line).suffix.lower() in BOOK_SUFFIXES and not set(line) & set(",;\t")
