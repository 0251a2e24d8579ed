"""Plan the cluster jobs that take a campaign to its end."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from learnwalk.campaign.costs import PROCESS_BYTES, task_cost, total
from learnwalk.campaign.settings import Cluster
from learnwalk.campaign.store import Campaign
from learnwalk.campaign.tasks import STAGES, Task
from learnwalk.workflow.packing import by_phase, pack
from learnwalk.workflow.packs import LivePack

TITLES = ("simulate", "replicas", "figures", "page")
# Cluster cores and network file systems are often slower than those of the estimates.
TIME_MARGIN, MEMORY_MARGIN = 4, 1.5
# For imports over a network file system, and compiling on a cold Numba cache.
START_MINUTES = 10


class Request(NamedTuple):
    cores: int
    minutes: int
    megabytes: int


class Plan(NamedTuple):
    packs: dict[int, list[list[Task]]]
    """The new packs of each phase."""
    superseded: list[LivePack]
    """Waiting packs that could start before the new work that they need."""


def request_for(campaign: Campaign, tasks: list[Task], cluster: Cluster) -> Request:
    costs = [task_cost(campaign, task) for task in tasks]
    cores, whole = min(cluster.cores, len(tasks)), total(costs)
    seconds = whole.seconds / cores + (max(cost.seconds for cost in costs) if cores > 1 else 0)
    minutes = cluster.time_minutes or START_MINUTES + TIME_MARGIN * seconds / 60
    listed = 1000 * sum(len(task.jobs) for task in tasks)
    memory = cores * (PROCESS_BYTES + MEMORY_MARGIN * whole.memory) + listed
    return Request(cores, math.ceil(minutes), math.ceil(cluster.memory_gb * 1024 or memory / 2**20))


def plan_submission(
    campaign: Campaign, due: Iterable[Task], live: list[LivePack], cluster: Cluster
) -> Plan:
    """Pack the due tasks that no live pack will do."""
    plan = Plan({}, [])
    covered = {campaign.output(task) for alive in live for task in alive.tasks}
    for phase, tasks in by_phase(due).items():
        if plan.packs:
            waiting = (alive for alive in live if not alive.cluster_job.running)
            plan.superseded.extend(alive for alive in waiting if alive.phase == phase)
        else:
            tasks = [task for task in tasks if campaign.output(task) not in covered]
        if tasks:
            plan.packs[phase] = _sized_packs(campaign, tasks, cluster)
    return plan


def awaited(tasks: list[Task], live: list[LivePack]) -> list[str]:
    """The ids of the earlier submissions that a new pack must wait for."""
    phase = STAGES[tasks[0].stage].phase
    if phase:
        # Those of its own phase too, which could overwrite it with an older set of jobs.
        return [alive.cluster_job.id for alive in live if alive.phase <= phase]
    needs = {need for task in tasks for need in task.needs()}.difference(tasks)
    return [alive.cluster_job.id for alive in live if needs and not needs.isdisjoint(alive.tasks)]


def _sized_packs(campaign: Campaign, tasks: list[Task], cluster: Cluster) -> list[list[Task]]:
    minutes = min(cluster.pack_minutes, (cluster.time_minutes or math.inf) / (2 * TIME_MARGIN))
    seconds = 60 * minutes * cluster.cores
    while len(packs := pack(campaign, tasks, seconds)) > cluster.max_cluster_jobs:
        seconds *= max(1.1, len(packs) / cluster.max_cluster_jobs)
    return packs
