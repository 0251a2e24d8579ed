"""Give a campaign's stored results as tidy tables, in memory or in a file.

A query has three steps. signac's filters choose jobs. The finished tasks that cover those jobs are
found. Each such task then gives one block of rows, and `TABLES` says what the blocks of each table
hold. Blocks are stacked a chunk at a time, so that an export never holds a whole table.
"""

import io
import json
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import redirect_stderr
from itertools import chain
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from signac.errors import JobsCorruptedError
from signac.filterparse import parse_filter_arg
from tqdm import tqdm

from learnwalk.campaign.campaign import Campaign
from learnwalk.campaign.jobs import STATE_POINT_KEYS, Job
from learnwalk.campaign.stages.job_stages import METRICS
from learnwalk.campaign.stages.summary_stages import REPLICAS, StoredReplicas
from learnwalk.campaign.stages.theory_stages import EXPOSURE, REFINED
from learnwalk.campaign.tasks import Stage, Task
from learnwalk.errors import DamagedError, LearnwalkError, count_of, warn_user
from learnwalk.files.atomic import replacing
from learnwalk.files.spreadsheet import stream_csv
from learnwalk.files.versions import header
from learnwalk.model.metrics import METRICS as METRIC_NAMES
from learnwalk.model.parameters import Reader
from learnwalk.model.theory.poisson import Prediction

Block = dict[str, Any]
"""A block's columns are arrays of one length, or single values that hold for every row."""

CHUNK_ROWS = 100_000


def results(
    campaign: Path | str = ".",
    filter: Mapping[str, Any] | None = None,
    *,
    table: str = "simulation",
    **state_point: Any,
) -> pd.DataFrame:
    """Return a campaign's results as a tidy table.

    Parameters
    ----------
    campaign : Path or str
        The campaign's folder, or any folder below it.
    filter : mapping, optional
        Any signac filter, such as `{"doc.node_recall.$gt": 0.9}`.
    table : str
        The table, which decides what a row is:

        - "simulation": a job at a checkpoint.
        - "theory", "refined", "mean_field" or "replicas": a setting at a checkpoint.
        - "summary": a setting at the end of its book.
        - "nodes", "edges" or "overlap": a setting and a concept, a direction of an edge, or a
          pair of seeds.
    **state_point
        Conditions on `book`, `D`, `alpha`, `beta`, `gamma` and `seed`. Each is a value, a list of
        values, or a mapping of signac's operators. All conditions must hold, and `filter` too.

    Returns
    -------
    pandas.DataFrame
        The columns `book`, `D`, `alpha`, `beta` and `gamma`, and then the table's own, which
        docs/querying.md lists. It has no rows if nothing matches. A table of settings covers all
        seeds of a setting if any of them matches.

    Raises
    ------
    LearnwalkError
        If the folder is in no campaign; if the table, a key or a book is unknown; if signac cannot
        apply the filter; or if a stored result is damaged.

    Warns
    -----
    LearnwalkWarning
        If jobs are left out because they are unusable, unfinished or stale.

    Examples
    --------
    >>> lw.results(book="austin", D=[1, 10], beta={"$lt": 1})
    >>> lw.results("my-study", table="summary", gamma=0)
    """
    tasks = _select(Campaign(campaign), table, [filter or {}, state_point])
    if not tasks:
        per_job = ["seed", "tau", *METRIC_NAMES] if table == "simulation" else []
        return pd.DataFrame(columns=["book", *Reader._fields, *per_job])
    return pd.concat(_chunks(table, _with_progress(tasks, table)), ignore_index=True)


def export(campaign: Campaign, out: Path, table: str, filters: list[Mapping[str, Any]]) -> int:
    """Write a table of results to a file, a chunk at a time.

    Parameters
    ----------
    campaign : Campaign
        The campaign.
    out : Path
        The file, whose suffix is .csv or .parquet.
    table : str
        The table, as for `results`.
    filters : list of mapping
        signac filters, all of which a job must match.

    Returns
    -------
    int
        The number of rows written.

    Raises
    ------
    LearnwalkError
        For another suffix, if no finished result matches, or wherever `results` would raise.
    """
    suffix = out.suffix.lower()
    if suffix not in (".csv", ".parquet"):
        raise LearnwalkError(f"{out} must end in .csv or .parquet.")
    tasks = _select(campaign, table, filters)
    if not tasks:
        raise LearnwalkError("No finished results match. `learnwalk status` shows what is done.")
    frames = _chunks(table, _with_progress(tasks, table))
    if suffix == ".csv":
        return stream_csv(out, frames)
    books = sorted({task.book for task in tasks})
    digests = {f"book_digest.{book}": campaign.books.load(book).digest for book in books}
    return _stream_parquet(out, frames, header(table) | digests)


