"""Fit exposure theory, which is exact for a reader whose attention leaps within the network."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq

from learnwalk.fitting.items import Items
from learnwalk.fitting.space import SHARES, Space, Values
from learnwalk.fitting.tangent import Tangent

MOST_ROUNDS = 30
NUDGE, TOLERANCE = 1e-4, 1e-4
LARGEST_SCALE = 1e12


def expected_shares(items: Items, values: Values) -> NDArray[np.float64]:
    memories = values.D * _exposure(items, values)
    return -np.expm1(-memories) - values.fragility * memories * np.exp(-memories)


def scale_to_mean(exposure: NDArray, observed: NDArray) -> float:
    """The c at which 1 − exp(−c × exposure) has the observed mean, or comes nearest."""

    def excess(log_scale: float) -> float:
        return float(-np.expm1(-np.exp(log_scale) * exposure).mean() - observed.mean())

    end = np.log(LARGEST_SCALE)
    if excess(-end) >= 0 or excess(end) <= 0:
        return LARGEST_SCALE if observed.any() else 0.0
    return float(np.exp(brentq(excess, -end, end)))


def fit_theory(items: Items, space: Space, observed: NDArray, used: NDArray) -> Tangent:
    """Gauss and Newton's method on the items that are `used`."""
    error = _error(items, space, observed, used)
    point = min(_guesses(items, space, observed, used), key=error)
    for _ in range(MOST_ROUNDS):
        tangent = _tangent(items, space, point)
        curvature, pull = tangent.curvature(used), tangent.pull(observed, used)
        before = error(point)
        for reach in (1, 0.3, 0.1, 0.03):
            point = tangent.best_point(curvature, pull, reach)
            if error(point) < before * (1 - TOLERANCE):
                break
            if np.abs(point - tangent.point).max() < 0.03:
                return tangent
        else:
            break
    return tangent


def _guesses(items: Items, space: Space, observed: NDArray, used: NDArray) -> Iterator[NDArray]:
    rest = space.values(np.array([0.5 if name in SHARES else 0.0 for name in space.free]))
    for half_life in space.trial_half_lives():
        values = rest._replace(half_life=half_life)
        D = scale_to_mean(_exposure(items, values)[used], observed[used])
        values = values._replace(D=max(D, 1 / LARGEST_SCALE) * (1 + values.fragility))
        yield np.clip(space.coordinates(values), space.low, space.high)


def _exposure(items: Items, values: Values) -> NDArray[np.float64]:
    # Rounded, so that a change of D at one rate of decay finds the exposure that is kept.
    decay = float(f"{values.alpha * values.D:.12g}")
    exposure = items.exposure(values.half_life, decay, values.beta)
    if not values.attention:
        return exposure
    written = items.sentences(decay) * items.net.sentences / items.sentences().sum()
    return (1 - values.attention) * exposure + values.attention * written


def _error(
    items: Items, space: Space, observed: NDArray, used: NDArray
) -> Callable[[NDArray], float]:
    def error(point: NDArray) -> float:
        return float(((expected_shares(items, space.values(point)) - observed)[used] ** 2).sum())

    return error


def _tangent(items: Items, space: Space, point: NDArray) -> Tangent:
    shares = expected_shares(items, space.values(point))
    nudges = np.diag(np.where(point + NUDGE <= space.high, NUDGE, -NUDGE))
    slope = np.column_stack(
        [(expected_shares(items, space.values(point + by)) - shares) / by.sum() for by in nudges]
    )
    return Tangent(space, point, shares, (slope, slope))
