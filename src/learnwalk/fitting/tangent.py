"""Least squares on a model that is taken as linear about one point."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import solve_triangular
from scipy.optimize import lsq_linear

from learnwalk.fitting.space import Space

# A pull this weak decides only what the responses leave entirely open.
RIDGE = 1e-9


@dataclass(frozen=True)
class Tangent:
    space: Space
    point: NDArray[np.float64]
    shares: NDArray[np.float64]
    slopes: tuple[NDArray[np.float64], NDArray[np.float64]]
    """Two independent estimates, a row for each item. Their product is free of their noise."""
    walkers: float = np.inf
    """How many were simulated for `shares`."""

    @property
    def slope(self) -> NDArray[np.float64]:
        return (self.slopes[0] + self.slopes[1]) / 2

    def shares_at(self, point: NDArray) -> NDArray[np.float64]:
        return np.clip(self.shares + self.slope @ (point - self.point), 0, 1)

    def pull(self, observed: NDArray, used: NDArray) -> NDArray[np.float64]:
        """Minus half the gradient of the squared error on the items that are `used`."""
        return self.slope[used].T @ (observed - self.shares)[used]

    def curvature(self, used: NDArray) -> NDArray[np.float64]:
        product = self.slopes[0][used].T @ self.slopes[1][used]
        values, vectors = np.linalg.eigh((product + product.T) / 2)
        return (vectors * np.abs(values)) @ vectors.T

    def noise_of_slopes(self) -> float:
        """Against their signal, in squares, and in the direction in which it is worst."""
        noise = (self.slopes[0] - self.slopes[1]) / 2
        signal = np.linalg.pinv(self.curvature(np.ones(len(noise), dtype=bool)))
        return float(np.linalg.eigvals(signal @ noise.T @ noise).real.max())

    def best_point(
        self,
        curvature: NDArray,
        pull: NDArray,
        reach: float = np.inf,
        anchor: NDArray | None = None,
    ) -> NDArray[np.float64]:
        """The least error within the box and within `reach`; among equals, nearest `anchor`."""
        ridge = RIDGE * (np.trace(curvature) or 1.0)
        root = np.linalg.cholesky(curvature + ridge * np.eye(len(pull)))
        if anchor is not None:
            pull = pull + ridge * (anchor - self.point)
        low = np.maximum(self.space.low - self.point, -reach)
        high = np.minimum(self.space.high - self.point, reach)
        target = solve_triangular(root, pull, lower=True, check_finite=False)
        step = lsq_linear(root.T, target, (low, high), method="bvls", tol=1e-14).x
        return np.clip(self.point + step, self.space.low, self.space.high)
