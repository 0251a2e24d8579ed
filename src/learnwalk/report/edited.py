"""A book with sentences added, each of which holds two concepts that it already connects."""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from learnwalk.model.theory.refined.reach import with_edges
from learnwalk.network.mentions import Mentions
from learnwalk.network.temporal import Network
from learnwalk.report.partners import one_mention


class Edit(NamedTuple):
    kind: str
    """ "more" where the concept is taught, or "earlier" where its partner is."""
    concept: int
    partner: int
    after: int
    """The sentence that the new ones follow."""
    sentences: int


def edge_of(net: Network, edit: Edit) -> int:
    (arc,) = np.flatnonzero((net.arcs.tail == edit.concept) & (net.arcs.head == edit.partner))
    return int(arc) // 2


def edited(net: Network, edits: Iterable[Edit]) -> Network:
    """In the reading of `net`. Concepts keep their numbers; chapters and places are not moved."""
    unit = one_mention(net)
    # From the back, so that no edit moves the place of one still to be made.
    for edit in sorted(edits, key=lambda edit: -edit.after):
        edge, weight = edge_of(net, edit), net.weight.copy()
        first = net.first + edit.sentences * (net.first > edit.after)
        first[edge] = min(first[edge], edit.after + 1)
        weight[edge] += unit * edit.sentences
        mentions = net.mentions and _inserted(net.mentions, edit, unit)
        longer = replace(net, sentences=net.sentences + edit.sentences, mentions=mentions)
        net = with_edges(longer, weight, first)[0]
    return net


def _inserted(mentions: Mentions, edit: Edit, unit: float) -> Mentions:
    sentence, weight, size, concept = mentions
    group, count = np.searchsorted(sentence, edit.after, "right"), edit.sentences
    moved = sentence + count * (sentence > edit.after)
    return Mentions(
        np.insert(moved, group, edit.after + 1 + np.arange(count)),
        np.insert(weight, group, [unit] * count),
        np.insert(size, group, [2] * count),
        np.insert(concept, size[:group].sum(), sorted((edit.concept, edit.partner)) * count),
    )
