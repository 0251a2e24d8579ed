"""Predict each item from the others, by the fitted model and by two plain rivals."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from learnwalk.fitting.models import Model, best_model
from learnwalk.fitting.responses import Responses
from learnwalk.fitting.theory import scale_to_mean

FOLDS, RESAMPLES = 10, 400


def predictions(models: Sequence[Model], responses: Responses, used: NDArray) -> dict[str, NDArray]:
    """Of every item, with all that is fitted or chosen taken from the items that are `used`."""
    items, observed = responses.items, responses.shares
    rivals = {"count": items.sentences(), "paper": items.exposure(None, 0.0, math.inf)}
    shares = {
        name: -np.expm1(-scale_to_mean(exposure[used], observed[used]) * exposure)
        for name, exposure in rivals.items()
    }
    refitted = [model.fitted_on(observed, used) for model in models]
    return shares | {"fitted": best_model(refitted, responses, used).shares}


def held_out(
    models: Sequence[Model], responses: Responses, rng: np.random.Generator
) -> pd.DataFrame:
    fold = rng.permutation(responses.items.count) % FOLDS
    parts = [
        pd.DataFrame(predictions(models, responses, fold != left))[fold == left]
        for left in np.unique(fold)
    ]
    return pd.concat(parts).sort_index()


def score_table(
    held: pd.DataFrame, in_sample: pd.DataFrame, observed: NDArray, rng: np.random.Generator
) -> pd.DataFrame:
    squares = held.sub(observed, axis=0) ** 2
    gains = squares.rsub(squares["count"], axis=0).to_numpy() / observed.var()
    draws = (rng.integers(len(gains), size=len(gains)) for _ in range(RESAMPLES))
    resampled = [np.bincount(draw, minlength=len(gains)) @ gains / len(gains) for draw in draws]
    low, high = np.quantile(resampled, (0.025, 0.975), axis=0)
    # The rivals' order rests on no fit, and a scale for each fold would only break their ties.
    ranked = in_sample.assign(fitted=held["fitted"], observed=observed).corr("spearman")
    columns = {
        "r2": 1 - squares.mean() / observed.var(),
        "spearman": ranked["observed"][list(held)],
        "rmse": squares.mean() ** 0.5,
        "gain_low": low,
        "gain_high": high,
        "r2_in_sample": 1 - (in_sample.sub(observed, axis=0) ** 2).mean() / observed.var(),
    }
    return pd.DataFrame(columns).rename_axis("model")
