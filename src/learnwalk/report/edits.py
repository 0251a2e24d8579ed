"""Suggest a few sentences to add, which raise a key concept's chance under every reading.

An edit adds sentences that each name a weak key concept and its partner, the concept to which the
book ties it most closely. Both must be concepts that the author would recognise as terms.
`suggest_edits` works in four steps, and the file follows them:

1. Propose edits for each key concept that is weak under every reading.
2. Estimate their gains cheaply, from the exposure that they add.
3. Shortlist the best, without repeating a concept or a passage.
4. Make each of those, and compute the refined theory afresh on each reading of the edited book.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from tqdm import tqdm

from learnwalk.model.forgetting_law import remembered_duration
from learnwalk.model.numerics import ratio
from learnwalk.model.parameters import Reader
from learnwalk.model.theory.exposure import faded_sums, specific_exposure
from learnwalk.model.theory.refined import refined_holds, rows_at
from learnwalk.network.mentions import Mentions
from learnwalk.network.temporal import Network, with_edges
from learnwalk.report.audience import SURE_CHANCE
from learnwalk.report.key_concepts import KeyConcepts, term_evidence
from learnwalk.report.passages import (
    PASSAGE_SENTENCES,
    Citation,
    cite_sentence,
    find_asides,
    mention_matrix,
    mentions_in_passage,
    taught_at,
)
from learnwalk.report.reported_book import DEFAULT_HALF_LIFE, READINGS, ReportedBook
from learnwalk.text.matching import holds_name

ADDED_SENTENCES = {"more": 3, "earlier": 2}
# Previews gain less than the others, and have places of their own so that late concepts get advice.
SHORTLIST_PLACES = {"more": 8, "earlier": 2}
MOST_SUGGESTIONS = 8
MIN_GAIN = 0.02

# A partner must be a topic of the sentences around the passage. A passing word is used there no
# more than anywhere else, so its lift, the rate there over the rate in the whole book, is low.
SURROUNDING_SENTENCES = 2 * PASSAGE_SENTENCES
MIN_MENTIONS_AROUND, MIN_LIFT = 3, 2.5
# Each sign that a partner is a term of the subject multiplies its score by this.
TERM_BONUS = 1.5

_TABLE_COLUMNS = (
    *("kind", "concept", "partner", "first_sentence", "new_first_sentence", "weight", "new_weight"),
    *("chance", "new_chance", "key_gain", "other_gain"),
    *("added_sentences", "after_sentence", "least_gain"),
    *(f"{reading}_gain" for reading in READINGS),
    *Citation._fields,
)


class Edit(NamedTuple):
    """An edit adds sentences to a book, each naming two concepts that the book already connects.

    Attributes
    ----------
    kind : {"more", "earlier"}
        "more" adds them where the concept is taught. "earlier" is a preview, and adds them where
        the partner is taught.
    concept, partner : int
        The numbers of the concept that is to gain, and of the one that leads readers to it.
    after : int
        The sentence that the new ones follow.
    sentences : int
        How many are added.
    """

    kind: str
    concept: int
    partner: int
    after: int
    sentences: int


class EditEffect(NamedTuple):
    """An edit's effect is the change that it makes to a reader's chances, under one reading.

    Attributes
    ----------
    before, after : ndarray, shape (n,)
        The chance of each concept at the end of the book, without and with the edit.
    key_gain, other_gain : float
        The change in the mean number of key concepts learned, and of other concepts. The second is
        often negative, since a reader's time is limited.
    """

    before: NDArray[np.float64]
    after: NDArray[np.float64]
    key_gain: float
    other_gain: float


class Suggestion(NamedTuple):
    """A suggestion is an edit that has been tried, with its effect under each reading."""

    edit: Edit
    effects: dict[str, EditEffect]

    @property
    def gains(self) -> dict[str, float]:
        """Return how much the chance of the edit's concept rises, under each reading."""
        at = self.edit.concept
        return {name: float(own.after[at] - own.before[at]) for name, own in self.effects.items()}

    @property
    def least_gain(self) -> float:
        """Return the rise in the concept's chance under the reading in which it is smallest."""
        return min(self.gains.values())

    @property
    def helps_in_every_reading(self) -> bool:
        """Return whether the edit is worth making under every reading.

        Its concept's chance must rise by at least `MIN_GAIN`, and the sum of all key concepts'
        chances must rise too.
        """
        return self.least_gain >= MIN_GAIN and all(e.key_gain > 0 for e in self.effects.values())


