"""Hold the rows of a table under their header, and find that header among a file's rows.

People put titles and comments above a table, leave its header out, or repeat it further down.
The caller says which columns it seeks, as `Spellings`, and `find_table` takes for the header the
row that names most of them. If no row names two, the shape of the rows decides. The `Table` then
counts each row that it skips and keeps each guess, so that the user can be told.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, islice
from typing import Any, NamedTuple

from learnwalk.errors import LearnwalkError, count_of, first_few
from learnwalk.tables.cells import ERROR_VALUE, is_filled, is_number, quoted

HEADER_ROWS = 100
"""The header is sought among this many rows."""
SAMPLE_ROWS = 1000
"""Guesses about a column rest on this many rows."""
_MATRIX_TITLE_ROWS = 10
_MATRIX_WORD = re.compile(r"true|false|inf|nan?|[-–—]", re.IGNORECASE)
_COMMENT_MARKS = ("#", "%", "```")
_TITLES = "above the table"

Spellings = Mapping[str, Sequence[str]]
"""For each column that is sought, the plain labels that it may have, the likeliest first."""


class Row(NamedTuple):
    """A row holds the cells of one record, and says where it stands in its source."""

    line: Any
    """Its number, the entry [i, j] of a matrix, or None for an edge of a graph."""
    cells: Sequence[Any]
    """Text, or the numbers and dates of a source that has types. An empty cell is ""."""


@dataclass
class Table:
    """A table holds rows under labels, and records what was skipped or guessed in reading them."""

    origin: object
    """What messages call the table, such as its path."""
    labels: Sequence[str]
    """The header, or "1", "2", ... where there is none."""
    rows: Iterable[Row]
    """The rows below the header. They can be read only once."""
    sample: Sequence[Sequence[Any]] = ()
    """The cells of the first rows, without comments."""
    has_header: bool = True
    header_line: int | None = None
    unit: str = "line"
    """What messages call a row: a line, a row, an edge or an entry."""
    delimiter: str = ""
    """Empty unless the source is text, the only one in which cells can shift."""
    has_comments: bool = False
    """Whether the source is one in which a row may be a comment."""
    skipped: dict[str, list[Any]] = field(default_factory=lambda: defaultdict(list))
    """For each reason to skip a row, the lines that were skipped."""
    cautions: list[str] = field(default_factory=list)
    """What was guessed or left out, and deserves a warning."""
    undirected: Container[int] = ()
    """The rows, counted from 0, that a graph says have no direction."""
    skim: Callable[[list[int]], Any] | None = None
    """For a table that may be past a limit, gives a quick and rough DataFrame of some columns."""

    def records(self, positions: Sequence[int], needed: int | None = None) -> Iterator[Row]:
        """Yield each row of data, with only its cells in the columns at `positions`.

        Empty rows are passed over. Comments and repeats of the header are noted in `skipped`.
        If only the first `needed` cells must be there, a shorter row is filled with empty ones.

        Raises
        ------
        LearnwalkError
            If a row lacks one of those cells, or has more cells than the table has columns.
        """
        reach, width = max(positions) + 1, len(self.labels)
        needed = needed or reach
        header = [plain_label(self.labels[at]) for at in positions] if self.has_header else None
        last_label = self.labels[positions[-1]]
        has_numbers = any(map(is_number, chain.from_iterable(self.sample)))
        for line, cells in self.rows:
            fits = needed <= len(cells) <= width or (len(cells) > width >= _filled_width(cells))
            if self.has_comments and self._is_comment(cells, fits, has_numbers):
                self.skipped["comments"].append(line)
            elif fits:
                whole = cells if len(cells) >= reach else [*cells, *[""] * reach]
                picked = [whole[at] for at in positions]
                if picked[-1] == last_label and list(map(plain_label, picked)) == header:
                    self.skipped["the header again"].append(line)
                elif is_filled(picked[0]) or any(
                    map(is_filled, cells if self.delimiter else picked)
                ):
                    yield Row(line, picked)
            elif _filled_width(cells):
                raise LearnwalkError(
                    f"{self.place(line)}: the row that begins {quoted(cells[0])} has "
                    f"{'fewer' if len(cells) < needed else 'more'} cells than the "
                    f"{'header' if self.has_header else 'others'}. Give each row a cell for each "
                    "column, and put quotes round a cell that holds the separator."
                )

    def column(self, at: int) -> list[Any]:
        """Return the filled cells that the sample has in the column at position `at`."""
        return [cells[at] for cells in self.sample if at < len(cells) and is_filled(cells[at])]

    def is_numeric(self, at: int) -> bool:
        """Return whether the sample has numbers, and nothing else, in the column at `at`."""
        return bool(cells := self.column(at)) and all(map(is_number, cells))

    @property
    def is_even(self) -> bool:
        """Return whether nearly all rows are as wide as the table, as lines of prose are not."""
        width = len(self.labels)
        even = sum(_filled_width(cells) <= width <= len(cells) for cells in self.sample)
        return width > 1 and even > 0.9 * len(self.sample)

    def place(self, *lines: Any) -> str:
        """Name the table and some of its rows for a message, as in "edges.csv, line 3"."""
        where = " and ".join(f"{self.unit} {line}" for line in lines if line)
        return f"{self.origin}, {where}" if where else str(self.origin)

    def skipping(self, reason: str) -> str:
        """Return a sentence that says which rows were skipped for `reason`."""
        lines = self.skipped[reason]
        where = f" ({self.unit} {first_few(lines, 3)})" if lines[0] else ""
        return f"Skipped {count_of(len(lines), 'row')}{where}: {reason}."

    def _is_comment(self, cells: Sequence[Any], fits: bool, has_numbers: bool) -> bool:
        """Return whether a row is a comment, and not data whose first name begins with #.

        `fits` says that the row's width suits the table, and `has_numbers` that the table's sample
        holds a number.
        """
        if not _has_comment_mark(cells):
            return False
        if not fits or (self.delimiter == " " and not cells[0].strip("#%")):
            return True
        return not any(map(is_number, cells[1:])) if has_numbers else " " in cells[0].strip()


def plain_label(label: object) -> str:
    """Return a column's label without its case, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", str(label)).casefold()


