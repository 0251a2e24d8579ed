"""Describe a book as a network of concepts that grows sentence by sentence.

This is "What is taught", Sec. II A of the paper. Each edge has a weight A and a first sentence F,
and a reader at sentence τ can follow the edges with F < τ (Eq. 1).
"""

from __future__ import annotations

import hashlib
import json
import math
from bisect import bisect_right
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Integral, Real
from operator import itemgetter
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from learnwalk.errors import LearnwalkError, first_few
from learnwalk.network.chapters import (
    Chapter,
    Place,
    changes_of_place,
    checked_chapters,
    checked_syllabus,
    follow_syllabus,
)
from learnwalk.network.edges import checked_length, number_edges
from learnwalk.network.mentions import (
    Additions,
    Mentions,
    mentions_of_events,
    mentions_of_sentences,
)
from learnwalk.notebook import summary_html

if TYPE_CHECKING:
    from scipy.sparse import csr_array

ADD_AGAIN = (
    "This network does not know which concepts each sentence mentions. Add it again from the "
    "book's source with `learnwalk add NAME FILE`, or from a log of events with --events."
)
# Any shorter half-life gives the same numbers: a sentence back is already past a float's range.
MIN_HALF_LIFE = 1e-6
# Up to this size t_corr comes from all eigenvalues, and above it from the largest two.
DENSE_CONCEPTS = 1_000


class Arcs(NamedTuple):
    """Arcs are the m directed edges: 2e and 2e + 1 are the two directions of edge e.

    Attributes
    ----------
    tail, head : ndarray of int, shape (m,)
        The concept that each arc leaves, and the concept that it leads to.
    weight, first : ndarray of shape (m,)
        The weight and the first sentence of each arc's edge.
    transition : ndarray of float, shape (m,)
        The chance T_ij that a step from the arc's tail takes the arc, in the finished book.
    """

    tail: NDArray[np.int64]
    head: NDArray[np.int64]
    weight: NDArray[np.float64]
    first: NDArray[np.int64]
    transition: NDArray[np.float64]


