"""What a reader finds in a file, before it is a network."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from learnwalk.network.temporal import Network

Edge = tuple[str, str, float, int]


@dataclass(frozen=True)
class Draft:
    """The arguments of `Network.from_edges`. `sentences` is None where the file does not say."""

    edges: Sequence[Edge]
    sentences: int | None = None
    concepts: Sequence[str] = ()
    chapters: Sequence[tuple[str, int]] = ()
    defined: Sequence[str] = ()
    about: Mapping[str, str] = field(default_factory=dict)
    are_events: bool = False
    account: Sequence[str] = ()
    """What was read as what, and what was skipped, a line each."""
    cautions: Sequence[str] = ()
    """What was guessed, or could be a mistake."""

    def build(self, sentences: int | None = None) -> Network:
        return (Network.from_events if self.are_events else Network.from_edges)(
            self.edges,
            self.sentences if sentences is None else sentences,
            concepts=self.concepts,
            chapters=self.chapters,
            defined=self.defined,
            about=self.about,
        )
