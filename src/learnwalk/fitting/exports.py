"""Gather responses into one table of text, from whatever a survey or an experiment saved.

Qualtrics puts two more rows under its header. jsPsych packs answers into JSON, in a cell or in a
whole file. PsychoPy saves a file for each respondent, and so do people who transcribe recalls. All
become a plain table, which records what was skipped on the way.
"""

from __future__ import annotations

import json
import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from learnwalk.errors import LearnwalkError, count_of, first_few
from learnwalk.files.bounded import read_bounded, read_start, reporting_damage
from learnwalk.files.decoding import decode_text
from learnwalk.limits import MAX_FILES
from learnwalk.tables.cells import ERROR_VALUE, is_blank, is_number
from learnwalk.tables.delimited import HEAD_SIZE, looks_like_table
from learnwalk.tables.table import Row, Spellings, Table, find_columns, plain_label
from learnwalk.tables.table_files import WORKBOOK_SUFFIXES, read_table

if TYPE_CHECKING:
    import pandas as pd

FILE_COLUMN = "file"
"""The label of the last column of a folder's table, which names the file that a row came from."""


def read_export(
    source: Path | pd.DataFrame, spellings: Spellings, encoding: str | None
) -> tuple[Table, list[str]]:
    """Return the responses in a file, a folder or a DataFrame as one table.

    Parameters
    ----------
    source : Path or DataFrame
    spellings : Spellings
        The labels by which a header is found.
    encoding : str or None
        The encoding of text files, or None to detect it.

    Returns
    -------
    table : Table
        Its rows are a list, and its sample is all of them. Each has text in every column.
    account : list of str
        For a folder, the lines that say which files were read.
    """
    if isinstance(source, Path) and source.is_dir():
        return _read_folder(source, spellings, encoding)
    return _read_file(source, spellings, encoding), []


def _read_file(source: Path | pd.DataFrame, spellings: Spellings, encoding: str | None) -> Table:
    """Return the table in one file or DataFrame, with text in every cell and JSON unpacked.

    A survey's extra rows of header and its previews are skipped, and so are study trials.
    """
    if isinstance(source, Path) and source.is_file() and _JSON_START.match(read_start(source, 99)):
        table = _read_json(source, encoding)
    else:
        table = read_table(source, spellings, encoding)
    width = len(table.labels)
    whole = table.records(range(width), needed=1) if width else ()
    _set_rows(table, [Row(line, list(map(_cell_text, cells))) for line, cells in whole])
    _take_header(table, spellings)
    _skip_survey_header(table)
    _skip_marked_rows(table)
    _unpack_json_cells(table)
    return table


def _set_rows(table: Table, rows: Sequence[Row]) -> None:
    """Give a table these rows, all of which are also its sample."""
    table.rows, table.sample = rows, [cells for _, cells in rows]


def _cell_text(cell: Any) -> str:
    """Return a cell as text, with 2.0 as "2", and with "NA" or a spreadsheet's error as ""."""
    text = str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell).strip()
    return "" if is_blank(text) or text in _NOTHING or ERROR_VALUE.fullmatch(text) else text


# Rows that are no respondent's

_NOTHING = ("null", "undefined", "[]", "{}")
_IMPORT_ID = re.compile(r"\{\s*['\"]ImportId['\"]")
_DATE = re.compile(r"\d{1,4}([-/.])\d\d?\1\d")
# By a column's plain label, the values that mark such a row, and the reason to skip it.
_MARKS = {
    "distributionchannel": ({"preview", "test"}, "a preview or test of the survey"),
    "trialtype": ({"study"}, "what was shown, in a trial of the type study"),
}


def _take_header(table: Table, spellings: Spellings) -> None:
    """Take the first row for the header if it has a known label, though it looked like data."""
    if not table.has_header and table.sample and find_columns(table.sample[0], spellings):
        (table.header_line, table.labels), *rows = table.rows
        table.has_header = True
        _set_rows(table, rows)


