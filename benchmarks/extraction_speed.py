"""Measure the time and peak memory of `learnwalk add` on each public book, and a far longer one.

Run: python benchmarks/extraction_speed.py BOOKS
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from public_books import PUBLIC_BOOKS, books_folder

_CHAPTERS = re.compile(r"(?<=\\mainmatter).*(?=\\include\{appen)", re.DOTALL)


def measure(book: Path, campaign: Path) -> str:
    """Add a book to a campaign in a new process, and return a row of its size, time and memory."""
    command = [sys.executable, "-m", "learnwalk", "add", "timed", str(book), "--replace"]
    start = time.perf_counter()
    output = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    with subprocess.Popen(command, cwd=campaign, text=True, **output) as process:
        said = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    wall = time.perf_counter() - start
    if status:
        raise SystemExit(f"Could not add {book}: {said}")
    sentences = re.search(r"Read ([\d,]+) sentences", said)[1]
    cpu = usage.ru_utime + usage.ru_stime
    return f"{sentences} sentences | {wall:.1f} s | {cpu:.1f} s CPU | {usage.ru_maxrss // 1024} MB"


def main() -> None:
    """Print a row for the start-up, for each book, and for Hefferon's chapters ten times over."""
    books = books_folder(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        campaign = Path(scratch)
        (campaign / "signac.rc").write_text("schema_version = 2\n")
        tiny = campaign / "tiny.txt"
        tiny.write_text("A glacier leaves a moraine. The moraine outlasts the glacier.")
        print("start-up |", measure(tiny, campaign))
        for name in (*PUBLIC_BOOKS, "thinkcspy/_sources"):
            print(f"{name} |", measure(books / name, campaign), flush=True)
        shutil.copytree(books / "hefferon", campaign / "long", copy_function=shutil.copyfile)
        (campaign / "long").chmod(0o755)
        book = campaign / "long" / "book.tex"
        book.write_text(_CHAPTERS.sub(lambda chapters: chapters[0] * 10, book.read_text()))
        print("hefferon × 10 |", measure(book, campaign))


if __name__ == "__main__":
    main()
