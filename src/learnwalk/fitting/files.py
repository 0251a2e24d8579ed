"""A fit's folder: index.html and one CSV file a table."""

from pathlib import Path

from learnwalk.errors import LearnwalkError
from learnwalk.files.atomic import write_atomically
from learnwalk.files.spreadsheet import write_csv
from learnwalk.fitting.fit import Fit
from learnwalk.fitting.page import SIGNATURE, render_page

PAGE = "index.html"
TABLES = ("scores", "parameters", "predictions")


def check_folder(folder: Path, responses: Path) -> None:
    """A fit may replace an earlier fit, and nothing else."""
    nearest = next(place for place in (folder, *folder.parents) if place.exists())
    if not nearest.is_dir():
        raise LearnwalkError(f"{nearest} is a file. Give --out the name of a folder.")
    page = folder / PAGE
    ours = page.is_file() and SIGNATURE.encode() in page.read_bytes()[:1000]
    for path in (page, *(folder / f"{name}.csv" for name in TABLES)):
        if path.is_dir() or (path.exists() and (not ours or path.resolve() == responses.resolve())):
            raise LearnwalkError(
                f"{path} is not part of an earlier fit, and would be overwritten. Move it, "
                "or give --out another folder."
            )


def write_fit(fit: Fit, name: str, folder: Path) -> Path:
    """Return the page. It is written first, since it marks the folder as a fit's."""
    write_atomically(folder / PAGE, render_page(fit, name))
    write_csv(folder / "scores.csv", fit.scores.reset_index())
    write_csv(folder / "parameters.csv", fit.parameters.reset_index())
    write_csv(folder / "predictions.csv", fit.predictions)
    return folder / PAGE
