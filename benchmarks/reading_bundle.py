"""Make the bundled networks again from the books' sources in ../shared/books.

Run from the checkout: python benchmarks/reading_bundle.py
"""

import shlex
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

from learnwalk.network.stored import BUNDLED_FOLDER, read_stored, write_stored

BOOKS = {
    "hefferon": (
        "hefferon/book.tex",
        "Linear Algebra",
        "Jim Hefferon",
        "GFDL or CC BY-SA 2.5",
        "github.com/ifduyue/linear-algebra at df2262e0, src/",
    ),
    "austin": (
        "austin/ula.xml",
        "Understanding Linear Algebra",
        "David Austin",
        "CC BY 4.0",
        "github.com/davidaustinm/ula at a895a539, src/",
    ),
    "beezer": (
        "beezer/fcla.xml",
        "A First Course in Linear Algebra",
        "Robert A. Beezer",
        "GFDL 1.2 or later",
        "github.com/rbeezer/fcla at 91816790, src2/",
    ),
}
SOURCES = Path(__file__).resolve().parents[2] / "shared" / "books"
CREDITS = ("--title", "--author", "--licence", "--source")


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        campaign = Path(scratch)
        (campaign / "signac.rc").write_text("schema_version = 2\n")
        for name, (main_file, *credits) in BOOKS.items():
            (campaign / name).symlink_to(SOURCES / name)
            command = ["learnwalk", "add", name, main_file, "--replace"]
            command += [word for pair in zip(CREDITS, credits, strict=True) for word in pair]
            subprocess.run([sys.executable, "-m", *command], cwd=campaign, check=True)
            net = read_stored(campaign / "books" / f"{name}.json")
            about = {**net.about, "command": shlex.join(command)}
            write_stored(replace(net, about=about), BUNDLED_FOLDER / f"{name}.json")


if __name__ == "__main__":
    main()
