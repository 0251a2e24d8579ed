"""Read a table of responses, and match them with the book's concepts."""

from __future__ import annotations

import unicodedata
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from learnwalk.errors import LearnwalkError, count_of, first_few
from learnwalk.fitting.items import Items
from learnwalk.network.temporal import Network
from learnwalk.network_files.names import ERROR_VALUE
from learnwalk.network_files.table import Table, find_columns
from learnwalk.network_files.table_files import read_table

if TYPE_CHECKING:
    import pandas as pd

    from learnwalk.text.finder import ConceptFinder

_PEOPLE = ("reader", "participant", "student", "subject", "respondent", "person")
SPELLINGS = {
    "reader": (*(name + end for name in _PEOPLE for end in ("", "id", "s")), "id", "name"),
    "text": ("text", "recall", "summary", "response", "transcript", "answer"),
    "concept": ("concept", "concepts", "term", "terms", "word", "words"),
    "source": ("source", "from", "concept1"),
    "target": ("target", "to", "concept2"),
}
# A header is sought by two columns only: a long response may well hold a word for each of five.
_HEADER = {
    "reader": SPELLINGS["reader"],
    "response": (*SPELLINGS["text"], *SPELLINGS["concept"], *SPELLINGS["source"]),
}
_KINDS = {("source", "target"): "maps", ("concept",): "lists", ("text",): "texts"}
# As R, pandas and people write an empty cell.
_MISSING = {"NA", "NaN", "nan", "N/A", "n/a", "NULL"}
LEAST_READERS = 2
# Past this share of readers or entries with no match, the file may be for another book.
SUSPICIOUS_SHARE = 0.25


@dataclass(frozen=True)
class Responses:
    kind: str
    """One of texts, lists and maps."""
    items: Items
    given: csr_array
    """A row for each reader, with 1 for each of the items that they gave."""
    account: list[str]
    cautions: list[str]

    @property
    def readers(self) -> int:
        return self.given.shape[0]

    @cached_property
    def shares(self) -> NDArray[np.float64]:
        return self.given.sum(axis=0) / self.readers

    @property
    def noise(self) -> NDArray[np.float64]:
        """The variance of each share from one class of readers to the next."""
        return self.shares * (1 - self.shares) / (self.readers - 1)


def read_responses(net: Network, source: Path | pd.DataFrame, encoding: str | None) -> Responses:
    table = read_table(source, _HEADER, encoding)
    kind, positions = _columns(table)
    items, matcher = Items(net, pairs=kind == "maps"), _Matcher(net)
    by_reader: dict[str, set[int]] = {}
    unmatched: Counter[str] = Counter()
    entries = 0
    for reader, cells in _answers(table, positions):
        found = matcher.items_of(kind, cells, items)
        by_reader.setdefault(reader, set()).update(found or ())
        entries += 1
        if found is None:
            unmatched[" – ".join(cells)] += 1
    _check_enough(table, by_reader)

    chosen = [sorted(found) for found in by_reader.values()]
    bounds = np.cumsum([0, *map(len, chosen)])
    columns = np.array([item for found in chosen for item in found])
    given = csr_array((np.ones(len(columns)), columns, bounds), shape=(len(chosen), items.count))
    account = [
        f"Read the {kind} of {count_of(len(chosen), 'reader')}, with on average "
        f"{len(columns) / len(chosen):,.1f} of the book's {count_of(items.count, items.noun)}.",
        *map(table.skipping, table.skipped),
    ]
    cautions = list(table.cautions)
    if unmatched:
        commonest = [repr(entry[:60]) for entry, _ in unmatched.most_common()]
        (cautions if unmatched.total() > SUSPICIOUS_SHARE * entries else account).append(
            f"{unmatched.total():,} of {entries:,} responses match no {items.noun} of the book"
            + ("." if kind == "texts" else f": {first_few(commonest)}.")
        )
    return Responses(kind, items, given, account, cautions)


