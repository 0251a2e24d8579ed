"""The figures that are drawn for each book, in the paper's order."""

import pandas as pd

from learnwalk.figures.paper import (
    asymmetry,
    exposure,
    forgetting,
    growth,
    precision,
    prediction,
    recall,
    reinforcement,
)
from learnwalk.figures.series import Series

BOOK_FIGURES = (
    recall.FIGURE,
    exposure.FIGURE,
    forgetting.FIGURE,
    precision.FIGURE,
    prediction.FIGURE,
    reinforcement.FIGURE,
    asymmetry.FIGURE,
    growth.FIGURE,
)
SOURCES = {name: source for figure in BOOK_FIGURES for name, source in figure.sources.items()}


def tabulate(study: dict[str, Series]) -> dict[str, pd.DataFrame]:
    """Every table whose series has a finished job. One that two figures share is made once."""
    made = {
        source: source.tabulate(runs)
        for source in dict.fromkeys(SOURCES.values())
        if (runs := study[source.series].runs)
    }
    return {name: made[source] for name, source in SOURCES.items() if source in made}
