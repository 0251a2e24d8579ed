"""A canvas as the bytes of its files. The same canvas always gives the same bytes."""

import gc
import hashlib
import io
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import matplotlib
import PIL
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.backends.backend_pdf import FigureCanvasPdf
from PIL import Image

from learnwalk.figures.canvas import Canvas
from learnwalk.figures.pdf_fonts import quick_embedding
from learnwalk.figures.style import house_style

FORMATS = ("pdf", "png", "webp")
DPI = 250
# The page holds these small copies, so that it stays light with many books.
PREVIEW_WIDTH = 1350
# WebP's limit, which the comparison of some sixty books would pass.
PREVIEW_HEIGHT = 16_383


def render(canvas: Canvas) -> dict[str, bytes]:
    """By each of `FORMATS`."""
    pdf, png, preview = (io.BytesIO() for _ in FORMATS)
    figure = canvas.figure
    figure.set_dpi(DPI)
    pixels, size = FigureCanvasAgg(figure).print_to_buffer()
    image = Image.frombytes("RGB", size, pixels, "raw", "RGBX")
    image.save(png, "png", dpi=(DPI, DPI), compress_level=3)
    image.thumbnail((PREVIEW_WIDTH, PREVIEW_HEIGHT), Image.Resampling.HAMMING, None)
    image.save(preview, "webp", quality=82, method=2)
    with quick_embedding():
        FigureCanvasPdf(figure).print_figure(
            pdf, format="pdf", dpi=DPI, metadata={"CreationDate": None}
        )
    return dict(zip(FORMATS, (file.getvalue() for file in (pdf, png, preview)), strict=True))


@cache
def load_fonts() -> None:
    """Load the fonts and the parser of mathematics, so that forks need not each do it."""
    with house_style():
        canvas = Canvas(0.1)
        canvas.add_heading("$D$", "a")
        render(canvas)


@cache
def code_checksum() -> str:
    """Of all that turns tables into pictures, so that an upgrade or an edit draws them anew."""
    checksum = hashlib.sha256(f"{matplotlib.__version__} {PIL.__version__}".encode())
    for source in sorted(Path(__file__).parent.rglob("*.py")):
        checksum.update(source.read_bytes())
    return checksum.hexdigest()


@contextmanager
def seldom_collecting() -> Iterator[None]:
    """A figure is many thousand small objects, which would set off collection all the time."""
    thresholds = gc.get_threshold()
    gc.set_threshold(200_000)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)
