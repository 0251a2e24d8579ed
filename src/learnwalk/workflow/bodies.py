"""Hold the default body of each operation, for campaigns whose project.py has none of its own.

The project.py of format version 1 only calls `perform`. Later ones spell out these same bodies, for
users to edit. A test holds those of scaffold/project.py equal to the ones here.
"""

from collections.abc import Callable

from signac.job import Job

from learnwalk.workflow import science
from learnwalk.workflow.conditions import stage_named, stages


def perform(stage: str, *jobs: Job) -> None:
    """Run the body that a new campaign's project.py has for a stage.

    Parameters
    ----------
    stage : str
        The stage's name, such as "walk".
    *jobs : signac.job.Job
        The jobs that the operation was given.

    Raises
    ------
    LearnwalkError
        If there is no such stage, or a result that the body needs is missing, outdated or damaged.
    """
    BODIES[stage_named(stage).name](*jobs)


def walk(job: Job) -> None:
    """Simulate one reader, and store the walk."""
    task = stages.walk.task(job)
    D, alpha, beta, gamma = task.reader
    tail = task.parameters["tail"]
    task.store(science.simulate(task.net, D, alpha, beta, gamma, task.seed, tail=tail))


def reconstruct(job: Job) -> None:
    """Rebuild the memory matrix at the end of the book."""
    trajectory = stages.walk.task(job).load()
    stages.reconstruct.task(job).store(science.memory_cells(trajectory))


def metrics(job: Job) -> None:
    """Measure along the book, and put the final values into the job document."""
    task, trajectory = stages.metrics.task(job), stages.walk.task(job).load()
    task.store(science.measure(trajectory, task.taus))


def exposure(*jobs: Job) -> None:
    """Integrate exposure once for all jobs with one book, αD, β and further parameters."""
    task = stages.exposure.task(*jobs)
    decay, beta, whole_at = task.reader.decay, task.reader.beta, stages.exposure.matrix_taus(task)
    tail = task.parameters["tail"]
    task.store(science.specific_exposure(task.net, task.taus, decay, beta, whole_at, tail=tail))


def refined(*jobs: Job) -> None:
    """Predict one setting by the refined theory."""
    task = stages.refined.task(*jobs)
    D, alpha, beta, gamma = task.reader
    taus = stages.refined.taus_ahead(task)
    task.store(science.predict(task.net, D, alpha, beta, gamma, taus, theory="refined"))


def replicas(*jobs: Job) -> None:
    """Collect the seeds of one setting: means, spreads and overlaps, beside theory."""
    task = stages.replicas.task(*jobs)
    curves = science.moments_of(task.load_each(stages.metrics))
    at_end = science.compare_memories(task.net, task.load_each(stages.reconstruct))
    task.store(curves, at_end, task.load_for(stages.exposure))


def collect(*jobs: Job) -> None:
    """Write results/summary.csv, with one row for each setting of the campaign."""
    task = stages.collect.task(*jobs)
    task.store(science.summary_table(task))


def figures(*jobs: Job) -> None:
    """Draw the paper's figures for one book."""
    science.draw_book(stages.figures.task(*jobs))


def page(*jobs: Job) -> None:
    """Compare the books, judge the paper's claims, and write figures/index.html."""
    science.draw_page(stages.page.task(*jobs))


BODIES: dict[str, Callable[..., None]] = {
    "walk": walk,
    "reconstruct": reconstruct,
    "metrics": metrics,
    "exposure": exposure,
    "refined": refined,
    "replicas": replicas,
    "collect": collect,
    "figures": figures,
    "page": page,
}
