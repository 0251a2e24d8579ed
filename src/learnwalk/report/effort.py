"""The least effort D at which each concept is learned with the chance `SURE`."""

import math

import numpy as np
from numpy.typing import NDArray

from learnwalk.limits import MAX_REFINED_STEPS
from learnwalk.model.parameters import Reader
from learnwalk.model.theory.refined.rows import rows_at
from learnwalk.network.temporal import Network
from learnwalk.report.audience import SURE

TRIALS_PER_DECADE = 8
# With reinforcement each trial costs a hundred times as much.
REINFORCED_TRIALS_PER_DECADE = 2
# With forgetting, clumps that rise by a smaller factor between two trials are at their limit.
LEVEL = 1.001


def effort_needed(net: Network, reader: Reader) -> NDArray[np.float64]:
    """NaN where no effort is enough.

    With forgetting the chance can fall again as effort grows, so efforts are tried in rising
    order, from one step in the whole book. Between two trials, Λ is taken as a power of D.
    """
    wanted = -math.log1p(-SURE)
    decades = math.log10(MAX_REFINED_STEPS)
    per_decade = REINFORCED_TRIALS_PER_DECADE if reader.gamma else TRIALS_PER_DECADE
    trials = np.logspace(0, decades, round(decades * per_decade) + 1) / net.sentences
    needed = np.full(net.n, np.nan)
    lower, clumps_before = trials[0], np.zeros(net.n)
    for effort in trials.tolist():
        clumps = rows_at(net, reader._replace(D=effort), net.sentences).clumps
        crossed = np.isnan(needed) & (clumps >= wanted)
        below = clumps_before[crossed].clip(min=np.finfo(float).tiny)
        part = (math.log(wanted) - np.log(below)) / (np.log(clumps[crossed]) - np.log(below))
        needed[crossed] = lower * (effort / lower) ** part
        unsure = np.isnan(needed)
        forgets_in_a_sentence = reader.alpha * effort >= 1
        level = forgets_in_a_sentence and (clumps <= LEVEL * clumps_before)[unsure].all()
        if level or not unsure.any():
            break
        lower, clumps_before = effort, clumps
    return needed
