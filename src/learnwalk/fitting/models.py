"""The kinds of reader that a fit tries, and the choice among them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from learnwalk.fitting.items import Items
from learnwalk.fitting.responses import Responses
from learnwalk.fitting.space import SHARES, Space, Values
from learnwalk.fitting.tangent import Tangent
from learnwalk.fitting.theory import fit_theory
from learnwalk.fitting.walks import best_start, fit_walks

# What each model must make up, as twice the log of a likelihood ratio. The walk is the project's
# model, and its theory can come as close by chance with parameters that are a little off.
HANDICAPS = {"walk": 0, "paper walk": 3, "exposure": 12, "attentive": 24}
# A model is right to within sampling noise if its squared error is at most so many times that.
NOISE_ALLOWED = 2.0
DESCRIPTIONS = {
    "walk": "the walk, on weights that grow and fade",
    "paper walk": "the walk, in the paper's reading",
    "exposure": "exposure theory, on weights that grow and fade",
    "attentive": "exposure theory, with attention that returns to the present sentence",
}


@dataclass(frozen=True)
class Model:
    name: str
    items: Items
    tangent: Tangent
    point: NDArray[np.float64]
    shares: NDArray[np.float64]

    @property
    def values(self) -> Values:
        return self.tangent.space.values(self.point)

    def fitted_on(self, observed: NDArray, used: NDArray) -> "Model":
        """The same kind of reader, fitted to some items only."""
        tangent, space = self.tangent, self.tangent.space
        # Walks and shuffled exposure are slow, so their last step is taken along the tangent.
        if tangent.walkers < math.inf or self.items.pairs:
            point = tangent.best_point(tangent.curvature(used), tangent.pull(observed, used), 1.0)
            return replace(self, point=point, shares=tangent.shares_at(point))
        return _by_theory(self.name, self.items, space, observed, used)

    def error(self, observed: NDArray, used: NDArray) -> float:
        """The squared error, less what comes of simulating only so many walks."""
        noise = self.shares * (1 - self.shares) / self.tangent.walkers
        squares = (self.shares - observed) ** 2
        return max((squares - noise)[used].sum(), squares[used].sum() / 100, 1e-300)


def fit_models(responses: Responses, fixed: Mapping[str, float], seed: int) -> list[Model]:
    items, observed = responses.items, responses.shares
    everything = np.ones(items.count, dtype=bool)

    def by_theory(name: str, *more: str) -> Model:
        free = ["D", "alpha", *more, *(["beta"] if items.pairs else [])]
        return _by_theory(
            name, items, Space(items.net.sentences, free, fixed), observed, everything
        )

    models = []
    given = [fixed.get(name) for name in SHARES]
    if not any(given):
        exposure = by_theory("exposure", "half_life")
        models = [_by_walks("walk", exposure, responses, seed), exposure]
        if "half_life" not in fixed:
            paper = by_theory("paper")
            if paper.error(observed, everything) < exposure.error(observed, everything):
                models.append(_by_walks("paper walk", paper, responses, seed))
    if given != [0, 0]:
        models.append(by_theory("attentive", "half_life", *SHARES))
    return models


def best_model(models: Sequence[Model], responses: Responses, used: NDArray) -> Model:
    """The closest. Handicaps count only where a model is right to within sampling noise."""
    observed = responses.shares
    errors = np.array([model.error(observed, used) for model in models])
    closest = models[int(errors.argmin())]
    if errors.min() > NOISE_ALLOWED * responses.noise[used].sum():
        return closest
    # Errors of unequal size count for fewer: most pairs of concepts are in nobody's map.
    squares = (closest.shares - observed)[used] ** 2
    items = min(len(squares), 3 * squares.sum() ** 2 / ((squares**2).sum() or 1))
    handicaps = [HANDICAPS[model.name] for model in models]
    return models[int(np.argmin(items * np.log(errors) + handicaps))]


def _by_theory(name: str, items: Items, space: Space, observed: NDArray, used: NDArray) -> Model:
    tangent = fit_theory(items, space, observed, used)
    return Model(name, items, tangent, tangent.point, tangent.shares)


def _by_walks(name: str, theory: Model, responses: Responses, seed: int) -> Model:
    items, observed, space = responses.items, responses.shares, theory.tangent.space
    everything = np.ones(items.count, dtype=bool)

    def starting_at(point: NDArray) -> Model:
        tangent = fit_walks(items, space, observed, point, seed)
        near = Model(name, items, tangent, tangent.point, tangent.shares)
        return near.fitted_on(observed, everything)

    tried = [starting_at(theory.point)]
    if tried[0].error(observed, everything) > NOISE_ALLOWED * responses.noise.sum():
        tried.append(starting_at(best_start(items, space, observed, theory.point, seed)))
    return min(tried, key=lambda model: model.error(observed, everything))
