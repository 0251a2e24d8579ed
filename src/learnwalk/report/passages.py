"""Where a book teaches each concept, and how to find a sentence in its source."""

from collections import Counter
from collections.abc import Mapping
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy.sparse import csr_array

from learnwalk.model.compiled import per_network
from learnwalk.network.temporal import Network
from learnwalk.report.names import holds_name
from learnwalk.report.outline import Outline

PASSAGE = 15
"""The sentences in which a book introduces a concept."""
RECURRING = 5
MIN_USES, PREFERRED = 3, 3
LONGEST_QUOTE = 400


class Passage(NamedTuple):
    """What is not known is empty."""

    chapter: str
    section: str
    file: str
    page: str
    quote: str

    @property
    def title(self) -> str:
        return " › ".join(filter(None, (self.chapter, self.section)))

    @property
    def source(self) -> str:
        return ", ".join(filter(None, (self.file, self.page and f"page {self.page}")))

    @staticmethod
    def of(row: Mapping[Any, Any]) -> "Passage":
        """From a row of a table that has its columns."""
        chapter = row.get("taught_chapter", row.get("chapter"))
        return Passage(chapter, *(row[name] for name in Passage._fields[1:]))


def passage_at(net: Network, outline: Outline, sentence: int) -> Passage:
    file, page, heading = net.place(sentence)
    chapter = outline.titles[int(outline.holding(sentence))]
    quote = net.quotes.get(sentence, "")
    if len(quote) > LONGEST_QUOTE:
        quote = quote[:LONGEST_QUOTE].rsplit(" ", 1)[0] + " …"
    return Passage(chapter, "" if heading == chapter else heading, file, page, quote)


def teaching_table(net: Network, outline: Outline) -> pd.DataFrame:
    """The passage that teaches each concept."""
    sentences = taught_at(net).tolist()
    table = pd.DataFrame([passage_at(net, outline, sentence) for sentence in sentences])
    table.insert(0, "taught_sentence", sentences)
    return table.rename(columns={"chapter": "taught_chapter"})


@per_network
def uses_of(net: Network) -> csr_array:
    """1 where a concept (row) is in a sentence (column). Edges show only their first sentence."""
    if (mentions := net.mentions) is None:
        concept, sentence = net.arcs.tail, net.arcs.first
    else:
        concept, sentence = mentions.concept, mentions.sentence[mentions.group]
    known = concept < net.n
    entries = np.ones(known.sum()), (concept[known], sentence[known])
    return csr_array(entries, shape=(net.n, net.sentences + 1)).sign()


def sentences_with(net: Network, concept: int) -> NDArray[np.int64]:
    uses = uses_of(net)
    return uses.indices[uses.indptr[concept] : uses.indptr[concept + 1]].astype(np.int64)


@per_network
def taught_at(net: Network) -> NDArray[np.int64]:
    """The sentence that defines each concept, or else the one that opens its first real passage."""
    recurring = _recurring_headings(net)
    return np.array([_taught_at(net, concept, recurring) for concept in range(net.n)])


def uses_in_passage(net: Network, concept: int) -> NDArray[np.int64]:
    """The sentences that hold the concept, where it is taught."""
    used = sentences_with(net, concept)
    return used[abs(used - taught_at(net)[concept]) <= PASSAGE]


def are_asides(net: Network) -> NDArray[np.bool_]:
    """Terms that the book hardly uses or dwells on, or defines beside a name that it prefers."""
    if (counts := net.sentence_counts) is None:
        return np.zeros(net.n, dtype=bool)
    defined = np.array([net.defined_at.get(name, 0) for name in net.concepts])
    _, together = np.unique(defined, return_inverse=True)
    most = np.zeros(net.n, dtype=np.int64)
    np.maximum.at(most, together, counts)
    second_name = (defined > 0) & (most[together] >= PREFERRED * counts)
    rare = counts < min(MIN_USES, float(np.median(counts)))
    return np.asarray(second_name | rare | [not _is_dwelt_on(net, at) for at in range(net.n)])


def _is_dwelt_on(net: Network, concept: int) -> bool:
    heading = net.place(int(taught_at(net)[concept])).heading
    return len(uses_in_passage(net, concept)) > 1 or holds_name(heading, net.concepts[concept])


def _taught_at(net: Network, concept: int, recurring: set[str]) -> int:
    name, used = net.concepts[concept], sentences_with(net, concept)
    defined = net.defined_at.get(name)
    if defined and len(net.quotes.get(defined, "").split()) == len(name.split()):
        # That is the title of a box, and the definition follows it.
        defined = next((at for at in (defined + 1, defined + 2) if at in used), defined)
    if defined and net.place(defined).heading not in recurring:
        return defined
    # A glossary or a summary only repeats what its chapter taught.
    fresh = np.array([net.place(at).heading not in recurring for at in used.tolist()])
    if defined:
        fresh &= used < defined
    if not fresh.any():
        return defined or int(used[0])
    # A first mention is often a passing one. A passage has many, or a heading that names it.
    used = used[fresh]
    run = np.searchsorted(used, used + PASSAGE) - np.arange(len(used))
    dense = used[2 * run > run.max()].tolist()
    return int(next((at for at in dense if holds_name(net.place(at).heading, name)), dense[0]))


def _recurring_headings(net: Network) -> set[str]:
    """Those that chapter after chapter has, such as "Glossary"."""
    counts = Counter(heading for heading, _ in groupby(place.heading for _, place in net.places))
    return {heading for heading, count in counts.items() if heading and count >= RECURRING}
