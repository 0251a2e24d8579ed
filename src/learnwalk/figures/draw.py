"""The two drawing operations: one book's figures, then the page for all books."""

from functools import partial

import pandas as pd

from learnwalk.campaign import stamps
from learnwalk.campaign.stages.figures import DRAWN_FROM
from learnwalk.campaign.tasks import State, Task
from learnwalk.errors import count_of
from learnwalk.figures.claims import claims_table
from learnwalk.figures.finished_book import FinishedBook
from learnwalk.figures.missing_jobs import missing_table
from learnwalk.figures.output_folder import Drawing, OutputFolder
from learnwalk.figures.page import render_page
from learnwalk.figures.paper import BOOK_FIGURES
from learnwalk.figures.paper.across_books import COMPARISONS, Comparison
from learnwalk.figures.paper.book_statistics import draw_statistics, statistics_table
from learnwalk.figures.paper_figure import PaperFigure
from learnwalk.figures.rendering import seldom_collecting
from learnwalk.figures.series import Series, read_series

PARTIAL = "PARTIAL: jobs are missing"


@seldom_collecting()
def draw_book(task: Task) -> None:
    folder, study = OutputFolder(task), read_series(task)
    missing = missing_table(task.book, study)
    lacking, reading = set(missing["series"]), task.net.reading_in_words
    # Those with the most tables take longest, so they start first.
    figures = sorted(BOOK_FIGURES, key=lambda figure: -len(figure.sources))
    drawings = [
        Drawing(
            figure.name,
            partial(figure.tabulate, study),
            figure.draw,
            f"{task.book}, {reading}{_replicas(figure, study)}",
            PARTIAL if figure.series & lacking else "",
        )
        for figure in figures
        if any(study[name].runs for name in figure.series)
    ]
    tables = folder.draw(drawings)
    folder.write_table("claims", claims_table(tables, lacking).assign(reading=reading))
    folder.write_table("missing", missing)
    folder.finish()


@seldom_collecting()
def draw_page(task: Task) -> None:
    for needed in filter(_is_undrawn, task.needs()):
        draw_book(needed)
    folder = OutputFolder(task)
    books = [FinishedBook.read(needed) for needed in task.needs()]
    drawings = [
        _side_by_side(comparison, books)
        for comparison in COMPARISONS
        if any(f"{name}.csv" in book.files for book in books for name in comparison.sources)
    ]
    drawings.append(Drawing("books", lambda: {"books": statistics_table(books)}, draw_statistics))
    statistics = folder.draw(drawings)["books"]
    folder.write_table("claims", _stacked(books, "claims"))
    folder.write("index.html", render_page(books, statistics, folder.files).encode())
    folder.finish()


def _is_undrawn(book: Task) -> bool:
    if (state := book.state()) is State.PARTIAL:
        return DRAWN_FROM not in stamps.read_stamp(book.path)
    return state in (State.ABSENT, State.STALE)


def _replicas(figure: PaperFigure, study: dict[str, Series]) -> str:
    if not figure.shows_replicas:
        return ""
    counts = [len(run.jobs) for name in figure.series for run in study[name].runs]
    fewest, most = min(counts), max(counts)
    return f", {fewest} to {most} replicas" if fewest < most else f", {count_of(most, 'replica')}"


def _side_by_side(comparison: Comparison, books: list[FinishedBook]) -> Drawing:
    readings = {book.name: book.net.reading_in_words for book in books}
    names = dict(zip(comparison.tables, comparison.sources, strict=True))
    return Drawing(
        comparison.name,
        lambda: {own: _stacked(books, source) for own, source in names.items()},
        lambda tables: comparison.draw(readings, [tables[own] for own in names]),
        warning=PARTIAL if any(book.lacks(comparison.series) for book in books) else "",
        words=(*readings, *readings.values()),
    )


def _stacked(books: list[FinishedBook], name: str) -> pd.DataFrame:
    tables = {book.name: table for book in books if len(table := book.table(name))}
    return pd.concat(tables, names=["book"]).reset_index("book") if tables else pd.DataFrame()