def find_columns(labels: Iterable[object], spellings: Spellings) -> dict[str, list[int]]:
    """Return the positions among `labels` of each sought column that is there.

    Only its likeliest spelling counts, so a column has one position unless that is repeated.
    """
    plain = [plain_label(label) for label in labels]
    found = {}
    for column, names in spellings.items():
        if spelling := next((name for name in names if name in plain), None):
            found[column] = [index for index, label in enumerate(plain) if label == spelling]
    return found


def loose_name(cell: object) -> str:
    """Return a name in a plain form that survives R's changes to the labels of columns.

    Both "2nd law" and R's "X2nd.law" become "2ndlaw".
    """
    return plain_label(str(cell).removeprefix("X"))


def names_its_rows(labels: Sequence[Any], rows: Sequence[Sequence[Any]]) -> bool:
    """Return whether the labels after the first also begin the rows, as in a matrix with names."""
    if len(labels) < 3 or len(rows) < 2 or is_number(labels[0]):
        return False
    above, before = set(map(loose_name, labels[1:])), {loose_name(cells[0]) for cells in rows}
    if 2 * len(above & before) <= max(len(rows), 2):
        return False
    cells = [cell for row in rows[:20] for cell in row[1:20] if is_filled(cell)]
    values = sum(is_number(cell) or bool(_MATRIX_WORD.fullmatch(str(cell))) for cell in cells)
    return 2 * values > len(cells)


# Finding the header