class Advice(NamedTuple):
    """Advice holds the edits that a report suggests.

    Attributes
    ----------
    table : DataFrame
        The rows of edits.csv, one for each edit, with the largest least gain first.
    together : dict of str to EditEffect
        The effect of making all the edits at once, under each reading.
    """

    table: pd.DataFrame
    together: dict[str, EditEffect]


def suggest_edits(book: ReportedBook, reader: Reader, keys: KeyConcepts) -> Advice:
    """Find the few edits that most raise the chances of weak key concepts, under every reading.

    Parameters
    ----------
    book : ReportedBook
    reader : Reader
        The reader whom the edits are to help.
    keys : KeyConcepts
        Only these get edits. An aside gets one only if the author listed it.

    Returns
    -------
    Advice
        Up to `MOST_SUGGESTIONS` edits, and perhaps none.
    """
    is_key = keys.is_key
    # Walks are too noisy for these differences, so the half-life is one at which theory holds.
    readings = {
        name: net if refined_holds(net, reader.gamma) else net.derive(half_life=DEFAULT_HALF_LIFE)
        for name, net in book.readings.items()
    }
    before = {name: rows_at(net, reader, net.sentences).chance for name, net in readings.items()}

    def effects_of(edits: Sequence[Edit]) -> dict[str, EditEffect]:
        """Make the edits together, and return their effect under each reading."""
        effects = {}
        for name, net in readings.items():
            edited = apply_edits(net, edits)
            after = rows_at(edited, reader, edited.sentences).chance
            change = after - before[name]
            key_gain, other_gain = change[is_key].sum(), change[~is_key].sum()
            effects[name] = EditEffect(before[name], after, key_gain, other_gain)
        return effects

    needs_help = is_key & (np.max(list(before.values()), axis=0) < SURE_CHANCE)
    if keys.origin != "list":
        needs_help &= ~find_asides(book.net)
    is_term = recognised_terms(book.net, keys)
    proposed = list(_propose_edits(book, needs_help & is_term, is_term))
    rough = np.min([_rough_gains(net, reader, proposed) for net in readings.values()], axis=0)
    promising = np.argsort(-rough, kind="stable")[: np.count_nonzero(rough >= MIN_GAIN / 2)]
    shortlist = _shortlist([proposed[at] for at in promising.tolist()])
    # This is most of the wait on a large book.
    progress = tqdm(shortlist, "Trying edits", leave=False, disable=None, delay=2)
    tried = [Suggestion(edit, effects_of([edit])) for edit in progress]
    kept = [each for each in tried if each.helps_in_every_reading]
    # Previews go first, so that they are not the ones to be cut.
    kept.sort(key=lambda each: (each.edit.kind == "more", -each.least_gain))
    kept = sorted(kept[:MOST_SUGGESTIONS], key=lambda each: -each.least_gain)
    table = pd.DataFrame([_table_row(book, each) for each in kept], columns=_TABLE_COLUMNS)
    return Advice(table, effects_of([each.edit for each in kept]))


def _table_row(book: ReportedBook, suggestion: Suggestion) -> tuple[object, ...]:
    """Return a suggestion's row of edits.csv, in the order of `_TABLE_COLUMNS`."""
    net, edit = book.net, suggestion.edit
    edge, own = _edge_of(net, edit), suggestion.effects[net.reading]
    first, weight = net.first[edge], net.weight[edge]
    new_weight = weight + edit.sentences * _sentence_weight(net)
    return (
        *(edit.kind, net.concepts[edit.concept], net.concepts[edit.partner]),
        *(first, min(first, edit.after + 1), weight, new_weight),
        *(own.before[edit.concept], own.after[edit.concept], own.key_gain, own.other_gain),
        *(edit.sentences, edit.after, np.nan if net.mentions is None else suggestion.least_gain),
        *(suggestion.gains.get(reading, np.nan) for reading in READINGS),
        *cite_sentence(book, edit.after),
    )


# 1. Proposing edits


def recognised_terms(net: Network, keys: KeyConcepts) -> NDArray[np.bool_]:
    """Return whether the author would recognise each concept as a term of the book.

    That takes a place on the author's list, or the book's own evidence. A network that has neither
    a text nor marked terms was made by the user, whose names all count.
    """
    is_listed = keys.is_key & (keys.origin == "list")
    return np.asarray(is_listed | (term_evidence(net) != "") | (not net.places and not net.defined))


