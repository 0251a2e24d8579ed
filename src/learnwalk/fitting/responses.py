"""Read the responses, and find which of the book's concepts each respondent gave.

A response is a text, an entry of a list, or a link of a concept map. An *item* is what a response
can hold: a concept, or for concept maps a pair of concepts. A fit tries to explain each item's
*share*, which is the fraction of the respondents who gave it.

Users' tables call the respondent's column `reader`, and messages speak of readers to match.
"""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csr_array

from learnwalk.errors import LearnwalkError, count_of, first_few
from learnwalk.extras import needs_text_extra
from learnwalk.fitting.exports import read_export
from learnwalk.fitting.response_columns import choose_layout, header_spellings
from learnwalk.limits import MAX_MAP_CONCEPTS
from learnwalk.model.simulation.walk import Walk
from learnwalk.model.theory.exposure import specific_exposure
from learnwalk.network.temporal import Network
from learnwalk.tables.roles import Columns, describe_columns
from learnwalk.tables.table import Table
from learnwalk.text.matching import ConceptMatcher

if TYPE_CHECKING:
    import pandas as pd

FEWEST_RESPONDENTS = 2
# If a larger share of the responses match nothing, the file may be for another book.
SUSPICIOUS_SHARE = 0.25


@dataclass(frozen=True)
class Responses:
    """Responses record which items each respondent gave.

    Attributes
    ----------
    kind : {"texts", "lists", "maps"}
    items : ResponseItems
    given : sparse array, shape (respondents, items)
        1 where a respondent gave an item, however often.
    account : list of str
        The lines that say what was read, skipped and not matched.
    cautions : list of str
        Such lines that deserve a warning.
    """

    kind: str
    items: ResponseItems
    given: csr_array
    account: list[str]
    cautions: list[str]

    @property
    def respondents(self) -> int:
        """Return the number of respondents, including any whose responses matched nothing."""
        return self.given.shape[0]

    @cached_property
    def shares(self) -> NDArray[np.float64]:
        """Return the fraction of the respondents who gave each item."""
        return self.given.sum(axis=0) / self.respondents

    @property
    def sampling_variance(self) -> NDArray[np.float64]:
        """Return the variance of each item's share between groups of this many respondents."""
        return self.shares * (1 - self.shares) / (self.respondents - 1)


def read_responses(
    net: Network, source: Path | pd.DataFrame, encoding: str | None, columns: Columns | None = None
) -> Responses:
    """Read a table of responses, and match each with the concepts of a book.

    Parameters
    ----------
    net : Network
        The book, which must know its mentions.
    source : Path or DataFrame
        The table, or a folder of files. Its columns tell whether it holds texts, lists or maps.
    encoding : str or None
        The encoding of a text file, or None to detect it.
    columns : mapping, optional
        The columns that the user named, by their roles.

    Returns
    -------
    Responses

    Raises
    ------
    LearnwalkError
        If the table cannot be read, its columns are missing or ambiguous, a row names no
        respondent, there are too few respondents, or no response matches a concept. Also if words
        must be matched by their lemmas, and the `text` extra is not installed.
    """
    table, files = read_export(source, header_spellings(columns or {}), encoding)
    if not table.sample:
        raise LearnwalkError(f"{table.origin} has no responses below its header.")
    matcher = _ResponseMatcher(net)
    layout = choose_layout(table, columns or {}, matcher.glance, is_folder=bool(files))
    kind = layout.kind
    items = ResponseItems(net, are_pairs=kind == "maps")
    by_respondent: dict[str, set[int]] = {}
    unmatched: Counter[str] = Counter()
    total = 0
    for respondent, responses in layout.responses():
        held = by_respondent.setdefault(respondent, set())
        for cells in responses:
            with needs_text_extra():
                found = matcher.items_in(cells, kind, items)
            held.update(found or ())
            total += 1
            if found is None:
                unmatched[" – ".join(cells)] += 1
    _check_enough(table, by_respondent)

    rows = [sorted(found) for found in by_respondent.values()]
    bounds = np.cumsum([0, *map(len, rows)])
    numbers = np.array([item for row in rows for item in row])
    given = csr_array((np.ones(len(numbers)), numbers, bounds), shape=(len(rows), items.count))
    account = [
        f"Read the {kind} of {count_of(len(rows), 'reader')}, with on average "
        f"{len(numbers) / len(rows):,.1f} of the book's {count_of(items.count, items.noun)}.",
        *files,
        describe_columns(table, layout.columns),
        *map(table.skipping, table.skipped),
    ]
    cautions = list(table.cautions)
    if unmatched:
        commonest = [repr(response[:60]) for response, _ in unmatched.most_common()]
        (cautions if unmatched.total() > SUSPICIOUS_SHARE * total else account).append(
            f"{unmatched.total():,} of {total:,} responses match no {items.noun} of the book"
            + ("." if kind == "texts" else f": {first_few(commonest)}.")
        )
    return Responses(kind, items, given, account, cautions)