def _columns(table: Table) -> tuple[str, list[int]]:
    found = find_columns(table.labels, SPELLINGS)
    present = [columns for columns in _KINDS if all(column in found for column in columns)]
    if "reader" not in found or not present:
        seen = f"the columns {first_few(table.labels)}" if table.has_header else "no header"
        raise LearnwalkError(
            f"{table.origin} has {seen}. Responses need the columns reader,text (recall or "
            "summaries), reader,concept (lists) or reader,source,target (concept maps)."
        )
    # A map's links may carry a text, but a list and a text are two answers.
    wanted = present[0] if len(present[0]) == 2 else sum(present, ())
    answers = [at for column in wanted for at in found[column]]
    for positions, allowed in ((found["reader"], 1), (answers, len(present[0]))):
        if len(positions) > allowed:
            labels = first_few([table.labels[at] for at in positions])
            raise LearnwalkError(
                f"{table.origin} has the columns {labels}. Rename those not meant."
            )
    return _KINDS[present[0]], [*found["reader"], *answers]


def _answers(table: Table, positions: list[int]) -> Iterator[tuple[str, list[str]]]:
    for line, record in table.records(positions):
        reader, *cells = map(_as_text, record)
        if not any(cells):
            table.skipped["no response"].append(line)
        elif reader:
            yield unicodedata.normalize("NFKC", reader), cells
        else:
            raise LearnwalkError(
                f"{table.place(line)}: the reader is missing. Name one in each row."
            )


def _as_text(cell: Any) -> str:
    text = str(int(cell) if isinstance(cell, float) and cell.is_integer() else cell).strip()
    return "" if text in _MISSING or ERROR_VALUE.fullmatch(text) else text


def _check_enough(table: Table, by_reader: dict[str, set[int]]) -> None:
    if len(by_reader) < LEAST_READERS:
        raise LearnwalkError(
            f"{table.origin} has the responses of {count_of(len(by_reader), 'reader')}, "
            f"and a fit needs {LEAST_READERS} at least."
        )
    if not any(by_reader.values()):
        raise LearnwalkError(
            f"No response in {table.origin} matches the book's concepts. "
            "Check that they are for this book, and in its language."
        )


class _Matcher:
    def __init__(self, net: Network) -> None:
        self._net = net
        self._number = {name: number for number, name in enumerate(net.concepts)}
        self._entries = {name: [number] for name, number in self._number.items()}

    def items_of(self, kind: str, cells: list[str], items: Items) -> list[int] | None:
        """None if the response matches nothing."""
        if kind == "texts":
            return self._numbers(set().union(*self._finder.mentions(cells[0]))) or None
        if kind == "lists":
            return self._entry(cells[0]) or None
        one, other = map(self._entry, cells)
        if len(one) != 1 or len(other) != 1:
            return None
        return [] if one == other else [int(items.pair(one[0], other[0]))]

    def _entry(self, phrase: str) -> list[int]:
        """The concept that has this name, else its lemmas; failing that, those that it holds."""
        if phrase not in self._entries:
            names = self._finder.named(phrase) or set().union(*self._finder.mentions(phrase))
            self._entries[phrase] = self._numbers(set(names))
        return self._entries[phrase]

    def _numbers(self, names: set[str]) -> list[int]:
        return [self._number[name] for name in names if name in self._number]

    @cached_property
    def _finder(self) -> ConceptFinder:
        net = self._net
        # Concepts that were left out still hide the shorter ones within them, as in the book.
        synonyms = {name: net.synonyms.get(name, ()) for name in net.concepts + net.left_out}
        try:
            from learnwalk.text.finder import ConceptFinder

            return ConceptFinder(synonyms, net.language or "en", net.quotes.values())
        except ModuleNotFoundError as error:
            raise LearnwalkError(
                f"Matching responses needs learnwalk's text extra, and {error.name} is not "
                "installed. Install learnwalk[text]."
            ) from None
