"""`python project.py submit`: the whole campaign as a few cluster jobs that wait on each other."""

import shlex
import sys
from collections import Counter
from itertools import islice
from typing import Any, NamedTuple

from flow import FlowProject, IgnoreConditions
from flow.project import _make_bundles, _SubmissionJobOperation
from flow.util.template_filters import calc_memory, calc_walltime

from learnwalk.campaign.settings import Cluster, read_section
from learnwalk.workflow.attempts import Outcomes
from learnwalk.workflow.operations import Call
from learnwalk.workflow.slurm import commands
from learnwalk.workflow.slurm.commands import ClusterJob
from learnwalk.workflow.slurm.environment import Slurm
from learnwalk.workflow.slurm.pack_files import PackFile, discard_old_packs, new_name, pack_path
from learnwalk.workflow.slurm.plan import Footprint, plan_submission
from learnwalk.workflow.slurm.queued import Queue, QueuedPack, read_queue
from learnwalk.workflow.slurm.resources import Shape, request_for
from learnwalk.workflow.slurm.sender import Sender, note


class Choice(NamedTuple):
    """The arguments of `FlowProject.submit`, in its order."""

    bundle_size: int = 1
    jobs: Any = None
    names: Any = None
    num: int | None = None
    parallel: bool = False
    force: bool = False
    ignore_conditions: IgnoreConditions = IgnoreConditions.NONE
    ignore_conditions_on_execution: IgnoreConditions = IgnoreConditions.NONE


def submit(project: Any, choice: Choice, arguments: dict[str, Any]) -> None:
    """Pack all that is due, unless the user chose operations, jobs or bundles."""
    cluster = read_section(project, "slurm", Cluster)
    is_packed = choice._replace(force=False) == Choice()
    if not is_packed and not issubclass(project._environment, Slurm):
        FlowProject.submit(project, *choice, cluster=cluster, **arguments)
        return

    sender = Sender(project, cluster, arguments | {"parallel": choice.parallel})
    ask = commands.glance_at_queue if sender.pretends else commands.queue
    queue = read_queue(project, ask, also=sender.clusters)
    sender.join([each.job for each in queue.packs if not each.trouble])
    for trouble in queue.troubles():
        note(trouble)
    outcomes, kept = Outcomes(), []
    if is_packed:
        outcomes.add_unusable(project.campaign.listing.unusable)
        due = [call for call in project.calls(project.named(None)) if not call.is_complete()]
        kept = _send_packs(project, sender, cluster, due, queue)
        waiting = "all is queued, running or done" if kept else "the rest waits for its conditions"
        nothing = waiting if due else "all is done"
    else:
        _send_bundles(project, sender, choice, queue)
        nothing = "none of that is eligible and not yet queued"

    if sender.sent or sender.is_trial:
        said = sender.report([each.job for each in kept])
        print(said, file=sys.stderr if sender.pretends else sys.stdout)
    else:
        print(f"Nothing to submit: {nothing}.")
    outcomes.raise_if_incomplete()


def _send_packs(
    project: Any, sender: Sender, cluster: Cluster, due: list[Call], queue: Queue
) -> list[QueuedPack]:
    plan = plan_submission(due, queue.packs, cluster)
    _cancel(sender, plan.cancelled)
    if not sender.is_trial:
        discard_old_packs(project.root, {each.job.name for each in queue.packs})
    earlier = [(each.job, Footprint(each.calls), True) for each in plan.kept]
    # A running pack whose list was lost may be doing anything.
    unknown = [each.job for each in plan.kept if each.trouble and each.job.running]
    for calls in plan.packs:
        work = Footprint(calls)
        after = [job for job, its, is_old in earlier if its.precedes(work, or_repeats=is_old)]
        earlier.append((_send_pack(project, sender, cluster, calls, unknown + after), work, False))
    return plan.kept


def _send_pack(
    project: Any, sender: Sender, cluster: Cluster, calls: list[Call], after: list[ClusterJob]
) -> ClusterJob:
    title = Counter(call.operation.name for call in calls).most_common(1)[0][0]
    name = new_name(project.root, title)
    processes, shape, directives = request_for(calls, cluster)
    path = pack_path(project.root, name).relative_to(project.root)
    words = [
        sys.executable,
        "-m",
        "learnwalk",
        "run",
        "--jobs",
        str(processes),
        "--pack",
        str(path),
    ]
    operation = _SubmissionJobOperation(
        name, title, calls[0].jobs[:1], shlex.join(words), directives, set()
    )
    pack = PackFile([(call.operation.name, [job.id for job in call.jobs]) for call in calls])
    return sender.send(name, pack, [operation], shape, directives["walltime"], after)


def _send_bundles(project: Any, sender: Sender, choice: Choice, queue: Queue) -> None:
    _cancel(sender, [each for each in queue.packs if each.trouble and each.job.is_mine])
    # For `scheduler_jobs`, which would otherwise only glance at it.
    project.queue = queue
    ignoring = (choice.ignore_conditions, choice.ignore_conditions_on_execution)
    defaults = project._get_default_directives()
    found = project._get_submission_operations(choice.jobs, defaults, choice.names, *ignoring)
    for bundle in _make_bundles(list(islice(found, choice.num)), choice.bundle_size):
        _send_bundle(project, sender, bundle, parallel=choice.parallel)


def _send_bundle(project: Any, sender: Sender, bundle: list[Any], *, parallel: bool) -> None:
    """signac-flow's own way, recorded as a pack so that neither way repeats the other."""
    shapes = [Shape.of(operation.directives) for operation in bundle]
    combined = sum if parallel else max
    threads = max(shape.threads for shape in shapes)
    has_own = threads > 1 or any(shape.ranks for shape in shapes)
    ranks = combined(max(shape.ranks, 1) for shape in shapes) if has_own else 0
    gpus, timed = combined(shape.gpus for shape in shapes), any(s.is_timed for s in shapes)
    whole = Shape(ranks, threads, gpus, calc_memory(bundle, parallel) or 0, timed)
    listed = [(operation.name, [job.id for job in operation._jobs]) for operation in bundle]
    sender.send(
        new_name(project.root, bundle[0].name),
        PackFile(listed, follows_changes=False),
        bundle,
        whole,
        calc_walltime(bundle, parallel),
    )


def _cancel(sender: Sender, packs: list[QueuedPack]) -> None:
    if packs and not sender.is_trial:
        commands.cancel_if_waiting([each.job for each in packs])
        note(f"Cancelled {' '.join(each.job.id for each in packs)}, to queue their work again.")
