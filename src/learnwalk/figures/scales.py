"""Axes on which the model's quantities can be read."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator
from numpy.typing import ArrayLike

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def power(value: float, _place: int | None = None) -> str:
    """A power of ten in plain text, which is drawn many times faster than mathtext."""
    return "10" + str(round(math.log10(value))).translate(_SUPERSCRIPTS)


def label_decades(axis: Axis, most: int = 7) -> None:
    axis.set_major_locator(LogLocator(numticks=most))
    axis.set_major_formatter(FuncFormatter(power))
    axis.set_minor_locator(NullLocator())


def log_limits(values: ArrayLike) -> tuple[float, float]:
    """Limits around the positive values, wide enough to hold two labelled ticks."""
    array = np.asarray(values, dtype=np.float64)
    positive = array[(array > 0) & np.isfinite(array)]
    low, high = (positive.min() / 1.5, positive.max() * 1.5) if positive.size else (0.1, 1.0)
    if math.floor(math.log10(high)) <= math.ceil(math.log10(low)):
        return 10.0 ** math.floor(math.log10(low)), 10.0 ** math.ceil(math.log10(high))
    return low, high


def log_x(ax: Axes, values: ArrayLike, label: str) -> None:
    ax.set(xscale="log", xlim=log_limits(values), xlabel=label)
    label_decades(ax.xaxis)


def log_y(ax: Axes, values: ArrayLike, label: str) -> None:
    ax.set(yscale="log", ylim=log_limits(values), ylabel=label)
    label_decades(ax.yaxis)


def root_y(ax: Axes) -> None:
    """For shares that differ a thousandfold, and that reach 0."""
    ax.set_yscale(
        "function", functions=(lambda y: np.sign(y) * np.sqrt(np.abs(y)), lambda y: y * np.abs(y))
    )
    ticks = (0, 0.01, 0.1, 0.3, 0.6, 1)
    ax.set_yticks(ticks, [f"{tick:g}" for tick in ticks])
    ax.set_ylim(0, 1.04)


def signed_log_y(ax: Axes, reach: float) -> None:
    """Linear near 0, and logarithmic on both sides beyond 1."""
    ax.set_yscale("asinh", linear_width=0.5)
    decades = [10**k for k in range(int(math.log10(max(reach, 1))) + 1)]
    ticks = [*(-tick for tick in decades), 0, *decades]
    ax.set_yticks(ticks, [f"{tick:g}".replace("-", "−") for tick in ticks])
    ax.yaxis.set_minor_locator(NullLocator())
    ax.set_ylim(-max(reach, 1), max(reach, 1))


def beta_axis(ax: Axes, betas: list[float]) -> dict[float, float]:
    """A log axis with 0 and ∞ one step past its ends. Returns the place of each β."""
    places = {beta: math.log10(beta) for beta in betas if 0 < beta < math.inf}
    low = math.floor(min(places.values(), default=0))
    high = math.ceil(max(places.values(), default=0))
    ticks = {decade: power(10.0**decade) for decade in range(low, high + 1, 1 + (high - low) // 7)}
    for beta, place, label in ((0.0, low - 1, "0"), (math.inf, high + 1, "∞")):
        if beta in betas:
            places[beta], ticks[place] = place, label
    ax.set_xticks(list(ticks), list(ticks.values()))
    ax.set_xlabel("shuffling parameter β")
    return places
