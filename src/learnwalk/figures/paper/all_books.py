"""Make Figs. 11 to 13, which set all books side by side, and Table I, which gives their sizes.

The figures repeat panels of Figs. 3, 4 and 7 for every book, from the tables in the books' folders.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import count
from typing import NamedTuple

import pandas as pd
from matplotlib.axes import Axes

from learnwalk.figures.canvas import NO_DATA, RIGHT, Canvas, open_panel, panel_letter
from learnwalk.figures.curves import RECALLS, distinct_values, method_keys, where
from learnwalk.figures.paper import RECIPES
from learnwalk.figures.paper.fig03_recall import effort_keys, effort_panel
from learnwalk.figures.paper.fig04_exposure import probability_bar, scatter_panel
from learnwalk.figures.paper.fig07_prediction import (
    NOTHING_TO_PREDICT,
    predicts_nothing,
    tradeoff_panel,
)
from learnwalk.figures.paper_figure import Tables
from learnwalk.figures.style import (
    GREY,
    INK,
    colour_keys,
    effort_palette,
    legend_key,
    number_label,
    short_name,
)
from learnwalk.network.temporal import Network

BOOKS_IN_A_ROW = 3
TOP, PANEL_HEIGHT, ROW_HEIGHT = 0.85, 1.45, 2.28

BookReadings = dict[str, str]
"""Each book's name leads to its reading, in words."""
PanelRow = tuple[pd.DataFrame, Callable[[Axes, pd.DataFrame], None]]
"""A row of panels has a table of all books, and a function that draws one book's part of it."""


class AllBooksFigure(NamedTuple):
    """An all-books figure describes one figure that repeats the same panels for every book."""

    name: str
    in_paper: str
    title: str
    caption: str
    book_tables: tuple[str, ...]
    """The names of the tables of each book that it shows."""
    draw: Callable[[BookReadings, list[pd.DataFrame]], Canvas]
    """It is given each of those tables, joined over all books."""

    @property
    def series(self) -> set[str]:
        """Return the names of the series that the figure shows."""
        return {RECIPES[name].series for name in self.book_tables}

    @property
    def tables(self) -> list[str]:
        """Return the names under which `book_tables` are saved when joined over all books.

        For the figure "all-exposure", "exposure-nodes" becomes "all-exposure-nodes".
        """
        return [f"{self.name}-{name.partition('-')[2]}" for name in self.book_tables]


# Figs. 11 to 13


def _draw_recall(books: BookReadings, tables: list[pd.DataFrame]) -> Canvas:
    """Draw two panels for each book: final node recall, and final edge recall, against effort."""
    panels: list[PanelRow] = [(tables[0], partial(effort_panel, metric=name)) for name in RECALLS]
    canvas = _side_by_side(books, panels, gap=0.65)
    canvas.legend(0.2, effort_keys(tables[0]))
    return canvas


def _draw_exposure(books: BookReadings, tables: list[pd.DataFrame]) -> Canvas:
    """Draw two scatter plots for each book, of exposure against strength and against weight.

    The first has a dot for each concept, whose strength is the total weight of its edges. The
    second has a dot for each edge.
    """
    nodes, edges = tables
    panels: list[PanelRow] = [
        (nodes, partial(scatter_panel, against="strength")),
        (edges, partial(scatter_panel, against="weight")),
    ]
    canvas = _side_by_side(books, panels, gap=0.92, right=6.15)
    probability_bar(canvas, nodes, TOP, ROW_HEIGHT + PANEL_HEIGHT)
    return canvas


def _draw_tradeoff(books: BookReadings, tables: list[pd.DataFrame]) -> Canvas:
    """Draw a panel for each book that shows how shuffling trades precision for prediction.

    Each effort D has a curve along which β varies. Its y is precision at the end of the book, and
    its x is the highest that prediction precision gets along the book.
    """
    colours = effort_palette(distinct_values("D", tables[0]))
    canvas = _side_by_side(books, [(tables[0], partial(tradeoff_panel, colours=colours))], gap=0.6)
    means = legend_key("mean of replicas", line="", marker="o")
    canvas.legend(0.2, [*colour_keys("D", colours), means, *method_keys(tables[0])[1:]])
    return canvas


