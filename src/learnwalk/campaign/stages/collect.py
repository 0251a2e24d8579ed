"""results/summary.csv: one row for each setting of the campaign."""

from pathlib import Path
from typing import TYPE_CHECKING

from learnwalk.campaign.costs import Cost
from learnwalk.campaign.stages.replicas import REPLICAS
from learnwalk.campaign.tasks import Stage, Task

if TYPE_CHECKING:
    import pandas as pd


class CollectStage(Stage):
    name = "collect"
    needs = (REPLICAS,)
    of_one_book = False

    def path(self, task: Task) -> str:
        return f"{task.campaign.root}/results/manifest.json"

    def store(self, task: Task, table: "pd.DataFrame") -> None:
        from learnwalk.files.spreadsheet import write_csv

        task.check_writable()
        summary = Path(task.path).with_name("summary.csv")
        write_csv(summary, table)
        task.write_manifest([summary])

    def cost(self, task: Task) -> Cost:
        jobs = len(task.jobs)
        return Cost(0.5 + 1e-4 * jobs, 100 * jobs, 1000 * jobs)


COLLECT = CollectStage()
