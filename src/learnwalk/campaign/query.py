"""Give a campaign's stored results as tidy tables, in memory or in a file.

A query has three steps. signac's filters choose jobs. The finished tasks that cover those jobs are
found. Each such task then gives some rows, as `Columns`, and `TABLES` says which for each table.
They are stacked a chunk at a time, so that an export never holds a whole table.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from functools import partial
from itertools import chain, count, groupby, islice
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from tqdm import tqdm

from learnwalk.campaign.campaign import Campaign
from learnwalk.campaign.filters import chosen_jobs
from learnwalk.campaign.jobs import Job
from learnwalk.campaign.row_cache import cached_rows
from learnwalk.campaign.stages.columns import todays_names
from learnwalk.campaign.stages.job_stages import METRICS
from learnwalk.campaign.stages.summary_stages import REPLICAS, StoredReplicas
from learnwalk.campaign.stages.theory_stages import EXPOSURE, REFINED
from learnwalk.campaign.stamp_cache import StampCache
from learnwalk.campaign.tasks import Stage, Task
from learnwalk.errors import LearnwalkError, count_of, warn_user
from learnwalk.files.atomic import replacing
from learnwalk.files.spreadsheet import stream_csv
from learnwalk.files.versions import header
from learnwalk.garbage import seldom_collect_garbage
from learnwalk.model.parameters import Reader

if TYPE_CHECKING:
    from learnwalk.model.theory.poisson import Prediction

Columns = dict[str, Any]
"""The columns of some rows are arrays of one length, or single values that hold for every row."""

CHUNK_ROWS = 100_000


@seldom_collect_garbage()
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
        Conditions on `book`, `D`, `alpha`, `beta`, `gamma`, `tail`, `seed` and your own
        parameters. Each is a value, a list of values, or a mapping of signac's operators. All
        conditions must hold, and `filter` too.

    Returns
    -------
    pandas.DataFrame
        The columns `book`, `D`, `alpha`, `beta` and `gamma`, then `tail` if any job has one, your
        own parameters, and the table's own columns (docs/reference/tables-and-metrics.md). It has
        no rows if nothing matches. A table of settings covers all seeds of a setting if any of them
        matches.

    Raises
    ------
    LearnwalkError
        If the folder is in no campaign; if the table, a key or a book is unknown; if signac cannot
        apply the filter; or if a stored result is damaged.

    Warns
    -----
    LearnwalkWarning
        If jobs are left out because they are unusable, unfinished or outdated.

    Examples
    --------
    >>> lw.results(book="austin", D=[1, 10], beta={"$lt": 1})
    >>> lw.results("my-study", table="summary", gamma=0)
    """
    tasks, further = _select(Campaign(campaign), table, [filter or {}, state_point])
    if not tasks:
        per_job = ["seed", "tau", *todays_names([])] if table == "simulation" else []
        return pd.DataFrame(columns=["book", *Reader._fields, *further, *per_job])
    frames = _chunks(table, _with_progress(tasks, table), further)
    if table == "simulation":
        books = [list(same) for _, same in groupby(tasks, lambda task: task.book)]
        return _joined(frames, sum(len(same) * len(same[0].taus) for same in books))
    return pd.concat(frames, ignore_index=True)


@seldom_collect_garbage()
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
    tasks, further = _select(campaign, table, filters)
    if not tasks:
        raise LearnwalkError("No finished results match. `learnwalk status` shows what is done.")
    books = sorted({task.book for task in tasks})
    digests = {f"book_digest.{book}": campaign.books.load(book).digest for book in books}
    columns: dict[str, None] = {}
    while True:
        frames = _with_columns(_chunks(table, _with_progress(tasks, table), further), columns)
        with suppress(_MoreColumnsError):
            if suffix == ".csv":
                return stream_csv(out, frames)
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
        The columns that docs/reference/tables-and-metrics.md lists for "summary".

    Raises
    ------
    LearnwalkError
        If the result of `replicas` for a setting is missing, outdated or damaged.
    """
    further = _further_columns(task.campaign, task.jobs)
    tasks = _in_order(REPLICAS.tasks(task.campaign, task.jobs), further)
    return pd.concat(_chunks("summary", tasks, further))


# The tables. Each function loads one task's rows, without the columns of its setting.


def _simulation(task: Task) -> Columns:
    """Load one job's metrics at each checkpoint."""
    names, table = METRICS.named_table(task)
    return {"seed": task.seed, "tau": task.taus, **dict(zip(names, table.T, strict=True))}


def _theory(task: Task) -> Columns:
    """Load exposure theory's metrics, its bounds on recall, and the effective efforts."""
    theory, prediction = task.load_for(EXPOSURE), _prediction_at_end(task)
    efforts = {"D_alpha": prediction.D_alpha, "D_gamma": prediction.D_gamma}
    return {"tau": task.taus, **_metric_columns(theory.metrics), **theory.curves, **efforts}


def _refined(task: Task) -> Columns:
    """Load the refined theory's metrics at each checkpoint, computing those that are not stored."""
    return {"tau": task.taus, **_metric_columns(task.load_for(REFINED))}


