"""Compare learnwalk's workers with the standard library's pool and loky's.

python benchmarks/pools.py
"""

import multiprocessing
import os
import signal
import time
from concurrent.futures import ProcessPoolExecutor

import loky
from timing import print_header, print_machine, print_row

from learnwalk.workers import Died, Workers

PIECES, KILLED = 2_000, 100


def survive(piece: int) -> int:
    return piece


def die_once(piece: int) -> int:
    """Return the piece's number, but kill this process at one of them."""
    if piece == KILLED:
        os.kill(os.getpid(), signal.SIGKILL)
    return piece


def lost_by_ours(work) -> int:
    """Return how many pieces learnwalk's workers fail to do."""
    with Workers(work, 2) as workers:
        return sum(isinstance(got, Died) for _, got in workers.run([k] for k in range(PIECES)))


def lost_by(make_pool):
    """Return a function like `lost_by_ours` for a pool of futures."""

    def lost(work) -> int:
        futures = []
        with make_pool() as pool:
            try:
                futures.extend(pool.submit(work, piece) for piece in range(PIECES))
            except RuntimeError as broken:
                print(f"({type(broken).__name__} while submitting)")
            return PIECES - sum(future.exception() is None for future in futures)

    return lost


def main() -> None:
    print_machine()
    fork = multiprocessing.get_context("fork")
    pools = {"learnwalk": lost_by_ours, "standard": lost_by(lambda: ProcessPoolExecutor(2, fork))}
    pools["loky"] = lost_by(lambda: loky.ProcessPoolExecutor(2))
    print_header(["pool", f"{PIECES:,} empty pieces", "lost when one process is killed"])
    for name, lost in pools.items():
        start = time.perf_counter()
        lost(survive)
        print_row(name, f"{time.perf_counter() - start:.2f} s", f"{lost(die_once):,}")


if __name__ == "__main__":
    main()
