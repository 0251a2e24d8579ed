"""What a reinforced walker does on average, stretch by stretch of the walk."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from learnwalk.model.clock import steps_by
from learnwalk.model.parameters import Reader
from learnwalk.model.theory.refined._weights import FADED, edge_flow, ratio, time_spent
from learnwalk.model.theory.refined.lags import age_ladder
from learnwalk.model.theory.refined.returns import block_bounds
from learnwalk.model.theory.refined.visits import (
    OPENING_MOVES,
    Visits,
    moves_by,
    returns_at,
    transitions_of_move,
)
from learnwalk.network.temporal import Network

STRETCH_GROWTH = 1.3


class Course(NamedTuple):
    """Each array has one row a stretch, and a column for each concept or arc."""

    bounds: NDArray[np.float64]
    """In moves."""
    sentences: NDArray[np.float64]
    """The same bounds as values of τ."""
    book_time: NDArray[np.float64]
    """∫ π dτ of a walker that follows the book, which times the visits within a stretch."""
    visits: NDArray[np.float64]
    by_book: NDArray[np.float64]
    recalls: NDArray[np.float64]
    """How often each memory that leads to the concept is followed."""
    copies: NDArray[np.float64]
    """How often each memory in the concept's row is copied."""
    original: NDArray[np.float64]
    """The share of a row's new memories that are no copies."""
    unlagged: NDArray[np.float64]
    """The share of those originals that are steps by the book, remembered as they were made."""
    leads: NDArray[np.float32]
    """The share of its row's originals that each arc gets."""

    @staticmethod
    def blank(net: Network, D: float) -> "Course":
        bounds = _stretch_bounds(net, D)
        sentences = np.minimum((steps_by(net.first[0], D) + bounds) / D, net.sentences)
        book_time = time_spent(net, sentences)
        by_concept = (np.zeros(book_time.shape) for _ in range(6))
        leads = np.zeros((len(book_time), net.m), dtype=np.float32)
        return Course._make([bounds, sentences, book_time, *by_concept, leads])


class Cells(NamedTuple):
    """The stretches up to some move, cut finer towards it."""

    stretch: NDArray[np.int64]
    of_moves: NDArray[np.float64]
    """Each cell's share of its stretch's moves."""
    of_visits: NDArray[np.float64]
    """Its share of the stretch's visits to each concept."""
    visits: Visits


def cells_until(net: Network, reader: Reader, course: Course, moves: float, tau: float) -> Cells:
    recent = (moves - age_ladder(moves, reader.alpha, reader.beta)).clip(min=0)
    bounds = np.union1d(course.bounds[course.bounds < moves], recent)
    lengths, middle = np.diff(bounds), (bounds[:-1] + bounds[1:]) / 2
    stretch = np.searchsorted(course.bounds, middle) - 1
    sentences = np.minimum(np.interp(bounds, course.bounds, course.sentences), tau)
    of_moves = (lengths / np.diff(course.bounds)[stretch])[:, None]
    whole = course.book_time[stretch]
    of_visits = np.divide(
        time_spent(net, sentences), whole, out=of_moves.repeat(net.n, axis=1), where=whole > FADED
    )
    sentence, opening = (sentences[:-1] + sentences[1:]) / 2, int(min(moves, OPENING_MOVES))
    visits = Visits(
        mean=course.visits[stretch] * of_visits,
        by_book=course.by_book[stretch] * of_visits,
        recalls=course.recalls[stretch] * of_moves,
        returns=returns_at(net, sentence),
        sentence=sentence,
        age=moves - middle + 0.5,
        moves=lengths,
        opening=opening,
    )
    return Cells(stretch, of_moves, of_visits, visits)


def mean_transitions(
    net: Network, D: float, course: Course, stretch: int, tau: float = math.inf
) -> NDArray[np.float64]:
    """T on each arc, over a stretch or its part before τ."""
    begin, end = course.sentences[stretch : stretch + 2]
    last_move = course.bounds[stretch + 1]
    if last_move - course.bounds[stretch] == 1:
        return transitions_of_move(net, D, last_move)
    flow = edge_flow(net, np.array([begin, min(end, tau)]))[0]
    total = net.row_sums(flow)[net.arcs.tail]
    mean = ratio(flow.repeat(2), total)
    if net.fading:
        # Memories still lead to a concept that has faded, and its row is as it was.
        last_move = min(last_move, moves_by(net, D, min(end, tau)) + 1)
        return np.where(total > FADED, mean, transitions_of_move(net, D, last_move))
    return mean


def _stretch_bounds(net: Network, D: float) -> NDArray[np.float64]:
    """The opening moves and the book's blocks, with any stretch cut that outgrows the past."""
    blocks = [moves_by(net, D, bound) for bound in block_bounds(net).tolist()]
    bounds = list(range(min(OPENING_MOVES, blocks[-1]) + 1))
    for end in blocks:
        if end > bounds[-1]:
            parts = int(np.ceil(np.log(end / bounds[-1]) / np.log(STRETCH_GROWTH)))
            bounds += np.geomspace(bounds[-1], end, parts + 1)[1:].round().tolist()
    return np.unique(np.array(bounds, dtype=np.float64))
