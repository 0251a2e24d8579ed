"""Describe the readers of a report, and compute their chance of learning each concept.

A report's audience is a few readers who differ in effort alone. Their chances come from the refined
theory wherever it can be trusted for single concepts. Elsewhere they are the shares of seeded walks
that learn each concept, unless enough walks would take too long.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from learnwalk.errors import LearnwalkError
from learnwalk.limits import MAX_READERS, MAX_REFINED_STEPS
from learnwalk.model.clock import checked_steps, steps_by_each
from learnwalk.model.parameters import Reader, checked_reader
from learnwalk.model.simulation.replicas import compare_memories
from learnwalk.model.simulation.simulate import walks
from learnwalk.model.simulation.walk import Walk, memory_cells
from learnwalk.model.theory.refined import STRONG_GAMMA, refined_holds, refined_memories, rows_at
from learnwalk.network.temporal import Network
from learnwalk.report.reported_book import READINGS, ReportedBook

# From this chance on, a concept counts as safely learned.
SURE_CHANCE = 0.9
USUAL_EFFORTS = {0.1: "skimming", 1.0: "ordinary", 10.0: "thorough"}

# The walks that may be simulated for one reader, and the steps of all those walks together.
FEWEST_WALKS, MOST_WALKS = 20, 1_000
STEP_BUDGET = 20_000_000

# The efforts that `effort_needed` tries. With reinforcement each costs a hundred times as much.
TRIALS_PER_DECADE, REINFORCED_TRIALS_PER_DECADE = 8, 2
# With forgetting, clumps that grow by a smaller factor between two trials are at their limit.
LEAST_GROWTH = 1.001


class Audience(NamedTuple):
    """An audience holds the readers that a report describes, in order of rising effort."""

    readers: tuple[Reader, ...]

    @property
    def main(self) -> Reader:
        """Return the reader whose effort is nearest to 1 by ratio, for whom advice is given."""
        return min(self.readers, key=lambda reader: abs(math.log(reader.D)))


def checked_audience(
    efforts: Iterable[object] = tuple(USUAL_EFFORTS),
    alpha: object = 0.0,
    beta: object = math.inf,
    gamma: object = 0.0,
) -> Audience:
    """Check the parameters that a user gave, and return an audience with a reader for each effort.

    Parameters
    ----------
    efforts : iterable of numbers or their texts
        The values of D. A repeated value counts once.
    alpha, beta, gamma : numbers or their texts
        The forgetting, shuffling and reinforcement that all the readers share.

    Returns
    -------
    Audience

    Raises
    ------
    LearnwalkError
        If a parameter is out of range, there are too many efforts, or `gamma` is 1.
    """
    readers = sorted({checked_reader(D, alpha, beta, gamma) for D in efforts})
    if len(readers) > MAX_READERS:
        raise LearnwalkError(
            f"A report has room for {MAX_READERS} readers, not {len(readers)}. Give fewer "
            "values of D."
        )
    if readers[0].gamma == 1:
        raise LearnwalkError(
            "With gamma = 1 readers follow only their own memories, and the theory has nothing to "
            "say about the book. Use a gamma below 1."
        )
    return Audience(tuple(readers))


def reader_name(reader: Reader) -> str:
    """Return the word that the page puts before "reader", such as "skimming" or "3×-effort"."""
    return USUAL_EFFORTS.get(reader.D, f"{reader.D:.15g}×-effort")


def reader_column(quantity: str, reader: Reader) -> str:
    """Return the name of the column that holds a quantity for one reader, such as "chance_D0.1"."""
    return f"{quantity}_D{reader.D:.15g}"


class FinalChances(NamedTuple):
    """Final chances say how likely one reader is to know each concept and edge after the book.

    Attributes
    ----------
    concept : ndarray, shape (n,)
        The chance of each concept.
    arc : ndarray, shape (m,)
        The chance of each direction of each edge, in the order of `Network.arcs`.
    """

    concept: NDArray[np.float64]
    arc: NDArray[np.float64]


def final_chances(net: Network, reader: Reader) -> FinalChances:
    """Return the reader's chance of knowing each concept and each edge at the end of the book."""
    if count := walks_instead_of_theory(net, reader):
        replicas = compare_memories(net, map(memory_cells, walks(net, reader, range(count))))
        return FinalChances(replicas.node_probability, replicas.edge_probability.ravel())
    memory = next(refined_memories(net, reader, np.array([net.sentences])))
    return FinalChances(memory.rows.chance, memory.arc_chance)


