"""Plan the cluster jobs that take a campaign to its end."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable
from typing import NamedTuple

from learnwalk.campaign.settings import Cluster
from learnwalk.workflow.operations import Call
from learnwalk.workflow.packing import by_phase, pack
from learnwalk.workflow.slurm.queued import QueuedPack
from learnwalk.workflow.slurm.resources import TIME_MARGIN, shape_of


class Footprint:
    """The jobs on which some calls run each operation."""

    def __init__(self, calls: Iterable[Call] = ()) -> None:
        self._ids: dict[str, set[str]] = defaultdict(set)
        self.add(calls)

    def add(self, calls: Iterable[Call]) -> None:
        for operation, jobs in calls:
            self._ids[operation.name].update(job.id for job in jobs)

    def precedes(self, call: Call, *, or_repeats: bool = False) -> bool:
        """Whether the call needs any of this work, or would do it at the same time."""
        names = call.operation.needs | ({call.operation.name} if or_repeats else set())
        return any(
            not self._ids[name].isdisjoint(job.id for job in call.jobs)
            for name in names & self._ids.keys()
        )


class Plan(NamedTuple):
    packs: list[list[Call]]
    """The new packs, each after those that it needs."""
    kept: list[QueuedPack]
    cancelled: list[QueuedPack]
    """Waiting packs that are in trouble, or could start before new work that they need."""


def plan_submission(due: Iterable[Call], queued: list[QueuedPack], cluster: Cluster) -> Plan:
    """Pack the due calls that no queued pack will do."""
    plan = Plan([], list(queued), [])
    new, coming = Footprint(), Footprint(call for each in queued for call in each.calls)

    def cancel(packs: list[QueuedPack]) -> None:
        for each in packs:
            if each.job.is_mine and not each.job.running:
                plan.kept.remove(each)
                plan.cancelled.append(each)

    cancel([each for each in queued if each.trouble])
    for phase, calls in by_phase(due).items():
        cancel([each for each in plan.kept if _starts_too_soon(each, phase, new)])
        covered = {call.key for each in plan.kept for call in each.covered}
        chosen = []
        for call in calls:
            is_new = call.key not in covered or new.precedes(call)
            # A condition that nothing submitted could meet would be submitted for ever.
            if is_new and (coming.precedes(call) or not call.unmet()):
                chosen.append(call)
                coming.add([call])
        new.add(chosen)
        plan.packs.extend(_sized_packs(chosen, cluster))
    return plan


def _starts_too_soon(queued: QueuedPack, phase: int, new: Footprint) -> bool:
    first = min((call.operation.phase for call in queued.calls), default=None)
    return first == phase and any(map(new.precedes, queued.calls))


def _sized_packs(calls: list[Call], cluster: Cluster) -> list[list[Call]]:
    """An operation of the user's own gets its own packs, since its time is only a guess."""
    alike: dict[Hashable, list[Call]] = defaultdict(list)
    for call in calls:
        alike[call.operation.stage is None and call.operation.name, shape_of(call)].append(call)
    packs = []
    for group in alike.values():
        shape, costs = shape_of(group[0]), {call: call.cost().seconds for call in group}
        limit = math.inf if shape.is_timed else (cluster.time_minutes or math.inf)
        seconds = (
            60 * min(cluster.pack_minutes, limit / (2 * TIME_MARGIN)) * shape.processes(cluster)
        )
        while len(sized := pack(group, costs, seconds)) > cluster.max_cluster_jobs:
            seconds *= max(1.1, len(sized) / cluster.max_cluster_jobs)
        packs += sized
    return packs
