"""Find where a table begins among the rows of a file, and whether it has a header."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import chain, islice
from typing import Any

from learnwalk.network_files.numerals import is_number
from learnwalk.network_files.table import (
    HEADER_ROWS,
    SAMPLE_ROWS,
    Row,
    Spellings,
    Table,
    find_columns,
    is_filled,
    is_marked,
    plain_label,
    width_of,
)

_TITLES = "above the table"


def find_table(
    rows: Iterable[Row], spellings: Spellings, origin: object, delimiter: str = ""
) -> Table:
    """The header is the row that names the most of the columns sought, if one names two."""
    rest = iter(rows)
    head = [row for row in islice(rest, HEADER_ROWS + SAMPLE_ROWS) if width_of(row.cells)]
    scores = [_score(head, at, spellings, delimiter) for at in range(min(len(head), HEADER_ROWS))]
    if any(scores):
        start, has_header = scores.index(max(scores)), True
    else:
        start = _first_even_row(head)
        has_header = _is_unlike(_sample(head[start:]))
        if start and not has_header and _heads_row_names(head[start - 1].cells, head[start:]):
            start, has_header = start - 1, True
    above, body = head[:start], head[start + has_header :]
    sample = _sample(body)
    labels = (
        _labels(head[start].cells, delimiter)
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
    if has_header and delimiter and not is_marked(head[start].cells):
        _allow_row_names(table)
    for row in above:
        table.skipped["comments" if is_marked(row.cells) else _TITLES].append(row.line)
    if any(_could_be_data(row.cells, table) for row in above):
        table.cautions.append(f"{origin}: {table.skipping(_TITLES)} Check that they hold no data.")
    return table


def _sample(rows: Sequence[Row]) -> list[Sequence[Any]]:
    cells = [row.cells for row in rows]
    # Where most rows are marked, the names may be hashtags.
    return [row for row in cells if not is_marked(row)] or cells


def _usual_width(sample: Sequence[Sequence[Any]]) -> int:
    return Counter(map(width_of, sample)).most_common(1)[0][0] if sample else 0


def _labels(cells: Sequence[Any], delimiter: str) -> list[str]:
    labels = [str(cell) for cell in cells[: width_of(cells)]]
    return labels[1:] if delimiter == " " and not labels[0].strip("#%") else labels


def _score(head: Sequence[Row], at: int, spellings: Spellings, delimiter: str) -> int:
    """How many columns row `at` names, or 0 if it only happens to hold their words."""
    labels = _labels(head[at].cells, delimiter)
    found = find_columns(labels, spellings)
    if len(found) < 2:
        return 0
    below = _sample(head[at + 1 :])
    # Any sentence splits at spaces, and any comment may speak of "from" and "to".
    if (delimiter == " " or is_marked(head[at].cells)) and len(found) < len(labels):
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


def _first_even_row(head: Sequence[Row]) -> int:
    sample = _sample(head)
    width = _usual_width(sample)
    fitting = (
        at
        for at, (_, cells) in enumerate(head)
        # A hashtag is a name, unless the table's numbers are lacking or it stands alone.
        if len(cells) >= width
        and width_of(cells) >= min(2, width)
        and (cells in sample or _is_hashtag_row(cells, sample[0]))
    )
    return next(fitting, 0)


def _is_hashtag_row(cells: Sequence[Any], usual: Sequence[Any]) -> bool:
    alike = list(map(is_number, cells)) == list(map(is_number, usual))
    return alike and " " not in cells[0].strip() and bool(cells[0].strip("#% "))


def _is_unlike(sample: Sequence[Sequence[Any]]) -> bool:
    """Whether the first row is a header of unknown labels: it shares nothing with the others."""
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


def _heads_row_names(cells: Sequence[Any], below: Sequence[Row]) -> bool:
    sample = [row.cells for row in below]
    return not is_marked(cells) and len(cells) + 1 == len(sample[0]) and _counts_up(sample)


def _counts_up(sample: Sequence[Sequence[Any]]) -> bool:
    return all(cells[0] == str(number) for number, cells in enumerate(sample, 1))


def _allow_row_names(table: Table) -> None:
    """R's write.table begins each row with its name, and gives that column no label."""
    width = len(table.labels) + 1
    if any(len(cells) != width for cells in table.sample):
        return
    if not any(is_filled(cells[-1]) for cells in table.sample):
        return
    if not _counts_up(table.sample):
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
    if is_marked(cells):
        return False
    if not table.has_header:
        return True
    kinds = [list(map(is_number, row[: width_of(row)])) for row in (cells, *table.sample[:1])]
    return kinds[0] == kinds[-1]
