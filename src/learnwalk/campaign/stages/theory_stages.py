"""Store what the theories predict for a campaign's settings: exposure, and the refined theory."""

import math
from collections.abc import Hashable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING
from zipfile import BadZipFile

import numpy as np
from numpy.typing import NDArray

from learnwalk.campaign.campaign import Campaign
from learnwalk.campaign.costs import DISK_BLOCK, Cost
from learnwalk.campaign.jobs import Job
from learnwalk.campaign.parameters import value_text
from learnwalk.campaign.stages.columns import in_todays_order, stored_names, todays_names
from learnwalk.campaign.stages.job_stages import check_passed_on
from learnwalk.campaign.stamp_cache import file_mark
from learnwalk.campaign.stamps import Stamp, short_checksum
from learnwalk.campaign.studies import refined_checkpoints
from learnwalk.campaign.tasks import OutdatedError, SettingStage, Stage, Task
from learnwalk.limits import MAX_REFINED_CONCEPTS
from learnwalk.model.parameters import Reader
from learnwalk.model.theory import theory_serves
from learnwalk.model.theory.refined import refined_holds
from learnwalk.network.temporal import Network

if TYPE_CHECKING:
    import pandas as pd

    from learnwalk.model.theory.exposure import Exposure

# The paper looks at spurious edges this far through the book, as well as at its end.
MIDWAY = 0.6
# The attributes of a Prediction that are stored at every checkpoint, beside the metrics.
CURVES = ("cross_overlap", "node_recall_bound", "edge_recall_bound", "edge_recall_approximation")


@dataclass(frozen=True, eq=False)
class StoredTheory:
    """This record holds what exposure theory predicts for one reader.

    Attributes
    ----------
    metrics, mean_field : ndarray, shape (checkpoints, metrics)
        The metrics by exposure theory, and by its mean-field limit.
    curves : dict of ndarray, each of shape (checkpoints,)
        The cross-overlap, and the bounds on recall, under the names in `CURVES`.
    at_end : Exposure
        The exposure at the last checkpoint.
    """

    metrics: NDArray[np.float64]
    mean_field: NDArray[np.float64]
    curves: dict[str, NDArray[np.float64]]
    at_end: "Exposure"


