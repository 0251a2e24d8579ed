"""The readers that a report describes. They differ in effort alone."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from learnwalk.errors import LearnwalkError
from learnwalk.limits import MAX_READERS, MAX_REPORT_CONCEPTS
from learnwalk.model.clock import checked_steps
from learnwalk.model.parameters import Reader, checked_reader
from learnwalk.network.temporal import Network

SURE = 0.9
"""The chance from which a concept counts as safely learned."""
_NAMES = {0.1: "skimming", 1.0: "ordinary", 10.0: "thorough"}


class Audience(NamedTuple):
    readers: tuple[Reader, ...]
    """By rising effort."""

    @property
    def main(self) -> Reader:
        """The one nearest to ordinary effort, for whom concepts are judged and edits chosen."""
        return min(self.readers, key=lambda reader: abs(math.log(reader.D)))


def checked_audience(
    efforts: Iterable[object] = tuple(_NAMES),
    alpha: object = 0.0,
    beta: object = math.inf,
    gamma: object = 0.0,
) -> Audience:
    readers = sorted({checked_reader(D, alpha, beta, gamma) for D in efforts})
    if len(readers) > MAX_READERS:
        raise LearnwalkError(
            f"A report has room for {MAX_READERS} readers, not {len(readers)}. Give fewer "
            "values of D."
        )
    if readers[0].gamma == 1:
        raise LearnwalkError(
            "With gamma = 1 readers follow only their own memories, and the theory has nothing to "
            "say about the book. Use a gamma below 1."
        )
    return Audience(tuple(readers))


def check_report_fits(name: str, net: Network, audience: Audience) -> None:
    if net.n > MAX_REPORT_CONCEPTS:
        raise LearnwalkError(
            f"{name} has {net.n:,} concepts, and a report takes up to {MAX_REPORT_CONCEPTS:,}. "
            "Add the book with fewer, as with `learnwalk add --max-concepts`."
        )
    for reader in audience.readers:
        checked_steps(net, reader.D)


def reader_name(reader: Reader) -> str:
    """The word before "reader"."""
    return _NAMES.get(reader.D, f"{reader.D:.15g}×-effort")


def column(quantity: str, reader: Reader) -> str:
    """The name of a column that each reader has, such as chance_D0.1."""
    return f"{quantity}_D{reader.D:.15g}"
