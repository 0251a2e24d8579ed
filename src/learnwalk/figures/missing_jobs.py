"""The jobs that a book's figures lack, and the commands that make them."""

from itertools import groupby

import pandas as pd

from learnwalk.campaign.grids import Grid
from learnwalk.campaign.jobs import short
from learnwalk.errors import count_of
from learnwalk.figures.series import Series
from learnwalk.model.parameters import Reader

COLUMNS = ("series", *Reader._fields, "seeds", "jobs", "state", "command")


def missing_table(book: str, study: dict[str, Series]) -> pd.DataFrame:
    """One row for each reader of a series that has absent jobs, or unfinished ones."""
    rows = [
        (name, *reader, _ranges(seeds), len(seeds), state, command)
        for name, series in study.items()
        for state, lacking, command in (
            ("absent", series.absent, _init_command(book, series.grid)),
            ("unfinished", series.unfinished, "learnwalk run"),
        )
        for reader, seeds in lacking.items()
    ]
    return pd.DataFrame(rows, columns=COLUMNS)


def remedies(missing: pd.DataFrame) -> list[tuple[str, str]]:
    """What each series lacks in words, with its command."""
    totals = missing.groupby(["state", "series", "command"], sort=False)["jobs"].sum()
    return [
        (f"{series}: {count_of(jobs, 'job')} {state}", command)
        for (state, series, command), jobs in totals.items()
    ]


def _init_command(book: str, grid: Grid) -> str:
    axes = (f"--{name} {' '.join(map(short, getattr(grid, name)))}" for name in Reader._fields)
    return f"python init.py --book {book} {' '.join(axes)} --seeds {grid.seeds}"


def _ranges(seeds: list[int]) -> str:
    """Write "0 to 4, 7", which no spreadsheet takes for a date."""
    parts = []
    for _, stretch in groupby(enumerate(seeds), key=lambda pair: pair[1] - pair[0]):
        first, *rest = (seed for _, seed in stretch)
        parts.append(f"{first} to {rest[-1]}" if rest else str(first))
    return ", ".join(parts)
