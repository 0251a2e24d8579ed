"""Embed fonts in PDFs quickly.

Matplotlib has fontTools parse each whole font again for every file, which took most of a PDF's
time. It has no option for that, so the function that opens a font is replaced while it works.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from functools import cache
from typing import Any

from fontTools import subset
from fontTools.ttLib import TTFont

# Rules for placing glyphs, which a PDF has placed already.
_UNUSED_TABLES = ("GSUB", "GPOS", "GDEF", "MATH", "kern")
# Subsetting gives these new contents and changes none in place, so shallow copies are enough.
_SHARED_TABLES = ("post", "hmtx", "cmap")


@contextmanager
def quick_embedding() -> Iterator[None]:
    load_font = subset.load_font

    def load_quickly(path: str, *arguments: Any, **options: Any) -> TTFont:
        font = load_font(path, *arguments, **options)
        for name in filter(font.has_key, _UNUSED_TABLES):
            del font[name]
        order, tables = _parsed(str(path))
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


@cache
def _parsed(path: str) -> tuple[list[str], dict[str, Any]]:
    with TTFont(path, lazy=False) as font:
        return font.getGlyphOrder(), {name: font[name] for name in _SHARED_TABLES}