def _check_enough(table: Table, by_respondent: dict[str, set[int]]) -> None:
    """Refuse a table with too few respondents, or in which nobody gave an item of the book."""
    if len(by_respondent) < FEWEST_RESPONDENTS:
        raise LearnwalkError(
            f"{table.origin} has the responses of {count_of(len(by_respondent), 'reader')}, "
            f"and a fit needs {FEWEST_RESPONDENTS} at least."
        )
    if not any(by_respondent.values()):
        raise LearnwalkError(
            f"No response in {table.origin} matches the book's concepts. "
            "Check that they are for this book, and in its language."
        )


class _ResponseMatcher:
    """A response matcher turns responses into the numbers of the items they hold."""

    def __init__(self, net: Network) -> None:
        # Concepts that were left out still hide the shorter ones within them, as in the book.
        synonyms = {name: net.synonyms.get(name, ()) for name in net.concepts + net.left_out}
        self._matcher = ConceptMatcher(synonyms, net.language, net.quotes.values())
        self._number = {name: number for number, name in enumerate(net.concepts)}
        # Responses that use the book's exact names never need the text extra.
        self._known_phrases = {name: [number] for name, number in self._number.items()}

    def glance(self, text: str) -> list[int]:
        """Return the numbers of the concepts in any cell, so that its column can be judged.

        Without the `text` extra it finds only exact names, and raises no error.
        """
        with suppress(LearnwalkError), needs_text_extra():
            return self._concepts_called(text)
        return []

    def items_in(self, cells: list[str], kind: str, items: ResponseItems) -> list[int] | None:
        """Return the numbers of the items in one response, or None if it matches nothing.

        A link from a concept to itself matches, but holds no item.
        """
        if kind == "texts":
            return self._numbers(self._mentioned(cells[0])) or None
        if kind == "lists":
            return self._concepts_called(cells[0]) or None
        one, other = map(self._concepts_called, cells)
        if len(one) != 1 or len(other) != 1:
            return None
        return [] if one == other else [int(items.pair_number(one[0], other[0]))]

    def _concepts_called(self, phrase: str) -> list[int]:
        """Return the numbers of the concepts that a phrase names, or failing that, mentions."""
        if phrase not in self._known_phrases:
            # Each line is an entry of its own, so no name runs over two.
            names = self._matcher.named(phrase) or self._mentioned(phrase.replace("\n", "\n\n"))
            self._known_phrases[phrase] = self._numbers(set(names))
        return self._known_phrases[phrase]

    def _mentioned(self, text: str) -> set[str]:
        """Return the names of the concepts that a text mentions.

        Nothing is left out as code, since "Ocean.Then" in a response only lacks a space.
        """
        return set().union(*self._matcher.mentions(text, hide_code=False))

    def _numbers(self, names: set[str]) -> list[int]:
        """Return the numbers of the named concepts, skipping any that the network left out."""
        return [self._number[name] for name in names if name in self._number]


