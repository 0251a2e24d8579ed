"""Add grids of jobs to a workspace."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

from signac.errors import JobsCorruptedError
from tqdm import tqdm

from learnwalk.campaign.costs import Cost, stage_cost, total
from learnwalk.campaign.grids import Grid, check_job_count
from learnwalk.campaign.jobs import Setting, state_point
from learnwalk.campaign.store import Campaign
from learnwalk.campaign.tasks import JOB_STAGES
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
            check_exposure_fits(net, campaign.checkpoints, min(grid.beta))
            for reader in grid.readers():
                setting = Setting(book, reader)
                seeds[setting] = max(seeds.get(setting, 0), grid.seeds)
    wanted = sum(seeds.values())
    check_job_count(wanted)
    present = {(job.setting, job.seed) for job in campaign.listing().jobs}
    new = {
        setting: missing
        for setting, count in seeds.items()
        if (missing := [seed for seed in range(count) if (setting, seed) not in present])
    }
    return Plan(new, found=wanted - sum(map(len, new.values())))


def estimate(campaign: Campaign, planned: Plan) -> Cost:
    """What the new jobs and their aggregates will need, figures aside."""

    def costs() -> Iterator[Cost]:
        exposures = set()
        for (book, reader), seeds in planned.new.items():
            sizes = (campaign.books.load(book), reader, len(seeds), campaign.checkpoints)
            yield from (stage_cost(stage, *sizes).times(len(seeds)) for stage in JOB_STAGES)
            yield stage_cost("replicas", *sizes)
            if (key := (book, reader.decay, reader.beta)) not in exposures:
                exposures.add(key)
                yield stage_cost("exposure", *sizes)

    return total(costs())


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
