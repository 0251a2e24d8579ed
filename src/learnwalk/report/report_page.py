"""Write a report as one page that needs no other file, with its tables beside it as CSV.

The page's words are in `templates/report.html`, which includes a template for each section. This
module gives them their values: the report itself, a chart, the data of the tables that
`templates/tables.js` draws in the browser, and the list that `templates/concept_list.js` edits.
"""

import json
import math
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from learnwalk.errors import LearnwalkError, count_of
from learnwalk.model.clock import checkpoints
from learnwalk.model.theory.refined import refined_holds
from learnwalk.pages import OutputFolder, fill_template
from learnwalk.report.analysis import Report
from learnwalk.report.audience import (
    SURE_CHANCE,
    concept_chances_at,
    reader_column,
    reader_name,
    theory_holds,
    walks_instead_of_theory,
)
from learnwalk.report.key_concepts import EVIDENCE
from learnwalk.report.order import NO_GAIN, NOT_TAUGHT, is_derived_order
from learnwalk.report.passages import Citation
from learnwalk.report.reported_book import DEFAULT_HALF_LIFE
from learnwalk.report.side_by_side import is_syllabus
from learnwalk.tables.name_lists import as_list_cell
from learnwalk.text.concept_list import LIST_HEADER, STARRED, STRUCK

TABLE_NAMES = (
    *("readers", "chapters", "key_concepts", "edits"),
    *("concepts", "connections", "false_connections", "comparison", "syllabus", "order"),
)
CSV_DIGITS = 6
# What the page calls each reading, for those who do not know the paper.
READING_LABELS = {"paper": "Fixed", "growing": "Growing", "fading": "Fading"}
CHART_POINTS = 80
# Keeps the page to a few megabytes. The CSV file has every row.
MOST_PAGE_ROWS = 30_000


def checked_report_folder(path: Path, key_list: Path | None = None) -> OutputFolder:
    """Return the folder for a report, after checking that it would replace only an earlier report.

    Parameters
    ----------
    path : Path
        The folder, which need not exist yet.
    key_list : Path, optional
        The author's list of key concepts, which may well be named like one of the tables.

    Returns
    -------
    OutputFolder

    Raises
    ------
    LearnwalkError
        If `path` is a file, or the report would overwrite the list or another file of the user's.
    """
    folder = OutputFolder(path, "report", TABLE_NAMES)
    if key_list and folder.would_overwrite(key_list):
        raise LearnwalkError(
            f"The report would overwrite {key_list}, the list of key concepts. Rename the list."
        )
    folder.check_replaceable()
    return folder


def write_report(report: Report, folder: OutputFolder) -> Path:
    """Write a report's page and its CSV files, and return the path of the page.

    Parameters
    ----------
    report : Report
    folder : OutputFolder
        From `checked_report_folder`. A table that only an earlier report had is removed.

    Returns
    -------
    Path
    """
    tables = {
        "readers": report.readers,
        "chapters": report.chapters,
        "key_concepts": report.key_concepts,
        "edits": report.advice.table,
        "concepts": report.concepts,
        "connections": report.connections,
        "false_connections": report.false_connections.table,
    }
    if report.side_by_side:
        tables["comparison"] = report.side_by_side.table
    if report.syllabus:
        tables["syllabus"] = report.syllabus.table
    if report.orders:
        tables["order"] = pd.concat(check.table for check in report.orders)
    rounded = {
        name: table.assign(**table.select_dtypes("float").map(_round_for_csv))
        for name, table in tables.items()
    }
    return folder.write(_render(report), rounded)


def _round_for_csv(number: float) -> float:
    """Round a number to `CSV_DIGITS` significant digits, unless it is whole."""
    return number if number.is_integer() else float(f"{number:.{CSV_DIGITS}g}")


def _render(report: Report) -> str:
    """Return the HTML of a report's page."""
    audience, net = report.audience, report.book.net
    summaries = report.readers.to_dict("records")
    values = {
        **vars(report),
        "net": net,
        "spans": report.book.spans,
        "has_mentions": net.mentions is not None,
        "is_syllabus": is_syllabus(net),
        "theory_holds": theory_holds(net, audience.main),
        "short_half_life": not refined_holds(net, audience.main.gamma),
        "default_half_life": DEFAULT_HALF_LIFE,
        "walk_counts": [walks_instead_of_theory(net, reader) for reader in audience.readers],
        "main": audience.main,
        "each_reader": list(zip(audience.readers, summaries, strict=True)),
        "main_summary": summaries[audience.readers.index(audience.main)],
        "key_count": len(report.key_concepts),
        "thin": report.thin,
        "evidence_phrases": EVIDENCE,
        "no_gain": NO_GAIN,
        "not_taught": NOT_TAUGHT,
        "concept_list": _concept_list(report),
        "edits": report.advice.table,
        "tiers": _tiers(report),
        "chart": _progress_chart(report),
        "tables": _searchable_tables(report),
        "reading_labels": READING_LABELS,
        "reader_column": reader_column,
    }
    filters: dict[str, Callable[..., Any]] = {
        "chance": format_chance,
        "citation": Citation.from_row,
        "count_of": lambda number, noun: count_of(round(number), noun),
        "mean_count": partial(np.format_float_positional, precision=2, fractional=False, trim="0"),
        "note": partial(_note_on_concept, report),
        "parameter": lambda value: "∞" if value == math.inf else f"{value:.15g}",
        "reader": reader_name,
        "signed": _format_signed,
        "whole": lambda number: f"{round(number):,}",
    }
    return fill_template(
        "learnwalk.report", "report.html", kind="report", values=values, filters=filters
    )


