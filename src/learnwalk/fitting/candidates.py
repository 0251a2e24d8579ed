"""Fit each kind of reader to the observed shares, and choose the closest.

There are up to four candidates, named in `DESCRIPTIONS`. Two are exposure theory, which is exact
for a reader whose attention leaps about the network. The other two are the walk itself. At short
half-lives the walk does not follow that theory, so it is fitted by simulation, starting from the
theory's estimate. Both ways of fitting use the Gauss–Newton method.

Throughout, `observed` is the share of respondents who gave each item, and `training` is a mask of
the items that a fit may use.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq

from learnwalk.fitting.least_squares import (
    ATTENTIVE_PARAMETERS,
    ParameterSpace,
    ParameterValues,
    Tangent,
)
from learnwalk.fitting.responses import ResponseItems, Responses
from learnwalk.model.parameters import Reader
from learnwalk.model.simulation.simulate import walks

DESCRIPTIONS = {
    "walk": "the walk, on weights that grow and fade",
    "paper walk": "the walk, in the paper's reading",
    "exposure": "exposure theory, on weights that grow and fade",
    "attentive": "exposure theory, with attention that returns to the present sentence",
}
# What each candidate must make up, as twice the log of a likelihood ratio. The walk is the
# project's model, and its theory can come as close by chance with parameters that are a little off.
HANDICAPS = {"walk": 0, "paper walk": 3, "exposure": 12, "attentive": 24}
# A candidate is right to within sampling noise if its squared error is at most so many times that.
NOISE_ALLOWED = 2.0


@dataclass(frozen=True)
class Candidate:
    """A candidate is one kind of reader, with the parameters that best fit the responses.

    Attributes
    ----------
    name : str
        A key of `DESCRIPTIONS`.
    items : ResponseItems
    tangent : Tangent
        The linear approximation of its shares, at or near `point`.
    point : ndarray, shape (free,)
        The coordinates of its fitted parameters.
    shares : ndarray, shape (items,)
        The share of respondents that it predicts for each item.
    """

    name: str
    items: ResponseItems
    tangent: Tangent
    point: NDArray[np.float64]
    shares: NDArray[np.float64]

    @property
    def values(self) -> ParameterValues:
        """Return the candidate's parameters, both fitted and fixed."""
        return self.tangent.space.values_at(self.point)

    def refit(self, observed: NDArray, training: NDArray) -> "Candidate":
        """Return the same kind of reader, fitted to the training items alone."""
        tangent = self.tangent
        # Walks and shuffled exposure are slow, so they take one step along the tangent instead.
        if tangent.walk_count < math.inf or self.items.are_pairs:
            curvature, downhill = tangent.curvature(training), tangent.downhill(observed, training)
            point = tangent.best_point(curvature, downhill, longest_step=1.0)
            return replace(self, point=point, shares=tangent.shares_at(point))
        return _fit_theory(self.name, self.items, tangent.space, observed, training)

    def error(self, observed: NDArray, training: NDArray) -> float:
        """Return the sum of squared errors on the training items, less the noise of simulation.

        That noise is the variance of shares that come from a finite number of walks. The result is
        always above 0.
        """
        noise = self.shares * (1 - self.shares) / self.tangent.walk_count
        squares = (self.shares - observed) ** 2
        return max((squares - noise)[training].sum(), squares[training].sum() / 100, 1e-300)


def fit_candidates(responses: Responses, fixed: Mapping[str, float], seed: int) -> list[Candidate]:
    """Fit every kind of reader that the fixed parameters allow, on all the items.

    Parameters
    ----------
    responses : Responses
    fixed : mapping of str to float
        The parameters that are held at a value. Attention or fragility above 0 leaves only the
        attentive reader, and both at 0 rule that reader out. A half-life rules out the paper walk.
    seed : int
        Fixes the simulated walks.

    Returns
    -------
    list of Candidate
        One at least. The paper walk is among them only if, by theory, the paper's reading is closer
        than fading weights.
    """
    items, observed = responses.items, responses.shares

    def by_theory(name: str, *more: str) -> Candidate:
        """Fit a theory with D, α, the parameters named in `more`, and for concept maps β."""
        names = ["D", "alpha", *more, *(["beta"] if items.are_pairs else [])]
        space = ParameterSpace(items.net.sentences, names, fixed)
        return _fit_theory(name, items, space, observed, items.every)

    candidates = []
    attentive_values = [fixed.get(name) for name in ATTENTIVE_PARAMETERS]
    if not any(attentive_values):
        exposure = by_theory("exposure", "half_life")
        candidates = [_fit_walk("walk", exposure, responses, seed), exposure]
        if "half_life" not in fixed:
            paper = by_theory("paper")
            if paper.error(observed, items.every) < exposure.error(observed, items.every):
                candidates.append(_fit_walk("paper walk", paper, responses, seed))
    if attentive_values != [0, 0]:
        candidates.append(by_theory("attentive", "half_life", *ATTENTIVE_PARAMETERS))
    return candidates