def summary_table(task: Task) -> pd.DataFrame:
    """Return the table "summary" for a task's jobs: a row for each setting, at its book's end.

    Parameters
    ----------
    task : Task
        A task of the stage `collect`.

    Returns
    -------
    pandas.DataFrame
        The columns that docs/querying.md lists for "summary".

    Raises
    ------
    StoredFileError
        If the result of `replicas` for a setting is missing, stale or damaged.
    """
    return pd.concat(_chunks("summary", REPLICAS.tasks(task.campaign, task.jobs)))


def parse_filter(words: list[str]) -> Mapping[str, Any]:
    """Parse the words that would follow `signac find` into a filter."""
    try:
        # signac explains on stderr how it took the words.
        with redirect_stderr(io.StringIO()):
            return parse_filter_arg(words)
    except ValueError as error:
        raise LearnwalkError(f"The filter {' '.join(words)!r} cannot be read: {error}") from None


# The tables. Each function returns one task's block, without the columns of its setting.


def _simulation(task: Task) -> Block:
    """Return one job's metrics at each checkpoint."""
    return {"seed": task.seed, "tau": task.taus, **_metric_columns(task.load())}


def _theory(task: Task) -> Block:
    """Return exposure theory's metrics, bounds and effective efforts at each checkpoint."""
    theory = task.load_for(EXPOSURE)
    prediction = Prediction(theory.at_end, task.reader)
    efforts = {"D_alpha": prediction.D_alpha, "D_gamma": prediction.D_gamma}
    return {"tau": task.taus, **_metric_columns(theory.metrics), **theory.curves, **efforts}


def _refined(task: Task) -> Block:
    """Return the refined theory's metrics at each checkpoint."""
    return {"tau": task.taus, **_metric_columns(task.load_for(REFINED))}


def _mean_field(task: Task) -> Block:
    """Return the mean-field theory's metrics at each checkpoint."""
    return {"tau": task.taus, **_metric_columns(task.load_for(EXPOSURE).mean_field)}


def _replicas(task: Task) -> Block:
    """Return the statistics of a setting's seeds at each checkpoint."""
    return _statistics(task.load(), slice(None))


def _summary(task: Task) -> Block:
    """Return the statistics of a setting's seeds at the end of the book, with their overlap."""
    stored = task.load()
    return _statistics(stored, slice(-1, None)) | {
        "cross_overlap_mean": stored.at_end.cross_overlap,
        "cross_overlap_theory": stored.theory_cross_overlap,
    }


def _nodes(task: Task) -> Block:
    """Return each concept's exposure, and its chance of being learned by the end of the book."""
    net, prediction = task.net, _prediction_at_end(task)
    return {
        "concept": np.array(net.concepts, dtype=object),
        "strength": net.strength,
        "first_sentence": net.introduced,
        "exposure": prediction.node_exposure[-1],
        "probability": task.load().at_end.node_probability,
        "probability_theory": prediction.node_probability[-1],
    }


def _edges(task: Task) -> Block:
    """Return the exposure, chance of being learned and asymmetry of each direction of each edge."""
    net, prediction = task.net, _prediction_at_end(task)
    at_end = task.load().at_end
    names = np.array(net.concepts, dtype=object)
    return {
        "source": names[net.arcs.tail],
        "target": names[net.arcs.head],
        "weight": net.arcs.weight,
        "first_sentence": net.arcs.first,
        "exposure": prediction.edge_exposure[-1].repeat(2),
        "probability": at_end.edge_probability.ravel(),
        "probability_theory": prediction.edge_probability[-1].repeat(2),
        # Adding zero turns -0.0 into 0.0.
        "asymmetry_mean": np.outer(at_end.asymmetry_mean, [1, -1]).ravel() + 0.0,
        "asymmetry_sd": at_end.asymmetry_sd.repeat(2),
        "asymmetry_sd_theory": prediction.asymmetry_sd[-1].repeat(2),
    }


def _overlap(task: Task) -> Block:
    """Return the overlap of the final memories of each pair of seeds that was stored."""
    stored = task.load()
    overlap = stored.at_end.overlap
    seeds = stored.seeds[: len(overlap)]
    return {
        "seed_a": seeds.repeat(len(seeds)),
        "seed_b": np.tile(seeds, len(seeds)),
        "overlap": overlap.ravel(),
    }


