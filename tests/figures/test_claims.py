"""Each claim measures what it says, and can hold, fail or go unmeasured."""

import math
from itertools import product
from pathlib import Path

import pandas as pd
import pytest

from learnwalk.figures.claims import claims_table, judge, judge_refined
from learnwalk.figures.paper import ALL_CLAIMS

INF = math.inf


def frame(columns, *rows):
    return pd.DataFrame(rows, columns=columns.split())


def curves(metric, D, **methods):
    rows = [
        (method, D, 0.2, 10 * (place + 1), value)
        for method, values in methods.items()
        for place, value in enumerate(values)
    ]
    return frame(f"method D beta tau {metric}", *rows)


def gap_at_one_point(metric):
    return lambda x: curves(metric, 1, mean=[0.2, 0.5 - x, 0.6], exposure=[0.2, 0.5, 0.6])


def gap_on_average(theory):
    def table(x):
        skimmed = curves("precision", 0.1, mean=[0, 0], **{theory: [1, 1]})
        studied = curves("precision", 10, mean=[0.5, 0.5 - 2 * x], **{theory: [0.5, 0.5]})
        return pd.concat([skimmed, studied])

    return table


def over_bound(metric, bound):
    rows = [("exposure", 10, 0.9, 0.1), ("mean", 1, 0.1, 0.5)]
    return lambda x: frame(f"method D {metric} {bound}", *rows, ("mean", 10, 0.8 + x, 0.8))


def classified(static):
    """Exposure picks the first item and its rival the second, so only those two count."""
    return lambda x: frame(
        f"D exposure {static} probability",
        (2, 0.6, 1, 0.5 + x),
        (2, 0.4, 9, 0.5 - x),
        *[(2, 0.1, 1, 0.0)] * 2,
    )


def correlated(static):
    orders = {0.8: [1, 2, 40, 3], 0.6: [2, 1, 40, 3]}
    return lambda x: pd.DataFrame({static: [1, 2, 3, 4], "exposure": orders[x]})


def collapse(metric):
    columns = f"D D_alpha alpha gamma beta {metric} {metric}_theory"
    return lambda x: frame(columns, (1, 1, 0, 0, INF, 0, 1), (1, 0.1, 0.1, 0.9, INF, 0.5 - x, 0.5))


def reversal(column, sign):
    """Standard errors of 0.03 and 0.04 excuse a step of 0.1."""
    return lambda x: frame(
        f"method D beta {column} {column}_se",
        ("mean", 1, INF, 0.5 - sign * (x + 0.1), 0.03),
        ("mean", 1, 0.2, 0.5, 0.04),
        ("mean", 1, 0.1, 0.5 - sign * 0.4, 0.0),
        ("mean", 10, 0.2, 0.5 - sign * 0.4, 0.0),
    ).assign(final_precision_se=lambda table: table[f"{column}_se"])


def area(metric):
    return lambda x: curves(metric, 1, mean=[0.3, 0.1 - 0.4 * x], exposure=[0.1, 0.3])


def peak(metric):
    return lambda x: curves(metric, 1, mean=[float(k == 4 * x) for k in (1, 2, 3, 4)])


def tradeoff(precision=0.4, prediction=0.2, beta=0.001):
    return frame(
        "method beta final_precision peak_prediction_precision",
        ("mean", beta, 0.0, 0.9),
        ("mean_field", beta, precision, prediction),
        ("mean_field", INF, 1.0, 0.0),
    )


def asymmetry(null=1.0, plain=8.0, shuffled=1.0):
    ratios = zip(product([INF, 0.2], [0, 0.9]), [null, plain, 0.9, shuffled], strict=True)
    rows = [
        (*reader, *binned)
        for reader, ratio in ratios
        for binned in ((3, 0.0, 1.0), (1, 8 * ratio, 5.0))
    ]
    return frame("beta gamma edges variance variance_theory", *rows)


