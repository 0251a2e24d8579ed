"""`python project.py submit`: the whole campaign as a few cluster jobs that wait on each other."""

import shlex
import sys
import time
from argparse import Namespace
from datetime import timedelta
from typing import Any

from flow.project import IgnoreConditions, _SubmissionJobOperation

from learnwalk.campaign.tasks import STAGES, Task, all_tasks
from learnwalk.errors import counted
from learnwalk.workflow import slurm
from learnwalk.workflow.attempts import Outcomes
from learnwalk.workflow.flow_slurm import send
from learnwalk.workflow.packs import LivePack, live_packs, new_name, pack_file, write_pack
from learnwalk.workflow.submission import TITLES, awaited, plan_submission, request_for

FRESH_SECONDS = 7 * 24 * 3600


def wants_plain_flow(args: Namespace) -> bool:
    """Whether the user chose operations, jobs or bundles, as signac-flow lets them."""
    ignoring = {args.ignore_conditions, args.ignore_conditions_on_execution}
    chosen = args.operation_name or args.job_id or args.filter or args.num or args.parallel
    return bool(chosen) or args.bundle_size != 1 or ignoring != {IgnoreConditions.NONE}


def submit_campaign(project: Any, args: Namespace) -> None:
    campaign = project.campaign
    outcomes = Outcomes()
    outcomes.add_unusable(project.listing.unusable)
    due = [task for task in all_tasks(project.listing.jobs) if not campaign.is_done(task)]
    queue = slurm.glance_at_queue() if args.pretend else slurm.queue()
    live = live_packs(campaign.root, queue)
    plan = plan_submission(campaign, due, live, project.cluster)
    if not args.pretend:
        _discard_ended_packs(project, live)
        if plan.superseded:
            slurm.cancel_if_waiting([alive.cluster_job.id for alive in plan.superseded])

    kept = [alive for alive in live if alive not in plan.superseded]
    submitted: list[str] = []
    for packs in plan.packs.values():
        earlier = submitted.copy()
        for tasks in packs:
            job_id = _submit_pack(project, args, tasks, awaited(tasks, kept) + earlier)
            submitted.append(job_id or f"JOB{len(submitted) + 1}")

    if args.pretend:
        print(f"Would submit {counted(len(submitted), 'cluster job')}.", file=sys.stderr)
    elif submitted:
        everything = " ".join([*submitted[::-1], *sorted({a.cluster_job.id for a in kept})])
        print(f"Submitted {counted(len(submitted), 'cluster job')}, with logs in logs/.")
        print(f"Follow them with `learnwalk status`. To stop: scancel {everything}")
    else:
        print(f"Nothing to submit: all is {'queued, running or ' if due else ''}done.")
    outcomes.raise_if_incomplete()


def _submit_pack(project: Any, args: Namespace, tasks: list[Task], after: list[str]) -> str | None:
    root = project.campaign.root
    title = TITLES[STAGES[tasks[0].stage].phase]
    name = new_name(root, title)
    path = pack_file(root, name)
    request = request_for(project.campaign, tasks, project.cluster)
    command = [sys.executable, "-m", "learnwalk", "run", "--jobs", str(request.cores), "--pack"]
    directives = dict(project._environment._get_default_directives()) | {
        "np": request.cores,
        "walltime": timedelta(minutes=request.minutes),
        "memory": request.megabytes / 1024,
    }
    operation = _SubmissionJobOperation(
        name,
        title,
        project.signac_jobs(tasks[0])[:1],
        cmd=shlex.join([*command, str(path.relative_to(root))]),
        directives=directives,
        user_directives=set(),
    )
    script = project._generate_submit_script(name, [operation], **vars(args))
    # afterany, so that one failed task holds up only what rests on it.
    conditions = [f"afterany:{':'.join(after)}"] if after else []
    conditions += [f"afterok:{args.after}"] if args.after else []
    flags = [f"--dependency={','.join(conditions)}"] if conditions else []
    if not args.pretend:
        write_pack(path, tasks)
    options = {name: vars(args)[name] for name in ("pretend", "hold", "job_output")}
    return send(script, flags + args.flags, root=root, **options)


def _discard_ended_packs(project: Any, live: list[LivePack]) -> None:
    names = {alive.cluster_job.name for alive in live}
    for path in (project.campaign.root / "submissions").glob("lw-*.json"):
        # A recent one may belong to another user, whose queue is not seen here.
        if path.stem not in names and time.time() - path.stat().st_mtime > FRESH_SECONDS:
            path.unlink(missing_ok=True)
