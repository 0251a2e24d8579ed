"""Simulate readers: the checks, tables and random streams around the walk's kernels."""

import hashlib
import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from learnwalk.model.clock import checked_steps, steps_by_each
from learnwalk.model.numerics import per_network
from learnwalk.model.parameters import Reader, checked_reader, checked_seed
from learnwalk.model.simulation import walk_kernels as kernels
from learnwalk.model.simulation.exits import exits_of
from learnwalk.model.simulation.walk import NO_EFFECT, Walk
from learnwalk.network.temporal import Network, check_network

LANES = 8
# Past this length the memory that interleaved paths take matters more than their speed.
MAX_INTERLEAVED_MOVES = 10_000_000
STEP, CHOICE, RECALL, LAG, FORGETTING = range(5)
_KEY = np.dtype("<u8")


def simulate(
    net: Network,
    D: float = 1.0,
    alpha: float = 0.0,
    beta: float = math.inf,
    gamma: float = 0.0,
    seed: int = 0,
) -> Walk:
    """Walk through a book at D steps a sentence.

    Each step follows the reader's own memories with probability γ, else the book. Its origin is
    remembered Δt steps too early with probability ∝ exp(−βΔt), and every older memory is
    forgotten with probability α. With γ = 0, a seed gives one path at every α and β.
    """
    check_network(net)
    (walk,) = walks(net, checked_reader(D, alpha, beta, gamma), [checked_seed(seed)])
    return walk


def simulate_replicas(
    net: Network,
    D: float = 1.0,
    alpha: float = 0.0,
    beta: float = math.inf,
    gamma: float = 0.0,
    seeds: int | Iterable[int] = 10,
) -> list[Walk]:
    """The same walks as `simulate` gives for each seed, only faster. `seeds=10` is 0 to 9."""
    check_network(net)
    listed = seeds if isinstance(seeds, Iterable) else range(checked_seed(seeds))
    reader = checked_reader(D, alpha, beta, gamma)
    return list(walks(net, reader, [checked_seed(seed) for seed in listed]))


def walks(net: Network, reader: Reader, seeds: Sequence[int]) -> Iterator[Walk]:
    """One walk for each seed, with few in memory at a time.

    With cold caches each call of NumPy costs a thousand steps, so a plain walk makes few.
    """
    exits, (ends, moves) = exits_of(net), stretch_ends(net, reader.D)
    lanes = LANES if reader.gamma == 0 and moves <= MAX_INTERLEAVED_MOVES else 1
    for offset in range(0, len(seeds), lanes):
        batch = seeds[offset : offset + lanes]
        keys = stream_keys(batch)
        paths = np.empty((len(batch), moves + 1), dtype=np.uint16)
        if reader.gamma == 0:
            kernels.walk_book(exits, ends, keys, paths)
        for lane, seed in enumerate(batch):
            path = paths[lane]
            lags = lifetimes = NO_EFFECT
            if reader.beta < math.inf:
                lags = kernels.draw_lags(keys[lane, LAG], reader.beta, moves)
            if reader.alpha > 0:
                lifetimes = kernels.draw_lifetimes(keys[lane, FORGETTING], reader.alpha, moves)
            if reader.gamma > 0:
                held = kernels.Held.empty(net.n, moves)
                kernels.walk_reinforced(
                    exits, ends, keys[lane], reader.gamma, lags, lifetimes, path, held
                )
            origins = kernels.lagged_origins(path, lags) if lags.size else path[:-1]
            yield Walk(net, *reader, seed, path, origins, lifetimes)


def stream_keys(seeds: Sequence[int]) -> NDArray[np.uint64]:
    """Unrelated keys for each seed's random streams, one row a seed."""
    hashes = b"".join([hashlib.sha512(b"%d" % seed).digest() for seed in seeds])
    return np.ndarray((len(seeds), 8), _KEY, hashes)


def stretch_ends(net: Network, D: float) -> tuple[NDArray[np.int64], int]:
    """The moves made by the end of each stretch in which no weight is added, and in all."""
    latest = _latest_ends(net)
    if (found := latest.get(D)) is None:
        checked_steps(net, D)
        steps = steps_by_each(_stretch_bounds(net), D)
        latest.clear()
        found = latest[D] = steps[1:] - steps[0], int(steps[-1] - steps[0])
    return found


@per_network
def _latest_ends(_net: Network) -> dict[float, tuple[NDArray[np.int64], int]]:
    return {}


@per_network
def _stretch_bounds(net: Network) -> NDArray[np.int64]:
    return np.append(np.unique(net.additions.sentence), net.sentences)
