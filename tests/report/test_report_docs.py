"""docs/reference/report.md explains every column of a report's CSV files."""

import re

import pandas as pd
from manual import ROOT

from learnwalk.cli import main
from learnwalk.network.stored import write_stored


def test_the_reference_names_every_file_and_column(campaign, book):
    page = (ROOT / "docs" / "reference" / "report.md").read_text(encoding="utf-8")
    write_stored(book, campaign / "books" / "whole.json")
    write_stored(book.derive(chapters=[3, 2]), campaign / "books" / "course.json")
    assert main(["report", "course", "--against", "whole", "--D", "1", "--out", "out"]) == 0
    files = list((campaign / "out").glob("*.csv"))
    assert {file.name for file in files} == set(re.findall(r"(?<![\w-])\w+\.csv", page))

    named = set(re.findall(r"`([\w…]+)`", page))
    for file in files:
        for column in pd.read_csv(file).columns:
            name = column.replace("_D1", "_D…")
            # The page explains these prefixes once, and not with each column.
            spellings = {name, re.sub("^(other|whole)_", "", name)}
            if file.name == "order.csv":
                spellings.add(re.sub("^(used|taught)_.*", r"\1_…", name))
            assert spellings & named, f"{column} of {file.name}"
