"""Choose the concepts that matter to the author, and say why some get too little exposure.

A concept is key only on evidence that the page can show: the author listed it, marked it as a term,
or gave it a section. A short list that is right serves better than a long one.
"""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from learnwalk.errors import LearnwalkError, first_few
from learnwalk.model.numerics import per_network
from learnwalk.model.parameters import Reader
from learnwalk.model.theory.exposure import specific_exposure
from learnwalk.model.theory.refined import reach_of
from learnwalk.network.temporal import Network
from learnwalk.network.terms import BOLD, DEFINED_BY, STAR
from learnwalk.report.passages import FEWEST_MENTIONS, is_dwelt_on, sentences_with
from learnwalk.report.reported_book import ReportedBook
from learnwalk.text.concept_list import Concept
from learnwalk.text.matching import ConceptMatcher, holds_name

LISTED, MARKED, HEADING, MOST_USED = "list", "marked", "heading", "most used"
EVIDENCE = {
    LISTED: "on your list",
    **DEFINED_BY,
    # Networks from files, and those of earlier releases, do not say how a term was marked.
    MARKED: "marked as a term by the author",
    HEADING: "the title of a section that dwells on it",
    MOST_USED: "only much used, so it stands in for a key concept",
}
"""Each value of the column `evidence`, with the phrase by which the page explains it."""

# A book that marks a smaller share of its concepts does not mark its definitions as a rule.
MIN_DEFINED_SHARE = 0.1
# Without any evidence, this share of each chapter's new concepts stand in for key concepts.
MOST_USED_SHARE = 0.25
# A concept that has this much of the median concept's value is neither late nor rare.
NEAR_TYPICAL = 0.9
LONGEST_ARTICLE = 3
_WORD = re.compile(r"[^\W\d]+")


class KeyConcepts(NamedTuple):
    """This record says which of a book's concepts are key concepts, and on what evidence.

    Attributes
    ----------
    evidence : ndarray of str, shape (n,)
        One of `EVIDENCE` for each key concept, and "" for the others.
    origin : {"list", "defined", "most used"}
        Whether the author chose them, the book gave evidence of them, or they only stand in.
    missing : tuple of str
        The names on the author's list that match no concept of the book.
    """

    evidence: NDArray[np.str_]
    origin: Literal["list", "defined", "most used"]
    missing: tuple[str, ...] = ()

    @property
    def is_key(self) -> NDArray[np.bool_]:
        """Return whether each concept is a key concept."""
        return np.asarray(self.evidence != "")


def choose_key_concepts(book: ReportedBook, listed: Sequence[Concept] | None) -> KeyConcepts:
    """Choose as key concepts those that the author lists or stars, or else the book's own terms.

    If the book marks few terms, the concepts that are titles of sections join them. If there is no
    evidence at all, the most used of each chapter's new concepts stand in.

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
    if listed is not None:
        return _find_listed(net, listed)
    evidence = term_evidence(net)
    if (is_starred := evidence == STAR).any():
        return KeyConcepts(np.where(is_starred, evidence, ""), "list")
    if np.count_nonzero(~np.isin(evidence, ("", HEADING))) >= MIN_DEFINED_SHARE * net.n:
        return KeyConcepts(np.where(evidence == HEADING, "", evidence), "defined")
    if (evidence != "").any():
        return KeyConcepts(evidence, "defined")
    chapter, is_key = book.spans.index_at(net.introduced), np.zeros(net.n, dtype=bool)
    for new in (chapter == index for index in np.unique(chapter)):
        is_key[new] = net.strength[new] >= np.quantile(net.strength[new], 1 - MOST_USED_SHARE)
    return KeyConcepts(np.where(is_key, MOST_USED, ""), "most used")


def _find_listed(net: Network, listed: Sequence[Concept]) -> KeyConcepts:
    """Find the concepts of the author's list in a network, refusing a list that matches none."""
    matcher = ConceptMatcher(net.concepts, net.language)
    found = {name: matcher.find((name, *synonyms)) for name, synonyms in listed}
    is_key = np.isin(np.arange(net.n), [at for at in found.values() if at is not None])
    missing = tuple(name for name, number in found.items() if number is None)
    if not is_key.any():
        raise LearnwalkError(
            f"None of the key concepts ({first_few(missing, 4)}) is a concept of this book. "
            f"Write one a line, with the book's names, such as {first_few(net.concepts[:4])}."
        )
    return KeyConcepts(np.where(is_key, LISTED, ""), "list", missing)


@per_network
def term_evidence(net: Network) -> NDArray[np.str_]:
    """Return for each concept the book's best evidence that it is a term.

    Each entry is a key of `EVIDENCE`, such as "heading", or "" if there is no evidence.
    """
    marks = dict.fromkeys(net.defined, MARKED) | dict(net.defined_by)
    evidence = []
    for concept, name in enumerate(net.concepts):
        mark = marks.get(name, "")
        # Authors also use bold for stress, and then do not go on about the word.
        if mark == BOLD and not is_dwelt_on(net, concept):
            mark = ""
        evidence.append(mark or (HEADING if _has_own_section(net, concept) else ""))
    return np.array(evidence)


def _has_own_section(net: Network, concept: int) -> bool:
    """Return whether a concept is the title of a section that mentions it several times."""
    if not net.places:
        return False
    name = net.concepts[concept]
    headings = Counter(net.place(at).heading for at in sentences_with(net, concept).tolist())
    return any(
        count >= FEWEST_MENTIONS and _is_title_of(heading, name)
        for heading, count in headings.items()
    )


def _is_title_of(heading: str, name: str) -> bool:
    """Return whether a heading says no more than a name, but for its number and an article."""
    words, size = _WORD.findall(heading), len(_WORD.findall(name))
    has_article = len(words) == size + 1 and len(words[0]) <= LONGEST_ARTICLE
    return (len(words) == size or has_article) and holds_name(heading, name)


def final_exposure(net: Network, reader: Reader) -> NDArray[np.float64]:
    """Return each concept's exposure at the end of the book, for each unit of effort."""
    return specific_exposure(reach_of(net).net, np.array([net.sentences]), reader.decay).node[0]


def causes_of_low_exposure(net: Network, reader: Reader) -> NDArray[np.str_]:
    """Label each concept "late", "rare", "late and rare" or "neither", by what limits its exposure.

    Exposure is a concept's strength times the exposure that a unit of its weight earns, which
    falls along the book. Each factor is compared with the median concept's, and is named as a cause
    if it makes a third or more of the shortfall.
    """
    exposure = final_exposure(net, reader)
    late, rare = (_log_shortfall(factor) for factor in (exposure / net.strength, net.strength))
    return np.select(
        [late + rare == 0, late > 2 * rare, rare > 2 * late],
        ["neither", "late", "rare"],
        "late and rare",
    )


def _log_shortfall(values: NDArray) -> NDArray[np.float64]:
    """Return log(median / value) for each value, or 0 if it is near the median or above it."""
    logs = np.log(values.clip(min=np.finfo(float).tiny))
    below = np.median(logs) - logs
    return np.where(below > -np.log(NEAR_TYPICAL), below, 0)
