"""Simulate readers, by putting the random choices of draws.py together into walks."""

import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from learnwalk.model.clock import checked_steps, steps_by_each
from learnwalk.model.numerics import per_network
from learnwalk.model.parameters import Reader, checked_parameter, checked_reader, checked_seed
from learnwalk.model.simulation.draws import (
    MOVES_AHEAD,
    MemoryPool,
    draw_effects,
    exits_of,
    remembered_origins,
    stream_keys,
    walk_book,
    walk_reinforced,
)
from learnwalk.model.simulation.walk import Walk
from learnwalk.network.temporal import Network, check_network

# So many walkers advance in turn, unless their paths would take more memory than speed is worth.
INTERLEAVED_WALKS, MAX_INTERLEAVED_MOVES = 8, 10_000_000


def simulate(
    net: Network,
    D: float = 1.0,
    alpha: float = 0.0,
    beta: float = math.inf,
    gamma: float = 0.0,
    seed: int = 0,
    *,
    tail: float = math.inf,
) -> Walk:
    """Simulate one reader's walk through a book.

    Parameters
    ----------
    net : Network
    D : float, default 1
        Effort: the steps taken for each sentence, above 0.
    alpha : float, default 0
        Forgetting: the chance, from 0 to 1, that each older memory is lost at a step.
    beta : float, default inf
        Shuffling: a step's origin is remembered Δt steps too early with a chance ∝ exp(−βΔt).
        At inf origins are exact, and at 0 they come evenly from the whole walk so far.
    gamma : float, default 0
        Reinforcement: the chance, from 0 to 1, that a step follows memory and not the book.
    seed : int, default 0
        Fixes the random choices. With γ = 0, a seed gives one path at every α and β.
    tail : float, default inf
        The power k, above 0, by which old memories fade. One outlasts a further steps with the
        chance (1 + ra/k)^−k, where r = −ln(1 − α). At 1 forgetting is hyperbolic, and at inf it
        is exponential, as in the paper.

    Returns
    -------
    Walk
        Its `memory` and `metrics` give what the reader knows at any sentence.

    Raises
    ------
    LearnwalkError
        If a parameter is out of range, or D gives no step or more steps than the limit.
    """
    check_network(net)
    reader, tail = checked_reader(D, alpha, beta, gamma), checked_parameter("tail", tail)
    (walk,) = walks(net, reader, [checked_seed(seed)], tail=tail)
    return walk


def simulate_replicas(
    net: Network,
    D: float = 1.0,
    alpha: float = 0.0,
    beta: float = math.inf,
    gamma: float = 0.0,
    seeds: int | Iterable[int] = 10,
    *,
    tail: float = math.inf,
) -> list[Walk]:
    """Simulate one walk for each of several seeds, as `simulate` would but faster.

    Parameters
    ----------
    net : Network
    D, alpha, beta, gamma : float
        The reader, as in `simulate`.
    seeds : int or iterable of int, default 10
        The seeds, or how many: 10 means the seeds 0 to 9.
    tail : float, default inf
        The power by which old memories fade, as in `simulate`.

    Returns
    -------
    list of Walk
        In the order of the seeds.

    Raises
    ------
    LearnwalkError
        If a parameter or a seed is out of range, or D gives no step or more steps than the limit.
    """
    check_network(net)
    listed = seeds if isinstance(seeds, Iterable) else range(checked_seed(seeds))
    reader, tail = checked_reader(D, alpha, beta, gamma), checked_parameter("tail", tail)
    return list(walks(net, reader, [checked_seed(seed) for seed in listed], tail=tail))


def walks(
    net: Network, reader: Reader, seeds: Sequence[int], *, tail: float = math.inf
) -> Iterator[Walk]:
    """Yield the walk of each seed, keeping only a few in memory at a time.

    The arguments must have been checked. This calls NumPy as seldom as it can, since a call takes
    as long as a thousand steps when the processor's caches are cold.
    """
    exits, (ends, moves) = exits_of(net), stretch_ends(net, reader.D)
    lanes = INTERLEAVED_WALKS if reader.gamma == 0 and moves <= MAX_INTERLEAVED_MOVES else 1
    open_slots = np.zeros(net.n, np.uint32)
    for offset in range(0, len(seeds), lanes):
        batch = seeds[offset : offset + lanes]
        keys = stream_keys(batch)
        paths = np.empty((len(batch), moves + 1), dtype=np.uint16)
        if reader.gamma == 0:
            walk_book(exits, open_slots, ends, keys, paths)
        for lane, seed in enumerate(batch):
            path = paths[lane]
            lags, lifetimes = draw_effects(keys[lane], reader, tail, moves)
            if reader.gamma > 0:
                held, ahead = MemoryPool.empty(net.n, moves), np.empty(MOVES_AHEAD, np.uint64)
                walk_reinforced(
                    exits,
                    open_slots,
                    ends,
                    keys[lane],
                    reader.gamma,
                    lags,
                    lifetimes,
                    path,
                    held,
                    ahead,
                )
            yield Walk(net, *reader, seed, path, remembered_origins(path, lags), lifetimes, tail)


@per_network
def stretch_ends(net: Network, D: float) -> tuple[NDArray[np.int64], int]:
    """Return an array of the moves made by the end of each stretch, and the walk's total of moves.

    A stretch lasts from one sentence that adds weight to the next, so the chances of a step by the
    book are constant within it.
    """
    checked_steps(net, D)
    steps = steps_by_each(_stretch_bounds(net), D)
    return steps[1:] - steps[0], int(steps[-1] - steps[0])


@per_network
def _stretch_bounds(net: Network) -> NDArray[np.int64]:
    """Return the sentences that add weight, and then the book's last sentence."""
    return np.append(np.unique(net.additions.sentence), net.sentences)
