"""What each reader learns: in all, by chapter, and of each concept and connection."""

import numpy as np
import pandas as pd

from learnwalk.model.metrics import METRICS
from learnwalk.model.parameters import Reader
from learnwalk.model.simulation.simulate import walks
from learnwalk.model.simulation.walk import measure
from learnwalk.model.theory.refined.weights import ratio
from learnwalk.network.temporal import Network
from learnwalk.report.audience import SURE, Audience, column
from learnwalk.report.book import Book
from learnwalk.report.chances import Chances, affordable_walks, chances_at, chances_by_reading
from learnwalk.report.effort import effort_needed
from learnwalk.report.key_concepts import Keys, causes
from learnwalk.report.outline import Outline
from learnwalk.report.passages import teaching_table

MAX_SIMULATED = 200


def reader_table(net: Network, chances: dict[Reader, Chances], keys: Keys) -> pd.DataFrame:
    """Mean numbers by theory, and beside them the range of simulated readers."""
    return pd.DataFrame(
        {
            **reader._asdict(),
            "concepts": concept.sum(),
            "key_concepts": concept[keys.is_key].sum(),
            "connections": arc.sum() / 2,
            "sure_concepts": (concept >= SURE).sum(),
            "concepts_in_common": float(ratio(concept @ concept, concept.sum())),
            "connections_in_common": float(ratio(arc @ arc, arc.sum())),
            **_simulated(net, reader),
        }
        for reader, (concept, arc) in chances.items()
    )


def chapter_table(net: Network, outline: Outline, chances: dict[Reader, Chances]) -> pd.DataFrame:
    chapter, count = outline.holding(net.introduced), len(outline.titles)
    table = pd.DataFrame(
        {
            "chapter": outline.titles,
            "first_sentence": outline.first,
            "last_sentence": outline.last,
            "new_concepts": np.bincount(chapter, minlength=count),
        }
    )
    for reader, final in chances.items():
        so_far = chances_at(net, reader, outline.last)
        at_once = so_far[chapter, np.arange(net.n)]
        table[column("new_known_after_chapter", reader)] = np.bincount(chapter, at_once, count)
        table[column("new_known_after_book", reader)] = np.bincount(chapter, final.concept, count)
        table[column("all_known_after_chapter", reader)] = so_far.sum(axis=1)
    return table


def concept_table(
    book: Book, audience: Audience, chances: dict[Reader, Chances], keys: Keys
) -> pd.DataFrame:
    net, outline = book.net, book.outline
    effort = effort_needed(net, audience.main)
    under_exposed = chances[audience.main].concept < SURE
    return pd.DataFrame(
        {
            "concept": net.concepts,
            "key": keys.is_key,
            "chapter": outline.titles_at(net.introduced),
            "first_sentence": net.introduced,
            "pairings": net.strength,
            **{column("chance", reader): own.concept for reader, own in chances.items()},
            "effort_for_90": effort,
            "out_of_reach": np.isnan(effort),
            "cause": np.where(under_exposed, causes(net, audience.main), ""),
            "sentences": np.nan if net.mentions is None else net.sentence_counts,
            **chances_by_reading(book, audience.main),
        }
    ).join(teaching_table(net, outline))


def connection_table(
    net: Network, outline: Outline, chances: dict[Reader, Chances]
) -> pd.DataFrame:
    """The strongest first. A chance is the mean of the two directions'."""
    names = np.array(net.concepts, dtype=object)
    table = pd.DataFrame(
        {
            "source": names[net.source],
            "target": names[net.target],
            "chapter": outline.titles_at(net.first),
            "first_sentence": net.first,
            "weight": net.weight,
        }
    )
    for reader, own in chances.items():
        table[column("chance", reader)] = own.arc.reshape(-1, 2).mean(axis=1)
    return table.sort_values("weight", ascending=False, kind="stable", ignore_index=True)


def _simulated(net: Network, reader: Reader) -> dict[str, float]:
    """The concepts that walks learn. There are none where walks would take too long."""
    count = affordable_walks(net, reader, MAX_SIMULATED)
    summary = [0, np.nan, np.nan, np.nan]
    if count:
        end, recall = np.array([net.sentences]), METRICS.index("node_recall")
        known = [net.n * measure(walk, end)[0, recall] for walk in walks(net, reader, range(count))]
        summary = [count, np.mean(known), *np.quantile(known, [0.05, 0.95])]
    names = ("simulated_readers", "simulated_mean", "simulated_low", "simulated_high")
    return dict(zip(names, summary, strict=True))
