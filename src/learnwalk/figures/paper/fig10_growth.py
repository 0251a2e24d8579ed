"""Make Fig. 10, which shows how exposure adds up as the network grows.

At each sentence, p_ij is the chance that a step is remembered as i → j. The exposure ℰ_ij is its
integral over the book. The figure illustrates the theory, so it has no simulation and no claims.
"""

import math

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import LogNorm
from numpy.typing import NDArray
from scipy.sparse import csr_array

from learnwalk.figures.canvas import (
    NO_DATA,
    Canvas,
    draw_ring,
    open_panel,
    pair_columns,
    show_matrix,
)
from learnwalk.figures.curves import distinct_values, where
from learnwalk.figures.paper_figure import PaperFigure, TableRecipe, Tables
from learnwalk.figures.series import FinishedSetting
from learnwalk.figures.style import label_decades, log_limits, parameter_label
from learnwalk.model.theory.exposure import memory_probability

CONCEPTS_SHOWN = 32
SHARES_READ = (0.1, 0.4, 1.0)
"""The first three columns show p after these shares of the book. The fourth shows ℰ."""
COLUMN_LEFTS = (0.3, 1.7, 3.1, 5.25)
PANEL_SIZE = 1.25
DECADES_SHOWN = 6


# Tables


def growth_table(settings: list[FinishedSetting]) -> pd.DataFrame:
    """Return a table of how exposure builds up, for each pair among a sample of the concepts.

    `quantity` says what a row's `value` is. "p_early", "p_middle" and "p_late" are the chance that
    a step is remembered as that pair, at three points of the book. "exposure" is ℰ at its end.
    """
    setting = settings[0]
    net, beta, exposure = setting.net, setting.reader.beta, setting.exposure()
    groups = np.array_split(np.arange(net.n), min(net.n, CONCEPTS_SHOWN))
    chosen = np.array([group[net.strength[group].argmax()] for group in groups])
    taus = [math.ceil(share * net.sentences) for share in SHARES_READ]
    if beta < math.inf:
        matrices = [memory_probability(net, tau, beta)[chosen] for tau in taus]
        blocks = [
            matrix[:, chosen] for matrix in (*matrices, exposure.matrix(net.sentences)[chosen])
        ]
    else:
        # Sparse, since a book without shuffling may have too many concepts for dense matrices.
        sparse = [(weights := net.weights_at(tau)) / (weights.sum() or 1) for tau in taus]
        sparse.append(csr_array((exposure.edge[-1].repeat(2), (net.arcs.tail, net.arcs.head))))
        blocks = [matrix[chosen][:, chosen].toarray() for matrix in sparse]
    pairs = pair_columns(net, chosen, *np.divmod(np.arange(len(chosen) ** 2), len(chosen)))
    columns = zip(
        ("p_early", "p_middle", "p_late", "exposure"), [*taus, net.sentences], blocks, strict=True
    )
    return pd.concat(
        pd.DataFrame({"beta": beta, "quantity": name, "tau": tau, **pairs, "value": block.ravel()})
        for name, tau, block in columns
    )


# Panels


