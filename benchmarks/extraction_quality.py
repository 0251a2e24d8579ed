"""Measure extraction against the paper's network, against authors' terms, and across formats.

    python benchmarks/public_books.py BOOKS
    python benchmarks/extraction_quality.py BOOKS [--published FILE] [--openstax FOLDER ...]

The first command fetches the books. That file lists the address and the commit of each.

The published concepts of Hefferon's book are the ninth list in textbook_networks/all_index.npy of
github.com/wqian0/OptimizedGraphLearning, at commit 6f252519. Give them one a line. They are from
Christianson, Sizemore Blevins and Bassett, Proc. R. Soc. A 476, 20190741 (2020).

`--openstax` adds OpenStax books that are in no fit. labelled_phrases.csv has labels for
github.com/openstax/osbooks-introduction-sociology, in a folder of that name.

Formats are compared only if Debian's package debian-reference-en is installed.
"""

import argparse
import gzip
import shutil
import tempfile
from collections import Counter
from collections.abc import Set
from itertools import chain, combinations
from pathlib import Path

from fit_scoring import fit_weights
from marked_books import MarkedBook, marked_book, marked_folders
from public_books import add_books_argument

from learnwalk.network.temporal import Network
from learnwalk.text.concept_list import read_concept_list
from learnwalk.text.discovery.choice import discover_concepts
from learnwalk.text.discovery.evidence import Weights
from learnwalk.text.discovery.marks import Marks, marks_of
from learnwalk.text.extraction import read_book
from learnwalk.text.matching import concepts_by_phrase, find_mentions

DEBIAN = Path("/usr/share/debian-reference")
PUBLISHED_EDGES = 13_042
"""The edges of Hefferon's network in the paper's Table I."""


def published_network(books: Path, published: Path) -> None:
    """Print how near Hefferon's source, with the published list, comes to the paper's network."""
    net = read_book(books / "hefferon" / "book.tex", concepts=published, match="substring").network
    listed = len(read_concept_list(published))
    print(f"Published list: {net.n} of {listed} concepts ({net.n / listed:.1%}), ", end="")
    print(f"m = {net.m:,} ({net.m / PUBLISHED_EDGES - 1:+.1%}), {net.sentences:,} sentences")


def authors_terms(marked: MarkedBook, weights: Weights, *, markup: bool) -> str:
    """Describe how many of the author's frequent terms are discovered, and how much junk."""
    prose, terms = marked.prose, marked.frequent_terms
    marks = marks_of(marked.book, prose) if markup else Marks()
    found = discover_concepts(marked.words, marks, weights=weights).concepts
    index, _ = concepts_by_phrase(found, prose.phrase, merge=True)
    net = Network.from_mentions(find_mentions(prose.lemmas, index))
    groups = [
        [prose.phrase(name) for name in (concept.name, *concept.synonyms)]
        for concept in found
        if concept.name in net.concepts
    ]
    held, named = terms.intersection(chain(*groups)), terms & {group[0] for group in groups}
    unmarked = [group for group in groups if marked.terms.isdisjoint(group)]
    last = Counter(marked.is_idea.get(group[0]) for group in groups[-100:] if group in unmarked)
    return (
        f"{len(held)} of {len(terms)} terms ({len(held) / len(terms):.1%}; "
        f"{len(named) / len(terms):.1%} as the name), {net.n} concepts, of which "
        f"{1 - len(unmarked) / net.n:.0%} are the author's; "
        f"last hundred: {last[False]} junk, {last[None]} unlabelled"
    )


def across_formats(scratch: Path) -> None:
    """Print how far the networks agree that the Debian Reference gives as HTML, PDF and text."""
    forms = {
        "HTML": scratch / "html",
        "PDF": DEBIAN / "debian-reference.en.pdf",
        "text": scratch / "book.txt",
    }
    forms["HTML"].mkdir()
    for page in DEBIAN.glob("*.en.html"):
        shutil.copy(page, forms["HTML"])
    forms["text"].write_bytes(gzip.decompress((DEBIAN / "debian-reference.en.txt.gz").read_bytes()))
    listed = scratch / "concepts.txt"
    read_book(forms["HTML"]).write_concepts(listed)
    for label, concepts in (("own concepts", None), ("the HTML's list", listed)):
        nets = {form: read_book(path, concepts=concepts).network for form, path in forms.items()}
        print(f"With {label}:", *(f"{form} {net}" for form, net in nets.items()), sep="\n  ")
        for one, other in combinations(nets, 2):
            print(f"  {one} and {other}: {overlap(nets[one], nets[other])}")


def overlap(one: Network, other: Network) -> str:
    """Describe the Jaccard indices of two networks, with names compared in lower case."""
    names = [{name.lower() for name in net.concepts} for net in (one, other)]
    edges = [
        {frozenset((a.lower(), b.lower())) for a, b, _, _ in net.edge_rows()}
        for net in (one, other)
    ]
    common = names[0] & names[1]
    among = [{edge for edge in pairs if edge <= common} for pairs in edges]
    return (
        f"concepts {_jaccard(*names):.2f}, edges {_jaccard(*edges):.2f}, "
        f"edges among common concepts {_jaccard(*among):.2f}"
    )


def _jaccard(one: Set, other: Set) -> float:
    return len(one & other) / len(one | other)


def main() -> None:
    """Print every measurement for which the command line gives the data."""
    parser = argparse.ArgumentParser(description="Measure the quality of extraction.")
    add_books_argument(parser)
    option = parser.add_argument
    option("--published", type=Path, metavar="FILE", help="the published concepts of Hefferon")
    option("--openstax", type=Path, nargs="+", default=[], metavar="FOLDER", help="further books")
    arguments = parser.parse_args()
    books, openstax = arguments.books, [folder.resolve() for folder in arguments.openstax]
    fitted = marked_folders(books)
    if arguments.published:
        published_network(books, arguments.published)
    with_glossaries = [books / "psychology", books / "thinkcspy"]
    for title, folders, markup, glossaries in (
        ("With markup", fitted, True, True),
        ("Without markup", fitted, False, True),
        ("Without markup or glossaries", with_glossaries, False, False),
    ):
        print(f"{title}:")
        for folder in (*folders, *openstax):
            marked = marked_book(folder, glossaries=glossaries)
            # No book is judged by weights that were fitted to it.
            weights = fit_weights([other for other in fitted if other != folder])
            print(f"  {marked.label}: {authors_terms(marked, weights, markup=markup)}")
    if DEBIAN.is_dir():
        with tempfile.TemporaryDirectory() as scratch:
            across_formats(Path(scratch))


if __name__ == "__main__":
    main()
