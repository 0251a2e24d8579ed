"""The figures that are drawn for each book, in the paper's order."""

import pandas as pd

from learnwalk.figures.plates import (
    asymmetry,
    exposure,
    forgetting,
    growth,
    precision,
    prediction,
    recall,
    reinforcement,
)
from learnwalk.figures.study import Series

PLATES = (
    recall.PLATE,
    exposure.PLATE,
    forgetting.PLATE,
    precision.PLATE,
    prediction.PLATE,
    reinforcement.PLATE,
    asymmetry.PLATE,
    growth.PLATE,
)
SOURCES = {name: source for plate in PLATES for name, source in plate.sources.items()}


def tabulate(study: dict[str, Series]) -> dict[str, pd.DataFrame]:
    """Every table whose series has a finished job. One that two figures share is made once."""
    made = {
        source: source.tabulate(runs)
        for source in dict.fromkeys(SOURCES.values())
        if (runs := study[source.series].runs)
    }
    return {name: made[source] for name, source in SOURCES.items() if source in made}
