"""Read and write the list of concepts that users edit. It needs no `text` extra.

A list has one concept a line, with its synonyms after it. `tables.name_lists` splits the lines into
cells, however they were saved. This module says what the cells mean.
"""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from learnwalk.errors import LearnwalkError
from learnwalk.files.atomic import write_atomically
from learnwalk.files.decoding import decode_text
from learnwalk.limits import MAX_BOOK_CONCEPTS, MAX_LIST_BYTES, MAX_NAME_LENGTH
from learnwalk.tables.name_lists import as_list_cell, split_list

# A header is sought in so many rows, since a title may stand above it.
_HEADER_ROWS = 10
_SYNONYM_HEADER = re.compile(r"synonym|alias", re.IGNORECASE)
_NAME_HEADER = re.compile(r"(key )?(concepts?|terms?|names?)( names?)?", re.IGNORECASE)
_INSTRUCTIONS = (
    "# One concept a line. Synonyms follow its name, after commas.\n"
    "# To undo a merge, move the synonym to a line of its own.\n"
    "# Plurals and other inflections are found without being listed.\n"
)


class Concept(NamedTuple):
    """A concept has one name, and may have synonyms that count as mentions of it."""

    name: str
    synonyms: tuple[str, ...] = ()


ConceptNames = Sequence[str | Sequence[str]]
"""A list of concepts in Python. Each item is a name, or a name followed by its synonyms."""


def read_concept_list(
    source: Path | str | ConceptNames, encoding: str | None = None
) -> list[Concept]:
    """Return the concepts of a user's list, in its order.

    Parameters
    ----------
    source : Path, str or sequence
        A file with one concept a line, and its synonyms after commas, semicolons, bars or tabs.
        Empty lines, lines that begin with #, and a header such as "concept,synonyms" are skipped.
        Or a sequence whose items are each a name, a `Concept`, or a name and its synonyms.
    encoding : str, optional
        The encoding of the file, if it is not Unicode.

    Returns
    -------
    list of Concept
        A name that is listed twice, in any case, is one concept with the synonyms of both.

    Raises
    ------
    LearnwalkError
        If the file is missing, or the list is empty or passes a limit.
    """
    if isinstance(source, str | PathLike):
        origin, entries = str(source), _entries_of_file(Path(source), encoding)
    else:
        origin, entries = "The list", map(_clean_entry, source)
    rows = [entry for entry in entries if entry]
    # Each inner dict is an ordered set of a concept's name and its synonyms.
    concepts: dict[str, dict[str, None]] = {}
    for name, *synonyms in rows:
        concepts.setdefault(name.casefold(), {name: None}).update(dict.fromkeys(synonyms))
    if not concepts:
        raise LearnwalkError(f"{origin} lists no concepts. Write one on each line.")
    if len(longest := max((name for row in rows for name in row), key=len)) > MAX_NAME_LENGTH:
        raise LearnwalkError(
            f"{origin} has a concept of over {MAX_NAME_LENGTH} characters, the limit, which begins "
            f"{longest[:40]!r}. Write one concept on each line."
        )
    if sum(map(len, concepts.values())) > MAX_BOOK_CONCEPTS:
        raise LearnwalkError(
            f"{origin} lists more than {MAX_BOOK_CONCEPTS:,} concepts and synonyms, the limit. "
            "Leave out the rarest."
        )
    return [Concept(name, tuple(synonyms)) for name, *synonyms in concepts.values()]


def write_concept_list(path: Path, concepts: Iterable[Concept]) -> None:
    """Write concepts to a file that `read_concept_list` reads back, under a note on editing it."""
    lines = (", ".join(map(as_list_cell, (name, *synonyms))) + "\n" for name, synonyms in concepts)
    # With a header, a first concept that is itself called "term" is not taken for one.
    write_atomically(path, f"{_INSTRUCTIONS}concept, synonyms\n{''.join(lines)}")


def _clean_entry(entry: str | Sequence[str]) -> list[str]:
    """Return an item of a Python list as a name and its synonyms, with plain, single spaces."""
    if isinstance(entry, Concept):
        entry = (entry.name, *entry.synonyms)
    names = [entry] if isinstance(entry, str) else entry
    return [unicodedata.normalize("NFC", " ".join(name.split())) for name in names if name.strip()]


def _entries_of_file(path: Path, encoding: str | None) -> Iterator[list[str]]:
    """Yield each row of a file as a name and its synonyms, from the columns that a header names."""
    rows = split_list(_read_text(path, encoding), partial(_is_header, is_first=True))
    at = next((at for at, row in enumerate(rows[:_HEADER_ROWS]) if _is_header(row, at == 0)), -1)
    titles = list(enumerate(rows[at] if at >= 0 else []))
    name_column = [column for column, title in titles if _NAME_HEADER.fullmatch(title)][:1]
    not_synonyms = {
        column for column, title in titles if title and not _SYNONYM_HEADER.match(title)
    }
    for row in rows[at + 1 :]:
        cells = [row[column] for column in name_column if column < len(row)]
        cells += [cell for column, cell in enumerate(row) if column not in not_synonyms]
        name, *others = [cell for cell in cells if cell] or [""]
        # A spreadsheet keeps several synonyms in one cell.
        synonyms = (part.strip() for cell in others for part in re.split("[,;|]", cell))
        yield [text for text in (name, *synonyms) if text]


def _read_text(path: Path, encoding: str | None) -> str:
    """Return the text of a list's file, refusing one that is missing or too large."""
    if not path.is_file():
        raise LearnwalkError(f"There is no list of concepts {path}. Check the name.")
    if path.stat().st_size > MAX_LIST_BYTES:
        raise LearnwalkError(
            f"{path} is larger than {MAX_LIST_BYTES // 10**6} MB, the limit for a list of "
            "concepts. Check that it is the list, and not the book."
        )
    return decode_text(path.read_bytes(), path, encoding)


def _is_header(row: list[str], is_first: bool) -> bool:
    """Return whether a row holds the titles of columns.

    In algebra "term" may be a concept, so it is a title only beside "synonyms". "Concept" is one
    on its own too, in the first row.
    """
    titles = [cell.lower() for cell in row if _NAME_HEADER.fullmatch(cell)]
    if titles and any(map(_SYNONYM_HEADER.match, row)):
        return True
    return is_first and any("concept" in title for title in titles)
