"""The parameters of a fit, as coordinates in a box.

Shares change at a steady rate along each coordinate, right up to the ends at which an effect is
off or complete. So a straight line through an estimate holds across its interval.
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

SHARES = ("attention", "fragility")
SHORTEST_HALF_LIFE = 0.1
LEAST_BETA = 0.001
STARTS = 7
MOST_STEPS = 2_000_000
# In units of 1 / sentences. At this rate only the last thousandth of the book is remembered.
FASTEST_DECAY = 1_000


class Values(NamedTuple):
    D: float = 1.0
    half_life: float | None = None
    """None in the paper's reading."""
    alpha: float = 0.0
    beta: float = math.inf
    attention: float = 0.0
    fragility: float = 0.0


class Space:
    """The parameters in `free` vary, and the others keep their values in `fixed`."""

    def __init__(self, sentences: int, free: Sequence[str], fixed: Mapping[str, float]) -> None:
        self.free = [name for name in free if name not in fixed]
        self._sentences, self._fixed = sentences, fixed
        D = MOST_STEPS / sentences
        farthest = Values(D, SHORTEST_HALF_LIFE, FASTEST_DECAY / MOST_STEPS, LEAST_BETA, 1.0, 1.0)
        self.low, self.high = np.zeros(len(self.free)), self.coordinates(farthest)

    def trial_half_lives(self) -> Sequence[float | None]:
        """Where to start from, since the error can have more than one dip along the half-life."""
        if "half_life" not in self.free:
            return [self._fixed.get("half_life")]
        return np.geomspace(3 * SHORTEST_HALF_LIFE, self._sentences, STARTS).tolist()

    def coordinates(self, values: Values) -> NDArray[np.float64]:
        lost = 1 - 2 ** (-1 / (values.half_life or math.inf))
        every = {
            **values._asdict(),
            "D": math.log(values.D * self._sentences),
            "half_life": math.log1p(lost * self._sentences),
            "alpha": math.log1p(values.alpha * values.D * self._sentences),
            "beta": math.exp(-values.beta),
        }
        return np.array([every[name] for name in self.free])

    def values(self, point: NDArray) -> Values:
        at = dict(zip(self.free, np.clip(point, self.low, self.high).tolist(), strict=True))
        steps = math.exp(at["D"])
        at["D"] = steps / self._sentences
        if "half_life" in at:
            lost = math.expm1(at["half_life"]) / self._sentences
            at["half_life"] = -math.log(2) / math.log1p(-lost) if lost > 1e-15 else math.inf
        if "alpha" in at:
            at["alpha"] = min(math.expm1(at["alpha"]) / steps, 1.0)
        if "beta" in at:
            at["beta"] = -math.log(at["beta"]) if at["beta"] > 1e-12 else math.inf
        return Values(**self._fixed, **at)
