"""The connections that the book never makes, and that shuffled memories create most often."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from learnwalk.model.theory.exposure import specific_exposure
from learnwalk.model.theory.refined.reach import reach_of
from learnwalk.model.theory.refined.rows import rows_at
from learnwalk.model.theory.refined.weights import ratio
from learnwalk.network.temporal import Network
from learnwalk.report.audience import Audience, column

# Readers who never shuffle make no false connection, so this table borrows the paper's example.
EXAMPLE_BETA = 0.2
LISTED = 100


class FalseConnections(NamedTuple):
    beta: float
    share: float
    """Of the main reader's memories, those that join two concepts that the book does not."""
    table: pd.DataFrame


def false_connections(net: Network, audience: Audience) -> FalseConnections:
    main, end = audience.main, net.sentences
    beta = main.beta if main.beta < math.inf else EXAMPLE_BETA
    exposure = specific_exposure(reach_of(net).net, np.array([end]), main.decay, beta, [end])
    weights = net.weights.toarray()
    false = np.triu(exposure.matrix(end) * (weights == 0), 1)
    worst = np.argsort(-false, axis=None, kind="stable")[: min(LISTED, np.count_nonzero(false))]
    a, b = np.unravel_index(worst, false.shape)

    two_steps = weights[a] * weights[b] / net.strength
    names = np.array(net.concepts, dtype=object)
    table = pd.DataFrame({"source": names[a], "target": names[b]})
    table["through"] = np.where(two_steps.any(axis=1), names[two_steps.argmax(axis=1)], "")
    for reader in audience.readers:
        rows = rows_at(net, reader._replace(beta=beta), end)
        each_way = [rows.cell_chance(i, ratio(false[a, b], exposure.node[0, i])) for i in (a, b)]
        table[column("chance", reader)] = np.mean(each_way, axis=0)
    return FalseConnections(beta, float(ratio(2 * false.sum(), exposure.node.sum())), table)
