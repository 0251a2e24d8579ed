"""The paper's table of books."""

import pandas as pd

from learnwalk.figures.canvas import Canvas
from learnwalk.figures.finished_book import FinishedBook
from learnwalk.figures.paper_figure import Tables
from learnwalk.figures.style import INK, number, shortened

LINE_HEIGHT = 0.2
_HEADINGS = (
    "book",
    "reading",
    "nodes $n$",
    "edges $m$",
    r"sentences $\tau_\mathrm{max}$",
    r"$t_\mathrm{corr}$",
)
_LEFT_EDGES, _RIGHT_EDGES = (0.01, 0.26), (0.68, 0.77, 0.91, 0.99)


def statistics_table(books: list[FinishedBook]) -> pd.DataFrame:
    # The last digits of an eigenvalue depend on the number of threads.
    rows = [(b.name, b.net.n, b.net.m, b.net.sentences, round(b.net.t_corr, 6)) for b in books]
    table = pd.DataFrame(rows, columns=["book", "nodes", "edges", "sentences", "t_corr"])
    return table.assign(reading=[book.net.reading_in_words for book in books])


def statistics_cells(table: pd.DataFrame) -> list[tuple[str, ...]]:
    return [
        (book, reading, f"{nodes:,}", f"{edges:,}", f"{sentences:,}", number(round(t_corr, 2)))
        for book, nodes, edges, sentences, t_corr, reading in table.itertuples(index=False)
    ]


def draw_statistics(tables: Tables) -> Canvas:
    lines = [_HEADINGS, *statistics_cells(tables["books"])]
    canvas = Canvas(LINE_HEIGHT * len(lines) + 0.3)
    ax = canvas.axes(0.15, 0.15, 6.9, LINE_HEIGHT * len(lines))
    ax.set(xlim=(0, 1), ylim=(len(lines), 0))
    ax.set_axis_off()
    ax.hlines([0, 1, len(lines)], 0, 1, INK, linewidths=[0.9, 0.5, 0.9], clip_on=False)
    for row, (book, reading, *cells) in enumerate(lines):
        for edge, cell in zip(_LEFT_EDGES, (shortened(book), reading), strict=True):
            ax.text(edge, row + 0.68, cell)
        for edge, cell in zip(_RIGHT_EDGES, cells, strict=True):
            ax.text(edge, row + 0.68, cell, ha="right")
    return canvas
