"""Two drafts or two books side by side."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from learnwalk.errors import LearnwalkError
from learnwalk.network.temporal import Network
from learnwalk.report.audience import Audience, column
from learnwalk.report.book import Book
from learnwalk.report.chances import chance_at_end
from learnwalk.report.names import Names


class Comparison(NamedTuple):
    other: Book
    table: pd.DataFrame
    """The shared concepts, from the main reader's largest loss to the largest gain."""
    only_here: list[str]
    only_there: list[str]


def compare(book: Book, other: Book, audience: Audience) -> Comparison:
    """A change is the chance in `book` less that in `other`."""
    pairs = _shared(book.net, other.net)
    if not pairs:
        raise LearnwalkError(
            f"{book.name} and {other.name} have no concept in common, so there is nothing to "
            "compare. Add both with the same --concepts list."
        )
    here, there = np.array(list(pairs.items())).T
    sides = (("", book.net, here), ("other_", other.net, there))
    table = pd.DataFrame({"concept": [book.net.concepts[number] for number in pairs]})
    for prefix, net, shared in sides:
        table[f"{prefix}position"] = net.introduced[shared] / net.sentences
        table[f"{prefix}pairings"] = net.strength[shared]
    for reader in audience.readers:
        ours, theirs = (chance_at_end(net, reader)[at] for _, net, at in sides)
        table[column("chance", reader)] = ours
        table[column("other_chance", reader)] = theirs
        table[column("change", reader)] = ours - theirs
    table = table.sort_values(column("change", audience.main), kind="stable", ignore_index=True)
    return Comparison(other, table, _all_but(book.net, here), _all_but(other.net, there))


def _all_but(net: Network, shared: NDArray) -> list[str]:
    """The most used first."""
    order = np.argsort(-net.strength, kind="stable")
    return [net.concepts[number] for number in order[~np.isin(order, shared)].tolist()]


def _shared(net: Network, other: Network) -> dict[int, int]:
    """The number in `other` of each concept of `net` that it has. None is used twice."""
    names = Names(other.concepts)
    claimed: dict[int, int] = {}
    for number, name in enumerate(net.concepts):
        match = names.find([name])
        if match is not None and (match not in claimed or other.concepts[match] == name):
            claimed[match] = number
    return {number: match for match, number in claimed.items()}