def _metric_columns(table: NDArray) -> Block:
    """Name the columns of a table of shape (checkpoints, metrics)."""
    return dict(zip(METRIC_NAMES, table.T, strict=True))


def _statistics(stored: StoredReplicas, rows: slice) -> Block:
    """Return each metric's mean, spread, standard error and prediction at some checkpoints."""
    block: Block = {"replicas": len(stored.seeds), "tau": stored.taus[rows]}
    tables = (stored.mean, stored.sd, stored.standard_error, stored.theory)
    for column, name in enumerate(METRIC_NAMES):
        for suffix, table in zip(("mean", "sd", "se", "theory"), tables, strict=True):
            block[f"{name}_{suffix}"] = table[rows, column]
    return block


def _prediction_at_end(task: Task) -> Prediction:
    """Return what exposure theory predicts for the task's reader at the end of the book."""
    return Prediction(task.load_for(EXPOSURE).at_end, task.reader)


class ResultTable(NamedTuple):
    """This record says how one table is made from stored results."""

    block: Callable[[Task], Block]
    grouping: Stage
    """The stage whose tasks each give one block of rows."""
    sources: tuple[Stage, ...]
    """The stages whose results must be stored first."""


TABLES = {
    "simulation": ResultTable(_simulation, METRICS, (METRICS,)),
    "theory": ResultTable(_theory, REPLICAS, (EXPOSURE,)),
    "refined": ResultTable(_refined, REPLICAS, ()),
    "mean_field": ResultTable(_mean_field, REPLICAS, (EXPOSURE,)),
    "replicas": ResultTable(_replicas, REPLICAS, (REPLICAS,)),
    "summary": ResultTable(_summary, REPLICAS, (REPLICAS,)),
    "nodes": ResultTable(_nodes, REPLICAS, (REPLICAS,)),
    "edges": ResultTable(_edges, REPLICAS, (REPLICAS,)),
    "overlap": ResultTable(_overlap, REPLICAS, (REPLICAS,)),
}


# Choosing jobs


def _select(campaign: Campaign, table: str, filters: Iterable[Mapping[str, Any]]) -> list[Task]:
    """Return the finished tasks that give a table's blocks for the jobs that match the filters."""
    jobs, unusable = campaign.listing
    if unusable:
        job_id, reason = next(iter(unusable.items()))
        warn_user(f"Left out {count_of(len(unusable), 'unusable job')}, such as {job_id}: {reason}")
    if clauses := [_checked_filter(campaign, query) for query in filters if query]:
        jobs = _matching_jobs(campaign, jobs, clauses)
    return _finished_tasks(campaign, table, set(jobs))


def _finished_tasks(campaign: Campaign, table: str, chosen: set[Job]) -> list[Task]:
    """Return a table's tasks that cover a chosen job and can be read, and warn of the others."""
    if table not in TABLES:
        raise LearnwalkError(f"table must be one of {', '.join(TABLES)}, not {table!r}.")
    _, grouping, sources = TABLES[table]
    if table == "mean_field":
        chosen = {job for job in chosen if job.setting.reader.alpha == 0}
    tasks = grouping.tasks(campaign, campaign.listing.jobs)
    wanted = [task for task in tasks if not chosen.isdisjoint(task.jobs)]
    finished = [t for t in wanted if all(t._replace(stage=s).is_readable() for s in sources)]
    if waiting := sum(len(task.jobs) for task in wanted) - sum(len(t.jobs) for t in finished):
        warn_user(
            f"Left out {count_of(waiting, 'job')} with results that are unfinished or stale. "
            "`learnwalk run` computes them."
        )
    return finished


def _matching_jobs(campaign: Campaign, jobs: list[Job], clauses: list[dict[str, Any]]) -> list[Job]:
    """Return the jobs that match every clause. A clause on metrics judges only current ones."""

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
    """Return whether a filter, or a part of one, has the name of a metric in any key."""
    if isinstance(part, Mapping):
        named = (word for key in part for word in str(key).split("."))
        return any(word in METRIC_NAMES for word in named) or _names_metrics([*part.values()])
    return isinstance(part, list) and any(map(_names_metrics, part))


def _with_current_documents(campaign: Campaign, jobs: list[Job]) -> list[Job]:
    """Return the jobs whose documents hold their current final metrics, and warn of the others."""
    tasks = METRICS.tasks(campaign, jobs)
    current = [task.jobs[0] for task in tasks if task.is_done() and METRICS.document_agrees(task)]
    if len(current) < len(jobs):
        warn_user(
            f"Left out {count_of(len(jobs) - len(current), 'job')} that the filter cannot judge: "
            "the final metrics in their documents are missing, stale or edited. "
            "`learnwalk verify --repair` and `learnwalk run` bring them up to date."
        )
    return current


