"""The time from a book's source to its report, in a new campaign with nothing compiled.

Run: python benchmarks/report_speed.py [SOURCE ...]
With no source, the report alone is timed on synthetic networks, up to the largest that it takes.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import learnwalk as lw
from learnwalk.network.stored import write_stored
from learnwalk.report.audience import MAX_REPORT_CONCEPTS


def timed(campaign, *words):
    before, started = os.times(), time.perf_counter()
    cold = os.environ | {"NUMBA_CACHE_DIR": str(campaign / "compiled")}
    command = [sys.executable, "-m", "learnwalk", *words]
    subprocess.run(command, cwd=campaign, env=cold, check=True, capture_output=True)
    cpu = sum(os.times()[2:4]) - sum(before[2:4])
    return f"{words[0]} {time.perf_counter() - started:.1f} s ({cpu:.1f} s of CPU)"


def main():
    for source in sys.argv[1:] or (1_000, MAX_REPORT_CONCEPTS):
        with tempfile.TemporaryDirectory() as scratch:
            campaign = Path(scratch)
            (campaign / "signac.rc").write_text("schema_version = 2\n")
            if isinstance(source, int):
                net = lw.synthetic_network(source, 20 * source)
                write_stored(net, campaign / "books" / "book.json")
                first = repr(net)
            else:
                first = f"{source}: {timed(campaign, 'add', 'book', Path(source).resolve())}"
            runs = [timed(campaign, "report", "book") for _ in range(2)]
            size = (campaign / "reports" / "book" / "index.html").stat().st_size
            print(f"{first}; {runs[0]}; once compiled, {runs[1]}; page {size / 1e6:.1f} MB")


if __name__ == "__main__":
    main()
