"""figures/index.html: the books side by side, and the paper's claims."""

from learnwalk.campaign.costs import Cost
from learnwalk.campaign.stages.figures import FIGURES, DrawingStage
from learnwalk.campaign.tasks import Task


class PageStage(DrawingStage):
    name = "page"
    needs = (FIGURES,)
    of_one_book = False

    def path(self, task: Task) -> str:
        return f"{task.campaign.root}/figures/manifest.json"

    def cost(self, task: Task) -> Cost:
        return Cost(8, 10e6, 4e8 + 1000 * len(task.jobs))


PAGE = PageStage()
