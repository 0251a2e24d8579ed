"""`learnwalk new`, `preset`, `run`, `status` and `verify`."""

import argparse
import os
import shlex
from pathlib import Path

from learnwalk.errors import LearnwalkError, counted
from learnwalk.messages import Commands

FINDINGS_SHOWN = 200
_THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


def register(commands: Commands) -> None:
    new = commands.add_parser("new", help="make a new campaign")
    new.add_argument("folder", type=Path, metavar="DIR")
    new.set_defaults(handler=_new)

    preset = commands.add_parser("preset", help="print a preset, to copy and change")
    preset.add_argument("name", metavar="NAME", help="quick or paper")
    preset.set_defaults(handler=_preset)

    run = commands.add_parser("run", help="do all outstanding work on this machine")
    run.add_argument("--jobs", type=int, metavar="N", help="processes (default: one a core)")
    run.add_argument("--no-figures", action="store_true", help="stop after the aggregates")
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
    # Before NumPy loads. The cores go to processes, so threads would only compete.
    os.environ.update(dict.fromkeys(_THREAD_VARIABLES, "1"))
    from learnwalk.campaign.store import Campaign
    from learnwalk.campaign.tasks import DRAWING_STAGES, STAGES, all_tasks
    from learnwalk.workflow.attempts import Outcomes, Result
    from learnwalk.workflow.packs import read_pack
    from learnwalk.workflow.runner import available_cores, run_tasks

    campaign, outcomes = Campaign(), Outcomes()
    if args.pack:
        tasks = read_pack(args.pack)
    else:
        jobs, unusable = campaign.listing()
        outcomes.add_unusable(unusable)
        tasks = all_tasks(
            jobs, (s for s in STAGES if not (args.no_figures and s in DRAWING_STAGES))
        )
    due = [task for task in tasks if not campaign.is_done(task)]
    run_tasks(campaign, due, args.jobs or available_cores(), outcomes)
    outcomes.raise_if_incomplete()
    if not due:
        print(f"Nothing to do: {'all is done' if tasks else 'add jobs with `python init.py`'}.")
        return
    print(f"Finished {counted(outcomes.counts[Result.PERFORMED], 'task')}.")
    stages = {task.stage for task in due}
    if "collect" in stages:
        print(f"Table:   {os.path.relpath(campaign.root / 'results' / 'summary.csv')}")
    if "page" in stages:
        print(f"Figures: {os.path.relpath(campaign.root / 'figures' / 'index.html')}")


def _status(_args: argparse.Namespace) -> None:
    from learnwalk.campaign.store import Campaign
    from learnwalk.workflow.slurm import glance_at_queue
    from learnwalk.workflow.summary import summarise, summary_lines

    campaign = Campaign()
    jobs, unusable = campaign.listing()
    if jobs:
        print("\n".join(summary_lines(summarise(campaign, jobs, glance_at_queue()))))
    if unusable:
        print(f"{counted(len(unusable), 'job')} cannot be run. `learnwalk verify` says why.")
    if not jobs and not unusable:
        print("The campaign has no jobs. Add some with `python init.py --preset quick`.")


def _verify(args: argparse.Namespace) -> None:
    from learnwalk.campaign.store import Campaign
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
            f"Found {counted(len(findings), 'fault')}. `learnwalk verify --repair` makes the "
            "results that they touch due again."
        )
    elif mendable:
        repair(campaign, findings)
        print(f"Repaired {counted(mendable, 'fault')}. `learnwalk run` computes what is now due.")
    if manual:
        raise LearnwalkError(f"{counted(manual, 'fault')} cannot be repaired here: see above.")
