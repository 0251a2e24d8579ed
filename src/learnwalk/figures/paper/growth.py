"""The growing network, the chance p of each memory, and the exposure that p adds up to."""

import math

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import LogNorm
from numpy.typing import NDArray
from scipy.sparse import csr_array

from learnwalk.figures.canvas import Canvas, open_panel, show_matrix
from learnwalk.figures.concept_ring import draw_ring, pair_columns
from learnwalk.figures.paper_figure import PaperFigure, TableRecipe, Tables, values_of, where
from learnwalk.figures.scales import label_decades, log_limits
from learnwalk.figures.series import Run
from learnwalk.figures.style import setting
from learnwalk.model.theory.exposure import memory_probability

CONCEPTS_SHOWN = 32
MOMENTS = (0.1, 0.4, 1.0)
DECADES_SHOWN = 6
SIZE = 1.25
LEFTS = (0.3, 1.7, 3.1, 5.25)


def growth_table(runs: list[Run]) -> pd.DataFrame:
    """p at three moments and ℰ at the end, for concepts from all through the book."""
    run = runs[0]
    net, beta, exposure = run.net, run.reader.beta, run.exposure()
    groups = np.array_split(np.arange(net.n), min(net.n, CONCEPTS_SHOWN))
    chosen = np.array([group[net.strength[group].argmax()] for group in groups])
    taus = [math.ceil(moment * net.sentences) for moment in MOMENTS]
    if beta < math.inf:
        wholes = [memory_probability(net, tau, beta)[chosen] for tau in taus]
        blocks = [whole[:, chosen] for whole in (*wholes, exposure.matrix(net.sentences)[chosen])]
    else:
        # Sparse, since a book without shuffling may have too many concepts for dense matrices.
        sparse = [(weights := net.weights_at(tau)) / (weights.sum() or 1) for tau in taus]
        sparse.append(csr_array((exposure.edge[-1].repeat(2), (net.arcs.tail, net.arcs.head))))
        blocks = [whole[chosen][:, chosen].toarray() for whole in sparse]
    pairs = pair_columns(net, chosen, *np.divmod(np.arange(len(chosen) ** 2), len(chosen)))
    columns = zip(
        ("p_early", "p_middle", "p_late", "exposure"), [*taus, net.sentences], blocks, strict=True
    )
    return pd.concat(
        pd.DataFrame({"beta": beta, "quantity": name, "tau": tau, **pairs, "value": block.ravel()})
        for name, tau, block in columns
    )


def _matrix(rows: pd.DataFrame) -> NDArray[np.float64]:
    return rows["value"].to_numpy(float).reshape(math.isqrt(len(rows)), -1)


def _is_static(table: pd.DataFrame) -> bool:
    if table.empty:
        return False
    first, *later = table["value"].to_numpy().reshape(len(LEFTS), -1)[: len(MOMENTS)]
    return np.allclose(later, first, rtol=1e-9, atol=0)


def _scale(values: pd.Series, colours: str) -> ScalarMappable:
    low, high = log_limits(values)
    return ScalarMappable(LogNorm(max(low, high / 10**DECADES_SHOWN), high), colours)


def _network_panel(ax: Axes, matrix: NDArray, colour: str, heaviest: float) -> None:
    positions = draw_ring(ax, len(matrix))
    # A fading weight never reaches 0.
    rows, columns = np.triu(matrix > heaviest / 10**DECADES_SHOWN, 1).nonzero()
    widths = 0.12 + 1.8 * np.sqrt(matrix[rows, columns] / heaviest)
    chords = np.stack([positions[rows], positions[columns]], axis=1)
    ax.add_collection(LineCollection(list(chords), colors=colour, linewidths=widths, alpha=0.6))


def draw(tables: Tables) -> Canvas:
    plain, shuffled = tables["growth-plain"], tables["growth-shuffled"]
    both = pd.concat([table for table in (plain, shuffled) if len(table)])
    is_exposure = both["quantity"] == "exposure"
    scales = [_scale(both["value"][~is_exposure], "Purples")] * len(MOMENTS)
    scales.append(_scale(both["value"][is_exposure], "Greens"))
    canvas = Canvas(5.45)
    for row, (letter, table) in enumerate(zip("abc", (plain, plain, shuffled), strict=True)):
        top = 0.45 + 1.72 * row
        for left, quantity, scale in zip(LEFTS, both["quantity"].unique(), scales, strict=True):
            rows, ax = where(table, quantity=quantity), canvas.axes(left, top, SIZE - 0.05, SIZE)
            lack = "no change" if len(rows) else "no data"
            if left in LEFTS[1:-1] and _is_static(table):
                rows = rows[:0]
            if not open_panel(ax, letter if left == LEFTS[0] else "", rows, lack=lack):
                continue
            matrix, moment = _matrix(rows), f"τ = {rows['tau'].iloc[0]}"
            if row:
                show_matrix(
                    ax, np.ma.masked_less_equal(matrix, 0), scale, "concept $i$", "concept $j$"
                )
                ax.set_title(f"{setting(beta=values_of('beta', rows)[0])}, {moment}", loc="right")
            else:
                colour = "#1b7837" if quantity == "exposure" else "#8c510a"
                _network_panel(ax, matrix, colour, matrix.max() or 1)
                ax.set_title("by exposure" if quantity == "exposure" else moment)
    labels = ("memory probability $p_{ij}$", r"specific exposure $\mathcal{E}_{ij}$")
    for scale, label, left in zip(scales[-2:], labels, (4.4, 6.55), strict=True):
        label_decades(canvas.colour_bar(scale, label, left, 2.2, 2.92).ax.yaxis)
    return canvas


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
