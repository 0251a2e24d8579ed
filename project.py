"""This file is the workflow: what stands here is what runs. See `python project.py --help`.

walk ─┬─ reconstruct ─┐
      └─ metrics ─────┼─ replicas ─┬─ collect
exposure ─────────────┘            └─┬─ figures ─ page
refined ─────────────────────────────┘

A stage's task knows its book, its reader and where its result is stored. Each body loads what it
needs, calls the model, and stores the answer. `help(stages)` and `help(science)` say more.

If you edit a body, the next run makes its results again, and all that rests on them.
"""

from pathlib import Path

from signac.job import Job

from learnwalk.workflow import CampaignProject, done, grouped_for, science, stages, usable


class Project(CampaignProject):
    """The operations and labels below are registered on this class."""


@Project.label
def walked(job: Job) -> bool:
    """Return whether the job's walk is stored and current."""
    return done(stages.walk)(job)


@Project.label
def reconstructed(job: Job) -> bool:
    """Return whether the job's final memory is stored and current."""
    return done(stages.reconstruct)(job)


@Project.label
def measured(job: Job) -> bool:
    """Return whether the job's metrics are stored and current."""
    return done(stages.metrics)(job)


@Project.pre(usable)
@Project.post(done(stages.walk))
@Project.operation
def walk(job: Job) -> None:
    """Simulate one reader, and store the walk."""
    task = stages.walk.task(job)
    D, alpha, beta, gamma = task.reader
    tail = task.parameters["tail"]
    task.store(science.simulate(task.net, D, alpha, beta, gamma, task.seed, tail=tail))


@Project.pre(done(stages.walk))
@Project.post(done(stages.reconstruct))
@Project.operation
def reconstruct(job: Job) -> None:
    """Rebuild the memory matrix at the end of the book."""
    trajectory = stages.walk.task(job).load()
    stages.reconstruct.task(job).store(science.memory_cells(trajectory))


@Project.pre(done(stages.walk))
@Project.post(done(stages.metrics))
@Project.operation
def metrics(job: Job) -> None:
    """Measure along the book, and put the final values into the job document."""
    task, trajectory = stages.metrics.task(job), stages.walk.task(job).load()
    task.store(science.measure(trajectory, task.taus))


@Project.pre(usable)
@Project.post(done(stages.exposure))
@Project.operation(aggregator=grouped_for(stages.exposure))
def exposure(*jobs: Job) -> None:
    """Integrate exposure once for all jobs with one book, αD, β and further parameters."""
    task = stages.exposure.task(*jobs)
    decay, beta, whole_at = task.reader.decay, task.reader.beta, stages.exposure.matrix_taus(task)
    tail = task.parameters["tail"]
    task.store(science.specific_exposure(task.net, task.taus, decay, beta, whole_at, tail=tail))


@Project.pre(usable)
@Project.post(done(stages.refined))
@Project.operation(aggregator=grouped_for(stages.refined))
def refined(*jobs: Job) -> None:
    """Predict one setting by the refined theory."""
    task = stages.refined.task(*jobs)
    D, alpha, beta, gamma = task.reader
    taus = stages.refined.taus_ahead(task)
    task.store(science.predict(task.net, D, alpha, beta, gamma, taus, theory="refined"))


@Project.pre(done(stages.exposure, stages.reconstruct, stages.metrics))
@Project.post(done(stages.replicas))
@Project.operation(aggregator=grouped_for(stages.replicas))
def replicas(*jobs: Job) -> None:
    """Collect the seeds of one setting: means, spreads and overlaps, beside theory."""
    task = stages.replicas.task(*jobs)
    curves = science.moments_of(task.load_each(stages.metrics))
    at_end = science.compare_memories(task.net, task.load_each(stages.reconstruct))
    task.store(curves, at_end, task.load_for(stages.exposure))


@Project.pre(done(stages.replicas))
@Project.post(done(stages.collect))
@Project.operation(aggregator=grouped_for(stages.collect))
def collect(*jobs: Job) -> None:
    """Write results/summary.csv, with one row for each setting of the campaign."""
    task = stages.collect.task(*jobs)
    task.store(science.summary_table(task))


@Project.pre(done(stages.walk, stages.replicas, stages.refined))
@Project.post(done(stages.figures))
@Project.operation(aggregator=grouped_for(stages.figures))
def figures(*jobs: Job) -> None:
    """Draw the paper's figures for one book."""
    science.draw_book(stages.figures.task(*jobs))


@Project.pre(done(stages.figures))
@Project.post(done(stages.page))
@Project.operation(aggregator=grouped_for(stages.page))
def page(*jobs: Job) -> None:
    """Compare the books, judge the paper's claims, and write figures/index.html."""
    science.draw_page(stages.page.task(*jobs))


if __name__ == "__main__":
    raise SystemExit(Project.command_line(Path(__file__).parent))
