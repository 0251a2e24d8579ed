"""Warn where a network breaks what exposure theory assumes: that the walk is in equilibrium."""

import numpy as np
from scipy.cluster.hierarchy import DisjointSet

from learnwalk.network.temporal import Network

# The paper's books have t_corr below 4 and thousands of sentences.
LONG_T_CORR_SHARE = 0.01
CUT_OFF_SHARE = 0.1
# Below this, its node recall on the bundled hefferon is more than 0.03 too high.
SHORT_HALF_LIFE = 50


def assumption_warnings(net: Network) -> list[str]:
    """Return a message for each reason not to trust exposure theory on this network."""
    found = []
    if net.t_corr > LONG_T_CORR_SHARE * net.sentences:
        found.append(
            "A walk mixes slowly for a book of this length, so the theory's chances are rough. "
            f"A reader takes t_corr = {net.t_corr:.3g} steps to move away from a concept, and the "
            f"book has {net.sentences:,} sentences. Trust simulations, unless D × sentences is far "
            "above t_corr."
        )
    if (share := _cut_off_share(net)) > CUT_OFF_SHARE:
        found.append(
            f"For {share:.0%} of the book the walker is cut off from most of the concepts taught "
            "so far. Exposure theory assumes that it can reach them, and will overestimate recall."
        )
    if net.half_life is not None and net.half_life < SHORT_HALF_LIFE:
        found.append(
            f"With a half-life under {SHORT_HALF_LIFE} sentences the walker lags behind the "
            "weights. Exposure theory assumes that it keeps up, and will overestimate recall: "
            "trust simulations."
        )
    return found


def _cut_off_share(net: Network) -> float:
    """Return the share of the book in which the walker can reach under half of what is taught."""
    components = DisjointSet(range(net.n))
    taught = np.searchsorted(net.introduced, net.first, side="right")
    lasts = np.diff(net.first, append=net.sentences)
    cut_off = 0
    for source, target, concepts, sentences in zip(
        net.source.tolist(), net.target.tolist(), taught.tolist(), lasts.tolist(), strict=True
    ):
        components.merge(source, target)
        if 2 * components.subset_size(0) < concepts:
            cut_off += sentences
    return cut_off / net.sentences