def _mean_field(task: Task) -> Columns:
    """Load the mean-field theory's metrics at each checkpoint."""
    return {"tau": task.taus, **_metric_columns(task.load_for(EXPOSURE).mean_field)}


def _replicas(task: Task) -> Columns:
    """Load the statistics of a setting's seeds at each checkpoint."""
    return _statistics(task.load(), slice(None))


def _summary(task: Task) -> Columns:
    """Load the statistics of a setting's seeds at the end of the book, with their overlap."""
    stored = task.load()
    return _statistics(stored, slice(-1, None)) | {
        "cross_overlap_mean": stored.at_end.cross_overlap,
        "cross_overlap_theory": stored.theory_cross_overlap,
    }


def _nodes(task: Task) -> Columns:
    """Load each concept's exposure, and its chance of being learned by the end of the book."""
    net, prediction = task.net, _prediction_at_end(task)
    return {
        "concept": np.array(net.concepts, dtype=object),
        "strength": net.strength,
        "first_sentence": net.introduced,
        "exposure": prediction.node_exposure[-1],
        "probability": task.load().at_end.node_probability,
        "probability_theory": prediction.node_probability[-1],
    }


def _edges(task: Task) -> Columns:
    """Load the exposure, chance of being learned and asymmetry of each direction of each edge."""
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


def _overlap(task: Task) -> Columns:
    """Load the overlap of the final memories of each pair of seeds that was stored."""
    stored = task.load()
    overlap = stored.at_end.overlap
    seeds = stored.seeds[: len(overlap)]
    return {
        "seed_a": seeds.repeat(len(seeds)),
        "seed_b": np.tile(seeds, len(seeds)),
        "overlap": overlap.ravel(),
    }


def _metric_columns(table: NDArray) -> Columns:
    """Name the columns of a table of shape (checkpoints, metrics)."""
    return dict(zip(todays_names([]), table.T, strict=True))


def _statistics(stored: StoredReplicas, rows: slice) -> Columns:
    """Return each metric's mean, spread, standard error and prediction at some checkpoints."""
    columns: Columns = {"replicas": len(stored.seeds), "tau": stored.taus[rows]}
    tables = (stored.mean, stored.sd, stored.standard_error, stored.theory)
    for column, name in enumerate(stored.names):
        for suffix, table in zip(("mean", "sd", "se", "theory"), tables, strict=True):
            columns[f"{name}_{suffix}"] = table[rows, column]
    return columns


def _prediction_at_end(task: Task) -> "Prediction":
    """Return what exposure theory predicts for the task's reader at the end of the book."""
    # It brings in Numba, which the other tables do without.
    from learnwalk.model.theory.poisson import Prediction

    return Prediction(task.load_for(EXPOSURE).at_end, task.reader)


class ResultTable(NamedTuple):
    """This record says how one table is made from stored results."""

    load: Callable[[Task], Columns]
    grouping: Stage
    """The stage whose tasks each give some of its rows."""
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


# Choosing tasks

FurtherColumns = dict[str, type]
"""The type of the column of each further parameter that a campaign's tables have."""


def _select(
    campaign: Campaign, table: str, filters: Iterable[Mapping[str, Any]]
) -> tuple[list[Task], FurtherColumns]:
    """Return the finished tasks that give a table's rows for the jobs that match the filters.

    The second value is what `_further_columns` returns for the whole campaign.
    """
    if table not in TABLES:
        raise LearnwalkError(f"table must be one of {', '.join(TABLES)}, not {table!r}.")
    _, grouping, sources = TABLES[table]
    further = _further_columns(campaign, campaign.unvisited.jobs)
    campaign.stamp_cache = StampCache(campaign.root)
    chosen = chosen_jobs(campaign, filters, whole=grouping is REPLICAS)
    if table == "mean_field":
        chosen = [job for job in chosen if job.setting.reader.alpha == 0]
    finished = _finished_tasks(grouping.covering(campaign, tuple(chosen)), sources)
    campaign.stamp_cache.save(prune=False)
    return _in_order(finished, further), further


def _finished_tasks(tasks: list[Task], sources: tuple[Stage, ...]) -> list[Task]:
    """Return the tasks whose jobs have a readable result of each stage in `sources`.

    It warns of the others.
    """
    finished, left_out = [], Counter[str]()
    for task in tasks:
        for source in sources:
            if not (needed := Task(task.campaign, source, task.jobs)).is_readable():
                left_out[needed.verdict().cause] += len(task.jobs)
                break
        else:
            finished.append(task)
    for cause, jobs in left_out.items():
        why = f"outdated, since {cause}" if cause else "unfinished or stale"
        warn_user(
            f"Left out {count_of(jobs, 'job')} with results that are {why}. "
            "`learnwalk run` computes them."
        )
    return finished


def _in_order(tasks: list[Task], further: FurtherColumns) -> list[Task]:
    """Sort tasks by book and then by each parameter's value, whether it is the default or not.

    If there are no `further` columns, the tasks are in that order already.
    """
    return sorted(tasks, key=lambda t: (t.book, *t.parameters.values())) if further else tasks