def _propose_edits(
    book: ReportedBook, needs_help: NDArray[np.bool_], is_term: NDArray[np.bool_]
) -> Iterator[Edit]:
    """Yield the edits worth trying for each concept that `needs_help` and has a partner.

    Each gets a "more" edit, where it is taught. It also gets an "earlier" one if its partner is a
    phrase that is taught one chapter before, and is paired with it more than once. `is_term` says
    which concepts may be partners.
    """
    net, taught = book.net, taught_at(book.net)
    chapter, first_chapter = book.spans.index_at(taught), book.spans.index_at(net.introduced)
    for concept in np.flatnonzero(needs_help).tolist():
        if (partner := find_partner(net, concept, is_term)) is None:
            continue
        yield Edit("more", concept, partner, int(taught[concept]), ADDED_SENTENCES["more"])
        after = int(taught[partner])
        preview = Edit("earlier", concept, partner, after, ADDED_SENTENCES["earlier"])
        one_chapter_ahead = chapter[partner] + 1 == chapter[concept] == first_chapter[concept]
        # One word may mean something else in another chapter, and one sentence may be an accident.
        is_phrase = " " in net.concepts[partner]
        is_repeated = net.weight[_edge_of(net, preview)] > _sentence_weight(net)
        # The paper's reading flatters a preview, so without the other readings none is offered.
        if one_chapter_ahead and is_phrase and is_repeated and net.mentions is not None:
            yield preview


def find_partner(net: Network, concept: int, is_term: NDArray[np.bool_]) -> int | None:
    """Return the number of the concept most closely tied to `concept` where that is taught.

    Only concepts for which `is_term` is true are considered. Return None if the passage ties it to
    none of those, or only to ones that it mentions in passing.
    """
    taught, matrix = int(taught_at(net)[concept]), mention_matrix(net)
    passage = mentions_in_passage(net, concept)
    arcs = np.flatnonzero(net.arcs.tail == concept)
    neighbours = net.arcs.head[arcs]
    mentions = matrix[neighbours]

    in_passage = mentions[:, passage].sum(axis=1)
    in_definition = mentions[:, [taught]].sum(axis=1)
    in_book = net.arcs.weight[arcs] / _sentence_weight(net)
    is_tied = (in_passage > 0) & (in_definition + in_book >= 2)

    start, stop = max(taught - SURROUNDING_SENTENCES, 0), taught + SURROUNDING_SENTENCES + 1
    around = mentions[:, start:stop]
    near = around.sum(axis=1)
    lift = (near - 1).clip(min=0) / around.shape[1] / (mentions.sum(axis=1) / matrix.shape[1])
    # In a short text everything is around the passage.
    least_lift = min(MIN_LIFT, net.sentences / around.shape[1] / 10)
    # A list of edges hides all mentions but those that make a new edge.
    is_topic = ((near >= MIN_MENTIONS_AROUND) & (lift >= least_lift)) | (net.mentions is None)

    closeness = (in_passage + in_definition + np.log2(in_book)) * np.log(2 + np.minimum(lift, 50))
    scored = [
        (closeness[at] * _term_score(net, concept, int(neighbours[at]), passage), at)
        for at in np.flatnonzero(is_tied & is_topic & is_term[neighbours]).tolist()
    ]
    score, best = max(scored, default=(0, 0))
    return int(neighbours[best]) if score else None


def _term_score(net: Network, concept: int, partner: int, passage: NDArray) -> float:
    """Return a factor that grows with the signs that `partner` is a term of the book's subject.

    It is 1 if there is no sign, and 0 if naming the partner beside `concept` would be useless.
    `passage` has the numbers of the sentences that mention `concept` where it is taught.
    """
    concept_name, name = net.concepts[concept], net.concepts[partner]
    is_phrase = " " in name
    # "Use both *vector sum* and *sum*" asks for nothing.
    if holds_name(concept_name, name) or holds_name(name, concept_name):
        return is_phrase / TERM_BONUS
    # "Smaller pieces" counts as a mention of *small*, but names no such idea.
    text = " ".join(net.quotes.get(sentence, "") for sentence in passage.tolist()).strip()
    forms = (name, *net.synonyms.get(name, ()))
    if text and not is_phrase and not any(holds_name(text, form) for form in forms):
        return 0
    in_heading = holds_name(net.place(int(taught_at(net)[concept])).heading, name)
    return math.pow(TERM_BONUS, (name in net.defined) + is_phrase + in_heading)


# 2. Estimating their gains


