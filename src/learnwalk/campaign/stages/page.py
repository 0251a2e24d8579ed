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
        books = len({job.setting.book for job in task.jobs})
        return Cost(1 + 0.6 * books, 2.5e6 * books, 4e8 + 1000 * len(task.jobs))


PAGE = PageStage()
