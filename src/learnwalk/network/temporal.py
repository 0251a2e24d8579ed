"""A book as a network of concepts that grows sentence by sentence."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from learnwalk.network.chapters import Chapter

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
    Edge e joins `source[e] < target[e]`, has weight `weight[e]`, and is current after
    sentence `first[e]`.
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
        """A(τ): the edges with F < τ."""
        return self._matrix(self.arcs.weight * (self.arcs.first < tau))

    def triangle_closures(self, tau: float) -> csr_array:
        """The mask of distinct concepts that are two current edges apart, and not one."""
        from scipy.sparse import eye_array

        current = (self.weights_at(tau) > 0).astype(np.int32)
        two_apart = ((current @ current) > 0).astype(np.int32)
        return (two_apart - current - eye_array(self.n, dtype=np.int32)).tocsr() > 0

    @cached_property
    def t_corr(self) -> float:
        """The correlation time −1 / ln |λ₂| of a walk on the finished network."""
        from learnwalk.network.mixing import correlation_time

        return correlation_time(self.weights, self.strength)

    @cached_property
    def digest(self) -> str:
        """SHA-256 of all that results depend on: names, edges and length."""
        sha = hashlib.sha256(json.dumps([self.concepts, self.sentences]).encode())
        for column in (self.source, self.target, self.first):
            sha.update(column.astype("<i8").tobytes())
        sha.update(self.weight.astype("<f8").tobytes())
        return sha.hexdigest()

    def _matrix(self, values: NDArray) -> csr_array:
        from scipy.sparse import csr_array

        matrix = csr_array((values, (self.arcs.tail, self.arcs.head)), shape=(self.n, self.n))
        matrix.eliminate_zeros()
        return matrix

    def __repr__(self) -> str:
        return f"<Network: {self.n} concepts, {self.m} directed edges, {self.sentences} sentences>"
