"""A network is the same however its edges are given, and knows where a walk mixes badly."""

import math

import numpy as np
import pytest
import small_networks as small
from hypothesis import given
from hypothesis import strategies as st

import learnwalk as lw
from learnwalk.network import temporal
from learnwalk.network.assumptions import assumption_warnings
from learnwalk.network.stored import read_stored, write_stored


@given(small.networks(), st.randoms())
def test_the_order_and_direction_of_edges_do_not_matter(net, random):
    rows = [
        (b, a, w, f) if random.random() < 0.5 else (a, b, w, f) for a, b, w, f in net.edge_rows()
    ]
    random.shuffle(rows)
    assert lw.Network.from_edges(rows, net.sentences).digest == net.digest
    assert net.source[0] == 0
    assert (np.diff(net.introduced) >= 0).all()


def test_only_the_largest_component_is_kept():
    edges = [("x", "y", 9, 1), ("a", "b", 1, 2), ("b", "c", 1, 3)]
    net = lw.Network.from_edges(edges, concepts=["alone"])
    assert (net.concepts, net.left_out, net.m) == (("b", "a", "c"), ("alone", "x", "y"), 4)


@pytest.mark.parametrize("dense_up_to", [1000, 0])
def test_t_corr_of_a_complete_graph(monkeypatch, dense_up_to):
    monkeypatch.setattr(temporal, "DENSE_CONCEPTS", dense_up_to)
    net = lw.Network.from_edges((f"c{i}", f"c{j}", 1, 1) for j in range(6) for i in range(j))
    assert net.t_corr == pytest.approx(1 / math.log(5))


def test_a_bipartite_network_never_mixes():
    assert small.pair(100).t_corr == math.inf
    assert "t_corr" in assumption_warnings(small.pair(100))[0]


def test_a_cut_off_walker_is_warned_of():
    rest = [("c", "d", 1, 10), ("d", "e", 1, 10), ("c", "e", 1, 10)]
    net = lw.Network.from_edges([("a", "b", 1, 1), *rest, ("b", "c", 1, 510)], 1000)
    assert "50% of the book" in assumption_warnings(net)[-1]


@given(small.networks(), st.integers(0, 30))
def test_triangle_closures_equal_their_definition(net, tau):
    A = net.weights_at(tau).toarray()
    expected = (A @ A > 0) & (A == 0) & ~np.eye(net.n, dtype=bool)
    assert np.array_equal(net.triangle_closures(tau).toarray(), expected)


@pytest.mark.parametrize(
    ("edges", "sentences", "cause"),
    [
        ([], None, "no edges"),
        ([("a", "a", 1, 1)], None, "to itself"),
        ([("a", "b", math.nan, 1)], None, "weight"),
        ([("a", "b", 10**400, 1)], None, "weight"),
        ([("a", "b", 1, 0)], None, "first sentence"),
        ([("a", "b", 1, 1), ("b", "a", 2, 1)], None, "twice"),
        ([("a", "b", 1, 9)], 8, "sentence 9"),
        ([("a", "b", 1, 9)], 10**400, "number of sentences"),
    ],
)
def test_bad_networks_are_named(edges, sentences, cause):
    with pytest.raises(lw.LearnwalkError, match=cause):
        lw.Network.from_edges(edges, sentences)


def test_synthetic_networks_are_seeded_connected_and_named_so():
    net = lw.synthetic_network(120, 2000, seed=4)
    assert (net.n, net.left_out, assumption_warnings(net)) == (120, (), [])
    assert net.digest == lw.synthetic_network(120, 2000, seed=4).digest
    assert net.digest != lw.synthetic_network(120, 2000, seed=5).digest
    assert "Synthetic" in net.about["title"]


def test_a_stored_network_comes_back_whole_or_not_at_all(tmp_path):
    net, path = lw.synthetic_network(20, 200), tmp_path / "net.json"
    write_stored(net, path)
    again = read_stored(path)
    assert (again.digest, again.chapters, again.about) == (net.digest, net.chapters, net.about)
    path.write_text(path.read_text().replace('"sentences": 200', '"sentences": 201'))
    with pytest.raises(lw.LearnwalkError, match="damaged"):
        read_stored(path)
