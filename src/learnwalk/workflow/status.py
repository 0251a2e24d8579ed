"""Say which tasks are done, queued, waiting and outdated, and what the rest will cost."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterator

from learnwalk.campaign.campaign import campaign_of
from learnwalk.campaign.costs import Cost, total_cost
from learnwalk.campaign.stages.job_stages import JobStage
from learnwalk.campaign.stamps import ClosedFileError
from learnwalk.campaign.tasks import ResultState, Task
from learnwalk.errors import count_of
from learnwalk.workflow.operations import FlowTask, ProjectBase
from learnwalk.workflow.outdated import Outdated
from learnwalk.workflow.slurm.cluster_queue import read_queue
from learnwalk.workflow.slurm.endings import describe_endings

WHOLE_CAMPAIGN = "(all)"
_COUNTED = ("done", "queued", "waiting", "outdated")


def show_status(project: ProjectBase) -> None:
    """Print what `learnwalk status` shows: the table of tasks, and then what needs the user."""
    jobs, unusable = project.campaign.listing
    if jobs:
        queue = read_queue(project, glance=True)
        queued = {task.key for pack in queue.packs for task in pack.covered}
        survey = _Survey(project, queued)
        print(*survey.table(), *survey.advice(), sep="\n")
        if project.campaign.stamp_cache:
            project.campaign.stamp_cache.save()
        lines = [*describe_endings(project, queue, survey.waiting), *queue.remarks()]
        if queue.packs and survey.waiting and not lines:
            count = count_of(len(survey.waiting), "task")
            lines = [f"No cluster job will do {count}. `python project.py submit` sends those."]
        for line in lines:
            print(line)
    if unusable:
        count, (job_id, reason) = count_of(len(unusable), "job"), next(iter(unusable.items()))
        print(f"{count} cannot be run, such as {job_id}: {reason} `learnwalk verify` names all.")
    if not jobs and not unusable:
        print("The campaign has no jobs. Add some with `python init.py --preset quick`.")


class _Survey:
    """A survey counts a campaign's tasks in each state, for each book and operation.

    `queued` holds the keys of the tasks that a cluster job will do.
    """

    def __init__(self, project: ProjectBase, queued: Container[tuple[str, str]]) -> None:
        self._counts: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
        self._costs: dict[tuple[str, str], list[Cost]] = defaultdict(list)
        self._outdated, self._closed = Outdated(), list[FlowTask]()
        self.waiting: set[tuple[str, str]] = set()
        """The keys of the tasks that are due, and that no cluster job will do."""
        for task in self._uncounted_tasks(project):
            row = (_book_of(task), task.operation.name)
            self._counts[row][state := self._state(task, queued)] += 1
            is_estimated = task.operation.stage or "walltime" in task.operation.directives
            if is_estimated and state not in ("done", "closed"):
                self._costs[row].append(task.cost())

    def table(self) -> list[str]:
        """Return the status table's lines: a row for each book and operation, then the total."""
        counts, costs = self._counts, self._costs
        rows = sorted(counts, key=lambda row: (row[0] == WHOLE_CAMPAIGN, row[0]))
        book, name = (max(map(len, each)) for each in zip(("book", "stage"), *rows, strict=True))
        line = (f"{{:<{book}}}  {{:<{name}}}" + "  {:>8}" * len(_COUNTED) + "  {:>9}" * 2).format
        lines = [line("book", "stage", *_COUNTED, "CPU time", "disk")]
        due = [row for row in rows if any(counts[row][state] for state in _COUNTED[1:])]
        for row in rows:
            unestimated = ("?", "?") if row in due else ("-", "-")
            needs = _time_and_disk(costs[row]) if costs[row] else unestimated
            lines.append(line(*row, *(f"{counts[row][state]:,}" for state in _COUNTED), *needs))
        if not due:
            return lines if self._closed else [*lines, "All is done."]
        time, disk = _time_and_disk([cost for row in due for cost in costs[row]])
        unknown = "" if all(costs[row] for row in due) else ", beside the rows marked ?"
        total = f"Still needed, by estimate: {time} of CPU time and {disk} of disk{unknown}."
        return [*lines, total]

    def advice(self) -> list[str]:
        """Return the lines that say why results are outdated or cannot be read, and what to do."""
        lines = [*self._outdated.advice_on_stages(), *self._outdated.advice_on_own()]
        if self._closed and (task := self._closed[0].stamped_task):
            count = count_of(len(self._closed), "stored result")
            lines.append(f"The table leaves out {count}. {ClosedFileError(task.path)}")
        return lines

    def _uncounted_tasks(self, project: ProjectBase) -> Iterator[FlowTask]:
        """Count the jobs' finished built-in tasks in a quick way, and yield all other tasks."""
        campaign = project.campaign
        for one in project.workflow.values():
            tested = [getattr(condition, "stages", None) for condition in one.post]
            if not (one.per_job and isinstance(one.stage, JobStage) and tested == [(one.stage,)]):
                yield from project.tasks([one])
                continue
            for job in campaign.listing.jobs:
                if Task(campaign, one.stage, (job,)).is_done():
                    self._counts[job.setting.book, one.name]["done"] += 1
                else:
                    yield FlowTask(one, (campaign.signac_jobs[job.id],))

    def _state(self, task: FlowTask, queued: Container[tuple[str, str]]) -> str:
        """Return a task's column in the table, such as "queued", or "closed" if it is unreadable.

        It also records the task for `advice` and in `waiting`, where those apply.
        """
        is_complete, is_own = task.is_complete(), not task.operation.stage
        if is_complete and not is_own:
            return "done"
        state, _, cause = task.verdict()
        if is_complete and not cause:
            return "done"
        if task.key in queued:
            return "queued"
        if state is ResultState.CLOSED:
            self._closed.append(task)
            return "closed"
        if not is_complete:
            self.waiting.add(task.key)
        if cause and (is_complete or not is_own):
            self._outdated.add(task, cause)
            return "outdated"
        return "waiting"


def _book_of(task: FlowTask) -> str:
    """Return the book that a task is counted under, or "(all)" if it is not of a single book."""
    stage, campaign = task.operation.stage, campaign_of(task.jobs[0])
    if stage:
        return campaign.job(task.jobs[0]).setting.book if stage.of_one_book else WHOLE_CAMPAIGN
    usable = (job for job in task.jobs if job.id not in campaign.listing.unusable)
    books = {campaign.job(job).setting.book for job in usable}
    return books.pop() if len(books) == 1 else WHOLE_CAMPAIGN


def _time_and_disk(costs: list[Cost]) -> tuple[str, str]:
    """Return the total time and the total disk space of some costs, as text."""
    whole = total_cost(costs)
    return whole.time_text, whole.disk_text
