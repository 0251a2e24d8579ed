"""Turn a canvas into the bytes of a PDF, a PNG and a small WebP.

The same canvas always gives the same bytes. `savefig` would give the same pictures, and all that
is done differently here only saves time.
"""

import io
import struct
import zlib
from collections import UserDict
from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from functools import cache
from typing import Any

import numpy as np
from fontTools import subset
from fontTools.ttLib import TTFont
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.backends.backend_pdf import FigureCanvasPdf
from PIL import Image

from learnwalk.figures.canvas import Canvas
from learnwalk.figures.style import house_style

FORMATS = ("pdf", "png", "webp")
DPI = 250
# The page holds small WebP copies, so that it stays light with many books.
PREVIEW_WIDTH = 1350
# WebP's limit, which a figure of some sixty books would pass.
PREVIEW_HEIGHT = 16_383

_METRES_PER_INCH = 0.0254
# A font's rules for placing glyphs, which a PDF has placed already.
_UNUSED_TABLES = ("GSUB", "GPOS", "GDEF", "MATH", "kern")
# Subsetting gives these new contents and changes none in place, so shallow copies are enough.
_SHARED_TABLES = ("post", "hmtx", "cmap", "glyf")


def render(canvas: Canvas) -> dict[str, bytes]:
    """Return the bytes of a canvas as a PDF, a PNG and a small WebP, by their suffixes."""
    figure, pdf = canvas.figure, io.BytesIO()
    figure.set_dpi(DPI)
    every_axis = [axis for ax in figure.axes for axis in (ax.xaxis, ax.yaxis)]
    for axis in every_axis:
        if not axis.get_label_text():
            _pin_label(axis)
    pixels = FigureCanvasAgg(figure)
    pixels.draw()
    image = Image.frombytes("RGB", pixels.get_width_height(), pixels.buffer_rgba(), "raw", "RGBX")
    for axis in every_axis:
        _pin_label(axis)
    with _quick_font_embedding():
        FigureCanvasPdf(figure).print_figure(
            pdf, format="pdf", dpi=DPI, metadata={"CreationDate": None}
        )
    return {"pdf": pdf.getvalue(), "png": _png(image), "webp": _preview(image)}


@cache
def load_fonts() -> None:
    """Load the fonts and the parser of mathematics once, so that forked workers need not."""
    with house_style():
        canvas = Canvas(0.1)
        canvas.add_heading("$D$", "a")
        render(canvas)


def _pin_label(axis: Axis) -> None:
    """Keep an axis's label where it is, so that no later drawing measures the ticks to place it."""
    to_panel = axis.label.get_transform() + axis.axes.transAxes.inverted()
    axis.set_label_coords(*to_panel.transform(axis.label.get_position()))


def _png(image: Image.Image) -> bytes:
    """Return an RGB image as a PNG whose rows are compressed as they are.

    Pillow always tries five filters on each row. For line art that takes three times as long, and
    gives no smaller a file.
    """
    # Each row begins with the number of its filter, and 0 is none.
    rows = np.pad(np.asarray(image).reshape(image.height, -1), ((0, 0), (1, 0)))
    per_metre = round(DPI / _METRES_PER_INCH)
    chunks = (
        b"IHDR" + struct.pack(">2I5B", *image.size, 8, 2, 0, 0, 0),  # 8 bits each of R, G and B.
        b"pHYs" + struct.pack(">2IB", per_metre, per_metre, 1),
        b"IDAT" + zlib.compress(rows.data, level=1),
        b"IEND",
    )
    framed = ((len(each) - 4).to_bytes(4) + each + zlib.crc32(each).to_bytes(4) for each in chunks)
    return b"".join([b"\x89PNG\r\n\x1a\n", *framed])


def _preview(image: Image.Image) -> bytes:
    """Shrink an image in place to the size that the page shows, and return it as a WebP."""
    file = io.BytesIO()
    image.thumbnail((PREVIEW_WIDTH, PREVIEW_HEIGHT), Image.Resampling.HAMMING, None)
    image.save(file, "webp", quality=82, method=0)
    return file.getvalue()


@contextmanager
def _quick_font_embedding() -> Iterator[None]:
    """Let the PDFs that are written in this block share fonts that were parsed once.

    Matplotlib has fontTools parse each whole font again for every file, which takes most of a PDF's
    time. It has no option for that, so the function that opens a font is replaced meanwhile.
    """
    load_font = subset.load_font

    def load_quickly(path: str, *arguments: Any, **options: Any) -> TTFont:
        font = load_font(path, *arguments, **options)
        for name in filter(font.has_key, _UNUSED_TABLES):
            del font[name]
        order, tables = _parsed_font(str(path))
        font.setGlyphOrder(list(order))
        for name, table in tables.items():
            font[name] = copy(table)
        font["cmap"].tables = list(map(copy, font["cmap"].tables))
        return font

    subset.load_font = load_quickly
    try:
        yield
    finally:
        subset.load_font = load_font


class _CopiedGlyphs(UserDict):
    """These glyphs are handed out as copies, since subsetting changes the ones that it keeps."""

    def __getitem__(self, name: str) -> Any:
        return copy(self.data[name])


@cache
def _parsed_font(path: str) -> tuple[list[str], dict[str, Any]]:
    """Return a font file's order of glyphs, and those of its tables that are slow to parse."""
    with TTFont(path) as font:
        # Its other maps from characters to glyphs hold parts of this one, for older systems.
        fullest = max(font["cmap"].tables, key=lambda table: (table.isUnicode(), len(table.cmap)))
        font["cmap"].tables = [fullest]
        font["glyf"].glyphs = _CopiedGlyphs(font["glyf"].glyphs)
        return font.getGlyphOrder(), {name: font[name] for name in _SHARED_TABLES}