def best_candidate(
    candidates: Sequence[Candidate], responses: Responses, training: NDArray
) -> Candidate:
    """Return the candidate that is closest to the responses on the training items.

    If the closest is right to within sampling noise, `HANDICAPS` tilt the choice towards the walk.
    """
    observed = responses.shares
    errors = np.array([candidate.error(observed, training) for candidate in candidates])
    closest = candidates[int(errors.argmin())]
    if errors.min() > NOISE_ALLOWED * responses.sampling_variance[training].sum():
        return closest
    # Errors of unequal size count for fewer: most pairs of concepts are in nobody's map.
    squares = (closest.shares - observed)[training] ** 2
    effective_items = min(len(squares), 3 * squares.sum() ** 2 / ((squares**2).sum() or 1))
    handicaps = [HANDICAPS[candidate.name] for candidate in candidates]
    return candidates[int(np.argmin(effective_items * np.log(errors) + handicaps))]


# Fitting exposure theory

MOST_THEORY_ROUNDS = 30
# The step of a coordinate for a finite difference.
NUDGE = 1e-4
# A round must lower the error by this share of it.
TOLERANCE = 1e-4
LARGEST_SCALE = 1e12


def _fit_theory(
    name: str, items: ResponseItems, space: ParameterSpace, observed: NDArray, training: NDArray
) -> Candidate:
    """Fit exposure theory to the training items, starting from the best of a few guesses."""

    def error(point: NDArray) -> float:
        """Return the theory's squared error on the training items, at a point."""
        shares = _theory_shares(items, space.values_at(point))
        return float(((shares - observed)[training] ** 2).sum())

    def improve(tangent: Tangent) -> NDArray | None:
        """Return a point with less error than the tangent's, or None if no step finds one."""
        curvature, downhill = tangent.curvature(training), tangent.downhill(observed, training)
        before = error(tangent.point)
        for longest_step in (1, 0.3, 0.1, 0.03):
            point = tangent.best_point(curvature, downhill, longest_step)
            if error(point) < before * (1 - TOLERANCE):
                return point
            if np.abs(point - tangent.point).max() < 0.03:
                break
        return None

    point = min(_theory_guesses(items, space, observed, training), key=error)
    for _ in range(MOST_THEORY_ROUNDS):
        tangent = _theory_tangent(items, space, point)
        if (better := improve(tangent)) is None:
            break
        point = better
    return Candidate(name, items, tangent, tangent.point, tangent.shares)


def _theory_guesses(
    items: ResponseItems, space: ParameterSpace, observed: NDArray, training: NDArray
) -> Iterator[NDArray]:
    """Yield a point for each starting half-life, with an effort that gives the right mean share.

    A point holds a reader's free parameters, as coordinates in `space`. The right mean is that of
    the observed shares of the training items.
    """
    start = [0.5 if name in ATTENTIVE_PARAMETERS else 0.0 for name in space.free]
    for half_life in space.starting_half_lives():
        values = space.values_at(np.array(start))._replace(half_life=half_life)
        D = scale_to_mean(_theory_exposure(items, values)[training], observed[training])
        values = values._replace(D=max(D, 1 / LARGEST_SCALE) * (1 + values.fragility))
        yield space.clip(space.point_of(values))


