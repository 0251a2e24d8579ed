"""The figures that are drawn for each book, in the paper's order."""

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