def _skip_survey_header(table: Table) -> None:
    """Skip the rows in which a survey words its questions and gives their ids, below its header.

    Those rows repeat the labels, so the header itself may have been taken for data.
    """
    rows = list(table.rows)
    ids = [at for at, (_, cells) in enumerate(rows[:3]) if any(map(_IMPORT_ID.match, cells))]
    extra = ids[0] + 1 if ids else 0
    while not ids and extra < 2 and _heads_numbers(table.sample[extra:]):
        extra += 1
    if not extra:
        return
    if not table.has_header:
        table.header_line, table.labels = rows.pop(0)
        table.has_header, extra = True, extra - 1
    reason = "more rows of the header, as Qualtrics writes them"
    for line, _ in rows[:extra]:
        table.skipped[reason].append(line)
    if extra and not ids and "responseid" not in map(plain_label, (*table.labels, *rows[0].cells)):
        table.cautions.append(f"{table.origin}: {table.skipping(reason)} Check that it is no data.")
    # Older exports of Qualtrics label their own columns V1 to V10, and name them in the next row.
    pairs = zip(table.labels, rows[0].cells if extra else table.labels, strict=True)
    table.labels = [name if re.fullmatch(r"V\d+", label) else label for label, name in pairs]
    _set_rows(table, rows[extra:])


def _heads_numbers(rows: Sequence[Sequence[str]]) -> bool:
    """Return whether the first row looks like part of a header, and not like a response.

    It does if it has no number or date, while two or more of its columns hold only those from the
    third row on.
    """

    def is_figure(cell: str) -> bool:
        return is_number(cell) or bool(_DATE.match(cell))

    if len(rows) < 3 or any(map(is_figure, rows[0])):
        return False
    # The second row may belong to the header too.
    below = (list(filter(None, cells)) for top, _, *cells in zip(*rows[:50], strict=True) if top)
    return sum(bool(cells) and all(map(is_figure, cells)) for cells in below) > 1


def _skip_marked_rows(table: Table) -> None:
    """Skip the rows that a column marks as a survey's preview, or as a word shown for study.

    If every row has the mark, all are kept.
    """
    for at, label in enumerate(map(plain_label, table.labels)):
        marks, reason = _MARKS.get(label, (set(), ""))
        marked = [line for line, cells in table.rows if cells[at] in marks] if marks else []
        if 0 < len(marked) < len(table.sample):
            table.skipped[reason] += marked
            _set_rows(table, [row for row in table.rows if row.cells[at] not in marks])


# JSON

_JSON_START = re.compile(rb'(?:\xef\xbb\xbf)?\s*(?:\[\s*)?\{\s*"')
_SPACE = re.compile(r"\s*")


def _read_json(path: Path, encoding: str | None) -> Table:
    """Return a table with a row for each trial in a file of JSON: objects, or lists of them."""
    text = decode_text(read_bounded(path), path, encoding).strip()
    trials: list[dict[str, Any]] = []
    end, sessions, decoder = 0, 0, json.JSONDecoder()
    with reporting_damage(path, "a list of trials in JSON"):
        # Servers append each session to the same file. The column `record` numbers them.
        while end < len(text):
            value, end = decoder.raw_decode(text, end)
            sessions += 1
            listed = value if isinstance(value, list) else [value]
            trials += ({"record": sessions, **trial} for trial in listed)
            end = space.end() if (space := _SPACE.match(text, end)) else end
        labels = list(dict.fromkeys(key for trial in trials for key in trial))
        rows = [
            Row(number, [_json_text(trial.get(label)) for label in labels])
            for number, trial in enumerate(trials, 1)
        ]
    return Table(path, labels, rows, unit="trial")


def _json_text(value: Any) -> str:
    """Return a value of JSON as the text of a cell.

    A string stays as it is, a list has an entry on each line, and all else is written as JSON.
    """
    if isinstance(value, list):
        return "\n".join(map(_json_text, value))
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def _unpack_json_cells(table: Table) -> None:
    """Give each field of the JSON objects in a column a column of its own, such as response.Q0."""
    fields: dict[str, dict[int, str]] = defaultdict(dict)
    unpacked = [[_unpacked(cell) for cell in cells] for _, cells in table.rows]
    for number, values in enumerate(unpacked):
        for label, value in zip(table.labels, values, strict=True):
            for key, its in value.items() if isinstance(value, dict) else ():
                fields[f"{label}.{key}"][number] = _cell_text(_json_text(its))
    rows = []
    for number, (row, values) in enumerate(zip(table.rows, unpacked, strict=True)):
        kept = ("" if isinstance(value, dict) else _json_text(value) for value in values)
        rows.append(Row(row.line, [*kept, *(field.get(number, "") for field in fields.values())]))
    table.labels = [*table.labels, *fields]
    _set_rows(table, rows)


