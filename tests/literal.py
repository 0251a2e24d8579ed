"""Compute the model as the paper prints it, with dense matrices and no thought for speed.

Tests and benchmarks compare the product with this. It shares no code with it.
"""

import math
from fractions import Fraction
from functools import cache
from itertools import islice, pairwise, permutations
from types import SimpleNamespace

import numpy as np
from scipy.integrate import quad


def dense(net):
    """Return A, and F with infinity where there is no edge, as dense matrices."""
    A = net.weights.toarray()
    return A, np.where(A > 0, net.first_sentences.toarray(), np.inf)


@cache
def written(net):
    """Return the matrix that each sentence adds to growing or fading weights, by sentence."""
    added, members = {}, iter(net.mentions.concept.tolist())
    for sentence, weight, size in zip(*net.mentions[:3], strict=True):
        for pair in permutations([i for i in islice(members, size) if i < net.n], 2):
            added.setdefault(int(sentence), np.zeros((net.n, net.n)))[pair] += weight
    return added


def weights_after(net, sentence):
    """Return A(τ) just after a sentence, under growing or fading weights."""
    added = written(net)
    return sum(2 ** (-(sentence - s) / net.half_life) * added[s] for s in added if s <= sentence)


@cache
def row_after(net, node, sentence):
    """Return a node's row of A(τ) just after a sentence, up to a factor.

    It is taken at the last sentence that added to it, so that a short half-life leaves something.
    """
    own = [s for s, added in written(net).items() if s <= sentence and added[node].any()]
    return weights_after(net, max(own))[node] if own else np.zeros(net.n)


def rows_normalised(matrix):
    """Scale each row that is not empty to sum to 1 (Eqs. 1 and 2)."""
    sums = matrix.sum(axis=1, keepdims=True)
    return matrix / np.where(sums > 0, sums, 1)


def ratio(part, whole):
    """Divide so that 0/0 is 0."""
    return part / whole if whole else 0.0


def survival(rate, tail, age):
    """Return S, the chance that a memory outlasts `age` under a finite tail."""
    return (1 + rate * age / tail) ** -tail


