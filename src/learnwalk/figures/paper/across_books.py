"""The figures that set all books side by side, from the tables of each."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import count
from typing import NamedTuple

import pandas as pd
from matplotlib.axes import Axes

from learnwalk.figures.canvas import RIGHT, Canvas, open_panel, panel_letter
from learnwalk.figures.metric_lines import method_keys
from learnwalk.figures.metric_tables import RECALLS
from learnwalk.figures.paper import SOURCES
from learnwalk.figures.paper.exposure import probability_bar, scatter_panel
from learnwalk.figures.paper.prediction import NOTHING_TO_PREDICT, tradeoff_panel
from learnwalk.figures.paper.recall import effort_keys, effort_panel
from learnwalk.figures.paper.shuffling_tables import PEAK
from learnwalk.figures.paper_figure import values_of, where
from learnwalk.figures.style import GREY, colour_keys, effort_palette, key, shortened

COLUMNS = 3
TOP, PANEL_HEIGHT, ROW_HEIGHT = 0.85, 1.45, 2.28

Readings = dict[str, str]
"""Each book's name, with its reading in words."""
Panel = tuple[pd.DataFrame, Callable[[Axes, pd.DataFrame], None]]


class Comparison(NamedTuple):
    name: str
    in_paper: str
    title: str
    caption: str
    sources: tuple[str, ...]
    """The tables of each book that it shows."""
    draw: Callable[[Readings, list[pd.DataFrame]], Canvas]

    @property
    def series(self) -> set[str]:
        return {SOURCES[name].series for name in self.sources}

    @property
    def tables(self) -> list[str]:
        """The names of its own CSV files, one for each source."""
        return [f"{self.name}-{source.partition('-')[2]}" for source in self.sources]


def _side_by_side(
    readings: Readings, panels: list[Panel], gap: float, right: float = RIGHT
) -> Canvas:
    """A column of panels for each book, wrapped after every few books."""
    books = list(readings)
    blocks = [books[start : start + COLUMNS] for start in range(0, len(books), COLUMNS)]
    canvas = Canvas(0.45 + ROW_HEIGHT * len(blocks) * len(panels))
    letters: Iterator[str] = map(panel_letter, count())
    rows = ((block, panel) for block in blocks for panel in panels)
    for row, (block, (table, draw)) in enumerate(rows):
        axes = canvas.row(COLUMNS, TOP + row * ROW_HEIGHT, PANEL_HEIGHT, gap, right=right)
        for ax in axes[len(block) :]:
            ax.remove()
        for ax, book in zip(axes, block, strict=False):
            own, lack = where(table, book=book), "no data"
            if len(own) and PEAK in own and not own[PEAK].any():
                own, lack = own[:0], NOTHING_TO_PREDICT
            if open_panel(ax, next(letters), own, lack=lack):
                draw(ax, own)
            ax.text(0.5, 1.22, shortened(book), ha="center", weight="bold", transform=ax.transAxes)
            reading = readings[book]
            ax.text(0.5, 1.14, reading, ha="center", size=6, color=GREY, transform=ax.transAxes)
    return canvas


def _recall(books: Readings, tables: list[pd.DataFrame]) -> Canvas:
    panels: list[Panel] = [(tables[0], partial(effort_panel, metric=name)) for name in RECALLS]
    canvas = _side_by_side(books, panels, gap=0.65)
    canvas.legend(0.2, effort_keys(tables[0]))
    return canvas


def _exposure(books: Readings, tables: list[pd.DataFrame]) -> Canvas:
    nodes, edges = tables
    panels: list[Panel] = [
        (nodes, partial(scatter_panel, static="strength")),
        (edges, partial(scatter_panel, static="weight")),
    ]
    canvas = _side_by_side(books, panels, gap=0.92, right=6.15)
    probability_bar(canvas, nodes, TOP, ROW_HEIGHT + PANEL_HEIGHT)
    return canvas


def _tradeoff(books: Readings, tables: list[pd.DataFrame]) -> Canvas:
    colours = effort_palette(values_of("D", tables[0]))
    canvas = _side_by_side(books, [(tables[0], partial(tradeoff_panel, colours=colours))], gap=0.6)
    means = key("mean of replicas", line="", marker="o")
    canvas.legend(0.2, [*colour_keys("D", colours), means, *method_keys(tables[0])[1:]])
    return canvas


COMPARISONS = (
    Comparison(
        "all-recall",
        "Fig. 11",
        "Recall against effort",
        "Final node recall (upper panels) and edge recall (lower panels) of each book, on a scale "
        "that makes an exponential approach to 1 straight. Exposure theory cannot enter the "
        "shaded region. A triangle marks a mean above the axis.",
        ("recall-against-effort",),
        _recall,
    ),
    Comparison(
        "all-exposure",
        "Fig. 12",
        "Exposure against strength and weight",
        "The concepts (upper panels) and edges (lower panels) of each book, coloured by how often "
        "they were learned. Dashed lines lie at exposure 1/D, and ρ is Spearman's correlation.",
        ("exposure-nodes", "exposure-edges"),
        _exposure,
    ),
    Comparison(
        "all-tradeoff",
        "Fig. 13",
        "Precision against prediction",
        "Final precision against the peak of prediction precision, averaged over the concepts "
        "taught so far. Each curve runs from β = ∞ at the top left to the smallest β.",
        ("prediction-against-beta",),
        _tradeoff,
    ),
)