def format_chance(value: float) -> str:
    """Write a chance as a whole percentage, with ">99%" and "<1%" so that no doubt is rounded away.

    `percent` in tables.js must write chances in the same way.
    """
    if value > 0.99:
        return ">99%"
    return "<1%" if 0 < value < 0.01 else f"{math.floor(100 * value + 0.5)}%"


def _format_signed(value: float, decimals: int = 1) -> str:
    """Write a change with its sign, or as a plain "0" if it rounds to nothing."""
    rounded = round(value, decimals)
    return f"{rounded:+,.{decimals}f}".replace("-", "−") if rounded else "0"


def _note_on_concept(report: Report, row: Mapping[Any, Any]) -> str:
    """Return the page's note on one row of the table of concepts, which may be empty.

    It gives the evidence for a key concept, such as "On your list." If the chance is far from what
    a plain count of sentences suggests, it also says why.
    """
    notes = [f"{EVIDENCE[row['evidence']].capitalize()}."] if row["evidence"] else []
    if row["differs_because"]:
        reading = READING_LABELS[report.book.net.reading].lower()
        chance = format_chance(row[reader_column("chance", report.audience.main)])
        notes.append(
            f"Its count alone suggests {format_chance(row['count_chance'])}; the {reading} reading "
            f"gives {chance}, mainly as {row['differs_because']}."
        )
    return " ".join(notes)


def _concept_list(report: Report) -> dict[str, Any]:
    """Return the data from which concept_list.js lets a visitor edit and save the concept list.

    Names and synonyms come ready to be written as cells of that CSV file. A derived book gives the
    list of its original, since that is the book to be added again.
    """
    book, keys = report.book, report.keys
    starred = set(report.key_concepts["concept"]) if keys.origin != "most used" else set()
    for check in report.orders:
        if check.book is book and check.original and is_derived_order(book.net):
            book = check.original
            starred |= set(book.net.defined) - set(report.book.net.concepts)
    net = book.net
    return {
        "book": book.name,
        "file": f"{book.name}-concepts.csv",
        "digest": net.digest,
        "from_text": bool(net.places),
        "header": LIST_HEADER,
        "marks": {"starred": STARRED, "struck": STRUCK},
        "starred": sorted(starred),
        "concepts": [
            (name, [as_list_cell(text) for text in (name, *net.synonyms.get(name, ()))])
            for name in net.concepts + net.left_out
        ],
    }


def _tiers(report: Report) -> list[list[str]]:
    """Group the names of the concepts by the first reader who is sure to learn them.

    The first group is the core, which is sure for every reader. One group for each reader follows,
    and the last is sure for none. The first reader has a group besides the core because, with
    forgetting, a concept can be sure for that reader and not for a more thorough one.
    """
    concepts = report.concepts.sort_values(["key", "pairings"], ascending=False, kind="stable")
    columns = [reader_column("chance", reader) for reader in report.audience.readers]
    sure = concepts[columns] >= SURE_CHANCE
    for_all, for_any = sure.all(axis=1), sure.any(axis=1)
    first_sure = [for_any & ~for_all & (sure.idxmax(axis=1) == name) for name in columns]
    return [concepts.loc[tier, "concept"].tolist() for tier in (for_all, *first_sure, ~for_any)]


# The chart of what is taught and learned along the book


class ChapterBand(NamedTuple):
    """A band shades one chapter behind the chart. Its place is in percent of the chart's width."""

    title: str
    left: float
    width: float


class ProgressChart(NamedTuple):
    """The progress chart shows the share of the concepts taught, and learned, along the book.

    Attributes
    ----------
    taught : str
        The points of an SVG polyline, in percent of the chart's box.
    learned : list of str
        Such a polyline for each reader.
    bands : list of ChapterBand
    """

    taught: str
    learned: list[str]
    bands: list[ChapterBand]


def _progress_chart(report: Report) -> ProgressChart:
    """Return the chart of the shares of concepts introduced, and learned, along the book."""
    net, spans = report.book.net, report.book.spans
    taus = np.append(0, checkpoints(net, CHART_POINTS))

    def polyline(concepts: NDArray) -> str:
        """Return the `points` of an SVG polyline that shows a count of concepts at each τ."""
        points = zip(100 * taus / net.sentences, 100 * (1 - concepts / net.n), strict=True)
        return " ".join(f"{x:.2f},{y:.2f}" for x, y in points)

    learned = [
        polyline(concept_chances_at(net, reader, taus).sum(axis=1))
        for reader in report.audience.readers
    ]
    lefts = 100 * (spans.first - 1) / net.sentences
    widths = np.diff(lefts, append=100)
    bands = list(map(ChapterBand, spans.titles, lefts.round(2), widths.round(2)))
    return ProgressChart(polyline(np.searchsorted(net.introduced, taus, "right")), learned, bands)


