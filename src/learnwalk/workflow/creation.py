"""Make a campaign's folder, as `learnwalk new` does, and add jobs to it, as init.py does.

A new campaign is a copy of four files. Users keep and edit their copies, so all that those call
must keep working. init.py checks every state point before it writes any, and keeps the jobs that
are already there.
"""

import argparse
import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import product
from pathlib import Path
from typing import Any, NamedTuple

from signac.errors import JobsCorruptedError
from tqdm import tqdm

from learnwalk.campaign.campaign import Campaign
from learnwalk.campaign.configuration import CONFIG, SIGNAC_CONFIG, link_config, refuse_signac_1
from learnwalk.campaign.costs import Cost, total_cost
from learnwalk.campaign.jobs import Job, Setting, state_point
from learnwalk.campaign.parameters import Parameters, value_text
from learnwalk.campaign.presets import (
    DEFAULT_SEEDS,
    Preset,
    check_job_count,
    checked_grid,
    combinations,
    read_preset,
)
from learnwalk.campaign.stages import STAGES
from learnwalk.campaign.stages.job_stages import WALK, JobStage
from learnwalk.campaign.studies import record_study
from learnwalk.campaign.tasks import Task
from learnwalk.errors import LearnwalkError, count_of
from learnwalk.files.atomic import write_atomically
from learnwalk.messages import Parser, run_command
from learnwalk.model.clock import checked_steps
from learnwalk.model.parameters import PARAMETERS, Reader
from learnwalk.model.theory import check_exposure_fits

_HERE = Path(__file__).parent
# The source of each file of a new campaign. signac.rc is last, since it makes the folder one.
SCAFFOLD = {
    "init.py": _HERE / "scaffold" / "init.py",
    "project.py": _HERE / "scaffold" / "project.py",
    "templates/script.sh": _HERE / "slurm" / "templates" / "script.sh",
    CONFIG: _HERE / "scaffold" / CONFIG,
}
# Past any of these, init.py prints its estimate without being asked.
LARGE_JOBS, LARGE_SECONDS, LARGE_BYTES = 20_000, 600, 2e9


def new_campaign(folder: Path) -> None:
    """Make a new or existing folder into a campaign with no jobs.

    It raises if the folder is a campaign already, or if a different file would be overwritten.
    """
    if (folder / CONFIG).exists():
        refuse_signac_1(folder)
        raise LearnwalkError(f"{folder} is already a campaign. Choose another folder.")
    if folder.exists() and not folder.is_dir():
        raise LearnwalkError(f"{folder} is a file. Choose another name for the folder.")
    for name, source in {**SCAFFOLD, SIGNAC_CONFIG: SCAFFOLD[CONFIG]}.items():
        if (folder / name).exists() and (folder / name).read_bytes() != source.read_bytes():
            raise LearnwalkError(f"{folder / name} is in the way. Choose another folder.")
    (folder / "workspace").mkdir(parents=True, exist_ok=True)
    for name, source in SCAFFOLD.items():
        write_atomically(folder / name, source.read_bytes())
    link_config(folder)


def init_command(folder: Path, argv: Sequence[str] | None = None) -> int:
    """Run the command line of init.py, which adds jobs to a campaign.

    Parameters
    ----------
    folder : Path
        The campaign's folder.
    argv : sequence of str, optional
        The arguments. By default, those of this process.

    Returns
    -------
    int
        The exit status. A mistake in a value is printed as one message, and writes nothing.

    Raises
    ------
    SystemExit
        After `--help`, or if the arguments cannot be parsed.
    """

    def add_jobs() -> None:
        campaign = Campaign(folder)
        _add_jobs(campaign, _parse_arguments(campaign.parameters, argv))

    return run_command(add_jobs)


def _parse_arguments(parameters: Parameters, argv: Sequence[str] | None) -> argparse.Namespace:
    """Parse the command line of init.py, which has a flag for each of the campaign's parameters."""
    parser = Parser(
        prog="python init.py",
        description="Add one job for each book, value of each parameter, and seed. "
        "Jobs that are already there are kept.",
    )
    # argparse takes "-1e3" and "-inf" for flags, and would hide what is wrong with them.
    parser._negative_number_matcher = re.compile(r"-(\d|\.\d|inf|nan)", re.IGNORECASE)
    parser.add_argument("--preset", help="quick, paper, or a TOML file of your own")
    listed: dict[str, Any] = {"nargs": "+", "action": "extend"}
    parser.add_argument("--book", metavar="NAME", help="see `learnwalk books`", **listed)
    meanings = {name: (each.help, each.default) for name, each in PARAMETERS.items()}
    own = {name: ("declared in signac.rc", default) for name, default in parameters.own.items()}
    for name, (meaning, default) in (meanings | own).items():
        explained = f"{meaning} (default {value_text(default)})"
        parser.add_argument(f"--{name}", metavar="X", help=explained, **listed)
    seeds = f"seeds 0 to N-1 (default {DEFAULT_SEEDS})"
    parser.add_argument("--seeds", type=int, metavar="N", help=seeds)
    parser.add_argument("--pretend", action="store_true", help="give the estimate, add nothing")
    args, unknown = parser.parse_known_args(argv)
    if unknown:
        name = unknown[0].removeprefix("--").partition("=")[0]
        advice = f". {parameters.advice_on(name)[:-1]}" if unknown[0].startswith("--") else ""
        parser.error(f"unrecognized arguments: {' '.join(unknown)}{advice}")
    return args


