"""Static, directed and event networks."""

import datetime

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from network_files.samples import edges_of, npy_bytes, xlsx_bytes

import learnwalk as lw
from learnwalk.network_files import edge_list
from learnwalk.tables import delimited, table_files

pytestmark = pytest.mark.filterwarnings("error", "ignore:.*(no header|for a header|itself)")
PAW = {("a", "b"): (1, 1), ("b", "c"): (1, 1), ("a", "c"): (1, 1), ("c", "d"): (1, 1)}
LOG = {("1", "2"): (2, 1), ("2", "3"): (1, 2), ("1", "3"): (1, 3)}


@pytest.mark.parametrize(
    "text",
    [
        "source,target\na,b\nb,c\nc,a\nc,d\n",
        "a b\nb c\nc a\nc d\n",
        "# From a to d\n# Nodes: 4 Edges: 4\n# FromNodeId\tToNodeId\na\tb\nb\tc\nc\ta\nc\td\n",
        "% sym unweighted\n% 4 4\na b 1\nb c 1\nc a 1\nc d 1\n",
        '"","V1","V2"\n"1","a","b"\n"2","b","c"\n"3","c","a"\n"4","c","d"\n',
        '"V1" "V2"\n"1" "a" "b"\n"2" "b" "c"\n"3" "c" "a"\n"4" "c" "d"\n',
        "Ego;Alter\na;b\nb;c\nc;a\nc;d\n",
        "a b {}\nb c {}\nc a {}\nc d {}\n",
        "from,to,first\na,b,1\nb,c,2\nc,a,3\nc,d,4\n",
    ],
)
def test_a_static_network_needs_no_times_and_no_header(load, text):
    assert edges_of(load("net.txt", text, static=True)) == PAW


@pytest.mark.parametrize("text", ["i j\nj k\n", "k j\ni j\n", "#a,#b\n#b,#c\n", "#a,b\nb,c\n"])
def test_a_first_edge_is_neither_header_nor_comment(load, text):
    assert load("net.csv", text, static=True).m == 4


@pytest.mark.parametrize("graph", [nx.karate_club_graph(), nx.les_miserables_graph()])
def test_exposure_on_a_static_network_has_its_closed_form(graph):
    with pytest.warns(lw.LearnwalkWarning, match="a sentence for each edge"):
        net = lw.load_network(graph, static=True)
    total = graph.size(weight="weight")
    assert (net.n, net.m, net.sentences) == (len(graph), 2 * graph.size(), graph.size())
    assert net.weight.sum() == total
    strength = {str(node): value for node, value in graph.degree(weight="weight")}
    shares = np.array([strength[name] for name in net.concepts]) / (2 * total)
    late = net.sentences
    exposure = lw.expose(net, taus=[late]).node_exposure[0]
    assert exposure == pytest.approx(shares * (late - 1), rel=1e-12)


@pytest.mark.parametrize(
    "text",
    [
        "source,target,time\n1,2,0.5\n3,1,70\n2,1,9\n2,3,9\n",
        "t,i,j\n20,1,2\n40,2,1\n40,2,3\n80,3,1\n",
        "# t i j\n20\t1\t2\n40\t2\t1\n40\t2\t3\n80\t3\t1\n",
        "20 1 2\n40 2 1\n40 2 3\n80 3 1\n",
        "20\t1\t2\tA\tB\n40\t2\t1\tB\tA\n40\t2\t3\tB\tB\n80\t3\t1\tB\tA\n",
        "1 2 1082040961\n2 1 1082155839\n2 3 1082155839\n3 1 1082414391\n",
        "1 2 5\n2 1 6\n2 3 6\n3 1 9\n",
        "% konect\n1 2\t1 1082040961\n2 1\t1 1082155839\n2 3\t1 1082155839\n3 1\t1 1082414391\n",
        "u,v,ts\n1,2,1700000000000000001\n2,1,1700000000000000002\n2,3,1700000000000000002\n"
        "3,1,1700000000000000003\n",
        "1,2,2024-01-09\n2,1,2024-01-10T01:00+01:00\n2,3,2024-01-10 00:00\n3,1,2024-02-01\n",
        "from,to,date\n1,2,13/1/2024\n2,1,2/2/2024\n2,3,02/02/2024\n3,1,1/3/2024\n",
        "from,to,date\n1,2,1/13/24 9:00 AM\n2,1,2/2/24\n2,3,2/2/24\n3,1,3/1/24\n",
        "u,v,time,date\n1,2,23:00,2024-01-01\n2,1,9:00,2024-01-02\n2,3,9:00,2024-01-02\n"
        "3,1,10:00,2024-01-02\n",
        "from,to,time\n1,2,9:59\n2,1,10:00\n2,3,10:00\n3,1,23:10\n",
        "from,to,date\n1,2,9 May 2024\n2,1,1 Aug 2024\n2,3,1 Aug 2024\n3,1,2 Jan 2025\n",
    ],
)
def test_times_become_ranks(save, text):
    net = lw.load_network(save("log.txt", text), events=True)
    assert (edges_of(net), net.sentences) == (LOG, 3)


def test_typed_times_become_ranks(save):
    days = [datetime.datetime(2024, 1, day) for day in (9, 10, 10, 30)]
    frame = pd.DataFrame({"source": [1, 2, 2, 3], "target": [2.0, 1, 3, 1], "time": days})
    sheet = save("log.xlsx", xlsx_bytes(log=[list(frame), *frame.itertuples(index=False)]))
    graph = nx.from_pandas_edgelist(
        frame.astype({"target": int}), edge_attr=True, create_using=nx.DiGraph
    )
    for source in (frame, sheet, graph):
        assert edges_of(lw.load_network(source, events=True)) == LOG


