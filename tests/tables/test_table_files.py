"""A table reads the same from gzipped text, from Parquet and from a DataFrame."""

import gzip

import pandas as pd
import pytest
from network_files.samples import CSV, HEADER, NETWORK

import learnwalk as lw
from learnwalk.files import bounded

pytestmark = pytest.mark.filterwarnings("error")


def test_other_holders_of_a_table(load):
    frame = pd.DataFrame(NETWORK.edge_rows(), columns=HEADER)
    for net in (
        load("net.csv.gz", gzip.compress(CSV.encode())),
        load("net.txt.gz", gzip.compress(CSV.encode("utf-16"))),
        load("net.parquet", frame.to_parquet()),
        lw.load_network(frame.convert_dtypes(), 3000),
        lw.load_network(frame.set_index(["source", "target"]), 3000),
    ):
        assert net.digest == NETWORK.digest


def test_gzip_unpacks_within_the_limit(load, monkeypatch):
    monkeypatch.setattr(bounded, "MAX_FILE_BYTES", 1000)
    with pytest.raises(lw.LearnwalkError, match="unpacks to more"):
        load("net.csv.gz", gzip.compress(CSV.encode() * 100))
