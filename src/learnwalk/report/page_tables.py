"""The tables that a visitor can search and sort, as the data that report.js draws."""

import json
from typing import Any, NamedTuple

import pandas as pd

from learnwalk.report.audience import column, reader_name
from learnwalk.report.findings import Findings
from learnwalk.report.passages import Passage

# Keeps the page to a few megabytes. The CSV file has every row.
MAX_ROWS = 30_000
LABELS = {"paper": "Fixed", "growing": "Growing", "fading": "Fading"}
"""Of the readings, for those who do not know the paper."""


class Column(NamedTuple):
    name: str
    label: str
    kind: str = "text"
    """One of the formats in report.js."""


def page_tables(findings: Findings) -> dict[str, dict[str, Any]]:
    main, outline = findings.audience.main, findings.book.outline
    chances = [
        Column(column("chance", reader), reader_name(reader).capitalize(), "chance")
        for reader in findings.audience.readers
    ]
    concept, pairings = Column("concept", "Concept"), Column("pairings", "Pairings", "number")
    first = Column("first_sentence", "First appears in", "chapter")
    effort = Column("effort_for_90", "Effort for 90%", "effort")
    ends = [Column("source", "Concept"), Column("target", "Connected to")]
    main_chance = Column(column("chance", main), "Chance", "chance")
    taught = Column("taught_sentence", "Taught in", "passage")
    by_reading = [main_chance, pairings]
    if findings.book.net.mentions is not None:
        by_reading = [Column("sentences", "Sentences", "number")]
        by_reading += (Column(f"{name}_chance", label, "chance") for name, label in LABELS.items())
    tables = {
        "key_concepts": (
            findings.weakest_first,
            [concept, *by_reading, Column("cause", "Why", "label"), taught],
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
    if syllabus := findings.syllabus:
        tables["syllabus"] = (
            syllabus.table,
            [
                concept,
                Column("fate", "Fate", "label"),
                Column("best_chance", "Chance in syllabus", "chance"),
                Column("whole_best_chance", "Chance in book", "chance"),
                Column("sentences", "Sentences in syllabus", "number"),
                Column("whole_sentences", "Sentences in book", "number"),
                taught._replace(label="The book teaches it in"),
            ],
        )
    chapters = list(zip(outline.titles, outline.first.tolist(), strict=True))
    return {name: _as_data(*table) | {"chapters": chapters} for name, table in tables.items()}


def _as_data(table: pd.DataFrame, columns: list[Column]) -> dict[str, Any]:
    shown = table[[each.name for each in columns]].head(MAX_ROWS)
    # Through pandas, which rounds and writes NaN as null.
    rows = json.loads(shown.to_json(orient="values", double_precision=5))
    if columns[-1].kind == "passage":
        for row, passage in zip(rows, map(Passage.of, table.to_dict("records")), strict=False):
            row[-1] = [row[-1], passage.title, passage.source, passage.quote]
    return {
        "columns": [{"label": each.label, "kind": each.kind} for each in columns],
        "rows": rows,
        "total": len(table),
    }
