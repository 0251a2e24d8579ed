"""What the figures show of a book's series, and where they show the refined theory."""

import math
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from learnwalk.campaign.grids import Grid
from learnwalk.campaign.studies import read_study
from learnwalk.model.parameters import Reader

PANELS, POINTS = 4, 40
# How many values of each parameter a figure has room for. It leaves the other effects off.
VALUES_SHOWN = {
    "recall": {"D": PANELS},
    "dilation": {"D": POINTS},
    "exposure": {"D": 1},
    "forgetting": {"D": PANELS, "alpha": PANELS},
    "shuffling": {"D": PANELS, "beta": 1},
    "prediction": {"D": PANELS, "beta": PANELS},
    "tradeoff": {"D": PANELS, "beta": POINTS},
    "reinforcement": {"D": 1, "beta": PANELS, "gamma": PANELS},
    "overlap": {"D": PANELS, "beta": PANELS, "gamma": POINTS},
    "asymmetry": {"D": 1, "beta": PANELS, "gamma": PANELS},
}
# The refined theory pays for each checkpoint, β and γ. These many make a smooth enough line.
REFINED_CHECKPOINTS, REFINED_BETAS, REFINED_GAMMAS = 16, 4, 3
_NO_EFFECTS = {"alpha": (0.0,), "beta": (math.inf,), "gamma": (0.0,)}


def shown_grids(root: Path, book: str) -> dict[str, Grid]:
    """Each series, thinned to the room in its figure."""
    grids = read_study(root, book)
    return {name: _thinned(grids[name], room) for name, room in VALUES_SHOWN.items()}


def refined_taus(grids: dict[str, Grid], taus: NDArray) -> dict[tuple[str, Reader], NDArray]:
    """The checkpoints at which a series shows a reader's refined theory."""
    # Curves turn fastest, and prediction peaks, near the book's two ends.
    few = _at(taus, (1 - np.cos(np.linspace(0, np.pi, REFINED_CHECKPOINTS))) / 2)
    tradeoff, overlap = grids["tradeoff"], grids["overlap"]
    paid_for = grids["prediction"].beta
    others = tuple(beta for beta in tradeoff.beta if beta not in paid_for)
    # A sweep this short is coarse already.
    betas = paid_for + (
        others if len(others) <= REFINED_BETAS + 1 else _evenly(others, REFINED_BETAS)
    )
    # Overlap is drawn against log(1 − γ), which spreads out the largest γ.
    gammas = _at(np.array(overlap.gamma), 1 - np.linspace(0, 1, REFINED_GAMMAS) ** 2)
    chosen = {
        "recall": (grids["recall"], taus),
        "dilation": (grids["dilation"], taus[-1:]),
        "forgetting": (grids["forgetting"], few),
        "shuffling": (grids["shuffling"], taus),
        "prediction": (grids["prediction"], few),
        "tradeoff": (tradeoff._replace(beta=tuple(b for b in tradeoff.beta if b in betas)), few),
        "overlap": (overlap._replace(gamma=tuple(gammas.tolist())), taus[-1:]),
    }
    return {(name, reader): at for name, (grid, at) in chosen.items() for reader in grid.readers()}


def evenly_spaced(count: int, most: int) -> NDArray[np.int64]:
    """Up to `most` places among `count`, from the first to the last."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.int64)


def _evenly(values: tuple[float, ...], most: int) -> tuple[float, ...]:
    return tuple(values[place] for place in evenly_spaced(len(values), most))


def _at(values: NDArray, shares: NDArray) -> NDArray:
    """The values that lie these shares of the way along, or all if there are no more."""
    places = np.unique((shares * (len(values) - 1)).round().astype(np.int64))
    return values if len(values) <= len(shares) else values[places]


def _thinned(grid: Grid, room: dict[str, int]) -> Grid:
    axes = {name: _evenly(getattr(grid, name), most) for name, most in room.items()}
    return Grid(**_NO_EFFECTS | axes, seeds=grid.seeds)