# The tables that a visitor can search and sort


class PageColumn(NamedTuple):
    """A page column shows the column `name` under a label, in one of the `FORMATS` of tables.js."""

    name: str
    label: str
    kind: str = "text"


def _searchable_tables(report: Report) -> dict[str, dict[str, Any]]:
    """Choose the columns of each searchable table, and return its data for tables.js, by name."""
    main, spans = report.audience.main, report.book.spans
    chances = [
        PageColumn(reader_column("chance", reader), reader_name(reader).capitalize(), "chance")
        for reader in report.audience.readers
    ]
    concept = PageColumn("concept", "Concept")
    source = PageColumn("source", "Concept")
    pairings = PageColumn("pairings", "Pairings", "number")
    first = PageColumn("first_sentence", "First appears in", "chapter")
    main_chance = PageColumn(reader_column("chance", main), "Chance", "chance")
    taught = PageColumn("taught_sentence", "Defined or introduced in", "passage")
    count, last, by_reading = pairings, [], [main_chance]
    if report.book.net.mentions is not None:
        count = PageColumn("sentences", "Sentences", "number")
        last = [PageColumn("last_sentence", "Last used in", "chapter")]
        by_reading = [
            PageColumn(f"{name}_chance", label, "chance") for name, label in READING_LABELS.items()
        ]
    tables = {
        "key_concepts": (
            report.most_urgent_first,
            [concept, count, *by_reading, taught, *last],
        ),
        "concepts": (
            report.concepts.sort_values(count.name, ascending=False, kind="stable"),
            [
                concept,
                count,
                *chances,
                PageColumn("effort_for_90", "Effort for 90%", "effort"),
                taught._replace(kind="chapter"),
                *last,
            ],
        ),
        "connections": (
            report.connections,
            [
                source,
                PageColumn("target", "Connected to"),
                *chances,
                first,
                PageColumn("weight", "Sentences", "number"),
            ],
        ),
        "false_connections": (
            report.false_connections.table,
            [
                source,
                PageColumn("target", "Linked to"),
                *chances,
                PageColumn("through", "Both go with"),
            ],
        ),
    }
    if report.side_by_side:
        change = PageColumn(reader_column("change", main), "Difference", "change")
        tables["comparison"] = (
            report.side_by_side.table,
            [
                concept,
                # For another order of one text, a difference would read as a gain.
                *([] if report.orders else [change]),
                main_chance._replace(label="Chance here"),
                PageColumn(reader_column("other_chance", main), "Chance there", "chance"),
                PageColumn("position", "Appears here", "position"),
                PageColumn("other_position", "Appears there", "position"),
                pairings._replace(label="Pairings here"),
                PageColumn("other_pairings", "Pairings there", "number"),
            ],
        )
    if report.syllabus:
        tables["syllabus"] = (
            report.syllabus.table,
            [
                concept,
                PageColumn("fate", "Fate", "label"),
                PageColumn("best_chance", "Chance in syllabus", "chance"),
                PageColumn("whole_best_chance", "Chance in book", "chance"),
                PageColumn("sentences", "Sentences in syllabus", "number"),
                PageColumn("whole_sentences", "Sentences in book", "number"),
                taught._replace(label="The book teaches it in"),
            ],
        )
    chapters = list(zip(spans.titles, spans.first.tolist(), strict=True))
    data = {name: _table_data(*table) | {"chapters": chapters} for name, table in tables.items()}
    for name in ("key_concepts", "concepts"):
        rows = tables[name][0].to_dict("records")
        data[name]["notes"] = [_note_on_concept(report, row) for row in rows]
    return data


def _table_data(table: pd.DataFrame, columns: list[PageColumn]) -> dict[str, Any]:
    """Return up to `MOST_PAGE_ROWS` rows of a table, in the form that tables.js takes as JSON.

    The keys are "columns" for the labels and kinds, "rows" for the lists of cells, and "total" for
    the number of rows in the whole table.
    """
    visible = table[[column.name for column in columns]].head(MOST_PAGE_ROWS)
    # Through pandas, which rounds and writes NaN as null.
    rows = json.loads(visible.to_json(orient="values", double_precision=5))
    for at in (at for at, column in enumerate(columns) if column.kind == "passage"):
        citations = map(Citation.from_row, table.to_dict("records"))
        for row, citation in zip(rows, citations, strict=False):
            row[at] = [row[at], citation.title, citation.source, citation.quote]
    return {
        "columns": [{"label": column.label, "kind": column.kind} for column in columns],
        "rows": rows,
        "total": len(table),
    }
