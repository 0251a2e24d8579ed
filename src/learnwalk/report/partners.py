"""The concept that a book ties most closely to another, where it teaches that one."""

import math

import numpy as np
from numpy.typing import NDArray

from learnwalk.network.temporal import Network
from learnwalk.report.key_concepts import MIN_DEFINED_SHARE
from learnwalk.report.names import holds_name
from learnwalk.report.passages import PASSAGE, taught_at, uses_in_passage, uses_of

SURROUNDINGS = 2 * PASSAGE
# A word in passing is used no more around a passage than anywhere else.
MIN_USES_AROUND, MIN_LIFT = 3, 2.5
BONUS = 1.5


def closest_tie(net: Network, concept: int) -> int | None:
    """None where the passage ties the concept to nothing but passing words."""
    taught, uses = int(taught_at(net)[concept]), uses_of(net)
    passage = uses_in_passage(net, concept)
    arcs = np.flatnonzero(net.arcs.tail == concept)
    heads = net.arcs.head[arcs]
    rows = uses[heads]
    shared = rows[:, passage].sum(axis=1)
    around = rows[:, max(taught - SURROUNDINGS, 0) : taught + SURROUNDINGS + 1]
    near = around.sum(axis=1)
    lift = (near - 1).clip(min=0) / around.shape[1] / (rows.sum(axis=1) / uses.shape[1])
    # In a short text everything is around the passage.
    least_lift = min(MIN_LIFT, net.sentences / around.shape[1] / 10)
    in_definition = rows[:, [taught]].sum(axis=1)
    repeats = net.arcs.weight[arcs] / one_mention(net)
    tied = (shared > 0) & (in_definition + repeats >= 2)
    # A list of edges hides all uses but those that make a new edge.
    topical = ((near >= MIN_USES_AROUND) & (lift >= least_lift)) | (net.mentions is None)
    closeness = (shared + in_definition + np.log2(repeats)) * np.log(2 + np.minimum(lift, 50))
    scored = [
        (closeness[at] * _standing(net, concept, int(heads[at]), passage), at)
        for at in np.flatnonzero(tied & topical).tolist()
    ]
    score, best = max(scored, default=(0, 0))
    return int(heads[best]) if score else None


def one_mention(net: Network) -> float:
    """Weights that are not counts have no unit, so the weakest edge stands for one mention."""
    return float(net.weight.min()) if (net.weight % 1).any() else 1.0


def _standing(net: Network, concept: int, partner: int, passage: NDArray) -> float:
    """How surely the partner is a term of the subject, and 0 if it is no use as one."""
    own, name = net.concepts[concept], net.concepts[partner]
    is_phrase = " " in name
    # "Use both *vector sum* and *sum*" asks for nothing.
    if holds_name(own, name) or holds_name(name, own):
        return is_phrase / BONUS
    # "Smaller pieces" counts as a use of *small*, but names no such idea.
    text = " ".join(net.quotes.get(sentence, "") for sentence in passage.tolist()).strip()
    forms = (name, *net.synonyms.get(name, ()))
    if text and not is_phrase and not any(holds_name(text, form) for form in forms):
        return 0
    in_heading = holds_name(net.place(int(taught_at(net)[concept])).heading, name)
    signs = (name in net.defined) + is_phrase + in_heading
    return math.pow(BONUS, signs) if signs or len(net.defined) < MIN_DEFINED_SHARE * net.n else 0
