"""What a cluster job asks for: by its directives, else by the settings, else by estimate."""

import math
from collections.abc import Mapping
from datetime import timedelta
from typing import Any, NamedTuple

from learnwalk.campaign.costs import PROCESS_BYTES, total
from learnwalk.campaign.settings import Cluster
from learnwalk.workflow.operations import Call
from learnwalk.workflow.slurm.options import Options, parse

# Cluster cores and network file systems are often slower than those of the estimates.
TIME_MARGIN, MEMORY_MARGIN = 4, 1.5
# For imports over a network file system, and compiling on a cold Numba cache.
START_MINUTES = 10
# For an operation of which nothing is known.
DEFAULT_MINUTES, DEFAULT_GIGABYTES = 60, 2


class Shape(NamedTuple):
    """What directives ask of one call. Calls share a cluster job only if these are equal."""

    ranks: int = 0
    threads: int = 1
    gpus: int = 0
    gigabytes: float = 0
    is_timed: bool = False

    @classmethod
    def of(cls, directives: Mapping[str, Any]) -> "Shape":
        ranks = directives["nranks"]
        threads = max(directives["omp_num_threads"], directives["np"] // max(ranks, 1), 1)
        memory, walltime = directives["memory"], directives["walltime"]
        return cls(ranks, threads, directives["ngpu"], memory or 0, bool(walltime))

    def processes(self, cluster: Cluster) -> int:
        """A call with ranks, threads or GPUs of its own has the cluster job to itself."""
        return 1 if self.ranks or self.gpus or self.threads > 1 else cluster.cores


def shape_of(call: Call) -> Shape:
    return Shape.of(call.directives()) if call.operation.directives else Shape()


class Request(NamedTuple):
    processes: int
    shape: Shape
    """Of the whole cluster job."""
    directives: dict[str, Any]
    """For the template."""


def request_for(calls: list[Call], cluster: Cluster) -> Request:
    shape, costs = shape_of(calls[0]), [call.cost() for call in calls]
    spreads = any((stage := call.operation.stage) and stage.uses_all_cores for call in calls)
    processes = min(shape.processes(cluster), math.inf if spreads else len(calls))
    processes, whole = int(processes), total(costs)
    longest = max(cost.seconds for cost in costs)
    # No order of the calls on the processes takes longer than this.
    minutes = (whole.seconds + (processes - 1) * longest) / processes / 60
    listed = 1000 * sum(len(call.jobs) for call in calls)
    gigabytes = (processes * (PROCESS_BYTES + MEMORY_MARGIN * whole.memory) + listed) / 2**30
    if not shape.is_timed:
        minutes = START_MINUTES + TIME_MARGIN * minutes
    if not calls[0].operation.stage:
        minutes = minutes if shape.is_timed else max(minutes, DEFAULT_MINUTES)
        gigabytes = processes * DEFAULT_GIGABYTES
    shape = shape._replace(gigabytes=processes * shape.gigabytes)
    directives = calls[0].directives() | {
        "np": processes * shape.threads * max(shape.ranks, 1),
        "walltime": timedelta(minutes=math.ceil(minutes)),
        "memory": shape.gigabytes or gigabytes,
    }
    return Request(processes, shape, directives)


def directed_options(shape: Shape, walltime: timedelta | None) -> Options:
    """Those that no setting, variable or older template may override."""
    words = []
    if shape.is_timed and walltime:
        words.append(f"--time={math.ceil(walltime.total_seconds() / 60)}")
    if shape.gigabytes:
        words.append(f"--mem={math.ceil(shape.gigabytes * 1024)}M")
    if shape.gpus:
        words.append(f"--gpus={shape.gpus}")
    if shape.ranks or shape.threads > 1:
        words += [f"--ntasks={max(shape.ranks, 1)}", f"--cpus-per-task={shape.threads}"]
    return parse(words)