def find_table(
    rows: Iterable[Row], spellings: Spellings, origin: object, delimiter: str = ""
) -> Table:
    """Find where the table begins among the rows of a file, and whether it has a header.

    Parameters
    ----------
    rows : iterable of Row
        All the rows of a text file or a sheet. Only the first are read here.
    spellings : Spellings
        The columns that are sought. The header is the row that names most, if one names two.
    origin : object
        What messages call the table.
    delimiter : str, optional
        What separated the cells, if the rows come from text.

    Returns
    -------
    Table
        The rows from there on. Those above it are noted as skipped.
    """
    rest = iter(rows)
    head = [row for row in islice(rest, HEADER_ROWS + SAMPLE_ROWS) if _filled_width(row.cells)]
    scores = [
        _header_score(head, at, spellings, delimiter) for at in range(min(len(head), HEADER_ROWS))
    ]
    if (corner := _matrix_start(head)) is not None:
        start, has_header = corner, True
        head[start] = Row(head[start].line, _with_corner(head, start))
    elif any(scores):
        start, has_header = scores.index(max(scores)), True
    else:
        start = _first_even_row(head)
        has_header = _begins_with_unknown_header(_without_comments(head[start:]))
        if start and not has_header and _heads_numbered_rows(head[start - 1].cells, head[start:]):
            start, has_header = start - 1, True
    above, body = head[:start], head[start + has_header :]
    sample = _without_comments(body)
    labels = (
        _labels_of(head[start].cells, delimiter)
        if has_header
        else [str(at + 1) for at in range(_usual_width(sample))]
    )
    table = Table(
        origin,
        labels,
        chain(body, rest),
        sample,
        has_header,
        header_line=head[start].line if has_header else None,
        unit="line" if delimiter else "row",
        delimiter=delimiter,
        has_comments=True,
    )
    if has_header and delimiter and not _has_comment_mark(head[start].cells):
        _allow_row_names(table)
    for row in above:
        table.skipped["comments" if _has_comment_mark(row.cells) else _TITLES].append(row.line)
    if any(_could_be_data(row.cells, table) for row in above):
        table.cautions.append(f"{origin}: {table.skipping(_TITLES)} Check that they hold no data.")
    return table


def _matrix_start(head: Sequence[Row]) -> int | None:
    """Return the position of the row that names the columns of a matrix, if there is one."""
    starts = (
        at
        for at in range(min(len(head) - 2, _MATRIX_TITLE_ROWS))
        if names_its_rows(_with_corner(head, at), [row.cells for row in head[at + 1 :]])
    )
    return next(starts, None)


def _with_corner(head: Sequence[Row], at: int) -> list[Any]:
    """Return the cells of row `at`, with an empty one put first if the next row is one wider.

    R's write.table leaves that corner out of a matrix's header.
    """
    cells = head[at].cells[: _filled_width(head[at].cells)]
    is_one_short = len(cells) + 1 == _filled_width(head[at + 1].cells)
    return ["", *cells] if is_one_short and is_filled(cells[0]) else list(cells)


def _header_score(head: Sequence[Row], at: int, spellings: Spellings, delimiter: str) -> int:
    """Return how many sought columns row `at` names, or 0 if it holds their words by chance."""
    labels = _labels_of(head[at].cells, delimiter)
    found = find_columns(labels, spellings)
    if len(found) < 2:
        return 0
    below = _without_comments(head[at + 1 :])
    # Any sentence splits at spaces, and any comment may speak of "from" and "to".
    if (delimiter == " " or _has_comment_mark(head[at].cells)) and len(found) < len(labels):
        aligned = _usual_width(below) - len(labels) in (0, 1)
        is_mostly_named = 2 * len(found) >= len(labels)
        is_beyond_doubt = len(found) >= 4 and (is_mostly_named or delimiter != " ")
        if not (is_beyond_doubt or (aligned and (at == 0 or is_mostly_named))):
            return 0
    words = {labels[positions[0]] for positions in found.values()}
    if len(found) == 2 and (at > 0 or min(map(len, map(plain_label, words))) == 1):
        # In a network of letters or of words, "i j" or "from to" is an edge.
        others = (row.cells for row in head if row.cells != head[at].cells)
        if any(cell in words for cells in others if len(cells) == len(labels) for cell in cells):
            return 0
    return len(found)


def _labels_of(cells: Sequence[Any], delimiter: str) -> list[str]:
    """Return the cells of a header as text, without the lone # or % that may open it."""
    labels = [str(cell) for cell in cells[: _filled_width(cells)]]
    return labels[1:] if delimiter == " " and labels[0] and not labels[0].strip("#%") else labels


def _first_even_row(head: Sequence[Row]) -> int:
    """Return the position of the first row that is as wide as most, and is not a comment."""
    sample = _without_comments(head)
    width = _usual_width(sample)
    fitting = (
        at
        for at, (_, cells) in enumerate(head)
        if len(cells) >= width
        and _filled_width(cells) >= min(2, width)
        and (cells in sample or _begins_with_hashtag(cells, sample[0]))
    )
    return next(fitting, 0)


