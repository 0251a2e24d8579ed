"""Do least squares on a reader's parameters, by treating shares as linear in them near one point.

`ParameterSpace` turns the parameters into coordinates in a box. Shares change at a steady rate
along each coordinate, right up to the ends at which an effect is off or complete. So the `Tangent`
at an estimate holds across its whole interval, and can stand in for a model that is slow to
compute.

In this module a *point* is an array with one coordinate for each free parameter, and `training` is
a mask of the items that a fit may use.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import solve_triangular
from scipy.optimize import lsq_linear

# Only the attentive reader has these. They run from 0 to 1, and are their own coordinates.
ATTENTIVE_PARAMETERS = ("attention", "fragility")

# The far corner of the box.
MOST_STEPS = 2_000_000
SHORTEST_HALF_LIFE = 0.1
# In units of 1 / sentences. At this rate only the last thousandth of the book is remembered.
FASTEST_DECAY = 1_000
LEAST_BETA = 0.001

STARTING_HALF_LIVES = 7
# A penalty this weak decides only what the responses leave entirely open.
RIDGE = 1e-9


class ParameterValues(NamedTuple):
    """These values describe one fitted reader. A half-life of None means the paper's reading."""

    D: float = 1.0
    half_life: float | None = None
    alpha: float = 0.0
    beta: float = math.inf
    attention: float = 0.0
    fragility: float = 0.0


class ParameterSpace:
    """A parameter space is the box of coordinates in which a fit looks for its free parameters.

    Parameters
    ----------
    sentences : int
        The length of the book.
    names : sequence of str
        The parameters that this kind of reader has, with "D" first. Others keep their defaults.
    fixed : mapping of str to float
        The parameters that are held at a value.

    Attributes
    ----------
    free : list of str
        The parameters that vary, in the order of their coordinates.
    low, high : ndarray, shape (free,)
        The corners of the box. At `low` a reader takes one step, and every effect is off.
    """

    def __init__(self, sentences: int, names: Sequence[str], fixed: Mapping[str, float]) -> None:
        self.free = [name for name in names if name not in fixed]
        self._sentences, self._fixed = sentences, fixed
        D, alpha = MOST_STEPS / sentences, FASTEST_DECAY / MOST_STEPS
        farthest = ParameterValues(D, SHORTEST_HALF_LIFE, alpha, LEAST_BETA, 1.0, 1.0)
        self.low, self.high = np.zeros(len(self.free)), self.point_of(farthest)

    def point_of(self, values: ParameterValues) -> NDArray[np.float64]:
        """Return the coordinates of a reader's free parameters, which may lie outside the box."""
        lost_per_sentence = 1 - 2 ** (-1 / (values.half_life or math.inf))
        coordinates = {
            **values._asdict(),
            "D": math.log(values.D * self._sentences),
            "half_life": math.log1p(lost_per_sentence * self._sentences),
            "alpha": math.log1p(values.alpha * values.D * self._sentences),
            "beta": math.exp(-values.beta),
        }
        return np.array([coordinates[name] for name in self.free])

    def values_at(self, point: NDArray) -> ParameterValues:
        """Return all the parameters, free and fixed, of the reader at a point in the box."""
        at = dict(zip(self.free, self.clip(point).tolist(), strict=True))
        steps = math.exp(at["D"])
        at["D"] = steps / self._sentences
        if "half_life" in at:
            lost = math.expm1(at["half_life"]) / self._sentences
            at["half_life"] = -math.log(2) / math.log1p(-lost) if lost > 1e-15 else math.inf
        if "alpha" in at:
            at["alpha"] = min(math.expm1(at["alpha"]) / steps, 1.0)
        if "beta" in at:
            at["beta"] = -math.log(at["beta"]) if at["beta"] > 1e-12 else math.inf
        return ParameterValues(**self._fixed, **at)

    def clip(self, point: NDArray) -> NDArray[np.float64]:
        """Return the point of the box that is nearest to the given one."""
        return np.clip(point, self.low, self.high)

    def starting_half_lives(self) -> Sequence[float | None]:
        """Return the half-lives from which to start a search, or only one if it is not fitted.

        Several are needed, since the error can have more than one dip along the half-life.
        """
        if "half_life" not in self.free:
            return [self._fixed.get("half_life")]
        return np.geomspace(3 * SHORTEST_HALF_LIFE, self._sentences, STARTING_HALF_LIVES).tolist()


