"""GraphML, GML, GEXF, Pajek and MATLAB, as other programs write them."""

import io
from contextlib import nullcontext

import networkx as nx
import numpy as np
import pytest
from network_files.samples import FILTRATION, NETWORK, WEIGHTS, edges_of, mat_bytes, object_array

import learnwalk as lw
from learnwalk.network_files.save import to_graph

pytestmark = pytest.mark.filterwarnings("error")
KEYS = """<key id="w" for="edge" attr.name="weight" attr.type="double"/>
<key id="l" for="node" attr.name="label" attr.type="string"/>"""


def edge(pair, weight, more=""):
    return (
        f'<edge source="{pair[0]}" target="{pair[1]}" {more}><data key="w">{weight}</data></edge>'
    )


def graphml(body, keys=KEYS):
    return f'<graphml>{keys}<graph edgedefault="undirected">{body}</graph></graphml>'


PLAIN = graphml(edge("ab", 2) + edge("bc", 1))
SAME = {
    "nested.graphml": graphml(f'<node id="a"><graph>{edge("bc", 1)}</graph></node>{edge("ab", 2)}'),
    "one id.graphml": graphml(edge("ab", 2, 'id="e"') + edge("bc", 1, 'id="e"')),
    "mixed.graphml": graphml(edge("ab", 2, 'directed="true"') + edge("bc", 1)),
    "padded.graphml": graphml(
        '<node id="a"><data key="b">\n true </data></node>' + edge("ab", " 2.0\n") + edge("bc", 1),
        KEYS.replace("double", "int") + '<key id="b" attr.name="b" attr.type="boolean"/>',
    ),
    "default.graphml": graphml(
        '<edge source="a" target="b"/>' + edge("bc", 1),
        '<key id="w" for="all" attr.name="weight" attr.type="int"><default>2</default></key>',
    ),
    "prefix.xml": PLAIN.replace("<", "<g:")
    .replace("<g:/", "</g:")
    .replace("<g:graphml", '<g:graphml xmlns:g="http://graphml.graphdrawing.org/xmlns/1.0rc"'),
    "net.gml": 'Creator "graph [ x" graph [ node [ id 0 label "a" ] node [ id 1 label "b" ] '
    'node [ id 2 label "c" x NaN ] edge [ source 0 target 1 weight 20e-1 ] '
    "edge [ source 1 target 2 weight 1 ] ]",
    "net.gexf": '<gexf xmlns="http://gexf.net/1.3"><graph><nodes><node id="0" label="a"/><node '
    'id="1" label="b"><nodes><node id="2" label="c"/></nodes></node></nodes><edges><edge id="0" '
    'source="0" target="1" weight="2"/><edge id="0" source="1" target="2"/></edges></graph></gexf>',
    "two sections.net": '% note\r\n*Vertices 3\r\n1 "a" 0.1 0.2\r\n2 b\r\n3 "c"\r\n*Arcs\r\n'
    "1 2 2 c Blue\r\n\r\n*Edges\r\n2 3\r\n",
    "list.net": '*Vertices 3 1\n1 "a"\n2 "b"\n3 "c"\n*Edges\n1 2 2\n*Edgeslist\n2 3\n',
    "matrix.net": '*Vertices 3\n1 "a"\n2 "b"\n3 "c"\n*Matrix\n0 2.0 0\n2 0 1\n0 1 0\n',
    "project.paj": "*Partition p\n*Vertices 3\n1\n1\n2\n*Network n\n*Vertices 3\n"
    "1 a\n2 b\n3 c\n*Edges\n1 2 2\n2 3 [1-4]\n*Vector v\n*Vertices 3\n0.5\n1\n2\n",
    "relations.net": '*Vertices 3\n1 "a"\n2 "b"\n3 "c"\n*Arcs :1 "likes"\n*Arcs\n1: 1 2 2\n1:2 3\n',
    "capitals.gml": 'graph [ node [ id 0 NAME "a" ] node [ id 1 NAME "b" ] node [ id 2 NAME "c" ] '
    "edge [ source 0 target 1 weight 2 ] edge [ source 1 target 2 weight 1 ] ]",
    "graphml.txt": PLAIN,
    "net.edgelist": "a b {'weight': np.float64(2.0)}\nb c {'weight': 1}\n",
}