def _rough_gains(net: Network, reader: Reader, edits: list[Edit]) -> NDArray[np.float64]:
    """Estimate how much each edit raises its concept's chance, without making the edit.

    The concept's clumps of memories are taken to rise in proportion to its exposure.
    """
    numbers = np.array([(*edit[1:], _edge_of(net, edit)) for edit in edits], dtype=np.int64)
    concept, partner, after, sentences, edge = numbers.reshape(-1, 5).T
    weight, extra = net.weight[edge], _sentence_weight(net) * sentences
    curve = _exposure_of_unit_weight(net, reader)
    at_first, at_edit = (np.interp(at, *curve) for at in (net.first[edge], after))
    added = extra * at_edit
    if net.reading == "paper":
        added = (weight + extra) * np.maximum(at_first, at_edit) - weight * at_first
    # Steps to and fro between the two teach nothing new: the reader must come from elsewhere.
    added *= (net.strength[partner] - weight) / (net.strength[partner] + extra)
    rows = rows_at(net, reader, net.sentences)
    exposure = specific_exposure(net, np.array([net.sentences]), reader.decay).node[0]
    per_exposure = np.where(rows.clumps > 0, ratio(rows.clumps, exposure), reader.D)
    return (1 - rows.chance[concept]) * -np.expm1(-per_exposure[concept] * added.clip(min=0))


def _exposure_of_unit_weight(net: Network, reader: Reader) -> tuple[NDArray, NDArray]:
    """Return how much exposure a weight of 1 earns by the book's end, by where it is added.

    The two arrays are the sentences at which the book adds any weight, and that exposure for each.
    """
    sentence, start = np.unique(net.additions.sentence, return_index=True)
    total = 2 * faded_sums(np.add.reduceat(net.additions.weight, start), sentence, net.fading)
    remembered = remembered_duration(reader.decay, np.append(sentence, net.sentences))
    earned = faded_sums((remembered / total)[::-1], -sentence[::-1], net.fading)
    return sentence, earned[::-1]


# 3. Shortlisting the best


def _shortlist(ranked: list[Edit]) -> list[Edit]:
    """Return the best edits of each kind, as many as `SHORTLIST_PLACES` allows.

    `ranked` has the best first. An edit is skipped if it is for a concept that an earlier choice
    names, if its partner has an edit already, or if it falls in the passage of an earlier choice.
    """
    chosen: list[Edit] = []
    for edit in ranked:
        repeats = any(
            edit.concept in (other.concept, other.partner)
            or edit.partner == other.concept
            or 0 < abs(edit.after - other.after) <= PASSAGE_SENTENCES
            or edit.after == other.after > 1
            for other in chosen
        )
        has_place = sum(other.kind == edit.kind for other in chosen) < SHORTLIST_PLACES[edit.kind]
        if has_place and not repeats:
            chosen.append(edit)
    return chosen


# 4. Making an edit


def apply_edits(net: Network, edits: Iterable[Edit]) -> Network:
    """Return the network of the book with the edits written in, under the same reading.

    Concepts keep their numbers. Chapters, places and quotes are not moved to their new sentences.
    """
    unit = _sentence_weight(net)
    # From the back, so that no edit moves the place of one still to be made.
    for edit in sorted(edits, key=lambda edit: -edit.after):
        edge, weight = _edge_of(net, edit), net.weight.copy()
        first = net.first + edit.sentences * (net.first > edit.after)
        first[edge] = min(first[edge], edit.after + 1)
        weight[edge] += unit * edit.sentences
        mentions = net.mentions and _insert_mentions(net.mentions, edit, unit)
        longer = replace(net, sentences=net.sentences + edit.sentences, mentions=mentions)
        net = with_edges(longer, weight, first)[0]
    return net


def _insert_mentions(mentions: Mentions, edit: Edit, unit: float) -> Mentions:
    """Return a book's mentions with an edit's sentences inserted, each with the weight `unit`."""
    sentence, weight, size, concept = mentions
    group, count = np.searchsorted(sentence, edit.after, "right"), edit.sentences
    moved = sentence + count * (sentence > edit.after)
    return Mentions(
        np.insert(moved, group, edit.after + 1 + np.arange(count)),
        np.insert(weight, group, [unit] * count),
        np.insert(size, group, [2] * count),
        np.insert(concept, size[:group].sum(), sorted((edit.concept, edit.partner)) * count),
    )


def _edge_of(net: Network, edit: Edit) -> int:
    """Return the number of the edge between an edit's concept and its partner."""
    (arc,) = np.flatnonzero((net.arcs.tail == edit.concept) & (net.arcs.head == edit.partner))
    return int(arc) // 2


def _sentence_weight(net: Network) -> float:
    """Return the weight that one sentence adds to an edge, which is 1 if the weights are counts.

    Other weights have no unit, so the weakest edge stands for one sentence.
    """
    return float(net.weight.min()) if (net.weight % 1).any() else 1.0
