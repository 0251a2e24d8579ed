"""Measure speed and accuracy under each reading of the bundled `hefferon`, in about a minute.

python benchmarks/readings.py [steps theory]
"""

import math
import sys
import time
from collections.abc import Callable
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits
from timing import medians, print_header, print_machine, print_row

import learnwalk as lw

BOOK = lw.load_network("hefferon")
CALLS, WALKS = 10, 1_000


def seconds_a_call(call: Callable[[int], object]) -> float:
    """Return the mean CPU seconds of `call(seed)`, after one call to warm it up."""
    call(CALLS)
    start = time.process_time()
    for seed in range(CALLS):
        call(seed)
    return (time.process_time() - start) / CALLS


def steps() -> None:
    """Print the time of a step, and in brackets its ratio to that in the paper's reading."""
    nets = {"paper": BOOK, "growing": BOOK.derive(growing=True)}
    nets |= {f"h = {h:,}": BOOK.derive(half_life=h) for h in (3000, 300, 10, 0.3)}
    works = {
        "plain, D = 10": (10, lambda net, seed: lw.simulate(net, 10, seed=seed)),
        "plain, D = 1": (1, lambda net, seed: lw.simulate(net, 1, seed=seed)),
        "with α, β and γ, D = 10": (10, lambda net, s: lw.simulate(net, 10, 0.001, 0.2, 0.5, s)),
        "8 interleaved, D = 10": (80, lambda net, _: lw.simulate_replicas(net, 10, seeds=8)),
    }
    print_header(["ns a step", *nets])
    for title, (effort, work) in works.items():
        timers = (partial(seconds_a_call, partial(work, net)) for net in nets.values())
        times = np.array(medians(15, *timers)) * 1e9 / (effort * BOOK.sentences)
        print_row(title, *(f"{ns:.1f} ({ns / times[0]:.1f})" for ns in times))


def theory() -> None:
    """Print exposure theory less the mean of the walks, at the end of the book and the worst D."""
    half_lives = (None, math.inf, 1000, 200, 50, 10, 1, 0.1)
    errors = []
    for half_life in half_lives:
        net, found = BOOK.derive(half_life=half_life), []
        for D in (0.1, 1, 10):
            walked = lw.compare_replicas(lw.simulate_replicas(net, D, seeds=WALKS))
            exposed = lw.expose(net, D, taus=[net.sentences])
            nodes = exposed.node_probability[0] - walked.node_probability
            arcs = (exposed.edge_probability[0, :, None] - walked.edge_probability).ravel()
            found.append([nodes.mean(), arcs @ net.arcs.transition / net.n, max(nodes, key=abs)])
        errors.append([max(column, key=abs) for column in zip(*found, strict=True)])
    print_header(["half-life", "paper", "growing", *map(str, half_lives[2:])])
    for title, row in zip(
        ("node recall", "edge recall", "one concept"), np.transpose(errors), strict=True
    ):
        print_row(title, *(f"{error:+.3f}" for error in row))


if __name__ == "__main__":
    parts = {"steps": steps, "theory": theory}
    print_machine()
    with threadpool_limits(1):
        for name in sys.argv[1:] or parts:
            parts[name]()