def walk(net, D, alpha, beta, gamma, rng, taus=(), tail=math.inf):
    """Walk as in Appendix B, and return x, x′, f and the memory held at each of `taus`."""
    A, F = dense(net)
    D = Fraction(str(D))
    wanted = {math.floor(D * Fraction(str(tau))) for tau in taus}
    M = np.zeros(A.shape, dtype=int)
    cells, made = np.empty(0, dtype=int), {}
    x, origins, forgotten, held = [0], [], [], {0: M.copy()}
    for t in range(1, math.floor(D * net.sentences) + 1):
        here = x[-1]
        if net.reading == "paper":
            row = A[here] * (F[here] * D.numerator < t * D.denominator)
        else:
            row = row_after(net, here, (t * D.denominator - 1) // D.numerator)
        if row.any():
            p = row / row.sum()
            if gamma and M[here].any():
                p = (1 - gamma) * p + gamma * M[here] / M[here].sum()
            destination = rng.choice(len(p), p=p)
            lag = 0
            if beta == 0:
                lag = rng.integers(len(x))
            elif beta < math.inf:
                while (lag := rng.geometric(1 - math.exp(-beta)) - 1) >= len(x):
                    pass
            lost = []
            if alpha and tail < math.inf:
                # Each memory that has lasted so far faces the risk of its own age.
                rate = -math.log(1 - alpha)
                for age, when in [(t - when, when) for when in made]:
                    if rng.random() > survival(rate, tail, age) / survival(rate, tail, age - 1):
                        lost.append(made.pop(when))
                        M[lost[-1]] -= 1
                made[t] = (x[-1 - lag], destination)
            elif alpha:
                # As in the paper, only cells that are not zero get a draw.
                losses = rng.binomial(M.flat[cells], alpha)
                M.flat[cells] -= losses
                lost = [divmod(cell, net.n) for cell in cells.repeat(losses).tolist()]
                cells = cells[M.flat[cells] > 0]
            origins.append(x[-1 - lag])
            forgotten.append(lost)
            x.append(destination)
            if alpha and not M[origins[-1], destination]:
                cells = np.append(cells, origins[-1] * net.n + destination)
            M[origins[-1], destination] += 1
        if t in wanted:
            held[t] = M.copy()
    memories = [held[math.floor(D * Fraction(str(tau)))] for tau in taus]
    return SimpleNamespace(x=x, origins=origins, forgotten=forgotten, memories=memories)


def metrics(A, F, tau, M, *, T=None, T_hat=None, known=None, row_known=None):
    """Return the metrics of the memory M at τ, by name (Appendix C).

    Theory passes its own stand-ins for T̂ and for the indicators of a learned edge and row.
    """
    if T_hat is None:
        T_hat, known, row_known = rows_normalised(M), M > 0, M.sum(axis=1) > 0
    if T is None:
        T = rows_normalised(A)
    real, current, future = A > 0, tau > F, (A > 0) & (tau < F)
    taught = current.any(axis=1).sum()
    return {
        "node_recall": row_known.sum() / len(A),
        "edge_recall": (T * known).sum() / len(A),
        "precision": ratio((T_hat * real).sum(), taught),
        "precision_current": ratio((T_hat * current).sum(), taught),
        "prediction_precision": ratio((T_hat * future).sum(), row_known.sum()),
        "prediction_precision_taught": ratio((T_hat * future).sum(), taught),
        "prediction_recall": ratio((T * future * known).sum(), (T * future).sum()),
        "self_overlap": (real * known).sum() / real.sum(),
        "memories": M.sum(),
    }


def memory_probability(A_now, beta):
    """Return p for the weights `A_now` (Eqs. D2 and D20 to D22)."""
    pi = A_now.sum(axis=1) / A_now.sum()
    if beta == 0:
        return np.outer(pi, pi)
    T, q = rows_normalised(A_now), math.exp(-beta)
    if q:
        T = (1 - q) * np.linalg.solve(np.eye(len(T)) - q * T, T)
    return pi[:, None] * T


def exposures(net, decay, beta, taus):
    """Yield ℰ at each of the rising `taus`, with a dense solve at each added weight."""
    A, F = dense(net)
    paper = net.reading == "paper"
    additions = set(F[A > 0].tolist() if paper else written(net))
    E, p, now = np.zeros(A.shape), np.zeros(A.shape), 0
    for moment in sorted(additions | set(taus)):
        span = moment - now
        E = E * math.exp(-decay * span) + p * (
            -math.expm1(-decay * span) / decay if decay else span
        )
        now = moment
        if moment in taus:
            yield E
        if moment in additions:
            p = memory_probability(A * (moment >= F) if paper else weights_after(net, moment), beta)


def exposure_with_tail(net, decay, tail, beta, tau):
    """Return ℰ at τ by integrating p(τ′) S(τ − τ′) directly, with quadrature in each stretch."""
    A, F = dense(net)
    paper = net.reading == "paper"
    additions = sorted(s for s in set(F[A > 0].tolist() if paper else written(net)) if s < tau)
    E = np.zeros(A.shape)
    for begin, end in pairwise([*additions, tau]):
        p = memory_probability(A * (begin >= F) if paper else weights_after(net, begin), beta)
        E += p * quad(lambda age: survival(decay, tail, age), tau - end, tau - begin, epsabs=0)[0]
    return E


def theory(A, F, tau, E, D):
    """Return the metrics that exposure theory predicts from the matrix ℰ (Appendix D)."""
    row_known = 1 - np.exp(-D * E.sum(axis=1))
    T_hat = row_known[:, None] * rows_normalised(E)
    return metrics(A, F, tau, D * E, T_hat=T_hat, known=1 - np.exp(-D * E), row_known=row_known)
