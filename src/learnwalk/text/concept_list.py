"""The list of concepts that users write and edit. Works without the `text` extra."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from learnwalk.errors import LearnwalkError
from learnwalk.files.atomic import write_atomically
from learnwalk.files.decoding import decode_text
from learnwalk.files.spreadsheet import guard, unguard
from learnwalk.limits import MAX_BOOK_CONCEPTS, MAX_LIST_BYTES, MAX_NAME_LENGTH

_CELL = re.compile(r' *(?:"((?:[^"]|"")*+)" *(?=[,;\t|]|$)|([^,;\t|]*))[,;\t|]?')
_CELL_OF_TWO_LINES = re.compile(r'(?<![^,;\t\n])("\w[^"\r\n]*+)\r?\n([^"\r\n]*+")(?![^,;\t\r\n])')
_BULLET = re.compile(r"^(?:[-*•]|\d+[.)])\s+")
_R_ROW_NUMBER = re.compile(r'^("\d+") (?=")')
_DEFAULT_HEADER = re.compile("x|0|V1")
_TITLE_ROWS = 10
_SYNONYM_HEADER = re.compile(r"synonym|alias", re.IGNORECASE)
_NAME_HEADER = re.compile(r"(key )?(concepts?|terms?|names?)( names?)?", re.IGNORECASE)
_INSTRUCTIONS = (
    "# One concept a line. Synonyms follow its name, after commas.\n"
    "# To undo a merge, move the synonym to a line of its own.\n"
    "# Plurals and other inflections are found without being listed.\n"
)


class Concept(NamedTuple):
    name: str
    synonyms: tuple[str, ...] = ()


Listed = Sequence[str | Sequence[str]]
"""Names, each alone or followed by its synonyms."""


def read_concept_list(source: Path | str | Listed, encoding: str | None = None) -> list[Concept]:
    """One concept a line, with its synonyms after commas, semicolons, bars or tabs.

    Empty lines, lines that begin with #, and a header such as "concept,synonyms" are skipped.
    A name that is listed twice is one concept.
    """
    if isinstance(source, str | PathLike):
        path = str(source)
        cells = _without_row_numbers([*filter(any, map(_cells, _lines(Path(source), encoding)))])
        rows = [row for row in _by_header(cells) if row]
    else:
        path = "The list"
        rows = [row for row in map(_phrases, source) if row]
    names: dict[str, dict[str, None]] = {}
    for name, *synonyms in rows:
        names.setdefault(name.casefold(), {name: None}).update(dict.fromkeys(synonyms))
    if not names:
        raise LearnwalkError(f"{path} lists no concepts. Write one on each line.")
    if len(longest := max((cell for row in rows for cell in row), key=len)) > MAX_NAME_LENGTH:
        raise LearnwalkError(
            f"{path} has a concept of over {MAX_NAME_LENGTH} characters, the limit, which begins "
            f"{longest[:40]!r}. Write one concept on each line."
        )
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
    text = _CELL_OF_TWO_LINES.sub(r"\1 \2", text.replace("\u200b", ""))
    lines = (line.strip(" \x1a\ufeff") for line in text.splitlines())
    return [line for line in lines if not line.lstrip('"').startswith(("#", "sep=", "```"))]


def _cells(line: str) -> list[str]:
    found = _CELL.findall(_BULLET.sub("", _R_ROW_NUMBER.sub(r"\1,", line)))
    return [
        unguard(" ".join((quoted.replace('""', '"') or bare).split())) for quoted, bare in found
    ]


def _phrases(entry: str | Sequence[str]) -> list[str]:
    if isinstance(entry, Concept):
        entry = (entry.name, *entry.synonyms)
    phrases = [entry] if isinstance(entry, str) else entry
    return [unicodedata.normalize("NFC", " ".join(p.split())) for p in phrases if p.strip()]


def _without_row_numbers(rows: list[list[str]]) -> list[list[str]]:
    """R and pandas number the rows, and head a column that has no name with x or 0."""
    numbered = [row[0].isdecimal() and any(row[1:]) for row in rows]
    if len(rows) < 2 or not all(numbered[1:]) or len({row[0] for row in rows}) < len(rows):
        return rows[1:] if rows[1:] and _DEFAULT_HEADER.fullmatch("".join(rows[0])) else rows
    header, *body = rows
    body = [row[1:] for row in body]
    if numbered[0]:
        return [header[1:], *body]
    # R's write.table has no title for the numbers.
    header = header[1:] if len(header) >= len(rows[1]) else header
    return [header, *body] if _is_header(header, is_first=True) else body


def _by_header(rows: list[list[str]]) -> Iterator[list[str]]:
    """Each row as its name and then its synonyms. A header says which columns those are."""
    at = next((at for at, row in enumerate(rows[:_TITLE_ROWS]) if _is_header(row, at == 0)), -1)
    header = rows[at] if at >= 0 else []
    names = [column for column, title in enumerate(header) if _NAME_HEADER.fullmatch(title)][:1]
    skipped = {
        column for column, title in enumerate(header) if title and not _SYNONYM_HEADER.match(title)
    }
    for row in rows[at + 1 :]:
        cells = [row[column] for column in names if column < len(row)]
        cells += [cell for column, cell in enumerate(row) if column not in skipped]
        name, *others = [cell for cell in cells if cell] or [""]
        # A spreadsheet keeps several synonyms in one cell.
        synonyms = (part.strip() for cell in others for part in re.split("[,;|]", cell))
        yield [phrase for phrase in (name, *synonyms) if phrase]


def _is_header(row: list[str], is_first: bool) -> bool:
    """In algebra "term" may be a concept, so it heads a column only beside "synonyms"."""
    titles = [cell.lower() for cell in row if _NAME_HEADER.fullmatch(cell)]
    if titles and any(map(_SYNONYM_HEADER.match, row)):
        return True
    return is_first and any("concept" in title for title in titles)


def _quoted(name: str) -> str:
    if re.search(r'[,;|"]', name):
        return '"' + guard(name).replace('"', '""') + '"'
    return f'"{name}"' if _BULLET.match(name) else guard(name)
