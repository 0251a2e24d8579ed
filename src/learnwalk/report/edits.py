"""Small changes to a book that raise the chance of learning its key concepts.

Every allowed edit is screened by the exposure that it adds to its two concepts. The best are then
made, one at a time, and the theory is computed afresh on each edited network.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from tqdm import tqdm

from learnwalk.model.parameters import Reader
from learnwalk.model.theory.exposure import specific_exposure
from learnwalk.model.theory.refined.reach import with_edges
from learnwalk.model.theory.refined.rows import rows_at
from learnwalk.model.theory.refined.weights import ratio
from learnwalk.network.temporal import Network
from learnwalk.report.outline import Outline

KINDS = ("earlier", "more")
EXTRA_MENTIONS = 5
SUGGESTED = 8
# Of each kind, so that late concepts get advice as well as rare ones.
RECOMPUTED_OF_A_KIND, SUGGESTED_OF_A_KIND = 7, 5
MIN_GAIN = 0.01
# Among a concept's edits that gain this share of the best, the most natural pairing is chosen.
NEARLY_BEST = 0.8


class Edit(NamedTuple):
    kind: str
    """One of `KINDS`: introduce the edge earlier, or mention it more."""
    concept: int
    partner: int
    edge: int
    first: int
    """The edge's first sentence after the edit."""
    weight: float
    """Its weight after the edit."""


class Effect(NamedTuple):
    chance: NDArray[np.float64]
    """Of each concept, after the change."""
    key_gain: float
    """In the mean number of key concepts learned."""
    other_gain: float
    """The same for the other concepts: a cost where it is negative."""


def edited(net: Network, edits: Iterable[Edit]) -> Network:
    weight, first = net.weight.copy(), net.first.copy()
    for edit in edits:
        weight[edit.edge] = max(weight[edit.edge], edit.weight)
        first[edit.edge] = min(first[edit.edge], edit.first)
    return with_edges(net, weight, first)[0]


def effect_of(net: Network, edits: Iterable[Edit], reader: Reader, is_key: NDArray) -> Effect:
    before = rows_at(net, reader, net.sentences).chance
    after = rows_at(edited(net, edits), reader, net.sentences).chance
    change = after - before
    return Effect(after, change[is_key].sum(), change[~is_key].sum())


def suggest_edits(
    net: Network, outline: Outline, reader: Reader, is_key: NDArray
) -> list[tuple[Edit, Effect]]:
    """The best first, and at most one of each kind for a key concept."""
    kept = []
    for kind, edits in zip(KINDS, _screened(net, outline, reader, is_key), strict=True):
        # This is most of the wait on a large book.
        shortlist = tqdm(edits, f"Trying edits ({kind})", leave=False, disable=None, delay=2)
        tried = [(edit, effect_of(net, [edit], reader, is_key)) for edit in shortlist]
        kept += _best(tried, SUGGESTED_OF_A_KIND)
    return _best(kept, SUGGESTED)


def _best(tried: list[tuple[Edit, Effect]], most: int) -> list[tuple[Edit, Effect]]:
    worthwhile = (pair for pair in tried if pair[1].key_gain >= MIN_GAIN)
    return sorted(worthwhile, key=lambda pair: -pair[1].key_gain)[:most]


def _screened(net: Network, outline: Outline, reader: Reader, is_key: NDArray) -> list[list[Edit]]:
    """A shortlist for each of `KINDS`."""
    arcs, rows = net.arcs, rows_at(net, reader, net.sentences)
    exposure = specific_exposure(net, np.array([net.sentences]), reader.decay)
    clumps_per_exposure = np.where(rows.clumps > 0, ratio(rows.clumps, exposure.node[0]), reader.D)
    earned = exposure.edge[0] / net.weight

    # Row 0 introduces each arc earlier, and row 1 mentions it more.
    first = np.array([_earlier_sentences(net, outline), arcs.first])
    weight = np.array([arcs.weight, arcs.weight + EXTRA_MENTIONS * _one_mention(net)])
    added = weight * np.interp(first, net.first, earned) - exposure.edge[0].repeat(2)
    to_gain = is_key * (1 - rows.chance)
    own, partners = (
        to_gain[end] * -np.expm1(-clumps_per_exposure[end] * added.clip(min=0))
        for end in (arcs.tail, arcs.head)
    )
    # An edit that does more for the partner is the partner's, along the opposite arc.
    gain = np.where(own >= partners, own + partners, 0)
    natural = _naturalness(net, is_key)

    best: list[dict[int, tuple[float, Edit]]] = [{} for _ in KINDS]
    for concept in np.flatnonzero(to_gain).tolist():
        out = np.flatnonzero(arcs.tail == concept)
        for row, kind in enumerate(KINDS):
            good = out[gain[row, out] >= NEARLY_BEST * gain[row, out].max()]
            arc = int(good[natural[good].argmax()])
            after = int(first[row, arc]), float(weight[row, arc])
            if gain[row, arc] > 0:
                edit = Edit(kind, concept, int(arcs.head[arc]), arc // 2, *after)
                best[row][edit.edge] = gain[row, arc], edit
    ranked = (sorted(of_a_kind.values(), reverse=True) for of_a_kind in best)
    return [[edit for _, edit in pairs[:RECOMPUTED_OF_A_KIND]] for pairs in ranked]


def _naturalness(net: Network, is_key: NDArray) -> NDArray[np.int64]:
    """A rank for each arc, as a pairing to write about.

    First come those that the book repeats, by their share of both concepts' use. A single shared
    sentence may be an accident, so among those a familiar key concept is the best partner.
    """
    arcs = net.arcs
    share_of_both = arcs.transition * arcs.weight / net.strength[arcs.head]
    repeated = share_of_both * (arcs.weight > _one_mention(net))
    return np.lexsort((net.strength[arcs.head], is_key[arcs.head], repeated)).argsort()


def _earlier_sentences(net: Network, outline: Outline) -> NDArray[np.int64]:
    """Where each arc could first appear, if that is in an earlier chapter; else where it does.

    It may move to where both concepts are known. It may also go to the middle of the chapter
    before, as a preview of its tail, but never ahead of its head: a preview needs a known anchor.
    """
    arcs = net.arcs
    chapter = outline.holding(arcs.first)
    preview = ((outline.first + outline.last) // 2)[np.maximum(chapter - 1, 0)]
    earliest = np.minimum(net.introduced[arcs.tail] + 1, preview)
    earliest = np.maximum(earliest, net.introduced[arcs.head] + 1)
    return np.where(outline.holding(earliest) < chapter, earliest, arcs.first)


def _one_mention(net: Network) -> float:
    """Weights that are not counts have no unit, so the weakest edge stands for one mention."""
    return float(net.weight.min()) if (net.weight % 1).any() else 1.0
