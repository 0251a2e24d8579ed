"""Find where a book teaches each concept, and cite that passage by its chapter, file and page.

A concept is taught in the sentence that defines it. Without a definition, it is taught where its
first dense run of mentions begins. Its passage is the sentences around that one. A concept that has
no real passage is an aside, on which a report gives no advice unless the author asks.
"""

from collections import Counter
from collections.abc import Mapping
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.sparse import csr_array

from learnwalk.model.numerics import per_network
from learnwalk.network.temporal import Network
from learnwalk.report.reported_book import ReportedBook
from learnwalk.text.matching import holds_name

# A book introduces a concept within about so many sentences.
PASSAGE_SENTENCES = 15
# A heading that comes back so many times is one that every chapter has, such as "Glossary".
RECURRING_HEADING_COUNT = 5
# A concept that is in fewer sentences is an aside, unless half the book's concepts are as rare.
FEWEST_MENTIONS = 3
# Of two names that one sentence defines, the book prefers one that it uses so many times as often.
PREFERRED_NAME_RATIO = 3
LONGEST_QUOTE = 400


class Citation(NamedTuple):
    """A citation tells an author where to find one sentence. What is not known is empty."""

    chapter: str
    section: str
    file: str
    page: str
    quote: str

    @staticmethod
    def from_row(row: Mapping[Any, Any], prefix: str = "taught") -> "Citation":
        """Return the citation that a table's row holds.

        Each field is read from a column such as "taught_chapter", where "taught" is the `prefix`.
        If there is no such column, it is read from the plain "chapter".
        """
        return Citation(*(row.get(f"{prefix}_{name}", row.get(name)) for name in Citation._fields))

    @property
    def title(self) -> str:
        """Return the chapter and the section as one line, such as "Maps › Range Space"."""
        return " › ".join(filter(None, (self.chapter, self.section)))

    @property
    def source(self) -> str:
        """Return the file and the page as one line, such as "book.pdf, page 14"."""
        return ", ".join(filter(None, (self.file, self.page and f"page {self.page}")))


def cite_sentence(book: ReportedBook, sentence: int) -> Citation:
    """Return where a sentence stands in the book, with its text cut short if that is long."""
    file, page, heading = book.net.place(sentence)
    # The spans may be equal parts, which say less than a chapter's own title.
    begun = [title for title, first in book.net.chapters if first <= sentence]
    chapter = begun[-1] if begun else book.spans.titles_at([sentence])[0]
    quote = book.net.quotes.get(sentence, "")
    if len(quote) > LONGEST_QUOTE:
        quote = quote[:LONGEST_QUOTE].rsplit(" ", 1)[0] + " …"
    return Citation(chapter, "" if heading == chapter else heading, file, page, quote)


def teaching_table(book: ReportedBook) -> pd.DataFrame:
    """Return a table with a row for each concept, which cites the sentence that teaches it."""
    sentences = taught_at(book.net).tolist()
    table = pd.DataFrame([cite_sentence(book, sentence) for sentence in sentences])
    table.insert(0, "taught_sentence", sentences)
    return table.rename(columns={"chapter": "taught_chapter"})


@per_network
def taught_at(net: Network) -> NDArray[np.int64]:
    """Return for each concept the sentence that defines it, or else that opens its passage."""
    recurring = _recurring_headings(net)
    return np.array([_teaching_sentence(net, concept, recurring) for concept in range(net.n)])


def _teaching_sentence(net: Network, concept: int, recurring: set[str]) -> int:
    """Return the sentence that teaches a concept, if possible not under a `recurring` heading."""
    name, mentioned = net.concepts[concept], sentences_with(net, concept)
    defined = net.defined_at.get(name)
    if defined and len(net.quotes.get(defined, "").split()) == len(name.split()):
        # That is the title of a box, and the definition follows it.
        defined = next((at for at in (defined + 1, defined + 2) if at in mentioned), defined)
    if defined and net.place(defined).heading not in recurring:
        return defined
    # A glossary or a summary only repeats what its chapter taught.
    fresh = np.array([net.place(at).heading not in recurring for at in mentioned.tolist()])
    if defined:
        fresh &= mentioned < defined
    if not fresh.any():
        return defined or int(mentioned[0])
    # A first mention is often a passing one. A passage has many, or a heading that names it.
    mentioned = mentioned[fresh]
    run = np.searchsorted(mentioned, mentioned + PASSAGE_SENTENCES) - np.arange(len(mentioned))
    dense = mentioned[2 * run > run.max()].tolist()
    return int(next((at for at in dense if holds_name(net.place(at).heading, name)), dense[0]))


def _recurring_headings(net: Network) -> set[str]:
    """Return the headings that chapter after chapter repeats, such as "Glossary"."""
    counts = Counter(heading for heading, _ in groupby(place.heading for _, place in net.places))
    return {name for name, count in counts.items() if name and count >= RECURRING_HEADING_COUNT}


def find_asides(net: Network) -> NDArray[np.bool_]:
    """Return whether each concept is an aside, which the book names but does not really teach.

    That is a concept that the book hardly uses, does not dwell on, or defines beside another name
    that it prefers. A network that does not know its mentions has no asides.
    """
    if (counts := net.sentence_counts) is None:
        return np.zeros(net.n, dtype=bool)
    defined = np.array([net.defined_at.get(name, 0) for name in net.concepts])
    _, definition = np.unique(defined, return_inverse=True)
    most = np.zeros(net.n, dtype=np.int64)
    np.maximum.at(most, definition, counts)
    second_name = (defined > 0) & (most[definition] >= PREFERRED_NAME_RATIO * counts)
    rare = counts < min(FEWEST_MENTIONS, float(np.median(counts)))
    return np.asarray(second_name | rare | [not is_dwelt_on(net, at) for at in range(net.n)])


def is_dwelt_on(net: Network, concept: int) -> bool:
    """Return whether a concept's passage mentions it twice, or has it in its heading."""
    return len(mentions_in_passage(net, concept)) > 1 or holds_name(
        net.place(int(taught_at(net)[concept])).heading, net.concepts[concept]
    )


def mentions_in_passage(net: Network, concept: int) -> NDArray[np.int64]:
    """Return the sentences that mention a concept, within the passage that teaches it."""
    mentioned = sentences_with(net, concept)
    return mentioned[abs(mentioned - taught_at(net)[concept]) <= PASSAGE_SENTENCES]


@per_network
def mention_matrix(net: Network) -> csr_array:
    """Return a sparse matrix that is 1 where a sentence (column) mentions a concept (row).

    Its shape is (n, sentences + 1), since sentences count from 1. For a network that does not know
    its mentions, only the first sentence of each edge is marked.
    """
    if (mentions := net.mentions) is None:
        concept, sentence = net.arcs.tail, net.arcs.first
    else:
        concept, sentence = mentions.concept, mentions.sentence[mentions.group]
    in_network = concept < net.n
    entries = np.ones(in_network.sum()), (concept[in_network], sentence[in_network])
    return csr_array(entries, shape=(net.n, net.sentences + 1)).sign()


def sentences_with(net: Network, concept: int) -> NDArray[np.int64]:
    """Return all the sentences that mention a concept, in rising order."""
    matrix = mention_matrix(net)
    return matrix.indices[matrix.indptr[concept] : matrix.indptr[concept + 1]].astype(np.int64)
