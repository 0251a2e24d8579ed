"""The curves of concepts taught and learned along the book, in percent of the chart's box."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from learnwalk.model.clock import checkpoints
from learnwalk.report.chances import chances_at
from learnwalk.report.findings import Findings

POINTS = 80


class Band(NamedTuple):
    title: str
    left: float
    width: float


class Chart(NamedTuple):
    taught: str
    learned: list[str]
    """One SVG polyline a reader."""
    bands: list[Band]


def chart_of(findings: Findings) -> Chart:
    net, outline = findings.book.net, findings.book.outline
    taus = np.append(0, checkpoints(net, POINTS))

    def line(concepts: NDArray) -> str:
        points = zip(100 * taus / net.sentences, 100 * (1 - concepts / net.n), strict=True)
        return " ".join(f"{x:.2f},{y:.2f}" for x, y in points)

    learned = [
        line(chances_at(net, reader, taus).sum(axis=1)) for reader in findings.audience.readers
    ]
    lefts = 100 * (outline.first - 1) / net.sentences
    widths = np.diff(lefts, append=100)
    bands = list(map(Band, outline.titles, lefts.round(2), widths.round(2)))
    return Chart(line(np.searchsorted(net.introduced, taus, "right")), learned, bands)