def scale_to_mean(exposure: NDArray, observed: NDArray) -> float:
    """Return the factor c at which 1 − exp(−c × exposure) has the same mean as `observed`.

    If there is none, it is 0 where all of `observed` is 0, and otherwise `LARGEST_SCALE`.
    """

    def excess(log_scale: float) -> float:
        """Return the predicted mean less the observed one, at c = exp(log_scale)."""
        return float(-np.expm1(-np.exp(log_scale) * exposure).mean() - observed.mean())

    end = np.log(LARGEST_SCALE)
    if excess(-end) >= 0 or excess(end) <= 0:
        return LARGEST_SCALE if observed.any() else 0.0
    return float(np.exp(brentq(excess, -end, end)))


def _theory_tangent(items: ResponseItems, space: ParameterSpace, point: NDArray) -> Tangent:
    """Return the tangent of the theory's shares at a point, by finite differences."""
    shares = _theory_shares(items, space.values_at(point))
    nudges = np.diag(np.where(point + NUDGE <= space.high, NUDGE, -NUDGE))
    slope = np.column_stack(
        [(_theory_shares(items, space.values_at(point + by)) - shares) / by.sum() for by in nudges]
    )
    return Tangent(space, point, shares, (slope, slope))


def _theory_shares(items: ResponseItems, values: ParameterValues) -> NDArray[np.float64]:
    """Return the share of readers who keep each item, if its memories are a Poisson count.

    An item that has exactly one memory is lost with the chance `values.fragility`.
    """
    memories = values.D * _theory_exposure(items, values)
    return -np.expm1(-memories) - values.fragility * memories * np.exp(-memories)


def _theory_exposure(items: ResponseItems, values: ParameterValues) -> NDArray[np.float64]:
    """Return each item's exposure at the end of the book, for a reader with these parameters.

    The share `values.attention` of the steps goes to the items of the sentence that is being read,
    and the rest follows exposure theory.
    """
    # Rounded, so that a change of D at one rate of decay finds the exposure in the cache.
    decay = float(f"{values.alpha * values.D:.12g}")
    exposure = items.exposure(values.half_life, decay, values.beta)
    if not values.attention:
        return exposure
    attended = items.sentence_counts(decay) * items.net.sentences / items.sentence_counts().sum()
    return (1 - values.attention) * exposure + values.attention * attended


# Fitting the walk


class WalkBudget(NamedTuple):
    """A walk budget allows as many walks as take `steps` in all, from `fewest` up to `most`."""

    fewest: int
    most: int
    steps: int


# For one side of a slope, for the final shares, and for trying one start.
SLOPE_BUDGET = WalkBudget(30, 400, 3_000_000)
SHARE_BUDGET = WalkBudget(200, 8_000, 40_000_000)
START_BUDGET = WalkBudget(20, 200, 500_000)
MOST_WALK_ROUNDS, MOST_SLOPE_BATCHES, EFFORT_ROUNDS = 10, 4, 3
# The step each way for a slope: wide enough for the change to stand out from the walks' noise.
SLOPE_STEPS = {"D": 0.25, "half_life": 0.4, "alpha": 0.3, "beta": 0.05}
# Far from the seeds of any simulated readers that are being fitted.
FIRST_SEED = 2**50


def _fit_walk(name: str, theory: Candidate, responses: Responses, seed: int) -> Candidate:
    """Fit the simulated walk to the responses, starting from the parameters of `theory`.

    If the error is then more than sampling noise explains, it is fitted again from
    `best_walk_start`, and the closer of the two is returned.
    """
    items, observed, space = responses.items, responses.shares, theory.tangent.space

    def fit_from(start: NDArray) -> Candidate:
        """Fit the walk by simulation from one point, and take a last step along its tangent."""
        tangent = _descend_by_walks(items, space, observed, start, seed)
        near = Candidate(name, items, tangent, tangent.point, tangent.shares)
        return near.refit(observed, items.every)

    tried = [fit_from(theory.point)]
    if tried[0].error(observed, items.every) > NOISE_ALLOWED * responses.sampling_variance.sum():
        tried.append(fit_from(best_walk_start(items, space, observed, theory.point, seed)))
    return min(tried, key=lambda candidate: candidate.error(observed, items.every))


