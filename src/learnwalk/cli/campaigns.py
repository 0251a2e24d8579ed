"""Make, run and check a campaign: `learnwalk new`, `preset`, `run`, `status`, `keep`, `verify`."""

import argparse
import logging
import os
import shlex
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from learnwalk.errors import LearnwalkError, count_of
from learnwalk.messages import Commands

if TYPE_CHECKING:
    from learnwalk.workflow.campaign_project import CampaignProject

FAULTS_SHOWN = 200
# What a run points the user to, if the operation of that name ran.
_PRODUCTS = (
    ("collect", "Table:", "results/summary.csv"),
    ("page", "Figures:", "figures/index.html"),
)


def register(commands: Commands) -> None:
    """Add the commands `new`, `preset`, `run`, `status`, `keep` and `verify`."""
    new = commands.add_parser(
        "new",
        help="make a new campaign",
        description="Make a campaign: a folder with project.py, init.py, signac.rc and no jobs "
        "yet.",
    )
    new.add_argument("folder", type=Path, metavar="DIR", help="a new or existing folder")
    new.set_defaults(handler=_new)

    preset = commands.add_parser(
        "preset",
        help="print a preset, to copy and change",
        description="Print a preset, which is a list of jobs for init.py. Save it as a TOML file "
        "to change it.",
    )
    preset.add_argument("name", metavar="NAME", help="quick or paper")
    preset.set_defaults(handler=_preset)

    run = commands.add_parser(
        "run",
        help="run project.py's operations on this machine",
        description="Do all of the campaign's tasks that are unfinished or outdated, on this "
        "machine. After an interruption, run it again to carry on.",
    )
    run.add_argument(
        "--jobs", type=int, metavar="N", help="the number of processes (default: one for each core)"
    )
    run.add_argument(
        "--no-figures",
        action="store_true",
        help="skip the figures, and the work that only they need",
    )
    run.add_argument("--debug", action="store_true", help="show the traceback of each failure")
    # For the scripts of cluster jobs, which may have been queued by an earlier release.
    run.add_argument("--pack", type=Path, help=argparse.SUPPRESS)
    run.set_defaults(handler=_run)

    status = commands.add_parser(
        "status",
        help="show what is done, and what the rest will cost",
        description="Count each operation's tasks that are done, queued, waiting or outdated, and "
        "estimate the time and disk that the rest will take.",
    )
    status.set_defaults(handler=_status)

    keep = commands.add_parser(
        "keep",
        help="declare that an edit of project.py changes no result",
        description="Declare that your edit of these operations in project.py changes no result, "
        "so that their stored results are not made again.",
    )
    keep.add_argument("operations", nargs="+", metavar="OPERATION", help="such as walk")
    keep.set_defaults(handler=_keep)

    verify = commands.add_parser(
        "verify",
        help="check every stored result",
        description="Read every stored result, and list those that are damaged or outdated.",
    )
    verify.add_argument(
        "--repair", action="store_true", help="let the next run make the faulty results again"
    )
    verify.set_defaults(handler=_verify)


def _new(args: argparse.Namespace) -> None:
    """Make a campaign's folder, and say what to type next."""
    from learnwalk.workflow.creation import new_campaign

    new_campaign(args.folder)
    print("Made a campaign. Next:")
    print(f"  cd {shlex.quote(str(args.folder))}\n  python init.py --preset quick\n  learnwalk run")


def _preset(args: argparse.Namespace) -> None:
    """Print a preset's file as it is."""
    from learnwalk.campaign.presets import preset_file

    print(preset_file(args.name).read_text(encoding="utf-8"), end="")


