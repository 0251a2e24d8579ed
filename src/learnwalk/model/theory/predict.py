"""Predict the metrics by one of the three theories, in the shape that `Walk.metrics` gives them."""

import math

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from learnwalk.errors import LearnwalkError
from learnwalk.model.clock import checked_taus
from learnwalk.model.metrics import metric_frame
from learnwalk.model.parameters import checked_parameter, checked_reader
from learnwalk.model.theory import theory_serves
from learnwalk.model.theory.exposure import specific_exposure
from learnwalk.model.theory.poisson import Prediction, mean_field_reader, predicted_metrics
from learnwalk.model.theory.refined import refined_metrics, warn_if_rough
from learnwalk.network.temporal import Network, check_network

THEORIES = ("exposure", "mean_field", "refined")


def predict(
    net: Network,
    D: float = 1.0,
    alpha: float = 0.0,
    beta: float = math.inf,
    gamma: float = 0.0,
    taus: ArrayLike | None = None,
    theory: str = "exposure",
    *,
    tail: float = math.inf,
) -> pd.DataFrame:
    """Predict the mean of every metric over readers, without simulating any.

    Parameters
    ----------
    net : Network
    D, alpha, beta, gamma : float
        The reader, as in `simulate`.
    taus : array_like, optional
        Sentences in any order. The default is 100 evenly spaced checkpoints.
    theory : {"exposure", "mean_field", "refined"}, default "exposure"
        "exposure" is the paper's theory. "mean_field" is its limit D → ∞ at α = 0, so it ignores
        both, and its `memories` are infinite. "refined" is closer to simulations. It allows for
        visits that leave no memory, for quick returns to a concept, and for the walk that memories
        steer, where "exposure" only takes the effort D (1 − γ).
    tail : float, default inf
        The power by which old memories fade, as in `simulate`. With α > 0, "refined" needs inf.

    Returns
    -------
    pandas.DataFrame
        A row for each τ, and a column for each metric. With γ > 0 the four precisions are NaN.

    Raises
    ------
    LearnwalkError
        If a parameter or a τ is out of range, the theory is unknown or cannot serve this tail, or
        the book is too large.

    Warns
    -----
    LearnwalkWarning
        If the theory is "refined" and the book's half-life is too short for it.
    """
    check_network(net)
    reader, tail = checked_reader(D, alpha, beta, gamma), checked_parameter("tail", tail)
    if theory not in THEORIES:
        raise LearnwalkError(f"theory must be one of {', '.join(THEORIES)}, not {theory!r}.")
    if not theory_serves(theory, reader, tail):
        raise LearnwalkError(
            f"The {theory} theory holds only for exponential forgetting, not for tail = {tail:g}. "
            'Use theory="exposure", or simulate.'
        )
    if theory == "refined":
        warn_if_rough(net, reader.gamma)
    if theory == "mean_field":
        reader = mean_field_reader(reader)

    def table_at(rising: NDArray) -> NDArray[np.float64]:
        if theory == "refined":
            return refined_metrics(net, reader, rising)
        exposure = specific_exposure(net, rising, reader.decay, reader.beta, tail=tail)
        return predicted_metrics(Prediction(exposure, reader))

    return metric_frame(checked_taus(net, taus), table_at)
