"""Give project.py its conditions and aggregators, and read the order of its operations from them.

`done(stages.walk)` is an ordinary condition of signac-flow's that also names its stages. As a
postcondition it tells learnwalk which stage an operation is, and so what its tasks cost. As a
precondition it tells which operation must come first. `waits_between` finds that order, for the
user's own conditions too.
"""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from functools import cache
from types import SimpleNamespace

from flow import aggregator
from signac.job import Job as SignacJob

from learnwalk.campaign.campaign import campaign_of
from learnwalk.campaign.stages import STAGES
from learnwalk.campaign.stages.job_stages import MetricsStage, ReconstructStage, WalkStage
from learnwalk.campaign.stages.summary_stages import (
    CollectStage,
    FiguresStage,
    PageStage,
    ReplicasStage,
)
from learnwalk.campaign.stages.theory_stages import ExposureStage, RefinedStage
from learnwalk.campaign.tasks import Stage
from learnwalk.errors import LearnwalkError, first_few
from learnwalk.workflow.flow_adapter import Aggregate, Condition, identity_of, parts_of

ConditionsByOperation = Mapping[str, Sequence[Condition]]


class StagesByName(SimpleNamespace):
    """`stages` holds each built-in stage under the name of its operation.

    A body gets its task with `stages.NAME.task(*jobs)`. For each stage, this list says what one
    task covers, what `task.store` takes and what `task.load` returns.

    Attributes
    ----------
    walk : Stage
        One job. It stores and loads a `Walk`.
    reconstruct : Stage
        One job. It stores and loads the three arrays that `science.memory_cells` returns.
    metrics : Stage
        One job. It stores and loads an array of shape (checkpoints, metrics). Metrics of your own
        are stored by keyword, and loaded as further columns.
    exposure : Stage
        All jobs with one book, αD, β and further parameters. It stores what
        `science.specific_exposure` returns, and loads a `StoredTheory` for the first job's reader.
        See also its `matrix_taus`.
    refined : Stage
        One setting. It stores the table that `science.predict` returns, and loads an array of
        shape (checkpoints, metrics). See also its `taus_ahead`.
    replicas : Stage
        One setting. It stores what `science.moments_of` and `science.compare_memories` return,
        with the setting's `StoredTheory`, and loads a `StoredReplicas`.
    collect : Stage
        The whole campaign. It stores a pandas table as results/summary.csv, and loads nothing.
    figures : Stage
        One book. `science.draw_book` stores its result.
    page : Stage
        The whole campaign. `science.draw_page` stores its result.
    """

    walk: WalkStage
    reconstruct: ReconstructStage
    metrics: MetricsStage
    exposure: ExposureStage
    refined: RefinedStage
    replicas: ReplicasStage
    collect: CollectStage
    figures: FiguresStage
    page: PageStage


stages = StagesByName(**{stage.name: stage for stage in STAGES})


def done(*named: Stage | str) -> Condition:
    """Return the condition that some stages are done for all the jobs that it is given.

    Parameters
    ----------
    *named : Stage or str
        The stages, as `stages.walk` or as "walk".

    Returns
    -------
    callable
        A condition for `Project.pre`, `Project.post` or a label. It takes one or more signac
        jobs, and is true if all are usable, and each result that covers one of them is stored,
        whole and current.

    Raises
    ------
    LearnwalkError
        If a name is not that of a stage.
    """
    return _done_condition(named)


def usable(*jobs: SignacJob) -> bool:
    """Return whether all the jobs can be run, as a condition for `Project.pre`.

    Parameters
    ----------
    *jobs : signac.job.Job
        One or more jobs of a campaign.

    Returns
    -------
    bool
        True if every state point is valid, and every book can be read.
    """
    unusable = campaign_of(jobs[0]).listing.unusable
    return not unusable or not any(job.id in unusable for job in jobs)


