"""Edge lists as text: CSV, TSV and their kin."""

import csv
import io
import re
import warnings
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from learnwalk.errors import LearnwalkError, LearnwalkWarning
from learnwalk.files.decoding import decode_text
from learnwalk.limits import MAX_EDGES
from learnwalk.network_files.columns import COLUMNS, find_columns
from learnwalk.network_files.draft import Draft
from learnwalk.network_files.edge_list import (
    HEADER_ADVICE,
    HEADER_ROWS,
    Row,
    find_header,
    read_rows,
)
from learnwalk.network_files.names import quoted

# Room for both directions of every edge.
MAX_LINES = 2 * MAX_EDGES + HEADER_ROWS
_DELIMITERS = ",;\t| "
_HEAD_SIZE = 2**16
_ENDS_IN_TWO_NUMBERS = re.compile(r"[^\d\s].*(?:[,;\t| ]\d[\d.]{0,20}){2}")


def read_delimited(data: bytes, path: Path, encoding: str | None) -> Draft:
    # DOS programs end a file with Ctrl-Z.
    text = decode_text(data, path, encoding).rstrip("\x1a")
    if max(text.count("\n"), text.count("\r")) > MAX_LINES:
        raise LearnwalkError(
            f"{path} has more than {MAX_LINES:,} lines, the limit. Leave out the weakest edges."
        )
    if not (layout := _layout(text[:_HEAD_SIZE], path)):
        first_line = text.strip()[:100].splitlines() or [""]
        raise LearnwalkError(
            f"{path} has no header in its first {HEADER_ROWS} lines: it begins "
            f"{quoted(first_line[0])}. {HEADER_ADVICE}"
        )
    header, delimiter = layout
    return read_rows(header, _rows(text, delimiter, path), path, delimiter)


def looks_like_edge_list(path: Path, encoding: str | None) -> bool:
    """Tell a table from prose by its head. A table that lacks a header is still a table."""
    with path.open("rb") as file:
        start = file.read(_HEAD_SIZE)
    with warnings.catch_warnings():
        # The reader that follows gives any warning, and any error, about the encoding.
        warnings.simplefilter("ignore", LearnwalkWarning)
        try:
            head = decode_text(start, path, encoding)
        except LearnwalkError:
            head = start.decode("ascii", errors="ignore").replace("\0", "")
    if (layout := _layout(head, path)) and len(find_columns(layout[0].cells)) > 2:
        return True
    lines = [line.strip()[:500] for line in head.splitlines()[:HEADER_ROWS] if line.strip()]
    return sum(bool(_ENDS_IN_TWO_NUMBERS.fullmatch(line)) for line in lines) > 0.9 * len(lines)


def _layout(head: str, path: Path) -> tuple[Row, str] | None:
    """The header and the delimiter under which it names the most columns."""
    found = []
    for delimiter in _DELIMITERS:
        with suppress(LearnwalkError):
            header = find_header(_rows(head, delimiter, path))
            # Any sentence splits at spaces, so there the header must be the columns alone.
            if header and (delimiter != " " or _only_columns(header)):
                found.append((header, delimiter))
    return max(found, key=lambda layout: len(find_columns(layout[0].cells)), default=None)


def _only_columns(header: Row) -> bool:
    return len(find_columns(header.cells)) == len(COLUMNS) == sum(map(bool, header.cells))


def _rows(text: str, delimiter: str, path: Path) -> Iterator[Row]:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for cells in reader:
            yield Row(line, cells)
            line = reader.line_num + 1
    except csv.Error:
        raise LearnwalkError(
            f"{path}, line {line}: a cell runs on for over {csv.field_size_limit():,} characters. "
            "Look for a quotation mark that is not closed."
        ) from None