def _unpacked(cell: str) -> Any:
    """Return the object or list of texts that a cell spells in JSON, or else the cell."""
    if cell.startswith(('{"', '["')):
        with suppress(ValueError, RecursionError):
            return json.loads(cell)
    return cell


# Folders

_TEXT_SUFFIXES = (".txt", ".text", ".md")
_TABLE_SUFFIXES = (".csv", ".tsv", *WORKBOOK_SUFFIXES, ".parquet", ".json")
# What PsychoPy saves beside each table, with the same data.
_COMPANION_SUFFIXES = (".log", ".psydat", ".gz")
_NOT_A_RESPONSE = re.compile(r"[.~]|readme|licen[cs]e|thumbs\.db|desktop\.ini", re.IGNORECASE)


def _read_folder(
    folder: Path, spellings: Spellings, encoding: str | None
) -> tuple[Table, list[str]]:
    """Return the files of a folder's commonest format as one table, and a line for the account."""
    paths = sorted(path for path in folder.iterdir() if not _NOT_A_RESPONSE.match(path.name))
    if len(paths) > MAX_FILES:
        raise LearnwalkError(f"{folder} has more than {MAX_FILES:,} files. Join them in a table.")
    counts = Counter(path.suffix.lower() for path in paths if path.is_file())
    suffix = max(_TABLE_SUFFIXES + _TEXT_SUFFIXES, key=counts.__getitem__)
    if not counts[suffix]:
        raise LearnwalkError(
            f"The folder {folder} has no responses that learnwalk reads. Put a file for each "
            f"reader directly in it, as {', '.join(_TEXT_SUFFIXES + _TABLE_SUFFIXES)}."
        )
    files = [path for path in paths if path.suffix.lower() == suffix and path.is_file()]
    table = _joined(folder, {path.name: _read_member(path, spellings, encoding) for path in files})
    read_stems = {path.stem for path in files}
    left = [
        path.name
        for path in paths
        if path.suffix.lower() not in _COMPANION_SUFFIXES and path.stem not in read_stems
    ]
    if left:
        table.cautions.append(
            f"{folder}: only its {suffix} files were read, and not {first_few(left)}."
        )
    return table, [f"Read {count_of(len(files), f'{suffix} file')} in {folder}."]


def _read_member(path: Path, spellings: Spellings, encoding: str | None) -> Table:
    """Return one file of a folder as a table, which has a single row if it is prose or empty."""
    start = read_start(path, HEAD_SIZE)
    if path.suffix.lower() in _TEXT_SUFFIXES and start.strip() and not _JSON_START.match(start):
        if not looks_like_table(start, spellings, encoding, beyond_doubt=True):
            text = _cell_text(decode_text(read_bounded(path), path, encoding))
            return Table(path, ["text"], [Row(1, [text])])
    elif not start.strip():
        return Table(path, [], [Row(1, [])])
    table = _read_file(path, spellings, encoding)
    if not table.has_header and table.sample:
        raise LearnwalkError(f"{path} has no header. Give it one, or move it out of the folder.")
    return table


def _joined(folder: Path, tables: dict[str, Table]) -> Table:
    """Return the rows of all files under all their labels, with the file's name as last column."""
    keys = list(dict.fromkeys(key for table in tables.values() for key in _keys(table.labels)))
    joined = Table(folder, [*(label for label, _ in keys), FILE_COLUMN], [])
    rows = []
    for name, table in tables.items():
        own = list(_keys(table.labels))
        for line, cells in table.rows:
            by_key = dict(zip(own, cells, strict=True))
            rows.append(Row(f"{line} of {name}", [*(by_key.get(key, "") for key in keys), name]))
        for reason, lines in table.skipped.items():
            joined.skipped[reason] += [f"{line} of {name}" for line in lines]
        joined.cautions += table.cautions
    _set_rows(joined, rows)
    return joined


def _keys(labels: Sequence[str]) -> Iterator[tuple[str, int]]:
    """Yield each label with how often it has come before, so that repeated labels stay apart."""
    seen: Counter[str] = Counter()
    for label in labels:
        yield label, seen[label]
        seen[label] += 1
