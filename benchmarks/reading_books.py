"""Check each book, read from its top folder, against a count of words made without the readers.

The count strips markup by regular expressions from every file that the summary does not name as
passed over. Run from the checkout, with ../shared: python benchmarks/reading_books.py
"""

import re
import tempfile
import warnings
from pathlib import Path

import pypandoc

from learnwalk.network.temporal import Network
from learnwalk.text.book import Book, open_book
from learnwalk.text.document import Paragraph
from learnwalk.text.reading import read_book

BOOKS = Path(__file__).resolve().parents[2] / "shared" / "books"
WORD = re.compile(r"[^\W\d_]{2,}")
ENVIRONMENTS = (
    r"equation|align|alignat|multline|gather|eqnarray|displaymath|mathpar\w*|narrowmultline|figure"
    r"|table|tabular|tikzpicture|verbatim|lstlisting|minted|prooftree|oltableau|derivation|comment"
)
TAGS = (
    "m|me|men|md|mdn|c|cd|pre|code|sage|program|console|figure|image|table|tabular|idx|notation"
    "|title|caption|metadata|docinfo|m:math"
)
LATEX = [
    r"(?<!\\)%[^\n]*|\A.*?\\begin\{document\}",
    rf"\\begin\{{({ENVIRONMENTS})\*?\}}.*?\\end\{{\1\*?\}}",
    r"\\\\|\\\$",
    r"\$\$.*?\$\$|\$.*?\$|\\\[.*?\\\]|\\\(.*?\\\)",
    r"\\(\w*(label|ref|index|cite|section|chapter|import|input|include|fileid)\w*|begin|end|texttt)"
    r"\*?(\[[^\]]*\]|\{([^{}]|\{[^{}]*\})*\})+",
    r"\\[a-zA-Z@]+",
]
XML = [r"<!--.*?-->", rf"<({TAGS})(\s[^<>]*)?(?<!/)>.*?</\1>", r"<[^<>]*>|&\w+;"]
NOT_PROSE = {
    ".tex": LATEX,
    **dict.fromkeys((".xml", ".ptx", ".cnxml"), XML),
    ".Rmd": [
        r"```.*?```|<!--.*?-->",
        r"`[^`]*`|\]\([^)]*\)|\\index\{[^}]*\}|\\@ref\([^)]*\)|^[#|].*?$",
    ],
    ".asc": [
        r"^(----|\|===)$.*?^\1$",
        r"`[^`\n]*`|<<.*?>>|\(\(\(.*?\)\)\)|http\S+|^([=.\[]|\w+::).*?$",
    ],
}


def counted_apart(book: Book) -> int:
    named = {name.rstrip(".,") for note in book.notes for name in note.split()}
    words = 0
    for path in book.path.rglob("*"):
        name = path.relative_to(book.path)
        if path.suffix in NOT_PROSE and not named & {str(name), *(f"{up}/" for up in name.parents)}:
            text = path.read_text(errors="replace")
            for pattern in NOT_PROSE[path.suffix]:
                text = re.sub(pattern, " ", text, flags=re.DOTALL | re.MULTILINE)
            words += len(WORD.findall(text))
    return words


def overlap(one: Network, other: Network) -> str:
    """Shared, as a share of the union."""
    edges = [{frozenset(row[:2]) for row in net.edge_rows()} for net in (one, other)]
    concepts = [set(net.concepts) for net in (one, other)]
    shares = (f"{len(a & b) / len(a | b):.0%}" for a, b in (concepts, edges))
    sizes = f"{one.sentences:,} and {other.sentences:,} sentences"
    return "{}, {} of the concepts, {} of the edges".format(sizes, *shares)


def compare(name: str, one: Path, other: Path, scratch: Path) -> None:
    first = read_book(one)
    first.write_concepts(scratch / "concepts.txt")
    print(f"{name}, each with its own concepts: {overlap(first.network, read_book(other).network)}")
    same = read_book(other, concepts=scratch / "concepts.txt")
    print(f"{name}, with one list: {overlap(first.network, same.network)}", flush=True)


def main() -> None:
    warnings.simplefilter("ignore")
    print("book | chapters | words read | left out | counted apart | difference")
    for folder in sorted(BOOKS.iterdir()):
        book = open_book(folder)
        every = [block for block in book.document.blocks if isinstance(block, Paragraph)]
        total, read = (
            sum(len(WORD.findall(paragraph.text)) for paragraph in paragraphs)
            for paragraphs in (every, book.outline.paragraphs)
        )
        apart = counted_apart(book)
        print(
            f"{folder.name} | {len(book.outline.chapters)} | {read:,} | {total - read:,} | "
            f"{apart:,} | {read / (apart - (total - read)) - 1:+.1%}",
            flush=True,
        )
    with tempfile.TemporaryDirectory() as name:
        scratch, thinkcspy = Path(name), BOOKS / "thinkcspy"
        compare("thinkcspy, PreTeXt and Sphinx", thinkcspy, thinkcspy / "_sources", scratch)
        source = BOOKS / "advanced-r"
        files = dict.fromkeys(
            re.findall(r'^ *"(\S+Rmd)"', (source / "_bookdown.yml").read_text(), re.M)
        )
        # Without knitr, pandoc takes a chunk for code only if its options are gone.
        text = "\n\n".join((source / file).read_text() for file in list(files)[1:-1])
        text = re.sub(r"```\{.*", "```", re.sub(r"(?m)^# \(PART\).*", "", text))
        pypandoc.convert_text(text, "docx", "markdown", ["--quiet"], outputfile=scratch / "a.docx")
        compare("Advanced R, bookdown and Word", source, scratch / "a.docx", scratch)


if __name__ == "__main__":
    main()
