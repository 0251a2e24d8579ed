"""Make `figures/index.html`, which shows every figure beside its claims, under a short verdict.

The page is made from the files that `draw_book` left in each book's folder, and reads no result
of any job. It holds a small copy of each figure, so that it can be sent on its own.
"""

import base64
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
from markupsafe import Markup, escape
from PIL import Image

from learnwalk.campaign import stamps
from learnwalk.campaign.stages.theory_stages import why_left_out
from learnwalk.campaign.tasks import Task
from learnwalk.errors import count_of
from learnwalk.figures.claims import FAILS, UNMEASURED, Claim
from learnwalk.figures.paper import ALL_CLAIMS, BOOK_FIGURES
from learnwalk.figures.paper.all_books import ALL_BOOKS_FIGURES, statistics_cells
from learnwalk.figures.series import remedies
from learnwalk.files.spreadsheet import unguard
from learnwalk.network.temporal import Network
from learnwalk.pages import fill_template

# The theory takes a walk to be far longer than t_corr, and the shortest walk has D = 0.1. So the
# page warns of a book that has fewer sentences than this many times t_corr.
SHORT_BOOK = 100
_TEXT_COLUMNS = ("concept", "source", "target", "seeds")
MIXED = "mixed"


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

    @cached_property
    def verdicts(self) -> dict[str, dict[str, Any]]:
        """Return the rows of the book's `claims_table`, by the name of their claim."""
        return self.table("claims").set_index("claim").to_dict("index")

    def lacks(self, series: set[str]) -> bool:
        """Return whether any of the named series has absent or unfinished jobs."""
        return not series.isdisjoint(self.missing["series"])


class Outcome(NamedTuple):
    """An outcome sums up how one claim fares on all books."""

    claim: Claim
    verdict: str
    """One for all the books on which it was measured, which is `MIXED` if they disagree."""
    fails_on: list[str]
    """The names of the books on which it fails."""
    mended: bool
    """Whether it fails, and the refined theory mends it on each of those books."""
    is_patchy: bool
    """Whether it was measured on some books, but not on all."""


def outcome_of(claim: Claim, rows: dict[str, dict[str, Any]]) -> Outcome:
    """Sum up a claim from its row in each book's `claims_table`, given by the book's name."""
    fails_on = [book for book, row in rows.items() if row["verdict"] == FAILS]
    found = {row["verdict"] for row in rows.values()}
    measured = found - {UNMEASURED}
    return Outcome(
        claim,
        verdict=MIXED if len(measured) > 1 else next(iter(measured), UNMEASURED),
        fails_on=fails_on,
        mended={rows[book]["mended"] for book in fails_on} == {"yes"},
        is_patchy=bool(measured) and UNMEASURED in found,
    )


def index_html(
    books: list[DrawnBook],
    statistics: pd.DataFrame,
    files: list[Path],
    jobs: int,
    defaults: str = "",
) -> str:
    """Return the HTML of the page that shows the figures and claims of all books.

    Parameters
    ----------
    books : list of DrawnBook
        The books, in the order in which the page lists them.
    statistics : DataFrame
        The size of each book, from `statistics_table`.
    files : list of Path
        The figures and tables that cover all books, which lie beside the page.
    jobs : int
        The number of jobs that the figures are drawn from.
    defaults : str
        The values at which further parameters are held, in words.

    Returns
    -------
    str
        The page.
    """
    values = {
        "books": books,
        "jobs": count_of(jobs, "job"),
        "defaults": defaults,
        "outcomes": {
            claim.name: outcome_of(claim, {book.name: book.verdicts[claim.name] for book in books})
            for claim in ALL_CLAIMS
        },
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
