"""Record the series of each book, and choose the part of them that the figures draw.

A book's *study* is the set of series that its figures are drawn from. It starts as the paper's,
and each preset that is run on the book replaces the series of the same name. studies/BOOK.json
records those.

A figure has room for only so many values, so `drawn_series` thins each series to fit. This is
decided here, and not in `learnwalk.figures`, because a run computes the refined theory ahead for
just the readers and checkpoints that will be drawn: `refined_checkpoints`.
"""

import json
import math
from collections import defaultdict
from contextlib import suppress
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from learnwalk.campaign.presets import Grid, checked_grid, read_preset
from learnwalk.errors import DamagedError, NewerFormatError
from learnwalk.files.atomic import write_atomically
from learnwalk.files.versions import header, refuse_newer
from learnwalk.model.parameters import Reader

# The most panels or curves that one parameter may make in a figure, and the most points on an axis.
PANELS, POINTS = 4, 40
# For each series, how many values of each parameter its figure has room for.
MOST_VALUES_DRAWN = {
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
# A figure leaves off the effects that it does not name above.
_NO_EFFECTS = {"alpha": (0.0,), "beta": (math.inf,), "gamma": (0.0,)}
# The refined theory pays for each checkpoint, β and γ. These many make a smooth enough line.
REFINED_CHECKPOINTS, REFINED_BETAS, REFINED_GAMMAS = 16, 4, 3


def read_study(root: Path, book: str) -> dict[str, Grid]:
    """Return a book's series by name: the paper's, with those that presets have replaced."""
    return read_preset("paper").series | _recorded_series(study_file(root, book))


def record_study(root: Path, book: str, series: dict[str, Grid]) -> None:
    """Add a preset's series to a book's study, in place of any with the same names."""
    path = study_file(root, book)
    with suppress(DamagedError):
        series = _recorded_series(path) | series
    grids = {name: grid._asdict() for name, grid in series.items()}
    write_atomically(path, json.dumps({**header("study"), "series": grids}))


def study_file(root: Path, book: str) -> Path:
    """Return the path of the file that records a book's study."""
    return root / "studies" / f"{book}.json"


def series_bytes(root: Path, book: str) -> bytes:
    """Return the bytes of a book's study file after its header, or b"" if there is no file.

    They are hashed into the figures' stamps, which a new release's header must not change.
    """
    try:
        return study_file(root, book).read_bytes().partition(b'"series"')[2]
    except FileNotFoundError:
        return b""


def _recorded_series(path: Path) -> dict[str, Grid]:
    """Return the series in a study's file, or none if there is no file. Raise if it is damaged."""
    try:
        stored = json.loads(path.read_bytes())
        refuse_newer(stored, path)
        return {name: checked_grid(values) for name, values in stored["series"].items()}
    except FileNotFoundError:
        return {}
    except NewerFormatError:
        raise
    except (ValueError, KeyError, TypeError, AttributeError):
        raise DamagedError(f"{path} is damaged. Run init.py with the preset again.") from None


# What the figures draw


def drawn_series(root: Path, book: str) -> dict[str, Grid]:
    """Return each series of a book, thinned to the values that its figure has room for."""
    study, drawn = read_study(root, book), {}
    for name, room in MOST_VALUES_DRAWN.items():
        axes = {key: _thinned(getattr(study[name], key), most) for key, most in room.items()}
        drawn[name] = Grid(**_NO_EFFECTS | axes, seeds=study[name].seeds)
    return drawn


def refined_taus(grids: dict[str, Grid], taus: NDArray) -> dict[tuple[str, Reader], NDArray]:
    """Choose the checkpoints at which each figure draws the refined theory of each reader.

    Parameters
    ----------
    grids : dict of Grid
        The series, as `drawn_series` returns them.
    taus : ndarray, shape (checkpoints,)
        All the book's checkpoints.

    Returns
    -------
    dict
        Some of `taus` for each pair of a series' name and a reader. A pair that is absent is
        drawn without the refined theory.
    """
    # Curves turn fastest, and prediction peaks, near the book's two ends.
    few = _at_shares(taus, (1 - np.cos(np.linspace(0, np.pi, REFINED_CHECKPOINTS))) / 2)
    tradeoff, overlap = grids["tradeoff"], grids["overlap"]
    paid_for = grids["prediction"].beta
    others = tuple(beta for beta in tradeoff.beta if beta not in paid_for)
    # A sweep this short is coarse already.
    betas = paid_for + (
        others if len(others) <= REFINED_BETAS + 1 else _thinned(others, REFINED_BETAS)
    )
    # Overlap is drawn against log(1 − γ), which spreads out the largest γ.
    gammas = _at_shares(np.array(overlap.gamma), 1 - np.linspace(0, 1, REFINED_GAMMAS) ** 2)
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


def refined_checkpoints(root: Path, book: str, taus: NDArray) -> dict[Reader, set[int]]:
    """Return, for each reader, the checkpoints at which any figure draws its refined theory.

    A damaged study gives no readers here, and is reported when the figures are drawn.
    """
    wanted: dict[Reader, set[int]] = defaultdict(set)
    with suppress(DamagedError):
        for (_, reader), drawn in refined_taus(drawn_series(root, book), taus).items():
            wanted[reader].update(drawn.tolist())
    return dict(wanted)


def evenly_spaced(count: int, most: int) -> NDArray[np.int64]:
    """Return up to `most` indices into `count` items, spread evenly from the first to the last."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.int64)


def _thinned(values: tuple[float, ...], most: int) -> tuple[float, ...]:
    """Return up to `most` of the values, spread evenly from the first to the last."""
    return tuple(values[index] for index in evenly_spaced(len(values), most))


def _at_shares(values: NDArray, shares: NDArray) -> NDArray:
    """Return the values at these fractions of the way along, where 0 is the first and 1 the last.

    None is repeated. If there are no more values than `shares`, all are returned.
    """
    indices = np.unique((shares * (len(values) - 1)).round().astype(np.int64))
    return values if len(values) <= len(shares) else values[indices]
