"""The refined theory of one setting: a row for each checkpoint, and a column for each metric.

It can cost more than the setting's walks. So by default only the settings and checkpoints that
the figures show are computed ahead, and the rest when they are first asked for.
"""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING
from zipfile import BadZipFile

import numpy as np
from numpy.typing import NDArray

from learnwalk.campaign.campaign import Campaign
from learnwalk.campaign.costs import DISK_BLOCK, Cost
from learnwalk.campaign.jobs import Job
from learnwalk.campaign.shown import refined_taus, shown_grids
from learnwalk.campaign.stamps import Stamp
from learnwalk.campaign.tasks import OutdatedError, Stage, Task
from learnwalk.errors import DamagedError
from learnwalk.limits import MAX_REFINED_CONCEPTS
from learnwalk.model.parameters import Reader
from learnwalk.model.theory.refined.scope import refined_holds
from learnwalk.network.temporal import Network

if TYPE_CHECKING:
    import pandas as pd


def why_left_out(net: Network, gamma: float) -> str:
    """Why a campaign does without the refined theory for such a reader. Empty if it does not."""
    if net.n > MAX_REFINED_CONCEPTS:
        return f"it takes up to {MAX_REFINED_CONCEPTS:,} concepts"
    if refined_holds(net, gamma):
        return ""
    return f"it is rough at this half-life{' under strong reinforcement' * refined_holds(net)}"


class RefinedStage(Stage):
    name = "refined"

    def key(self, job: Job) -> Hashable:
        return job.setting

    def path(self, task: Task) -> str:
        return f"{task.campaign.root}/results/refined/{task.jobs[0].setting.file}"

    def facts(self, task: Task) -> list[object]:
        return [*task.reader]

    def subject(self, task: Task) -> str:
        return str(task.jobs[0].setting)

    def only_for_figures(self, campaign: Campaign) -> bool:
        return campaign.settings.refined == "figures"

    def wanted(self, campaign: Campaign, jobs: Iterable[Job]) -> list[Task]:
        def is_wanted(task: Task) -> bool:
            ahead = not self.only_for_figures(campaign) or task.reader in _shown(task)
            return (ahead and not why_left_out(task.net, task.reader.gamma)) or Path(
                task.path
            ).exists()

        return list(filter(is_wanted, self.tasks(campaign, jobs)))

    def taus_ahead(self, task: Task) -> NDArray:
        """The checkpoints that a run computes."""
        if not self.only_for_figures(task.campaign):
            return task.taus
        return np.array(sorted(_shown(task).get(task.reader, [task.net.sentences])))

    def is_whole(self, task: Task, stamp: Stamp) -> bool:
        try:
            with np.load(task.path) as archive:
                return set(self.taus_ahead(task)) <= set(archive["table"][:, 0])
        except (BadZipFile, KeyError, OSError, ValueError):
            return False

    def store(self, task: Task, table: "pd.DataFrame") -> None:
        """`table` is indexed by τ, as `predict` gives it."""
        task.write(table=np.column_stack([table.index, table]))

    def load(self, task: Task) -> NDArray[np.float64]:
        return self.load_at(task, task.taus)

    def load_at(self, task: Task, taus: NDArray) -> NDArray[np.float64]:
        """At some of the checkpoints, computed now if need be."""
        stored = task.read()["table"] if task.is_readable() else np.empty((0, 1))
        if np.isin(taus, stored[:, 0]).all():
            return stored[np.searchsorted(stored[:, 0], taus), 1:]
        from learnwalk.model.theory.predict import predict

        wider = np.unique(np.concatenate([taus, stored[:, 0], self.taus_ahead(task)]))
        table = predict(task.net, *task.reader, taus=wider, theory="refined")
        # Kept only to save time: the campaign may be read-only.
        with suppress(OSError, OutdatedError):
            self.store(task, table)
        return table.loc[taus].to_numpy()

    def cost(self, task: Task) -> Cost:
        net, reader, checkpoints = task.net, task.reader, len(self.taus_ahead(task))
        shuffles, reinforces = reader.beta < math.inf, reader.gamma > 0
        seconds = 1e-8 * checkpoints * net.n**2 * (1 + shuffles + 3 * reinforces)
        # The efforts of one β share most of this, unless they reinforce.
        seconds += shuffles * (3e-7 * net.n**2 + 5e-10 * net.n**3) + reinforces * 1.2e-6 * net.n**2
        disk = 80 * checkpoints + DISK_BLOCK
        return Cost(0.01 + seconds, disk, 16 * checkpoints * net.m + 100 * net.n**2)


def _shown(task: Task) -> dict[Reader, set[int]]:
    """The checkpoints at which the book's figures show each reader."""
    latest, slot = task.campaign.latest, f"refined shown for {task.book}"
    if slot not in latest:
        shown: dict[Reader, set[int]] = defaultdict(set)
        # Drawing reports a damaged study.
        with suppress(DamagedError):
            grids = shown_grids(task.campaign.root, task.book)
            for (_, reader), taus in refined_taus(grids, task.taus).items():
                shown[reader].update(taus.tolist())
        latest[slot] = (task.book, dict(shown))
    return latest[slot][1]


REFINED = RefinedStage()
