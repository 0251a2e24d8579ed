"""A book that a report speaks of, in each of its readings."""

from dataclasses import dataclass
from functools import cached_property

from learnwalk.network.temporal import Network
from learnwalk.report.outline import Outline, outline_of

READINGS = ("paper", "growing", "fading")
# About a section of a textbook. At much shorter ones the theory errs on single concepts.
HALF_LIFE = 300


@dataclass(frozen=True, eq=False)
class Book:
    name: str
    net: Network

    @cached_property
    def outline(self) -> Outline:
        return outline_of(self.net)

    @cached_property
    def readings(self) -> dict[str, Network]:
        """All of `READINGS`, the book's own among them. Without mentions, the paper's alone."""
        net = self.net
        if net.mentions is None:
            return {"paper": net}
        others = (
            net.derive(growing=False),
            net.derive(growing=True),
            net.derive(half_life=HALF_LIFE),
        )
        return {each.reading: each for each in (*others, net)}
