"""Record the version of the stored format in each stored file, and refuse a newer one."""

from pathlib import Path
from typing import Any

from learnwalk.errors import NewerFormatError
from learnwalk.version import __version__

FORMAT_VERSION = 3


def header(kind: str) -> dict[str, Any]:
    """Return the fields that open every stored file: two versions, and the `kind` of file."""
    return {"format_version": FORMAT_VERSION, "learnwalk_version": __version__, "kind": kind}


def refuse_newer(stored: dict[str, Any], path: Path | str) -> None:
    """Raise `NewerFormatError` if a file's header is of a later format than this release reads."""
    if stored["format_version"] > FORMAT_VERSION:
        raise NewerFormatError(
            f"{path} has format version {stored['format_version']}, and learnwalk {__version__} "
            f"reads versions up to {FORMAT_VERSION}. Upgrade learnwalk."
        )
