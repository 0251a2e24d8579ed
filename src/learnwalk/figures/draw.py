"""The two drawing operations: one book's figures, then the page for all books."""

import pandas as pd

from learnwalk.campaign.tasks import State, Task
from learnwalk.errors import counted
from learnwalk.figures.claims import claims_table
from learnwalk.figures.finished_book import FinishedBook
from learnwalk.figures.missing_jobs import missing_table
from learnwalk.figures.output_folder import OutputFolder
from learnwalk.figures.page import render_page
from learnwalk.figures.paper import BOOK_FIGURES, tabulate
from learnwalk.figures.paper.across_books import COMPARISONS
from learnwalk.figures.paper.book_statistics import draw_statistics, statistics_table
from learnwalk.figures.paper_figure import or_empty
from learnwalk.figures.series import Run, read_series
from learnwalk.figures.style import house_style

PARTIAL = "PARTIAL: jobs are missing"


def draw_book(task: Task) -> None:
    book, folder = task.book, OutputFolder(task)
    study = read_series(task)
    missing = missing_table(book, study)
    lacking = set(missing["series"])
    # All is read before anything is written, so damage leaves the last drawing whole.
    tables = tabulate(study)
    for name, table in tables.items():
        folder.write_table(name, table)
    with house_style():
        for figure in BOOK_FIGURES:
            if not tables.keys().isdisjoint(figure.sources):
                canvas = figure.draw(or_empty(tables))
                runs = [run for name in figure.series for run in study[name].runs]
                subject = f"{book}, {_replicas(runs)}" if figure.shows_replicas else book
                canvas.add_heading(subject, PARTIAL if figure.series & lacking else "")
                folder.write_figure(figure.name, canvas)
    folder.write_table("claims", claims_table(tables, lacking))
    folder.write_table("missing", missing)
    folder.finish()


def draw_page(task: Task) -> None:
    for needed in task.needs():
        if needed.state() in (State.ABSENT, State.STALE):
            draw_book(needed)
    folder = OutputFolder(task)
    books = [FinishedBook.read(needed) for needed in task.needs()]
    statistics = statistics_table(books)
    folder.write_table("books", statistics)
    with house_style():
        folder.write_figure("books", draw_statistics(statistics))
        for comparison in COMPARISONS:
            tables = [_stacked(books, name) for name in comparison.sources]
            if all(table.empty for table in tables):
                continue
            for name, table in zip(comparison.tables, tables, strict=True):
                folder.write_table(name, table)
            canvas = comparison.draw([book.name for book in books], tables)
            canvas.add_heading(
                "", PARTIAL if any(b.lacks(comparison.series) for b in books) else ""
            )
            folder.write_figure(comparison.name, canvas)
    folder.write_table("claims", _stacked(books, "claims"))
    folder.write("index.html", render_page(books, statistics, folder.files))
    folder.finish()


def _replicas(runs: list[Run]) -> str:
    fewest, most = (extreme(len(run.jobs) for run in runs) for extreme in (min, max))
    return f"{fewest} to {most} replicas" if fewest < most else counted(most, "replica")


def _stacked(books: list[FinishedBook], name: str) -> pd.DataFrame:
    tables = {book.name: table for book in books if len(table := book.table(name))}
    return pd.concat(tables, names=["book"]).reset_index("book") if tables else pd.DataFrame()
