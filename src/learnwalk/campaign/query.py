"""Choose jobs with signac's filters, and give their results as one table or file."""

import io
import json
import re
import warnings
from collections.abc import Iterable, Mapping
from contextlib import redirect_stderr
from itertools import chain
from pathlib import Path
from typing import Any

import pandas as pd
from signac.errors import JobsCorruptedError
from signac.filterparse import parse_filter_arg
from tqdm import tqdm

from learnwalk.campaign.campaign import Campaign
from learnwalk.campaign.jobs import STATE_POINT_KEYS, Job
from learnwalk.campaign.stages.metrics import METRICS, document_agrees
from learnwalk.campaign.tables import chunks, finished_tasks
from learnwalk.campaign.tasks import Task
from learnwalk.errors import DamagedError, LearnwalkError, LearnwalkWarning, count_of
from learnwalk.files.atomic import replacing
from learnwalk.files.spreadsheet import stream_csv
from learnwalk.files.versions import header
from learnwalk.model import metrics
from learnwalk.model.parameters import Reader


def results(
    campaign: Path | str = ".",
    filter: Mapping[str, Any] | None = None,
    *,
    table: str = "simulation",
    **state_point: Any,
) -> pd.DataFrame:
    """A campaign's results as a tidy table. By default a row is one job at one checkpoint.

    Choose jobs by keyword, as in `book="austin", D=[1, 10], beta={"$lt": 1}`, or with any signac
    `filter`. `table` is "simulation", "theory", "refined", "mean_field", "replicas", "summary",
    "nodes", "edges" or "overlap". Unfinished jobs are left out with a warning.
    """
    tasks = select(Campaign(campaign), table, [filter or {}, state_point])
    if not tasks:
        per_job = ["seed", "tau", *metrics.METRICS] if table == "simulation" else []
        return pd.DataFrame(columns=["book", *Reader._fields, *per_job])
    return pd.concat(chunks(table, _with_progress(tasks, table)), ignore_index=True)


def export(campaign: Campaign, out: Path, table: str, filters: list[Mapping[str, Any]]) -> int:
    """Stream a table into a .csv or .parquet file, and return the number of rows."""
    suffix = out.suffix.lower()
    if suffix not in (".csv", ".parquet"):
        raise LearnwalkError(f"{out} must end in .csv or .parquet.")
    tasks = select(campaign, table, filters)
    if not tasks:
        raise LearnwalkError("No finished results match. `learnwalk status` shows what is done.")
    frames = chunks(table, _with_progress(tasks, table))
    if suffix == ".csv":
        return stream_csv(out, frames)
    books = sorted({task.book for task in tasks})
    digests = {f"book_digest.{book}": campaign.books.load(book).digest for book in books}
    return _stream_parquet(out, frames, header(table) | digests)


def _stream_parquet(out: Path, frames: Iterable[pd.DataFrame], stamp: Mapping[str, Any]) -> int:
    import pyarrow as pa
    from pyarrow.parquet import ParquetWriter

    parts = (pa.Table.from_pandas(frame, preserve_index=False) for frame in frames)
    first = next(parts)
    schema = first.schema.with_metadata({key: str(value) for key, value in stamp.items()})
    rows = 0
    out.parent.mkdir(parents=True, exist_ok=True)
    with (
        replacing(out) as temporary,
        temporary.open("wb") as file,
        ParquetWriter(file, schema) as to,
    ):
        for part in chain([first], parts):
            to.write_table(part)
            rows += len(part)
    return rows


def _with_progress(tasks: list[Task], table: str) -> Iterable[Task]:
    return tqdm(tasks, table, disable=None, leave=False, delay=1)


def parse_filter(words: list[str]) -> Mapping[str, Any]:
    """A filter as it is typed after `signac find`."""
    try:
        # signac explains its reading on stderr.
        with redirect_stderr(io.StringIO()):
            return parse_filter_arg(words)
    except ValueError as error:
        raise LearnwalkError(f"The filter {' '.join(words)!r} cannot be read: {error}") from None


