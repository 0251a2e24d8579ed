"""The claims and every figure, as one HTML page that needs no other file to be read."""

import base64
import math
from pathlib import Path
from typing import NamedTuple

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape
from PIL import Image

from learnwalk.campaign.stages.refined import why_left_out
from learnwalk.figures.claims import TOPICS
from learnwalk.figures.finished_book import FinishedBook
from learnwalk.figures.missing_jobs import remedies
from learnwalk.figures.paper import BOOK_FIGURES
from learnwalk.figures.paper.across_books import COMPARISONS
from learnwalk.figures.paper.book_statistics import statistics_cells

# The theory takes a walk to be far longer than t_corr, and the shortest has D = 0.1.
SHORT_BOOK = 100


class Preview(NamedTuple):
    address: str
    width: int
    height: int


def render_page(books: list[FinishedBook], statistics: pd.DataFrame, files: list[Path]) -> str:
    loader = PackageLoader("learnwalk.figures")
    environment = Environment(
        loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    environment.filters |= {
        "value_text": value_text,
        "csv": "{}.csv".format,
        "preview": _preview,
        "remedies": remedies,
        "subscripts": _subscripts,
    }
    return environment.get_template("index.html").render(
        books=books,
        topics=TOPICS,
        verdicts=[book.table("claims").set_index("claim").to_dict("index") for book in books],
        statistics=statistics_cells(statistics),
        short_books=statistics.query(f"sentences < {SHORT_BOOK} * t_corr")["book"].tolist(),
        short_book=SHORT_BOOK,
        unrefined={book.name: why for book in books if (why := why_left_out(book.net, gamma=1))},
        figures=BOOK_FIGURES,
        comparisons=COMPARISONS,
        figure_of={table: figure for figure in BOOK_FIGURES for table in figure.sources},
        files={file.name: file for file in files},
    )


def value_text(value: float) -> str:
    """Three significant digits, and two for a value that is all but zero or huge."""
    if math.isnan(value):
        return ""
    size = abs(value)
    text = format(
        value or 0.0, "#.3g" if 0.01 <= size < 100 else ".0f" if 100 <= size < 1e6 else ".2g"
    )
    return text.replace("-", "−")


def _subscripts(text: str) -> Markup:
    escaped = escape(text)
    for letter in "αγ":
        escaped = escaped.replace(f"_{letter}", Markup("<sub>{}</sub>").format(letter))
    return escaped


def _preview(file: Path) -> Preview:
    address = f"data:image/webp;base64,{base64.b64encode(file.read_bytes()).decode()}"
    with Image.open(file) as image:
        return Preview(address, *image.size)
