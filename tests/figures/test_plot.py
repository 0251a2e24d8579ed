"""`lw.plot` draws means and spreads over seeds, and averages over nothing else."""

import io
import math
from itertools import product

import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure

from learnwalk import LearnwalkError, LearnwalkWarning
from learnwalk.figures.plot import plot


def table(**values):
    """Over the seeds 0 to 2, `firm` has the mean τ × threshold + 1 and the deviation 1."""
    axes = {"book": ["b"], "D": [1.0], "tail": [math.inf], "threshold": [1], "rule": ["plain"]}
    axes |= {"strict": [False], "seed": [0, 1, 2], "tau": [10, 20]} | values
    rows = pd.DataFrame(product(*axes.values()), columns=list(axes))
    return rows.assign(node_recall=rows.seed / 10, firm=rows.tau * rows.threshold + rows.seed)


def through_csv(rows):
    return pd.read_csv(io.StringIO(rows.to_csv()))


def lines_of(ax):
    return {line.get_label(): line.get_xydata().tolist() for line in ax.lines}


def ticks_of(ax):
    return [label.get_text() for label in ax.get_xticklabels()]


@pytest.mark.parametrize(
    "changed",
    [
        lambda rows: rows,
        through_csv,
        lambda rows: rows.sample(frac=1, random_state=0),
        lambda rows: rows[["firm", "tau", "seed", "threshold"]],
        lambda rows: rows.set_index(["threshold", "tau"]),
        lambda rows: rows.astype({"book": "category", "threshold": "category"}),
    ],
)
def test_each_line_is_the_mean_over_seeds_in_a_band_of_one_deviation(changed):
    ax = plot(changed(table(threshold=[2, 1])), "firm", by="threshold")
    assert lines_of(ax) == {
        "threshold = 1": [[10, 11], [20, 21]],
        "threshold = 2": [[10, 21], [20, 41]],
    }
    band = set(map(tuple, ax.collections[0].get_paths()[0].vertices))
    assert band == {(10, 10), (10, 12), (20, 20), (20, 22)}


def test_against_a_parameter_each_book_is_taken_at_its_own_end():
    rows = pd.concat([table(threshold=[1, 2]), table(book=["c"], threshold=[1, 2], tau=[3, 5])])
    ax = plot(rows, "firm", "threshold", "book")
    assert lines_of(ax) == {"book = b": [[1, 21], [2, 41]], "book = c": [[1, 6], [2, 11]]}
    assert ax.collections[0].get_segments()[0].tolist() == [[1, 20], [1, 22]]


@pytest.mark.parametrize("changed", [lambda rows: rows, through_csv])
@pytest.mark.parametrize(
    ("name", "value"),
    [("book", "c"), ("D", 2.0), ("tail", 1), ("threshold", 2), ("rule", "x"), ("strict", True)],
)
def test_a_parameter_that_varies_is_named_even_if_no_seed_or_tau_is_shared(name, value, changed):
    rows = changed(pd.concat([table(), table(**{name: [value]}, seed=[7], tau=[15])]))
    with pytest.raises(LearnwalkError, match=rf"average over {name} \(.*{value}"):
        plot(rows, "firm")
    assert len(plot(rows, "firm", by=name).lines) == 2


def test_rows_of_one_seed_are_never_averaged():
    rows = table(threshold=[1, 2])
    with pytest.raises(LearnwalkError, match="rows that differ in threshold"):
        plot(rows[["seed", "tau", "firm", "threshold"]], "firm")
    with pytest.raises(LearnwalkError, match="no seed or parameter tells them apart"):
        plot(rows[["seed", "tau", "firm"]], "firm")


@pytest.mark.parametrize(
    ("name", "values", "ticks"),
    [
        ("tail", [math.inf, 3, 0.5], ["0.5", "3", "∞"]),
        ("D", [0, 0.001, 0.1], ["0", "0.001", "0.1"]),
        ("strict", [True, False], ["False", "True"]),
        ("rule", ["b", "$a^$"], [r"\$a^\$", "b"]),
    ],
)
def test_values_that_fit_no_scale_are_spaced_evenly_and_named(name, values, ticks):
    ax = plot(table(**{name: values}), "firm", name)
    ax.figure.savefig(io.BytesIO())
    assert ticks_of(ax) == ticks
    assert ax.lines[0].get_xydata().tolist() == [[k, 21] for k in range(len(ticks))]


def test_values_that_span_decades_get_a_logarithmic_axis():
    assert plot(table(D=[0.1, 1, 10]), "firm", "D").get_xscale() == "log"


def test_a_table_of_replicas_brings_its_own_spread():
    rows = pd.DataFrame({"D": [1, 2], "replicas": 5, "tau": 9, "firm_mean": [3, 4], "firm_sd": 0.5})
    ax = plot(rows, "firm", "D")
    assert ax.collections[0].get_segments()[1].tolist() == [[2, 3.5], [2, 4.5]]
    assert "of 5 seeds" in ax.get_title("left")


@pytest.mark.parametrize("by", [["threshold", "strict"], ["strict", "threshold"]])
def test_no_two_lines_look_alike(by):
    ax = plot(table(threshold=range(8), strict=[True, False]), "firm", by=by)
    assert len({(line.get_color(), line.get_linestyle()) for line in ax.lines}) == 16


def test_given_axes_are_drawn_into_with_the_look_that_is_asked_for():
    ax = Figure().add_subplot()
    rows = table(threshold=range(4), strict=[True, False])
    assert plot(rows, "firm", by=["threshold", "strict"], ax=ax, ls="--") is ax
    assert {line.get_linestyle() for line in ax.lines} == {"--"}
    assert pyplot.get_fignums() == []


def test_rows_with_no_number_are_left_out_with_a_warning():
    rows = table().assign(firm=lambda rows: rows.firm.where(rows.seed < 2))
    with pytest.warns(LearnwalkWarning, match="Left out 2 rows"):
        assert plot(rows, "firm").lines[0].get_ydata().tolist() == [10.5, 20.5]


@pytest.mark.parametrize(
    ("rows", "columns", "message"),
    [
        (table(), ["frim"], "no column 'frim'. Did you mean 'firm'"),
        (table(), ["firm", "tau", "zzz"], "no column 'zzz'. It has book, D"),
        (table(), ["rule"], "does not hold numbers"),
        (table(), ["firm", "D", "D"], "different columns"),
        (table(), ["firm", "node_recall"], "node_recall is a metric"),
        (table().assign(firm=np.inf), ["firm"], "not a finite number in any"),
        (table()[:0], ["firm"], "the table is empty"),
        ("results.csv", ["firm"], "Expected a table, not str"),
    ],
)
def test_bad_arguments_are_named_and_leave_no_figure(rows, columns, message):
    with pytest.raises(LearnwalkError, match=message):
        plot(rows, *columns)
    assert pyplot.get_fignums() == []
