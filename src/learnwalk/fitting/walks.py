"""Fit the walk itself, by simulation: at short half-lives exposure theory is not its law."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from learnwalk.fitting.items import Items
from learnwalk.fitting.space import Space
from learnwalk.fitting.tangent import Tangent
from learnwalk.model.parameters import Reader
from learnwalk.model.simulation.simulate import walks

MOST_ROUNDS, MOST_BATCHES, MATCHING_ROUNDS = 10, 4, 3
# Wide enough for the change in shares to stand out from the noise of the walks.
SPANS = {"D": 0.25, "half_life": 0.4, "alpha": 0.3, "beta": 0.05}
# Walks for one side of a slope, the final shares and a start: fewest, most, and most steps.
FOR_SLOPES, FOR_SHARES = (30, 400, 3_000_000), (200, 8_000, 40_000_000)
FOR_STARTS = (20, 200, 500_000)
# Far from the seeds of any simulated readers that are being fitted.
FIRST_SEED = 2**50


def fit_walks(items: Items, space: Space, observed: NDArray, point: NDArray, seed: int) -> Tangent:
    """Gauss and Newton's method from `point`, until a step is within the span of the slopes."""
    everything = np.ones(len(observed), dtype=bool)
    spans = np.array([SPANS[name] for name in space.free])
    sampler = _Sampler(items, space, seed)
    for done in range(MOST_ROUNDS):
        slopes = (sampler.slope(point, spans), sampler.slope(point, spans))
        seeds = sampler.seeds(point, FOR_SLOPES)
        rough = Tangent(space, point, sampler.shares(point, seeds), slopes)
        # Ever shorter steps settle a parameter that the responses leave free to wander.
        point = rough.best_point(
            rough.curvature(everything), rough.pull(observed, everything), reach=0.8**done
        )
        if (np.abs(point - rough.point) < spans).all():
            break
    # Rare pairs make slopes noisy. That does not bias a fit, but it widens its intervals.
    for batches in range(1, MOST_BATCHES):
        if replace(rough, slopes=slopes).noise_of_slopes() < 1:
            break
        one, other = ((batches * s + sampler.slope(point, spans)) / (batches + 1) for s in slopes)
        slopes = (one, other)
    seeds = sampler.seeds(point, FOR_SHARES)
    return Tangent(space, point, sampler.shares(point, seeds), slopes, len(seeds))


def best_start(items: Items, space: Space, observed: NDArray, point: NDArray, seed: int) -> NDArray:
    """The best of a few half-lives, each with the effort at which walks learn as much as readers.

    On a short text the walk can be so far from its theory that theory's estimate misleads.
    """
    sampler, tried = _Sampler(items, space, seed), []
    for half_life in space.trial_half_lives():
        values = space.values(point)._replace(half_life=half_life)
        for _ in range(MATCHING_ROUNDS):
            trial = np.clip(space.coordinates(values), space.low, space.high)
            shares = sampler.shares(trial, sampler.seeds(trial, FOR_STARTS))
            tried.append((((shares - observed) ** 2).sum(), trial))
            wanting = observed.mean() / max(shares.mean(), observed.mean() / 2)
            values = values._replace(D=values.D * wanting**2)
    return min(tried, key=lambda pair: pair[0])[1]


class _Sampler:
    def __init__(self, items: Items, space: Space, seed: int) -> None:
        self._items, self._space = items, space
        self._next_seed = FIRST_SEED + (seed << 24)

    def seeds(self, point: NDArray, budget: tuple[int, int, int]) -> range:
        """Ones that have not been used."""
        fewest, most, steps = budget
        each = self._space.values(point).D * self._items.net.sentences
        first = self._next_seed
        self._next_seed += int(np.clip(steps / each, fewest, most))
        return range(first, self._next_seed)

    def shares(self, point: NDArray, seeds: range) -> NDArray[np.float64]:
        values = self._space.values(point)
        book = self._items.book(values.half_life)
        reader = Reader(max(values.D, 1.01 / book.sentences), values.alpha, values.beta, 0.0)
        return self._items.learned(walks(book, reader, seeds))

    def slope(self, point: NDArray, spans: NDArray) -> NDArray[np.float64]:
        columns = []
        seeds = self.seeds(point, FOR_SLOPES)
        for by in np.diag(spans):
            below, above = np.clip([point - by, point + by], self._space.low, self._space.high)
            change = self.shares(above, seeds) - self.shares(below, seeds)
            columns.append(change / (above - below).sum())
        return np.column_stack(columns)