# A table in which the claim's quantity is x, an x that holds, and one that fails.
CASES = {
    "node-recall-theory": (gap_at_one_point("node_recall"), 0.04, 0.06),
    "edge-recall-theory": (gap_at_one_point("edge_recall"), 0.04, 0.06),
    "skimming": (lambda x: curves("node_recall", 0.1, mean=[0, x], exposure=[1, 1]), 0.5, 0.3),
    "node-jensen-bound": (over_bound("node_recall", "node_recall_bound"), -0.01, 0.01),
    "edge-jensen-bound": (over_bound("edge_recall", "edge_recall_bound"), -0.01, 0.01),
    "edge-approximate-bound": (over_bound("edge_recall", "edge_recall_approximation"), -0.01, 0.01),
    "node-classifier": (classified("strength"), 0.1, 0),
    "edge-classifier": (classified("weight"), 0.1, -0.1),
    "node-correlation": (correlated("strength"), 0.8, 0.6),
    "edge-correlation": (correlated("weight"), 0.8, 0.6),
    "memory-plateau": (
        lambda x: frame(
            "method D alpha D_alpha sentences",
            ("mean", 0.1, 0.01, 0.06, 1000),
            ("mean", 1, 0.01, 0.1 * (1 - x), 1000),
        ),
        0.09,
        0.11,
    ),
    "node-forgetting-collapse": (collapse("node_recall"), 0.04, 0.06),
    "edge-forgetting-collapse": (collapse("edge_recall"), 0.04, 0.06),
    "shuffled-node-recall": (gap_at_one_point("node_recall"), 0.04, 0.06),
    "precision-theory": (gap_on_average("exposure"), 0.04, 0.06),
    "precision-mean-field": (gap_on_average("mean_field"), 0.04, 0.06),
    "precision-monotone": (reversal("final_precision", 1), -0.01, 0.01),
    "prediction-monotone": (reversal("peak_prediction_precision", -1), -0.01, 0.01),
    "prediction-precision-theory": (area("prediction_precision_taught"), 0.09, 0.11),
    "prediction-recall-theory": (area("prediction_recall"), 0.09, 0.11),
    "prediction-precision-peak": (peak("prediction_precision_taught"), 0.25, 0.5),
    "prediction-recall-peak": (peak("prediction_recall"), 0.75, 0.5),
    "triangle-closure": (
        lambda x: frame(
            "position exposure", ("real", 9), ("closure", x / 10), ("other", 0.1)
        ).assign(beta=0.2),
        2.1,
        1.9,
    ),
    "lowest-precision": (lambda x: tradeoff(precision=x), 0.31, 0.29),
    "highest-prediction": (lambda x: tradeoff(prediction=x), 0.3, 0.32),
    "exchange-rate": (lambda x: tradeoff(prediction=0.6 / x), 3, 2),
    "self-overlap-collapse": (collapse("self_overlap"), 0.04, 0.06),
    "cross-overlap-collapse": (collapse("cross_overlap"), 0.04, 0.06),
    "shuffling-mitigates": (
        lambda x: collapse("self_overlap")(-x).assign(beta=0.2, D=1),
        0.01,
        -0.01,
    ),
    "asymmetry-null": (lambda x: asymmetry(null=x), 0.95, 0.85),
    "symmetry-breaking": (lambda x: asymmetry(plain=x), 2.1, 1.9),
    "asymmetry-reduced": (lambda x: asymmetry(shuffled=8 / x), 2.1, 1.9),
    "symmetry-restored": (lambda x: asymmetry(shuffled=x), 1.05, 1.15),
}
BY_NAME = {claim.name: claim for claim in ALL_CLAIMS}


@pytest.mark.parametrize("claim", ALL_CLAIMS, ids=BY_NAME)
def test_every_verdict_is_possible(claim):
    table, good, bad = CASES[claim.name]
    assert judge(claim, {claim.table: table(good)}) == (pytest.approx(good), "holds")
    assert judge(claim, {claim.table: table(bad)}) == (pytest.approx(bad), "fails")
    assert judge(claim, {})[1] == "not measured"


def as_refined(table):
    """With the refined theory where the paper's was."""
    table = table.replace(dict.fromkeys(("exposure", "mean_field"), "refined"))
    return table.rename(columns=lambda name: name.replace("_theory", "_refined"))


@pytest.mark.parametrize("name", [claim.name for claim in ALL_CLAIMS if claim.refined])
def test_the_refined_theory_is_held_to_the_same_range(name):
    claim, (table, good, bad) = BY_NAME[name], CASES[name]
    for value, verdict in ((good, "holds"), (bad, "fails")):
        tables = {claim.table: as_refined(table(value))}
        assert judge_refined(claim, tables) == (pytest.approx(value), verdict)


