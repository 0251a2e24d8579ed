"""Against values that a separate, literal transcription of the equations gave on a real book."""

import json

import numpy as np
import pandas as pd
import pytest

import learnwalk as lw


@pytest.fixture(scope="module")
def reference(data):
    return json.loads((data / "networks" / "hefferon-reference.json").read_text())


@pytest.fixture(scope="module")
def net(data, reference):
    return lw.load_network(data / "networks" / "hefferon.csv", sentences=reference["sentences"])


def test_theory_equals_the_reference(net, reference):
    assert reference["exposure"]
    for case in reference["exposure"]:
        ours = lw.predict(net, case["D"], case["alpha"], case["beta"], taus=[case["tau"]])
        assert ours.iloc[0].to_dict() == pytest.approx(case["value"], abs=1e-8, rel=0), case


def test_simulation_agrees_with_the_reference(net, reference):
    assert reference["simulation"]
    seeds = reference["seeds"]
    for case in reference["simulation"]:
        parameters = [case[name] for name in ("D", "alpha", "beta", "gamma")]
        walks = lw.simulate_replicas(net, *parameters, seeds=seeds)
        ours = pd.concat([walk.metrics([case["tau"]]) for walk in walks])
        error = np.sqrt((ours.var() + pd.Series(case["sd"]) ** 2) / seeds)
        assert ((ours.mean() - pd.Series(case["mean"])).abs() <= 4 * error).all(), case
