"""Read the rows of a table, from text or from a workbook, as edges."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from learnwalk.errors import LearnwalkError
from learnwalk.files.spreadsheet import unguard
from learnwalk.limits import MAX_CONCEPTS
from learnwalk.network_files.columns import COLUMNS, find_columns
from learnwalk.network_files.draft import Draft, checked_edges
from learnwalk.network_files.names import clean_name, quoted
from learnwalk.network_files.numerals import decimal_mark, parse_number

HEADER_ROWS = 100
HEADER_ADVICE = f"An edge list has the header {','.join(COLUMNS)} and one row for each edge."
# What a spreadsheet leaves of a name that it took for a formula.
_LOST_NAME = re.compile(r"#(NAME\?|REF!|VALUE!)")


class Row(NamedTuple):
    line: int
    cells: Sequence[str]


def find_header(rows: Iterable[Row]) -> Row | None:
    """The row that names all four columns, or else the one that comes closest."""
    best, most = None, 1
    for row in islice(rows, HEADER_ROWS):
        named = len(find_columns(row.cells))
        if named == len(COLUMNS):
            return row
        if named > most:
            best, most = row, named
    return best


def read_rows(
    header: Row, rows: Iterable[Row], origin: object, delimiter: str = "", unit: str = "line"
) -> Draft:
    """The edges in those of `rows` that stand below `header`."""
    positions = _positions(header, origin, unit)
    names: dict[str, str] = {}
    weights: dict[str, int] = {}
    firsts: dict[str, int] = {}
    found = []
    for line, cells in _body(header, rows, positions, origin, unit):
        source, target, weight, first = (cells[position] for position in positions)
        for cell in (source, target):
            if cell not in names:
                names[cell] = _name(cell, delimiter, f"{origin}, {unit} {line}")
        if len(names) > 2 * MAX_CONCEPTS:
            raise LearnwalkError(
                f"{origin} has more than {MAX_CONCEPTS:,} concepts, the limit. Drop the rarest."
            )
        weights.setdefault(weight, line)
        firsts.setdefault(first, line)
        found.append((line, names[source], names[target], weight, first))

    mark = decimal_mark(weights, firsts, delimiter, origin)
    values = {text: _value(text, mark) for text in weights | firsts}
    edges = ((line, a, b, values[weight], values[first]) for line, a, b, weight, first in found)
    return Draft(checked_edges(edges, origin, unit))


def _positions(header: Row, origin: object, unit: str) -> list[int]:
    found = find_columns(header.cells)
    place = f"{origin}, {unit} {header.line}"
    if missing := [column for column in COLUMNS if column not in found]:
        raise LearnwalkError(f"{place}: the header has no {' or '.join(missing)}. {HEADER_ADVICE}")
    if repeated := [column for column in COLUMNS if len(found[column]) > 1]:
        raise LearnwalkError(f"{place}: the header has {repeated[0]} twice. Keep one.")
    return [found[column][0] for column in COLUMNS]


def _body(
    header: Row, rows: Iterable[Row], positions: list[int], origin: object, unit: str
) -> Iterator[Row]:
    """The rows that should be edges: not empty, not comments, and not the header again."""
    needed = max(positions) + 1
    width = max(index for index, cell in enumerate(header.cells) if cell.strip()) + 1
    weight_label = header.cells[positions[2]]
    for row in rows:
        line, cells = row
        if line <= header.line or not "".join(cells).strip():
            continue
        # A concept may itself begin with #, but its row has numbers.
        if cells[0].lstrip().startswith("#") and not any(
            parse_number(cell, mark) for cell in cells[1:] for mark in ".,"
        ):
            continue
        if len(cells) < needed or "".join(cells[width:]).strip():
            raise LearnwalkError(
                f"{origin}, {unit} {line}: the row that begins {quoted(cells[0])} has "
                f"{'fewer' if len(cells) < needed else 'more'} cells than the header. Give each "
                "row a cell for each column, and put quotes round a cell that holds the separator."
            )
        if cells[positions[2]] != weight_label:
            yield row


def _name(cell: str, delimiter: str, place: str) -> str:
    if delimiter.strip(" ") and delimiter in cell and re.search("[\r\n]", cell):
        raise LearnwalkError(f"{place}: a quotation mark is not closed. Close or remove it.")
    name = unguard(clean_name(cell))
    if _LOST_NAME.fullmatch(name):
        raise LearnwalkError(
            f"{place}: a spreadsheet has replaced a name by {name}. Type it again, as text."
        )
    return name


def _value(text: str, mark: str) -> float | str:
    """The number, or the words for a cell that holds none, which `edge_fault` then reports."""
    number = parse_number(text, mark)
    if number is None:
        return quoted(text.strip()) if text.strip() else "an empty cell"
    return number