def draw(tables: Tables) -> Canvas:
    """Draw Fig. 10, which shows how exposure adds up as the network grows.

    Three columns show the chance that a step is remembered as each pair, at three points of the
    book, and a fourth shows final exposure. The rows show them as rings of concepts (a), as
    matrices (b), and as matrices with shuffling (c).
    """
    plain, shuffled = tables["growth-plain"], tables["growth-shuffled"]
    both = pd.concat([table for table in (plain, shuffled) if len(table)])
    is_exposure = both["quantity"] == "exposure"
    scales = [_log_colour_scale(both["value"][~is_exposure], "Purples")] * len(SHARES_READ)
    scales.append(_log_colour_scale(both["value"][is_exposure], "Greens"))
    canvas = Canvas(5.45)
    for row, (letter, table) in enumerate(zip("abc", (plain, plain, shuffled), strict=True)):
        top = 0.45 + 1.72 * row
        columns = zip(COLUMN_LEFTS, both["quantity"].unique(), scales, strict=True)
        for column, (left, quantity, scale) in enumerate(columns):
            rows = where(table, quantity=quantity)
            ax = canvas.axes(left, top, PANEL_SIZE - 0.05, PANEL_SIZE)
            note = "no change" if len(rows) else NO_DATA
            if 0 < column < len(SHARES_READ) and _is_static(table):
                rows = rows[:0]
            if not open_panel(ax, "" if column else letter, rows, empty_note=note):
                continue
            matrix, moment = _matrix(rows), f"τ = {rows['tau'].iloc[0]}"
            if row:
                positive = np.ma.masked_less_equal(matrix, 0)
                show_matrix(ax, positive, scale, "concept $i$", "concept $j$")
                shuffling = parameter_label(beta=distinct_values("beta", rows)[0])
                ax.set_title(f"{shuffling}, {moment}", loc="right")
            else:
                colour = "#1b7837" if quantity == "exposure" else "#8c510a"
                _network_panel(ax, matrix, colour, matrix.max() or 1)
                ax.set_title("by exposure" if quantity == "exposure" else moment)
    labels = ("memory probability $p_{ij}$", r"specific exposure $\mathcal{E}_{ij}$")
    for scale, label, left in zip(scales[-2:], labels, (4.4, 6.55), strict=True):
        label_decades(canvas.colour_bar(scale, label, left, 2.2, 2.92).ax.yaxis)
    return canvas


def _network_panel(ax: Axes, matrix: NDArray, colour: str, heaviest: float) -> None:
    """Draw a matrix as chords on a ring of concepts, thicker where its values are larger.

    The value `heaviest` gets the full width, and values far below it are not drawn.
    """
    positions = draw_ring(ax, len(matrix))
    # A fading weight never reaches 0.
    rows, columns = np.triu(matrix > heaviest / 10**DECADES_SHOWN, 1).nonzero()
    widths = 0.12 + 1.8 * np.sqrt(matrix[rows, columns] / heaviest)
    chords = np.stack([positions[rows], positions[columns]], axis=1)
    ax.add_collection(LineCollection(list(chords), colors=colour, linewidths=widths, alpha=0.6))


def _matrix(rows: pd.DataFrame) -> NDArray[np.float64]:
    """Return the values of one quantity's rows of a `growth_table` as a square matrix."""
    return rows["value"].to_numpy(float).reshape(math.isqrt(len(rows)), -1)


def _is_static(table: pd.DataFrame) -> bool:
    """Return whether a `growth_table` shows no change between its three points of the book.

    That is so for a network that does not grow. An empty table gives False.
    """
    if table.empty:
        return False
    first, *later = table["value"].to_numpy().reshape(len(COLUMN_LEFTS), -1)[: len(SHARES_READ)]
    return np.allclose(later, first, rtol=1e-9, atol=0)


def _log_colour_scale(values: pd.Series, colours: str) -> ScalarMappable:
    """Return a logarithmic colour scale that covers the highest few decades of the values.

    `colours` is the name of a Matplotlib colour map.
    """
    low, high = log_limits(values)
    return ScalarMappable(LogNorm(max(low, high / 10**DECADES_SHOWN), high), colours)


FIGURE = PaperFigure(
    "growth",
    "Fig. 10",
    "Exposure adds up as the network grows",
    f"Up to {CONCEPTS_SHOWN} concepts in order of appearance, each the strongest of its stretch of "
    "that order. (a) Their edges at three moments, thicker where heavier, and weighted by final "
    "exposure. (b) The chance that a step is remembered as i → j, and its integral over the book. "
    "White is zero, or all but. (c) The same with shuffling, which spreads both over pairs that "
    "are no edges.",
    {
        "growth-plain": TableRecipe("exposure", growth_table),
        "growth-shuffled": TableRecipe("shuffling", growth_table),
    },
    draw,
    shows_replicas=False,
)
