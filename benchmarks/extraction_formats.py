"""Measure how far a book's format changes its network, on two books in several formats.

Run: python benchmarks/extraction_formats.py BOOKS
"""

import re
import shutil
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path

import pypandoc
import yaml
from public_books import books_folder
from scipy.stats import spearmanr

from learnwalk.network.temporal import Network
from learnwalk.text.reading import read_book


def _edges(network: Network) -> dict[frozenset[str], tuple[float, int]]:
    """Return the weight and the first sentence of each edge."""
    return {frozenset((a, b)): (weight, first) for a, b, weight, first in network.edge_rows()}


def compare(label: str, one: Path, other: Path, scratch: Path) -> str:
    """Return a row that compares the networks of one book in two formats.

    Concepts are compared as each format finds them, and edges when both count those of the first.
    """
    first, second = read_book(one), read_book(other).network
    first.write_concepts(scratch / "concepts.txt")
    again = read_book(other, concepts=scratch / "concepts.txt").network
    names, others = ({name.lower() for name in net.concepts} for net in (first.network, second))
    a, b = _edges(first.network), _edges(again)
    both, either = list(a.keys() & b.keys()), a.keys() | b.keys()
    weights = [(a.get(edge, (0,))[0], b.get(edge, (0,))[0]) for edge in either]
    order = spearmanr([a[edge][1] for edge in both], [b[edge][1] for edge in both]).statistic
    return (
        f"| {label} | {first.network.sentences:,} and {second.sentences:,} "
        f"| {len(names & others) / len(names | others):.2f} | {len(both) / len(either):.2f} "
        f"| {sum(map(min, weights)) / sum(map(max, weights)):.2f} | {order:.3f} |"
    )


def advanced_r_as(suffix: str, folder: Path, scratch: Path) -> Path:
    """Return Advanced R converted by pandoc, as bookdown does it but without running R."""
    names = yaml.safe_load((folder / "_bookdown.yml").read_text())["rmd_files"]
    text = "\n\n".join((folder / name).read_text() for name in names)
    text = re.sub(r"```\{.*\}", "```", text)
    text = re.sub(r"^# \(PART\).*|\\@ref\(.*?\)|`r if.*`", "", text, flags=re.MULTILINE)
    target = scratch / f"advanced-r{suffix}"
    pypandoc.convert_text(text, suffix[1:], "markdown", ["--quiet", "-s"], outputfile=target)
    return target


def sphinx_without_appendices(thinkcspy: Path, scratch: Path) -> Path:
    """Return a copy of thinkcspy's Sphinx files, less the appendices that its PreTeXt lacks."""
    copy = shutil.copytree(thinkcspy / "_sources", scratch / "sphinx")
    index = copy / "index.rst"
    index.write_text(re.sub(r"^ +Appendices/.*", "", index.read_text(), flags=re.MULTILINE))
    return copy


def rows(books: Path, scratch: Path) -> Iterator[str]:
    """Yield the lines of the table."""
    yield "Overlaps are Jaccard's, and order is the rank correlation of edges' first sentences.\n"
    yield "| pair | sentences | concepts | edges | weights | order |\n" + "| --- " * 6 + "|"
    pretext, bookdown = books / "thinkcspy", books / "advanced-r"
    yield compare("thinkcspy: PreTeXt, Sphinx", pretext, pretext / "_sources", scratch)
    shorter = sphinx_without_appendices(pretext, scratch)
    yield compare("the same, without appendices", pretext, shorter, scratch)
    for suffix in (".docx", ".odt"):
        converted = advanced_r_as(suffix, bookdown, scratch)
        yield compare(f"Advanced R: bookdown, {suffix}", bookdown, converted, scratch)


if __name__ == "__main__":
    books = books_folder(__doc__)
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as folder:
        for row in rows(books, Path(folder)):
            print(row, flush=True)
