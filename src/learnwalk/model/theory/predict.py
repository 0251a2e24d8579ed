"""The metrics by theory, in the shape that `Walk.metrics` gives them."""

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
from learnwalk.model.theory.refined import warn_if_rough
from learnwalk.network.temporal import Network, check_network


def _exposure(net: Network, reader: Reader, taus: NDArray) -> NDArray[np.float64]:
    exposure = specific_exposure(net, taus, reader.decay, reader.beta)
    return predicted_metrics(Prediction(exposure, reader))


def _mean_field(net: Network, reader: Reader, taus: NDArray) -> NDArray[np.float64]:
    return _exposure(net, mean_field_reader(reader), taus)


def _refined(net: Network, reader: Reader, taus: NDArray) -> NDArray[np.float64]:
    # It alone needs SciPy's graphs and LAPACK, which are slow to import.
    from learnwalk.model.theory.refined import refined_metrics

    return refined_metrics(net, reader, taus)


_THEORIES: dict[str, Callable[[Network, Reader, NDArray], NDArray[np.float64]]] = {
    "exposure": _exposure,
    "mean_field": _mean_field,
    "refined": _refined,
}


def predict(
    net: Network,
    D: float = 1.0,
    alpha: float = 0.0,
    beta: float = math.inf,
    gamma: float = 0.0,
    taus: ArrayLike | None = None,
    theory: str = "exposure",
) -> pd.DataFrame:
    """Every metric at each τ, at 100 checkpoints by default.

    "exposure" is the paper's theory. "mean_field" is its limit D → ∞ at α = 0, so it ignores
    both, and its `memories` are infinite. "refined" is closer to simulations: it allows for
    visits that leave no memory, for quick returns to a concept, and for the walk that memories
    steer, where "exposure" only takes the effort D (1 − γ). It warns at a half-life too short for
    it. With γ > 0 both give NaN for the precisions.
    """
    check_network(net)
    reader = checked_reader(D, alpha, beta, gamma)
    if theory not in _THEORIES:
        raise LearnwalkError(f"theory must be one of {', '.join(_THEORIES)}, not {theory!r}.")
    if theory == "refined":
        warn_if_rough(net, reader.gamma)
    table_at = _THEORIES[theory]
    return metric_frame(checked_taus(net, taus), lambda rising: table_at(net, reader, rising))
