"""What is done, queued and waiting, and what the rest will cost."""

from collections import Counter, defaultdict
from typing import NamedTuple

from learnwalk.campaign.costs import Cost, duration_text, size_text, task_cost, total
from learnwalk.campaign.jobs import Job
from learnwalk.campaign.store import Campaign
from learnwalk.campaign.tasks import all_tasks
from learnwalk.workflow.packs import live_packs
from learnwalk.workflow.slurm import ClusterJob

WHOLE_CAMPAIGN = "(all)"


class Row(NamedTuple):
    book: str
    stage: str
    done: int
    queued: int
    waiting: int
    cost: Cost


def summarise(campaign: Campaign, jobs: list[Job], queue: list[ClusterJob]) -> list[Row]:
    queued = {campaign.output(t) for alive in live_packs(campaign.root, queue) for t in alive.tasks}
    counts: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    costs: dict[tuple[str, str], Cost] = defaultdict(Cost)
    for task in all_tasks(jobs):
        key = (task.book or WHOLE_CAMPAIGN, task.stage)
        if campaign.is_done(task):
            counts[key]["done"] += 1
            continue
        in_queue = queued and campaign.output(task) in queued
        counts[key]["queued" if in_queue else "waiting"] += 1
        costs[key] = total([costs[key], task_cost(campaign, task)])
    order = sorted(counts, key=lambda key: (key[0] == WHOLE_CAMPAIGN, key[0]))
    return [
        Row(*key, counts[key]["done"], counts[key]["queued"], counts[key]["waiting"], costs[key])
        for key in order
    ]


def summary_lines(rows: list[Row]) -> list[str]:
    width = max(len(row.book) for row in rows)
    line = f"{{:<{width}}}  {{:<11}}  {{:>8}}  {{:>8}}  {{:>8}}  {{:>9}}  {{:>9}}".format
    lines = [line("book", "stage", "done", "queued", "waiting", "CPU time", "disk")]
    for row in rows:
        needs = (duration_text(row.cost.seconds), size_text(row.cost.disk))
        counts = (f"{count:,}" for count in (row.done, row.queued, row.waiting))
        lines.append(line(row.book, row.stage, *counts, *(needs if row.cost.seconds else "--")))
    needed = total(row.cost for row in rows)
    if not needed.seconds:
        return [*lines, "All is done."]
    time, disk = duration_text(needed.seconds), size_text(needed.disk)
    return [*lines, f"Still needed, by estimate: {time} of CPU time and {disk} of disk."]
