"""Cut the integral over the book into stretches on which the shares of weight do not change."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from learnwalk.model.numerics import kernel
from learnwalk.network.temporal import Network


class Stretches(NamedTuple):
    added: NDArray[np.int64]
    """How many of the network's additions have been made in each stretch. Never 0."""
    duration: NDArray[np.float64]
    """∫ exp(−αD (τ − τ′)) dτ′ over each stretch, with τ the end of the last."""


def stretches_between(net: Network, begin: float, end: float, decay: float) -> Stretches:
    sentence = net.additions.sentence
    begin = max(begin, sentence[0])
    if end <= begin:
        return Stretches(np.empty(0, dtype=np.int64), np.empty(0))
    added = sentence[np.searchsorted(sentence, begin, "right") : np.searchsorted(sentence, end)]
    bounds = np.concatenate([[begin], np.unique(added), [end]]).astype(np.float64)
    duration = np.diff(bounds)
    if decay > 0:
        duration = -np.expm1(-decay * duration) / decay * np.exp(-decay * (end - bounds[1:]))
    return Stretches(np.searchsorted(sentence, bounds[:-1].astype(np.int64), "right"), duration)


class RunningWeights:
    """The weights of any reading, followed forward along its additions.

    Fading shrinks all weights alike, so each is kept as it stood at the latest addition. Nothing
    then grows with the length of the book, and the total cannot vanish.
    """

    def __init__(self, net: Network) -> None:
        self.net = net
        self.total = faded_sums(2 * net.additions.weight, net.additions.sentence, net.fading)
        """ΣA just after each addition."""
        self._weight = np.zeros(len(net.weight))
        self._added = 0

    def shares_after(self, added: int) -> NDArray[np.float64]:
        """A / ΣA of the edges that are current after so many additions. Never go back."""
        edge, sentence, weight = self.net.additions
        now, new = sentence[added - 1], slice(self._added, added)
        if self.net.fading and self._added:
            self._weight *= np.exp2(self.net.fading * (sentence[self._added - 1] - now))
        faded = weight[new] * np.exp2(self.net.fading * (sentence[new] - now))
        np.add.at(self._weight, edge[new], faded)
        self._added = added
        return self._weight[: np.searchsorted(self.net.first, now, "right")] / self.total[added - 1]


@kernel
def faded_sums(values: NDArray, times: NDArray, fading: float) -> NDArray[np.float64]:
    """The running sum of `values` at rising `times`, halved `fading` times in each unit of time."""
    sums = values.copy()
    for k in range(1, len(sums)):
        halvings = fading * (times[k] - times[k - 1])
        sums[k] += sums[k - 1] * 2.0**-halvings if halvings else sums[k - 1]
    return sums
