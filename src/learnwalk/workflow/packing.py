"""Order due tasks, and cut them into packs of about equal cost."""

from collections import defaultdict
from collections.abc import Iterable

from learnwalk.campaign.costs import task_cost
from learnwalk.campaign.store import Campaign
from learnwalk.campaign.tasks import JOB_STAGES, STAGES, Task, exposure_key


def by_phase(tasks: Iterable[Task]) -> dict[int, list[Task]]:
    phases = defaultdict(list)
    for task in tasks:
        phases[STAGES[task.stage].phase].append(task)
    return dict(sorted(phases.items()))


def pack(campaign: Campaign, tasks: list[Task], seconds: float) -> list[list[Task]]:
    """Split one phase's tasks into packs of up to `seconds`, the costliest pack first.

    The stages of one job stay together and in order. Replicas that share an exposure are
    neighbours, so that it is read once.
    """
    chains = defaultdict(list)
    for task in tasks:
        job = task.jobs[0]
        chains["job" if task.stage in JOB_STAGES else task.stage, exposure_key(job), job].append(
            task
        )
    packs: list[list[Task]] = []
    loads: list[float] = []
    for _, chain in sorted(chains.items()):
        cost = sum(task_cost(campaign, task).seconds for task in chain)
        if not packs or loads[-1] + cost > seconds:
            packs.append([])
            loads.append(0.0)
        packs[-1] += chain
        loads[-1] += cost
    return [packs[place] for place in sorted(range(len(packs)), key=lambda place: -loads[place])]
