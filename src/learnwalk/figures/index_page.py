"""Make `figures/index.html`, the page that holds the claims and every figure.

The page is made from the files that `draw_book` left in each book's folder, and reads no result
of any job. It holds a small copy of each figure, so that it can be sent on its own.
"""

import base64
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import pandas as pd
from markupsafe import Markup, escape
from PIL import Image

from learnwalk.campaign import stamps
from learnwalk.campaign.stages.theory_stages import why_left_out
from learnwalk.campaign.tasks import Task
from learnwalk.figures.paper import BOOK_FIGURES, TOPICS
from learnwalk.figures.paper.all_books import ALL_BOOKS_FIGURES, statistics_cells
from learnwalk.figures.series import remedies
from learnwalk.files.spreadsheet import unguard
from learnwalk.network.temporal import Network
from learnwalk.pages import fill_template

# The theory takes a walk to be far longer than t_corr, and the shortest walk has D = 0.1. So the
# page warns of a book that has fewer sentences than this many times t_corr.
SHORT_BOOK = 100
_TEXT_COLUMNS = ("concept", "source", "target", "seeds")


@dataclass(frozen=True, eq=False)
class DrawnBook:
    """A drawn book gives access to the figures and tables in one book's folder."""

    name: str
    net: Network
    files: dict[str, Path]
    """The path of each figure and table, by its file name."""

    @staticmethod
    def read(task: Task) -> "DrawnBook":
        """Open the folder that a `figures` task wrote, or raise DamagedError if it was altered."""
        stamps.check_content(task.path)
        listed = stamps.listed_files(task.path, stamps.read_stamp(task.path))
        return DrawnBook(task.book, task.net, {file.name: file for file in listed})

    def table(self, name: str) -> pd.DataFrame:
        """Read one of the book's CSV tables, or return an empty table if there is no such file."""
        if (file := self.files.get(f"{name}.csv")) is None:
            return pd.DataFrame()
        # A concept named "NA" or "007" must come back as it is.
        as_text = dict.fromkeys(_TEXT_COLUMNS, str)
        table = pd.read_csv(file, dtype=as_text, keep_default_na=False, na_values=[""])
        return table.assign(**{name: table[name].map(unguard) for name in as_text if name in table})

    @cached_property
    def missing(self) -> pd.DataFrame:
        """Return the table of the jobs that the book's figures lack."""
        return self.table("missing")

    def lacks(self, series: set[str]) -> bool:
        """Return whether any of the named series has absent or unfinished jobs."""
        return not series.isdisjoint(self.missing["series"])


def index_html(
    books: list[DrawnBook], statistics: pd.DataFrame, files: list[Path], defaults: str = ""
) -> str:
    """Return the HTML of the page that shows the claims and figures of all books.

    Parameters
    ----------
    books : list of DrawnBook
        The books, in the order of the page's columns.
    statistics : DataFrame
        The size of each book, from `statistics_table`.
    files : list of Path
        The figures and tables that cover all books, which lie beside the page.
    defaults : str
        The values at which further parameters are held, in words.

    Returns
    -------
    str
        The page.
    """
    values = {
        "books": books,
        "defaults": defaults,
        "topics": TOPICS,
        "verdicts": [book.table("claims").set_index("claim").to_dict("index") for book in books],
        "statistics": statistics_cells(statistics),
        "short_books": statistics.query(f"sentences < {SHORT_BOOK} * t_corr")["book"].tolist(),
        "short_book": SHORT_BOOK,
        "why_no_refined_theory": {
            book.name: why for book in books if (why := why_left_out(book.net, gamma=1))
        },
        "book_figures": BOOK_FIGURES,
        "all_books_figures": ALL_BOOKS_FIGURES,
        "files": {file.name: file for file in files},
    }
    filters: dict[str, Callable[..., object]] = {
        "csv": "{}.csv".format,
        "embedded_image": _embedded_image,
        "remedies": remedies,
        "subscripts": _subscripts,
        "value_text": _value_text,
    }
    return fill_template(
        "learnwalk.figures", "index.html", kind="figures", values=values, filters=filters
    )


def _value_text(value: float) -> str:
    """Return a claim's value as short text, such as "0.250", "1234" or "1.2e−05", or "" for NaN."""
    if math.isnan(value):
        return ""
    size = abs(value)
    form = "#.3g" if 0.01 <= size < 100 else ".0f" if 100 <= size < 1e6 else ".2g"
    # `or` turns a negative zero into 0.
    return format(value or 0.0, form).replace("-", "−")


def _subscripts(text: str) -> Markup:
    """Escape text for HTML, and set the α of "D_α" and the γ of "D_γ" as subscripts."""
    escaped = escape(text)
    for letter in "αγ":
        escaped = escaped.replace(f"_{letter}", Markup("<sub>{}</sub>").format(letter))
    return escaped


def _embedded_image(file: Path) -> tuple[str, int, int]:
    """Return a WebP file as a `data:` address, with its width and height in pixels."""
    address = f"data:image/webp;base64,{base64.b64encode(file.read_bytes()).decode()}"
    with Image.open(file) as image:
        return address, *image.size