@pytest.mark.parametrize(
    ("paper", "refined", "mended"),
    [(0.06, 0.04, "yes"), (0.06, 0.07, "no"), (0.06, math.nan, "no"), (0.04, 0.01, "")],
)
def test_only_a_failure_can_be_mended(paper, refined, mended):
    columns = "method alpha gamma beta node_recall node_recall_theory node_recall_refined"
    table = frame(columns, ("mean", 0.1, 0, INF, 0, paper, refined))
    table = table.assign(
        edge_recall=0, edge_recall_theory=0, edge_recall_refined=0, D=1, D_alpha=0.1
    )
    found = claims_table(ALL_CLAIMS, {"forgetting-collapse": table}, set()).set_index("claim")
    assert found["mended"]["node-forgetting-collapse"] == mended
    assert found["refined_verdict"]["exchange-rate"] == "does not apply"


def test_weak_reinforcement_alone_mends_nothing():
    rows = [(0.5, INF, 0.3, 0.3), (0.9, INF, 0.1, math.nan)]
    tables = {
        "reinforcement-collapse": frame("gamma beta self_overlap self_overlap_refined", *rows)
    }
    assert judge_refined(BY_NAME["self-overlap-collapse"], tables)[1] == "not measured"


def test_complete_recall_does_not_break_a_bound_that_is_all_but_one():
    table = frame("method node_recall node_recall_bound", ("mean", 1.0, 1 - 1e-12))
    assert judge(BY_NAME["node-jensen-bound"], {"recall-against-effort": table}) == (0, "holds")


@pytest.mark.parametrize(
    ("name", "table"),
    [
        ("symmetry-restored", asymmetry().assign(variance=math.nan)),
        ("symmetry-restored", asymmetry().query("gamma == 0")),
        ("symmetry-breaking", asymmetry().query("gamma == 0")),
        ("lowest-precision", tradeoff(beta=0.2)),
        ("precision-monotone", reversal("final_precision", 1)(0).query("beta == 0.2")),
        ("node-forgetting-collapse", collapse("node_recall")(0).query("alpha == 0")),
    ],
)
def test_no_verdict_without_the_rows_that_could_refute_it(name, table):
    assert judge(BY_NAME[name], {BY_NAME[name].table: table})[1] == "not measured"


@pytest.mark.parametrize(
    ("name", "weak"),
    [
        ("edge-approximate-bound", {"D": 0.2}),
        ("edge-approximate-bound", {"edge_recall_approximation": 0.3}),
        ("node-classifier", {"D": 0.1}),
        ("edge-classifier", {"D": 100}),
        ("node-forgetting-collapse", {"D_alpha": 0.99}),
        ("shuffled-node-recall", {"beta": INF}),
        ("precision-theory", {"beta": 10}),
        ("precision-mean-field", {"beta": 10}),
        ("precision-monotone", {"final_precision_se": math.nan}),
        ("prediction-monotone", {"D": [1, 1, 10, 10]}),
        ("prediction-recall-theory", {"beta": 10}),
        ("prediction-recall-peak", {"D": 0.1}),
        ("prediction-precision-peak", {"tau": [20, 20, 40, 40]}),
        ("triangle-closure", {"beta": 10}),
        ("highest-prediction", {"beta": [0.2, 0.2, INF]}),
        ("exchange-rate", {"beta": [0.001, 0.001, 0.2]}),
        ("cross-overlap-collapse", {"gamma": 0.1}),
        ("shuffling-mitigates", {"gamma": 0.1}),
        ("shuffling-mitigates", {"beta": 10}),
        ("symmetry-breaking", {"gamma": 0.1}),
        ("asymmetry-reduced", {"gamma": 0.1}),
        ("symmetry-restored", {"beta": 10}),
    ],
)
def test_no_verdict_unless_the_premise_is_met(name, weak):
    claim, (table, good, bad) = BY_NAME[name], CASES[name]
    for value in (good, bad):
        assert judge(claim, {claim.table: table(value).assign(**weak)})[1] == "not measured"


def test_the_docs_give_every_claim_with_its_range():
    page = (Path(__file__).parents[2] / "docs/evidence/claims.md").read_text(encoding="utf-8")
    for claim in ALL_CLAIMS:
        assert f"| {claim.statement} | {claim.quantity} | {claim.rule} |" in page
        assert not claim.premise or f"| {claim.premise.words} |" in page