def test_events_keep_their_sentences(load):
    text = "source,target,sentence\ncat,dog,9\ncat,dog,1\ndog,cat,1\ndog,owl,4\n"
    net = load("log.csv", text, events=True)
    assert edges_of(net) == {("cat", "dog"): (3, 1), ("dog", "owl"): (1, 4)}
    assert net.derive(growing=True).weights_at(5).sum() == 2 * 3
    assert edges_of(load("log.csv", text, events=True, static=True))["dog", "owl"] == (1, 1)


@pytest.mark.parametrize(
    ("way", "combine"),
    [("sum", np.add), ("mean", lambda a, b: (a + b) / 2), ("max", np.maximum)],
)
def test_symmetrising_is_that_of_the_adjacency_matrix(load, way, combine):
    arcs = np.random.default_rng(0).integers(0, 3, (8, 8)) * (1 - np.eye(8, dtype=int))
    graph = nx.from_numpy_array(arcs, create_using=nx.DiGraph)
    options = {"static": True, "symmetrise": way}
    for net in (
        lw.load_network(graph, 9, **options),
        lw.load_network(nx.to_pandas_edgelist(graph), 9, **options),
        load("net.npy", npy_bytes(arcs), concepts=range(8), **options),
    ):
        order = list(map(int, net.concepts))
        assert (net.weights.toarray() == combine(arcs, arcs.T)[np.ix_(order, order)]).all()
    undirected = lw.load_network(nx.path_graph(3), 9, **options)
    assert undirected.weight.tolist() == [1, 1]


def test_an_edge_begins_with_its_earlier_direction(load):
    net = load("net.csv", "from,to,weight,first\na,b,1,7\nb,a,2,3\n", symmetrise="sum")
    assert edges_of(net) == {("a", "b"): (3, 3)}


def test_loops_and_zeros_are_skipped_aloud(load):
    with pytest.warns(lw.LearnwalkWarning) as caught:
        net = load("net.csv", "from,to,weight\na,b,2\na,a,1\nb,a,0\n", static=True)
    assert edges_of(net) == {("a", "b"): (2, 1)}
    assert ["line 3" in str(caught[0].message), "line 4" in str(caught[1].message)] == [True] * 2


def test_the_user_names_the_columns(command, save):
    save("log.csv", "when,n,who,whom,source\n5,2,a,b,x\n7,3,b,a,x\n")
    flags = "--events --columns source=who target=4,weight=n time=When"
    assert command("add", "log", "log.csv", *flags.split()).status == 0
    assert edges_of(lw.load_network("books/log.json")) == {("a", "b"): (5, 1)}
    columns = {"source": "who", "target": "whom", "weight": None, "sentence": 1}
    net = lw.load_network("log.csv", 9, events=True, columns=columns)
    assert edges_of(net) == {("a", "b"): (2, 5)}


@pytest.mark.parametrize(
    ("text", "options", "remedy", "cure"),
    [
        ("from,to,weight\na,b,1\nb,a,2\n", {"static": True}, "--symmetrise", {"symmetrise": "max"}),
        ("from,to,time\na,b,1\n", {}, "--events", {"events": True}),
        ("from,to\na,b\n", {"events": True}, "--static", {"static": True}),
        ("from,to,first\na,b,1\na,a,1\n", {}, "--symmetrise max", {"symmetrise": "max"}),
        ("from,to,weight,first\na,b,-1,1\n", {}, "weight=none", {"columns": {"weight": None}}),
        ("u,v,sentence\na,b,0.5\n", {"events": True}, "time=NAME", {"columns": {"time": 3}}),
        (
            "a pp b\nb pp c\n",
            {"static": True},
            "--columns",
            {"columns": {"source": 1, "target": 3}},
        ),
        ("0 1 1\n1 0 1\n1 1 0\n", {"static": True}, "a matrix", None),
        ("u,v,date\na,b,1/2/2024\na,b,2/1/2024\n", {"events": True}, "line 2: .* the month", None),
        ("u,v,t\na,b,1\na,b,2\na,b,NA\n", {"events": True}, "line 4: the time 'NA'", None),
    ],
)
def test_a_refusal_names_the_option_that_reads_the_file(load, text, options, remedy, cure):
    with pytest.raises(lw.LearnwalkError, match=remedy):
        load("net.csv", text, **options)
    if cure:
        assert load("net.csv", text, **options, **cure).m


@pytest.mark.parametrize("delimiter", [",", " ", None])
def test_too_many_edges_are_refused_before_the_rows_are_read(save, monkeypatch, delimiter):
    def source(pairs):
        frame = pd.DataFrame(pairs, columns=["from", "to"])
        return save("net.csv", frame.to_csv(sep=delimiter, index=False)) if delimiter else frame

    for module in (delimited, edge_list, table_files):
        monkeypatch.setattr(module, "MAX_EDGES", 3)
    assert (
        lw.load_network(source(map(tuple, ["ab", "ba", "bc", "cb", "ca", "ac"])), 9, static=True).m
        == 6
    )
    with pytest.raises(lw.LearnwalkError, match="more than 3 edges"):
        lw.load_network(source(list(PAW)), 9, static=True)
