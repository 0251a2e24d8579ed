"""Give every figure one look, whatever the user's matplotlibrc says: colours, labels and scales."""

import math
from contextlib import AbstractContextManager
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib import colormaps, style
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import to_hex, to_rgb
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator
from numpy.typing import ArrayLike

# Okabe and Ito's colours, which colour-blind people can tell apart.
ORANGE, SKY, GREEN, BLUE = "#e69f00", "#56b4e9", "#009e73", "#0072b2"
VERMILION, PURPLE, INK, GREY = "#d55e00", "#cc79a7", "#1a1a1a", "#777777"
EFFORT_COLOURS = (ORANGE, SKY, PURPLE, GREEN)
EFFECT_COLOURS = (BLUE, VERMILION, GREEN, PURPLE)
KIND_COLOURS = {"real": GREEN, "predicted": "#332288", "spurious": ORANGE}
MARKERS = "os^D"

LONGEST_BOOK_NAME = 24
# Round dots, which show on top of the dashes of exposure theory where the two agree.
REFINED_LINE: dict[str, Any] = {
    "linestyle": (0, (0.01, 1.9)),
    "linewidth": 1.4,
    "dash_capstyle": "round",
}

PARAMETER_LABELS = {
    "D": "effort $D$",
    "alpha": "forgetting α",
    "beta": "shuffling parameter β",
    "gamma": "reinforcement γ",
}

_SYMBOLS = {"D": "$D$", "alpha": "α", "beta": "β", "gamma": "γ", "tau": "τ"}
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_MATPLOTLIB_PARAMETERS = {
    "font.size": 7,
    "axes.titlesize": 7,
    "axes.linewidth": 0.6,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.labelpad": 2.5,
    # A fixed place spares Matplotlib a layout pass for every title.
    "axes.titley": 1.0,
    "axes.titlepad": 4,
    "lines.linewidth": 1.1,
    "lines.markersize": 3.5,
    "lines.markeredgewidth": 0.7,
    "legend.frameon": False,
    "legend.columnspacing": 1.3,
    "legend.handletextpad": 0.5,
    "legend.borderaxespad": 0,
    "legend.borderpad": 0,
    # Journals refuse Type 3 fonts.
    "pdf.fonttype": 42,
    "pdf.compression": 3,
    **{
        f"{axis}tick.{key}": value
        for axis in "xy"
        for key, value in {
            "labelsize": 6.5,
            "major.size": 2.5,
            "major.width": 0.6,
            "major.pad": 2,
        }.items()
    },
}


def house_style() -> AbstractContextManager[None]:
    """Return a context in which Matplotlib uses our style, and ignores the user's own."""
    return style.context(["default", _MATPLOTLIB_PARAMETERS])


# Colours and legends


def effort_palette(efforts: list[float]) -> dict[float, str]:
    """Return a colour for each effort D.

    If there are no efforts but the paper's 0.1, 1 and 10, each has the same colour in every figure.
    """
    usual = dict(zip((0.1, 1.0, 10.0), EFFORT_COLOURS, strict=False))
    return (
        {D: usual[D] for D in efforts}
        if usual.keys() >= set(efforts)
        else dict(zip(efforts, cycle(EFFORT_COLOURS)))
    )


def effect_palette(values: list[float]) -> dict[float, str]:
    """Return a colour for each value of α or β, repeating the colours if they run out."""
    return dict(zip(values, cycle(EFFECT_COLOURS)))


def distinct_colours(count: int) -> list[str]:
    """Return `count` different colours, from a fixed few if they suffice and else from viridis."""
    named = [*EFFECT_COLOURS, ORANGE, SKY]
    if count <= len(named):
        return named[:count]
    return [to_hex(colour) for colour in colormaps["viridis"](np.linspace(0, 0.9, count))]


def darker(colour: str) -> tuple[float, float, float]:
    """Return a darker shade, in which a theory shows on top of replicas of the same colour."""
    red, green, blue = to_rgb(colour)
    return 0.55 * red, 0.55 * green, 0.55 * blue


def legend_key(label: str, colour: Any = GREY, line: Any = "-", **look: Any) -> Line2D:
    """Return an entry for a legend: a label beside a sample of a line or a marker."""
    return Line2D([], [], label=label, color=colour, **{"linestyle": line} | look)


def colour_keys(parameter: str, colours: dict[float, str]) -> list[Line2D]:
    """Return the legend's keys that say which colour stands for which value of a parameter."""
    return [
        legend_key(parameter_label(**{parameter: value}), colour, linewidth=3)
        for value, colour in colours.items()
    ]


# Labels


