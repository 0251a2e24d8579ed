"""Count mentions into the edges of a network."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from learnwalk.errors import LearnwalkError
from learnwalk.limits import MAX_EDGES, MAX_PAIRS
from learnwalk.network.build import checked_fields, edge_fault, rows_of_four
from learnwalk.network.chapters import Place
from learnwalk.network.mentions import Mentions

Group = tuple[int, float, Sequence[str]]
"""A sentence, a weight and the distinct names that stand together."""


def sentence_groups(mentions: Sequence[Iterable[str]]) -> list[Group]:
    groups = ((sentence, 1.0, sorted(set(names))) for sentence, names in enumerate(mentions, 1))
    return [group for group in groups if group[2]]


def event_groups(events: Iterable[tuple[str, str, float, int]]) -> list[Group]:
    groups: list[Group] = []
    for source, target, weight, sentence in rows_of_four(events):
        if fault := edge_fault(source, target, weight, sentence):
            raise LearnwalkError(f"The event {source!r} – {target!r} is not valid: {fault}.")
        groups.append((int(sentence), float(weight), sorted((str(source), str(target)))))
    # Fully sorted, so that rounding does not depend on the order of the rows.
    return sorted(groups)


def numbered(groups: Sequence[Group]) -> tuple[Mentions, list[str]]:
    """The groups as arrays, and the names that their concepts count through."""
    names = sorted({name for _, _, members in groups for name in members})
    number = {name: index for index, name in enumerate(names)}
    mentions = Mentions(
        np.array([sentence for sentence, _, _ in groups], dtype=np.int64),
        np.array([weight for _, weight, _ in groups], dtype=np.float64),
        np.array([len(members) for _, _, members in groups], dtype=np.int64),
        np.array([number[name] for _, _, members in groups for name in members], dtype=np.int64),
    )
    return mentions, names


def counted_fields(
    mentions: Mentions,
    names: Sequence[str],
    sentences: int | None,
    concepts: Iterable[str],
    chapters: Iterable[tuple[str, int]],
    defined: Iterable[str],
    about: Mapping[str, str],
) -> dict[str, Any]:
    """The fields of the `Network` that has these mentions of `names`."""
    if (pairs := int((mentions.size * (mentions.size - 1) // 2).sum())) > MAX_PAIRS:
        raise LearnwalkError(
            f"Concepts stand together {pairs:,} times, and the limit is {MAX_PAIRS:,}. "
            "Use fewer concepts."
        )
    low, high, group = mentions.pairs()
    codes, earliest, inverse = np.unique(
        low * len(names) + high, return_index=True, return_inverse=True
    )
    if len(codes) > MAX_EDGES:
        raise LearnwalkError(
            f"The concepts form more than {MAX_EDGES:,} pairs, the limit. Use fewer concepts."
        )
    edges = zip(
        map(names.__getitem__, low[earliest].tolist()),
        map(names.__getitem__, high[earliest].tolist()),
        np.bincount(inverse, mentions.weight[group]).tolist(),
        mentions.sentence[group[earliest]].tolist(),
        strict=True,
    )
    last = int(mentions.sentence.max(initial=1))
    length = last if sentences is None else sentences
    fields = checked_fields(edges, length, [*names, *concepts], chapters, defined, about)
    if fields["sentences"] < last:
        raise LearnwalkError(
            f"The book is said to have {fields['sentences']:,} sentences, but concepts are "
            f"mentioned in sentence {last:,}. Give at least that many sentences."
        )
    number = {name: index for index, name in enumerate(fields["concepts"] + fields["left_out"])}
    renumbered = np.array([number[name] for name in names], dtype=np.int64)[mentions.concept]
    rising = renumbered[np.lexsort((renumbered, mentions.group))]
    return fields | {"mentions": mentions._replace(concept=rising)}


def runs_of(places: Iterable[tuple[str, str, str]]) -> tuple[tuple[int, Place], ...]:
    """Each sentence's place, kept only where it changes."""
    runs: list[tuple[int, Place]] = []
    for sentence, place in enumerate(places, 1):
        if not runs or runs[-1][1] != place:
            runs.append((sentence, Place(*place)))
    return tuple(runs)
