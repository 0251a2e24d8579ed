import io

import networkx as nx
import numpy as np
import pytest
from network_files.samples import EDGES, NETWORK, SENTENCES

import learnwalk as lw

pytestmark = pytest.mark.filterwarnings("error")


def graph_of(edges=EDGES, kind=nx.Graph):
    return kind([(a, b, {"weight": w, "first_sentence": first}) for a, b, w, first in edges])


def graphml(graph):
    file = io.BytesIO()
    nx.write_graphml_xml(graph, file)
    return file.getvalue().decode()


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_any_kind_of_graph_loads(load, kind):
    reverses = [(b, a, *rest) for a, b, *rest in EDGES] if kind().is_directed() else []
    graph = graph_of(EDGES + reverses, kind)
    assert lw.load_network(graph, SENTENCES).digest == NETWORK.digest
    assert load("net.graphml", graphml(graph)).digest == NETWORK.digest


def test_numbers_may_be_nodes_and_a_lone_node_is_named():
    graph = graph_of([(1, 2, np.float32(2), np.int64(3))])
    graph.add_node(9)
    graph.graph["sentences"] = 10
    with pytest.warns(lw.LearnwalkWarning, match="1 concept .*'9'"):
        net = lw.load_network(graph)
    assert (net.edge_rows(), net.sentences) == ([("1", "2", 2, 3)], 10)


@pytest.mark.parametrize(
    ("graph", "message"),
    [
        (nx.path_graph(3), "no first_sentence.*static=True"),
        (nx.Graph(), "no edges"),
        (graph_of([("a", "b", 1, 2), ("b", "a", 1, 3)], nx.DiGraph), "no direction"),
        (graph_of([("a", "b", "heavy", 2)]), "not 'heavy'"),
        (graph_of([("a", "b", np.ones(2), 2)]), "weight must be a number"),
        (graph_of([("a", "b", 1, 10**400)]), "whole number from 1"),
        (graph_of([(1, "1", 1, 2)]), "both named '1'"),
        (np.eye(2), "cannot be loaded from"),
    ],
)
def test_a_fault_is_named(graph, message):
    with pytest.raises(lw.LearnwalkError, match=message):
        lw.load_network(graph, 5)


def test_graphml_from_igraph_keeps_its_names(tmp_path):
    igraph = pytest.importorskip("igraph")
    graph = igraph.Graph.TupleList(EDGES, edge_attrs=["weight", "first_sentence"])
    graph.write_graphml(str(tmp_path / "net.graphml"))
    assert lw.load_network(tmp_path / "net.graphml", SENTENCES).digest == NETWORK.digest


def test_graphml_may_be_named_xml_and_declare_a_code_page(load):
    text = graphml(graph_of()).replace("utf-8", "windows-1252")
    assert load("net.xml", text.encode("cp1252")).digest == NETWORK.digest


def test_graphml_defaults_fill_in(load):
    text = """<graphml>
      <key id="w" for="edge" attr.name="Weight" attr.type="int"><default>4</default></key>
      <key id="f" for="edge" attr.name="first_sentence" attr.type="string"/>
      <graph><edge source="a" target="b"><data key="f">7</data></edge></graph></graphml>"""
    assert load("net.graphml", text).edge_rows() == [("a", "b", 4, 7)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('<!DOCTYPE g [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><graphml>&b;</graphml>', "entities"),
        ("<graphml>\n<graph>\n</graphml>", "line 3"),
        ("<graphml><graph/><graph/></graphml>", "holds 2 graphs"),
        ("<html/>", "holds 0 graphs"),
    ],
)
def test_faulty_graphml_is_refused(load, text, message):
    with pytest.raises(lw.LearnwalkError, match=message):
        load("net.graphml", text)
