"""Tell a book's manifest from other files. Importable without the `text` extra."""

import codecs
import os
import re
from pathlib import Path

from learnwalk.text.formats import BOOK_SUFFIXES

_NAMES = re.compile(
    r"(_quarto.*|_bookdown.*|mkdocs|myst|_toc(tree)?|_config|config|hugo)\.(ya?ml|toml)|book\.(toml|json)"
    r"|atlas\.json|conf\.py|project\.ptx|(SUMMARY|contents|toc|TOC)\.md|.*collection\.xml|.*\.(opf|ncx)"
)
_LONGEST_LIST = 2_000_000


def is_manifest(path: Path) -> bool:
    """Whether the file says which others make a book."""
    return bool(_NAMES.fullmatch(path.name) or listed_names(path))


def listed_names(path: Path) -> list[str]:
    """The lines of a plain list of files, or nothing if `path` is some other file."""
    if path.suffix.lower() not in (".txt", ".text", ".list", ".lst", ""):
        return []
    if not path.is_file() or path.stat().st_size > _LONGEST_LIST:
        return []
    data = path.read_bytes()
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = data.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError:
        text = data.decode("cp1252", "replace")
    lines = (line.strip().strip('"').replace("\\", "/") for line in text.splitlines())
    # Leanpub's Book.txt has lines such as "mainmatter:".
    names = [line for line in lines if line and line[0] != "#" and not line.endswith("matter:")]
    # Misspelt names must not turn the list into a book of plain text.
    likely = sum(_names_file(name, path.parent) for name in names[:100])
    return names if 2 * likely > len(names[:100]) else []


def _names_file(line: str, folder: Path) -> bool:
    if line.strip("./") and os.path.exists(folder / line):  # noqa: PTH110, which never raises
        return True
    return Path(line).suffix.lower() in BOOK_SUFFIXES and not set(line) & set(",;\t")
