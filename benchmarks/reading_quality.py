"""How well books are read: against the published network, the authors' terms, and across formats.

Run from the checkout, with ../shared and Debian's debian-reference-en:
    python benchmarks/reading_quality.py
"""

import gzip
import re
import shutil
import tempfile
from collections.abc import Set
from itertools import combinations
from pathlib import Path

from learnwalk.network.temporal import Network
from learnwalk.text.concept_list import Concept, read_concept_list
from learnwalk.text.lemmas import Key
from learnwalk.text.loading import load_document
from learnwalk.text.matching import whole_word_matches
from learnwalk.text.outline import outline_of
from learnwalk.text.prose import Prose, prose_of
from learnwalk.text.reading import read_book

SHARED = Path(__file__).resolve().parents[2] / "shared"
BOOKS = {"hefferon": "hefferon/book.tex", "austin": "austin/ula.xml", "beezer": "beezer/fcla.xml"}
PUBLISHED = SHARED / "concepts" / "hefferon-published.txt"
DEFINED = SHARED / "concepts" / "hefferon-defined.txt"
DEBIAN = Path("/usr/share/debian-reference")
TABLE_ONE_M = 13_042


def published_network() -> None:
    book = SHARED / "books" / BOOKS["hefferon"]
    net = read_book(book, concepts=PUBLISHED, match="substring").network
    listed = len(read_concept_list(PUBLISHED))
    print(f"Published list: {net.n} of {listed} concepts ({net.n / listed:.1%}), ", end="")
    print(f"m = {net.m:,} ({net.m / TABLE_ONE_M - 1:+.1%}), {net.sentences:,} sentences")


def defined_terms(name: str) -> None:
    """The share of an author's terms that are, lemma for lemma, concepts found without markup."""
    book = SHARED / "books" / BOOKS[name]
    prose = prose_of(outline_of(load_document(book)[0], exercises=True, solutions=False))
    reading = read_book(book, markup=False)
    found = [concept for concept in reading.concepts if concept.name in reading.network.concepts]
    if name == "hefferon":
        terms = [prose.key(term.name) for term in read_concept_list(DEFINED)]
        print(f"{name}, published list: {_held(terms, read_concept_list(PUBLISHED), prose)}")
    else:
        source = "".join(file.read_text() for file in book.parent.rglob("*.xml"))
        marks = re.findall(r"<term>(.*?)</term>", re.sub(r"(?s)<!--.*?-->", "", source), re.DOTALL)
        marked = {prose.key(re.sub(r"<m>.*?</m>|<[^>]*>", " ", mark)) for mark in marks} - {()}
        print(f"{name}, all marks: {_held(list(marked), found, prose)}")
        terms = [key for key in marked if _uses(key, prose) >= 5]
    print(f"{name}, terms used five times or more: {_held(terms, found, prose)}")
    print(f"{name}, top 100: {'; '.join(concept.name for concept in found[:100])}")


def _uses(key: Key, prose: Prose) -> int:
    sentences = [lemmas for lemmas in prose.lemmas if key[0] in lemmas]
    return sum(map(len, whole_word_matches(sentences, [key])))


def _held(terms: list[Key], concepts: list[Concept], prose: Prose) -> str:
    keys = {prose.key(concept.name) for concept in concepts}
    held = sum(term in keys for term in terms)
    return f"{len(concepts)} concepts hold {held} of {len(terms)} ({held / len(terms):.1%})"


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
    for name in BOOKS:
        defined_terms(name)
    with tempfile.TemporaryDirectory() as folder:
        across_formats(Path(folder))
