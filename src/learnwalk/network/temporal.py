"""A book as a network of concepts that grows sentence by sentence."""

from __future__ import annotations

import hashlib
import json
import math
from bisect import bisect_right
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from operator import itemgetter
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from learnwalk.errors import LearnwalkError
from learnwalk.network.chapters import Chapter, Place
from learnwalk.network.mentions import Additions, Mentions

if TYPE_CHECKING:
    from scipy.sparse import csr_array


class Arcs(NamedTuple):
    """The m directed edges. Arcs 2e and 2e + 1 are the two directions of edge e."""

    tail: NDArray[np.int64]
    head: NDArray[np.int64]
    weight: NDArray[np.float64]
    first: NDArray[np.int64]
    transition: NDArray[np.float64]
    """T of the finished book."""


@dataclass(frozen=True, eq=False, repr=False)
class Network:
    """A connected, undirected, weighted network whose edges each have a first sentence.

    Build one with `Network.from_edges` or `load_network`. Concepts and edges are in order of
    appearance, whatever order they were given in, and the walker starts on concept 0.
    Edge e joins `source[e] < target[e]`, has weight `weight[e]` in the finished book, and is
    current after sentence `first[e]`.
    """

    concepts: tuple[str, ...]
    sentences: int
    source: NDArray[np.int64]
    target: NDArray[np.int64]
    weight: NDArray[np.float64]
    first: NDArray[np.int64]
    chapters: tuple[Chapter, ...] = ()
    defined: tuple[str, ...] = ()
    """The concepts that the author marks as definitions."""
    left_out: tuple[str, ...] = ()
    """Concepts outside the largest component, which no walker could reach."""
    about: Mapping[str, str] = field(default_factory=dict)
    """Title, author, licence and the like."""
    mentions: Mentions | None = None
    """Known for a book or an event log, and not for a list of edges."""
    half_life: float | None = None
    """The reading: None for the paper's, inf for growing weights, else fading ones."""
    synonyms: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    language: str = ""
    """An ISO 639 code, if known."""
    places: tuple[tuple[int, Place], ...] = ()
    """Each place in the source, after the first sentence that stands there. See `place`."""
    quotes: Mapping[int, str] = field(default_factory=dict)
    """The text of each sentence that mentions a concept, where the source was at hand."""
    defined_at: Mapping[str, int] = field(default_factory=dict)
    """The sentence in which the author marks each of `defined`, where that is known."""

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
        """Check one (source, target, weight, first sentence) per edge, and build the network.

        Only the largest component is kept. `left_out` names the rest, along with any of
        `concepts` that has no edge. `sentences` defaults to the last first sentence.
        """
        from learnwalk.network.build import checked_fields

        return Network(**checked_fields(edges, sentences, concepts, chapters, defined, about or {}))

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
        """Count the names that each sentence mentions into a network, as `from_edges` would.

        `places` (file, page, heading) and `texts` have one entry for each sentence, or none.
        """
        from learnwalk.network import counting

        listed = list(mentions)
        groups = counting.sentence_groups(listed)
        arrays, names = counting.numbered(groups)
        described = (concepts, chapters, defined, about or {})
        return Network(
            **counting.counted_fields(arrays, names, len(listed), *described),
            synonyms={name: kept for name, of in (synonyms or {}).items() if (kept := tuple(of))},
            language=language,
            places=counting.runs_of(places),
            quotes={sentence: texts[sentence - 1] for sentence, _, _ in groups} if texts else {},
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
        """Add up (source, target, weight, sentence), given in any order and either direction.

        `sentences` defaults to that of the last event.
        """
        from learnwalk.network import counting

        mentions, names = counting.numbered(counting.event_groups(events))
        described = (concepts, chapters, defined, about or {})
        return Network(**counting.counted_fields(mentions, names, sentences, *described))

    def derive(
        self,
        *,
        growing: bool | None = None,
        half_life: float | None = None,
        chapters: Iterable[int] | None = None,
        shuffle: int | None = None,
    ) -> Network:
        """A new book from this one's mentions. What is not asked for stays as it is.

        Args:
            growing: Weights count the sentences read so far. False is the paper's reading.
            half_life: Weights grow, and each sentence's share halves in so many sentences.
            chapters: The chapters to keep, counted from 1, in the order to read them.
            shuffle: The seed of a random order of the sentences, as a null model.
        """
        from learnwalk.network.deriving import derived_fields

        return replace(self, **derived_fields(vars(self), growing, half_life, chapters, shuffle))

    def edge_rows(self) -> list[tuple[str, str, float, int]]:
        """The edges as `from_edges` takes them. Whole weights are ints."""
        columns = (self.source, self.target, self.weight, self.first)
        return [
            (self.concepts[i], self.concepts[j], int(w) if w.is_integer() else w, first)
            for i, j, w, first in zip(*(column.tolist() for column in columns), strict=True)
        ]

    @property
    def n(self) -> int:
        """The number of concepts."""
        return len(self.concepts)

    @property
    def m(self) -> int:
        """The number of edges, counting both directions."""
        return 2 * len(self.weight)

    @property
    def reading(self) -> str:
        """How weights follow the text: "paper", "growing" or "fading"."""
        if self.half_life is None:
            return "paper"
        return "growing" if self.half_life == math.inf else "fading"

    @property
    def reading_in_words(self) -> str:
        if self.reading == "fading":
            return f"fading weights with a half-life of {self.half_life:g}"
        return "growing weights" if self.reading == "growing" else "the paper's reading"

    @property
    def fading(self) -> float:
        """The halvings of weight in one sentence: 1 / `half_life`, or 0."""
        return 1 / self.half_life if self.half_life else 0.0

    @cached_property
    def additions(self) -> Additions:
        """All three readings: A(τ) sums weight × 2^(−fading (τ − sentence)) over sentence < τ.

        In the paper's reading an edge has one addition: its final weight, at its first sentence.
        """
        if self.half_life is None or self.mentions is None:
            return Additions(np.arange(len(self.weight)), self.first, self.weight)
        return self.mentions.additions(self.source, self.target, self.n)

    @cached_property
    def sentence_counts(self) -> NDArray[np.int64] | None:
        """The number of sentences that hold each concept, if mentions are known."""
        if self.mentions is None:
            return None
        sentence = self.mentions.sentence[self.mentions.group]
        distinct = np.unique(self.mentions.concept * (self.sentences + 1) + sentence)
        return np.bincount(distinct // (self.sentences + 1), minlength=self.n)[: self.n]

    def place(self, sentence: int) -> Place:
        """The file, page and heading of a sentence, as far as they are known."""
        run = bisect_right(self.places, sentence, key=itemgetter(0))
        return self.places[run - 1][1] if run else Place()

    @cached_property
    def strength(self) -> NDArray[np.float64]:
        """The row sums of A."""
        return self.row_sums(self.weight)

    def row_sums(self, per_edge: NDArray[np.float64]) -> NDArray[np.float64]:
        """Add each edge's value to both of its concepts."""
        sums = np.bincount(self.source, per_edge, self.n) + np.bincount(
            self.target, per_edge, self.n
        )
        return np.asarray(sums, dtype=np.float64)

    @cached_property
    def introduced(self) -> NDArray[np.int64]:
        """The sentence of each concept's first edge, in rising order."""
        earliest = np.full(self.n, self.sentences, dtype=np.int64)
        np.minimum.at(earliest, self.arcs.tail, self.arcs.first)
        return earliest

    @cached_property
    def arcs(self) -> Arcs:
        tail = np.column_stack([self.source, self.target]).ravel()
        head = np.column_stack([self.target, self.source]).ravel()
        weight = self.weight.repeat(2)
        return Arcs(tail, head, weight, self.first.repeat(2), weight / self.strength[tail])

    @property
    def weights(self) -> csr_array:
        """A, the symmetric sparse matrix of co-occurrence counts."""
        return self._matrix(self.arcs.weight)

    @property
    def first_sentences(self) -> csr_array:
        """F, with an entry wherever A has one."""
        return self._matrix(self.arcs.first)

    def weights_at(self, tau: float) -> csr_array:
        """A(τ) in this network's reading."""
        edge, sentence, weight = (
            column[: np.searchsorted(self.additions.sentence, tau)] for column in self.additions
        )
        faded = weight * np.exp2(-self.fading * (tau - sentence))
        return self._matrix(np.bincount(edge, faded, len(self.weight)).repeat(2))

    def triangle_closures(self, tau: float) -> csr_array:
        """The mask of distinct concepts that are two current edges apart, and not one."""
        from scipy.sparse import eye_array

        current = self._matrix((self.arcs.first < tau).astype(np.int32))
        two_apart = ((current @ current) > 0).astype(np.int32)
        return (two_apart - current - eye_array(self.n, dtype=np.int32)).tocsr() > 0

    @cached_property
    def t_corr(self) -> float:
        """The correlation time −1 / ln |λ₂| of a walk on the finished network."""
        from learnwalk.network.mixing import correlation_time

        return correlation_time(self.weights, self.strength)

    @cached_property
    def digest(self) -> str:
        """SHA-256 of all that results depend on: names, edges, length and reading."""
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
        from scipy.sparse import csr_array

        matrix = csr_array((values, (self.arcs.tail, self.arcs.head)), shape=(self.n, self.n))
        matrix.eliminate_zeros()
        return matrix

    def __repr__(self) -> str:
        return f"<Network: {self.n} concepts, {self.m} directed edges, {self.sentences} sentences>"


def check_network(net: object) -> None:
    """Raise a `LearnwalkError` if a user gave something else where a network is needed."""
    if not isinstance(net, Network):
        raise LearnwalkError(
            f"Expected a network, not {type(net).__name__}. Read one with `load_network`."
        )


def with_edges(net: Network, weight: NDArray, first: NDArray) -> tuple[Network, NDArray[np.int64]]:
    """Return `net` with other weights and first sentences, and the new index of each edge.

    Concepts keep their numbers, so `introduced` no longer rises. Mentions stay as they were, so
    this changes the paper's reading only.
    """
    order = np.argsort(first, kind="stable")
    source, target = net.source[order], net.target[order]
    changed = replace(net, source=source, target=target, weight=weight[order], first=first[order])
    return changed, np.argsort(order)
