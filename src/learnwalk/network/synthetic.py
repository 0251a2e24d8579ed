"""Make seeded networks that look like a book's, for tests and for measuring speed."""

import numpy as np

from learnwalk.errors import LearnwalkError
from learnwalk.limits import MAX_CONCEPTS, MAX_SENTENCES
from learnwalk.network.temporal import Network

CHAPTERS = 8
CONCEPTS_PER_SENTENCE = 1.6
RECENT_SHARE = 0.2


def synthetic_network(concepts: int = 400, sentences: int = 8_000, seed: int = 0) -> Network:
    """Make the network of a random book, which describes no real one.

    New concepts arrive ever more slowly. A sentence mentions old favourites, by Zipf's law,
    and concepts that were introduced lately.

    Parameters
    ----------
    concepts : int, default 400
        The number of concepts, from 2.
    sentences : int, default 8000
        The length of the book, from 8.
    seed : int, default 0
        Fixes the random choices.

    Returns
    -------
    Network
        It has mentions, and eight chapters of equal length.

    Raises
    ------
    LearnwalkError
        If a size is too small, or past the limits.
    """
    if not (2 <= concepts <= MAX_CONCEPTS and CHAPTERS <= sentences <= MAX_SENTENCES):
        raise LearnwalkError(
            f"A synthetic network needs 2 to {MAX_CONCEPTS:,} concepts "
            f"and {CHAPTERS} to {MAX_SENTENCES:,} sentences."
        )
    rng = np.random.default_rng(seed)
    arrival = 1 + (0.95 * sentences * (np.arange(concepts) / concepts) ** 1.8).astype(int)
    arrival[:2] = 1
    known_by = np.searchsorted(arrival, np.arange(sentences + 1), side="right").tolist()
    names, mentions = [f"concept {k}" for k in range(concepts)], []
    for sentence in range(1, sentences + 1):
        old, known = known_by[sentence - 1], known_by[sentence]
        size = rng.poisson(CONCEPTS_PER_SENTENCE)
        zipf = ((known + 1) ** rng.random(size)).astype(int) - 1
        mentioned = set(np.where(rng.random(size) < RECENT_SHARE, known - 1 - zipf, zipf).tolist())
        if known > old:
            # An older companion keeps the network connected.
            mentioned |= {*range(old, known), int(max(old, 1) ** rng.random()) - 1}
        mentions.append([names[concept] for concept in mentioned])
    return Network.from_mentions(
        mentions,
        chapters=[(f"Part {k + 1}", 1 + k * sentences // CHAPTERS) for k in range(CHAPTERS)],
        about={"title": f"Synthetic network (seed {seed})"},
    )
