"""`python project.py submit`: the whole campaign as a few cluster jobs that wait on each other."""

import shlex
import sys
from collections import Counter
from itertools import islice
from typing import Any

from flow import FlowProject, IgnoreConditions
from flow.project import _make_bundles, _SubmissionJobOperation
from flow.util.template_filters import calc_memory, calc_walltime

from learnwalk.campaign.settings import Cluster, read_section
from learnwalk.errors import LearnwalkError
from learnwalk.workflow.attempts import Outcomes
from learnwalk.workflow.operations import Call
from learnwalk.workflow.slurm import commands
from learnwalk.workflow.slurm.commands import ClusterJob
from learnwalk.workflow.slurm.environment import Slurm
from learnwalk.workflow.slurm.options import parse_line, value_of
from learnwalk.workflow.slurm.pack_files import PackFile, discard_old_packs, new_name, pack_path
from learnwalk.workflow.slurm.plan import Footprint, plan_submission
from learnwalk.workflow.slurm.queued import Queue, QueuedPack, read_queue
from learnwalk.workflow.slurm.resources import Shape, request_for
from learnwalk.workflow.slurm.sender import Sender, note

_IGNORING = ("ignore_conditions", "ignore_conditions_on_execution")


def submit(project: Any, bundle_size: int, jobs: Any, names: Any, options: dict[str, Any]) -> None:
    cluster = read_section(project, "slurm", Cluster)
    ignoring = [options.get(name, IgnoreConditions.NONE) for name in _IGNORING]
    chosen = names or jobs is not None or options.get("num") or options.get("parallel")
    one_by_one = chosen or bundle_size != 1 or set(ignoring) != {IgnoreConditions.NONE}
    if one_by_one and not issubclass(project._environment, Slurm):
        FlowProject.submit(project, bundle_size, jobs, names, cluster=cluster, **options)
        return

    sender, outcomes = Sender(project, cluster, options), Outcomes()
    ask = commands.glance_at_queue if sender.pretends else commands.queue
    queue = read_queue(project, ask, also=value_of(sender.typed, "clusters"))
    _refuse_second_cluster(queue, value_of(parse_line(cluster.options) | sender.typed, "clusters"))
    for trouble in queue.troubles():
        note(trouble)
    if one_by_one:
        _cancel(sender, [each for each in queue.packs if each.trouble and each.job.is_mine])
        project.queue, kept = queue, []
        found = project._get_submission_operations(
            jobs, project._get_default_directives(), names, *ignoring
        )
        for bundle in _make_bundles(list(islice(found, options.get("num"))), bundle_size):
            _send_bundle(project, sender, bundle, parallel=bool(options.get("parallel")))
        nothing = "none of that is eligible and not yet queued"
    else:
        outcomes.add_unusable(project.campaign.listing.unusable)
        due = [call for call in project.calls(project.named(None)) if not call.is_complete()]
        kept = _send_packs(project, sender, cluster, due, queue)
        nothing = "all is done" if not due else "all is queued, running or done"
        nothing = "what is left waits for its conditions" if due and not kept else nothing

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
        after = [
            job
            for job, work, is_old in earlier
            if any(work.precedes(call, or_repeats=is_old) for call in calls)
        ]
        job = _send_pack(project, sender, cluster, calls, unknown + after)
        earlier.append((job, Footprint(calls), False))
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


def _refuse_second_cluster(queue: Queue, wanted: str) -> None:
    used = {each.job.cluster for each in queue.packs if not each.trouble}
    if wanted not in ("", "all") and not used <= set(wanted.split(",")):
        stop = commands.cancel_commands([each.job for each in queue.packs])
        raise LearnwalkError(
            f"This campaign has work queued on another cluster than {wanted}, and no job can wait "
            f"across two. Let it end, or cancel it: {'; '.join(map(shlex.join, stop))}"
        )
