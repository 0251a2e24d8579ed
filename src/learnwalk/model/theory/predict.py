"""Predict the metrics by one of the three theories, in the shape that `Walk.metrics` gives them."""

import math
from collections.abc import Callable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from learnwalk.errors import LearnwalkError
from learnwalk.model.clock import checked_taus
from learnwalk.model.metrics import metric_frame
from learnwalk.model.parameters import Reader, checked_reader
from learnwalk.model.theory.exposure import specific_exposure
from learnwalk.model.theory.poisson import Prediction, mean_field_reader, predicted_metrics
from learnwalk.model.theory.refined import refined_metrics, warn_if_rough
from learnwalk.network.temporal import Network, check_network


def predict(
    net: Network,
    D: float = 1.0,
    alpha: float = 0.0,
    beta: float = math.inf,
    gamma: float = 0.0,
    taus: ArrayLike | None = None,
    theory: str = "exposure",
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

    Returns
    -------
    pandas.DataFrame
        A row for each τ, and a column for each metric. With γ > 0 the four precisions are NaN.

    Raises
    ------
    LearnwalkError
        If a parameter or a τ is out of range, the theory is unknown, or the book is too large.

    Warns
    -----
    LearnwalkWarning
        If the theory is "refined" and the book's half-life is too short for it.
    """
    check_network(net)
    reader = checked_reader(D, alpha, beta, gamma)
    if theory not in _THEORIES:
        raise LearnwalkError(f"theory must be one of {', '.join(_THEORIES)}, not {theory!r}.")
    if theory == "refined":
        warn_if_rough(net, reader.gamma)
    table_at = _THEORIES[theory]
    return metric_frame(checked_taus(net, taus), lambda rising: table_at(net, reader, rising))


def _exposure_metrics(net: Network, reader: Reader, taus: NDArray) -> NDArray[np.float64]:
    """Return the table of metrics by the paper's exposure theory, at rising `taus`."""
    exposure = specific_exposure(net, taus, reader.decay, reader.beta)
    return predicted_metrics(Prediction(exposure, reader))


def _mean_field_metrics(net: Network, reader: Reader, taus: NDArray) -> NDArray[np.float64]:
    """Return the table of metrics in the limit D → ∞ with no forgetting, at rising `taus`."""
    return _exposure_metrics(net, mean_field_reader(reader), taus)


_THEORIES: dict[str, Callable[[Network, Reader, NDArray], NDArray[np.float64]]] = {
    "exposure": _exposure_metrics,
    "mean_field": _mean_field_metrics,
    "refined": refined_metrics,
}
