"""How well books are read: against the published network, the authors' terms, and across formats.

Run from the checkout, with ../shared and Debian's debian-reference-en:
    python benchmarks/reading_quality.py [FOLDER OF AN OPENSTAX BOOK ...]
"""

import gzip
import shutil
import sys
import tempfile
from collections import Counter
from collections.abc import Set
from itertools import chain, combinations
from pathlib import Path

from fit_scoring import fit
from marked_books import BOOKS, SHARED, marked_book

from learnwalk.network.temporal import Network
from learnwalk.text.concept_list import read_concept_list
from learnwalk.text.discovery.choice import discover_concepts
from learnwalk.text.discovery.marks import Marks, marks_of
from learnwalk.text.matching import concepts_by_phrase, whole_word_matches
from learnwalk.text.reading import read_book

PUBLISHED = SHARED / "concepts" / "hefferon-published.txt"
DEFINED = SHARED / "concepts" / "hefferon-defined.txt"
DEBIAN = Path("/usr/share/debian-reference")
TABLE_ONE_M = 13_042


def published_network() -> None:
    book = SHARED / "books" / "hefferon" / "book.tex"
    net = read_book(book, concepts=PUBLISHED, match="substring").network
    listed = len(read_concept_list(PUBLISHED))
    print(f"Published list: {net.n} of {listed} concepts ({net.n / listed:.1%}), ", end="")
    print(f"m = {net.m:,} ({net.m / TABLE_ONE_M - 1:+.1%}), {net.sentences:,} sentences")


def authors_terms(name: str, *, markup: bool, glossaries: bool = True) -> str:
    """How many of an author's terms the concepts hold, by weights fitted on the other books."""
    marked = marked_book(name, glossaries=glossaries)
    prose = marked.prose
    marks = marks_of(marked.book, prose) if markup else Marks()
    found = discover_concepts(
        prose, marks, weights=fit(other for other in BOOKS if other != name)
    ).concepts
    names, _ = concepts_by_phrase(found, prose.phrase, merge=True)
    matches = whole_word_matches(prose.lemmas, names)
    net = Network.from_mentions([{n for key in keys for n in names[key]} for keys in matches])
    forms = [
        [prose.phrase(phrase) for phrase in (concept.name, *concept.synonyms)]
        for concept in found
        if concept.name in net.concepts
    ]
    terms = marked.frequent_terms
    if name == "Hefferon":
        terms = {prose.phrase(term.name) for term in read_concept_list(DEFINED)}
    held, named = terms.intersection(chain(*forms)), terms & {keys[0] for keys in forms}
    guessed = [keys for keys in forms if marked.terms.isdisjoint(keys)]
    last = Counter(marked.is_idea.get(keys[0]) for keys in forms[-100:] if keys in guessed)
    return (
        f"{len(held)} of {len(terms)} terms ({len(held) / len(terms):.1%}; "
        f"{len(named) / len(terms):.1%} as the name), {net.n} concepts, of which "
        f"{1 - len(guessed) / net.n:.0%} are the author's; "
        f"last hundred: {last[False]} junk, {last[None]} unlabelled"
    )


def across_formats(scratch: Path) -> None:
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
    """Jaccard indices, with names compared in lower case."""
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


if __name__ == "__main__":
    published_network()
    for markup in (True, False):
        print("With markup:" if markup else "Without markup:")
        for name in (*BOOKS, *sys.argv[1:]):
            print(f"  {name}: {authors_terms(name, markup=markup)}")
    print("Without markup or glossaries:")
    for name in ("Psychology", "thinkcspy", *sys.argv[1:]):
        print(f"  {name}: {authors_terms(name, markup=False, glossaries=False)}")
    if DEBIAN.is_dir():
        with tempfile.TemporaryDirectory() as folder:
            across_formats(Path(folder))