def _side_by_side(
    readings: BookReadings, panels: list[PanelRow], gap: float, right: float = RIGHT
) -> Canvas:
    """Return a figure with a column of panels for each book, and up to three books side by side.

    Each of `panels` gives every book one panel, from a table of all books and a function that draws
    one book's rows. `gap` is the space between columns and `right` their right edge, in inches.
    """
    books = list(readings)
    blocks = [
        books[start : start + BOOKS_IN_A_ROW] for start in range(0, len(books), BOOKS_IN_A_ROW)
    ]
    canvas = Canvas(0.45 + ROW_HEIGHT * len(blocks) * len(panels))
    letters: Iterator[str] = map(panel_letter, count())
    rows = ((block, panel) for block in blocks for panel in panels)
    for row, (block, (table, draw)) in enumerate(rows):
        axes = canvas.row(BOOKS_IN_A_ROW, TOP + row * ROW_HEIGHT, PANEL_HEIGHT, gap, right=right)
        for ax in axes[len(block) :]:
            ax.remove()
        for ax, book in zip(axes, block, strict=False):
            own, empty_note = where(table, book=book), NO_DATA
            if len(own) and predicts_nothing(own):
                own, empty_note = own[:0], NOTHING_TO_PREDICT
            if open_panel(ax, next(letters), own, empty_note=empty_note):
                draw(ax, own)
            ax.text(0.5, 1.22, short_name(book), ha="center", weight="bold", transform=ax.transAxes)
            reading = readings[book]
            ax.text(0.5, 1.14, reading, ha="center", size=6, color=GREY, transform=ax.transAxes)
    return canvas


ALL_BOOKS_FIGURES = (
    AllBooksFigure(
        "all-recall",
        "Fig. 11",
        "Recall against effort",
        "Final node recall (upper panels) and edge recall (lower panels) of each book, on a scale "
        "that makes an exponential approach to 1 straight. Exposure theory cannot enter the "
        "shaded region. A triangle marks a mean above the axis.",
        ("recall-against-effort",),
        _draw_recall,
    ),
    AllBooksFigure(
        "all-exposure",
        "Fig. 12",
        "Exposure against strength and weight",
        "The concepts (upper panels) and edges (lower panels) of each book, coloured by how often "
        "they were learned. Dashed lines lie at exposure 1/D, and ρ is Spearman's correlation.",
        ("exposure-nodes", "exposure-edges"),
        _draw_exposure,
    ),
    AllBooksFigure(
        "all-tradeoff",
        "Fig. 13",
        "Precision against prediction",
        "Final precision against the peak of prediction precision, averaged over the concepts "
        "taught so far. Each curve runs from β = ∞ at the top left to the smallest β.",
        ("prediction-against-beta",),
        _draw_tradeoff,
    ),
)


# Table I

LINE_HEIGHT = 0.2
_HEADINGS = (
    "book",
    "reading",
    "nodes $n$",
    "edges $m$",
    r"sentences $\tau_\mathrm{max}$",
    r"$t_\mathrm{corr}$",
)
# Where the columns stand, as shares of the width: words begin at an edge, and numbers end at one.
_LEFT_EDGES, _RIGHT_EDGES = (0.01, 0.26), (0.68, 0.77, 0.91, 0.99)


def statistics_table(networks: dict[str, Network]) -> pd.DataFrame:
    """Return a table with a row for each book: its nodes, edges, sentences, t_corr and reading.

    The first three are counts. t_corr is the number of steps in which a walk on the finished
    network forgets where it began.
    """
    # The last digits of an eigenvalue depend on the number of threads.
    rows = [
        (book, net.n, net.m, net.sentences, round(net.t_corr, 6), net.reading_in_words)
        for book, net in networks.items()
    ]
    return pd.DataFrame(rows, columns=["book", "nodes", "edges", "sentences", "t_corr", "reading"])


def statistics_cells(table: pd.DataFrame) -> list[tuple[str, ...]]:
    """Return each row of a `statistics_table` as a tuple of strings, formatted for display.

    The order is book, reading, nodes, edges, sentences and t_corr.
    """
    return [
        (
            book,
            reading,
            f"{nodes:,}",
            f"{edges:,}",
            f"{sentences:,}",
            number_label(round(t_corr, 2)),
        )
        for book, nodes, edges, sentences, t_corr, reading in table.itertuples(index=False)
    ]


def draw_statistics(tables: Tables) -> Canvas:
    """Draw the table of the books' sizes as a figure."""
    lines = [_HEADINGS, *statistics_cells(tables["books"])]
    canvas = Canvas(LINE_HEIGHT * len(lines) + 0.3)
    ax = canvas.axes(0.15, 0.15, 6.9, LINE_HEIGHT * len(lines))
    ax.set(xlim=(0, 1), ylim=(len(lines), 0))
    ax.set_axis_off()
    ax.hlines([0, 1, len(lines)], 0, 1, INK, linewidths=[0.9, 0.5, 0.9], clip_on=False)
    for row, (book, reading, *cells) in enumerate(lines):
        for edge, cell in zip(_LEFT_EDGES, (short_name(book), reading), strict=True):
            ax.text(edge, row + 0.68, cell)
        for edge, cell in zip(_RIGHT_EDGES, cells, strict=True):
            ax.text(edge, row + 0.68, cell, ha="right")
    return canvas
