"""Look for input on which a parser's time grows faster than the length of the file.

Each file is one piece of syntax, repeated. Run: python benchmarks/extraction_stress.py [NAME...]
"""

import sys
import tempfile
import time
import warnings
from contextlib import suppress
from pathlib import Path

from learnwalk.errors import LearnwalkError
from learnwalk.text.contents.search import find_contents
from learnwalk.text.reading import read_book

SIZE = 100_000
SYNTAX = r"""
    a a. . 1. ( "a a' a- - $ $a $$ \( \[ \ { } [ < & * _ ` [a]( > % a/ | {# <a <b>x</b> <script
    \begin{a} \begin{a}\end{b} \a[ \a{ \index{ \verb| \lstinline[ \url{ \iffalse \def\a
    \section{a} \footnote{a} \mainmatter # ::: --- Contents [a](ice.md) href= {{
"""
UNITS = [unit + gap for unit in SYNTAX.split() for gap in ("", "\n\n")] + [" ", "\n", "a b. "]


BOOKS = [f"book{suffix}" for suffix in (".tex", ".xml", ".html", ".md", ".txt")]
MANIFESTS = ["SUMMARY.md", "contents.md", "index.rst", "README.md", "main.tex"]
"""These are read from their folder, beside two chapters."""


def main() -> None:
    """Print the slowest piece of syntax for each kind of file."""
    warnings.simplefilter("ignore")
    for name in sys.argv[1:] or BOOKS + MANIFESTS:
        with tempfile.TemporaryDirectory() as scratch:
            path = Path(scratch, name)
            for chapter in ("ice.md", "snow.md") if name in MANIFESTS else ():
                path.with_name(chapter).write_text("Snow turns to ice.")
            seconds = {}
            for unit in UNITS:
                text = unit * (SIZE // len(unit))
                path.write_text(f"<p>{text}</p>" if path.suffix == ".xml" else text)
                start = time.process_time()
                with suppress(LearnwalkError):
                    find_contents(path.parent) if name in MANIFESTS else read_book(path)
                seconds[unit] = time.process_time() - start
            worst = max(seconds, key=seconds.__getitem__)
            print(f"{name}: slowest of {len(UNITS)} is {worst!r}, {seconds[worst]:.1f} s CPU")


if __name__ == "__main__":
    main()