class ResponseItems:
    """Response items number all that a response can hold, and give what the book says of each.

    They are the book's concepts, or for concept maps all pairs of them. A pair has no direction,
    and may be one that no sentence of the book holds.

    Parameters
    ----------
    net : Network
        The book, which must know its mentions.
    are_pairs : bool
        Whether the items are pairs of concepts.

    Attributes
    ----------
    noun : {"concept", "pair"}
        What messages call an item.
    count : int
        The number of items.
    every : ndarray of bool, shape (count,)
        The mask that selects all items, for a fit that holds none out.
    exposure, net_with_half_life : callable
        The private methods of these names, with their latest results cached.

    Raises
    ------
    LearnwalkError
        If the items are pairs, and the book has too many concepts.
    """

    def __init__(self, net: Network, *, are_pairs: bool) -> None:
        if are_pairs and net.n > MAX_MAP_CONCEPTS:
            raise LearnwalkError(
                f"Concept maps can be fitted on up to {MAX_MAP_CONCEPTS:,} concepts, and the book "
                f"has {net.n:,}. Add it with --max-concepts, or derive the chapters that were read."
            )
        self.net, self.are_pairs = net, are_pairs
        self.noun = "pair" if are_pairs else "concept"
        self.count = math.comb(net.n, 2) if are_pairs else net.n
        self.every = np.ones(self.count, dtype=bool)
        self._mentions = self._list_mentions()
        self.net_with_half_life = lru_cache(maxsize=4)(self._net_with_half_life)
        self.exposure = lru_cache(maxsize=16)(self._exposure)

    def pair_number(self, one: ArrayLike, other: ArrayLike) -> NDArray[np.int64]:
        """Return the item number of each pair of concepts, in the order of `numpy.tril_indices`."""
        high = np.maximum(one, other).astype(np.int64)
        return high * (high - 1) // 2 + np.minimum(one, other)

    def name_columns(self) -> dict[str, NDArray]:
        """Return the table columns that name the items: `concept`, or `source` and `target`."""
        concepts = np.array(self.net.concepts, dtype=object)
        if not self.are_pairs:
            return {"concept": concepts}
        high, low = np.tril_indices(self.net.n, -1)
        return {"source": concepts[low], "target": concepts[high]}

    def sentence_counts(self, decay: float = 0.0) -> NDArray[np.float64]:
        """Count the sentences that hold each item, with less weight on early ones if `decay` > 0.

        A sentence that is k sentences before the end of the book counts exp(−decay × k).
        """
        item, sentence = self._mentions
        kept = np.exp(-decay * (self.net.sentences - sentence))
        return np.bincount(item, kept, self.count).astype(np.float64)

    def shares_learned(self, walks: Iterable[Walk]) -> NDArray[np.float64]:
        """Return the share of the walks that end with each item in memory."""
        total, walk_count = np.zeros(self.count), 0
        for walk in walks:
            origin, destination = walk.origins, walk.path[1:]
            if walk.lifetimes.size:
                alive = walk.lifetimes > np.arange(len(origin))[::-1]
                origin, destination = origin[alive], destination[alive]
            held = origin
            if self.are_pairs:
                held = self.pair_number(origin, destination)[origin != destination]
            # An index that is repeated adds only once.
            total[held] += 1
            walk_count += 1
        return total / walk_count

    def _net_with_half_life(self, half_life: float | None) -> Network:
        """Return the book with weights that fade at this half-life, in sentences.

        With None it has the paper's reading.
        """
        if half_life is None:
            return self.net.derive(growing=False)
        return self.net.derive(half_life=half_life)

    def _exposure(self, half_life: float | None, decay: float, beta: float) -> NDArray[np.float64]:
        """Return each item's final exposure: 𝒦 for a concept, or ℰ of both directions for a pair.

        `decay` is α × D, the rate at which memories are lost for each sentence.
        """
        net, end = self.net_with_half_life(half_life), self.net.sentences
        if not self.are_pairs:
            return specific_exposure(net, np.array([end]), decay).node[0]
        matrix = specific_exposure(net, np.array([end]), decay, beta, [end]).matrix(end)
        return 2 * matrix[np.tril_indices(net.n, -1)]

    def _list_mentions(self) -> tuple[NDArray, NDArray]:
        """Return each mention of an item in the book, as an array of items and one of sentences."""
        net = self.net.derive(growing=True)
        assert net.mentions is not None
        if self.are_pairs:
            edge, sentence, _ = net.additions
            return self.pair_number(net.source[edge], net.target[edge]), sentence
        both = np.stack([net.mentions.concept, net.mentions.sentence[net.mentions.group]])
        item, sentence = np.unique(both[:, both[0] < net.n], axis=1)
        return item, sentence
