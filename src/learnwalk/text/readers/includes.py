"""Find the file that an include of a light markup names, and the part of it that is meant."""

import os
import re
from collections.abc import Mapping
from pathlib import Path

from learnwalk.text.sources import Sources


def find_include(name: str, sources: Sources, *subfolders: str) -> Path | None:
    """Look beside the including file, then in each folder above it, up to the book's.

    Tools differ on where a path starts: at the file, the main file or the project. To most, a
    leading slash means the last. A file that is nowhere is noted as missing.
    """
    for folder in filter(sources.holds, sources.current.parents):
        for base in (folder, *(folder / subfolder for subfolder in subfolders)):
            leaves = not sources.holds(Path(os.path.normpath(base / name.lstrip("/"))))
            if leaves and base != sources.current.parent:
                continue
            if path := sources.locate(name.lstrip("/"), base):
                return path
    sources.go_on_without(name)
    return None


def excerpt(text: str, options: Mapping[str, str]) -> str:
    """The part of a file that the options of an include ask for."""
    bounds = (options.get(name, "") for name in ("start-line", "end-line"))
    first, last = (int(bound) if re.fullmatch(r"-?\d{1,9}", bound) else None for bound in bounds)
    text = "\n".join(text.split("\n")[first:last])
    if after := options.get("start-after", "").strip("\"'"):
        text = text.split(after, 1)[-1]
    if before := options.get("end-before", "").strip("\"'"):
        text = text.split(before, 1)[0]
    return text
