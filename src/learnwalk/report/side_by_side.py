"""Set a book beside another, as `learnwalk report --against` does.

Any two books, such as two drafts, are compared on the concepts that they share. If one of them is a
syllabus, which is a choice of the other's chapters, the report also says what that choice does to
each key concept of the whole book.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from learnwalk.errors import LearnwalkError
from learnwalk.model.parameters import Reader
from learnwalk.network.temporal import Network
from learnwalk.report.audience import (
    SURE_CHANCE,
    Audience,
    chances_by_reading,
    concept_chances_at_end,
    reader_column,
)
from learnwalk.report.key_concepts import choose_key_concepts
from learnwalk.report.order import OrderCheck
from learnwalk.report.passages import teaching_table
from learnwalk.report.reported_book import ReportedBook
from learnwalk.text.concept_list import Concept
from learnwalk.text.matching import ConceptMatcher

# What a syllabus can do to a key concept: the values of the column `fate`.
DROPPED, LEFT_WEAK, WEAK_IN_BOTH, KEPT = FATES = ("dropped", "left weak", "weak in both", "kept")
# A concept that is weak in the whole book too is "left weak" if its chance falls by this much.
NOTICEABLE_LOSS = 0.05


class SideBySide(NamedTuple):
    """A side-by-side view compares the chances of the concepts that two books share.

    Attributes
    ----------
    other : ReportedBook
        The book with which the reported one is compared.
    table : DataFrame
        The rows of comparison.csv, from the main reader's largest loss to the largest gain.
    only_here, only_there : list of str
        The concepts that only the reported book has, and only the other, the most used first.
    """

    other: ReportedBook
    table: pd.DataFrame
    only_here: list[str]
    only_there: list[str]


def compare_books(book: ReportedBook, other: ReportedBook, audience: Audience) -> SideBySide:
    """Compare each reader's chance of learning the concepts that two books share.

    Parameters
    ----------
    book, other : ReportedBook
        Their concepts are matched by name. A change is the chance in `book` less that in `other`.
    audience : Audience

    Returns
    -------
    SideBySide

    Raises
    ------
    LearnwalkError
        If the books share no concept.
    """
    pairs = ConceptMatcher(other.net.concepts, other.net.language).pair_with(book.net.concepts)
    if not pairs:
        raise LearnwalkError(
            f"{book.name} and {other.name} have no concept in common, so there is nothing to "
            "compare. Add both with the same --concepts list."
        )
    here, there = np.array(list(pairs.items())).T
    sides = (("", book.net, here), ("other_", other.net, there))
    table = pd.DataFrame({"concept": [book.net.concepts[number] for number in pairs]})
    for prefix, net, shared in sides:
        table[f"{prefix}position"] = net.introduced[shared] / net.sentences
        table[f"{prefix}pairings"] = net.strength[shared]
    for reader in audience.readers:
        ours, theirs = (concept_chances_at_end(net, reader)[shared] for _, net, shared in sides)
        table[reader_column("chance", reader)] = ours
        table[reader_column("other_chance", reader)] = theirs
        table[reader_column("change", reader)] = ours - theirs
    main_change = reader_column("change", audience.main)
    table = table.sort_values(main_change, kind="stable", ignore_index=True)
    return SideBySide(other, table, _unshared(book.net, here), _unshared(other.net, there))


def _unshared(net: Network, shared: NDArray) -> list[str]:
    """Return the names of the concepts whose numbers are not in `shared`, the most used first."""
    order = np.argsort(-net.strength, kind="stable")
    return [net.concepts[number] for number in order[~np.isin(order, shared)].tolist()]


class Syllabus(NamedTuple):
    """A syllabus is a choice of a book's chapters, held here with what it does to key concepts.

    Attributes
    ----------
    part, whole : ReportedBook
        The chosen chapters, and the book from which they come.
    table : DataFrame
        The rows of syllabus.csv, one for each key concept of the whole book. They are in the order
        of `FATES`, and then the largest loss comes first.
    """

    part: ReportedBook
    whole: ReportedBook
    table: pd.DataFrame

    def with_fate(self, fate: str) -> pd.DataFrame:
        """Return the rows of the key concepts that have one of `FATES`, such as "dropped"."""
        return self.table[self.table["fate"] == fate]


def is_syllabus(net: Network) -> bool:
    """Return whether a network was derived from another by choosing chapters."""
    return bool(net.chapters) and "chapters" in net.about.get("derived", "")


def compare_syllabus(
    one: ReportedBook,
    other: ReportedBook,
    reader: Reader,
    listed: Sequence[Concept] | None,
    orders: Sequence[OrderCheck],
) -> Syllabus | None:
    """Say what becomes of each key concept, if either book is a choice of the other's chapters.

    Parameters
    ----------
    one, other : ReportedBook
        The syllabus and its whole book, in either order.
    reader : Reader
        A concept's chance is this reader's, under the reading in which it is highest.
    listed : sequence of Concept, or None
        The author's list of key concepts, if there is one.
    orders : sequence of OrderCheck
        Those of the two books. The syllabus's gives the column `gap`.

    Returns
    -------
    Syllabus or None
        None if neither book is a syllabus of the other.
    """
    for part, whole in ((one, other), (other, one)):
        if is_syllabus(part.net) and set(_titles(part.net)) <= set(_titles(whole.net)):
            table = _fate_table(part, whole, reader, listed)
            early = [check.table for check in orders if check.book.name == part.name]
            gaps = {row.concept: row.gap for each in early for row in each.itertuples()}
            gap = table["concept"].map(gaps).fillna("").where(table["fate"] != DROPPED, "")
            table.insert(2, "gap", gap)
            return Syllabus(part, whole, table)
    return None


def _fate_table(
    part: ReportedBook, whole: ReportedBook, reader: Reader, listed: Sequence[Concept] | None
) -> pd.DataFrame:
    """Return the rows of syllabus.csv: what the syllabus `part` does to each key concept.

    The key concepts are those of the book `whole`, and each gets one of `FATES`.
    """
    here, there = (_mentions_and_chances(book, reader) for book in (part, whole))
    table = here.reindex(there.index).join(there.add_prefix("whole_")).reset_index()
    dropped = table["best_chance"].isna()
    left_out = table["concept"].map(_mentions_of_left_out(part.net))
    table["sentences"] = table["sentences"].fillna(left_out)
    table = table.fillna({"sentences": 0, "best_chance": 0})
    loss = table["whole_best_chance"] - table["best_chance"]
    weak = table["best_chance"] < SURE_CHANCE
    weakened = weak & ((table["whole_best_chance"] >= SURE_CHANCE) | (loss >= NOTICEABLE_LOSS))
    fate = np.select([dropped, weakened, weak], [0, 1, 2], 3)
    table.insert(1, "fate", np.array(FATES)[fate])
    table = table.join(teaching_table(whole))
    order = np.lexsort((-table["whole_sentences"].fillna(0), -loss.round(2), fate))
    is_key = choose_key_concepts(whole, listed).is_key
    return table.iloc[order[is_key[order]]].reset_index(drop=True)


def _mentions_and_chances(book: ReportedBook, reader: Reader) -> pd.DataFrame:
    """Return each concept's number of sentences and best chance, in a table indexed by its name."""
    best, counts = chances_by_reading(book, reader)["best_chance"], book.net.sentence_counts
    columns = {"sentences": np.nan if counts is None else counts, "best_chance": best}
    return pd.DataFrame(columns, pd.Index(book.net.concepts, name="concept"))


def _mentions_of_left_out(net: Network) -> dict[str, int]:
    """Return the number of mentions of each concept in `net.left_out`, by its name."""
    counts = np.bincount(net.mentions.concept if net.mentions else [0])[net.n :]
    return dict(zip(net.left_out, counts.tolist(), strict=False))


def _titles(net: Network) -> list[str]:
    """Return the titles of the book's own chapters."""
    return [chapter.title for chapter in net.chapters]