def grouped_for(stage: Stage | str) -> aggregator:
    """Return the aggregator that gives an operation the jobs of one of a stage's tasks at a time.

    Parameters
    ----------
    stage : Stage or str
        The stage, as `stages.replicas` or as "replicas".

    Returns
    -------
    flow.aggregator
        An aggregator for `Project.operation(aggregator=...)`. It leaves out unusable jobs, and
        gives each group in sorted order.

    Raises
    ------
    LearnwalkError
        If the name is not that of a stage.
    """
    grouping = stage_named(stage)

    def groups(jobs: list[SignacJob]) -> Iterator[Aggregate]:
        if jobs:
            campaign, by_id = campaign_of(jobs[0]), campaign_of(jobs[0]).signac_jobs
            for task in grouping.wanted(campaign, campaign.listing.jobs):
                yield tuple([by_id[job.id] for job in task.jobs])

    return aggregator(groups)


def stage_named(stage: Stage | str) -> Stage:
    """Return the stage with this name, or the argument itself if it is a stage already.

    For an unknown name, the error lists the stages.
    """
    if isinstance(stage, Stage):
        return stage
    if stage not in vars(stages):
        raise LearnwalkError(
            f"There is no stage {stage!r}. They are: {first_few([*vars(stages)], 20)}."
        )
    return vars(stages)[stage]


@cache
def _done_condition(named: tuple[Stage | str, ...]) -> Condition:
    """Make the condition that `done` returns, only once, since labels ask for it for every job."""
    required = tuple(map(stage_named, named))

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
    condition.stages = required  # type: ignore[attr-defined]
    return condition


# The order of operations


def waits_between(pre: ConditionsByOperation, post: ConditionsByOperation) -> dict[str, set[str]]:
    """Return, for each operation, all the operations that it waits for, directly or not.

    An operation waits for those that have one of its preconditions as a postcondition. Any other
    precondition might rest on anything. So its operation waits for every other that does not wait
    for it, in the order of project.py.

    signac-flow's own graph cannot be used, since it takes any two closures of one shape for the
    same condition.
    """
    needs: dict[str, set[str]] = {name: set() for name in pre}

    def wait(name: str, earlier: str) -> None:
        if name != earlier and name not in needs[earlier]:
            for other, waited in needs.items():
                if other == name or name in waited:
                    waited |= {earlier, *needs[earlier]}

    for name in pre:
        for earlier in awaited(pre[name], post):
            wait(name, earlier)
    for name in reversed([name for name in pre if unexplained(pre[name], post)]):
        for earlier in pre:
            wait(name, earlier)
    return needs


def awaited(pre: Sequence[Condition], post: ConditionsByOperation) -> list[str]:
    """Return the operations that have one of these preconditions as a postcondition."""
    wanted = _tested_by(pre)
    return [name for name in post if wanted & _tested_by(post[name])]


def unexplained(pre: Sequence[Condition], post: ConditionsByOperation) -> list[Condition]:
    """Return those of an operation's preconditions that no operation is known to make true."""
    met = _tested_by(condition for each in post.values() for condition in each)
    return [c for c in pre if not (c is usable or hasattr(c, "stages") or _tested_by([c]) <= met)]


def stage_among(conditions: Iterable[Condition]) -> Stage | None:
    """Return the first stage that one of the conditions tests with `done`, or None."""
    tested = (each for condition in conditions for each in _tested_by([condition]))
    return next((each for each in tested if isinstance(each, Stage)), None)


def _tested_by(conditions: Iterable[Condition]) -> set[Hashable]:
    """Return what the conditions test: stages, files, keys of the document, or just themselves.

    A postcondition meets a precondition if both test the same thing.
    """
    tested: set[Hashable] = set()
    for condition in conditions:
        if parts := parts_of(condition):
            tested |= _tested_by(parts)
        elif hasattr(condition, "stages"):
            tested.update(condition.stages)
        else:
            tested.add(identity_of(condition))
    return tested
