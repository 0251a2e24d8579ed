"""Everything that a report says, computed before anything is written."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from learnwalk.network.assumptions import assumption_warnings
from learnwalk.report.audience import SURE, Audience, check_report_fits, column
from learnwalk.report.book import READINGS, Book
from learnwalk.report.chances import final_chances
from learnwalk.report.comparison import Comparison, compare
from learnwalk.report.edited import edge_of
from learnwalk.report.edits import Effect, Suggestion, advise
from learnwalk.report.false_connections import FalseConnections, false_connections
from learnwalk.report.key_concepts import Keys, choose_keys
from learnwalk.report.learning import chapter_table, concept_table, connection_table, reader_table
from learnwalk.report.partners import one_mention
from learnwalk.report.passages import Passage, passage_at
from learnwalk.report.syllabus import Syllabus, syllabus_between
from learnwalk.text.concept_list import Concept

_EDIT_COLUMNS = (
    *("kind", "concept", "partner", "first_sentence", "new_first_sentence", "weight", "new_weight"),
    *("chance", "new_chance", "key_gain", "other_gain"),
    *("added_sentences", "after_sentence", "least_gain"),
    *(f"{reading}_gain" for reading in READINGS),
    *Passage._fields,
)


@dataclass(frozen=True, eq=False)
class Findings:
    book: Book
    audience: Audience
    keys: Keys
    readers: pd.DataFrame
    chapters: pd.DataFrame
    concepts: pd.DataFrame
    connections: pd.DataFrame
    edits: pd.DataFrame
    all_edits: dict[str, Effect]
    """By reading."""
    mistaken: FalseConnections
    comparison: Comparison | None
    syllabus: Syllabus | None
    cautions: list[str]

    @property
    def key_concepts(self) -> pd.DataFrame:
        """The least likely to be learned first."""
        keys = self.concepts[self.keys.is_key].drop(columns="key")
        return keys.sort_values(column("chance", self.audience.main), kind="stable")

    @property
    def under_exposed(self) -> pd.DataFrame:
        """In the book's own reading."""
        return self.key_concepts.query("cause != ''")

    @property
    def weakest_first(self) -> pd.DataFrame:
        """The key concepts, by their chance under the reading that is kindest to each."""
        return self.key_concepts.sort_values("best_chance", kind="stable")

    @property
    def weak_under_all(self) -> pd.DataFrame:
        """The very weakest are mostly asides, so those on which the book spends most come first."""
        weak = self.weakest_first.query(f"best_chance < {SURE}")
        if self.keys.origin == "list":
            return weak
        wasted = (1 - weak["best_chance"]) * weak["sentences"].fillna(1)
        return weak.iloc[np.argsort(-wasted, kind="stable")]


def examine(
    book: Book,
    audience: Audience,
    listed: Sequence[Concept] | None = None,
    other: Book | None = None,
) -> Findings:
    """What can be refused comes first, so that it is refused at once."""
    for each in filter(None, (book, other)):
        check_report_fits(each.name, each.net, audience)
    net, outline = book.net, book.outline
    keys = choose_keys(net, outline, listed)
    comparison = compare(book, other, audience) if other else None
    chances = {reader: final_chances(net, reader) for reader in audience.readers}
    suggestions, together = advise(book, audience.main, keys)
    return Findings(
        book=book,
        audience=audience,
        keys=keys,
        readers=reader_table(net, chances, keys),
        chapters=chapter_table(net, outline, chances),
        concepts=concept_table(book, audience, chances, keys),
        connections=connection_table(net, outline, chances),
        edits=pd.DataFrame([_edit_row(book, each) for each in suggestions], columns=_EDIT_COLUMNS),
        all_edits=together,
        mistaken=false_connections(net, audience),
        comparison=comparison,
        syllabus=syllabus_between(book, other, audience.main, listed) if other else None,
        cautions=assumption_warnings(net),
    )


def _edit_row(book: Book, suggestion: Suggestion) -> tuple[object, ...]:
    net, edit = book.net, suggestion.edit
    edge, own = edge_of(net, edit), suggestion.effects[net.reading]
    first, weight = net.first[edge], net.weight[edge]
    return (
        *(edit.kind, net.concepts[edit.concept], net.concepts[edit.partner]),
        *(first, min(first, edit.after + 1), weight, weight + edit.sentences * one_mention(net)),
        *(own.before[edit.concept], own.after[edit.concept], own.key_gain, own.other_gain),
        *(edit.sentences, edit.after, np.nan if net.mentions is None else suggestion.least_gain),
        *(suggestion.gains.get(reading, np.nan) for reading in READINGS),
        *passage_at(net, book.outline, edit.after),
    )
