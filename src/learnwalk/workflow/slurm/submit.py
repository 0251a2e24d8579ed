"""Submit a whole campaign as a few cluster jobs that wait for each other.

This is `python project.py submit`. It reads the queue, puts the due tasks that no queued pack will
do into new packs, and sends each to wait for the packs that it needs. A cluster job then runs
`learnwalk run --pack FILE`. What it asks of SLURM is decided in `resources.py`.

If the user chooses operations, jobs or bundles, signac-flow picks the tasks that are eligible now.
Its bundles are sent and recorded as packs are, so that neither way repeats the other's work.
"""

import os
import shlex
import sys
from argparse import ArgumentParser
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from datetime import timedelta
from typing import Any, NamedTuple

from flow import FlowProject
from flow.environment import DefaultSlurmEnvironment
from jinja2 import PackageLoader

from learnwalk.campaign.configuration import SlurmSection, read_section
from learnwalk.errors import LearnwalkError, count_of, first_few
from learnwalk.workflow import flow_adapter
from learnwalk.workflow.flow_adapter import FlowCommand, SubmitArguments
from learnwalk.workflow.operations import FlowTask, ProjectBase, by_depth, split_by_cost
from learnwalk.workflow.runner import RunLog
from learnwalk.workflow.slurm.cluster_queue import (
    ClusterJob,
    ClusterQueue,
    PackFile,
    QueuedPack,
    SlurmError,
    cancel_if_waiting,
    discard_old_packs,
    glance_at_queue,
    new_pack_name,
    note,
    pack_path,
    read_queue,
    record_cluster,
    sbatch,
    scancel_commands,
    squeue,
    write_pack,
)
from learnwalk.workflow.slurm.resources import (
    Resources,
    SbatchOptions,
    bundle_resources,
    directed_options,
    option_value,
    option_words,
    pack_seconds,
    parse_option_line,
    parse_options,
    request_for,
    settle_options,
)


class Slurm(DefaultSlurmEnvironment):
    """This class describes SLURM to signac-flow, on laptops too, so that --pretend works there.

    signac-flow looks for a templates/ folder beside the module of each such class.
    """

    @classmethod
    def is_present(cls) -> bool:
        """Return False, so that only the projects that ask for this environment get it."""
        return False

    @classmethod
    def add_args(cls, parser: ArgumentParser) -> None:
        """Add --partition and --account to the options of `submit`."""
        super().add_args(parser)
        parser.add_argument("--partition", help="Overrides the partition in signac.rc.")
        parser.add_argument("--account", help="Overrides the account in signac.rc.")


def submit(project: ProjectBase, chosen: SubmitArguments, options: dict[str, Any]) -> None:
    """Submit the work that is neither done nor queued, and say what became of it.

    Parameters
    ----------
    project : ProjectBase
        The campaign's project.
    chosen : SubmitArguments
        What the user chose. If that is nothing, all due tasks go in packs.
    options : dict
        The other options of signac-flow's command line, such as `pretend`, `hold` and `flags`.

    Raises
    ------
    LearnwalkError
        If SLURM is absent or refuses a script, or at the end if any job is unusable.
    """
    slurm = read_section(project, "slurm", SlurmSection)
    is_packed = chosen._replace(force=False) == SubmitArguments()
    if not is_packed and not issubclass(flow_adapter.environment_of(project), Slurm):
        FlowProject.submit(project, *chosen, cluster=slurm, **options)
        return

    sender = Sender(project, slurm, options | {"parallel": chosen.parallel})
    ask = glance_at_queue if sender.pretends else squeue
    queue = read_queue(project, ask, also=sender.named_clusters)
    sender.join([pack.cluster_job for pack in queue.packs if not pack.trouble])
    for trouble in queue.troubles():
        note(trouble)
    log, kept = RunLog(), []
    if is_packed:
        log.add_unusable(project.campaign.listing.unusable)
        due = [task for task in project.tasks() if not task.is_complete()]
        kept = _submit_packs(sender, due, queue)
        waiting = "all is queued, running or done" if kept else "the rest waits for its conditions"
        nothing = waiting if due else "all is done"
    else:
        _submit_bundles(sender, chosen, queue)
        nothing = "none of that is eligible and not yet queued"

    if sender.sent or sender.is_trial:
        said = sender.summary([pack.cluster_job for pack in kept])
        print(said, file=sys.stderr if sender.pretends else sys.stdout)
    else:
        print(f"Nothing to submit: {nothing}.")
    log.raise_if_incomplete()