def select(campaign: Campaign, table: str, filters: Iterable[Mapping[str, Any]]) -> list[Task]:
    jobs, unusable = campaign.listing
    if unusable:
        job_id, reason = next(iter(unusable.items()))
        warnings.warn(
            f"Left out {count_of(len(unusable), 'unusable job')}, such as {job_id}: {reason}",
            LearnwalkWarning,
            stacklevel=3,
        )
    if clauses := [_normalised(campaign, query) for query in filters if query]:
        jobs = _matching(campaign, jobs, clauses)
    return finished_tasks(campaign, table, set(jobs))


def _matching(campaign: Campaign, jobs: list[Job], clauses: list[dict[str, Any]]) -> list[Job]:
    def found(among: list[Job], clauses: list[dict[str, Any]]) -> list[Job]:
        ids = campaign.matching({"$and": clauses}) if clauses else {job.id for job in among}
        return [job for job in among if job.id in ids]

    try:
        if any(map(_names_metrics, clauses)):
            jobs = found(jobs, [clause for clause in clauses if not _names_metrics(clause)])
            jobs = _with_current_documents(campaign, jobs)
        return found(jobs, clauses)
    except (JobsCorruptedError, json.JSONDecodeError):
        raise DamagedError(
            "A job's state point or document is damaged. Run `learnwalk verify --repair`."
        ) from None
    except LearnwalkError:
        raise
    except (KeyError, TypeError, ValueError, re.error) as error:
        raise LearnwalkError(f"signac cannot apply the filter {clauses}: {error}") from None


def _names_metrics(part: object) -> bool:
    if isinstance(part, Mapping):
        named = (word for key in part for word in str(key).split("."))
        return any(word in metrics.METRICS for word in named) or _names_metrics([*part.values()])
    return isinstance(part, list) and any(map(_names_metrics, part))


def _with_current_documents(campaign: Campaign, jobs: list[Job]) -> list[Job]:
    tasks = METRICS.tasks(campaign, jobs)
    current = [task.jobs[0] for task in tasks if task.is_done() and document_agrees(task)]
    if len(current) < len(jobs):
        warnings.warn(
            f"Left out {count_of(len(jobs) - len(current), 'job')} that the filter cannot judge: "
            "the final metrics in their documents are missing, stale or edited. "
            "`learnwalk verify --repair` and `learnwalk run` bring them up to date.",
            LearnwalkWarning,
            stacklevel=5,
        )
    return current


def _normalised(campaign: Campaign, query: Mapping[str, Any]) -> dict[str, Any]:
    """Catch misspelt keys, which signac would match with nothing, and read "inf" as a number."""
    if not isinstance(query, Mapping):
        raise LearnwalkError(f'A filter is a mapping such as {{"D.$gt": 1}}, not {query!r}.')
    normalised: dict[str, Any] = {}
    for key, value in query.items():
        name, _, operator = str(key).removeprefix("sp.").partition(".")
        if name in ("$and", "$or"):
            if not isinstance(value, list | tuple):
                raise LearnwalkError(f"{name} takes a list of filters, not {value!r}.")
            value = [_normalised(campaign, clause) for clause in value]
        elif name in ("$not", "sp"):
            value = _normalised(campaign, value)
        elif name in STATE_POINT_KEYS:
            value = _plain(name, value, operator)
            if isinstance(value, list) and not operator:
                value = {"$in": value}
            if name == "book" and not operator:
                _check_books(campaign, value)
        elif name != "doc":
            raise LearnwalkError(
                f"Cannot filter on {key!r}. The state point has {', '.join(STATE_POINT_KEYS)}; "
                "final metrics are named like doc.node_recall."
            )
        normalised[key] = value
    return normalised


def _plain(name: str, value: Any, operator: str) -> Any:
    """Python's own lists and numbers, in place of NumPy's and of text."""
    if isinstance(value, Mapping):
        return {key: _plain(name, inner, key) for key, inner in value.items()}
    if operator in ("$regex", "$type", "$where", "$exists"):
        return value
    if isinstance(value, Iterable) and not isinstance(value, str):
        return [_plain(name, item, operator) for item in value]
    if name == "book":
        return str(value)
    try:
        number = float(str(value))
    except ValueError:
        raise LearnwalkError(f"{name} must be compared with a number, not {value!r}.") from None
    return int(value) if name == "seed" and str(value).isdigit() else number


def _check_books(campaign: Campaign, value: Any) -> None:
    for book in [value] if isinstance(value, str) else value.get("$in", []):
        campaign.books.load(book)
