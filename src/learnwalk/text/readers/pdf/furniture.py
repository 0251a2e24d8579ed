"""Find the running heads, feet and page numbers."""

import re
from collections import Counter, defaultdict

from learnwalk.text.readers.pdf.line import Line

_NUMBERS = re.compile(r"\d+|\b[ivxlc]+\b")


def without_furniture(pages: list[list[Line]], body_size: float) -> list[list[Line]]:
    """Drop the top and bottom lines at heights where the same words recur from page to page.

    Judging a height, not a line, also catches the head of a section that fills a single page.
    """
    edges = [_edge_lines(page, body_size) for page in pages]
    wordings: defaultdict[float, Counter[str]] = defaultdict(Counter)
    for edge in edges:
        for line in edge:
            wordings[line.baseline // 2][_NUMBERS.sub("", line.text).strip()] += 1
    heights = {
        height
        for height, seen in wordings.items()
        if 2 * sum(count for count in seen.values() if count > 1) > seen.total()
        and seen.total() >= max(2, len(pages) // 30)
    }
    return [
        [line for line in page if not (line.baseline // 2 in heights and line in edge)]
        for page, edge in zip(pages, edges, strict=True)
    ]


def _edge_lines(page: list[Line], body_size: float) -> list[Line]:
    heights = [line.baseline for line in page]
    top, bottom = max(heights, default=0), min(heights, default=0)
    return [
        line
        for line in page
        if not bottom + 2 < line.baseline < top - 2 and line.size < 1.15 * body_size
    ]
