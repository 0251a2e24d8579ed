import codecs

import numpy as np
import pandas as pd
import pytest

from learnwalk.files.spreadsheet import guarded, stream_csv, write_csv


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
