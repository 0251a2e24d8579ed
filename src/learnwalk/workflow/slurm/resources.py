"""Decide what a pack asks of SLURM: its cores, time, memory and other options of sbatch.

Several sources may speak on one option. Each of these outranks the ones before it:

1. The `SBATCH_*` variables.
2. The estimate of `request_for`, from the costs of the pack's tasks.
3. The [slurm] section of signac.rc. templates/script.sh writes it, or else the estimate, into the
   script's #SBATCH lines.
4. The directives of the pack's operation: `directed_options`.
5. What the user typed after `submit`.

`settle_options` lays the last two over the script. SLURM itself ranks its command line over the
variables, and those over a script's lines. So what the script says is repeated on the command
line, and a variable counts only where the script is silent.
"""

import math
import shlex
from collections.abc import Iterable
from datetime import timedelta
from typing import Any, NamedTuple

from learnwalk.campaign.configuration import SlurmSection
from learnwalk.campaign.costs import total_cost
from learnwalk.errors import LearnwalkError
from learnwalk.workflow.operations import FlowTask

# Cluster cores and network file systems are often slower than those of the estimates.
TIME_MARGIN, MEMORY_MARGIN = 4, 1.5
# For imports over a network file system, and compiling on a cold Numba cache.
START_MINUTES = 10
# Python with NumPy, Numba's compiler and Matplotlib.
PROCESS_BYTES = 600e6
# For an operation of which nothing is known.
DEFAULT_MINUTES, DEFAULT_GIGABYTES = 60, 2

SbatchOptions = dict[str, list[str]]
"""The words of each option, under the long name of what it decides."""

_LONG_NAMES = {
    **{
        "a": "array",
        "A": "account",
        "c": "cpus-per-task",
        "d": "dependency",
        "G": "gpus",
        "J": "job-name",
    },
    **{"M": "clusters", "N": "nodes", "n": "ntasks", "o": "output", "p": "partition", "t": "time"},
}
# Options that decide the same thing. sbatch refuses more than one way of asking for memory.
_SAME_AS = {"mem-per-cpu": "mem", "mem-per-gpu": "mem", "cluster": "clusters"}
_PREFIX = "#SBATCH"


