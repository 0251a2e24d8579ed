"""Time calls and commands, and print tables, for the benchmarks of speed and scale."""

import os
import platform
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

PYTHON = sys.executable
LEARNWALK = str(Path(PYTHON).with_name("learnwalk"))

# A child starts with the peak memory of its parent, so a small go-between starts it.
_GO_BETWEEN = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, check=True)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


class Usage(NamedTuple):
    """A usage is the wall time and the peak memory of one command."""

    seconds: float
    megabytes: float


def command(folder: Path, *words: object) -> Usage:
    """Run a command in a folder, and return its wall time and peak memory."""
    arguments = [PYTHON, "-c", _GO_BETWEEN, *map(str, words)]
    done = subprocess.run(arguments, cwd=folder, capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"{words} failed:\n{done.stderr}")
    seconds, peak = map(float, done.stdout.split())
    return Usage(seconds, peak / (2**20 if sys.platform == "darwin" else 2**10))


def seconds(work: Callable[[], object]) -> float:
    """Return the wall time of one call."""
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def medians(rounds: int, *measures: Callable[[], float]) -> list[float]:
    """Return the median of each measure over so many rounds.

    The measures take turns, so that a slow spell of the machine falls on all of them.
    """
    samples = [[measure() for measure in measures] for _ in range(rounds)]
    return [statistics.median(column) for column in zip(*samples, strict=True)]


def median_seconds(rounds: int, *works: Callable[[], object]) -> list[float]:
    """Return the median time of each call, after one call of each to compile and build tables."""
    for work in works:
        work()
    return medians(rounds, *(lambda work=work: seconds(work) for work in works))


def print_row(*cells: object) -> None:
    """Print one row of a Markdown table."""
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def print_header(cells: Iterable[str]) -> None:
    """Begin a Markdown table with these column names."""
    cells = list(cells)
    print()
    print_row(*cells)
    print_row(*["---"] * len(cells))


def print_machine() -> None:
    """Print the processor, its number of cores and the version of Python."""
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    models = (line.partition(": ")[2] for line in lines if line.startswith("model name"))
    processor = next(models, platform.processor())
    print(f"{processor}, {os.cpu_count()} cores, Python {platform.python_version()}")
