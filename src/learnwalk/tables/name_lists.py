"""Read a list of names, one on each line, as people, spreadsheets, R and pandas write it.

A list is not read as a `Table`, since it has no even rows from which to tell a delimiter: one
line may hold a name, and the next a name and three synonyms, after any separator.
"""

import csv
import re
import unicodedata
from collections.abc import Callable

from learnwalk.files.spreadsheet import guard, unguard

_CELL = re.compile(r' *(?:"((?:[^"]|"")*+)" *(?=[,;\t|]|$)|([^,;\t|]*))[,;\t|]?')
_CELL_OF_TWO_LINES = re.compile(r'(?<![^,;\t\n])("\w[^"\r\n]*+)\r?\n([^"\r\n]*+")(?![^,;\t\r\n])')
_BULLET = re.compile(r"^(?:[-*•]|\d+[.)])\s+")
_R_ROW_NUMBER = re.compile(r'^("\d+") (?=")')
# What R and pandas put above a column that has no name.
_DEFAULT_HEADER = re.compile("x|0|V1")
_NUMBERED_LINE = re.compile(r'"?(\d{1,6})"?[,;\t ](.+)')


def split_list(text: str, is_header: Callable[[list[str]], bool]) -> list[list[str]]:
    """Split a list into rows of cells, at commas, semicolons, bars and tabs.

    Parameters
    ----------
    text : str
        The decoded file.
    is_header : callable
        Says whether the cells of the first row are a header that the caller knows. It is asked
        only if the rows below are numbered, and any other first row is then dropped.

    Returns
    -------
    list of list of str
        The rows, without empty lines, comments, bullets, row numbers, and the header that R and
        pandas give to a column without a name. A row may have empty cells.
    """
    text = unicodedata.normalize("NFC", text).replace("\u200b", "")
    lines = (
        line.strip(" \x1a\ufeff") for line in _CELL_OF_TWO_LINES.sub(r"\1 \2", text).splitlines()
    )
    rows = (
        _split_line(line) for line in lines if not line.lstrip('"').startswith(("#", "sep=", "```"))
    )
    return _without_row_numbers([*filter(any, rows)], is_header)


def as_list_cell(name: str) -> str:
    """Return a name escaped so that `split_list` reads it whole, and no spreadsheet runs it."""
    if re.search(r'[,;|"]', name):
        return '"' + guard(name).replace('"', '""') + '"'
    return f'"{name}"' if _BULLET.match(name) else guard(name)


def whole_line_names(text: str) -> list[str]:
    """Return each line that is not empty as one name, whatever it holds.

    This is for the rows of a matrix, where a name may hold a comma or begin with #, and where
    none may be dropped. Only the header and row numbers of R and pandas are taken off.
    """
    lines = [line for line in text.splitlines() if line.strip()]
    numbered = [_NUMBERED_LINE.fullmatch(line) for line in lines[1:]]
    numbers = [int(match[1]) for match in numbered if match]
    is_header = "".join(lines[:1]).startswith(('"', ",", ";", "\t"))
    if is_header and numbers and numbers in ([*range(len(numbered))], [*range(1, len(lines))]):
        return [next(csv.reader([match[2]], delimiter="\0"))[0] for match in numbered if match]
    return lines


def _split_line(line: str) -> list[str]:
    """Return the cells of one line, without its bullet, its quotes and needless spaces."""
    found = _CELL.findall(_BULLET.sub("", _R_ROW_NUMBER.sub(r"\1,", line)))
    return [
        unguard(" ".join((quoted.replace('""', '"') or bare).split())) for quoted, bare in found
    ]


def _without_row_numbers(
    rows: list[list[str]], is_header: Callable[[list[str]], bool]
) -> list[list[str]]:
    """Drop the row numbers that R and pandas write, and their header for an unnamed column."""
    numbered = [row[0].isdecimal() and any(row[1:]) for row in rows]
    if len(rows) < 2 or not all(numbered[1:]) or len({row[0] for row in rows}) < len(rows):
        return rows[1:] if rows[1:] and _DEFAULT_HEADER.fullmatch("".join(rows[0])) else rows
    header, *body = rows
    body = [row[1:] for row in body]
    if numbered[0]:
        return [header[1:], *body]
    # R's write.table has no title for the numbers.
    header = header[1:] if len(header) >= len(rows[1]) else header
    return [header, *body] if is_header(header) else body
