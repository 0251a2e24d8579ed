"""The figures that are drawn for each book, in the paper's order."""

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
