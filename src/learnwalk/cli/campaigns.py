"""`learnwalk new`, `preset`, `run`, `status` and `verify`."""

import argparse
import logging
import os
import shlex
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from learnwalk.errors import LearnwalkError, count_of
from learnwalk.messages import Commands

if TYPE_CHECKING:
    from learnwalk.workflow.campaign_project import CampaignProject

FINDINGS_SHOWN = 200
_PRODUCTS = (
    ("collect", "Table:", "results/summary.csv"),
    ("page", "Figures:", "figures/index.html"),
)


def register(commands: Commands) -> None:
    new = commands.add_parser("new", help="make a new campaign")
    new.add_argument("folder", type=Path, metavar="DIR")
    new.set_defaults(handler=_new)

    preset = commands.add_parser("preset", help="print a preset, to copy and change")
    preset.add_argument("name", metavar="NAME", help="quick or paper")
    preset.set_defaults(handler=_preset)

    run = commands.add_parser("run", help="run project.py's operations on this machine")
    run.add_argument("--jobs", type=int, metavar="N", help="processes (default: one a core)")
    run.add_argument("--no-figures", action="store_true", help="stop after the aggregates")
    run.add_argument("--debug", action="store_true", help="show the traceback of each failure")
    run.add_argument("--pack", type=Path, help=argparse.SUPPRESS)
    run.set_defaults(handler=_run)

    status = commands.add_parser("status", help="show what is done, and what the rest will cost")
    status.set_defaults(handler=_status)

    verify = commands.add_parser("verify", help="check every stored result")
    verify.add_argument("--repair", action="store_true", help="make faulty results due again")
    verify.set_defaults(handler=_verify)


def _new(args: argparse.Namespace) -> None:
    from learnwalk.workflow.new import new_campaign

    new_campaign(args.folder)
    print("Made a campaign. Next:")
    print(f"  cd {shlex.quote(str(args.folder))}\n  python init.py --preset quick\n  learnwalk run")


def _preset(args: argparse.Namespace) -> None:
    from learnwalk.campaign.grids import preset_file

    print(preset_file(args.name).read_text(encoding="utf-8"), end="")


def _run(args: argparse.Namespace) -> None:
    if args.jobs is not None and args.jobs < 1:
        raise LearnwalkError(f"--jobs must be 1 or more, not {args.jobs}.")
    if not args.pack:
        # Before NumPy loads. The cores go to processes, so threads would only compete. BLAS
        # falls back on OpenMP's variable, which a directive can raise.
        os.environ["OMP_NUM_THREADS"] = "1"
    if args.debug:
        logging.basicConfig(level=logging.DEBUG, handlers=[logging.NullHandler()])
    _with_project(lambda project: _run_project(project, args))


def _run_project(project: "CampaignProject", args: argparse.Namespace) -> None:
    from learnwalk.workers import available_cores
    from learnwalk.workflow.attempts import Result
    from learnwalk.workflow.runner import Runner
    from learnwalk.workflow.slurm.pack_files import Resolver, read_pack

    runner = Runner(args.jobs or available_cores(), progress=True)
    outcomes, campaign = runner.outcomes, project.campaign
    if args.pack:
        listed = read_pack(args.pack).listed
        project.work_through(runner, lambda: [call for call, _ in Resolver(project).calls(listed)])
    else:
        outcomes.add_unusable(campaign.listing.unusable)
        chosen = [
            operation
            for operation in project.named(None)
            if not (
                args.no_figures and operation.stage and operation.stage.only_for_figures(campaign)
            )
        ]
        project.work_through(runner, lambda: project.calls(chosen))
    outcomes.raise_if_incomplete(waiting_fails=bool(args.pack))

    if performed := outcomes.counts[Result.PERFORMED]:
        print(f"Finished {count_of(performed, 'task')}.")
    if blocked := outcomes.counts[Result.BLOCKED]:
        print(f"{count_of(blocked, 'task')} must wait for work that was not run.")
    elif not performed:
        advice = "all is done" if project.handles else "add jobs with `python init.py`"
        print(f"Nothing to do: {advice}.")
    for name, said, path in _PRODUCTS:
        if name in outcomes.performed:
            print(f"{said:<8} {os.path.relpath(project.root / path)}")


def _status(_args: argparse.Namespace) -> None:
    _with_project(_show_status)


def _show_status(project: "CampaignProject") -> None:
    from learnwalk.workflow.slurm.commands import glance_at_queue
    from learnwalk.workflow.slurm.queued import covered, read_queue
    from learnwalk.workflow.status import status_lines

    jobs, unusable = project.campaign.listing
    if jobs:
        queue = read_queue(project, glance_at_queue)
        queued = {call.key for call, _ in covered(queue.packs)}
        print(*status_lines(project.calls(project.named(None)), queued), sep="\n")
        for trouble in queue.troubles():
            print(f"{trouble} `python project.py submit` replaces it.")
    if unusable:
        print(f"{count_of(len(unusable), 'job')} cannot be run. `learnwalk verify` says why.")
    if not jobs and not unusable:
        print("The campaign has no jobs. Add some with `python init.py --preset quick`.")


def _with_project(command: Callable[["CampaignProject"], None]) -> None:
    from learnwalk.campaign.root import find_root
    from learnwalk.workflow.loading import with_project

    with_project(find_root(), command)


def _verify(args: argparse.Namespace) -> None:
    from learnwalk.campaign.campaign import Campaign
    from learnwalk.campaign.verify import find_faults, repair

    campaign = Campaign()
    findings = find_faults(campaign)
    # Those that need the user come first, so that they are never cut off.
    for finding in sorted(findings, key=lambda found: not found.advice)[:FINDINGS_SHOWN]:
        print(f"{finding.fault:<10} {os.path.relpath(finding.path)}  {finding.advice}".rstrip())
    if len(findings) > FINDINGS_SHOWN:
        print(f"... and {len(findings) - FINDINGS_SHOWN:,} more")
    manual = sum(bool(finding.advice) for finding in findings)
    mendable = len(findings) - manual
    if not findings:
        print("Every stored result is intact and current.")
    elif mendable and not args.repair:
        raise LearnwalkError(
            f"Found {count_of(len(findings), 'fault')}. `learnwalk verify --repair` makes the "
            "results that they touch due again."
        )
    elif mendable:
        repair(campaign, findings)
        print(f"Repaired {count_of(mendable, 'fault')}. `learnwalk run` computes what is now due.")
    if manual:
        raise LearnwalkError(f"{count_of(manual, 'fault')} cannot be repaired here: see above.")
