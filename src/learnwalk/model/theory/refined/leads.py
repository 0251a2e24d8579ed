"""Where the memories that a row gains in each block of the walk lead."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from learnwalk.model.numerics import per_network
from learnwalk.model.parameters import Reader
from learnwalk.model.theory.exposure import specific_exposure
from learnwalk.model.theory.refined._weights import ratio, transitions_after
from learnwalk.model.theory.refined.course import mean_transitions
from learnwalk.model.theory.refined.reinforcement import course_of
from learnwalk.model.theory.refined.returns import block_bounds, one_thread
from learnwalk.network.temporal import Network

# A smaller difference of two exposures is mostly their rounding.
ROUNDING = 1e-9


class Leads(NamedTuple):
    """Each arc's share of the memories that its row gains."""

    blocks: NDArray[np.float32]
    """One row for each whole block."""
    until: Callable[[int, float], NDArray]
    """For the part of a block before τ."""

    def shares(self, net: Network, gains: list[NDArray], taus: list[float]) -> Iterator[NDArray]:
        """U at each τ, given what each row has gained by then in each block that has begun."""
        whole, tail = max(*map(len, gains), 1) - 1, net.arcs.tail
        weights, last = np.zeros((len(taus), whole, net.n)), np.zeros((len(taus), net.n))
        for row, gained in enumerate(gains):
            if begun := len(gained):
                parts = ratio(gained, gained.sum(axis=0))
                weights[row, : begun - 1], last[row] = parts[:-1], parts[-1]
        by_arc, earlier = self.blocks[:whole].T.copy(), np.empty((net.m, len(taus)))
        with one_thread():
            for arcs, weight in zip(_arcs_by_row(net), weights.T.copy(), strict=True):
                earlier[arcs] = by_arc[arcs] @ weight
        for gained, tau, weight, share in zip(gains, taus, last, earlier.T, strict=True):
            yield share + weight[tail] * self.until(len(gained) - 1, tau) if len(gained) else share


def leads_of(net: Network, reader: Reader, taus: NDArray) -> Leads:
    if not reader.gamma:
        return _book_leads(net, reader.decay, reader.beta, tuple(taus.tolist()))
    course, arcs = course_of(net, reader), net.arcs

    def until(stretch: int, tau: float) -> NDArray:
        whole, part = (mean_transitions(net, reader.D, course, stretch, t) for t in (math.inf, tau))
        unlagged = course.unlagged[stretch, arcs.tail]
        lagged = (course.leads[stretch] - (unlagged * whole).astype(np.float32)).clip(min=0)
        return unlagged * part + lagged * (net.introduced < tau)[arcs.head]

    return Leads(course.leads, until)


@per_network(keep=1)
def _book_leads(net: Network, decay: float, beta: float, taus: tuple[float, ...]) -> Leads:
    """By the paper's exposure, which is most of the work with shuffling and is free of D."""
    bounds = block_bounds(net)
    bounds = bounds[bounds < taus[-1]]
    at = np.union1d(bounds, taus)
    exposure, tail, head = specific_exposure(net, at, decay, beta), net.arcs.tail, net.arcs.head

    def between(begin: float, end: float) -> NDArray[np.float32]:
        before, after = np.searchsorted(at, [begin, end])
        fading = math.exp(-decay * (end - begin))
        edge = exposure.edge[after] - fading * exposure.edge[before]
        node = exposure.node[after] - fading * exposure.node[before]
        shares = ratio(edge.repeat(2), node[tail])
        if net.fading:
            # A faded concept can still be an origin, through a long lag or the opening moves.
            steps = transitions_after(net, int(np.searchsorted(net.additions.sentence, end)))
            lagged = math.exp(-beta)
            stale = (1 - lagged) * steps + lagged * ratio(node, node.sum())[head]
            shares = np.where((node > ROUNDING * exposure.node[after])[tail], shares, stale)
        return shares.clip(0, 1).astype(np.float32)

    blocks = np.array(list(map(between, bounds[:-1], bounds[1:])), np.float32).reshape(-1, net.m)
    starts = np.searchsorted(bounds, taus) - 1
    parts = {tau: between(bounds[b], tau) for b, tau in zip(starts, taus, strict=True) if b >= 0}
    return Leads(blocks, lambda _, tau: parts[tau])


@per_network
def _arcs_by_row(net: Network) -> list[NDArray[np.int64]]:
    tail = net.arcs.tail
    return np.split(np.argsort(tail, kind="stable"), np.bincount(tail).cumsum()[:-1])
