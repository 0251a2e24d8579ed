"""Write a fit as one page that needs no other file, with its three tables beside it as CSV."""

import math
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from learnwalk.fitting.best_fit import Fit
from learnwalk.pages import OutputFolder, fill_template

TABLE_NAMES = ("scores", "parameters", "predictions")
MOST_POINTS, MOST_MISSES = 1_500, 8
PREDICTOR_LABELS = {
    "count": "Count of sentences",
    "paper": "The paper's reading",
    "fitted": "Fitted model",
}
PARAMETER_WORDS = {
    "D": ("effort D", "Steps for each sentence."),
    "half_life": ("half-life", "The sentences after which a mention has half its weight."),
    "alpha": ("forgetting α", "The chance that a memory is lost at each step."),
    "beta": ("shuffling β", "The lower, the more connections are remembered wrongly."),
    "attention": ("attention", "The share of steps that go to the present sentence."),
    "fragility": ("fragility", "The chance that what is met only once is lost."),
}


def checked_fit_folder(path: Path, responses: Path) -> OutputFolder:
    """Return the folder for a fit, after checking that it would replace only an earlier fit.

    Parameters
    ----------
    path : Path
        The folder, which need not exist yet.
    responses : Path
        The file of responses, which must survive even if it is named like one of the tables.

    Returns
    -------
    OutputFolder

    Raises
    ------
    LearnwalkError
        If `path` is a file, or the fit would overwrite a file of the user's.
    """
    folder = OutputFolder(path, "fit", TABLE_NAMES)
    folder.check_replaceable(keep=responses)
    return folder


def write_fit(fit: Fit, book_name: str, folder: OutputFolder) -> Path:
    """Write a fit's page and its CSV files, and return the path of the page.

    Parameters
    ----------
    fit : Fit
    book_name : str
        The page's heading, if the book has no title.
    folder : OutputFolder
        From `checked_fit_folder`.

    Returns
    -------
    Path
    """
    tables = {
        "scores": fit.scores.reset_index(),
        "parameters": fit.parameters.reset_index(),
        "predictions": fit.predictions,
    }
    return folder.write(_render(fit, book_name), tables)


def _render(fit: Fit, book_name: str) -> str:
    """Return the HTML of a fit's page."""
    table = fit.predictions
    are_pairs = "source" in table
    table = table.assign(label=table.source + " – " + table.target if are_pairs else table.concept)
    # Most pairs of concepts would only pile up at the origin, so the farthest from it are drawn.
    highest_share = table[["observed", *PREDICTOR_LABELS]].max(axis=1)
    drawn = table.loc[highest_share.nlargest(MOST_POINTS).index]
    misses = (table.observed - table.fitted).sort_values(kind="stable")

    def first_rows(ranked: pd.Series) -> list[dict[str, object]]:
        """Return the rows of the first few items in a ranking."""
        return table.loc[ranked.index[:MOST_MISSES]].to_dict("records")

    values = {
        "fit": fit,
        "title": fit.net.about.get("title", book_name),
        "noun": "pair" if are_pairs else "concept",
        "predictors": PREDICTOR_LABELS,
        "parameters": parameter_lines(fit),
        "points": drawn.to_dict("records"),
        "axis_end": math.ceil(5 * highest_share.max()) / 5,
        "misses": {
            "Given more often than predicted": first_rows(misses[misses > 0][::-1]),
            "Given less often than predicted": first_rows(misses[misses < 0]),
        },
    }
    filters = {"percent": "{:.0%}".format, "score": _format_score, "whole": "{:,}".format}
    return fill_template(
        "learnwalk.fitting", "fit.html", kind="fit", values=values, filters=filters
    )


class ParameterLine(NamedTuple):
    """A parameter line holds the words and numbers that describe one parameter to a user."""

    label: str
    estimate: str
    interval: str
    note: str
    meaning: str


def parameter_lines(fit: Fit) -> list[ParameterLine]:
    """Return a line for each parameter of a fit, except those that its reader does not need."""
    lines = []
    for name, (estimate, low, high, _, note) in fit.parameters.iterrows():
        if note != "not needed":
            label, meaning = PARAMETER_WORDS[name]
            has_value = not math.isnan(low) or note == "given"
            value = _format_parameter(estimate) if has_value else ""
            interval = (
                f"{_format_parameter(low)} to {_format_parameter(high)}" if high > low else ""
            )
            lines.append(ParameterLine(label, value, interval, note, meaning))
    return lines


def _format_parameter(value: float) -> str:
    """Write a parameter with three significant digits and no exponent, or as "∞"."""
    if value == math.inf:
        return "∞"
    return np.format_float_positional(round(value, 10), 3, fractional=False, trim="-")


def _format_score(value: float) -> str:
    """Write a score with two decimals and never as "−0.00", or as "" if it is NaN."""
    return "" if math.isnan(value) else f"{round(value, 2) + 0:.2f}".replace("-", "−")
