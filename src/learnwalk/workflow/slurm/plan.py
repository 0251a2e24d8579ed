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
        self._needs: dict[str, set[str]] = {}
        for call in calls:
            self.add(call)

    def add(self, call: Call) -> None:
        self._ids[call.operation.name].update(job.id for job in call.jobs)
        self._needs[call.operation.name] = call.operation.needs

    def precedes(self, later: "Footprint", *, or_repeats: bool = False) -> bool:
        """Whether the later work needs any of this, or would do it at the same time."""
        return any(
            not ids.isdisjoint(later._ids[name])
            for name, needs in later._needs.items()
            for earlier, ids in self._ids.items()
            if earlier in needs or (or_repeats and earlier == name)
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
            work = Footprint([call])
            is_new = call.key not in covered or new.precedes(work)
            # A condition that nothing submitted could meet would be submitted for ever.
            if is_new and (coming.precedes(work) or not call.unmet()):
                chosen.append(call)
                coming.add(call)
                new.add(call)
        plan.packs.extend(_sized_packs(chosen, cluster))
    return plan


def _starts_too_soon(queued: QueuedPack, phase: int, new: Footprint) -> bool:
    first = min((call.operation.phase for call in queued.calls), default=None)
    return first == phase and new.precedes(Footprint(queued.calls))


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
