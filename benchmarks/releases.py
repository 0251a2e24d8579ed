"""Time whole commands beside another release of learnwalk, in about twenty minutes.

python benchmarks/releases.py ENVIRONMENT [preset job first results startup]

ENVIRONMENT is a virtual environment in which the other release is installed. The two releases take
turns, each in campaigns of its own.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

from timing import command, medians, print_header, print_machine, print_row

BOOK = "hefferon"
BARE_SCIENCE = f"""
import time
import learnwalk as lw
import numpy as np
from learnwalk.workflow import science

net = lw.load_network("{BOOK}")
taus = np.arange(1, 101) * net.sentences // 100
for seeds in (range(10), range(2000)):
    start = time.perf_counter()
    for seed in seeds:
        walk = science.simulate(net, D=1, seed=seed)
        science.memory_cells(walk), science.measure(walk, taus)
print((time.perf_counter() - start) / len(seeds))
"""
QUERY = """
import time
from learnwalk import results

start = time.perf_counter()
results()
print(time.perf_counter() - start)
"""


class Release(NamedTuple):
    """A release is an installation of learnwalk, with a folder for its campaign."""

    programs: Path
    campaign: Path

    def start(self, *grid: object) -> None:
        """Replace the campaign by a new one, with the jobs that these flags of init.py add."""
        shutil.rmtree(self.campaign, ignore_errors=True)
        command(self.campaign.parent, self.programs / "learnwalk", "new", self.campaign)
        command(self.campaign, self.programs / "python", "init.py", *grid)

    def time(self, *words: object) -> float:
        """Return the wall time of a learnwalk command in the campaign."""
        return command(self.campaign, self.programs / "learnwalk", *words).seconds

    def evaluate(self, script: str) -> float:
        """Return the number that a Python script prints in the campaign."""
        words = [self.programs / "python", "-c", script]
        return float(subprocess.check_output(words, cwd=self.campaign))


def compare(
    work: str, releases: list[Release], measure: Callable[[Release], float], rounds: int = 3
) -> list[float]:
    """Print a row with the median seconds of one measure for each release, and return them."""
    ours, theirs = medians(rounds, *(partial(measure, release) for release in releases))
    print_row(work, f"{ours:.3g} s", f"{theirs:.3g} s", f"{theirs / ours:.2f}")
    return [ours, theirs]


def preset(releases: list[Release]) -> None:
    """Time the paper's study of one book on two cores, with its figures."""

    def study(release: Release) -> float:
        release.start("--preset", "paper", "--book", BOOK)
        return release.time("run", "--jobs", 2)

    for release in releases:
        study(release)  # It compiles the kernels.
    compare("the paper preset with figures, on two cores", releases, study)


def job(releases: list[Release]) -> None:
    """Time what one more small job adds to a campaign, and the same science in plain Python."""

    def run(release: Release, seeds: int) -> float:
        release.start("--book", BOOK, "--seeds", seeds)
        return release.time("run", "--no-figures", "--jobs", 1)

    def further_job(release: Release) -> float:
        few = run(release, 200)
        return (run(release, 2200) - few) / 2000

    whole = compare("a further job at D = 1", releases, further_job)
    bare = compare("its bare science", releases, lambda release: release.evaluate(BARE_SCIENCE))
    ratios = (f"{job / science:.2f}" for job, science in zip(whole, bare, strict=True))
    print_row("the job over its science", *ratios, "")


def first(releases: list[Release]) -> None:
    """Time the first small run after installing, when no kernel has been compiled."""

    def cold_run(release: Release, flags: tuple[str, ...]) -> float:
        with tempfile.TemporaryDirectory() as empty, patch.dict(os.environ, NUMBA_CACHE_DIR=empty):
            release.start("--preset", "quick", "--book", "austin")
            return release.time("run", *flags)

    compare("the first run of the quick preset", releases, partial(cold_run, flags=()))
    compare("the same without figures", releases, partial(cold_run, flags=("--no-figures",)))


def results(releases: list[Release]) -> None:
    """Time `lw.results()` in a new process, on 50,000 jobs that were queried once before."""
    for release in releases:
        release.start("--book", BOOK, "--seeds", 100, "--gamma", *(k / 500 for k in range(500)))
        release.time("run", "--no-figures")
    query = partial(Release.evaluate, script=QUERY)
    compare("`lw.results()` of 50,000 jobs, the first time", releases, query, rounds=1)
    compare("the same, asked again", releases, query)


def startup(releases: list[Release]) -> None:
    """Time the start of the command."""
    for release in releases:
        release.campaign.mkdir(exist_ok=True)
    compare("`learnwalk --help`", releases, lambda release: release.time("--help"), rounds=31)


def main() -> None:
    parts = {part.__name__: part for part in (preset, job, first, results, startup)}
    if len(sys.argv) < 2 or not parts.keys() >= set(sys.argv[2:]):
        raise SystemExit(__doc__)
    print_machine()
    print_header(["work", "this release", "the other", "times as fast"])
    with tempfile.TemporaryDirectory() as scratch:
        releases = [
            Release(Path(sys.executable).parent, Path(scratch, "this")),
            Release(Path(sys.argv[1]).absolute() / "bin", Path(scratch, "other")),
        ]
        for name in sys.argv[2:] or parts:
            parts[name](releases)


if __name__ == "__main__":
    main()
