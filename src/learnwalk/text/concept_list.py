"""The list of concepts that users write and edit. Works without the `text` extra."""

import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from learnwalk.atomic import write_atomically
from learnwalk.decoding import decode_text
from learnwalk.errors import LearnwalkError
from learnwalk.spreadsheet import guard, unguard
from learnwalk.text.limits import MAX_BOOK_CONCEPTS, MAX_LIST_BYTES

_CELL = re.compile(r'\s*(?:"((?:[^"]|"")*+)"\s*(?=[,;\t|]|$)|([^,;\t|]*))[,;\t|]?')
_BULLET = re.compile(r"^(?:[-*•]|\d+[.)])\s+")
_HEADER = re.compile(r"(key )?(concepts?|terms?|names?)( names?)?", re.IGNORECASE)
_INSTRUCTIONS = (
    "# One concept a line. Synonyms follow its name, after commas.\n"
    "# Plurals and other inflections are found without being listed.\n"
)


class Concept(NamedTuple):
    name: str
    synonyms: tuple[str, ...] = ()


def read_concept_list(path: Path, encoding: str | None = None) -> list[Concept]:
    """One concept a line, with its synonyms after commas, semicolons, bars or tabs.

    Empty lines, lines that begin with #, and a header such as "concept,synonyms" are skipped.
    A name that is listed twice is one concept.
    """
    rows = [cells for line in _lines(path, encoding) if (cells := _cells(line))]
    if rows and _HEADER.fullmatch(rows[0][0]) and _is_header(rows[0]):
        del rows[0]
    names: dict[str, dict[str, None]] = {}
    for name, *synonyms in rows:
        names.setdefault(name.casefold(), {name: None}).update(dict.fromkeys(synonyms))
    if not names:
        raise LearnwalkError(f"{path} lists no concepts. Write one on each line.")
    if sum(map(len, names.values())) > MAX_BOOK_CONCEPTS:
        raise LearnwalkError(
            f"{path} lists more than {MAX_BOOK_CONCEPTS:,} concepts and synonyms, the limit. "
            "Leave out the rarest."
        )
    return [Concept(name, tuple(synonyms)) for name, *synonyms in names.values()]


def write_concept_list(path: Path, concepts: Iterable[Concept]) -> None:
    lines = (", ".join(map(_quoted, (name, *synonyms))) + "\n" for name, synonyms in concepts)
    # With a header, a first concept that is itself called "term" is not taken for one.
    write_atomically(path, f"{_INSTRUCTIONS}concept, synonyms\n{''.join(lines)}")


def _lines(path: Path, encoding: str | None) -> list[str]:
    if not path.is_file():
        raise LearnwalkError(f"There is no list of concepts {path}. Check the name.")
    if path.stat().st_size > MAX_LIST_BYTES:
        raise LearnwalkError(
            f"{path} is larger than {MAX_LIST_BYTES // 10**6} MB, the limit for a list of "
            "concepts. Check that it is the list, and not the book."
        )
    text = unicodedata.normalize("NFC", decode_text(path.read_bytes(), path, encoding))
    lines = (line.strip(" \t\x1a\ufeff") for line in text.replace("\u200b", "").splitlines())
    return [line for line in lines if not line.lstrip('"').startswith(("#", "sep="))]


def _cells(line: str) -> list[str]:
    found = _CELL.findall(_BULLET.sub("", line))
    cells = (" ".join((quoted.replace('""', '"') or bare).split()) for quoted, bare in found)
    return [unguard(cell) for cell in cells if cell]


def _is_header(row: list[str]) -> bool:
    """ "Term" alone may be a concept of algebra, but "concept" alone is a heading."""
    if len(row) == 1:
        return "concept" in row[0].lower()
    return row[1].lower().startswith(("synonym", "alias"))


def _quoted(name: str) -> str:
    if re.search(r'[,;|"]', name):
        return '"' + guard(name).replace('"', '""') + '"'
    return f'"{name}"' if _BULLET.match(name) else guard(name)