def _checked_filter(campaign: Campaign, query: Mapping[str, Any]) -> dict[str, Any]:
    """Return a filter in the form that signac needs, with "inf" as a number and lists as `$in`.

    A misspelt key or book is an error here, since signac would just match it with nothing.
    """
    if not isinstance(query, Mapping):
        raise LearnwalkError(f'A filter is a mapping such as {{"D.$gt": 1}}, not {query!r}.')
    checked: dict[str, Any] = {}
    for key, value in query.items():
        name, _, operator = str(key).removeprefix("sp.").partition(".")
        if name in ("$and", "$or"):
            if not isinstance(value, list | tuple):
                raise LearnwalkError(f"{name} takes a list of filters, not {value!r}.")
            value = [_checked_filter(campaign, clause) for clause in value]
        elif name in ("$not", "sp"):
            value = _checked_filter(campaign, value)
        elif name in STATE_POINT_KEYS:
            value = _plain_value(name, value, operator)
            if isinstance(value, list) and not operator:
                value = {"$in": value}
            if name == "book" and not operator:
                # Loading raises for a book that does not exist.
                for book in [value] if isinstance(value, str) else value.get("$in", []):
                    campaign.books.load(book)
        elif name != "doc":
            raise LearnwalkError(
                f"Cannot filter on {key!r}. The state point has {', '.join(STATE_POINT_KEYS)}; "
                "final metrics are named like doc.node_recall."
            )
        checked[key] = value
    return checked


def _plain_value(name: str, value: Any, operator: str) -> Any:
    """Convert what a state point's key is compared with into Python's own lists and numbers."""
    if isinstance(value, Mapping):
        return {key: _plain_value(name, inner, key) for key, inner in value.items()}
    if operator in ("$regex", "$type", "$where", "$exists"):
        return value
    if isinstance(value, Iterable) and not isinstance(value, str):
        return [_plain_value(name, item, operator) for item in value]
    if name == "book":
        return str(value)
    try:
        number = float(str(value))
    except ValueError:
        raise LearnwalkError(f"{name} must be compared with a number, not {value!r}.") from None
    return int(value) if name == "seed" and str(value).isdigit() else number


# Stacking and writing blocks


def _chunks(table: str, tasks: Iterable[Task]) -> Iterator[pd.DataFrame]:
    """Yield a table's rows for these tasks, in frames of about `CHUNK_ROWS` rows at most."""
    blocks: list[Block] = []
    lengths: list[int] = []
    rows = 0
    for task in tasks:
        book, reader = task.jobs[0].setting
        own = TABLES[table].block(task)
        blocks.append({"book": book, **reader._asdict(), **own})
        lengths.append(next(len(c) for c in own.values() if isinstance(c, np.ndarray)))
        rows += lengths[-1]
        if rows >= CHUNK_ROWS or len(blocks) >= CHUNK_ROWS // 100:
            yield _stack(blocks, lengths)
            blocks, lengths, rows = [], [], 0
    if blocks:
        yield _stack(blocks, lengths)


def _stack(blocks: list[Block], lengths: list[int]) -> pd.DataFrame:
    """Join blocks into one frame, repeating each single value for all rows of its block."""
    columns = {}
    for name, first in blocks[0].items():
        values = [block[name] for block in blocks]
        if isinstance(first, np.ndarray):
            columns[name] = np.concatenate(values)
        else:
            columns[name] = np.array(values, object if name == "book" else None).repeat(lengths)
    return pd.DataFrame(columns)


def _with_progress(tasks: list[Task], table: str) -> Iterable[Task]:
    """Go through tasks with a progress bar, which shows on a terminal after a second."""
    return tqdm(tasks, table, disable=None, leave=False, delay=1)


def _stream_parquet(out: Path, frames: Iterable[pd.DataFrame], about: Mapping[str, Any]) -> int:
    """Write frames into one Parquet file with `about` as its metadata, and count their rows."""
    import pyarrow as pa
    from pyarrow.parquet import ParquetWriter

    parts = (pa.Table.from_pandas(frame, preserve_index=False) for frame in frames)
    first = next(parts)
    schema = first.schema.with_metadata({key: str(value) for key, value in about.items()})
    rows = 0
    out.parent.mkdir(parents=True, exist_ok=True)
    with (
        replacing(out) as temporary,
        temporary.open("wb") as file,
        ParquetWriter(file, schema) as writer,
    ):
        for part in chain([first], parts):
            writer.write_table(part)
            rows += len(part)
    return rows