def _submit_packs(sender: "Sender", due: list[FlowTask], queue: ClusterQueue) -> list[QueuedPack]:
    """Send the due tasks as packs that wait for those they need. Return the old packs that stay."""
    plan = plan_packs(due, queue.packs, sender.slurm)
    sender.cancel(plan.cancelled)
    if not sender.is_trial:
        discard_old_packs(sender.project.root, {pack.cluster_job.name for pack in queue.packs})
    earlier = [(pack.cluster_job, JobsByOperation(pack.tasks), True) for pack in plan.kept]
    # A running pack whose list was lost may be doing anything.
    unknown = [pack.cluster_job for pack in plan.kept if pack.trouble and pack.cluster_job.running]
    for tasks in plan.new:
        work = JobsByOperation(tasks)
        after = [job for job, its, is_old in earlier if its.precedes(work, or_repeats=is_old)]
        earlier.append((sender.send_pack(tasks, unknown + after), work, False))
    return plan.kept


def _submit_bundles(sender: "Sender", chosen: SubmitArguments, queue: ClusterQueue) -> None:
    """Send the bundles that signac-flow finds eligible, after cancelling the user's stuck packs."""
    sender.cancel([pack for pack in queue.packs if pack.trouble and pack.cluster_job.is_mine])
    # Otherwise signac-flow would get only a glance at the queue, which may miss what is there.
    sender.project.known_cluster_jobs = queue.for_flow(sender.project)
    for bundle in flow_adapter.eligible_bundles(sender.project, chosen):
        sender.send_bundle(bundle, parallel=chosen.parallel)


# Which tasks go into which pack


class PackPlan(NamedTuple):
    """A plan says which packs to send, and which of those in the queue to keep or cancel."""

    new: list[list[FlowTask]]
    """The new packs, each after those that it needs."""
    kept: list[QueuedPack]
    cancelled: list[QueuedPack]
    """Waiting packs that are in trouble, or could start before new work that they need."""


class JobsByOperation:
    """This record holds the jobs on which some tasks run each operation, to tell what must wait."""

    def __init__(self, tasks: Iterable[FlowTask] = ()) -> None:
        self._job_ids: dict[str, set[str]] = defaultdict(set)
        self._needs: dict[str, set[str]] = {}
        for task in tasks:
            self.add(task)

    def add(self, task: FlowTask) -> None:
        """Record one more task's operation and jobs."""
        self._job_ids[task.operation.name].update(job.id for job in task.jobs)
        self._needs[task.operation.name] = task.operation.needs

    def precedes(self, later: "JobsByOperation", *, or_repeats: bool = False) -> bool:
        """Return whether the later work needs an operation that this work runs on a shared job.

        With `or_repeats`, it also counts if both run the same operation on a shared job.
        """
        return any(
            not ids.isdisjoint(later._job_ids[name])
            for name, needs in later._needs.items()
            for earlier, ids in self._job_ids.items()
            if earlier in needs or (or_repeats and earlier == name)
        )


def plan_packs(due: Iterable[FlowTask], queued: list[QueuedPack], slurm: SlurmSection) -> PackPlan:
    """Put into new packs the due tasks that no queued pack will do, or will do too soon.

    Parameters
    ----------
    due : iterable of FlowTask
        The tasks that are not complete.
    queued : list of QueuedPack
        The campaign's packs that wait or run.
    slurm : SlurmSection
        The [slurm] section of signac.rc, which sets the size of packs.

    Returns
    -------
    PackPlan
        The plan. It never cancels a pack that runs, or one of another user.
    """
    plan = PackPlan([], list(queued), [])
    new_work = JobsByOperation()
    all_work = JobsByOperation(task for pack in queued for task in pack.tasks)

    def cancel(packs: list[QueuedPack]) -> None:
        for pack in packs:
            if pack.cluster_job.is_mine and not pack.cluster_job.running:
                plan.kept.remove(pack)
                plan.cancelled.append(pack)

    cancel([pack for pack in queued if pack.trouble])
    for depth, tasks in by_depth(due).items():
        cancel([pack for pack in plan.kept if _starts_too_soon(pack, depth, new_work)])
        covered = {task.key for pack in plan.kept for task in pack.covered}
        chosen = []
        for task in tasks:
            work = JobsByOperation([task])
            is_new = task.key not in covered or new_work.precedes(work)
            # A condition that nothing submitted could meet would be submitted for ever.
            if is_new and (all_work.precedes(work) or not task.unmet()):
                chosen.append(task)
                all_work.add(task)
                new_work.add(task)
        plan.new.extend(_split_into_packs(chosen, slurm))
    return plan


