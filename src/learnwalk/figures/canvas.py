"""Lay out a figure's panels, and draw matrices and rings of concepts in them.

All lengths are in inches, from the figure's top left corner. Matplotlib's own layout engines would
take longer than the drawing. Legends have strips of their own, so they never cover data.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colorbar import Colorbar
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font
from numpy.typing import ArrayLike, NDArray

from learnwalk.figures.style import GREY, INK, VERMILION
from learnwalk.network.temporal import Network

WIDTH = 7.2
"""Every figure is as wide as two columns of a journal."""
LEFT, RIGHT = 0.6, 7.05
"""A row of panels runs between these two edges, unless it is told otherwise."""
LONGEST_CONCEPT_NAME = 22
NO_DATA = "no data"
_TIGHT_LEGEND: dict[str, Any] = {"handlelength": 1.6, "columnspacing": 0.9, "handletextpad": 0.45}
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


class Canvas:
    """A canvas is a Matplotlib figure of a given height, on which things are placed in inches."""

    def __init__(self, height: float) -> None:
        self.figure = Figure((WIDTH, height))
        self._height = height

    def axes(self, left: float, top: float, width: float, height: float) -> Axes:
        """Add one panel, and return its axes."""
        x, y = self._fractions(left, top + height)
        return self.figure.add_axes((x, y, width / WIDTH, height / self._height))

    def row(
        self,
        count: int,
        top: float,
        height: float,
        gap: float = 0.65,
        left: float = LEFT,
        right: float = RIGHT,
    ) -> list[Axes]:
        """Add a row of equally wide panels, `gap` apart, and return their axes."""
        width = (right - left - gap * (count - 1)) / count
        return [self.axes(left + k * (width + gap), top, width, height) for k in range(count)]

    def legend(self, top: float, keys: Sequence[Artist], x: float = WIDTH / 2) -> None:
        """Add a legend with all its keys on one line, centred on `x`."""
        if keys:
            anchor = self._fractions(x, top)
            spacing = _TIGHT_LEGEND if len(keys) > 8 else {}
            self.figure.legend(
                handles=keys, loc="upper center", bbox_to_anchor=anchor, ncols=len(keys), **spacing
            )

    def colour_bar(
        self, scale: ScalarMappable, label: str, left: float, top: float, height: float
    ) -> Colorbar:
        """Add a narrow upright bar that explains a colour scale, and return it."""
        bar = self.figure.colorbar(scale, cax=self.axes(left, top, 0.08, height), label=label)
        bar.minorticks_off()
        return bar

    def add_heading(self, heading: str, warning: str) -> None:
        """Write a heading at the left of the top margin, and a warning at its right."""
        left, right = self._fractions(0.08, 0.06), self._fractions(WIDTH - 0.08, 0.06)
        self.figure.text(*left, heading, va="top", color=GREY, parse_math=False)
        self.figure.text(*right, warning, va="top", ha="right", color=VERMILION, weight="bold")

    def _fractions(self, left: float, top: float) -> tuple[float, float]:
        """Turn inches from the top left into Matplotlib's fractions from the bottom left."""
        return left / WIDTH, 1 - top / self._height


def open_panel(
    ax: Axes, letter: str, table: pd.DataFrame, title: str = "", empty_note: str = NO_DATA
) -> bool:
    """Give a panel its letter and title, and return whether its table has any rows to draw.

    If the table has none, the panel is greyed out and shows `empty_note`.
    """
    ax.set_title(letter, loc="left", weight="bold", size=9)
    ax.set_title(title)
    if table.empty:
        ax.set(xticks=[], yticks=[], facecolor="#f3f3f3")
        ax.spines[:].set_visible(False)
        ax.text(0.5, 0.5, empty_note, ha="center", va="center", color=GREY, transform=ax.transAxes)
    return not table.empty


def panel_letter(place: int) -> str:
    """Return the letter of the panel with this index from 0: a to z, then aa, ab and so on."""
    rounds, letter = divmod(place, 26)
    return (panel_letter(rounds - 1) if rounds else "") + chr(ord("a") + letter)