class _NewJobs(NamedTuple):
    """This record holds the jobs that were asked for and that the workspace lacks."""

    seeds: dict[Setting, list[int]]
    already_there: int

    @property
    def number(self) -> int:
        """Return how many jobs are new."""
        return sum(map(len, self.seeds.values()))


def _add_jobs(campaign: Campaign, args: argparse.Namespace) -> None:
    """Check and add the jobs that the arguments ask for, with an estimate if they are many."""
    preset = _chosen_grids(args, campaign.parameters)
    books = list(dict.fromkeys(args.book or preset.books))
    if not books:
        raise LearnwalkError("Name a book with --book NAME, or use --preset quick.")
    new = _find_new_jobs(campaign, books, preset)
    cost = _estimate(campaign, new)
    large = new.number >= LARGE_JOBS or cost.seconds > LARGE_SECONDS or cost.disk > LARGE_BYTES
    if large or args.pretend:
        print(
            f"{count_of(new.number, 'new job')} will need, by estimate, {cost.time_text} of CPU "
            f"time, {cost.disk_text} of disk and {6 * new.number:,} inodes.",
            flush=True,
        )
    if args.pretend:
        return
    for job in campaign.listing.jobs[:1]:
        # If it is of format 1 or 2, this records today's project.py as what made it.
        with suppress(LearnwalkError):
            Task(campaign, WALK, (job,)).verdict()
    for book in books:
        campaign.books.pin(book)
    _write_jobs(campaign, new)
    if args.preset:
        for book in books:
            record_study(campaign.root, book, preset.series)
    print(f"Added {count_of(new.number, 'job')}, found {new.already_there:,} already there.")


def _chosen_grids(args: argparse.Namespace, parameters: Parameters) -> Preset:
    """Return the preset that `--preset` names, or else a one-grid preset made of the flags."""
    typed = {name: value for name, value in vars(args).items() if value is not None}
    given = {name: typed[name] for name in (*Reader._fields, "seeds") if name in typed}
    further = {name: typed[name] for name in parameters.defaults if name in typed}
    if args.preset is None:
        return Preset((), {"grid": checked_grid(given)}, {"grid": further})
    if given:
        raise LearnwalkError(
            f"--{next(iter(given))} cannot be combined with --preset. Run init.py once for each, "
            "or copy the preset with `learnwalk preset NAME > my.toml` and change it."
        )
    preset = read_preset(args.preset, parameters)
    return preset._replace(further={name: each | further for name, each in preset.further.items()})


def _find_new_jobs(campaign: Campaign, books: list[str], preset: Preset) -> _NewJobs:
    """Check that every job of the grids could be run, and return those that are not there yet."""
    grids = [
        (grid, combinations(preset.further[name], campaign.parameters))
        for name, grid in preset.series.items()
    ]
    check_job_count(len(books) * max(grid.size * len(further) for grid, further in grids))
    seed_counts: dict[Setting, int] = {}
    for book in books:
        net = campaign.books.load(book)
        for grid, further in grids:
            for D in grid.D:
                checked_steps(net, D)
            check_exposure_fits(net, campaign.configuration.checkpoints, min(grid.beta))
            for reader, differing in product(grid.readers(), further):
                setting = Setting(book, reader, differing)
                seed_counts[setting] = max(seed_counts.get(setting, 0), grid.seeds)
    wanted = sum(seed_counts.values())
    check_job_count(wanted)
    present = {(job.setting, job.seed) for job in campaign.listing.jobs}
    new = {
        setting: missing
        for setting, count in seed_counts.items()
        if (missing := [seed for seed in range(count) if (setting, seed) not in present])
    }
    return _NewJobs(new, already_there=wanted - sum(map(len, new.values())))


def _estimate(campaign: Campaign, new: _NewJobs) -> Cost:
    """Estimate what all stages will take for the new jobs, leaving out the figures."""
    # A setting's seeds all cost the same, so one job stands for each of them.
    counts = {Job(setting, 0, ""): len(seeds) for setting, seeds in new.seeds.items()}

    def cost(task: Task) -> Cost:
        if isinstance(task.stage, JobStage):
            (seconds, disk, memory), count = task.cost(), counts[task.jobs[0]]
            return Cost(count * seconds, count * disk, memory)
        repeated = tuple(job for job in task.jobs for _ in range(counts[job]))
        return task._replace(jobs=repeated).cost()

    stages = (stage for stage in STAGES if not stage.only_for_figures(campaign))
    jobs = sorted(counts)
    return total_cost(cost(task) for stage in stages for task in stage.wanted(campaign, jobs))


def _write_jobs(campaign: Campaign, new: _NewJobs) -> None:
    """Make the folder and state point of each new job, and update signac's cache of them."""
    points = (state_point(setting, seed) for setting, seeds in new.seeds.items() for seed in seeds)
    for point in tqdm(points, "init", new.number, leave=False, disable=None, delay=1):
        # Forced, to mend a job that an interrupted init.py left without its state point.
        campaign.project.open_job(point).init(force=True)
    # Only an aid to speed: a damaged job that stops it is reported where jobs are run.
    with suppress(JobsCorruptedError, FileNotFoundError):
        campaign.project.update_cache()
