"""Time and peak memory of `learnwalk add`, on each book and on ten times its length.

Run from the checkout, with ../shared: python benchmarks/reading_speed.py
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from reading_quality import BOOKS, SHARED

_CHAPTERS = re.compile(
    r'(?<=\\mainmatter).*(?=\\include\{appen)|<xi:include href="\./chap.*chap[^>]*>', re.DOTALL
)


def measure(book: Path, campaign: Path) -> str:
    command = [sys.executable, "-m", "learnwalk", "add", "timed", str(book), "--replace"]
    start = time.perf_counter()
    with subprocess.Popen(command, cwd=campaign, stdout=subprocess.PIPE, text=True) as process:
        said = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    wall = time.perf_counter() - start
    if status:
        raise SystemExit(f"Could not add {book}.")
    sentences = re.search(r"Read ([\d,]+) sentences", said)[1]
    cpu = usage.ru_utime + usage.ru_stime
    return f"{sentences} sentences | {wall:.1f} s | {cpu:.1f} s CPU | {usage.ru_maxrss // 1024} MB"


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        campaign = Path(scratch)
        (campaign / "signac.rc").write_text("schema_version = 2\n")
        tiny = campaign / "tiny.txt"
        tiny.write_text("A glacier leaves a moraine. The moraine outlasts the glacier.")
        print("start-up |", measure(tiny, campaign))
        for name, main_file in BOOKS.items():
            shutil.copytree(SHARED / "books" / name, campaign / name, copy_function=shutil.copyfile)
            (campaign / name).chmod(0o755)
            book = campaign / main_file
            source = book.read_text()
            for times in (1, 3, 10):
                chapters = _CHAPTERS.search(source)[0]
                book.write_text(source.replace(chapters, chapters * times))
                print(f"{name} × {times} |", measure(book, campaign), flush=True)


if __name__ == "__main__":
    main()
