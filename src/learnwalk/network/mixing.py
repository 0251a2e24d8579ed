"""How well a walk mixes: the assumption that exposure theory rests on."""

import math

import numpy as np
from scipy.cluster.hierarchy import DisjointSet
from scipy.sparse import diags_array
from scipy.sparse.linalg import ArpackNoConvergence, eigsh

from learnwalk.network.temporal import Network

DENSE_CONCEPTS = 1_000
# The paper's books have t_corr below 4 and thousands of sentences.
LONG_T_CORR_SHARE = 0.01
CUT_OFF_SHARE = 0.1


def correlation_time(net: Network) -> float:
    """−1 / ln |λ₂|, with λ₂ second in modulus. Infinite for a bipartite network."""
    scale = diags_array(net.strength**-0.5)
    similar_to_t = scale @ net.weights @ scale
    if net.n <= DENSE_CONCEPTS:
        values = np.linalg.eigvalsh(similar_to_t.toarray())
    else:
        start = np.random.default_rng(0).random(net.n)
        try:
            values = eigsh(similar_to_t, k=2, v0=start, maxiter=300, return_eigenvectors=False)
        except ArpackNoConvergence:
            # Only a gap too small to resolve stops it, as on a long chain.
            return math.inf
    second = float(np.sort(np.abs(values))[-2])
    return math.inf if second > 1 - 1e-12 else -1 / math.log(second)


def cut_off_share(net: Network) -> float:
    """The share of the book during which the walker can reach under half the current concepts."""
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


def assumption_warnings(net: Network) -> list[str]:
    """Say where exposure theory should not be trusted on this network."""
    found = []
    if net.t_corr > LONG_T_CORR_SHARE * net.sentences:
        found.append(
            f"A walk mixes slowly here: t_corr is {net.t_corr:.3g} steps, in a book of "
            f"{net.sentences:,} sentences. Exposure theory needs D × sentences far above "
            "t_corr; trust simulations where it is not."
        )
    if (share := cut_off_share(net)) > CUT_OFF_SHARE:
        found.append(
            f"For {share:.0%} of the book the walker is cut off from most of the concepts taught "
            "so far. Exposure theory assumes that it can reach them, and will overestimate recall."
        )
    return found
