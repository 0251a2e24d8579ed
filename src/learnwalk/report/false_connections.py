"""Find the connections that the book never makes, and that shuffled memories create most often.

A reader who has gone from A to B to C may remember that A led to C. Some such connections are sound
inferences that the book could state, and others are confusions that it could head off.
"""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd

from learnwalk.model.numerics import ratio
from learnwalk.model.theory.exposure import specific_exposure
from learnwalk.model.theory.refined import reach_of, rows_at
from learnwalk.network.temporal import Network
from learnwalk.report.audience import Audience, reader_column

# Readers who never shuffle make no false connection, so for them the paper's example is used.
EXAMPLE_BETA = 0.2
MOST_LISTED = 100


class FalseConnections(NamedTuple):
    """False connections are pairs of concepts that readers link, though no sentence holds both.

    Attributes
    ----------
    beta : float
        The shuffling at which they were found.
    share : float
        The share of the main reader's memories that are of such pairs.
    table : DataFrame
        The rows of false_connections.csv, with the pair that gets the most memories first.
    """

    beta: float
    share: float
    table: pd.DataFrame


def find_false_connections(net: Network, audience: Audience) -> FalseConnections:
    """Find the pairs of concepts that share no sentence, and yet get the most shuffled memories.

    Parameters
    ----------
    net : Network
    audience : Audience
        The main reader ranks the pairs, and each reader gets a column of chances. If they never
        shuffle, β is taken to be `EXAMPLE_BETA`.

    Returns
    -------
    FalseConnections
        Up to `MOST_LISTED` pairs.
    """
    main, end = audience.main, net.sentences
    beta = main.beta if main.beta < math.inf else EXAMPLE_BETA
    exposure = specific_exposure(reach_of(net).net, np.array([end]), main.decay, beta, [end])
    weights = net.weights.toarray()
    false = np.triu(exposure.matrix(end) * (weights == 0), 1)
    listed = min(MOST_LISTED, np.count_nonzero(false))
    a, b = np.unravel_index(np.argsort(-false, axis=None, kind="stable")[:listed], false.shape)

    two_steps = weights[a] * weights[b] / net.strength
    names = np.array(net.concepts, dtype=object)
    table = pd.DataFrame({"source": names[a], "target": names[b]})
    table["through"] = np.where(two_steps.any(axis=1), names[two_steps.argmax(axis=1)], "")
    for reader in audience.readers:
        rows = rows_at(net, reader._replace(beta=beta), end)
        each_way = [rows.cell_chance(i, ratio(false[a, b], exposure.node[0, i])) for i in (a, b)]
        table[reader_column("chance", reader)] = np.mean(each_way, axis=0)
    return FalseConnections(beta, float(ratio(2 * false.sum(), exposure.node.sum())), table)