def _starts_too_soon(pack: QueuedPack, depth: int, new_work: JobsByOperation) -> bool:
    """Return whether a queued pack begins at this depth, and needs some of the new work."""
    first = min((task.operation.depth for task in pack.tasks), default=None)
    return first == depth and new_work.precedes(JobsByOperation(pack.tasks))


def _split_into_packs(tasks: list[FlowTask], slurm: SlurmSection) -> list[list[FlowTask]]:
    """Split the tasks of one depth into packs, keeping apart those that ask for other resources.

    An operation of the user's own gets its own packs, since its time is only a guess. Packs grow
    until those of one kind are no more than `max_cluster_jobs`.
    """
    kinds: dict[Hashable, list[FlowTask]] = defaultdict(list)
    for task in tasks:
        own_name = None if task.operation.stage else task.operation.name
        kinds[own_name, Resources.of_task(task)].append(task)
    packs = []
    for alike in kinds.values():
        costs = {task: task.cost().seconds for task in alike}
        seconds = pack_seconds(Resources.of_task(alike[0]), slurm)
        while len(parts := split_by_cost(alike, costs, seconds)) > slurm.max_cluster_jobs:
            seconds *= max(1.1, len(parts) / slurm.max_cluster_jobs)
        packs += parts
    return packs


# Sending them