class ExposureStage(Stage):
    """The stage `exposure` stores exposure theory for all jobs that share a book, αD and β.

    They must also agree in every further parameter.

    ℰ at every checkpoint is megabytes, and is read only to predict. So what is stored is each
    reader's predictions, and exposure itself only where figures and tables show it.
    """

    name = "exposure"
    of_settings = True
    readable_in_part = False

    def key(self, job: Job) -> Hashable:
        book, reader, differing = job.setting
        return book, reader.decay, reader.beta, differing

    def path(self, task: Task) -> str:
        name = f"decay{value_text(task.reader.decay)}_beta{value_text(task.reader.beta)}"
        return f"{task.campaign.root}/results/exposure/{task.book}/{name}{task.setting.file_ending}"

    def inputs(self, task: Task) -> list[object]:
        return [task.reader.decay, task.reader.beta, *task.setting.differing]

    def breadth(self, task: Task) -> int:
        return len(_readers(task))

    def subject(self, task: Task) -> str:
        decay, beta = value_text(task.reader.decay), value_text(task.reader.beta)
        further = "".join(f" {k}={value_text(value)}" for k, value in task.setting.differing)
        return f"book={task.book} alpha*D={decay} beta={beta}{further}"

    def is_whole(self, task: Task, stamp: Stamp) -> bool:
        """Return whether the archive can give predictions for every reader of the task."""
        if stamp["format_version"] == 1:
            return True
        # Each of thousands of settings may ask this of one archive, which lists them all.
        stored = task.campaign.cached(
            ("stored readers", task.path),
            lambda: set(map(tuple, _stored_rows(task, "readers"))),
            of=file_mark(task.path),
        )
        return stored.issuperset(_readers(task))

    def matrix_taus(self, task: Task) -> tuple[int, ...]:
        """Return the checkpoints at which all of ℰ is kept, with that of spurious edges.

        Parameters
        ----------
        task : Task
            A task of this stage.

        Returns
        -------
        tuple of int
            The checkpoint nearest to 0.6 of the way through the book, and the last one. There
            are none with a tail, where they would cost much and no figure shows them.
        """
        if task.parameters["tail"] < math.inf:
            return ()
        taus = task.taus
        return taus[np.abs(taus - MIDWAY * task.net.sentences).argmin()], taus[-1]

    def store(self, task: Task, exposure: "Exposure") -> None:
        """Predict for each of the task's readers from `exposure`, and store the predictions."""
        check_passed_on(task, exposure, "the call of `science.specific_exposure`")
        arrays = {
            "taus": exposure.taus,
            "node": exposure.node[-1:],
            "edge": exposure.edge[-1:],
            "matrix_taus": np.array(list(exposure.matrices), dtype=np.int64),
            "matrices": np.array(list(exposure.matrices.values()), dtype=np.float32),
        }
        # Predictions for more readers change nothing for those that were there.
        whole = (exposure.node, exposure.edge, arrays["matrices"])
        content = short_checksum(b"".join(part.tobytes() for part in whole))
        task.write(arrays | _predictions(exposure, _readers(task)), content)

    def load(self, task: Task) -> StoredTheory:
        """Return the predictions for the reader of the task's first job."""
        from learnwalk.model.theory.exposure import Exposure

        arrays = _exposure_arrays(task)
        taus, node, edge = arrays["taus"], arrays["node"], arrays["edge"]
        if "readers" not in arrays:
            # Format version 1 holds every checkpoint, and no predictions.
            arrays = arrays | _predictions(Exposure(task.net, taus, node, edge, {}), [task.reader])
        row = arrays["readers"].tolist().index(list(task.reader))
        matrices = dict(zip(arrays["matrix_taus"].tolist(), arrays["matrices"], strict=True))
        stored, count, tail = stored_names(arrays), len(todays_names([])), task.parameters["tail"]
        return StoredTheory(
            metrics=in_todays_order(arrays["metrics"][row], stored)[:, :count],
            mean_field=in_todays_order(arrays["mean_field"][row], stored)[:, :count],
            curves=dict(zip(CURVES, arrays["curves"][row], strict=True)),
            at_end=Exposure(task.net, taus[-1:], node[-1:], edge[-1:], matrices, tail=tail),
        )

    def cost(self, task: Task) -> Cost:
        net, checkpoints = task.net, task.campaign.configuration.checkpoints
        shuffles, readers = task.reader.beta < math.inf, len(_readers(task))
        size = 8 * checkpoints * (net.n + net.m / 2)
        seconds = 0.01 + (4 + readers) * 1e-9 * size
        seconds += shuffles * (1e-6 * net.n**2 + 1.5e-9 * net.n**3)
        if task.parameters["tail"] < math.inf:
            seconds = 0.2 + 3 * seconds
        disk = size / checkpoints + 176 * checkpoints * readers + 8 * net.n**2 * shuffles
        return Cost(seconds, disk, 5 * size + 72 * net.n**2 * shuffles)


EXPOSURE = ExposureStage()


def _readers(task: Task) -> list[Reader]:
    """Return the distinct readers of a task's jobs, in sorted order."""
    return sorted({job.setting.reader for job in task.jobs})


def _predictions(exposure: "Exposure", readers: list[Reader]) -> dict[str, NDArray]:
    """Return the arrays that store what one exposure predicts, with a row for each reader."""
    from learnwalk.model.theory.poisson import Prediction, mean_field_reader, predicted_metrics

    metrics, curves = [], []
    # Readers with the same γ share their mean-field limit.
    limits = {
        limit: predicted_metrics(Prediction(exposure, limit))
        for limit in set(map(mean_field_reader, readers))
    }
    for reader in readers:
        prediction = Prediction(exposure, reader)
        metrics.append(predicted_metrics(prediction))
        curves.append([getattr(prediction, name) for name in CURVES])
    return {
        "readers": np.array(readers),
        "columns": np.array(todays_names([])),
        "metrics": np.array(metrics),
        "curves": np.array(curves),
        "mean_field": np.array([limits[mean_field_reader(reader)] for reader in readers]),
    }


