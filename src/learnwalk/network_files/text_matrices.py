"""Parse a matrix that was saved as text: in Matrix Market, or as a table with names.

pandas and R write the concepts' names above the columns, and mostly before the rows too.
"""

import io
import re
import warnings
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from learnwalk.errors import LearnwalkError
from learnwalk.files.bounded import reporting_damage
from learnwalk.files.decoding import decode_quietly
from learnwalk.limits import MAX_CONCEPTS
from learnwalk.tables.cells import (
    as_name,
    find_decimal_mark,
    is_blank,
    parse_number,
    quoted,
)
from learnwalk.tables.table import (
    SAMPLE_ROWS,
    Row,
    Spellings,
    Table,
    find_columns,
    loose_name,
    names_its_rows,
)

# Some collections write the banner with one percent sign.
MATRIX_MARKET_START = re.compile(rb"\W{0,9}%\s*MatrixMarket", re.IGNORECASE)


def read_matrix_market(data: bytes, path: Path) -> Any:
    """Return the dense or sparse matrix in the bytes of a Matrix Market file."""
    from scipy.io import mminfo, mmread

    banner, _, body = decode_quietly(data).strip().replace("\r", "\n").partition("\n")
    # SciPy wants the banner spelt exactly, and nothing but entries below the size line.
    kind = " ".join(banner.lower().partition("matrixmarket")[2].split())
    body = re.sub(r"(?m)^[ \t]*(?:%.*)?\n", "", body + "\n")
    data = f"%%MatrixMarket {kind}\n{body}".encode()
    with reporting_damage(path, "a Matrix Market file"):
        rows, columns, entries, form, field, _ = mminfo(io.BytesIO(data))
        if max(rows, columns) > MAX_CONCEPTS:
            raise LearnwalkError(f"{path} has more than {MAX_CONCEPTS:,} concepts, the limit.")
        if entries > len(data) + rows:
            raise ValueError(f"it declares {entries:,} entries, and is too short for them")
        # SciPy would read 2,5 as 2, and so too 2.5 where integers are declared.
        if stray := re.search(r"(?i)[^\d\s.e+\-infa]", body):
            raise ValueError(f"it has {stray[0]!r} among its numbers")
        first_entry = "".join(body.split("\n", 2)[1:2]).split()
        if field == "integer" or (field == "pattern" and len(first_entry) == 3):
            data = data.replace(field.encode(), b"real", 1)
        # SciPy announces that it will return sparse arrays, which is what is wanted here.
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            matrix = mmread(io.BytesIO(data))
        return sparse.coo_array(matrix) if form == "coordinate" else matrix


def is_named_matrix(table: Table, spellings: Spellings) -> bool:
    """Return whether a table is a square of numbers, under a header that names the concepts.

    The rows need not begin with their names. But if they do not, and the header has two of the
    columns in `spellings`, the table is a list of edges.
    """
    if not table.has_header or names_its_rows(table.labels, table.sample):
        return table.has_header
    size, rows = len(table.labels), len(table.sample)
    return (
        size > 2
        and min(size, SAMPLE_ROWS) <= rows <= size
        and len(find_columns(table.labels, spellings)) < 2
        and all(map(table.is_numeric, range(size)))
    )


def read_named_matrix(table: Table) -> tuple[sparse.coo_array, list[str]]:
    """Return the matrix in a table for which `is_named_matrix` holds, and the names of its rows.

    An empty cell or NA is 0, and so is anything on the diagonal that is not a number.

    Raises
    ------
    LearnwalkError
        If the rows and the columns are not of the same concepts, or a cell is not a number.
    """
    start = int(names_its_rows(table.labels, table.sample))
    above = list(map(as_name, table.labels[start:]))
    if len(above) > MAX_CONCEPTS:
        raise LearnwalkError(f"{table.origin} has more than {MAX_CONCEPTS:,} concepts, the limit.")
    # Each row keeps its name, and then the position and content of each cell that may be an edge.
    rows, lines = [], {}
    for line, cells in table.records(range(len(table.labels)), needed=1):
        filled = [(at, cell) for at, cell in enumerate(cells[start:]) if cell not in _ZEROS]
        rows.append(Row(line, (as_name(cells[0]), filled)))
        lines.update({cell: line for _, cell in filled if cell not in lines})
    names = [cells[0] for _, cells in rows] if start else above
    if len(rows) != len(above):
        raise LearnwalkError(
            f"{table.origin} is a matrix of {len(rows):,} rows and {len(above):,} columns. Give it "
            "a row and a column for each concept, and none for totals."
        )
    row_of_column = _match_columns(names, above, table)
    texts = {cell: line for cell, line in lines.items() if isinstance(cell, str)}
    mark, _ = find_decimal_mark(texts, {}, table.delimiter, table.origin)
    value_of = {cell: _value(cell, mark) for cell in lines}
    entries = []
    for i, (line, (_, filled)) in enumerate(rows):
        for at, cell in filled:
            if (value := value_of[cell]) is not None:
                entries.append((i, row_of_column[at], value))
            elif row_of_column[at] != i:
                raise LearnwalkError(
                    f"{table.place(line)}: {quoted(cell)}, under {quoted(above[at])}, is not a "
                    "number. Mend it, or write 0 for no edge."
                )
    *places, values = np.array(entries, dtype=float).reshape(-1, 3).T
    shape = (len(names), len(names))
    return sparse.coo_array((values, tuple(np.array(places, dtype=int))), shape), names


_ZEROS = frozenset({0, "0", "0.0", ""})
_SPELT_OUT = {"true": 1.0, "false": 0.0, "inf": np.inf}


def _value(cell: Any, mark: str) -> float | None:
    """Return the number in a matrix's cell, 0 if it is blank, and None if it holds other text."""
    if not isinstance(cell, str):
        return cell if isinstance(cell, int | float) else None
    return 0 if is_blank(cell) else _SPELT_OUT.get(cell.strip().lower(), parse_number(cell, mark))


def _match_columns(names: list[str], above: list[str], table: Table) -> list[int]:
    """Return for each column the index of the row of the same concept, and refuse a mismatch.

    `names` are the names of the rows, and `above` those of the columns.
    """
    if sorted(names) == sorted(above):
        row_of = {name: row for row, name in enumerate(names)}
        return [row_of[name] for name in above]
    for name, label in zip(names, above, strict=True):
        if loose_name(name) != loose_name(label):
            raise LearnwalkError(
                f"{table.origin} is a matrix whose rows and columns have different names, such as "
                f"{quoted(name)} and {quoted(label)}. Give both the same concepts."
            )
    return list(range(len(names)))
