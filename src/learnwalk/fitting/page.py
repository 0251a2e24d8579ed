"""A fit as one HTML page that needs no other file."""

import math

import numpy as np
import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined

from learnwalk.fitting.fit import Fit
from learnwalk.version import __version__

SIGNATURE = '<meta name="generator" content="learnwalk fit'
MOST_POINTS, MISSES = 1_500, 8
MODELS = {"count": "Count of sentences", "paper": "The paper's reading", "fitted": "Fitted model"}
PARAMETERS = {
    "D": ("effort D", "Steps for each sentence."),
    "half_life": ("half-life", "The sentences after which a mention has half its weight."),
    "alpha": ("forgetting α", "The chance that a memory is lost at each step."),
    "beta": ("shuffling β", "The lower, the more connections are remembered wrongly."),
    "attention": ("attention", "The share of steps that go to the present sentence."),
    "fragility": ("fragility", "The chance that what is met only once is lost."),
}


def render_page(fit: Fit, name: str) -> str:
    environment = Environment(
        loader=PackageLoader("learnwalk.fitting"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"percent": "{:.0%}".format, "score": _score}
    table = fit.predictions
    pairs = "source" in table
    table = table.assign(label=table.source + " – " + table.target if pairs else table.concept)
    misses = (table.observed - table.fitted).sort_values(kind="stable")
    return environment.get_template("page.html").render(
        fit=fit,
        title=fit.net.about.get("title", name),
        noun="pair" if pairs else "concept",
        models=MODELS,
        parameters=parameter_rows(fit),
        meanings=dict(PARAMETERS.values()),
        points=_points(table).to_dict("records"),
        top=math.ceil(5 * table[["observed", *MODELS]].max(axis=None)) / 5,
        misses={
            "Given more often than predicted": _rows(table, misses[misses > 0][::-1]),
            "Given less often than predicted": _rows(table, misses[misses < 0]),
        },
        version=__version__,
    )


def parameter_rows(fit: Fit) -> list[tuple[str, str, str, str]]:
    """Name, estimate, interval and note in words, for the parameters that the model has."""
    rows = []
    for name, (estimate, low, high, _, note) in fit.parameters.iterrows():
        if note != "not needed":
            free = not math.isnan(low)
            shown = _number(estimate) if free or note == "given" else ""
            interval = f"{_number(low)} to {_number(high)}" if high > low else ""
            rows.append((PARAMETERS[name][0], shown, interval, note))
    return rows


def _number(value: float) -> str:
    if value == math.inf:
        return "∞"
    return np.format_float_positional(round(value, 10), 3, fractional=False, trim="-")


def _score(value: float) -> str:
    return "" if math.isnan(value) else f"{round(value, 2) + 0:.2f}".replace("-", "−")


def _points(table: pd.DataFrame) -> pd.DataFrame:
    """Those farthest from the origin: most pairs of concepts would only pile up there."""
    return table.loc[table[["observed", *MODELS]].max(axis=1).nlargest(MOST_POINTS).index]


def _rows(table: pd.DataFrame, misses: pd.Series) -> list[dict[str, object]]:
    return table.loc[misses.index[:MISSES]].to_dict("records")
