"""Read and write the list of concepts that users edit. It needs no `text` extra.

A list has one concept a line, with its synonyms after it. `tables.name_lists` splits the lines into
cells, however they were saved. This module says what the cells mean. A column headed "mark" stars a
concept as key, or strikes it from the list:

    concept, mark, synonyms
    velocity, starred, speed
    goat, struck
"""

import re
import unicodedata
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import partial
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from learnwalk.errors import LearnwalkError
from learnwalk.files.atomic import write_atomically
from learnwalk.files.decoding import decode_text
from learnwalk.limits import MAX_BOOK_CONCEPTS, MAX_LIST_BYTES, MAX_NAME_LENGTH
from learnwalk.tables.name_lists import as_list_cell, split_list

LIST_HEADER = ("concept", "mark", "synonyms")
"""The titles of the columns in a list that has marks."""
STARRED, STRUCK = "starred", "struck"
"""The marks of a key concept, and of a name that is no concept."""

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


class ConceptList(list[Concept]):
    """A concept list holds a user's concepts in order, and says which were starred or struck.

    Attributes
    ----------
    starred : tuple of str
        The names of the concepts that the user calls key.
    struck : tuple of str
        The names that the user strikes. They are not among the list's items.
    """

    starred: tuple[str, ...] = ()
    struck: tuple[str, ...] = ()

    def key_concepts(self) -> list[Concept]:
        """Return the starred concepts, or all of them if none is starred."""
        starred = set(self.starred)
        return [concept for concept in self if not starred or concept.name in starred]


ConceptNames = Sequence[str | Sequence[str]]
"""A list of concepts in Python. Each item is a name, or a name followed by its synonyms."""


def read_concept_list(
    source: Path | str | ConceptNames, encoding: str | None = None
) -> ConceptList:
    """Return the concepts of a user's list, in its order.

    Parameters
    ----------
    source : Path, str or sequence
        A file with one concept a line, and its synonyms after commas, semicolons, bars or tabs.
        Empty lines, lines that begin with #, and a header such as "concept,synonyms" are skipped.
        A column that the header calls "mark" may say "starred" or "struck".
        Or a sequence whose items are each a name, a `Concept`, or a name and its synonyms.
    encoding : str, optional
        The encoding of the file, if it is not Unicode.

    Returns
    -------
    ConceptList
        A name that is listed twice, in any case, is one concept with the synonyms of both. If
        either line is struck, the concept is.

    Raises
    ------
    LearnwalkError
        If the file is missing, or the list is empty, has an unknown mark or passes a limit.
    """
    if isinstance(source, str | PathLike):
        origin, entries = str(source), list(_entries_of_file(Path(source), encoding))
    else:
        origin, entries = "The list", [("", _clean_entry(entry)) for entry in source]
    struck, starred = (
        {row[0].casefold(): row[0] for mark, row in entries if row and mark == wanted}
        for wanted in (STRUCK, STARRED)
    )
    rows = [row for _, row in entries if row and row[0].casefold() not in struck]
    # Each inner dict is an ordered set of a concept's name and its synonyms.
    concepts: dict[str, dict[str, None]] = {}
    for name, *synonyms in rows:
        concepts.setdefault(name.casefold(), {name: None}).update(dict.fromkeys(synonyms))
    if struck and not concepts:
        raise LearnwalkError(f"{origin} strikes every concept. Keep some.")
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
    listed = ConceptList(Concept(name, tuple(synonyms)) for name, *synonyms in concepts.values())
    listed.starred = tuple(name for name, _ in listed if name.casefold() in starred)
    listed.struck = tuple(struck.values())
    return listed


def write_concept_list(
    path: Path, concepts: Iterable[Concept], starred: Collection[str] = ()
) -> None:
    """Write concepts to a file that `read_concept_list` reads back, under a note on editing it."""
    # With a header, a first concept that is itself called "term" is not taken for one.
    rows = [list(LIST_HEADER)]
    rows += ([name, STARRED * (name in starred), *synonyms] for name, synonyms in concepts)
    if not starred:
        rows = [[name, *synonyms] for name, _, *synonyms in rows]
    lines = (", ".join(map(as_list_cell, row)).removesuffix(", ") + "\n" for row in rows)
    write_atomically(path, _INSTRUCTIONS + "".join(lines))


def _clean_entry(entry: str | Sequence[str]) -> list[str]:
    """Return one item of `ConceptNames` as [name, *synonyms], without extra spaces or blanks."""
    if isinstance(entry, Concept):
        entry = (entry.name, *entry.synonyms)
    names = [entry] if isinstance(entry, str) else entry
    return [unicodedata.normalize("NFC", " ".join(name.split())) for name in names if name.strip()]


def _entries_of_file(path: Path, encoding: str | None) -> Iterator[tuple[str, list[str]]]:
    """Yield (mark, [name, *synonyms]) for each row of a list's file.

    The mark is "starred", "struck" or "", and any other is refused. A header, if there is one, says
    which columns hold what.
    """
    rows = split_list(_read_text(path, encoding), partial(_is_header, is_first=True))
    at = next((at for at, row in enumerate(rows[:_HEADER_ROWS]) if _is_header(row, at == 0)), -1)
    titles = list(enumerate(rows[at] if at >= 0 else []))
    name_column = [column for column, title in titles if _NAME_HEADER.fullmatch(title)][:1]
    mark_column = _mark_column([title.lower() for _, title in titles], rows[at + 1 :])
    not_synonyms = {
        column for column, title in titles if title and not _SYNONYM_HEADER.match(title)
    }
    for row in rows[at + 1 :]:
        cells = [row[column] for column in name_column if column < len(row)]
        cells += [cell for column, cell in enumerate(row) if column not in not_synonyms]
        name, *others = [cell for cell in cells if cell] or [""]
        # A spreadsheet keeps several synonyms in one cell.
        synonyms = (part.strip() for cell in others for part in re.split("[,;|]", cell))
        mark = "".join(row[column] for column in mark_column if column < len(row))
        if mark.lower() not in ("", STARRED, STRUCK):
            raise LearnwalkError(
                f"{path} gives {name[:40]!r} the mark {mark[:40]!r}. Write {STARRED}, {STRUCK} "
                "or nothing in the column of marks, and put synonyms after it."
            )
        yield mark.lower(), [text for text in (name, *synonyms) if text]


def _mark_column(titles: list[str], rows: list[list[str]]) -> list[int]:
    """Return a list with the index of the column that stars and strikes, or an empty one.

    In a user's own table, a column titled "mark" may hold something else, such as a grade.
    """
    if LIST_HEADER[1] not in titles:
        return []
    column = titles.index(LIST_HEADER[1])
    cells = {row[column].lower() for row in rows if column < len(row)}
    return [column] if tuple(titles[:3]) == LIST_HEADER or cells & {STARRED, STRUCK} else []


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
