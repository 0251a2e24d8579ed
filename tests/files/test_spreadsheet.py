import codecs

import numpy as np
import pandas as pd
import pytest

from learnwalk.files.spreadsheet import csv_text, guarded, stream_csv, write_csv


def in_parts(path, table):
    assert stream_csv(path, [table[:1], table[1:1], table[1:]]) == len(table)


@pytest.mark.parametrize("write", [write_csv, in_parts])
@pytest.mark.parametrize("last", ["tea", "thé"])
def test_a_table_reads_back_whole_and_is_marked_for_excel_beyond_ascii(tmp_path, write, last):
    table = pd.DataFrame(
        {
            "concept": ['a "b",\nc', "=1", last],
            "alpha": [0.0, -2.0, 1.0],
            "beta": [np.inf, np.nan, 1e-9],
            "seed": [0, 1, 2],
            "defined": [True, False, True],
        }
    )
    path = tmp_path / "table.csv"
    write(path, table)
    assert path.read_bytes().startswith(codecs.BOM_UTF8) == (last == "thé")
    pd.testing.assert_frame_equal(pd.read_csv(path), guarded(table), check_dtype=True)
    assert list(tmp_path.iterdir()) == [path]


def test_a_streamed_table_quotes_its_header(tmp_path):
    table = pd.DataFrame({"a,b": [1], "c": [2]})
    stream_csv(tmp_path / "table.csv", [table, table])
    assert (tmp_path / "table.csv").read_text() == '"a,b",c\n1,2\n1,2\n'


def test_every_kind_of_column_is_written_as_pandas_writes_it():
    table = pd.DataFrame(
        {
            "float": [0.0, -0.0, np.nan, 1e-5, 1e16, -np.inf],
            "single": np.array([0.1, 0.1, np.nan, -2, 1e-5, 3], np.float32),
            "int": [-1, 0, 1, 1, 2**62, 3],
            "seed": pd.array([1, None, -3, 1, 2, 2], "Int64"),
            "bool": [True, False] * 3,
            "=text, quoted": ["a,b", 'say "a"', None, "=1", "two\nlines", ""],
            "mixed": [1, True, -1.0, "-1", None, (1, 2)],
            "category": pd.Categorical(["+a", "b", None] * 2),
            "date": pd.to_datetime(["2020-01-02", None] * 3),
            "nothing": None,
        }
    )
    for part in (table, table[:0], table[["=text, quoted"]], table[["seed"]][1:2], pd.DataFrame()):
        assert csv_text(part) == guarded(part).to_csv(index=False, lineterminator="\n")
