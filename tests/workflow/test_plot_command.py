"""`learnwalk plot` draws what `lw.plot` draws, for the jobs that its filters choose."""

import numpy as np
import pytest
from matplotlib import pyplot

import learnwalk as lw


def test_the_picture_is_that_of_the_filtered_results(finished):
    said = finished.learnwalk("plot memories --by D --alpha 0.01 -f beta 0.5 --out new/a.png")
    assert said == (0, "Wrote new/a.png.\n", "")
    ax = lw.plot(lw.results(finished.path, alpha=0.01, beta=0.5), "memories", by="D")
    ax.figure.savefig(finished.path / "b.png")
    pyplot.close(ax.figure)
    drawn, expected = (pyplot.imread(finished.path / name) for name in ("new/a.png", "b.png"))
    assert np.array_equal(drawn, expected)


@pytest.mark.parametrize(
    ("table", "suffix", "start"), [("summary", "pdf", b"%PDF"), ("theory", "svg", b"<?xml")]
)
def test_tables_of_settings_are_drawn_against_a_parameter(finished, table, suffix, start):
    command = f"plot node_recall --table {table} --x beta --by D alpha --out a.{suffix}"
    assert finished.learnwalk(command).status == 0
    assert (finished.path / f"a.{suffix}").read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("memories --by D --alpha 0 --out a.png", "average over beta"),
        ("memoires --out a.png", "Did you mean 'memories'"),
        ("memories --D 7 --out a.png", "No finished results match"),
        ("memories --out a.csv", "must end in .png, .pdf or .svg"),
    ],
)
def test_a_plot_that_cannot_be_drawn_says_why_and_writes_nothing(finished, arguments, message):
    said = finished.learnwalk(f"plot {arguments}")
    assert said.status != 0
    assert message in said.err
    assert not list(finished.path.glob("a.*"))
