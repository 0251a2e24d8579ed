"""Sentences to add that raise a key concept's chance under every reading.

The edits of those that are weak under all are screened by the exposure that they add. The best are
then made, one at a time, and the theory is computed afresh on each reading of each edited book.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from tqdm import tqdm

from learnwalk.model.parameters import Reader
from learnwalk.model.theory.exposure import specific_exposure
from learnwalk.model.theory.refined.rows import rows_at
from learnwalk.model.theory.refined.scope import refined_holds
from learnwalk.model.theory.refined.weights import ratio
from learnwalk.model.theory.stretches import faded_sums
from learnwalk.network.temporal import Network
from learnwalk.report.audience import SURE
from learnwalk.report.book import HALF_LIFE, Book
from learnwalk.report.edited import Edit, edge_of, edited
from learnwalk.report.key_concepts import Keys
from learnwalk.report.partners import closest_tie, one_mention
from learnwalk.report.passages import PASSAGE, are_asides, taught_at

SENTENCES = {"more": 3, "earlier": 2}
# Previews gain less than the others, and have places of their own so that late concepts get advice.
TRIED = {"more": 8, "earlier": 2}
SUGGESTED = 8
MIN_GAIN = 0.02


class Effect(NamedTuple):
    """Of a change, under one reading."""

    before: NDArray[np.float64]
    after: NDArray[np.float64]
    """The chance of each concept."""
    key_gain: float
    """In the mean number of key concepts learned."""
    other_gain: float
    """The same for the other concepts: a cost where it is negative."""


class Suggestion(NamedTuple):
    edit: Edit
    effects: dict[str, Effect]
    """By reading."""

    @property
    def gains(self) -> dict[str, float]:
        """In the chance of the edit's concept."""
        at = self.edit.concept
        return {name: float(own.after[at] - own.before[at]) for name, own in self.effects.items()}

    @property
    def least_gain(self) -> float:
        return min(self.gains.values())

    @property
    def holds(self) -> bool:
        return self.least_gain >= MIN_GAIN and all(e.key_gain > 0 for e in self.effects.values())


class Advice(NamedTuple):
    suggestions: list[Suggestion]
    """The largest least gain first."""
    together: dict[str, Effect]


def advise(book: Book, reader: Reader, keys: Keys) -> Advice:
    is_key = keys.is_key
    # Walks are too noisy for these differences, so the half-life is one at which theory holds.
    readings = {
        name: net if refined_holds(net, reader.gamma) else net.derive(half_life=HALF_LIFE)
        for name, net in book.readings.items()
    }
    before = {name: _by_theory(net, reader) for name, net in readings.items()}

    def effects(edits: Sequence[Edit]) -> dict[str, Effect]:
        found = {}
        for name, net in readings.items():
            after = _by_theory(edited(net, edits), reader)
            change = after - before[name]
            found[name] = Effect(before[name], after, change[is_key].sum(), change[~is_key].sum())
        return found

    wanted = is_key & (np.max(list(before.values()), axis=0) < SURE)
    if keys.origin != "list":
        wanted &= ~are_asides(book.net)
    allowed = list(_allowed_edits(book, wanted))
    screened = np.min([_rough_gains(net, reader, allowed) for net in readings.values()], axis=0)
    order = np.argsort(-screened, kind="stable")[: np.count_nonzero(screened >= MIN_GAIN / 2)]
    shortlist = _shortlist([allowed[at] for at in order.tolist()])
    # This is most of the wait on a large book.
    bar = tqdm(shortlist, "Trying edits", leave=False, disable=None, delay=2)
    tried = [Suggestion(edit, effects([edit])) for edit in bar]
    kept = [each for each in tried if each.holds]
    kept.sort(key=lambda each: (each.edit.kind == "more", -each.least_gain))
    kept = sorted(kept[:SUGGESTED], key=lambda each: -each.least_gain)
    return Advice(kept, effects([each.edit for each in kept]))


def _by_theory(net: Network, reader: Reader) -> NDArray[np.float64]:
    return rows_at(net, reader, net.sentences).chance


def _allowed_edits(book: Book, wanted: NDArray) -> Iterator[Edit]:
    net, taught = book.net, taught_at(book.net)
    chapter, first_chapter = book.outline.holding(taught), book.outline.holding(net.introduced)
    for concept in np.flatnonzero(wanted).tolist():
        if (partner := closest_tie(net, concept)) is None:
            continue
        yield Edit("more", concept, partner, int(taught[concept]), SENTENCES["more"])
        preview = Edit("earlier", concept, partner, int(taught[partner]), SENTENCES["earlier"])
        just_before = chapter[partner] + 1 == chapter[concept] == first_chapter[concept]
        # One word may mean something else in another chapter, and one sentence may be an accident.
        firm = " " in net.concepts[partner] and net.weight[edge_of(net, preview)] > one_mention(net)
        # The paper's reading flatters a preview, so without the others none is offered.
        if just_before and firm and net.mentions is not None:
            yield preview


def _shortlist(ranked: list[Edit]) -> list[Edit]:
    """One edit for a concept, a pair or a passage, so that the advice does not repeat itself."""
    chosen: list[Edit] = []
    for edit in ranked:
        repeats = any(
            edit.concept in (other.concept, other.partner)
            or edit.partner == other.concept
            or 0 < abs(edit.after - other.after) <= PASSAGE
            or edit.after == other.after > 1
            for other in chosen
        )
        if not repeats and sum(other.kind == edit.kind for other in chosen) < TRIED[edit.kind]:
            chosen.append(edit)
    return chosen


def _rough_gains(net: Network, reader: Reader, edits: list[Edit]) -> NDArray[np.float64]:
    """In each edit's concept, if clumps of memories rise in proportion to exposure."""
    numbers = np.array([(*edit[1:], edge_of(net, edit)) for edit in edits], dtype=np.int64)
    concept, partner, after, sentences, edge = numbers.reshape(-1, 5).T
    weight, extra = net.weight[edge], one_mention(net) * sentences
    curve = _exposure_of_unit_weight(net, reader)
    was, now = (np.interp(at, *curve) for at in (net.first[edge], after))
    added = extra * now
    if net.reading == "paper":
        added = (weight + extra) * np.maximum(was, now) - weight * was
    # Steps to and fro between the two teach nothing new: the reader must come from elsewhere.
    added *= (net.strength[partner] - weight) / (net.strength[partner] + extra)
    rows = rows_at(net, reader, net.sentences)
    exposure = specific_exposure(net, np.array([net.sentences]), reader.decay).node[0]
    per_exposure = np.where(rows.clumps > 0, ratio(rows.clumps, exposure), reader.D)
    return (1 - rows.chance[concept]) * -np.expm1(-per_exposure[concept] * added.clip(min=0))


def _exposure_of_unit_weight(net: Network, reader: Reader) -> tuple[NDArray, NDArray]:
    """Sentences, and the exposure by the end of the book of a weight of 1 that is added at each."""
    sentence, start = np.unique(net.additions.sentence, return_index=True)
    total = 2 * faded_sums(np.add.reduceat(net.additions.weight, start), sentence, net.fading)
    left = net.sentences - np.append(sentence, net.sentences).astype(np.float64)
    remembered = -np.expm1(-reader.decay * left) / reader.decay if reader.decay else left
    earned = faded_sums((-np.diff(remembered) / total)[::-1], -sentence[::-1], net.fading)
    return sentence, earned[::-1]
