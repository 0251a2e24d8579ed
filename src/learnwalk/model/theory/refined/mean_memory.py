"""Where the mean memory of each row leads, and the steps that it and the book give."""

import math

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import lapack
from scipy.sparse import csr_array

from learnwalk.model.theory.refined._weights import ratio
from learnwalk.model.theory.refined.stretch import Habits
from learnwalk.network.temporal import Network

# Beyond these the law of a lagged destination is at its limit, and its formula loses digits.
MIN_BETA, MAX_BETA = 1e-8, 7.0


class MeanMemory:
    """The rows of M̄, each with the sum 1. Only lagged memories need a dense matrix."""

    def __init__(self, net: Network, beta: float) -> None:
        self._net, self._beta = net, beta
        self._by_head = np.argsort(net.arcs.head, kind="stable")
        starts = np.append(0, np.bincount(net.arcs.head, minlength=net.n).cumsum())
        # Both are transposed, for products with a law.
        self._book, self._unlagged = (
            csr_array((np.zeros(net.m), net.arcs.tail[self._by_head], starts), (net.n, net.n))
            for _ in range(2)
        )
        self._steps = np.zeros(net.m)
        self._lagged = np.zeros((0, 0))

    def open(self, steps: NDArray) -> None:
        """Begin a stretch whose T is `steps` on the arcs."""
        self._steps = steps
        self._book.data = steps[self._by_head]

    def step(self, law: NDArray, habits: Habits) -> NDArray[np.float64]:
        """Where one step leads from `law`: in all, and by the book."""
        recalled, known = law * habits.by_old_memory, len(self._lagged)
        led = self._book @ (law - recalled) + self._unlagged @ recalled
        led[:known] += recalled[:known] @ self._lagged
        return np.array([led, self._book @ (law * habits.by_book)])

    def learn(self, habits: Habits) -> NDArray[np.float64]:
        """End the stretch. Returns the share of its row's originals that each arc got."""
        arcs, old, new = self._net.arcs, habits.old_share, 1 - habits.old_share
        leads = habits.unlagged[arcs.tail] * self._steps
        if self._beta < math.inf:
            lagged = self._after_lags(habits.by_old_memory)
            size, known = len(lagged), len(self._lagged)
            lagged *= 1 - habits.unlagged[:size, None]
            inside = np.flatnonzero(np.maximum(arcs.tail, arcs.head) < size)
            leads[inside] += lagged[arcs.tail[inside], arcs.head[inside]]
            lagged *= new[:size, None]
            lagged[:known, :known] += old[:known, None] * self._lagged
            self._lagged = lagged
        tail = self._book.indices
        self._unlagged.data *= old[tail]
        self._unlagged.data += (new * habits.unlagged)[tail] * self._book.data
        return leads

    def _after_lags(self, by_old_memory: NDArray) -> NDArray[np.float64]:
        """Σ qᵈ Pᵈ⁺¹ over lags d ≥ 1, with rows scaled to 1, among the concepts reached so far."""
        arcs, known = self._net.arcs, len(self._lagged)
        size = max(known, arcs.tail[self._steps > 0].max() + 1)
        tail, head = self._book.indices, arcs.head[self._by_head]
        recalled = by_old_memory[tail]
        on_arcs = (1 - recalled) * self._book.data + recalled * self._unlagged.data
        taken = np.flatnonzero(on_arcs)
        step = np.zeros((size, size))
        step[tail[taken], head[taken]] = on_arcs[taken]
        step[:known, :known] += by_old_memory[:known, None] * self._lagged
        step *= -math.exp(-min(max(self._beta, MIN_BETA), MAX_BETA))
        step[np.diag_indices(size)] += 1
        # (I − qP)⁻¹ less its first two terms. LAPACK sees the transpose.
        factors, pivots, _ = lapack.dgetrf(step.T)
        later = lapack.dgetri(factors, pivots, lwork=64 * size, overwrite_lu=True)[0].T
        later += step
        later[np.diag_indices(size)] -= 2
        np.maximum(later, 0, out=later)
        later *= ratio(np.ones(size), later.sum(axis=1))[:, None]
        return np.asarray(later)
