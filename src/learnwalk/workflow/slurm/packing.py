"""Decide which tasks go into which pack, and which packs must wait for others.

Every way of submitting comes here. Tasks are packed depth by depth, and those of one *kind*, which
ask SLURM for the same, make one job array.
"""

from collections import defaultdict
from collections.abc import Container, Hashable, Iterable
from typing import NamedTuple

from flow import IgnoreConditions

from learnwalk.campaign.configuration import SlurmSection
from learnwalk.workflow.operations import FlowTask, by_depth, by_job, split_by_cost
from learnwalk.workflow.slurm.cluster_queue import QueuedPack
from learnwalk.workflow.slurm.resources import Resources, pack_seconds

Pack = list[FlowTask]


class Choice(NamedTuple):
    """A choice holds what the user asked of one submit. By default that is all that is due."""

    keys: Container[tuple[str, str]] | None = None
    """The keys of the chosen tasks."""
    most: int | None = None
    """The most tasks to send."""
    pack_size: int | None = None
    """The jobs or groups of jobs in each pack, or 0 for all in one. By default cost decides."""
    ignored: IgnoreConditions = IgnoreConditions.NONE


class Work:
    """This record holds the jobs on which some tasks run each operation, to tell what must wait."""

    def __init__(self, tasks: Iterable[FlowTask] = ()) -> None:
        self._job_ids: dict[str, set[str]] = defaultdict(set)
        self._needs: dict[str, set[str]] = {}
        self._writing: set[str] = set()
        self.add(tasks)

    def add(self, tasks: Iterable[FlowTask]) -> None:
        """Record the operations and jobs of more tasks."""
        for operation, jobs in tasks:
            self._job_ids[operation.name].update(job.id for job in jobs)
            self._needs[operation.name] = operation.needs
            if operation.writes_in_jobs:
                self._writing.add(operation.name)

    def is_needed_by(self, task: FlowTask) -> bool:
        """Return whether a task waits for an operation that this work runs on one of its jobs."""
        awaited = (self._job_ids[name] for name in task.operation.needs & self._needs.keys())
        return any(job.id in ids for ids in awaited for job in task.jobs)

    def precedes(self, later: "Work", *, or_repeats: bool = False) -> bool:
        """Return whether the later work must wait for this one, because of a job that they share.

        It must if it needs this work, or if both may write that job's files. With `or_repeats`,
        it also must if both run the same operation.
        """
        return any(
            not ids.isdisjoint(later._job_ids[name])
            for name, needs in later._needs.items()
            for earlier, ids in self._job_ids.items()
            if earlier in needs
            or (earlier in self._writing and name in later._writing)
            or (or_repeats and earlier == name)
        )


class PackPlan:
    """A plan puts into new packs the chosen tasks that no queued pack will do, or will do too soon.

    Parameters
    ----------
    due : iterable of FlowTask
        All tasks that are not complete, and the chosen ones if they are to be done anyway.
    queued : list of QueuedPack
        The campaign's packs that wait or run.
    slurm : SlurmSection
        The [slurm] section of signac.rc, which sets the size of packs.
    choice : Choice
        What the user asked for.

    Attributes
    ----------
    new : list of list of Pack
        The new packs of each kind, each kind after those that it needs.
    kept, cancelled : list of QueuedPack
        The queued packs. Those are cancelled that are in trouble, or could start before new work
        that they need, but never one that runs or is another user's.
    postponed : int
        The number of packs that are left out, since they would pass `max_cluster_jobs`.
    """

    def __init__(
        self, due: Iterable[FlowTask], queued: list[QueuedPack], slurm: SlurmSection, choice: Choice
    ) -> None:
        self.new: list[list[Pack]] = []
        self.kept, self.cancelled = list(queued), list[QueuedPack]()
        self.postponed = 0
        self._slurm, self._choice, self._count = slurm, choice, 0
        self._new_work, self._left_out = Work(), Work()
        self._all_work = Work(task for pack in queued for task in pack.tasks)
        self._cancel([pack for pack in queued if pack.trouble])
        for depth, tasks in by_depth(due).items():
            self._cancel([pack for pack in self.kept if self._starts_too_soon(pack, depth)])
            kinds: dict[Hashable, list[FlowTask]] = defaultdict(list)
            for task in self._to_send(tasks):
                # The time of an operation of the user's own is only a guess, so it goes apart.
                own_name = None if task.operation.stage else task.operation.name
                kinds[own_name, Resources.of_task(task)].append(task)
            for alike in kinds.values():
                packs, most = self._split(alike), slurm.max_cluster_jobs
                self.new.append(packs[:most])
                self._left_out.add(task for pack in packs[most:] for task in pack)
                self.postponed += len(packs[most:])

    def _cancel(self, packs: list[QueuedPack]) -> None:
        """Move the packs from `kept` to `cancelled`, if they are this user's and still wait."""
        for pack in packs:
            if pack.cluster_job.is_mine and not pack.cluster_job.has_started:
                self.kept.remove(pack)
                self.cancelled.append(pack)

    def _starts_too_soon(self, pack: QueuedPack, depth: int) -> bool:
        """Return whether a queued pack has `depth` as its lowest, and needs a task of a new pack.

        Such a pack would not wait for that work. One that redoes complete tasks never counts.
        """
        first = min((task.operation.depth for task in pack.tasks), default=None)
        # What a pack redoes is not due, and would not be sent again.
        is_first = first == depth and not pack.redoes
        return is_first and any(map(self._new_work.is_needed_by, pack.tasks))

    def _to_send(self, tasks: list[FlowTask]) -> list[FlowTask]:
        """Return those of one depth's tasks that go into new packs.

        It records which tasks are sent and which are left out, since later depths rest on that.
        """
        keys, most, _, ignored = self._choice
        counting = (
            pack for pack in self.kept if pack.redoes or IgnoreConditions.POST not in ignored
        )
        covered = {task.key for pack in counting for task in pack.covered}
        # What a cancelled pack would have done is sent again, whether it was chosen or not.
        resent = {task.key for pack in self.cancelled for task in pack.tasks}
        found = []
        for task in tasks:
            if (key := task.key) in covered and not self._new_work.is_needed_by(task):
                continue
            is_chosen = (keys is None or key in keys) and (most is None or self._count < most)
            must_wait = self._left_out.is_needed_by(task)
            # A condition that nothing submitted could meet would be submitted for ever.
            will_be_met = self._all_work.is_needed_by(task) and not must_wait
            if not (is_chosen or key in resent):
                self._left_out.add([task])
            elif will_be_met or IgnoreConditions.PRE in ignored or not task.unmet():
                found.append(task)
                self._count += 1
                self._all_work.add([task])
                self._new_work.add([task])
            elif must_wait:
                self._left_out.add([task])
        return found

    def _split(self, alike: list[FlowTask]) -> list[Pack]:
        """Split tasks of one kind into packs, by the user's pack size or else by their cost.

        Packs that are split by cost are enlarged until their number is at most `max_cluster_jobs`,
        but never beyond what fits into `time_minutes`.
        """
        if (size := self._choice.pack_size) is not None:
            groups = by_job(alike)
            size = size or len(groups)
            starts = range(0, len(groups), size)
            return [[task for group in groups[k : k + size] for task in group] for k in starts]
        costs = {task: task.cost().seconds for task in alike}
        seconds, most = pack_seconds(Resources.of_task(alike[0]), self._slurm, max(costs.values()))
        allowed = self._slurm.max_cluster_jobs
        while len(packs := split_by_cost(alike, costs, seconds)) > allowed and seconds < most:
            seconds = min(seconds * max(1.1, len(packs) / allowed), most)
        return packs
