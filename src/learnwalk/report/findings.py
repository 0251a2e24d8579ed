"""Everything that a report says, computed before anything is written."""

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd
from numpy.typing import NDArray

from learnwalk.network.assumptions import assumption_warnings
from learnwalk.network.temporal import Network
from learnwalk.report.audience import Audience, check_report_fits, column
from learnwalk.report.comparison import Book, Comparison, compare
from learnwalk.report.edits import Edit, Effect, effect_of, suggest_edits
from learnwalk.report.false_connections import FalseConnections, false_connections
from learnwalk.report.key_concepts import Keys, choose_keys
from learnwalk.report.learning import (
    chapter_table,
    concept_table,
    connection_table,
    final_chances,
    reader_table,
)
from learnwalk.report.outline import Outline, outline_of
from learnwalk.text.concept_list import Concept

_EDIT_COLUMNS = (
    *("kind", "concept", "partner", "first_sentence", "new_first_sentence", "weight", "new_weight"),
    *("chance", "new_chance", "key_gain", "other_gain"),
)


@dataclass(frozen=True, eq=False)
class Findings:
    book: Book
    audience: Audience
    outline: Outline
    keys: Keys
    readers: pd.DataFrame
    chapters: pd.DataFrame
    concepts: pd.DataFrame
    connections: pd.DataFrame
    edits: pd.DataFrame
    all_edits: Effect
    mistaken: FalseConnections
    comparison: Comparison | None
    cautions: list[str]

    @property
    def key_concepts(self) -> pd.DataFrame:
        """The least likely to be learned first."""
        keys = self.concepts[self.keys.is_key].drop(columns="key")
        return keys.sort_values(column("chance", self.audience.main), kind="stable")

    @property
    def under_exposed(self) -> pd.DataFrame:
        return self.key_concepts.query("cause != ''")


def examine(
    book: Book,
    audience: Audience,
    listed: Sequence[Concept] | None = None,
    other: Book | None = None,
) -> Findings:
    """What can be refused comes first, so that it is refused at once."""
    for each in filter(None, (book, other)):
        check_report_fits(*each, audience)
    net, outline = book.net, outline_of(book.net)
    keys = choose_keys(net, outline, listed)
    comparison = compare(book, other, audience) if other else None
    chances = {reader: final_chances(net, reader) for reader in audience.readers}
    edits = suggest_edits(net, outline, audience.main, keys.is_key)
    return Findings(
        book=book,
        audience=audience,
        outline=outline,
        keys=keys,
        readers=reader_table(net, chances, keys),
        chapters=chapter_table(net, outline, chances),
        concepts=concept_table(net, outline, audience, chances, keys),
        connections=connection_table(net, outline, chances),
        edits=_edit_table(net, edits, chances[audience.main].concept),
        all_edits=effect_of(net, [edit for edit, _ in edits], audience.main, keys.is_key),
        mistaken=false_connections(net, audience),
        comparison=comparison,
        cautions=assumption_warnings(net),
    )


def _edit_table(net: Network, edits: list[tuple[Edit, Effect]], before: NDArray) -> pd.DataFrame:
    rows = [
        (
            *(edit.kind, net.concepts[edit.concept], net.concepts[edit.partner]),
            *(net.first[edit.edge], edit.first, net.weight[edit.edge], edit.weight),
            *(before[edit.concept], after[edit.concept], key_gain, other_gain),
        )
        for edit, (after, key_gain, other_gain) in edits
    ]
    return pd.DataFrame(rows, columns=_EDIT_COLUMNS)
