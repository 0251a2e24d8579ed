"""Predict what readers learn without simulating them.

exposure.py integrates a book's exposure, and poisson.py turns that into the paper's predictions
(Appendix D). refined/ holds a theory that is closer to simulations. predict.py chooses among them.

The checks of what a theory can do stand here so that a campaign can be planned without importing
Numba.
"""

import math

from learnwalk.errors import LearnwalkError
from learnwalk.limits import MAX_EXPOSURE_VALUES, MAX_SHUFFLED_CONCEPTS
from learnwalk.model.parameters import Reader
from learnwalk.network.temporal import Network

# The running integral, the matrix that is inverted, and two products of its size.
DENSE_MATRICES = 4


def theory_serves(theory: str, reader: Reader, tail: float) -> bool:
    """Return whether the theory of this name can predict a reader, given how that reader forgets.

    `tail` is the power by which old memories fade, or inf for exponential forgetting. The refined
    theory carries memories forward without their ages, so it needs inf. With α = 0 nothing is
    forgotten, whatever the tail.
    """
    return theory != "refined" or tail == math.inf or reader.alpha == 0


def check_exposure_fits(net: Network, checkpoints: int, beta: float, matrices: int = 0) -> None:
    """Raise a `LearnwalkError` if exposure at so many checkpoints would not fit in memory.

    `matrices` counts the whole matrices of ℰ that are carried along the book.
    """
    if matrices * net.n**2 > MAX_EXPOSURE_VALUES:
        raise LearnwalkError(
            f"The whole matrix of exposure on {net.n:,} concepts would need about "
            f"{8 * matrices * net.n**2 / 1e9:.3g} GB of memory with this tail. Keep no matrices."
        )
    if beta < math.inf and net.n > MAX_SHUFFLED_CONCEPTS:
        raise LearnwalkError(
            f"Exposure with shuffling on {net.n:,} concepts would need about "
            f"{DENSE_MATRICES * 8 * net.n**2 / 1e9:.3g} GB of memory. The limit is "
            f"{MAX_SHUFFLED_CONCEPTS:,} concepts: use beta = inf, or a book with fewer concepts."
        )
    values = min(checkpoints, net.sentences) * len(net.weight)
    if values > MAX_EXPOSURE_VALUES:
        raise LearnwalkError(
            f"Exposure of {len(net.weight):,} edges at {checkpoints:,} checkpoints would need "
            f"about {16 * values / 1e9:.3g} GB of memory. The limit is {MAX_EXPOSURE_VALUES:,} "
            "edges × checkpoints: use fewer checkpoints."
        )
