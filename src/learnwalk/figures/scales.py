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


def label_decades(axis: Axis) -> None:
    axis.set_major_locator(LogLocator(numticks=7))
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
    ax.set_xlabel("shuffling β")
    return places
