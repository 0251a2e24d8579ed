"""The command line of init.py."""

import argparse
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from learnwalk.campaign.campaign import Campaign
from learnwalk.campaign.costs import duration_text, size_text
from learnwalk.campaign.grids import Preset, checked_grid, read_preset
from learnwalk.campaign.populate import estimate, plan, populate
from learnwalk.campaign.studies import record_study
from learnwalk.errors import LearnwalkError, count_of
from learnwalk.messages import Parser, run_command

LARGE_JOBS, LARGE_SECONDS, LARGE_BYTES = 20_000, 600, 2e9
_AXES = {
    "D": "effort: steps for each sentence (default 1)",
    "alpha": "forgetting: the chance of losing a memory at each step (default 0)",
    "beta": "shuffling: from 0, complete, to inf, none (default inf)",
    "gamma": "reinforcement: the chance that a step follows memory (default 0)",
}


def init_command(folder: Path, argv: Sequence[str] | None = None) -> int:
    """Add the jobs that the arguments ask for to the campaign in `folder`."""
    parser = Parser(
        prog="python init.py",
        description="Add one job for each book, D, alpha, beta, gamma and seed. "
        "Jobs that are already there are kept.",
    )
    # argparse takes "-1e3" and "-inf" for flags, and would hide what is wrong with them.
    parser._negative_number_matcher = re.compile(r"-(\d|\.\d|inf|nan)", re.IGNORECASE)
    parser.add_argument("--preset", help="quick, paper, or a TOML file of your own")
    listed: dict[str, Any] = {"nargs": "+", "action": "extend"}
    parser.add_argument("--book", metavar="NAME", help="see `learnwalk books`", **listed)
    for name, meaning in _AXES.items():
        parser.add_argument(f"--{name}", metavar="X", help=meaning, **listed)
    parser.add_argument("--seeds", type=int, metavar="N", help="seeds 0 to N-1 (default 10)")
    parser.add_argument("--pretend", action="store_true", help="give the estimate, add nothing")
    args = parser.parse_args(argv)
    return run_command(lambda: _add_jobs(Campaign(folder), args))


def _add_jobs(campaign: Campaign, args: argparse.Namespace) -> None:
    preset = _chosen_grids(args)
    books = list(dict.fromkeys(args.book or preset.books))
    if not books:
        raise LearnwalkError("Name a book with --book NAME, or use --preset quick.")
    planned = plan(campaign, books, list(preset.series.values()))
    cost = estimate(campaign, planned)
    large = planned.added >= LARGE_JOBS or cost.seconds > LARGE_SECONDS or cost.disk > LARGE_BYTES
    if large or args.pretend:
        print(
            f"{count_of(planned.added, 'new job')} will need, by estimate, "
            f"{duration_text(cost.seconds)} of CPU time, {size_text(cost.disk)} of disk "
            f"and {6 * planned.added:,} inodes.",
            flush=True,
        )
    if args.pretend:
        return
    populate(campaign, books, planned)
    if args.preset:
        for book in books:
            record_study(campaign.root, book, preset.series)
    print(f"Added {count_of(planned.added, 'job')}, found {planned.found:,} already there.")


def _chosen_grids(args: argparse.Namespace) -> Preset:
    given = {name: value for name in (*_AXES, "seeds") if (value := vars(args)[name]) is not None}
    if args.preset is None:
        return Preset((), {"grid": checked_grid(given)})
    if given:
        raise LearnwalkError(
            f"--{next(iter(given))} cannot be combined with --preset. Run init.py once for each, "
            "or copy the preset with `learnwalk preset NAME > my.toml` and change it."
        )
    return read_preset(args.preset)
