"""Look for input on which a reader's time grows faster than its length.

Each file is one piece of syntax, repeated. Run: python benchmarks/reading_stress.py
"""

import tempfile
import time
from contextlib import suppress
from pathlib import Path

from learnwalk.errors import LearnwalkError
from learnwalk.text.reading import read_book

SIZE = 100_000
PRINTED = r"""
    a a. . 1. ( "a a' a- - $ $a $$ \( \[ \ { } [ < & * _ ` [a]( > % a/ | {# <a <b>x</b> <script
    \begin{a} \begin{a}\end{b} \a[ \a{ \index{ \verb| \lstinline[ \url{ \iffalse \def\a
    \section{a} \footnote{a} \mainmatter # ::: --- Contents
"""
UNITS = [unit + gap for unit in PRINTED.split() for gap in ("", "\n\n")] + [" ", "\n", "a b. "]


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        for suffix in (".tex", ".xml", ".html", ".md", ".txt"):
            path = Path(scratch, f"book{suffix}")
            seconds = {}
            for unit in UNITS:
                text = unit * (SIZE // len(unit))
                path.write_text(f"<p>{text}</p>" if suffix == ".xml" else text)
                start = time.process_time()
                with suppress(LearnwalkError):
                    read_book(path)
                seconds[unit] = time.process_time() - start
            worst = max(seconds, key=seconds.__getitem__)
            print(f"{suffix}: slowest of {len(UNITS)} is {worst!r}, {seconds[worst]:.1f} s CPU")


if __name__ == "__main__":
    main()
