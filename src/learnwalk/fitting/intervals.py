"""Bootstrap intervals, and whether they pin each parameter down."""

import math

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from learnwalk.fitting.models import Model
from learnwalk.fitting.responses import Responses
from learnwalk.fitting.space import SHARES, SHORTEST_HALF_LIFE, Values

RESAMPLES = 1_000
ENDS = (0.025, 0.975)
# An interval wider than this, as a ratio or for shares as a difference, determines nothing.
WIDEST_RATIO, WIDEST_SHARE = 10.0, 0.5


def parameter_table(
    model: Model, responses: Responses, fixed: set[str], rng: np.random.Generator
) -> pd.DataFrame:
    space = model.tangent.space
    points = _resampled_points(model, responses, rng)
    drawn = np.array([space.values(point) for point in points], dtype=np.float64)
    lows, highs = np.quantile(drawn, ENDS, axis=0, method="nearest")
    estimates = np.array(model.values, dtype=np.float64)
    rows = {}
    for name, value, low, high in zip(Values._fields, estimates, lows, highs, strict=True):
        if name in space.free:
            low, high = min(low, value), max(high, value)
            capped = name == "D" and np.quantile(points[:, 0], ENDS[1]) >= space.high[0]
            doubt = "readers gave nearly all" if capped else _doubt(name, low, high)
            rows[name] = (value, low, high, not doubt, doubt and f"not determined: {doubt}")
        else:
            rows[name] = (value, math.nan, math.nan, False, _why_not(name, fixed, responses))
    columns = ["estimate", "low", "high", "determined", "note"]
    return pd.DataFrame.from_dict(rows, orient="index", columns=columns).rename_axis("parameter")


def _resampled_points(model: Model, responses: Responses, rng: np.random.Generator) -> NDArray:
    """Resample the readers, and the part of each item's error that their number cannot explain.

    With readers alone, a model that is wrong would have narrow intervals on a large class.
    """
    tangent, observed, readers = model.tangent, responses.shares, responses.readers
    everything = np.ones(len(observed), dtype=bool)
    of_reader = responses.given @ tangent.slope
    of_reader -= of_reader.mean(axis=0)
    variance = 1 / (readers - 1) + 1 / tangent.walkers
    by_readers = np.array(
        [of_reader[rng.integers(readers, size=readers)].mean(axis=0) for _ in range(RESAMPLES)]
    ) * math.sqrt(readers * variance)

    errors = observed - model.shares
    noise = (observed * (1 - observed)).sum() * variance
    misfit = max(1 - noise / ((errors**2).sum() or 1), 0)
    # A normal weight on each item's error (the wild bootstrap), drawn in the few sums that matter.
    root = np.linalg.qr(tangent.slope * errors[:, None], mode="r")
    by_items = rng.normal(size=(RESAMPLES, len(root))) @ root * math.sqrt(misfit)

    curvature, pull = tangent.curvature(everything), tangent.pull(observed, everything)
    anchors = rng.uniform(tangent.space.low, tangent.space.high, (RESAMPLES, len(pull)))
    return np.array(
        [
            tangent.best_point(curvature, pull + change, anchor=anchor)
            for change, anchor in zip(by_readers + by_items, anchors, strict=True)
        ]
    )


def _doubt(name: str, low: float, high: float) -> str:
    if name in SHARES:
        return "the interval is wide" if high - low > WIDEST_SHARE else ""
    if name == "alpha" and low < 1e-12:
        return "there may be no forgetting" if high > 1e-12 else "there is no sign of forgetting"
    if name == "beta" and high == math.inf:
        return "there may be no shuffling"
    if name == "half_life" and high == math.inf:
        return "there may be no fading"
    if name == "half_life" and low <= SHORTEST_HALF_LIFE * 1.001:
        return "only the present sentence may count"
    return "the interval is wide" if high > WIDEST_RATIO * low else ""


def _why_not(name: str, fixed: set[str], responses: Responses) -> str:
    if name in fixed:
        return "given"
    if name == "beta":
        return f"not determined: {responses.kind} cannot tell, only concept maps"
    return "not needed"
