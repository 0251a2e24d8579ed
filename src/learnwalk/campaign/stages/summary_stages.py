"""Store what is gathered from many jobs: replicas, the summary table, figures and the page."""

import math
from collections.abc import Hashable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from learnwalk.campaign.campaign import Campaign
from learnwalk.campaign.costs import DISK_BLOCK, Cost
from learnwalk.campaign.jobs import Job
from learnwalk.campaign.stages.columns import in_todays_order, stored_names, todays_names
from learnwalk.campaign.stages.job_stages import METRICS, RECONSTRUCT, WALK, expected_cells
from learnwalk.campaign.stages.theory_stages import EXPOSURE, StoredTheory
from learnwalk.campaign.stamps import Stamp, narrowed
from learnwalk.campaign.studies import series_bytes
from learnwalk.campaign.tasks import SettingStage, Stage, Task
from learnwalk.errors import LearnwalkError

if TYPE_CHECKING:
    import pandas as pd

    from learnwalk.model.simulation.replicas import Moments, Replicas

DRAWN_FROM = "drawn_from"
"""This field of a manifest holds, for each figure, a checksum of all that the figure depends on."""


@dataclass(frozen=True, eq=False)
class StoredReplicas:
    """This record holds the statistics of one setting's seeds, beside exposure theory.

    Attributes
    ----------
    seeds : ndarray, shape (replicas,)
        The seeds, in rising order.
    taus : ndarray, shape (checkpoints,)
        The checkpoints.
    names : list of str
        The metrics: learnwalk's, and then the user's own.
    mean, sd, theory : ndarray, shape (checkpoints, metrics)
        The mean and standard deviation of each metric over the seeds, and its prediction.
        Theory has NaN for the user's own.
    theory_cross_overlap : float
        The predicted overlap of two readers at the end of the book.
    at_end : Replicas
        The comparison of the seeds' memories at the end of the book.
    """

    seeds: NDArray[np.int64]
    taus: NDArray[np.int64]
    names: list[str]
    mean: NDArray[np.float64]
    sd: NDArray[np.float64]
    theory: NDArray[np.float64]
    theory_cross_overlap: float
    at_end: "Replicas"

    @property
    def standard_error(self) -> NDArray[np.float64]:
        """Return the standard error of each mean, with shape (checkpoints, metrics)."""
        return self.sd / np.sqrt(len(self.seeds))


class ReplicasStage(SettingStage):
    """The stage `replicas` stores the means, spreads and overlaps of one setting's seeds."""

    name = "replicas"
    needs = (EXPOSURE, RECONSTRUCT, METRICS)

    def store(
        self, task: Task, curves: "Moments", at_end: "Replicas", theory: StoredTheory
    ) -> None:
        """Store the statistics of a setting's seeds, beside what exposure theory predicts.

        `curves` holds each metric's mean and standard deviation at each checkpoint, and `at_end`
        compares the seeds' memories at the end of the book.
        """
        names, _ = METRICS.named_table(Task(task.campaign, METRICS, task.jobs[:1]))
        if curves.mean.shape[1] != len(names):
            raise LearnwalkError(f"The moments must have a column for each of {', '.join(names)}.")
        predicted = np.full_like(curves.mean, np.nan)
        predicted[:, : theory.metrics.shape[1]] = theory.metrics
        arrays = {
            "seeds": np.array(sorted({job.seed for job in task.jobs})),
            "taus": task.taus,
            "columns": names,
            "mean_sd_theory": np.array([curves.mean, curves.sd, predicted]),
            "overlap": at_end.overlap,
            "cross_overlap": np.array([at_end.cross_overlap, theory.curves["cross_overlap"][-1]]),
            "node_count": narrowed(np.rint(at_end.node_probability * at_end.count)),
            "edge_count": narrowed(np.rint(at_end.edge_probability * at_end.count)),
            "asymmetry": np.array([at_end.asymmetry_mean, at_end.asymmetry_sd], dtype=np.float32),
        }
        task.write(arrays)

    def load(self, task: Task) -> StoredReplicas:
        """Return the setting's stored statistics."""
        from learnwalk.model.simulation.replicas import Replicas

        arrays = task.read()
        seeds, taus = arrays["seeds"], arrays["taus"]
        stored = stored_names(arrays)
        mean, sd, theory = in_todays_order(arrays["mean_sd_theory"], stored)
        simulated_overlap, predicted_overlap = arrays["cross_overlap"].tolist()
        asymmetry_mean, asymmetry_sd = arrays["asymmetry"].astype(np.float64)
        at_end = Replicas(
            count=len(seeds),
            overlap=arrays["overlap"],
            cross_overlap=simulated_overlap,
            node_probability=arrays["node_count"] / len(seeds),
            edge_probability=arrays["edge_count"] / len(seeds),
            asymmetry_mean=asymmetry_mean,
            asymmetry_sd=asymmetry_sd,
        )
        names = todays_names(stored)
        return StoredReplicas(seeds, taus, names, mean, sd, theory, predicted_overlap, at_end)

    def cost(self, task: Task) -> Cost:
        net, jobs, checkpoints = task.net, len(task.jobs), task.campaign.configuration.checkpoints
        seconds = 3e-3 + jobs * (5e-4 + 1e-8 * (net.m + expected_cells(task)))
        disk = 5 * net.m + 216 * checkpoints + 8 * min(jobs, 100) ** 2 + DISK_BLOCK
        return Cost(seconds, disk, 200 * net.m + 24 * net.n**2 * (task.reader.beta < math.inf))


