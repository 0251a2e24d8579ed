"""Time a report in a new campaign with nothing compiled, and then again.

Run: python benchmarks/report_speed.py [SOURCE | CONCEPTS ...] [--other PATH_OF_LEARNWALK]
A number stands for a synthetic book. Another release is timed on the same network, as GraphML.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import learnwalk as lw
from learnwalk.limits import MAX_REPORT_CONCEPTS
from learnwalk.network.stored import read_stored, write_stored

OURS = (sys.executable, "-m", "learnwalk")


def timed(campaign, program, *words):
    """Run a command with the campaign's own cache of kernels, and say how long it took."""
    before, started = os.times(), time.perf_counter()
    cold = os.environ | {"NUMBA_CACHE_DIR": str(campaign / "compiled")}
    if program != OURS:
        cold.pop("PYTHONPATH", None)
    subprocess.run([*program, *words], cwd=campaign, env=cold, check=True, capture_output=True)
    cpu = sum(os.times()[2:4]) - sum(before[2:4])
    return f"{time.perf_counter() - started:.1f} s ({cpu:.1f} s of CPU)"


def new_campaign(folder):
    folder.mkdir()
    (folder / "signac.rc").write_text("schema_version = 2\n")
    return folder


def reports(campaign, program):
    """Report on the book twice, and give both times and the size of the page."""
    first, later = (timed(campaign, program, "report", "book") for _ in range(2))
    size = (campaign / "reports" / "book" / "index.html").stat().st_size
    return f"first {first}; later {later}; page {size / 1e6:.1f} MB"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sources", nargs="*", default=["1000", str(MAX_REPORT_CONCEPTS)])
    parser.add_argument("--other", type=Path)
    args = parser.parse_args()
    for source in args.sources:
        with tempfile.TemporaryDirectory() as scratch:
            ours, stored = new_campaign(Path(scratch, "ours")), Path("books", "book.json")
            if source.isdigit():
                write_stored(lw.synthetic_network(int(source), 20 * int(source)), ours / stored)
            else:
                timed(ours, OURS, "add", "book", Path(source).resolve())
            print(f"{source}: {read_stored(ours / stored)}\n  {reports(ours, OURS)}", flush=True)
            if args.other:
                theirs, program = new_campaign(Path(scratch, "theirs")), (args.other.resolve(),)
                timed(ours, OURS, "write", "book", "--out", theirs / "book.graphml")
                timed(theirs, program, "add", "book", "book.graphml")
                print(f"  the other: {reports(theirs, program)}", flush=True)


if __name__ == "__main__":
    main()
