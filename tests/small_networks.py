"""Provide small networks for tests: some fixed, and Hypothesis strategies for any."""

import math

from hypothesis import strategies as st

import learnwalk as lw


def toy(scale=1):
    """Return a network with uneven weights, a late start, an island, and an edge at its end."""
    edges = [
        ("a", "b", 3, 2),
        ("b", "c", 1, 4),
        ("d", "e", 2, 5),
        ("a", "c", 5, 9),
        ("c", "d", 2, 9),
        ("b", "e", 1, 15),
        ("a", "e", 4, 20),
    ]
    return lw.Network.from_edges([(a, b, w * scale, first) for a, b, w, first in edges], 20)


def written(half_life):
    """Return a book with repeated pairs, sentences of three, a silent stretch and an island."""
    text = "a ab abc - ab de ab c bc cd abd de - - - ae ac bce ab ad"
    mentions = [set(word) - {"-"} for word in text.split()]
    return lw.Network.from_mentions(mentions).derive(half_life=half_life)


def pair(sentences):
    """Return a book of so many sentences whose only edge is in the first."""
    return lw.Network.from_edges([("a", "b", 1, 1)], sentences)


@st.composite
def networks(draw):
    """Draw a network of up to 8 concepts and 30 sentences, in the paper's reading."""
    size, sentences = draw(st.integers(2, 8)), draw(st.integers(2, 30))
    pairs = [(i, j) for j in range(size) for i in range(j)]
    chosen = draw(st.lists(st.sampled_from(pairs), min_size=1, unique=True))
    weight = st.sampled_from([1, 2, 7]) if draw(st.booleans()) else st.floats(0.01, 100)
    first = st.integers(1, sentences)
    edges = [(f"c{i}", f"c{j}", draw(weight), draw(first)) for i, j in chosen]
    return lw.Network.from_edges(edges, sentences)


@st.composite
def logs(draw):
    """Draw a network of up to 8 concepts from a log of events, with growing or fading weights."""
    size, sentences = draw(st.integers(2, 8)), draw(st.integers(2, 30))
    pair = st.sampled_from([(f"c{i}", f"c{j}") for j in range(size) for i in range(j)])
    weight = st.sampled_from([1, 2]) if draw(st.booleans()) else st.floats(0.01, 100)
    rows = draw(st.lists(st.tuples(pair, weight, st.integers(1, sentences)), min_size=1))
    net = lw.Network.from_events([(*names, w, at) for names, w, at in rows], sentences)
    return net.derive(half_life=draw(st.sampled_from([math.inf, 50, 2, 0.3, 0.01])))


efforts = st.sampled_from([0.5, 0.7, 1, 2.3, 10])
forgetting = st.sampled_from([0, 0.01, 0.3, 1])
shuffling = st.sampled_from([0, 1e-4, 0.2, 3, 50, math.inf])
reinforcement = st.sampled_from([0, 0.5, 1])
