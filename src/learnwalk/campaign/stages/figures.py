"""figures/BOOK/: the paper's figures for one book, and their tables."""

from collections.abc import Hashable

from learnwalk.campaign.campaign import Campaign
from learnwalk.campaign.costs import Cost
from learnwalk.campaign.jobs import Job
from learnwalk.campaign.stages.replicas import REPLICAS
from learnwalk.campaign.stages.walk import WALK
from learnwalk.campaign.stamps import Stamp
from learnwalk.campaign.studies import series_bytes
from learnwalk.campaign.tasks import Stage, Task

DRAWN_FROM = "drawn_from"
"""The manifest's checksum, for each figure, of all that the figure depends on."""


class DrawingStage(Stage):
    """A folder with a manifest, which `learnwalk.figures` fills."""

    uses_all_cores = True

    def facts(self, task: Task) -> list[object]:
        series = (series_bytes(task.campaign.root, book) for book in task.digests)
        return [*super().facts(task), *series]

    def is_whole(self, task: Task, stamp: Stamp) -> bool:
        # Drawings of format version 1 lack it, and the refined theory too.
        return super().is_whole(task, stamp) and DRAWN_FROM in stamp

    def only_for_figures(self, campaign: Campaign) -> bool:
        return True


class FiguresStage(DrawingStage):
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
