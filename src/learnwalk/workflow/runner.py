"""Run tasks on this machine's cores."""

import os
from collections.abc import Iterator
from contextlib import closing

from tqdm import tqdm

from learnwalk.campaign.costs import task_cost
from learnwalk.campaign.store import Campaign
from learnwalk.campaign.tasks import Task
from learnwalk.workflow.attempts import Outcome, Outcomes, attempt
from learnwalk.workflow.packing import by_phase, pack
from learnwalk.workflow.workers import Workers

# Long enough to hide the hand-over, short enough for all processes to end a phase together.
PACK_SECONDS = 0.1
# About what a process takes to import Numba and load the kernels.
START_SECONDS = 1.0


def available_cores() -> int:
    """The cores that this process was given, which on a cluster is not all that the node has."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    granted = os.environ.get("SLURM_CPUS_PER_TASK", "")
    return min(cores or 1, int(granted)) if granted.isdigit() else cores or 1


def run_tasks(campaign: Campaign, tasks: list[Task], processes: int, outcomes: Outcomes) -> None:
    seconds = sum(task_cost(campaign, task).seconds for task in tasks)
    processes = min(processes, 1 + int(seconds / START_SECONDS))
    bar = tqdm(
        total=seconds,
        disable=None,
        leave=False,
        bar_format="{desc:<11} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}",
    )
    with bar, closing(Workers(campaign.root, processes)) as workers:
        for phase in by_phase(tasks).values():
            packs = pack(campaign, phase, PACK_SECONDS)
            for task, outcome in workers.run(packs) if processes > 1 else _here(campaign, packs):
                outcomes.add(outcome)
                if not bar.disable:
                    bar.set_description_str(task.stage, refresh=False)
                    bar.update(min(task_cost(campaign, task).seconds, seconds - bar.n))


def _here(campaign: Campaign, packs: list[list[Task]]) -> Iterator[tuple[Task, Outcome]]:
    return ((task, attempt(campaign, task)) for tasks in packs for task in tasks)
