"""A figure laid out in inches from its top left corner.

Matplotlib's own layout engines would take longer than the drawing. Legends have strips of their
own, so they never cover data.
"""

from collections.abc import Sequence
from typing import Any

import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colorbar import Colorbar
from matplotlib.figure import Figure
from numpy.typing import NDArray

from learnwalk.figures.style import GREY, VERMILION

WIDTH = 7.2
"""Two columns of a journal."""
LEFT, RIGHT = 0.6, 7.05
_TIGHT_LEGEND: dict[str, Any] = {"handlelength": 1.6, "columnspacing": 0.9, "handletextpad": 0.45}


class Canvas:
    def __init__(self, height: float) -> None:
        self.figure = Figure((WIDTH, height))
        self._height = height

    def axes(self, left: float, top: float, width: float, height: float) -> Axes:
        x, y = self._place(left, top + height)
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
        width = (right - left - gap * (count - 1)) / count
        return [self.axes(left + k * (width + gap), top, width, height) for k in range(count)]

    def legend(self, top: float, keys: Sequence[Artist], x: float = WIDTH / 2) -> None:
        """One line of keys, centred on `x`."""
        if keys:
            place = self._place(x, top)
            spacing = _TIGHT_LEGEND if len(keys) > 8 else {}
            self.figure.legend(
                handles=keys, loc="upper center", bbox_to_anchor=place, ncols=len(keys), **spacing
            )

    def colour_bar(
        self, scale: ScalarMappable, label: str, left: float, top: float, height: float
    ) -> Colorbar:
        bar = self.figure.colorbar(scale, cax=self.axes(left, top, 0.08, height), label=label)
        bar.minorticks_off()
        return bar

    def add_heading(self, subject: str, warning: str) -> None:
        """Say in the top margin which book this is, and whether it is partial."""
        self.figure.text(*self._place(0.08, 0.06), subject, va="top", color=GREY, parse_math=False)
        right = self._place(WIDTH - 0.08, 0.06)
        self.figure.text(*right, warning, va="top", ha="right", color=VERMILION, weight="bold")

    def _place(self, left: float, top: float) -> tuple[float, float]:
        return left / WIDTH, 1 - top / self._height


def open_panel(
    ax: Axes, letter: str, table: pd.DataFrame, title: str = "", lack: str = "no data"
) -> bool:
    """Letter a panel, and say whether it has anything to show. If not, it is marked so."""
    ax.set_title(letter, loc="left", weight="bold", size=9)
    ax.set_title(title)
    if table.empty:
        ax.set(xticks=[], yticks=[], facecolor="#f3f3f3")
        ax.spines[:].set_visible(False)
        ax.text(0.5, 0.5, lack, ha="center", va="center", color=GREY, transform=ax.transAxes)
    return not table.empty


def show_matrix(ax: Axes, matrix: NDArray, scale: ScalarMappable, rows: str, columns: str) -> None:
    # Enlarged here, since PDF viewers would blur an image with one pixel a cell.
    ax.imshow(scale.to_rgba(matrix), interpolation="nearest")
    ax.set(xticks=[], yticks=[], xlabel=columns, ylabel=rows)
    ax.spines[:].set_visible(True)


def panel_letter(place: int) -> str:
    """a to z, then aa, ab and so on."""
    rounds, letter = divmod(place, 26)
    return (panel_letter(rounds - 1) if rounds else "") + chr(ord("a") + letter)