def _begins_with_hashtag(cells: Sequence[Any], usual: Sequence[Any]) -> bool:
    """Return whether a row that looks like a comment is data whose first name begins with #.

    It is data if it has numbers in the same columns as the row `usual`, and its first cell is one
    word, such as #physics.
    """
    alike = list(map(is_number, cells)) == list(map(is_number, usual))
    return alike and " " not in cells[0].strip() and bool(cells[0].strip("#% "))


def _begins_with_unknown_header(sample: Sequence[Sequence[Any]]) -> bool:
    """Return whether the first row looks like a header, although its labels are not known ones.

    It does if its first cell is empty above a filled one, or if it holds no number and none of its
    cells comes again below.
    """
    if len(sample) < 2:
        return False
    first, *others = sample
    if not is_filled(first[0]) and is_filled(others[0][0]):
        return True
    if any(is_number(cell) or str(cell)[:1].isdecimal() for cell in first):
        return False
    if any(
        all(is_number(cells[at]) for cells in others if at < len(cells)) for at in range(len(first))
    ):
        return not any(cell in cells for cell in first for cells in others)
    return len(others) > 1 and not any(cell in cells for cell in first for cells in others)


def _heads_numbered_rows(cells: Sequence[Any], below: Sequence[Row]) -> bool:
    """Return whether `cells` is a header that lacks only a label for the row numbers below it."""
    sample = [row.cells for row in below]
    is_one_short = len(cells) + 1 == len(sample[0])
    return not _has_comment_mark(cells) and is_one_short and _is_numbered(sample)


def _is_numbered(sample: Sequence[Sequence[Any]]) -> bool:
    """Return whether the rows begin with 1, 2, 3 and so on."""
    return all(cells[0] == str(number) for number, cells in enumerate(sample, 1))


def _allow_row_names(table: Table) -> None:
    """Add an empty label for a first column of row names, which R's write.table leaves bare."""
    width = len(table.labels) + 1
    if any(len(cells) != width for cells in table.sample):
        return
    if not any(is_filled(cells[-1]) for cells in table.sample):
        return
    if not _is_numbered(table.sample):
        numbers = {cells[0] for cells in table.sample if cells[0].isdecimal()}
        # The rows of a filtered or sorted table keep their numbers. Between commas, the extra
        # cell is more likely the half of a decimal number.
        if len(numbers) < len(table.sample) or table.delimiter == ",":
            return
        table.cautions.append(
            f"{table.origin}: each row has one cell more than the header, so the first was taken "
            "for the row's name, as R writes it. If that is wrong, give every column a label."
        )
    table.labels = ["", *table.labels]


def _could_be_data(cells: Sequence[Any], table: Table) -> bool:
    """Return whether a row that was skipped above the table looks like one of its rows."""
    if _has_comment_mark(cells):
        return False
    if not table.has_header:
        return True
    kinds = [list(map(is_number, row[: _filled_width(row)])) for row in (cells, *table.sample[:1])]
    return kinds[0] == kinds[-1]


# The shape of rows


def _filled_width(cells: Sequence[Any]) -> int:
    """Return the number of cells up to and with the last one that is filled."""
    return next((at for at in range(len(cells), 0, -1) if is_filled(cells[at - 1])), 0)


def _usual_width(sample: Sequence[Sequence[Any]]) -> int:
    """Return the commonest width of the rows, or 0 if there are none."""
    return Counter(map(_filled_width, sample)).most_common(1)[0][0] if sample else 0


def _has_comment_mark(cells: Sequence[Any]) -> bool:
    """Return whether a row begins as a comment does. A spreadsheet's #N/A does not count."""
    first = cells[0].lstrip() if cells and isinstance(cells[0], str) else ""
    return first.startswith(_COMMENT_MARKS) and not ERROR_VALUE.fullmatch(first)


def _without_comments(rows: Sequence[Row]) -> list[Sequence[Any]]:
    """Return the cells of the rows that have no comment mark.

    If every row has one, all are kept, since the names may be hashtags.
    """
    cells = [row.cells for row in rows]
    return [row for row in cells if not _has_comment_mark(row)] or cells
