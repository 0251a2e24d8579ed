"""The book's weights as shares, which no reading and no half-life can make overflow."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from learnwalk.model.numerics import kernel, per_network, ratio
from learnwalk.network.temporal import Network

# A concept with less of the weight has faded, and its share is too small to divide by.
FADED = 1e-200


class Shares(NamedTuple):
    """p = A / ΣA, as it changes at each sentence that adds weight."""

    sentence: NDArray[np.float64]
    kept: NDArray[np.float64]
    """The factor by which that sentence shrinks all earlier shares."""
    start: NDArray[np.int64]
    """Where its additions begin, and at last where all end."""
    added: NDArray[np.float64]
    """The share that each addition gives to either direction of its edge."""


def time_spent(net: Network, bounds: NDArray) -> NDArray[np.float64]:
    """∫ π dτ of each concept between rising `bounds`, one row a cell."""
    return _integrate(*_shares_of(net), _ends_of(net), net.n, bounds.astype(np.float64))


def edge_flow(net: Network, bounds: NDArray) -> NDArray[np.float64]:
    """∫ p dτ of each edge between rising `bounds`, one row a cell."""
    edges = np.ascontiguousarray(net.additions.edge[:, None])
    return _integrate(*_shares_of(net), edges, len(net.weight), bounds.astype(np.float64))


def transitions_after(net: Network, additions: int) -> NDArray[np.float64]:
    """T on each arc, once so many of `net.additions` are made."""
    edge, sentence, weight = (column[:additions, None] for column in net.additions)
    tails = _ends_of(net)[:additions]
    # A row fades as a whole, so each is scaled by its own latest sentence.
    latest = np.zeros(net.n, dtype=np.int64)
    np.maximum.at(latest, tails.ravel(), sentence.repeat(2))
    faded = weight * np.exp2(-net.fading * (latest[tails] - sentence))
    shares = faded / np.bincount(tails.ravel(), faded.ravel())[tails]
    return np.bincount((2 * edge + [0, 1]).ravel(), shares.ravel(), net.m).astype(np.float64)


@per_network
def _ends_of(net: Network) -> NDArray[np.int64]:
    return np.column_stack([net.source, net.target])[net.additions.edge]


@per_network
def _shares_of(net: Network) -> Shares:
    _, written, weight = net.additions
    sentence, start, size = np.unique(written, return_index=True, return_counts=True)
    fading = np.exp2(-net.fading * np.diff(sentence, prepend=sentence[0]))
    kept, totals, total = [], [], 0.0
    for left, new in zip(fading.tolist(), np.add.reduceat(weight, start).tolist(), strict=True):
        old = left * total
        total = old + new
        kept.append(old / total)
        totals.append(total)
    added = weight / np.repeat(totals, size) / 2
    return Shares(sentence.astype(np.float64), np.array(kept), np.append(start, len(weight)), added)


@kernel
def _integrate(
    sentence: NDArray,
    kept: NDArray,
    start: NDArray,
    added: NDArray,
    slots: NDArray,
    size: int,
    bounds: NDArray,
) -> NDArray:
    """Each addition counts for all of its `slots`. Only positive terms are summed."""
    spent, share = np.zeros((len(bounds), size)), np.zeros(size)
    fresh = np.empty(size)
    first, begin = 0, min(bounds[0], sentence[0])
    for cell in range(len(bounds)):
        last = first
        while last < len(sentence) and sentence[last] < bounds[cell]:
            last += 1
        # Backwards through the cell: what a unit share earns by its end, and what is left of it.
        earns, left, until = 0.0, 1.0, bounds[cell]
        for slot in range(size):
            fresh[slot] = 0.0
        for at in range(last - 1, first - 1, -1):
            earns += until - sentence[at]
            for addition in range(start[at], start[at + 1]):
                for side in range(slots.shape[1]):
                    spent[cell, slots[addition, side]] += added[addition] * earns
                    fresh[slots[addition, side]] += added[addition] * left
            earns, left, until = earns * kept[at], left * kept[at], sentence[at]
        earns += until - begin
        for slot in range(size):
            spent[cell, slot] += share[slot] * earns
            share[slot] = share[slot] * left + fresh[slot]
        first, begin = last, bounds[cell]
    return spent[1:]
