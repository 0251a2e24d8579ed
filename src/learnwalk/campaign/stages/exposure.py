"""Exposure theory for all the jobs that share a book, αD and β.

ℰ at every checkpoint is megabytes, and is read only to predict. So what is stored is each
reader's predictions, and exposure itself only where figures and tables show it.
"""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING
from zipfile import BadZipFile

import numpy as np
from numpy.typing import NDArray

from learnwalk.campaign.costs import Cost
from learnwalk.campaign.jobs import Job, short
from learnwalk.campaign.stamps import Stamp
from learnwalk.campaign.tasks import Stage, Task
from learnwalk.model.parameters import Reader

if TYPE_CHECKING:
    from learnwalk.model.theory.exposure import Exposure

# The paper looks at spurious edges here, as well as at the end.
MIDWAY = 0.6
CURVES = ("cross_overlap", "node_recall_bound", "edge_recall_bound", "edge_recall_approximation")


@dataclass(frozen=True, eq=False)
class Theory:
    """Of one reader. Tables have a row a checkpoint and a column a metric."""

    metrics: NDArray[np.float64]
    mean_field: NDArray[np.float64]
    curves: dict[str, NDArray[np.float64]]
    at_end: "Exposure"


class ExposureStage(Stage):
    name = "exposure"
    readable_in_part = False

    def key(self, job: Job) -> Hashable:
        book, reader = job.setting
        return book, reader.decay, reader.beta

    def path(self, task: Task) -> str:
        name = f"decay{short(task.reader.decay)}_beta{short(task.reader.beta)}"
        return f"{task.campaign.root}/results/exposure/{task.book}/{name}.npz"

    def facts(self, task: Task) -> list[object]:
        return [task.reader.decay, task.reader.beta]

    def subject(self, task: Task) -> str:
        return f"book={task.book} alpha*D={short(task.reader.decay)} beta={short(task.reader.beta)}"

    def is_whole(self, task: Task, stamp: Stamp) -> bool:
        if stamp["format_version"] == 1:
            return True
        try:
            with np.load(task.path) as archive:
                return set(_readers(task)) <= set(map(tuple, archive["readers"].tolist()))
        except (BadZipFile, KeyError, OSError, ValueError):
            return False

    def matrix_taus(self, task: Task) -> tuple[int, int]:
        """The checkpoints at which all of ℰ is kept, spurious edges too."""
        taus = task.taus
        return taus[np.abs(taus - MIDWAY * task.net.sentences).argmin()], taus[-1]

    def store(self, task: Task, exposure: "Exposure") -> None:
        task.write(
            taus=exposure.taus,
            node=exposure.node[-1:],
            edge=exposure.edge[-1:],
            matrix_taus=np.array(list(exposure.matrices), dtype=np.int64),
            matrices=np.array(list(exposure.matrices.values()), dtype=np.float32),
            **_predictions(exposure, _readers(task)),
        )

    def load(self, task: Task) -> Theory:
        """For the reader of the task's first job."""
        from learnwalk.model.theory.exposure import Exposure

        arrays = _arrays(task)
        taus, node, edge = arrays["taus"], arrays["node"], arrays["edge"]
        if "readers" not in arrays:
            # Format version 1 holds every checkpoint, and no predictions.
            arrays = arrays | _predictions(Exposure(task.net, taus, node, edge, {}), [task.reader])
        place = arrays["readers"].tolist().index(list(task.reader))
        matrices = dict(zip(arrays["matrix_taus"].tolist(), arrays["matrices"], strict=True))
        return Theory(
            metrics=arrays["metrics"][place],
            mean_field=arrays["mean_field"][place],
            curves=dict(zip(CURVES, arrays["curves"][place], strict=True)),
            at_end=Exposure(task.net, taus[-1:], node[-1:], edge[-1:], matrices),
        )

    def cost(self, task: Task) -> Cost:
        net, checkpoints = task.net, task.campaign.settings.checkpoints
        shuffles, readers = task.reader.beta < math.inf, len(_readers(task))
        size = 8 * checkpoints * (net.n + net.m / 2)
        seconds = 0.01 + (4 + readers) * 1e-9 * size
        seconds += shuffles * (1e-6 * net.n**2 + 1.5e-9 * net.n**3)
        disk = size / checkpoints + 176 * checkpoints * readers + 8 * net.n**2 * shuffles
        return Cost(seconds, disk, 5 * size + 72 * net.n**2 * shuffles)


def _readers(task: Task) -> list[Reader]:
    return sorted({job.setting.reader for job in task.jobs})


def _predictions(exposure: "Exposure", readers: list[Reader]) -> dict[str, NDArray]:
    from learnwalk.model.theory.poisson import Prediction, mean_field_reader, predicted_metrics

    metrics, curves = [], []
    # One for each γ.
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
        "metrics": np.array(metrics),
        "curves": np.array(curves),
        "mean_field": np.array([limits[mean_field_reader(reader)] for reader in readers]),
    }


def _arrays(task: Task) -> dict[str, NDArray]:
    """Many settings share one file, which another process may have written again with more."""
    try:
        status = Path(task.path).stat()
    except FileNotFoundError:
        return task.read()
    version = (task.path, status.st_ino, status.st_mtime_ns, status.st_size)
    latest = task.campaign.latest
    if latest.get(task.stage.name, (None,))[0] != version:
        latest[task.stage.name] = (version, task.read())
    return latest[task.stage.name][1]


EXPOSURE = ExposureStage()
