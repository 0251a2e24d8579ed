"""Record what made the work of an operation of the user's own.

learnwalk cannot know what such an operation writes. So it stores only a stamp for each task, by
which it can say that the work is outdated. It never does that work again unasked.
"""

from collections.abc import Iterable
from urllib.parse import quote

from learnwalk.campaign import stamps
from learnwalk.campaign.campaign import Campaign
from learnwalk.campaign.jobs import Job
from learnwalk.campaign.tasks import ResultState, Stage, Task, Verdict


class OwnStage(Stage):
    """An own stage keeps the stamps of one of the user's operations.

    Parameters
    ----------
    name : str
        The operation's name.
    awaited : iterable of Stage
        The stages that its preconditions name, with those of the user's other operations.
    per_job : bool
        Whether it takes each job singly. Its stamps are then in the jobs' folders.
    """

    of_one_book = False
    uses_checkpoints = False

    def __init__(self, name: str, awaited: Iterable[Stage], *, per_job: bool) -> None:
        self.name, self.per_job = name, per_job
        awaited = list(awaited)
        # Only signac-flow knows the groups of the user's own aggregators.
        grouped = [each for each in awaited if isinstance(each, OwnStage) and not each.per_job]
        self.needs = tuple(each for each in awaited if each not in grouped)
        self.code_of = tuple(name for each in grouped for name in each.lineage)

    def path(self, task: Task) -> str:
        name = quote(self.name, safe="")
        if self.per_job:
            return task.campaign.job_file(task.jobs[0], f"{name}.stamp.json")
        return f"{task.campaign.root}/results/own/{name}/{self._group_id(task)}.json"

    def key_of(self, task: Task) -> str:
        return task.jobs[0].id if self.per_job else self._group_id(task)

    def fingerprint(self, task: Task) -> str:
        return stamps.short_checksum(f"{self.key_of(task)} {task.digests}".encode())

    def breadth(self, task: Task) -> int:
        return 0

    def watched(self, task: Task) -> tuple[str, ...]:
        return (task.path,) if self.per_job else ()

    def covering(self, campaign: Campaign, jobs: tuple[Job, ...]) -> list[Task]:
        return [Task(campaign, self, (job,)) for job in jobs]

    def judge_absent(self, task: Task) -> Verdict:
        """Return the verdict on work of the user's own that has no stamp.

        It counts as done, unless the campaign had this operation in format 1 or 2, which wrote no
        such stamps. It is then judged as made by the code and results of that time.
        """
        if not task.campaign.code.has_earlier_results(self.name):
            return Verdict(ResultState.DONE, stamps.EARLIER)
        # Its book is not known, but a job's walk is made again when that is replaced.
        read = dict.fromkeys([need.name for need in self.needs] or ["walk"], stamps.EARLIER)
        return task.judge({"inputs": self.fingerprint(task), "read": read})

    def _group_id(self, task: Task) -> str:
        """Return a checksum of the ids of the task's jobs, which names the file of its stamp."""
        return stamps.short_checksum("".join(job.id for job in task.jobs).encode())
