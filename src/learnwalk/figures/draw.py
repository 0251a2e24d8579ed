"""Do the two drawing operations: `figures` for each book, and then `page` for all books."""

from functools import partial

import pandas as pd

from learnwalk.campaign import stamps
from learnwalk.campaign.parameters import value_text
from learnwalk.campaign.stages.summary_stages import DRAWN_FROM
from learnwalk.campaign.tasks import ResultState, Task
from learnwalk.errors import count_of
from learnwalk.figures.claims import claims_table
from learnwalk.figures.index_page import DrawnBook, index_html
from learnwalk.figures.paper import ALL_CLAIMS, BOOK_FIGURES, RECIPES
from learnwalk.figures.paper.all_books import (
    ALL_BOOKS_FIGURES,
    AllBooksFigure,
    draw_statistics,
    statistics_table,
)
from learnwalk.figures.paper_figure import PaperFigure
from learnwalk.figures.rendering import Drawing, FigureFolder
from learnwalk.figures.series import Series, missing_table, read_series
from learnwalk.garbage import seldom_collect_garbage
from learnwalk.pages import PAGE_FILE

PARTIAL_WARNING = "PARTIAL: jobs are missing"


@seldom_collect_garbage()
def draw_book(task: Task) -> None:
    """Draw one book's figures and judge the paper's claims on it, in `figures/BOOK/`.

    Only finished jobs are used, and only those in which every parameter besides D, α, β and γ is at
    its default. A figure that lacks some of its jobs is marked as partial, and one that has none is
    left out. Beside the figures and their tables go `claims.csv`, with the verdicts, and
    `missing.csv`, with the jobs that are lacking.

    Parameters
    ----------
    task : Task
        A task of the stage `figures`, which holds all the jobs of one book.

    Raises
    ------
    DamagedError
        If a stored result is damaged. The earlier figures are then left as they were.
    LearnwalkError
        If a worker dies while it draws.
    """
    folder, series = FigureFolder(task), read_series(task)
    missing = missing_table(task.book, series)
    incomplete, reading = set(missing["series"]), task.net.reading_in_words
    defaults = f", at {text}" if (text := _defaults_in_words(task)) else ""
    # Those with the most tables take longest, so they start first.
    figures = sorted(BOOK_FIGURES, key=lambda figure: -len(figure.recipes))
    drawings = [
        Drawing(
            figure.name,
            partial(figure.tabulate, series),
            figure.draw,
            heading=f"{task.book}, {reading}{defaults}{_replicas_in_words(figure, series)}",
            warning=PARTIAL_WARNING if figure.series & incomplete else "",
        )
        for figure in figures
        if any(series[name].settings for name in figure.series)
    ]
    tables = folder.draw(drawings)
    partial_tables = {name for name, recipe in RECIPES.items() if recipe.series in incomplete}
    verdicts = claims_table(ALL_CLAIMS, tables, partial_tables)
    folder.write_table("claims", verdicts.assign(reading=reading, **({"at": text} if text else {})))
    folder.write_table("missing", missing)
    folder.finish()


@seldom_collect_garbage()
def draw_page(task: Task) -> None:
    """Draw all books side by side, and write the page `figures/index.html`.

    A book whose own figures are absent or out of date is drawn first.

    Parameters
    ----------
    task : Task
        The task of the stage `page`, which holds all the campaign's jobs.

    Raises
    ------
    DamagedError
        If a stored result, or a file in a book's folder of figures, is damaged.
    LearnwalkError
        If a worker dies while it draws.
    """
    for book_task in filter(_needs_drawing, task.needs()):
        if not book_task.perform():
            draw_book(book_task)
    folder = FigureFolder(task)
    books = [DrawnBook.read(book_task) for book_task in task.needs()]
    drawings = [
        _all_books_drawing(figure, books)
        for figure in ALL_BOOKS_FIGURES
        if any(f"{name}.csv" in book.files for book in books for name in figure.book_tables)
    ]
    networks = {book.name: book.net for book in books}
    drawings.append(
        Drawing("books", lambda: {"books": statistics_table(networks)}, draw_statistics)
    )
    statistics = folder.draw(drawings)["books"]
    folder.write_table("claims", _stacked_tables(books, "claims"))
    jobs = sum(map(_count_drawn_jobs, task.needs()))
    page = index_html(books, statistics, folder.files, jobs, _defaults_in_words(task))
    folder.write(PAGE_FILE, page.encode())
    folder.finish()


def _needs_drawing(book_task: Task) -> bool:
    """Return whether a book's figures are absent, not current, or of format version 1."""
    if (state := book_task.state()) is ResultState.PARTIAL:
        return DRAWN_FROM not in stamps.read_stamp(book_task.path)
    return state in (ResultState.ABSENT, ResultState.STALE, ResultState.OUTDATED)


def _count_drawn_jobs(book_task: Task) -> int:
    """Return how many of a book's jobs its figures use, which are the finished ones in a series."""
    settings = (each for series in read_series(book_task).values() for each in series.settings)
    return len({(setting.reader, job.seed) for setting in settings for job in setting.jobs})


def _defaults_in_words(task: Task) -> str:
    """Return the values at which figures hold the parameters besides D, α, β and γ, as text.

    They are the defaults of the user's own parameters, and of any other that some job changes. The
    text is such as "a = 1, b = 0", or "" if there are none.
    """
    defaults = task.campaign.parameters.in_use({job.setting.differing for job in task.jobs})
    return ", ".join(f"{name} = {value_text(value)}" for name, value in defaults.items())


def _replicas_in_words(figure: PaperFigure, series: dict[str, Series]) -> str:
    """Return the end of a figure's heading, such as ", 10 replicas", or "" if it shows none."""
    if not figure.shows_replicas:
        return ""
    counts = [len(setting.jobs) for name in figure.series for setting in series[name].settings]
    fewest, most = min(counts), max(counts)
    return f", {fewest} to {most} replicas" if fewest < most else f", {count_of(most, 'replica')}"


def _all_books_drawing(figure: AllBooksFigure, books: list[DrawnBook]) -> Drawing:
    """Return the drawing that makes a figure of all books from each book's own tables."""
    readings = {book.name: book.net.reading_in_words for book in books}
    stacked_from = dict(zip(figure.tables, figure.book_tables, strict=True))
    return Drawing(
        figure.name,
        lambda: {name: _stacked_tables(books, own) for name, own in stacked_from.items()},
        lambda tables: figure.draw(readings, [tables[name] for name in figure.tables]),
        warning=PARTIAL_WARNING if any(book.lacks(figure.series) for book in books) else "",
        other_text=(*readings, *readings.values()),
    )


def _stacked_tables(books: list[DrawnBook], name: str) -> pd.DataFrame:
    """Join each book's table of this name into one, whose first column is `book`."""
    tables = {book.name: table for book in books if len(table := book.table(name))}
    return pd.concat(tables, names=["book"]).reset_index("book") if tables else pd.DataFrame()
