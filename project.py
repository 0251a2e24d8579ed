"""The workflow of this campaign. See `python project.py --help`.

walk ─┬─ reconstruct ─┐
      └─ metrics ─────┼─ replicas ─┬─ collect
exposure ─────────────┘            └─ figures ─ page
"""

from pathlib import Path

from signac.job import Job

from learnwalk.workflow import CampaignProject, done, grouped_for, perform, usable


class Project(CampaignProject):
    pass


@Project.label
def walked(job: Job) -> bool:
    return done("walk")(job)


@Project.label
def reconstructed(job: Job) -> bool:
    return done("reconstruct")(job)


@Project.label
def measured(job: Job) -> bool:
    return done("metrics")(job)


@Project.pre(usable)
@Project.post(done("walk"))
@Project.operation
def walk(job: Job) -> None:
    """Simulate one reader, and store the trajectory."""
    perform("walk", job)


@Project.pre(done("walk"))
@Project.post(done("reconstruct"))
@Project.operation
def reconstruct(job: Job) -> None:
    """Rebuild the memory matrix at the end of the book."""
    perform("reconstruct", job)


@Project.pre(done("walk"))
@Project.post(done("metrics"))
@Project.operation
def metrics(job: Job) -> None:
    """Measure along the book, and put the final values into the job document."""
    perform("metrics", job)


@Project.pre(usable)
@Project.post(done("exposure"))
@Project.operation(aggregator=grouped_for("exposure"))
def exposure(*jobs: Job) -> None:
    """Integrate exposure once for all jobs with one book, αD and β."""
    perform("exposure", *jobs)


@Project.pre(done("exposure", "reconstruct", "metrics"))
@Project.post(done("replicas"))
@Project.operation(aggregator=grouped_for("replicas"))
def replicas(*jobs: Job) -> None:
    """Collect the seeds of one setting: means, spreads and overlaps, beside theory."""
    perform("replicas", *jobs)


@Project.pre(done("replicas"))
@Project.post(done("collect"))
@Project.operation(aggregator=grouped_for("collect"))
def collect(*jobs: Job) -> None:
    """Write results/summary.csv, with one row for each setting of the campaign."""
    perform("collect", *jobs)


@Project.pre(done("walk", "replicas"))
@Project.post(done("figures"))
@Project.operation(aggregator=grouped_for("figures"))
def figures(*jobs: Job) -> None:
    """Draw the paper's figures for one book."""
    perform("figures", *jobs)


@Project.pre(done("figures"))
@Project.post(done("page"))
@Project.operation(aggregator=grouped_for("page"))
def page(*jobs: Job) -> None:
    """Compare the books, judge the paper's claims, and write figures/index.html."""
    perform("page", *jobs)


if __name__ == "__main__":
    raise SystemExit(Project.command_line(Path(__file__).parent))
