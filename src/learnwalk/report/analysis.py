"""Compute everything that a report says, before anything is written.

`make_report` gathers the parts that the other modules compute, and builds the four tables of what
readers learn: in all, by chapter, by concept and by connection. docs/reference/report.md gives
their columns.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from learnwalk.errors import LearnwalkError
from learnwalk.limits import MAX_REPORT_CONCEPTS
from learnwalk.model.clock import checked_steps
from learnwalk.model.metrics import METRICS
from learnwalk.model.numerics import ratio
from learnwalk.model.parameters import Reader
from learnwalk.model.simulation.simulate import walks
from learnwalk.model.simulation.walk import measure
from learnwalk.network.assumptions import assumption_warnings
from learnwalk.network.temporal import Network
from learnwalk.report.audience import (
    SURE_CHANCE,
    Audience,
    FinalChances,
    affordable_walks,
    chances_by_reading,
    concept_chances_at,
    effort_needed,
    final_chances,
    reader_column,
)
from learnwalk.report.edits import Advice, suggest_edits
from learnwalk.report.false_connections import FalseConnections, find_false_connections
from learnwalk.report.key_concepts import KeyConcepts, causes_of_low_exposure, choose_key_concepts
from learnwalk.report.order import OrderCheck, check_order, is_derived_order
from learnwalk.report.passages import teaching_table
from learnwalk.report.plain_count import count_table
from learnwalk.report.reported_book import ReportedBook
from learnwalk.report.side_by_side import SideBySide, Syllabus, compare_books, compare_syllabus
from learnwalk.text.concept_list import Concept

# The walks that show how much readers of one kind differ by luck.
MOST_WALKS_FOR_RANGE = 200


@dataclass(frozen=True, eq=False)
class Report:
    """A report holds all that its page and its tables say about one book and one audience.

    Attributes
    ----------
    book : ReportedBook
    audience : Audience
    orders : list of OrderCheck
        What is used before it is taught, in each of the compared books that is rearranged.
    keys : KeyConcepts
    readers, chapters, concepts, connections : DataFrame
        What is learned, with a row for each reader, chapter, concept and edge.
    advice : Advice
        The suggested edits.
    false_connections : FalseConnections
    side_by_side : SideBySide or None
        The comparison with another book, if one was given.
    syllabus : Syllabus or None
        The fates of the key concepts, if one of the two books is a syllabus of the other.
    cautions : list of str
        The assumptions of the theory that this network breaks.
    """

    book: ReportedBook
    audience: Audience
    orders: list[OrderCheck]
    keys: KeyConcepts
    readers: pd.DataFrame
    chapters: pd.DataFrame
    concepts: pd.DataFrame
    connections: pd.DataFrame
    advice: Advice
    false_connections: FalseConnections
    side_by_side: SideBySide | None
    syllabus: Syllabus | None
    cautions: list[str]

    @property
    def key_concepts(self) -> pd.DataFrame:
        """Return the key concepts' rows, ordered by the main reader's chance, lowest first."""
        keys = self.concepts[self.keys.is_key].drop(columns="key")
        return keys.sort_values(reader_column("chance", self.audience.main), kind="stable")

    @property
    def most_urgent_first(self) -> pd.DataFrame:
        """Return the key concepts' rows in the order of the column `urgency`."""
        return self.key_concepts.sort_values("urgency")

    @property
    def thin(self) -> pd.DataFrame:
        """Return the key concepts that are treated thinly: below 90% under every reading."""
        return self.most_urgent_first.query(f"best_chance < {SURE_CHANCE}")


