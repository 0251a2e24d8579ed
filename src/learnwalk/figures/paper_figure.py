"""Define what a figure of the paper consists of, and pick rows from its tables.

A figure is made in two steps. Each of its *recipes* turns the results of one series into a table.
Then its `draw` function, and its claims, see nothing but those tables.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import NamedTuple

import pandas as pd

from learnwalk.figures.canvas import Canvas
from learnwalk.figures.claims import Claim
from learnwalk.figures.series import FinishedSetting, Series

Tables = Mapping[str, pd.DataFrame]
"""Tables are kept by the name of their CSV file, without the suffix."""


class TableRecipe(NamedTuple):
    """A table recipe names a series, and the function that makes a table from its results."""

    series: str
    tabulate: Callable[[list[FinishedSetting]], pd.DataFrame]
    """It is called only with one finished setting or more."""


class PaperFigure(NamedTuple):
    """A paper figure describes one figure that is drawn for each book, with its claims."""

    name: str
    """The name of the figure's files, without a suffix."""
    in_paper: str
    """What the paper calls it, such as "Fig. 3"."""
    title: str
    caption: str
    recipes: dict[str, TableRecipe]
    """How each table is made, by its name."""
    draw: Callable[[Tables], Canvas]
    """It is given an empty table for each series that has no finished job."""
    claims: tuple[Claim, ...] = ()
    shows_replicas: bool = True
    """Whether the heading should give the number of replicas."""

    @property
    def series(self) -> set[str]:
        """Return the names of the series that the figure shows."""
        return {recipe.series for recipe in self.recipes.values()}

    def tabulate(self, all_series: dict[str, Series]) -> Tables:
        """Return the figure's tables by name, without those whose series has no finished job."""
        return {
            name: recipe.tabulate(settings)
            for name, recipe in self.recipes.items()
            if (settings := all_series[recipe.series].settings)
        }


def empty_if_absent(tables: Tables) -> Tables:
    """Return a copy of the mapping that gives an empty table for any name which it lacks."""
    return defaultdict(pd.DataFrame, tables)
