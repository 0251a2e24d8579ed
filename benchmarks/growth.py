"""Measure time and peak memory as books and walks grow, on synthetic networks. Linux only.

python benchmarks/growth.py
"""

import multiprocessing
import re
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from timing import print_header, print_machine, print_row, seconds

import learnwalk as lw

CASES = [(400, 8_000, 10), (4_000, 80_000, 10), (400, 8_000, 1_000), (4_000, 80_000, 1_000)]
EFFECTS = {"alpha": 0.001, "beta": 0.2, "gamma": 0.5}
WORKS = {
    "plain walk": lambda net, D, _: lw.simulate(net, D),
    "walk with α, β, γ": lambda net, D, _: lw.simulate(net, D, **EFFECTS),
    "reconstruction": lambda _, __, walk: walk.memory(),
    "metrics": lambda _, __, walk: walk.metrics(),
    "theory, β = ∞": lambda net, D, _: lw.predict(net, D),
    "theory, β = 0.2": lambda net, D, _: lw.predict(net, D, beta=0.2),
}


def resident_megabytes(field: str) -> float:
    """Return one of this process's memory sizes, by its name in /proc/self/status."""
    return int(re.search(rf"{field}:\s+(\d+)", Path("/proc/self/status").read_text())[1]) / 1024


def measure(name: str, net: lw.Network, D: float) -> str:
    """Return the time and memory of a first call, in a process that has only loaded the kernels."""
    small = lw.synthetic_network(20, 200)
    WORKS[name](small, 1, lw.simulate(small, beta=0.2))
    walk = lw.simulate(net, D, beta=0.2) if name in ("reconstruction", "metrics") else None
    Path("/proc/self/clear_refs").write_text("5")
    before = resident_megabytes("VmRSS")
    elapsed = seconds(lambda: WORKS[name](net, D, walk))
    return f"{float(f'{elapsed:.2g}'):g} s, {resident_megabytes('VmHWM') - before:,.0f} MB"


def main() -> None:
    print_machine()
    nets = {size: lw.synthetic_network(*size) for size in {case[:2] for case in CASES}}
    print(*nets.values())
    print_header(["work", *(f"n = {n:,}, D = {D:,}" for n, _, D in CASES)])
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(1, context, max_tasks_per_child=1) as pool:
        for name in WORKS:
            cases = CASES[:2] if name.startswith("theory") else CASES
            cells = [
                pool.submit(measure, name, nets[n, length], D).result() for n, length, D in cases
            ]
            print_row(name, *cells, *["the same"] * (len(CASES) - len(cases)))


if __name__ == "__main__":
    main()
