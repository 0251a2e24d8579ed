"""A figure of the paper: the tables that it shows, and how it is drawn from them."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import NamedTuple

import pandas as pd

from learnwalk.figures.canvas import Canvas
from learnwalk.figures.series import Run, Series

Tables = Mapping[str, pd.DataFrame]


class TableRecipe(NamedTuple):
    series: str
    tabulate: Callable[[list[Run]], pd.DataFrame]
    """Called only with one run or more."""


class PaperFigure(NamedTuple):
    name: str
    in_paper: str
    title: str
    caption: str
    sources: dict[str, TableRecipe]
    """By the name of each table's CSV file."""
    draw: Callable[[Tables], Canvas]
    shows_replicas: bool = True

    @property
    def series(self) -> set[str]:
        return {source.series for source in self.sources.values()}

    def tabulate(self, study: dict[str, Series]) -> Tables:
        """Each table whose series has a finished job."""
        return {
            name: source.tabulate(runs)
            for name, source in self.sources.items()
            if (runs := study[source.series].runs)
        }


def or_empty(tables: Tables) -> Tables:
    """Tables in which one that is absent has no rows, so that a panel can tell by `.empty`."""
    return defaultdict(pd.DataFrame, tables)


def values_of(column: str, *tables: pd.DataFrame) -> list[float]:
    """The distinct values of a column, rising."""
    return sorted({value for table in tables if len(table) for value in table[column].unique()})


def where(table: pd.DataFrame, **wanted: object) -> pd.DataFrame:
    for column, value in wanted.items():
        table = table[table[column] == value] if len(table) else table
    return table
