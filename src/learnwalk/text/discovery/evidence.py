"""What the uses of a phrase say about whether it names a concept."""

import math
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

from learnwalk.text.discovery.definitions import definition_strength
from learnwalk.text.discovery.phrases import Use, is_content, neighbours
from learnwalk.text.languages.english import BE, DETERMINERS
from learnwalk.text.lemmas import Key
from learnwalk.text.prose import Prose


class Evidence(NamedTuple):
    log_uses: float
    log_whole_uses: float
    """Those with no content word on either side, where it is no fragment of a longer phrase."""
    rarity: float
    """The mean of −log10 of its words' frequencies in general English."""
    burstiness: float
    """How much closer together its uses are than if they were spread evenly."""
    definition: float
    nominal: float
    """The share of uses after a determiner or "is", where verbs and adverbs seldom stand."""
    attribute: float
    """The share of uses of the form "the X of"."""
    compound: float
    """1 for several words, unless "of" joins them."""


WEIGHTS = Evidence(
    log_uses=0.6,
    log_whole_uses=0.7,
    rarity=0.5,
    burstiness=0.5,
    definition=2.0,
    nominal=0.7,
    attribute=1.0,
    compound=0.9,
)
"""Rounded from a fit to one book. docs/extraction.md says which, and how others fare."""

# As if this many more uses were evenly spread: the few words of one anecdote are no burst.
_DOUBT = 3


def score(key: Key, uses: list[Use], prose: Prose) -> float:
    return sum(w * x for w, x in zip(WEIGHTS, _evidence(key, uses, prose), strict=True))


def _evidence(key: Key, uses: list[Use], prose: Prose) -> Evidence:
    around = [neighbours(use, prose) for use in uses]
    whole = sum(not is_content(before) and not is_content(after) for before, after in around)
    even_gap = len(prose.lemmas) / len(uses)
    gaps = [b.sentence - a.sentence for a, b in pairwise(uses) if b.sentence > a.sentence]
    return Evidence(
        log_uses=math.log(len(uses)),
        log_whole_uses=math.log1p(whole),
        rarity=fmean(-math.log10(prose.language.frequency(word)) for word in key if word != "of"),
        burstiness=sum(math.log(even_gap / gap) for gap in gaps) / (len(gaps) + _DOUBT),
        definition=definition_strength(uses, prose),
        nominal=fmean(before in DETERMINERS or before in BE for before, _ in around),
        attribute=fmean(before in DETERMINERS and after == "of" for before, after in around),
        compound=len(key) > 1 and "of" not in key,
    )
