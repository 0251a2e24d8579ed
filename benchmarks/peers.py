"""Time learnwalk beside its peers on the bundled `hefferon`, in about eight minutes.

python benchmarks/peers.py [walk metrics exposure preset cores startup]
"""

import math
import shutil
import sys
import tempfile
from collections import deque
from importlib.metadata import version
from pathlib import Path

import igraph
import numpy as np
import quantecon
from threadpoolctl import threadpool_info, threadpool_limits
from timing import (
    LEARNWALK,
    PYTHON,
    command,
    median_seconds,
    medians,
    print_header,
    print_machine,
    print_row,
    seconds,
)

import learnwalk as lw
from learnwalk.campaign.campaign import Campaign
from learnwalk.campaign.stages.theory_stages import EXPOSURE
from learnwalk.model.clock import checkpoints
from learnwalk.model.theory.exposure import specific_exposure

sys.path.append(str(Path(__file__).parents[1] / "tests"))
import literal

BOOK = "hefferon"
NET = lw.load_network(BOOK)
A, F = literal.dense(NET)
T = literal.rows_normalised(A)
TAUS = checkpoints(NET)
LITERAL_JOBS = 30


def compare(work: str, ours: float, peer: str, theirs: float, unit: str) -> None:
    """Print a row of the table: our seconds, the peer's, and how many times as fast ours are."""
    scale = {"ns": 1e9, "ms": 1e3, "s": 1}[unit]
    shown = [f"{float(f'{value * scale:.3g}'):,g} {unit}" for value in (ours, theirs)]
    print_row(work, shown[0], peer, shown[1], f"{theirs / ours:.3g}")


def walk(_scratch: Path) -> None:
    """Time a step of the walk against QuantEcon's and igraph's."""
    chain = quantecon.MarkovChain(T)
    graph = igraph.Graph(list(zip(NET.source.tolist(), NET.target.tolist(), strict=True)))
    weights = NET.weight.tolist()

    def per_step(D: int, calls: int) -> list[float]:
        steps = D * NET.sentences
        sides = (
            lambda seed: lw.simulate(NET, D, seed=seed),
            lambda seed: lw.simulate_replicas(NET, D, seeds=range(8 * seed, 8 * seed + 8)),
            lambda seed: lw.simulate(NET, D, alpha=0.001, beta=0.2, gamma=0.5, seed=seed),
            lambda _: chain.simulate_indices(steps, init=0),
            lambda _: graph.random_walk(0, steps, weights=weights),
        )
        # Each walk is dropped as soon as it is made, as in a campaign.
        loops = (lambda side=side: deque(map(side, range(calls)), maxlen=0) for side in sides)
        return [total / (calls * steps) for total in median_seconds(21, *loops)]

    for D, calls in ((1, 50), (10, 50), (300, 1)):
        plain, batch, effects, quant, graph_walk = per_step(D, calls)
        compare(f"plain step, D = {D}", plain, "QuantEcon", quant, "ns")
        compare(f"plain step, D = {D}", plain, "igraph", graph_walk, "ns")
        compare(f"plain step, 8 replicas interleaved, D = {D}", batch / 8, "QuantEcon", quant, "ns")
        compare(f"step with α, β and γ, D = {D}", effects, "QuantEcon", quant, "ns")
        if calls > 1:
            plain, _, effects, quant, _ = per_step(D, calls=1)
            compare(f"plain step, a lone call, D = {D}", plain, "QuantEcon", quant, "ns")
            compare(
                f"step with α, β and γ, a lone call, D = {D}", effects, "QuantEcon", quant, "ns"
            )


def metrics(_scratch: Path) -> None:
    """Time a walk's metrics against dense matrices, after checking that both agree."""
    walked = lw.simulate(NET, D=10)
    cells = walked.origins.astype(np.int64) * NET.n + walked.path[1:]

    def dense() -> list[list[float]]:
        rows = []
        for tau in TAUS:
            M = np.bincount(cells[: 10 * tau - walked.waited], minlength=A.size).reshape(A.shape)
            rows.append(list(literal.metrics(A, F, tau, M, T=T).values()))
        return rows

    np.testing.assert_allclose(walked.metrics(), dense(), atol=1e-10)
    ours, theirs = median_seconds(11, walked.metrics, dense)
    compare("metrics at 100 checkpoints", ours, "dense M and T̂", theirs, "ms")


def dense_exposure(decay: float, beta: float) -> np.ndarray:
    """Return ℰ on each edge at each checkpoint, by the dense solves of tests/literal.py."""
    matrices = literal.exposures(NET, decay, beta, TAUS.tolist())
    return np.array([matrix[NET.source, NET.target] for matrix in matrices])


