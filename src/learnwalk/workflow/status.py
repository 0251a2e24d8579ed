"""Say which tasks are done, queued and waiting, and what the rest will cost."""

from collections import Counter, defaultdict
from collections.abc import Container

from learnwalk.campaign.campaign import campaign_of
from learnwalk.campaign.tasks import Cost, total_cost
from learnwalk.errors import count_of
from learnwalk.workflow.operations import FlowTask, ProjectBase
from learnwalk.workflow.slurm.cluster_queue import glance_at_queue, read_queue

WHOLE_CAMPAIGN = "(all)"
_COUNTED = ("done", "queued", "waiting")


def show_status(project: ProjectBase) -> None:
    """Print what `learnwalk status` shows: the table of tasks, and then what needs the user."""
    jobs, unusable = project.campaign.listing
    if jobs:
        queue = read_queue(project, glance_at_queue)
        queued = {task.key for pack in queue.packs for task in pack.covered}
        print(*_table_lines(project.tasks(), queued), sep="\n")
        for trouble in queue.troubles():
            print(f"{trouble} `python project.py submit` replaces it.")
    if unusable:
        print(f"{count_of(len(unusable), 'job')} cannot be run. `learnwalk verify` says why.")
    if not jobs and not unusable:
        print("The campaign has no jobs. Add some with `python init.py --preset quick`.")


def _table_lines(tasks: list[FlowTask], queued: Container[tuple[str, str]]) -> list[str]:
    """Return a table with a row for each book and operation, and a last line with the total.

    `queued` holds the keys of the tasks that a cluster job will do.
    """
    counts: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    costs: dict[tuple[str, str], list[Cost]] = defaultdict(list)
    for task in tasks:
        row = (_book_of(task), task.operation.name)
        if task.is_complete():
            counts[row]["done"] += 1
            continue
        counts[row]["queued" if task.key in queued else "waiting"] += 1
        if task.operation.stage or "walltime" in task.operation.directives:
            costs[row].append(task.cost())

    rows = sorted(counts, key=lambda row: (row[0] == WHOLE_CAMPAIGN, row[0]))
    book, name = (max(map(len, column)) for column in zip(("book", "stage"), *rows, strict=True))
    line = f"{{:<{book}}}  {{:<{name}}}  {{:>8}}  {{:>8}}  {{:>8}}  {{:>9}}  {{:>9}}".format
    lines = [line("book", "stage", *_COUNTED, "CPU time", "disk")]
    due = [row for row in rows if counts[row].total() > counts[row]["done"]]
    for row in rows:
        unestimated = ("?", "?") if row in due else ("-", "-")
        needs = _time_and_disk(costs[row]) if costs[row] else unestimated
        lines.append(line(*row, *(f"{counts[row][state]:,}" for state in _COUNTED), *needs))
    if not due:
        return [*lines, "All is done."]
    time, disk = _time_and_disk([cost for row in due for cost in costs[row]])
    unknown = "" if all(costs[row] for row in due) else ", beside the rows marked ?"
    return [*lines, f"Still needed, by estimate: {time} of CPU time and {disk} of disk{unknown}."]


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
