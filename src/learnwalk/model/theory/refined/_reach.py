"""The book as the walker meets it: an edge opens only once a path leads to it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import breadth_first_order, minimum_spanning_tree

from learnwalk.model.numerics import per_network
from learnwalk.network.mentions import Mentions
from learnwalk.network.temporal import Network, with_edges

TINY = 1e-300


class Reach(NamedTuple):
    net: Network
    """The same concepts and edges, with those later first sentences, in their order."""
    place: NDArray[np.int64]
    """Where each of the book's edges stands in `net`."""


@per_network
def reach_of(net: Network) -> Reach:
    # The path that opens soonest runs along the minimum spanning tree of first sentences.
    # SciPy before 1.17 finds it only with 32-bit indices.
    ends = (net.source.astype(np.int32), net.target.astype(np.int32))
    tree = minimum_spanning_tree(coo_array((net.first, ends), (net.n, net.n)))
    outwards, parent = breadth_first_order(tree, 0, directed=False)
    opens = (tree + tree.T)[outwards[1:], parent[outwards[1:]]]
    reached = np.zeros(net.n, dtype=np.int64)
    for node, sentence in zip(outwards[1:].tolist(), np.ravel(opens).tolist(), strict=True):
        reached[node] = max(reached[parent[node]], sentence)
    first = np.maximum(net.first, np.minimum(reached[net.source], reached[net.target]))
    walked, place = with_edges(net, net.weight, first)
    if net.half_life is not None:
        walked = replace(walked, mentions=_held_back(net, first))
    return Reach(walked, place)


def _held_back(net: Network, opens: NDArray) -> Mentions:
    """The book's additions as events, each put off until its edge opens and faded meanwhile."""
    edge, written, weight = net.additions
    sentence = np.maximum(written, opens[edge])
    weight = np.maximum(weight * np.exp2(-net.fading * (sentence - written)), TINY)
    order = np.argsort(sentence, kind="stable")
    pairs = np.column_stack([net.source, net.target])[edge[order]]
    return Mentions(sentence[order], weight[order], np.full(len(edge), 2), pairs.ravel())
