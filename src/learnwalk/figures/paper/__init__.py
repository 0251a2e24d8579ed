"""List the figures that are drawn for each book, and their claims, in the paper's order.

Each figure has one file, which holds its tables, its panels and the claims about it, in that order.
The file ends with `FIGURE`, which gathers them. `all_books` has the figures that compare books.

To add a figure, write such a file and list it here. A new series also needs a grid in the presets,
and an entry in `MOST_VALUES_DRAWN` of `campaign/studies.py`.
"""

from learnwalk.figures.paper import (
    fig03_recall,
    fig04_exposure,
    fig05_forgetting,
    fig06_precision,
    fig07_prediction,
    fig08_reinforcement,
    fig09_asymmetry,
    fig10_growth,
)

BOOK_FIGURES = (
    fig03_recall.FIGURE,
    fig04_exposure.FIGURE,
    fig05_forgetting.FIGURE,
    fig06_precision.FIGURE,
    fig07_prediction.FIGURE,
    fig08_reinforcement.FIGURE,
    fig09_asymmetry.FIGURE,
    fig10_growth.FIGURE,
)
ALL_CLAIMS = tuple(claim for figure in BOOK_FIGURES for claim in figure.claims)
RECIPES = {name: recipe for figure in BOOK_FIGURES for name, recipe in figure.recipes.items()}
"""How each of a book's tables is made, by its name."""
