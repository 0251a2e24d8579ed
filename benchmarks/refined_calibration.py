"""Compare each concept's chance with the share of walks that learn it, by tenths.

Run: python benchmarks/refined_calibration.py [WALKS]
"""

import sys
import time

import numpy as np
import pandas as pd
from refined_accuracy import GRID, WALKS

import learnwalk as lw
from learnwalk.model.clock import moves_by
from learnwalk.model.parameters import checked_reader
from learnwalk.model.simulation.simulate import walks
from learnwalk.model.theory.refined import rows_at
from learnwalk.network.stored import bundled_books

TARGET = 0.03
CASE = ["book", "D", "beta", "tau"]


def chances(name, net, reader, count):
    """Yield a table for each τ and theory, of each concept's chance and its gap to the walks."""
    taus = [net.sentences // 2, net.sentences]
    moves = [moves_by(net, reader.D, tau) for tau in taus]
    learned = np.zeros((len(taus), net.n))
    for walk in walks(net, reader, range(count)):
        learned += [np.bincount(walk.origins[:made], minlength=net.n) > 0 for made in moves]
    paper = lw.expose(net, *reader, taus).node_probability
    for row, tau in enumerate(taus):
        case = dict(zip(CASE, (name, reader.D, reader.beta, tau), strict=True))
        predicted = {"exposure": paper[row], "refined": rows_at(net, reader, tau).chance}
        for theory, chance in predicted.items():
            columns = {"theory": theory, "chance": chance, "gap": learned[row] / count - chance}
            yield pd.DataFrame(case | columns)


def main():
    started, count = time.perf_counter(), int(sys.argv[1]) if sys.argv[1:] else WALKS
    books = {name: lw.load_network(name) for name in bundled_books()}
    table = pd.concat(
        frame
        for name, net in books.items()
        for reader in GRID
        for frame in chances(name, net, checked_reader(*reader), count)
    )
    table["tenth"] = np.minimum(10 * table["chance"], 9).astype(int)
    table["variance"] = table["chance"] * (1 - table["chance"]) / count

    print(f"The largest gap in a tenth, with all readers of a book together ({count} walks)")
    pooled = table.groupby(["book", "theory", "tenth"])["gap"].mean().abs()
    print(pooled.groupby(["book", "theory"]).max().unstack().round(4).to_string())

    print("\nWith each reader and each point of the book apart")
    apart = table.groupby(["theory", *CASE, "tenth"]).agg(
        gap=("gap", "mean"), concepts=("gap", "size"), variance=("variance", "mean")
    )
    apart["error"] = np.sqrt(apart.pop("variance") / apart["concepts"])
    for theory, tenths in apart.groupby("theory"):
        gaps = tenths["gap"].abs()
        print(f"{theory}: {(gaps > TARGET).sum()} of {len(gaps)} over, largest {gaps.max():.4f}")
    print(apart.loc["refined"].query("abs(gap) > @TARGET").round(3).to_string())
    print(f"{time.perf_counter() - started:.0f} s, {time.process_time():.0f} s of CPU")


if __name__ == "__main__":
    main()