def parameter_label(**parameters: object) -> str:
    """Write parameters with their symbols or else their names, such as "D = 1, β = ∞"."""
    return ", ".join(
        f"{_SYMBOLS.get(name) or plain_text(name)} = {value_label(value)}"
        for name, value in parameters.items()
    )


def value_label(value: object) -> str:
    """Write the value of a parameter, which is a number, a truth value or a word."""
    return number_label(value) if isinstance(value, float) else plain_text(str(value))


def plain_text(text: str) -> str:
    """Escape a user's text, so that Matplotlib does not take a part of it for mathematics."""
    return text.replace("$", r"\$")


def number_label(value: float) -> str:
    """Write a number without needless zeros, and infinity as "∞"."""
    return "∞" if value == math.inf else f"{value:g}"


def power_of_ten(value: float, _place: int | None = None) -> str:
    """Write the power of ten that is nearest to a value, such as "10⁻³".

    Plain text is drawn many times faster than mathtext. Matplotlib passes a tick's `_place`.
    """
    return "10" + str(round(math.log10(value))).translate(_SUPERSCRIPTS)


def short_name(book: str) -> str:
    """Return a book's name, with its middle cut out if it is too long for a figure."""
    return book if len(book) <= LONGEST_BOOK_NAME else f"{book[:11]}…{book[-12:]}"


# Scales of axes


def log_x(ax: Axes, values: ArrayLike, label: str) -> None:
    """Make the x axis logarithmic and wide enough for the values, and label it."""
    ax.set(xscale="log", xlim=log_limits(values), xlabel=label)
    label_decades(ax.xaxis)


def log_y(ax: Axes, values: ArrayLike, label: str) -> None:
    """Make the y axis logarithmic and tall enough for the values, and label it."""
    ax.set(yscale="log", ylim=log_limits(values), ylabel=label)
    label_decades(ax.yaxis)


def log_limits(values: ArrayLike) -> tuple[float, float]:
    """Return limits for a log axis that include the positive values and two powers of ten."""
    array = np.asarray(values, dtype=np.float64)
    positive = array[(array > 0) & np.isfinite(array)]
    low, high = (positive.min() / 1.5, positive.max() * 1.5) if positive.size else (0.1, 1.0)
    if math.floor(math.log10(high)) <= math.ceil(math.log10(low)):
        return 10.0 ** math.floor(math.log10(low)), 10.0 ** math.ceil(math.log10(high))
    return low, high


def label_decades(axis: Axis, most: int = 7) -> None:
    """Put up to `most` ticks on a logarithmic axis, at powers of ten only."""
    axis.set_major_locator(LogLocator(numticks=most))
    axis.set_major_formatter(FuncFormatter(power_of_ten))
    axis.set_minor_locator(NullLocator())


def square_root_y(ax: Axes) -> None:
    """Give the y axis a square-root scale, for shares that differ a thousandfold and reach 0."""
    ax.set_yscale(
        "function", functions=(lambda y: np.sign(y) * np.sqrt(np.abs(y)), lambda y: y * np.abs(y))
    )
    ticks = (0, 0.01, 0.1, 0.3, 0.6, 1)
    ax.set_yticks(ticks, [f"{tick:g}" for tick in ticks])
    ax.set_ylim(0, 1.04)


def signed_log_y(ax: Axes, reach: float) -> None:
    """Make the y axis span ±`reach`: linear near 0, and logarithmic on both sides beyond 1."""
    ax.set_yscale("asinh", linear_width=0.5)
    decades = [10**k for k in range(int(math.log10(max(reach, 1))) + 1)]
    ticks = [*(-tick for tick in decades), 0, *decades]
    ax.set_yticks(ticks, [f"{tick:g}".replace("-", "−") for tick in ticks])
    ax.yaxis.set_minor_locator(NullLocator())
    ax.set_ylim(-max(reach, 1), max(reach, 1))


def beta_axis(ax: Axes, betas: list[float]) -> dict[float, float]:
    """Mark the x axis with β on a log scale, and return the x at which to draw each β.

    The values 0 and ∞ stand one step past the two ends.
    """
    places = {beta: math.log10(beta) for beta in betas if 0 < beta < math.inf}
    low = math.floor(min(places.values(), default=0))
    high = math.ceil(max(places.values(), default=0))
    ticks = {
        decade: power_of_ten(10.0**decade) for decade in range(low, high + 1, 1 + (high - low) // 7)
    }
    for beta, place, label in ((0.0, low - 1, "0"), (math.inf, high + 1, "∞")):
        if beta in betas:
            places[beta], ticks[place] = place, label
    ax.set_xticks(list(ticks), list(ticks.values()))
    ax.set_xlabel(PARAMETER_LABELS["beta"])
    return places
