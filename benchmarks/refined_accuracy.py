"""The errors of both theories against simulated walks, at the middle and the end of each book.

Run: python benchmarks/refined_accuracy.py
"""

import math
import time
from itertools import product

import numpy as np
import pandas as pd

import learnwalk as lw
from learnwalk.network.stored import bundled_books

WALKS = 400
# Each reader is (D, alpha, beta, gamma).
GRID = list(product((0.1, 1, 10), [0], (0.2, 1, math.inf), [0]))
BEYOND = [
    (1, 0, 0, 0),
    (1, 0, 0.01, 0),
    (10, 0.001, math.inf, 0),
    (1, 0.001, 0.2, 0),
    (1, 0, math.inf, 0.5),
    (1, 0, 0.2, 0.5),
    (1, 0.001, math.inf, 0.5),
    (10, 0, math.inf, 0.9),
]


def errors(net, reader):
    taus = [net.sentences // 2, net.sentences]
    walks = lw.simulate_replicas(net, *reader, seeds=WALKS)
    mean = sum(walk.metrics(taus) for walk in walks) / WALKS
    gaps = {
        theory: (lw.predict(net, *reader, taus, theory) - mean).abs().max()
        for theory in ("exposure", "refined")
    }
    metrics = ("node_recall", "precision", "edge_recall")
    return {(metric, theory): gaps[theory][metric] for metric in metrics for theory in gaps}


def seconds(net, beta, theory):
    """Of CPU, for 100 checkpoints on a network of which nothing is cached."""
    fresh = lw.Network.from_edges(net.edge_rows(), net.sentences)
    started = time.process_time()
    lw.predict(fresh, beta=beta, theory=theory)
    return time.process_time() - started


def main():
    started = time.perf_counter()
    books = {name: lw.load_network(name) for name in bundled_books()}
    for readers in (GRID, BEYOND):
        rows = {(name, *each): errors(net, each) for name, net in books.items() for each in readers}
        table = pd.DataFrame(rows).T.rename_axis(["book", "D", "alpha", "beta", "gamma"])
        print(f"\nThe largest error against the mean of {WALKS} walks")
        for levels in (["D", "alpha", "beta", "gamma"], "book"):
            print(table.groupby(level=levels, sort=False).max().round(4).to_string())
    for beta, theory in product((math.inf, 0.2), ("exposure", "refined")):
        median = np.median([seconds(net, beta, theory) for net in books.values()])
        print(f"beta = {beta}, {theory}: {median:.3f} s of CPU for one book")
    print(f"{time.perf_counter() - started:.0f} s, {time.process_time():.0f} s of CPU")


if __name__ == "__main__":
    main()
