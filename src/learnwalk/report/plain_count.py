"""Set each chance beside the plain facts: a count of sentences, and the last of them.

Against people's recall a count of sentences has done as well as the model. So a report says what
the count alone would suggest, and where the model's chance is far from that, it says why.
"""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from learnwalk.model.numerics import ratio
from learnwalk.model.parameters import Reader
from learnwalk.model.theory.refined import rows_at
from learnwalk.report.key_concepts import final_exposure
from learnwalk.report.passages import cite_sentence, sentences_with
from learnwalk.report.reported_book import ReportedBook

# A chance that is nearer than this to the count's needs no explanation.
NOTABLE_DIFFERENCE = 0.15
# For each factor of `_reasons`, why it lowers a chance and why it raises one.
REASONS = (
    ("its sentences name few other concepts", "its sentences name many other concepts"),
    ("it comes late in the book", "it comes early in the book"),
    ("it is tied to few or rare concepts", "it is tied to much-used concepts"),
)
# When weights fade or memories are lost, to come early is not always the better.
UNORDERED_REASONS = (
    "its sentences stand where they count for little",
    "its sentences stand where they count for much",
)
_COLUMNS = ("last_sentence", "last_chapter", "last_section", "count_chance", "differs_because")


def count_table(book: ReportedBook, reader: Reader, chance: NDArray[np.float64]) -> pd.DataFrame:
    """Return where each concept is last used, and how its chance compares with a plain count.

    Parameters
    ----------
    book : ReportedBook
    reader : Reader
    chance : ndarray, shape (n,)
        The reader's chance of each concept, in the book's own reading.

    Returns
    -------
    DataFrame
        A row for each concept. `count_chance` is the chance that it would have if each of its
        sentences did as much as one of the median concept's. `differs_because` is one of `REASONS`,
        or empty if the two chances are near. A network without mentions gets empty columns.
    """
    net = book.net
    if (counts := net.sentence_counts) is None:
        empty = (np.nan, "", "", np.nan, "")
        return pd.DataFrame([empty] * net.n, columns=_COLUMNS)
    last = [int(sentences_with(net, concept)[-1]) for concept in range(net.n)]
    chapters, sections, *_ = zip(*(cite_sentence(book, at) for at in last), strict=True)
    clumps = rows_at(net, reader, net.sentences).clumps
    by_count = -np.expm1(-counts * np.median(clumps / counts))
    reasons = _reasons(book, reader, clumps, is_higher=chance > by_count)
    because = np.where(abs(chance - by_count) >= NOTABLE_DIFFERENCE, reasons, "")
    columns = (last, chapters, sections, by_count, because)
    return pd.DataFrame(dict(zip(_COLUMNS, columns, strict=True)))


def _reasons(
    book: ReportedBook, reader: Reader, clumps: NDArray[np.float64], is_higher: NDArray[np.bool_]
) -> NDArray[np.str_]:
    """Return for each concept why its chance differs from what its count of sentences suggests.

    A reason is a clause such as "it comes late in the book". `is_higher` says where the chance is
    the higher of the two, and `clumps` has each concept's expected number of clumps.

    Clumps per sentence are the product of three factors: edge weight per sentence, exposure per
    weight, and clumps per exposure. The reason names the factor that is furthest from its median in
    the direction of the difference.
    """
    net = book.net
    assert net.sentence_counts is not None
    exposure = final_exposure(net, reader)
    factors = [net.strength / net.sentence_counts, exposure / net.strength, ratio(clumps, exposure)]
    logs = np.log(np.clip(factors, np.finfo(float).tiny, None))
    excess = logs - np.median(logs, axis=1, keepdims=True)
    # Without exposure the third factor is 0 / 0, and explains nothing.
    excess[2, exposure == 0] = 0
    largest = np.where(is_higher, excess, -excess).argmax(axis=0)
    reasons = np.array(REASONS, dtype=object)
    if net.reading == "fading" or reader.alpha:
        reasons[1] = UNORDERED_REASONS
    return np.asarray(reasons[largest, is_higher.astype(int)], dtype=str)