def make_report(
    book: ReportedBook,
    audience: Audience,
    listed: Sequence[Concept] | None = None,
    other: ReportedBook | None = None,
    shelf: Iterable[ReportedBook] = (),
) -> Report:
    """Compute how thinly a book treats each concept, and which edits would change that most.

    Parameters
    ----------
    book : ReportedBook
    audience : Audience
    listed : sequence of Concept, optional
        The author's key concepts. By default they are the terms that the book defines.
    other : ReportedBook, optional
        Another draft or book to compare with, or the whole book of a syllabus.
    shelf : iterable of ReportedBook, optional
        More books among which to seek the original of a derived one. Only then is it read.

    Returns
    -------
    Report

    Raises
    ------
    LearnwalkError
        If a book has too many concepts, an effort gives too few or too many steps, nothing in
        `listed` is a concept of the book, or the two books share no concept.
    """
    # What can be refused comes first, so that it is refused at once.
    for each in filter(None, (book, other)):
        _check_size(each, audience)
    orders = _check_orders(book, other, shelf, listed)
    book = next((check.book for check in orders if check.book.name == book.name), book)
    keys = choose_key_concepts(book, listed)
    side_by_side = compare_books(book, other, audience) if other else None

    chances = {reader: final_chances(book.net, reader) for reader in audience.readers}
    return Report(
        book=book,
        audience=audience,
        orders=orders,
        keys=keys,
        advice=suggest_edits(book, audience.main, keys),
        readers=_reader_table(book.net, chances, keys),
        chapters=_chapter_table(book, chances),
        concepts=_concept_table(book, audience.main, chances, keys),
        connections=_connection_table(book, chances),
        false_connections=find_false_connections(book.net, audience),
        side_by_side=side_by_side,
        syllabus=compare_syllabus(book, other, audience.main, listed, orders) if other else None,
        cautions=assumption_warnings(book.net),
    )


def _check_size(book: ReportedBook, audience: Audience) -> None:
    """Refuse a book with too many concepts, or on which a reader takes no step or too many."""
    if book.net.n > MAX_REPORT_CONCEPTS:
        raise LearnwalkError(
            f"{book.name} has {book.net.n:,} concepts, and a report takes up to "
            f"{MAX_REPORT_CONCEPTS:,}. Add the book with fewer, as with "
            "`learnwalk add --max-concepts`."
        )
    for reader in audience.readers:
        checked_steps(book.net, reader.D)


def _check_orders(
    book: ReportedBook,
    other: ReportedBook | None,
    shelf: Iterable[ReportedBook],
    listed: Sequence[Concept] | None,
) -> list[OrderCheck]:
    """Return an `OrderCheck` for each of `book` and `other` that rearranges some original.

    The original of a derived book is sought among those two and `shelf`. If neither is derived,
    `book` is checked as a later draft of `other`. `listed` is the author's list of key concepts.
    """
    books = [book, other] if other else [book]
    if derived := [each for each in books if is_derived_order(each.net)]:
        candidates = [*books, *shelf]
        checks = [check_order(each, candidates, listed) for each in derived]
    else:
        checks = [check_order(book, books[1:], listed)]
    return [check for check in checks if check is not None]


def _reader_table(
    net: Network, chances: dict[Reader, FinalChances], keys: KeyConcepts
) -> pd.DataFrame:
    """Return the rows of readers.csv: how much each reader learns, as predicted and in walks."""
    return pd.DataFrame(
        {
            **reader._asdict(),
            "concepts": concept.sum(),
            "key_concepts": concept[keys.is_key].sum(),
            "connections": arc.sum() / 2,
            "sure_concepts": (concept >= SURE_CHANCE).sum(),
            "concepts_in_common": float(ratio(concept @ concept, concept.sum())),
            "connections_in_common": float(ratio(arc @ arc, arc.sum())),
            **_simulated_range(net, reader),
        }
        for reader, (concept, arc) in chances.items()
    )


def _simulated_range(net: Network, reader: Reader) -> dict[str, float]:
    """Simulate walks, and sum up how many concepts each has learned at the end of the book.

    The result has four columns of readers.csv by name: the number of walks, the mean, and the 5th
    and 95th percentiles. If walks would take too long, their number is 0 and the rest is NaN.
    """
    count = affordable_walks(net, reader, MOST_WALKS_FOR_RANGE)
    summary = [0, np.nan, np.nan, np.nan]
    if count:
        end, recall = np.array([net.sentences]), METRICS.index("node_recall")
        known = [net.n * measure(walk, end)[0, recall] for walk in walks(net, reader, range(count))]
        summary = [count, np.mean(known), *np.quantile(known, [0.05, 0.95])]
    names = ("simulated_readers", "simulated_mean", "simulated_low", "simulated_high")
    return dict(zip(names, summary, strict=True))


