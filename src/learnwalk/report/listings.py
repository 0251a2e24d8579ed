"""The tables that a visitor can search and sort, as the data that report.js draws."""

import json
from typing import Any, NamedTuple

import pandas as pd

from learnwalk.report.audience import column, reader_name
from learnwalk.report.findings import Findings

# Keeps the page to a few megabytes. The CSV file has every row.
MAX_ROWS = 30_000


class Column(NamedTuple):
    name: str
    label: str
    kind: str = "text"
    """One of the formats in report.js."""


def listings_of(findings: Findings) -> dict[str, dict[str, Any]]:
    main, outline = findings.audience.main, findings.outline
    chances = [
        Column(column("chance", reader), reader_name(reader).capitalize(), "chance")
        for reader in findings.audience.readers
    ]
    concept, pairings = Column("concept", "Concept"), Column("pairings", "Pairings", "number")
    first = Column("first_sentence", "First appears in", "chapter")
    effort = Column("effort_for_90", "Effort for 90%", "effort")
    ends = [Column("source", "Concept"), Column("target", "Connected to")]
    main_chance = Column(column("chance", main), "Chance", "chance")
    tables = {
        "key_concepts": (
            findings.under_exposed,
            [concept, main_chance, Column("cause", "Why", "label"), first, pairings, effort],
        ),
        "concepts": (
            findings.concepts.sort_values("pairings", ascending=False, kind="stable"),
            [concept, *chances, effort, Column("key", "Key", "flag"), first, pairings],
        ),
        "connections": (
            findings.connections,
            [*ends, *chances, first, Column("weight", "Sentences", "number")],
        ),
        "false_connections": (
            findings.mistaken.table,
            [ends[0], Column("target", "Linked to"), *chances, Column("through", "Both go with")],
        ),
    }
    if comparison := findings.comparison:
        tables["comparison"] = (
            comparison.table,
            [
                concept,
                Column(column("change", main), "Difference", "change"),
                main_chance._replace(label="Chance here"),
                Column(column("other_chance", main), "Chance there", "chance"),
                Column("position", "Appears here", "position"),
                Column("other_position", "Appears there", "position"),
                pairings._replace(label="Pairings here"),
                Column("other_pairings", "Pairings there", "number"),
            ],
        )
    chapters = list(zip(outline.titles, outline.first.tolist(), strict=True))
    return {name: _listing(*table) | {"chapters": chapters} for name, table in tables.items()}


def _listing(table: pd.DataFrame, columns: list[Column]) -> dict[str, Any]:
    shown = table[[each.name for each in columns]].head(MAX_ROWS)
    return {
        "columns": [{"label": each.label, "kind": each.kind} for each in columns],
        # Through pandas, which rounds and writes NaN as null.
        "rows": json.loads(shown.to_json(orient="values", double_precision=5)),
        "total": len(table),
    }
