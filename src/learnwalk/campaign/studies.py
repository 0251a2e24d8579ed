"""The series that a book's figures are drawn from: those of the presets run on it."""

import json
from contextlib import suppress
from pathlib import Path

from learnwalk.campaign.grids import Grid, checked_grid, read_preset
from learnwalk.errors import DamagedError, NewerFormatError
from learnwalk.files.atomic import write_atomically
from learnwalk.files.versions import header, refuse_newer


def study_file(root: Path, book: str) -> Path:
    return root / "studies" / f"{book}.json"


def series_bytes(root: Path, book: str) -> bytes:
    """The file without its header, which a release changes."""
    try:
        return study_file(root, book).read_bytes().partition(b'"series"')[2]
    except FileNotFoundError:
        return b""


def read_study(root: Path, book: str) -> dict[str, Grid]:
    """The paper's series, each replaced by the latest of that name that a preset gave."""
    return read_preset("paper").series | _recorded(study_file(root, book))


def record_study(root: Path, book: str, series: dict[str, Grid]) -> None:
    path = study_file(root, book)
    with suppress(DamagedError):
        series = _recorded(path) | series
    grids = {name: grid._asdict() for name, grid in series.items()}
    write_atomically(path, json.dumps({**header("study"), "series": grids}))


def _recorded(path: Path) -> dict[str, Grid]:
    try:
        stored = json.loads(path.read_bytes())
        refuse_newer(stored, path)
        return {name: checked_grid(values) for name, values in stored["series"].items()}
    except FileNotFoundError:
        return {}
    except NewerFormatError:
        raise
    except (ValueError, KeyError, TypeError, AttributeError):
        raise DamagedError(f"{path} is damaged. Run init.py with the preset again.") from None
