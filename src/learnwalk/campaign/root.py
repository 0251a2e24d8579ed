"""Finding the folder of a campaign."""

import re
from pathlib import Path

from learnwalk.errors import LearnwalkError

CONFIG = "signac.rc"


def find_root(start: Path | str = ".") -> Path:
    """The campaign at or above `start`."""
    folder = Path(start).resolve()
    if not folder.is_dir():
        raise LearnwalkError(f"{start} is not a folder. Give the folder of a campaign.")
    for candidate in (folder, *folder.parents):
        if (candidate / CONFIG).is_file():
            refuse_signac_1(candidate)
            return candidate
    raise LearnwalkError(
        f"{folder} is not in a campaign. Change to one, or make one with `learnwalk new DIR`."
    )


def refuse_signac_1(folder: Path) -> None:
    """Its projects have a signac.rc too, and a .signac/ beside that stops their migration."""
    saved = (folder / CONFIG).read_bytes().replace(b"\0", b"")
    version = re.search(rb"schema_version\W*=\W*(\d+)", saved)
    if int(version[1]) < 2 if version else re.search(rb"(?m)^\s*project\s*=", saved):
        raise LearnwalkError(
            f"{folder} is a project of signac 1, not a campaign, and was left untouched. "
            "Make a campaign elsewhere with `learnwalk new DIR`."
        )