def exposure(_scratch: Path) -> None:
    """Time exposure with shuffling against dense solves, and print their largest differences."""
    specific_exposure(NET, TAUS, beta=0.2)
    ours, theirs = medians(
        3,
        lambda: seconds(lambda: specific_exposure(NET, TAUS, beta=0.2)),
        lambda: seconds(lambda: dense_exposure(0, 0.2)),
    )
    compare("exposure, β = 0.2", ours, "dense solves", theirs, "s")
    for beta in (1e-4, 0.2, 50):
        error = np.abs(specific_exposure(NET, TAUS, beta=beta).edge - dense_exposure(0, beta)).max()
        print_row(f"largest difference in ℰ, β = {beta:g}", f"{error:.0e}", "dense solves", "", "")


def paper_campaign(scratch: Path, processes: int, *books: str) -> tuple[float, float]:
    """Run the paper preset in a new campaign, and return the seconds of init.py and of the run."""
    folder = scratch / "paper"
    shutil.rmtree(folder, ignore_errors=True)
    command(scratch, LEARNWALK, "new", folder)
    chosen = ["--book", *books] if books else []
    init = command(folder, PYTHON, "init.py", "--preset", "paper", *chosen)
    run = command(folder, LEARNWALK, "run", "--no-figures", "--jobs", processes)
    return init.seconds, run.seconds


def preset(scratch: Path) -> None:
    """Time the paper preset on one book against an estimate for the literal version."""
    (ours,) = medians(3, lambda: sum(paper_campaign(scratch, 1, BOOK)))
    jobs = Campaign(scratch / "paper").listing.jobs

    def literal_job(reader: tuple[float, ...]) -> None:
        walked = literal.walk(NET, *reader, np.random.default_rng(0), TAUS)
        for tau, M in zip(TAUS, walked.memories, strict=True):
            literal.metrics(A, F, tau, M, T=T)

    # Jobs are sorted by D, so an even spacing samples short and long ones in proportion.
    sample = [jobs[(2 * k + 1) * len(jobs) // (2 * LITERAL_JOBS)] for k in range(LITERAL_JOBS)]
    walks = seconds(lambda: [literal_job(job.setting.reader) for job in sample])
    betas = [beta for *_, beta in set(map(EXPOSURE.key, jobs))]
    plain = betas.count(math.inf)
    exposures = plain * seconds(lambda: dense_exposure(0, math.inf))
    exposures += (len(betas) - plain) * seconds(lambda: dense_exposure(0, 0.2))
    theirs = walks * len(jobs) / len(sample) + exposures
    peer = f"literal version, from {len(sample)} jobs and 2 of {len(betas)} exposures"
    compare(f"paper preset, one book, {len(jobs):,} jobs", ours, peer, theirs, "s")


def cores(scratch: Path) -> None:
    """Time the paper preset in two processes against one."""
    for title, books in (("three books", ()), ("one book", (BOOK,))):
        two, one = medians(
            3, *(lambda n=n, books=books: paper_campaign(scratch, n, *books)[1] for n in (2, 1))
        )
        compare(f"`run --jobs 2`, paper preset, {title}", two, "`--jobs 1`", one, "s")


def startup(scratch: Path) -> None:
    """Time `--help` and `status` against a bare import of signac-flow."""
    folder = scratch / "small"
    command(scratch, LEARNWALK, "new", folder)
    grid = "--D 0.1 1 10 --alpha 0 0.001 --beta inf 0.2 --gamma 0 0.6".split()  # noqa: SIM905
    command(folder, PYTHON, "init.py", "--book", BOOK, *grid)
    command(folder, LEARNWALK, "run", "--no-figures")
    commands = {
        "import": (PYTHON, "-c", "import flow"),
        "`learnwalk --help`": (LEARNWALK, "--help"),
        "`learnwalk status`, 240 jobs": (LEARNWALK, "status"),
        "`project.py status`, 240 jobs": (PYTHON, "project.py", "status"),
    }
    timers = (lambda words=words: command(folder, *words).seconds for words in commands.values())
    times = dict(zip(commands, medians(15, *timers), strict=True))
    importing = times.pop("import")
    for title, ours in times.items():
        compare(title, ours, "`import flow`", importing, "ms")


def main() -> None:
    parts = {part.__name__: part for part in (walk, metrics, exposure, preset, cores, startup)}
    print_machine()
    print(*(f"{name} {version(name)}" for name in ("numpy", "numba", "quantecon", "igraph")))
    with threadpool_limits(1), tempfile.TemporaryDirectory() as scratch:
        for pool in (pool for pool in threadpool_info() if pool["user_api"] == "blas"):
            library = Path(pool["filepath"]).parent.name
            print(f"{library}: {pool.get('architecture')} kernel, {pool['num_threads']} thread")
        print_header(["work", "learnwalk", "against", "its time", "times as fast"])
        for name in sys.argv[1:] or parts:
            parts[name](Path(scratch))


if __name__ == "__main__":
    main()
