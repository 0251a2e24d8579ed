"""Measure forgetting with a long tail on a bundled book: its accuracy and its cost.

python benchmarks/tail.py
"""

import math
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from scipy.stats import sem
from timing import medians, print_header, print_machine, print_row

import learnwalk as lw

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
import literal

NET = lw.load_network("austin")
ALPHA, TAILS = 0.001, (0.5, 1, 3)


def accuracy() -> None:
    """Compare the memories of 1,000 walks with their sum, and exposure with a direct integral."""
    print_header(["tail", "memories", "Σ S", "standard errors", "worst ℰ", "in chapter 1, β = 0.2"])
    for tail in TAILS:
        walks = lw.simulate_replicas(NET, alpha=ALPHA, seeds=1000, tail=tail)
        held = [walk.memory().sum() for walk in walks]
        ages = np.arange(len(walks[0].origins))
        expected = literal.survival(-math.log1p(-ALPHA), tail, ages).sum()
        z = (np.mean(held) - expected) / sem(held)
        # With shuffling the direct integral is too slow for a whole book.
        cases = [(NET, math.inf), (NET.derive(chapters=[1]), 0.2)]
        errors = [f"{worst_error(net, beta, tail):.0e}" for net, beta in cases]
        print_row(tail, f"{np.mean(held):,.1f}", f"{expected:,.1f}", f"{z:.1f}", *errors)


def worst_error(net: lw.Network, beta: float, tail: float) -> float:
    """Return the largest relative error of an edge's exposure at the end of the book."""
    ours = lw.expose(net, alpha=ALPHA, beta=beta, tail=tail).edge_exposure[-1]
    direct = literal.exposure_with_tail(net, ALPHA, tail, beta, net.sentences)
    direct = direct[net.source, net.target]
    return np.abs(ours[direct > 0] / direct[direct > 0] - 1).max()


def cost() -> None:
    """Compare the processor time of each tail with that of exponential forgetting."""
    print_header(["work", "exponential", *(f"tail {tail}" for tail in TAILS)])
    for name, rounds, work in [
        ("a walk, D = 10", 201, partial(lw.simulate, D=10)),
        ("a walk, D = 100", 41, partial(lw.simulate, D=100)),
        ("8 replicas, D = 100", 11, partial(lw.simulate_replicas, D=100, seeds=8)),
        ("exposure, β = ∞", 5, lw.expose),
        ("exposure, β = 0.2", 3, partial(lw.expose, beta=0.2)),
    ]:
        calls = [partial(work, NET, alpha=ALPHA, tail=tail) for tail in (math.inf, *TAILS)]
        plain, *tailed = medians(rounds, *(partial(processor_seconds, call) for call in calls))
        print_row(name, f"{1e3 * plain:.3g} ms", *(f"{each / plain:.2f}×" for each in tailed))


def processor_seconds(work: Callable[[], object]) -> float:
    """Return the processor time of one call."""
    start = time.process_time()
    work()
    return time.process_time() - start


if __name__ == "__main__":
    print_machine()
    cost()
    accuracy()