@dataclass(frozen=True)
class Tangent:
    """A tangent is the linear approximation, about one point, of the shares that a reader gives.

    Attributes
    ----------
    space : ParameterSpace
    point : ndarray, shape (free,)
    shares : ndarray, shape (items,)
        The predicted share of each item, at `point`.
    slopes : two ndarrays, shape (items, free)
        Two independent estimates of the derivatives of the shares. Their product is free of their
        noise. For a theory they are equal.
    walk_count : float
        How many walks were simulated for `shares`, or inf for a theory.
    """

    space: ParameterSpace
    point: NDArray[np.float64]
    shares: NDArray[np.float64]
    slopes: tuple[NDArray[np.float64], NDArray[np.float64]]
    walk_count: float = np.inf

    @property
    def slope(self) -> NDArray[np.float64]:
        """Return the mean of the two estimates of the derivatives, with shape (items, free)."""
        return (self.slopes[0] + self.slopes[1]) / 2

    def shares_at(self, point: NDArray) -> NDArray[np.float64]:
        """Return the shares that the linear approximation gives at another point."""
        return np.clip(self.shares + self.slope @ (point - self.point), 0, 1)

    def downhill(self, observed: NDArray, training: NDArray) -> NDArray[np.float64]:
        """Return minus half the gradient of the squared error on the training items."""
        return self.slope[training].T @ (observed - self.shares)[training]

    def curvature(self, training: NDArray) -> NDArray[np.float64]:
        """Return half the Hessian of the squared error on the training items.

        Noise in the slopes can make an eigenvalue negative, so each is replaced by its size.
        """
        product = self.slopes[0][training].T @ self.slopes[1][training]
        values, vectors = np.linalg.eigh((product + product.T) / 2)
        return (vectors * np.abs(values)) @ vectors.T

    def noise_to_signal(self) -> float:
        """Return the slopes' squared noise over their squared size, in the noisiest direction."""
        noise = (self.slopes[0] - self.slopes[1]) / 2
        inverse_signal = np.linalg.pinv(self.curvature(np.ones(len(noise), dtype=bool)))
        return float(np.linalg.eigvals(inverse_signal @ noise.T @ noise).real.max())

    def best_point(
        self,
        curvature: NDArray,
        downhill: NDArray,
        longest_step: float = np.inf,
        anchor: NDArray | None = None,
    ) -> NDArray[np.float64]:
        """Return the point in the box at which the tangent has the least squared error.

        Parameters
        ----------
        curvature : ndarray, shape (free, free)
        downhill : ndarray, shape (free,)
            The shape of the error about `point`, from the methods of these names.
        longest_step : float, optional
            The most by which any coordinate may change.
        anchor : ndarray, shape (free,), optional
            Among equally good points, the one nearest to this is chosen. By default it is `point`.

        Returns
        -------
        ndarray, shape (free,)
        """
        ridge = RIDGE * (np.trace(curvature) or 1.0)
        root = np.linalg.cholesky(curvature + ridge * np.eye(len(downhill)))
        if anchor is not None:
            downhill = downhill + ridge * (anchor - self.point)
        low = np.maximum(self.space.low - self.point, -longest_step)
        high = np.minimum(self.space.high - self.point, longest_step)
        target = solve_triangular(root, downhill, lower=True, check_finite=False)
        step = lsq_linear(root.T, target, (low, high), method="bvls", tol=1e-14).x
        return self.space.clip(self.point + step)
