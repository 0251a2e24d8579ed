"""A job's trajectory."""

import math
from typing import TYPE_CHECKING

import numpy as np
from signac.job import Job as SignacJob

from learnwalk.campaign.costs import DISK_BLOCK, Cost
from learnwalk.campaign.stamps import narrowed
from learnwalk.campaign.tasks import JobStage, Task
from learnwalk.errors import LearnwalkError

if TYPE_CHECKING:
    from learnwalk.model.simulation.walk import Walk


class WalkStage(JobStage):
    name = "walk"
    file = "walk.npz"

    def store(self, task: Task, walk: "Walk") -> None:
        arrays = {"path": narrowed(walk.path)}
        if walk.beta < math.inf:
            arrays["origins"] = narrowed(walk.origins)
        if walk.alpha > 0:
            arrays["lifetimes"] = narrowed(walk.lifetimes)
        task.write(**arrays)
        task.campaign.latest[self.name] = (task.jobs, walk)

    def load(self, task: Task) -> "Walk":
        from learnwalk.model.simulation.walk import NO_EFFECT, Walk

        jobs, walk = task.campaign.latest.get(self.name, (None, None))
        if walk is None or jobs != task.jobs:
            arrays = task.read()
            path = arrays["path"].astype(np.uint16, copy=False)
            origins = arrays.get("origins", path[:-1]).astype(np.uint16, copy=False)
            lifetimes = arrays.get("lifetimes", NO_EFFECT).astype(np.uint32, copy=False)
            walk = Walk(task.net, *task.reader, task.seed, path, origins, lifetimes)
            task.campaign.latest[self.name] = (task.jobs, walk)
        return walk

    def cost(self, task: Task) -> Cost:
        D, alpha, beta, gamma = task.reader
        steps = D * task.net.sentences
        forgets, shuffles, reinforces = alpha > 0, beta < math.inf, gamma > 0
        per_step = 9e-9 + 7e-9 * forgets + 7e-9 * shuffles + 14e-9 * reinforces
        per_step *= 5 if task.net.fading else 1
        stored = steps * (2 + 2 * forgets + 2 * shuffles)
        return Cost(8e-4 + steps * per_step, stored + DISK_BLOCK, steps * (30 + 32 * reinforces))


WALK = WalkStage()


def load_walk(job: SignacJob) -> "Walk":
    """The stored walk of a campaign's signac job. `walk.net` is its book."""
    if not isinstance(job, SignacJob):
        raise LearnwalkError(
            f"Expected a signac job, not {type(job).__name__}. Find one with "
            "`signac.get_project().find_jobs(...)`."
        )
    task = WALK.task(job)
    if not task.is_readable():
        raise LearnwalkError(f"The {task} is missing or stale. `learnwalk run` computes it.")
    return task.load()
