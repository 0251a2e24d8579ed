"""How well a walk mixes: the assumption that exposure theory rests on."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array, diags_array
from scipy.sparse.linalg import ArpackNoConvergence, eigsh

DENSE_CONCEPTS = 1_000


def correlation_time(weights: csr_array, strength: NDArray[np.float64]) -> float:
    """−1 / ln |λ₂|, with λ₂ second in modulus. Infinite for a bipartite network."""
    scale = diags_array(strength**-0.5)
    similar_to_t = scale @ weights @ scale
    if len(strength) <= DENSE_CONCEPTS:
        values = np.linalg.eigvalsh(similar_to_t.toarray())
    else:
        start = np.random.default_rng(0).random(len(strength))
        try:
            values = eigsh(similar_to_t, k=2, v0=start, maxiter=300, return_eigenvectors=False)
        except ArpackNoConvergence:
            # Only a gap too small to resolve stops it, as on a long chain.
            return math.inf
    second = float(np.sort(np.abs(values))[-2])
    return math.inf if second > 1 - 1e-12 else -1 / math.log(second)