def _descend_by_walks(
    items: ResponseItems, space: ParameterSpace, observed: NDArray, point: NDArray, seed: int
) -> Tangent:
    """Move from `point` towards the least error of simulated walks, and return the tangent there.

    It stops once a move is shorter than the steps over which the slopes are measured.
    """
    steps = np.array([SLOPE_STEPS[name] for name in space.free])
    sampler = _WalkSampler(items, space, seed)
    for done in range(MOST_WALK_ROUNDS):
        slopes = (sampler.slope(point, steps), sampler.slope(point, steps))
        seeds = sampler.fresh_seeds(point, SLOPE_BUDGET)
        rough = Tangent(space, point, sampler.shares(point, seeds), slopes)
        curvature, downhill = rough.curvature(items.every), rough.downhill(observed, items.every)
        # Ever shorter steps settle a parameter that the responses leave free to wander.
        point = rough.best_point(curvature, downhill, longest_step=0.8**done)
        if (np.abs(point - rough.point) < steps).all():
            break
    # Rare pairs make slopes noisy. That does not bias a fit, but it widens its intervals.
    for batches in range(1, MOST_SLOPE_BATCHES):
        if replace(rough, slopes=slopes).noise_to_signal() < 1:
            break
        one, other = ((batches * s + sampler.slope(point, steps)) / (batches + 1) for s in slopes)
        slopes = (one, other)
    seeds = sampler.fresh_seeds(point, SHARE_BUDGET)
    return Tangent(space, point, sampler.shares(point, seeds), slopes, len(seeds))


def best_walk_start(
    items: ResponseItems, space: ParameterSpace, observed: NDArray, point: NDArray, seed: int
) -> NDArray:
    """Try the walk at a few half-lives, and return the point that comes closest to the responses.

    At each half-life the effort is tuned until walks learn as much as the respondents gave. The
    other parameters are those of `point`. This is needed because on a short text the walk can be so
    far from its theory that the theory's estimate misleads.
    """
    sampler, tried = _WalkSampler(items, space, seed), []
    for half_life in space.starting_half_lives():
        values = space.values_at(point)._replace(half_life=half_life)
        for _ in range(EFFORT_ROUNDS):
            trial = space.clip(space.point_of(values))
            shares = sampler.shares(trial, sampler.fresh_seeds(trial, START_BUDGET))
            tried.append((((shares - observed) ** 2).sum(), trial))
            shortfall = observed.mean() / max(shares.mean(), observed.mean() / 2)
            values = values._replace(D=values.D * shortfall**2)
    return min(tried, key=lambda error_and_point: error_and_point[0])[1]


class _WalkSampler:
    """A walk sampler estimates shares and their slopes by simulation, and hands out the seeds."""

    def __init__(self, items: ResponseItems, space: ParameterSpace, seed: int) -> None:
        self._items, self._space = items, space
        self._next_seed = FIRST_SEED + (seed << 24)

    def fresh_seeds(self, point: NDArray, budget: WalkBudget) -> range:
        """Return unused seeds, for as many walks at this point as the budget allows."""
        steps_each = self._space.values_at(point).D * self._items.net.sentences
        first = self._next_seed
        self._next_seed += int(np.clip(budget.steps / steps_each, budget.fewest, budget.most))
        return range(first, self._next_seed)

    def shares(self, point: NDArray, seeds: range) -> NDArray[np.float64]:
        """Simulate a walk for each seed, and return the share of them that learn each item."""
        values = self._space.values_at(point)
        net = self._items.net_with_half_life(values.half_life)
        reader = Reader(max(values.D, 1.01 / net.sentences), values.alpha, values.beta, 0.0)
        return self._items.shares_learned(walks(net, reader, seeds))

    def slope(self, point: NDArray, steps: NDArray) -> NDArray[np.float64]:
        """Estimate the derivatives of the shares at a point, with shape (items, free).

        Each coordinate is moved both ways by its entry in `steps`, with the same seeds on both
        sides.
        """
        columns = []
        seeds = self.fresh_seeds(point, SLOPE_BUDGET)
        for by in np.diag(steps):
            below, above = self._space.clip(point - by), self._space.clip(point + by)
            change = self.shares(above, seeds) - self.shares(below, seeds)
            columns.append(change / (above - below).sum())
        return np.column_stack(columns)
