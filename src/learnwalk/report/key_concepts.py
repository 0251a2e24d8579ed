"""The concepts that matter to the author, and why some get too little exposure."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from learnwalk.errors import LearnwalkError, first_few
from learnwalk.model.parameters import Reader
from learnwalk.model.theory.exposure import specific_exposure
from learnwalk.model.theory.refined.reach import reach_of
from learnwalk.network.temporal import Network
from learnwalk.report.names import Names
from learnwalk.report.outline import Outline
from learnwalk.text.concept_list import Concept

MOST_USED_SHARE = 0.25
# A book that marks fewer of its concepts does not mark its definitions as a rule.
MIN_DEFINED_SHARE = 0.1
# A concept this close to the typical one is neither late nor rare.
NEAR_TYPICAL = 0.9


class Keys(NamedTuple):
    is_key: NDArray[np.bool_]
    origin: Literal["list", "defined", "most used"]
    missing: tuple[str, ...] = ()
    """Listed names that the network lacks."""


def choose_keys(net: Network, outline: Outline, listed: Sequence[Concept] | None) -> Keys:
    """The listed concepts, else the defined ones, else those that each chapter uses most."""
    is_key = np.zeros(net.n, dtype=bool)
    if listed is not None:
        names = Names(net.concepts)
        found = {name: names.find((name, *synonyms)) for name, synonyms in listed}
        is_key[[number for number in found.values() if number is not None]] = True
        missing = tuple(name for name, number in found.items() if number is None)
        if not is_key.any():
            raise LearnwalkError(
                f"None of the key concepts ({first_few(missing, 4)}) is a concept of this book. Write "
                f"one a line, with the book's names, such as {first_few(net.concepts[:4])}."
            )
        return Keys(is_key, "list", missing)
    defined = np.isin(net.concepts, net.defined)
    if defined.sum() >= MIN_DEFINED_SHARE * net.n:
        return Keys(defined, "defined")
    chapter = outline.holding(net.introduced)
    for own in (chapter == number for number in np.unique(chapter)):
        is_key[own] = net.strength[own] >= np.quantile(net.strength[own], 1 - MOST_USED_SHARE)
    return Keys(is_key | defined, "most used")


def causes(net: Network, reader: Reader) -> NDArray[np.str_]:
    """Why each concept would be under-exposed: "late", "rare", "late and rare" or "neither".

    Exposure is a concept's strength times the exposure that a unit of its weight earns, which
    falls along the book. Each factor is set against the median concept's, and is named as a cause
    if it makes a third or more of the shortfall.
    """
    exposure = specific_exposure(reach_of(net).net, np.array([net.sentences]), reader.decay).node[0]
    late, rare = (_shortfall(factor) for factor in (exposure / net.strength, net.strength))
    return np.select(
        [late + rare == 0, late > 2 * rare, rare > 2 * late],
        ["neither", "late", "rare"],
        "late and rare",
    )


def _shortfall(factor: NDArray) -> NDArray[np.float64]:
    logs = np.log(factor.clip(min=np.finfo(float).tiny))
    below = np.median(logs) - logs
    return np.where(below > -np.log(NEAR_TYPICAL), below, 0)