def _exposure_arrays(task: Task) -> dict[str, NDArray]:
    """Return the arrays of an exposure's archive, without reading the same file twice in a row.

    Many settings share one file, which another process may have written again with more readers.
    """
    try:
        status = Path(task.path).stat()
    except FileNotFoundError:
        return task.read()
    version = (task.path, status.st_ino, status.st_mtime_ns, status.st_size)
    return task.campaign.cached("latest exposure", task.read, of=version)


def _stored_rows(task: Task, name: str) -> list[list[float]]:
    """Return the rows of one array in a task's archive, or none if it cannot be read.

    This skips the checksum, so that status need not read the whole file.
    """
    try:
        with np.load(task.path) as archive:
            return archive[name].tolist()
    except (BadZipFile, KeyError, OSError, ValueError):
        return []


class RefinedStage(SettingStage):
    """The stage `refined` stores the refined theory's metrics for one setting.

    It can cost more than the setting's walks. So by default only the settings and checkpoints that
    the figures draw are computed ahead, and the rest when they are first asked for.
    """

    name = "refined"
    of_settings = True

    def inputs(self, task: Task) -> list[object]:
        return [*task.reader, *task.setting.differing]

    def breadth(self, task: Task) -> int:
        return 0

    def shared_work(self, task: Task) -> Hashable:
        """Return the task's exposure if it shuffles, since efforts without γ share its sums."""
        shares = task.reader.beta < math.inf and task.reader.gamma == 0
        return EXPOSURE.key(task.jobs[0]) if shares else None

    def only_for_figures(self, campaign: Campaign) -> bool:
        return campaign.configuration.refined == "figures"

    def wanted(self, campaign: Campaign, jobs: Iterable[Job]) -> list[Task]:
        """Return the tasks that a run should leave done, and any whose result is already stored.

        A run does the settings that figures draw, or all with `refined = all` in signac.rc. It
        skips those for which the theory does not hold.
        """

        def is_ahead(task: Task) -> bool:
            is_drawn = not task.setting.differing and task.reader in _drawn_checkpoints(task)
            chosen = is_drawn or not self.only_for_figures(campaign)
            return chosen and _serves(task) and not why_left_out(task.net, task.reader.gamma)

        tasks = self.tasks(campaign, jobs)
        return [task for task in tasks if is_ahead(task) or Path(task.path).exists()]

    def taus_ahead(self, task: Task) -> NDArray:
        """Return the checkpoints at which a run computes the refined theory.

        Parameters
        ----------
        task : Task
            A task of this stage.

        Returns
        -------
        ndarray of int
            All checkpoints if signac.rc has `refined = all`. Otherwise those that the figures
            draw for this setting, or only the last if they draw none. They are in rising order.
            While a query or a figure has the body compute more, they include those.
        """
        return np.union1d(self._taus_of_a_run(task), _asked(task)).astype(np.int64)

    def _taus_of_a_run(self, task: Task) -> NDArray:
        if not self.only_for_figures(task.campaign):
            return task.taus
        return np.array(sorted(_drawn_checkpoints(task).get(task.reader, [task.net.sentences])))

    def is_whole(self, task: Task, stamp: Stamp) -> bool:
        """Return whether the archive has every checkpoint that a run computes."""
        return set(self._taus_of_a_run(task)) <= {row[0] for row in _stored_rows(task, "table")}

    def store(self, task: Task, table: "pd.DataFrame") -> None:
        """Store a table of metrics that is indexed by τ, as `predict` returns it."""
        arrays = {
            "table": np.column_stack([table.index, table]),
            "columns": np.array(["tau", *table.columns]),
        }
        is_asked = len(_asked(task)) > 0
        task.campaign.keep("latest refined", arrays, of=task.setting)
        # What was asked for is stored only to save time, and the campaign may be read-only.
        with suppress(*(OSError, OutdatedError) * is_asked):
            # More checkpoints change nothing for what was made from the others.
            task.write(arrays, short_checksum(task.campaign.code.version(self.name).encode()))

    def load(self, task: Task) -> NDArray[np.float64]:
        """Return the metrics, with shape (checkpoints, metrics), computing them if need be."""
        return self.load_at(task, task.taus)

    def load_at(self, task: Task, taus: NDArray) -> NDArray[np.float64]:
        """Return the refined theory's metrics at `taus`, with shape (checkpoints, metrics).

        If any checkpoint is not stored, the body in project.py computes it. All are NaN if the
        theory does not cover the way in which the reader forgets.
        """
        metrics = np.full((len(taus), len(todays_names([]))), np.nan)
        if not _serves(task):
            return metrics
        arrays = task.read() if task.is_readable() else {"table": np.empty((0, 1))}
        if not np.isin(taus, arrays["table"][:, 0]).all():
            arrays = self._compute(task, np.union1d(taus, arrays["table"][:, 0]))
        _, wanted, stored = np.intersect1d(taus, arrays["table"][:, 0], return_indices=True)
        table = in_todays_order(arrays["table"][stored, 1:], stored_names(arrays))
        metrics[wanted] = table[:, : metrics.shape[1]]
        return metrics

    def _compute(self, task: Task, taus: NDArray) -> dict[str, NDArray]:
        """Have project.py compute and store the theory at these checkpoints, and return it."""
        campaign = task.campaign
        campaign.keep("asked of refined", taus, of=task.setting)
        campaign.keep("latest refined", None)
        try:
            if not task.perform():
                from learnwalk.model.theory.predict import predict

                ahead = self.taus_ahead(task)
                self.store(task, predict(task.net, *task.reader, taus=ahead, theory="refined"))
        finally:
            campaign.keep("asked of refined", None)
        return campaign.cached("latest refined", task.read, of=task.setting)

    def cost(self, task: Task) -> Cost:
        net, reader, checkpoints = task.net, task.reader, len(self.taus_ahead(task))
        shuffles, reinforces = reader.beta < math.inf, reader.gamma > 0
        seconds = 1e-8 * checkpoints * net.n**2 * (1 + shuffles + 3 * reinforces)
        # The efforts of one β share most of this, unless they reinforce.
        seconds += shuffles * (3e-7 * net.n**2 + 5e-10 * net.n**3) + reinforces * 1.2e-6 * net.n**2
        disk = 80 * checkpoints + DISK_BLOCK
        return Cost(0.01 + seconds, disk, 16 * checkpoints * net.m + 100 * net.n**2)


REFINED = RefinedStage()


def _asked(task: Task) -> NDArray:
    """Return the checkpoints that `_compute` is asking of the task's body, or an empty array."""
    return task.campaign.cached("asked of refined", lambda: np.empty(0), of=task.setting)


def _serves(task: Task) -> bool:
    """Return whether the refined theory holds for the way in which the task's reader forgets."""
    return theory_serves("refined", task.reader, task.parameters["tail"])


def why_left_out(net: Network, gamma: float) -> str:
    """Return why a campaign skips the refined theory for this book and γ, or "" if it does not.

    The reason is a clause, such as "it is rough at this half-life".
    """
    if net.n > MAX_REFINED_CONCEPTS:
        return f"it takes up to {MAX_REFINED_CONCEPTS:,} concepts"
    if refined_holds(net, gamma):
        return ""
    return f"it is rough at this half-life{' under strong reinforcement' * refined_holds(net)}"


def _drawn_checkpoints(task: Task) -> dict[Reader, set[int]]:
    """Return, by reader, the checkpoints at which the book's figures draw the refined theory."""
    return task.campaign.cached(
        ("drawn checkpoints", task.book),
        lambda: refined_checkpoints(task.campaign.root, task.book, task.taus),
    )