def _further_columns(campaign: Campaign, jobs: Iterable[Job]) -> FurtherColumns:
    """Return the column type of each parameter that tables show beyond the paper's four.

    Those are the declared parameters, and any other that one of the jobs changes.
    """
    settings = {job.setting.differing for job in jobs}
    fractional = {name for each in settings for name, value in each if isinstance(value, float)}
    defaults = campaign.parameters.in_use(settings)
    return {name: float if name in fractional else type(value) for name, value in defaults.items()}


# Stacking and writing rows


def _chunks(table: str, tasks: Iterable[Task], further: FurtherColumns) -> Iterator[pd.DataFrame]:
    """Yield a table's rows for these tasks, in frames of about `CHUNK_ROWS` rows at most."""
    if table == "simulation":
        yield from _simulation_chunks(iter(tasks), further)
        return
    parts: list[Columns] = []
    lengths: list[int] = []
    rows = 0
    for task in tasks:
        parts.append(_setting_columns(task, further) | (own := TABLES[table].load(task)))
        lengths.append(next(len(c) for c in own.values() if isinstance(c, np.ndarray)))
        rows += lengths[-1]
        if rows >= CHUNK_ROWS or len(parts) >= CHUNK_ROWS // 100:
            yield pd.DataFrame(_stack(parts, lengths), copy=False)
            parts, lengths, rows = [], [], 0
    if parts:
        yield pd.DataFrame(_stack(parts, lengths), copy=False)


def _simulation_chunks(tasks: Iterator[Task], further: FurtherColumns) -> Iterator[pd.DataFrame]:
    """Yield the rows of jobs in frames, of which the full ones go through the cache of rows."""
    for chunk in count():
        if (first := next(tasks, None)) is None:
            return
        size = max(CHUNK_ROWS // max(len(first.taus), 100), 1)
        jobs = [first, *islice(tasks, size - 1)]
        load = partial(_simulation_columns, jobs)
        own = cached_rows(jobs, chunk, load) if len(jobs) == size else load()
        settings = [list(seeds) for _, seeds in groupby(jobs, lambda task: task.setting)]
        parts = [_setting_columns(seeds[0], further) for seeds in settings]
        lengths = [len(seeds) * len(seeds[0].taus) for seeds in settings]
        yield pd.DataFrame(_stack(parts, lengths) | own, copy=False)


def _simulation_columns(tasks: list[Task]) -> dict[str, NDArray]:
    """Load the metrics of several jobs, and join them into one array for each column."""
    parts = [_simulation(task) for task in tasks]
    return _stack(parts, [len(part["tau"]) for part in parts])


def _setting_columns(task: Task, further: FurtherColumns) -> Columns:
    """Return the columns with which every table begins: the book, and then each parameter."""
    values = {name: kind(task.parameters[name]) for name, kind in further.items()}
    return {"book": task.book, **task.reader._asdict(), **values}


def _stack(parts: list[Columns], lengths: list[int]) -> Columns:
    """Join the rows of several tasks into whole columns, repeating each single value for its rows.

    A metric of the user's own is NaN for the tasks that did not store it.
    """
    examples: Columns = {}
    for part in parts:
        examples |= part
    columns: Columns = {}
    for name, example in examples.items():
        if isinstance(example, np.ndarray):
            sized = zip(parts, lengths, strict=True)
            values = [part[name] if name in part else np.full(n, np.nan) for part, n in sized]
            columns[name] = np.concatenate(values)
        else:
            # pandas converts text slowly, so it gets each value before that is repeated.
            convert = pd.Index if isinstance(example, str) else np.array
            columns[name] = convert([part[name] for part in parts]).repeat(lengths)
    return columns


def _joined(frames: Iterable[pd.DataFrame], rows: int) -> pd.DataFrame:
    """Join frames that have so many rows in all. `pd.concat` would hold the whole table twice.

    A metric of the user's own is NaN for the frames that lack it.
    """
    columns: Columns = {}
    start = 0
    for frame in frames:
        for name in map(str, frame):
            column = frame[name]
            if not pd.api.types.is_numeric_dtype(column):
                columns.setdefault(name, []).append(column)
                continue
            if name not in columns:
                columns[name] = np.empty(rows, column.dtype)
                if column.dtype == float:
                    columns[name].fill(np.nan)
            columns[name][start : start + len(frame)] = column
        start += len(frame)
    text = {k: pd.concat(c, ignore_index=True) for k, c in columns.items() if isinstance(c, list)}
    return pd.DataFrame(columns | text, copy=False)


class _MoreColumnsError(Exception):
    """A later frame has a column that the file lacks, so the file must be begun again."""


def _with_columns(frames: Iterable[pd.DataFrame], names: dict[str, None]) -> Iterator[pd.DataFrame]:
    """Yield each frame with exactly the columns in `names`, an ordered set that grows in place.

    If a frame after the first adds a column, this raises `_MoreColumnsError`, so that the caller
    can start again with the fuller `names`.
    """
    for number, frame in enumerate(frames):
        known = len(names)
        names |= dict.fromkeys(frame.columns)
        if number and len(names) > known:
            raise _MoreColumnsError
        yield frame if list(frame) == list(names) else frame.reindex(columns=list(names))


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
