"""Choose the concepts that matter to the author, and say why some get too little exposure."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from learnwalk.errors import LearnwalkError, first_few
from learnwalk.model.parameters import Reader
from learnwalk.model.theory.exposure import specific_exposure
from learnwalk.model.theory.refined import reach_of
from learnwalk.network.temporal import Network
from learnwalk.report.reported_book import ReportedBook
from learnwalk.text.concept_list import Concept
from learnwalk.text.matching import ConceptMatcher

# A book that marks a smaller share of its concepts does not mark its definitions as a rule.
MIN_DEFINED_SHARE = 0.1
# In such a book, this share of each chapter's new concepts become key concepts too.
MOST_USED_SHARE = 0.25
# A concept that has this much of the median concept's value is neither late nor rare.
NEAR_TYPICAL = 0.9


class KeyConcepts(NamedTuple):
    """This record says which of a book's concepts are key concepts, and how they were chosen.

    Attributes
    ----------
    is_key : ndarray of bool, shape (n,)
        Whether each concept is a key concept.
    origin : {"list", "defined", "most used"}
        The rule of `choose_key_concepts` that chose them.
    missing : tuple of str
        The names on the author's list that match no concept of the book.
    """

    is_key: NDArray[np.bool_]
    origin: Literal["list", "defined", "most used"]
    missing: tuple[str, ...] = ()


def choose_key_concepts(book: ReportedBook, listed: Sequence[Concept] | None) -> KeyConcepts:
    """Choose as key concepts those that the author lists, or else those that the book defines.

    If the book marks few definitions, the most used of each chapter's new concepts join them.

    Parameters
    ----------
    book : ReportedBook
    listed : sequence of Concept, or None
        The author's own list, with synonyms.

    Returns
    -------
    KeyConcepts

    Raises
    ------
    LearnwalkError
        If nothing on the list is a concept of the book.
    """
    net = book.net
    is_key = np.zeros(net.n, dtype=bool)
    if listed is not None:
        matcher = ConceptMatcher(net.concepts, net.language)
        found = {name: matcher.find((name, *synonyms)) for name, synonyms in listed}
        is_key[[number for number in found.values() if number is not None]] = True
        missing = tuple(name for name, number in found.items() if number is None)
        if not is_key.any():
            raise LearnwalkError(
                f"None of the key concepts ({first_few(missing, 4)}) is a concept of this book. "
                f"Write one a line, with the book's names, such as {first_few(net.concepts[:4])}."
            )
        return KeyConcepts(is_key, "list", missing)
    defined = np.isin(net.concepts, net.defined)
    if defined.sum() >= MIN_DEFINED_SHARE * net.n:
        return KeyConcepts(defined, "defined")
    chapter = book.spans.index_at(net.introduced)
    for new in (chapter == index for index in np.unique(chapter)):
        is_key[new] = net.strength[new] >= np.quantile(net.strength[new], 1 - MOST_USED_SHARE)
    return KeyConcepts(is_key | defined, "most used")


def causes_of_low_exposure(net: Network, reader: Reader) -> NDArray[np.str_]:
    """Label each concept "late", "rare", "late and rare" or "neither", by what limits its exposure.

    Exposure is a concept's strength times the exposure that a unit of its weight earns, which
    falls along the book. Each factor is compared with the median concept's, and is named as a cause
    if it makes a third or more of the shortfall.
    """
    exposure = specific_exposure(reach_of(net).net, np.array([net.sentences]), reader.decay).node[0]
    late, rare = (_log_shortfall(factor) for factor in (exposure / net.strength, net.strength))
    return np.select(
        [late + rare == 0, late > 2 * rare, rare > 2 * late],
        ["neither", "late", "rare"],
        "late and rare",
    )


def _log_shortfall(values: NDArray) -> NDArray[np.float64]:
    """Return how far each value's logarithm is below the median's, or 0 if it is near or above."""
    logs = np.log(values.clip(min=np.finfo(float).tiny))
    below = np.median(logs) - logs
    return np.where(below > -np.log(NEAR_TYPICAL), below, 0)
