"""How soon a walker that follows the book comes back to a concept."""

import math
from contextlib import AbstractContextManager
from functools import cache
from typing import cast

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import lapack
from threadpoolctl import ThreadpoolController

from learnwalk.model.numerics import per_network
from learnwalk.model.theory.refined._weights import edge_flow
from learnwalk.network.temporal import Network

BLOCKS, MAX_BLOCKS, HALF_LIVES_A_BLOCK = 40, 250, 2
# Keeps a matrix invertible when parts of the network hang together by a rounding error.
RIDGE = 1e-12
ROUNDS = 8
# An edge that has faded to this share of the weight is left out, which keeps the matrix small.
LEFT_BEHIND = 1e-12


def one_thread() -> AbstractContextManager:
    """One thread gives the same digits however many cores a process has."""
    return cast(AbstractContextManager, _thread_pools().limit(limits=1))


@cache
def _thread_pools() -> ThreadpoolController:
    return ThreadpoolController()


@per_network
def block_bounds(net: Network) -> NDArray[np.float64]:
    """Sentences that cut the walk into blocks: short at first, where the network changes fast."""
    start, length = net.first[0], net.sentences - net.first[0]
    parts = min(max(length * net.fading / HALF_LIVES_A_BLOCK, 1), MAX_BLOCKS)
    # Steps of a square, until they are as long as fading allows.
    squares = np.linspace(0, 1, BLOCKS + 1) ** 2
    short = squares[np.diff(squares, prepend=0) <= 1 / parts]
    even = np.linspace(short[-1], 1, math.ceil((1 - short[-1]) * parts) + 1)
    return np.unique(start + np.ceil(length * np.append(short, even)))


@per_network
def quick_returns(net: Network) -> NDArray[np.float64]:
    """r, the returns that follow a visit beyond those of chance, with one row a block."""
    with one_thread():
        return np.array([_returns(net, flow) for flow in edge_flow(net, block_bounds(net))])


def _returns(net: Network, flow: NDArray) -> NDArray[np.float64]:
    """π H − 1 + π/2 for the weights `flow`, with H the mean steps until a concept is first hit."""
    edges = np.flatnonzero(flow > (LEFT_BEHIND * flow.sum() if net.fading else 0))
    present, ends = np.unique([net.source[edges], net.target[edges]], return_inverse=True)
    a, b = ends.reshape(2, -1)
    weight = flow[edges]
    strength = np.bincount(ends.ravel(), np.tile(weight, 2))
    pi = strength / strength.sum()
    # I − T + 1π made symmetric, below the diagonal only. From equilibrium, πH + π is the
    # diagonal of its inverse.
    root = np.sqrt(pi)
    matrix = np.outer(root, root).T
    matrix[b, a] -= weight / np.sqrt(strength[a]) / np.sqrt(strength[b])
    matrix[np.diag_indices(len(pi))] += 1 + RIDGE
    factor = lapack.dpotrf(matrix, lower=True, overwrite_a=True)[0]
    inverse_factor = lapack.dtrtri(factor, lower=True, overwrite_c=True)[0]
    diagonal = np.einsum("ki,ki->i", inverse_factor, inverse_factor)
    found = diagonal - 1 - pi / 2
    # In equilibrium the walker may start in a trap that it has had no time to find, and then all
    # other concepts seem far away. So it starts where runs of returns do, found by iteration.
    for _ in range(ROUNDS):
        starts = pi / (1 + found.clip(min=0))
        nearness = root * ((inverse_factor @ (starts / starts.sum() / root)) @ inverse_factor)
        found = (diagonal - nearness - 1 + pi / 2).clip(min=-0.5)
    returns = np.zeros(net.n)
    returns[present] = found
    return returns
