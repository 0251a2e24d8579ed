"""One book's finished folder, as the page reads it back."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import pandas as pd

from learnwalk.campaign import stamps
from learnwalk.campaign.tasks import Task
from learnwalk.files.spreadsheet import unguard
from learnwalk.network.temporal import Network

_TEXT_COLUMNS = ("concept", "source", "target", "seeds")


@dataclass(frozen=True, eq=False)
class FinishedBook:
    name: str
    net: Network
    files: dict[str, Path]

    @staticmethod
    def read(task: Task) -> "FinishedBook":
        manifest, book = task.path, task.book
        stamps.check_content(manifest)
        listed = stamps.listed_files(manifest, stamps.read_stamp(manifest))
        return FinishedBook(book, task.net, {file.name: file for file in listed})

    def table(self, name: str) -> pd.DataFrame:
        """Empty if it could not be made."""
        if (file := self.files.get(f"{name}.csv")) is None:
            return pd.DataFrame()
        # A concept named "NA" or "007" must come back as it is.
        as_text = dict.fromkeys(_TEXT_COLUMNS, str)
        table = pd.read_csv(file, dtype=as_text, keep_default_na=False, na_values=[""])
        return table.assign(**{name: table[name].map(unguard) for name in as_text if name in table})

    @cached_property
    def missing(self) -> pd.DataFrame:
        return self.table("missing")

    def lacks(self, series: set[str]) -> bool:
        return not series.isdisjoint(self.missing["series"])
