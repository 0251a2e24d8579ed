"""What a choice of chapters does to the key concepts of the whole book."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from learnwalk.model.parameters import Reader
from learnwalk.network.temporal import Network
from learnwalk.report.audience import SURE
from learnwalk.report.book import Book
from learnwalk.report.chances import chances_by_reading
from learnwalk.report.key_concepts import choose_keys
from learnwalk.report.passages import taught_at, teaching_table
from learnwalk.text.concept_list import Concept

DROPPED, WEAK, WEAK_IN_BOTH, KEPT = FATES = ("dropped", "left weak", "weak in both", "kept")
UNTAUGHT, EARLY = "used but not taught", "used before it is taught"
NOTICEABLE = 0.05


class Syllabus(NamedTuple):
    part: Book
    whole: Book
    table: pd.DataFrame
    """The key concepts of the whole book, in the order of `FATES`, then by what they lose."""

    def having(self, fate: str) -> pd.DataFrame:
        return self.table[self.table["fate"] == fate]


def is_syllabus(net: Network) -> bool:
    return bool(net.chapters) and "chapters" in net.about.get("derived", "")


def syllabus_between(
    one: Book, other: Book, reader: Reader, listed: Sequence[Concept] | None
) -> Syllabus | None:
    """If either is a choice of the other's chapters."""
    for part, whole in ((one, other), (other, one)):
        if is_syllabus(part.net) and set(_titles(part.net)) <= set(_titles(whole.net)):
            return Syllabus(part, whole, _table(part, whole, reader, listed))
    return None


def _table(
    part: Book, whole: Book, reader: Reader, listed: Sequence[Concept] | None
) -> pd.DataFrame:
    here, there = (_by_concept(book, reader) for book in (part, whole))
    table = here.reindex(there.index).join(there.add_prefix("whole_")).reset_index()
    dropped = table["best_chance"].isna()
    table["sentences"] = table["sentences"].fillna(table["concept"].map(_unconnected(part.net)))
    table = table.fillna({"sentences": 0, "best_chance": 0})
    loss = table["whole_best_chance"] - table["best_chance"]
    weak = table["best_chance"] < SURE
    weakened = weak & ((table["whole_best_chance"] >= SURE) | (loss >= NOTICEABLE))
    rank = np.select([dropped, weakened, weak], [0, 1, 2], 3)
    table.insert(1, "fate", np.array(FATES)[rank])
    table.insert(2, "gap", np.where(dropped, "", _gaps(part.net, whole.net)))
    table = table.join(teaching_table(whole.net, whole.outline))
    order = np.lexsort((-table["whole_sentences"].fillna(0), -loss.round(2), rank))
    is_key = choose_keys(whole.net, whole.outline, listed).is_key
    return table.iloc[order[is_key[order]]].reset_index(drop=True)


def _by_concept(book: Book, reader: Reader) -> pd.DataFrame:
    best, counts = chances_by_reading(book, reader)["best_chance"], book.net.sentence_counts
    columns = {"sentences": np.nan if counts is None else counts, "best_chance": best}
    return pd.DataFrame(columns, pd.Index(book.net.concepts, name="concept"))


def _unconnected(net: Network) -> dict[str, int]:
    """The mentions of each concept that nothing leads to."""
    counts = np.bincount(net.mentions.concept if net.mentions else [0])[net.n :]
    return dict(zip(net.left_out, counts.tolist(), strict=False))


def _gaps(part: Network, whole: Network) -> list[str]:
    """For each concept of the whole, whether the syllabus leans on a chapter that is yet unread."""
    chosen, titles = _titles(part), _titles(whole)
    first_used = dict(zip(part.concepts, _chapters(part, part.introduced), strict=True))
    gaps = []
    for name, taught in zip(whole.concepts, _chapters(whole, taught_at(whole)), strict=True):
        used = first_used.get(name, 0)
        if titles[taught] not in chosen:
            gaps.append(UNTAUGHT)
        else:
            reversed_order = (
                used < chosen.index(titles[taught]) and titles.index(chosen[used]) > taught
            )
            gaps.append(EARLY if reversed_order else "")
    return gaps


def _titles(net: Network) -> list[str]:
    return [chapter.title for chapter in net.chapters]


def _chapters(net: Network, sentences: NDArray) -> list[int]:
    """What stands before the first chapter goes with it, as it does in a syllabus."""
    later = [chapter.first_sentence for chapter in net.chapters[1:]]
    return [int(chapter) for chapter in np.searchsorted(later, sentences, "right")]