def show_matrix(ax: Axes, matrix: NDArray, scale: ScalarMappable, rows: str, columns: str) -> None:
    """Draw a matrix as coloured cells, with one label for its rows and one for its columns."""
    # Enlarged here, since PDF viewers would blur an image with one pixel a cell.
    ax.imshow(scale.to_rgba(matrix), interpolation="nearest")
    ax.set(xticks=[], yticks=[], xlabel=columns, ylabel=rows)
    ax.spines[:].set_visible(True)


# A ring shows a few concepts clockwise, in order of appearance. A concept's *place* is its index on
# the ring. Pairs of concepts are given as a table with the columns of `pair_columns`.


def pair_columns(net: Network, chosen: NDArray, rows: NDArray, columns: NDArray) -> dict:
    """Return the table columns `source`, `target`, `source_place` and `target_place`, as a dict.

    They give the names of pairs of concepts, and their places on a ring. `chosen` has the indices
    of the ring's concepts in the network. `rows` and `columns` have the places of each pair's
    source and target, which are indices into `chosen`.
    """
    names = np.array(net.concepts, dtype=object)[chosen]
    return {
        "source": names[rows],
        "target": names[columns],
        "source_place": rows,
        "target_place": columns,
    }


def ring_size(pairs: pd.DataFrame) -> int:
    """Return how many dots a ring of concepts needs to show a table with `pair_columns`."""
    return int(pairs[["source_place", "target_place"]].to_numpy().max()) + 1


def draw_ring(ax: Axes, size: int, reach: float = 1.06, dot: float = 2) -> NDArray[np.float64]:
    """Draw `size` dots on the unit circle, and return their positions, with the shape (size, 2).

    The panel spans ±`reach` from side to side, which can leave room for names. `dot` is the
    diameter of a dot, in points.
    """
    angle = 2 * np.pi * (np.arange(size) + 0.5) / size
    positions = np.column_stack([np.sin(angle), np.cos(angle)])
    ax.plot(*positions.T, "o", color=INK, markersize=dot, markeredgewidth=0, zorder=3)
    ax.set(xlim=(-reach, reach), ylim=(-1.08, 1.08), aspect="equal")
    ax.set_axis_off()
    return positions


def draw_arrows(
    ax: Axes, positions: NDArray, pairs: pd.DataFrame, colours: ArrayLike, width: float
) -> None:
    """Draw an arrow across the ring for each pair of concepts, `width` inches thick.

    The two directions of an edge lie side by side.
    """
    start = positions[pairs["source_place"].to_numpy()]
    step = positions[pairs["target_place"].to_numpy()] - start
    length = np.hypot(*step.T)[:, None]
    unit = step / np.where(length > 0, length, 1)
    start = start + 0.03 * unit + 0.012 * unit[:, ::-1] * [1, -1]
    if len(pairs):
        ax.quiver(*start.T, *(step - 0.06 * unit).T, color=colours, width=width, **_ARROW)


def name_concepts(ax: Axes, positions: NDArray, pairs: pd.DataFrame) -> None:
    """Write the name of each concept in the pairs beside its dot on the ring."""
    names = dict(zip(pairs["source_place"], pairs["source"], strict=True))
    names |= dict(zip(pairs["target_place"], pairs["target"], strict=True))
    for place, name in sorted(names.items()):
        x, y = positions[place]
        side = "left" if x > 0 else "right"
        # A name such as "$a$" is text, not mathematics.
        label = _printable_name(name, place)
        ax.text(1.08 * x, 1.08 * y, label, ha=side, va="center", size=6, parse_math=False)


def _printable_name(name: str, place: int) -> str:
    """Return a concept's name, cut to length, as its label on a ring.

    If the font cannot draw the name, the label gives its index on the ring, such as "place 3". The
    figure's CSV file says which concept has which.
    """
    glyphs = get_font(findfont(FontProperties())).get_charmap()
    if not all(ord(character) in glyphs for character in name):
        return f"place {place}"
    return name if len(name) <= LONGEST_CONCEPT_NAME else f"{name[: LONGEST_CONCEPT_NAME - 1]}…"