REPLICAS = ReplicasStage()


class CollectStage(Stage):
    """The stage `collect` stores results/summary.csv, with a row for each setting."""

    name = "collect"
    needs = (REPLICAS,)
    of_one_book = False

    def path(self, task: Task) -> str:
        return f"{task.campaign.root}/results/manifest.json"

    def inputs(self, task: Task) -> list[object]:
        """Return the task's jobs, and the declared parameters, which are columns of the table."""
        return [*super().inputs(task), *task.campaign.parameters.own.items()]

    def store(self, task: Task, table: "pd.DataFrame") -> None:
        """Write the table as summary.csv, and list it in the manifest."""
        from learnwalk.files.spreadsheet import write_csv

        task.check_writable()
        summary = Path(task.path).with_name("summary.csv")
        write_csv(summary, table)
        task.write_manifest([summary])

    def cost(self, task: Task) -> Cost:
        jobs = len(task.jobs)
        return Cost(0.5 + 1e-4 * jobs, 100 * jobs, 1000 * jobs)


COLLECT = CollectStage()


class DrawingStage(Stage):
    """A drawing stage's result is a folder with a manifest, which `learnwalk.figures` fills."""

    uses_all_cores = True
    code_of = ("refined",)

    def inputs(self, task: Task) -> list[object]:
        """Return the jobs' ids, each book's series, and the declared parameters' defaults."""
        series = (series_bytes(task.campaign.root, book) for book in task.digests)
        return [*super().inputs(task), *series, *task.campaign.parameters.own.items()]

    def is_whole(self, task: Task, stamp: Stamp) -> bool:
        # Drawings of format version 1 lack this field, and the refined theory too.
        return super().is_whole(task, stamp) and DRAWN_FROM in stamp

    def only_for_figures(self, campaign: Campaign) -> bool:
        return True


class FiguresStage(DrawingStage):
    """The stage `figures` stores the paper's figures for one book, with their tables.

    project.py also lets it wait for `refined`, but only so that the theory is computed in parallel.
    The figures rest only on that stage's code: they have it compute whatever it has not stored,
    and campaigns of format version 1 have no such operation.
    """

    name = "figures"
    needs = (WALK, REPLICAS)

    def key(self, job: Job) -> Hashable:
        return job.setting.book

    def path(self, task: Task) -> str:
        return f"{task.campaign.root}/figures/{task.book}/manifest.json"

    def cost(self, task: Task) -> Cost:
        cells = task.net.n**2
        return Cost(8 + 1e-5 * cells, 13e6, 4e8 + 200 * cells + 1000 * len(task.jobs))


FIGURES = FiguresStage()


class PageStage(DrawingStage):
    """The stage `page` stores figures/index.html, with the books side by side and the claims."""

    name = "page"
    needs = (FIGURES,)
    of_one_book = False

    def path(self, task: Task) -> str:
        return f"{task.campaign.root}/figures/manifest.json"

    def cost(self, task: Task) -> Cost:
        books = len({job.setting.book for job in task.jobs})
        return Cost(1 + 0.6 * books, 2.5e6 * books, 4e8 + 1000 * len(task.jobs))


PAGE = PageStage()
