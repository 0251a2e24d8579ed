"""Judge a fit by how well it predicts unseen items, and by how firmly its parameters are known.

For the scores, each item is predicted from the others, both by the fitted reader and by two plain
rivals: the count of its sentences, and its exposure in the paper's reading. For the parameters, a
bootstrap gives 95% intervals, and a parameter whose interval says little is "not determined".
"""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from learnwalk.fitting.candidates import Candidate, best_candidate, scale_to_mean
from learnwalk.fitting.least_squares import (
    ATTENTIVE_PARAMETERS,
    SHORTEST_HALF_LIFE,
    ParameterValues,
)
from learnwalk.fitting.responses import Responses

FOLDS = 10
SCORE_RESAMPLES, PARAMETER_RESAMPLES = 400, 1_000
INTERVAL_QUANTILES = (0.025, 0.975)
# A wider interval determines nothing: as a ratio, or for attention and fragility as a difference.
WIDEST_RATIO, WIDEST_DIFFERENCE = 10.0, 0.5


def held_out_predictions(
    candidates: Sequence[Candidate], responses: Responses, rng: np.random.Generator
) -> pd.DataFrame:
    """Predict the share of each item by fits that did not see it.

    Parameters
    ----------
    candidates : sequence of Candidate
        They are fitted again, and chosen among again, without each fold of the items.
    responses : Responses
    rng : numpy.random.Generator
        Deals the items into `FOLDS` folds.

    Returns
    -------
    DataFrame
        A row for each item, with the columns `count`, `paper` and `fitted`.
    """
    fold = rng.permutation(responses.items.count) % FOLDS
    parts = [
        _predict_from(candidates, responses, fold != left_out)[fold == left_out]
        for left_out in np.unique(fold)
    ]
    return pd.concat(parts).sort_index()


def _predict_from(
    candidates: Sequence[Candidate], responses: Responses, training: NDArray
) -> pd.DataFrame:
    """Fit three predictors to the training items, and return their shares for every item.

    The columns are `count`, from the sentences that hold an item; `paper`, from its exposure in the
    paper's reading; and `fitted`, from the best of the refitted candidates.
    """
    items, observed = responses.items, responses.shares
    rivals = {"count": items.sentence_counts(), "paper": items.exposure(None, 0.0, math.inf)}
    shares = {
        name: -np.expm1(-scale_to_mean(exposure[training], observed[training]) * exposure)
        for name, exposure in rivals.items()
    }
    refitted = [candidate.refit(observed, training) for candidate in candidates]
    return pd.DataFrame(shares | {"fitted": best_candidate(refitted, responses, training).shares})


def score_table(
    candidates: Sequence[Candidate],
    responses: Responses,
    held_out: pd.DataFrame,
    rng: np.random.Generator,
) -> pd.DataFrame:
    """Score the two rivals and the fitted reader against the observed shares.

    Parameters
    ----------
    candidates : sequence of Candidate
    responses : Responses
    held_out : DataFrame
        What `held_out_predictions` returned for them.
    rng : numpy.random.Generator
        Resamples the items, for the interval of the gain in R² over the count.

    Returns
    -------
    DataFrame
        The table that `Fit.scores` describes.
    """
    observed = responses.shares
    in_sample = _predict_from(candidates, responses, responses.items.every)
    squares = held_out.sub(observed, axis=0) ** 2
    gains = squares.rsub(squares["count"], axis=0).to_numpy() / observed.var()
    draws = (rng.integers(len(gains), size=len(gains)) for _ in range(SCORE_RESAMPLES))
    resampled = [np.bincount(draw, minlength=len(gains)) @ gains / len(gains) for draw in draws]
    low, high = np.quantile(resampled, INTERVAL_QUANTILES, axis=0)
    # The rivals' order rests on no fit, and a scale for each fold would only break their ties.
    ranked = in_sample.assign(fitted=held_out["fitted"], observed=observed).corr("spearman")
    columns = {
        "r2": 1 - squares.mean() / observed.var(),
        "spearman": ranked["observed"][list(held_out)],
        "rmse": squares.mean() ** 0.5,
        "gain_low": low,
        "gain_high": high,
        "r2_in_sample": 1 - (in_sample.sub(observed, axis=0) ** 2).mean() / observed.var(),
    }
    return pd.DataFrame(columns).rename_axis("model")


