import codecs
import csv
from dataclasses import replace

import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from network_files.samples import CSV, NETWORK, SENTENCES

import learnwalk as lw
from learnwalk.network_files.save import save_network
from learnwalk.tables.cells import clean_name

AWKWARD = st.sampled_from([*"'\"=+-@#,;|<&> ", "source", "weight", "NA", "1,234", "é"])
NAMES = (
    st.lists(AWKWARD | st.characters(categories="LMNPS"), min_size=1, max_size=4)
    .map(lambda parts: clean_name("".join(parts)))
    .filter(bool)
)
WEIGHTS = st.floats(1e-30, 1e30) | st.integers(1, 9999).map(lambda whole: whole / 1000)


@st.composite
def networks(draw):
    names = draw(st.lists(NAMES, min_size=2, max_size=6, unique=True))
    edges = [(names[0], name, draw(WEIGHTS), draw(st.integers(1, 2000))) for name in names[1:]]
    return lw.Network.from_edges(edges, 2000)


@pytest.mark.filterwarnings("ignore:These names look alike")
@settings(max_examples=25)
@given(net=networks())
def test_any_network_survives_every_format(tmp_path_factory, net):
    for name in ("net.csv", "net.tsv", "net.graphml"):
        path = tmp_path_factory.getbasetemp() / name
        save_network(net, path)
        assert lw.load_network(path, net.sentences).digest == net.digest


def test_graphml_keeps_length_chapters_definitions_and_credit(tmp_path):
    net = replace(lw.synthetic_network(20, 200), defined=("concept 1",))
    save_network(net, tmp_path / "net.graphml")
    again = lw.load_network(tmp_path / "net.graphml")
    for field in ("digest", "chapters", "defined", "about"):
        assert getattr(again, field) == getattr(net, field)
    assert nx.read_graphml(tmp_path / "net.graphml").number_of_edges() == net.m // 2


def test_a_formula_stays_text(tmp_path):
    save_network(lw.Network.from_edges([("=1+1", "@x", 1, 1)]), tmp_path / "net.csv")
    rows = list(csv.reader((tmp_path / "net.csv").read_text().splitlines()))
    assert rows[1] == ["'=1+1", "'@x", "1", "1"]


def test_what_xml_cannot_hold_is_refused(tmp_path):
    with pytest.raises(lw.LearnwalkError, match="control character"):
        save_network(replace(NETWORK, about={"title": "a\x07"}), tmp_path / "net.graphml")


def test_the_command_says_how_to_add_the_file_again(command, save, tmp_path):
    command("add", "small", save("in.csv", CSV), "--sentences", SENTENCES)
    assert f"--sentences {SENTENCES}" in command("write", "small", "--out", "out/net.csv").out
    assert "already" in command("add", "small", "out/net.csv", "--sentences", SENTENCES).out
    assert ".csv, .tsv or .graphml" in command("write", "small", "--out", "net.gexf").err
    assert "no book named" in command("write", "other", "--out", "net.csv").err
    assert not list(tmp_path.glob("net.*"))


def test_a_written_edge_list_is_marked_for_excel(command, save, tmp_path):
    command("add", "x", save("in.csv", "source,target,weight,first_sentence\ncafé,thé,3,1\n"))
    command("write", "x", "--out", "out.csv")
    assert (tmp_path / "out.csv").read_bytes().startswith(codecs.BOM_UTF8)
