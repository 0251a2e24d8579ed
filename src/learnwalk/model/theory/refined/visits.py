"""Where a walker that follows the book goes, in cells that are short near both ends of the walk."""

from bisect import bisect_left
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from learnwalk.model.clock import steps_by
from learnwalk.model.numerics import per_network
from learnwalk.model.parameters import Reader
from learnwalk.model.theory.refined._weights import time_spent, transitions_after
from learnwalk.model.theory.refined.lags import age_ladder
from learnwalk.model.theory.refined.returns import block_bounds, quick_returns
from learnwalk.network.temporal import Network

# These are followed exactly, since the walker has yet to forget where it began.
OPENING_MOVES = 16


class Visits(NamedTuple):
    """A walk up to some τ. Each array has one row a cell, and at most a column a concept."""

    mean: NDArray[np.float64]
    """The mean number of visits."""
    by_book: NDArray[np.float64]
    """Those of them that a step by the book led to."""
    recalls: NDArray[np.float64] | None
    """How often each memory that leads to the concept is followed."""
    returns: NDArray[np.float64]
    sentence: NDArray[np.float64]
    age: NDArray[np.float64]
    """In moves, at τ."""
    moves: NDArray[np.float64]
    opening: int
    """So many cells at the start are single moves."""


def moves_by(net: Network, D: float, tau: float) -> int:
    """The steps up to τ, less those spent waiting for the first edge."""
    return max(steps_by(tau, D) - steps_by(net.first[0], D), 0)


def book_visits(net: Network, reader: Reader, tau: float) -> Visits:
    """With no reinforcement. There must be a move by τ."""
    D, alpha, beta, _ = reader
    moves, start, blocks = moves_by(net, D, tau), net.first[0], block_bounds(net)
    opening = min(moves, OPENING_MOVES)
    count, age = opening_visits(net, D)[:opening], moves - np.arange(opening, dtype=np.float64)
    sentence, lengths = np.maximum((steps_by(tau, D) - age) / D, start), np.ones(opening)
    if moves > opening:
        settled = start + opening / D
        bounds = np.union1d(blocks[blocks < tau], tau - age_ladder(moves + 1, alpha, beta) / D)
        bounds = np.append(settled, bounds[bounds > settled])
        middle = (bounds[:-1] + bounds[1:]) / 2
        count = np.vstack([count, D * time_spent(net, bounds)])
        sentence, age = np.append(sentence, middle), np.append(age, D * (tau - middle))
        lengths = np.append(lengths, D * np.diff(bounds))
    returns = returns_at(net, sentence)
    return Visits(count, count, None, returns, sentence, age, lengths, opening)


def returns_at(net: Network, sentence: NDArray) -> NDArray[np.float64]:
    return quick_returns(net)[np.searchsorted(block_bounds(net)[1:-1], sentence, "right")]


def transitions_of_move(net: Network, D: float, move: int) -> NDArray[np.float64]:
    """T on each arc, as the move with this number from 1 finds it."""
    made = bisect_left(net.additions.sentence, move, key=lambda added: moves_by(net, D, added))
    return transitions_after(net, made)


@per_network(keep=1)
def opening_visits(net: Network, D: float) -> NDArray[np.float64]:
    """The chance that the walker stands on each concept after 0, 1, … moves, one row each."""
    where = np.zeros((OPENING_MOVES, net.n))
    where[0, 0] = 1
    for move in range(1, OPENING_MOVES):
        steps = transitions_of_move(net, D, move)
        arcs = np.flatnonzero(steps)
        flow = where[move - 1, net.arcs.tail[arcs]] * steps[arcs]
        where[move] = np.bincount(net.arcs.head[arcs], flow, net.n)
    return where
