"""Theory and simulation give, on a real book, the values that tests/literal.py gave.

Those take a quarter of an hour, so reference_values.json stores them. To compute them again:

    PYTHONPATH=tests python tests/model/test_reference_values.py
"""

import json
from functools import cache
from math import inf
from pathlib import Path

import literal
import numpy as np
import pandas as pd
import pytest

import learnwalk as lw

STORED = Path(__file__).with_name("reference_values.json")
BOOK, WALKS = "austin", 100
# (D, alpha, beta)
THEORY_READERS = [
    (1, 0, inf),
    (0.1, 0, inf),
    (10, 0.001, inf),
    (1, 0, 0.2),
    (10, 0, 0),
    (1, 0.001, 1),
]
# (D, alpha, beta, gamma)
WALK_READERS = [
    (0.1, 0, inf, 0),
    (1, 0, inf, 0),
    (1, 0.001, inf, 0),
    (0.1, 0, 0.2, 0),
    (1, 0, 0.2, 0),
    (1, 0, 0, 0),
    (1, 0, inf, 0.6),
    (1, 0, 0.2, 0.9),
    (1, 0.001, 1, 0.5),
]


@cache
def book():
    """Return the network, and the two sentences at which values are compared."""
    net = lw.load_network(BOOK)
    return net, [net.sentences * 3 // 5, net.sentences]


@pytest.fixture(scope="module")
def reference():
    values = json.loads(STORED.read_text(encoding="utf-8"))
    assert values["digest"] == book()[0].digest, "The book has changed: compute the values again."
    return values


@pytest.mark.parametrize("reader", THEORY_READERS, ids=str)
def test_theory_equals_the_reference(reference, reader):
    net, taus = book()
    for tau in taus:
        expected = dict(
            zip(reference["metrics"], reference[f"theory {reader} at {tau}"], strict=True)
        )
        ours = lw.predict(net, *reader, taus=[tau])
        assert ours.iloc[0].to_dict() == pytest.approx(expected, abs=1e-8, rel=0)


@pytest.mark.parametrize("reader", WALK_READERS, ids=str)
def test_simulation_agrees_with_the_reference(reference, reader):
    net, taus = book()
    walks = lw.simulate_replicas(net, *reader, seeds=WALKS)
    for tau in taus:
        mean, sd = (
            pd.Series(reference[f"{statistic} {reader} at {tau}"], reference["metrics"])
            for statistic in ("mean", "sd")
        )
        ours = pd.concat([walk.metrics([tau]) for walk in walks])
        error = np.sqrt((ours.var() + sd**2) / WALKS)
        assert ((ours.mean() - mean).abs() <= 4 * error).all(), tau


def literal_values():
    """Yield each name and value of the stored file, computed by tests/literal.py alone."""
    net, taus = book()
    A, F = literal.dense(net)
    yield "digest", net.digest
    yield "metrics", list(literal.metrics(A, F, 0, A))
    for reader in THEORY_READERS:
        D, alpha, beta = reader
        for tau, E in zip(taus, literal.exposures(net, alpha * D, beta, taus), strict=True):
            values = literal.theory(A, F, tau, E, D).values()
            yield f"theory {reader} at {tau}", [round(float(value), 10) for value in values]
    for reader in WALK_READERS:
        rng, rows = np.random.default_rng(0), {tau: [] for tau in taus}
        for _ in range(WALKS):
            for tau, M in zip(taus, literal.walk(net, *reader, rng, taus).memories, strict=True):
                rows[tau].append(list(literal.metrics(A, F, tau, M).values()))
        for tau in taus:
            yield f"mean {reader} at {tau}", np.mean(rows[tau], axis=0).round(7).tolist()
            yield f"sd {reader} at {tau}", np.std(rows[tau], axis=0, ddof=1).round(7).tolist()


if __name__ == "__main__":
    lines = (f"{json.dumps(name)}: {json.dumps(value)}" for name, value in literal_values())
    STORED.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")