def _chapter_table(book: ReportedBook, chances: dict[Reader, FinalChances]) -> pd.DataFrame:
    """Return the rows of chapters.csv: what is known after each chapter, and after the book."""
    net, spans = book.net, book.spans
    chapter, count = spans.index_at(net.introduced), len(spans.titles)
    table = pd.DataFrame(
        {
            "chapter": spans.titles,
            "first_sentence": spans.first,
            "last_sentence": spans.last,
            "new_concepts": np.bincount(chapter, minlength=count),
        }
    )
    for reader, final in chances.items():
        after_each = concept_chances_at(net, reader, spans.last)
        after_own = after_each[chapter, np.arange(net.n)]
        known = {
            "new_known_after_chapter": np.bincount(chapter, after_own, count),
            "new_known_after_book": np.bincount(chapter, final.concept, count),
            "all_known_after_chapter": after_each.sum(axis=1),
        }
        for quantity, values in known.items():
            table[reader_column(quantity, reader)] = values
    return table


def _concept_table(
    book: ReportedBook, main: Reader, chances: dict[Reader, FinalChances], keys: KeyConcepts
) -> pd.DataFrame:
    """Return the rows of concepts.csv: each concept's chances, and where the book teaches it."""
    net = book.net
    effort = effort_needed(net, main)
    under_exposed = chances[main].concept < SURE_CHANCE
    table = pd.DataFrame(
        {
            "concept": net.concepts,
            "key": keys.is_key,
            "chapter": book.spans.titles_at(net.introduced),
            "first_sentence": net.introduced,
            "pairings": net.strength,
            **{reader_column("chance", reader): own.concept for reader, own in chances.items()},
            "effort_for_90": effort,
            "out_of_reach": np.isnan(effort),
            "cause": np.where(under_exposed, causes_of_low_exposure(net, main), ""),
            "sentences": np.nan if net.mentions is None else net.sentence_counts,
            **chances_by_reading(book, main),
        }
    ).join([teaching_table(book), count_table(book, main, chances[main].concept)])
    return table.assign(evidence=keys.evidence, urgency=_urgency(table, keys))


def _urgency(concepts: pd.DataFrame, keys: KeyConcepts) -> "pd.Series[int]":
    """Return each key concept's rank, where 1 most needs the author's attention.

    `concepts` is the table of all concepts. Those below `SURE_CHANCE` in every reading come first.
    If the author listed the key concepts, the least likely lead. Otherwise those are mostly asides,
    so the order is by a concept's number of sentences times its chance of being missed.
    """
    rows = concepts[keys.is_key]
    missed = 1 - rows["best_chance"]
    is_thin = rows["best_chance"] < SURE_CHANCE
    weight = 1 if keys.origin == "list" else rows["sentences"].fillna(1).where(is_thin, 1)
    return (missed * weight).rank(method="first", ascending=False).astype("Int64")


def _connection_table(book: ReportedBook, chances: dict[Reader, FinalChances]) -> pd.DataFrame:
    """Return the rows of connections.csv: each edge's chances, with the heaviest edge first.

    An edge's chance is the mean over its two directions.
    """
    net = book.net
    names = np.array(net.concepts, dtype=object)
    table = pd.DataFrame(
        {
            "source": names[net.source],
            "target": names[net.target],
            "chapter": book.spans.titles_at(net.first),
            "first_sentence": net.first,
            "weight": net.weight,
        }
    )
    for reader, own in chances.items():
        table[reader_column("chance", reader)] = own.arc.reshape(-1, 2).mean(axis=1)
    return table.sort_values("weight", ascending=False, kind="stable", ignore_index=True)
