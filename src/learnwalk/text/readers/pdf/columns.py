"""Put a page whose columns were written row by row into the order in which it is read."""

from collections import Counter
from collections.abc import Callable
from itertools import pairwise
from statistics import median

from learnwalk.text.readers.pdf.line import Line, Word

_FEWEST_ROWS = 4
_FEWEST_WORDS = 3
_MOST_COLUMNS = 5
# These are in multiples of the font size.
_NARROWEST_GUTTER = 0.75
_NARROWEST_COLUMN = 8

LineOf = Callable[[list[Word]], Line]


def in_reading_order(lines: list[Line], line_of: LineOf, most: int = _MOST_COLUMNS) -> list[Line]:
    """A page that was written column by column, or that holds a table, stays as it is."""
    for edge in _column_edges(lines) if most > 1 else []:
        rows = [_cut(line, edge, line_of) for line in lines]
        if not _are_interleaved_columns([row for row in rows if row]):
            continue
        ordered: list[Line] = []
        left: list[Line] = []
        right: list[Line] = []
        # A line across the gutter, such as a title, ends the columns above it.
        for line, row in zip(lines, rows, strict=True):
            if row is None:
                ordered += [*left, *in_reading_order(right, line_of, most - 1), line]
                left, right = [], []
            else:
                left += filter(None, row[:1])
                right += filter(None, row[1:])
        return [*ordered, *left, *in_reading_order(right, line_of, most - 1)]
    return lines


def _column_edges(lines: list[Line]) -> list[int]:
    """The places, from the left, at which many lines begin or go on after a gap."""
    margin = min((line.left for line in lines), default=0)
    starts = Counter(
        round(word.left)
        for line in lines
        for before, word in pairwise([None, *line.words])
        if word
        and word.left > margin + _NARROWEST_COLUMN * line.size
        and (before is None or word.left - before.right > _NARROWEST_GUTTER * line.size)
    )
    return sorted(edge for edge, count in starts.most_common(8) if count >= _FEWEST_ROWS)


def _cut(line: Line, edge: int, line_of: LineOf) -> tuple[Line | None, Line | None] | None:
    """What lies on each side of the gutter, or None if the line runs through it."""
    left = [word for word in line.words if word.left < edge - 1]
    right = [word for word in line.words if word.left >= edge - 1]
    if not left:
        return None, line
    if left[-1].right > edge - _NARROWEST_GUTTER * line.size / 2:
        return None
    if not right:
        return line, None
    wide = right[0].left - left[-1].right > _NARROWEST_GUTTER * line.size
    return (line_of(left), line_of(right)) if wide else None


def _are_interleaved_columns(rows: list[tuple[Line | None, Line | None]]) -> bool:
    sides = [side for row in rows for side, line in enumerate(row) if line]
    changes = sum(one != other for one, other in pairwise(sides))
    return changes >= 2 * _FEWEST_ROWS - 1 and all(
        _is_running_text([line for row in rows if (line := row[side])]) for side in (0, 1)
    )


def _is_running_text(lines: list[Line]) -> bool:
    """Unlike the cells of a table, its lines fill their width, and most go on with a sentence."""
    widths = sorted(line.right - line.left for line in lines)
    words = [sum(w.kind is None and w.text[0].isalpha() for w in line.words) for line in lines]
    running = sum(
        above.text[-1] not in ".?!" and (below.text[0].islower() or above.text[-1] in "-,")
        for above, below in pairwise(lines)
    )
    return (
        median(words) >= _FEWEST_WORDS
        and median(widths) > 0.75 * widths[len(widths) * 9 // 10]
        and 3 * running >= len(lines)
        and any(word.text[-1] in ".?!" for line in lines for word in line.words)
    )