def parameter_table(
    candidate: Candidate, responses: Responses, fixed: set[str], rng: np.random.Generator
) -> pd.DataFrame:
    """Give each parameter's estimate and 95% interval, and say whether the responses determine it.

    Parameters
    ----------
    candidate : Candidate
        The fitted reader.
    responses : Responses
    fixed : set of str
        The names of the parameters that the user held at a value.
    rng : numpy.random.Generator
        Draws the bootstrap.

    Returns
    -------
    DataFrame
        The table that `Fit.parameters` describes.
    """
    space = candidate.tangent.space
    points = _bootstrap_points(candidate, responses, rng)
    drawn = np.array([space.values_at(point) for point in points], dtype=np.float64)
    lows, highs = np.quantile(drawn, INTERVAL_QUANTILES, axis=0, method="nearest")
    estimates = np.array(candidate.values, dtype=np.float64)
    rows = {}
    for name, value, low, high in zip(ParameterValues._fields, estimates, lows, highs, strict=True):
        if name in space.free:
            low, high = min(low, value), max(high, value)
            at_most = (
                name == "D" and np.quantile(points[:, 0], INTERVAL_QUANTILES[1]) >= space.high[0]
            )
            doubt = "readers gave nearly all" if at_most else _why_undetermined(name, low, high)
            rows[name] = (value, low, high, not doubt, doubt and f"not determined: {doubt}")
        else:
            rows[name] = (value, math.nan, math.nan, False, _why_not_fitted(name, fixed, responses))
    columns = ["estimate", "low", "high", "determined", "note"]
    return pd.DataFrame.from_dict(rows, orient="index", columns=columns).rename_axis("parameter")


def _bootstrap_points(
    candidate: Candidate, responses: Responses, rng: np.random.Generator
) -> NDArray[np.float64]:
    """Return bootstrap draws of a candidate's fitted point, with shape (resamples, free).

    Each is a refit along the tangent. The respondents are resampled, and so is the part of each
    item's error that sampling noise cannot explain. With respondents alone, a wrong model would
    have narrow intervals on a large class.
    """
    tangent, observed, count = candidate.tangent, responses.shares, responses.respondents
    influence = responses.given @ tangent.slope
    influence -= influence.mean(axis=0)
    variance = 1 / (count - 1) + 1 / tangent.walk_count
    by_respondents = np.array(
        [
            influence[rng.integers(count, size=count)].mean(axis=0)
            for _ in range(PARAMETER_RESAMPLES)
        ]
    ) * math.sqrt(count * variance)

    errors = observed - candidate.shares
    noise = (observed * (1 - observed)).sum() * variance
    misfit = max(1 - noise / ((errors**2).sum() or 1), 0)
    # A normal weight on each item's error (the wild bootstrap), drawn in the few sums that matter.
    root = np.linalg.qr(tangent.slope * errors[:, None], mode="r")
    by_items = rng.normal(size=(PARAMETER_RESAMPLES, len(root))) @ root * math.sqrt(misfit)

    every, space = responses.items.every, tangent.space
    curvature, downhill = tangent.curvature(every), tangent.downhill(observed, every)
    # Random anchors spread a parameter that has no effect over its whole range.
    anchors = rng.uniform(space.low, space.high, (PARAMETER_RESAMPLES, len(downhill)))
    return np.array(
        [
            tangent.best_point(curvature, downhill + change, anchor=anchor)
            for change, anchor in zip(by_respondents + by_items, anchors, strict=True)
        ]
    )


def _why_undetermined(name: str, low: float, high: float) -> str:
    """Return why an interval leaves the parameter `name` undetermined, or "" if it does not.

    The reason is a clause, such as "there may be no fading".
    """
    if name in ATTENTIVE_PARAMETERS:
        return "the interval is wide" if high - low > WIDEST_DIFFERENCE else ""
    if name == "alpha" and low < 1e-12:
        return "there may be no forgetting" if high > 1e-12 else "there is no sign of forgetting"
    if name == "beta" and high == math.inf:
        return "there may be no shuffling"
    if name == "half_life" and high == math.inf:
        return "there may be no fading"
    if name == "half_life" and low <= SHORTEST_HALF_LIFE * 1.001:
        return "only the present sentence may count"
    return "the interval is wide" if high > WIDEST_RATIO * low else ""


def _why_not_fitted(name: str, fixed: set[str], responses: Responses) -> str:
    """Return the note for a parameter that was not fitted, such as "given" or "not needed"."""
    if name in fixed:
        return "given"
    if name == "beta":
        return f"not determined: {responses.kind} cannot tell, only concept maps"
    return "not needed"
