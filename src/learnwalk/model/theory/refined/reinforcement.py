"""Evolve the mean memory along the book, and with it the walk that it steers."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from learnwalk.model.numerics import per_network
from learnwalk.model.parameters import Reader
from learnwalk.model.theory.refined.course import Course, cells_until, mean_transitions
from learnwalk.model.theory.refined.families import clumps_by_cell
from learnwalk.model.theory.refined.lags import forgetting_rate, traces_of
from learnwalk.model.theory.refined.mean_memory import MeanMemory
from learnwalk.model.theory.refined.returns import one_thread
from learnwalk.model.theory.refined.stretch import State, Stretch
from learnwalk.network.temporal import Network

TOLERANCE, MAX_ROUNDS, ROUNDS_MIXED = 3e-4, 100, 5
# Small enough that what follows from it is in proportion to it.
NUDGE = 1e-5


# The report asks of its three readers in turn.
@per_network(keep=3)
def course_of(net: Network, reader: Reader) -> Course:
    course, memory = Course.blank(net, reader.D), MeanMemory(net, reader.beta)
    law = np.zeros((2, net.n))
    law[:, 0] = 1
    history, in_row, in_column = np.zeros((3, net.n))
    state = State(law, history, in_row, in_column, np.zeros((2, net.n)))
    with one_thread():
        for number in range(len(course.visits)):
            stretch = _stretch(net, reader, course, number, state)
            memory.open(mean_transitions(net, reader.D, course, number))
            law = _settled(stretch, memory)
            habits = stretch.habits(law)
            state = stretch.after(law, habits, memory.step(law[0], habits))
            course.visits[number], course.by_book[number] = stretch.moves * law
            course.recalls[number], course.copies[number] = habits.recalls, habits.copies
            course.original[number], course.unlagged[number] = habits.original, habits.unlagged
            course.leads[number] = memory.learn(habits)
    return course


def _stretch(net: Network, reader: Reader, course: Course, number: int, state: State) -> Stretch:
    """Follow the families of all earlier stretches to this one's end."""
    begin, end = course.bounds[number : number + 2]
    rate = forgetting_rate(reader.alpha)
    if number:
        # A first guess: memories are followed as before, less often as there are more of them.
        last, this = np.diff(_turnover(course.bounds[number - 1 : number + 2], rate))
        course.recalls[number] = course.recalls[number - 1] * this / last
    course.by_book[number] = state.place[1] if end - begin == 1 else NUDGE
    cells = cells_until(net, reader, course, end, course.sentences[number + 1])
    left = traces_of(cells.visits.age, end, reader.alpha, reader.beta).any_left[:, None]
    clumps, nudged = (clumps_by_cell(cells.visits, left, rate, each) for each in (0.0, NUDGE))
    emptiness = np.array([clumps, (nudged - clumps).clip(min=0) / NUDGE])
    own = len(clumps) if end - begin == 1 else np.searchsorted(cells.stretch, number)
    carried, per_arrival = emptiness[:, :own].sum(axis=1), emptiness[:, own:].sum(axis=1) / NUDGE
    return Stretch(reader, state, begin, end, cells.visits.returns[-1], carried, per_arrival)


def _turnover(moves: NDArray, rate: float) -> NDArray[np.float64]:
    """∫ dt / (the memories held after t moves), up to a constant."""
    deaths = max(rate, 1e-30) * (moves + 0.5)
    return np.asarray(deaths + np.log(-np.expm1(-deaths)))


def _settled(stretch: Stretch, memory: MeanMemory) -> NDArray[np.float64]:
    """How the stretch's moves are spread: one starts where the walker is, and the rest follow."""
    place, first = stretch.before.place, 1 / stretch.moves
    if first == 1:
        return place
    return _fixed_point(
        lambda law: first * place + (1 - first) * memory.step(law[0], stretch.habits(law)), place
    )


def _fixed_point(improve: Callable[[NDArray], NDArray], law: NDArray) -> NDArray[np.float64]:
    """Anderson's method: mix the last few results so that their changes cancel best."""
    results, changes = [], []
    for _ in range(MAX_ROUNDS):
        result = improve(law)
        results.append(result)
        changes.append((result - law).ravel())
        if np.abs(changes[-1]).sum() < TOLERANCE:
            break
        recent = np.array(changes[-ROUNDS_MIXED:])
        products = recent @ recent.T
        ridge = 1e-10 * products.trace() * np.eye(len(recent))
        weights = np.linalg.solve(products + ridge, np.ones(len(recent)))
        law = np.tensordot(weights / weights.sum(), results[-ROUNDS_MIXED:], 1).clip(min=0)
        law /= law[0].sum()
    return result
