"""Make responses from simulated readers, so that a fit has known parameters to find."""

import math

import numpy as np
import pandas as pd

import learnwalk as lw


def responses_of(net, kind, seeds, D, half_life=None, alpha=0.0, beta=math.inf):
    """Return a table of all that each seed's walk remembers at the end, as "lists" or "maps"."""
    book = net if half_life is None else net.derive(half_life=half_life)
    names, rows = np.array(net.concepts, dtype=object), []
    for walk in lw.simulate_replicas(book, D, alpha, beta, seeds=seeds):
        origin, destination = walk.memory().nonzero()
        if kind == "lists":
            rows += [(walk.seed, name) for name in names[np.unique(origin)]]
        else:
            rows += [
                (walk.seed, *pair) for pair in zip(names[origin], names[destination], strict=True)
            ]
    answer = ["concept"] if kind == "lists" else ["source", "target"]
    return pd.DataFrame(rows, columns=["reader", *answer])
