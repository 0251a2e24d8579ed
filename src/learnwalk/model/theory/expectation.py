"""The expected tally, given the chance that each concept and edge is learned."""

import numpy as np
from numpy.typing import NDArray

from learnwalk.model.metrics import Tally, edges_by
from learnwalk.model.numerics import kernel
from learnwalk.network.temporal import Network


def expected_tally(
    net: Network,
    taus: NDArray,
    node_chance: NDArray,
    edge_chance: NDArray,
    row_shares: NDArray,
    memories: NDArray,
) -> Tally:
    """Chances have one row a τ. `row_shares` is as in `Exposure`: the mean row of T̂, if learned."""
    weight, future_weight, edges = _edge_sums(edge_chance, both_ways(net), edges_by(net, taus)[1])
    real, current, future = (row_shares * node_chance).sum(axis=2)
    learned = node_chance.sum(axis=1)
    return Tally(learned, real, current, future, weight, future_weight, 2 * edges, memories)


def both_ways(net: Network) -> NDArray[np.float64]:
    """T_ij + T_ji of each edge."""
    return net.arcs.transition[::2] + net.arcs.transition[1::2]


def row_exposures(net: Network, taus: NDArray, edge_exposure: NDArray) -> NDArray[np.float64]:
    """Each row's exposure on real, current and future edges. Shape (3, taus, n)."""
    return _row_sums(edge_exposure, net.source, net.target, net.n, *edges_by(net, taus))


@kernel
def _edge_sums(chance: NDArray, weight: NDArray, first_future: NDArray) -> NDArray[np.float64]:
    sums = np.zeros((3, len(chance)))
    for row in range(len(chance)):
        weighted = plain = 0.0
        for edge in range(len(weight) - 1, -1, -1):
            weighted += weight[edge] * chance[row, edge]
            plain += chance[row, edge]
            if edge == first_future[row]:
                sums[1, row] = weighted
        sums[0, row], sums[2, row] = weighted, plain
    return sums


@kernel
def _row_sums(
    exposure: NDArray,
    source: NDArray,
    target: NDArray,
    nodes: int,
    current: NDArray,
    first_future: NDArray,
) -> NDArray[np.float64]:
    sums = np.zeros((3, len(exposure), nodes))
    for row in range(len(exposure)):
        for edge in range(len(source)):
            for node in (source[edge], target[edge]):
                sums[0, row, node] += exposure[row, edge]
                if edge < current[row]:
                    sums[1, row, node] += exposure[row, edge]
                elif edge >= first_future[row]:
                    sums[2, row, node] += exposure[row, edge]
    return sums
