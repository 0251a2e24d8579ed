"""The version of what learnwalk stores, and the header that records it."""

from pathlib import Path
from typing import Any

from learnwalk.errors import NewerFormatError
from learnwalk.version import __version__

FORMAT_VERSION = 2


def header(kind: str) -> dict[str, Any]:
    """The fields that open every stored file."""
    return {"format_version": FORMAT_VERSION, "learnwalk_version": __version__, "kind": kind}


def refuse_newer(stored: dict[str, Any], path: Path | str) -> None:
    """Raise if the header `stored` is of a format that this release does not know."""
    if stored["format_version"] > FORMAT_VERSION:
        raise NewerFormatError(
            f"{path} has format version {stored['format_version']}, and learnwalk {__version__} "
            f"reads versions up to {FORMAT_VERSION}. Upgrade learnwalk."
        )
