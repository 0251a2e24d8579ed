"""One look for every figure, whatever the user's matplotlibrc says."""

import math
from contextlib import AbstractContextManager
from itertools import cycle
from typing import Any

from matplotlib import style
from matplotlib.colors import to_rgb
from matplotlib.lines import Line2D

# Okabe and Ito's colours, which colour-blind readers can tell apart.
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

_SYMBOLS = {"D": "$D$", "alpha": "α", "beta": "β", "gamma": "γ"}
_SETTINGS = {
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
    return style.context(["default", _SETTINGS])


def setting(**parameters: float) -> str:
    """Write "D = 1, β = ∞"."""
    return ", ".join(f"{_SYMBOLS[name]} = {number(value)}" for name, value in parameters.items())


def number(value: float) -> str:
    return "∞" if value == math.inf else f"{value:g}"


def shortened(book: str) -> str:
    return book if len(book) <= LONGEST_BOOK_NAME else f"{book[:11]}…{book[-12:]}"


def effort_palette(efforts: list[float]) -> dict[float, str]:
    """The paper's three efforts keep their colours from figure to figure."""
    usual = dict(zip((0.1, 1.0, 10.0), EFFORT_COLOURS, strict=False))
    return (
        {D: usual[D] for D in efforts}
        if usual.keys() >= set(efforts)
        else dict(zip(efforts, cycle(EFFORT_COLOURS)))
    )


def effect_palette(values: list[float]) -> dict[float, str]:
    return dict(zip(values, cycle(EFFECT_COLOURS)))


def darker(colour: str) -> tuple[float, float, float]:
    """For theory, which must show on top of the replicas of its own colour."""
    red, green, blue = to_rgb(colour)
    return 0.55 * red, 0.55 * green, 0.55 * blue


def key(label: str, colour: Any = GREY, line: Any = "-", **look: Any) -> Line2D:
    """An entry for a legend."""
    return Line2D([], [], label=label, color=colour, **{"linestyle": line} | look)


def colour_keys(parameter: str, colours: dict[float, str]) -> list[Line2D]:
    return [
        key(setting(**{parameter: value}), colour, linewidth=3) for value, colour in colours.items()
    ]
