"""What the refined theory refuses, and where it is rough."""

import warnings

from learnwalk.errors import LearnwalkError, LearnwalkWarning
from learnwalk.limits import MAX_REFINED_CONCEPTS, MAX_REFINED_STEPS
from learnwalk.model.parameters import Reader
from learnwalk.network.temporal import Network

# With a shorter half-life the weight moves on faster than the walker follows it.
MIN_HALF_LIFE = 30
# A walker that mostly follows its memories falls behind sooner.
STRONG_GAMMA, MIN_HALF_LIFE_IF_STRONG = 0.5, 100


def refined_holds(net: Network, gamma: float = 0.0) -> bool:
    """Whether the reading is one for which the theory is right to about 0.02."""
    return net.half_life is None or net.half_life >= _least_half_life(gamma)


def warn_if_rough(net: Network, gamma: float) -> None:
    if not refined_holds(net, gamma):
        warnings.warn(
            f"The refined theory is rough at a half-life under {_least_half_life(gamma)} "
            f"sentences, and this book's is {net.half_life:g}: walkers fall behind the text "
            "and stay there. Simulate instead.",
            LearnwalkWarning,
            stacklevel=3,
        )


def check_refined_fits(net: Network, reader: Reader) -> None:
    if net.n > MAX_REFINED_CONCEPTS:
        raise LearnwalkError(
            f"The refined theory takes up to {MAX_REFINED_CONCEPTS:,} concepts, and this network "
            f"has {net.n:,}. Use the theory 'exposure', or a book with fewer concepts."
        )
    if reader.D * net.sentences > MAX_REFINED_STEPS:
        raise LearnwalkError(
            f"The refined theory takes up to {MAX_REFINED_STEPS:.0e} steps. For this book use a D "
            f"up to {MAX_REFINED_STEPS // net.sentences:,.0f}, not {reader.D:g}."
        )


def _least_half_life(gamma: float) -> int:
    return MIN_HALF_LIFE_IF_STRONG if gamma > STRONG_GAMMA else MIN_HALF_LIFE