def concept_chances_at(net: Network, reader: Reader, taus: ArrayLike) -> NDArray[np.float64]:
    """Return the reader's chance of knowing each concept at each of some points in the book.

    Parameters
    ----------
    net : Network
    reader : Reader
    taus : array_like, shape (k,)
        The sentences τ at which to look, in rising order.

    Returns
    -------
    ndarray, shape (k, n)
    """
    taus = np.asarray(taus)
    if count := walks_instead_of_theory(net, reader):
        steps = steps_by_each(taus, reader.D)
        each_walk = walks(net, reader, range(count))
        known = sum(_known_concepts(walk, steps - walk.waited) for walk in each_walk)
        return np.asarray(known / count)
    return np.array([rows_at(net, reader, tau).chance for tau in taus.tolist()])


def concept_chances_at_end(net: Network, reader: Reader) -> NDArray[np.float64]:
    """Return the reader's chance of knowing each concept at the end of the book.

    It spares the work that `final_chances` does for the edges.
    """
    return concept_chances_at(net, reader, [net.sentences])[0]


def chances_by_reading(book: ReportedBook, reader: Reader) -> dict[str, NDArray[np.float64]]:
    """Return each concept's final chance under every reading, as columns of a table.

    The columns are `paper_chance`, `growing_chance` and `fading_chance`, which are NaN for a
    reading that the book lacks, and `best_chance`, the highest of those that it has.
    """
    known = {name: concept_chances_at_end(net, reader) for name, net in book.readings.items()}
    columns = {f"{name}_chance": known.get(name, np.full(book.net.n, np.nan)) for name in READINGS}
    return columns | {"best_chance": np.max(list(known.values()), axis=0)}


def effort_needed(net: Network, reader: Reader) -> NDArray[np.float64]:
    """Return the least effort D at which each concept is learned with the chance `SURE_CHANCE`.

    The chance is 1 − exp(−Λ), where Λ is the refined theory's mean number of clumps of memories.
    With forgetting it can fall again as effort grows, so efforts are tried in rising order,
    starting from one step in the whole book. Between two trials, Λ is taken to be a power of D.

    Parameters
    ----------
    net : Network
    reader : Reader
        Gives α, β and γ. Its own D is ignored.

    Returns
    -------
    ndarray, shape (n,)
        NaN for a concept for which no effort is enough.
    """
    wanted = -math.log1p(-SURE_CHANCE)
    decades = math.log10(MAX_REFINED_STEPS)
    per_decade = REINFORCED_TRIALS_PER_DECADE if reader.gamma else TRIALS_PER_DECADE
    trials = np.logspace(0, decades, round(decades * per_decade) + 1) / net.sentences
    needed = np.full(net.n, np.nan)
    effort_before, clumps_before = trials[0], np.zeros(net.n)
    for effort in trials.tolist():
        clumps = rows_at(net, reader._replace(D=effort), net.sentences).clumps
        crossed = np.isnan(needed) & (clumps >= wanted)
        below = clumps_before[crossed].clip(min=np.finfo(float).tiny)
        part = (math.log(wanted) - np.log(below)) / (np.log(clumps[crossed]) - np.log(below))
        needed[crossed] = effort_before * (effort / effort_before) ** part
        unsure = np.isnan(needed)
        forgets_in_a_sentence = reader.alpha * effort >= 1
        at_limit = forgets_in_a_sentence and (clumps <= LEAST_GROWTH * clumps_before)[unsure].all()
        if at_limit or not unsure.any():
            break
        effort_before, clumps_before = effort, clumps
    return needed


def theory_holds(net: Network, reader: Reader) -> bool:
    """Return whether the refined theory can be trusted for single concepts.

    It cannot at a short half-life. With strong reinforcement it is right only about their mean.
    """
    return refined_holds(net) and reader.gamma <= STRONG_GAMMA


def walks_instead_of_theory(net: Network, reader: Reader) -> int:
    """Return how many walks the reader's chances come from, or 0 if they come from the theory."""
    return 0 if theory_holds(net, reader) else affordable_walks(net, reader, MOST_WALKS)


def affordable_walks(net: Network, reader: Reader, most: int) -> int:
    """Return how many walks, up to `most`, fit in `STEP_BUDGET`, or 0 if too few to be of use."""
    count = min(most, STEP_BUDGET // checked_steps(net, reader.D))
    return count if count >= FEWEST_WALKS else 0


def _known_concepts(walk: Walk, moves: NDArray) -> NDArray[np.bool_]:
    """Return whether a walk knows each concept (column) after each number of moves (row)."""
    n, made_at = walk.net.n, np.arange(len(walk.origins))

    def count_before(event_at: NDArray) -> NDArray[np.int64]:
        """Count, for each of `moves` (row), each concept's memories (column) with an earlier event.

        `event_at` has the move at which each memory is made, or the move at which it is lost.
        """
        slots = np.searchsorted(moves, event_at, "right") * n + walk.origins
        return np.bincount(slots, minlength=(len(moves) + 1) * n).reshape(-1, n)[:-1].cumsum(axis=0)

    lost = count_before(made_at + walk.lifetimes) if walk.lifetimes.size else 0
    return count_before(made_at) > lost
