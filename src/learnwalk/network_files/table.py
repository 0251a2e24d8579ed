"""The rows of any source under their header, with a count of those that are skipped."""

import datetime
import math
import re
import sys
from collections import defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain
from numbers import Real
from typing import Any, NamedTuple

from learnwalk.errors import LearnwalkError, count_of, first_few
from learnwalk.network_files.names import ERROR_VALUE, quoted
from learnwalk.network_files.numerals import is_number

HEADER_ROWS = 100
SAMPLE_ROWS = 1000
_COMMENT_MARKS = ("#", "%", "```")
DATES = (datetime.date, datetime.time, datetime.timedelta)

Spellings = Mapping[str, Sequence[str]]
"""For each column that is sought, the plain labels that it may have, the likeliest first."""


class Row(NamedTuple):
    line: Any
    """Where it stands in the source, or None."""
    cells: Sequence[Any]
    """Text, or the numbers and dates of a source that has types. An empty cell is ""."""


@dataclass
class Table:
    origin: object
    labels: Sequence[str]
    """The header, or "1", "2", ... where there is none."""
    rows: Iterable[Row]
    """Those below the header, to be read once."""
    sample: Sequence[Sequence[Any]] = ()
    """The cells of the first rows, without comments."""
    has_header: bool = True
    header_line: int | None = None
    unit: str = "line"
    delimiter: str = ""
    """Of text, the only source in which cells can shift."""
    has_comments: bool = False
    skipped: dict[str, list[Any]] = field(default_factory=lambda: defaultdict(list))
    """For each reason, the lines."""
    cautions: list[str] = field(default_factory=list)
    """What was guessed or left out, and deserves a warning."""
    undirected: Container[int] = ()
    """The rows, counted from 0, that a graph says have no direction."""
    skim: Callable[[list[int]], Any] | None = None
    """For a table that may be past a limit, a quick and rough DataFrame of some columns."""

    def records(self, positions: Sequence[int]) -> Iterator[Row]:
        """The cells at `positions` of each row but comments, empty rows and the header again."""
        needed, width = max(positions) + 1, len(self.labels)
        header = [plain_label(self.labels[at]) for at in positions] if self.has_header else None
        last_label = self.labels[positions[-1]]
        has_numbers = any(map(is_number, chain.from_iterable(self.sample)))
        for line, cells in self.rows:
            fits = needed <= len(cells) <= width or (len(cells) > width >= width_of(cells))
            if self.has_comments and self._is_comment(cells, fits, has_numbers):
                self.skipped["comments"].append(line)
            elif fits:
                picked = [cells[at] for at in positions]
                if picked[-1] == last_label and list(map(plain_label, picked)) == header:
                    self.skipped["the header again"].append(line)
                elif is_filled(picked[0]) or any(
                    map(is_filled, cells if self.delimiter else picked)
                ):
                    yield Row(line, picked)
            elif width_of(cells):
                raise LearnwalkError(
                    f"{self.place(line)}: the row that begins {quoted(cells[0])} has "
                    f"{'fewer' if len(cells) < needed else 'more'} cells than the "
                    f"{'header' if self.has_header else 'others'}. Give each row a cell for each "
                    "column, and put quotes round a cell that holds the separator."
                )

    def place(self, *lines: Any) -> str:
        where = " and ".join(f"{self.unit} {line}" for line in lines if line)
        return f"{self.origin}, {where}" if where else str(self.origin)

    def column(self, at: int) -> list[Any]:
        """Its filled cells in the sample."""
        return [cells[at] for cells in self.sample if at < len(cells) and is_filled(cells[at])]

    def is_numeric(self, at: int) -> bool:
        return bool(cells := self.column(at)) and all(map(is_number, cells))

    @property
    def is_even(self) -> bool:
        """Whether nearly all rows are as wide as the table, as lines of prose are not."""
        width = len(self.labels)
        even = sum(width_of(cells) <= width <= len(cells) for cells in self.sample)
        return width > 1 and even > 0.9 * len(self.sample)

    def skipping(self, reason: str) -> str:
        lines = self.skipped[reason]
        where = f" ({self.unit} {first_few(lines, 3)})" if lines[0] else ""
        return f"Skipped {count_of(len(lines), 'row')}{where}: {reason}."

    def _is_comment(self, cells: Sequence[Any], fits: bool, has_numbers: bool) -> bool:
        if not is_marked(cells):
            return False
        if not fits or (self.delimiter == " " and not cells[0].strip("#%")):
            return True
        # A name may itself begin with #.
        return not any(map(is_number, cells[1:])) if has_numbers else " " in cells[0].strip()


def plain_label(label: object) -> str:
    """A label without its case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", str(label)).casefold()


def find_columns(labels: Iterable[object], spellings: Spellings) -> dict[str, list[int]]:
    """The positions among `labels` of each column that is there: one, unless it is repeated."""
    plain = [plain_label(label) for label in labels]
    found = {}
    for column, names in spellings.items():
        if spelling := next((name for name in names if name in plain), None):
            found[column] = [index for index, label in enumerate(plain) if label == spelling]
    return found


def as_cell(value: Any) -> Any:
    """Text, a number or a date, whatever object a table or graph holds."""
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    if isinstance(value, int) and abs(value) > sys.float_info.max:
        return math.inf
    return value if isinstance(value, (str, Real, *DATES)) else str(value)


def is_filled(cell: Any) -> bool:
    return not isinstance(cell, str) or bool(cell.strip())


def is_marked(cells: Sequence[Any]) -> bool:
    """Whether the row begins as a comment does."""
    first = cells[0].lstrip() if cells and isinstance(cells[0], str) else ""
    return first.startswith(_COMMENT_MARKS) and not ERROR_VALUE.fullmatch(first)


def width_of(cells: Sequence[Any]) -> int:
    """Up to the last filled cell."""
    return next((at for at in range(len(cells), 0, -1) if is_filled(cells[at - 1])), 0)
