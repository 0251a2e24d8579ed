"""What a reader finds in a file, and the checks that every reader shares."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from learnwalk.errors import LearnwalkError, counted
from learnwalk.network.build import edge_fault
from learnwalk.network.temporal import Network
from learnwalk.network_files.names import quoted

Edge = tuple[str, str, float, int]
# Where an edge stands, such as its line or None, then its four values as they were found.
PlacedEdge = tuple[object, str, str, Any, Any]

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Draft:
    """The arguments of `Network.from_edges`. `sentences` is None where the file does not say."""

    edges: Sequence[Edge]
    sentences: int | None = None
    concepts: Sequence[str] = ()
    chapters: Sequence[tuple[str, int]] = ()
    defined: Sequence[str] = ()
    about: Mapping[str, str] = field(default_factory=dict)

    def build(self, sentences: int | None = None) -> Network:
        return Network.from_edges(
            self.edges,
            self.sentences if sentences is None else sentences,
            concepts=self.concepts,
            chapters=self.chapters,
            defined=self.defined,
            about=self.about,
        )


def checked_edges(found: Iterable[PlacedEdge], origin: object, unit: str = "line") -> list[Edge]:
    """One edge per pair of concepts. A pair may come twice, either way round, if it agrees."""
    by_pair: dict[tuple[str, str], tuple[object, Any, Any]] = {}
    first_fault, faults = "", 0
    for place, source, target, weight, first in found:
        if fault := edge_fault(source, target, weight, first) or _name_fault(source + target):
            places, fault = [place], f"is not valid: {fault}. Mend or remove it."
        else:
            pair = (source, target) if source < target else (target, source)
            earlier, *values = by_pair.setdefault(pair, (place, weight, first))
            if values == [weight, first]:
                continue
            places = [earlier, place]
            fault = (
                f"has weight {values[0]} and first sentence {values[1]}, and then weight {weight} "
                f"and first sentence {first}. Edges have no direction, so make the two agree."
            )
        faults += 1
        if not first_fault:
            where = "".join(f"{' and' if k else ','} {unit} {p}" for k, p in enumerate(places) if p)
            first_fault = f"{origin}{where}: the edge {quoted(source)} – {quoted(target)} {fault}"
    if faults:
        more = f" After it, {counted(faults - 1, 'more edge')} must be mended too." * (faults > 1)
        raise LearnwalkError(first_fault + more)
    if not by_pair:
        raise LearnwalkError(f"{origin} has no edges. It needs two connected concepts at least.")
    return [(*pair, weight, first) for pair, (_, weight, first) in by_pair.items()]


def _name_fault(names: str) -> str | None:
    return "a name holds a control character" if _UNPRINTABLE.search(names) else None
