"""The refined theory of one setting: a row for each checkpoint, and a column for each metric.

It can cost more than the setting's walks. So by default it is computed ahead only for the
settings whose figures show it, and for any other when it is first asked for.
"""

import math
from collections.abc import Hashable, Iterable
from contextlib import suppress
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike, NDArray

from learnwalk.campaign.campaign import Campaign
from learnwalk.campaign.costs import Cost
from learnwalk.campaign.jobs import Job, Setting
from learnwalk.campaign.studies import read_study
from learnwalk.campaign.tasks import OutdatedError, Stage, Task
from learnwalk.errors import DamagedError

SERIES_SHOWN = ("recall", "shuffling")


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
        tasks = self.tasks(campaign, jobs)
        if not self.only_for_figures(campaign):
            return tasks
        shown = {s for book in {task.book for task in tasks} for s in _shown(campaign, book)}
        return [task for task in tasks if task.jobs[0].setting in shown or Path(task.path).exists()]

    def store(self, task: Task, table: ArrayLike) -> None:
        task.write(table=np.column_stack([task.taus, table]))

    def load(self, task: Task) -> NDArray[np.float64]:
        if task.is_readable():
            return task.read()["table"][:, 1:]
        from learnwalk.model.theory.predict import predict

        table = predict(task.net, *task.reader, taus=task.taus, theory="refined").to_numpy()
        # Kept only to save time: the campaign may be read-only.
        with suppress(OSError, OutdatedError):
            self.store(task, table)
        return table

    def cost(self, task: Task) -> Cost:
        net, reader, checkpoints = task.net, task.reader, task.campaign.settings.checkpoints
        seconds = 5e-9 * checkpoints * net.n**2 * (1 + 3 * (reader.gamma > 0))
        seconds += (reader.beta < math.inf) * (1e-6 * net.n**2 + 1.5e-9 * net.n**3)
        return Cost(0.01 + seconds, 80 * checkpoints, 16 * checkpoints * net.m + 100 * net.n**2)


def _shown(campaign: Campaign, book: str) -> list[Setting]:
    try:
        study = read_study(campaign.root, book)
    except DamagedError:
        # Drawing reports it.
        return []
    return [Setting(book, reader) for name in SERIES_SHOWN for reader in study[name].readers()]


REFINED = RefinedStage()