class Resources(NamedTuple):
    """Resources are what directives ask for. Tasks share a pack only if theirs are equal.

    Users' templates read these fields, under the name `shape`.
    """

    ranks: int = 0
    threads: int = 1
    gpus: int = 0
    gigabytes: float = 0
    """0 if no directive gives the memory."""
    is_timed: bool = False
    """Whether a `walltime` directive gives the time."""

    @classmethod
    def of_task(cls, task: FlowTask) -> "Resources":
        """Return what a task's directives ask for, or the defaults if it has none."""
        if not task.operation.directives:
            return cls()
        directives = task.directives()
        ranks = directives["nranks"]
        threads = max(directives["omp_num_threads"], directives["np"] // max(ranks, 1), 1)
        memory, walltime = directives["memory"], directives["walltime"]
        return cls(ranks, threads, directives["ngpu"], memory or 0, bool(walltime))

    def processes(self, slurm: SlurmSection) -> int:
        """Return how many such tasks a cluster job runs at once.

        That is one for each core, but a task with ranks, threads or GPUs of its own runs alone.
        """
        return 1 if self.ranks or self.gpus or self.threads > 1 else slurm.cores


class PackRequest(NamedTuple):
    """A request holds all that one cluster job asks for, in the forms that its script needs."""

    processes: int
    """How many workers do the pack."""
    directed: Resources
    """What directives ask for the whole cluster job."""
    directives: dict[str, Any]
    """The directives for the template, with the estimated cores, time and memory filled in."""


def request_for(packs: list[list[FlowTask]], slurm: SlurmSection) -> PackRequest:
    """Decide the cores, time and memory that each pack of an array asks for: enough for any.

    Parameters
    ----------
    packs : list of list of FlowTask
        The tasks of each pack, whose directives all ask for the same resources.
    slurm : SlurmSection
        The [slurm] section of signac.rc.

    Returns
    -------
    PackRequest
        The time and memory are those of the directives where they give any. Otherwise they are
        the estimate with a margin, or the defaults for an operation of the user's own.
    """
    pack = max(packs, key=len)
    each = Resources.of_task(pack[0])
    processes = each.processes(slurm)
    if not any(task.uses_all_cores for task in pack):
        processes = min(processes, len(pack))
    minutes = gigabytes = 0.0
    for tasks in packs:
        costs = [task.cost() for task in tasks]
        whole, longest = total_cost(costs), max(cost.seconds for cost in costs)
        # No order of the tasks on the workers takes longer than this.
        minutes = max(minutes, (whole.seconds + (processes - 1) * longest) / processes / 60)
        listing = 1000 * sum(len(task.jobs) for task in tasks)
        held = processes * (PROCESS_BYTES + MEMORY_MARGIN * whole.memory) + listing
        gigabytes = max(gigabytes, held / 2**30)
    if not each.is_timed:
        minutes = START_MINUTES + TIME_MARGIN * minutes
    if not pack[0].operation.stage:
        minutes = minutes if each.is_timed else max(minutes, DEFAULT_MINUTES)
        gigabytes = processes * DEFAULT_GIGABYTES
    directed = each._replace(gigabytes=processes * each.gigabytes)
    directives = pack[0].directives() | {
        "np": processes * each.threads * max(each.ranks, 1),
        "walltime": timedelta(minutes=math.ceil(minutes)),
        "memory": directed.gigabytes or gigabytes,
    }
    return PackRequest(processes, directed, directives)


def pack_seconds(each: Resources, slurm: SlurmSection, longest: float) -> tuple[float, float]:
    """Return the estimated CPU seconds that a pack should hold, and the most that it may.

    `each` is what one task asks for. Each process should get `pack_minutes` of work, and may get
    at most `time_minutes / TIME_MARGIN`. The aim is kept to half of that most. With a `walltime`
    directive there is neither margin nor halving. Processes end unevenly, so the most is cut by
    `longest`, the seconds of the longest task, for each process but one.
    """
    processes, limit = each.processes(slurm), 60 * (slurm.time_minutes or math.inf)
    most = processes * limit / (1 if each.is_timed else TIME_MARGIN) - (processes - 1) * longest
    wanted = limit if each.is_timed else limit / (2 * TIME_MARGIN)
    return min(processes * min(60 * slurm.pack_minutes, wanted), most), most


def directed_options(directed: Resources, walltime: timedelta | None) -> SbatchOptions:
    """Return the options that directives ask for, which outrank signac.rc and any template."""
    words = []
    if directed.is_timed and walltime:
        words.append(f"--time={math.ceil(walltime.total_seconds() / 60)}")
    if directed.gigabytes:
        words.append(f"--mem={math.ceil(directed.gigabytes * 1024)}M")
    if directed.gpus:
        words.append(f"--gpus={directed.gpus}")
    if directed.ranks or directed.threads > 1:
        words += [f"--ntasks={max(directed.ranks, 1)}", f"--cpus-per-task={directed.threads}"]
    return parse_options(words)


# The options of sbatch


def settle_options(script: str, overriding: SbatchOptions) -> tuple[str, SbatchOptions]:
    """Rewrite a script's #SBATCH lines so that each option stands once, and `overriding` wins.

    Returns
    -------
    script : str
        The script with its new lines.
    options : SbatchOptions
        All the options that it now has.
    """
    lines = script.split("\n")
    # sbatch reads no option after the script's first command.
    commands = (k for k, line in enumerate(lines) if line.strip() and not line.startswith("#"))
    header = [k for k in range(next(commands, len(lines))) if lines[k].startswith(_PREFIX)]
    options: SbatchOptions = {}
    for index in header:
        options |= parse_option_line(lines[index].removeprefix(_PREFIX))
    options |= overriding
    written = [f"{_PREFIX} {' '.join(map(_quoted, words))}" for words in options.values() if words]
    start = header[0] if header else 1
    kept = [line for index, line in enumerate(lines) if index not in header]
    return "\n".join([*kept[:start], *written, *kept[start:]]), options


def parse_options(words: Iterable[str]) -> SbatchOptions:
    """Group sbatch's words by option, as ["-p", "gpu"] into {"partition": ["-p", "gpu"]}.

    Of two options that decide the same thing, the later one is kept.
    """
    options: SbatchOptions = {}
    name = ""
    for word in words:
        if word.startswith("-") and len(word) > 1:
            name = word[2:].partition("=")[0] if word[1] == "-" else _LONG_NAMES.get(word[1], word)
            name = _SAME_AS.get(name, name)
            options.pop(name, None)
        options.setdefault(name, []).append(word)
    return options


def parse_option_line(line: str) -> SbatchOptions:
    """Parse a line of sbatch's options that is quoted as in a shell, up to any comment."""
    try:
        return parse_options(shlex.split(line.partition(" #")[0]))
    except ValueError as error:
        raise LearnwalkError(f"The sbatch options {line!r} cannot be read: {error}.") from None


def option_value(options: SbatchOptions, name: str) -> str:
    """Return the value of the option with this long name, however it was spelt, or "" if absent."""
    first, *rest = options.get(name, [""])
    return rest[0] if rest else first.partition("=")[2] if first.startswith("--") else first[2:]


def option_words(options: SbatchOptions) -> list[str]:
    """Return the options as the words of a command line."""
    return [word for words in options.values() for word in words]


def _quoted(word: str) -> str:
    """Quote a word for an #SBATCH line, leaving the `--name=` before a value unquoted."""
    flag, equals, value = word.partition("=")
    return f"{flag}={shlex.quote(value)}" if equals and flag.startswith("-") else shlex.quote(word)
