"""A few concepts on a ring, clockwise in order of appearance."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties, findfont, get_font
from numpy.typing import ArrayLike, NDArray

from learnwalk.figures.style import INK
from learnwalk.network.temporal import Network

LONGEST_NAME = 22
_ARROW: dict[str, Any] = {
    "angles": "xy",
    "scale_units": "xy",
    "scale": 1,
    "units": "inches",
    "minlength": 0,
    "headwidth": 5,
    "headlength": 7,
    "headaxislength": 6,
}


def pair_columns(net: Network, chosen: NDArray, rows: NDArray, columns: NDArray) -> dict:
    """Columns for pairs of `chosen` concepts, given by their places among those."""
    names = np.array(net.concepts, dtype=object)[chosen]
    return {
        "source": names[rows],
        "target": names[columns],
        "source_place": rows,
        "target_place": columns,
    }


def ring_size(pairs: pd.DataFrame) -> int:
    return int(pairs[["source_place", "target_place"]].to_numpy().max()) + 1


def draw_ring(ax: Axes, size: int, reach: float = 1.06, dot: float = 2) -> NDArray[np.float64]:
    """Draw the concepts, and return their positions."""
    angle = 2 * np.pi * (np.arange(size) + 0.5) / size
    positions = np.column_stack([np.sin(angle), np.cos(angle)])
    ax.plot(*positions.T, "o", color=INK, markersize=dot, markeredgewidth=0, zorder=3)
    ax.set(xlim=(-reach, reach), ylim=(-1.08, 1.08), aspect="equal")
    ax.set_axis_off()
    return positions


def draw_arrows(
    ax: Axes, positions: NDArray, pairs: pd.DataFrame, colours: ArrayLike, width: float
) -> None:
    """Arrows `width` inches thick. The two directions of an edge lie side by side."""
    start = positions[pairs["source_place"].to_numpy()]
    step = positions[pairs["target_place"].to_numpy()] - start
    length = np.hypot(*step.T)[:, None]
    unit = step / np.where(length > 0, length, 1)
    start = start + 0.03 * unit + 0.012 * unit[:, ::-1] * [1, -1]
    if len(pairs):
        ax.quiver(*start.T, *(step - 0.06 * unit).T, color=colours, width=width, **_ARROW)


def name_concepts(ax: Axes, positions: NDArray, pairs: pd.DataFrame) -> None:
    names = dict(zip(pairs["source_place"], pairs["source"], strict=True))
    names |= dict(zip(pairs["target_place"], pairs["target"], strict=True))
    for place, name in sorted(names.items()):
        x, y = positions[place]
        side = "left" if x > 0 else "right"
        # A name such as "$a$" is text, not mathematics.
        label = _printable(name, place)
        ax.text(1.08 * x, 1.08 * y, label, ha=side, va="center", size=6, parse_math=False)


def _printable(name: str, place: int) -> str:
    """A name that the font cannot draw gives way to its place, which the CSV explains."""
    glyphs = get_font(findfont(FontProperties())).get_charmap()
    if not all(ord(character) in glyphs for character in name):
        return f"place {place}"
    return name if len(name) <= LONGEST_NAME else f"{name[: LONGEST_NAME - 1]}…"