@dataclass(frozen=True, eq=False, repr=False)
class Network:
    """A network holds a book's concepts and its edges, each with a weight and a first sentence.

    It is connected and undirected. Get one from `load_network`, or build one with `from_edges`,
    `from_mentions` or `from_events`. Concepts and edges are in order of appearance, whatever order
    they were given in, and the walker starts on concept 0. Treat the arrays as read-only.

    Attributes
    ----------
    concepts : tuple of str
        The names of the n concepts.
    sentences : int
        The length of the book, τmax.
    source, target : ndarray of int, shape (m / 2,)
        The two concepts of each edge, with `source < target`.
    weight : ndarray of float, shape (m / 2,)
        The weight A of each edge in the finished book.
    first : ndarray of int, shape (m / 2,)
        The first sentence F of each edge. The edge is current at τ > F.
    chapters : tuple of Chapter
        The title and first sentence of each chapter.
    defined : tuple of str
        The concepts that the author marks as definitions.
    left_out : tuple of str
        The concepts outside the largest component, which no walker could reach.
    about : mapping of str to str
        The title, author, licence and the like.
    mentions : Mentions or None
        The concepts of each sentence. A book or an event log has them, and a list of edges has not.
    half_life : float or None
        The reading: None for the paper's, inf for growing weights, and else that of fading ones.
    synonyms : mapping of str to tuple of str
        The other names of a concept.
    language : str
        An ISO 639 code, or "" if it is not known.
    places : tuple of (int, Place)
        Each place in the source, with the first sentence that stands there. See `place`.
    quotes : mapping of int to str
        The text of each sentence that mentions a concept, if the source was at hand.
    defined_at : mapping of str to int
        The sentence in which the author marks each of `defined`, where that is known.
    defined_by : mapping of str to str
        The evidence that each of `defined` is the author's term, where that is known: a key of
        `network.terms.DEFINED_BY`.
    """

    concepts: tuple[str, ...]
    sentences: int
    source: NDArray[np.int64]
    target: NDArray[np.int64]
    weight: NDArray[np.float64]
    first: NDArray[np.int64]
    chapters: tuple[Chapter, ...] = ()
    defined: tuple[str, ...] = ()
    left_out: tuple[str, ...] = ()
    about: Mapping[str, str] = field(default_factory=dict)
    mentions: Mentions | None = None
    half_life: float | None = None
    synonyms: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    language: str = ""
    places: tuple[tuple[int, Place], ...] = ()
    quotes: Mapping[int, str] = field(default_factory=dict)
    defined_at: Mapping[str, int] = field(default_factory=dict)
    defined_by: Mapping[str, str] = field(default_factory=dict)

    @staticmethod
    def from_edges(
        edges: Iterable[tuple[str, str, float, int]],
        sentences: int | None = None,
        *,
        concepts: Iterable[str] = (),
        chapters: Iterable[tuple[str, int]] = (),
        defined: Iterable[str] = (),
        about: Mapping[str, str] | None = None,
    ) -> Network:
        """Build a network from a list of edges.

        Parameters
        ----------
        edges : iterable of (str, str, float, int)
            The source, target, weight and first sentence of each edge, in any order and direction.
        sentences : int, optional
            The length of the book. The default is the latest first sentence.
        concepts : iterable of str, optional
            Further names. Those that have no edge are listed in `left_out`.
        chapters : iterable of (str, int), optional
            The title and first sentence of each chapter, in order.
        defined : iterable of str, optional
            The concepts that the author marks as definitions.
        about : mapping of str to str, optional
            The title, author, licence and the like.

        Returns
        -------
        Network
            The largest component. Its `left_out` names the other concepts.

        Raises
        ------
        LearnwalkError
            If an edge, the length or the chapters are not valid, or the network is past the limits.
        """
        numbered = number_edges(edges)
        length = checked_length(sentences, numbered.last_sentence)
        marked = set(defined)
        return Network(
            concepts=numbered.concepts,
            sentences=length,
            source=numbered.source,
            target=numbered.target,
            weight=numbered.weight,
            first=numbered.first,
            chapters=checked_chapters(chapters, length),
            defined=tuple(name for name in numbered.concepts if name in marked),
            left_out=tuple(sorted({*numbered.unreachable, *concepts} - set(numbered.concepts))),
            about=dict(about or {}),
        )

    @staticmethod
    def from_mentions(
        mentions: Iterable[Iterable[str]],
        *,
        concepts: Iterable[str] = (),
        chapters: Iterable[tuple[str, int]] = (),
        defined: Iterable[str] = (),
        about: Mapping[str, str] | None = None,
        synonyms: Mapping[str, Iterable[str]] | None = None,
        language: str = "",
        places: Iterable[tuple[str, str, str]] = (),
        texts: Sequence[str] = (),
    ) -> Network:
        """Build a network from the concepts that each sentence mentions.

        Each sentence adds 1 to the weight of every pair of concepts in it.

        Parameters
        ----------
        mentions : iterable of iterable of str
            The names in each sentence, in the book's order. A sentence may have none.
        concepts, chapters, defined, about : optional
            As in `from_edges`.
        synonyms : mapping of str to iterable of str, optional
            The other names of a concept.
        language : str, optional
            An ISO 639 code.
        places : iterable of (str, str, str), optional
            The file, page and heading of every sentence.
        texts : sequence of str, optional
            The text of every sentence.

        Returns
        -------
        Network
            The largest component, which keeps the mentions so that `derive` can use them.

        Raises
        ------
        LearnwalkError
            If no sentence holds two concepts, the chapters are not valid, or a limit is passed.
        """
        listed = list(mentions)
        groups, names = mentions_of_sentences(listed)
        return replace(
            _count_network(groups, names, len(listed), concepts, chapters, defined, about),
            synonyms={name: kept for name, of in (synonyms or {}).items() if (kept := tuple(of))},
            language=language,
            places=changes_of_place(places),
            quotes={at: texts[at - 1] for at in groups.sentence.tolist()} if texts else {},
        )

    @staticmethod
    def from_events(
        events: Iterable[tuple[str, str, float, int]],
        sentences: int | None = None,
        *,
        concepts: Iterable[str] = (),
        chapters: Iterable[tuple[str, int]] = (),
        defined: Iterable[str] = (),
        about: Mapping[str, str] | None = None,
    ) -> Network:
        """Build a network from a log of events, each of which adds weight to one edge.

        Parameters
        ----------
        events : iterable of (str, str, float, int)
            The source, target, added weight and sentence of each event, in any order and direction.
        sentences : int, optional
            The length of the book. The default is the sentence of the last event.
        concepts, chapters, defined, about : optional
            As in `from_edges`.

        Returns
        -------
        Network
            The largest component, which keeps the events as its mentions.

        Raises
        ------
        LearnwalkError
            If an event, the length or the chapters are not valid, or a limit is passed.
        """
        groups, names = mentions_of_events(events)
        return _count_network(groups, names, sentences, concepts, chapters, defined, about)

    def derive(
        self,
        *,
        growing: bool | None = None,
        half_life: float | None = None,
        chapters: Iterable[int] | None = None,
        shuffle: int | None = None,
    ) -> Network:
        """Return this book with another reading, or with its sentences in another order.

        What is not asked for stays as it is.

        Parameters
        ----------
        growing : bool, optional
            True makes weights count the sentences read so far. False is the paper's reading.
        half_life : float, optional
            Makes weights grow, while what each sentence added halves in so many sentences.
        chapters : iterable of int, optional
            The chapters to keep, counted from 1, in the order in which to read them.
        shuffle : int, optional
            The seed of a random order of the sentences, as a null model.

        Returns
        -------
        Network

        Raises
        ------
        LearnwalkError
            If the network has no mentions, an argument is not valid, or no edge would remain.
        """
        half_life = _checked_half_life(growing, half_life, self.half_life)
        reordered = chapters is not None or shuffle is not None
        if self.mentions is None and (reordered or half_life is not None):
            raise LearnwalkError(ADD_AGAIN)
        net, about = self, dict(self.about)
        if reordered:
            changes = [about["derived"]] if about.get("derived") else []
            order = np.arange(1, self.sentences + 1)
            new_chapters: list[tuple[str, int]] = []
            if chapters is not None:
                chosen = checked_syllabus(chapters, len(self.chapters))
                order, new_chapters = follow_syllabus(self.chapters, self.sentences, chosen)
                changes.append(f"chapters {' '.join(map(str, chosen))}")
            if shuffle is not None:
                order, new_chapters = order[_permutation(len(order), shuffle)], []
                changes.append(f"sentences shuffled with seed {shuffle}")
            net, about["derived"] = _rearranged(self, order, new_chapters), "; ".join(changes)
        return replace(net, half_life=half_life, about=about)

    def edge_rows(self) -> list[tuple[str, str, float, int]]:
        """Return each edge as (source name, target name, weight, first sentence), for `from_edges`.

        Whole weights are ints.
        """
        columns = (self.source, self.target, self.weight, self.first)
        return [
            (self.concepts[i], self.concepts[j], int(w) if w.is_integer() else w, first)
            for i, j, w, first in zip(*(column.tolist() for column in columns), strict=True)
        ]

    @property
    def n(self) -> int:
        """Return the number of concepts."""
        return len(self.concepts)

    @property
    def m(self) -> int:
        """Return the number of edges, counting each in both directions as the paper does."""
        return 2 * len(self.weight)

    @property
    def reading(self) -> str:
        """Return how weights change along the book: "paper", "growing" or "fading"."""
        if self.half_life is None:
            return "paper"
        return "growing" if self.half_life == math.inf else "fading"

    @property
    def reading_in_words(self) -> str:
        """Return the reading as a phrase for messages and pages, such as "growing weights"."""
        if self.reading == "fading":
            return f"fading weights with a half-life of {self.half_life:g}"
        return "growing weights" if self.reading == "growing" else "the paper's reading"

    @property
    def size_in_words(self) -> str:
        """Return a phrase such as "40 concepts, 310 directed edges, 1,200 sentences"."""
        return f"{self.n:,} concepts, {self.m:,} directed edges, {self.sentences:,} sentences"

    @property
    def fading(self) -> float:
        """Return how many times a weight halves in one sentence: 1 / `half_life`, or 0."""
        return 1 / self.half_life if self.half_life else 0.0

    @cached_property
    def additions(self) -> Additions:
        """Return when each edge gains how much weight, in one form for all three readings.

        A(τ) is the sum of weight × 2^(−fading × (τ − sentence)) over additions with sentence < τ.
        In the paper's reading an edge has one addition: its final weight, at its first sentence.
        """
        if self.half_life is None or self.mentions is None:
            return Additions(np.arange(len(self.weight)), self.first, self.weight)
        return self.mentions.additions(self.source, self.target, self.n)

    @cached_property
    def sentence_counts(self) -> NDArray[np.int64] | None:
        """Return how many sentences mention each concept, shape (n,), or None without mentions."""
        if self.mentions is None:
            return None
        sentence = self.mentions.sentence[self.mentions.group]
        distinct = np.unique(self.mentions.concept * (self.sentences + 1) + sentence)
        return np.bincount(distinct // (self.sentences + 1), minlength=self.n)[: self.n]

    def place(self, sentence: int) -> Place:
        """Return the file, page and heading of a sentence, as far as they are known."""
        run = bisect_right(self.places, sentence, key=itemgetter(0))
        return self.places[run - 1][1] if run else Place()

    @cached_property
    def strength(self) -> NDArray[np.float64]:
        """Return each concept's total weight Σ_j A_ij in the finished book, shape (n,)."""
        return self.row_sums(self.weight)

    def row_sums(self, per_edge: NDArray[np.float64]) -> NDArray[np.float64]:
        """Sum values of shape (m / 2,), one for each edge, over the edges of each concept."""
        sums = np.bincount(self.source, per_edge, self.n) + np.bincount(
            self.target, per_edge, self.n
        )
        return np.asarray(sums, dtype=np.float64)

    @cached_property
    def introduced(self) -> NDArray[np.int64]:
        """Return the sentence of each concept's first edge, shape (n,).

        Concepts are numbered in order of appearance, so the values are sorted.
        """
        earliest = np.full(self.n, self.sentences, dtype=np.int64)
        np.minimum.at(earliest, self.arcs.tail, self.arcs.first)
        return earliest

    @cached_property
    def arcs(self) -> Arcs:
        """Return both directions of every edge, as arrays of shape (m,)."""
        tail = np.column_stack([self.source, self.target]).ravel()
        head = np.column_stack([self.target, self.source]).ravel()
        weight = self.weight.repeat(2)
        return Arcs(tail, head, weight, self.first.repeat(2), weight / self.strength[tail])

    @property
    def weights(self) -> csr_array:
        """Return the weights A of the finished book, as a symmetric sparse (n, n) array."""
        return self._matrix(self.arcs.weight)

    @property
    def first_sentences(self) -> csr_array:
        """Return the first sentences F, as a sparse (n, n) array with the entries that A has."""
        return self._matrix(self.arcs.first)

    def weights_at(self, tau: float) -> csr_array:
        """Return the weights A(τ) that a reader meets at sentence τ.

        Parameters
        ----------
        tau : float
            Only the sentences before τ count. The paper's reading gives Eq. 1.

        Returns
        -------
        scipy.sparse.csr_array of shape (n, n)
        """
        edge, sentence, weight = (
            column[: np.searchsorted(self.additions.sentence, tau)] for column in self.additions
        )
        faded = weight * np.exp2(-self.fading * (tau - sentence))
        return self._matrix(np.bincount(edge, faded, len(self.weight)).repeat(2))

    def triangle_closures(self, tau: float) -> csr_array:
        """Mark the pairs of concepts that share a neighbour at τ, but have no edge yet (Eq. C9).

        Parameters
        ----------
        tau : float
            Only edges with F < τ count.

        Returns
        -------
        scipy.sparse.csr_array of bool, shape (n, n)
            The diagonal is left out.
        """
        from scipy.sparse import eye_array

        current = self._matrix((self.arcs.first < tau).astype(np.int32))
        two_apart = ((current @ current) > 0).astype(np.int32)
        return (two_apart - current - eye_array(self.n, dtype=np.int32)).tocsr() > 0

    @cached_property
    def t_corr(self) -> float:
        """Return about how many steps a walk on the finished network needs to forget its start.

        This is −1 / ln |λ₂|, where λ₂ is the eigenvalue of the transition matrix that is second in
        modulus. It is infinite for a bipartite network.
        """
        from scipy.sparse import diags_array
        from scipy.sparse.linalg import ArpackNoConvergence, eigsh

        scale = diags_array(self.strength**-0.5)
        similar_to_t = scale @ self.weights @ scale
        if self.n <= DENSE_CONCEPTS:
            values = np.linalg.eigvalsh(similar_to_t.toarray())
        else:
            start = np.random.default_rng(0).random(self.n)
            try:
                values = eigsh(similar_to_t, k=2, v0=start, maxiter=300, return_eigenvectors=False)
            except ArpackNoConvergence:
                # Only a gap too small to resolve stops it, as on a long chain.
                return math.inf
        second = float(np.sort(np.abs(values))[-2])
        return math.inf if second > 1 - 1e-12 else -1 / math.log(second)

    @cached_property
    def digest(self) -> str:
        """Return a SHA-256 of all that results depend on: the names, edges, length and reading."""
        sha = hashlib.sha256(json.dumps([self.concepts, self.sentences]).encode())
        for column in (self.source, self.target, self.first):
            sha.update(column.astype("<i8").tobytes())
        sha.update(self.weight.astype("<f8").tobytes())
        if self.half_life is not None:
            sha.update(repr(self.half_life).encode())
            for values, kind in zip(self.additions, ("<i8", "<i8", "<f8"), strict=True):
                sha.update(values.astype(kind).tobytes())
        return sha.hexdigest()

    def _matrix(self, values: NDArray) -> csr_array:
        """Return the sparse (n, n) array that has one of `values` on each arc."""
        from scipy.sparse import csr_array

        matrix = csr_array((values, (self.arcs.tail, self.arcs.head)), shape=(self.n, self.n))
        matrix.eliminate_zeros()
        return matrix

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Restore a pickled network, with an empty `defined_by` if it was saved without one."""
        vars(self).update({"defined_by": {}} | state)

    def __repr__(self) -> str:
        return f"<Network: {self.n} concepts, {self.m} directed edges, {self.sentences} sentences>"

    def _repr_html_(self) -> str:
        strongest = np.argsort(-self.strength, kind="stable")
        facts = {
            "title": self.about.get("title", ""),
            "size": self.size_in_words,
            "reading": self.reading_in_words,
            "derived": self.about.get("derived", ""),
            "chapters": first_few([f"“{chapter.title}”" for chapter in self.chapters], 3),
            "strongest concepts": first_few([self.concepts[i] for i in strongest], 6),
            "left out": first_few(self.left_out, 6),
        }
        return summary_html("Network", facts)


def check_network(net: object) -> None:
    """Raise a `LearnwalkError` if a user gave something else where a network is needed."""
    if not isinstance(net, Network):
        raise LearnwalkError(
            f"Expected a network, not {type(net).__name__}. Read one with `load_network`."
        )


def with_edges(net: Network, weight: NDArray, first: NDArray) -> tuple[Network, NDArray[np.int64]]:
    """Return a copy of `net` with these weights and first sentences, and each edge's new index.

    Edges are sorted again by first sentence. Concepts keep their numbers, so `introduced` may no
    longer be sorted. Growing and fading weights come from the mentions, which stay as they were, so
    this changes the paper's reading only.
    """
    order = np.argsort(first, kind="stable")
    source, target = net.source[order], net.target[order]
    changed = replace(net, source=source, target=target, weight=weight[order], first=first[order])
    return changed, np.argsort(order)


def _count_network(
    mentions: Mentions,
    names: Sequence[str],
    sentences: int | None,
    concepts: Iterable[str] = (),
    chapters: Iterable[tuple[str, int]] = (),
    defined: Iterable[str] = (),
    about: Mapping[str, str] | None = None,
) -> Network:
    """Build the network that has these mentions, whose concepts are indices into `names`."""
    last = int(mentions.sentence.max(initial=1))
    net = Network.from_edges(
        mentions.edge_rows(names),
        last if sentences is None else sentences,
        concepts=[*names, *concepts],
        chapters=chapters,
        defined=defined,
        about=about,
    )
    if net.sentences < last:
        raise LearnwalkError(
            f"The book is said to have {net.sentences:,} sentences, but concepts are "
            f"mentioned in sentence {last:,}. Give at least that many sentences."
        )
    return replace(net, mentions=mentions.renumbered(names, net.concepts + net.left_out))


def _rearranged(net: Network, order: NDArray[np.int64], chapters: list[tuple[str, int]]) -> Network:
    """Build the network of a book made of the sentences of `net` listed in `order`, in that order.

    `chapters` holds the title and first sentence of each chapter of the new book.
    """
    assert net.mentions is not None
    new_sentence = np.zeros(net.sentences + 1, dtype=np.int64)
    new_sentence[order] = np.arange(1, len(order) + 1)
    mentions = net.mentions.moved(new_sentence)
    if mentions.size.max(initial=0) < 2:
        raise LearnwalkError("No sentence of those chapters holds two concepts. Choose more.")
    names = net.concepts + net.left_out
    counted = _count_network(mentions, names, len(order), chapters=chapters, defined=net.defined)
    definitions = ((name, int(new_sentence[old])) for name, old in net.defined_at.items())
    quotes = ((int(new_sentence[old]), text) for old, text in net.quotes.items())
    return replace(
        counted,
        synonyms=net.synonyms,
        language=net.language,
        places=changes_of_place(map(net.place, order.tolist())) if net.places else (),
        quotes=dict(sorted(quote for quote in quotes if quote[0])),
        defined_at={name: sentence for name, sentence in definitions if sentence},
        defined_by={name: by for name, by in net.defined_by.items() if name in counted.defined},
    )


def _checked_half_life(growing: bool | None, half_life: Any, present: float | None) -> float | None:
    """Return the `Network.half_life` that the options of `derive` ask for, or `present` if none.

    It is None for the paper's reading, and inf for growing weights. A bad half-life, or one given
    with `growing=True`, raises a `LearnwalkError`.
    """
    if half_life is None:
        return present if growing is None else math.inf if growing else None
    if growing:
        raise LearnwalkError("Give growing or a half-life, not both: fading weights also grow.")
    if isinstance(half_life, bool) or not isinstance(half_life, Real) or not float(half_life) > 0:
        raise LearnwalkError(
            f"The half-life must be a number of sentences above 0, not {half_life!r}."
        )
    return max(float(half_life), MIN_HALF_LIFE)


def _permutation(length: int, seed: Any) -> NDArray[np.int64]:
    """Return a random order of `length` items that is the same under every version of NumPy."""
    if isinstance(seed, bool) or not isinstance(seed, Integral) or int(seed) < 0:
        raise LearnwalkError(f"The seed of a shuffle must be a whole number from 0, not {seed!r}.")
    stream = hashlib.shake_128(b"%d" % int(seed)).digest(8 * length)
    return np.argsort(np.frombuffer(stream, dtype="<u8"), kind="stable")