@pytest.mark.parametrize("name", SAME)
def test_a_valid_file_loses_nothing(load, name):
    assert edges_of(load(name, SAME[name], static=True)) == {("a", "b"): (2, 1), ("b", "c"): (1, 1)}


@pytest.mark.parametrize("form", ["gml", "gexf", "pajek"])
def test_what_networkx_writes_reads_back(load, form):
    graph, file = nx.Graph(to_graph(NETWORK).edges(data=True)), io.BytesIO()
    with pytest.warns(UserWarning) if form == "pajek" else nullcontext():
        getattr(nx, f"write_{form}")(graph, file)
    net = load(f"net.{form}", file.getvalue(), static=form == "pajek")
    expected = edges_of(NETWORK)
    assert edges_of(net) == {k: (w, 1 if form == "pajek" else f) for k, (w, f) in expected.items()}


def test_a_weight_that_changes_is_refused_only_if_it_is_read(load):
    def gexf(*weights):
        values = "".join(f'<attvalue for="7" value="{w}" start="{w}"/>' for w in weights)
        return (
            '<gexf><graph><attributes class="edge" mode="dynamic"><attribute id="7" title="Weight" '
            'type="float"/></attributes><edges><edge source="a" target="b">'
            f"<attvalues>{values}</attvalues></edge></edges></graph></gexf>"
        )

    assert edges_of(load("net.gexf", gexf(4), static=True)) == {("a", "b"): (4, 1)}
    with pytest.raises(lw.LearnwalkError, match=r"weight .*changing in time: 4, 6"):
        load("net.gexf", gexf(4, 6), static=True)
    assert load("net.gexf", gexf(4, 6), static=True, columns={"weight": None}).m == 2


def test_the_relations_of_a_pajek_file_are_joined_with_a_warning(load):
    with pytest.warns(lw.LearnwalkWarning, match="2 relations"):
        assert load("net.net", "*Vertices 3\n*Edges\n1: 1 2\n2: 2 3\n", static=True).m == 4


def test_names_under_an_unknown_attribute_are_pointed_out(load):
    text = 'graph [ node [ id 0 word "a" ] node [ id 1 word "b" ] edge [ source 0 target 1 ] ]'
    with pytest.warns(lw.LearnwalkWarning, match="If 'word' holds their names"):
        assert sorted(load("net.gml", text, static=True).concepts) == ["0", "1"]


def test_parallel_edges_with_one_id_are_both_there(load):
    text = graphml(edge("ab", 2, 'id="e"') + edge("ab", 5, 'id="e"'))
    with pytest.raises(lw.LearnwalkError, match=r"weight 2\.0, and then weight 5\.0"):
        load("net.graphml", text, static=True)


@pytest.mark.parametrize(
    ("labels", "names", "warning"),
    [
        (["x", "y", ""], ["c", "x", "y"], "without a label"),
        (["x", "x", "y"], ["x (a)", "x (b)", "y"], "share a label"),
    ],
)
def test_ids_stand_in_for_labels(load, labels, names, warning):
    nodes = map('<node id="{}"><data key="l">{}</data></node>'.format, "abc", labels)
    text = graphml("".join(nodes) + edge("ab", 2) + edge("bc", 1))
    with pytest.warns(lw.LearnwalkWarning, match=warning):
        assert sorted(load("net.graphml", text, static=True).concepts) == names


@pytest.mark.parametrize(
    ("variables", "options"),
    [
        ({"A": WEIGHTS, "F": FILTRATION, "names": object_array(NETWORK.concepts)}, {}),
        (
            {"P": {"A": NETWORK.weights, "F": NETWORK.first_sentences}},
            {"concepts": NETWORK.concepts},
        ),
        (
            {"W": WEIGHTS, "T": FILTRATION, "labels": np.array(NETWORK.concepts)},
            {"columns": {"weight": "W", "first_sentence": "T"}},
        ),
    ],
)
def test_matlab_variables_are_found_by_name(load, variables, options):
    assert load("net.mat", mat_bytes(**variables), **options).digest == NETWORK.digest


def test_the_one_square_matrix_is_the_network(load):
    content = mat_bytes(CIJ=-WEIGHTS, xy=np.ones((6, 2)), labels=np.ones(6))
    net = load("net.mat", content, static=True, columns={"weight": None})
    assert net.weight.tolist() == [1] * 5
    with pytest.raises(lw.LearnwalkError, match="-v7"):
        load("net.mat", b"MATLAB 7.3 MAT-file")
