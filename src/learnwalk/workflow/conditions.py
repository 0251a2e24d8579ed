"""The stages, as the conditions and aggregators that project.py is written with."""

from collections.abc import Callable, Iterator
from functools import cache
from importlib import import_module
from types import SimpleNamespace

from flow import aggregator
from signac.job import Job as SignacJob

from learnwalk.campaign.campaign import campaign_of
from learnwalk.campaign.stages import all_stages
from learnwalk.campaign.tasks import Stage
from learnwalk.errors import LearnwalkError, first_few

stages = SimpleNamespace(**{stage.name: stage for stage in all_stages()})


def grouped_for(stage: Stage | str) -> aggregator:
    """Aggregate the jobs that one task of `stage` works on."""
    grouping = _named(stage)

    def groups(jobs: list[SignacJob]) -> Iterator[tuple[SignacJob, ...]]:
        if jobs:
            campaign, handles = campaign_of(jobs[0]), jobs[0].project.handles
            for task in grouping.wanted(campaign, campaign.listing.jobs):
                yield tuple([handles[job.id] for job in task.jobs])

    return aggregator(groups)


def done(*named: Stage | str) -> Callable[..., bool]:
    """The condition that these stages are finished and current for all the jobs."""
    return _condition(named)


@cache
def _condition(named: tuple[Stage | str, ...]) -> Callable[..., bool]:
    """Made once, since labels ask for it again for every job."""
    required = tuple(map(_named, named))

    def condition(*jobs: SignacJob) -> bool:
        campaign = campaign_of(jobs[0])
        if campaign.listing.unusable and not usable(*jobs):
            return False
        known = tuple(map(campaign.job, jobs))
        for stage in required:  # noqa: SIM110 (status comes here six times a job)
            if not stage.is_done_for(campaign, known):
                return False
        return True

    condition.__name__ = f"{'_'.join(stage.name for stage in required)}_done"
    # What tells the engine which operation an operation waits for, and what each one costs.
    condition.stages = required  # type: ignore[attr-defined]
    return condition


def usable(*jobs: SignacJob) -> bool:
    """The condition that the state points are valid and their books can be read."""
    unusable = campaign_of(jobs[0]).listing.unusable
    return not unusable or not any(job.id in unusable for job in jobs)


def perform(stage: str, *jobs: SignacJob) -> None:
    """Run the body that a new campaign's project.py has for `stage`, as older ones do."""
    # By name, since that file is written as a user's, and imports this one.
    getattr(import_module("learnwalk.workflow.scaffold.project"), _named(stage).name)(*jobs)


def _named(stage: Stage | str) -> Stage:
    if isinstance(stage, Stage):
        return stage
    if stage not in vars(stages):
        raise LearnwalkError(
            f"There is no stage {stage!r}. They are: {first_few([*vars(stages)], 20)}."
        )
    return vars(stages)[stage]