def _run(args: argparse.Namespace) -> None:
    """Set up this process for a run, and then run the campaign through its project.py."""
    if args.jobs is not None and args.jobs < 1:
        raise LearnwalkError(f"--jobs must be 1 or more, not {args.jobs}.")
    if not args.pack:
        # Before NumPy loads. The cores go to processes, so threads would only compete. BLAS
        # falls back on OpenMP's variable, which a directive can raise.
        os.environ["OMP_NUM_THREADS"] = "1"
    if args.debug:
        logging.basicConfig(level=logging.DEBUG, handlers=[logging.NullHandler()])
    from learnwalk.campaign.configuration import find_root
    from learnwalk.workers import available_cores
    from learnwalk.workflow.campaign_project import with_project
    from learnwalk.workflow.slurm.run_pack import announce_pack, run_pack

    if args.pack:
        announce_pack()
        action = partial(run_pack, path=args.pack, processes=args.jobs or available_cores())
        with_project(find_root(), action, lists_jobs=False)
    else:
        with_project(find_root(), lambda project: _run_project(project, args))


def _run_project(project: "CampaignProject", args: argparse.Namespace) -> None:
    """Do all due tasks, and say what was done and where to look."""
    from learnwalk.workers import available_cores
    from learnwalk.workflow.runner import Outcome, Runner

    runner = Runner(args.jobs or available_cores(), progress=True)
    log, campaign = runner.log, project.campaign
    log.add_unusable(campaign.listing.unusable)
    chosen = [
        one
        for one in project.workflow.values()
        if not (args.no_figures and one.stage and one.stage.only_for_figures(campaign))
    ]
    runner.run(project, lambda: project.tasks(chosen))
    if campaign.stamp_cache:
        campaign.stamp_cache.save()
    log.raise_if_incomplete()

    if performed := log.counts[Outcome.PERFORMED]:
        print(f"Finished {count_of(performed, 'task')}.")
    if blocked := log.counts[Outcome.BLOCKED]:
        print(f"{count_of(blocked, 'task')} must wait for work that was not run.")
    elif not performed:
        advice = "all is done" if project.campaign.signac_jobs else "add jobs with `python init.py`"
        print(f"Nothing to do: {advice}.")
    for name, label, path in _PRODUCTS:
        if name in log.performed:
            print(f"{label:<8} {os.path.relpath(project.root / path)}")


def _status(_args: argparse.Namespace) -> None:
    """Show the state of every operation in the campaign's project.py."""
    from learnwalk.campaign.configuration import find_root
    from learnwalk.workflow.campaign_project import with_project
    from learnwalk.workflow.status import show_status

    with_project(find_root(), show_status)


def _keep(args: argparse.Namespace) -> None:
    """Let the stored results of some operations count as made by today's code."""
    from learnwalk.campaign.configuration import find_root
    from learnwalk.workflow.campaign_project import with_project
    from learnwalk.workflow.outdated import keep_results

    with_project(find_root(), lambda project: keep_results(project, args.operations))


def _verify(args: argparse.Namespace) -> None:
    """List the campaign's faults, repair them if asked, and fail if any remains."""
    from learnwalk.campaign.campaign import Campaign
    from learnwalk.campaign.verify import find_faults, repair

    campaign = Campaign()
    faults = find_faults(campaign)
    # Those that need the user come first, so that they are never cut off.
    for fault in sorted(faults, key=lambda each: (each.kind == "outdated", not each.advice))[
        :FAULTS_SHOWN
    ]:
        print(f"{fault.kind:<10} {os.path.relpath(fault.path)}  {fault.advice}".rstrip())
    if len(faults) > FAULTS_SHOWN:
        print(f"... and {len(faults) - FAULTS_SHOWN:,} more")
    manual = sum(bool(fault.advice) for fault in faults)
    mendable = len(faults) - manual
    if not faults:
        print("Every stored result is intact and current.")
    elif mendable and not args.repair:
        raise LearnwalkError(
            f"Found {count_of(len(faults), 'fault')}. `learnwalk verify --repair` makes the "
            "results that they touch due again."
        )
    elif mendable:
        repair(campaign, faults)
        print(f"Repaired {count_of(mendable, 'fault')}. `learnwalk run` computes what is now due.")
    if manual:
        raise LearnwalkError(f"{count_of(manual, 'fault')} cannot be repaired here: see above.")
