"""The files that the drawing operations leave, on whole, partial and damaged campaigns."""

import json
import re
import shutil
from unittest.mock import patch

import matplotlib
import pandas as pd
import pytest

from learnwalk.figures import rendering
from learnwalk.figures.paper import BOOK_FIGURES
from learnwalk.figures.paper.all_books import ALL_BOOKS_FIGURES

# Only the series of recall against effort has this reader, so there is little to draw.
ONE_READER = "--book synthetic --D 2 --seeds 3"


def contents(folder):
    files = (path for path in (folder.path / "figures").rglob("*") if path.is_file())
    return {path.relative_to(folder.path).as_posix(): path.read_bytes() for path in files}


def pdf_text(path):
    pdfium = pytest.importorskip("pypdfium2", reason="needs the extra `text`")
    return pdfium.PdfDocument(path)[0].get_textpage().get_text_range()


def test_every_figure_has_its_pdf_png_and_numbers(drawn):
    figures = drawn.path / "figures"
    expected = [(figures / "awkward", figure.name, figure.recipes) for figure in BOOK_FIGURES]
    expected += [(figures, figure.name, figure.tables) for figure in ALL_BOOKS_FIGURES]
    for folder, name, tables in [*expected, (figures, "books", ["books"])]:
        listed = json.loads((folder / "manifest.json").read_text())["files"]
        assert {f"{name}.pdf", f"{name}.png", *(f"{t}.csv" for t in tables)} <= listed.keys()
        assert (folder / f"{name}.png").read_bytes().startswith(b"\x89PNG")
        assert not re.search(rb"CreationDate|/Type3", (folder / f"{name}.pdf").read_bytes())
        assert all(len(pd.read_csv(folder / f"{table}.csv")) for table in tables)
    assert drawn.learnwalk("verify").status == 0


def test_only_partial_figures_say_so(drawn):
    figures = drawn.path / "figures"
    assert "PARTIAL" not in pdf_text(figures / "awkward" / "recall.pdf")
    assert "PARTIAL" in pdf_text(figures / "synthetic" / "recall.pdf")
    assert "PARTIAL" in pdf_text(figures / "all-recall.pdf")
    assert not (figures / "synthetic" / "precision.pdf").exists()


def test_figures_and_claims_name_the_reading(drawn):
    figures = drawn.path / "figures"
    assert "synthetic, the paper's reading, 3 replicas" in pdf_text(
        figures / "synthetic" / "recall.pdf"
    )
    for name in ("all-recall.pdf", "books.pdf"):
        assert "the paper's reading" in pdf_text(figures / name)
    assert set(pd.read_csv(figures / "claims.csv")["reading"]) == {"the paper's reading"}


def test_names_stay_text(drawn):
    folder = drawn.path / "figures"
    for name in ("awkward/exposure-nodes.csv", "all-exposure-nodes.csv"):
        cells = set(re.split("[,\n]", (folder / name).read_text()))
        assert {"'=SUM(A1)", "NA", "007", "<b>", "行列"} <= cells
        assert "=SUM(A1)" not in cells
    words = set(pdf_text(folder / "awkward" / "precision.pdf").split())
    assert {"=SUM(A1)", "<b>", "$x", "$a$", "$\\bad{$"} <= words


def test_an_empty_campaign_is_told_what_to_do(folder):
    said = folder.learnwalk("figures")
    assert said.status == 1
    assert "python init.py --preset quick" in said.err


def test_missing_jobs_are_named_with_a_command_that_makes_them(folder):
    folder.init(ONE_READER)
    said = folder.learnwalk("figures")
    assert said.status == 0
    assert "synthetic: 0 of 8 figures" in said.out
    assert "dilation: 3 jobs unfinished: learnwalk run" in said.out
    assert said.out.endswith("Figures: figures/index.html\n")
    assert json.loads((folder.path / "figures" / "manifest.json").read_text())["partial"]
    missing = pd.read_csv(folder.path / "figures" / "synthetic" / "missing.csv").query("D == 2")
    seeds = dict(zip(missing["state"], missing["seeds"], strict=True))
    assert seeds == {"unfinished": "0 to 2", "absent": "3 to 9"}

    (arguments,) = re.findall(r"dilation: 127 jobs absent: python init.py (.*)", said.out)
    assert "Added 127 jobs, found 3" in folder.init(arguments).out
    assert "dilation: 130 jobs unfinished" in folder.learnwalk("figures").out


def test_redrawing_does_only_what_changed_and_leaves_what_a_fresh_drawing_does(folder, monkeypatch):
    figures = folder.path / "figures"
    folder.init(ONE_READER)
    assert folder.learnwalk("run --jobs 1").status == 0
    recall = (figures / "synthetic" / "recall.png").stat()
    # This reader is in the forgetting series alone.
    folder.init("--book synthetic --alpha 0.01 --seeds 1")
    (figures / "books.pdf").write_text("altered")
    with patch.object(rendering, "render", wraps=rendering.render) as render:
        assert folder.learnwalk("run --jobs 1").status == 0
    assert render.call_count == len(["forgetting", "books"])
    assert (figures / "synthetic" / "recall.png").stat().st_mtime_ns == recall.st_mtime_ns

    before = contents(folder)
    shutil.rmtree(figures)
    monkeypatch.setattr("learnwalk.workers.available_cores", lambda: 2)
    with matplotlib.rc_context({"font.size": 30, "text.usetex": True, "savefig.bbox": "tight"}):
        assert "2 of 8 figures, 2 partial" in folder.learnwalk("figures").out
    assert contents(folder) == before

    damaged = folder.first("workspace/*/metrics.npz")
    damaged.write_bytes(damaged.read_bytes()[:-9])
    said = folder.learnwalk("figures")
    assert said.status == 1
    assert str(damaged) in said.err
    assert "learnwalk verify --repair" in said.err
    assert contents(folder) == before

    (folder.path / "figures" / "synthetic" / "mine.pdf").write_text("my own")
    shutil.rmtree(folder.path / "results")
    assert folder.learnwalk("figures").status == 0
    left = {name for name in contents(folder) if name.endswith(".pdf")}
    assert left == {"figures/books.pdf", "figures/synthetic/mine.pdf"}
