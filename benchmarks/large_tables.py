"""Measure the CPU time and memory to read a large edge list, and to refuse one past the limit."""

import resource
import subprocess
import sys
import tempfile
import time
from itertools import combinations, islice
from pathlib import Path

import learnwalk as lw

CONCEPTS = 3500
EDGES = (400_000, 6_000_000)


def write_edges(path: Path, count: int) -> None:
    """Write an edge list with `count` distinct edges."""
    pairs = islice(combinations(range(CONCEPTS), 2), count)
    with path.open("w", encoding="utf-8") as file:
        file.write("source,target,weight,first_sentence\n")
        file.writelines(f"c{i},c{j},{1 + j % 9},{j}\n" for i, j in pairs)


def measure(path: str) -> None:
    """Load an edge list, and print the outcome with this process's time and peak memory."""
    try:
        lw.load_network(path, CONCEPTS)
        outcome = "read"
    except lw.LearnwalkError:
        outcome = "refused"
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> 10
    print(f"{outcome} in {time.process_time():.1f} s and {peak:,} MiB")


def main() -> None:
    """Measure one edge list within the limit and one past it."""
    with tempfile.TemporaryDirectory() as folder:
        for count in EDGES:
            write_edges(path := Path(folder, "edges.csv"), count)
            print(f"{count:,} edges: ", end="", flush=True)
            # A process of its own, for its peak memory.
            subprocess.run([sys.executable, __file__, path], check=True)


if __name__ == "__main__":
    if len(sys.argv) > 1:
        measure(sys.argv[1])
    else:
        main()
