"""The shortcuts by which a canvas becomes files must not change what it shows."""

import io

import numpy as np
import pytest
from PIL import Image

from learnwalk.figures.canvas import Canvas
from learnwalk.figures.picture_files import DPI, render
from learnwalk.figures.style import house_style


@pytest.fixture(autouse=True)
def in_house_style():
    with house_style():
        yield


def sample():
    canvas = Canvas(1.5)
    labelled, bare = canvas.row(2, 0.2, 0.8)
    labelled.plot([0, 1], [0, 1000], "o-")
    labelled.set(xlabel="effort $D$", ylabel="recall α")
    bare.imshow(np.arange(6).reshape(2, 3))
    return canvas


def saved_by_matplotlib(suffix):
    file = io.BytesIO()
    sample().figure.savefig(file, format=suffix, dpi=DPI)
    return file


def test_the_png_has_the_pixels_and_resolution_of_matplotlibs_own():
    content = render(sample())["png"]
    Image.open(io.BytesIO(content)).verify()
    ours, theirs = Image.open(io.BytesIO(content)), Image.open(saved_by_matplotlib("png"))
    np.testing.assert_array_equal(ours, theirs.convert("RGB"))
    assert ours.info["dpi"] == theirs.info["dpi"]


def test_the_pdf_has_each_letter_within_a_point_of_matplotlibs_own():
    pdfium = pytest.importorskip("pypdfium2", reason="needs the extra `text`")
    ours, theirs = (
        pdfium.PdfDocument(content)[0].get_textpage()
        for content in (render(sample())["pdf"], saved_by_matplotlib("pdf").getvalue())
    )
    assert "recall α" in ours.get_text_range()
    assert ours.get_text_range() == theirs.get_text_range()
    for index in range(ours.count_chars()):
        assert ours.get_charbox(index) == pytest.approx(theirs.get_charbox(index), abs=1)


def test_fonts_that_earlier_pdfs_used_still_draw_every_letter():
    pdfium = pytest.importorskip("pypdfium2", reason="needs the extra `text`")
    # An accented letter refers to its parts by numbers, which differ in each PDF.
    for text in ("é", "abc é ü", r"é $\sqrt{2D\mathcal{E}}$"):
        canvas, theirs = Canvas(0.3), io.BytesIO()
        canvas.figure.text(0.1, 0.3, text)
        contents = [render(canvas)["pdf"], theirs]
        canvas.figure.savefig(theirs, format="pdf")
        ours, theirs = (pdfium.PdfDocument(each)[0].render(4).to_pil() for each in contents)
        assert np.min(ours) < 100
        np.testing.assert_array_equal(ours, theirs)
