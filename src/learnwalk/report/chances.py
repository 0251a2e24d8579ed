"""The chance of learning each concept: by theory where that holds, and else by walks."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from learnwalk.model.clock import checked_steps, steps_by_each
from learnwalk.model.parameters import Reader
from learnwalk.model.simulation.replicas import compare_memories
from learnwalk.model.simulation.simulate import walks
from learnwalk.model.simulation.walk import Walk, memory_cells
from learnwalk.model.theory.refined.rows import rows_at
from learnwalk.model.theory.refined.scope import STRONG_GAMMA, refined_holds
from learnwalk.model.theory.refined.tally import refined_memories
from learnwalk.network.temporal import Network
from learnwalk.report.book import READINGS, Book

MIN_WALKS, MAX_WALKS = 20, 1_000
STEP_BUDGET = 20_000_000


class Chances(NamedTuple):
    """One reader's, at the end of the book."""

    concept: NDArray[np.float64]
    arc: NDArray[np.float64]


def final_chances(net: Network, reader: Reader) -> Chances:
    if count := walks_for_theory(net, reader):
        replicas = compare_memories(net, map(memory_cells, walks(net, reader, range(count))))
        return Chances(replicas.node_probability, replicas.edge_probability.ravel())
    memory = next(refined_memories(net, reader, np.array([net.sentences])))
    return Chances(memory.rows.chance, memory.arc_chance)


def chances_at(net: Network, reader: Reader, taus: ArrayLike) -> NDArray[np.float64]:
    """Of each concept, with one row for each of the rising `taus`."""
    taus = np.asarray(taus)
    if count := walks_for_theory(net, reader):
        return np.asarray(sum(known_in_walks(net, reader, count, taus)) / count)
    return np.array([rows_at(net, reader, tau).chance for tau in taus.tolist()])


def chance_at_end(net: Network, reader: Reader) -> NDArray[np.float64]:
    return chances_at(net, reader, [net.sentences])[0]


def chances_by_reading(book: Book, reader: Reader) -> dict[str, NDArray[np.float64]]:
    """The columns `paper_chance` and so on, NaN where not known, and the best of them."""
    known = {name: chance_at_end(net, reader) for name, net in book.readings.items()}
    columns = {f"{name}_chance": known.get(name, np.full(book.net.n, np.nan)) for name in READINGS}
    return columns | {"best_chance": np.max(list(known.values()), axis=0)}


def walks_for_theory(net: Network, reader: Reader) -> int:
    """How many walks stand in for the theory: none where it holds."""
    return 0 if theory_holds(net, reader) else affordable_walks(net, reader, MAX_WALKS)


def theory_holds(net: Network, reader: Reader) -> bool:
    """For single concepts. With strong reinforcement it is right only of their mean."""
    return refined_holds(net) and reader.gamma <= STRONG_GAMMA


def affordable_walks(net: Network, reader: Reader, most: int) -> int:
    """None, if too few to tell anything."""
    count = min(most, STEP_BUDGET // checked_steps(net, reader.D))
    return count if count >= MIN_WALKS else 0


def known_in_walks(net: Network, reader: Reader, count: int, taus: NDArray) -> Iterator[NDArray]:
    """For each seeded walk, whether it knows each concept (column) at each τ (row)."""
    steps = steps_by_each(taus, reader.D)
    return (_known(walk, steps - walk.waited) for walk in walks(net, reader, range(count)))


def _known(walk: Walk, moves: NDArray) -> NDArray[np.bool_]:
    n, made = walk.net.n, np.arange(len(walk.origins))

    def so_far(move: NDArray) -> NDArray[np.int64]:
        slots = np.searchsorted(moves, move, "right") * n + walk.origins
        return np.bincount(slots, minlength=(len(moves) + 1) * n).reshape(-1, n)[:-1].cumsum(axis=0)

    return so_far(made) > (so_far(made + walk.lifetimes) if walk.lifetimes.size else 0)
