"""Add grids of jobs to a workspace."""

from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

from signac.errors import JobsCorruptedError
from tqdm import tqdm

from learnwalk.campaign.campaign import Campaign
from learnwalk.campaign.costs import Cost, total
from learnwalk.campaign.grids import Grid, check_job_count
from learnwalk.campaign.jobs import Job, Setting, state_point
from learnwalk.campaign.stages import all_stages
from learnwalk.campaign.tasks import JobStage, Task
from learnwalk.model.clock import checked_steps
from learnwalk.model.theory.sizes import check_exposure_fits


class Plan(NamedTuple):
    """The seeds of each setting that the workspace lacks."""

    new: dict[Setting, list[int]]
    found: int

    @property
    def added(self) -> int:
        return sum(map(len, self.new.values()))


def plan(campaign: Campaign, books: list[str], grids: list[Grid]) -> Plan:
    """Check every state point, and write nothing."""
    check_job_count(len(books) * max(grid.size for grid in grids))
    seeds: dict[Setting, int] = {}
    for book in books:
        net = campaign.books.load(book)
        for grid in grids:
            for D in grid.D:
                checked_steps(net, D)
            check_exposure_fits(net, campaign.settings.checkpoints, min(grid.beta))
            for reader in grid.readers():
                setting = Setting(book, reader)
                seeds[setting] = max(seeds.get(setting, 0), grid.seeds)
    wanted = sum(seeds.values())
    check_job_count(wanted)
    present = {(job.setting, job.seed) for job in campaign.listing.jobs}
    new = {
        setting: missing
        for setting, count in seeds.items()
        if (missing := [seed for seed in range(count) if (setting, seed) not in present])
    }
    return Plan(new, found=wanted - sum(map(len, new.values())))


def estimate(campaign: Campaign, planned: Plan) -> Cost:
    """What the new jobs and their aggregates will need, figures aside."""
    # A setting's seeds all cost the same, so one job stands for each of them.
    counts = {Job(setting, 0, ""): len(seeds) for setting, seeds in planned.new.items()}

    def cost(task: Task) -> Cost:
        if isinstance(task.stage, JobStage):
            (seconds, disk, memory), count = task.cost(), counts[task.jobs[0]]
            return Cost(count * seconds, count * disk, memory)
        return task._replace(
            jobs=tuple(job for job in task.jobs for _ in range(counts[job]))
        ).cost()

    stages = (stage for stage in all_stages() if not stage.only_for_figures(campaign))
    return total(cost(task) for stage in stages for task in stage.wanted(campaign, sorted(counts)))


def populate(campaign: Campaign, books: Iterable[str], planned: Plan) -> None:
    for book in books:
        campaign.books.pin(book)
    points = (
        state_point(setting, seed) for setting, seeds in planned.new.items() for seed in seeds
    )
    for point in tqdm(points, "init", planned.added, leave=False, disable=None, delay=1):
        # Forced, to mend a job that an interrupted init.py left without its state point.
        campaign.project.open_job(point).init(force=True)
    # Only an aid to speed: a damaged job that stops it is reported where jobs are run.
    with suppress(JobsCorruptedError, FileNotFoundError):
        campaign.project.update_cache()