class Sender:
    """A sender writes the script of each cluster job of one `submit`, and hands it to sbatch.

    Attributes
    ----------
    pretends : bool
        Whether scripts are only printed.
    is_trial : bool
        Whether nothing is queued or recorded, as with `--pretend` or sbatch's `--test-only`.
    named_clusters : set of str
        The clusters that the user asked for, if any.
    sent : list of ClusterJob
        The cluster jobs so far. In a trial their ids are JOB1, JOB2 and so on.
    """

    def __init__(self, project: ProjectBase, slurm: SlurmSection, options: dict[str, Any]) -> None:
        self.project, self.slurm = project, slurm
        self._given = {"template": "script.sh", "show_template_help": False} | options
        # For a campaign without a template, since signac-flow's own would ignore signac.rc.
        flow_adapter.add_templates(project, PackageLoader(__name__))
        self._typed = parse_options(options.get("flags") or [])
        self.pretends = bool(options.get("pretend"))
        wanted = parse_option_line(slurm.options) | self._typed
        self.is_trial = self.pretends or "test-only" in wanted
        named = option_value(wanted, "clusters")
        named = named or os.environ.get("SBATCH_CLUSTERS") or os.environ.get("SLURM_CLUSTERS", "")
        self.named_clusters = set(named.split(",")) - {"", "all"}
        self.sent: list[ClusterJob] = []
        # The cluster that has the campaign's work: no cluster job can wait for one on another.
        self._cluster_in_use = ""

    def join(self, queued: Sequence[ClusterJob]) -> None:
        """Send to the cluster of the work that is already queued, or raise if another was named."""
        used = {job.cluster for job in queued}
        if self.named_clusters and not used <= self.named_clusters:
            raise LearnwalkError(
                "This campaign has work queued on another cluster than "
                f"{first_few([*self.named_clusters])}, and no job can wait across two. "
                f"Let it end, or cancel it: {_how_to_cancel(queued)}"
            )
        self._cluster_in_use = max(used, default="")

    def cancel(self, packs: list[QueuedPack]) -> None:
        """Cancel packs that have not started, and say so. A trial cancels nothing."""
        if packs and not self.is_trial:
            jobs = [pack.cluster_job for pack in packs]
            cancel_if_waiting(jobs)
            note(f"Cancelled {' '.join(job.id for job in jobs)}, to queue their work again.")

    def send_pack(self, tasks: list[FlowTask], after: Sequence[ClusterJob]) -> ClusterJob:
        """Send one cluster job that does the tasks once the cluster jobs in `after` have ended."""
        root = self.project.root
        title = Counter(task.operation.name for task in tasks).most_common(1)[0][0]
        name = new_pack_name(root, title)
        processes, directed, directives = request_for(tasks, self.slurm)
        path = pack_path(root, name).relative_to(root)
        run = ["run", "--jobs", str(processes), "--pack", str(path)]
        line = shlex.join([sys.executable, "-m", "learnwalk", *run])
        command = flow_adapter.shell_command(name, title, tasks[0].jobs[:1], line, directives)
        pack = PackFile([(task.operation.name, [job.id for job in task.jobs]) for task in tasks])
        return self._send(name, pack, [command], directed, directives["walltime"], after)

    def send_bundle(self, bundle: list[FlowCommand], *, parallel: bool) -> ClusterJob:
        """Send one of signac-flow's bundles, with a pack file so that its work counts as queued."""
        listed = [(one.name, [job.id for job in flow_adapter.jobs_of(one)]) for one in bundle]
        name = new_pack_name(self.project.root, bundle[0].name)
        directed, walltime = bundle_resources(bundle, parallel=parallel)
        return self._send(name, PackFile(listed, follows_changes=False), bundle, directed, walltime)

    def summary(self, earlier: Sequence[ClusterJob]) -> str:
        """Return what to tell the user: how many were sent, and how to stop them and `earlier`."""
        count = count_of(len(self.sent), "cluster job")
        if self.is_trial:
            return f"Would submit {count}."
        mine = [*self.sent, *(job for job in earlier if job.is_mine)]
        return (
            f"Submitted {count}, with logs in logs/.\n"
            f"Follow them with `learnwalk status`. To stop: {_how_to_cancel(mine)}"
        )

    def _send(
        self,
        name: str,
        pack: PackFile,
        commands: list[FlowCommand],
        directed: Resources,
        walltime: timedelta | None,
        after: Sequence[ClusterJob] = (),
    ) -> ClusterJob:
        """Render a cluster job's script, settle its options, and then print or queue it."""
        # Forced, or signac-flow would refuse GPUs on any partition that it does not know.
        variables = self._given | {"cluster": self.slurm, "shape": directed, "force": True}
        script = flow_adapter.render_script(self.project, name, commands, variables)
        overriding = directed_options(directed, walltime) | self._options_from_flags() | self._typed
        script, options = settle_options(script, overriding | parse_options([f"--job-name={name}"]))
        waiting = self._waiting_options(option_value(options, "dependency"), after)
        if self.pretends:
            shown = shlex.join(["sbatch", *option_words(waiting)])
            print(f"{script}\n# Submit command: {shown}\n")
            job = None
        elif self.is_trial:
            job = sbatch(script, name, option_words(options | waiting), self.project.root)
        else:
            job = self._record_and_queue(name, pack, script, option_words(options | waiting))
        self.sent.append(job or ClusterJob(f"JOB{len(self.sent) + 1}", name))
        return self.sent[-1]

    def _record_and_queue(
        self, name: str, pack: PackFile, script: str, flags: list[str]
    ) -> ClusterJob:
        """Write the pack file and call sbatch. If it refuses, say what was submitted before."""
        root = self.project.root
        write_pack(path := pack_path(root, name), pack._replace(root=str(root)))
        try:
            job = sbatch(script, name, flags, root)
        except SlurmError as error:
            # One that timed out may have been queued all the same.
            if not error.cause.startswith("no answer"):
                path.unlink()
            if not self.sent:
                raise
            print(self.summary([]))
            raise LearnwalkError(
                f"SLURM refused the rest: {error.cause}. What was submitted stays queued. "
                "Submit again, once there is room, to send only the rest."
            ) from None
        if job is None:
            raise LearnwalkError(
                f"sbatch gave no job id for {name}. Check the options given to it."
            )
        if job.cluster:
            record_cluster(root, job.cluster)
            self._cluster_in_use = job.cluster
        return job

    def _options_from_flags(self) -> SbatchOptions:
        """Return the options for --partition and --account, and for the log if the path has a %."""
        given, root = self._given, str(self.project.root)
        words = [f"--{name}={given[name]}" for name in ("partition", "account") if given.get(name)]
        if "%" in root and not given.get("job_output"):
            # SLURM reads the working directory, too, as part of the log's pattern.
            words.append(f"--output={root.replace('%', '%%')}/logs/slurm-%j.log")
        return parse_options(words)

    def _waiting_options(self, dependency: str, after: Sequence[ClusterJob]) -> SbatchOptions:
        """Return the options that hold a cluster job, make it wait, and choose its cluster.

        It waits for those in `after`, as well as for the `dependency` that its script has.
        """
        words = ["--hold"] if self._given.get("hold") else []
        conditions = [dependency] if dependency else []
        conditions += [f"afterok:{first}"] if (first := self._given.get("after")) else []
        # --test-only queues nothing that could be waited for.
        if after and (self.pretends or not self.is_trial):
            # afterany, so that one failed task holds up only what rests on it.
            conditions.insert(0, f"afterany:{':'.join(job.id for job in after)}")
        words += [f"--dependency={','.join(conditions)}"] if conditions else []
        if self._cluster_in_use:
            words.append(f"--clusters={self._cluster_in_use}")
        return parse_options(words)


def _how_to_cancel(jobs: Sequence[ClusterJob]) -> str:
    """Return the shell line that a user would type to cancel the cluster jobs."""
    return "; ".join(map(shlex.join, scancel_commands(jobs)))
