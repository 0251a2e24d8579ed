"""Whether a book's format changes what is read: words against another count, and two networks.

Run from the checkout, with ../shared: python benchmarks/reading_formats.py
"""

import os
import re
import shutil
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path

import pypandoc
import yaml
from scipy.stats import spearmanr

from learnwalk.network.temporal import Network
from learnwalk.text.document import Paragraph
from learnwalk.text.loading import load_document
from learnwalk.text.reading import read_book

BOOKS = Path(__file__).resolve().parents[2] / "shared" / "books"
_WORD = re.compile(r"[^\W\d_]+(?:['’-][^\W\d_]+)*")
# The other count shares no code with the readers: it strikes out what is not prose, by pattern.
_NOT_PROSE = {
    ".asc": r"^(----|\.\.\.\.|\|===)\n(?s:.*?)^\1$|^(?:=+ |\[|\.\w|:|\w+::\S).*|\(\(\(.*?\)\)\)"
    r"|<<.*?>>|(?<!\")`[^`\n]*`|https?://[^\s\[]+",
    ".Rmd": r"^ *```(?s:.*?)```$|<!--(?s:.*?)-->|^ *[#|:].*|`[^`\n]*`|\]\(\S*\)|\\\S+",
    ".rst": r"^( *)\.\. (?:activecode|sourcecode|code|code-block|codelens|raw|index|image|figure"
    r"|toctree|datafile|showeval|math|table| ?Copyright).*\n(?:\n|\1 .*\n)*"
    r"|^( +)(?:~~~~|-----) *\n(?:\n|\2.*\n)*|^ *\.\. .*|^ *:(?!answer_|feedback_)\w+:(?!`).*"
    r"|^ *:\w+:|^.+\n[-=:~^]{4,}$|``.*?``|<http\S+>|^ *[+|].*",
}


def words_apart(files: set[Path]) -> int:
    texts = (re.sub(_NOT_PROSE[f.suffix], " ", f.read_text(), flags=re.MULTILINE) for f in files)
    return sum(len(_WORD.findall(text)) for text in texts)


def count_words(name: str) -> str:
    """Of the files that were read, with the front matter and solutions that are then left out."""
    start = sum(os.times()[:4])
    document, files = load_document(BOOKS / name)
    seconds = sum(os.times()[:4]) - start
    paragraphs = [block for block in document.blocks if isinstance(block, Paragraph)]
    read = sum(len(_WORD.findall(paragraph.text)) for paragraph in paragraphs)
    apart = words_apart({BOOKS / name / paragraph.file for paragraph in paragraphs})
    return (
        f"| {name} | {files} | {read:,} | {apart:,} | {read / apart - 1:+.1%} | {seconds:.1f} s |"
    )


def _edges(network: Network) -> dict[frozenset[str], tuple[float, int]]:
    return {frozenset((a, b)): (weight, first) for a, b, weight, first in network.edge_rows()}


def compare(label: str, one: Path, other: Path, scratch: Path) -> str:
    """Concepts as each finds them, and edges when both count the concepts of the first."""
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


def advanced_r_as(suffix: str, scratch: Path) -> Path:
    """As bookdown makes it, by pandoc's own reader of Markdown, but without running R."""
    folder = BOOKS / "advanced-r"
    names = yaml.safe_load((folder / "_bookdown.yml").read_text())["rmd_files"]
    text = "\n\n".join((folder / name).read_text() for name in names)
    text = re.sub(r"```\{.*\}", "```", text)
    text = re.sub(r"^# \(PART\).*|\\@ref\(.*?\)|`r if.*`", "", text, flags=re.MULTILINE)
    target = scratch / f"advanced-r{suffix}"
    pypandoc.convert_text(text, suffix[1:], "markdown", ["--quiet", "-s"], outputfile=target)
    return target


def shared_chapters(scratch: Path) -> Path:
    """The Sphinx sources have appendices that the PreTeXt ones do not include."""
    copy = shutil.copytree(BOOKS / "thinkcspy" / "_sources", scratch / "sphinx")
    index = copy / "index.rst"
    index.write_text(re.sub(r"^ +Appendices/.*", "", index.read_text(), flags=re.MULTILINE))
    return copy


def rows(scratch: Path) -> Iterator[str]:
    yield (
        "| book | files | words read | counted apart | difference | CPU |\n" + "| --- " * 6 + "|"
    )
    yield from map(count_words, ("pro-git", "advanced-r", "thinkcspy/_sources"))
    yield "\nOverlaps are Jaccard's, and order is the rank correlation of edges' first sentences.\n"
    yield "| pair | sentences | concepts | edges | weights | order |\n" + "| --- " * 6 + "|"
    pretext, bookdown = BOOKS / "thinkcspy", BOOKS / "advanced-r"
    yield compare("thinkcspy: PreTeXt, Sphinx", pretext, pretext / "_sources", scratch)
    yield compare("the same, without appendices", pretext, shared_chapters(scratch), scratch)
    for suffix in (".docx", ".odt"):
        yield compare(
            f"Advanced R: bookdown, {suffix}", bookdown, advanced_r_as(suffix, scratch), scratch
        )


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as folder:
        for row in rows(Path(folder)):
            print(row, flush=True)
